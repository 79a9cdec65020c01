//! The type errors of Flang: what the checker records of each, and its wording.

use super::ast::{Expr, Kind, Node};
use super::type_text::{brief, together};
use super::types::{Constructor, Representation, Shape, Type};
use crate::lang::common::parse::Word;
use crate::syntax::{Diagnostic, Span, counted, listed};

/// Why a type was expected.
#[derive(Clone, Copy)]
pub enum Reason<'a> {
    Operand(Span),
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
    Mismatch { at: Expr<'a>, wanted: Type<'a>, found: Type<'a>, why: Reason<'a> },
    NotAFunction { function: Expr<'a>, found: Type<'a>, argument: Type<'a> },
    NotPolymorphic { function: Span, found: Type<'a> },
    TypeArgumentCount { at: Span, of: String, wanted: usize, given: usize },
    Repeated { what: &'static str, first: Word<'a>, again: Word<'a> },
    ParameterNamedAfterFunction { function: Word<'a>, param: Word<'a> },
    LiteralRange(Span),
    WrongPattern { pattern: Span, value: Span, found: Type<'a>, constructor: Option<&'a Constructor<'a>> },
    Payload { pattern: Span, constructor: &'a Constructor<'a> },
    Redundant { pattern: Span, text: &'a str, covered_by: Option<Span> },
    Missing { value: Span, found: Type<'a>, missing: Vec<&'a Constructor<'a>> },
}

impl From<TypeError<'_>> for Diagnostic {
    #[cold]
    fn from(error: TypeError) -> Self {
        match error {
            TypeError::Mismatch { at, wanted, found, why } => mismatch(at.result(), wanted, found, why),
            TypeError::NotAFunction { function, found, argument } => {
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
            .at(at, ""),
            TypeError::Repeated { what, first, again } => {
                Diagnostic::typing(format!("the {what} `{}` appears twice", again.text))
                    .at(again.span, "again here")
                    .at(first.span, "first here")
            }
            TypeError::ParameterNamedAfterFunction { function, param } => {
                Diagnostic::typing(format!("the parameter `{}` has the name of its function", param.text))
                    .at(param.span, "")
                    .at(function.span, "the function")
            }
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

fn wrong_pattern(pattern: Span, value: Span, found: Type, constructor: Option<&Constructor>) -> Diagnostic {
    let (text, makes) =
        (brief(found), constructor.map(|made| format!("`{}` makes a `{}`", made.name, made.data.name)));
    let diagnostic = Diagnostic::typing(format!("this pattern cannot match a value of type `{text}`"))
        .at(pattern, makes.unwrap_or_default())
        .at(value, format!("the value has type `{text}`"));
    match (constructor, found.shape) {
        (Some(made), Shape::Data(data, _)) if data.name == made.data.name => diagnostic
            .maybe_at(made.data.declared, "the pattern's type is declared here")
            .maybe_at(data.declared, "the value's type is declared here")
            .help(SHADOWING),
        _ => diagnostic,
    }
}

fn pattern_for(constructor: &Constructor) -> String {
    match (constructor.representation, constructor.payload) {
        (Representation::Cons, _) => "_ :: _".into(),
        (_, Some(_)) => format!("{} _", constructor.name),
        (_, None) => constructor.name.into(),
    }
}

fn mismatch<'a>(at: &Node<'a>, wanted_type: Type<'a>, found_type: Type<'a>, why: Reason<'a>) -> Diagnostic {
    let context = if let Reason::Parameter(_, function) = why { function } else { wanted_type };
    let ([wanted, found, context], namesakes) = together([wanted_type, found_type, context]);
    let mut diagnostic = Diagnostic::typing(format!("expected `{wanted}`, found `{found}`"))
        .at(at.span, format!("this has type `{found}`"));
    diagnostic = match why {
        Reason::Operand(operator) => diagnostic.at(operator, format!("this operator takes `{wanted}`")),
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
    for (name, declared) in &namesakes {
        diagnostic = match declared {
            Some(span) => diagnostic.at(*span, format!("`{name}` is declared here")),
            None => diagnostic.help(format!("`{name}` is the built-in type")),
        };
    }
    let body = match (found_type.shape, wanted_type.shape) {
        (_, Shape::ForAll(..)) => None,
        (Shape::ForAll(_, body), _) => Some(body),
        _ => None,
    };
    let application = body.and_then(|body| missing_application(at, found_type, Some((body, wanted_type))));
    diagnostic
        .maybe_help((!namesakes.is_empty()).then_some(SHADOWING))
        .maybe_help(application.or_else(|| habit(&wanted, found_type, why).map(String::from)))
}

/// The habit from another language that probably caused a mismatch.
fn habit(wanted: &str, found: Type, why: Reason) -> Option<&'static str> {
    Some(match (why, found.shape) {
        (Reason::Operand(_), Shape::Data(data, _)) if (wanted, data.name) == ("Integer", "String") => {
            "`@` joins strings; to compare them, use `size` and `sub`"
        }
        (Reason::Operand(_), Shape::Function(_)) => {
            "is an argument missing? A negative one needs parentheses, as in `f (-1)`"
        }
        (Reason::Parameter(_, function), Shape::Tuple(_))
            if is_curried(function) && !wanted.contains('*') =>
        {
            "this function takes its arguments one after another, as in `f a b`"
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
        Kind::Name(name) => name.text,
        Kind::Constructor(constructor) => constructor.name.text,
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
