//! Prints values in a module's notation, with a work list instead of recursion.

use std::fmt::{self, Write};
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Run;
use super::budget::Budget;
use super::fault::Fault;
use crate::bytecode::Module;
use crate::model::notation::{push_float, write_quoted};
use crate::model::{Notation, Shape, VariantId};
use crate::vm::load::micro::Slot;
use crate::vm::load::{Image, locate};
use crate::vm::memory::{Heap, Value, View};

/// Shared parts that print at least this long are copied instead of walked again, so that even a value
/// that doubles sixty times runs into the memory limit at the speed of `memcpy`.
const WORTH_REMEMBERING: usize = 1 << 10;
const MOST_REMEMBERED: usize = 1 << 12;

impl Run<'_, '_> {
    /// A value as it prints. The text counts against the memory limit, so objects may move.
    pub(super) fn print(&mut self, slot: Slot) -> Result<String, Fault> {
        let mut room = self.registers.memory.room();
        loop {
            let value = self.slot(slot);
            let mut printer =
                Printer::new(&self.registers.memory.heap, self.images, room, Some(&mut self.budget));
            match printer.print(value) {
                Ok(()) => return Ok(printer.out),
                Err(fmt::Error) => printer.stopped.map_or(Ok(()), Err)?,
            }
            // Garbage may have taken the room. It is worth a second try if a collection doubles it.
            self.make_room(room.saturating_mul(2))?;
            room = self.registers.memory.room();
        }
    }

    /// The start of a value's text, for a message or a trace.
    pub(super) fn brief(&self, value: Value) -> String {
        let mut printer = Printer::new(&self.registers.memory.heap, self.images, 48, None);
        let ellipsis = if printer.print(value).is_ok() { "" } else { "…" };
        match printer.out.split_once('\n') {
            Some((first_line, _)) => format!("{first_line}…"),
            None => printer.out + ellipsis,
        }
    }
}

/// What is around a value, which decides whether it needs parentheses in ML's notation.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    Free,
    LeftOfInfix,
    Argument,
}

enum Task<'a> {
    Value(Value, Place),
    /// The rest of a list of fields, each after a comma.
    Fields(&'a [Value]),
    Infix(VariantId),
    Close,
    /// The text of this value, which began at this offset, is complete.
    Done(Value, Place, usize),
}

struct Printer<'a> {
    heap: &'a Heap,
    images: &'a [Image],
    module: &'a Module,
    out: String,
    tasks: Vec<Task<'a>>,
    printed: FxHashMap<(u64, Place), Range<usize>>,
    room: usize,
    /// Absent for a brief text, whose work list does not count.
    budget: Option<&'a mut Budget>,
    stopped: Option<Fault>,
}

impl Write for Printer<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        if let Err(full) = self.account(text.len()) {
            let room = if self.budget.is_none() { self.room.saturating_sub(self.out.len()) } else { 0 };
            self.out.push_str(&text[..text.floor_char_boundary(room)]);
            return Err(full);
        }
        self.out.push_str(text);
        Ok(())
    }
}

impl<'a> Printer<'a> {
    fn new(heap: &'a Heap, images: &'a [Image], room: usize, budget: Option<&'a mut Budget>) -> Self {
        let module = &images[images.len() - 1].module;
        let (out, tasks, printed) = Default::default();
        Self { heap, images, module, out, tasks, printed, room, budget, stopped: None }
    }

    /// Checks that there is memory and time for `bytes` more.
    fn account(&mut self, bytes: usize) -> fmt::Result {
        let mut used = self.out.len() + bytes;
        if let Some(budget) = &mut self.budget {
            used += self.tasks.len() * size_of::<Task>();
            self.stopped = budget.work(4 + bytes / 8).err();
        }
        if used > self.room || self.stopped.is_some() { Err(fmt::Error) } else { Ok(()) }
    }

