//! Edits the tokens of a text with a syntax error so that the rest of it can be parsed: drops comments in
//! another language's style, and balances the brackets, using indentation to tell which one is at fault.

use super::lex::{Lexeme, Role, Tokens};
use super::outline::indentations;
use crate::syntax::Span;

/// One edit of the brackets.
#[derive(Clone, Copy)]
pub struct Repair<T> {
    /// The index, among the repaired tokens, of the new bracket or of the token after the dropped one.
    pub at: usize,
    pub imbalance: Imbalance<T>,
}

#[derive(Clone, Copy)]
pub enum Imbalance<T> {
    /// The bracket with this index was never closed.
    Missing {
        opener: usize,
    },
    /// It was closed by the wrong kind.
    Wrong {
        opener: usize,
    },
    Extra {
        closer: T,
        span: Span,
    },
}

/// The tokens outside foreign comments, and the marks that open those.
pub fn without_comments<'a, T: Lexeme>(
    tokens: &Tokens<'a, T>,
    styles: &[(&'static str, &'static str)],
) -> (Tokens<'a, T>, Vec<Span>) {
    let (mut kept, mut marks, mut comment_end) = (tokens.emptied(), Vec::new(), 0);
    let mut styles = styles.to_vec();
    for (&kind, &span) in tokens.kinds.iter().zip(&tokens.spans) {
        if span.start < comment_end {
            continue;
        }
        let rest = tokens.file.slice(span.to(tokens.file.whole()));
        let Some((open, close)) = styles.iter_mut().find(|(open, _)| rest.starts_with(open)) else {
            kept.push(kind, span);
            continue;
        };
        if !rest.contains(*close) {
            // No later one is closed either, so the search need not be repeated.
            *close = "\n";
        }
        comment_end = span.start + rest.find(*close).map_or(rest.len(), |at| at + close.len()) as u32;
        marks.push(span.part(0..open.len()));
    }
    (kept, marks)
}

pub fn balanced<'a, T: Lexeme>(
    tokens: &Tokens<'a, T>,
    first_failure: Span,
) -> (Tokens<'a, T>, Vec<Repair<T>>) {
    let mut balancer = Balancer::new(tokens);
    for index in 0..tokens.len() {
        if let Some(indentation) = balancer.indentations[index] {
            let is_past_failure = tokens.span(index).start >= first_failure.start;
            while balancer.is_forgotten(index, indentation, is_past_failure) {
                balancer.insert_closer();
            }
            balancer.margin = indentation;
        }
        balancer.take(index);
    }
    while !balancer.open.is_empty() {
        balancer.insert_closer();
    }
    (balancer.repaired, balancer.repairs)
}

#[derive(Clone, Copy)]
struct Open<T> {
    closer: T,
    /// Its index among the original tokens, and among the repaired ones.
    original: usize,
    repaired: usize,
    /// The indentation of the line on which its construct starts.
    margin: u32,
    /// Whether a line inside it has been no more indented than that, so that indentation says nothing.
    is_flat: bool,
}

/// The numbers of one kind of bracket.
struct Tally<T> {
    closer: T,
    /// The closers that the whole text lacks; negative if it has too many.
    lacking: isize,
    open: usize,
}

struct Balancer<'b, 'a, T> {
    tokens: &'b Tokens<'a, T>,
    indentations: Vec<Option<u32>>,
    /// For each opening bracket, its partner if only its own kind is counted.
    partners: Vec<Option<usize>>,
    /// For each token, how many lines with tokens come before its own.
    lines: Vec<usize>,
    tallies: Vec<Tally<T>>,
    open: Vec<Open<T>>,
    margin: u32,
    repaired: Tokens<'a, T>,
    repairs: Vec<Repair<T>>,
}

impl<'b, 'a, T: Lexeme> Balancer<'b, 'a, T> {
    fn new(tokens: &'b Tokens<'a, T>) -> Self {
        let indentations = indentations(tokens);
        let count_lines = |line: &mut usize, indentation: &Option<u32>| {
            *line += usize::from(indentation.is_some());
            Some(*line)
        };
        let mut balancer = Self {
            tokens,
            lines: indentations.iter().scan(0, count_lines).collect(),
            indentations,
            partners: vec![None; tokens.len()],
            tallies: Vec::new(),
            open: Vec::new(),
            margin: 0,
            repaired: tokens.emptied(),
            repairs: Vec::new(),
        };
        let mut waiting: Vec<Vec<usize>> = Vec::new();
        for (index, &kind) in tokens.kinds.iter().enumerate() {
            let (closer, change) = match kind.role() {
                Role::Opens(closer) => (closer, 1),
                Role::Closes => (kind, -1),
                _ => continue,
            };
            let row = balancer.row(closer);
            balancer.tallies[row].lacking += change;
            waiting.resize(balancer.tallies.len(), Vec::new());
            if change > 0 {
                waiting[row].push(index);
            } else if let Some(opener) = waiting[row].pop() {
                balancer.partners[opener] = Some(index);
            }
        }
        balancer
    }

    fn row(&mut self, closer: T) -> usize {
        self.tallies.iter().position(|tally| tally.closer == closer).unwrap_or_else(|| {
            self.tallies.push(Tally { closer, lacking: 0, open: 0 });
            self.tallies.len() - 1
        })
    }

    fn tally(&mut self, closer: T) -> &mut Tally<T> {
        let row = self.row(closer);
        &mut self.tallies[row]
    }

