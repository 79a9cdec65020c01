//! The type errors of TIFAE and ATFAE: what the checker records of each, and its wording.

use super::ast::{Arm, Expr, Kind, Variant};
use crate::lang::common::advice::{did_you_mean, nearest};
use crate::lang::common::infer::{Clash, Order, Shape, Type, TypeStyle, Unifier};
use crate::lang::common::infer::{argument_count, not_a_function};
use crate::lang::common::names::Name;
use crate::lang::common::operator::Binary;
use crate::model::Compare;
use crate::syntax::{Diagnostic, Span, counted, listed};

pub const STYLE: TypeStyle = TypeStyle { arrow: "=>", order: Order::Creation };

pub const MONOMORPHIC_DEF: &str = "a `def` has one type for all its uses; `val` generalises, so write \
    `val f = x => …`, or `val f = { def f(x) = …; f }` if it recurses";
const NO_VARIANT_RESULT: &str = "a checked program cannot yield a variant; `match` on it to get a Number \
    or a Boolean, or use `--no-check` to print it";

/// Why a type was expected.
#[derive(Clone, Copy)]
pub enum Reason<'a> {
    /// The operator, unless it is a prefix, and its place.
    Operand(Option<Binary>, Span),
    /// The keyword `if`.
    Condition(Span),
    OtherBranch(Span),
    FirstCase(Span),
    Parameter {
        callee: Span,
        callee_type: Type<'a>,
        declared: Option<Span>,
    },
    /// What is called must be a function of these arguments.
    Callee,
    DeclaredResult(Span),
    /// The name of a function whose recursive calls fixed its result.
    RecursiveUse(Span),
}

#[derive(Clone, Copy)]
pub struct Mismatch<'a> {
    pub at: Expr<'a>,
    pub wanted: Type<'a>,
    pub found: Type<'a>,
    pub clash: Clash,
    pub why: Reason<'a>,
}

/// The types of literals.
#[derive(Clone, Copy)]
pub struct BaseTypes<'a> {
    pub number: Type<'a>,
    pub boolean: Type<'a>,
}

