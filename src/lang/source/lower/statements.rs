//! Lowers blocks, declarations, conditional statements and loops.

use smallvec::{SmallVec, smallvec};

use super::Lowerer;
use crate::ir::{self, Atom, Atoms, Dest, End, Exit, Label, Op, OpenBlock, Vars};
use crate::lang::common::lower::Lowering;
use crate::lang::source::ast::{Block, Declaration, Expr, For, Kind, Stmt, StmtKind, Timing};
use crate::syntax::depth::grow;
use crate::syntax::{Fallible, Span, sort_by_number};

/// What becomes of a statement's value.
#[derive(Clone, Copy, PartialEq)]
pub enum ValueUse {
    /// It is the program's.
    Value,
    /// It is stored in this cell, since it is the program's if the loop around it goes no further.
    Stored(Atom),
    Effect,
}

/// How control leaves a statement.
pub enum Flow {
    /// It goes on in the open block, with this as the statement's value.
    Continues(Atom),
    /// By `return`, `break` or `continue`.
    Leaves(End),
}

/// Where `break` and `continue` go.
pub struct OpenLoop {
    after_loop: Label,
    after_body: Label,
    is_continued: bool,
}

impl<'a> Lowerer<'_> {
    pub(super) fn statements(&mut self, block: &Block<'a>, value_use: ValueUse) -> Fallible<Flow> {
        let mut functions = Vec::new();
        for (_, declaration) in block.declarations() {
            match declaration.timing.get() {
                Timing::InPlace => {}
                Timing::Before(index) => functions.push((index, declaration)),
                Timing::ReadEarly => self.declare_early(declaration),
            }
        }
        sort_by_number(&mut functions, |&(index, _)| index as u64);
        let mut groups = functions.chunk_by(|a, b| a.0 == b.0).peekable();

        let mut value = Atom::Unit;
        for (index, stmt) in block.stmts.iter().enumerate() {
            let value_use = match value_use {
                ValueUse::Value if block.gives_value == Some(index) => value_use,
                ValueUse::Stored(_) if !is_overwritten(stmt, block.stmts.get(index + 1)) => value_use,
                _ => ValueUse::Effect,
            };
            match self.statement(stmt, value_use)? {
                Flow::Continues(result) if value_use == ValueUse::Value => value = result,
                Flow::Continues(_) => {}
                leaves @ Flow::Leaves(_) => return Ok(leaves),
            }
            if let Some(group) = groups.next_if(|group| group[0].0 == index + 1) {
                self.functions(group.iter().map(|&(_, declaration)| declaration))?;
            }
        }
        Ok(Flow::Continues(value))
    }

    fn statement(&mut self, stmt: &Stmt<'a>, value_use: ValueUse) -> Fallible<Flow> {
        let span = stmt.span;
        grow(|| match stmt.kind {
            StmtKind::Declare(declaration) => {
                self.declaration(declaration, span).map(|()| Flow::Continues(Atom::Unit))
            }
            StmtKind::Return(value) => self.deliver(value, Dest::Return).map(Flow::Leaves),
            StmtKind::Expr(value) => {
                let value = self.value(value)?;
                self.store(value_use, value, span);
                Ok(Flow::Continues(value))
            }
            StmtKind::If(condition, yes, no) => {
                self.conditional_statement(condition, [Some(yes), no], value_use)
            }
            StmtKind::While(condition, body) => self.valued_loop(value_use, span, |this, value_use| {
                this.repeat(Vars::new(), Atoms::new(), condition, body, value_use, |_| Ok(Atoms::new()))
            }),
            StmtKind::For(parts) => {
                self.valued_loop(value_use, span, |this, value_use| this.for_loop(parts, value_use))
            }
            StmtKind::Break | StmtKind::Continue => Ok(Flow::Leaves(self.jump(stmt))),
            StmtKind::Block(block) => self.statements(block, value_use),
            StmtKind::Debugger => Ok(Flow::Continues(Atom::Unit)),
            StmtKind::Error(_) => unreachable!("a tree with errors is not lowered"),
        })
    }