    /// Whether the innermost bracket should have been closed before the line that starts at `index`.
    fn is_forgotten(&mut self, index: usize, indentation: u32, is_past_failure: bool) -> bool {
        let tokens = self.tokens;
        let Some(&open) = self.open.last().filter(|open| indentation <= open.margin) else { return false };
        let is_lacking = self.tally(open.closer).lacking > 0;
        if tokens.kind(index) == Some(open.closer) {
            return is_lacking && indentation < open.margin && !self.looks_closed(open);
        }
        let is_rule = tokens.text(index) == "{" && indentation == open.margin;
        // A string that is left open takes the rest of its line, closers included.
        let is_finished = tokens.role(index - 1).can_end() || tokens.kinds[index - 1] == T::INVALID;
        // A line that is still being typed stops short of the next definition.
        let starts_body =
            index - 1 == open.original && tokens.text(open.original) == "{" && indentation == open.margin;
        let is_abandoned = is_lacking && tokens.role(index) == Role::Declares && !starts_body;
        if (is_rule && tokens.text(open.original) != "{") || !(is_finished || is_abandoned) {
            let last = self.open.len() - 1;
            self.open[last].is_flat |= index - 1 == open.original;
            return false;
        }
        if (open.is_flat && indentation == open.margin) || self.looks_closed(open) {
            return false;
        }
        // The count is even if a closer is extra elsewhere, but a finished statement still gives it away.
        let ends_statement = tokens.role(index - 1) == Role::Semicolon && tokens.text(open.original) != "{";
        is_lacking || (ends_statement && is_past_failure)
    }

    /// Whether the partner of a bracket stands where a tidy author puts it.
    fn looks_closed(&self, open: Open<T>) -> bool {
        self.partners[open.original].is_some_and(|partner| {
            self.lines[partner] == self.lines[open.original]
                || self.indentations[partner] == Some(open.margin)
        })
    }

    fn take(&mut self, index: usize) {
        let (kind, span) = (self.tokens.kinds[index], self.tokens.spans[index]);
        match kind.role() {
            Role::Opens(closer) => {
                self.tally(closer).open += 1;
                let (repaired, margin) = (self.repaired.len(), self.margin);
                self.open.push(Open { closer, original: index, repaired, margin, is_flat: false });
                self.repaired.push(kind, span);
            }
            Role::Closes => self.take_closer(index, kind, span),
            _ => self.repaired.push(kind, span),
        }
    }

    fn take_closer(&mut self, index: usize, closer: T, span: Span) {
        while let Some(&open) = self.open.last() {
            let is_surplus = self.tally(closer).lacking < 0;
            if open.closer == closer {
                if is_surplus && self.closes_too_soon(index, open) {
                    break;
                }
                return self.close(span);
            }
            if is_surplus && self.tally(open.closer).lacking > 0 {
                self.tally(closer).lacking += 1;
                self.tally(open.closer).lacking -= 1;
                self.note(Imbalance::Wrong { opener: open.repaired });
                return self.close(span);
            }
            if is_surplus || self.tally(closer).open == 0 {
                break;
            }
            self.insert_closer();
        }
        self.tally(closer).lacking += 1;
        self.note(Imbalance::Extra { closer, span });
    }

    /// Whether the indentation says that a bracket which spans lines goes on after the closer at `index`.
    fn closes_too_soon(&self, index: usize, open: Open<T>) -> bool {
        if self.lines[index] == self.lines[open.original] {
            return false;
        }
        let next_line = self.lines.partition_point(|&line| line <= self.lines[index]);
        let ends_line = (index + 1..next_line).all(|at| self.tokens.role(at) == Role::Semicolon);
        let goes_on = |next: u32| {
            next > open.margin || (next == open.margin && self.tokens.kind(next_line) == Some(open.closer))
        };
        match self.indentations[index] {
            Some(indentation) => indentation > open.margin,
            None => ends_line && self.indentations.get(next_line).copied().flatten().is_some_and(goes_on),
        }
    }

    /// Closes the innermost bracket after the last token, or before it if that is the `;` of the statement
    /// around the bracket.
    fn insert_closer(&mut self) {
        let open = self.open[self.open.len() - 1];
        let last = self.repaired.len() - 1;
        let (kind, span) = (self.repaired.kinds[last], self.repaired.spans[last]);
        let goes_before =
            kind.role() == Role::Semicolon && !self.tokens.kinds[open.original].holds_statements();
        if goes_before {
            self.repaired.kinds.pop();
            self.repaired.spans.pop();
        }
        self.tally(open.closer).lacking -= 1;
        self.note(Imbalance::Missing { opener: open.repaired });
        self.close(self.repaired.span(self.repaired.len()));
        if goes_before {
            self.repaired.push(kind, span);
        }
    }

    fn close(&mut self, span: Span) {
        if let Some(open) = self.open.pop() {
            self.tally(open.closer).open -= 1;
            self.margin = self.margin.min(open.margin);
            self.repaired.push(open.closer, span);
        }
    }

    fn note(&mut self, imbalance: Imbalance<T>) {
        // A closer that went before a `;` may have overtaken an earlier repair.
        let at = self.repaired.len();
        self.repairs.iter_mut().rev().take_while(|last| last.at > at).for_each(|last| last.at = at);
        self.repairs.push(Repair { at, imbalance });
    }
}
