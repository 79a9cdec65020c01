//! Puts the usual syntax errors of Source §1 into a student's words. Most are JavaScript habits.

use super::parser::{EXPRESSION, STATEMENT};
use super::token::Token::{self, *};
use crate::lang::common::parse::Stuck;
use crate::syntax::Diagnostic;

const NO_ASSIGNMENT: &str =
    "a name keeps its value; declare a new `const`, or pass the new value to a recursive call";

pub fn explain(stuck: &Stuck<Token>) -> Diagnostic {
    let (construct, instead) = match (stuck.before(), stuck.found()) {
        (_, Some(Reserved)) if stuck.word().text == "import" => {
            return stuck.titled("`import` needs a module, and tvm has no modules").help("only the predeclared names of Source §1 are available");
        }
        ([.., Const | Function], Some(Reserved | Const | Function | Return | If | Else | Debugger | True | False)) => return reserved(stuck),
        (_, Some(Reserved)) if stuck.expects_token(Name) || matches!(stuck.rest(), [_, Arrow, ..]) => return reserved(stuck),
        (_, Some(Reserved | Foreign)) => match foreign(stuck.word().text) {
            Some(advice) => advice,
            None => return reserved(stuck),
        },
        (_, Some(Equals | Comma)) if in_parameters(stuck, Foreign) => ("a rest parameter", "a function has a fixed number of parameters"),
        (_, Some(Equals | Comma)) if in_parameters(stuck, Equals) => ("a default parameter", "every call passes every argument"),
        (_, Some(Equals)) if !stuck.expects_token(Name) && !stuck.expects(EXPRESSION) => ("assignment", NO_ASSIGNMENT),
        ([.., Return], Some(Semicolon)) => ("`return` without a value", "write `return undefined;`"),
        ([.., Const, Name], Some(Semicolon)) => ("a declaration without a value", "write `const x = …;`"),
        ([.., Comma], Some(CloseParen)) => ("a trailing comma", "remove it"),
        (_, Some(Comma)) if matches!(stuck.rest(), [_, Name, Equals, ..]) => ("declaring several names at once", "write one `const` for each"),
        (_, Some(Comma)) if !stuck.expects(EXPRESSION) => ("the comma operator", "write separate statements"),
        (_, Some(Function)) if stuck.expects(EXPRESSION) => ("a `function` expression", "write a lambda, as in `x => x + 1`"),
        ([.., Function], Some(OpenParen)) => ("a `function` expression", "give it a name, or write a lambda, as in `x => x + 1`"),
        (_, Some(OpenBrace)) if stuck.expects(EXPRESSION) || stuck.expects_token(Name) => OBJECT,
        ([.., OpenBrace, Name | Text], Some(Colon)) => OBJECT,
        (_, Some(Plus)) if stuck.expects(EXPRESSION) || stuck.expects(STATEMENT) => ("unary `+`", "leave it out; `parse_int` reads a number from a string"),
        (_, Some(Slash)) if stuck.expects(EXPRESSION) && !stuck.context.starts_line(stuck.at) => ("a regular expression", "`char_at` reads a string"),
        (_, Some(Semicolon)) if stuck.expects(STATEMENT) => ("an empty statement", "remove this `;`: none follows a block or a `function`"),
        _ if stuck.expects_token(Else) => {
            return at_last_token(stuck, "`if` without `else` is not in Source §1").help("add `else {}`");
        }
        ([.., Else], Some(_)) => ("an `else` without braces", "put `{ }` around the branch"),
        ([.., CloseParen], Some(_)) if stuck.expects_token(OpenBrace) => ("a branch or body without braces", "put `{ }` around it"),
        (_, Some(Arrow)) => return stuck.plainly().help("a lambda needs parentheses around it to be an operand or to be called, and its parameters are names"),
        _ if stuck.expects_token(Semicolon) => {
            return at_last_token(stuck, "missing `;` at the end of this statement").help("leaving out a `;` is not in Source §1: every statement ends in one");
        }
        _ => return stuck.plainly(),
    };
    stuck.titled(format!("{construct} is not in Source §1")).help(instead)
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
