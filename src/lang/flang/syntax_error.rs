//! Puts the usual syntax errors of Flang into a student's words.

use super::advice::NO_LAMBDA;
use super::token::Token::{self, *};
use super::token::{PATTERN, SIMPLE_PATTERN};
use crate::lang::common::parse::grammar::{EXPRESSION, TYPE};
use crate::lang::common::parse::lex::Lexeme;
use crate::lang::common::parse::stuck::Stuck;
use crate::syntax::Diagnostic;

pub fn explain(stuck: &Stuck<Token>) -> Diagnostic {
    stuck.foreign_symbol().or_else(|| stuck.invalid_token()).unwrap_or_else(|| misplaced_token(stuck))
}

fn misplaced_token(stuck: &Stuck<Token>) -> Diagnostic {
    match (stuck.before(), stuck.found()) {
        _ if stuck.is_absent() && !stuck.failure.skipped.is_empty() => missing_body(stuck),
        _ if stuck.is_absent() && stuck.expects_token(Semicolon) => missing_semicolon(stuck, stuck.at),
        ([.., OpenBrace, Upper], Some(OpenParen | Upper | Integer | Text))
            if stuck.expects(SIMPLE_PATTERN) =>
        {
            nested_pattern(stuck)
        }
        _ => {
            let advice = pattern_advice(stuck).or_else(|| definition_advice(stuck));
            stuck.plainly().maybe_help(advice.or_else(|| expression_advice(stuck)))
        }
    }
}

fn missing_semicolon(stuck: &Stuck<Token>, before: usize) -> Diagnostic {
    stuck
        .missing_semicolon(before, "missing `;` at the end of this")
        .help("only `;` ends a definition or a statement; a line break does not")
}

/// A chain stops with no expression at its end.
fn missing_body(stuck: &Stuck<Token>) -> Diagnostic {
    if stuck.before().ends_with(&[Semicolon]) {
        let semicolon = stuck.tokens.span(stuck.at - 1);
        let error = Diagnostic::syntax("nothing follows this `;`").at(semicolon, "");
        return match stuck.tokens.kinds[stuck.failure.skipped.start] {
            Let | Fun | Data | Type => {
                error.help("a program or a `{ }` ends in an expression, which gives its value")
            }
            _ => error.help("remove it: none follows the last expression").with_fix(semicolon, ""),
        };
    }
    match stuck.unindented_line().filter(|&line| stuck.tokens.kinds[line - 1].role().can_end()) {
        Some(line) => {
            missing_semicolon(stuck, line).at(stuck.tokens.span(line), "this continues the line before")
        }
        None => stuck
            .titled("expected `;` and an expression after this definition")
            .help("a program or a `{ }` ends in an expression, as in `let x = 1; x + 1`"),
    }
}

fn nested_pattern(stuck: &Stuck<Token>) -> Diagnostic {
    let length = stuck.rest().iter().take(24).position(|&kind| kind == FatArrow);
    let inner = length.map_or("(a, b)", |length| {
        stuck.tokens.file.slice(stuck.span().to(stuck.tokens.span(stuck.at + length - 1)))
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
        (_, Integer | Text) if stuck.expects(PATTERN) => {
            "a literal is no pattern; compare with `==` in an `if`"
        }
        (_, OpenBracket) if stuck.expects(PATTERN) => "the patterns of a list are `Nil` and `x :: rest`",
        ([.., OpenBrace, Upper], OpenBracket) => "a pattern has no type arguments",
        (_, Arrow | Equals) if stuck.expects_token(FatArrow) => "a rule reads `{ pattern => expression }`",
        (_, With | OpenBrace | End) if stuck.expects_token(Of) => "write `case e of { pattern => … } … end`",
        (_, FatArrow) if stuck.opening(stuck.at).ends_with(&[OpenBrace]) => {
            "rules stand between `case e of` and `end`, each in its own `{ }`"
        }
        (_, Semicolon | Comma) if stuck.expects_token(End) => "nothing stands between the rules of a `case`",
        ([.., Of | Catch], _) if stuck.expects_token(OpenBrace) => {
            "each rule stands in braces, as in `{ x => x + 1 }`"
        }
        _ => return None,
    })
}

