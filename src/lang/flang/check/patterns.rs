//! Flang's rules for `case`, `try` and patterns. Patterns are flat, so coverage is a set of constructors.

use rustc_hash::FxHashMap;

use super::{Checker, Expected};
use crate::lang::common::names::Name;
use crate::lang::flang::ast::{Arm, Expr, Pattern, Target};
use crate::lang::flang::type_error::{Reason, TypeError};
use crate::lang::flang::types::{Constructor, Shape, Type};
use crate::syntax::{Diagnostic, Span};

/// What a pattern matches.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Covers {
    Everything,
    /// The constructor with this index.
    One(usize),
}

/// What the rules of a `case` have matched so far.
struct Coverage<'a> {
    constructors: &'a [Constructor<'a>],
    covered: FxHashMap<Covers, Span>,
    /// False once a pattern has an error, since it may have been meant to match anything.
    is_known: bool,
}

impl Coverage<'_> {
    fn is_complete(&self) -> bool {
        self.covered.contains_key(&Covers::Everything)
            || (!self.constructors.is_empty() && self.covered.len() == self.constructors.len())
    }
}

impl<'a> Checker<'_, 'a> {
    pub(super) fn case(
        &mut self,
        value: Expr<'a>,
        arms: &'a [Arm<'a>],
        mut expected: Expected<'a>,
    ) -> Type<'a> {
        let matched = self.expr(value, None);
        let constructors = constructors_of(matched);
        let mut coverage =
            Coverage { constructors, covered: FxHashMap::default(), is_known: !matched.is_error() };
        let (mut result, mut has_error) = (self.env.types.error, false);
        for arm in arms {
            self.checking.derivation.enter("Rule", arm.pattern_span.to(arm.body.span));
            let covers = self.pattern(arm, matched, value.span);
            self.cover(&mut coverage, covers, arm.pattern_span);
            result = self.part(arm.body, expected);
            self.conclude(result);
            has_error |= result.is_error();
            if expected.is_none() && !result.is_error() {
                expected = Some((result, Reason::FirstRule(arm.body.result().span)));
            }
        }
        if coverage.is_known && !coverage.is_complete() && !self.checking.findings.is_full() {
            let is_missing =
                |constructor: &&Constructor| !coverage.covered.contains_key(&Covers::One(constructor.index));
            let missing = constructors.iter().filter(is_missing).collect();
            self.report(TypeError::Missing { value: value.span, found: matched, missing });
        }
        if has_error { self.env.types.error } else { result }
    }

    /// Refuses a pattern that matches nothing new.
    fn cover(&mut self, coverage: &mut Coverage<'a>, covers: Option<Covers>, pattern: Span) {
        let Some(covers) = covers.filter(|_| coverage.is_known) else {
            coverage.is_known = false;
            return;
        };
        let covered_by = coverage.covered.get(&covers).or(coverage.covered.get(&Covers::Everything)).copied();
        if covered_by.is_some() || coverage.is_complete() {
            coverage.is_known = false;
            self.report(TypeError::Redundant {
                pattern,
                text: self.checking.file.slice(pattern),
                covered_by,
            });
        }
        coverage.covered.insert(covers, pattern);
    }

    /// Only a variable or `_` can match a `String`, so the one rule is exhaustive.
    pub(super) fn try_catch(&mut self, body: Expr<'a>, arm: &'a Arm<'a>, expected: Expected<'a>) -> Type<'a> {
        let first = self.part(body, expected);
        self.checking.derivation.enter("Rule", arm.pattern_span.to(arm.body.span));
        self.pattern(arm, self.env.basis.string, arm.pattern_span);
        let second = self.part(arm.body, expected.or(Some((first, Reason::TryBody(body.result().span)))));
        self.conclude(second);
        if first.is_error() { first } else { second }
    }

    /// Types the pattern's variables. Yields `None` if it has an error.
    fn pattern(&mut self, arm: &Arm<'a>, matched: Type<'a>, value: Span) -> Option<Covers> {
        let pattern = arm.pattern_span;
        let constructor = match (arm.pattern, matched.shape) {
            (Pattern::Error, _) | (_, Shape::Error) => return None,
            (Pattern::Simple(target), _) => {
                self.variable(target, matched);
                return Some(Covers::Everything);
            }
            (Pattern::Tuple(targets), Shape::Tuple(parts)) if targets.len() == parts.len() => {
                targets.iter().zip(parts).for_each(|(&target, part)| self.variable(target, part));
                return Some(Covers::Everything);
            }
            (Pattern::Cons(&[head, tail]), Shape::Data(list, &[element]))
                if matched.is(self.env.basis.list) =>
            {
                self.variable(head, element);
                self.variable(tail, matched);
                return Some(Covers::One(list.constructors.get().len() - 1));
            }
            (Pattern::Constructor(name, target), shape) => {
                let Some(constructor) = self.env.constructors.of(name) else {
                    self.failed();
                    return None;
                };
                if matched.is(constructor.data) {
                    self.payload(constructor, target, shape.parts(), pattern);
                    return Some(Covers::One(constructor.index));
                }
                Some((constructor.name, self.env.types.data(constructor.data, &[])))
            }
            (Pattern::Tuple(_) | Pattern::Cons(_), _) => None,
        };
        self.report(TypeError::WrongPattern { pattern, value, found: matched, constructor });
        None
    }

    fn payload(
        &mut self,
        constructor: &'a Constructor<'a>,
        target: Option<Target<'a>>,
        arguments: &[Type<'a>],
        pattern: Span,
    ) {
        match (target, constructor.payload) {
            (None, None) | (Some(None), Some(_)) => {}
            (Some(target), Some(payload)) => {
                let opened = self.env.types.open(payload, arguments);
                let ty = self.within_limit(pattern, opened);
                self.variable(target, ty);
            }
            _ => _ = self.report(TypeError::Payload { pattern, constructor }),
        }
    }

    /// Warns of a variable that is never used, and is a constructor of its type but for the capital.
    fn variable(&mut self, target: Target<'a>, ty: Type<'a>) {
        /// Looking through more at every variable would cost a wide `case` its square.
        const MOST_CONSTRUCTORS: usize = 64;
        self.bind(target, ty);
        let Some(name) = target.filter(|name| name.text.len() > 1) else { return };
        if self.checking.names.binders[name.declared()].is_used {
            return;
        }
        let mut constructors = constructors_of(ty).iter().take(MOST_CONSTRUCTORS);
        let is_alike = |constructor: &&Constructor| {
            // `tree` for a `Tree` says what the value is, whatever its constructors are called.
            constructor.name.eq_ignore_ascii_case(name.text) && constructor.name != constructor.data.name
        };
        if let Some(constructor) = constructors.find(is_alike) {
            self.checking.findings.warn(|| variable_like_constructor(name, constructor));
        }
    }
}

fn constructors_of<'a>(ty: Type<'a>) -> &'a [Constructor<'a>] {
    if let Shape::Data(data, _) = ty.shape { data.constructors.get() } else { &[] }
}

fn variable_like_constructor(variable: Name, constructor: &Constructor) -> Diagnostic {
    Diagnostic::warning(format!("`{}` is a variable here, not a constructor", variable.text))
        .at(variable.span, "this matches any value")
        .help(format!(
            "the constructor is `{}`, and patterns do not nest; `_` ignores a value",
            constructor.name
        ))
}
