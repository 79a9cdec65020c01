//! What each builtin does.

use std::io::{BufRead, Read};
use std::time::SystemTime;

use smallvec::SmallVec;

use super::Run;
use super::fault::{Fault, OUT_OF_BOUNDS, Wanted};
use crate::model::Builtin;
use crate::model::notation::{unquoted, utf16_bytes};
use crate::vm::load::micro::{Operand, Slot, Sources};
use crate::vm::math;
use crate::vm::memory::{Immediate, Value, View};

impl Run<'_, '_> {
    pub(super) fn builtin(&mut self, builtin: Builtin, args: Sources) -> Result<Value, Fault> {
        let given = args.len() as u32;
        if !builtin.arity().contains(&given) {
            return Err(Fault::Arity { name: builtin.name().into(), wanted: builtin.arity(), given });
        }
        let mut args: SmallVec<[Slot; 4]> = args.iter().collect();
        let unit = self.encoding.immediate(Immediate::Unit);
        // An `undefined` prefix is that parameter's default.
        if matches!(builtin, Builtin::Display | Builtin::RawDisplay | Builtin::Error)
            && args.get(1).is_some_and(|&prefix| self.slot(prefix) == unit)
        {
            args.pop();
        }
        let must =
            |index: usize, be| Fault::Operand(Wanted::Argument(builtin, be), Operand::Slot(args[index]));
        let view = |index: usize| self.view(self.slot(args[index]));
        let text = |index| {
            if let View::Text(bytes) = view(index) { Ok(bytes) } else { Err(must(index, "a string")) }
        };
        let whole = |index| match view(index) {
            View::Float(float) if float.fract() == 0.0 => Some(float),
            _ => None,
        };
        let truth = |truth| Ok(self.encoding.bool(truth));
        match builtin {
            Builtin::Print => self.print_bytes(args[0], text(0)?.len()).map(|()| unit),
            Builtin::Argc => Ok(Value::int(self.host.arguments.len() as i64)),
            Builtin::Arg => {
                let View::Int(index) = view(0) else { return Err(must(0, "an integer")) };
                let argument = usize::try_from(index).ok().and_then(|index| self.host.arguments.get(index));
                self.new_text(argument.ok_or(OUT_OF_BOUNDS)?)
            }
            Builtin::Fail => text(0).and(Err(Fault::Failed(args[0]))),

            Builtin::Display | Builtin::Error if args.len() == 2 && text(1).is_err() => {
                Err(must(1, "a string as its second argument"))
            }
            Builtin::Display | Builtin::RawDisplay => {
                let mut line = self.line(&args, builtin == Builtin::RawDisplay)?;
                line.push('\n');
                self.write(line.as_bytes())?;
                Ok(self.slot(args[0]))
            }
            Builtin::Error => Err(Fault::Raised(self.line(&args, false)?)),
            Builtin::Stringify => {
                if let View::Float(number) = view(0) {
                    // A number's text is short and ASCII, so it needs no printer.
                    let mut units = SmallVec::<[u8; 64]>::new();
                    ryu_js::Buffer::new()
                        .format(number)
                        .bytes()
                        .for_each(|digit| units.extend_from_slice(&[0, digit]));
                    return self.new_text(&units);
                }
                let printed = self.print(args[0])?;
                self.new_utf16(&printed)
            }
            Builtin::Prompt => self.prompt(args[0]),
            Builtin::ParseInt => {
                let radix = whole(1).filter(|radix| (2.0..=36.0).contains(radix));
                let radix =
                    text(0).and(radix.ok_or_else(|| must(1, "a radix that is an integer from 2 to 36")))?;
                Ok(Value::float(math::parse_int(&self.raw(args[0])?, radix as u32)))
            }
            Builtin::CharAt => {
                let units = text(0)?.as_chunks::<2>().0;
                let index = whole(1)
                    .filter(|&index| index >= 0.0)
                    .ok_or_else(|| must(1, "an index that is an integer from 0"))?;
                units.get(index as usize).copied().map_or(Ok(unit), |found| self.new_text(&found))
            }
            Builtin::Arity => match view(0) {
                View::Closure { arity, .. } => Ok(Value::float(arity.into())),
                View::Builtin(other) => Ok(Value::float((*other.arity().start()).into())),
                _ => Err(must(0, "a function")),
            },
            Builtin::GetTime => {
                Ok(Value::float(SystemTime::UNIX_EPOCH.elapsed().map_or(0, |since| since.as_millis()) as f64))
            }
            Builtin::IsBoolean => truth(matches!(view(0), View::Bool(_))),
            Builtin::IsFunction => truth(matches!(view(0), View::Closure { .. } | View::Builtin(_))),
            Builtin::IsNumber => truth(matches!(view(0), View::Float(_))),
            Builtin::IsString => truth(matches!(view(0), View::Text(_))),
            Builtin::IsUndefined => truth(matches!(view(0), View::Unit)),
            _ => self.math(builtin, &args).map(Value::float),
        }
    }

