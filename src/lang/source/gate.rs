//! Keeps a text to its chapter. The grammar reads all four, and the resolver shows each later construct here.

use super::advice::{NO_ASSIGNMENT, RECURSE};
use super::basis;
use crate::lang::chapter::Chapter;
use crate::lang::common::findings::{Findings, MAX_REPORTED};
use crate::lang::common::names::Name;
use crate::lang::common::phases::Goal;
use crate::syntax::{Diagnostic, SourceFile, Span, sort_by_number};

/// The syntax that Source §1 lacks.
#[derive(Clone, Copy, PartialEq)]
pub enum Construct {
    Null,
    Let,
    Assignment,
    /// An assignment where `===` is likely to be meant.
    AssignmentAsCondition,
    IfWithoutElse,
    While,
    For,
    Array,
    Element,
    Rest,
    Spread,
}

impl Construct {
    fn chapter(self) -> Chapter {
        if self == Self::Null { Chapter::Two } else { Chapter::Three }
    }

    /// Whether it brings new values, and so is more than a habit from JavaScript.
    fn is_data(self) -> bool {
        matches!(self, Self::Null | Self::Array | Self::Element | Self::Rest | Self::Spread)
    }

    pub fn error(self, span: Span, chapter: Chapter) -> Diagnostic {
        const FIXED: &str = "a function has a fixed number of parameters";
        let (what, instead) = match self {
            Self::Null => ("`null`", None),
            Self::Let => ("`let`", Some("declare names with `const`")),
            Self::Assignment => ("assignment", Some(NO_ASSIGNMENT)),
            Self::AssignmentAsCondition => ("assignment", Some("`===` compares")),
            Self::IfWithoutElse => ("`if` without `else`", Some("add `else {}`")),
            Self::While => ("a `while` loop", Some(RECURSE)),
            Self::For => ("a `for` loop", Some(RECURSE)),
            Self::Array => ("an array", None),
            Self::Element => ("indexing an array", Some("`char_at` indexes a string")),
            Self::Rest => ("a rest parameter", Some(FIXED)),
            Self::Spread => ("a spread argument", Some(FIXED)),
        };
        let error =
            Diagnostic::syntax(format!("{what} is not in {chapter}")).at(span, "").maybe_help(instead);
        if self == Self::IfWithoutElse { error.with_fix(span.after(), " else {}") } else { error }
    }
}

/// The uses of later chapters in one text.
pub struct Gate<'a> {
    chapter: Chapter,
    /// The text's `// chapter=N` line, or the place for one.
    chapter_line: Span,
    /// Whether a `#!` line has taken that place.
    has_hashbang: bool,
    constructs: Vec<(Construct, Span)>,
    first_name: Option<(Name<'a>, Chapter)>,
    /// The lowest chapter that admits all so far, and the first place that needs it.
    needed: Option<(Chapter, Span)>,
    has_later_data: bool,
}

impl<'a> Gate<'a> {
    pub fn new(chapter: Chapter, file: &SourceFile) -> Self {
        let length = if Chapter::named_in(&file.text).is_some() { "// chapter=N".len() } else { 0 };
        Self {
            chapter,
            chapter_line: file.whole().part(0..length),
            has_hashbang: file.text.starts_with("#!"),
            constructs: Vec::new(),
            first_name: None,
            needed: None,
            has_later_data: false,
        }
    }

    pub fn pass(&mut self, construct: Construct, span: Span) {
        if construct.chapter() > self.chapter {
            self.need(construct.chapter(), span);
            self.has_later_data |= construct.is_data();
            if self.constructs.len() <= MAX_REPORTED {
                self.constructs.push((construct, span));
            }
        }
    }

    /// Takes charge of an unknown name, if a later chapter predeclares it.
    pub fn claims(&mut self, name: Name<'a>) -> bool {
        let Some(chapter) = basis::first_chapter_with(name.text) else { return false };
        self.need(chapter, name.span);
        self.has_later_data = true;
        self.first_name.get_or_insert((name, chapter));
        true
    }

    /// Advice for a name that a session does not know yet, if a later chapter predeclares it.
    pub fn cure_for_name(name: &str) -> Option<String> {
        basis::first_chapter_with(name).map(|chapter| cure(chapter, Goal::Entry))
    }

    fn need(&mut self, chapter: Chapter, span: Span) {
        if self.needed.is_none_or(|(needed, _)| needed < chapter) {
            self.needed = Some((chapter, span));
        }
    }

    /// Whether the text is plainly written for a later chapter. That is one mistake, however often it shows,
    /// and the text's types mean nothing.
    pub fn is_for_later_chapter(&self) -> bool {
        self.has_later_data
    }

    /// Refuses the text, if it has gone beyond its chapter.
    pub fn refuse(&self, goal: Goal, findings: &mut Findings) {
        let shown = if self.has_later_data { 1 } else { self.constructs.len() };
        let mut constructs = self.constructs.clone();
        sort_by_number(&mut constructs, |(_, span)| span.start);
        for &(construct, span) in constructs.iter().take(shown) {
            findings.error(span, || self.with_cure(construct.error(span, self.chapter), goal));
        }
    }

    /// The complaint about a later chapter's names, where the syntax gives no reason to refuse the text.
    pub fn unknown_name(&self, goal: Goal, word: fn(String) -> Diagnostic) -> Option<Diagnostic> {
        let (name, chapter) = self.first_name.filter(|_| self.constructs.is_empty())?;
        let label = format!("not in {}; {chapter} predeclares it", self.chapter);
        Some(self.with_cure(word(format!("unknown name `{}`", name.text)).at(name.span, label), goal))
    }

    fn with_cure(&self, mut error: Diagnostic, goal: Goal) -> Diagnostic {
        let Some((needed, reason)) = self.needed else { return error };
        let is_explained = self
            .constructs
            .iter()
            .any(|(construct, span)| Some(*span) == error.span() && construct.chapter() == needed);
        if !is_explained && error.span() != Some(reason) {
            error = error.at(reason, format!("this is from {needed}"));
        }
        if self.has_later_data {
            // Advice on doing without is of no use here.
            error = error.without_help();
        }
        if error.fix.is_none() && !self.has_hashbang {
            let end = if self.chapter_line.start == self.chapter_line.end { "\n" } else { "" };
            error = error.with_fix(self.chapter_line, format!("// chapter={}{end}", needed.number()));
        }
        error.help(cure(needed, goal))
    }
}

fn cure(needed: Chapter, goal: Goal) -> String {
    let (flag, line) =
        (format!("`--chapter {}`", needed.number()), format!("`// chapter={}`", needed.number()));
    match goal {
        Goal::Program => format!("this program needs {needed}: pass {flag}, or make {line} its first line"),
        Goal::Entry => format!(
            "this needs {needed}: type `:chapter {}` in the REPL, or start a session with {flag} or the line {line}",
            needed.number()
        ),
        Goal::Submission => format!("this needs {needed}, which is beyond the chapter of the tests"),
    }
}
