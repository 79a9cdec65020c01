//! The scopes of Flang, and its rules that names must differ, which are typing rules in its specification.

use smallvec::SmallVec;

use super::ast::{Arm, Binding, DataType, Definition, Expr, Function, Kind, Param, Pattern, Program};
use super::ast::{TypeExpr, TypeKind};
use crate::lang::common::names::{BinderKind, Name};
use crate::lang::common::resolve::{Resolver, Walk, Wanted};
use crate::syntax::{Diagnostic, ErrorKind, Span};

pub fn resolve<'a>(program: Program<'a>, resolver: &mut Resolver<'_, 'a>) {
    let whole = resolver.file.whole();
    let mut scopes = Scopes { resolver };
    for definition in program.definitions {
        match *definition {
            Definition::Alias { name, params, body, span } => {
                scopes.scoped(|this| {
                    this.type_variables(params, body.span);
                    this.type_expr(body);
                });
                scopes.resolver.declare(name, BinderKind::Type, span.after().to(whole));
                scopes.resolver.note_extent(name, span);
            }
            Definition::Data(group) => scopes.data_types(group, group[0].span.to(whole)),
            Definition::Binding(binding) => {
                scopes.binding(binding, whole);
                match binding {
                    Binding::Functions(group) => {
                        group.iter().for_each(|function| scopes.resolver.list(function.name))
                    }
                    Binding::Let { target: Some(name), .. } => scopes.resolver.list(name),
                    _ => {}
                }
            }
        }
    }
    if let Some(body) = program.body {
        scopes.expr(body);
    }
}

struct Scopes<'s, 'r, 'a> {
    resolver: &'s mut Resolver<'r, 'a>,
}

impl<'r, 'a> Walk<'r, 'a> for Scopes<'_, 'r, 'a> {
    fn resolver(&mut self) -> &mut Resolver<'r, 'a> {
        self.resolver
    }
}

impl<'a> Scopes<'_, '_, 'a> {
    fn distinct(&mut self, what: &str, names: impl IntoIterator<Item = Name<'a>>) {
        self.resolver.distinct(ErrorKind::Type, what, names);
    }

