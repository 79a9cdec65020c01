//! What each builtin does. `bytecode-spec/builtins.md` defines them.

use smallvec::SmallVec;

use super::arguments::Arguments;
use super::fault::{Fault, Needed, OUT_OF_BOUNDS};
use super::print::{Printout, Style};
use super::run::Run;
use crate::model::notation::unquoted;
use crate::model::{ANY, Builtin};
use crate::syntax::clock;
use crate::vm::handlers::data::is_kind;
use crate::vm::math;
use crate::vm::memory::{Mutator, Root, View};
use crate::vm::word::WORD_BYTES;

/// A call of a builtin that takes only a few arguments.
struct BuiltinCall {
    builtin: Builtin,
    arguments: SmallVec<[Root; 3]>,
}

impl BuiltinCall {
    fn wrong(&self, index: usize, wanted: &'static str) -> Fault {
        Fault::Operand(Needed::Argument(self.builtin, wanted), self.arguments[index])
    }
}

impl Run<'_, '_> {
    pub fn builtin(&mut self, builtin: Builtin, arguments: Arguments) -> Result<Root, Fault> {
        let (wanted, given) = (builtin.arity(), arguments.count());
        if *wanted.end() == ANY {
            self.touch(given * WORD_BYTES)?;
            return self.variadic(builtin, arguments);
        }
        if !u32::try_from(given).is_ok_and(|given| wanted.contains(&given)) {
            return Err(Fault::Arity { name: Some(builtin.name().into()), wanted, given });
        }
        let heap = self.heap();
        let arguments = (0..given).map(|index| heap.root(arguments.get(heap, index))).collect();
        self.fixed(&BuiltinCall { builtin, arguments })
    }

    fn variadic(&mut self, builtin: Builtin, arguments: Arguments) -> Result<Root, Fault> {
        let count = arguments.count();
        if builtin == Builtin::List {
            return self.allocate(count.saturating_mul(Mutator::PAIR_WORDS), |heap| {
                (0..count)
                    .rev()
                    .try_fold(heap.null(), |tail, index| heap.new_pair(arguments.get(heap, index), tail))
            });
        }
        // Each argument becomes a root and a number.
        let _claim = self.machine.claim(2 * count * WORD_BYTES)?;
        let mut numbers = SmallVec::<[f64; 4]>::with_capacity(count);
        for index in 0..count {
            let argument = self.heap().root(arguments.get(self.heap(), index));
            numbers.push(self.number_from(argument)?);
        }
        Ok(self.float(math::variadic(builtin, &numbers).expect("the other variadic builtins take numbers")))
    }

    fn fixed(&mut self, call: &BuiltinCall) -> Result<Root, Fault> {
        let argument = |index: usize| call.arguments[index];
        match call.builtin {
            Builtin::Print => {
                self.text(call, 0, "a string")?;
                self.write_text(argument(0)).map(|()| self.unit())
            }
            Builtin::Argc => Ok(self.int(self.host.arguments.len() as i64)),
            Builtin::Arg => {
                let index = match self.view(argument(0)) {
                    View::Int(index) => usize::try_from(index.get()).ok(),
                    View::Big(_) => None,
                    _ => return Err(call.wrong(0, "an integer")),
                };
                self.new_text(index.and_then(|index| self.host.arguments.get(index)).ok_or(OUT_OF_BOUNDS)?)
            }
            Builtin::Fail => self.text(call, 0, "a string").and(Err(Fault::Failed(argument(0)))),

            Builtin::Display | Builtin::DisplayList | Builtin::RawDisplay => {
                let mut line = self.line(call)?;
                line.push("\n");
                self.write(line.text.as_bytes()).map(|()| argument(0))
            }
            Builtin::Error => Err(Fault::Raised(self.line(call)?.text)),
            Builtin::Stringify => {
                let style = Style::sized(self.size(call, 1)?, self.size(call, 2)?);
                let printed = self.print_as(style, argument(0))?;
                self.new_utf16(&printed.text)
            }
            Builtin::ListToString => {
                let printed = self.print_as(Style::TIGHT, argument(0))?;
                self.new_utf16(&printed.text)
            }
            Builtin::Parse | Builtin::Tokenize => {
                self.text(call, 0, "a string")?;
                let source = self.unquoted(argument(0))?;
                self.read(call.builtin, &source.text)
            }
            Builtin::Prompt => {
                let question = self.unquoted(argument(0))?;
                self.prompt(&question.text)
            }
            Builtin::ParseInt => {
                self.text(call, 0, "a string")?;
                let radix = self.whole(call, 1, 2.0..=36.0, "a radix that is an integer from 2 to 36")?;
                let digits = self.unquoted(argument(0))?;
                Ok(self.float(math::parse_int(&digits.text, radix as u32)))
            }
            Builtin::CharAt => {
                self.text(call, 0, "a string")?;
                let index = self.whole(call, 1, 0.0..=f64::MAX, "an index that is an integer from 0")?;
                let units = self.text(call, 0, "a string")?.as_chunks::<2>().0;
                match units.get(index as usize).copied() {
                    Some(unit) => self.new_text(&unit),
                    None => Ok(self.unit()),
                }
            }
            Builtin::Arity => match self.view(argument(0)) {
                View::Closure(closure) => Ok(self.float(closure.required().into())),
                View::Builtin(other) => Ok(self.float((*other.arity().start()).into())),
                _ => Err(call.wrong(0, "a function")),
            },
            Builtin::GetTime => Ok(self.float(clock::since_1970().as_millis() as f64)),
            Builtin::Random => Ok(self.float(self.machine.dice().roll())),

            Builtin::Pair => self.allocate(Mutator::PAIR_WORDS, |heap| {
                heap.new_pair(heap.get(argument(0)), heap.get(argument(1)))
            }),
            Builtin::Head | Builtin::Tail | Builtin::SetHead | Builtin::SetTail => self.on_pair(call),
            Builtin::ArrayLength => match self.view(argument(0)) {
                View::Array { length } => Ok(self.float(length as f64)),
                _ => Err(call.wrong(0, "an array")),
            },
            test if test.is_test() => {
                Ok(self.boolean(is_kind(self.heap(), self.value(argument(0)), test) == Some(true)))
            }
            _ => self.mathematical(call),
        }
    }

