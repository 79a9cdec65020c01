//! Ways through the core that are the same for every pass.

use std::slice;

use super::{Atom, Atoms, Block, Exit, Function, Op, Stmt, Var};
use crate::model::SiteId;
use crate::syntax::depth::grow;

/// This many operands, fields or parameters are as much code as a statement.
const WIDTH_OF_A_STATEMENT: usize = 8;

impl Stmt {
    /// Its own operands, not those of the blocks inside it.
    pub fn atoms(&self) -> &[Atom] {
        match self {
            Self::Let { args, .. } => args,
            Self::Unpack { value, .. } => slice::from_ref(value),
            Self::Functions(_) | Self::Join { .. } => &[],
        }
    }

    pub fn atoms_mut(&mut self) -> &mut [Atom] {
        match self {
            Self::Let { args, .. } => args,
            Self::Unpack { value, .. } => slice::from_mut(value),
            Self::Functions(_) | Self::Join { .. } => &mut [],
        }
    }

    pub fn each_child<'s>(&'s self, mut visit: impl FnMut(&'s Block)) {
        match self {
            Self::Let { .. } | Self::Unpack { .. } => {}
            Self::Functions(group) => {
                for function in group {
                    grow(|| visit(&function.body));
                }
            }
            Self::Join { body, .. } => grow(|| visit(body)),
        }
    }

    pub fn each_child_mut(&mut self, mut visit: impl FnMut(&mut Block)) {
        match self {
            Self::Let { .. } | Self::Unpack { .. } => {}
            Self::Functions(group) => {
                for function in group {
                    grow(|| visit(&mut function.body));
                }
            }
            Self::Join { body, .. } => grow(|| visit(body)),
        }
    }

    /// Visits the variables that it binds for the rest of its block.
    pub fn each_bound(&self, mut visit: impl FnMut(Var)) {
        match self {
            Self::Let { var, .. } => visit(*var),
            Self::Unpack { fields: vars, .. } | Self::Join { params: vars, .. } => {
                vars.iter().copied().for_each(visit);
            }
            Self::Functions(group) => group.iter().map(|function| function.var).for_each(visit),
        }
    }

    /// The function and arguments, if this is a call.
    pub fn call(&self) -> Option<&[Atom]> {
        if let Self::Let { op: Op::Call | Op::Partial, args, .. } = self { Some(args) } else { None }
    }

    /// The variable of a statement that defines exactly one value, and has no control flow.
    pub fn sole_result(&self) -> Option<Var> {
        match self {
            Self::Let { var, .. } => Some(*var),
            Self::Functions(group) if group[1..].iter().all(|function| function.entry_of.is_some()) => {
                Some(group[0].var)
            }
            _ => None,
        }
    }

    /// How many operands, fields and parameters it has itself.
    fn width(&self) -> usize {
        match self {
            Self::Let { args, .. } => args.len(),
            Self::Unpack { fields: vars, .. } | Self::Join { params: vars, .. } => vars.len(),
            Self::Functions(group) => group.iter().map(|function| function.params.len()).sum(),
        }
    }
}

impl Exit {
    /// Its own operands, not those of the blocks inside it.
    pub fn atoms(&self) -> &[Atom] {
        match self {
            Self::Return(atom) | Self::Throw(atom) => slice::from_ref(atom),
            Self::If { condition: atom, .. } | Self::Match { value: atom, .. } => slice::from_ref(atom),
            Self::TailCall(atoms) | Self::Jump(_, atoms) | Self::Loop { start: atoms, .. } => atoms,
            Self::Try { .. } | Self::Unbound(_) => &[],
        }
    }

    pub fn atoms_mut(&mut self) -> &mut [Atom] {
        match self {
            Self::Return(atom) | Self::Throw(atom) => slice::from_mut(atom),
            Self::If { condition: atom, .. } | Self::Match { value: atom, .. } => slice::from_mut(atom),
            Self::TailCall(atoms) | Self::Jump(_, atoms) | Self::Loop { start: atoms, .. } => atoms,
            Self::Try { .. } | Self::Unbound(_) => &mut [],
        }
    }

