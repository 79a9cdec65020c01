//! The report in JUnit's XML, which CI services and gradebooks read.

use std::io::{self, BufWriter, Read, Seek, Write};
use std::path::PathBuf;

use quick_xml::Writer;
use quick_xml::events::BytesText;
use tempfile::SpooledTempFile;
use tvm::Error;
use tvm::internals::printable;

use super::listing::{failure, rendered};
use super::queue::{SPOOLED_BYTES, no_room};
use super::verdict::{Report, Tally};
use crate::json::Status;
use crate::save;

pub struct Junit {
    target: PathBuf,
    /// They wait here, since the totals come first.
    suites: SpooledTempFile,
}

struct Case<'r> {
    name: String,
    line: Option<usize>,
    /// Its first line is the summary.
    failure: Option<String>,
    output: &'r str,
}

impl Junit {
    /// A target that cannot be written is refused now, and not after the whole class has been graded.
    pub fn new(target: PathBuf) -> Result<Self, Error> {
        save::spare_sources(&target, "--junit")?;
        if target.is_dir() {
            return Err(save::cannot_write(&target, &io::ErrorKind::IsADirectory.into()));
        }
        if target != *"-" && !target.exists() {
            tempfile::tempfile_in(save::folder_of(&target))
                .map_err(|error| save::cannot_write(&target, &error.kind().into()))?;
        }
        Ok(Self { target, suites: SpooledTempFile::new(SPOOLED_BYTES) })
    }

    pub fn add(&mut self, report: &Report, tests_name: &str) -> Result<(), Error> {
        let mut out = BufWriter::new(&mut self.suites);
        write_suite(&mut out, report, tests_name).and_then(|()| out.flush()).map_err(no_room)
    }

    pub fn save(mut self, tally: &Tally) -> Result<(), Error> {
        let (tests, failures) =
            (tally.tests + tally.unusable_files, tally.failed_tests + tally.unusable_files);
        let start = format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
             <testsuites name=\"tvm test\" tests=\"{tests}\" failures=\"{failures}\" errors=\"0\">\n"
        );
        self.suites.rewind().map_err(no_room)?;
        save::save(&self.target, start.as_bytes().chain(self.suites).chain(&b"</testsuites>\n"[..]))
    }
}

fn cases(report: &Report) -> Vec<Case<'_>> {
    let not_loaded = (report.status != Status::Ok).then(|| {
        let cause = report.diagnostics.first().map_or("", |first| &first.message);
        format!("the file does not load: {cause}\n{}", rendered(&report.diagnostics))
    });
    if report.tests.is_empty() {
        return vec![Case { name: "reading its tests".into(), line: None, failure: not_loaded, output: "" }];
    }
    let cases = report.tests.iter().map(|test| Case {
        name: format!("line {}: {}", test.line, test.code),
        line: Some(test.line),
        failure: not_loaded.clone().or_else(|| (!test.passed).then(|| failure(test))),
        output: &test.output,
    });
    cases.collect()
}

fn write_suite(out: &mut impl Write, report: &Report, tests_name: &str) -> io::Result<()> {
    let (cases, file) = (cases(report), as_text(&report.file));
    let failures = cases.iter().filter(|case| case.failure.is_some()).count();
    let (tests, failures) = (cases.len().to_string(), failures.to_string());
    Writer::new_with_indent(&mut *out, b' ', 2)
        .create_element("testsuite")
        .with_attributes([
            ("name", &*file),
            ("tests", &tests),
            ("failures", &failures),
            ("errors", "0"),
            ("skipped", "0"),
        ])
        .write_inner_content(|xml| {
            cases.iter().try_for_each(|case| write_case(xml, case, &file, tests_name))
        })?;
    writeln!(out)
}

fn write_case(xml: &mut Writer<impl Write>, case: &Case, file: &str, tests_name: &str) -> io::Result<()> {
    let mut element = xml
        .create_element("testcase")
        .with_attributes([("name", &*as_text(&case.name)), ("classname", file)]);
    if let Some(line) = case.line {
        element = element.with_attributes([("file", &*as_text(tests_name)), ("line", &line.to_string())]);
    }
    if case.failure.is_none() && case.output.is_empty() {
        return element.write_empty().map(drop);
    }
    element.write_inner_content(|xml| {
        if let Some(failure) = case.failure.as_deref().map(as_text) {
            let first_lines = failure.lines().take(if failure.starts_with("expected") { 2 } else { 1 });
            let summary = first_lines.collect::<Vec<_>>().join("; ").replacen("actual:   ", "actual: ", 1);
            xml.create_element("failure")
                .with_attribute(("message", &*summary))
                .write_text_content(BytesText::new(&failure))?;
        }
        if !case.output.is_empty() {
            xml.create_element("system-out").write_text_content(BytesText::new(&as_text(case.output)))?;
        }
        Ok(())
    })?;
    Ok(())
}

/// XML cannot hold most control characters, or these two others, even when they are escaped.
fn as_text(text: &str) -> String {
    printable(text).replace('\u{FFFE}', "\\u{fffe}").replace('\u{FFFF}', "\\u{ffff}")
}
