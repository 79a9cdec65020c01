//! What is reported of each file and test. These are the fields of `--json`.

use serde::{Deserialize, Serialize};

use super::protocol::Attempt;
use super::suite::Suite;
use crate::json::{Limit, Message, Status};
use crate::report;

#[derive(Serialize, Deserialize)]
pub enum Graded {
    Tested(Report),
    Skipped { file: String, reason: String },
}

#[derive(Serialize, Deserialize)]
pub struct Report {
    pub file: String,
    /// Of loading it, as are the next three.
    pub status: Status,
    limit: Option<Limit>,
    pub diagnostics: Vec<Message<'static>>,
    pub warnings: Vec<Message<'static>>,
    pub passed: usize,
    pub failed: usize,
    pub shadows: Vec<String>,
    pub tests: Vec<Verdict>,
}

#[derive(Serialize, Deserialize)]
pub struct Verdict {
    pub line: usize,
    pub code: String,
    pub passed: bool,
    pub status: Status,
    pub value: Option<String>,
    pub expected: String,
    pub output: String,
    limit: Option<Limit>,
    fuel_used: Option<u64>,
    pub diagnostics: Vec<Message<'static>>,
}

impl Report {
    /// There is a run for each part of the suite, or none if the file did not load.
    pub fn new(file: String, suite: Option<&Suite>, load: Attempt, runs: Vec<Attempt>) -> Self {
        let tests = suite.map(|suite| verdicts(suite, &load, &runs)).unwrap_or_default();
        let passed = tests.iter().filter(|test| test.passed).count();
        let Attempt { status, limit, diagnostics, mut warnings, shadowed: mut shadows, .. } = load;
        if report::hides_warnings() {
            warnings.clear();
        }
        shadows.sort_unstable();
        shadows.dedup();
        Self {
            file,
            status,
            limit,
            diagnostics,
            warnings,
            passed,
            failed: tests.len() - passed,
            shadows,
            tests,
        }
    }

    pub fn has_passed(&self) -> bool {
        self.status == Status::Ok && self.failed == 0
    }

    pub fn json(&self) -> String {
        serde_json::to_string(self).expect("a report is plain data") + "\n"
    }
}

fn verdicts(suite: &Suite, load: &Attempt, runs: &[Attempt]) -> Vec<Verdict> {
    let not_run =
        Attempt { status: load.status, limit: load.limit, fuel_used: Some(0), ..Attempt::default() };
    let mut verdicts = Vec::new();
    for (index, part) in suite.parts.iter().enumerate() {
        let run = runs.get(index);
        for test in &part.tests {
            let passed =
                run.is_some_and(|run| test.expectation.is_met(run, part.status(), suite.script.language()));
            let Attempt { status, value, output, limit, fuel_used, diagnostics, .. } =
                run.unwrap_or(&not_run).clone();
            verdicts.push(Verdict {
                line: suite.script.line(test.comment),
                code: part.last_line.clone(),
                passed,
                status,
                value,
                expected: test.expected.clone(),
                output,
                limit,
                fuel_used,
                diagnostics,
            });
        }
    }
    verdicts
}

#[derive(Default)]
pub struct Tally {
    pub files: usize,
    pub failed_files: usize,
    /// Files whose own tests could not be read.
    pub unusable_files: usize,
    pub skipped_files: usize,
    pub tests: usize,
    pub failed_tests: usize,
}

impl Tally {
    pub fn add(&mut self, graded: &Graded) {
        let Graded::Tested(report) = graded else {
            self.skipped_files += 1;
            return;
        };
        self.files += 1;
        self.failed_files += usize::from(!report.has_passed());
        self.unusable_files += usize::from(report.tests.is_empty());
        self.tests += report.tests.len();
        self.failed_tests += report.failed;
    }

    pub fn status(&self) -> Status {
        match (self.unusable_files, self.failed_tests) {
            (0, 0) => Status::Ok,
            (0, _) => Status::Runtime,
            _ => Status::Usage,
        }
    }
}
