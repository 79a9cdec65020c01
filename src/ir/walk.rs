//! Ways through the core that are the same for every pass.

use std::slice;

use super::{Atom, Atoms, Block, Exit, Function, Op, Stmt, Var};
use crate::model::SiteId;
use crate::syntax::depth::grow;

/// Writes a method once for shared and once for mutable access.
macro_rules! shared_and_mutable {
    ($atoms:ident, $each_child:ident, $each_block:ident, $from:ident, $iter:ident $(, $mut:tt)?) => {
        impl Stmt {
            /// Its own operands, not those of the blocks inside it.
            pub fn $atoms(&$($mut)? self) -> &$($mut)? [Atom] {
                match self {
                    Self::Let { args, .. } => args,
                    Self::Unpack { value, .. } => slice::$from(value),
                    Self::Functions(_) | Self::Join { .. } => &$($mut)? [],
                }
            }

            pub fn $each_child(&$($mut)? self, mut visit: impl FnMut(&$($mut)? Block)) {
                match self {
                    Self::Let { .. } | Self::Unpack { .. } => {}
                    Self::Functions(group) => grow(|| group.$iter().for_each(|f| visit(&$($mut)? f.body))),
                    Self::Join { body, .. } => grow(|| visit(body)),
                }
            }
        }

        impl Exit {
            /// Its own operands, not those of the blocks inside it.
            pub fn $atoms(&$($mut)? self) -> &$($mut)? [Atom] {
                match self {
                    Self::Return(atom)
                    | Self::Throw(atom)
                    | Self::If { condition: atom, .. }
                    | Self::Match { value: atom, .. } => slice::$from(atom),
                    Self::TailCall(atoms) | Self::Jump(_, atoms) | Self::Loop { start: atoms, .. } => atoms,
                    Self::Try { .. } | Self::Unbound(_) => &$($mut)? [],
                }
            }

            pub fn $each_child(&$($mut)? self, mut visit: impl FnMut(&$($mut)? Block)) {
                match self {
                    Self::If { yes: first, no: second, .. } | Self::Try { body: first, handler: second, .. } => {
                        grow(|| [first, second].into_iter().for_each(|block| visit(block)));
                    }
                    Self::Match { arms, default, .. } => grow(|| {
                        arms.$iter().for_each(|arm| visit(&$($mut)? arm.body));
                        default.$iter().for_each(|block| visit(block));
                    }),
                    Self::Loop { body, .. } => grow(|| visit(body)),
                    Self::Return(_) | Self::TailCall(_) | Self::Jump(..) | Self::Throw(_) | Self::Unbound(_) => {}
                }
            }
        }

        impl Block {
            /// Visits this block, then every block inside it, function bodies included.
            pub fn $each_block(&$($mut)? self, visit: &mut impl FnMut(&$($mut)? Block)) {
                visit(self);
                self.stmts.$iter().for_each(|stmt| stmt.$each_child(|child| child.$each_block(visit)));
                self.exit.$each_child(|child| child.$each_block(visit));
            }
        }
    };
}

shared_and_mutable!(atoms, each_child, each_block, from_ref, iter);
shared_and_mutable!(atoms_mut, each_child_mut, each_block_mut, from_mut, iter_mut, mut);

impl Stmt {
    /// The function and arguments, if this is a call.
    pub fn call(&self) -> Option<&[Atom]> {
        if let Self::Let { op: Op::Call | Op::Partial, args, .. } = self { Some(args) } else { None }
    }

    /// The variable of a statement that defines exactly one value, and has no control flow.
    pub fn sole_result(&self) -> Option<Var> {
        match self {
            Self::Let { var, .. } => Some(*var),
            Self::Functions(group) if group.len() == 1 => Some(group[0].var),
            _ => None,
        }
    }
}

impl Exit {
    pub fn call(&self) -> Option<&[Atom]> {
        if let Self::TailCall(args) = self { Some(args) } else { None }
    }
}

impl Block {
    /// Visits this block, then every block inside it that belongs to the same function.
    pub fn each_local_block_mut(&mut self, visit: &mut impl FnMut(&mut Block)) {
        visit(self);
        for join in self.stmts.iter_mut().filter(|stmt| matches!(stmt, Stmt::Join { .. })) {
            join.each_child_mut(|child| child.each_local_block_mut(visit));
        }
        self.exit.each_child_mut(|child| child.each_local_block_mut(visit));
    }

    /// Visits every group of functions, an outer one before those inside it.
    pub fn each_group_mut(&mut self, mut visit: impl FnMut(&mut Vec<Function>)) {
        self.each_block_mut(&mut |block| {
            for stmt in &mut block.stmts {
                if let Stmt::Functions(group) = stmt {
                    visit(group);
                }
            }
        });
    }

    /// The calls that this block makes itself.
    pub fn calls(&self) -> impl Iterator<Item = &[Atom]> {
        self.stmts.iter().filter_map(Stmt::call).chain(self.exit.call())
    }

    pub fn calls_mut(&mut self) -> impl Iterator<Item = &mut Atoms> {
        let lets = self.stmts.iter_mut().filter_map(|stmt| {
            if let Stmt::Let { op: Op::Call | Op::Partial, args, .. } = stmt { Some(args) } else { None }
        });
        lets.chain(if let Exit::TailCall(call) = &mut self.exit { Some(call) } else { None })
    }

    /// The sites of this block itself.
    pub fn sites(&self) -> impl Iterator<Item = SiteId> {
        let site = |stmt: &Stmt| {
            if let Stmt::Let { site, .. } | Stmt::Unpack { site, .. } = stmt { Some(*site) } else { None }
        };
        self.stmts.iter().filter_map(site).chain([self.site])
    }

    /// The operands of this block itself.
    pub fn atoms(&self) -> impl Iterator<Item = Atom> {
        self.stmts.iter().flat_map(Stmt::atoms).chain(self.exit.atoms()).copied()
    }

    pub fn atoms_mut(&mut self) -> impl Iterator<Item = &mut Atom> {
        self.stmts.iter_mut().flat_map(Stmt::atoms_mut).chain(self.exit.atoms_mut())
    }

    /// How often `var` occurs anywhere inside.
    pub fn uses_of(&self, var: Var) -> usize {
        let mut uses = 0;
        self.each_block(&mut |block| uses += block.atoms().filter(|&atom| atom == Atom::Var(var)).count());
        uses
    }

    /// The number of statements and exits inside, if at most `most`. It takes no longer than that to tell.
    pub fn size_within(&self, most: usize) -> Option<usize> {
        let mut room = Some(most);
        self.take_room(&mut room);
        room.map(|room| most - room)
    }

    fn take_room(&self, room: &mut Option<usize>) {
        // A wide call or pattern is as much code as several narrow ones.
        let mut take = |width: usize| *room = room.and_then(|room| room.checked_sub(width));
        take(self.stmts.len() + 1 + self.exit.atoms().len() / 8);
        if let Exit::Match { arms, .. } = &self.exit {
            take(arms.iter().map(|arm| arm.fields.len() / 8).sum());
        }
        for stmt in &self.stmts {
            let width =
                if let Stmt::Unpack { fields, .. } = stmt { fields.len() } else { stmt.atoms().len() };
            *room = room.and_then(|room| room.checked_sub(width / 8));
            if room.is_none() {
                return;
            }
            stmt.each_child(|child| child.take_room(room));
        }
        if room.is_some() {
            self.exit.each_child(|child| child.take_room(room));
        }
    }
}
