//! Collects the errors and warnings of one text, and leaves out those that an earlier error caused.

use rustc_hash::FxHashSet;

use crate::syntax::{Diagnostic, ErrorKind, Span, sort_by_number};

/// The most errors, and the most warnings, that are reported for one text.
pub const MAX_REPORTED: usize = 20;

/// A phase meets errors only roughly in source order, so it words more of them than are reported.
const MAX_WORDED: usize = 2 * MAX_REPORTED;

/// All that is wrong with a text, in source order.
#[derive(Clone)]
pub struct Diagnostics {
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
    /// Whether there are more errors than these.
    pub is_cut_short: bool,
    /// Whether the text merely stopped too soon, so that a session can ask for another line.
    pub is_unfinished: bool,
}

/// The position of the error that decides the exit status: the first syntax error, or else the first.
pub fn deciding(errors: &[Diagnostic]) -> usize {
    errors.iter().position(|error| error.kind == ErrorKind::Syntax).unwrap_or(0)
}

/// A place where the grammar reads the text in a way that its author may not have meant.
pub struct Suspect {
    /// The first type error in here may be due to it.
    pub affects: Span,
    pub place: Span,
    pub label: &'static str,
    pub help: &'static str,
}

#[derive(Default)]
pub struct Findings<'a> {
    errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
    /// How many errors the current phase has met.
    met: usize,
    has_met_limit: bool,
    /// Text that a syntax error has made meaningless: ascending, and without overlaps.
    damage: Vec<Span>,
    /// The names in text that the parser skipped, which may have declared any of them.
    pub skipped_names: FxHashSet<&'a str>,
    pub suspects: Vec<Suspect>,
    pub is_unfinished: bool,
}

impl Findings<'_> {
    /// Each phase words its own share of errors, since a later phase may find earlier ones.
    pub fn next_phase(&mut self) {
        self.met = 0;
    }

    /// Reports an error at `place`, unless a syntax error there has caused it. Wording one can take
    /// time, so `word` is called only for an error that may be shown.
    pub fn error(&mut self, place: Span, word: impl FnOnce() -> Diagnostic) {
        if self.is_damaged(place) || self.is_full() {
            return;
        }
        self.met += 1;
        let error = word();
        if error.kind == ErrorKind::Limit {
            // Whatever follows a limit follows from it.
            self.met = MAX_WORDED;
            if std::mem::replace(&mut self.has_met_limit, true) {
                return;
            }
        }
        self.errors.push(error);
    }

    /// Makes sure of a syntax error, whatever has been left out as caused by another.
    pub fn refuse(&mut self, word: impl FnOnce() -> Diagnostic) {
        if !self.has(ErrorKind::Syntax) {
            self.errors.push(word());
        }
    }

    /// Whether the current phase has found all the errors that can be shown.
    pub fn is_full(&self) -> bool {
        self.met >= MAX_WORDED
    }

    pub fn warn(&mut self, word: impl FnOnce() -> Diagnostic) {
        if self.warnings.len() < MAX_WORDED {
            self.warnings.push(word());
        }
    }

    pub fn error_count(&self) -> usize {
        self.errors.len()
    }

    pub fn has(&self, kind: ErrorKind) -> bool {
        self.errors.iter().any(|error| error.kind == kind)
    }

    /// Adds advice that concerns all the errors so far, after the last of them.
    pub fn conclude_with(&mut self, help: &str) {
        sort_by_number(&mut self.errors, start);
        if let Some(last) = self.errors.pop() {
            self.errors.push(last.help(help));
        }
    }

    pub fn add_damage(&mut self, spans: impl IntoIterator<Item = Span>) {
        self.damage.extend(spans);
        sort_by_number(&mut self.damage, |span| span.start);
        self.damage.dedup_by(|next, merged| {
            let overlaps = next.start <= merged.end;
            if overlaps {
                merged.end = merged.end.max(next.end);
            }
            overlaps
        });
    }

    /// Whether a construct was cut short or run together by a syntax error, so that its type means nothing.
    #[inline]
    pub fn ends_in_damage(&self, span: Span) -> bool {
        !self.damage.is_empty() && self.is_byte_damaged(span.end.saturating_sub(1))
    }

    fn is_damaged(&self, span: Span) -> bool {
        self.ends_in_damage(span) || self.is_byte_damaged(span.start)
    }

    fn is_byte_damaged(&self, offset: u32) -> bool {
        let next = self.damage.partition_point(|span| span.end <= offset);
        self.damage.get(next).is_some_and(|span| span.start <= offset)
    }

    pub fn finish(mut self) -> Diagnostics {
        sort_by_number(&mut self.errors, start);
        self.errors.dedup_by_key(|error| (error.span(), error.kind));
        self.blame_suspects();

        let mut warnings = std::mem::take(&mut self.warnings);
        let is_covered = |place: Span| {
            self.is_damaged(place) || self.errors.iter().any(|error| error.span() == Some(place))
        };
        warnings.retain(|warning| !warning.span().is_some_and(is_covered));
        sort_by_number(&mut warnings, start);
        warnings.truncate(MAX_REPORTED);

        let mut errors = self.errors;
        let is_cut_short = errors.len() > MAX_REPORTED;
        let deciding = deciding(&errors);
        if deciding >= MAX_REPORTED {
            errors.swap(MAX_REPORTED - 1, deciding);
        }
        errors.truncate(MAX_REPORTED);
        Diagnostics { errors, warnings, is_cut_short, is_unfinished: self.is_unfinished }
    }

    /// The first type error that a suspect affects is told of it, and the others there follow from it.
    fn blame_suspects(&mut self) {
        let mut blamed: Vec<Span> = Vec::new();
        self.errors.retain_mut(|error| {
            let Some(place) = error.span().filter(|_| error.kind == ErrorKind::Type) else { return true };
            if blamed.iter().any(|affected| affected.contains(place)) {
                return false;
            }
            let suspect = self.suspects.iter().find(|suspect| suspect.affects.contains(place));
            // An error that knows its own cure, such as a misspelling, has another cause.
            if let Some(suspect) = suspect.filter(|_| error.fix.is_none()) {
                *error = error.clone().without_help().at(suspect.place, suspect.label).help(suspect.help);
                blamed.push(suspect.affects);
            }
            true
        });
    }
}

/// One without a place comes first.
fn start(diagnostic: &Diagnostic) -> u32 {
    diagnostic.span().map_or(0, |span| span.start + 1)
}
