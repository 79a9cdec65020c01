//! One run of a program: what it may spend, what it may reach, and what comes of it.

use std::io::{self, BufRead, Write};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use super::{Error, Program, profile};
use crate::lang::READER;
use crate::model::{Linkage, ResultLine};
use crate::syntax::Diagnostic;
use crate::syntax::clock::Instant;
use crate::vm::{Allowance, Collecting, Finished, Host, Limit, Mode, RunError, Settings, Vm};

/// What a run may spend. Passing a limit is an error of kind [`Limit`](crate::ErrorKind::Limit).
///
/// Two things are beyond a library's promise. Memory that the system refuses below `max_memory` aborts
/// the process, as in any Rust program. And one operation on numbers of millions of digits, one
/// collection of a huge heap, or a read or write that blocks, ends before the clock is seen again.
///
/// ```
/// use tvm::{Compiler, ErrorKind, Io, Language, Limits};
///
/// let program = Compiler::new(Language::Tifae).compile("def spin(n) = spin(n + 1); spin(0)")?;
/// let mut limits = Limits::default();
/// limits.fuel = Some(1000);
/// assert_eq!(program.run(&limits, Io::default()).unwrap_err().kind(), ErrorKind::Limit);
/// # Ok::<(), tvm::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// Bytes of stack, heap, strings and big integers together; 2 GiB by default.
    pub max_memory: usize,
    /// Wall-clock time.
    pub timeout: Option<Duration>,
    /// Calls, loop turns and catches, and the kilobytes of any operation that touches more than one. The count
    /// is the same in every run of one bytecode.
    pub fuel: Option<u64>,
    /// Bytes printed, prompts and the result's line included. What fits is still printed.
    pub max_output: Option<usize>,
    /// Makes Source's `math_random` repeatable. A session draws one series for all its entries.
    pub seed: Option<u64>,
    /// Setting this flag ends the run with an error of kind [`Interrupted`](crate::ErrorKind::Interrupted).
    pub interrupt: Option<Arc<AtomicBool>>,
}

impl Default for Limits {
    fn default() -> Self {
        Self { max_memory: 2 << 30, timeout: None, fuel: None, max_output: None, seed: None, interrupt: None }
    }
}

/// All that a program can reach of the world. By default it has no input, and its output is dropped.
///
/// ```
/// use tvm::{Compiler, Io, Language, Limits};
///
/// let program = Compiler::new(Language::Source).compile(r#"raw_display("Hello, " + prompt("name?"));"#)?;
/// let mut output = Vec::new();
/// program.run(&Limits::default(), Io::default().input(&mut "Ada\n".as_bytes()).kept_output(&mut output))?;
/// assert_eq!(output, b"Hello, Ada\n");
/// # Ok::<(), tvm::Error>(())
/// ```
#[derive(Default)]
#[must_use]
pub struct Io<'a> {
    output: Option<&'a mut dyn Write>,
    input: Option<&'a mut dyn BufRead>,
    prompts: Option<&'a mut dyn Write>,
    arguments: Vec<Vec<u8>>,
    keeps_output: bool,
    pub(super) skips_value: bool,
}

impl<'a> Io<'a> {
    /// Where the program prints to.
    pub fn output(self, output: &'a mut dyn Write) -> Self {
        Self { output: Some(output), keeps_output: false, ..self }
    }

    /// Like [`output`](Self::output), for a writer that keeps it in memory: it counts against the limit.
    pub fn kept_output(self, output: &'a mut dyn Write) -> Self {
        Self { keeps_output: true, ..self.output(output) }
    }

    /// Where Source's `prompt` reads its answers from.
    pub fn input(self, input: &'a mut dyn BufRead) -> Self {
        Self { input: Some(input), ..self }
    }

    /// Where Source's `prompt` writes its questions to.
    pub fn prompts(self, prompts: &'a mut dyn Write) -> Self {
        Self { prompts: Some(prompts), ..self }
    }

    /// What Flang's `argc` and `arg` see.
    pub fn arguments(self, arguments: impl IntoIterator<Item = impl Into<Vec<u8>>>) -> Self {
        Self { arguments: arguments.into_iter().map(Into::into).collect(), ..self }
    }

    /// Whether to spend time and memory on the text of the result, as is done by default.
    pub fn print_value(self, prints_value: bool) -> Self {
        Self { skips_value: !prints_value, ..self }
    }
}

/// A run that ended well.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub(crate) finished: Finished,
    program: Program,
    statistics: Statistics,
}

