//! What the simplifier knows of pairs: one that has just been built or read need not be read again.
//!
//! ```text
//! ; before                            ; after
//! %1 = head(p%0)                      %1 = head(p%0)
//! %2 = head(p%0)                      %3 = set_head(q%9, %1)
//! %3 = set_head(q%9, %2)              %4 = head(p%0)
//! %4 = head(p%0)
//! ```
//!
//! A pair can change, so what is known of it lasts only until the next operation that may store: here `q%9`
//! may be `p%0`. Nor does it hold inside another function, which runs at some later time. In a program that
//! never changes a pair, it lasts for good.

use std::rc::Rc;

use super::{Fact, Simplifier};
use crate::ir::{Atom, Block, Op, Stmt, Var};
use crate::model::Builtin;
use crate::syntax::{Table, index_type};

index_type! {
    /// The body of a function of the output, or the top level.
    BodyId;
}

/// A stretch of one body with no store in it.
#[derive(Clone, Copy, PartialEq)]
struct Epoch {
    body: BodyId,
    stores_before: u32,
}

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
    /// How many operations that may store each body has so far.
    counts: Table<BodyId, u32>,
}

impl Stores {
    pub fn of(main: &Block) -> Self {
        let mut are_possible = false;
        main.each_block(&mut |block| {
            // A global counts as a store, since it lets the other inputs of a session reach a pair.
            are_possible |= block.stmts.iter().any(|stmt| {
                matches!(
                    stmt,
                    Stmt::Let { op: Op::SetElement | Op::Extend | Op::Global(_) | Op::SetGlobal(_), .. }
                )
            });
            are_possible |=
                block.atoms().any(|atom| matches!(atom, Atom::Builtin(Builtin::SetHead | Builtin::SetTail)));
        });
        Self { are_possible, counts: Table::default() }
    }

    pub fn new_body(&mut self) -> BodyId {
        self.counts.push(0)
    }

    /// Starts a new epoch in a body.
    pub fn note_store(&mut self, body: BodyId) {
        self.counts[body] += 1;
    }

    fn now(&self, body: BodyId) -> Epoch {
        Epoch { body, stores_before: self.counts[body] }
    }

    /// Whether every pair is still as it was in `epoch`.
    fn are_none_since(&self, epoch: Epoch, body: BodyId) -> bool {
        !self.are_possible || epoch == self.now(body)
    }
}

impl Simplifier<'_> {
    /// The result of an operation on a pair, if that is known.
    pub(super) fn known_of_pair(&self, op: Op, args: &[Atom], body: BodyId) -> Option<Atom> {
        let (Op::Call, &[Atom::Builtin(builtin), value]) = (op, args) else { return None };
        let known = self.pair(value, body)?;
        match builtin {
            Builtin::Head => known.head,
            Builtin::Tail => known.tail,
            Builtin::IsPair => Some(Atom::Bool(true)),
            Builtin::IsNull => Some(Atom::Bool(false)),
            _ => None,
        }
    }

    /// Takes note of an operation that has been emitted, with `result` as its variable.
    pub(super) fn learn_of_pairs(&mut self, result: Var, op: Op, args: &[Atom], body: BodyId) {
        let unread = KnownPair { head: None, tail: None, epoch: self.stores.now(body) };
        let (var, known) = match (op, args) {
            (Op::Call, &[Atom::Builtin(Builtin::Pair), head, tail]) => {
                (result, KnownPair { head: Some(head), tail: Some(tail), ..unread })
            }
            (Op::Call, &[Atom::Builtin(Builtin::Head), pair @ Atom::Var(var)]) => {
                (var, KnownPair { head: Some(Atom::Var(result)), ..self.pair(pair, body).unwrap_or(unread) })
            }
            (Op::Call, &[Atom::Builtin(Builtin::Tail), pair @ Atom::Var(var)]) => {
                (var, KnownPair { tail: Some(Atom::Var(result)), ..self.pair(pair, body).unwrap_or(unread) })
            }
            // Setting a cell changes no pair.
            (Op::CellSet, _) => return,
            _ => {
                if op.effect(args).can_write() {
                    self.stores.note_store(body);
                }
                return;
            }
        };
        self.facts.set(var, Fact::Pair(Rc::new(known)));
    }

    /// What is known of a value as a pair, if that still holds.
    fn pair(&self, value: Atom, body: BodyId) -> Option<KnownPair> {
        match self.fact(value) {
            Fact::Pair(known) if self.stores.are_none_since(known.epoch, body) => Some(**known),
            _ => None,
        }
    }
}
