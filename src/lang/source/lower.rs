//! Lowers Source §1 to the core. It never looks at a type: they are unsound, and `--no-check` has none.

use smallvec::SmallVec;

use super::ast::{Block, Body, Declaration, Expr, Kind, Lambda, Program, Stmt, StmtKind, Timing};
use super::layout::text_of;
use super::schedule::schedule;
use super::token::number_value;
use crate::ir::{self, Atom, Builder, Dest, End, Exit, Op, Var};
use crate::lang::common::lower::{Lowering, Place, Places};
use crate::lang::common::names::{BinderId, BinderKind, ByBinder, Name};
use crate::lang::common::operator::Binary;
use crate::lang::common::phases::{Exports, Goal, Resolved};
use crate::model::GlobalId;
use crate::model::notation::utf16_bytes;
use crate::syntax::depth::grow;
use crate::syntax::{Fallible, Span};

/// How a name is read while it has no place.
#[derive(Clone, Copy)]
enum Access {
    Predeclared(Atom),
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
}

impl Storage {
    pub fn predeclare(&mut self, binder: BinderId, value: Atom) {
        self.access.set(binder, Access::Predeclared(value));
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

pub fn lower<'a>(
    storage: &mut Storage,
    program: Program<'a>,
    resolved: Resolved<'_, 'a>,
    builder: &mut Builder,
) -> Fallible<(End, Exports)> {
    let span = program.block.span;
    schedule(program.block);
    let mut lowerer = Lowerer { storage, builder };
    if program.goal == Goal::Entry {
        lowerer.prepare_awaited(resolved, span);
    }
    let Flow::Continues(value) = lowerer.statements(program.block, Wanted::Value)? else {
        unreachable!("only a function can return")
    };
    let exports = match program.goal {
        Goal::Program => Vec::new(),
        Goal::Entry => storage.places.export(builder, resolved, span),
    };
    let last = program.block.stmts.last().map_or(span, |stmt| stmt.span);
    Ok((builder.deliver(Dest::Result, value, last), exports))
}

/// Whether a statement gives the program its value.
#[derive(Clone, Copy, PartialEq)]
enum Wanted {
    Value,
    Effect,
}

/// How control leaves a statement.
enum Flow {
    /// It goes on in the open block, with this as the statement's value.
    Continues(Atom),
    Returns(End),
}

struct Lowerer<'l> {
    storage: &'l mut Storage,
    builder: &'l mut Builder,
}

impl<'a> Lowering<Expr<'a>> for Lowerer<'_> {
    fn builder(&mut self) -> &mut Builder {
        self.builder
    }

    fn value(&mut self, expr: Expr<'a>) -> Fallible<Atom> {
        let span = expr.span;
        grow(|| match expr.kind {
            Kind::Number(literal) => Ok(Atom::Float(number_value(literal))),
            Kind::Text(literal) => Ok(self.builder.text(utf16_bytes(literal.units.iter().copied()))),
            Kind::Bool(truth) => Ok(Atom::Bool(truth)),
            Kind::Name(name) => Ok(self.read(name)),
            Kind::Unary(operator, _, operand) => self.operation(operator.into(), [operand], span),
            Kind::Binary(Binary::Arith(operator), _, left, right) => {
                self.operation(Op::Arith(operator), [left, right], span)
            }
            Kind::Binary(Binary::Compare(operator), _, left, right) => {
                self.operation(Op::Compare(operator), [left, right], span)
            }
            Kind::Call(callee, arguments) => {
                self.operation(Op::Call, [callee].into_iter().chain(arguments.iter().copied()), span)
            }
            Kind::Lambda(lambda) => {
                let var = self.builder.tables.temporary();
                self.function(var, None, lambda, span).map(|function| self.builder.define(function))
            }
            Kind::Binary(Binary::Logical(_), ..) | Kind::Conditional(..) => self.value_by_join(expr),
            Kind::Error => unreachable!("a tree with errors is not lowered"),
        })
    }

    fn deliver(&mut self, expr: Expr<'a>, dest: Dest) -> Fallible<End> {
        grow(|| match expr.kind {
            Kind::Binary(Binary::Logical(operator), _, left, right) => {
                self.logical(operator, [left, right], dest, left.span)
            }
            Kind::Conditional(condition, yes, no) => {
                self.conditional([condition, yes, no], dest, condition.span)
            }
            Kind::Call(callee, arguments) => {
                self.deliver_call([callee].into_iter().chain(arguments.iter().copied()), dest, expr.span)
            }
            _ => self.deliver_value(expr, dest, expr.span),
        })
    }
}

