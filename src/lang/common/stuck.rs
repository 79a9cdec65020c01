//! The place where a parser gave up: what a language may ask about it, and its plain wording.

use super::lex::Lexeme;
use super::parse::{Context, Word};
use crate::syntax::{Diagnostic, Span, listed, shortened};

/// Where the parser gave up.
pub struct Stuck<'c, 'a, T> {
    pub context: &'c Context<'a, T>,
    /// The index of the token that nothing accepted; the number of tokens if they ran out.
    pub at: usize,
    pub(super) expected: Vec<&'static str>,
}

impl<'a, T: Lexeme> Stuck<'_, 'a, T> {
    pub fn is_at_end(&self) -> bool {
        self.at == self.context.tokens.kinds.len()
    }

    pub fn found(&self) -> Option<T> {
        self.context.tokens.kinds.get(self.at).copied()
    }

    pub fn word(&self) -> Word<'a> {
        self.context.word_at(self.at)
    }

    /// The text of the last token that was accepted.
    pub fn previous(&self) -> &'a str {
        self.at.checked_sub(1).map_or("", |index| self.context.word_at(index).text)
    }

    /// The tokens that were accepted.
    pub fn before(&self) -> &[T] {
        &self.context.tokens.kinds[..self.at]
    }

    /// The tokens from the offending one on.
    pub fn rest(&self) -> &[T] {
        &self.context.tokens.kinds[self.at..]
    }

    pub fn expects(&self, description: &str) -> bool {
        self.expected.contains(&description)
    }

    pub fn expects_token(&self, token: T) -> bool {
        self.expects(token.description())
    }

    /// An error at the offending token, in the caller's words.
    pub fn titled(&self, title: impl Into<String>) -> Diagnostic {
        Diagnostic::syntax(title).at(self.word().span, "")
    }

    /// The index of the innermost `open` before the offending token that has no `close` yet.
    pub fn unclosed(&self, is_open: impl Fn(T) -> bool, is_close: impl Fn(T) -> bool) -> Option<usize> {
        let mut closed = 0_isize;
        self.before().iter().rposition(|&kind| {
            closed += isize::from(is_close(kind)) - isize::from(is_open(kind));
            closed < 0
        })
    }

    /// `expected … , found …`, with the bracket that is still open if its partner would have done.
    pub fn plainly(&self) -> Diagnostic {
        if self.context.tokens.kinds.is_empty() {
            return self
                .titled("the program is empty")
                .help("a program needs at least an expression, such as `1 + 2`");
        }
        let mut expected: Vec<&str> = Vec::new();
        for &description in &self.expected {
            expected
                .extend((!description.is_empty() && !expected.contains(&description)).then_some(description));
        }
        let found = if self.is_at_end() {
            "the end of the program".into()
        } else {
            format!("`{}`", shortened(self.word().text, 40))
        };
        let title = match listed(expected.iter().map(|&description| description.into()), "or") {
            none if none.is_empty() => format!("unexpected {found}"),
            expected => format!("expected {expected}, found {found}"),
        };
        self.titled(title).maybe_at(self.open_bracket(), "this is still open")
    }

    /// The bracket whose partner would have done, if it looks forgotten: something ends here.
    fn open_bracket(&self) -> Option<Span> {
        const BRACKETS: [(&str, &str); 3] = [("`(`", "`)`"), ("`{`", "`}`"), ("`[`", "`]`")];
        let is_ending = self.found().is_none() || matches!(self.word().text, ";" | ")" | "}" | "]");
        if !is_ending && !self.context.starts_line(self.at) {
            return None;
        }
        let (open, close) = BRACKETS.into_iter().find(|(_, close)| self.expects(close))?;
        let index = self.unclosed(|kind| kind.description() == open, |kind| kind.description() == close)?;
        Some(self.context.span_at(index))
    }
}
