//! The ways in which a run can end early, and the one place where each is put into words.

use std::io;
use std::ops::RangeInclusive;
use std::time::Duration;

use super::Run;
use crate::model::notation::unquoted;
use crate::model::{Arith, Builtin, Compare, MAX_INTEGER_BITS, NameId, Notation, Numbers};
use crate::syntax::{Diagnostic, ErrorKind, counted, shortened};
use crate::vm::load::micro::{Binary, Operand, Slot};
use crate::vm::memory::{OutOfMemory, Value, View};

/// The most characters of a program's own message that a diagnostic repeats.
const MAX_MESSAGE: usize = 10_000;

pub const DIVISION_BY_ZERO: Fault = Fault::Thrown("division by zero");
pub const OUT_OF_BOUNDS: Fault = Fault::Thrown("index out of bounds");

/// Operands are named by their place in the frame, which is intact when the fault is worded.
#[derive(Debug)]
pub enum Fault {
    Operand(Wanted, Operand),
    Operands(Binary, Operand, Operand),
    Arity {
        name: String,
        wanted: RangeInclusive<u32>,
        given: u32,
    },
    NoMatch(Slot),
    Unbound(NameId),
    /// A name was read before its declaration ran.
    Early(NameId),
    /// The machine's own exception, which a program may catch.
    Thrown(&'static str),
    Uncaught(Slot),
    Failed(Slot),
    Raised(String),

    Memory,
    IntegerSize,
    Fuel(u64),
    Time(Duration),
    Interrupted,
    Output(io::Error),
    Input(io::Error),
    /// No failure: a trace has shown as many steps as were asked for.
    TraceEnded,
}

#[derive(Clone, Copy, Debug)]
pub enum Wanted {
    Number,
    Boolean,
    Condition,
    Text,
    Cell,
    Function,
    Argument(Builtin, &'static str),
}

impl From<OutOfMemory> for Fault {
    fn from(_: OutOfMemory) -> Self {
        Self::Memory
    }
}

impl Run<'_, '_> {
    /// Words a fault of the current instruction, with its place and the call trace.
    pub(super) fn diagnose(&self, fault: Fault) -> Diagnostic {
        let diagnostic = self.word(fault);
        if !matches!(diagnostic.kind, ErrorKind::Runtime | ErrorKind::Limit) {
            return diagnostic;
        }
        let span = self.image.site(self.address).map(|site| self.image.module.sites[site].span);
        let trace = self.backtrace();
        // Outside any call, the trace would only repeat the place.
        let is_redundant = trace.len() == 1 && span.is_some();
        diagnostic.maybe_at(span, "").with_trace(if is_redundant { Vec::new() } else { trace })
    }

    /// Words a fault in printing the result, when no instruction is running.
    pub(super) fn diagnose_result(&self, fault: Fault) -> Diagnostic {
        self.word(fault)
            .help("the program has finished, and this is the printing of its result; `-q` skips that")
    }

    fn word(&self, fault: Fault) -> Diagnostic {
        let name = |name: NameId| shortened(&self.image.module.names[name], 80);
        let title = match fault {
            Fault::Operand(wanted, operand) => {
                format!("{}, but got {}", self.requirement(wanted), self.describe(self.value(operand)))
            }
            Fault::Operands(operator, left, right) => {
                let (left, right) = (self.describe(self.value(left)), self.describe(self.value(right)));
                format!("{}, but got {left} and {right}", self.binary_requirement(operator))
            }
            Fault::Arity { name, wanted, given } => {
                let count = counted(*wanted.end() as usize, "argument");
                let least = if wanted.start() < wanted.end() {
                    format!("{} to ", wanted.start())
                } else {
                    String::new()
                };
                let callee = if name.starts_with('<') {
                    "this function".into()
                } else {
                    format!("`{}`", shortened(&name, 80))
                };
                format!("{callee} takes {least}{count}, but got {given}")
            }
            Fault::NoMatch(slot) => match self.view(self.slot(slot)) {
                View::Variant(_, fields) => {
                    format!(
                        "no case matches `{}`, which has {}",
                        self.brief(self.slot(slot)),
                        counted(fields.len(), "field")
                    )
                }
                _ => format!("a match needs a variant, but got {}", self.describe(self.slot(slot))),
            },
            Fault::Unbound(unbound) => format!("`{}` is not defined", name(unbound)),
            Fault::Early(early) => {
                return Diagnostic::new(
                    ErrorKind::Runtime,
                    format!("`{}` is used before its declaration has run", name(early)),
                )
                .help("declarations are not hoisted: move this one above its first use");
            }
            Fault::Thrown(message) => message.into(),
            Fault::Uncaught(slot) => format!("uncaught exception: {}", self.message(slot)),
            Fault::Failed(slot) => format!("fail: {}", self.message(slot)),
            Fault::Raised(line) => format!("Error: {}", shortened(&line, MAX_MESSAGE)),

            Fault::Memory => return self.out_of_memory(),
            Fault::IntegerSize => {
                let title = format!(
                    "an integer exceeds the limit of {MAX_INTEGER_BITS} bits (about five million digits)"
                );
                return Diagnostic::limit(title);
            }
            Fault::Fuel(fuel) => {
                return Diagnostic::limit(format!(
                    "out of fuel: the limit is {fuel} calls and loop turns (--fuel)"
                ));
            }
            Fault::Time(timeout) => {
                return Diagnostic::limit(format!(
                    "out of time: the limit is {} s (--timeout)",
                    timeout.as_secs_f64()
                ));
            }
            Fault::Interrupted | Fault::TraceEnded => {
                return Diagnostic::new(ErrorKind::Interrupted, "interrupted");
            }
            Fault::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => {
                return Diagnostic::new(ErrorKind::OutputClosed, "the output was closed");
            }
            Fault::Output(error) => {
                return Diagnostic::usage(format!("cannot write the program's output: {error}"));
            }
            Fault::Input(error) => {
                return Diagnostic::usage(format!("cannot read the program's input: {error}"));
            }
        };
        Diagnostic::new(ErrorKind::Runtime, title)
    }

