//! Simple types as text, alone and in the messages that their checkers share.
//! TIFAE, ATFAE and Source differ only in their arrow and in how they number unknowns.

use rustc_hash::{FxHashMap, FxHashSet};

use super::effort::{MAX_TYPE_TEXT, TooLarge};
use super::infer::{Addable, Shape, Snapshot, Type, Unifier};
use crate::syntax::{Diagnostic, Span, counted};

/// The longest type that a message or a derivation shows in full.
pub const MAX_BRIEF: usize = 200;

#[derive(Clone, Copy)]
pub struct Style {
    pub arrow: &'static str,
    pub order: Order,
}

/// The order in which unknowns are numbered from 1.
#[derive(Clone, Copy, PartialEq)]
pub enum Order {
    Creation,
    Appearance,
}

/// Gives unknowns their numbers. One that it has not met keeps the number of its creation.
#[derive(Default)]
pub struct Numbering(FxHashMap<u32, usize>);

impl Numbering {
    pub fn len(&self) -> usize {
        self.0.len()
    }
}

impl Style {
    /// One numbering for several types that will be read together.
    pub fn numbering<'a>(self, unifier: &mut Unifier<'a>, types: &[Type<'a>]) -> Result<Numbering, TooLarge> {
        let mut created = Vec::new();
        for ty in types {
            let unknowns = unifier.unknowns_in(ty)?.into_iter();
            created.extend(unknowns.filter_map(|ty| {
                if let Shape::Unknown { number, .. } = ty.shape() { Some(number) } else { None }
            }));
        }
        if self.order == Order::Creation {
            created.sort_unstable();
        }
        let mut numbers = FxHashMap::default();
        for number in created {
            let next = numbers.len() + 1;
            numbers.entry(number).or_insert(next);
        }
        Ok(Numbering(numbers))
    }

    /// A type in full, and how many unknowns it has.
    pub fn full<'a>(self, unifier: &mut Unifier<'a>, ty: Type<'a>) -> Result<(String, usize), TooLarge> {
        let numbering = self.numbering(unifier, &[ty])?;
        let text = self.write(ty.shape(), &numbering, MAX_TYPE_TEXT).map_err(|_| TooLarge)?;
        unifier.effort.spend(text.len() / 4)?;
        Ok((text, numbering.len()))
    }

    /// Types for one message, numbered together and cut short if they are long.
    pub fn briefly<'a, const N: usize>(self, unifier: &mut Unifier<'a>, types: [Type<'a>; N]) -> [String; N] {
        let numbering = self.numbering(unifier, &types).unwrap_or_default();
        types.map(|ty| self.write(ty.shape(), &numbering, MAX_BRIEF).unwrap_or_else(|start| start + "…"))
    }

    pub fn not_a_function<'a>(self, unifier: &mut Unifier<'a>, callee: Span, found: Type<'a>) -> Diagnostic {
        let [found] = self.briefly(unifier, [found]);
        Diagnostic::typing(format!("expected a function, found `{found}`"))
            .at(callee, format!("this is called, but has type `{found}`"))
    }

    pub fn argument_count<'a>(
        self,
        unifier: &mut Unifier<'a>,
        call: Span,
        name: Option<&str>,
        callee: Type<'a>,
        [wanted, given]: [usize; 2],
    ) -> Diagnostic {
        let (name, [callee]) = (
            name.map_or("this function".into(), |name| format!("`{name}`")),
            self.briefly(unifier, [callee]),
        );
        Diagnostic::typing(format!("{name} takes {}, but is given {given}", counted(wanted, "argument")))
            .at(call, "")
            .help(format!("its type is `{callee}`"))
    }

    /// A type for a derivation, in which an unknown keeps its number from line to line.
    pub fn stable(self, shape: Shape) -> String {
        self.write(shape, &Numbering::default(), MAX_BRIEF).unwrap_or_else(|start| start + "…")
    }

    /// What was solved since `snapshot`, as equations.
    pub fn learned(self, unifier: &Unifier, snapshot: Snapshot) -> Vec<String> {
        let equation = |(unknown, solved): (Shape, Type)| {
            format!("{} = {}", self.stable(unknown), self.stable(solved.shape()))
        };
        // An unknown that moved to an outer level before it was solved is on the trail twice.
        let mut seen = FxHashSet::default();
        unifier
            .solved_since(snapshot)
            .filter(|(_, solved)| seen.insert(std::ptr::from_ref(*solved)))
            .map(equation)
            .collect()
    }

    /// The text, or its start if it is longer than `most`.
    fn write(self, shape: Shape, numbering: &Numbering, most: usize) -> Result<String, String> {
        enum Piece<'a> {
            Type(Shape<'a>),
            Text(&'static str),
        }
        let (mut out, mut pending) = (String::new(), vec![Piece::Type(shape)]);
        while let Some(piece) = pending.pop() {
            match piece {
                _ if out.len() > most => return Err(out),
                Piece::Text(text) => out += text,
                Piece::Type(Shape::Named(name, _)) => out += name,
                Piece::Type(Shape::Solved(ty)) => pending.push(Piece::Type(ty.shape())),
                Piece::Type(Shape::Unknown { number, addable, .. }) => {
                    out.push(if addable == Addable::Yes { 'A' } else { 'T' });
                    out += &numbering.0.get(&number).copied().unwrap_or(number as usize).to_string();
                }
                Piece::Type(Shape::Function { params, result, .. }) => {
                    let is_bare = matches!(params, [only] if !matches!(only.shape(), Shape::Function { .. }));
                    let (open, close) = if is_bare { ("", " ") } else { ("(", ") ") };
                    out += open;
                    pending.extend([
                        Piece::Type(result.shape()),
                        Piece::Text(" "),
                        Piece::Text(self.arrow),
                        Piece::Text(close),
                    ]);
                    for (index, param) in params.iter().enumerate().take(most).rev() {
                        pending.push(Piece::Type(param.shape()));
                        pending.extend((index > 0).then_some(Piece::Text(", ")));
                    }
                }
            }
        }
        Ok(out)
    }
}
