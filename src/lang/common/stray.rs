//! Explains a character that starts no token: one pasted from slides, or a habit from another language.

use logos::Lexer;

use super::lex::Lexeme;
use crate::syntax::{Diagnostic, Span, printable};

pub fn unknown_character<T: Lexeme>(c: char, start: u32) -> Diagnostic {
    let shown = if c.is_ascii_graphic() {
        format!("`{c}`")
    } else {
        format!("`{}` (U+{:04X})", printable(&c.to_string()), c as u32)
    };
    Diagnostic::syntax(format!("unexpected character {shown}"))
        .at(Span::new(start, start + c.len_utf8() as u32), "")
        .maybe_help(advice::<T>(c))
}

fn advice<T: Lexeme>(c: char) -> Option<String> {
    let advice = match c {
        '"' | '\'' | '“' | '”' | '‘' | '’' if token::<T>("\"\"").is_none() => {
            "this language has no strings"
        }
        '\'' | '‘' | '’' if token::<T>("''").is_none() => "a string stands between two `\"`",
        '≥' | '⩾' if !has::<T>(">=") => "type `b <= a` for `a ≥ b`",
        '≠' if !has::<T>("!") => "type `not (a == b)` for `a ≠ b`",
        'λ' | '\\' if has::<T>("fun") => "every function has a name, as in `fun f (x : T) -> T = body`",
        'λ' => "type `(x) => body` for `λx. body`; in ATFAE the parameter also needs its type",
        '#' if has::<T>("fun") => "write a comment as `(* … *)`",
        '#' => "a comment starts with `//`",
        '.' => "numbers are integers, and no value has fields or methods",
        '&' | '|' => "`&&` means and, and `||` means or",
        '\0' => "is this a binary file, or text in an encoding other than UTF-8?",
        _ => return ascii_for::<T>(c).map(|ascii| format!("type the ASCII `{ascii}` instead")),
    };
    Some(advice.into())
}

/// What a typographic character stands for in the language of `T`.
fn ascii_for<T: Lexeme>(c: char) -> Option<String> {
    let either = |first, second| if has::<T>(first) { first } else { second };
    let ascii = match c {
        '“' | '”' | '„' | '″' => "\"",
        '‘' | '’' | '′' => "'",
        '−' | '–' | '—' | '‐' | '‑' => "-",
        '⇒' | '⟹' => "=>",
        '→' | '⟶' | '↦' => either("->", "=>"),
        '≤' | '⩽' => "<=",
        '≥' | '⩾' => ">=",
        '≠' => either("!==", "!="),
        '×' | '∗' | '·' => "*",
        '÷' => "/",
        '∧' => "&&",
        '∨' => "||",
        '¬' => either("!", "not"),
        // Full-width forms, which East Asian keyboards type.
        '！'..='～' => return char::from_u32(c as u32 - 0xFEE0).map(String::from),
        _ => return None,
    };
    Some(ascii.into())
}

/// Whether the language has this keyword or symbol.
fn has<T: Lexeme>(text: &str) -> bool {
    token::<T>(text).is_some_and(|kind| kind.description().starts_with('`'))
}

/// The token that is all of `text`.
fn token<T: Lexeme>(text: &str) -> Option<T> {
    let (kind, span) = Lexer::<T>::new(text).spanned().next()?;
    kind.ok().filter(|_| span.len() == text.len())
}
