//! The typing rules of TIFAE and ATFAE for expressions.

use super::explain::rule_name;
use super::{Checker, Declared, Expected};
use crate::lang::common::infer::{Callee, Part, Shape, Type, Types};
use crate::lang::common::operator::{Binary, Unary};
use crate::lang::fae::ast::{Expr, Kind, Member, Param};
use crate::lang::fae::type_error::{MONOMORPHIC_DEF, Mismatch, Reason, STYLE, TypeError};
use crate::syntax::Span;
use crate::syntax::depth::descend;

impl<'a> Checker<'_, 'a> {
    /// The caller must still compare the result with what it expects.
    pub(super) fn expr(&mut self, expr: Expr<'a>, expected: Expected<'a>) -> Type<'a> {
        descend(|| {
            let ty = match expr.kind {
                // Each of its definitions is a rule.
                Kind::Scope(bindings, body) => self.scope(bindings, body, expected),
                kind => {
                    self.infer.checking.derivation.enter(rule_name(kind), expr.span);
                    let ty = self.rule(expr, expected);
                    self.infer.conclude(ty);
                    ty
                }
            };
            expr.ty.set(Some(ty));
            self.infer.unless_damaged(expr.span, ty)
        })
        .unwrap_or(self.infer.unifier.error)
    }

    fn rule(&mut self, expr: Expr<'a>, expected: Expected<'a>) -> Type<'a> {
        let (number, boolean) = (self.base.number, self.base.boolean);
        match expr.kind {
            Kind::Number(_) => number,
            Kind::Bool(_) => boolean,
            Kind::Name(name) => match self.context.values.of(name) {
                Some(value) => self.infer.instantiate(name, value.scheme),
                None => self.infer.failed(),
            },
            Kind::Unary(operator, at, operand) => {
                let ty = if operator == Unary::Not { boolean } else { number };
                self.t_operator(Reason::Operand(None, at), &[operand], ty, ty)
            }
            Kind::Binary(operator, at, left, right) => {
                let (operand, result) = match operator {
                    Binary::Arith(_) => (number, number),
                    Binary::Compare(_) => (number, boolean),
                    Binary::Logical(_) => (boolean, boolean),
                };
                self.t_operator(Reason::Operand(Some(operator), at), &[left, right], operand, result)
            }
            Kind::Lambda(params, body) => self.t_fun(params, body, expected),
            Kind::Call(callee, arguments) => self.t_app(expr, callee, arguments),
            Kind::If(keyword, &[condition, yes, no]) => self.t_if(keyword, condition, [yes, no], expected),
            Kind::Match(value, arms) => self.t_match(value, arms, expected),
            Kind::Scope(bindings, body) => self.scope(bindings, body, expected),
            Kind::Error => self.infer.failed(),
        }
    }

    /// τ-Add and the like, and the operators that desugar to them.
    fn t_operator(
        &mut self,
        why: Reason<'a>,
        operands: &[Expr<'a>],
        wanted: Type<'a>,
        result: Type<'a>,
    ) -> Type<'a> {
        let found: Types = operands.iter().map(|operand| self.expr(operand, Some((wanted, why)))).collect();
        // An operator is one mistake, even if both of its operands are wrong.
        let unified =
            operands.iter().zip(found).try_for_each(|(at, found)| self.unify(at, found, wanted, why));
        match unified {
            Ok(()) => result,
            Err(mismatch) => self.report(TypeError::Mismatch(mismatch)),
        }
    }

    fn t_fun(&mut self, params: &'a [Param<'a>], body: Expr<'a>, expected: Expected<'a>) -> Type<'a> {
        let types = self.params(params);
        let result = match expected.map(|(wanted, why)| (wanted.shape(), why)) {
            Some((Shape::Function { params: wanted, result, .. }, why))
                if wanted.len() == params.len()
                    && matches!(body.result().kind, Kind::If(..) | Kind::Match(..)) =>
            {
                self.expr(body, Some((result, why)))
            }
            _ => self.expr(body, None),
        };
        self.infer.unifier.function(&types, result)
    }

    fn t_app(&mut self, call: Expr<'a>, callee: Expr<'a>, arguments: &'a [Expr<'a>]) -> Type<'a> {
        let callee_type = self.expr(callee, None);
        let mut found = Types::new();
        for (index, argument) in arguments.iter().enumerate() {
            let expected = match callee_type.shape() {
                Shape::Function { params, .. } if params.len() == arguments.len() => {
                    Some((params[index], self.as_parameter(callee, callee_type, index)))
                }
                _ => None,
            };
            found.push(self.expr(argument, expected));
        }
        let error = match self.infer.callee(callee.span, callee_type, found.len()) {
            // The rule's one unification, taken apart so that an error can point at the argument.
            Callee::Function { params, mut result } => {
                for (index, argument) in arguments.iter().enumerate() {
                    let why = self.as_parameter(callee, callee_type, index);
                    if let Err(mismatch) = self.unify(argument, found[index], params[index], why) {
                        result = self.report_call(call, TypeError::Mismatch(mismatch));
                    }
                }
                if self.member == Member::Tifae {
                    let before = self.infer.unifier.snapshot();
                    self.infer.unifier.add_solved_unknown(result);
                    self.infer.checking.derivation.learn(|| STYLE.learned(self.infer.unifier, before));
                }
                return result;
            }
            Callee::Unknown => {
                let result = self.infer.unknown();
                let wanted = self.infer.unifier.function(&found, result);
                let Err(mismatch) = self.unify(callee, callee_type, wanted, Reason::Callee) else {
                    return result;
                };
                TypeError::Mismatch(mismatch)
            }
            Callee::WrongCount(wanted) => {
                TypeError::ArgumentCount { call: call.span, callee, callee_type, wanted, given: found.len() }
            }
            Callee::NotAFunction => TypeError::NotAFunction { callee, found: callee_type },
            Callee::Error => return self.infer.unifier.error,
        };
        self.report_call(call, error)
    }

    /// Why an argument has the type of a parameter, and where that is written.
    fn as_parameter(&self, callee: Expr<'a>, callee_type: Type<'a>, index: usize) -> Reason<'a> {
        let value = if let Kind::Name(name) = callee.kind { self.context.values.of(name) } else { None };
        let declared = value.and_then(|value| match value.declared {
            Declared::Nowhere => None,
            Declared::Params(params) => params.get(index)?.annotation.map(|written| written.span),
            Declared::Fields(variant) => variant.fields.get(index).map(|written| written.span),
        });
        Reason::Parameter { callee: callee.span, callee_type, declared }
    }

    #[cold]
    fn report_call(&mut self, call: Expr<'a>, error: TypeError<'a>) -> Type<'a> {
        let part = |expr: Expr<'a>| match expr.kind {
            Kind::Name(name)
                if let Some(&sketch) = self.context.values.of(name).and_then(|value| value.sketch) =>
            {
                Part::Monomorphic(name.declared(), sketch)
            }
            Kind::Call(callee, arguments) => Part::Call([&[callee], arguments].concat()),
            _ => Part::Other(expr.ty.get()),
        };
        if self.member == Member::Tifae && self.infer.blames_monomorphism(call, part) {
            self.infer.report(error.place(), |unifier| error.word(unifier, self.base).help(MONOMORPHIC_DEF))
        } else {
            self.report(error)
        }
    }

    fn t_if(
        &mut self,
        keyword: Span,
        condition: Expr<'a>,
        [yes, no]: [Expr<'a>; 2],
        expected: Expected<'a>,
    ) -> Type<'a> {
        let as_condition = (self.base.boolean, Reason::Condition(keyword));
        let tested = self.expr(condition, Some(as_condition));
        let (first, second) = (self.branch(yes, expected), self.branch(no, expected));
        self.meet(condition, tested, as_condition);
        let Err(clash) = self.infer.unify(no.span, first, second) else {
            return if second.is_error() { second } else { first };
        };
        self.report(TypeError::Mismatch(match expected {
            Some((wanted, why)) if second.is(wanted) => {
                Mismatch { at: yes, wanted, found: first, clash, why }
            }
            _ => Mismatch {
                at: no,
                wanted: first,
                found: second,
                clash,
                why: Reason::OtherBranch(yes.result().span),
            },
        }))
    }

    /// One of several expressions that can give the result. In TIFAE it must not meet the expected type yet,
    /// since that would change the order of unifications.
    pub(super) fn branch(&mut self, expr: Expr<'a>, expected: Expected<'a>) -> Type<'a> {
        let found = self.expr(expr, expected);
        match expected {
            Some(expected) if self.member == Member::Atfae => self.meet(expr, found, expected),
            _ => found,
        }
    }

    /// The type of an expression once it has met its context: the error type if the two disagree.
    pub(super) fn meet(
        &mut self,
        at: Expr<'a>,
        found: Type<'a>,
        (wanted, why): (Type<'a>, Reason<'a>),
    ) -> Type<'a> {
        match self.unify(at, found, wanted, why) {
            Ok(()) => found,
            Err(mismatch) => self.report(TypeError::Mismatch(mismatch)),
        }
    }
}
