//! Puts the usual syntax errors of TIFAE and ATFAE into a student's words.

use super::Kin;
use super::ast::Continued;
use super::parser::{EXPRESSION, binary};
use super::token::Token::{self, *};
use crate::lang::common::stuck::Stuck;
use crate::syntax::{Diagnostic, ErrorKind};

pub fn explain(
    stuck: &Stuck<Token>,
    kin: Kin,
    after_match: Option<usize>,
    continued: &[Continued],
) -> Diagnostic {
    let diagnostic = stuck.plainly();
    let would_continue = stuck.found().is_some_and(|found| found == OpenParen || binary(found).is_some());
    if after_match == Some(stuck.at) && would_continue {
        return diagnostic
            .help("nothing continues from the `}` of a `match`; put the whole `match` in parentheses");
    }
    if matches!(stuck.found(), None | Some(CloseBrace | CloseParen))
        && stuck.expects(EXPRESSION)
        && ends_in_binding(stuck)
    {
        return missing_body(stuck, continued);
    }
    let specific = match kin {
        Kin::Tifae => tifae_advice(stuck),
        Kin::Atfae => enum_advice(stuck).or_else(|| annotation_advice(stuck)),
    };
    diagnostic.maybe_help(specific.or_else(|| shared_advice(stuck)))
}

fn tifae_advice(stuck: &Stuck<Token>) -> Option<&'static str> {
    Some(match (stuck.before(), stuck.found()) {
        (_, Some(Colon)) => "TIFAE infers every type, so none is written",
        (_, Some(Comma)) | ([.., OpenParen], Some(CloseParen)) => {
            "a TIFAE function takes exactly one argument; for more, write `a => b => …` and call `f(1)(2)`"
        }
        _ if stuck.previous() == "enum" || stuck.word().text == "match" => {
            "`enum` and `match` belong to ATFAE, not to TIFAE"
        }
        _ => return None,
    })
}

fn enum_advice(stuck: &Stuck<Token>) -> Option<&'static str> {
    let innermost = |open, close| {
        let at = stuck.unclosed(|kind| kind == open, |kind| kind == close);
        &stuck.before()[..at.unwrap_or(0)]
    };
    let in_match = innermost(OpenBrace, CloseBrace).ends_with(&[Match]);
    let in_fields = innermost(OpenParen, CloseParen).ends_with(&[Case, Name]);
    Some(match (stuck.before(), stuck.found()?) {
        ([.., Case, Name], _) if stuck.previous() == "_" => {
            "there is no wildcard; a `match` names each variant once"
        }
        ([.., Case, Name], _) => "a variant has parentheses even when it has no fields, as in `case Nil()`",
        ([.., Case], Number | True | False) => "a `match` works on enums only; compare with `==` in an `if`",
        (_, OpenParen | Number | True | False) if in_fields && in_match => {
            "patterns do not nest; bind a variable here, and test it with another `match` or an `if`"
        }
        (_, Colon) if in_fields && !in_match => {
            "a field has a type but no name, as in `case Cons(Number, List)`"
        }
        (_, Name | Comma) if stuck.expects_token(Case) && !in_match => {
            "each variant starts with `case`, as in `enum List { case Nil(); case Cons(Number, List) }`"
        }
        (_, Match) if stuck.expects(EXPRESSION) => "the value comes first, as in `list match { case … }`",
        _ => return None,
    })
}

fn annotation_advice(stuck: &Stuck<Token>) -> Option<&'static str> {
    const PARAMETER: &str = "an ATFAE parameter needs its type, as in `(x: Number) => …`";
    Some(match (stuck.before(), stuck.found()) {
        ([.., CloseParen], _) if stuck.expects_token(Colon) => {
            "an ATFAE `def` needs its result type, as in `def f(x: Number): Number = …`"
        }
        _ if stuck.expects_token(Colon) => PARAMETER,
        ([.., OpenParen, Name], Some(Comma)) if ends_parameters(stuck.rest()) => PARAMETER,
        ([.., Name], Some(Arrow)) if !stuck.expects_token(OpenParen) => {
            "an ATFAE parameter needs parentheses and its type, as in `(x: Number) => …`"
        }
        ([.., Val, Name], Some(Colon)) => "a `val` has the type of its value, so none is written",
        (_, Some(Comma)) if stuck.expects_token(CloseParen) => {
            "there are no tuples; an enum can hold several values"
        }
        _ => return None,
    })
}