    fn data_types(&mut self, group: &[DataType<'a>], scope: Span) {
        self.distinct("type", group.iter().map(|data| data.name));
        self.distinct("constructor", group.iter().flat_map(|data| data.constructors).map(|&(name, _)| name));
        for data in group {
            self.resolver.declare(data.name, BinderKind::Type, scope);
            self.resolver.note_extent(data.name, data.span);
        }
        for data in group {
            self.scoped(|this| {
                this.type_variables(data.params, data.span);
                data.constructors
                    .iter()
                    .filter_map(|&(_, payload)| payload)
                    .for_each(|payload| this.type_expr(payload));
            });
            for (name, _) in data.constructors {
                self.resolver.declare(name, BinderKind::Constructor, scope);
                self.resolver.note_extent(name, name.span);
            }
        }
    }

    /// Leaves the names in scope, up to the end of `whole`.
    fn binding(&mut self, binding: Binding<'a>, whole: Span) {
        match binding {
            Binding::Functions(group) => {
                self.distinct("function", group.iter().map(|function| function.name));
                for function in group {
                    self.resolver.declare(function.name, BinderKind::Function, group[0].name.span.to(whole));
                    self.resolver.note_extent(function.name, function.name.span.to(function.body.span));
                }
                group.iter().for_each(|function| self.scoped(|this| this.function(function)));
            }
            Binding::Let { target, annotation, value, span } => {
                if let Some(written) = annotation {
                    self.type_expr(written);
                }
                self.expr(value);
                if let Some(name) = target {
                    self.resolver.declare(name, BinderKind::Value, span.after().to(whole));
                    self.resolver.note_extent(name, span);
                    if annotation.is_none() {
                        self.resolver.note_inferred(name);
                    }
                }
            }
            Binding::Effect(expr) => self.expr(expr),
            Binding::Error(Some(name), span) => {
                self.resolver.declare(name, BinderKind::Value, span.to(whole))
            }
            Binding::Error(None, _) => {}
        }
    }

    fn function(&mut self, function: &Function<'a>) {
        let (mut values, mut types) = (SmallVec::<[Name; 4]>::new(), SmallVec::<[Name; 4]>::new());
        for param in function.params {
            match *param {
                Param::Types(names) => {
                    for name in names {
                        self.resolver.declare(
                            name,
                            BinderKind::TypeVariable,
                            name.span.to(function.body.span),
                        );
                    }
                    types.extend_from_slice(names);
                }
                Param::Value(name, written) => {
                    self.type_expr(written);
                    self.resolver.declare(name, BinderKind::Parameter, function.body.span);
                    values.push(name);
                }
            }
        }
        if let Some(param) = values.iter().find(|param| param.text == function.name.text) {
            self.resolver.findings.error(param.span, || named_after_function(param, function.name));
        }
        self.distinct("parameter", values);
        self.distinct("type parameter", types);
        self.type_expr(function.result);
        self.expr(function.body);
    }

    fn expr(&mut self, expr: Expr<'a>) {
        self.node(expr.span, |this| match expr.kind {
            Kind::Integer(_) | Kind::Text(_) | Kind::Error => {}
            Kind::Name(name) => this.resolver.refer(name, Wanted::Value),
            Kind::Constructor(name) => this.resolver.refer(name, Wanted::Constructor),
            Kind::Negate(_, operand) => this.expr(operand),
            Kind::Binary(_, _, left, right) | Kind::Apply(left, right) => this.all(&[left, right]),
            Kind::Instantiate(function, arguments) => {
                this.expr(function);
                this.type_exprs(arguments);
            }
            Kind::Tuple(parts) => this.all(parts),
            Kind::Scope(bindings, body) => this.scoped(|this| {
                bindings.iter().for_each(|&binding| this.binding(binding, expr.span));
                this.expr(body);
            }),
            Kind::If(_, &[condition, yes, no]) => this.all(&[condition, yes, no]),
            Kind::Case(value, arms) => {
                this.expr(value);
                arms.iter().for_each(|arm| this.arm(arm));
            }
            Kind::Try(body, arm) => {
                this.expr(body);
                this.arm(arm);
            }
            Kind::Throw(_, written, value) => {
                this.type_expr(written);
                this.expr(value);
            }
        })
    }

    fn all(&mut self, exprs: &[Expr<'a>]) {
        exprs.iter().for_each(|expr| self.expr(expr));
    }

    fn arm(&mut self, arm: &Arm<'a>) {
        if let Pattern::Constructor(name, _) = arm.pattern {
            self.resolver.refer(name, Wanted::Constructor);
        }
        self.distinct("pattern variable", arm.pattern.variables());
        self.scoped(|this| {
            for variable in arm.pattern.variables() {
                this.resolver.declare(variable, BinderKind::PatternVariable, arm.body.span);
                this.resolver.note_inferred(variable);
            }
            this.expr(arm.body);
        });
    }

    fn type_variables(&mut self, names: &[Name<'a>], scope: Span) {
        self.distinct("type variable", names.iter().copied());
        names.iter().for_each(|name| self.resolver.declare(name, BinderKind::TypeVariable, scope));
    }

    fn type_exprs(&mut self, written: &[&TypeExpr<'a>]) {
        written.iter().for_each(|part| self.type_expr(part));
    }

    fn type_expr(&mut self, written: &TypeExpr<'a>) {
        self.node(written.span, |this| match written.kind {
            TypeKind::Variable(name) => this.resolver.refer(name, Wanted::TypeVariable),
            TypeKind::Function(param, result) => this.type_exprs(&[param, result]),
            TypeKind::Tuple(parts) => this.type_exprs(parts),
            TypeKind::ForAll(names, body) => this.scoped(|this| {
                this.type_variables(names, body.span);
                this.type_expr(body);
            }),
            TypeKind::Named(name, arguments) => {
                this.resolver.refer(name, Wanted::Type);
                this.type_exprs(arguments);
            }
        })
    }
}

fn named_after_function(param: Name, function: Name) -> Diagnostic {
    Diagnostic::typing(format!("the parameter `{}` has the name of its function", param.text))
        .at(param.span, "")
        .at(function.span, "the function")
}
