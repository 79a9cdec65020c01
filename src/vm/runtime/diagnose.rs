//! The one place where a fault is put into words.

use std::io;
use std::ops::RangeInclusive;

use super::backtrace::Backtrace;
use super::fault::{Fault, Needed, RunError};
use super::run::Run;
use crate::model::notation::unquoted;
use crate::model::{ANY, Arith, Builtin, Compare, MAX_INTEGER_BITS, NameId, Notation, Numbers, Unreadable};
use crate::syntax::{Diagnostic, ErrorKind, counted, shortened};
use crate::vm::memory::{Root, View};
use crate::vm::slots::Operation;

/// The most characters of a program's own message, and of a name, that a diagnostic repeats.
const MAX_MESSAGE: usize = 10_000;
const MAX_NAME: usize = 80;

impl Run<'_, '_> {
    /// Words a fault of the instruction at hand, with its place and the call trace.
    pub fn diagnose(&self, fault: Fault) -> RunError {
        let (limit, fuel_used) = (fault.limit(), self.fuel_used());
        if !self.machine.is_running() {
            return RunError { diagnostic: self.word(fault, None), limit, is_in_printing: false, fuel_used };
        }
        let trace = Backtrace::of(self.machine);
        let mut diagnostic = self.word(fault, trace.library_function.as_deref());
        if matches!(diagnostic.kind, ErrorKind::Runtime | ErrorKind::Limit) {
            // Outside any call, the trace would only repeat the place.
            let is_redundant = trace.lines.len() == 1 && trace.span.is_some();
            diagnostic = diagnostic.maybe_at(trace.span, "").with_trace(if is_redundant {
                Vec::new()
            } else {
                trace.lines
            });
        }
        RunError { diagnostic, limit, is_in_printing: false, fuel_used }
    }

    /// Words a fault in printing the result.
    pub fn diagnose_result(&self, fault: Fault) -> RunError {
        RunError { is_in_printing: true, ..self.diagnose(fault) }
    }

