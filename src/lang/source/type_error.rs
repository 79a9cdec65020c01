//! The type errors of Source §1: what the checker records of each, and its wording.

use super::ast::{Expr, Kind};
use crate::lang::common::infer::{Addable, Clash, Order, Shape, Type, TypeStyle, Unifier};
use crate::lang::common::infer::{argument_count, not_a_function};
use crate::lang::common::operator::Binary;
use crate::model::{Arith, Compare};
use crate::syntax::{Diagnostic, Span};

pub const STYLE: TypeStyle = TypeStyle { arrow: "->", order: Order::Appearance };

pub const BLOCK_RULE: &str = "a block's names are monomorphic until its last `const` or `function`, and an \
    earlier use has fixed this one's type; move the uses below the last declaration, in a `{ }` of their own \
    if they declare names too";
pub const NO_CHECK: &str =
    "the Source Academy runs programs without checking their types; `--no-check` does that here";

#[derive(Clone, Copy)]
pub struct BaseTypes<'a> {
    pub number: Type<'a>,
    pub bool: Type<'a>,
    pub string: Type<'a>,
    pub undefined: Type<'a>,
}

/// Why a type was expected.
#[derive(Clone, Copy)]
pub enum Reason<'a> {
    /// The operator, unless it is a prefix, and its place.
    Operand(Option<Binary>, Span),
    /// The right operand must agree with the left one.
    SameAsLeft {
        operator: Binary,
        at: Span,
        left: Span,
    },
    Condition,
    OtherBranch(Span),
    /// `takes_any` holds if only another argument has narrowed the parameter's type.
    Parameter {
        callee: Span,
        callee_type: Type<'a>,
        takes_any: bool,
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
pub enum Culprit<'a> {
    Expression(Expr<'a>),
    /// A function's body or a branch that ends here without a value.
    End(Span),
    /// The last statement of a function, which computes a value and does not return it.
    Unreturned(Span),
}

#[derive(Clone, Copy)]
pub struct Mismatch<'a> {
    pub at: Culprit<'a>,
    pub wanted: Type<'a>,
    pub found: Type<'a>,
    pub clash: Clash,
    pub why: Reason<'a>,
}

#[derive(Clone, Copy)]
pub enum TypeError<'a> {
    Mismatch(Mismatch<'a>),
    NotAFunction { callee: Expr<'a>, found: Type<'a> },
    ArgumentCount { call: Span, callee: Expr<'a>, callee_type: Type<'a>, wanted: usize, given: usize },
}

impl Culprit<'_> {
    pub fn span(self) -> Span {
        match self {
            Self::Expression(expr) => expr.span,
            Self::End(span) | Self::Unreturned(span) => span,
        }
    }
}

impl<'a> TypeError<'a> {
    pub fn place(self) -> Span {
        match self {
            Self::Mismatch(mismatch) => mismatch.at.span(),
            Self::NotAFunction { callee, .. } => callee.span,
            Self::ArgumentCount { call, .. } => call,
        }
    }

    /// Whether only the type system objects: no run-time check compares two branches, say, while a wrong
    /// operand or a wrong count fails there too.
    pub fn could_run(self) -> bool {
        let Self::Mismatch(Mismatch { at, clash, why, .. }) = self else { return false };
        match why {
            _ if matches!(at, Culprit::Unreturned(_)) => false,
            Reason::OtherBranch(_) | Reason::ProgramValue | Reason::Result { first: Some(_), .. } => true,
            Reason::Parameter { takes_any: true, .. } => true,
            _ => clash == Clash::Infinite,
        }
    }

    pub fn word(self, unifier: &mut Unifier<'a>, base: BaseTypes<'a>) -> Diagnostic {
        match self {
            Self::Mismatch(mismatch) => mismatch.word(unifier).maybe_help(mismatch.advice(base)),
            Self::NotAFunction { callee, found } => {
                let [text] = STYLE.briefly(unifier, [found]);
                not_a_function(callee.span, &text)
                    .maybe_help(found.is(base.number).then_some("to multiply, write `*`"))
            }
            Self::ArgumentCount { call, callee, callee_type, wanted, given } => {
                let name = if let Kind::Name(name) = callee.kind { Some(name.text) } else { None };
                let [text] = STYLE.briefly(unifier, [callee_type]);
                argument_count(call, name, &text, wanted, given)
            }
        }
    }
}

impl<'a> Mismatch<'a> {
    fn wants_addable(self) -> bool {
        matches!(self.wanted.shape(), Shape::Unknown { addable: Addable::Yes, .. })
    }

