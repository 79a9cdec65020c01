//! The report for people. Only tvm's own words start a line: whatever comes from a file is indented.

use std::io;

use clap::builder::styling::{AnsiColor, Style};
use tvm::internals::{counted, printable, shortened};

use super::verdict::{Report, Tally, Verdict};
use crate::json::{Message, Status};
use crate::report::uses_colour;

/// How much of a value or an output is shown, and how much of that comes before the first difference.
const MAX_SHOWN: usize = 300;
const SHOWN_BEFORE: usize = 60;

pub fn of_file(report: &Report, tests_name: &str) -> String {
    let (word, colour) =
        if report.has_passed() { ("ok  ", AnsiColor::Green) } else { ("FAIL", AnsiColor::Red) };
    let style = if uses_colour(&io::stdout()) { colour.on_default().bold() } else { Style::new() };
    let score = format!("{} of {} passed", report.passed, report.tests.len());
    let score = match report.status {
        Status::Ok => score,
        _ if report.tests.is_empty() => "its tests cannot be read".into(),
        _ => format!("{score}: it does not load"),
    };
    let mut text = format!("{style}{word}{style:#}  {}  {score}\n", one_line(&report.file));
    if !report.shadows.is_empty() {
        let names = report.shadows.join("`, `");
        text += &format!(
            "  note: it defines its own `{names}`, which the tests do not use unless --defines says so\n"
        );
    }
    if !report.has_passed() {
        text += &indented(&[rendered(&report.warnings), rendered(&report.diagnostics)].concat(), 2);
    }
    for test in report.tests.iter().filter(|test| !test.passed && report.status == Status::Ok) {
        text += &format!("  {}:{}: {}\n", one_line(tests_name), test.line, one_line(&test.code));
        text += &indented(&failure(test), 4);
    }
    text
}

/// What was expected, and what happened.
pub fn failure(test: &Verdict) -> String {
    let actual = match &test.value {
        _ if test.status != Status::Ok => {
            format!("error: {}", serde_json::json!(test.status).as_str().unwrap_or_default())
        }
        _ if test.expected.starts_with("output") && test.expected.ends_with('"') => {
            format!("output: {}", serde_json::json!(test.output))
        }
        Some(value) => value.clone(),
        None => "no value".into(),
    };
    let common = marks(&test.expected).zip(marks(&actual)).take_while(|((_, a), (_, b))| a == b).count();
    let skipped = if common > MAX_SHOWN / 3 { common - SHOWN_BEFORE } else { 0 };
    let shown = |text: &str| {
        let start = if skipped > 0 { marks(text).nth(skipped).map_or(0, |(at, _)| at) } else { 0 };
        let lines: Vec<&str> = text[start..].lines().take(MAX_SHOWN).map(str::trim_start).collect();
        let ellipsis = if skipped > 0 { "…" } else { "" };
        format!("{ellipsis}{}", shortened(&lines.join(" "), MAX_SHOWN))
    };
    format!(
        "expected: {}\nactual:   {}\n{}",
        shown(&test.expected),
        shown(&actual),
        rendered(&test.diagnostics)
    )
}

/// The characters in which two values may differ, with their offsets.
fn marks(text: &str) -> impl Iterator<Item = (usize, char)> {
    text.char_indices().filter(|&(_, c)| !c.is_whitespace() && c != '"' && c != '\'' && c != '\\')
}

pub fn rendered(messages: &[Message]) -> String {
    messages.iter().map(|message| format!("{}\n", message.rendered)).collect()
}

pub fn skipped(file: &str, reason: &str) -> String {
    format!("skipped {}: {reason}", one_line(file))
}

pub fn unused_code(tests_name: &str, line: usize) -> String {
    format!(
        "warning: {}:{line}: this code is not run, since no `expected` comment follows it",
        one_line(tests_name)
    )
}

pub fn summary(tally: &Tally) -> String {
    let (files, tests) = (tally.files - tally.failed_files, tally.tests - tally.failed_tests);
    let skipped =
        if tally.skipped_files > 0 { format!("; {} skipped", tally.skipped_files) } else { String::new() };
    format!(
        "\n{files} of {} and {tests} of {} passed{skipped}\n",
        counted(tally.files, "file"),
        counted(tally.tests, "test")
    )
}

fn one_line(text: &str) -> String {
    printable(text).replace('\n', "\\n")
}

fn indented(text: &str, spaces: usize) -> String {
    printable(text).lines().map(|line| format!("{:spaces$}{line}\n", "")).collect()
}
