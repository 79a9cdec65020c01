//! Puts the usual syntax errors of TIFAE and ATFAE into a student's words.

use super::Kin;
use super::ast::Continued;
use super::parser::{EXPRESSION, binary};
use super::token::Token::{self, *};
use crate::lang::common::parse::Stuck;
use crate::syntax::{Diagnostic, ErrorKind};

pub fn explain(
    stuck: &Stuck<Token>,
    kin: Kin,
    after_match: Option<usize>,
    continued: &[Continued],
) -> Diagnostic {
    let is_tifae = kin == Kin::Tifae;
    let found = stuck.found();
    let advice = match (stuck.before(), found) {
        (_, Some(found))
            if after_match == Some(stuck.at) && (found == OpenParen || binary(found).is_some()) =>
        {
            "nothing continues from the `}` of a `match`; put the whole `match` in parentheses"
        }
        (_, Some(Colon)) if is_tifae => "TIFAE infers every type, so none is written",
        (_, Some(Comma)) | ([.., OpenParen], Some(CloseParen)) if is_tifae => {
            "a TIFAE function takes exactly one argument; for more, write `a => b => …` and call `f(1)(2)`"
        }
        ([.., CloseParen], _) if stuck.expects_token(Colon) => {
            "an ATFAE `def` needs its result type, as in `def f(x: Number): Number = …`"
        }
        _ if stuck.expects_token(Colon) => "an ATFAE parameter needs its type, as in `(x: Number) => …`",
        ([.., Name], Some(Arrow)) if !is_tifae && !stuck.expects_token(OpenParen) => {
            "an ATFAE parameter needs parentheses and its type, as in `(x: Number) => …`"
        }
        ([.., Case, Name], _) => "a variant has parentheses even when it has no fields, as in `case Nil()`",
        _ if stuck.expects_token(Else) => "every `if` needs an `else`",
        (_, Some(True | False | Def | If | Else | Val | Enum | Case | Match | NumberType | BooleanType))
            if stuck.expects_token(Name) =>
        {
            "this word is a keyword, so it cannot be a name"
        }
        (_, Some(Equals)) if !stuck.expects_token(Name) => {
            "`=` only defines a name, after `val` or `def`; `==` compares"
        }
        ([_, ..], None | Some(CloseBrace | CloseParen))
            if stuck.expects(EXPRESSION) && ends_in_binding(stuck) =>
        {
            let diagnostic =
                stuck.plainly().help("a definition must be followed by the expression that uses it");
            let last_binding = stuck
                .before()
                .iter()
                .rposition(|kind| matches!(kind, Val | Def))
                .map(|at| stuck.context.span_at(at));
            return match continued
                .iter()
                .rfind(|line| last_binding.is_some_and(|start| start.start < line.token.start))
            {
                Some(line) => suggest_semicolon(diagnostic, line),
                None => diagnostic,
            };
        }
        ([.., Semicolon], Some(_)) if !stuck.expects(EXPRESSION) && !stuck.expects_token(Case) => {
            "`;` ends a definition; it does not run one expression after another"
        }
        _ => return stuck.plainly(),
    };
    stuck.plainly().help(advice)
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
