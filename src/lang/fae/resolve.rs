//! The scopes of TIFAE and ATFAE. A definition's name is in scope in the rest of its chain.
//!
//! The names of a `match`'s cases belong to the enum of the matched value, so the checker links those.

use super::ast::{Arm, Binding, BindingKind, Expr, Kind, Param, Program, TypeExpr, TypeKind};
use crate::lang::common::names::{BinderKind, ByBinder, Name, Namespace};
use crate::lang::common::phases::Goal;
use crate::lang::common::resolve::{Resolver, Walk, Wanted};
use crate::syntax::{Diagnostic, ErrorKind, Span};

/// Also counts each constructor's fields.
pub fn resolve<'a>(program: Program<'a>, resolver: &mut Resolver<'_, 'a>, fields: &mut ByBinder<usize>) {
    let whole = resolver.file.whole();
    let mut scopes = Scopes { resolver, fields };
    scopes.bindings(program.bindings, whole);
    if let Some(body) = program.body {
        scopes.expr(body);
    }

    // A program's outermost chain goes on inside braces that end it, but an entry keeps nothing from those.
    let (mut chain, mut body) = (program.bindings, program.body.filter(|_| program.goal == Goal::Program));
    loop {
        let values = chain.iter().filter(|binding| !matches!(binding.kind, BindingKind::Enum(_)));
        values
            .filter(|binding| binding.name.binder().is_some())
            .for_each(|binding| resolver.list(binding.name));
        let Some(Kind::Scope(inner, rest)) = body.map(|body| body.kind) else { break };
        (chain, body) = (inner, Some(rest));
    }
}

struct Scopes<'s, 'r, 'a> {
    resolver: &'s mut Resolver<'r, 'a>,
    fields: &'s mut ByBinder<usize>,
}

impl<'r, 'a> Walk<'r, 'a> for Scopes<'_, 'r, 'a> {
    fn resolver(&mut self) -> &mut Resolver<'r, 'a> {
        self.resolver
    }
}

impl<'a> Scopes<'_, '_, 'a> {
    /// Leaves the names in scope, up to the end of `whole`.
    fn bindings(&mut self, bindings: &[Binding<'a>], whole: Span) {
        for &Binding { name, kind, span } in bindings {
            let (from_here, after) = (span.to(whole), span.after().to(whole));
            match kind {
                BindingKind::Val(value) => {
                    self.expr(value);
                    self.resolver.declare(name, BinderKind::Value, after);
                    self.resolver.note_inferred(name);
                }
                BindingKind::Def { params, result, body } => {
                    self.resolver.declare(name, BinderKind::Function, from_here);
                    self.function(params, result, body);
                    if result.is_none() {
                        self.resolver
                            .note_inferred_result(name, params.last().map_or(name, |last| last.name));
                    }
                }
                BindingKind::Enum(enumeration) => {
                    enumeration.hides.set(self.resolver.names.get(Namespace::Types, name.text));
                    self.resolver.declare(name, BinderKind::Type, from_here);
                    let names = enumeration.variants.iter().map(|variant| variant.name);
                    self.resolver.distinct(ErrorKind::Syntax, "variant", names);
                    for variant in enumeration.variants {
                        variant.fields.iter().for_each(|field| self.type_expr(field));
                        self.resolver.declare(variant.name, BinderKind::Constructor, after);
                        self.resolver.note_extent(variant.name, variant.name.span);
                        self.fields.define(variant.name, variant.fields.len());
                    }
                }
                BindingKind::Error => self.resolver.declare(name, BinderKind::Value, after),
            }
            self.resolver.note_extent(name, span);
        }
    }

    fn function(&mut self, params: &[Param<'a>], result: Option<&TypeExpr<'a>>, body: Expr<'a>) {
        self.resolver.distinct(ErrorKind::Syntax, "parameter", params.iter().map(|param| param.name));
        for written in params.iter().filter_map(|param| param.annotation).chain(result) {
            self.type_expr(written);
        }
        self.scoped(|this| {
            for param in params {
                this.resolver.declare(param.name, BinderKind::Parameter, body.span);
                if param.annotation.is_none() {
                    this.resolver.note_inferred(param.name);
                }
            }
            this.expr(body);
        });
    }

    fn expr(&mut self, expr: Expr<'a>) {
        self.node(expr.span, |this| match expr.kind {
            Kind::Number(_) | Kind::Bool(_) | Kind::Error => {}
            Kind::Name(name) => this.resolver.refer(name, Wanted::Value),
            Kind::Unary(_, _, operand) => this.expr(operand),
            Kind::Binary(_, _, left, right) => this.all(&[left, right]),
            Kind::Lambda(params, body) => this.function(params, None, body),
            Kind::Call(callee, arguments) => {
                this.expr(callee);
                this.all(arguments);
            }
            Kind::If(_, &[condition, yes, no]) => this.all(&[condition, yes, no]),
            Kind::Scope(bindings, body) => this.scoped(|this| {
                this.bindings(bindings, expr.span);
                this.expr(body);
            }),
            Kind::Match(value, arms) => {
                this.expr(value);
                arms.iter().for_each(|arm| this.scoped(|this| this.arm(arm)));
            }
        })
    }

    fn all(&mut self, exprs: &[Expr<'a>]) {
        exprs.iter().for_each(|expr| self.expr(expr));
    }

    fn arm(&mut self, arm: &Arm<'a>) {
        self.resolver.distinct(ErrorKind::Syntax, "pattern variable", arm.variables.iter().copied());
        for variable in arm.variables {
            let names = &self.resolver.names;
            let hidden = names.get(Namespace::Values, variable.text).map(|hidden| names.binders[hidden].kind);
            if hidden == Some(BinderKind::Constructor) && variable.text.starts_with(char::is_uppercase) {
                self.resolver.findings.warn(|| variable_like_constructor(variable));
            }
            self.resolver.declare(variable, BinderKind::PatternVariable, arm.body.span);
            self.resolver.note_inferred(variable);
        }
        self.expr(arm.body);
    }

    fn type_expr(&mut self, written: &TypeExpr<'a>) {
        self.node(written.span, |this| match written.kind {
            TypeKind::Number | TypeKind::Boolean | TypeKind::Error => {}
            TypeKind::Name(name) => this.resolver.refer(name, Wanted::Type),
            TypeKind::Function(params, result) => {
                params.iter().for_each(|param| this.type_expr(param));
                this.type_expr(result);
            }
        })
    }
}

fn variable_like_constructor(variable: Name) -> Diagnostic {
    Diagnostic::warning(format!("`{}` is a new variable here, not the constructor", variable.text))
        .at(variable.span, "this matches any value")
        .help("patterns do not nest; bind a variable here, and test it with another `match`")
}
