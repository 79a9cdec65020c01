//! What this package's own tools need of the compiler, beyond the public API. They reach it through
//! `internals`, so none of it is promised to stay.

pub mod draft;
pub mod editor;
pub mod grading;
pub mod inspection;
pub mod repl;