    fn word(self, unifier: &mut Unifier<'a>) -> Diagnostic {
        let context =
            if let Reason::Parameter { callee_type, .. } = self.why { callee_type } else { self.wanted };
        let [wanted, found, context] = STYLE.briefly(unifier, [self.wanted, self.found, context]);
        let expected =
            if self.wants_addable() { "a `number` or a `string`".into() } else { format!("`{wanted}`") };
        let error = Diagnostic::typing(format!("expected {expected}, found `{found}`"));
        let error = match self.at {
            Culprit::Expression(at) => error.at(at.span, format!("this has type `{found}`")),
            Culprit::End(at) => error.at(at, "this can end without a value, which gives `undefined`"),
            Culprit::Unreturned(at) => error
                .at(at, "this is not returned, so the function yields `undefined`")
                .help("write `return` before it")
                .with_fix(Span::new(at.start, at.start), "return "),
        };
        match self.why {
            Reason::Operand(_, at) => error.at(at, format!("this operator takes {expected}")),
            Reason::SameAsLeft { at, left, .. } => error
                .at(left, format!("the left operand has type `{wanted}`"))
                .at(at, "this takes two numbers or two strings"),
            Reason::Condition => error,
            Reason::OtherBranch(other) => error.at(other, format!("the other branch has type `{wanted}`")),
            Reason::Parameter { callee, .. } => {
                error.at(callee, format!("this function has type `{context}`"))
            }
            Reason::Callee => {
                error.help("it is called here, so it must be a function that takes these arguments")
            }
            Reason::Result { first: Some(first), .. } => {
                error.at(first, format!("this returns `{wanted}`, and a function has one result type"))
            }
            Reason::Result { function, first: None } => {
                error.at(function, format!("this function's result is used as `{wanted}`"))
            }
            Reason::Declared(name) => error.at(name, format!("this name is already used as `{wanted}`")),
            Reason::ProgramValue => {
                error.help("this `if` gives the program its value, so its branches must agree")
            }
        }
    }

    /// The habit or slip that probably caused it.
    fn advice(self, base: BaseTypes<'a>) -> Option<&'static str> {
        let Self { wanted, found, .. } = self;
        let Culprit::Expression(culprit) = self.at else { return None };
        let is_test = matches!(self.why, Reason::Condition | Reason::Operand(..)) && wanted.is(base.bool);
        let operator = match self.why {
            Reason::Operand(operator, _) => operator,
            Reason::SameAsLeft { operator, .. } => Some(operator),
            _ => None,
        };
        Some(match (operator, found.shape(), culprit.kind) {
            _ if self.clash == Clash::Infinite => {
                "one of these types would have to contain itself, and no type is infinite"
            }
            (_, Shape::Function { .. }, _)
                if self.wants_addable() || matches!(wanted.shape(), Shape::Named(..)) =>
            {
                "this is a function; is a call missing, as in `f(x)`?"
            }
            (_, _, Kind::Call(..)) if found.is(base.undefined) => {
                "a function that ends without a `return` yields `undefined`"
            }
            _ if is_test && found.is(base.number) => {
                "no number counts as true or false; compare it, as in `n !== 0`"
            }
            _ if is_test && found.is(base.string) => {
                "no string counts as true or false; compare it, as in `s !== \"\"`"
            }
            _ if is_test => "a condition must be a `bool`",
            (Some(Binary::Compare(Compare::Eq | Compare::Ne)), ..) if found.is(base.bool) => {
                "booleans are not compared; write `b` for `b === true`, and `!b` for `b === false`"
            }
            (Some(Binary::Compare(_)), ..) if found.is(base.undefined) => "write `is_undefined(x)`",
            (Some(Binary::Compare(_)), _, Kind::Binary(Binary::Compare(_), ..)) => {
                "comparisons do not chain; write `a < b && b < c`"
            }
            (Some(Binary::Arith(Arith::Add)), ..) if found.is(base.string) || wanted.is(base.string) => {
                "`stringify` turns any value into a string, as in `\"n = \" + stringify(n)`"
            }
            (Some(_), _, Kind::Name(_) | Kind::Call(..))
                if found.is(base.string) && wanted.is(base.number) =>
            {
                "`parse_int(text, 10)` reads a number from a string"
            }
            _ if self.clash == Clash::NotAddable && !self.wants_addable() => {
                "a type variable `A…` stands for `number` or `string` only"
            }
            _ => return None,
        })
    }
}