    fn print(&mut self, value: Value) -> fmt::Result {
        self.value(value, Place::Free)?;
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Value(value, place) => self.value(value, place)?,
                Task::Fields([]) => self.write_char(')')?,
                Task::Fields(fields) => {
                    self.write_str(", ")?;
                    self.fields(fields);
                }
                Task::Infix(variant) => write!(self, " {} ", self.name(variant))?,
                Task::Close => self.write_char(')')?,
                Task::Done(value, place, start) => {
                    if self.out.len() - start >= WORTH_REMEMBERING && self.printed.len() < MOST_REMEMBERED {
                        self.printed.insert((value.0, place), start..self.out.len());
                    }
                }
            }
        }
        Ok(())
    }

    fn value(&mut self, value: Value, place: Place) -> fmt::Result {
        let dialect = self.module.dialect;
        match self.heap.view(value) {
            View::Int(small) if small < 0 && place == Place::Argument => write!(self, "({small})"),
            View::Int(small) => write!(self, "{small}"),
            View::Big(big) => {
                // The digits are counted first, since nothing can interrupt their conversion.
                self.account(big.bits() as usize * 3 / 10)?;
                self.write_str(&big.to_string())
            }
            View::Float(float) => {
                push_float(&mut self.out, float);
                self.account(0)
            }
            View::Bool(truth) => self.write_str(dialect.notation.boolean(truth)),
            View::Unit => self.write_str(dialect.notation.unit()),
            View::Text(bytes) => write_quoted(self, bytes, dialect.numbers),
            View::Variant(variant, fields) => self.variant(value, variant, fields, place),
            View::Closure { code, .. } => {
                let (image, address) = locate(self.images, code);
                match image.module.functions[image.function(address)].text {
                    Some(text) => self
                        .function_text(&image.module.function_text, text.start as usize..text.end as usize),
                    None => self.write_str("<function>"),
                }
            }
            View::Builtin(builtin) if dialect.notation == Notation::JavaScript => {
                write!(
                    self,
                    "function {}({}) {{\n\t[implementation hidden]\n}}",
                    builtin.name(),
                    builtin.parameters()
                )
            }
            View::Builtin(_) => self.write_str("<function>"),
            View::Cell(_) => self.write_str("<cell>"),
        }
    }

    /// The stored text is not indented, as nested functions share it: a line that ends in `{` indents
    /// those up to the one that starts with `}`. A carriage return stands for a line break in a literal.
    fn function_text(&mut self, all: &str, part: Range<usize>) -> fmt::Result {
        let mut depth = 0_usize;
        for (number, line) in all[part].split('\n').enumerate() {
            depth = depth.saturating_sub(line.starts_with('}').into());
            if number > 0 {
                self.write_char('\n')?;
                self.write_str(&"  ".repeat(depth))?;
            }
            self.write_str(&line.replace('\r', "\n"))?;
            depth += usize::from(line.ends_with('{'));
        }
        Ok(())
    }

    fn variant(
        &mut self,
        value: Value,
        variant: VariantId,
        fields: &'a [Value],
        place: Place,
    ) -> fmt::Result {
        if let Some(earlier) = self.printed.get(&(value.0, place)).cloned() {
            self.account(earlier.len())?;
            self.out.extend_from_within(earlier);
            return Ok(());
        }
        // The tail of a list ends where the list does, so one record covers a chain of any length.
        if !fields.is_empty() && !matches!(self.tasks.last(), Some(Task::Done(..))) {
            self.tasks.push(Task::Done(value, place, self.out.len()));
        }
        let is_ml = self.module.dialect.notation == Notation::Ml;
        let shape = self.module.variants[variant].shape;
        let needs_parentheses = match shape {
            Shape::Named => is_ml && !fields.is_empty() && place == Place::Argument,
            Shape::Tuple => false,
            Shape::Infix => place != Place::Free,
        };
        if needs_parentheses {
            self.write_char('(')?;
            self.tasks.push(Task::Close);
        }
        if shape == Shape::Named {
            self.write_str(self.name(variant))?;
        }
        match (shape, fields) {
            (Shape::Infix, &[left, right]) => {
                self.tasks.extend([
                    Task::Value(right, Place::Free),
                    Task::Infix(variant),
                    Task::Value(left, Place::LeftOfInfix),
                ]);
            }
            (Shape::Named, []) if is_ml => {}
            (Shape::Named, &[only]) if is_ml => {
                self.write_char(' ')?;
                self.tasks.push(Task::Value(only, Place::Argument));
            }
            _ => {
                self.write_str(if is_ml && shape == Shape::Named { " (" } else { "(" })?;
                self.fields(fields);
            }
        }
        Ok(())
    }

    fn fields(&mut self, fields: &'a [Value]) {
        self.tasks.push(Task::Fields(fields.get(1..).unwrap_or_default()));
        self.tasks.extend(fields.first().map(|&first| Task::Value(first, Place::Free)));
    }

    fn name(&self, variant: VariantId) -> &'a str {
        &self.module.names[self.module.variants[variant].name]
    }
}
