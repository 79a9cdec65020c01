//! Prints values in a module's notation, with a work list instead of recursion.

mod arrays;

use std::fmt::{self, Write};
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::budget::Budget;
use super::fault::Fault;
use super::run::Run;
use crate::model::notation::{with_float_text, write_quoted};
use crate::model::{Arith, Dialect, Fixity, Notation, VariantId};
use crate::vm::bignum;
use crate::vm::machine::Machine;
use crate::vm::memory::{Big, Claim, Closure, Root, Sign, Value, View};
use arrays::Layout;
pub use arrays::Style;

/// Shared parts that print at least this long are copied instead of walked again, so that even a value
/// that doubles sixty times runs into the memory limit at the speed of `memcpy`.
const WORTH_REMEMBERING: usize = 1 << 10;
const MOST_REMEMBERED: usize = 1 << 12;
/// How much of a value a message or a trace shows, and how much a session does of each definition.
const BRIEF_BYTES: usize = 48;
const PREVIEW_BYTES: usize = 400;
/// The most that is printed between two looks at the limits.
const UNCHECKED_BYTES: usize = 1 << 10;

/// A text outside the heap, which counts against the memory limit for as long as it lives.
pub struct Printout {
    pub text: String,
    claim: Claim,
}

impl Printout {
    pub fn new(text: String, machine: &Machine) -> Self {
        Self { claim: machine.ledger().claim(text.len()), text }
    }

    pub fn push(&mut self, more: &str) {
        self.text.push_str(more);
        self.claim.add(more.len());
    }
}

impl Run<'_, '_> {
    /// A value as it prints. The text counts against the memory limit, and takes fuel if it is long.
    pub fn print(&mut self, value: Root) -> Result<Printout, Fault> {
        self.print_as(Style::USUAL, value)
    }

    pub fn print_as(&mut self, style: Style, value: Root) -> Result<Printout, Fault> {
        self.print_beyond(usize::MAX, style, value)
    }

    /// The text may be cut short, but only where it is too long to be output anyway.
    pub fn print_for_output(&mut self, style: Style, value: Root) -> Result<Printout, Fault> {
        self.print_beyond(self.budget.output_left(), style, value)
    }

    /// The whole text, or a start of it that has more than `enough` bytes.
    fn print_beyond(&mut self, enough: usize, style: Style, value: Root) -> Result<Printout, Fault> {
        /// The printer takes back a line that turns out too long, so it stops this much later.
        const MARGIN: usize = 4 << 10;
        let longest = enough.saturating_add(MARGIN);
        loop {
            let (room, unaffordable) = (self.machine.room(), self.unaffordable_bytes());
            let meter = Meter {
                budget: &mut self.budget,
                unaffordable,
                longest,
                unseen: 0,
                reported: 0,
                fault: None,
            };
            let mut printer = Printer::new(self.machine, style, room, Some(meter));
            let printed = printer.print(self.machine.mutator().get(value));
            let Printer { out, meter: Some(Meter { unseen, fault, .. }), .. } = printer else {
                unreachable!("it was given a meter")
            };
            if let Some(fault) = fault {
                return Err(fault);
            }
            let touched = out.len().saturating_add(unseen);
            if printed.is_ok() || touched >= unaffordable || out.len() > enough {
                return self.touch(touched).map(|()| Printout::new(out, self.machine));
            }
            // Garbage may have taken the room. It is worth a second try if a collection doubles it.
            drop(out);
            self.machine.make_room(room.saturating_mul(2))?;
        }
    }

    /// The start of a value's text, for a message or a trace.
    pub fn brief(&self, value: Value) -> String {
        start_of(self.machine, value, BRIEF_BYTES)
    }
}

/// A longer start, for a definition in a session. A variable shows what its cell holds.
pub fn preview(machine: &Machine, value: Value) -> String {
    start_of(machine, machine.mutator().cell_content(value).unwrap_or(value), PREVIEW_BYTES)
}

