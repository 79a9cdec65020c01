//! Puts the usual syntax errors of TIFAE and ATFAE into a student's words.

use super::ast::Member;
use super::layout::{CONTINUES, END_WITH_SEMICOLON, run_together};
use super::token::Token::{self, *};
use super::token::binary;
use crate::lang::common::parse::grammar::{EXPRESSION, TYPE};
use crate::lang::common::parse::lex::Lexeme;
use crate::lang::common::parse::stuck::Stuck;
use crate::syntax::Diagnostic;

pub fn explain(stuck: &Stuck<Token>, member: Member) -> Diagnostic {
    // Where a type is due, the arrow of Python's `-> T` is no misspelt `=>`.
    let symbol =
        stuck.foreign_symbol().filter(|_| !(stuck.expects_token(Colon) && stuck.found() == Some(Minus)));
    symbol.or_else(|| stuck.invalid_token()).unwrap_or_else(|| misplaced_token(stuck, member))
}

fn misplaced_token(stuck: &Stuck<Token>, member: Member) -> Diagnostic {
    if stuck.is_absent() {
        return missing_body(stuck);
    }
    let would_continue = stuck.found().is_some_and(|found| found == OpenParen || binary(found).is_some());
    if would_continue && follows_match(stuck) {
        return stuck
            .plainly()
            .help("nothing continues from the `}` of a `match`; put the whole `match` in parentheses");
    }
    let specific = match member {
        Member::Tifae => tifae_advice(stuck),
        Member::Atfae => enum_advice(stuck).or_else(|| annotation_advice(stuck)),
    };
    match specific.or_else(|| shared_advice(stuck)) {
        Some(advice) => stuck.plainly().help(advice),
        None => second_expression(stuck).unwrap_or_else(|| stuck.plainly()),
    }
}

fn follows_match(stuck: &Stuck<Token>) -> bool {
    stuck.before().ends_with(&[CloseBrace]) && stuck.opening(stuck.at - 1).ends_with(&[Match, OpenBrace])
}

/// An expression is followed by more, although only definitions can be.
fn second_expression(stuck: &Stuck<Token>) -> Option<Diagnostic> {
    let (tokens, start) = (stuck.tokens, stuck.failure.skipped.start);
    let wants_nothing = stuck.failure.expected.iter().all(|expected| expected.is_empty());
    if stuck.is_item() && !wants_nothing {
        return None;
    }
    if !stuck.found()?.role().can_start() || !stuck.before().last()?.role().can_end() {
        return None;
    }
    let joined = |index: usize| {
        let title = format!("expected an operator before `{}`", tokens.text(index));
        Diagnostic::syntax(title).at(tokens.span(index), "").help(run_together(tokens, index))
    };
    // The expression may be only the rest of a definition whose `;` the grammar took as left out.
    let is_rest = |&index: &usize| {
        !stuck.outline.starts_line(index)
            && matches!(tokens.kinds[index - 1], Name | Number | True | False | CloseParen)
    };
    if let Some(rest) = Some(start).filter(|_| stuck.is_item()).filter(is_rest) {
        return Some(joined(rest));
    }
    if stuck.follows_operand() && !matches!(stuck.found()?, Val | Def | Enum) {
        return Some(joined(stuck.at));
    }
    let first = tokens.span(start).to(tokens.span(stuck.at - 1));
    stuck.is_item().then(|| {
        stuck
            .titled("nothing can follow the final expression")
            .at(first, "this is no definition, so it is the result")
            .help(
                "only definitions come before the result; give this a name, as in `val a = …;`, or remove it",
            )
    })
}

const PYTHON_BLOCK: &str =
    "no `:` opens a block: write `def f(x) = body` and `if (c) a else b`, with no `return`";

fn tifae_advice(stuck: &Stuck<Token>) -> Option<&'static str> {
    Some(match (stuck.before(), stuck.found()) {
        ([.., CloseParen | Else], Some(Colon)) if stuck.outline.starts_line(stuck.at + 1) => PYTHON_BLOCK,
        (_, Some(Colon)) => "TIFAE infers every type, so none is written",
        (_, Some(Comma)) | ([.., OpenParen], Some(CloseParen)) => {
            "a TIFAE function takes exactly one argument; for more, write `a => b => …` and call `f(1)(2)`"
        }
        ([.., Def, Name, OpenParen, Name, CloseParen], Some(OpenParen)) => {
            "a `def` has one parameter; write `def add(x) = y => x + y`, and call `add(1)(2)`"
        }
        _ => return None,
    })
}

const VARIANTS: &str =
    "each variant starts with `case`, in braces, as in `enum List { case Nil(); case Cons(Number, List) }`";

/// Whether the offending token starts a pattern and its `=>`.
fn starts_pattern(stuck: &Stuck<Token>) -> bool {
    stuck.rest().starts_with(&[Name, OpenParen])
        && stuck.tokens.kind(stuck.outline.next(stuck.at + 1)) == Some(Arrow)
}

