//! `tvm test`.
//!
//! This process finds the files, and judges what comes of each test. The code itself runs in a *worker*, a
//! second process that serves one file and can only report what happened.

mod expectation;
mod files;
mod grader;
mod junit;
mod listing;
mod protocol;
mod queue;
mod suite;
mod supervisor;
mod verdict;
pub mod worker;

use std::io::Write;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Args;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use tvm::{Error, Language};

use crate::flags::{self, CompileFlags, LimitFlags};
use crate::input::usage;
use crate::json::Status;
use crate::output::{self, Output};
use crate::save;
use crate::signals::{self, CtrlC};
use grader::Grader;
use junit::Junit;
use verdict::{Graded, Tally};

#[derive(Args)]
#[command(
    after_help = "\
A test is the text up to one of these comments:
  // expected: VALUE
  // expected: NUMBER within TOLERANCE
  // expected output: \"what it prints\\n\"
  // expected error: runtime, syntax, type or limit

Limits apply to loading and to each test separately, and count the compiler too.
The status is 0 if every test passed, 1 if any failed, and 2 for wrong usage.

Examples:
  tvm test homework.js
  tvm test --with tests.js --junit report.xml submissions",
    mut_arg("max_memory", |flag| flag.default_value("1G")),
    mut_arg("timeout", |flag| flag.default_value("10")),
    mut_arg("max_output", |flag| flag.default_value("1M")),
    mut_arg("seed", |flag| flag.default_value("0"))
)]
pub struct Options {
    /// Files, and folders that stand for the source files under them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Run this file's tests on each of the others, in place of their own
    #[arg(long, value_name = "TESTS")]
    with: Option<PathBuf>,
    /// Names that a submission must define. The tests get these even if they are predeclared
    #[arg(long, value_name = "A,B", value_delimiter = ',', requires = "with")]
    defines: Vec<String>,
    /// Print a line of JSON for each file
    #[arg(long)]
    json: bool,
    /// Also save a report in JUnit's XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// How many files to test at a time [default: one a core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// The language [default: that of TESTS, or else of each file]
    #[arg(long, value_name = "LANGUAGE", value_parser = flags::language(), ignore_case = true)]
    lang: Option<Language>,
    #[command(flatten)]
    compile: CompileFlags,
    #[command(flatten)]
    limits: LimitFlags,
}

pub fn test(options: Options) -> Result<Status, Error> {
    let Options { paths, with, defines, json, junit, jobs, lang, compile, limits } = options;
    let grader = Grader::new(with.as_deref(), defines, lang, compile, limits)?;
    let found = files::find(&paths, with.as_deref(), lang, grader.language())?;
    if let Some(target) = &junit {
        let tested = found.iter().filter(|file| file.language.is_ok()).map(|file| &*file.path);
        save::spare_inputs(target, tested.chain(with.as_deref()), "--junit")?;
    }
    let mut junit = junit.map(Junit::new).transpose()?;
    let jobs = jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);

    signals::before_dying(CtrlC::Ends, || {
        supervisor::stop_workers();
        output::rescue();
    });
    let (progress, mut tally) = (progress_bar(found.len()), Tally::default());
    let tests_name = with.as_deref().map(|tests| tests.display().to_string());
    let done = queue::in_order(
        found,
        jobs,
        move |file| grader.grade(file),
        &progress,
        |graded| {
            tally.add(&graded);
            match graded {
                Graded::Skipped { file, reason } => {
                    progress.suspend(|| output::tell(listing::skipped(&file, &reason)));
                    Ok(())
                }
                Graded::Tested(report) => {
                    let tests_name = tests_name.as_deref().unwrap_or(&report.file);
                    let text = if json { report.json() } else { listing::of_file(&report, tests_name) };
                    progress.suspend(|| {
                        output::print(text).and_then(|()| Output.flush().map_err(output::failed))
                    })?;
                    junit.as_mut().map_or(Ok(()), |junit| junit.add(&report, tests_name))
                }
            }
        },
    );
    supervisor::stop_workers();
    progress.finish_and_clear();
    done?;

    if tally.files == 0 {
        return Err(nothing_to_test(with.is_some()));
    }
    if !json {
        output::print(listing::summary(&tally))?;
    }
    if let Some(junit) = junit {
        junit.save(&tally)?;
    }
    Ok(tally.status())
}

/// It is drawn only if standard error is a terminal.
fn progress_bar(files: usize) -> ProgressBar {
    let style =
        ProgressStyle::with_template("{bar:30} {pos} of {len} files").expect("the template is well formed");
    let bar = ProgressBar::new(files as u64).with_style(style).with_finish(ProgressFinish::AndClear);
    bar.tick();
    bar
}

fn nothing_to_test(has_tests: bool) -> Error {
    if has_tests {
        usage("there is no submission to test".into())
    } else {
        usage("no test was found".into())
            .with_help(suite::HOW_TO_TEST)
            .with_help("--with TESTS runs another file's tests")
    }
}
