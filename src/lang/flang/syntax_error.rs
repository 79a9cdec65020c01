//! Puts the usual syntax errors of Flang into a student's words.

use super::parser::{EXPRESSION, SIMPLE_PATTERN};
use super::token::Token::{self, *};
use crate::lang::common::stuck::Stuck;
use crate::syntax::{Diagnostic, Span};

pub fn explain(stuck: &Stuck<Token>) -> Diagnostic {
    match (stuck.before(), stuck.found()) {
        (_, Some(Foreign)) => foreign(stuck),
        ([.., Semicolon], None | Some(CloseBrace)) => Diagnostic::syntax("nothing follows this `;`")
            .at(stuck.context.span_at(stuck.at - 1), "")
            .help("a program or a `{ }` ends in an expression: remove the `;`, or add the expression"),
        ([.., OpenBrace, Upper], Some(OpenParen | Upper | Integer | Text))
            if stuck.expects(SIMPLE_PATTERN) =>
        {
            nested_pattern(stuck)
        }
        _ if stuck.expects_token(End) => {
            let case = stuck.unclosed(|kind| kind == Case, |kind| kind == End);
            stuck
                .plainly()
                .maybe_at(case.map(|at| stuck.context.span_at(at)), "this `case` is still open")
                .help("write `end` after the last rule of a `case`")
        }
        _ => {
            let advice = pattern_advice(stuck).or_else(|| definition_advice(stuck));
            stuck.plainly().maybe_help(advice.or_else(|| expression_advice(stuck)))
        }
    }
}

/// A chain of definitions stops at `at` with no expression after it.
pub fn missing_body(at: Span) -> Diagnostic {
    Diagnostic::syntax("expected `;` and an expression after this definition")
        .at(at, "")
        .help("only `;` ends a definition, as in `let x = 1; x + 1`; a line break or `in` does not")
}

fn nested_pattern(stuck: &Stuck<Token>) -> Diagnostic {
    let length = stuck.rest().iter().take(24).position(|&kind| kind == FatArrow);
    let inner = length.map_or("(a, b)", |length| {
        stuck.context.text(stuck.word().span.to(stuck.context.span_at(stuck.at + length - 1)))
    });
    let constructor = stuck.previous();
    stuck
        .titled("patterns do not nest: only a variable or `_` can follow a constructor")
        .help(format!("match in two steps: `{{ {constructor} p => case p of {{ {inner} => … }} end }}`"))
}

fn pattern_advice(stuck: &Stuck<Token>) -> Option<&'static str> {
    Some(match (stuck.before(), stuck.found()?) {
        ([.., Cons | Comma | OpenParen], OpenParen | Upper | Integer | Text)
            if stuck.expects(SIMPLE_PATTERN) =>
        {
            "patterns do not nest; bind a variable here, and take it apart with another `case`"
        }
        ([.., Cons, Lower | Wildcard], Cons) if stuck.expects_token(FatArrow) => {
            "patterns do not nest; bind the tail to a variable, and take it apart with another `case`"
        }
        ([.., Let], OpenParen) => {
            "`let` binds one name; take a tuple apart with `case e of { (a, b) => … } end`"
        }
        (_, Integer | Text) if stuck.expects("a pattern") => {
            "a literal is no pattern; compare with `==` in an `if`"
        }
        ([.., Of | Catch], _) if stuck.expects_token(OpenBrace) => {
            "each rule stands in braces, as in `{ x => x + 1 }`"
        }
        _ => return None,
    })
}

fn definition_advice(stuck: &Stuck<Token>) -> Option<&'static str> {
    let open = stuck.unclosed(|kind| kind == OpenParen, |kind| kind == CloseParen);
    let in_parameter = open.is_some_and(|at| stuck.before()[at..].starts_with(&[OpenParen, Lower, Colon]));
    Some(match (stuck.before(), stuck.found()?) {
        (_, Data | Type) if stuck.expects(EXPRESSION) => {
            "`data` and `type` are defined only at the top level"
        }
        (_, Let | Fun | Data | Type) if stuck.expects_token(Semicolon) => MISSING_SEMICOLON,
        (_, Let | Fun) if stuck.expects(EXPRESSION) => {
            "local definitions go in braces, as in `{ let x = 1; x + x }`"
        }
        ([.., Let | Fun], Upper) | ([.., Data | Type | Con], Lower) => {
            "the names of types and constructors start with a capital, and all others in lower case"
        }
        (_, Equals | Colon) if stuck.expects_token(Arrow) => {
            "a function needs its result type, as in `fun f (x : Integer) -> Integer = …`"
        }
        ([.., Fun, Lower], _) => PARAMETERS,
        ([.., OpenParen, Lower], _) if stuck.expects_token(Colon) => PARAMETERS,
        (_, Comma) if in_parameter => PARAMETERS,
        ([.., Upper], Upper | Lower) if in_parameter => {
            "type arguments go in brackets, as in `List[Integer]`"
        }
        _ if stuck.expects_token(With) || stuck.previous() == "with" => {
            "write `data T with con A con B of Integer`"
        }
        _ => return None,
    })
}

const MISSING_SEMICOLON: &str = "a `;` must end the definition before this";
const PARAMETERS: &str =
    "each parameter has its own parentheses and type, as in `fun f (x : Integer) (y : Bool) -> …`";

fn expression_advice(stuck: &Stuck<Token>) -> Option<&'static str> {
    Some(match (stuck.before(), stuck.found()) {
        (_, Some(If | Try | Throw)) if !stuck.context.starts_line(stuck.at) || stuck.expects(EXPRESSION) => {
            "as an operand or an argument, `if`, `try` and `throw` need parentheses around them"
        }
        (_, Some(If | Try | Throw)) if stuck.expects_token(Semicolon) => MISSING_SEMICOLON,
        ([.., OpenParen], Some(CloseParen)) => "there is no `()`; the type `Unit` has the one value `Unit`",
        (_, Some(OpenBracket)) if stuck.expects(EXPRESSION) => "write a list as `1 :: 2 :: Nil [Integer]`",
        (_, Some(Equals)) => "`=` only defines a name, after `let` or `fun`; `==` compares",
        _ if stuck.expects_token(Else) => "every `if` needs an `else`",
        ([.., Throw], _) => "`throw` needs its type, as in `throw [Integer] \"message\"`",
        _ => return None,
    })
}

fn foreign(stuck: &Stuck<Token>) -> Diagnostic {
    let text = stuck.word().text;
    stuck.titled(format!("Flang has no `{text}`")).help(match text {
        "!=" | "<>" => "write `not (a == b)`",
        ">" => "write `b < a` for `a > b`",
        ">=" => "write `b <= a` for `a >= b`",
        "!" => "write `not e`",
        "|" => "each constructor starts with `con`, each rule stands in `{ }`, and `||` means or",
        _ => "write a comment as `(* … *)`",
    })
}
