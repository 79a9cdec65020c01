//! The place where a parser gave up: what a language may ask about it, and the wordings that all share.

use rustc_hash::FxHashSet;

use super::grammar::{Construct, Failure};
use super::lex::{LexError, Lexeme, Role, Tokens};
use super::outline::Outline;
use super::stray::lexical_error;
use crate::lang::common::advice::{
    Phrasebook, advise, did_you_mean, entries, is_dashed_comment, look_up, misspelt,
};
use crate::syntax::{Diagnostic, Span, listed, shortened};

pub struct Stuck<'s, 'a, T> {
    pub tokens: &'s Tokens<'a, T>,
    pub outline: &'s Outline,
    /// The index of the token that nothing accepted; the number of tokens if they ran out.
    pub at: usize,
    pub failure: &'s Failure,
    pub phrasebook: &'static Phrasebook,
    /// The names that the text declares, and which are therefore no misspelt or foreign keywords.
    pub declared: &'s FxHashSet<&'a str>,
}

impl<'a, T: Lexeme> Stuck<'_, 'a, T> {
    pub fn found(&self) -> Option<T> {
        self.tokens.kind(self.at)
    }

    pub fn text(&self) -> &'a str {
        self.tokens.text(self.at)
    }

    pub fn span(&self) -> Span {
        self.tokens.span(self.at)
    }

    /// The text of the last token that was accepted.
    pub fn previous(&self) -> &'a str {
        self.at.checked_sub(1).map_or("", |index| self.tokens.text(index))
    }

    /// The tokens that were accepted.
    pub fn before(&self) -> &[T] {
        &self.tokens.kinds[..self.at]
    }

    /// The tokens from the offending one on.
    pub fn rest(&self) -> &[T] {
        &self.tokens.kinds[self.at..]
    }

    /// The tokens before the offending one on its line, or in its statement if that starts later.
    pub fn clause(&self) -> &[T] {
        &self.before()[self.clause_start()..]
    }

    /// At the start of a line, the mistake may well lie on the line before.
    pub fn clause_start(&self) -> usize {
        let looks_back = self.at > self.failure.skipped.start || self.failure.construct != Construct::Item;
        self.outline.clause_start(self.tokens, self.at.saturating_sub(usize::from(looks_back)))
    }

    pub fn starts_line(&self) -> bool {
        self.outline.starts_line(self.at)
    }

    /// Whether the parser went on as if what it expected were there.
    pub fn is_absent(&self) -> bool {
        self.failure.construct == Construct::Absent
    }

    /// Whether it is a whole definition or statement that failed, and not something inside one.
    pub fn is_item(&self) -> bool {
        self.failure.construct == Construct::Item
    }

    /// Whether the offending token comes right after a whole operand, on the same line.
    pub fn follows_operand(&self) -> bool {
        let is_operand = |role| matches!(role, Role::Name | Role::Literal | Role::Closes);
        !self.starts_line()
            && self.tokens.role(self.at).can_start()
            && is_operand(self.tokens.role(self.at - 1))
            && self.expects("")
    }

    /// The tokens up to and including the innermost bracket that is open at `index`.
    pub fn opening(&self, index: usize) -> &[T] {
        &self.tokens.kinds[..self.outline.enclosing(index).map_or(0, |opener| opener + 1)]
    }

    pub fn expects(&self, description: &str) -> bool {
        self.failure.expected.contains(&description)
    }

    pub fn expects_token(&self, token: T) -> bool {
        self.expects(token.description())
    }

    /// An error at the offending token, in the caller's words.
    pub fn titled(&self, title: impl Into<String>) -> Diagnostic {
        Diagnostic::syntax(title).at(self.span(), "")
    }

    /// Where the next definition has cut one short, moves the error back to the end of the unfinished line.
    pub fn blame_unfinished(&self, error: Diagnostic) -> Diagnostic {
        let is_next_definition = self.starts_line() && self.tokens.role(self.at) == Role::Declares;
        let is_midway = self.at > self.failure.skipped.start || !self.is_item();
        let may_be_unfinished = self.at > 0 && self.tokens.role(self.at - 1) != Role::Semicolon;
        if is_next_definition && is_midway && may_be_unfinished && error.span() == Some(self.span()) {
            error.blaming(self.tokens.span(self.at - 1), "the line stops here")
        } else {
            error
        }
    }

    /// An error for a `;` that should come before the token at `index`.
    pub fn missing_semicolon(&self, index: usize, title: &str) -> Diagnostic {
        let last = self.tokens.span(index.saturating_sub(1));
        Diagnostic::syntax(title).at(last, "").with_fix(last.after(), ";")
    }

    /// `expected … , found …`.
    pub fn plainly(&self) -> Diagnostic {
        if self.tokens.len() == 0 {
            return self
                .titled("the program is empty")
                .help("a program needs at least an expression, such as `1 + 2`");
        }
        let mut expected: Vec<String> = Vec::new();
        for &description in &self.failure.expected {
            if !description.is_empty() && !expected.iter().any(|known| known == description) {
                expected.push(description.into());
            }
        }
        let found = match self.found() {
            Some(_) => format!("`{}`", shortened(self.text(), 40)),
            None => "the end of the program".into(),
        };
        match listed(expected, "or") {
            none if none.is_empty() => self.titled(format!("unexpected {found}")),
            expected => self.titled(format!("expected {expected}, found {found}")),
        }
    }

    /// Blames a word in the clause that is a keyword of another language, or nearly one of this.
    pub fn mistaken_word(&self) -> Option<Diagnostic> {
        let book = self.phrasebook;
        let line = self.tokens.file.line_around(self.span());
        let line_text = self.tokens.file.slice(line);
        if is_dashed_comment(line_text) {
            let dashes = line_text.len() - line_text.trim_start().len();
            return Some(foreign_comment(book, "--", line.part(dashes..dashes + 2)));
        }
        // Where only a `;` is missing, the next line is parsed, and blamed, on its own.
        let end = match self.tokens.role(self.at) {
            _ if self.is_absent() => self.at,
            Role::Declares => self.at + 2,
            _ => self.at + 1,
        };
        let start = if self.is_absent() { self.failure.skipped.start } else { self.at };
        (self.clause_start().min(start)..end).filter(|&index| self.is_odd_name(index)).find_map(|index| {
            let (word, span) = (self.tokens.text(index), self.tokens.span(index));
            if let Some(advice) = look_up(book.words, word) {
                let title = format!("`{word}` is not a keyword of {}", book.language);
                return Some(advise(Diagnostic::syntax(title).at(span, ""), span, advice));
            }
            let keyword = self.misspelt_keyword(index)?;
            let error = Diagnostic::syntax(format!("unknown word `{word}`")).at(span, "");
            Some(did_you_mean(error, span, keyword))
        })
    }

    /// Whether a token is a name that nothing declares, in a place where a keyword would stand.
    fn is_odd_name(&self, index: usize) -> bool {
        let is_used_as_keyword = index == self.at
            || self.tokens.role(index + 1).can_start()
            || self.tokens.text(index + 1) == ":"
            || index + 1 == self.at;
        self.tokens.role(index) == Role::Name
            && is_used_as_keyword
            && !self.declared.contains(self.tokens.text(index))
    }

    fn misspelt_keyword(&self, index: usize) -> Option<&'static str> {
        let (word, keywords) = (self.tokens.text(index), self.phrasebook.keywords.iter().copied());
        // Of two keywords that are equally near, the one that the parser wanted wins.
        let wanted = keywords.clone().filter(|keyword| self.expects(&format!("`{keyword}`")));
        misspelt(word, wanted.chain(keywords)).filter(|_| word.len() > 1)
    }

    /// Blames an operator of another language, which may have been read as several tokens.
    pub fn foreign_symbol(&self) -> Option<Diagnostic> {
        let (file, stuck) = (self.tokens.file, self.span());
        let matches_at = |index: usize| {
            let rest = self.tokens.span(index).to(file.whole());
            let symbols = entries(self.phrasebook.symbols);
            let found = symbols.filter(move |(symbol, _)| file.slice(rest).starts_with(symbol));
            found.map(move |(symbol, advice)| (symbol, advice, rest.part(0..symbol.len())))
        };
        let (symbol, advice, span) = (self.at.saturating_sub(2)..=self.at)
            .filter(|_| !matches!(self.tokens.error(self.at), Some(LexError::Unclosed(_))))
            .flat_map(matches_at)
            .filter(|(_, _, span)| span.end >= stuck.end && stuck.start < stuck.end)
            .min_by_key(|(symbol, ..)| std::cmp::Reverse(symbol.len()))?;
        let title = format!("{} has no `{symbol}`", self.phrasebook.language);
        Some(advise(Diagnostic::syntax(title).at(span, ""), span, advice))
    }

    /// The error in the offending token itself, if it is no token of the language.
    pub fn invalid_token(&self) -> Option<Diagnostic> {
        self.tokens.error(self.at).map(|error| lexical_error(self.tokens, self.at, error))
    }

    /// The first token of the first line in the failed construct that is no more indented than the
    /// construct's own start. Its author probably meant to start afresh there.
    pub fn unindented_line(&self) -> Option<usize> {
        let (start, outline) = (self.failure.skipped.start, self.outline);
        let first = if self.failure.construct == Construct::Value { start - 1 } else { start };
        (first + 1..self.at).find(|&index| {
            outline.starts_line(index)
                && outline.margin(index) <= outline.margin(first)
                && outline.enclosing(index) == outline.enclosing(first)
                && self.tokens.role(index).can_start()
        })
    }
}

