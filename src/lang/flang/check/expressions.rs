//! Flang's rules for expressions.

use smallvec::SmallVec;

use super::{Checker, Expected};
use crate::lang::flang::ast::{Binary, Expr, Kind, TypeExpr};
use crate::lang::flang::type_error::{Reason, TypeError};
use crate::lang::flang::type_text::brief;
use crate::lang::flang::types::{Shape, Type};
use crate::syntax::Span;
use crate::syntax::depth::descend;

impl<'a> Checker<'_, 'a> {
    /// The caller must still compare the result with what it expects.
    pub(super) fn expr(&mut self, expr: Expr<'a>, expected: Expected<'a>) -> Type<'a> {
        descend(|| {
            self.checking.derivation.enter(rule_name(expr.kind), expr.span);
            let ty = self.rule(expr, expected);
            expr.ty.set(Some(ty));
            self.conclude(ty);
            if self.checking.findings.ends_in_damage(expr.span) { self.env.types.error } else { ty }
        })
        .unwrap_or(self.env.types.error)
    }

    /// Yields `wanted`, or the error type if the expression has another.
    pub(super) fn expect(&mut self, expr: Expr<'a>, wanted: Type<'a>, why: Reason<'a>) -> Type<'a> {
        let found = self.expr(expr, Some((wanted, why)));
        let is_equal = self.env.types.equal(found, wanted);
        match self.checking.within_limit(expr.span, is_equal) {
            Some(false) => self.report(TypeError::Mismatch { at: expr, wanted, found, why }),
            Some(true) if !found.is_error() => wanted,
            _ => self.env.types.error,
        }
    }

    /// One of several expressions that make up a result.
    pub(super) fn part(&mut self, expr: Expr<'a>, expected: Expected<'a>) -> Type<'a> {
        match expected {
            Some((wanted, why)) if !wanted.is_error() => self.expect(expr, wanted, why),
            _ => self.expr(expr, None),
        }
    }

    fn rule(&mut self, expr: Expr<'a>, expected: Expected<'a>) -> Type<'a> {
        let basis = &self.env.basis;
        let (bool, integer, string) = (basis.bool, basis.integer, basis.string);
        match expr.kind {
            Kind::Integer(Some(_)) => integer,
            Kind::Integer(None) => self.report(TypeError::LiteralRange(expr.span)),
            Kind::Text(_) => string,
            Kind::Name(name) | Kind::Constructor(name) => {
                self.env.values.of(name).unwrap_or_else(|| self.failed())
            }
            Kind::Negate(at, operand) => {
                self.operator(Reason::Operand(None, at), &[operand], integer, integer)
            }
            Kind::Binary(operator, at, left, right) => {
                let (operand, result) = match operator {
                    Binary::Arith(_) => (integer, integer),
                    Binary::Compare(_) => (integer, bool),
                    Binary::Logical(_) => (bool, bool),
                    Binary::Concat => (string, string),
                    Binary::Cons => return self.cons(left, right, expected),
                };
                self.operator(Reason::Operand(Some(operator), at), &[left, right], operand, result)
            }
            Kind::Apply(function, argument) => self.application(function, argument),
            Kind::Instantiate(function, arguments) => self.type_application(expr.span, function, arguments),
            Kind::Tuple(parts) => self.tuple(parts, expected),
            Kind::Scope(bindings, body) => {
                bindings.iter().for_each(|&binding| self.binding(binding));
                self.expr(body, expected)
            }
            Kind::If(keyword, &[condition, yes, no]) => {
                self.conditional(keyword, condition, [yes, no], expected)
            }
            Kind::Case(value, arms) => self.case(value, arms, expected),
            Kind::Try(body, arm) => self.try_catch(body, arm, expected),
            Kind::Throw(keyword, written, value) => {
                let ty = self.type_expr(written);
                self.expect(value, string, Reason::Thrown(keyword));
                ty
            }
            Kind::Error => self.failed(),
        }
    }

    /// An operator is one mistake, even if both of its operands are wrong.
    fn operator(
        &mut self,
        why: Reason<'a>,
        operands: &[Expr<'a>],
        wanted: Type<'a>,
        result: Type<'a>,
    ) -> Type<'a> {
        let mut expected = Some((wanted, why));
        for operand in operands {
            let is_wrong = self.part(operand, expected).is_error()
                && operand.ty.get().is_some_and(|own| !own.is_error());
            if is_wrong {
                expected = None;
            }
        }
        if expected.is_some() { result } else { self.env.types.error }
    }

    fn cons(&mut self, head: Expr<'a>, tail: Expr<'a>, expected: Expected<'a>) -> Type<'a> {
        if let Some((list, why)) = expected
            && let Shape::Data(_, &[element]) = list.shape
            && list.is(self.env.basis.list)
        {
            // A list of the wrong elements is one mistake.
            if self.expect(head, element, why).is_error() {
                self.expr(tail, None);
                return self.env.types.error;
            }
            return self.expect(tail, list, why);
        }
        let element = self.expr(head, None);
        let list = self.env.types.data(self.env.basis.list, &[element]);
        self.expect(tail, list, Reason::Head(head.span))
    }

    fn application(&mut self, function: Expr<'a>, argument: Expr<'a>) -> Type<'a> {
        let found = self.expr(function, None);
        if let Shape::Function(&[param, result]) = found.shape {
            let is_wrong = self.expect(argument, param, Reason::Parameter(function.span, found)).is_error();
            // If the argument is wrong, the rest of a curried call may be out of step too.
            return if is_wrong { self.env.types.error } else { result };
        }
        let argument_type = self.expr(argument, None);
        // An unknown word after an operand is some other language's operator, such as `mod`.
        let is_explained = matches!(argument.kind, Kind::Name(name) if name.binder().is_none());
        if found.is_error() || is_explained {
            return self.env.types.error;
        }
        let gap = self.checking.file.slice(Span::new(function.span.end, argument.span.start));
        let is_new_line = gap.contains('\n') && !matches!(found.shape, Shape::ForAll(..));
        let new_line = is_new_line.then_some(argument.span);
        self.report(TypeError::NotAFunction { function, found, argument: argument_type, new_line })
    }

    fn type_application(&mut self, at: Span, function: Expr<'a>, written: &[&TypeExpr<'a>]) -> Type<'a> {
        let found = self.expr(function, None);
        let arguments = self.type_exprs(written);
        match found.shape {
            Shape::ForAll(names, body) if names.len() == arguments.len() => {
                let opened = self.env.types.open(body, &arguments);
                self.within_limit(at, opened)
            }
            Shape::ForAll(names, _) => {
                let (wanted, given) = (names.len(), written.len());
                self.report(TypeError::TypeArgumentCount { at, of: brief(found), wanted, given })
            }
            Shape::Error => found,
            _ => self.report(TypeError::NotPolymorphic { function: function.span, found }),
        }
    }

    fn tuple(&mut self, parts: &[Expr<'a>], expected: Expected<'a>) -> Type<'a> {
        let expected_part = |index: usize| match expected.map(|(wanted, why)| (wanted.shape, why)) {
            Some((Shape::Tuple(wanted), why)) if wanted.len() == parts.len() => Some((wanted[index], why)),
            _ => None,
        };
        let types: SmallVec<[_; 4]> =
            parts.iter().enumerate().map(|(index, part)| self.part(part, expected_part(index))).collect();
        self.env.types.tuple(&types)
    }

    fn conditional(
        &mut self,
        keyword: Span,
        condition: Expr<'a>,
        [yes, no]: [Expr<'a>; 2],
        expected: Expected<'a>,
    ) -> Type<'a> {
        self.expect(condition, self.env.basis.bool, Reason::Condition(keyword));
        let first = self.part(yes, expected);
        let second = self.part(no, expected.or(Some((first, Reason::OtherBranch(yes.result().span)))));
        if first.is_error() { first } else { second }
    }
}

/// The specification does not name its rules, so these are the constructs' names.
fn rule_name(kind: Kind) -> &'static str {
    match kind {
        Kind::Integer(_) | Kind::Text(_) | Kind::Error => "Literal",
        Kind::Name(_) => "Variable",
        Kind::Constructor(_) => "Constructor",
        Kind::Binary(Binary::Cons, ..) => "Cons",
        Kind::Negate(..) | Kind::Binary(..) => "Operator",
        Kind::Apply(..) => "Application",
        Kind::Instantiate(..) => "TypeApplication",
        Kind::Tuple(_) => "Tuple",
        Kind::Scope(..) => "Scope",
        Kind::If(..) => "If",
        Kind::Case(..) => "Case",
        Kind::Try(..) => "Try",
        Kind::Throw(..) => "Throw",
    }
}
