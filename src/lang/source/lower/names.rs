//! Where the value of each name is, and how it is declared, read and assigned.
//!
//! A name that nothing assigns is simply a value. The place of a variable holds a cell, which the code
//! generator does without unless a closure shares it.

use rustc_hash::FxHashMap;

use super::Lowerer;
use crate::ir::{Atom, Dest, Op, Var};
use crate::lang::common::lower::{Lowering, Place, Places};
use crate::lang::common::names::{BinderId, BinderKind, ByBinder, Name};
use crate::lang::common::phases::{Exports, Goal, Resolved};
use crate::lang::source::ast::{Declaration, Expr, Kind};
use crate::lang::source::basis::Predeclared;
use crate::model::notation::utf16_bytes;
use crate::model::{Builtin, GlobalId};
use crate::syntax::{Fallible, Span};

/// The library functions that have been defined for the text at hand.
pub type Linked = FxHashMap<String, Atom>;

/// How a name is reached while it has no place.
#[derive(Clone, Copy)]
enum Access {
    Predeclared(Predeclared),
    /// Its declaration may not have run yet.
    Cell(Atom),
    /// A later entry is to declare it. The global holds a cell, which holds the cell for its value: an
    /// entry that fills the inner cell may yet fail, and the next one then puts an empty cell in its place.
    Awaited(GlobalId),
}

/// Where the values of names are, which a session keeps from entry to entry.
#[derive(Default)]
pub struct Storage {
    places: Places,
    access: ByBinder<Access>,
    /// The awaited names that the current entry declares.
    filled: Vec<GlobalId>,
    /// Those that a failed entry may have filled.
    stale: Vec<GlobalId>,
    /// For each library function that an entry has used as a value, the global that keeps that value.
    library_values: FxHashMap<&'static str, GlobalId>,
}

impl Storage {
    pub fn predeclare(&mut self, binder: BinderId, value: Predeclared) {
        self.access.set(binder, Access::Predeclared(value));
    }

    /// The library function that a binder stands for, if it does.
    pub fn library_function(&self, binder: BinderId) -> Option<&'static str> {
        match self.access.get(binder)? {
            Access::Predeclared(Predeclared::Library(name)) => Some(name),
            _ => None,
        }
    }

    pub fn commit(&mut self) {
        self.filled.clear();
        self.stale.clear();
    }

    pub fn roll_back(&mut self) {
        self.stale.append(&mut self.filled);
        self.stale.sort_unstable();
        self.stale.dedup();
    }
}

impl<'a> Lowerer<'_> {
    pub(super) fn read(&mut self, name: Name) -> Atom {
        if let Some(place) = self.storage.places.of(name) {
            let held = place.read(self.builder, name.span);
            return if self.assignments.is_variable(name) { self.content(held, name) } else { held };
        }
        match self.storage.access.of(name) {
            Some(Access::Predeclared(Predeclared::Value(value))) => value,
            Some(Access::Predeclared(Predeclared::Library(function))) => {
                self.library_value(function, name.span)
            }
            Some(Access::Cell(cell)) => self.content(cell, name),
            Some(Access::Awaited(global)) => {
                let cell = self.awaited_cell(global, name);
                self.content(cell, name)
            }
            None => self.builder.unbound(name.text, name.span),
        }
    }

    pub(super) fn assign(&mut self, name: Name, value: Atom) {
        let cell = match (self.storage.places.of(name), self.storage.access.of(name)) {
            (Some(place), _) => place.read(self.builder, name.span),
            (None, Some(Access::Cell(cell))) => self.checked(cell, name),
            (None, Some(Access::Awaited(global))) => {
                let cell = self.awaited_cell(global, name);
                self.checked(cell, name)
            }
            (None, Some(Access::Predeclared(_))) => return self.refuse_assignment(name),
            (None, None) => self.builder.unbound(name.text, name.span),
        };
        self.builder.emit(Op::CellSet, [cell, value], name.span);
    }

    fn refuse_assignment(&mut self, name: Name) {
        let [text, prefix] = [name.text, "cannot assign the predeclared name"]
            .map(|text| self.builder.text(utf16_bytes(text.encode_utf16())));
        self.builder.emit(Op::Call, [Atom::Builtin(Builtin::Error), text, prefix], name.span);
    }

    fn content(&mut self, cell: Atom, name: Name) -> Atom {
        let op = Op::CellGet(self.builder.name(name.text));
        self.builder.emit(op, [cell], name.span)
    }

    /// Yields a cell, after failing if its name's declaration has not run.
    fn checked(&mut self, cell: Atom, name: Name) -> Atom {
        self.content(cell, name);
        cell
    }

    /// A new variable of the core that holds a name's value itself.
    pub(super) fn declare(&mut self, name: Name) -> Var {
        self.storage.places.declare(self.builder, name)
    }

    pub(super) fn parameter(&mut self, name: Name) -> Var {
        let var = self.declare(name);
        if self.assignments.is_variable(name) {
            self.bind_to_cell(name, Atom::Var(var));
        }
        var
    }

    fn bind_to_cell(&mut self, name: Name, value: Atom) {
        let cell = self.builder.emit(Op::Cell, [value], name.span);
        self.storage.places.bind(self.builder, name, cell, name.span);
    }

