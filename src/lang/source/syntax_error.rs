//! Puts the usual syntax errors of Source into a student's words. Most are JavaScript habits.

use super::advice::{NO_TYPES, javascript, no_objects};
use super::gate::Construct;
use super::token::STATEMENT;
use super::token::Token::{self, *};
use crate::lang::chapter::Chapter;
use crate::lang::common::advice::advise;
use crate::lang::common::parse::grammar::EXPRESSION;
use crate::lang::common::parse::stuck::Stuck;
use crate::syntax::Diagnostic;

pub fn explain(stuck: &Stuck<Token>, chapter: Chapter) -> Diagnostic {
    stuck
        .foreign_symbol()
        .or_else(|| stuck.invalid_token())
        .unwrap_or_else(|| misplaced_token(stuck, chapter))
}

fn misplaced_token(stuck: &Stuck<Token>, chapter: Chapter) -> Diagnostic {
    if is_reserved_name(stuck) {
        return reserved(stuck, chapter);
    }
    if stuck.expects_token(Else) {
        return Construct::IfWithoutElse.error(stuck.tokens.span(stuck.at - 1), chapter);
    }
    if stuck.is_absent() && stuck.expects_token(Semicolon) {
        return missing_semicolon(stuck, chapter);
    }
    if stuck.text() == "import" {
        return stuck
            .titled("`import` needs a module, and the Source Academy's modules are not in tvm")
            .help(format!("only the predeclared names of {chapter} are available"));
    }
    if let Some(advice) = other_notation(stuck) {
        return stuck.plainly().help(advice);
    }
    match (loop_head(stuck).or_else(|| construct(stuck, chapter)), stuck.found()) {
        (Some((construct, instead)), _) => {
            let error = stuck.titled(format!("{construct} is not in {chapter}"));
            if stuck.found() == Some(Foreign) {
                advise(error, stuck.span(), instead)
            } else {
                error.help(instead)
            }
        }
        (None, Some(Reserved | Foreign)) => reserved(stuck, chapter),
        (None, Some(Arrow)) => stuck.plainly().help(
            "a lambda's parameters are names, and it needs parentheses to be an operand or to be called",
        ),
        (None, Some(Return)) if stuck.expects_token(Semicolon) => missing_semicolon(stuck, chapter),
        (None, Some(Name | Number | Text | True | False)) if stuck.follows_operand() => stuck.plainly().help(
            "an operator, a `,` or a `;` is missing before this; a call needs parentheses, as in `f(x)`",
        ),
        _ => stuck.plainly(),
    }
}

fn missing_semicolon(stuck: &Stuck<Token>, chapter: Chapter) -> Diagnostic {
    stuck
        .missing_semicolon(stuck.at, "missing `;` at the end of this statement")
        .help(format!("leaving out a `;` is not in {chapter}: every statement ends in one"))
}

fn is_reserved_name(stuck: &Stuck<Token>) -> bool {
    match (stuck.before(), stuck.rest()) {
        (
            [.., Const | Function | Let],
            [Const | Function | Return | If | Else | Debugger | True | False, ..],
        ) => true,
        (_, [Reserved | Let | While | For | Break | Continue | Null, rest @ ..]) => {
            stuck.expects_token(Name) || rest.starts_with(&[Arrow])
        }
        _ => false,
    }
}

/// Advice for what is not JavaScript either: Python, Scheme, or the notation of a lecture.
fn other_notation(stuck: &Stuck<Token>) -> Option<&'static str> {
    Some(match (stuck.before(), stuck.found()?) {
        _ if stuck.previous().starts_with('λ') => "write a lambda as `x => body`",
        ([.., If | While], _) => "the condition goes in parentheses",
        ([.., Const | Function | Let, Name], Minus) => {
            "a name cannot hold a `-`; write `_`, as in `sum_of_squares`"
        }
        ([.., Function, Name], Name | OpenBrace) => {
            "the parameters go in parentheses, even if there are none"
        }
        ([.., Else], OpenParen) => "a second condition follows `else if`",
        ([.., CloseParen | Else], Colon)
            if !stuck.clause().contains(&Function) && stuck.expects_token(OpenBrace) =>
        {
            "a block stands between `{` and `}`; indentation means nothing"
        }
        ([.., CloseParen], Arrow) if stuck.expects_token(OpenBrace) => {
            "a `function` has no `=>` before its body"
        }
        ([.., CloseParen], Semicolon) if stuck.expects_token(OpenBrace) => {
            "remove this `;`: the block follows at once"
        }
        ([.., CloseBrace], Semicolon) if stuck.rest().starts_with(&[Semicolon, Else]) => {
            "remove this `;`: none follows a block"
        }
        (_, Else) if stuck.expects(STATEMENT) => "an `else` comes right after the `}` of an `if`",
        (_, Return) if stuck.expects(EXPRESSION) => {
            "`return` starts a statement: write `return c ? a : b;`, and `x => x` or `x => { return x; }`"
        }
        (_, Semicolon) if stuck.expects_token(Colon) => "a `?` needs both branches, as in `c ? a : b`",
        ([.., OpenParen], Plus | Star | Slash | Less | Greater)
            if !stuck.clause().ends_with(&[Name, OpenParen]) =>
        {
            "an operator stands between its operands, as in `1 + 2`"
        }
        _ => return None,
    })
}

