//! The words and shapes that all commands share in JSON.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};
use tvm::{Diagnostic, ErrorKind};

/// How something ended. The numbers are exit statuses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    #[default]
    Ok = 0,
    Runtime = 1,
    Usage = 2,
    Syntax = 3,
    Type = 4,
    Limit = 5,
}

impl From<ErrorKind> for Status {
    fn from(kind: ErrorKind) -> Self {
        match kind {
            ErrorKind::Runtime => Self::Runtime,
            ErrorKind::Syntax => Self::Syntax,
            ErrorKind::Type => Self::Type,
            ErrorKind::Limit => Self::Limit,
            _ => Self::Usage,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Limit {
    Memory,
    Time,
    Fuel,
    Output,
    Input,
}

impl From<tvm::Limit> for Limit {
    fn from(limit: tvm::Limit) -> Self {
        match limit {
            tvm::Limit::Memory => Self::Memory,
            tvm::Limit::Time => Self::Time,
            tvm::Limit::Fuel => Self::Fuel,
            tvm::Limit::Output => Self::Output,
            _ => Self::Input,
        }
    }
}

/// How the message of a limit starts.
pub const LIMIT_REACHED: &str = "limit reached: ";

/// An error or a warning.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Message<'a> {
    pub message: Cow<'a, str>,
    file: Option<String>,
    line: Option<usize>,
    column: Option<usize>,
    end_line: Option<usize>,
    end_column: Option<usize>,
    pub rendered: Cow<'a, str>,
}

impl<'a> Message<'a> {
    /// For a text that starts with [`LIMIT_REACHED`]. It allocates nothing.
    pub fn of_limit(rendered: &'a str) -> Self {
        Self {
            message: rendered.trim_start_matches(LIMIT_REACHED).into(),
            rendered: rendered.into(),
            ..Self::default()
        }
    }

    pub fn all(diagnostics: &[Diagnostic]) -> Vec<Self> {
        diagnostics.iter().map(Self::from).collect()
    }
}

impl From<&Diagnostic> for Message<'_> {
    fn from(diagnostic: &Diagnostic) -> Self {
        let (start, end) = (diagnostic.location(), diagnostic.end());
        Self {
            message: diagnostic.message().to_owned().into(),
            file: start.map(|at| at.file.into()),
            line: start.map(|at| at.line),
            column: start.map(|at| at.column),
            end_line: end.map(|at| at.line),
            end_column: end.map(|at| at.column),
            rendered: diagnostic.to_string().into(),
        }
    }
}