impl<'a> Lowerer<'_> {
    fn read(&mut self, name: Name) -> Atom {
        if let Some(place) = self.storage.places.of(name) {
            return place.read(self.builder, name.span);
        }
        match self.storage.access.of(name) {
            Some(Access::Predeclared(value)) => value,
            Some(Access::Cell(cell)) => self.content(cell, name),
            Some(Access::Awaited(global)) => {
                let cell = self.awaited_cell(global, name);
                self.content(cell, name)
            }
            None => self.builder.unbound(name.text, name.span),
        }
    }

    fn content(&mut self, cell: Atom, name: Name) -> Atom {
        let op = Op::CellGet(self.builder.name(name.text));
        self.builder.emit(op, [cell], name.span)
    }

    fn awaited_cell(&mut self, global: GlobalId, name: Name) -> Atom {
        let outer = Place::Global(global).read(self.builder, name.span);
        self.content(outer, name)
    }

    /// Gives an empty cell to each name that this entry starts to wait for, or a failed entry declared.
    fn prepare_awaited(&mut self, resolved: Resolved, span: Span) {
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

    fn statements(&mut self, block: &Block<'a>, wanted: Wanted) -> Fallible<Flow> {
        let mut functions = Vec::new();
        for (_, declaration) in block.declarations() {
            match declaration.timing.get() {
                Timing::InPlace => {}
                Timing::Before(index) => functions.push((index, declaration)),
                Timing::ReadEarly => {
                    let cell = self.builder.emit(Op::NewCell, [], declaration.name.span);
                    self.builder.bind(declaration.name.text, cell, declaration.name.span);
                    self.storage.access.define(declaration.name, Access::Cell(cell));
                }
            }
        }
        functions.sort_by_key(|&(index, _)| index);
        let mut groups = functions.chunk_by(|a, b| a.0 == b.0).peekable();

        let mut value = Atom::Unit;
        for (index, stmt) in block.stmts.iter().enumerate() {
            let wanted = if block.gives_value == Some(index) { wanted } else { Wanted::Effect };
            match self.statement(stmt, wanted)? {
                Flow::Continues(result) if wanted == Wanted::Value => value = result,
                Flow::Continues(_) => {}
                returns @ Flow::Returns(_) => return Ok(returns),
            }
            if let Some(group) = groups.next_if(|group| group[0].0 == index + 1) {
                self.functions(group.iter().map(|&(_, declaration)| declaration))?;
            }
        }
        Ok(Flow::Continues(value))
    }

    fn statement(&mut self, stmt: &Stmt<'a>, wanted: Wanted) -> Fallible<Flow> {
        grow(|| match stmt.kind {
            StmtKind::Declare(declaration) => {
                self.declaration(declaration, stmt.span).map(|()| Flow::Continues(Atom::Unit))
            }
            StmtKind::Return(value) => self.deliver(value, Dest::Return).map(Flow::Returns),
            StmtKind::Expr(value) => self.value(value).map(Flow::Continues),
            StmtKind::If(condition, yes, no) => self.conditional_statement(condition, [yes, no], wanted),
            StmtKind::Block(block) => self.statements(block, wanted),
            StmtKind::Debugger => Ok(Flow::Continues(Atom::Unit)),
            StmtKind::Error(_) => unreachable!("a tree with errors is not lowered"),
        })
    }

    fn declaration(&mut self, declaration: &'a Declaration<'a>, span: Span) -> Fallible<()> {
        let name = declaration.name;
        match (declaration.timing.get(), declaration.value.kind) {
            (Timing::Before(_), _) => return Ok(()),
            (_, Kind::Lambda(_)) => self.functions([declaration].into_iter())?,
            _ => {
                let value = self.value(declaration.value)?;
                self.storage.places.bind(self.builder, name, value, span);
            }
        }
        if let Some(Access::Cell(cell)) = self.storage.access.of(name) {
            let value = self.read(name);
            self.builder.emit(Op::CellSet, [cell, value], span);
        }
        let awaited = declaration.awaited.get().and_then(|binder| self.storage.access.get(binder));
        if let Some(Access::Awaited(global)) = awaited {
            let (cell, value) = (self.awaited_cell(global, name), self.read(name));
            self.builder.emit(Op::CellSet, [cell, value], span);
            self.storage.filled.push(global);
        }
        Ok(())
    }

    fn conditional_statement(
        &mut self,
        condition: Expr<'a>,
        branches: [&Stmt<'a>; 2],
        wanted: Wanted,
    ) -> Fallible<Flow> {
        let test = self.value(condition)?;
        let (whole, label, mut continues) = (self.builder.open(), self.builder.tables.label(), false);
        let mut branch = |stmt: &Stmt<'a>| {
            let open = self.builder.open();
            let end = match self.statement(stmt, wanted)? {
                Flow::Returns(end) => end,
                Flow::Continues(value) => {
                    continues = true;
                    self.builder.end(
                        Exit::Jump(label, (wanted == Wanted::Value).then_some(value).into_iter().collect()),
                        stmt.span,
                    )
                }
            };
            Fallible::Ok(self.builder.close(open, end))
        };
        let (yes, no) = (branch(branches[0])?, branch(branches[1])?);
        let end = self.builder.branch(test, yes, no, condition.span);
        Ok(match (continues, wanted) {
            (false, _) => Flow::Returns(end),
            (true, Wanted::Value) => Flow::Continues(self.builder.close_join(whole, label, end)),
            (true, Wanted::Effect) => {
                let body = Box::new(self.builder.close(whole, end));
                self.builder.push(ir::Stmt::Join { label, params: SmallVec::new(), body });
                Flow::Continues(Atom::Unit)
            }
        })
    }

    /// Defines declarations of lambdas as one group.
    fn functions(&mut self, declarations: impl Iterator<Item = &'a Declaration<'a>>) -> Fallible<()> {
        let declared: Vec<_> =
            declarations.map(|declaration| (self.declare(declaration.name), declaration)).collect();
        let mut group = Vec::with_capacity(declared.len());
        for (var, Declaration { name, value, .. }) in declared {
            let Kind::Lambda(lambda) = value.kind else { unreachable!("only functions are scheduled") };
            group.push(grow(|| self.function(var, Some(name.text), lambda, value.span))?);
        }
        self.builder.push(ir::Stmt::Functions(group));
        Ok(())
    }

    fn declare(&mut self, name: Name<'a>) -> Var {
        self.storage.places.declare(self.builder, name)
    }

    fn function(
        &mut self,
        var: Var,
        name: Option<&str>,
        lambda: &Lambda<'a>,
        span: Span,
    ) -> Fallible<ir::Function> {
        let text = text_of(lambda, &mut self.builder.tables.function_text);
        let open = self.builder.open_function(name);
        let params = lambda.params.iter().map(|&param| self.declare(param)).collect();
        let end = match lambda.body {
            Body::Expr(body) => self.deliver(body, Dest::Return)?,
            Body::Block(body) => match self.statements(body, Wanted::Effect)? {
                Flow::Returns(end) => end,
                Flow::Continues(_) => {
                    self.builder.deliver(Dest::Return, Atom::Unit, Span::new(span.end - 1, span.end))
                }
            },
        };
        Ok(ir::Function { text, ..self.builder.close_function(open, var, params, end) })
    }
}
