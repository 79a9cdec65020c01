//! One fast, safe bytecode VM for four typed teaching languages: TIFAE, ATFAE, Source and Flang.
//!
//! A [`Compiler`] turns text into a [`Program`], which runs under [`Limits`] and reaches the world only
//! through an [`Io`]. A [`Session`] keeps definitions from one entry to the next.
//!
//! ```
//! use tvm::{Compiler, Io, Language, Limits};
//!
//! let program = Compiler::new(Language::Tifae).compile("val twice = f => x => f(f(x)); twice(n => n * n)(3)")?;
//! assert_eq!(program.type_name(), Some("Number"));
//!
//! let outcome = program.run(&Limits::default(), Io::default())?;
//! assert_eq!(outcome.value(), Some("81"));
//! # Ok::<(), tvm::Error>(())
//! ```

#![deny(unsafe_code)]
#![warn(clippy::undocumented_unsafe_blocks)]

// In the order of the pipeline: each module uses only those above it.
mod syntax;

mod model;

mod ir;

mod lang;
mod opt;

mod bytecode;

mod codegen;
mod vm;

mod api;

mod tools;

#[doc(hidden)]
pub mod internals;

pub use api::{
    Binding, Compiler, Diagnostic, Entry, Error, Io, Limits, Location, Outcome, Program, Session, Statistics,
    Timings, Types,
};
pub use lang::{Chapter, Language};
pub use syntax::ErrorKind;
pub use vm::Limit;

/// Runs the manual's example as a doctest.
#[cfg(doctest)]
#[doc = include_str!("../docs/embedding.md")]
struct EmbeddingPage;
