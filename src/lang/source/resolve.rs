//! The scopes of Source. A block's names are in scope throughout it.

use rustc_hash::FxHashMap;

use super::ast::{Block, Body, Expr, Kind, Lambda, Program, Stmt, StmtKind};
use super::warnings::forgotten_returns;
use crate::lang::common::advice::{did_you_mean, nearest};
use crate::lang::common::names::{Binder, BinderId, BinderKind, Name, Namespace};
use crate::lang::common::phases::Goal;
use crate::lang::common::resolve::{Resolver, Walk, Wanted};
use crate::syntax::{Diagnostic, ErrorKind, Span};

/// The names that a session's functions mention and no entry has declared yet.
#[derive(Default)]
pub struct Awaited<'a> {
    binders: FxHashMap<&'a str, BinderId>,
    /// What each name meant before the current entry changed that.
    changes: Vec<(&'a str, Option<BinderId>)>,
}

impl<'a> Awaited<'a> {
    fn add(&mut self, name: &'a str, binder: BinderId) {
        self.changes.push((name, self.binders.insert(name, binder)));
    }

    fn take(&mut self, name: &'a str) -> Option<BinderId> {
        let binder = self.binders.remove(name)?;
        self.changes.push((name, Some(binder)));
        Some(binder)
    }

    pub fn commit(&mut self) {
        self.changes.clear();
    }

    pub fn roll_back(&mut self) {
        for (name, before) in self.changes.drain(..).rev() {
            match before {
                Some(binder) => self.binders.insert(name, binder),
                None => self.binders.remove(name),
            };
        }
    }
}

pub fn resolve<'a>(program: Program<'a>, resolver: &mut Resolver<'_, 'a>, awaited: &mut Awaited<'a>) {
    for (_, declaration) in program.block.declarations() {
        declaration.awaited.set(awaited.take(declaration.name.text));
    }
    let whole = resolver.file.whole();
    let mut scopes = Scopes { resolver, awaited, goal: program.goal, functions: 0 };
    scopes.statements(program.block, &[], whole);
    for (_, declaration) in program.block.declarations() {
        resolver.list(declaration.name);
    }
}

struct Scopes<'s, 'r, 'a> {
    resolver: &'s mut Resolver<'r, 'a>,
    awaited: &'s mut Awaited<'a>,
    goal: Goal,
    /// How many functions are open.
    functions: usize,
}

impl<'r, 'a> Walk<'r, 'a> for Scopes<'_, 'r, 'a> {
    fn resolver(&mut self) -> &mut Resolver<'r, 'a> {
        self.resolver
    }
}

impl<'a> Scopes<'_, '_, 'a> {
    /// Leaves the block's names in scope. `params` are those of the function whose body it is.
    fn statements(&mut self, block: &Block<'a>, params: &[Name<'a>], scope: Span) {
        let declared = block.declarations().map(|(_, declaration)| declaration.name);
        self.resolver.distinct(ErrorKind::Syntax, "declaration of", params.iter().copied().chain(declared));
        for stmt in block.stmts {
            match stmt.kind {
                StmtKind::Declare(declaration) => {
                    let is_function = matches!(declaration.value.kind, Kind::Lambda(_));
                    let kind = if is_function { BinderKind::Function } else { BinderKind::Value };
                    self.resolver.declare(declaration.name, kind, scope);
                }
                StmtKind::Error(Some(name)) => self.resolver.declare(name, BinderKind::Value, scope),
                _ => {}
            }
        }
        block.stmts.iter().for_each(|stmt| self.statement(stmt));
    }

    fn statement(&mut self, stmt: &Stmt<'a>) {
        self.node(stmt.span, |this| match stmt.kind {
            StmtKind::Declare(declaration) => this.expr(declaration.value),
            StmtKind::Return(value) => {
                if this.functions == 0 {
                    let keyword = stmt.span.part(0.."return".len());
                    this.resolver.findings.error(keyword, || return_outside_function(keyword));
                }
                this.expr(value);
            }
            StmtKind::Expr(value) => this.expr(value),
            StmtKind::If(condition, yes, no) => {
                this.expr(condition);
                this.statement(yes);
                this.statement(no);
            }
            StmtKind::Block(block) => this.scoped(|this| this.statements(block, &[], stmt.span)),
            StmtKind::Debugger | StmtKind::Error(_) => {}
        })
    }

    fn expr(&mut self, expr: Expr<'a>) {
        self.node(expr.span, |this| match expr.kind {
            Kind::Name(name) => this.name(name),
            Kind::Lambda(lambda) => this.scoped(|this| this.function(lambda, expr.span)),
            kind => kind.operands().for_each(|operand| this.expr(operand)),
        })
    }

    fn function(&mut self, lambda: &Lambda<'a>, span: Span) {
        self.resolver.distinct(ErrorKind::Syntax, "parameter", lambda.params.iter().copied());
        for param in lambda.params {
            self.resolver.declare(param, BinderKind::Parameter, span);
        }
        self.functions += 1;
        match lambda.body {
            Body::Expr(body) => self.expr(body),
            Body::Block(body) => {
                self.statements(body, lambda.params, span);
                forgotten_returns(lambda, body, self.resolver.names, self.resolver.findings);
            }
        }
        self.functions -= 1;
    }

    fn name(&mut self, name: Name<'a>) {
        let may_wait = self.goal == Goal::Entry && self.functions > 0;
        if may_wait && self.resolver.names.get(Namespace::Values, name.text).is_none() {
            let binder = self.awaited.binders.get(name.text).copied().unwrap_or_else(|| self.wait_for(name));
            self.resolver.link(name, binder);
        } else {
            self.resolver.refer(name, Wanted::Value);
        }
    }

    /// The textbook often declares a function after one that calls it, and a session gets them one by one.
    fn wait_for(&mut self, name: Name<'a>) -> BinderId {
        /// The latest names are the likeliest, and searching all would cost a long session its square.
        const MOST_CANDIDATES: usize = 200;
        let (span, kind) = (name.span, BinderKind::Awaited);
        let binder = Binder { name: name.text, kind, span: Some(span), scope: span, is_used: true };
        let binder = self.resolver.names.binders.push(binder);
        self.awaited.add(name.text, binder);

        let Resolver { names, findings, .. } = self.resolver;
        findings.warn(|| {
            let warning = Diagnostic::warning(format!("`{}` is not declared yet", name.text))
                .at(span, "using this is a run-time error until a later entry declares it");
            let latest = names.in_scope().rev().take(MOST_CANDIDATES).map(|(_, binder)| binder.name);
            match nearest(name.text, &latest.collect::<Vec<_>>()) {
                Some(nearest) => did_you_mean(warning, span, nearest),
                None => warning,
            }
        });
        binder
    }
}

fn return_outside_function(keyword: Span) -> Diagnostic {
    Diagnostic::syntax("`return` is allowed only inside a function")
        .at(keyword, "")
        .help("the value of a program is that of its last expression statement")
}