fn start_of(machine: &Machine, value: Value, bytes: usize) -> String {
    let mut printer = Printer::new(machine, Style::ONE_LINE, bytes, None);
    let ellipsis = if printer.print(value).is_ok() { "" } else { "…" };
    match printer.out.split_once('\n') {
        Some((first_line, _)) => format!("{first_line}…"),
        None => printer.out + ellipsis,
    }
}

/// What printing has cost so far.
struct Meter<'a> {
    budget: &'a mut Budget,
    /// The fewest bytes that the fuel does not pay for.
    unaffordable: usize,
    /// The length at which the rest of the text is of no use.
    longest: usize,
    /// The bytes touched beyond those of the text: by what was taken back, or by work that printed nothing.
    unseen: usize,
    /// The bytes touched that the budget knows of.
    reported: usize,
    fault: Option<Fault>,
}

/// What is around a value, which decides whether it needs parentheses in ML's notation.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Context {
    Free,
    LeftOfInfix,
    Argument,
}

enum Task<'a> {
    Value(Value<'a>, Context),
    /// The rest of a list of fields, each after a comma.
    Fields(&'a [Value<'a>]),
    Infix(VariantId),
    Close,
    /// The text of this value, which began at this offset, is complete.
    Done(Value<'a>, Context, usize),
}

struct Printer<'a> {
    machine: &'a Machine,
    dialect: Dialect,
    out: String,
    tasks: Vec<Task<'a>>,
    printed: FxHashMap<(Value<'a>, Context), Range<usize>>,
    layout: Layout<'a>,
    room: usize,
    /// The text may reach this length with no look at the limits.
    checked_length: usize,
    /// Absent for the start of a text, which is cut off where its room ends.
    meter: Option<Meter<'a>>,
}

impl Write for Printer<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        const BLANKS: &str = "                                ";
        self.layout.admit(text)?;
        if self.layout.margin == 0 || !text.contains('\n') {
            return self.append(text);
        }
        for line in text.split_inclusive('\n') {
            self.append(line)?;
            if line.ends_with('\n') {
                for done in (0..self.layout.margin).step_by(BLANKS.len()) {
                    self.append(&BLANKS[..BLANKS.len().min(self.layout.margin - done)])?;
                }
            }
        }
        Ok(())
    }

    /// Most of a text comes a character at a time, so the usual one takes no call.
    #[inline(always)]
    fn write_char(&mut self, c: char) -> fmt::Result {
        if matches!(c, ' '..='~') && self.out.len() < self.checked_length {
            self.layout.admit_units(1)?;
            self.out.push(c);
            return Ok(());
        }
        self.write_str(c.encode_utf8(&mut [0; 4]))
    }
}

impl<'a> Printer<'a> {
    fn new(machine: &'a Machine, style: Style, room: usize, meter: Option<Meter<'a>>) -> Self {
        let dialect = machine.module().dialect;
        Self {
            machine,
            dialect,
            out: String::new(),
            tasks: Vec::new(),
            printed: FxHashMap::default(),
            layout: Layout::new(style),
            room,
            checked_length: 0,
            meter,
        }
    }

    fn append(&mut self, text: &str) -> fmt::Result {
        if self.out.len() + text.len() > self.checked_length
            && let Err(full) = self.check(text.len(), 0)
        {
            if self.meter.is_none() {
                self.out
                    .push_str(&text[..text.floor_char_boundary(self.room.saturating_sub(self.out.len()))]);
            }
            return Err(full);
        }
        self.out.push_str(text);
        Ok(())
    }

    /// Notes work that the text does not show. The next check sees to it that it can be paid for.
    fn charge(&mut self, bytes_touched: usize) {
        if let Some(meter) = &mut self.meter {
            meter.unseen = meter.unseen.saturating_add(bytes_touched);
            self.checked_length = 0;
        }
    }

