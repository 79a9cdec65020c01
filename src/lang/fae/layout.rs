//! Line breaks mean nothing and a `;` is optional, so the grammar can read a text otherwise than its
//! layout suggests. This notes the places where it does.

use super::token::Token::{self, *};
use crate::lang::common::findings::Suspect;
use crate::lang::common::names;
use crate::lang::common::parse::grammar::Context;
use crate::lang::common::parse::lex::{Lexeme, Tokens};
use crate::syntax::{Diagnostic, Span};

pub const CONTINUES: &str = "this continues the line before";
pub const END_WITH_SEMICOLON: &str =
    "line breaks mean nothing here; if a new expression starts on this line, end the one before with `;`";

/// The `(` or `-` at `index` goes on with the expression before it, and so makes `whole`.
pub fn note_continuation(cx: &Context<Token>, index: usize, whole: Span) {
    if cx.tokens.starts_line(index) {
        let place = cx.tokens.span(index);
        cx.suspect(Suspect { affects: whole, place, label: CONTINUES, help: END_WITH_SEMICOLON });
    }
}

/// The `match` at `keyword` takes the whole of an operation, and not its last operand.
pub fn note_matched_operation(cx: &Context<Token>, keyword: Span, operation: Span) {
    cx.suspect(Suspect {
        affects: operation,
        place: keyword,
        label: "this takes all that stands before it",
        help: "to match only the last operand, write `1 + (x match { … })`",
    });
}

/// The definition of `name` ends, with no `;`, before the token at `next`.
pub fn note_omitted_semicolon(cx: &Context<Token>, name: names::Name, next: usize) {
    let tokens = cx.tokens;
    let starts_expression = tokens
        .kind(next)
        .is_some_and(|kind| kind.role().can_start() && !matches!(kind, Val | Def | Enum | Case));
    // After a `}` or a line break, the end of the definition is plain to see.
    if !starts_expression || tokens.kinds[next - 1] == CloseBrace || tokens.starts_line(next) {
        return;
    }
    let place = tokens.span(next);
    cx.warn(|| {
        Diagnostic::warning(format!("the definition of `{}` ends in the middle of this line", name.text))
            .at(place, "a new expression starts here")
            .help(run_together(tokens, next))
            .help("if the definition is meant to end here, write `;`")
    });
    cx.suspect(Suspect {
        affects: name.span.to(tokens.file.line_around(place)),
        place,
        label: "the definition ends before this",
        help: "an operator, or the parentheses of a call, may be missing there",
    });
}

/// What may have been meant by an operand right after another.
pub fn run_together(tokens: &Tokens<Token>, second: usize) -> String {
    let (left, right) = (tokens.text(second - 1), tokens.text(second));
    match (tokens.kinds[second - 1], tokens.kinds[second]) {
        (Number, Name) if tokens.gap_before(second).is_empty() => {
            format!("to multiply, write `{left} * {right}`")
        }
        (Name, Name | Number | True | False) => format!("a call needs parentheses, as in `{left}({right})`"),
        _ => "an operator may be missing; a call needs parentheses, as in `f(x)`".into(),
    }
}
