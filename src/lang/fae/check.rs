//! The typing rules of TIFAE and ATFAE for programs and definitions. Each function is named after its rule.
//!
//! One checker serves both: an ATFAE type is a TIFAE type with no unknowns, for which unification is
//! equality. TIFAE's results depend on the order in which unknowns are made and on the direction of each
//! unification, so both follow the rules to the letter.

mod enums;
mod explain;
mod expressions;

use bumpalo::Bump;
use rustc_hash::FxHashMap;

use self::explain::{binding_rule, generalisation, stable_scheme};
use super::ast::{Binding, BindingKind, Expr, Kind, Member, Param, Program, TypeExpr, TypeKind, Variant};
use super::type_error::{BaseTypes, Mismatch, Reason, STYLE, TypeError};
use crate::lang::common::effort::TooLarge;
use crate::lang::common::infer::{Addable, Inference, Printed, Scheme, Type, Types, Unifier};
use crate::lang::common::names::{BinderId, BinderKind, ByBinder, Name};
use crate::lang::common::phases::{Checking, Goal, ResultType};
use crate::model::ResultLine;
use crate::syntax::Span;
use crate::syntax::depth::descend;

#[derive(Clone, Copy)]
struct Value<'a> {
    scheme: Scheme<'a>,
    /// Where its parameters' types are written, if anywhere.
    declared: Declared<'a>,
    /// The scheme that a `def` would have if it were a `val`.
    sketch: Option<&'a Scheme<'a>>,
}

impl<'a> Value<'a> {
    fn new(scheme: impl Into<Scheme<'a>>, declared: Declared<'a>) -> Self {
        Self { scheme: scheme.into(), declared, sketch: None }
    }
}

#[derive(Clone, Copy)]
enum Declared<'a> {
    Nowhere,
    Params(&'a [Param<'a>]),
    Fields(&'a Variant<'a>),
}

/// An enum that has been declared.
struct Enum<'a> {
    name: Name<'a>,
    variants: &'a [Variant<'a>],
    /// The variants with their fields' types, sorted by name.
    by_name: &'a [(&'a Variant<'a>, &'a [Type<'a>])],
}

/// Γ, by binder.
#[derive(Default)]
struct Context<'a> {
    values: ByBinder<Value<'a>>,
    types: ByBinder<Type<'a>>,
    /// A name is enough to tell enums apart, since none is declared twice in a scope or escapes its own.
    enums: FxHashMap<&'a str, &'a Enum<'a>>,
}

/// Γ and ψ, which a session keeps from entry to entry.
pub struct Environment<'a> {
    pub unifier: Unifier<'a>,
    context: Context<'a>,
    base: BaseTypes<'a>,
    member: Member,
}

impl<'a> Environment<'a> {
    pub fn new(arena: &'a Bump, member: Member) -> Self {
        let mut unifier = Unifier::new(arena);
        let [number, boolean] = ["Number", "Boolean"].map(|name| unifier.named(name, Addable::No));
        Self { unifier, context: Context::default(), base: BaseTypes { number, boolean }, member }
    }

    pub fn scheme_of(&self, binder: BinderId) -> Option<Scheme<'a>> {
        Some(self.context.values.get(binder)?.scheme)
    }

    pub fn brief_text(&mut self, scheme: Scheme<'a>, context: Option<Type<'a>>) -> String {
        scheme_text(STYLE.within(&mut self.unifier, context, scheme))
    }

    /// At the end of a program, nothing can solve an unknown any more, and the course quantifies them all.
    /// In a session a later entry can, so only a scheme's own are quantified.
    pub fn binder_text(&mut self, binder: BinderId, goal: Goal) -> Option<Result<String, TooLarge>> {
        let scheme = self.scheme_of(binder)?;
        let printed = match goal {
            Goal::Program => STYLE.closed(&mut self.unifier, scheme.body),
            Goal::Entry | Goal::Submission => STYLE.scheme(&mut self.unifier, scheme),
        };
        Some(printed.map(scheme_text))
    }
}

