//! The scopes of Source, and what may stand where. A block's names are in scope throughout it.

use super::ast::{Block, Body, Declaration, Expr, For, Keyword, Kind, Lambda, Program, Stmt, StmtKind};
use super::awaited::{Awaited, Wait};
use super::gate::{Construct, Gate};
use super::variables::{Assignment, Assignments};
use super::warnings::forgotten_returns;
use crate::lang::chapter::Chapter;
use crate::lang::common::advice::{did_you_mean, nearest};
use crate::lang::common::names::{Binder, BinderId, BinderKind, Name, Namespace};
use crate::lang::common::phases::Goal;
use crate::lang::common::resolve::{Resolver, Unbound, Walk, Wanted};
use crate::syntax::{Diagnostic, ErrorKind, Span, shortened};

/// What the resolver knows of binders beyond their scopes, which a session keeps from entry to entry.
#[derive(Default)]
pub struct Knowledge<'a> {
    pub awaited: Awaited<'a>,
    pub assignments: Assignments,
}

/// Whether it is an error to assign a constant. To `parse` it is not.
#[derive(Clone, Copy, PartialEq)]
pub enum Targets {
    Checked,
    Unchecked,
}

/// Yields what the text has of later chapters, which has been reported.
pub fn resolve<'a>(
    program: Program<'a>,
    resolver: &mut Resolver<'_, 'a>,
    known: &mut Knowledge<'a>,
    targets: Targets,
) -> Gate<'a> {
    let Program { goal, chapter, block } = program;
    let (whole, gate) = (resolver.file.whole(), Gate::new(chapter, resolver.file));
    resolver.binders_outside = Some(0);
    let mut scopes = Scopes { resolver, known, gate, goal, chapter, targets, functions: 0, loops: 0 };
    for (_, declaration) in block.declarations() {
        scopes.end_wait(declaration);
    }
    scopes.statements(block, &[], whole);

    let gate = scopes.gate;
    for (_, declaration) in block.declarations() {
        resolver.list(declaration.name);
        // A later entry may assign it.
        if goal != Goal::Program && declaration.keyword == Keyword::Let {
            known.assignments.define(declaration.name, Assignment::Present);
        }
    }
    gate.refuse(goal, resolver.findings);
    match resolver.unbound {
        Unbound::IsRefused => {
            if let Some(error) = gate.unknown_name(goal, Diagnostic::typing) {
                resolver.findings.error(error.span().unwrap_or(whole), || error);
            }
        }
        Unbound::FailsWhenReached => {
            if let Some(warning) = gate.unknown_name(goal, Diagnostic::warning) {
                resolver.findings.warn(|| warning);
            }
        }
    }
    gate
}

