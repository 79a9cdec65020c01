//! Lays out arrays, pairs and lists, as "Printing" in `bytecode-spec/README.md` defines it.
//!
//! An array is first written on one line. If that turns out too wide, the text is taken back and written
//! again with a line for each element. The recursion is bounded, since printing cuts off what lies deep.

use std::fmt::{self, Write};

use super::{Printer, UNCHECKED_BYTES};
use crate::vm::memory::Value;

/// An array inside more arrays than this is not printed.
const MOST_ENCLOSING: usize = 100;
const WIDEST_INDENT: f64 = 10.0;

/// How arrays are printed.
#[derive(Clone, Copy)]
pub struct Style {
    pairs: Pairs,
    /// The least width of the opening of an array that takes several lines.
    indent: usize,
    /// The most UTF-16 units between the brackets of an array on one line; `None` if lines never break.
    width: Option<f64>,
}

#[derive(Clone, Copy, PartialEq)]
enum Pairs {
    /// `[1, [2, null]]`.
    AsArrays,
    /// `list(1, 2)`.
    AsLists,
    /// `[1,[2,null]]`, at any depth.
    Tight,
}

impl Style {
    pub const USUAL: Self = Self { pairs: Pairs::AsArrays, indent: 2, width: Some(80.0) };
    pub const LISTS: Self = Self { pairs: Pairs::AsLists, ..Self::USUAL };
    pub const TIGHT: Self = Self { pairs: Pairs::Tight, ..Self::USUAL };
    pub const ONE_LINE: Self = Self { width: None, ..Self::USUAL };

    /// With `stringify`'s sizes, where they are given.
    pub fn sized(indent: Option<f64>, width: Option<f64>) -> Self {
        let indent = indent.map_or(Self::USUAL.indent, |indent| indent.clamp(0.0, WIDEST_INDENT) as usize);
        Self { indent, width: width.or(Self::USUAL.width), ..Self::USUAL }
    }
}

/// Where among arrays the printer is.
pub struct Layout<'a> {
    style: Style,
    /// The arrays being printed, the outermost first.
    enclosing: Vec<(Value<'a>, Form)>,
    /// The blanks that start each new line.
    pub margin: usize,
    line: Line,
}

#[derive(Clone, Copy, PartialEq)]
enum Line {
    /// Each array decides for itself whether it takes several lines.
    MayBreak,
    /// Some array is being tried on one line, which has room for this many more units.
    Trial(f64),
    /// That trial has failed.
    TooWide,
}

impl Layout<'_> {
    pub fn new(style: Style) -> Self {
        Self { style, enclosing: Vec::new(), margin: 0, line: Line::MayBreak }
    }

    pub fn is_in_array(&self) -> bool {
        !self.enclosing.is_empty()
    }

    /// Fails if a line is on trial and this text does not fit on it.
    pub fn admit(&mut self, text: &str) -> fmt::Result {
        let Line::Trial(_) = self.line else { return Ok(()) };
        if text.contains('\n') {
            self.line = Line::TooWide;
            return Err(fmt::Error);
        }
        self.admit_units(text.encode_utf16().count())
    }

    /// Likewise, for this many UTF-16 units with no line break.
    #[inline(always)]
    pub fn admit_units(&mut self, units: usize) -> fmt::Result {
        let Line::Trial(room) = self.line else { return Ok(()) };
        let room = room - units as f64;
        if room < 0.0 {
            self.line = Line::TooWide;
            return Err(fmt::Error);
        }
        self.line = Line::Trial(room);
        Ok(())
    }
}

/// What an array prints as.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    Pair,
    List,
    Array,
}

impl Form {
    fn brackets(self) -> (&'static str, &'static str) {
        if self == Self::List { ("list(", ")") } else { ("[", "]") }
    }
}

impl<'a> Printer<'a> {
    pub(super) fn array(&mut self, array: Value<'a>, length: usize) -> fmt::Result {
        if self.layout.enclosing.iter().any(|&(outer, _)| outer == array) {
            return self.write_str("...<circular>");
        }
        if self.layout.enclosing.len() > MOST_ENCLOSING {
            return self.write_str("...<truncated>");
        }
        let outer = self.layout.style.pairs;
        let form = match (length, outer) {
            (0, _) => return self.write_str("[]"),
            (2, Pairs::Tight) => return self.tight(array),
            (2, Pairs::AsLists) if self.is_list(array)? => Form::List,
            (2, _) => Form::Pair,
            _ => {
                self.layout.style.pairs = Pairs::AsArrays;
                Form::Array
            }
        };
        self.layout.enclosing.push((array, form));
        let printed = self.fitted(array, form);
        self.layout.enclosing.pop();
        self.layout.style.pairs = outer;
        printed
    }

