//! The type errors of Source §1: what the checker records of each, and its wording.

use super::ast::{Expr, Kind};
use super::check::STYLE;
use crate::lang::common::effort::TooLarge;
use crate::lang::common::infer::{Clash, Type, Unifier};
use crate::lang::common::parse::Word;
use crate::lang::common::scope::{did_you_mean, unknown};
use crate::syntax::{Diagnostic, Span};

pub const BLOCK_RULE: &str = "a block's names are monomorphic until its last `const` or `function`: up to \
    there, all uses of a name must agree on one type; move this use below the last declaration";
pub const NO_CHECK: &str =
    "the Source Academy runs programs without checking their types; `--no-check` does that here";

/// Why a type was expected.
#[derive(Clone, Copy)]
pub enum Reason<'a> {
    Operand(Span),
    /// The operator, and the left operand that the right one must agree with.
    SameAsLeft(Span, Span),
    Condition,
    OtherBranch(Span),
    Parameter {
        callee: Span,
        callee_type: Type<'a>,
    },
    /// What is called must be a function of these arguments.
    Callee,
    /// A function's head, and its first `return` if this is a later one.
    Result {
        function: Span,
        first: Option<Span>,
    },
    /// The name being declared, whose earlier uses have fixed its type.
    Declared(Span),
    ProgramValue,
}

/// What has the wrong type.
#[derive(Clone, Copy)]
pub enum Culprit {
    Expression(Span),
    /// A function's body or a branch that ends here without a value.
    End(Span),
}

pub enum TypeError<'a> {
    Mismatch { at: Culprit, wanted: Type<'a>, found: Type<'a>, clash: Clash, why: Reason<'a> },
    NotAFunction { callee: Span, found: Type<'a> },
    ArgumentCount { call: Span, callee: Expr<'a>, callee_type: Type<'a>, wanted: usize, given: usize },
}

impl<'a> TypeError<'a> {
    pub fn word(self, unifier: &mut Unifier<'a>) -> Diagnostic {
        match self {
            Self::Mismatch {
                at: Culprit::Expression(at) | Culprit::End(at), clash: Clash::TooLarge, ..
            } => TooLarge.at(at),
            Self::Mismatch { at, wanted, found, clash, why } => {
                mismatch(unifier, at, [wanted, found], clash, why)
            }
            Self::NotAFunction { callee, found } => STYLE.not_a_function(unifier, callee, found),
            Self::ArgumentCount { call, callee, callee_type, wanted, given } => {
                let name = if let Kind::Name(name) = callee.kind { Some(name.text) } else { None };
                STYLE.argument_count(unifier, call, name, callee_type, [wanted, given])
            }
        }
    }
}

pub fn unknown_name<'n>(name: Word, known: impl Iterator<Item = &'n str>) -> Diagnostic {
    unknown("name", name).maybe_help(match name.text {
        "print" | "alert" => Some("`display` prints a value".into()),
        "pair" | "head" | "tail" | "list" | "is_null" | "is_pair" => {
            Some("pairs and lists come in Source §2, and tvm runs §1".into())
        }
        text => did_you_mean(text, known.chain(["true", "false"])),
    })
}

pub fn is_unknown_name(error: &Diagnostic) -> bool {
    error.title.starts_with("unknown name")
}

fn mismatch<'a>(
    unifier: &mut Unifier<'a>,
    at: Culprit,
    [wanted, found]: [Type<'a>; 2],
    clash: Clash,
    why: Reason<'a>,
) -> Diagnostic {
    let context = if let Reason::Parameter { callee_type, .. } = why { callee_type } else { wanted };
    let [wanted, found, context] = STYLE.briefly(unifier, [wanted, found, context]);
    let is_addable = wanted.starts_with('A') && !wanted.contains(' ');
    let expected = if is_addable { "a `number` or a `string`".into() } else { format!("`{wanted}`") };
    let diagnostic = Diagnostic::typing(format!("expected {expected}, found `{found}`"));
    let diagnostic = match at {
        Culprit::Expression(at) => diagnostic.at(at, format!("this has type `{found}`")),
        Culprit::End(at) => diagnostic.at(at, "this can end without a value, which gives `undefined`"),
    };
    let diagnostic = match why {
        Reason::Operand(operator) => diagnostic.at(operator, format!("this operator takes {expected}")),
        Reason::SameAsLeft(operator, left) => diagnostic
            .at(left, format!("the left operand has type `{wanted}`"))
            .at(operator, "this takes two numbers or two strings")
            .maybe_help(
                (wanted == "string" || found == "string")
                    .then_some("`stringify` turns any value into a string"),
            ),
        Reason::Condition => diagnostic.help("a condition must be a `bool`"),
        Reason::OtherBranch(other) => diagnostic.at(other, format!("the other branch has type `{wanted}`")),
        Reason::Parameter { callee, .. } => {
            diagnostic.at(callee, format!("this function has type `{context}`"))
        }
        Reason::Callee => {
            diagnostic.help("it is called here, so it must be a function that takes these arguments")
        }
        Reason::Result { first: Some(first), .. } => {
            diagnostic.at(first, format!("this returns `{wanted}`, and a function has one result type"))
        }
        Reason::Result { function, first: None } => {
            diagnostic.at(function, format!("this function's result is used as `{wanted}`"))
        }
        Reason::Declared(name) => diagnostic.at(name, format!("this name is already used as `{wanted}`")),
        Reason::ProgramValue => {
            diagnostic.help("this `if` gives the program its value, so its branches must agree")
        }
    };
    diagnostic.maybe_help(match clash {
        Clash::Infinite => Some("one of these types would have to contain itself, and no type is infinite"),
        Clash::NotAddable if !is_addable => Some("a type variable `A…` stands for `number` or `string` only"),
        _ if found == "undefined" && matches!(at, Culprit::Expression(_)) => {
            Some("a function that ends without a `return` yields `undefined`")
        }
        _ => None,
    })
}