    pub fn each_child<'s>(&'s self, mut visit: impl FnMut(&'s Block)) {
        match self {
            Self::If { yes: first, no: second, .. } | Self::Try { body: first, handler: second, .. } => {
                grow(|| {
                    visit(first);
                    visit(second);
                })
            }
            Self::Match { arms, default, .. } => grow(|| {
                for block in arms.iter().map(|arm| &arm.body).chain(default.as_deref()) {
                    visit(block);
                }
            }),
            Self::Loop { body, .. } => grow(|| visit(body)),
            Self::Return(_) | Self::TailCall(_) | Self::Jump(..) | Self::Throw(_) | Self::Unbound(_) => {}
        }
    }

    pub fn each_child_mut(&mut self, mut visit: impl FnMut(&mut Block)) {
        match self {
            Self::If { yes: first, no: second, .. } | Self::Try { body: first, handler: second, .. } => {
                grow(|| {
                    visit(first);
                    visit(second);
                })
            }
            Self::Match { arms, default, .. } => grow(|| {
                for block in arms.iter_mut().map(|arm| &mut arm.body).chain(default.as_deref_mut()) {
                    visit(block);
                }
            }),
            Self::Loop { body, .. } => grow(|| visit(body)),
            Self::Return(_) | Self::TailCall(_) | Self::Jump(..) | Self::Throw(_) | Self::Unbound(_) => {}
        }
    }

    /// Visits the variables that it binds for the blocks inside it.
    pub fn each_bound(&self, mut visit: impl FnMut(Var)) {
        match self {
            Self::Match { arms, .. } => arms.iter().flat_map(|arm| &arm.fields).copied().for_each(visit),
            Self::Loop { params, .. } => params.iter().copied().for_each(visit),
            Self::Try { caught, .. } => visit(*caught),
            _ => {}
        }
    }

    /// The function and arguments, if this is a tail call.
    pub fn call(&self) -> Option<&[Atom]> {
        if let Self::TailCall(args) = self { Some(args) } else { None }
    }

    fn width(&self) -> usize {
        match self {
            Self::Match { arms, .. } => arms.iter().map(|arm| arm.fields.len()).sum(),
            _ => self.atoms().len(),
        }
    }
}

impl Block {
    /// Visits this block, then every block inside it, function bodies included.
    pub fn each_block<'s>(&'s self, visit: &mut impl FnMut(&'s Block)) {
        visit(self);
        for stmt in &self.stmts {
            stmt.each_child(|child| child.each_block(visit));
        }
        self.exit.each_child(|child| child.each_block(visit));
    }

    pub fn each_block_mut(&mut self, visit: &mut impl FnMut(&mut Block)) {
        visit(self);
        for stmt in &mut self.stmts {
            stmt.each_child_mut(|child| child.each_block_mut(visit));
        }
        self.exit.each_child_mut(|child| child.each_block_mut(visit));
    }

    /// Visits this block, then every block inside it that belongs to the same function.
    pub fn each_local_block_mut(&mut self, visit: &mut impl FnMut(&mut Block)) {
        visit(self);
        for stmt in &mut self.stmts {
            if let Stmt::Join { body, .. } = stmt {
                grow(|| body.each_local_block_mut(visit));
            }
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
    /// A wide one counts as several, so that copying a small block never copies much.
    pub fn size_within(&self, most: usize) -> Option<usize> {
        let mut size = 0;
        self.measure(&mut size, most);
        if size <= most { Some(size) } else { None }
    }

    fn measure(&self, size: &mut usize, most: usize) {
        *size += self.stmts.len() + 1;
        for stmt in &self.stmts {
            if *size > most {
                return;
            }
            *size += stmt.width() / WIDTH_OF_A_STATEMENT;
            stmt.each_child(|child| child.measure(size, most));
        }
        if *size <= most {
            *size += self.exit.width() / WIDTH_OF_A_STATEMENT;
            self.exit.each_child(|child| child.measure(size, most));
        }
    }
}