/// What a run cost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// Turning the bytecode into what the machine dispatches.
    pub load: Duration,
    /// Running, and printing the result.
    pub run: Duration,
    /// All that the heap handed out.
    pub allocated_bytes: u64,
    /// Collections of the nursery alone.
    pub minor_collections: u64,
    /// Collections of the whole heap.
    pub major_collections: u64,
    /// The most that the heap held at once, garbage included.
    pub peak_heap_bytes: u64,
    /// The least [`Limits::fuel`] that would have been enough.
    pub fuel_used: u64,
}

impl Outcome {
    /// The result as its language prints it, unless [`Io::print_value`] turned that off.
    pub fn value(&self) -> Option<&str> {
        self.finished.value.as_deref()
    }

    /// The result's type, if the program [has one](Program::type_name).
    pub fn type_name(&self) -> Option<&str> {
        self.program.type_name()
    }

    /// Writes the line that `tvm run` ends with, if the language has one for this result.
    pub fn write_result_line(&self, output: &mut dyn Write) -> io::Result<()> {
        let fresh_line = if self.finished.is_mid_line { "\n" } else { "" };
        match (self.program.verified.module().result_line, self.value(), self.type_name()) {
            (ResultLine::Nothing, ..) | (_, None, _) => Ok(()),
            (ResultLine::ValueAndType, Some(value), Some(type_name)) => {
                writeln!(output, "{fresh_line}{value}: {type_name}")
            }
            (_, Some(value), _) => writeln!(output, "{fresh_line}{value}"),
        }
    }

    /// What the run cost. In a session, the heap's figures cover all its entries.
    pub fn statistics(&self) -> Statistics {
        self.statistics
    }
}

impl Program {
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
        Settings {
            numbers,
            max_memory: limits.max_memory,
            seed: limits.seed,
            mode,
            collecting: Collecting::WhenFull,
        }
    }

    /// Runs the program on a machine of its own.
    pub(crate) fn run_on(&self, vm: &mut Vm, limits: &Limits, io: Io) -> Result<Outcome, Error> {
        self.run_linked(vm, &self.verified.module().own_linkage(), limits, io)
    }

    /// Loads the program into `vm`, beside those that are there, and runs it.
    pub(super) fn run_linked(
        &self,
        vm: &mut Vm,
        linkage: &Linkage,
        limits: &Limits,
        io: Io,
    ) -> Result<Outcome, Error> {
        let (start, placed) = (Instant::now(), Error::within(&self.verified.module().sources));
        vm.load(&self.verified, linkage).map_err(&placed)?;
        let load = start.elapsed();

        let (mut no_output, mut no_prompts, mut no_input) = (io::sink(), io::sink(), io::empty());
        let host = Host {
            output: io.output.map_or(&mut no_output, |output| output),
            input: io.input.map_or(&mut no_input, |input| input),
            prompts: io.prompts.map_or(&mut no_prompts, |prompts| prompts),
            arguments: &io.arguments,
            reader: READER,
            keeps_output: io.keeps_output,
        };
        let Limits { timeout, fuel, max_output, interrupt, .. } = limits.clone();
        let allowance =
            Allowance { fuel, timeout, output: max_output, interrupt, prints_value: !io.skips_value };
        let finished = vm.run(host, allowance).map_err(|error| {
            let (limit, fuel_used) = (error.limit, error.fuel_used);
            placed(with_flags(error)).after_running(limit, fuel_used)
        })?;

        let heap = vm.heap_counts();
        let statistics = Statistics {
            load,
            run: start.elapsed() - load,
            allocated_bytes: heap.allocated_bytes,
            minor_collections: heap.minor_collections,
            major_collections: heap.major_collections,
            peak_heap_bytes: heap.peak_bytes,
            fuel_used: finished.fuel_used,
        };
        Ok(Outcome { finished, program: self.clone(), statistics })
    }
}

/// Adds what a user of the command line can do about a failed run.
fn with_flags(RunError { diagnostic, limit, is_in_printing, .. }: RunError) -> Diagnostic {
    let diagnostic = match limit {
        Some(Limit::Memory) => diagnostic.title_ending(" (--max-memory)"),
        Some(Limit::Time) => diagnostic.title_ending(" (--timeout)"),
        Some(Limit::Fuel) => diagnostic.title_ending(" (--fuel)"),
        Some(Limit::Output) => diagnostic.title_ending(" (--max-output)"),
        Some(Limit::Input) | None => diagnostic,
    };
    if is_in_printing {
        diagnostic
            .help("the program has finished, and this is the printing of its result; `tvm run -q` skips that")
    } else {
        diagnostic
    }
}
