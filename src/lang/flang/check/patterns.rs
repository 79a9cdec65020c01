//! Flang's rules for `case`, `try` and patterns. Patterns are flat, so coverage is a set of constructors.

use rustc_hash::FxHashMap;

use super::{Checker, distinct};
use crate::lang::flang::ast::{Arm, Expr, Pattern};
use crate::lang::flang::type_error::{Reason, TypeError};
use crate::lang::flang::types::{Constructor, Shape, Type};
use crate::syntax::{Fallible, Span};

/// What a pattern matches.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Covers {
    Everything,
    /// The constructor with this index.
    One(usize),
}

impl<'a> Checker<'_, 'a> {
    pub(super) fn case(&mut self, value: Expr<'a>, arms: &'a [Arm<'a>]) -> Fallible<Type<'a>> {
        let matched = self.expr(value)?;
        let constructors =
            if let Shape::Data(data, _) = matched.shape { data.constructors.get() } else { &[] };
        let mut covered: FxHashMap<Covers, Span> = FxHashMap::default();
        let is_complete = |covered: &FxHashMap<_, _>| {
            covered.contains_key(&Covers::Everything)
                || (!constructors.is_empty() && covered.len() == constructors.len())
        };
        let mut first = None;
        for arm in arms {
            let found = self.arm(arm, matched, value.span, |covers| {
                let covered_by = covered.get(&covers).or(covered.get(&Covers::Everything)).copied();
                if covered_by.is_some() || is_complete(&covered) {
                    return Err(covered_by);
                }
                covered.insert(covers, arm.pattern_span);
                Ok(())
            })?;
            self.agree(
                arm.body,
                found,
                first.get_or_insert(found),
                Reason::FirstRule(arms[0].body.result().span),
            )?;
        }
        if !is_complete(&covered) {
            let missing = constructors
                .iter()
                .filter(|constructor| !covered.contains_key(&Covers::One(constructor.index)))
                .collect();
            return Err(TypeError::Missing { value: value.span, found: matched, missing }.into());
        }
        Ok(first.expect("the grammar requires a rule"))
    }

    /// Only a variable or `_` can match a `String`, so the one rule is exhaustive.
    pub(super) fn try_catch(&mut self, body: Expr<'a>, arm: &'a Arm<'a>) -> Fallible<Type<'a>> {
        let wanted = self.expr(body)?;
        let found = self.arm(arm, self.env.basis.string, arm.pattern_span, |_| Ok(()))?;
        self.agree(arm.body, found, wanted, Reason::TryBody(body.result().span))?;
        Ok(wanted)
    }

    /// `cover` refuses a redundant pattern, with the one that covers it if there is just one.
    fn arm(
        &mut self,
        arm: &Arm<'a>,
        matched: Type<'a>,
        value: Span,
        cover: impl FnOnce(Covers) -> Result<(), Option<Span>>,
    ) -> Fallible<Type<'a>> {
        let (mark, pattern) = (self.env.values.mark(), arm.pattern_span);
        self.derivation.enter("Rule", pattern.to(arm.body.span));
        cover(self.pattern(arm, matched, value)?).map_err(|covered_by| TypeError::Redundant {
            pattern,
            text: self.file.slice(pattern),
            covered_by,
        })?;
        let ty = self.expr(arm.body)?;
        self.env.values.reset(mark);
        self.conclude(ty);
        Ok(ty)
    }

    /// Binds the pattern's variables.
    fn pattern(&mut self, arm: &Arm<'a>, matched: Type<'a>, value: Span) -> Fallible<Covers> {
        let pattern = arm.pattern_span;
        let wrong = |constructor: Option<&'a Constructor<'a>>| {
            Err(TypeError::WrongPattern { pattern, value, found: matched, constructor }.into())
        };
        match (arm.pattern, matched.shape) {
            (Pattern::Simple(target), _) => self.bind(target, matched),
            (Pattern::Tuple(targets), Shape::Tuple(parts)) if targets.len() == parts.len() => {
                distinct("pattern variable", targets.iter().flatten().copied())?;
                targets.iter().zip(parts).for_each(|(&target, part)| self.bind(target, part));
            }
            (Pattern::Cons(&[head, tail]), Shape::Data(data, &[element]))
                if std::ptr::eq(data, self.env.basis.list) =>
            {
                distinct("pattern variable", head.into_iter().chain(tail))?;
                self.bind(head, element);
                self.bind(tail, matched);
                return Ok(Covers::One(data.constructors.get().len() - 1));
            }
            (Pattern::Constructor(written, target), shape) => {
                let constructor = self.constructor(written)?;
                let arguments = match shape {
                    Shape::Data(data, arguments) if std::ptr::eq(data, constructor.data) => arguments,
                    _ => return wrong(Some(constructor)),
                };
                match (target, constructor.payload) {
                    (Some(target), Some(payload)) => {
                        let payload =
                            self.env.types.open(payload, arguments).map_err(|large| large.at(pattern))?;
                        self.bind(target, payload);
                    }
                    (None, None) => {}
                    _ => return Err(TypeError::Payload { pattern, constructor }.into()),
                }
                return Ok(Covers::One(constructor.index));
            }
            (Pattern::Tuple(_) | Pattern::Cons(_), _) => return wrong(None),
        }
        Ok(Covers::Everything)
    }
}