/// Like [`construct`], for the forms of `for` that Source lacks.
fn loop_head(stuck: &Stuck<Token>) -> Option<(&'static str, &'static str)> {
    const THREE_PARTS: &str = "write `for (let i = 0; i < n; i = i + 1) { … }`";
    if !stuck.opening(stuck.at).ends_with(&[For, OpenParen]) {
        return None;
    }
    Some(match stuck.found()? {
        _ if matches!(stuck.text(), "of" | "in") => ("a `for` over the elements of something", THREE_PARTS),
        Const => ("`const` in the head of a `for`", THREE_PARTS),
        Semicolon | CloseParen if stuck.expects(EXPRESSION) => {
            ("an empty part in the head of a `for`", THREE_PARTS)
        }
        _ => return None,
    })
}

/// The construct of JavaScript that the parser ran into, and what the chapter has instead.
fn construct(stuck: &Stuck<Token>, chapter: Chapter) -> Option<(&'static str, &'static str)> {
    const DEFAULT: (&str, &str) = ("a default parameter", "every call passes every argument");
    let (wants_operand, object) = (stuck.expects(EXPRESSION), ("an object", no_objects(chapter)));
    Some(match (stuck.before(), stuck.found()?) {
        ([.., Const | Function | Let, Name] | [.., OpenParen | Comma, Name], Colon)
            if !stuck.clause().contains(&Question) =>
        {
            ("a type annotation", NO_TYPES)
        }
        ([.., CloseParen], Colon) if stuck.clause().contains(&Function) => ("a type annotation", NO_TYPES),
        (_, Foreign) if stuck.text() == "." && stuck.tokens.text(stuck.at + 1) == "length" => {
            let instead = match chapter {
                Chapter::One => "`char_at(text, i)` is `undefined` from the length of `text` on",
                Chapter::Two => "write `length(xs)` for a list",
                _ => "write `array_length(a)` for an array, and `length(xs)` for a list",
            };
            ("`.length`", instead)
        }
        (_, Reserved | Foreign) => return javascript(stuck.text(), chapter),
        (_, OpenBracket) if stuck.expects_token(Name) => {
            ("a pattern in place of a name", "declare each name on its own")
        }
        (_, Ellipsis) => ("`...` outside the arguments or parameters of a function", "write each element"),
        ([.., OpenBracket | Comma], Comma) if stuck.opening(stuck.at).ends_with(&[OpenBracket]) => {
            ("a gap in an array", "write `undefined`")
        }
        (_, Equals | Comma) if in_parameters(stuck, Equals) => DEFAULT,
        ([.., Equals, _, CloseParen], Arrow) => DEFAULT,
        ([.., Break | Continue], Name) => ("a label", "`break` and `continue` take the innermost loop"),
        ([.., Name], Colon) if matches!(stuck.rest(), [_, While | For, ..]) => {
            ("a label", "`break` and `continue` take the innermost loop")
        }
        ([.., Const, Name], OpenParen) => {
            ("a `const` with parameters", "write `function f(x) { … }`, or `const f = x => …;`")
        }
        ([.., Function, Name], Equals) => {
            ("a `function` with `=`", "write `function f(x) { … }`, or `const f = x => …;`")
        }
        ([.., Return], Semicolon) => ("`return` without a value", "write `return undefined;`"),
        ([.., Const, Name], Semicolon) => ("a declaration without a value", "write `const x = …;`"),
        ([.., Let, Name], Semicolon | Comma) => {
            ("a declaration without a value", "write `let x = undefined;`")
        }
        ([.., Comma], CloseParen | CloseBracket) => ("a trailing comma", "remove it"),
        (_, Comma) if matches!(stuck.rest(), [_, Name, Equals, ..]) => {
            ("declaring several names at once", "write one declaration for each")
        }
        (_, Comma) if !wants_operand && !stuck.expects_token(Name) && !stuck.expects_token(OpenParen) => {
            ("the comma operator", "write separate statements")
        }
        (_, If) if wants_operand || stuck.follows_operand() => {
            ("an `if` inside an expression", "write `condition ? a : b`")
        }
        (_, Function) if wants_operand => ("a `function` expression", "write a lambda, as in `x => x + 1`"),
        ([.., Function], OpenParen) => {
            ("a `function` expression", "give it a name, or write a lambda, as in `x => x + 1`")
        }
        (_, OpenBrace) if wants_operand || stuck.expects_token(Name) => object,
        ([.., OpenBrace, Name | Text], Colon) => object,
        (_, Plus) if wants_operand || stuck.expects(STATEMENT) => {
            ("unary `+`", "leave it out; `parse_int` reads a number from a string")
        }
        (_, Slash) if wants_operand && !stuck.starts_line() => {
            ("a regular expression", "`char_at` reads a string")
        }
        (_, Semicolon) if stuck.expects(STATEMENT) => {
            ("an empty statement", "remove this `;`: none follows a block or a `function`")
        }
        ([.., Else], _) => ("an `else` without braces", "put `{ }` around the branch"),
        ([.., CloseParen], _) if stuck.expects_token(OpenBrace) => {
            ("a branch or body without braces", "put `{ }` around it")
        }
        _ => return None,
    })
}

fn reserved(stuck: &Stuck<Token>, chapter: Chapter) -> Diagnostic {
    stuck
        .titled(format!("`{}` is a reserved word, and its use here is not in {chapter}", stuck.text()))
        .help("if it is meant as a name, choose another")
}

/// Whether the offending token is in the parentheses of a `function` or a lambda, with a `culprit` ahead in them.
fn in_parameters(stuck: &Stuck<Token>, culprit: Token) -> bool {
    let Some(open) = stuck.outline.enclosing(stuck.at) else { return false };
    let after = stuck.outline.next(open);
    let is_list =
        stuck.before()[..open].ends_with(&[Function, Name]) || stuck.tokens.kind(after) == Some(Arrow);
    is_list && stuck.tokens.kinds[stuck.at..after].contains(&culprit)
}
