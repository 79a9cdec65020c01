//! The parts of lowering that do not depend on the language: where a name lives, and control flow.

use super::names::{ByBinder, Name};
use super::operator::Logical;
use super::phases::{Exports, Resolved};
use crate::ir::{Atom, Atoms, Block, Builder, Dest, End, Op, Var};
use crate::model::GlobalId;
use crate::syntax::{Fallible, Span};

/// A constructor with more fields than this is lowered so that a mention costs the same at any width.
pub const MAX_NARROW_FIELDS: usize = 16;

/// Where the value of a name is.
#[derive(Clone, Copy)]
pub enum Place {
    Var(Var),
    /// Defined by an earlier entry of a session.
    Global(GlobalId),
}

impl Place {
    pub fn read(self, builder: &mut Builder, span: Span) -> Atom {
        match self {
            Self::Var(var) => Atom::Var(var),
            Self::Global(global) => builder.emit(Op::Global(global), [], span),
        }
    }
}

/// Where each binder's value is.
pub type Places = ByBinder<Place>;

impl Places {
    /// A new variable for a declared name.
    pub fn declare(&mut self, builder: &mut Builder, name: Name) -> Var {
        let var = builder.var(name.text);
        self.define(name, Place::Var(var));
        var
    }

    /// Gives a value a declared name.
    pub fn bind(&mut self, builder: &mut Builder, name: Name, value: Atom, span: Span) {
        self.define(name, Place::Var(builder.bind(name.text, value, span)));
    }

    /// Moves an entry's top-level values into globals.
    pub fn export(&mut self, builder: &mut Builder, resolved: Resolved, span: Span) -> Exports {
        let mut exports = Vec::new();
        for &binder in &resolved.resolution.definitions {
            let value = self.get(binder).expect("every definition has been lowered").read(builder, span);
            let global = builder.export(resolved.names.binders[binder].name, value, span);
            self.set(binder, Place::Global(global));
            exports.push((binder, global));
        }
        exports
    }
}

/// A lowering of expressions `E`. Each construct is lowered in one of two ways, and gets the other free:
/// `value` yields an atom, and `deliver` ends the open block by sending the value somewhere.
pub trait Lowering<E: Copy> {
    fn builder(&mut self) -> &mut Builder;
    fn value(&mut self, expr: E) -> Fallible<Atom>;
    fn deliver(&mut self, expr: E, dest: Dest) -> Fallible<End>;

    /// Left to right.
    fn values(&mut self, exprs: impl IntoIterator<Item = E>) -> Fallible<Atoms> {
        exprs.into_iter().map(|expr| self.value(expr)).collect()
    }

    fn operation(&mut self, op: Op, operands: impl IntoIterator<Item = E>, span: Span) -> Fallible<Atom> {
        let operands = self.values(operands)?;
        Ok(self.builder().emit(op, operands, span))
    }

    /// The value of a construct that branches.
    fn value_by_join(&mut self, expr: E) -> Fallible<Atom> {
        let (open, label) = (self.builder().open(), self.builder().tables.label());
        let end = self.deliver(expr, Dest::Join(label))?;
        Ok(self.builder().close_join(open, label, end))
    }

    /// Delivers a construct that does not branch.
    fn deliver_value(&mut self, expr: E, dest: Dest, span: Span) -> Fallible<End> {
        let value = self.value(expr)?;
        Ok(self.builder().deliver(dest, value, span))
    }

    /// `call` is the function, then its arguments.
    fn deliver_call(&mut self, call: impl IntoIterator<Item = E>, dest: Dest, span: Span) -> Fallible<End> {
        let call = self.values(call)?;
        Ok(self.builder().deliver_call(dest, call, span))
    }

    /// Ends the program, or an entry that may have no expression.
    fn result(&mut self, body: Option<E>, span: Span) -> Fallible<End> {
        match body {
            Some(body) => self.deliver(body, Dest::Result),
            None => Ok(self.builder().deliver(Dest::Result, Atom::Unit, span)),
        }
    }

    fn block(&mut self, expr: E, dest: Dest) -> Fallible<Block> {
        let open = self.builder().open();
        let end = self.deliver(expr, dest)?;
        Ok(self.builder().close(open, end))
    }

    /// `span` is the condition's.
    fn conditional(&mut self, [condition, yes, no]: [E; 3], dest: Dest, span: Span) -> Fallible<End> {
        let condition = self.value(condition)?;
        let (yes, no) = (self.block(yes, dest)?, self.block(no, dest)?);
        Ok(self.builder().branch(condition, yes, no, span))
    }

    /// `&&` and `||`. `span` is the left operand's.
    fn logical(&mut self, operator: Logical, [left, right]: [E; 2], dest: Dest, span: Span) -> Fallible<End> {
        let condition = self.value(left)?;
        let right = self.block(right, dest)?;
        let decided = self.builder().delivering(dest, Atom::Bool(operator == Logical::Or), span);
        let (yes, no) = if operator == Logical::And { (right, decided) } else { (decided, right) };
        Ok(self.builder().branch(condition, yes, no, span))
    }
}