    fn out_of_memory(&self) -> Diagnostic {
        let memory = &self.registers.memory;
        let (shift, unit) = [(30, "G"), (20, "M"), (10, "K")]
            .into_iter()
            .find(|(shift, _)| memory.limit.trailing_zeros() >= *shift && memory.limit > 0)
            .unwrap_or((0, " bytes"));
        let is_deep = memory.stack.frame * 8 > memory.limit / 4;
        Diagnostic::limit(format!(
            "out of memory: the limit is {}{unit} (--max-memory)",
            memory.limit >> shift
        ))
        .maybe_help(
            is_deep.then_some("unfinished calls take up much of it; does the recursion reach its base case?"),
        )
    }

    fn requirement(&self, wanted: Wanted) -> String {
        match wanted {
            Wanted::Number => "`-` needs a number".into(),
            Wanted::Boolean => "`!` needs a boolean".into(),
            Wanted::Condition => "a condition, or the left of `&&` or `||`, must be a boolean".into(),
            Wanted::Text => "`size` needs a string".into(),
            Wanted::Cell => "`cell_get` needs a cell".into(),
            Wanted::Function => "a call needs a function".into(),
            Wanted::Argument(builtin, kind) => format!("`{}` needs {kind}", builtin.name()),
        }
    }

    fn binary_requirement(&self, operator: Binary) -> String {
        let is_javascript = self.dialect.notation == Notation::JavaScript;
        let addable =
            if self.dialect.numbers == Numbers::Float { "two numbers or two strings" } else { "two numbers" };
        let (symbol, kinds) = match operator {
            Binary::Arith(Arith::Add) => ("+", addable),
            Binary::Arith(operator) => (operator.symbol(), "two numbers"),
            Binary::Compare(Compare::Eq) if is_javascript => ("===", addable),
            Binary::Compare(Compare::Ne) if is_javascript => ("!==", addable),
            Binary::Compare(operator) => (operator.symbol(), addable),
            Binary::Concat => ("@", "two strings"),
            Binary::ByteAt => ("sub", "a string and an integer"),
            Binary::CellSet => ("cell_set", "a cell"),
        };
        format!("`{symbol}` needs {kinds}")
    }

    /// `the number 3`.
    fn describe(&self, value: Value) -> String {
        let kind = match self.view(value) {
            View::Int(_) | View::Big(_) | View::Float(_) => "number",
            View::Bool(_) => "boolean",
            View::Text(_) => "string",
            View::Variant(..) => "variant",
            View::Closure { .. } | View::Builtin(_) => return "a function".into(),
            View::Unit | View::Cell(_) => return self.brief(value),
        };
        format!("the {kind} {}", self.brief(value))
    }

    fn message(&self, slot: Slot) -> String {
        match self.view(self.slot(slot)) {
            View::Text(bytes) => {
                let start = unquoted(&bytes[..bytes.len().min(4 * MAX_MESSAGE + 4)], self.dialect.numbers);
                shortened(&start, MAX_MESSAGE).into_owned()
            }
            _ => self.brief(self.slot(slot)),
        }
    }
}
