//! Simple types with unknowns, and their unification, generalisation and instantiation.
//!
//! Types are graphs with sharing, so every walk marks what it has seen. Each change goes on a trail,
//! from which a failed unification, or a session's failed entry, is undone.

use std::cell::Cell;

use bumpalo::Bump;
use smallvec::SmallVec;

use super::effort::{Effort, TooLarge, Walker};

pub type Type<'a> = &'a Node<'a>;

pub struct Node<'a> {
    shape: Cell<Shape<'a>>,
    /// The last walk that saw it, and what that walk made of it.
    visit: Cell<(u32, Option<Type<'a>>)>,
}

#[derive(Clone, Copy)]
pub enum Shape<'a> {
    Named(&'a str, Addable),
    /// `is_ground` records that some walk found no unknown inside, so that later ones skip it.
    Function {
        params: &'a [Type<'a>],
        result: Type<'a>,
        is_ground: bool,
    },
    /// `level` counts the generalising definitions around the outermost name that mentions it.
    Unknown {
        number: u32,
        level: u32,
        addable: Addable,
    },
    Solved(Type<'a>),
}

/// Whether `+` takes the type; of an unknown, whether it must.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Addable {
    No,
    Yes,
}

impl<'a> Node<'a> {
    /// What the type is, through any solved unknowns.
    pub fn shape(&self) -> Shape<'a> {
        let mut shape = self.shape.get();
        while let Shape::Solved(next) = shape {
            shape = next.shape.get();
        }
        shape
    }
}

/// A type with the unknowns that each use replaces, in the order of their creation.
#[derive(Clone, Copy)]
pub struct Scheme<'a> {
    pub generic: &'a [Type<'a>],
    pub body: Type<'a>,
}

impl<'a> From<Type<'a>> for Scheme<'a> {
    fn from(body: Type<'a>) -> Self {
        Self { generic: &[], body }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Clash {
    Different,
    /// One type would have to contain itself.
    Infinite,
    NotAddable,
    TooLarge,
}

impl From<TooLarge> for Clash {
    fn from(_: TooLarge) -> Self {
        Self::TooLarge
    }
}

/// A point on the trail.
#[derive(Clone, Copy, Default)]
pub struct Snapshot {
    trail: usize,
    unknowns: u32,
}

pub struct Unifier<'a> {
    arena: &'a Bump,
    pub effort: Effort,
    pub level: u32,
    unknowns: u32,
    walk: u32,
    trail: Vec<(Type<'a>, Shape<'a>)>,
    committed: Snapshot,
}

impl Walker for Unifier<'_> {
    fn effort(&mut self) -> &mut Effort {
        &mut self.effort
    }
}

impl<'a> Unifier<'a> {
    pub fn new(arena: &'a Bump) -> Self {
        Self {
            arena,
            effort: Effort::default(),
            level: 0,
            unknowns: 0,
            walk: 0,
            trail: Vec::new(),
            committed: Snapshot::default(),
        }
    }

    fn node(&mut self, shape: Shape<'a>) -> Type<'a> {
        self.effort.count_node();
        self.arena.alloc(Node { shape: Cell::new(shape), visit: Cell::new((0, None)) })
    }

    pub fn named(&mut self, name: &'a str, addable: Addable) -> Type<'a> {
        self.node(Shape::Named(name, addable))
    }

    pub fn function(&mut self, params: &[Type<'a>], result: Type<'a>) -> Type<'a> {
        self.node(Shape::Function { params: self.arena.alloc_slice_copy(params), result, is_ground: false })
    }

    pub fn unknown(&mut self, addable: Addable) -> Type<'a> {
        self.unknowns += 1;
        self.node(Shape::Unknown { number: self.unknowns, level: self.level, addable })
    }

    /// An unknown for predeclared schemes to quantify. It takes no number, since no derivation shows it.
    pub fn template(&mut self) -> &'a [Type<'a>] {
        let unknown = self.node(Shape::Unknown { number: 0, level: 0, addable: Addable::No });
        self.arena.alloc([unknown])
    }

    /// A new unknown that is solved at once. It cannot occur in `solution`, so nothing is checked.
    pub fn add_solved_unknown(&mut self, solution: Type<'a>) {
        let unknown = self.unknown(Addable::No);
        self.set(unknown, Shape::Solved(solution));
    }

