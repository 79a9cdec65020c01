//! What the front ends do alike. It knows none of the languages.

pub mod advice;
pub mod derivation;
pub mod effort;
pub mod findings;
pub mod infer;
pub mod lower;
pub mod names;
pub mod operator;
pub mod parse;
pub mod phases;
pub mod resolve;
