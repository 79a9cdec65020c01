//! Puts the usual syntax errors of Source §1 into a student's words. Most are JavaScript habits.

use super::parser::{EXPRESSION, STATEMENT};
use super::token::Token::{self, *};
use crate::lang::common::stuck::Stuck;
use crate::syntax::Diagnostic;

const NO_ASSIGNMENT: &str =
    "a name keeps its value; declare a new `const`, or pass the new value to a recursive call";

pub fn explain(stuck: &Stuck<Token>) -> Diagnostic {
    if is_reserved_name(stuck) {
        return reserved(stuck);
    }
    if stuck.word().text == "import" {
        return stuck
            .titled("`import` needs a module, and tvm has no modules")
            .help("only the predeclared names of Source §1 are available");
    }
    if let Some(advice) = other_notation(stuck) {
        return stuck.plainly().help(advice);
    }
    if stuck.expects_token(Else) {
        return at_last_token(stuck, "`if` without `else` is not in Source §1").help("add `else {}`");
    }
    match (construct(stuck), stuck.found()) {
        (Some((construct, instead)), _) => {
            stuck.titled(format!("{construct} is not in Source §1")).help(instead)
        }
        (None, Some(Reserved | Foreign)) => reserved(stuck),
        (None, Some(Arrow)) => stuck.plainly().help(
            "a lambda's parameters are names, and it needs parentheses to be an operand or to be called",
        ),
        _ if stuck.expects_token(Semicolon) => {
            at_last_token(stuck, "missing `;` at the end of this statement")
                .help("leaving out a `;` is not in Source §1: every statement ends in one")
        }
        _ => stuck.plainly(),
    }
}

fn is_reserved_name(stuck: &Stuck<Token>) -> bool {
    match (stuck.before(), stuck.rest()) {
        ([.., Const | Function], [Const | Function | Return | If | Else | Debugger | True | False, ..]) => {
            true
        }
        (_, [Reserved, rest @ ..]) => stuck.expects_token(Name) || rest.starts_with(&[Arrow]),
        _ => false,
    }
}

/// Advice for what is not JavaScript either: Python, or the notation of a lecture.
fn other_notation(stuck: &Stuck<Token>) -> Option<&'static str> {
    Some(match (stuck.previous(), stuck.word().text) {
        (lambda, _) if lambda.starts_with('λ') || lambda == "lambda" => "write a lambda as `x => body`",
        ("-", ">") => "the arrow is `=>`",
        ("def", _) => "write `function f(x) { return …; }`",
        (_, "elif") => "write `else if`",
        (_, "and" | "or") | ("not", _) => "write `&&` for and, `||` for or, and `!` for not",
        ("if", _) => "the condition goes in parentheses",
        _ => return None,
    })
}

