//! Cuts a file into tests, and finds the mistakes in it that no submission could make up for.

use std::collections::BTreeSet;

use tvm::internals::grading::{Comment, Script};
use tvm::internals::{Span, shortened};
use tvm::{Compiler, Error, Language};

use super::expectation::Expectation;
use crate::json::Status;

pub const HOW_TO_TEST: &str =
    "a test is code followed by a comment such as `// expected: 42`, or in Flang `(* expected: 42 *)`";

/// The most characters of a test's last line that name it.
const MAX_NAME: usize = 100;

pub struct Suite {
    pub name: String,
    pub source: Vec<u8>,
    pub script: Script,
    pub parts: Vec<Part>,
    /// The last line of the code that follows the last test, if there is any.
    pub unused_line: Option<usize>,
}

/// Code that runs as one entry. It has several tests if comments of different kinds follow one another.
pub struct Part {
    pub code: Span,
    pub last_line: String,
    pub tests: Vec<Test>,
}

pub struct Test {
    pub comment: Span,
    pub expectation: Expectation,
    /// What the comment says after `expected:`, or else after `expected`.
    pub expected: String,
}

impl Part {
    /// How its run should end.
    pub fn status(&self) -> Status {
        let error =
            |test: &Test| if let Expectation::Error(status) = test.expectation { Some(status) } else { None };
        self.tests.iter().find_map(error).unwrap_or(Status::Ok)
    }

    /// A run has one output, and one value or error.
    fn has_room_for(&self, expectation: &Expectation) -> bool {
        let is_output = |expectation: &Expectation| matches!(expectation, Expectation::Output(_));
        self.tests.iter().all(|test| is_output(&test.expectation) != is_output(expectation))
    }
}

impl Suite {
    pub fn read(name: String, source: Vec<u8>, compiler: Compiler) -> Result<Self, Error> {
        let script = Script::read(compiler.name(&name), &source)?;
        let found = script.skim();
        if let Some(&open) = found.invalid.iter().find(|&&text| holds_a_test(script.text(text))) {
            return Err(script.mistake(
                open,
                "this is not closed, so it swallows a test",
                "close the string or comment",
            ));
        }
        let mut suite = Self { name, source, script, parts: Vec::new(), unused_line: None };
        let mut start = 0;
        for comment in found.comments {
            if suite.add_test(comment, start)? {
                start = comment.whole.end;
            }
        }
        let unused = found.tokens.last().copied().filter(|token| token.start >= start);
        suite.unused_line = unused.map(|token| suite.script.line(token));
        Ok(suite)
    }

    /// Says whether the comment ends a test. Its code starts at the offset `start`.
    fn add_test(
        &mut self,
        Comment { whole, inside, token_before }: Comment,
        start: u32,
    ) -> Result<bool, Error> {
        let (script, text) = (&self.script, self.script.text(inside).trim());
        let Some(parsed) = Expectation::parse(text) else { return Ok(false) };
        let expectation =
            parsed.map_err(|cure| script.mistake(whole, "this `expected` comment is malformed", cure))?;
        let expected = text["expected".len()..].trim_start().trim_start_matches(':').trim_start().into();
        let test = Test { comment: whole, expectation, expected };

        match (token_before.filter(|token| token.start >= start), self.parts.last_mut()) {
            (Some(token), _) => {
                let line = script.last_line(token);
                let last_line = script.text(Span::new(line.start.max(start), line.end)).trim();
                let last_line = shortened(last_line, MAX_NAME).into();
                self.parts.push(Part { code: Span::new(start, whole.end), last_line, tests: vec![test] });
            }
            (None, Some(part)) if part.has_room_for(&test.expectation) => part.tests.push(test),
            (None, _) => {
                return Err(script.mistake(
                    whole,
                    "this test has no code",
                    "the code comes before its comment",
                ));
            }
        }
        Ok(true)
    }

    /// Refuses a test that nothing could pass. Yields the predeclared names that the tests use.
    pub fn vet(&self) -> Result<BTreeSet<String>, Error> {
        let code: Vec<Span> = self.parts.iter().map(|part| part.code).collect();
        let mut predeclared = BTreeSet::new();
        for (part, survey) in self.parts.iter().zip(self.script.survey(&code)?) {
            let refuse = |title, cure| Err(self.script.mistake(part.tests[0].comment, title, cure));
            let needs_a_value = part.tests.iter().any(|test| test.expectation.needs_a_value());
            match survey.refusal {
                Some(error) if Status::from(error.kind()) != part.status() => {
                    return Err(self.script.blame(error));
                }
                None if needs_a_value && !survey.has_value && self.script.language() != Language::Source => {
                    return refuse("this test has no value to compare", "end its code with an expression");
                }
                _ if part.status() == Status::Type && !self.script.checks_types() => {
                    return refuse(
                        "there are no type errors with --no-check",
                        "leave out the flag, or this test",
                    );
                }
                _ => predeclared.extend(survey.predeclared),
            }
        }
        Ok(predeclared)
    }
}

fn holds_a_test(text: &str) -> bool {
    let opens_a_comment =
        |before: &str| ["//", "/*", "(*"].iter().any(|mark| before.trim_end().ends_with(mark));
    text.match_indices("expected").any(|(at, _)| opens_a_comment(&text[..at]))
}
