//! What the simplifier knows of pairs: one that has just been built or read need not be read again.
//!
//! A pair can change, so what is known of it lasts only until the next operation that may store. Reads,
//! allocations and failures all commute with a read, and in a program that never stores, so does everything.

use std::rc::Rc;

use super::{Fact, Simplifier};
use crate::ir::{Atom, Block, Effect, Op, Stmt, Var};
use crate::model::Builtin;

/// A stretch of the code with no store in it.
#[derive(Clone, Copy, PartialEq)]
pub struct Epoch(u32);

/// A value that was a pair in some epoch.
#[derive(Clone, Copy)]
pub struct KnownPair {
    head: Option<Atom>,
    tail: Option<Atom>,
    epoch: Epoch,
}

pub struct Stores {
    /// Whether any pair can change at all.
    are_possible: bool,
    now: Epoch,
    epochs: u32,
}

impl Stores {
    pub fn of(main: &Block) -> Self {
        let mut are_possible = false;
        main.each_block(&mut |block| {
            // Through a global, another entry of a session may do the storing.
            are_possible |= block.stmts.iter().any(|stmt| {
                matches!(
                    stmt,
                    Stmt::Let { op: Op::SetElement | Op::Extend | Op::Global(_) | Op::SetGlobal(_), .. }
                )
            });
            are_possible |=
                block.atoms().any(|atom| matches!(atom, Atom::Builtin(Builtin::SetHead | Builtin::SetTail)));
        });
        Self { are_possible, now: Epoch(0), epochs: 0 }
    }

    /// Starts a new epoch, and yields the one that ends.
    pub fn may_have_happened(&mut self) -> Epoch {
        let before = self.now;
        if self.are_possible {
            self.epochs += 1;
            self.now = Epoch(self.epochs);
        }
        before
    }

    pub fn go_back_to(&mut self, epoch: Epoch) {
        self.now = epoch;
    }
}

impl Simplifier<'_> {
    /// The result of an operation on a pair, if that is known.
    pub(super) fn known_of_pair(&self, op: Op, args: &[Atom]) -> Option<Atom> {
        let (Op::Call, &[Atom::Builtin(builtin), value]) = (op, args) else { return None };
        let known = self.pair(value)?;
        match builtin {
            Builtin::Head => known.head,
            Builtin::Tail => known.tail,
            Builtin::IsPair => Some(Atom::Bool(true)),
            Builtin::IsNull => Some(Atom::Bool(false)),
            _ => None,
        }
    }

    /// Takes note of an operation that has been emitted, with `result` as its variable.
    pub(super) fn learn_of_pairs(&mut self, result: Var, op: Op, args: &[Atom]) {
        let unread = KnownPair { head: None, tail: None, epoch: self.stores.now };
        let (var, known) = match (op, args) {
            (Op::Call, &[Atom::Builtin(Builtin::Pair), head, tail]) => {
                (result, KnownPair { head: Some(head), tail: Some(tail), ..unread })
            }
            (Op::Call, &[Atom::Builtin(Builtin::Head), pair @ Atom::Var(var)]) => {
                (var, KnownPair { head: Some(Atom::Var(result)), ..self.pair(pair).unwrap_or(unread) })
            }
            (Op::Call, &[Atom::Builtin(Builtin::Tail), pair @ Atom::Var(var)]) => {
                (var, KnownPair { tail: Some(Atom::Var(result)), ..self.pair(pair).unwrap_or(unread) })
            }
            // A variable is no part of any pair.
            (Op::CellSet, _) => return,
            _ => {
                if op.effect(args) == Effect::Writes {
                    self.stores.may_have_happened();
                }
                return;
            }
        };
        self.learn_for_block(var, Fact::Pair(Rc::new(known)));
    }

    fn pair(&self, value: Atom) -> Option<KnownPair> {
        match self.fact(value) {
            Fact::Pair(known) if known.epoch == self.stores.now => Some(**known),
            _ => None,
        }
    }
}