/// The construct of JavaScript that the parser ran into, and what Source §1 has instead.
fn construct(stuck: &Stuck<Token>) -> Option<(&'static str, &'static str)> {
    let wants_operand = stuck.expects(EXPRESSION);
    Some(match (stuck.before(), stuck.found()?) {
        (_, Reserved | Foreign) => return foreign(stuck.word().text),
        (_, Equals | Comma) if in_parameters(stuck, Foreign) => {
            ("a rest parameter", "a function has a fixed number of parameters")
        }
        (_, Equals | Comma) if in_parameters(stuck, Equals) => {
            ("a default parameter", "every call passes every argument")
        }
        (_, Equals) if stuck.expects_token(CloseParen) => ("assignment", "`===` compares"),
        (_, Equals) if !stuck.expects_token(Name) && !wants_operand => ("assignment", NO_ASSIGNMENT),
        ([.., Return], Semicolon) => ("`return` without a value", "write `return undefined;`"),
        ([.., Const, Name], Semicolon) => ("a declaration without a value", "write `const x = …;`"),
        ([.., Comma], CloseParen) => ("a trailing comma", "remove it"),
        (_, Comma) if matches!(stuck.rest(), [_, Name, Equals, ..]) => {
            ("declaring several names at once", "write one `const` for each")
        }
        (_, Comma) if !wants_operand => ("the comma operator", "write separate statements"),
        (_, Function) if wants_operand => ("a `function` expression", "write a lambda, as in `x => x + 1`"),
        ([.., Function], OpenParen) => {
            ("a `function` expression", "give it a name, or write a lambda, as in `x => x + 1`")
        }
        (_, OpenBrace) if wants_operand || stuck.expects_token(Name) => OBJECT,
        ([.., OpenBrace, Name | Text], Colon) => OBJECT,
        (_, Plus) if wants_operand || stuck.expects(STATEMENT) => {
            ("unary `+`", "leave it out; `parse_int` reads a number from a string")
        }
        (_, Slash) if wants_operand && !stuck.context.starts_line(stuck.at) => {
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

const OBJECT: (&str, &str) =
    ("an object", "the values are numbers, strings, booleans, functions and `undefined`");

/// The construct that a word or operator of JavaScript belongs to, and what Source §1 has instead.
fn foreign(text: &str) -> Option<(&'static str, &'static str)> {
    const RECURSE: &str = "write a recursive function; a tail call takes no stack";
    const USE_CONST: &str = "declare names with `const`";
    Some(match text {
        "let" => ("`let`", USE_CONST),
        "var" => ("`var`", USE_CONST),
        "while" => ("a `while` loop", RECURSE),
        "for" => ("a `for` loop", RECURSE),
        "do" => ("a `do` loop", RECURSE),
        "break" | "continue" => ("jumping out of a loop with `break` or `continue`", RECURSE),
        "switch" | "case" | "default" => ("`switch`", "write `if … else if … else`"),
        "null" => ("`null`", "use `undefined`"),
        "typeof" => {
            ("`typeof`", "use `is_number`, `is_string`, `is_boolean`, `is_function` or `is_undefined`")
        }
        "throw" | "try" | "catch" | "finally" => {
            ("exception handling with `throw` and `try`", "`error(…)` stops the program")
        }
        "class" | "new" | "this" | "super" | "delete" | "in" | "instanceof" => {
            ("an object or class", OBJECT.1)
        }
        "==" => ("`==`", "write `===`"),
        "!=" => ("`!=`", "write `!==`"),
        "++" => ("`++`", "write `x + 1`; a name keeps its value"),
        "--" => ("`--`", "write `x - 1`, or `- -x` with a space; a name keeps its value"),
        "**" => ("`**`", "write `math_pow(x, y)`"),
        "[" | "]" => ("an array", "pairs and lists come in Source §2; `char_at` indexes a string"),
        "." => (
            "property access with `.`",
            "use predeclared names, such as `math_sqrt` for `Math.sqrt` and `display` for `console.log`",
        ),
        "..." => ("a rest parameter or spread", "a function has a fixed number of parameters"),
        "??" => ("`??`", "write `is_undefined(x) ? y : x`"),
        "&" | "|" | "^" | "~" | "<<" | ">>" | ">>>" => {
            ("a bit operator", "`&&`, `||` and `!` work on booleans, and `math_pow` raises to a power")
        }
        _ if text.ends_with('=') => ("assignment", NO_ASSIGNMENT),
        _ => return None,
    })
}

fn reserved(stuck: &Stuck<Token>) -> Diagnostic {
    stuck
        .titled(format!("`{}` is a reserved word, and its use here is not in Source §1", stuck.word().text))
        .help("if it is meant as a name, choose another")
}

fn at_last_token(stuck: &Stuck<Token>, title: &str) -> Diagnostic {
    Diagnostic::syntax(title).at(stuck.context.span_at(stuck.at.saturating_sub(1)), "")
}

/// Whether the offending token is in the parentheses of a `function` or a lambda, with a `culprit` ahead in them.
fn in_parameters(stuck: &Stuck<Token>, culprit: Token) -> bool {
    let Some(open) = stuck.unclosed(|kind| kind == OpenParen, |kind| kind == CloseParen) else {
        return false;
    };
    let Some(close) = stuck.rest().iter().position(|&kind| kind == CloseParen) else { return false };
    let is_list =
        stuck.before()[..open].ends_with(&[Function, Name]) || stuck.rest().get(close + 1) == Some(&Arrow);
    is_list && stuck.rest()[..close].contains(&culprit)
}
