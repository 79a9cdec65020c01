//! Generalisation and instantiation.

use super::{Unifier, is_instance};
use crate::lang::common::effort::{Effort, TooLarge, Walker};
use crate::lang::common::infer::types::{Addable, Scheme, Shape, Type, Types};
use crate::syntax::sort_by_number;

/// A scheme with more parts than this is not copied at each use.
const MAX_NARROW_PARTS: usize = 200;

impl<'a> Unifier<'a> {
    /// Quantifies the unknowns that no name in scope mentions: those made at a deeper level.
    pub fn generalise(&mut self, body: Type<'a>) -> Result<Scheme<'a>, TooLarge> {
        let (mut unknowns, is_wide) = self.unknowns_above(self.level, body)?;
        sort_by_number(&mut unknowns, |unknown| unknown.variable().map_or(0, |(number, _)| number));
        Ok(Scheme { generic: self.arena.alloc_slice_copy(&unknowns), body, is_wide })
    }

    /// Quantifies the unknowns above a level, in a copy of the type that their later solutions do not reach.
    pub fn generalise_copy(&mut self, level: u32, ty: Type<'a>) -> Result<Scheme<'a>, TooLarge> {
        let (unknowns, is_wide) = self.unknowns_above(level, ty)?;
        let (body, generic) = self.replace(&unknowns, ty)?;
        Ok(Scheme { generic: self.arena.alloc_slice_copy(&generic), body, is_wide })
    }

    /// Also yields whether a scheme of them is wide. One that holds instances never is, so that types which
    /// double with each definition still reach the limit on their size.
    fn unknowns_above(&mut self, outer: u32, ty: Type<'a>) -> Result<(Types<'a>, bool), TooLarge> {
        let before = self.effort.steps_left();
        let mut unknowns = self.unknowns_in(ty)?;
        let (parts, all) = (before - self.effort.steps_left(), unknowns.len());
        unknowns.retain(|unknown| unknown.variable().is_some_and(|(_, level)| level > outer));
        let is_closed = all > 0 && unknowns.len() == all;
        let is_wide =
            parts > MAX_NARROW_PARTS && is_closed && !unknowns.iter().any(|unknown| is_instance(unknown));
        Ok((unknowns, is_wide))
    }

    /// The scheme that a monomorphic name would have if the unknowns above a level were quantified now.
    /// Only advice needs it, so there is none for a large type.
    pub fn sketch(&mut self, level: u32, ty: Type<'a>) -> Option<&'a Scheme<'a>> {
        let (effort, numbered) = (std::mem::replace(&mut self.effort, Effort::for_advice()), self.unknowns);
        let scheme = self.generalise_copy(level, ty).ok().filter(|scheme| !scheme.generic.is_empty());
        (self.effort, self.unknowns) = (effort, numbered);
        Some(self.arena.alloc(scheme?))
    }

    pub fn instantiate(&mut self, scheme: Scheme<'a>) -> Result<Type<'a>, TooLarge> {
        match scheme {
            Scheme { generic: [], body, .. } => Ok(body),
            Scheme { is_wide: true, .. } => Ok(self.instance(self.arena.alloc(scheme))),
            _ => Ok(self.replace(scheme.generic, scheme.body)?.0),
        }
    }

    fn instance(&mut self, scheme: &'a Scheme<'a>) -> Type<'a> {
        let number = self.unknowns + 1;
        self.unknowns += scheme.generic.len() as u64;
        self.node(Shape::Instance { scheme, number, level: self.level })
    }

    /// The type, copied out if it is an instance.
    pub fn expand(&mut self, ty: Type<'a>) -> Result<Type<'a>, TooLarge> {
        let ty = self.resolve(ty);
        let Shape::Instance { scheme, number, level } = ty.shape.get() else { return Ok(ty) };
        let now = (self.unknowns, self.level);
        (self.unknowns, self.level) = (number - 1, level);
        let copy = self.replace(scheme.generic, scheme.body);
        (self.unknowns, self.level) = now;
        let (copy, _) = copy?;
        self.set(ty, Shape::Solved(copy));
        Ok(copy)
    }

    /// A copy of `ty` with new unknowns for the given ones, and those new unknowns.
    fn replace(&mut self, unknowns: &[Type<'a>], ty: Type<'a>) -> Result<(Type<'a>, Types<'a>), TooLarge> {
        self.effort.spend(1)?;
        self.walk += 1;
        let mut replacements = Types::new();
        for unknown in unknowns {
            let replacement = match unknown.shape.get() {
                Shape::Instance { scheme, .. } => self.instance(scheme),
                Shape::Unknown { addable, .. } => self.unknown(addable),
                _ => self.unknown(Addable::No),
            };
            unknown.visit.set((self.walk, Some(replacement)));
            replacements.push(replacement);
        }
        Ok((if unknowns.is_empty() { ty } else { self.copy(ty)? }, replacements))
    }

    fn copy(&mut self, ty: Type<'a>) -> Result<Type<'a>, TooLarge> {
        self.effort.spend(1)?;
        let ty = self.resolve(ty);
        match (ty.visit.get(), ty.shape.get()) {
            ((walk, Some(copy)), _) if walk == self.walk => Ok(copy),
            (_, Shape::Function { params, result, is_ground: false }) => self.descend(|this| {
                let params = params.iter().map(|param| this.copy(param)).collect::<Result<Types, _>>()?;
                let result = this.copy(result)?;
                let copy = this.function(&params, result);
                ty.visit.set((this.walk, Some(copy)));
                Ok(copy)
            }),
            _ => Ok(ty),
        }
    }
}
