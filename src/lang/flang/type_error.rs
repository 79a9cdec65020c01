//! The type errors of Flang: what the checker records of each, and its wording.

use super::ast::{Binary, Expr, Kind, Node};
use super::basis::Basis;
use super::type_text::{brief, together};
use super::types::{Constructor, Representation, Shape, Type};
use crate::syntax::{Diagnostic, Span, counted, listed};

/// Why a type was expected.
#[derive(Clone, Copy)]
pub enum Reason<'a> {
    /// The operator, unless it is a prefix, and its place.
    Operand(Option<Binary>, Span),
    /// The keyword `if`.
    Condition(Span),
    /// The keyword `throw`.
    Thrown(Span),
    OtherBranch(Span),
    FirstRule(Span),
    TryBody(Span),
    Head(Span),
    Parameter(Span, Type<'a>),
    Annotation(Span),
    Statement,
}

pub enum TypeError<'a> {
    Mismatch {
        at: Expr<'a>,
        wanted: Type<'a>,
        found: Type<'a>,
        why: Reason<'a>,
    },
    /// `new_line` is the argument, if it starts a line.
    NotAFunction {
        function: Expr<'a>,
        found: Type<'a>,
        argument: Type<'a>,
        new_line: Option<Span>,
    },
    NotPolymorphic {
        function: Span,
        found: Type<'a>,
    },
    TypeArgumentCount {
        at: Span,
        of: String,
        wanted: usize,
        given: usize,
    },
    LiteralRange(Span),
    /// `constructor` is the pattern's, with the type that it makes.
    WrongPattern {
        pattern: Span,
        value: Span,
        found: Type<'a>,
        constructor: Option<(&'a str, Type<'a>)>,
    },
    Payload {
        pattern: Span,
        constructor: &'a Constructor<'a>,
    },
    Redundant {
        pattern: Span,
        text: &'a str,
        covered_by: Option<Span>,
    },
    Missing {
        value: Span,
        found: Type<'a>,
        missing: Vec<&'a Constructor<'a>>,
    },
}

impl<'a> TypeError<'a> {
    pub fn place(&self) -> Span {
        match *self {
            Self::Mismatch { at, .. } => at.result().span,
            Self::NotAFunction { function, .. } => function.span,
            Self::NotPolymorphic { function: span, .. }
            | Self::TypeArgumentCount { at: span, .. }
            | Self::LiteralRange(span)
            | Self::WrongPattern { pattern: span, .. }
            | Self::Payload { pattern: span, .. }
            | Self::Redundant { pattern: span, .. }
            | Self::Missing { value: span, .. } => span,
        }
    }

    pub fn word(self, basis: &Basis<'a>) -> Diagnostic {
        match self {
            TypeError::Mismatch { at, wanted, found, why } => {
                mismatch(at.result(), wanted, found, why, basis)
            }
            TypeError::NotAFunction { function, found, new_line: Some(line), .. } => {
                Diagnostic::typing(format!("expected a function, found `{}`", brief(found)))
                    .at(function.span, "this is applied to what follows it")
                    .at(line, "this continues the line before")
                    .help("a line break ends nothing; write `;` at the end of the line")
                    .with_fix(function.span.after(), ";")
            }
            TypeError::NotAFunction { function, found, argument, .. } => {
                let text = brief(found);
                let mut param = None;
                if let Shape::ForAll(_, body) = found.shape
                    && let Shape::Function([first, _]) = body.shape
                {
                    param = Some((*first, argument));
                }
                match missing_application(function, found, param) {
                    Some(advice) => Diagnostic::typing("a type application is missing")
                        .at(function.span, format!("this has type `{text}`"))
                        .help(advice),
                    None => Diagnostic::typing(format!("expected a function, found `{text}`"))
                        .at(function.span, "this is applied to what follows it")
                        .help("if that is a separate expression, a `;` or an operator is missing before it"),
                }
            }
            TypeError::NotPolymorphic { function, found } => {
                Diagnostic::typing("type arguments are given to something that takes none")
                    .at(function, format!("this has type `{}`", brief(found)))
            }
            TypeError::TypeArgumentCount { at, of, wanted, given } => Diagnostic::typing(format!(
                "`{of}` takes {}, but is given {given}",
                counted(wanted, "type argument")
            ))
            .at(at, "")
            .maybe_help((given == 0).then_some("type arguments follow in brackets, as in `List[Integer]`")),
            TypeError::LiteralRange(at) => Diagnostic::typing("this integer is out of range")
                .at(at, "")
                .help("integers have 63 bits: from -4611686018427387904 to 4611686018427387903"),
            TypeError::WrongPattern { pattern, value, found, constructor } => {
                wrong_pattern(pattern, value, found, constructor)
            }
            TypeError::Payload { pattern, constructor } => {
                let (has, name) = (if constructor.payload.is_some() { "an" } else { "no" }, constructor.name);
                Diagnostic::typing(format!("`{name}` has {has} argument"))
                    .at(pattern, "")
                    .maybe_at(constructor.declared, "it is declared here")
                    .help(format!("write the pattern as `{}`", pattern_for(constructor)))
            }
            TypeError::Redundant { pattern, text, covered_by } => {
                Diagnostic::typing(format!("the pattern `{text}` is redundant"))
                    .at(pattern, "the rules before it match all that it does")
                    .maybe_at(covered_by, "this one comes first")
            }
            TypeError::Missing { value, found, missing } => {
                let patterns =
                    listed(missing.iter().map(|constructor| format!("`{}`", pattern_for(constructor))), "or");
                Diagnostic::typing(format!("this `case` has no rule for {patterns}"))
                    .at(value, format!("this has type `{}`", brief(found)))
                    .help("a `case` must be exhaustive: add the missing rules, or a last one for `_`")
            }
        }
    }
}

