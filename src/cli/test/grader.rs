//! Takes one file from its path to its report.

use std::collections::BTreeSet;
use std::io;
use std::path::Path;

use tvm::{Error, Language};

use super::files::Found;
use super::listing;
use super::protocol::{Attachment, Attempt, Job};
use super::suite::{HOW_TO_TEST, Suite};
use super::supervisor::Worker;
use super::verdict::{Graded, Report};
use crate::flags::{CompileFlags, LimitFlags};
use crate::input::{name_of, read_source, unknown_language, usage};
use crate::json::{Limit, Status};
use crate::{output, report};

pub struct Grader {
    /// The tests of `--with`.
    tests: Option<Suite>,
    /// The predeclared names that those use.
    predeclared: BTreeSet<String>,
    defines: Vec<String>,
    compile: CompileFlags,
    limits: LimitFlags,
}

struct Submission<'a> {
    name: &'a str,
    source: &'a [u8],
}

impl Grader {
    pub fn new(
        tests: Option<&Path>,
        defines: Vec<String>,
        language: Option<Language>,
        compile: CompileFlags,
        limits: LimitFlags,
    ) -> Result<Self, Error> {
        let defines =
            defines.iter().map(|name| name.trim().to_owned()).filter(|name| !name.is_empty()).collect();
        let mut grader = Self { tests: None, predeclared: BTreeSet::new(), defines, compile, limits };
        let Some(path) = tests else { return Ok(grader) };
        let source = read_source(path)?;
        let language =
            language.or(Language::from_path(path)).ok_or_else(|| unknown_language(&name_of(path)))?;
        let suite = Suite::read(name_of(path), source, compile.compiler(language))?;
        if suite.parts.is_empty() {
            return Err(usage(format!("{} holds no test", suite.name)).with_help(HOW_TO_TEST));
        }
        grader.predeclared = suite.vet()?;
        if let Some(line) = suite.unused_line.filter(|_| !report::hides_warnings()) {
            output::tell(listing::unused_code(&suite.name, line));
        }
        grader.tests = Some(suite);
        Ok(grader)
    }

    /// That of every submission.
    pub fn language(&self) -> Option<Language> {
        self.tests.as_ref().map(|tests| tests.script.language())
    }

    /// It fails only if no process can be started, which is no fault of the file's.
    pub fn grade(&self, Found { path, language }: &Found) -> io::Result<Graded> {
        let file = name_of(path);
        Ok(match (language, &self.tests) {
            (Err(reason), _) => Graded::Skipped { file, reason: reason.to_string() },
            (Ok(_), Some(tests)) => {
                let (mut load, runs) = match read_source(path) {
                    Ok(source) => self.run(tests, Some(Submission { name: &file, source: &source }))?,
                    Err(error) => (Attempt::failed(&error), Vec::new()),
                };
                load.shadowed.retain(|name| self.predeclared.contains(name));
                Graded::Tested(Report::new(file, Some(tests), load, runs))
            }
            (&Ok(language), None) => match self.own_tests(path, language) {
                Err(error) => Graded::Tested(Report::new(file, None, Attempt::failed(&error), Vec::new())),
                Ok(suite) if suite.parts.is_empty() => {
                    Graded::Skipped { file, reason: "it holds no test".into() }
                }
                Ok(suite) => {
                    let (load, runs) = self.run(&suite, None)?;
                    Graded::Tested(Report::new(file, Some(&suite), load, runs))
                }
            },
        })
    }

    fn own_tests(&self, path: &Path, language: Language) -> Result<Suite, Error> {
        Suite::read(name_of(path), read_source(path)?, self.compile.compiler(language))
    }

    /// The run that loads the submission and, if that succeeds, the run of each part.
    ///
    /// When a part costs the worker its life or its memory, a new worker goes through the earlier parts again,
    /// except those that reached a limit, and takes over.
    fn run(&self, suite: &Suite, submission: Option<Submission>) -> io::Result<(Attempt, Vec<Attempt>)> {
        let mut job = Job {
            language: suite.script.language().name().into(),
            compile: self.compile,
            limits: self.limits,
            tests: Attachment { name: suite.name.clone(), size: suite.source.len() },
            submission: submission
                .as_ref()
                .map(|file| Attachment { name: file.name.into(), size: file.source.len() }),
            defines: self.defines.clone(),
            parts: Vec::new(),
        };
        let files = [&suite.source[..], submission.as_ref().map_or(&[], |file| file.source)];
        let (mut first_load, mut runs) = (None, Vec::<Attempt>::new());
        while runs.len() < suite.parts.len() {
            let is_wanted =
                |&part: &usize| runs.get(part).is_none_or(|run| run.limit.is_none() && !run.has_crashed);
            job.parts = (0..suite.parts.len()).filter(is_wanted).collect();
            let mut worker = Worker::start(&job, files)?;

            let load = if submission.is_some() { worker.next_run() } else { Attempt::default() };
            if load.status != Status::Ok {
                return Ok((load, Vec::new()));
            }
            first_load.get_or_insert(load);
            for &part in &job.parts {
                let run = worker.next_run();
                let is_spent = run.fuel_used.is_none() || run.limit == Some(Limit::Memory);
                // If going through a part again is what fails, the next new one bears that, so that the loop ends.
                if part == runs.len() || is_spent {
                    runs.push(run);
                }
                if is_spent {
                    break;
                }
            }
        }
        Ok((first_load.unwrap_or_default(), runs))
    }
}
