//! Flang's types as text, with the fewest parentheses and without accidental capture.

use rustc_hash::{FxHashMap, FxHashSet};

use super::types::{Shape, Type};
use crate::lang::common::effort::{Effort, MAX_BRIEF, MAX_TYPE_TEXT, TooLarge, Walker};
use crate::syntax::{Span, sort_by_number};

/// A type in full.
pub fn full(ty: Type, effort: &mut Effort) -> Result<String, TooLarge> {
    let mut printer = Printer::new(effort, MAX_TYPE_TEXT, Vec::new());
    printer.write(ty, Position::Anywhere)?;
    Ok(printer.out)
}

/// A type for a derivation, cut short if it is long.
pub fn brief(ty: Type) -> String {
    Printer::new(&mut Effort::for_source(0), MAX_BRIEF, Vec::new()).briefly(ty)
}

/// A type constructor or variable, told from others of its name by where it is declared.
#[derive(Clone, Copy, PartialEq)]
pub struct Declaration<'a> {
    pub name: &'a str,
    /// `None` for the basis.
    pub span: Option<Span>,
}

/// Types for one message. Where two declarations share a name, each gets a number, as in `T/1`; the
/// second result says which is which.
pub fn together<'a, const N: usize>(types: [Type<'a>; N]) -> ([String; N], Vec<(String, Option<Span>)>) {
    let mut effort = Effort::for_source(0);
    let mut printer = Printer::new(&mut effort, MAX_BRIEF, Vec::new());
    types.iter().for_each(|ty| _ = printer.briefly(ty));
    let met = printer.met;
    let mut homonyms: Vec<_> = met
        .iter()
        .copied()
        .filter(|one| met.iter().any(|other| other.name == one.name && other != one))
        .collect();
    // A predeclared type has no place, and comes first.
    sort_by_number(&mut homonyms, |declaration| declaration.span.map_or(0, |span| span.end));
    let mut printer = Printer::new(&mut effort, MAX_BRIEF, homonyms.clone());
    let texts = types.map(|ty| printer.briefly(ty));
    (texts, homonyms.iter().map(|&declaration| (printer.name_of(declaration), declaration.span)).collect())
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Position {
    Anywhere,
    LeftOfArrow,
    InTuple,
}

struct Printer<'p, 'a> {
    effort: &'p mut Effort,
    out: String,
    most: usize,
    /// The printed names of the binders around, innermost last, and how often each occurs among them.
    bound: Vec<String>,
    counts: FxHashMap<String, u32>,
    met: Vec<Declaration<'a>>,
    homonyms: Vec<Declaration<'a>>,
}

impl Walker for Printer<'_, '_> {
    fn effort(&mut self) -> &mut Effort {
        self.effort
    }
}

impl<'p, 'a> Printer<'p, 'a> {
    fn new(effort: &'p mut Effort, most: usize, homonyms: Vec<Declaration<'a>>) -> Self {
        Self {
            effort,
            out: String::new(),
            most,
            bound: Vec::new(),
            counts: FxHashMap::default(),
            met: Vec::new(),
            homonyms,
        }
    }

    fn briefly(&mut self, ty: Type<'a>) -> String {
        let ellipsis = if self.write(ty, Position::Anywhere).is_ok() { "" } else { "…" };
        self.bound.clear();
        self.counts.clear();
        std::mem::take(&mut self.out) + ellipsis
    }

    fn write(&mut self, ty: Type<'a>, position: Position) -> Result<(), TooLarge> {
        if self.out.len() > self.most {
            return Err(TooLarge);
        }
        let needs_parentheses = match ty.shape {
            Shape::ForAll(..) | Shape::Function(_) => position >= Position::LeftOfArrow,
            Shape::Tuple(_) => position >= Position::InTuple,
            _ => false,
        };
        if needs_parentheses {
            self.out.push('(');
        }
        self.descend(|printer| printer.write_bare(ty))?;
        if needs_parentheses {
            self.out.push(')');
        }
        Ok(())
    }

    fn write_bare(&mut self, ty: Type<'a>) -> Result<(), TooLarge> {
        match ty.shape {
            Shape::Bound(index) => self.out += &self.bound[self.bound.len() - 1 - index as usize],
            Shape::Variable(variable) => self.mention(variable.name.text, Some(variable.name.span)),
            Shape::Function([param, result]) => {
                self.write(param, Position::LeftOfArrow)?;
                self.out += " -> ";
                self.write(result, Position::Anywhere)?;
            }
            Shape::Error => self.out.push('?'),
            Shape::Tuple(parts) => self.write_all(parts, " * ", Position::InTuple)?,
            Shape::Data(data, arguments) => {
                self.mention(data.name, data.declared);
                if !arguments.is_empty() {
                    self.out.push('[');
                    self.write_all(arguments, ", ", Position::Anywhere)?;
                    self.out.push(']');
                }
            }
            Shape::ForAll(names, body) => {
                let outer = self.bound.len();
                let mut taken = FxHashSet::default();
                if ty.newest > 0
                    || names.iter().any(|name| self.counts.get(name.text).is_some_and(|&count| count > 0))
                {
                    self.free_names(ty, 0, &mut taken)?;
                }
                let written: FxHashSet<&str> = names.iter().map(|name| name.text).collect();
                for name in names {
                    let mut printed = name.text.to_owned();
                    while taken.contains(&printed) || (printed != name.text && written.contains(&*printed)) {
                        printed.push('\'');
                    }
                    *self.counts.entry(printed.clone()).or_default() += 1;
                    taken.insert(printed.clone());
                    self.bound.push(printed);
                }
                self.out += &format!("[{}] ", self.bound[outer..].join(", "));
                self.write(body, Position::Anywhere)?;
                for name in self.bound.drain(outer..) {
                    self.counts.entry(name).and_modify(|count| *count -= 1);
                }
            }
        }
        Ok(())
    }

    fn write_all(&mut self, types: &[Type<'a>], separator: &str, position: Position) -> Result<(), TooLarge> {
        for (index, ty) in types.iter().enumerate() {
            if index > 0 {
                self.out += separator;
            }
            self.write(ty, position)?;
        }
        Ok(())
    }

    /// The printed names of the variables that `ty` uses and does not bind; it is under `depth` names.
    fn free_names(
        &mut self,
        ty: Type<'a>,
        depth: u32,
        names: &mut FxHashSet<String>,
    ) -> Result<(), TooLarge> {
        match ty.shape {
            _ if ty.dangling <= depth && ty.newest == 0 => {}
            Shape::Bound(index) => {
                _ = names.insert(self.bound[self.bound.len() - 1 - (index - depth) as usize].clone())
            }
            Shape::Variable(variable) => _ = names.insert(variable.name.text.into()),
            shape => {
                for part in shape.parts() {
                    self.descend(|printer| printer.free_names(part, depth + shape.binds(), names))?;
                }
            }
        }
        Ok(())
    }

    fn mention(&mut self, name: &'a str, span: Option<Span>) {
        let declaration = Declaration { name, span };
        if self.most == MAX_BRIEF && !self.met.contains(&declaration) {
            self.met.push(declaration);
        }
        self.out += &self.name_of(declaration);
    }

    fn name_of(&self, declaration: Declaration) -> String {
        let mut homonyms = self.homonyms.iter().filter(|other| other.name == declaration.name);
        match homonyms.position(|other| *other == declaration) {
            Some(index) => format!("{}/{}", declaration.name, index + 1),
            None => declaration.name.into(),
        }
    }
}