    /// Looks at the limits, before `coming` bytes are printed and while `scratch` bytes are in use beside the text.
    fn check(&mut self, coming: usize, scratch: usize) -> fmt::Result {
        let length = self.out.len() + coming;
        // The greatest length that no limit forbids.
        let mut allowed = self.room.saturating_sub(scratch);
        if let Some(meter) = &mut self.meter {
            let touched = length.saturating_add(meter.unseen);
            if touched >= meter.unaffordable {
                meter.unseen = touched - self.out.len();
                return Err(fmt::Error);
            }
            meter.fault = meter.budget.work(touched.saturating_sub(meter.reported)).err();
            meter.reported = touched;
            if meter.fault.is_some() || self.out.len() > meter.longest {
                return Err(fmt::Error);
            }
            allowed = allowed.saturating_sub(self.tasks.len() * size_of::<Task>());
            allowed = allowed.min(meter.unaffordable - 1 - meter.unseen);
        }
        self.checked_length = allowed.min(length + UNCHECKED_BYTES);
        if length > allowed || scratch > self.room { Err(fmt::Error) } else { Ok(()) }
    }

    /// Prints all of a value, which may be an element of an array in the midst of other tasks.
    #[inline]
    fn print(&mut self, value: Value<'a>) -> fmt::Result {
        let outer = self.tasks.len();
        let mut printed = self.value(value, Context::Free);
        if self.tasks.len() > outer {
            printed = printed.and_then(|()| self.finish_tasks(outer));
            self.tasks.truncate(outer);
        }
        printed
    }

    /// Does all the tasks but the first `outer`.
    fn finish_tasks(&mut self, outer: usize) -> fmt::Result {
        while self.tasks.len() > outer
            && let Some(task) = self.tasks.pop()
        {
            match task {
                Task::Value(value, context) => self.value(value, context)?,
                Task::Fields([]) => self.write_char(')')?,
                Task::Fields(fields) => {
                    self.write_str(", ")?;
                    self.fields(fields);
                }
                Task::Infix(variant) => write!(self, " {} ", self.machine.variant(variant).0)?,
                Task::Close => self.write_char(')')?,
                Task::Done(value, context, start) => {
                    if self.out.len() - start >= WORTH_REMEMBERING && self.printed.len() < MOST_REMEMBERED {
                        self.printed.insert((value, context), start..self.out.len());
                    }
                }
            }
        }
        Ok(())
    }

    fn value(&mut self, value: Value<'a>, context: Context) -> fmt::Result {
        let notation = self.dialect.notation;
        match self.machine.mutator().view(value) {
            View::Int(small) => self.integer(Sign::of(small.get()), &small.get().unsigned_abs(), context),
            View::Big(big) => self.big(big, context),
            View::Float(number) => with_float_text(number, |text| self.write_str(text)),
            View::Bool(truth) => self.write_str(notation.boolean(truth)),
            View::Unit => self.write_str(notation.unit()),
            View::Null => self.write_str("null"),
            View::Text(bytes) => write_quoted(self, bytes, self.dialect.numbers),
            View::Rope { length } => self.rope(value, length),
            View::Variant(variant, fields) => self.variant(value, variant, fields, context),
            View::Closure(closure) => self.closure(closure),
            View::Builtin(builtin) if notation == Notation::JavaScript => {
                write!(
                    self,
                    "function {}({}) {{\n\t[implementation hidden]\n}}",
                    builtin.name(),
                    builtin.parameters()
                )
            }
            View::Builtin(_) => self.write_str("<function>"),
            View::Cell => self.write_str("<cell>"),
            View::Array { length } => self.array(value, length),
        }
    }

    fn integer(&mut self, sign: Sign, magnitude: &dyn fmt::Display, context: Context) -> fmt::Result {
        match (sign, context) {
            (Sign::Plus, _) => write!(self, "{magnitude}"),
            (Sign::Minus, Context::Argument) => write!(self, "(-{magnitude})"),
            (Sign::Minus, _) => write!(self, "-{magnitude}"),
        }
    }