const SHADOWING: &str = "each declaration makes a new type, even if its name is that of an earlier one";

fn wrong_pattern<'a>(
    pattern: Span,
    value: Span,
    found: Type<'a>,
    constructor: Option<(&str, Type<'a>)>,
) -> Diagnostic {
    let ([found, made], homonyms) = together([found, constructor.map_or(found, |(_, made)| made)]);
    let makes = constructor.map(|(name, _)| format!("`{name}` makes a `{made}`"));
    let diagnostic = Diagnostic::typing(format!("this pattern cannot match a value of type `{found}`"))
        .at(pattern, makes.unwrap_or_default())
        .at(value, format!("the value has type `{found}`"));
    tell_apart(diagnostic, &homonyms)
}

/// Shows where each of several types with one name is declared.
fn tell_apart(mut diagnostic: Diagnostic, homonyms: &[(String, Option<Span>)]) -> Diagnostic {
    for (name, declared) in homonyms {
        diagnostic = match declared {
            Some(span) => diagnostic.at(*span, format!("`{name}` is declared here")),
            None => diagnostic.help(format!("`{name}` is the built-in type")),
        };
    }
    diagnostic.maybe_help((!homonyms.is_empty()).then_some(SHADOWING))
}

fn pattern_for(constructor: &Constructor) -> String {
    match (constructor.representation, constructor.payload) {
        (Representation::Cons, _) => "_ :: _".into(),
        (_, Some(_)) => format!("{} _", constructor.name),
        (_, None) => constructor.name.into(),
    }
}

fn mismatch<'a>(
    at: &Node<'a>,
    wanted_type: Type<'a>,
    found_type: Type<'a>,
    why: Reason<'a>,
    basis: &Basis<'a>,
) -> Diagnostic {
    let context = if let Reason::Parameter(_, function) = why { function } else { wanted_type };
    let ([wanted, found, context], homonyms) = together([wanted_type, found_type, context]);
    let mut diagnostic = Diagnostic::typing(format!("expected `{wanted}`, found `{found}`"))
        .at(at.span, format!("this has type `{found}`"));
    diagnostic = match why {
        Reason::Operand(_, operator) => diagnostic.at(operator, format!("this operator takes `{wanted}`")),
        Reason::Condition(keyword) => diagnostic.at(keyword, "the condition of an `if` must be a `Bool`"),
        Reason::Thrown(keyword) => diagnostic.at(keyword, "only a `String` can be thrown"),
        Reason::OtherBranch(other) => diagnostic.at(other, format!("the other branch has type `{wanted}`")),
        Reason::FirstRule(first) => diagnostic.at(first, format!("the first rule has type `{wanted}`")),
        Reason::TryBody(body) => diagnostic.at(body, format!("the body of the `try` has type `{wanted}`")),
        Reason::Head(head) => diagnostic.at(head, format!("with this at its head, the list is a `{wanted}`")),
        Reason::Parameter(function, _) => {
            diagnostic.at(function, format!("this function has type `{context}`"))
        }
        Reason::Annotation(written) => diagnostic.at(written, "the type is declared here"),
        Reason::Statement => {
            diagnostic.help("an expression before a `;` must be a `Unit`; `let _ = …` discards any value")
        }
    };
    let body = match (found_type.shape, wanted_type.shape) {
        (_, Shape::ForAll(..)) => None,
        (Shape::ForAll(_, body), _) => Some(body),
        _ => None,
    };
    let application = body.and_then(|body| missing_application(at, found_type, Some((body, wanted_type))));
    let advice = application.or_else(|| habit(at, wanted_type, found_type, why, basis).map(String::from));
    tell_apart(diagnostic, &homonyms).maybe_help(advice)
}

