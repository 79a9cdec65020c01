//! What the page asks, and the limits that it is answered under.

use std::time::Duration;

use serde::Deserialize;
use tvm::{Chapter, Compiler, Language, Limits};

/// A browser's module has 4 GB of addresses at most, and a phone grants far less.
const MAX_MEMORY: usize = 256 << 20;
const MAX_OUTPUT: usize = 1 << 20;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Request {
    #[serde(flatten)]
    pub question: Question,
    pub text: String,
    language: String,
    chapter: Option<u8>,
    checks_types: bool,
    optimises: bool,
    /// The lines for `prompt`.
    pub input: String,
    pub arguments: Vec<String>,
    seed: u64,
    max_memory: Option<usize>,
}

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
pub enum Question {
    Run,
    /// What `tvm check --bindings` prints.
    Check,
    Problems,
    Hover {
        offset: usize,
    },
    Bytecode,
    Steps,
    Derivation,
}

impl Request {
    pub fn compiler(&self) -> Compiler {
        let language = Language::from_name(&self.language).expect("the page offers only tvm's languages");
        let compiler =
            Compiler::new(language).name("program").check_types(self.checks_types).optimise(self.optimises);
        match self.chapter.and_then(Chapter::from_number) {
            Some(chapter) => compiler.chapter(chapter),
            None => compiler,
        }
    }

    pub fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        limits.max_memory = self.max_memory.unwrap_or(MAX_MEMORY);
        limits.max_output = Some(MAX_OUTPUT);
        limits.seed = Some(self.seed);
        // It is never reached. But the machine keeps asking the time, and then the worker passes output on.
        limits.timeout = Some(Duration::MAX);
        limits
    }
}
