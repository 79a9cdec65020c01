//! Lowers Source §1 to the core. It never looks at a type: they are unsound, and `--no-check` has none.

use smallvec::SmallVec;

use super::ast::{Block, Body, Declaration, Expr, Kind, Lambda, Program, Stmt, StmtKind, Timing};
use super::basis::predeclared;
use super::layout::text_of;
use super::token::number_value;
use crate::ir::{self, Atom, Builder, Dest, End, Exit, Op, Var};
use crate::lang::Goal;
use crate::lang::common::lower::{Exports, Lowering, Place, export};
use crate::lang::common::operator::Binary;
use crate::lang::common::parse::Word;
use crate::lang::common::scope::Scope;
use crate::model::notation::utf16_bytes;
use crate::syntax::depth::grow;
use crate::syntax::{Fallible, Span};

#[derive(Clone, Copy)]
pub enum Meaning {
    Value(Place),
    /// Its declaration may not have run yet.
    Cell(Atom),
    Predeclared(Atom),
}

pub type Names<'a> = Scope<'a, Meaning>;

pub fn initial_names<'a>() -> Names<'a> {
    let mut names = Names::default();
    predeclared().for_each(|(name, value)| names.bind(name, Meaning::Predeclared(value)));
    names.commit();
    names
}

pub fn lower<'a>(
    names: &mut Names<'a>,
    program: Program<'a>,
    builder: &mut Builder,
) -> Fallible<(End, Exports<'a>)> {
    let (mark, span) = (names.mark(), program.block.span);
    let Flow::Continues(value) = (Lowerer { names, builder }).statements(program.block, Wanted::Value)?
    else {
        unreachable!("only a function can return")
    };
    let exports = match program.goal {
        Goal::Program => Vec::new(),
        Goal::Entry => export(builder, names, mark, span, |meaning| {
            if let Meaning::Value(place) = meaning { Some(place) } else { None }
        }),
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

struct Lowerer<'l, 'a> {
    names: &'l mut Names<'a>,
    builder: &'l mut Builder,
}

impl<'a> Lowering<Expr<'a>> for Lowerer<'_, 'a> {
    fn builder(&mut self) -> &mut Builder {
        self.builder
    }

    fn value(&mut self, expr: Expr<'a>) -> Fallible<Atom> {
        let span = expr.span;
        grow(|| match expr.kind {
            Kind::Number(literal) => Ok(Atom::Float(number_value(literal))),
            Kind::Text(_, units) => Ok(self.builder.text(utf16_bytes(units.iter().copied()))),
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

impl<'a> Lowerer<'_, 'a> {
    fn read(&mut self, name: Word) -> Atom {
        match self.names.get(name.text) {
            Some(Meaning::Value(place)) => place.read(self.builder, name.span),
            Some(Meaning::Predeclared(value)) => value,
            Some(Meaning::Cell(cell)) => {
                let op = Op::CellGet(self.builder.name(name.text));
                self.builder.emit(op, [cell], name.span)
            }
            None => self.builder.unbound(name.text, name.span),
        }
    }

    /// A block's statements, which leave its names in scope.
    fn statements(&mut self, block: &Block<'a>, wanted: Wanted) -> Fallible<Flow> {
        let mut functions = Vec::new();
        for (_, declaration) in block.declarations() {
            match declaration.timing.get() {
                Timing::InPlace => {}
                Timing::Before(index) => functions.push((index, declaration)),
                Timing::ReadEarly => {
                    let cell = self.builder.emit(Op::NewCell, [], declaration.name.span);
                    self.builder.bind(declaration.name.text, cell, declaration.name.span);
                    self.names.bind(declaration.name.text, Meaning::Cell(cell));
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
            StmtKind::Block(block) => {
                let mark = self.names.mark();
                self.statements(block, wanted).inspect(|_| self.names.reset(mark))
            }
            StmtKind::Debugger => Ok(Flow::Continues(Atom::Unit)),
        })
    }

    fn declaration(&mut self, declaration: &'a Declaration<'a>, span: Span) -> Fallible<()> {
        let (name, before) = (declaration.name, self.names.get(declaration.name.text));
        match (declaration.timing.get(), declaration.value.kind) {
            (Timing::Before(_), _) => return Ok(()),
            (_, Kind::Lambda(_)) => self.functions([declaration].into_iter())?,
            _ => {
                let value = self.value(declaration.value)?;
                let var = self.builder.bind(name.text, value, span);
                self.names.bind(name.text, Meaning::Value(Place::Var(var)));
            }
        }
        if let (Timing::ReadEarly, Some(Meaning::Cell(cell))) = (declaration.timing.get(), before) {
            let value = self.read(name);
            self.builder.emit(Op::CellSet, [cell, value], span);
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

    fn declare(&mut self, name: Word<'a>) -> Var {
        let var = self.builder.var(name.text);
        self.names.bind(name.text, Meaning::Value(Place::Var(var)));
        var
    }

    fn function(
        &mut self,
        var: Var,
        name: Option<&str>,
        lambda: &Lambda<'a>,
        span: Span,
    ) -> Fallible<ir::Function> {
        let text = text_of(lambda, &mut self.builder.tables.function_text);
        let (mark, open) = (self.names.mark(), self.builder.open_function(name));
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
        self.names.reset(mark);
        Ok(ir::Function { text, ..self.builder.close_function(open, var, params, end) })
    }
}
