//! One error or warning, together with the source that it points into.

use std::fmt;

use crate::syntax::{self, SourceMap, Span, render};

/// One error or warning. It displays as the command line's full message.
///
/// ```
/// use tvm::{Compiler, Language};
///
/// let error = Compiler::new(Language::Tifae).check("val a = 1 +;\nval b = 2 + true;\nb").unwrap_err();
/// let lines: Vec<_> = error.diagnostics().iter().map(|error| error.location().unwrap().line).collect();
/// assert_eq!(lines, [1, 2]);
/// ```
#[derive(Clone)]
pub struct Diagnostic {
    pub(crate) parts: syntax::Diagnostic,
    pub(crate) sources: Option<SourceMap>,
}

/// A place in a source file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location<'a> {
    /// The name that the source was compiled under.
    pub file: &'a str,
    /// From 1.
    pub line: usize,
    /// From 1, in characters.
    pub column: usize,
}

impl Diagnostic {
    pub(super) fn all(diagnostics: Vec<syntax::Diagnostic>, sources: &SourceMap) -> Vec<Self> {
        diagnostics.into_iter().map(|parts| Self { parts, sources: Some(sources.clone()) }).collect()
    }

    /// The cause alone. It may quote the program's own text, control characters included.
    pub fn message(&self) -> &str {
        &self.parts.title
    }

    /// Where the culprit starts, if it is anywhere in the source.
    pub fn location(&self) -> Option<Location<'_>> {
        self.locate(self.parts.span()?)
    }

    /// The place just after the culprit.
    pub fn end(&self) -> Option<Location<'_>> {
        self.locate(self.parts.span()?.after())
    }

    fn locate(&self, span: Span) -> Option<Location<'_>> {
        let file = self.sources.as_ref()?.file(span);
        Some(Location { file: &file.name, line: file.line(span), column: file.column(span) })
    }

    /// The full message in a terminal's colours.
    pub fn coloured(&self) -> String {
        render(&self.parts, self.sources.as_ref(), true)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&render(&self.parts, self.sources.as_ref(), false))
    }
}

impl fmt::Debug for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl PartialEq for Diagnostic {
    fn eq(&self, other: &Self) -> bool {
        self.parts == other.parts && self.location() == other.location()
    }
}

impl Eq for Diagnostic {}
