//! Source text, places in it, diagnostics as data, and the small tools that every stage needs. Knows no language and no later stage.

pub mod clock;
mod decode;
pub mod depth;
mod diagnostic;
mod index;
mod render;
mod sort;
mod source;
mod span;

pub use diagnostic::{Diagnostic, ErrorKind, Fallible, Severity, counted, listed};
pub(crate) use index::index_type;
pub use index::{Index, Interner, Table};
pub use render::{printable, render, shortened};
pub use sort::sort_by_number;
pub use source::{LineIndex, MAX_SOURCE_SIZE, SourceFile, SourceMap};
pub use span::Span;