fn definition_advice(stuck: &Stuck<Token>) -> Option<&'static str> {
    let in_parameter = stuck.before()[stuck.opening(stuck.at).len()..].starts_with(&[Lower, Colon]);
    Some(match (stuck.before(), stuck.found()?) {
        (_, Data | Type) if stuck.expects(EXPRESSION) => {
            "`data` and `type` are defined only at the top level"
        }
        (_, Fun) if stuck.expects(EXPRESSION) && stuck.tokens.kind(stuck.at + 1) != Some(Lower) => NO_LAMBDA,
        (_, Let | Fun) if stuck.expects(EXPRESSION) => {
            "local definitions go in braces, as in `{ let x = 1; x + x }`"
        }
        ([.., Let | Fun], Upper) | ([.., Data | Type | Con], Lower) => {
            "the names of types and constructors start with a capital, and all others in lower case"
        }
        (_, Equals | Colon) if stuck.expects_token(Arrow) => {
            "a function needs its result type, as in `fun f (x : Integer) -> Integer = …`"
        }
        (_, FatArrow) if stuck.expects_token(Arrow) => "the arrow of a type is `->`; `=>` belongs to rules",
        ([.., Fun], OpenParen) => NO_LAMBDA,
        ([.., Let, Lower], Lower | OpenParen) => {
            "a function is defined with `fun`, as in `fun f (x : Integer) -> Integer = …`"
        }
        ([.., Fun, Lower, OpenParen], CloseParen) => "a function without an argument takes `(u : Unit)`",
        ([.., Con, Upper], OpenParen | Upper | Lower) => "write `con C of Integer * Integer`",
        ([.., Type, Upper, Equals, Upper], Of) => {
            "`type` only names a type; write `data T with con A con B of Integer`"
        }
        (_, And) if !stuck.expects(TYPE) && !stuck.starts_line() => {
            "write `&&`; `and` joins definitions that use each other"
        }
        ([.., Semicolon], And) => "remove the `;`: the definitions that `and` joins have one, after the last",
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

const PARAMETERS: &str =
    "each parameter has its own parentheses and type, as in `fun f (x : Integer) (y : Bool) -> …`";

fn expression_advice(stuck: &Stuck<Token>) -> Option<&'static str> {
    Some(match (stuck.before(), stuck.found()) {
        (_, Some(If | Try | Throw)) if !stuck.starts_line() || stuck.expects(EXPRESSION) => {
            "as an operand or an argument, `if`, `try` and `throw` need parentheses around them"
        }
        ([.., OpenParen], Some(CloseParen)) => "there is no `()`; the type `Unit` has the one value `Unit`",
        (_, Some(OpenBracket)) if stuck.expects(EXPRESSION) => "write a list as `1 :: 2 :: Nil [Integer]`",
        (_, Some(Equals)) => "`=` only defines a name, after `let` or `fun`; `==` compares",
        ([.., Semicolon], Some(Else)) | (_, Some(Semicolon))
            if stuck.rest().iter().take(2).any(|&kind| kind == Else) =>
        {
            "remove the `;` before `else`; several statements go in `{ }`"
        }
        ([.., Cons, Upper], Some(Arrow)) => {
            "a function's types are written in its definition, as in `fun f (x : Integer) -> Integer = …`"
        }
        (_, Some(FatArrow | Arrow)) if !stuck.expects(TYPE) => NO_LAMBDA,
        _ if stuck.expects_token(Then) => "write `if condition then a else b`",
        _ if stuck.expects_token(Catch) => "write `try e catch { message => … }`",
        _ if stuck.expects_token(Else) => "every `if` needs an `else`",
        ([.., Throw], _) => "`throw` needs its type, as in `throw [Integer] \"message\"`",
        _ => return None,
    })
}
