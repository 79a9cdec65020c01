//! The type errors of TIFAE and ATFAE: what the checker records of each, and its wording.

use super::ast::{Arm, Binding, Expr, Kind};
use super::check::STYLE;
use crate::lang::common::effort::TooLarge;
use crate::lang::common::infer::{Clash, Shape, Type, Unifier};
use crate::lang::common::parse::Word;
use crate::lang::common::scope::{did_you_mean, unknown};
use crate::syntax::{Diagnostic, Span, counted, listed};

pub const MONOMORPHIC_DEF: &str = "a `def` has one type for all its uses; `val` generalises, so write \
    `val f = x => …`, or `val f = { def f(x) = …; f }` if it recurses";
const NO_VARIANT_RESULT: &str = "a checked program cannot yield a variant; `match` on it to get a Number \
    or a Boolean, or use `--no-check` to print it";

/// Why a type was expected.
#[derive(Clone, Copy)]
pub enum Reason<'a> {
    Operand(Span),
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

pub enum TypeError<'a> {
    UnknownName { name: Word<'a>, later: Option<&'a Binding<'a>>, nearest: Option<String> },
    Mismatch { at: Expr<'a>, wanted: Type<'a>, found: Type<'a>, clash: Clash, why: Reason<'a> },
    NotAFunction { callee: Expr<'a>, found: Type<'a> },
    ArgumentCount { call: Span, callee: Expr<'a>, callee_type: Type<'a>, wanted: usize, given: usize },
    EnumDeclaredAgain { name: Word<'a>, first: Span },
    EnumEscapes { name: Word<'a>, body: Span, ty: Type<'a> },
    NotAnEnum { value: Span, found: Type<'a> },
    UnknownVariant { arm: &'a Arm<'a>, enumeration: Word<'a>, variants: Vec<&'a str> },
    RepeatedCase { again: Word<'a>, first: Span },
    FieldCount { arm: &'a Arm<'a>, declared: Span, wanted: usize },
    MissingCases { value: Span, enumeration: Word<'a>, missing: Vec<(&'a str, usize)> },
}

impl<'a> TypeError<'a> {
    pub fn word(self, unifier: &mut Unifier<'a>) -> Diagnostic {
        let mut show = |ty| STYLE.briefly(unifier, [ty]).concat();
        match self {
            Self::UnknownName { name, later: Some(binding), .. } => defined_too_late(name, binding),
            Self::UnknownName { name, nearest, .. } => unknown("name", name).maybe_help(nearest),
            Self::Mismatch { at, clash: Clash::TooLarge, .. } => TooLarge.at(at.span),
            Self::Mismatch { at, wanted, found, clash, why } => {
                mismatch(unifier, at, [wanted, found], clash, why)
            }
            Self::NotAFunction { callee, found } => STYLE.not_a_function(unifier, callee.span, found),
            Self::ArgumentCount { call, callee, callee_type, wanted, given } => {
                let name = if let Kind::Name(name) = callee.kind { Some(name.text) } else { None };
                STYLE.argument_count(unifier, call, name, callee_type, [wanted, given])
            }
            Self::EnumDeclaredAgain { name, first } => {
                Diagnostic::typing(format!("the enum `{}` is already declared", name.text))
                    .at(name.span, "declared again here")
                    .at(first, "first declared here")
                    .help("an enum's name cannot be declared again while it is in scope")
            }
            Self::EnumEscapes { name, body, ty } => {
                Diagnostic::typing(format!("the enum `{}` escapes its scope", name.text))
                    .at(body, format!("this has type `{}`", show(ty)))
                    .at(name.span, "this type exists only until its scope ends")
                    .help(NO_VARIANT_RESULT)
            }
            Self::NotAnEnum { value, found } => {
                let (advice, found) = (missing_call(found), show(found));
                Diagnostic::typing(format!("a `match` needs a value of an enum, found `{found}`"))
                    .at(value, format!("this has type `{found}`"))
                    .maybe_help(advice)
            }
            Self::UnknownVariant { arm, enumeration, variants } => {
                let all = || {
                    format!(
                        "its variants are {}",
                        listed(variants.iter().map(|name| format!("`{name}`")), "and")
                    )
                };
                Diagnostic::typing(format!(
                    "`{}` is not a variant of `{}`",
                    arm.variant.text, enumeration.text
                ))
                .at(arm.variant.span, "")
                .at(enumeration.span, "the matched value has this type")
                .help(did_you_mean(arm.variant.text, variants.iter().copied()).unwrap_or_else(all))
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
            Self::MissingCases { value, enumeration, missing } => {
                let pattern = |&(name, fields): &(&str, usize)| {
                    format!(
                        "`{name}({})`",
                        (1..=fields).map(|field| format!("x{field}")).collect::<Vec<_>>().join(", ")
                    )
                };
                Diagnostic::typing(format!(
                    "this `match` has no case for {}",
                    listed(missing.iter().map(pattern), "or")
                ))
                .at(value, format!("this has type `{}`", enumeration.text))
                .at(enumeration.span, "a `match` names each of this enum's variants once")
            }
        }
    }
}

fn defined_too_late(name: Word, binding: &Binding) -> Diagnostic {
    let diagnostic = unknown("name", name);
    if binding.span.start < name.span.start {
        diagnostic
            .at(binding.name.span, "a `val` is not in scope in its own value")
            .help("a recursive function needs `def`")
    } else {
        diagnostic
            .at(binding.name.span, "it is defined only here")
            .help("move the definition up; for functions that call each other, define one inside the other")
    }
}

/// Advice for a function that stands where no function can.
fn missing_call(found: Type) -> Option<&'static str> {
    match found.shape() {
        Shape::Function { params: [], .. } => Some("this is a function or a constructor; call it with `()`"),
        Shape::Function { .. } => Some("this is still a function; is an argument missing?"),
        _ => None,
    }
}

fn mismatch<'a>(
    unifier: &mut Unifier<'a>,
    at: Expr,
    [wanted, found]: [Type<'a>; 2],
    clash: Clash,
    why: Reason<'a>,
) -> Diagnostic {
    let context = if let Reason::Parameter { callee_type, .. } = why { callee_type } else { wanted };
    let advice = match (clash, wanted.shape()) {
        (Clash::Infinite, _) => {
            Some("one of these types would have to contain itself, and no type is infinite")
        }
        (_, Shape::Named(..)) => missing_call(found),
        _ => None,
    };
    let [wanted, found, context] = STYLE.briefly(unifier, [wanted, found, context]);
    let diagnostic = Diagnostic::typing(format!("expected `{wanted}`, found `{found}`"))
        .at(at.result().span, format!("this has type `{found}`"))
        .maybe_help(advice);
    match why {
        Reason::Operand(operator) => diagnostic.at(operator, format!("this operator takes `{wanted}`")),
        Reason::Condition(keyword) => diagnostic.at(keyword, "the condition of an `if` must be a `Boolean`"),
        Reason::OtherBranch(other) => diagnostic.at(other, format!("the other branch has type `{wanted}`")),
        Reason::FirstCase(first) => diagnostic.at(first, format!("the first case has type `{wanted}`")),
        Reason::Parameter { declared: Some(declared), .. } => {
            diagnostic.at(declared, format!("`{wanted}` is declared here"))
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
