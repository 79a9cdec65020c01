//! A text with its problems and its names.

use std::ops::Range;
use std::sync::Arc;

use super::index::NameIndex;
use super::offsets::Offsets;
use crate::lang::{Analysis, BinderKind, Depth};
use crate::syntax::{Diagnostic, Severity, SourceFile, SourceMap, Span, printable};
use crate::{Chapter, Compiler, ErrorKind};

/// A longer text could not be analysed between two keystrokes.
const MAX_SIZE: usize = 4 << 20;

pub struct Document {
    pub(super) compiler: Compiler,
    sources: SourceMap,
    pub(super) offsets: Offsets,
    pub(super) index: NameIndex,
    problems: Vec<Problem>,
}

/// An error or a warning.
pub struct Problem {
    pub range: Range<usize>,
    /// `None` for a warning.
    pub kind: Option<ErrorKind>,
    /// The cause, and then a line for each piece of advice.
    pub message: String,
    /// Other places that explain it.
    pub related: Vec<(Range<usize>, String)>,
    pub fix: Option<Edit>,
}

pub struct Edit {
    pub range: Range<usize>,
    pub text: String,
}

impl Document {
    /// Whether a text starts with `// chapter=N`, which marks it as Source.
    pub fn names_a_chapter(text: &str) -> bool {
        Chapter::named_in(text.trim_start_matches('\u{FEFF}')).is_some()
    }

    /// Past a limit, a document has that one problem.
    pub fn new(compiler: Compiler, text: &str) -> Self {
        let sources = SourceMap::new(Arc::default());
        let mut document = Self {
            compiler,
            sources,
            offsets: Offsets::default(),
            index: NameIndex::default(),
            problems: Vec::new(),
        };
        if text.len() > MAX_SIZE {
            let title =
                format!("this text exceeds the limit of {} MB for checking in an editor", MAX_SIZE >> 20);
            document.problems.push(document.problem(&Diagnostic::limit(title)));
            return document;
        }
        let (offsets, text) = Offsets::of(text);
        document.offsets = offsets;
        document.sources = SourceMap::new(Arc::new(SourceFile::of_text(&document.compiler.name, text)));

        let (mut index, found) =
            document.analyse(|analysis| (NameIndex::of(analysis), analysis.diagnostics.clone()));
        if !found.errors.is_empty() {
            // A syntax error can hide any name. A type error can hide which constructor a case names.
            let has_syntax_error = found.errors.iter().any(|error| error.kind == ErrorKind::Syntax);
            let names = document.compiler.language.skim(document.file()).names;
            index.guess(&names, document.file(), |kind| has_syntax_error || kind == BinderKind::Constructor);
        }
        document.index = index;
        document.problems = match found.errors.iter().find(|error| error.kind == ErrorKind::Limit) {
            Some(limit) => vec![document.problem(limit)],
            None => found.errors.iter().chain(&found.warnings).map(|found| document.problem(found)).collect(),
        };
        document
    }

    /// The errors, and then the warnings.
    pub fn problems(&self) -> &[Problem] {
        &self.problems
    }

    /// The name at a cursor, if it has a binder.
    pub fn name_at(&self, offset: usize) -> Option<Range<usize>> {
        let (span, _) = self.index.mention_near(self.offsets.to_compiler(offset))?;
        Some(self.offsets.range(span))
    }

    /// Where the name at a cursor is declared, unless it is predeclared.
    pub fn definition(&self, offset: usize) -> Option<Range<usize>> {
        let (_, binder) = self.index.mention_near(self.offsets.to_compiler(offset))?;
        Some(self.offsets.range(self.index.binders[binder].span?))
    }

    /// Every mention of the name at a cursor, its declaration included.
    pub fn references(&self, offset: usize) -> Vec<Range<usize>> {
        let Some((_, binder)) = self.index.mention_near(self.offsets.to_compiler(offset)) else {
            return Vec::new();
        };
        self.index.mentions_of(binder).map(|span| self.offsets.range(span)).collect()
    }

    /// Every name that has a binder, in order, with the binder's kind.
    pub fn names(&self) -> impl Iterator<Item = (Range<usize>, BinderKind)> {
        self.index
            .mentions
            .iter()
            .map(|&(span, binder)| (self.offsets.range(span), self.index.binders[binder].kind))
    }

    pub(super) fn file(&self) -> &SourceFile {
        self.sources.last()
    }

    /// The same text gets the same binders each time.
    pub(super) fn analyse<T>(&self, read: impl FnOnce(&mut Analysis) -> T) -> T {
        let depth = self.compiler.depth().unwrap_or(Depth::Types);
        self.compiler.analyse(&self.sources, depth, read)
    }

    fn problem(&self, found: &Diagnostic) -> Problem {
        let mut message = found.title.clone();
        let own_label = found.labels.first().map(|(_, label)| label).filter(|label| !label.is_empty());
        if let Some(label) = own_label {
            message += &format!("\n{label}");
        }
        for help in &found.helps {
            message += &format!("\nhelp: {help}");
        }
        let related = |(span, label): &(Span, String)| {
            (
                self.offsets.range(*span),
                printable(if label.is_empty() { &found.title } else { label }).into_owned(),
            )
        };
        Problem {
            range: self.offsets.range(found.span().unwrap_or_default()),
            kind: (found.severity == Severity::Error).then_some(found.kind),
            message: printable(&message).into_owned(),
            related: found.labels.iter().skip(1).map(related).collect(),
            fix: found.fix.as_ref().map(|fix| Edit {
                range: self.offsets.range(fix.span),
                text: self.offsets.with_line_ends(&fix.replacement),
            }),
        }
    }
}
