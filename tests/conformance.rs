//! Runs every case under `tests/cases` through the real binary: as it is, without the optimiser, and
//! from a saved file. `tests/cases/README.md` gives the format.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::{Command, Output, Stdio};

use tvm::internals::{RowId, counted_steps};
use tvm::{Compiler, Language};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Route {
    Plain,
    Unoptimised,
    Saved,
}

#[derive(Default)]
struct Case<'a> {
    name: &'a str,
    program: String,
    stdout: &'a str,
    stderr: &'a str,
    status: i32,
    only_checks: bool,
    flags: Vec<&'a str>,
    arguments: Vec<String>,
}

impl<'a> Case<'a> {
    fn parse(text: &'a str) -> Self {
        let (header, body) = text.split_once('\n').unwrap_or((text, ""));
        let (program, stdout) = body
            .split_once("\n---\n")
            .or(body.strip_prefix("---\n").map(|rest| ("", rest)))
            .unwrap_or((body, ""));
        let mut fields = header.split(" | ").map(str::trim);
        let mut case =
            Self { name: fields.next().unwrap(), program: format!("{program}\n"), stdout, ..Self::default() };
        for field in fields {
            match field.split_once(' ').unwrap_or((field, "")) {
                ("exit", status) => case.status = status.parse().unwrap(),
                ("check", _) => case.only_checks = true,
                ("stderr", words) => case.stderr = words,
                ("flags", flags) => case.flags = flags.split_whitespace().collect(),
                ("args", arguments) => case.arguments = shlex::split(arguments).unwrap(),
                _ => panic!("{}: unknown field {field}", case.name),
            }
        }
        case
    }

    fn run(&self, language: &str, route: Route, folder: &Path) -> Output {
        let file = format!("case.{language}");
        fs::write(folder.join(&file), &self.program).unwrap();
        let arguments: Vec<&str> = self.arguments.iter().map(String::as_str).collect();
        let tvm = |parts: &[&[&str]]| {
            Command::new(env!("CARGO_BIN_EXE_tvm"))
                .args(parts.concat())
                .current_dir(folder)
                .stdin(Stdio::null())
                .output()
                .unwrap()
        };
        match route {
            _ if self.only_checks => tvm(&[&["check", &file], &self.flags]),
            Route::Plain => tvm(&[&["run", &file], &self.flags, &["--"], &arguments]),
            Route::Unoptimised => tvm(&[&["run", "-O0", &file], &self.flags, &["--"], &arguments]),
            Route::Saved => {
                // Each flag with its value, if it has one.
                let flags = self.flags.chunk_by(|_, next| !next.starts_with('-'));
                let (compiling, running): (Vec<_>, Vec<_>) =
                    flags.partition(|flag| matches!(flag[0], "--no-check" | "-O0" | "--chapter"));
                let (compiling, running) = (compiling.concat(), running.concat());
                let built = tvm(&[&["build", &file, "-o", "case.tvmb"], &compiling]);
                if built.status.success() {
                    tvm(&[&["run", "case.tvmb"], &running, &["--"], &arguments])
                } else {
                    built
                }
            }
        }
    }

    fn fault(&self, done: &Output) -> Option<String> {
        let (stdout, stderr) = (String::from_utf8_lossy(&done.stdout), String::from_utf8_lossy(&done.stderr));
        let passes = done.status.code() == Some(self.status)
            && stdout.trim_end_matches('\n') == self.stdout.trim_end_matches('\n')
            && stderr.contains(self.stderr)
            && (self.status == 0 || !stderr.trim().is_empty());
        (!passes).then(|| {
            format!(
                "{}, expected {}\nprinted:\n{stdout}expected:\n{}\n{stderr}",
                done.status, self.status, self.stdout
            )
        })
    }
}

/// Visits each case of a language, with the file that it is in.
fn each_case(language: &str, mut visit: impl FnMut(&Path, Case)) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases").join(language);
    for file in fs::read_dir(folder).unwrap() {
        let path = file.unwrap().path();
        let text = format!("\n{}", fs::read_to_string(&path).unwrap());
        for case in text.split("\n### ").skip(1) {
            visit(&path, Case::parse(case));
        }
    }
}

fn conforms(language: &str, route: Route) {
    let (folder, mut cases, mut faults) = (tempfile::tempdir().unwrap(), 0, Vec::new());
    each_case(language, |path, case| {
        if route == Route::Plain || !case.only_checks {
            cases += 1;
            let fault = case.fault(&case.run(language, route, folder.path()));
            faults.extend(fault.map(|fault| format!("{}: {}: {fault}", path.display(), case.name)));
        }
    });
    assert!(
        cases > 0 && faults.is_empty(),
        "{} of {cases} cases failed:\n{}",
        faults.len(),
        faults.join("\n")
    );
}

#[test]
fn every_row_of_the_handler_table_is_run_by_a_case() {
    // A heading only holds data for the calls of its function.
    let mut unused: BTreeSet<RowId> =
        RowId::ALL.iter().copied().filter(|&row| row != RowId::Heading).collect();
    for language in [Language::Tifae, Language::Atfae, Language::Source, Language::Flang] {
        each_case(language.name(), |path, case| {
            let is_long = path.ends_with("deep.cases") || path.ends_with("depth.cases");
            if is_long
                || case.status != 0
                || case.only_checks
                || !case.flags.is_empty()
                || !case.arguments.is_empty()
            {
                return;
            }
            let program = Compiler::new(language).compile(&case.program).unwrap();
            let Ok((instrs, counts)) = counted_steps(&program) else { return };
            for (instr, _) in instrs.iter().zip(counts).filter(|&(_, count)| count > 0) {
                unused.remove(&instr.step.row);
            }
        });
    }
    assert_eq!(unused, BTreeSet::new());
}

macro_rules! languages {
    ($($language:ident)*) => {$(
        mod $language {
            use super::*;

            #[test]
            fn plain() {
                conforms(stringify!($language), Route::Plain);
            }

            #[test]
            fn unoptimised() {
                conforms(stringify!($language), Route::Unoptimised);
            }

            #[test]
            fn saved() {
                conforms(stringify!($language), Route::Saved);
            }
        }
    )*};
}

languages!(tifae atfae source flang);
