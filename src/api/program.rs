//! A compiled program, and all that can be done with one.

use std::fmt;
use std::sync::Arc;

use super::{Diagnostic, Error, Io, Limits, Outcome, Timings, profile};
use crate::bytecode::{Verified, disassemble, file, verify};
use crate::vm::{Collecting, Image, Mode, Settings, Vm};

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

    /// Runs it to its end. The output is not flushed.
    pub fn run(&self, limits: &Limits, io: Io) -> Result<Outcome, Error> {
        self.run_on(&mut Vm::new(self.settings(limits, Mode::Fused)), limits, io)
    }

    /// Runs it, and writes each instruction to the output with the stack that it leaves. Yields `None`
    /// if `steps` instructions were not enough.
    pub fn trace(&self, limits: &Limits, io: Io, steps: u64) -> Result<Option<Outcome>, Error> {
        let outcome = self.run_on(&mut Vm::new(self.settings(limits, Mode::Traced { steps })), limits, io)?;
        Ok((!outcome.finished.is_cut_short).then_some(outcome))
    }

    /// Runs it several times slower than usual, and also yields a table of the functions where the work
    /// went, for people to read.
    pub fn profile(&self, limits: &Limits, io: Io) -> (String, Result<Outcome, Error>) {
        let mut vm = Vm::new(self.settings(limits, Mode::Counted));
        let outcome = self.run_on(&mut vm, limits, io);
        (vm.counts().map(profile::table).unwrap_or_default(), outcome)
    }

    pub(crate) fn settings(&self, limits: &Limits, mode: Mode) -> Settings {
        let numbers = self.verified.module().dialect.numbers;
        Settings { numbers, max_memory: limits.max_memory, mode, collecting: Collecting::WhenFull }
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Program").field("type_name", &self.type_name()).finish_non_exhaustive()
    }
}
