//! What the front ends share: lexing and parsing plumbing, scopes, unification and derivations.

pub mod derivation;
pub mod effort;
pub mod infer;
pub mod lex;
pub mod lower;
pub mod operator;
pub mod parse;
pub mod scope;
mod stray;
pub mod stuck;
pub mod type_text;
