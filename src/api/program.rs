//! A compiled program, and all that can be done with one.

use std::fmt;
use std::sync::Arc;

use super::{Diagnostic, Error, Timings};
use crate::bytecode::{Verified, disassemble, file, verify};
use crate::vm::Image;

/// Verified bytecode. It is `Send + Sync` and cheap to clone, and each run has a machine of its own.
///
/// ```
/// use tvm::{Compiler, Io, Language, Limits, Program};
///
/// let bytes = Compiler::new(Language::Flang).compile("size (arg 0) * 2")?.save();
/// let program = Program::load(&bytes)?;
/// std::thread::scope(|threads| {
///     for (word, twice) in [("one", "6"), ("three", "10")] {
///         let program = &program;
///         threads.spawn(move || {
///             let outcome = program.run(&Limits::default(), Io::default().arguments([word])).unwrap();
///             assert_eq!(outcome.value(), Some(twice));
///         });
///     }
/// });
/// # Ok::<(), tvm::Error>(())
/// ```
#[derive(Clone)]
pub struct Program {
    pub(crate) verified: Arc<Verified>,
    pub(super) timings: Timings,
    pub(super) warnings: Arc<[Diagnostic]>,
}

impl Program {
    /// Whether `bytes` start as a `.tvmb` file does.
    pub fn is_bytecode(bytes: &[u8]) -> bool {
        bytes.starts_with(&file::MAGIC)
    }

    /// Reads a `.tvmb` file, which need not be trusted.
    pub fn load(bytes: &[u8]) -> Result<Self, Error> {
        let verified = file::open(bytes).and_then(verify).map_err(Error::placeless)?;
        Ok(Self { verified: Arc::new(verified), timings: Timings::default(), warnings: Arc::default() })
    }

    /// The `.tvmb` file, which is the same for the same input.
    pub fn save(&self) -> Vec<u8> {
        file::save(self.verified.module())
    }

    /// Its type as its language prints it, unless it was compiled unchecked, or is Source §2 or later.
    pub fn type_name(&self) -> Option<&str> {
        self.verified.module().result_type.as_deref().filter(|name| !name.is_empty())
    }

    /// Whether it passed the checks that [`Compiler::check_types`](crate::Compiler::check_types) can skip.
    pub fn is_checked(&self) -> bool {
        self.verified.module().result_type.is_some()
    }

    /// What its source says that is unlikely to be meant; none if it was loaded.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// How long it took to compile; all zero if it was loaded.
    pub fn timings(&self) -> Timings {
        self.timings
    }

    /// Its bytecode, for people to read.
    pub fn disassemble(&self) -> String {
        disassemble(&self.verified)
    }

    /// What the machine dispatches once it has loaded the bytecode, for people to read.
    pub fn disassemble_fused(&self) -> Result<String, Error> {
        Image::listing(&self.verified).map_err(Error::placeless)
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Program").field("type_name", &self.type_name()).finish_non_exhaustive()
    }
}
