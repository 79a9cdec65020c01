//! Finds a text's comments and names without parsing it. The lexers skip comments, so those are what
//! lies between the tokens.

use super::lex::{Lexeme, Role, Tokens};
use crate::syntax::{SourceFile, Span};

#[derive(Clone, Copy)]
pub struct Comment {
    pub whole: Span,
    /// Without its opening and closing marks.
    pub inside: Span,
    pub token_before: Option<Span>,
}

#[derive(Default)]
pub struct Skimmed {
    pub comments: Vec<Comment>,
    /// Text that is no token, such as a string that is not closed. It may have swallowed a comment.
    pub invalid: Vec<Span>,
    pub names: Vec<Span>,
    pub tokens: Vec<Span>,
}

pub fn skim<T: Lexeme>(file: &SourceFile) -> Skimmed {
    let (tokens, mut found) = (Tokens::<T>::of(file), Skimmed::default());
    let (whole, mut token_before) = (file.whole(), None::<Span>);
    for &token in tokens.spans.iter().chain([&whole.after()]) {
        let mut gap = Span::new(token_before.map_or(whole.start, |before| before.end), token.start);
        while let Some((comment, inside)) = first_comment(file.slice(gap), gap) {
            found.comments.push(Comment { whole: comment, inside, token_before });
            gap.start = comment.end;
        }
        token_before = Some(token);
    }
    let invalid = (0..tokens.len()).filter(|&index| tokens.error(index).is_some());
    found.invalid = invalid.map(|index| tokens.span(index)).collect();
    let names = (0..tokens.len()).filter(|&index| tokens.role(index) == Role::Name);
    found.names = names.map(|index| tokens.span(index)).collect();
    found.tokens = tokens.spans.to_vec();
    found
}

/// A gap holds only white space and its own language's comments, so one search serves every language.
fn first_comment(text: &str, gap: Span) -> Option<(Span, Span)> {
    /// The length of every opening and closing mark.
    const MARK: usize = 2;
    let start = text.find(['/', '(', '#'])?;
    let rest = text.get(start + MARK..)?;
    let (length, closing) = match &text[start..start + MARK] {
        "/*" => (rest.find("*/")?, MARK),
        "(*" => (nested_comment_length(rest)?, MARK),
        _ => (rest.find('\n').unwrap_or(rest.len()), 0),
    };
    let end = start + MARK + length;
    Some((gap.part(start..end + closing), gap.part(start + MARK..end)))
}

/// The bytes up to the `*)` that closes a comment, from just after its `(*`.
pub fn nested_comment_length(rest: &str) -> Option<usize> {
    let (mut at, mut depth) = (0, 1);
    loop {
        match rest.as_bytes().get(at..at + 2)? {
            b"*)" if depth == 1 => return Some(at),
            b"*)" => (depth, at) = (depth - 1, at + 2),
            b"(*" => (depth, at) = (depth + 1, at + 2),
            _ => at += 1,
        }
    }
}
