//! Decides when each declaration's value is made, and which names need a cell.
//!
//! A name is in scope throughout its block, but using it before its declaration has run is an error.
//! Making a function cannot be observed, so it waits until the first other statement that may call it.
//! By then, in nearly every program, all that it mentions is declared: it needs no check and no cell,
//! and its calls are direct. Only a name that such a statement may reach too early gets a cell.

use rustc_hash::FxHashMap;

use super::ast::{Block, Body, Expr, Kind, Stmt, StmtKind, Timing};
use super::variables::Assignments;
use crate::lang::common::names::BinderId;
use crate::syntax::depth::grow;

pub fn schedule(program: &Block, assignments: &Assignments) {
    Scheduler { assignments, homes: FxHashMap::default(), open: Vec::new() }.block(program);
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

struct Scheduler<'s> {
    assignments: &'s Assignments,
    /// The depth of each declaration's block, and its index there.
    homes: FxHashMap<BinderId, (usize, usize)>,
    open: Vec<Mentions>,
}

impl Scheduler<'_> {
    fn block(&mut self, block: &Block) {
        let depth = self.open.len();
        for (index, declaration) in block.declarations() {
            self.homes.insert(declaration.name.declared(), (depth, index));
        }
        self.open.push(Mentions { declarations: Vec::new(), starts: vec![0] });
        for stmt in block.stmts {
            self.statement(stmt);
            let mentions = &mut self.open[depth];
            mentions.starts.push(mentions.declarations.len());
        }
        settle(block, &self.open.pop().unwrap_or_default(), self.assignments);
    }

    fn statement(&mut self, stmt: &Stmt) {
        grow(|| match stmt.kind {
            StmtKind::Declare(declaration) => self.expr(declaration.value),
            StmtKind::Return(value) | StmtKind::Expr(value) => self.expr(value),
            StmtKind::If(condition, yes, no) => {
                self.expr(condition);
                self.statement(yes);
                if let Some(no) = no {
                    self.statement(no);
                }
            }
            StmtKind::While(condition, body) => {
                self.expr(condition);
                self.statement(body);
            }
            StmtKind::For(parts) => {
                self.block(parts.start);
                // The rest of the loop runs after the declaration, so its mentions decide nothing.
                if let Some(counter) = parts.counter() {
                    self.homes.remove(&counter.declared());
                }
                self.expr(parts.condition);
                self.expr(parts.step);
                self.statement(parts.body);
            }
            StmtKind::Block(block) => self.block(block),
            StmtKind::Break | StmtKind::Continue | StmtKind::Debugger | StmtKind::Error(_) => {}
        })
    }

    fn expr(&mut self, expr: Expr) {
        grow(|| match expr.kind {
            Kind::Name(name) => {
                if let Some(&(depth, index)) = name.binder().and_then(|binder| self.homes.get(&binder)) {
                    self.open[depth].declarations.push(index);
                }
            }
            Kind::Lambda(lambda) => match lambda.body {
                Body::Expr(body) => self.expr(body),
                Body::Block(body) => self.block(body),
            },
            kind => kind.operands().for_each(|operand| self.expr(operand)),
        })
    }
}

fn settle(block: &Block, mentions: &Mentions, assignments: &Assignments) {
    let declaring_part = block.declaring_part();
    // A function that no statement needs sooner is made once all the names are declared.
    let waiting = Timing::Before(declaring_part);
    let mut reached = Vec::new();
    for (index, stmt) in block.stmts[..declaring_part].iter().enumerate() {
        if let StmtKind::Declare(declaration) = stmt.kind
            && let (Kind::Lambda(_), Timing::InPlace) = (declaration.value.kind, declaration.timing.get())
            && !assignments.is_variable(declaration.name)
            // An earlier entry's function may call this one as soon as it is declared.
            && declaration.awaited.get().is_none()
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