fn scheme_text(Printed { text, quantified }: Printed) -> String {
    let names: Vec<_> = quantified.iter().map(|number| format!("T{number}")).collect();
    if names.is_empty() { text } else { format!("[{}] {{ {text} }}", names.join(", ")) }
}

pub fn check<'i, 'a>(
    env: &'i mut Environment<'a>,
    program: Program<'a>,
    checking: Checking<'i, 'a>,
) -> Option<ResultType> {
    let infer = Inference::new(&mut env.unifier, checking, STYLE);
    Checker { infer, context: &mut env.context, base: env.base, member: env.member }.program(program)
}

/// The type that an expression's context will require, and why. It is carried down into branches and cases,
/// so that the one which contradicts it gets the blame.
type Expected<'a> = Option<(Type<'a>, Reason<'a>)>;

struct Checker<'i, 'a> {
    infer: Inference<'i, 'a>,
    context: &'i mut Context<'a>,
    base: BaseTypes<'a>,
    member: Member,
}

impl<'a> Checker<'_, 'a> {
    fn program(mut self, program: Program<'a>) -> Option<ResultType> {
        self.open(program.bindings, program.span);
        let body = program.body?;
        let printed = match program.goal {
            Goal::Program => {
                let ty = self.expr(body, None);
                let ty = self.close(program.bindings, body, ty);
                STYLE.closed(self.infer.unifier, ty)
            }
            // An entry's enums stay in scope, so its value may mention them.
            Goal::Entry | Goal::Submission => {
                let scheme = self.t_val(body).scheme;
                program.bindings.iter().for_each(|_| self.infer.conclude(scheme.body));
                STYLE.scheme(self.infer.unifier, scheme)
            }
        };
        if self.infer.checking.findings.error_count() > 0 {
            return None;
        }
        let text = scheme_text(self.infer.checking.within_limit(program.span, printed)?);
        Some(ResultType { text, line: ResultLine::ValueAndType })
    }

    fn scope(&mut self, bindings: &'a [Binding<'a>], body: Expr<'a>, expected: Expected<'a>) -> Type<'a> {
        self.open(bindings, body.span);
        let ty = self.expr(body, expected);
        self.close(bindings, body, ty)
    }

    /// The premises of a chain's rules that come before its body, which ends at `end`.
    fn open(&mut self, bindings: &'a [Binding<'a>], end: Span) {
        for binding in bindings {
            self.infer.checking.derivation.enter(binding_rule(binding.kind), binding.span.to(end));
            let value = match binding.kind {
                BindingKind::Val(value) => self.t_val(value),
                BindingKind::Def { params, result, body } => self.t_rec(binding.name, params, result, body),
                BindingKind::Enum(enumeration) => {
                    self.t_type_def(binding.name, enumeration);
                    continue;
                }
                BindingKind::Error => continue,
            };
            self.infer.checking.derivation.learn(|| generalisation(binding.name.text, value.scheme));
            self.define(binding.name, value);
        }
    }

    /// The premises that come after the body.
    fn close(&mut self, bindings: &[Binding<'a>], body: Expr<'a>, mut ty: Type<'a>) -> Type<'a> {
        for &Binding { name, kind, .. } in bindings.iter().rev() {
            if matches!(kind, BindingKind::Enum(enumeration) if enumeration.hides.get().is_none()) {
                let escapes = self.infer.unifier.mentions(ty, name.text);
                if self.infer.checking.within_limit(body.span, escapes) == Some(true) {
                    ty = self.report(TypeError::EnumEscapes { name, body: body.result().span, ty });
                }
            }
            self.infer.conclude(ty);
        }
        ty
    }

    fn t_val(&mut self, value: Expr<'a>) -> Value<'a> {
        self.infer.unifier.level += 1;
        let ty = self.expr(value, None);
        self.infer.unifier.level -= 1;
        let scheme = self.infer.unifier.generalise(ty);
        let scheme =
            self.infer.checking.within_limit(value.span, scheme).unwrap_or(self.infer.unifier.error.into());
        match value.kind {
            Kind::Lambda(params, _) => Value::new(scheme, Declared::Params(params)),
            _ => Value::new(scheme, Declared::Nowhere),
        }
    }

    fn t_rec(
        &mut self,
        name: Name<'a>,
        params: &'a [Param<'a>],
        result: Option<&TypeExpr<'a>>,
        body: Expr<'a>,
    ) -> Value<'a> {
        // A `def` does not generalise. It is checked one level deeper only to learn what a `val` would.
        let outer = self.infer.unifier.level;
        self.infer.unifier.level += 1;
        let types = self.params(params);
        let wanted = self.written_or_unknown(result);
        let ty = self.infer.unifier.function(&types, wanted);
        let mut value = Value::new(ty, Declared::Params(params));
        self.define(name, value);

        let why =
            result.map_or(Reason::RecursiveUse(name.span), |result| Reason::DeclaredResult(result.span));
        let found = self.expr(body, result.map(|_| (wanted, why)));
        if let Err(mismatch) = self.unify(body, found, wanted, why) {
            self.report(TypeError::Mismatch(mismatch));
            self.infer.unifier.discredit(wanted);
        }
        self.infer.unifier.level = outer;

        if self.member == Member::Tifae {
            value.sketch = self.infer.unifier.sketch(outer, ty);
            let unknowns = self.infer.unifier.unknowns_in(ty);
            for unknown in self.infer.checking.within_limit(body.span, unknowns).unwrap_or_default() {
                self.infer.unifier.move_out(unknown, outer);
            }
        }
        value
    }

    fn define(&mut self, name: Name, value: Value<'a>) {
        self.infer.checking.assume(name, || stable_scheme(value.scheme));
        self.context.values.define(name, value);
    }

    /// Gives each parameter its type.
    fn params(&mut self, params: &[Param<'a>]) -> Types<'a> {
        let types: Types = params.iter().map(|param| self.written_or_unknown(param.annotation)).collect();
        for (param, &ty) in params.iter().zip(&types) {
            self.define(param.name, Value::new(ty, Declared::Nowhere));
        }
        types
    }

    fn written_or_unknown(&mut self, written: Option<&TypeExpr<'a>>) -> Type<'a> {
        match written {
            Some(written) => self.well_formed(written),
            None => self.infer.unknown(),
        }
    }

    fn well_formed(&mut self, written: &TypeExpr<'a>) -> Type<'a> {
        descend(|| match written.kind {
            TypeKind::Number => self.base.number,
            TypeKind::Boolean => self.base.boolean,
            TypeKind::Name(name) => self.context.types.of(name).unwrap_or_else(|| self.infer.failed()),
            TypeKind::Function(params, result) => {
                let params: Types = params.iter().map(|param| self.well_formed(param)).collect();
                let result = self.well_formed(result);
                self.infer.unifier.function(&params, result)
            }
            TypeKind::Error => self.infer.failed(),
        })
        .unwrap_or(self.infer.unifier.error)
    }

    fn unify(
        &mut self,
        at: Expr<'a>,
        found: Type<'a>,
        wanted: Type<'a>,
        why: Reason<'a>,
    ) -> Result<(), Mismatch<'a>> {
        self.infer.unify(at.span, found, wanted).map_err(|clash| Mismatch { at, wanted, found, clash, why })
    }

    #[cold]
    fn report(&mut self, error: TypeError<'a>) -> Type<'a> {
        let parameter = match error {
            TypeError::Mismatch(Mismatch { at, found, .. }) if self.is_parameter(at) => Some(found),
            _ => None,
        };
        let failed = self.infer.report(error.place(), |unifier| error.word(unifier, self.base));
        // Which of a parameter's two uses is right is anyone's guess, so no later use or call is blamed.
        if let Some(ty) = parameter {
            self.infer.unifier.discredit(ty);
        }
        failed
    }

    fn is_parameter(&self, expr: Expr<'a>) -> bool {
        matches!(expr.kind, Kind::Name(name) if self.infer.checking.kind_of(name) == Some(BinderKind::Parameter))
    }
}