    /// The next value of a `for` loop's name, where closures in `next` may see the name change.
    pub(super) fn through_cell(&mut self, counter: Name, next: Expr<'a>) -> Fallible<Atom> {
        let current = self.read(counter);
        let cell = self.builder.emit(Op::Cell, [current], counter.span);
        self.storage.places.forget(counter);
        self.storage.access.define(counter, Access::Cell(cell));
        self.value(next).inspect(|&value| self.assign(counter, value))
    }

    /// Gives an empty cell to a name that may be used before its declaration has run.
    pub(super) fn declare_early(&mut self, declaration: &Declaration) {
        let name = declaration.name;
        let cell =
            self.shared_cell(declaration).unwrap_or_else(|| self.builder.emit(Op::NewCell, [], name.span));
        self.builder.bind(name.text, cell, name.span);
        self.storage.access.define(name, Access::Cell(cell));
    }

    /// Runs a declaration whose value has been computed.
    pub(super) fn initialise(&mut self, declaration: &Declaration, value: Atom, span: Span) {
        let name = declaration.name;
        if !self.assignments.is_variable(name) {
            self.storage.places.bind(self.builder, name, value, span);
            return self.publish(declaration, span);
        }
        match self.early_cell(declaration) {
            Some(cell) => {
                self.builder.emit(Op::CellSet, [cell, value], span);
                self.storage.places.define(name, Place::Var(cell.var().expect("a cell is no constant")));
            }
            None => self.bind_to_cell(name, value),
        }
    }

    /// Hands a constant's value to the functions that were made before it.
    pub(super) fn publish(&mut self, declaration: &Declaration, span: Span) {
        if let Some(cell) = self.early_cell(declaration) {
            let value = self.read(declaration.name);
            self.builder.emit(Op::CellSet, [cell, value], span);
        }
    }

    /// The cell that a name has before its declaration runs, if it needs one.
    fn early_cell(&mut self, declaration: &Declaration) -> Option<Atom> {
        match self.storage.access.of(declaration.name) {
            Some(Access::Cell(cell)) => Some(cell),
            _ => self.shared_cell(declaration),
        }
    }

    /// The library function that an expression names, if it does.
    pub(super) fn library_function(&self, expr: Expr<'a>) -> Option<&'static str> {
        let Kind::Name(name) = expr.kind else { return None };
        self.storage.library_function(name.binder()?)
    }
}

/// What only a session needs.
impl Lowerer<'_> {
    pub(super) fn export(&mut self, resolved: Resolved, span: Span) -> Exports {
        self.storage.places.export(self.builder, resolved, span)
    }

    /// Gives an empty cell to each name that this entry starts to wait for, or a failed entry declared.
    pub(super) fn prepare_awaited(&mut self, resolved: Resolved, span: Span) {
        let mut globals = self.storage.stale.clone();
        for &(_, id) in &resolved.resolution.uses {
            let binder = resolved.names.binders[id];
            if binder.kind == BinderKind::Awaited && self.storage.access.get(id).is_none() {
                let outer = self.builder.emit(Op::NewCell, [], span);
                let global = self.builder.export(binder.name, outer, span);
                self.storage.access.set(id, Access::Awaited(global));
                globals.push(global);
            }
        }
        for global in globals {
            let outer = Place::Global(global).read(self.builder, span);
            let inner = self.builder.emit(Op::NewCell, [], span);
            self.builder.emit(Op::CellSet, [outer, inner], span);
        }
    }

    fn awaited_cell(&mut self, global: GlobalId, name: Name) -> Atom {
        let outer = Place::Global(global).read(self.builder, name.span);
        self.content(outer, name)
    }

    /// The cell through which earlier entries reach a declared name, if they have been waiting for it.
    fn shared_cell(&mut self, declaration: &Declaration) -> Option<Atom> {
        let Access::Awaited(global) = self.storage.access.get(declaration.awaited.get()?)? else {
            return None;
        };
        self.storage.filled.push(global);
        Some(self.awaited_cell(global, declaration.name))
    }

    /// Each entry has its own copy of a library function, to call and to inline. As a value there must be
    /// only one, so the first copy to become a value is kept for all.
    fn library_value(&mut self, function: &'static str, span: Span) -> Atom {
        let (copy, builder) = (self.linked[function], &mut *self.builder);
        if self.goal == Goal::Program {
            return copy;
        }
        let global = *self
            .storage
            .library_values
            .entry(function)
            .or_insert_with(|| builder.tables.symbols.new_global(function));
        let (whole, label) = (builder.open(), builder.tables.label());
        let kept = builder.emit(Op::Global(global), [], span);
        let is_first = builder.emit(Op::Call, [Atom::Builtin(Builtin::IsUndefined), kept], span);

        let first = builder.open();
        builder.emit(Op::SetGlobal(global), [copy], span);
        let end = builder.deliver(Dest::Join(label), copy, span);
        let (first, later) = (builder.close(first, end), builder.delivering(Dest::Join(label), kept, span));
        let end = builder.branch(is_first, first, later, span);
        builder.close_join(whole, label, end)
    }
}
