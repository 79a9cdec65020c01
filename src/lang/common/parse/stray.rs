//! Explains text that is no token: a character pasted from slides, or one that the language has no use for.

use logos::Lexer;

use super::lex::{LexError, Lexeme, Tokens};
use crate::syntax::{Diagnostic, Span, printable, shortened};

pub fn lexical_error<T: Lexeme>(tokens: &Tokens<T>, index: usize, error: LexError) -> Diagnostic {
    let span = tokens.span(index);
    match error {
        LexError::Unclosed(what) => Diagnostic::syntax(format!("this {what} is never closed")).at(span, ""),
        LexError::Malformed(why) => Diagnostic::syntax(why).at(span, ""),
        LexError::Undecodable(bytes) => wrong_encoding(bytes),
        LexError::UnknownCharacter => match non_ascii_name(tokens, index) {
            Some(name) => {
                let text = shortened(tokens.file.slice(name), 40);
                Diagnostic::syntax(format!("the name `{text}` is not in ASCII")).at(name, "").help(
                    "a name has only the letters `a` to `z` and `A` to `Z`, digits and `_`; a comment may hold any text",
                )
            }
            None => unknown_character::<T>(tokens.text(index).chars().next().unwrap_or(' '), span.start),
        },
    }
}

/// The word around an invalid token, if that token is a letter of some other alphabet.
pub fn non_ascii_name<T: Lexeme>(tokens: &Tokens<T>, index: usize) -> Option<Span> {
    const LONGEST: usize = 100;
    let is_letter = |c: char| c.is_alphabetic() && !c.is_ascii() && c != 'λ' && ascii_for::<T>(c).is_none();
    if tokens.error(index) != Some(LexError::UnknownCharacter) || !tokens.text(index).starts_with(is_letter) {
        return None;
    }
    let is_wordy = |at: usize| tokens.text(at).starts_with(|c: char| c.is_alphanumeric() || c == '_');
    let is_joined =
        |at: usize| at > 0 && tokens.gap_before(at).is_empty() && is_wordy(at - 1) && is_wordy(at);
    let first = (index.saturating_sub(LONGEST)..=index).rev().find(|&at| !is_joined(at)).unwrap_or(index);
    let last = (index..index + LONGEST).find(|&at| !is_joined(at + 1)).unwrap_or(index);
    Some(tokens.span(first).to(tokens.span(last)))
}

fn wrong_encoding(span: Span) -> Diagnostic {
    Diagnostic::usage(
        "this text is not in the UTF-8 encoding, so there is no telling which characters it means",
    )
    .at(span, "these bytes cannot be decoded")
    .help("the file may be in a legacy encoding such as CP949 or Windows-1252; save it again as UTF-8")
}

fn unknown_character<T: Lexeme>(c: char, start: u32) -> Diagnostic {
    let shown = if c.is_ascii_graphic() {
        format!("`{c}`")
    } else {
        format!("`{}` (U+{:04X})", printable(&c.to_string()), c as u32)
    };
    let span = Span::new(start, start + c.len_utf8() as u32);
    let error = Diagnostic::syntax(format!("unexpected character {shown}")).at(span, "");
    match (c, ascii_for::<T>(c)) {
        ('\0', _) => error.help("is this a binary file, or text in an encoding other than UTF-8?"),
        (_, Some(ascii)) => error.help(format!("type the ASCII `{ascii}` instead")).with_fix(span, ascii),
        (_, None) => error,
    }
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
    matches!(Lexer::<T>::new(text).next(), Some(Ok(kind)) if kind.spelling() == Some(text))
}