struct Scopes<'s, 'r, 'a> {
    resolver: &'s mut Resolver<'r, 'a>,
    known: &'s mut Knowledge<'a>,
    gate: Gate<'a>,
    goal: Goal,
    chapter: Chapter,
    targets: Targets,
    /// How many functions are open.
    functions: usize,
    /// How many loops are open in the innermost of them.
    loops: usize,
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
                    self.declare(declaration, scope);
                    self.resolver.note_extent(declaration.name, stmt.span);
                }
                StmtKind::Error(Some(name)) => self.resolver.declare(name, BinderKind::Value, scope),
                _ => {}
            }
        }
        block.stmts.iter().for_each(|stmt| self.statement(stmt));
    }

    fn declare(&mut self, &Declaration { name, value, keyword, .. }: &Declaration<'a>, scope: Span) {
        let is_function = matches!(value.kind, Kind::Lambda(_));
        let kind = if is_function { BinderKind::Function } else { BinderKind::Value };
        self.resolver.declare(name, kind, scope);
        match value.kind {
            Kind::Lambda(lambda) if keyword == Keyword::Function => {
                self.resolver.note_inferred_result(name, lambda.params.last().unwrap_or(&name));
            }
            _ => self.resolver.note_inferred(name),
        }
        let assignment = match keyword {
            Keyword::Const | Keyword::Function => Assignment::Refused,
            Keyword::Let => Assignment::Absent,
            Keyword::ForLet => Assignment::OnlyByItsLoop,
        };
        self.known.assignments.define(name, assignment);
    }

    fn statement(&mut self, stmt: &Stmt<'a>) {
        let keyword = |word: &str| stmt.span.part(0..word.len());
        self.node(stmt.span, |this| match stmt.kind {
            StmtKind::Declare(declaration) => {
                if declaration.keyword == Keyword::Let {
                    this.gate.pass(Construct::Let, keyword("let"));
                }
                this.expr(declaration.value);
            }
            StmtKind::Return(value) => {
                if this.functions == 0 {
                    let keyword = keyword("return");
                    this.resolver.findings.error(keyword, || return_outside_function(keyword));
                }
                this.expr(value);
            }
            StmtKind::Expr(value) => this.expr(value),
            StmtKind::If(condition, yes, no) => {
                this.condition(condition);
                this.statement(yes);
                match no {
                    Some(no) => this.statement(no),
                    None => this.gate.pass(Construct::IfWithoutElse, yes.span.last_byte()),
                }
            }
            StmtKind::While(condition, body) => {
                this.gate.pass(Construct::While, keyword("while"));
                this.condition(condition);
                this.loop_body(body);
            }
            StmtKind::For(parts) => {
                this.gate.pass(Construct::For, keyword("for"));
                this.scoped(|this| this.for_loop(parts, stmt.span));
            }
            StmtKind::Break => this.jump(keyword("break")),
            StmtKind::Continue => this.jump(keyword("continue")),
            StmtKind::Block(block) => this.scoped(|this| this.statements(block, &[], stmt.span)),
            StmtKind::Debugger | StmtKind::Error(_) => {}
        })
    }

    fn condition(&mut self, condition: Expr<'a>) {
        match condition.kind {
            Kind::Assign(target, at, value) if !self.chapter.has_state() => {
                self.gate.pass(Construct::AssignmentAsCondition, at);
                self.expr(target);
                self.expr(value);
            }
            _ => self.expr(condition),
        }
    }

    fn for_loop(&mut self, parts: &For<'a>, span: Span) {
        self.statements(parts.start, &[], span);
        self.condition(parts.condition);
        match parts.next_value() {
            Some(_) => parts.step.kind.operands().for_each(|side| self.expr(side)),
            None => self.expr(parts.step),
        }
        self.loop_body(parts.body);
    }

    fn loop_body(&mut self, body: &Stmt<'a>) {
        self.loops += 1;
        self.statement(body);
        self.loops -= 1;
    }

    fn jump(&mut self, keyword: Span) {
        if self.loops == 0 {
            let word = self.resolver.file.slice(keyword);
            self.resolver.findings.error(keyword, || jump_outside_loop(word, keyword, self.chapter));
        }
    }

    fn expr(&mut self, expr: Expr<'a>) {
        self.node(expr.span, |this| {
            match expr.kind {
                Kind::Name(name) => return this.name(name),
                Kind::Lambda(lambda) => return this.scoped(|this| this.function(lambda, expr.span)),
                Kind::Null => this.gate.pass(Construct::Null, expr.span),
                Kind::Array(_) => this.gate.pass(Construct::Array, expr.span.part(0..1)),
                Kind::Element(..) => this.gate.pass(Construct::Element, expr.span),
                Kind::Spread(_) => this.gate.pass(Construct::Spread, expr.span.part(0.."...".len())),
                Kind::Assign(_, at, _) => this.gate.pass(Construct::Assignment, at),
                _ => {}
            }
            expr.kind.operands().for_each(|operand| this.expr(operand));
            if let Kind::Assign(target, ..) = expr.kind
                && let Kind::Name(name) = target.kind
            {
                this.assigned(name);
            }
        })
    }

    fn function(&mut self, lambda: &Lambda<'a>, span: Span) {
        self.resolver.distinct(ErrorKind::Syntax, "parameter", lambda.params.iter().copied());
        for param in lambda.params {
            self.resolver.declare(param, BinderKind::Parameter, span);
            self.resolver.note_inferred(param);
        }
        if let Some(dots) = lambda.rest {
            self.gate.pass(Construct::Rest, dots);
        }
        let outer_loops = std::mem::take(&mut self.loops);
        let outside = self.resolver.binders_outside.replace(self.resolver.names.binders.len());
        self.functions += 1;
        match lambda.body {
            Body::Expr(body) => self.expr(body),
            Body::Block(body) => {
                self.statements(body, lambda.params, span);
                forgotten_returns(lambda, body, self.resolver.names, self.resolver.findings);
            }
        }
        self.functions -= 1;
        self.resolver.binders_outside = outside;
        self.loops = outer_loops;
    }

    fn name(&mut self, name: Name<'a>) {
        if let Some(binder) = self.resolver.names.get(Namespace::Values, name.text) {
            self.resolver.link(name, binder);
        } else if self.goal == Goal::Entry && self.functions > 0 {
            let binder =
                self.known.awaited.get(name.text).map_or_else(|| self.wait_for(name), |wait| wait.binder);
            self.resolver.link(name, binder);
        } else if self.resolver.findings.skipped_names.contains(name.text) || !self.gate.claims(name) {
            self.resolver.refer(name, Wanted::Value);
        }
    }

    /// Notes that a resolved name is assigned, or refuses that.
    fn assigned(&mut self, name: Name<'a>) {
        let is_checked = self.targets == Targets::Checked && self.chapter.has_state();
        let Some(binder) = name.binder().filter(|_| is_checked) else { return };
        let Resolver { names, findings, .. } = self.resolver;
        let Binder { span, kind, .. } = names.binders[binder];
        match (span, self.known.assignments.get(binder)) {
            (None, _) => findings.warn(|| predeclared_assigned(name)),
            _ if kind == BinderKind::Awaited => {
                self.known.awaited.set(name.text, Wait { binder, is_assigned: true })
            }
            (Some(declared), Some(Assignment::Refused)) => {
                findings.error(name.span, || constant_assigned(name, declared))
            }
            (Some(declared), Some(Assignment::OnlyByItsLoop)) => {
                findings.error(name.span, || counter_assigned(name, declared));
            }
            _ => self.known.assignments.set(binder, Assignment::Present),
        }
    }

    /// The textbook often declares a function after one that calls it, and a session gets them one by one.
    fn wait_for(&mut self, name: Name<'a>) -> BinderId {
        /// The latest names are the likeliest, and searching all would cost a long session its square.
        const MOST_CANDIDATES: usize = 200;
        let (span, kind) = (name.span, BinderKind::Awaited);
        let binder = Binder { name: name.text, kind, span: Some(span), scope: span, is_used: true };
        let binder = self.resolver.names.binders.push(binder);
        self.known.awaited.set(name.text, Wait { binder, is_assigned: false });

        let Resolver { names, findings, .. } = self.resolver;
        findings.warn(|| {
            let warning = Diagnostic::warning(format!("`{}` is not declared yet", name.text))
                .at(span, "using this is a run-time error until a later entry declares it");
            if let Some(cure) = Gate::cure_for_name(name.text) {
                return warning.help(cure);
            }
            let latest = names.in_scope().rev().take(MOST_CANDIDATES).map(|(_, binder)| binder.name);
            match nearest(name.text, &latest.collect::<Vec<_>>()) {
                Some(nearest) => did_you_mean(warning, span, nearest),
                None => warning,
            }
        });
        binder
    }

    /// Connects a top-level declaration to the functions of earlier entries that wait for it.
    fn end_wait(&mut self, declaration: &Declaration<'a>) {
        let (name, wait) = (declaration.name, self.known.awaited.take(declaration.name.text));
        declaration.awaited.set(wait.map(|wait| wait.binder));
        if wait.is_some_and(|wait| wait.is_assigned) && declaration.keyword != Keyword::Let {
            let error = Diagnostic::syntax(format!(
                "an earlier entry assigns `{}`, so it cannot be a constant",
                shown(name)
            ));
            self.resolver.findings.error(name.span, || error.at(name.span, "").help("declare it with `let`"));
        }
    }
}

