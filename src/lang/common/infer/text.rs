//! Simple types as text.
//! TIFAE, ATFAE and Source differ only in their arrow and in how they number unknowns.

use rustc_hash::{FxHashMap, FxHashSet};

use super::types::{Addable, Scheme, Shape, Type};
use super::unify::{Snapshot, Unifier};
use crate::lang::common::effort::{MAX_BRIEF, MAX_TYPE_TEXT, TooLarge};
use crate::syntax::sort_by_number;

#[derive(Clone, Copy)]
pub struct TypeStyle {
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
type Numbering = FxHashMap<u64, usize>;

/// A type in full, and the numbers that its text gives to some of its unknowns.
pub struct Printed {
    pub text: String,
    pub quantified: Vec<usize>,
}

impl TypeStyle {
    /// One numbering for several types that will be read together.
    fn numbering<'a>(self, unifier: &mut Unifier<'a>, types: &[Type<'a>]) -> Result<Numbering, TooLarge> {
        self.extended(Numbering::default(), unifier, types)
    }

    fn extended<'a>(
        self,
        mut numbers: Numbering,
        unifier: &mut Unifier<'a>,
        types: &[Type<'a>],
    ) -> Result<Numbering, TooLarge> {
        let mut created = Vec::new();
        for ty in types {
            created.extend(unifier.expanded_unknowns(ty)?);
        }
        if self.order == Order::Creation {
            sort_by_number(&mut created, |&number| number);
        }
        for number in created {
            let next = numbers.len() + 1;
            numbers.entry(number).or_insert(next);
        }
        Ok(numbers)
    }

    /// A type in full, with all its unknowns quantified.
    pub fn closed<'a>(self, unifier: &mut Unifier<'a>, ty: Type<'a>) -> Result<Printed, TooLarge> {
        let generic = unifier.arena.alloc_slice_copy(&unifier.unknowns_in(ty)?);
        self.scheme(unifier, Scheme::new(generic, ty))
    }

    pub fn scheme<'a>(self, unifier: &mut Unifier<'a>, scheme: Scheme<'a>) -> Result<Printed, TooLarge> {
        unifier.trial(|unifier| {
            let numbering = self.numbering(unifier, &[scheme.body])?;
            let text = self.write(scheme.body.shape(), &numbering, MAX_TYPE_TEXT).map_err(|_| TooLarge)?;
            unifier.effort.spend(text.len() / 4)?;
            Ok(Printed { text, quantified: quantified(unifier, scheme, &numbering)? })
        })
    }

    /// A scheme that is cut short if it is long. An unknown that `context` has too gets its number from there.
    pub fn within<'a>(
        self,
        unifier: &mut Unifier<'a>,
        context: Option<Type<'a>>,
        scheme: Scheme<'a>,
    ) -> Printed {
        unifier.trial(|unifier| {
            let outer = self.numbering(unifier, context.as_slice()).unwrap_or_default();
            let numbering = self.extended(outer, unifier, &[scheme.body]).unwrap_or_default();
            let text =
                self.write(scheme.body.shape(), &numbering, MAX_BRIEF).unwrap_or_else(|start| start + "…");
            Printed { text, quantified: quantified(unifier, scheme, &numbering).unwrap_or_default() }
        })
    }

    /// Types for one message, numbered together and cut short if they are long.
    pub fn briefly<'a, const N: usize>(self, unifier: &mut Unifier<'a>, types: [Type<'a>; N]) -> [String; N] {
        unifier.trial(|unifier| {
            let numbering = self.numbering(unifier, &types).unwrap_or_default();
            types.map(|ty| self.write(ty.shape(), &numbering, MAX_BRIEF).unwrap_or_else(|start| start + "…"))
        })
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
                Piece::Type(Shape::Error) => out.push('?'),
                Piece::Type(Shape::Instance { scheme, .. }) => pending.push(Piece::Type(scheme.body.shape())),
                Piece::Type(Shape::Solved(ty)) => pending.push(Piece::Type(ty.shape())),
                Piece::Type(Shape::Unknown { number, addable, .. }) => {
                    out.push(if addable == Addable::Yes { 'A' } else { 'T' });
                    out += &numbering.get(&number).copied().unwrap_or(number as usize).to_string();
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
                        if index > 0 {
                            pending.push(Piece::Text(", "));
                        }
                    }
                }
            }
        }
        Ok(out)
    }
}

fn quantified<'a>(
    unifier: &mut Unifier<'a>,
    scheme: Scheme<'a>,
    numbering: &Numbering,
) -> Result<Vec<usize>, TooLarge> {
    let mut numbers = Vec::new();
    for generic in scheme.generic {
        numbers.extend(unifier.expanded_unknowns(generic)?.iter().filter_map(|its| numbering.get(its)));
    }
    sort_by_number(&mut numbers, |&number| number as u64);
    Ok(numbers)
}