    fn store(&mut self, value_use: ValueUse, value: Atom, span: Span) {
        if let ValueUse::Stored(cell) = value_use {
            self.builder.emit(Op::CellSet, [cell, value], span);
        }
    }

    fn declaration(&mut self, declaration: &'a Declaration<'a>, span: Span) -> Fallible<()> {
        let Declaration { name, value, .. } = *declaration;
        match (declaration.timing.get(), value.kind) {
            (Timing::Before(_), _) => {}
            (_, Kind::Lambda(lambda)) if self.assignments.is_variable(name) => {
                let var = self.builder.tables.temporary();
                let function = self.function(var, Some(name.text), lambda, value.span)?;
                let closure = self.builder.define(function);
                self.initialise(declaration, closure, span);
            }
            (_, Kind::Lambda(_)) => {
                self.functions([declaration].into_iter())?;
                self.publish(declaration, span);
            }
            _ => {
                let value = self.value(value)?;
                self.initialise(declaration, value, span);
            }
        }
        Ok(())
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

    fn conditional_statement(
        &mut self,
        condition: Expr<'a>,
        branches: [Option<&Stmt<'a>>; 2],
        value_use: ValueUse,
    ) -> Fallible<Flow> {
        // The condition is inside the join, next to its branch, so that the two can become one instruction.
        let (whole, label, mut continues) = (self.builder.open(), self.builder.tables.label(), false);
        let test = self.value(condition)?;
        let mut branch = |stmt: Option<&Stmt<'a>>| {
            let (open, span) = (self.builder.open(), stmt.map_or(condition.span, |stmt| stmt.span));
            if !stmt.is_some_and(stores_at_once) {
                self.store(value_use, Atom::Unit, span);
            }
            let end =
                match stmt.map_or(Ok(Flow::Continues(Atom::Unit)), |stmt| self.statement(stmt, value_use))? {
                    Flow::Leaves(end) => end,
                    Flow::Continues(value) => {
                        continues = true;
                        let values = (value_use == ValueUse::Value).then_some(value).into_iter().collect();
                        self.builder.end(Exit::Jump(label, values), span)
                    }
                };
            Fallible::Ok(self.builder.close(open, end))
        };
        let (yes, no) = (branch(branches[0])?, branch(branches[1])?);
        let end = self.builder.branch(test, yes, no, condition.span);
        Ok(match (continues, value_use) {
            (false, _) => Flow::Leaves(end),
            (true, ValueUse::Value) => Flow::Continues(self.builder.close_join(whole, label, end)),
            (true, _) => {
                self.join(whole, label, end);
                Flow::Continues(Atom::Unit)
            }
        })
    }

    /// Closes a block whose jumps to `label` carry nothing.
    fn join(&mut self, open: OpenBlock, label: Label, end: End) {
        let body = Box::new(self.builder.close(open, end));
        self.builder.push(ir::Stmt::Join { label, params: SmallVec::new(), body });
    }

    /// Gives a loop its value, which is the last that its body stores.
    fn valued_loop(
        &mut self,
        value_use: ValueUse,
        span: Span,
        lower: impl FnOnce(&mut Self, ValueUse) -> Fallible<()>,
    ) -> Fallible<Flow> {
        if value_use != ValueUse::Value {
            self.store(value_use, Atom::Unit, span);
            return lower(self, value_use).map(|()| Flow::Continues(Atom::Unit));
        }
        let cell = self.builder.emit(Op::Cell, [Atom::Unit], span);
        lower(self, ValueUse::Stored(cell))?;
        let read = Op::CellGet(self.builder.name("value"));
        Ok(Flow::Continues(self.builder.emit(read, [cell], span)))
    }

    /// Only the third part can assign the name that a `for` declares, and it does so to a fresh copy. So the
    /// name is a parameter of the loop, and needs no cell even if closures capture it.
    fn for_loop(&mut self, parts: &For<'a>, value_use: ValueUse) -> Fallible<()> {
        self.statements(parts.start, ValueUse::Effect)?;
        let (Some(counter), Some(next)) = (parts.counter(), parts.next_value()) else {
            let step = |this: &mut Self| this.value(parts.step).map(|_| Atoms::new());
            return self.repeat(Vars::new(), Atoms::new(), parts.condition, parts.body, value_use, step);
        };
        let start = smallvec![self.read(counter)];
        let params = smallvec![self.declare(counter)];
        self.repeat(params, start, parts.condition, parts.body, value_use, |this| {
            Ok(smallvec![if holds_lambda(next) {
                this.through_cell(counter, next)?
            } else {
                this.value(next)?
            }])
        })
    }

    /// Runs `body` and then `step` while a condition holds. `step` yields the next values of `params`.
    fn repeat(
        &mut self,
        params: Vars,
        start: Atoms,
        condition: Expr<'a>,
        body: &Stmt<'a>,
        value_use: ValueUse,
        step: impl FnOnce(&mut Self) -> Fallible<Atoms>,
    ) -> Fallible<()> {
        let [again, after_loop, after_body] = [(); 3].map(|()| self.builder.tables.label());
        let (whole, turn, span) = (self.builder.open(), self.builder.open(), condition.span);
        let test = self.value(condition)?;

        let (yes, open_body) = (self.builder.open(), self.builder.open());
        self.loops.push(OpenLoop { after_loop, after_body, is_continued: false });
        let flow = self.statement(body, value_use)?;
        let is_continued = self.loops.pop().is_some_and(|open| open.is_continued);
        let end = match flow {
            Flow::Leaves(end) if !is_continued => end,
            flow => {
                let end = match flow {
                    Flow::Leaves(end) => end,
                    Flow::Continues(_) => self.builder.end(Exit::Jump(after_body, Atoms::new()), body.span),
                };
                self.join(open_body, after_body, end);
                let next = step(self)?;
                self.builder.end(Exit::Jump(again, next), span)
            }
        };
        let yes = self.builder.close(yes, end);

        let no = ir::Block::of(Exit::Jump(after_loop, Atoms::new()), self.builder.site(span));
        let end = self.builder.branch(test, yes, no, span);
        let body = Box::new(self.builder.close(turn, end));
        let end = self.builder.end(Exit::Loop { label: again, params, start, body }, span);
        self.join(whole, after_loop, end);
        Ok(())
    }

    fn jump(&mut self, stmt: &Stmt) -> End {
        let innermost = self.loops.last_mut().expect("the resolver has found a loop around it");
        let label = if let StmtKind::Break = stmt.kind {
            innermost.after_loop
        } else {
            innermost.is_continued = true;
            innermost.after_body
        };
        self.builder.end(Exit::Jump(label, Atoms::new()), stmt.span)
    }
}

/// Whether a statement cannot jump out of its loop, and the next one replaces its value.
fn is_overwritten(stmt: &Stmt, next: Option<&Stmt>) -> bool {
    matches!(stmt.kind, StmtKind::Expr(_) | StmtKind::While(..) | StmtKind::For(_))
        && next.is_some_and(stores_at_once)
}

/// Whether a statement is sure to store a value before anything in it can jump out.
fn stores_at_once(stmt: &Stmt) -> bool {
    let first = match stmt.kind {
        StmtKind::Block(block) => block.stmts.first().unwrap_or(stmt),
        _ => stmt,
    };
    matches!(first.kind, StmtKind::Expr(_) | StmtKind::If(..) | StmtKind::While(..) | StmtKind::For(_))
}

fn holds_lambda(expr: Expr) -> bool {
    let mut pending = vec![expr];
    while let Some(expr) = pending.pop() {
        if let Kind::Lambda(_) = expr.kind {
            return true;
        }
        pending.extend(expr.kind.operands());
    }
    false
}