    fn on_pair(&mut self, call: &BuiltinCall) -> Result<Root, Fault> {
        if !self.heap().is_pair(self.value(call.arguments[0])) {
            return Err(call.wrong(0, "a pair"));
        }
        self.allocate(0, |heap| {
            let argument = |index: usize| heap.get(call.arguments[index]);
            match call.builtin {
                Builtin::Head => heap.head(argument(0)),
                Builtin::Tail => heap.tail(argument(0)),
                Builtin::SetHead => heap.set_head(argument(0), argument(1)).map(|()| heap.unit()),
                _ => heap.set_tail(argument(0), argument(1)).map(|()| heap.unit()),
            }
        })
    }

    fn mathematical(&mut self, call: &BuiltinCall) -> Result<Root, Fault> {
        let first = self.number_from(call.arguments[0])?;
        let result = match (math::unary(call.builtin), math::binary(call.builtin)) {
            (Some(function), _) => function(first),
            (_, Some(function)) => function(first, self.number_from(call.arguments[1])?),
            _ => unreachable!("{:?} is no mathematical function", call.builtin),
        };
        Ok(self.float(result))
    }

    /// The bytes of an argument that must be a string. It is no rope from then on.
    fn text(&mut self, call: &BuiltinCall, index: usize, wanted: &'static str) -> Result<&[u8], Fault> {
        self.flatten(call.arguments[index])?;
        self.heap().text(self.value(call.arguments[index])).ok_or_else(|| call.wrong(index, wanted))
    }

    /// One of `stringify`'s sizes, unless it is left to its default. They matter only to an array.
    fn size(&self, call: &BuiltinCall, index: usize) -> Result<Option<f64>, Fault> {
        match call.arguments.get(index).map(|&size| self.view(size)) {
            Some(View::Float(size)) => Ok(Some(size)),
            Some(View::Unit) | None => Ok(None),
            Some(_) if self.heap().array_length(self.value(call.arguments[0])).is_none() => Ok(None),
            Some(_) => Err(call.wrong(index, "numbers for its sizes")),
        }
    }

    fn whole(
        &self,
        call: &BuiltinCall,
        index: usize,
        range: std::ops::RangeInclusive<f64>,
        wanted: &'static str,
    ) -> Result<f64, Fault> {
        match self.view(call.arguments[index]) {
            View::Float(number) if number.fract() == 0.0 && range.contains(&number) => Ok(number),
            _ => Err(call.wrong(index, wanted)),
        }
    }

    /// JavaScript's `Number(value)`, but for arrays.
    fn number_from(&mut self, value: Root) -> Result<f64, Fault> {
        Ok(match self.view(value) {
            View::Float(number) => number,
            View::Bool(truth) => u8::from(truth).into(),
            View::Null => 0.0,
            View::Text(_) | View::Rope { .. } => math::to_number(&self.unquoted(value)?.text),
            _ => f64::NAN,
        })
    }

    /// What `display` or one of its kin makes of a value and an optional prefix.
    fn line(&mut self, call: &BuiltinCall) -> Result<Printout, Fault> {
        let is_raw = call.builtin == Builtin::RawDisplay;
        // An `undefined` prefix is that parameter's default.
        let prefix =
            call.arguments.get(1).copied().filter(|&prefix| !matches!(self.view(prefix), View::Unit));
        if prefix.is_some() && !is_raw {
            self.text(call, 1, "a string as its second argument")?;
        }
        let value = match call.builtin {
            Builtin::RawDisplay => self.unquoted(call.arguments[0])?,
            Builtin::DisplayList => self.print_for_output(Style::LISTS, call.arguments[0])?,
            Builtin::Display => self.print_for_output(Style::USUAL, call.arguments[0])?,
            _ => self.print(call.arguments[0])?,
        };
        let Some(prefix) = prefix else { return Ok(value) };
        let mut line = self.unquoted(prefix)?;
        self.machine.make_room(value.text.len())?;
        line.push(" ");
        line.push(&value.text);
        Ok(line)
    }

    /// A string's own text, or any other value as it prints.
    fn unquoted(&mut self, value: Root) -> Result<Printout, Fault> {
        self.flatten(value)?;
        let View::Text(bytes) = self.view(value) else { return self.print(value) };
        let length = bytes.len();
        self.touch(length)?;
        self.machine.make_room(2 * length)?;
        let text = unquoted(self.heap().text(self.value(value)).unwrap_or_default(), self.dialect.numbers);
        Ok(Printout::new(text, self.machine))
    }
}
