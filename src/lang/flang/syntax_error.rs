//! Puts the usual syntax errors of Flang into a student's words.

use super::parser::{EXPRESSION, SIMPLE_PATTERN};
use super::token::Token::{self, *};
use crate::lang::common::parse::Stuck;
use crate::syntax::Diagnostic;

pub fn explain(stuck: &Stuck<Token>) -> Diagnostic {
    let advice = match (stuck.before(), stuck.found()) {
        (_, Some(Foreign)) => return foreign(stuck),
        ([.., Semicolon], None | Some(CloseBrace)) => {
            return Diagnostic::syntax("nothing follows this `;`")
                .at(stuck.context.span_at(stuck.at - 1), "")
                .help("a program or a `{ }` ends in an expression, with no `;` after it: remove the `;`, or add the expression");
        }
        ([.., OpenBrace, Upper], Some(OpenParen | Upper | Integer | Text))
            if stuck.expects(SIMPLE_PATTERN) =>
        {
            let constructor = stuck.context.word_at(stuck.at - 1).text;
            let inner =
                stuck.rest().iter().take(24).position(|&kind| kind == FatArrow).map_or("(a, b)", |length| {
                    stuck.context.text(stuck.word().span.to(stuck.context.span_at(stuck.at + length - 1)))
                });
            return stuck
                .titled("patterns do not nest: only a variable or `_` can follow a constructor")
                .help(format!(
                    "match in two steps: `{{ {constructor} p => case p of {{ {inner} => … }} end }}`"
                ));
        }
        ([.., Cons | Comma | OpenParen], Some(OpenParen | Upper | Integer | Text))
            if stuck.expects(SIMPLE_PATTERN) =>
        {
            "patterns do not nest; bind a variable here, and take it apart with another `case`"
        }
        ([.., Cons, Lower | Wildcard], Some(Cons)) if stuck.expects_token(FatArrow) => {
            "patterns do not nest; bind the tail to a variable, and take it apart with another `case`"
        }
        ([.., Let], Some(OpenParen)) => {
            "`let` binds one name; take a tuple apart with `case e of { (a, b) => … } end`"
        }
        (_, Some(Integer | Text)) if stuck.expects("a pattern") => {
            "a literal is no pattern; compare with `==` in an `if`"
        }
        _ if stuck.expects_token(End) => {
            let case =
                stuck.unclosed(|kind| kind == Case, |kind| kind == End).map(|at| stuck.context.span_at(at));
            return stuck
                .plainly()
                .maybe_at(case, "this `case` is still open")
                .help("write `end` after the last rule of a `case`");
        }
        (_, Some(If | Try | Throw)) if !stuck.context.starts_line(stuck.at) || stuck.expects(EXPRESSION) => {
            "as an operand or an argument, `if`, `try` and `throw` need parentheses around them"
        }
        (_, Some(Data | Type)) if stuck.expects(EXPRESSION) => {
            "`data` and `type` are defined only at the top level"
        }
        (_, Some(Let | Fun | Data | Type | If | Try | Throw)) if stuck.expects_token(Semicolon) => {
            "a `;` must end the definition before this"
        }
        (_, Some(Let | Fun)) if stuck.expects(EXPRESSION) => {
            "local definitions go in braces, as in `{ let x = 1; x + x }`"
        }
        _ if stuck.expects_token(Else) => "every `if` needs an `else`",
        ([.., Throw], _) => "`throw` needs its type, as in `throw [Integer] \"message\"`",
        (_, Some(Equals | Colon)) if stuck.expects_token(Arrow) => {
            "a function needs its result type, as in `fun f (x : Integer) -> Integer = …`"
        }
        _ => return stuck.plainly(),
    };
    stuck.plainly().help(advice)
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