    /// `library_function` is the one that the fault happened inside, if any.
    fn word(&self, fault: Fault, library_function: Option<&str>) -> Diagnostic {
        let name =
            |name: NameId| shortened(&self.machine.place().image.module().names[name], MAX_NAME).into_owned();
        let mut help = None;
        let title = match fault {
            Fault::Operand(wanted, operand) => {
                format!("{}, but got {}", requirement(wanted), self.describe(operand))
            }
            Fault::Operands(operation) => {
                let (left, right) = (self.describe(Root::nth(0)), self.describe(Root::nth(1)));
                help = self.comparing_lists(operation);
                format!("{}, but got {left} and {right}", self.binary_requirement(operation))
            }
            Fault::Arity { name, wanted, given } => {
                let callee =
                    name.map_or("this function".into(), |name| format!("`{}`", shortened(&name, MAX_NAME)));
                format!("{callee} takes {}, but got {given}", argument_count(wanted))
            }
            Fault::NoMatch(value) => match self.view(value) {
                View::Variant(_, fields) => {
                    let fields = counted(fields.len(), "field");
                    format!("no case matches `{}`, which has {fields}", self.brief(self.value(value)))
                }
                _ => format!("a match needs a variant, but got {}", self.describe(value)),
            },
            Fault::Unbound(unbound) => format!("`{}` is not defined", name(unbound)),
            Fault::Early(early) => {
                let title = format!("`{}` is used before its declaration has run", name(early));
                return Diagnostic::new(ErrorKind::Runtime, title)
                    .help("declarations are not hoisted: move this one above its first use");
            }
            Fault::Thrown(message) => message.into(),
            Fault::Uncaught(thrown) => format!("uncaught exception: {}", self.message(thrown)),
            Fault::Failed(message) => format!("fail: {}", self.message(message)),
            Fault::Raised(line) => format!("Error: {}", shortened(&line, MAX_MESSAGE)),
            Fault::Unreadable(builtin, why) => return unreadable(builtin, &why),

            Fault::Memory => return self.out_of_memory(),
            Fault::IntegerSize => {
                let title = format!(
                    "an integer exceeds the limit of {MAX_INTEGER_BITS} bits (about five million digits)"
                );
                return Diagnostic::limit(title);
            }
            Fault::Fuel(fuel) => {
                return Diagnostic::limit(format!("out of fuel: the limit is {fuel} calls and loop turns"));
            }
            Fault::Time(timeout) => {
                return Diagnostic::limit(format!("out of time: the limit is {} s", timeout.as_secs_f64()));
            }
            Fault::TooMuchOutput => {
                let limit = size_text(self.budget.allowance.output.unwrap_or(usize::MAX));
                return Diagnostic::limit(format!("too much output: the limit is {limit}"));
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
        let inside = library_function.map(|function| format!("in `{function}`, ")).unwrap_or_default();
        Diagnostic::new(ErrorKind::Runtime, inside + &title).maybe_help(help)
    }

    fn out_of_memory(&self) -> Diagnostic {
        let limit = self.machine.settings().max_memory;
        let diagnostic = Diagnostic::limit(format!("out of memory: the limit is {}", size_text(limit)));
        if self.machine.stack_bytes() > limit / 4 {
            diagnostic.help("unfinished calls take up much of it; does the recursion reach its base case?")
        } else {
            diagnostic
        }
    }

    fn binary_requirement(&self, operation: Operation) -> String {
        let is_javascript = self.dialect.notation == Notation::JavaScript;
        let addable =
            if self.dialect.numbers == Numbers::Float { "two numbers or two strings" } else { "two numbers" };
        let (symbol, kinds) = match operation {
            Operation::Arith(Arith::Add) => ("+", addable),
            Operation::Arith(operator) => (operator.symbol(), "two numbers"),
            Operation::Compare(Compare::Eq) if is_javascript => ("===", addable),
            Operation::Compare(Compare::Ne) if is_javascript => ("!==", addable),
            Operation::Compare(operator) => (operator.symbol(), addable),
            Operation::Concat => ("@", "two strings"),
            Operation::ByteAt => ("sub", "a string and an integer"),
            Operation::CellSet => ("cell_set", "a cell"),
            _ => unreachable!("{operation:?} blames one operand at a time"),
        };
        format!("`{symbol}` needs {kinds}")
    }

    /// Advice for `xs === null` and the like, which only Source §2 refuses.
    fn comparing_lists(&self, operation: Operation) -> Option<&'static str> {
        let is_equality = matches!(operation, Operation::Compare(Compare::Eq | Compare::Ne));
        let is_data = |index| matches!(self.view(Root::nth(index)), View::Null | View::Array { .. });
        (is_equality && (is_data(0) || is_data(1)))
            .then_some("`is_null` and `equal` compare lists; `===` takes any two values from Source §3 on")
    }

    /// `the number 3`.
    fn describe(&self, value: Root) -> String {
        let brief = self.brief(self.value(value));
        let kind = match self.view(value) {
            View::Int(_) | View::Big(_) | View::Float(_) => "number",
            View::Bool(_) => "boolean",
            View::Text(_) | View::Rope { .. } => "string",
            View::Variant(..) => "variant",
            View::Array { length: 2 } => "pair",
            View::Array { .. } => "array",
            View::Closure(_) | View::Builtin(_) => return "a function".into(),
            View::Unit | View::Null | View::Cell => return brief,
        };
        format!("the {kind} {brief}")
    }

    /// A program's own message.
    fn message(&self, value: Root) -> String {
        /// No character takes more.
        const BYTES_OF_A_CHARACTER: usize = 4;
        match self.view(value) {
            View::Text(_) | View::Rope { .. } => {
                let start =
                    self.heap().start_of_text(self.value(value), BYTES_OF_A_CHARACTER * (MAX_MESSAGE + 1));
                shortened(&unquoted(&start, self.dialect.numbers), MAX_MESSAGE).into_owned()
            }
            _ => self.brief(self.value(value)),
        }
    }
}

/// In the largest unit that leaves no fraction.
pub fn size_text(bytes: usize) -> String {
    let (shift, unit) = [(30, "G"), (20, "M"), (10, "K")]
        .into_iter()
        .find(|(shift, _)| bytes.trailing_zeros() >= *shift && bytes > 0)
        .unwrap_or((0, " bytes"));
    format!("{}{unit}", bytes >> shift)
}

fn unreadable(builtin: Builtin, Unreadable { error, line, column }: &Unreadable) -> Diagnostic {
    let kind = if error.kind == ErrorKind::Limit { ErrorKind::Limit } else { ErrorKind::Runtime };
    let title =
        format!("`{}` cannot read line {line}, column {column} of its text: {}", builtin.name(), error.title);
    error.helps.iter().fold(Diagnostic::new(kind, title), Diagnostic::help)
}

fn requirement(wanted: Needed) -> String {
    match wanted {
        Needed::Number => "`-` needs a number".into(),
        Needed::Boolean => "`!` needs a boolean".into(),
        Needed::Condition => "a condition, or the left of `&&` or `||`, must be a boolean".into(),
        Needed::Text => "`size` needs a string".into(),
        Needed::Cell => "`cell_get` needs a cell".into(),
        Needed::Function => "a call needs a function".into(),
        Needed::Entry => "`call_entry` needs a closure with a second entry for its arguments".into(),
        Needed::Environment => "`call_with` needs a closure with as many upvalues as its function".into(),
        Needed::Array => "`[…]` needs an array before it".into(),
        Needed::Index => format!("an index must be a whole number from 0 to {}", u32::MAX - 1),
        Needed::Spread => "`...` needs an array".into(),
        Needed::Argument(builtin, kind) => format!("`{}` needs {kind}", builtin.name()),
    }
}

fn argument_count(wanted: RangeInclusive<u32>) -> String {
    match (*wanted.start(), *wanted.end()) {
        (least, ANY) => format!("at least {}", counted(least as usize, "argument")),
        (least, most) if least == most => counted(most as usize, "argument"),
        (least, most) => format!("{least} to {}", counted(most as usize, "argument")),
    }
}