pub enum TypeError<'a> {
    Mismatch(Mismatch<'a>),
    NotAFunction { callee: Expr<'a>, found: Type<'a> },
    ArgumentCount { call: Span, callee: Expr<'a>, callee_type: Type<'a>, wanted: usize, given: usize },
    EnumDeclaredAgain { name: Name<'a>, first: Option<Span> },
    EnumEscapes { name: Name<'a>, body: Span, ty: Type<'a> },
    NotAnEnum { value: Span, found: Type<'a> },
    UnknownVariant { arm: &'a Arm<'a>, enumeration: Name<'a>, variants: &'a [Variant<'a>] },
    RepeatedCase { again: Name<'a>, first: Span },
    FieldCount { arm: &'a Arm<'a>, declared: Span, wanted: usize },
    MissingCases { value: Span, enumeration: Name<'a>, missing: Vec<&'a Variant<'a>> },
}

impl<'a> TypeError<'a> {
    pub fn place(&self) -> Span {
        match *self {
            Self::Mismatch(mismatch) => mismatch.at.result().span,
            Self::NotAFunction { callee, .. } => callee.span,
            Self::ArgumentCount { call: span, .. }
            | Self::EnumEscapes { body: span, .. }
            | Self::NotAnEnum { value: span, .. }
            | Self::MissingCases { value: span, .. } => span,
            Self::EnumDeclaredAgain { name, .. } | Self::RepeatedCase { again: name, .. } => name.span,
            Self::UnknownVariant { arm, .. } | Self::FieldCount { arm, .. } => arm.variant.span,
        }
    }

    pub fn word(self, unifier: &mut Unifier<'a>, base: BaseTypes<'a>) -> Diagnostic {
        let mut show = |ty| STYLE.briefly(unifier, [ty]).concat();
        match self {
            Self::Mismatch(mismatch) => mismatch.word(unifier).maybe_help(mismatch.advice(base)),
            Self::NotAFunction { callee, found } => {
                let advice = match callee.kind {
                    Kind::Call(..) => Some("there may be one argument too many"),
                    _ => found.is(base.number).then_some("to multiply, write `*`"),
                };
                not_a_function(callee.span, &show(found)).maybe_help(advice)
            }
            Self::ArgumentCount { call, callee, callee_type, wanted, given } => {
                let name = if let Kind::Name(name) = callee.kind { Some(name.text) } else { None };
                argument_count(call, name, &show(callee_type), wanted, given)
            }
            Self::EnumDeclaredAgain { name, first } => {
                Diagnostic::typing(format!("the enum `{}` is already declared", name.text))
                    .at(name.span, "declared again here")
                    .maybe_at(first, "first declared here")
                    .help("an enum's name cannot be declared again while it is in scope")
            }
            Self::EnumEscapes { name, body, ty } => {
                Diagnostic::typing(format!("the enum `{}` escapes its scope", name.text))
                    .at(body, format!("this has type `{}`", show(ty)))
                    .at(name.span, "this type exists only until its scope ends")
                    .help(NO_VARIANT_RESULT)
            }
            Self::NotAnEnum { value, found } => {
                let advice = missing_call(found).unwrap_or("test a `Number` or a `Boolean` with `if`");
                let found = show(found);
                Diagnostic::typing(format!("a `match` needs a value of an enum, found `{found}`"))
                    .at(value, format!("this has type `{found}`"))
                    .help(advice)
            }
            Self::UnknownVariant { arm, enumeration, variants } => {
                unknown_variant(arm.variant, enumeration, variants)
            }
            Self::RepeatedCase { again, first } => {
                Diagnostic::typing(format!("this `match` has two cases for `{}`", again.text))
                    .at(again.span, "the second")
                    .at(first, "the first")
            }
            Self::FieldCount { arm, declared, wanted } => {
                let given = counted(arm.variables.len(), "variable");
                Diagnostic::typing(format!(
                    "`{}` has {}, but this case has {given}",
                    arm.variant.text,
                    counted(wanted, "field")
                ))
                .at(arm.variant.span, "")
                .at(declared, "the variant is declared here")
            }
            Self::MissingCases { value, enumeration, missing } => Diagnostic::typing(format!(
                "this `match` has no case for {}",
                listed(missing.into_iter().map(pattern_for), "or")
            ))
            .at(value, format!("this has type `{}`", enumeration.text))
            .at(enumeration.span, "a `match` names each of this enum's variants once"),
        }
    }
}

fn unknown_variant(name: Name, enumeration: Name, variants: &[Variant]) -> Diagnostic {
    let known: Vec<_> = variants.iter().map(|variant| variant.name.text).collect();
    let error = Diagnostic::typing(format!("`{}` is not a variant of `{}`", name.text, enumeration.text))
        .at(name.span, "")
        .at(enumeration.span, "the matched value has this type");
    match nearest(name.text, &known) {
        Some(nearest) => did_you_mean(error, name.span, nearest),
        None => error.help(format!(
            "its variants are {}",
            listed(known.iter().map(|name| format!("`{name}`")), "and")
        )),
    }
}

fn pattern_for(variant: &Variant) -> String {
    const MOST_SHOWN: usize = 10;
    let mut variables: Vec<_> =
        (1..=variant.fields.len().min(MOST_SHOWN)).map(|field| format!("x{field}")).collect();
    if variant.fields.len() > MOST_SHOWN {
        variables.push("…".into());
    }
    format!("`{}({})`", variant.name.text, variables.join(", "))
}

/// Advice for a function that stands where no function can.
fn missing_call(found: Type) -> Option<&'static str> {
    match found.shape() {
        Shape::Function { params: [], .. } => Some("this is a function or a constructor; call it with `()`"),
        Shape::Function { .. } => Some("this is still a function; is an argument missing?"),
        _ => None,
    }
}

impl<'a> Mismatch<'a> {
    /// The habit or slip that probably caused it.
    fn advice(self, base: BaseTypes<'a>) -> Option<&'static str> {
        let Self { at, wanted, found, .. } = self;
        let comparison = match self.why {
            Reason::Operand(Some(Binary::Compare(comparison)), _) => Some(comparison),
            _ => None,
        };
        let is_equality = matches!(comparison, Some(Compare::Eq | Compare::Ne));
        Some(match (found.shape(), at.kind) {
            _ if self.clash == Clash::Infinite => {
                "one of these types would have to contain itself, and no type is infinite"
            }
            (Shape::Function { .. }, _) if matches!(wanted.shape(), Shape::Named(..)) => {
                return missing_call(found);
            }
            (_, Kind::Binary(Binary::Compare(_), ..)) if comparison.is_some() && !is_equality => {
                "comparisons do not chain; write `a < b && b < c`"
            }
            _ if is_equality && found.is(base.boolean) => {
                "`==` compares only numbers; write `b` for `b == true`, and `!b` for `b == false`"
            }
            (Shape::Named(..), _) if is_equality => {
                "`==` compares only numbers; tell variants apart with `match`"
            }
            _ if matches!(self.why, Reason::Condition(_) | Reason::Operand(..))
                && wanted.is(base.boolean)
                && found.is(base.number) =>
            {
                "no number counts as true or false; compare it, as in `n != 0`"
            }
            _ => return None,
        })
    }

    fn word(self, unifier: &mut Unifier<'a>) -> Diagnostic {
        let Self { at, wanted, found, clash, why } = self;
        let context = if let Reason::Parameter { callee_type, .. } = why { callee_type } else { wanted };
        let [wanted, found, context] = STYLE.briefly(unifier, [wanted, found, context]);
        let diagnostic = Diagnostic::typing(format!("expected `{wanted}`, found `{found}`"))
            .at(at.result().span, format!("this has type `{found}`"));
        match why {
            Reason::Operand(_, operator) => {
                diagnostic.at(operator, format!("this operator takes `{wanted}`"))
            }
            Reason::Condition(keyword) => {
                diagnostic.at(keyword, "the condition of an `if` must be a `Boolean`")
            }
            Reason::OtherBranch(other) => {
                diagnostic.at(other, format!("the other branch has type `{wanted}`"))
            }
            Reason::FirstCase(first) => diagnostic.at(first, format!("the first case has type `{wanted}`")),
            Reason::Parameter { declared: Some(declared), .. } => {
                diagnostic.at(declared, "the type is declared here")
            }
            Reason::Parameter { callee, .. } => {
                diagnostic.at(callee, format!("this function has type `{context}`"))
            }
            Reason::Callee => {
                diagnostic.help("it is called here, so it must be a function that takes its argument")
            }
            Reason::DeclaredResult(declared) => diagnostic.at(declared, "the result type is declared here"),
            Reason::RecursiveUse(name) if clash == Clash::Infinite => {
                diagnostic.at(name, format!("this function's result has type `{wanted}`"))
            }
            Reason::RecursiveUse(name) => {
                diagnostic.at(name, format!("its recursive calls use its result as `{wanted}`"))
            }
        }
    }
}