    pub fn snapshot(&self) -> Snapshot {
        Snapshot { trail: self.trail.len(), unknowns: self.unknowns }
    }

    /// Makes the solutions so far permanent.
    pub fn commit(&mut self) {
        self.trail.clear();
        self.committed = self.snapshot();
    }

    pub fn roll_back(&mut self) {
        self.undo(self.committed);
        self.level = 0;
    }

    fn undo(&mut self, snapshot: Snapshot) {
        self.trail.drain(snapshot.trail..).rev().for_each(|(node, shape)| node.shape.set(shape));
        self.unknowns = snapshot.unknowns;
    }

    /// The unknowns solved since `snapshot`, as they were before, with their solutions.
    pub fn solved_since(&self, snapshot: Snapshot) -> impl Iterator<Item = (Shape<'a>, Type<'a>)> {
        self.trail[snapshot.trail..].iter().filter_map(|&(node, before)| match (before, node.shape.get()) {
            (Shape::Unknown { .. }, Shape::Solved(_)) => Some((before, node)),
            _ => None,
        })
    }

    fn set(&mut self, node: Type<'a>, shape: Shape<'a>) {
        self.trail.push((node, node.shape.replace(shape)));
    }

    /// The end of a chain of solved unknowns, which is shortened on the way.
    pub fn resolve(&mut self, start: Type<'a>) -> Type<'a> {
        let mut end = start;
        while let Shape::Solved(next) = end.shape.get() {
            end = next;
        }
        let mut node = start;
        while let Shape::Solved(next) = node.shape.get()
            && !std::ptr::eq(next, end)
        {
            self.set(node, Shape::Solved(end));
            node = next;
        }
        end
    }

    /// Makes two types equal, or changes nothing. Of two unknowns, the left one is solved.
    pub fn unify(&mut self, left: Type<'a>, right: Type<'a>) -> Result<(), Clash> {
        let before = self.snapshot();
        self.unify_parts(left, right).inspect_err(|_| self.undo(before))
    }

    fn unify_parts(&mut self, left: Type<'a>, right: Type<'a>) -> Result<(), Clash> {
        let (left, right) = (self.resolve(left), self.resolve(right));
        match (left.shape.get(), right.shape.get()) {
            _ if std::ptr::eq(left, right) => Ok(()),
            (Shape::Named(a, _), Shape::Named(b, _)) if a == b => Ok(()),
            (Shape::Unknown { level, addable, .. }, _) => self.solve(left, level, addable, right),
            (_, Shape::Unknown { level, addable, .. }) => self.solve(right, level, addable, left),
            (Shape::Function { params: a, result: x, .. }, Shape::Function { params: b, result: y, .. })
                if a.len() == b.len() =>
            {
                self.level(|this| {
                    this.effort.spend(a.len())?;
                    a.iter()
                        .zip(b)
                        .chain([(&x, &y)])
                        .try_for_each(|(left, right)| this.unify_parts(left, right))
                })
            }
            _ => Err(Clash::Different),
        }
    }

    fn solve(
        &mut self,
        unknown: Type<'a>,
        outermost: u32,
        addable: Addable,
        solution: Type<'a>,
    ) -> Result<(), Clash> {
        if addable == Addable::Yes
            && matches!(solution.shape.get(), Shape::Named(_, Addable::No) | Shape::Function { .. })
        {
            return Err(Clash::NotAddable);
        }
        for inner in self.unknowns_in(solution)? {
            if std::ptr::eq(inner, unknown) {
                return Err(Clash::Infinite);
            }
            if let Shape::Unknown { number, level, addable: was } = inner.shape.get()
                && (level > outermost || (addable, was) == (Addable::Yes, Addable::No))
            {
                let addable = if addable == Addable::Yes { addable } else { was };
                self.set(inner, Shape::Unknown { number, level: level.min(outermost), addable });
            }
        }
        self.set(unknown, Shape::Solved(solution));
        Ok(())
    }

    /// The unknowns in a type, each once, in the order of their first appearance.
    pub fn unknowns_in(&mut self, ty: Type<'a>) -> Result<SmallVec<[Type<'a>; 4]>, TooLarge> {
        self.walk += 1;
        let mut found = SmallVec::new();
        self.collect(ty, &mut found)?;
        Ok(found)
    }

    /// Yields whether the type is ground.
    fn collect(&mut self, ty: Type<'a>, found: &mut SmallVec<[Type<'a>; 4]>) -> Result<bool, TooLarge> {
        self.effort.spend(1)?;
        let ty = self.resolve(ty);
        match ty.shape.get() {
            Shape::Named(..) | Shape::Function { is_ground: true, .. } => Ok(true),
            _ if ty.visit.replace((self.walk, None)).0 == self.walk => Ok(false),
            Shape::Function { params, result, .. } => self.level(|this| {
                let mut is_ground = true;
                for part in params.iter().chain([&result]) {
                    is_ground &= this.collect(part, found)?;
                }
                if is_ground {
                    this.set(ty, Shape::Function { params, result, is_ground });
                }
                Ok(is_ground)
            }),
            Shape::Unknown { .. } | Shape::Solved(_) => {
                found.push(ty);
                Ok(false)
            }
        }
    }