    fn fitted(&mut self, array: Value<'a>, form: Form) -> fmt::Result {
        // Inside an array that fits on one line, every other does.
        let (Line::MayBreak, Some(width)) = (self.layout.line, self.layout.style.width) else {
            return self.on_one_line(array, form);
        };
        let (start, (open, close)) = (self.out.len(), form.brackets());
        self.layout.line = Line::Trial(width + (open.len() + close.len()) as f64);
        let tried = self.on_one_line(array, form);
        if std::mem::replace(&mut self.layout.line, Line::MayBreak) != Line::TooWide {
            return tried;
        }
        self.charge(self.out.len() - start);
        self.out.truncate(start);
        self.on_several_lines(array, form)
    }

    fn on_one_line(&mut self, array: Value<'a>, form: Form) -> fmt::Result {
        let (open, close) = form.brackets();
        for (index, element) in self.elements(array, form).enumerate() {
            self.write_str(if index == 0 { open } else { ", " })?;
            self.print(element)?;
        }
        self.write_str(close)
    }

    fn on_several_lines(&mut self, array: Value<'a>, form: Form) -> fmt::Result {
        let (open, close) = form.brackets();
        let (outer, width) = (self.layout.margin, open.len().max(self.layout.style.indent));
        write!(self, "{open:width$}")?;
        for (index, element) in self.elements(array, form).enumerate() {
            // A tail is not indented, so that a long list does not drift to the right.
            let is_tail = form == Form::Pair && index == 1;
            self.layout.margin = if is_tail { outer } else { outer + width };
            if index > 0 {
                self.write_str(",\n")?;
            }
            self.print(element)?;
        }
        self.layout.margin = outer;
        self.write_str(close)
    }

    fn elements(&self, array: Value<'a>, form: Form) -> impl Iterator<Item = Value<'a>> + use<'a> {
        let (heap, mut rest) = (self.machine.mutator(), array);
        (0..).map_while(move |index| match form {
            Form::Pair | Form::Array => heap.element(array, index),
            Form::List => {
                let head = heap.head(rest)?;
                rest = heap.tail(rest)?;
                Some(head)
            }
        })
    }

    /// Whether the tails lead to null. In a ring, they come back to a mark that is moved at every power of two.
    fn is_list(&mut self, pair: Value<'a>) -> Result<bool, fmt::Error> {
        let heap = self.machine.mutator();
        // The tail of a pair that is no list is none either, which saves walking a long chain at each pair.
        if let Some(&(outer, Form::Pair)) = self.layout.enclosing.last()
            && heap.tail(outer) == Some(pair)
        {
            return Ok(false);
        }
        let (mut rest, mut mark, mut steps) = (pair, pair, 0_usize);
        while let Some(tail) = heap.tail(rest).filter(|&tail| tail != mark) {
            (rest, steps) = (tail, steps + 1);
            if steps.is_power_of_two() {
                mark = rest;
            }
        }
        self.charge(steps * size_of::<Value>());
        self.check(0, 0)?;
        Ok(rest == heap.null())
    }

    /// Nothing is cut off here, so the pairs that are still open are kept in a list.
    fn tight(&mut self, pair: Value<'a>) -> fmt::Result {
        /// A pair whose head is being written, and how many brackets close after its tail.
        struct Open<'a> {
            tail: Value<'a>,
            brackets: usize,
        }
        let heap = self.machine.mutator();
        let (mut open, mut next, mut brackets) = (Vec::new(), pair, 0);
        self.layout.style.pairs = Pairs::AsArrays;
        loop {
            while let (Some(head), Some(tail)) = (heap.head(next), heap.tail(next)) {
                open.push(Open { tail, brackets: brackets + 1 });
                if open.len() % UNCHECKED_BYTES == 0 {
                    self.check(0, open.len() * size_of::<Open>())?;
                }
                self.write_char('[')?;
                (next, brackets) = (head, 0);
            }
            self.print(next)?;
            for _ in 0..brackets {
                self.write_char(']')?;
            }
            let Some(innermost) = open.pop() else { return Ok(()) };
            self.write_char(',')?;
            (next, brackets) = (innermost.tail, innermost.brackets);
        }
    }
}