fn enum_advice(stuck: &Stuck<Token>) -> Option<&'static str> {
    let opening = stuck.opening(stuck.at);
    let in_fields = opening.ends_with(&[Case, Name, OpenParen]);
    let braces = if in_fields { stuck.opening(opening.len() - 1) } else { opening };
    let in_match = braces.ends_with(&[Match, OpenBrace]);
    Some(match (stuck.before(), stuck.found()?) {
        ([.., Case, Name], _) if stuck.previous() == "_" => {
            "there is no wildcard; a `match` names each variant once"
        }
        ([.., Enum, Name], Colon | Equals) => VARIANTS,
        ([.., Case, Name], _) => "a variant has parentheses even when it has no fields, as in `case Nil()`",
        ([.., Case], Number | True | False) => "a `match` works on enums only; compare with `==` in an `if`",
        (_, OpenParen | Number | True | False) if in_fields && in_match => {
            "patterns do not nest; bind a variable here, and test it with another `match` or an `if`"
        }
        (_, Colon) if in_fields && !in_match => {
            "a field has a type but no name, as in `case Cons(Number, List)`"
        }
        (_, Name | Comma) if stuck.expects_token(Case) && !in_match => VARIANTS,
        (_, If) if in_match && stuck.expects_token(Arrow) => {
            "a case has no guard; put the `if` after the `=>`"
        }
        (_, Equals | Colon) if in_match && stuck.expects_token(Arrow) => {
            "a case reads `case Cons(h, t) => …`"
        }
        (_, Comma) if in_match && !in_fields => "cases are separated by `;`, or by nothing",
        (_, Name) if in_match && starts_pattern(stuck) => "each case starts with `case`",
        ([.., Match], _) => "the cases stand in braces, as in `list match { case Nil() => 0; … }`",
        (_, Case) if !in_match && stuck.expects(EXPRESSION) => "a `case` belongs inside `value match { … }`",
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
        ([.., NumberType | BooleanType], Some(Name)) | ([.., OpenParen], Some(NumberType | BooleanType)) => {
            "a type follows its name, as in `(x: Number)`"
        }
        ([.., NumberType | BooleanType | Name], Some(OpenParen)) if stuck.expects_token(Equals) => {
            "write `=` before the body"
        }
        ([.., CloseParen, Colon], _) if stuck.starts_line() && stuck.expects(TYPE) => PYTHON_BLOCK,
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
        ([.., If], _) => CONDITIONAL,
        (_, [If, ..]) if stuck.follows_operand() => {
            "the condition comes first: write `if (condition) a else b`"
        }
        (_, [Semicolon, Else, ..]) | ([.., Semicolon], [Else, ..]) => "remove the `;` before `else`",
        _ if stuck.expects_token(Else) && !stuck.follows_operand() => "every `if` needs an `else`",
        ([.., Val | Def, Name], [Minus, Name, ..]) => "a name cannot hold a `-`; write `_`",
        ([.., Val, Name], [EqEq, ..]) => "a definition has one `=`",
        ([.., CloseParen], [Arrow, ..]) if stuck.expects_token(Equals) => "a `def` has `=` before its body",
        (_, [True | False | Def | If | Else | Val | Enum | Case | Match | NumberType | BooleanType, ..])
            if stuck.expects_token(Name) =>
        {
            "this word is a keyword, so it cannot be a name"
        }
        ([.., Val, Name], [OpenParen, ..]) => "a function with a name and parameters starts with `def`",
        ([.., Def, Name], _) => "a `def` needs its parameters in parentheses; `val` defines any other value",
        (_, [OpenBrace, ..]) if stuck.expects_token(Equals) => "write `=` before the body",
        (_, [Equals, ..]) if stuck.is_item() && stuck.at == stuck.failure.skipped.start + 1 => {
            "a definition starts with `val`; a name never changes its value, but a new `val` can hide it"
        }
        (_, [Equals, ..]) if !stuck.expects_token(Name) => {
            "`=` only defines a name, after `val` or `def`; `==` compares"
        }
        _ => return None,
    })
}

/// A chain of definitions has no expression after it.
fn missing_body(stuck: &Stuck<Token>) -> Diagnostic {
    if stuck.failure.skipped.is_empty() {
        return stuck.plainly();
    }
    let Some(line) = stuck.unindented_line() else {
        return stuck.plainly().help("a definition must be followed by the expression that uses it");
    };
    let (last, next) = (stuck.tokens.span(line - 1), stuck.tokens.span(line));
    if stuck.tokens.role(line - 1).can_end() {
        let error = stuck.missing_semicolon(line, "missing `;`, so no expression follows this definition");
        return error.at(next, CONTINUES).help(END_WITH_SEMICOLON);
    }
    Diagnostic::syntax(format!("expected an expression after `{}`", stuck.tokens.text(line - 1)))
        .at(last, "")
        .at(next, "this is taken for it, so nothing is left to follow the definition")
}