fn ends_parameters(rest: &[Token]) -> bool {
    let names = rest.iter().take_while(|kind| matches!(kind, Name | Comma)).count();
    rest[names..].starts_with(&[CloseParen, Arrow])
}

fn shared_advice(stuck: &Stuck<Token>) -> Option<&'static str> {
    const CONDITIONAL: &str = "write `if (condition) a else b`, with the parentheses and without `then`";
    Some(match (stuck.before(), stuck.rest()) {
        ([.., Minus], [Greater, ..]) | (_, [Minus, Greater, ..]) => "the arrow is `=>`",
        ([.., If], _) => CONDITIONAL,
        _ if stuck.previous() == "then" => CONDITIONAL,
        _ if stuck.expects_token(Else) => "every `if` needs an `else`",
        (_, [True | False | Def | If | Else | Val | Enum | Case | Match | NumberType | BooleanType, ..])
            if stuck.expects_token(Name) =>
        {
            "this word is a keyword, so it cannot be a name"
        }
        (_, [Name, ..]) if matches!(stuck.previous(), "let" | "var" | "const" | "fun" | "function") => {
            "`val` defines a name, and `def` a function"
        }
        ([.., Val, Name], [OpenParen, ..]) => "a function with a name and parameters starts with `def`",
        ([.., Def, Name], _) => "a `def` needs its parameters in parentheses; `val` defines any other value",
        (_, [OpenBrace, ..]) if stuck.expects_token(Equals) => "write `=` before the body",
        (_, [Equals, ..]) if !stuck.expects_token(Name) => {
            "`=` only defines a name, after `val` or `def`; `==` compares"
        }
        ([.., Semicolon], [_, ..]) if !stuck.expects(EXPRESSION) && !stuck.expects_token(Case) => {
            "`;` ends a definition; it does not run one expression after another"
        }
        ([.., Name], [Name | Number | True | False, ..]) if !stuck.context.starts_line(stuck.at) => {
            "an operator may be missing here; a call needs parentheses, as in `f(x)`"
        }
        _ => return None,
    })
}

fn missing_body(stuck: &Stuck<Token>, continued: &[Continued]) -> Diagnostic {
    let diagnostic = stuck.plainly().help("a definition must be followed by the expression that uses it");
    let keyword = stuck.before().iter().rposition(|kind| matches!(kind, Val | Def));
    let is_inside =
        |line: &&Continued| keyword.is_some_and(|at| stuck.context.span_at(at).start < line.token.start);
    match continued.iter().rfind(is_inside) {
        Some(line) => suggest_semicolon(diagnostic, line),
        None => diagnostic,
    }
}

/// Whether the missing expression is the body after a definition, rather than an operand or a branch.
fn ends_in_binding(stuck: &Stuck<Token>) -> bool {
    matches!(stuck.before().last(), Some(Semicolon | Name | Number | True | False | CloseParen | CloseBrace))
        && stuck.before().iter().any(|kind| matches!(kind, Val | Def | Enum))
}

/// A type error in an expression that runs on over a line break may be due to that.
pub fn blame_line_break(error: Diagnostic, continued: &[Continued]) -> Diagnostic {
    let place = error.span().filter(|_| error.kind == ErrorKind::Type);
    let overlaps =
        |line: &&Continued| place.is_some_and(|at| line.whole.start <= at.start && at.end <= line.whole.end);
    match continued.iter().find(overlaps) {
        Some(line) => suggest_semicolon(error, line),
        None => error,
    }
}

fn suggest_semicolon(diagnostic: Diagnostic, line: &Continued) -> Diagnostic {
    diagnostic.at(line.token, "this continues the line before").help(
        "line breaks mean nothing here; if a new expression starts on this line, end the one before with `;`",
    )
}
