//! Decides when each declaration's value is made, and which names need a cell.
//!
//! A name is in scope throughout its block, but reading it before its declaration has run is an error.
//! Making a function cannot be observed, so it waits until the first other statement that may call it.
//! By then, in nearly every program, all that it mentions is declared: it needs no check and no cell,
//! and its calls are direct. Only a name that such a statement may reach too early gets a cell.

use super::ast::{Block, Body, Expr, Kind, Stmt, StmtKind, Timing};
use crate::lang::common::scope::Scope;
use crate::syntax::Fallible;
use crate::syntax::depth::descend;

pub fn schedule(program: &Block) -> Fallible<()> {
    Resolver { names: Scope::default(), open: Vec::new() }.block(program)
}

/// A block being walked.
#[derive(Default)]
struct Mentions {
    /// The declarations of this block that its statements mention, by index, statement after statement.
    declarations: Vec<usize>,
    /// Where each statement's mentions start.
    starts: Vec<usize>,
}

impl Mentions {
    fn of(&self, statement: usize) -> &[usize] {
        &self.declarations[self.starts[statement]..self.starts[statement + 1]]
    }
}

struct Resolver<'a> {
    /// The depth of a declaration's block and its index there; `None` for a parameter.
    names: Scope<'a, Option<(usize, usize)>>,
    open: Vec<Mentions>,
}

impl<'a> Resolver<'a> {
    fn block(&mut self, block: &Block<'a>) -> Fallible<()> {
        let (mark, depth) = (self.names.mark(), self.open.len());
        block
            .declarations()
            .for_each(|(index, declaration)| self.names.bind(declaration.name.text, Some((depth, index))));
        self.open.push(Mentions { declarations: Vec::new(), starts: vec![0] });
        for stmt in block.stmts {
            self.statement(stmt)?;
            let mentions = &mut self.open[depth];
            mentions.starts.push(mentions.declarations.len());
        }
        self.names.reset(mark);
        settle(block, &self.open.pop().unwrap_or_default());
        Ok(())
    }

    fn statement(&mut self, stmt: &Stmt<'a>) -> Fallible<()> {
        descend(stmt.span, || match stmt.kind {
            StmtKind::Declare(declaration) => self.expr(declaration.value),
            StmtKind::Return(value) | StmtKind::Expr(value) => self.expr(value),
            StmtKind::If(condition, yes, no) => self
                .expr(condition)
                .and_then(|()| [yes, no].into_iter().try_for_each(|branch| self.statement(branch))),
            StmtKind::Block(block) => self.block(block),
            StmtKind::Debugger => Ok(()),
        })
    }

    fn expr(&mut self, expr: Expr<'a>) -> Fallible<()> {
        descend(expr.span, || match expr.kind {
            Kind::Number(_) | Kind::Text(..) | Kind::Bool(_) => Ok(()),
            Kind::Name(name) => {
                self.names
                    .get(name.text)
                    .flatten()
                    .into_iter()
                    .for_each(|(depth, index)| self.open[depth].declarations.push(index));
                Ok(())
            }
            Kind::Unary(_, _, operand) => self.expr(operand),
            Kind::Binary(_, _, left, right) => self.all(&[left, right]),
            Kind::Conditional(condition, yes, no) => self.all(&[condition, yes, no]),
            Kind::Call(callee, arguments) => self.expr(callee).and_then(|()| self.all(arguments)),
            Kind::Lambda(lambda) => {
                let mark = self.names.mark();
                lambda.params.iter().for_each(|param| self.names.bind(param.text, None));
                match lambda.body {
                    Body::Expr(body) => self.expr(body),
                    Body::Block(body) => self.block(body),
                }
                .map(|()| self.names.reset(mark))
            }
        })
    }

    fn all(&mut self, exprs: &[Expr<'a>]) -> Fallible<()> {
        exprs.iter().try_for_each(|expr| self.expr(expr))
    }
}

fn settle(block: &Block, mentions: &Mentions) {
    let declaring_part = block.declaring_part();
    // A function that no statement needs sooner is made once all the names are declared.
    let waiting = Timing::Before(declaring_part);
    let mut reached = Vec::new();
    for (index, stmt) in block.stmts[..declaring_part].iter().enumerate() {
        if let StmtKind::Declare(declaration) = stmt.kind
            && let (Kind::Lambda(_), Timing::InPlace) = (declaration.value.kind, declaration.timing.get())
        {
            declaration.timing.set(waiting);
            continue;
        }
        reached.extend(mentions.of(index));
        while let Some(&other) = reached.pop() {
            let StmtKind::Declare(declaration) = block.stmts[other].kind else { continue };
            if other >= index {
                declaration.timing.set(Timing::ReadEarly);
            } else if declaration.timing.get() == waiting {
                declaration.timing.set(Timing::Before(index));
                reached.extend(mentions.of(other));
            }
        }
    }
}
