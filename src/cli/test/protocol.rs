//! What passes between `tvm test` and a worker. The worker reads a line with a [`Job`], and then the bytes of
//! its files. It answers with a line for each [`Attempt`]: first the submission's, if there is one, then each part's.

use serde::{Deserialize, Serialize};
use tvm::Error;

use crate::flags::{CompileFlags, LimitFlags};
use crate::json::{Limit, Message, Status};

#[derive(Clone, Serialize, Deserialize)]
pub struct Job {
    pub language: String,
    pub compile: CompileFlags,
    pub limits: LimitFlags,
    pub tests: Attachment,
    pub submission: Option<Attachment>,
    pub defines: Vec<String>,
    /// The parts of the tests to run, in order.
    pub parts: Vec<usize>,
}

/// A file whose bytes follow the job.
#[derive(Clone, Serialize, Deserialize)]
pub struct Attachment {
    pub name: String,
    pub size: usize,
}

/// What came of loading a submission, or of running a part of the tests.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Attempt {
    pub status: Status,
    pub value: Option<String>,
    pub output: String,
    pub limit: Option<Limit>,
    /// Unknown if the worker had to be ended.
    pub fuel_used: Option<u64>,
    pub diagnostics: Vec<Message<'static>>,
    pub warnings: Vec<Message<'static>>,
    /// The predeclared names that a submission has redefined.
    pub shadowed: Vec<String>,
    /// Whether the worker died without saying why. No test can expect that.
    pub has_crashed: bool,
}

impl Attempt {
    pub fn failed(error: &Error) -> Self {
        Self {
            status: error.kind().into(),
            limit: error.limit().map(Limit::from),
            fuel_used: Some(error.fuel_used()),
            diagnostics: Message::all(error.diagnostics()),
            warnings: Message::all(error.warnings()),
            ..Self::default()
        }
    }

    /// For a limit that ends the worker.
    pub fn cut_short(limit: Limit, rendered: &str) -> Self {
        let error = Error::new(tvm::ErrorKind::Limit, Message::of_limit(rendered).message);
        Self { limit: Some(limit), fuel_used: None, ..Self::failed(&error) }
    }
}
