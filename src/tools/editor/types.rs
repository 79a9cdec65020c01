//! Types for people: under the pointer, and as hints in the text.

use std::ops::Range;

use super::document::Document;
use crate::lang::{Analysis, BinderId, BinderKind, Namespace, Subject};
use crate::syntax::{Span, printable, shortened, sort_by_number};

/// The most characters of a top-level name's type, and of a line of code, that are shown.
const MAX_TYPE: usize = 2000;
pub(super) const MAX_LINE: usize = 120;
const MAX_COMMENT_LINES: usize = 20;
const MAX_HINTS: usize = 20_000;
/// What the checkers call the type of something that has an error.
const UNKNOWN: &str = "?";

pub struct Hover {
    pub range: Range<usize>,
    /// In the language's own notation.
    pub signature: String,
    /// A line of Markdown, for a predeclared name.
    pub help: Option<&'static str>,
}

/// A type that the text does not write.
pub struct Hint {
    pub offset: usize,
    pub type_name: String,
}

impl Document {
    /// About the name, or else the smallest expression, that holds the byte at `offset`.
    pub fn hover(&self, offset: usize) -> Option<Hover> {
        let offset = self.offsets.to_compiler(offset);
        let is_blank = self.file().text.as_bytes().get(offset as usize).is_none_or(u8::is_ascii_whitespace);
        if self.is_in_comment(offset + 1) {
            return None;
        }
        let mention = if is_blank { self.index.mention_near(offset) } else { self.index.mention_at(offset) };
        self.analyse(|analysis| match mention {
            Some((span, binder)) => Some(self.hover_on_name(analysis, span, binder)),
            None => {
                let span = analysis.expression_at(Span::new(offset, offset + 1))?;
                let signature = self.known_type(analysis, Subject::Expression(span), span)?;
                Some(Hover { range: self.offsets.range(span), signature, help: None })
            }
        })
    }

    fn hover_on_name(&self, analysis: &mut Analysis, span: Span, binder: BinderId) -> Hover {
        let (declared, type_name) = (&self.index.binders[binder], self.type_of_name(analysis, binder));
        let help = declared.span.is_none().then(|| analysis.phrasebook.help_on(&declared.name)).flatten();
        let mut lines: Vec<String> = help
            .map(|(call, _)| call.into())
            .into_iter()
            .filter(|call: &String| call.contains('('))
            .collect();
        lines.extend(self.comment_above(binder));
        match (&type_name, declared.span) {
            (Some(type_name), _) => {
                lines.push(format!("{}: {type_name}", shortened(&declared.name, MAX_LINE)))
            }
            (None, Some(place)) => lines.push(self.declaration(declared.kind, place)),
            (None, None) if lines.is_empty() => lines.push(declared.name.to_string()),
            (None, None) => {}
        }
        // A polymorphic name has a type of its own at each use.
        if analysis.expression_at(span) == Some(span)
            && let Some(here) = self.known_type(analysis, Subject::Expression(span), span)
            && type_name.is_some_and(|general| general != here && !here.ends_with('…'))
        {
            lines.push(format!("here: {here}"));
        }
        Hover {
            range: self.offsets.range(span),
            signature: lines.join("\n"),
            help: help.map(|(_, help)| help),
        }
    }

    /// The lines of the comments that stand alone, straight above a definition that is the first on its line.
    fn comment_above(&self, binder: BinderId) -> Vec<String> {
        let extent = self.index.extents.iter().find(|&&(defined, _)| defined == binder);
        let Some(&(_, extent)) = extent else { return Vec::new() };
        let file = self.file();
        let line = file.line_around(extent.part(0..0));
        if self.index.extents.iter().any(|(_, other)| (line.start..extent.start).contains(&other.start)) {
            return Vec::new();
        }
        let mut start = line.start;
        let comments = self.compiler.language.skim(file).comments;
        for comment in comments.iter().rev().filter(|comment| comment.whole.end <= line.start) {
            let gap = file.slice(Span::new(comment.whole.end, start));
            let is_adjacent = gap.trim().is_empty() && gap.matches('\n').count() <= 1;
            let follows_code =
                comment.token_before.is_some_and(|token| file.line(token) == file.line(comment.whole));
            if !is_adjacent || follows_code || Self::names_a_chapter(file.slice(comment.whole)) {
                break;
            }
            start = comment.whole.start;
        }
        let lines = file.slice(Span::new(start, line.start)).trim_end().lines().take(MAX_COMMENT_LINES);
        lines.map(|line| printable(&shortened(line.trim_start(), MAX_LINE)).into_owned()).collect()
    }

    /// A top-level name's type is the one that `check --bindings` lists.
    fn type_of_name(&self, analysis: &mut Analysis, binder: BinderId) -> Option<String> {
        if analysis.resolution.definitions.contains(&binder)
            && let Ok(Some(whole)) = analysis.binder_type(binder)
        {
            return Some(shortened(&whole, MAX_TYPE).into_owned()).filter(|text| text != UNKNOWN);
        }
        self.brief_type_of_name(analysis, binder)
    }

    pub(super) fn brief_type_of_name(&self, analysis: &mut Analysis, binder: BinderId) -> Option<String> {
        let declared = &self.index.binders[binder];
        match declared.span {
            _ if declared.kind.namespace() == Namespace::Types => None,
            Some(place) => self.known_type(analysis, Subject::Value(binder), place),
            None => analysis.brief_type(Subject::Value(binder), None),
        }
    }

    fn known_type(&self, analysis: &mut Analysis, subject: Subject, place: Span) -> Option<String> {
        analysis.brief_type(subject, self.index.definition_around(place)).filter(|text| text != UNKNOWN)
    }

    /// For a name without a type: the line that declares it.
    fn declaration(&self, kind: BinderKind, name: Span) -> String {
        let text = match kind {
            BinderKind::Parameter => format!("parameter {}", self.file().slice(name)),
            BinderKind::TypeVariable => format!("type variable {}", self.file().slice(name)),
            _ => self.file().slice(self.file().line_around(name)).trim().trim_end_matches([' ', '{']).into(),
        };
        printable(&shortened(&text, MAX_LINE)).into_owned()
    }

    /// Those that belong within a range, in order.
    pub fn hints(&self, range: Range<usize>) -> Vec<Hint> {
        let wanted = self.offsets.to_compiler(range.start)..=self.offsets.to_compiler(range.end);
        self.analyse(|analysis| {
            let mut unwritten = std::mem::take(&mut analysis.resolution.unwritten);
            unwritten.retain(|(_, place)| wanted.contains(&place.end));
            sort_by_number(&mut unwritten, |(_, place)| place.end);
            let hint = |(subject, place): (Subject, Span)| {
                let type_name = self.known_type(analysis, subject, place)?;
                Some(Hint { offset: self.offsets.to_editor(place.end), type_name })
            };
            unwritten.into_iter().take(MAX_HINTS).filter_map(hint).collect()
        })
    }

    /// Whether text typed at `offset` would be part of a comment.
    fn is_in_comment(&self, offset: u32) -> bool {
        let comments = self.compiler.language.skim(self.file()).comments;
        comments.iter().any(|comment| comment.whole.start < offset && offset <= comment.inside.end)
    }
}
