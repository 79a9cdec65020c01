//! What each operation reads from memory and stores there, for the passes that reuse results.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::aliases::{Aliases, Class};
use crate::ir::{Atom, Block, Exit, Label, Op, Program, Stmt};
use crate::model::Builtin;
use crate::syntax::depth::grow;

/// More places than this are taken to be all there are.
const MAX_PLACES: usize = 16;

/// Part of memory: the objects of one class, or one element of each.
#[derive(Clone, Copy, PartialEq)]
pub struct Place {
    class: Option<Class>,
    index: Option<f64>,
}

impl Place {
    fn overlaps(self, other: Self) -> bool {
        fn may_be_equal<T: PartialEq>(a: Option<T>, b: Option<T>) -> bool {
            a.is_none() || b.is_none() || a == b
        }
        may_be_equal(self.class, other.class) && may_be_equal(self.index, other.index)
    }
}

/// What the result of an operation depends on, if that is worth reusing.
#[derive(Clone, Copy)]
pub enum Reads {
    OnlyOperands,
    Place(Place),
}

/// What some code may store.
#[derive(Clone)]
pub enum Stores {
    Places(SmallVec<[Place; 2]>),
    /// It calls a function. No result is reused past that, since keeping one would make the frame larger.
    Anything,
}

impl Stores {
    fn nothing() -> Self {
        Self::Places(SmallVec::new())
    }

    pub fn spoil(&self, reads: Reads) -> bool {
        match (self, reads) {
            (Self::Anything, _) => true,
            (Self::Places(_), Reads::OnlyOperands) => false,
            (Self::Places(stored), Reads::Place(read)) => stored.iter().any(|place| place.overlaps(read)),
        }
    }

    fn add(&mut self, more: &Self) {
        match (&mut *self, more) {
            (Self::Places(places), Self::Places(more)) if places.len() <= MAX_PLACES => {
                for place in more {
                    if !places.contains(place) {
                        places.push(*place);
                    }
                }
            }
            _ => *self = Self::Anything,
        }
    }
}

pub struct Memory {
    aliases: Aliases,
    /// What the body of each join and loop may store before it jumps.
    bodies: FxHashMap<Label, Stores>,
}

impl Memory {
    pub fn of(program: &Program) -> Self {
        let mut memory = Self { aliases: Aliases::of(program), bodies: FxHashMap::default() };
        memory.summarise(&program.main);
        memory
    }

    pub fn stores_in(&self, body: Label) -> &Stores {
        self.bodies.get(&body).unwrap_or(&Stores::Anything)
    }

    /// Comparisons are left out: one that a branch uses at once costs nothing more.
    pub fn reads(&mut self, op: Op, args: &[Atom]) -> Option<Reads> {
        match (op, args) {
            (Op::Arith(_) | Op::Neg | Op::Size | Op::ByteAt, _)
            | (Op::Call, [Atom::Builtin(Builtin::CharAt), ..]) => Some(Reads::OnlyOperands),
            (Op::Call, [Atom::Builtin(builtin), ..]) if builtin.is_mathematical() => {
                Some(Reads::OnlyOperands)
            }
            (Op::Element, &[array, index]) => Some(Reads::Place(self.place(array, Some(index)))),
            // A store to any element may change the length, and so whether an array is a pair.
            (Op::CellGet(_), &[holder])
            | (Op::Call, &[Atom::Builtin(Builtin::ArrayLength | Builtin::Head | Builtin::Tail), holder]) => {
                Some(Reads::Place(self.place(holder, None)))
            }
            _ => None,
        }
    }

    pub fn stores(&mut self, op: Op, args: &[Atom]) -> Stores {
        let place = match (op, args) {
            (Op::SetElement, &[array, index, _]) => self.place(array, Some(index)),
            (Op::CellSet, &[holder, _])
            | (Op::Call, &[Atom::Builtin(Builtin::SetHead | Builtin::SetTail), holder, _]) => {
                self.place(holder, None)
            }
            (Op::Call, [Atom::Builtin(Builtin::Error | Builtin::Random | Builtin::Display), ..]) => {
                return Stores::nothing();
            }
            _ if op.effect(args).can_write() || op == Op::Partial => return Stores::Anything,
            _ => return Stores::nothing(),
        };
        Stores::Places([place].into_iter().collect())
    }

    fn place(&mut self, holder: Atom, index: Option<Atom>) -> Place {
        let index = if let Some(Atom::Float(index)) = index { Some(index) } else { None };
        Place { class: self.aliases.class(holder), index }
    }

    fn summarise(&mut self, block: &Block) -> Stores {
        let mut stores = Stores::nothing();
        let mut may_jump = !matches!(block.exit, Exit::Return(_) | Exit::TailCall(_));
        for stmt in &block.stmts {
            match stmt {
                Stmt::Let { op, args, .. } => stores.add(&self.stores(*op, args)),
                Stmt::Join { label, body, .. } => {
                    stores.add(self.summarise_body(*label, body));
                    may_jump = true;
                }
                _ => stmt.each_child(|body| drop(self.summarise(body))),
            }
        }
        match &block.exit {
            Exit::Loop { label, body, .. } => stores.add(self.summarise_body(*label, body)),
            exit => exit.each_child(|child| stores.add(&self.summarise(child))),
        }
        match block.exit {
            // What its body stores on the way to a throw is not counted above.
            Exit::Try { .. } => Stores::Anything,
            _ if may_jump => stores,
            _ => Stores::nothing(),
        }
    }

    fn summarise_body(&mut self, label: Label, body: &Block) -> &Stores {
        let stores = grow(|| self.summarise(body));
        self.bodies.entry(label).or_insert(stores)
    }
}