fn shown(name: Name) -> String {
    shortened(name.text, 80).into_owned()
}

fn return_outside_function(keyword: Span) -> Diagnostic {
    Diagnostic::syntax("`return` is allowed only inside a function")
        .at(keyword, "")
        .help("the value of a program is that of its last expression statement")
}

fn jump_outside_loop(word: &str, keyword: Span, chapter: Chapter) -> Diagnostic {
    let title = match chapter.has_state() {
        true => format!("`{word}` is allowed only inside a loop of the same function"),
        false => format!("`{word}` is not in {chapter}"),
    };
    Diagnostic::syntax(title).at(keyword, "").help("`return` leaves a function")
}

fn constant_assigned(name: Name, declared: Span) -> Diagnostic {
    Diagnostic::syntax(format!("`{}` is a constant, so it cannot be assigned", shown(name)))
        .at(name.span, "")
        .at(declared, "declared here")
        .help("only parameters and names declared with `let` can be assigned")
}

fn counter_assigned(name: Name, declared: Span) -> Diagnostic {
    Diagnostic::syntax(format!("only the third part of its `for` can assign `{}`", shown(name)))
        .at(name.span, "")
        .at(declared, "declared here")
        .help("declare it before the loop, or write a `while`")
}

fn predeclared_assigned(name: Name) -> Diagnostic {
    Diagnostic::warning(format!("`{}` is predeclared, so it cannot be assigned", name.text))
        .at(name.span, "this fails when it is reached")
        .help("declare a name of your own with `let`")
}