/// The names that a text seems to declare, as far as its tokens alone can tell.
pub fn declared_names<'a, T: Lexeme>(tokens: &Tokens<'a, T>, book: &Phrasebook) -> FxHashSet<&'a str> {
    let is_declared = |&index: &usize| {
        let (before, after) = (index.checked_sub(1), tokens.text(index + 1));
        let previous = before.map_or("", |before| tokens.text(before));
        let is_listed = matches!(previous, "(" | ",") && matches!(after, ")" | "," | ":");
        let follows_keyword = before.is_some_and(|before| tokens.role(before) == Role::Declares)
            || matches!(previous, "and" | "con");
        // In `let rec f` and `case class C`, the name comes one word later.
        let is_keyword =
            || tokens.role(index + 1) == Role::Name && look_up(book.words, tokens.text(index)).is_some();
        (follows_keyword && !is_keyword()) || is_listed || matches!(after, "=>" | "::")
    };
    let names = (0..tokens.len()).filter(|&index| tokens.role(index) == Role::Name);
    names.filter(is_declared).map(|index| tokens.text(index)).collect()
}

pub fn foreign_comment(book: &Phrasebook, mark: &str, span: Span) -> Diagnostic {
    Diagnostic::syntax(format!("`{mark}` starts no comment in {}", book.language))
        .at(span, "")
        .help(book.comment)
}