    fn big(&mut self, big: Big, context: Context) -> fmt::Result {
        /// A number up to this long converts in no time, so even its start can be shown.
        const SHORT_LIMBS: usize = 1 << 10;
        if big.limbs.len() > SHORT_LIMBS || self.meter.is_some() {
            // The conversion is paid for first. It takes about as long as squaring.
            let digits = big.bits() as usize * 3 / 10;
            self.charge(bignum::cost(Arith::Mul, big, big).bytes_touched);
            self.check(0, digits)?;
        }
        let natural = bignum::to_natural(big.limbs);
        let Some(meter) =
            self.meter.as_mut().filter(|meter| meter.budget.has_clock() && big.limbs.len() > SHORT_LIMBS)
        else {
            return self.integer(big.sign, &natural, context);
        };
        match bignum::decimal(natural, &mut || meter.budget.look_at_clock()) {
            Ok(digits) => self.integer(big.sign, &digits, context),
            Err(fault) => {
                meter.fault = Some(fault);
                Err(fmt::Error)
            }
        }
    }

    /// Flattening might collect, so the bytes are gathered outside the heap.
    fn rope(&mut self, rope: Value<'a>, length: usize) -> fmt::Result {
        let heap = self.machine.mutator();
        if self.meter.is_none() {
            // Each unit of two bytes prints as one at least, so this much overflows the room.
            return write_quoted(self, &heap.start_of_text(rope, 2 * self.room + 4), self.dialect.numbers);
        }
        self.charge(length);
        self.check(0, length)?;
        self.room -= length;
        let printed = write_quoted(self, &heap.start_of_text(rope, length), self.dialect.numbers);
        self.room += length;
        printed
    }

    fn closure(&mut self, closure: Closure) -> fmt::Result {
        let place = self.machine.place_of_code(closure.code);
        match place.function().text {
            Some(text) => self
                .function_text(&place.image.module().function_text[text.start as usize..text.end as usize]),
            None => self.write_str("<function>"),
        }
    }

    /// The stored text is not indented, as nested functions share it: a line that ends in `{` indents
    /// those up to the one that starts with `}`. A carriage return stands for a line break in a literal.
    fn function_text(&mut self, text: &str) -> fmt::Result {
        let mut depth = 0_usize;
        for (number, line) in text.split('\n').enumerate() {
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
        value: Value<'a>,
        variant: VariantId,
        fields: &'a [Value<'a>],
        context: Context,
    ) -> fmt::Result {
        // Inside an array, a value's text depends on where it stands, and may yet be taken back.
        let is_repeatable = !self.layout.is_in_array();
        if is_repeatable && let Some(earlier) = self.printed.get(&(value, context)).cloned() {
            self.check(earlier.len(), 0)?;
            self.out.extend_from_within(earlier);
            return Ok(());
        }
        // The tail of a list ends where the list does, so one record covers a chain of any length.
        if is_repeatable && !fields.is_empty() && !matches!(self.tasks.last(), Some(Task::Done(..))) {
            self.tasks.push(Task::Done(value, context, self.out.len()));
        }
        let is_ml = self.dialect.notation == Notation::Ml;
        let (name, fixity) = self.machine.variant(variant);
        let needs_parentheses = match fixity {
            Fixity::Named => is_ml && !fields.is_empty() && context == Context::Argument,
            Fixity::Tuple => false,
            Fixity::Infix => context != Context::Free,
        };
        if needs_parentheses {
            self.write_char('(')?;
            self.tasks.push(Task::Close);
        }
        if fixity == Fixity::Named {
            self.write_str(name)?;
        }
        match (fixity, fields) {
            (Fixity::Infix, &[left, right]) => {
                self.tasks.extend([
                    Task::Value(right, Context::Free),
                    Task::Infix(variant),
                    Task::Value(left, Context::LeftOfInfix),
                ]);
            }
            (Fixity::Named, []) if is_ml => {}
            (Fixity::Named, &[only]) if is_ml => {
                self.write_char(' ')?;
                self.tasks.push(Task::Value(only, Context::Argument));
            }
            _ => {
                self.write_str(if is_ml && fixity == Fixity::Named { " (" } else { "(" })?;
                self.fields(fields);
            }
        }
        Ok(())
    }

    fn fields(&mut self, fields: &'a [Value<'a>]) {
        self.tasks.push(Task::Fields(fields.get(1..).unwrap_or_default()));
        if let Some(&first) = fields.first() {
            self.tasks.push(Task::Value(first, Context::Free));
        }
    }
}
