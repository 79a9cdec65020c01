//! Unification.
//!
//! Each change to a type goes on a trail, from which a failed unification, or a session's failed entry,
//! is undone.

mod schemes;

use std::cell::Cell;

use bumpalo::Bump;

use super::types::{Addable, Node, Shape, Type, Types};
use crate::lang::common::effort::{Effort, TooLarge, Walker};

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
    unknowns: u64,
}

pub struct Unifier<'a> {
    pub arena: &'a Bump,
    pub effort: Effort,
    pub level: u32,
    pub error: Type<'a>,
    unknowns: u64,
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
            error: arena.alloc(Node { shape: Cell::new(Shape::Error), visit: Cell::new((0, None)) }),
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

    /// Forgets what an unknown was solved as, after an error has cast doubt on that.
    pub fn discredit(&mut self, ty: Type<'a>) {
        if let Shape::Solved(_) | Shape::Unknown { .. } = ty.shape.get() {
            self.set(ty, Shape::Solved(self.error));
        }
    }

    pub fn snapshot(&self) -> Snapshot {
        Snapshot { trail: self.trail.len(), unknowns: self.unknowns }
    }

    /// Runs `attempt`, and undoes whatever it solved.
    pub fn trial<T>(&mut self, attempt: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.snapshot();
        let result = attempt(self);
        self.undo(before);
        result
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
        for (node, shape) in self.trail.drain(snapshot.trail..).rev() {
            node.shape.set(shape);
        }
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
    fn resolve(&mut self, start: Type<'a>) -> Type<'a> {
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
            (Shape::Error, _) | (_, Shape::Error) => Ok(()),
            (Shape::Instance { scheme: a, level, .. }, Shape::Instance { scheme: b, .. })
                if std::ptr::eq(a.body, b.body) =>
            {
                self.solve(left, level, Addable::No, right)
            }
            (Shape::Instance { .. }, _) | (_, Shape::Instance { .. }) => {
                let (left, right) = (self.expand(left)?, self.expand(right)?);
                self.unify_parts(left, right)
            }
            (Shape::Function { params: a, result: x, .. }, Shape::Function { params: b, result: y, .. })
                if a.len() == b.len() =>
            {
                self.descend(|this| {
                    this.effort.spend(a.len())?;
                    for (left, right) in a.iter().zip(b) {
                        this.unify_parts(left, right)?;
                    }
                    this.unify_parts(x, y)
                })
            }
            _ => Err(Clash::Different),
        }
    }

    fn solve(
        &mut self,
        unknown: Type<'a>,
        level: u32,
        addable: Addable,
        solution: Type<'a>,
    ) -> Result<(), Clash> {
        if addable == Addable::Yes {
            match solution.shape.get() {
                Shape::Unknown { number, level, addable: Addable::No } => {
                    self.set(solution, Shape::Unknown { number, level, addable })
                }
                Shape::Unknown { .. } | Shape::Named(_, Addable::Yes) | Shape::Error => {}
                _ => return Err(Clash::NotAddable),
            }
        }
        for inner in self.unknowns_in(solution)? {
            if std::ptr::eq(inner, unknown) {
                return Err(Clash::Infinite);
            }
            self.move_out(inner, level);
        }
        self.set(unknown, Shape::Solved(solution));
        Ok(())
    }

    /// Lowers the level of an unknown to at most `outer`, so that no deeper definition generalises it.
    pub fn move_out(&mut self, unknown: Type<'a>, outer: u32) {
        let mut shape = unknown.shape.get();
        if let Shape::Unknown { level, .. } | Shape::Instance { level, .. } = &mut shape
            && *level > outer
        {
            *level = outer;
            self.set(unknown, shape);
        }
    }

    /// The unknowns and instances in a type, each once, in the order of their first appearance.
    pub fn unknowns_in(&mut self, ty: Type<'a>) -> Result<Types<'a>, TooLarge> {
        self.walk += 1;
        let mut found = Types::new();
        self.collect(ty, &mut found)?;
        Ok(found)
    }

    /// Yields whether the type is ground.
    fn collect(&mut self, ty: Type<'a>, found: &mut Types<'a>) -> Result<bool, TooLarge> {
        self.effort.spend(1)?;
        let ty = self.resolve(ty);
        match ty.shape.get() {
            Shape::Named(..) | Shape::Error | Shape::Function { is_ground: true, .. } => Ok(true),
            _ if ty.visit.replace((self.walk, None)).0 == self.walk => Ok(false),
            Shape::Function { params, result, .. } => self.descend(|this| {
                let mut is_ground = true;
                for part in params.iter().chain([&result]) {
                    is_ground &= this.collect(part, found)?;
                }
                if is_ground {
                    this.set(ty, Shape::Function { params, result, is_ground });
                }
                Ok(is_ground)
            }),
            Shape::Unknown { .. } | Shape::Instance { .. } | Shape::Solved(_) => {
                found.push(ty);
                Ok(false)
            }
        }
    }

    /// The numbers of the unknowns in a type, once its instances have been copied out.
    pub fn expanded_unknowns(&mut self, ty: Type<'a>) -> Result<Vec<u64>, TooLarge> {
        let mut unknowns = self.unknowns_in(ty)?;
        if unknowns.iter().any(|unknown| is_instance(unknown)) {
            for unknown in unknowns {
                self.expand(unknown)?;
            }
            unknowns = self.unknowns_in(ty)?;
        }
        Ok(unknowns.iter().filter_map(|unknown| Some(unknown.variable()?.0)).collect())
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
}

fn is_instance(ty: Type) -> bool {
    matches!(ty.shape.get(), Shape::Instance { .. })
}
