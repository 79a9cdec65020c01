//! The typing rules of Source §1 for expressions.

use smallvec::SmallVec;

use super::{AWAITED, Checker, Expected, Flow, Role, Sink, Value};
use crate::lang::common::infer::{Addable, Callee, Part, Scheme, Shape, Type, Types};
use crate::lang::common::names::{BinderKind, Name};
use crate::lang::common::operator::{Binary, Unary};
use crate::lang::source::ast::{Body, Expr, Kind, Lambda};
use crate::lang::source::type_error::{BLOCK_RULE, Culprit, Reason, TypeError};
use crate::lang::source::warnings::{swapped_prefix, unreturned};
use crate::model::Arith;
use crate::syntax::Span;
use crate::syntax::depth::descend;

impl<'a> Checker<'_, 'a> {
    pub(super) fn expr(&mut self, expr: Expr<'a>, expected: Expected<'a>) -> Type<'a> {
        descend(|| {
            self.infer.checking.derivation.enter(rule_name(expr.kind), expr.span);
            let ty = match expr.kind {
                Kind::Conditional(condition, yes, no) => self.conditional(condition, yes, no, expected),
                Kind::Lambda(lambda) => self.function(expr, lambda, expected),
                _ => self.rule(expr),
            };
            expr.ty.set(Some(ty));
            let mut ty = self.infer.unless_damaged(expr.span, ty);
            if !matches!(expr.kind, Kind::Conditional(..) | Kind::Lambda(_)) {
                ty = self.meet(expr, ty, expected);
            }
            self.infer.conclude(ty);
            ty
        })
        .unwrap_or(self.infer.unifier.error)
    }

    /// The rules that meet their context last.
    fn rule(&mut self, expr: Expr<'a>) -> Type<'a> {
        match expr.kind {
            Kind::Number(_) => self.base.number,
            Kind::Text(_) => self.base.string,
            Kind::Bool(_) => self.base.bool,
            Kind::Name(name) => self.name(name),
            Kind::Unary(operator, at, operand) => {
                let ty = if operator == Unary::Not { self.base.bool } else { self.base.number };
                let found = self.expr(operand, None);
                self.meet(operand, found, Some((ty, Reason::Operand(None, at))));
                ty
            }
            Kind::Binary(operator, at, left, right) => self.operator(operator, at, left, right),
            Kind::Call(callee, arguments) => self.application(expr, callee, arguments),
            Kind::Conditional(..) | Kind::Lambda(_) => self.expr(expr, None),
            // All of these have been refused already.
            Kind::Null
            | Kind::Array(_)
            | Kind::Element(..)
            | Kind::Assign(..)
            | Kind::Spread(_)
            | Kind::Error => self.infer.failed(),
        }
    }

    fn name(&mut self, name: Name<'a>) -> Type<'a> {
        let value = match (self.values.of(name), name.binder()) {
            (Some(value), _) => value,
            (None, Some(binder)) if self.infer.checking.names.binders[binder].kind == BinderKind::Awaited => {
                let ty = self.infer.unknown();
                self.infer.unifier.move_out(ty, AWAITED);
                let value = Value { scheme: ty.into(), is_settled: false, sketch: None, inside: ty };
                self.values.set(binder, value);
                value
            }
            (None, _) => return self.infer.failed(),
        };
        self.unsettled_uses += usize::from(!value.is_settled);
        self.infer.instantiate(name, value.scheme)
    }

    /// The application of an operator's type in Γ₀.
    fn operator(&mut self, operator: Binary, at: Span, left: Expr<'a>, right: Expr<'a>) -> Type<'a> {
        let (first, second) = (self.expr(left, None), self.expr(right, None));
        let as_operand = Reason::Operand(Some(operator), at);
        let (operand, why) = match operator {
            Binary::Logical(_) => {
                let is_wrong = self.meet(left, first, Some((self.base.bool, as_operand))).is_error();
                return if is_wrong { self.infer.unifier.error } else { second };
            }
            Binary::Arith(Arith::Add) | Binary::Compare(_) => (
                self.infer.unifier.unknown(Addable::Yes),
                Reason::SameAsLeft { operator, at, left: left.span },
            ),
            Binary::Arith(_) => (self.base.number, as_operand),
        };
        // An operator is one mistake, even if both of its operands are wrong.
        let had_error = first.is_error();
        let is_wrong = (self.meet(left, first, Some((operand, as_operand))).is_error() && !had_error)
            || self.meet(right, second, Some((operand, why))).is_error();
        match operator {
            Binary::Compare(_) => self.base.bool,
            _ if is_wrong => self.infer.unifier.error,
            _ => operand,
        }
    }

    fn conditional(
        &mut self,
        condition: Expr<'a>,
        yes: Expr<'a>,
        no: Expr<'a>,
        expected: Expected<'a>,
    ) -> Type<'a> {
        self.expr(condition, Some((self.base.bool, Reason::Condition)));
        let is_required =
            expected.is_some_and(|(wanted, _)| !matches!(wanted.shape(), Shape::Unknown { .. }));
        let first = self.expr(yes, expected);
        let second = match is_required || first.is_error() {
            true => self.expr(no, expected),
            false => self.expr(no, Some((first, Reason::OtherBranch(yes.span)))),
        };
        if !second.is_error() {
            return first;
        }
        if let Some((wanted, _)) = expected.filter(|_| !is_required) {
            self.infer.unifier.discredit(wanted);
        }
        second
    }

    fn application(&mut self, call: Expr<'a>, callee: Expr<'a>, arguments: &[Expr<'a>]) -> Type<'a> {
        let callee_type = self.expr(callee, None);
        let found: Types = arguments.iter().map(|argument| self.expr(argument, None)).collect();
        let error = match self.infer.callee(callee.span, callee_type, found.len()) {
            // The rule's one constraint, taken apart so that an error can point at the argument.
            Callee::Function { params, result } => {
                let is_free =
                    |param: &Type| matches!(param.shape(), Shape::Unknown { addable: Addable::No, .. });
                let free: SmallVec<[bool; 8]> = params.iter().map(is_free).collect();
                let mut result = result;
                for (index, argument) in arguments.iter().enumerate() {
                    let why = Reason::Parameter { callee: callee.span, callee_type, takes_any: free[index] };
                    if let Err(mismatch) =
                        self.unify(Culprit::Expression(argument), found[index], params[index], why)
                    {
                        result = self.infer.unifier.error;
                        if self.report_call(call, TypeError::Mismatch(mismatch)) {
                            break;
                        }
                    }
                }
                return result;
            }
            Callee::Unknown => {
                if let [_, second] = found[..]
                    && let Some(warning) =
                        swapped_prefix(callee, arguments, second, self.base, self.infer.checking.names)
                {
                    self.infer.checking.findings.warn(|| warning);
                }
                let result = self.infer.unknown();
                let wanted = self.infer.unifier.function(&found, result);
                let is_wrong = self.meet(callee, callee_type, Some((wanted, Reason::Callee))).is_error();
                return if is_wrong { self.infer.unifier.error } else { result };
            }
            Callee::WrongCount(wanted) => {
                TypeError::ArgumentCount { call: call.span, callee, callee_type, wanted, given: found.len() }
            }
            Callee::NotAFunction => TypeError::NotAFunction { callee, found: callee_type },
            Callee::Error => return self.infer.unifier.error,
        };
        self.report_call(call, error);
        self.infer.unifier.error
    }

    /// Yields whether the block rule is to blame.
    #[cold]
    fn report_call(&mut self, call: Expr<'a>, error: TypeError<'a>) -> bool {
        let part = |expr: Expr<'a>| match expr.kind {
            Kind::Name(name) if let Some(&sketch) = self.values.of(name).and_then(|value| value.sketch) => {
                Part::Monomorphic(name.declared(), sketch)
            }
            Kind::Call(..) => Part::Call(expr.kind.operands().collect()),
            _ => Part::Other(expr.ty.get()),
        };
        let is_blamed = self.infer.blames_monomorphism(call, part);
        if is_blamed {
            self.could_run += 1;
            self.infer.report(error.place(), |unifier| error.word(unifier, self.base).help(BLOCK_RULE));
        } else {
            self.report(error);
        }
        is_blamed
    }

    fn function(&mut self, whole: Expr<'a>, lambda: &Lambda<'a>, expected: Expected<'a>) -> Type<'a> {
        let params: Types = lambda.params.iter().map(|_| self.infer.unknown()).collect();
        let head = lambda.name.map_or(whole.span.part(0..1), |name| name.span);
        let mut sink = Sink { ty: self.infer.unknown(), function: Some(head), first: None };
        let ty = self.infer.unifier.function(&params, sink.ty);
        let ty = self.meet(whole, ty, expected);

        for (name, param) in lambda.params.iter().zip(params) {
            self.define(name, Scheme::from(param).into());
        }
        match lambda.body {
            Body::Expr(body) => _ = self.expr(body, Some(sink.next(body.span))),
            Body::Block(body) => match self.block(body, whole.span, &mut sink, Role::Ordinary) {
                Flow::Continues => {
                    let forgotten = unreturned(lambda, body, self.infer.checking.names).first().copied();
                    let end = Culprit::End(whole.span.last_byte());
                    self.ends_without_value(forgotten.map_or(end, Culprit::Unreturned), &mut sink);
                }
                Flow::Unclear => self.infer.unifier.discredit(sink.ty),
                Flow::Returns => {}
            },
        }
        ty
    }

    /// The type of an expression once it has met its context: the error type if the two disagree.
    pub(super) fn meet(&mut self, at: Expr<'a>, found: Type<'a>, expected: Expected<'a>) -> Type<'a> {
        let Some((wanted, why)) = expected else { return found };
        match self.unify(Culprit::Expression(at), found, wanted, why) {
            Ok(()) => found,
            Err(mismatch) => self.report(TypeError::Mismatch(mismatch)),
        }
    }

    pub(super) fn is_parameter(&self, expr: Expr<'a>) -> bool {
        matches!(expr.kind, Kind::Name(name) if self.infer.checking.kind_of(name) == Some(BinderKind::Parameter))
    }

    pub(super) fn is_unknown_name(&self, expr: Expr<'a>) -> bool {
        matches!(expr.kind, Kind::Name(name) if name.binder().is_none())
    }
}

fn rule_name(kind: Kind) -> &'static str {
    match kind {
        Kind::Name(_) => "Name",
        Kind::Unary(..) | Kind::Binary(..) => "Operator",
        Kind::Conditional(..) => "Conditional",
        Kind::Call(..) => "Application",
        Kind::Lambda(_) => "Function",
        _ => "Literal",
    }
}
