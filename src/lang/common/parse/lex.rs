//! Runs a language's lexer over a file.

use logos::{Lexer, Logos};

use crate::syntax::{SourceFile, Span};

/// A kind of token, as the `tokens!` macro declares it. It carries nothing: its text is in the source.
pub trait Spelling:
    Copy + PartialEq + for<'s> Logos<'s, Source = str, Error = LexError, Extras = ()> + 'static
{
    /// Stands for text that is no token. No rule accepts it.
    const INVALID: Self;

    /// Its text, if that is always the same.
    fn spelling(self) -> Option<&'static str>;
    /// As a message names it: `` `(` `` or `a name`.
    fn description(self) -> &'static str;
}

/// A kind of token, with the little that recovery from errors must know of the grammar.
pub trait Lexeme: Spelling {
    fn role(self) -> Role<Self>;

    /// Whether this opening bracket holds statements, each of which ends in its own `;`.
    fn holds_statements(self) -> bool {
        false
    }

    /// Lets a language lengthen what its patterns have found, before or at a character beyond ASCII.
    fn beyond_ascii(_: &mut Lexer<Self>, found: Result<Self, LexError>) -> Result<Self, LexError> {
        found
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role<T> {
    Name,
    Literal,
    /// Starts a definition, and is followed by the name that it declares.
    Declares,
    /// Starts some other statement or expression.
    Starts,
    /// An opening bracket, with the token that closes it.
    Opens(T),
    Closes,
    Semicolon,
    /// Can only go on with something: an operator, `,` or `else`.
    Continues,
}

impl<T> Role<T> {
    /// Whether a definition, statement or expression can start with it.
    pub fn can_start(self) -> bool {
        !matches!(self, Self::Closes | Self::Semicolon | Self::Continues)
    }

    /// Whether one can end with it.
    pub fn can_end(self) -> bool {
        matches!(self, Self::Name | Self::Literal | Self::Closes | Self::Semicolon)
    }
}

/// Declares a token type: those with one spelling, and those with a pattern.
macro_rules! tokens {
    (
        $(#[$attribute:meta])*
        fixed { $($fixed:ident $text:tt)* }
        patterns { $($(#[$pattern:meta])* $described:ident $description:literal)* }
    ) => {
        #[derive(logos::Logos, Clone, Copy, Debug, PartialEq, Eq)]
        #[logos(error = $crate::lang::common::parse::lex::LexError)]
        #[logos(skip r"[ \t\n\x0B\x0C]+")]
        $(#[$attribute])*
        pub enum Token {
            $(#[token($text)] $fixed,)*
            $($(#[$pattern])* $described,)*
            Invalid,
        }

        impl $crate::lang::common::parse::lex::Spelling for Token {
            const INVALID: Self = Self::Invalid;

            fn spelling(self) -> Option<&'static str> {
                match self {
                    $(Self::$fixed => Some($text),)*
                    _ => None,
                }
            }

            fn description(self) -> &'static str {
                match self {
                    $(Self::$fixed => concat!("`", $text, "`"),)*
                    $(Self::$described => $description,)*
                    Self::Invalid => "no token",
                }
            }
        }
    };
}
pub(crate) use tokens;

/// Why some text is no token.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum LexError {
    #[default]
    UnknownCharacter,
    /// The text ends inside this construct.
    Unclosed(&'static str),
    Malformed(&'static str),
    /// The bytes at this place could not be decoded.
    Undecodable(Span),
}

/// A file's tokens.
pub struct Tokens<'a, T> {
    pub file: &'a SourceFile,
    pub kinds: Vec<T>,
    pub spans: Vec<Span>,
    /// Where each invalid token starts and what is wrong with it, ascending.
    errors: Vec<(u32, LexError)>,
}

impl<'a, T: Lexeme> Tokens<'a, T> {
    pub fn of(file: &'a SourceFile) -> Self {
        let mut tokens = Self { file, kinds: Vec::new(), spans: Vec::new(), errors: Vec::new() };
        let mut lexer = Lexer::<T>::new(&file.text);
        if file.text.starts_with("#!") {
            lexer.bump(file.text.find('\n').unwrap_or(file.text.len()));
        }
        let mut undecodable = &file.undecodable[..];
        while let Some(mut next) = lexer.next() {
            if next.is_err() || lexer.remainder().bytes().next().is_some_and(|byte| !byte.is_ascii()) {
                next = T::beyond_ascii(&mut lexer, next);
            }
            let span = file.whole().part(lexer.span());
            while undecodable.first().is_some_and(|at| file.base + at < span.start) {
                undecodable = &undecodable[1..];
            }
            let bad_bytes = undecodable.first().map(|at| file.base + at).filter(|&at| at < span.end);
            let error = match (next, bad_bytes) {
                (Ok(kind), None) => {
                    tokens.push(kind, span);
                    continue;
                }
                (Err(error @ LexError::Unclosed(_)), _) => {
                    lexer.bump(lexer.remainder().len());
                    error
                }
                (_, Some(at)) => LexError::Undecodable(Span::new(at, at + 3)),
                (Err(LexError::UnknownCharacter), None) if lexer.slice().starts_with(is_exotic_space) => {
                    continue;
                }
                (Err(error), None) => error,
            };
            tokens.errors.push((span.start, error));
            tokens.push(T::INVALID, span);
        }
        tokens
    }

    /// The same file with no tokens yet, for an edited copy.
    pub fn emptied(&self) -> Self {
        Self { file: self.file, kinds: Vec::new(), spans: Vec::new(), errors: self.errors.clone() }
    }

    pub fn push(&mut self, kind: T, span: Span) {
        self.kinds.push(kind);
        self.spans.push(span);
    }

    pub fn len(&self) -> usize {
        self.kinds.len()
    }

    pub fn kind(&self, index: usize) -> Option<T> {
        self.kinds.get(index).copied()
    }

    /// The end of the text counts as a closing bracket.
    pub fn role(&self, index: usize) -> Role<T> {
        self.kind(index).map_or(Role::Closes, T::role)
    }

    /// The span of a token; past the last one, the point just after it.
    pub fn span(&self, index: usize) -> Span {
        let start = Span::new(self.file.base, self.file.base);
        self.spans.get(index).copied().unwrap_or_else(|| self.spans.last().map_or(start, |last| last.after()))
    }

    pub fn text(&self, index: usize) -> &'a str {
        self.file.slice(self.span(index))
    }

    /// The white space and comments between a token and the one before it.
    pub fn gap_before(&self, index: usize) -> &'a str {
        let start = index.checked_sub(1).map_or(self.file.base, |previous| self.span(previous).end);
        self.file.slice(Span::new(start, self.span(index).start))
    }

    /// Whether a line break comes between this token and the one before it.
    pub fn starts_line(&self, index: usize) -> bool {
        index > 0 && self.gap_before(index).contains('\n')
    }

    /// What is wrong with a token, if it is invalid.
    pub fn error(&self, index: usize) -> Option<LexError> {
        let start = self.spans.get(index).filter(|_| self.kinds[index] == T::INVALID)?.start;
        let found = self.errors.binary_search_by_key(&start, |&(start, _)| start).ok()?;
        Some(self.errors[found].1)
    }
}

/// Skips the rest of a `/* */` comment.
pub fn block_comment<T: Lexeme>(lexer: &mut Lexer<T>) -> Result<logos::Skip, LexError> {
    let length = lexer.remainder().find("*/").ok_or(LexError::Unclosed("comment"))?;
    lexer.bump(length + 2);
    Ok(logos::Skip)
}

/// Refuses a string that is still open at the end of its line, and takes that much as the invalid token.
pub fn unclosed_string<T: Lexeme>(lexer: &mut Lexer<T>, why: &'static str) -> LexError {
    let rest = lexer.remainder();
    lexer.bump(rest.find('\n').unwrap_or(rest.len()));
    LexError::Malformed(why)
}

/// Spaces that come with text pasted from slides and web pages.
fn is_exotic_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{FEFF}')
}