/// The habit from another language that probably caused a mismatch.
fn habit<'a>(
    at: &Node,
    wanted: Type<'a>,
    found: Type<'a>,
    why: Reason,
    basis: &Basis<'a>,
) -> Option<&'static str> {
    let is = |ty: Type<'a>, basic: Type<'a>| matches!(basic.shape, Shape::Data(data, _) if ty.is(data));
    Some(match (why, found.shape) {
        (Reason::Operand(Some(Binary::Concat), _), _) if found.is(basis.list) => {
            "`@` joins only strings; lists are appended by a recursive function"
        }
        (Reason::Operand(Some(Binary::Arith(_)), _), _) if is(found, basis.string) => "`@` joins strings",
        (Reason::Operand(Some(Binary::Compare(_)), _), Shape::Data(..)) => match at.kind {
            Kind::Binary(Binary::Compare(_), ..) => "comparisons do not chain; write `a < b && b < c`",
            _ if is(found, basis.string) => "only integers are compared; for strings, use `size` and `sub`",
            _ => "only integers are compared; tell constructors apart with `case`",
        },
        (Reason::Operand(..), Shape::Function(_)) => {
            "is an argument missing? A negative one needs parentheses, as in `f (-1)`"
        }
        (Reason::Parameter(_, function), Shape::Tuple(_))
            if is_curried(function) && !matches!(wanted.shape, Shape::Tuple(_)) =>
        {
            "this function takes its arguments one after another, as in `f a b`"
        }
        (Reason::Parameter(..), Shape::Data(..)) if matches!(wanted.shape, Shape::Tuple(_)) => {
            "this takes its arguments together, as in `f (a, b)`"
        }
        (Reason::Parameter(..), Shape::Function(_)) if !matches!(wanted.shape, Shape::Function(_)) => {
            "a call that is an argument needs parentheses, as in `f (g x)`"
        }
        (Reason::Parameter(..) | Reason::Operand(..), _)
            if is(wanted, basis.string) && is(found, basis.integer) =>
        {
            "nothing built in turns an `Integer` into a `String`; to see one, make it the program's value"
        }
        (Reason::Condition(_), _) if is(found, basis.integer) => {
            "no integer counts as true or false; compare it, as in `0 < n`"
        }
        _ => return None,
    })
}

fn is_curried(function: Type) -> bool {
    matches!(function.shape, Shape::Function([_, result]) if matches!(result.shape, Shape::Function(_)))
}

/// Says which `[…]` to write after something polymorphic. `clue` is a part of its type's body, and the
/// type that this part should turn out as.
fn missing_application<'a>(at: &Node, ty: Type<'a>, clue: Option<(Type<'a>, Type<'a>)>) -> Option<String> {
    const MOST_STEPS: usize = 1000;
    let Shape::ForAll(names, _) = ty.shape else { return None };
    let mut guesses: Vec<Option<Type>> = vec![None; names.len()];
    let mut pending: Vec<_> = clue.into_iter().map(|(general, specific)| (general, specific, 0)).collect();
    for _ in 0..MOST_STEPS {
        let Some((general, specific, depth)) = pending.pop() else { break };
        match general.shape {
            Shape::Bound(index) if index >= depth && specific.dangling == 0 => {
                guesses[names.len() - 1 - (index - depth) as usize] = Some(specific)
            }
            shape if std::mem::discriminant(&shape) == std::mem::discriminant(&specific.shape) => {
                pending.extend(
                    shape
                        .parts()
                        .iter()
                        .zip(specific.shape.parts())
                        .map(|(&a, &b)| (a, b, depth + shape.binds())),
                );
            }
            _ => {}
        }
    }
    let arguments: Vec<_> =
        guesses.iter().zip(names).map(|(guess, name)| guess.map_or(name.text.into(), brief)).collect();
    let head = match at.kind {
        Kind::Name(name) | Kind::Constructor(name) => name.text,
        _ => "…",
    };
    let open = guesses
        .iter()
        .zip(names)
        .filter(|(guess, _)| guess.is_none())
        .map(|(_, name)| format!("`{}`", name.text));
    let rest = Some(listed(open, "and"))
        .filter(|open| !open.is_empty())
        .map(|open| format!(", with a type in place of {open}"));
    Some(format!(
        "Flang does not infer type arguments: write `{head} [{}]`{}",
        arguments.join(", "),
        rest.unwrap_or_default()
    ))
}
