//! Runs a language's lexer over a file.

use logos::{Lexer, Logos};

use super::stray::unknown_character;
use crate::syntax::{Diagnostic, SourceFile, Span};

/// A kind of token. It carries nothing: its text is in the source.
pub trait Lexeme:
    Copy + PartialEq + for<'s> Logos<'s, Source = str, Error = LexError, Extras = ()> + 'static
{
    /// As a message names it: `` `(` `` or `a name`.
    fn description(self) -> &'static str;
}

/// Declares a token type: those with one spelling, those with a pattern, and those that only rules see.
macro_rules! tokens {
    (
        $(#[$attribute:meta])*
        spelt { $($spelt:ident $text:tt)* }
        described { $($(#[$pattern:meta])* $described:ident $description:literal)* }
    ) => {
        #[derive(logos::Logos, Clone, Copy, Debug, PartialEq, Eq)]
        #[logos(error = $crate::lang::common::lex::LexError)]
        #[logos(skip r"[ \t\n\x0B\x0C]+")]
        $(#[$attribute])*
        pub enum Token {
            $(#[token($text)] $spelt,)*
            $($(#[$pattern])* $described,)*
        }

        impl $crate::lang::common::lex::Lexeme for Token {
            fn description(self) -> &'static str {
                match self {
                    $(Self::$spelt => concat!("`", $text, "`"),)*
                    $(Self::$described => $description,)*
                }
            }
        }
    };
}
pub(crate) use tokens;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum LexError {
    #[default]
    UnknownCharacter,
    /// The text ends inside this construct.
    Unclosed(&'static str),
    Malformed(&'static str),
}

/// A file's tokens, up to the first thing that is none.
pub struct Tokens<T> {
    pub kinds: Vec<T>,
    pub spans: Vec<Span>,
    /// Reported only if the parser gets that far, so that the first mistake comes first.
    pub error: Option<Diagnostic>,
}

pub fn lex<T: Lexeme>(file: &SourceFile) -> Tokens<T> {
    let mut tokens = Tokens { kinds: Vec::new(), spans: Vec::new(), error: None };
    let mut lexer = Lexer::<T>::new(&file.text);
    if file.text.starts_with("#!") {
        lexer.bump(file.text.find('\n').unwrap_or(file.text.len()));
    }
    let mut undecodable = &file.undecodable[..];
    while let Some(next) = lexer.next() {
        let (start, end) = (lexer.span().start as u32, lexer.span().end as u32);
        let span = Span::new(file.base + start, file.base + end);
        undecodable = &undecodable[undecodable.partition_point(|&at| at < start)..];
        let first = file.text[start as usize..].chars().next().unwrap_or(' ');
        tokens.error = match (next, undecodable.first().filter(|&&at| at < end)) {
            (Err(LexError::Unclosed(what)), _) => {
                Some(Diagnostic::syntax(format!("this {what} is never closed")).at(span, "").unfinished())
            }
            (_, Some(&at)) => Some(wrong_encoding(Span::new(file.base + at, file.base + at + 3))),
            (Ok(kind), None) => {
                tokens.kinds.push(kind);
                tokens.spans.push(span);
                continue;
            }
            (Err(LexError::UnknownCharacter), None) if is_exotic_space(first) => continue,
            (Err(LexError::UnknownCharacter), None) => Some(unknown_character::<T>(first, span.start)),
            (Err(LexError::Malformed(why)), None) => Some(Diagnostic::syntax(why).at(span, "")),
        };
        break;
    }
    tokens
}

/// Skips the rest of a `/* */` comment.
pub fn block_comment<T: Lexeme>(lexer: &mut Lexer<T>) -> Result<logos::Skip, LexError> {
    let length = lexer.remainder().find("*/").ok_or(LexError::Unclosed("comment"))?;
    lexer.bump(length + 2);
    Ok(logos::Skip)
}

/// Spaces that come with text pasted from slides and web pages.
fn is_exotic_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{FEFF}')
}

fn wrong_encoding(span: Span) -> Diagnostic {
    Diagnostic::usage(
        "this text is not in the UTF-8 encoding, so there is no telling which characters it means",
    )
    .at(span, "these bytes cannot be decoded")
    .help("the file may be in a legacy encoding such as CP949 or Windows-1252; save it again as UTF-8")
}