    fn math(&mut self, builtin: Builtin, args: &[Slot]) -> Result<f64, Fault> {
        let numbers =
            args.iter().map(|&slot| self.coerce(slot)).collect::<Result<SmallVec<[f64; 4]>, _>>()?;
        Ok(match (builtin, math::unary(builtin), math::binary(builtin)) {
            (Builtin::Random, ..) => fastrand::f64(),
            (Builtin::Max, ..) => numbers.into_iter().fold(f64::NEG_INFINITY, math::max),
            (Builtin::Min, ..) => numbers.into_iter().fold(f64::INFINITY, math::min),
            (Builtin::Hypot, ..) => math::hypot(&numbers),
            (_, Some(function), _) => function(numbers[0]),
            (_, _, Some(function)) => function(numbers[0], numbers[1]),
            _ => unreachable!("{builtin:?} is no mathematical function"),
        })
    }

    /// JavaScript's `Number(value)`.
    fn coerce(&mut self, slot: Slot) -> Result<f64, Fault> {
        Ok(match self.view(self.slot(slot)) {
            View::Float(float) => float,
            View::Bool(truth) => u8::from(truth).into(),
            View::Text(_) => math::to_number(&self.raw(slot)?),
            _ => f64::NAN,
        })
    }

    /// Writes a string a piece at a time, since writing may collect.
    fn print_bytes(&mut self, slot: Slot, length: usize) -> Result<(), Fault> {
        const PIECE: usize = 64 << 10;
        for start in (0..length).step_by(PIECE) {
            let View::Text(bytes) = self.view(self.slot(slot)) else { break };
            self.write(&SmallVec::<[u8; 128]>::from_slice(&bytes[start..length.min(start + PIECE)]))?;
        }
        Ok(())
    }

    /// What `display` shows for a value and an optional prefix.
    fn line(&mut self, args: &[Slot], is_raw: bool) -> Result<String, Fault> {
        let value = if is_raw { self.raw(args[0])? } else { self.print(args[0])? };
        let Some(&prefix) = args.get(1) else { return Ok(value) };
        self.holding(2 * value.len(), |run| Ok(run.raw(prefix)? + " " + &value))
    }

    /// A string's own text, or any other value as it prints.
    fn raw(&mut self, slot: Slot) -> Result<String, Fault> {
        let View::Text(bytes) = self.view(self.slot(slot)) else { return self.print(slot) };
        let length = bytes.len();
        self.make_room(2 * length)?;
        self.work(length)?;
        let View::Text(bytes) = self.view(self.slot(slot)) else {
            unreachable!("a collection keeps a value's kind")
        };
        Ok(unquoted(bytes, self.dialect.numbers))
    }

    fn new_utf16(&mut self, text: &str) -> Result<Value, Fault> {
        self.holding(3 * text.len(), |run| run.new_text(&utf16_bytes(text.encode_utf16())))
    }

    /// Counts `bytes` of temporary text against the memory limit while `work` runs.
    fn holding<T>(
        &mut self,
        bytes: usize,
        work: impl FnOnce(&mut Self) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        self.make_room(bytes)?;
        self.memory().held += bytes;
        let result = work(self);
        self.memory().held -= bytes;
        result
    }

    fn prompt(&mut self, question: Slot) -> Result<Value, Fault> {
        let question = self.raw(question)?;
        self.host.output.flush().map_err(Fault::Output)?;
        // A question that nobody can see is no reason not to read the answer.
        let _unseen =
            self.host.prompts.write_all(question.as_bytes()).and_then(|()| self.host.prompts.flush());
        let (mut line, most) = (Vec::new(), self.registers.memory.room() / 4);
        let read = Read::take(&mut *self.host.input, most as u64 + 1)
            .read_until(b'\n', &mut line)
            .map_err(Fault::Input)?;
        self.budget.look()?;
        match read {
            0 => Ok(self.encoding.immediate(Immediate::Unit)),
            _ if read > most => Err(Fault::Memory),
            _ => {
                let line = line.strip_suffix(b"\n").unwrap_or(&line);
                self.new_utf16(&String::from_utf8_lossy(line.strip_suffix(b"\r").unwrap_or(line)))
            }
        }
    }
}
