//! What an editor asks about a text, for `tvm lsp` and the playground. Nothing here runs the program.
//!
//! Every offset counts bytes of the text as it was given. A [`Document`] keeps only names and problems, which are
//! plain data. A question about types analyses the text again, which takes milliseconds and keeps no tree alive.

mod completion;
mod document;
mod index;
mod offsets;
mod outline;
mod rename;
mod signature;
mod types;

pub use completion::Completion;
pub use document::{Document, Edit, Problem};
pub use outline::Symbol;
pub use rename::Refusal;
pub use signature::Signature;
pub use types::{Hint, Hover};

pub use crate::lang::BinderKind as NameKind;
