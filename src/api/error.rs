//! A failure: one error, or all those of a text.

use std::fmt;

use super::diagnostic::{Diagnostic, Location};
use crate::lang::{Diagnostics, deciding};
use crate::syntax::{self, ErrorKind, SourceMap};
use crate::vm::Limit;

/// Why a program could not be compiled, loaded or run. It displays as the command line's full message.
///
/// A text may have several errors, which [`diagnostics`](Self::diagnostics) lists. The other methods speak
/// of the one that decides the exit status: the first syntax error, or else the first error.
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
    /// Never empty.
    errors: Vec<Diagnostic>,
    deciding: usize,
    warnings: Vec<Diagnostic>,
    is_cut_short: bool,
    is_unfinished: bool,
    /// The limit that a run reached, if it was one that the host had set.
    limit: Option<Limit>,
    fuel_used: u64,
}

impl Error {
    /// An error of the host's own, to be reported in the same way as tvm's.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self::placeless(syntax::Diagnostic::new(kind, message))
    }

    /// Adds a line of advice.
    #[must_use]
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        let parts = &mut self.errors[self.deciding].parts;
        *parts = parts.clone().help(help);
        self
    }

    fn single(error: Diagnostic) -> Self {
        Self {
            errors: vec![error],
            deciding: 0,
            warnings: Vec::new(),
            is_cut_short: false,
            is_unfinished: false,
            limit: None,
            fuel_used: 0,
        }
    }

    pub(crate) fn placeless(parts: syntax::Diagnostic) -> Self {
        Self::single(Diagnostic { parts, sources: None })
    }

    pub(crate) fn within(sources: &SourceMap) -> impl Fn(syntax::Diagnostic) -> Self {
        |parts| Self::single(Diagnostic { parts, sources: Some(sources.clone()) })
    }

    /// The warnings of a text, if it has no errors.
    pub(crate) fn verdict(diagnostics: &Diagnostics, sources: &SourceMap) -> Result<Vec<Diagnostic>, Self> {
        let Diagnostics { errors, warnings, is_cut_short, is_unfinished } = diagnostics.clone();
        let warnings = Diagnostic::all(warnings, sources);
        if errors.is_empty() {
            return Ok(warnings);
        }
        let deciding = deciding(&errors);
        Err(Self {
            errors: Diagnostic::all(errors, sources),
            deciding,
            warnings,
            is_cut_short,
            is_unfinished,
            limit: None,
            fuel_used: 0,
        })
    }

    pub(crate) fn with_warnings(self, warnings: &[Diagnostic]) -> Self {
        Self { warnings: warnings.to_vec(), ..self }
    }

    pub(crate) fn after_running(self, limit: Option<Limit>, fuel_used: u64) -> Self {
        Self { limit, fuel_used, ..self }
    }

    /// Which limit was reached, if one was.
    pub fn limit(&self) -> Option<Limit> {
        (self.kind() == ErrorKind::Limit).then(|| self.limit.unwrap_or(Limit::Input))
    }

    /// The fuel that the run used before it failed; none if nothing ran.
    pub fn fuel_used(&self) -> u64 {
        self.fuel_used
    }

    /// The class of the failure.
    pub fn kind(&self) -> ErrorKind {
        self.errors[self.deciding].parts.kind
    }

    /// The cause alone. It may quote the program's own text, control characters included.
    pub fn message(&self) -> &str {
        self.errors[self.deciding].message()
    }

    /// Where the culprit is, if it is anywhere in the source.
    pub fn location(&self) -> Option<Location<'_>> {
        self.errors[self.deciding].location()
    }

    /// Every error that no earlier one caused, in source order, up to 20.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.errors
    }

    /// The warnings about a text that was refused, or about a session's entry that failed.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Whether the text merely stopped too soon, so that more of it might mend the error.
    pub fn is_unfinished(&self) -> bool {
        self.is_unfinished
    }

    /// The full message in a terminal's colours.
    pub fn coloured(&self) -> String {
        self.joined(Diagnostic::coloured)
    }

    fn joined(&self, render: fn(&Diagnostic) -> String) -> String {
        let mut messages: Vec<_> = self.errors.iter().map(render).collect();
        if self.is_cut_short {
            messages.push(format!("there are more errors; only {} are shown", self.errors.len()));
        }
        messages.join("\n\n")
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.joined(Diagnostic::to_string))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl std::error::Error for Error {}
