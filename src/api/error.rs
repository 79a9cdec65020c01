//! A failure together with the source that it points into.

use std::fmt;

use crate::syntax::{Diagnostic, ErrorKind, SourceMap, render};

/// Why a program could not be compiled, loaded or run. It displays as the command line's full message.
///
/// ```
/// use tvm::{Compiler, ErrorKind, Language};
///
/// let error = Compiler::new(Language::Atfae).name("sum.atfae").compile("1 +\n  true").unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Type);
/// assert_eq!(error.message(), "expected `Number`, found `Boolean`");
/// let place = error.location().unwrap();
/// assert_eq!((place.file, place.line, place.column), ("sum.atfae", 2, 3));
/// ```
#[derive(Clone)]
pub struct Error {
    diagnostic: Diagnostic,
    sources: Option<SourceMap>,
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

impl Error {
    /// An error of the host's own, to be reported in the same way as tvm's.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self::placeless(Diagnostic::new(kind, message))
    }

    /// Adds a line of advice.
    #[must_use]
    pub fn with_help(self, help: impl Into<String>) -> Self {
        Self { diagnostic: self.diagnostic.help(help), ..self }
    }

    pub(super) fn placeless(diagnostic: Diagnostic) -> Self {
        Self { diagnostic, sources: None }
    }

    pub(super) fn within(sources: &SourceMap) -> impl Fn(Diagnostic) -> Self {
        |diagnostic| Self { diagnostic, sources: Some(sources.clone()) }
    }

    /// The class of the failure.
    pub fn kind(&self) -> ErrorKind {
        self.diagnostic.kind
    }

    /// The cause alone. It may quote the program's own text, control characters included.
    pub fn message(&self) -> &str {
        &self.diagnostic.title
    }

    /// Where the culprit is, if it is anywhere in the source.
    pub fn location(&self) -> Option<Location<'_>> {
        let span = self.diagnostic.span()?;
        let file = self.sources.as_ref()?.file(span);
        Some(Location { file: &file.name, line: file.line(span), column: file.column(span) })
    }

    /// Whether the text merely stopped too soon, so that more of it might mend the error.
    pub fn is_unfinished(&self) -> bool {
        self.diagnostic.is_unfinished
    }

    /// The full message in a terminal's colours.
    pub fn coloured(&self) -> String {
        render(&self.diagnostic, self.sources.as_ref(), true)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&render(&self.diagnostic, self.sources.as_ref(), false))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl std::error::Error for Error {}
