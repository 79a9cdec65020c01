//! What went wrong and where, as data. Text, JSON and the exit status all derive from it.

use super::Span;

pub type Fallible<T> = Result<T, Diagnostic>;

/// The class of a failure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A request that makes no sense, or input that cannot be read or decoded.
    Usage,
    /// A syntax error, or an invalid bytecode file.
    Syntax,
    /// A type error, which includes an unbound name.
    Type,
    /// The program failed as it ran.
    Runtime,
    /// Memory, time, fuel or a stated limit on the input ran out.
    Limit,
    /// The run was stopped through its interrupt flag.
    Interrupted,
    /// Whoever was reading the program's output has gone.
    OutputClosed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    /// The program is accepted, but is unlikely to mean what it says.
    Warning,
}

/// An edit that cures a diagnostic.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    /// Empty for an insertion.
    pub span: Span,
    pub replacement: String,
}

/// One error or warning. Boxed, since every level of a deep recursion holds a `Result` with one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic(Box<Parts>);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parts {
    pub kind: ErrorKind,
    pub severity: Severity,
    pub title: String,
    /// The first label marks the culprit; the others explain.
    pub labels: Vec<(Span, String)>,
    pub helps: Vec<String>,
    pub fix: Option<Fix>,
    /// The lines of the call trace, innermost call first.
    pub trace: Vec<String>,
}

impl Diagnostic {
    pub fn new(kind: ErrorKind, title: impl Into<String>) -> Self {
        Self(Box::new(Parts {
            kind,
            severity: Severity::Error,
            title: title.into(),
            labels: vec![],
            helps: vec![],
            fix: None,
            trace: vec![],
        }))
    }

    pub fn usage(title: impl Into<String>) -> Self {
        Self::new(ErrorKind::Usage, title)
    }

    pub fn syntax(title: impl Into<String>) -> Self {
        Self::new(ErrorKind::Syntax, title)
    }

    pub fn typing(title: impl Into<String>) -> Self {
        Self::new(ErrorKind::Type, title)
    }

    pub fn limit(title: impl Into<String>) -> Self {
        Self::new(ErrorKind::Limit, title)
    }

    pub fn warning(title: impl Into<String>) -> Self {
        let mut warning = Self::syntax(title);
        warning.0.severity = Severity::Warning;
        warning
    }

    pub fn at(mut self, span: Span, label: impl Into<String>) -> Self {
        self.0.labels.push((span, label.into()));
        self
    }

    /// Makes another place the culprit. The present one stays, as an explanation.
    pub fn blaming(mut self, span: Span, label: &str) -> Self {
        self.0.labels.insert(0, (span, label.into()));
        self
    }

    /// Adds a label if there is a place for it.
    pub fn maybe_at(self, span: Option<Span>, label: impl Into<String>) -> Self {
        match span {
            Some(span) => self.at(span, label),
            None => self,
        }
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        self.maybe_help(Some(help))
    }

    pub fn maybe_help(mut self, help: Option<impl Into<String>>) -> Self {
        self.0.helps.extend(help.map(Into::into));
        self
    }

    pub fn with_kind(mut self, kind: ErrorKind) -> Self {
        self.0.kind = kind;
        self
    }

    pub fn without_help(mut self) -> Self {
        self.0.helps.clear();
        self
    }

    pub fn title_ending(mut self, ending: &str) -> Self {
        self.0.title.push_str(ending);
        self
    }

    pub fn with_trace(mut self, trace: Vec<String>) -> Self {
        self.0.trace = trace;
        self
    }

    pub fn with_fix(mut self, span: Span, replacement: impl Into<String>) -> Self {
        self.0.fix = Some(Fix { span, replacement: replacement.into() });
        self
    }

    pub fn span(&self) -> Option<Span> {
        self.labels.first().map(|(span, _)| *span)
    }
}

impl std::ops::Deref for Diagnostic {
    type Target = Parts;

    fn deref(&self) -> &Parts {
        &self.0
    }
}

/// `1 field`, `2 fields`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `a`, `a or b`, `a, b or c`; a long list ends in a count.
pub fn listed(items: impl IntoIterator<Item = String>, conjunction: &str) -> String {
    const MOST: usize = 12;
    let mut items: Vec<String> = items.into_iter().collect();
    if items.len() > MOST {
        let rest = items.split_off(MOST - 1).len();
        items.push(format!("{rest} more"));
    }
    match items.pop() {
        Some(last) if !items.is_empty() => format!("{} {conjunction} {last}", items.join(", ")),
        last => last.unwrap_or_default(),
    }
}