    /// Whether a type mentions the named type.
    pub fn mentions(&mut self, ty: Type<'a>, name: &str) -> Result<bool, TooLarge> {
        self.walk += 1;
        let mut pending = vec![ty];
        while let Some(next) = pending.pop() {
            self.effort.spend(1)?;
            match next.shape() {
                Shape::Named(found, _) if found == name => return Ok(true),
                Shape::Function { params, result, .. }
                    if next.visit.replace((self.walk, None)).0 != self.walk =>
                {
                    pending.extend(params.iter().chain([&result]));
                }
                _ => {}
            }
        }
        Ok(false)
    }

    /// Quantifies the unknowns that no name in scope mentions: those made at a deeper level.
    pub fn generalise(&mut self, body: Type<'a>) -> Result<Scheme<'a>, TooLarge> {
        let mut unknowns = self.unknowns_in(body)?;
        unknowns.retain(
            |unknown| matches!(unknown.shape.get(), Shape::Unknown { level, .. } if level > self.level),
        );
        unknowns.sort_by_key(|unknown| {
            if let Shape::Unknown { number, .. } = unknown.shape.get() { number } else { 0 }
        });
        Ok(Scheme { generic: self.arena.alloc_slice_copy(&unknowns), body })
    }

    /// Quantifies every unknown, in a copy of the type that later solutions do not reach.
    pub fn generalise_all(&mut self, ty: Type<'a>) -> Result<Scheme<'a>, TooLarge> {
        let unknowns = self.unknowns_in(ty)?;
        let (body, generic) = self.replace(&unknowns, ty)?;
        Ok(Scheme { generic: self.arena.alloc_slice_copy(&generic), body })
    }

    pub fn instantiate(&mut self, scheme: Scheme<'a>) -> Result<Type<'a>, TooLarge> {
        Ok(self.replace(scheme.generic, scheme.body)?.0)
    }

    /// A copy of `ty` with new unknowns for the given ones, and those new unknowns.
    fn replace(
        &mut self,
        unknowns: &[Type<'a>],
        ty: Type<'a>,
    ) -> Result<(Type<'a>, SmallVec<[Type<'a>; 4]>), TooLarge> {
        self.walk += 1;
        let mut replacements = SmallVec::new();
        for unknown in unknowns {
            let addable =
                if let Shape::Unknown { addable, .. } = unknown.shape.get() { addable } else { Addable::No };
            replacements.push(self.unknown(addable));
            unknown.visit.set((self.walk, replacements.last().copied()));
        }
        Ok((if unknowns.is_empty() { ty } else { self.copy(ty)? }, replacements))
    }

    fn copy(&mut self, ty: Type<'a>) -> Result<Type<'a>, TooLarge> {
        self.effort.spend(1)?;
        let ty = self.resolve(ty);
        match (ty.visit.get(), ty.shape.get()) {
            ((walk, Some(copy)), _) if walk == self.walk => Ok(copy),
            (_, Shape::Function { params, result, is_ground: false }) => self.level(|this| {
                let params =
                    params.iter().map(|param| this.copy(param)).collect::<Result<SmallVec<[_; 4]>, _>>()?;
                let result = this.copy(result)?;
                let copy = this.function(&params, result);
                ty.visit.set((this.walk, Some(copy)));
                Ok(copy)
            }),
            _ => Ok(ty),
        }
    }
}
