//! Follows an entry of a session line by line, so that a long one need not be parsed again after each.

use super::lex::{LexError, Lexeme, Role, Tokens};
use crate::syntax::SourceFile;

/// What the tokens of some lines say about the entry that they belong to.
#[derive(Clone, Copy)]
pub struct Scan {
    /// The brackets that they open, less those that they close.
    pub opened: isize,
    /// Whether an entry can start with the first token, and end with the last; `None` without tokens.
    pub can_start: Option<bool>,
    pub can_end: Option<bool>,
    /// The offset of a comment or string that is still open at the end.
    pub unclosed: Option<usize>,
}

pub fn scan<T: Lexeme>(file: &SourceFile) -> Scan {
    let tokens = Tokens::<T>::of(file);
    let last = tokens.len().checked_sub(1);
    let unclosed = last.filter(|&last| matches!(tokens.error(last), Some(LexError::Unclosed(_))));
    let kinds = &tokens.kinds[..unclosed.unwrap_or(tokens.len())];
    let change = |kind: &T| match kind.role() {
        Role::Opens(_) => 1,
        Role::Closes => -1,
        _ => 0,
    };
    Scan {
        opened: kinds.iter().map(change).sum(),
        can_start: kinds.first().map(|&kind| kind == T::INVALID || kind.role().can_start()),
        can_end: kinds.last().map(|kind| kind.role().can_end()),
        unclosed: unclosed.map(|index| (tokens.span(index).start - file.base) as usize),
    }
}
