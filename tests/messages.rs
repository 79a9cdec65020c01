//! Snapshots of what a student reads: messages and typing derivations, each under its program.
//!
//! The programs are in `tests/messages`: `LANGUAGE.txt` has one for each message, `LANGUAGE-beginners.txt`
//! the usual first mistakes, and `LANGUAGE-habits.txt` other languages' habits, slips and several errors at
//! once; `source-chapters.txt` is for Source §2 to §4. Each program follows a line `### title`, which may end
//! in `| no-check` or `| explain`.
//!
//! After a change, run with `INSTA_UPDATE=always` and read the diff.

use std::fs;
use std::path::{Path, PathBuf};

use tvm::{Compiler, Error, Io, Language, Limits, Program};

#[test]
fn tifae() {
    snapshot(Language::Tifae);
}

#[test]
fn atfae() {
    snapshot(Language::Atfae);
}

#[test]
fn source() {
    snapshot(Language::Source);
}

#[test]
fn source_chapters() {
    let compiler = Compiler::new(Language::Source).name("main.source");
    settings().bind(|| insta::assert_snapshot!("source-chapters", pages(&compiler, "source-chapters").0));
}

#[test]
fn flang() {
    snapshot(Language::Flang);
}

fn snapshot(language: Language) {
    let name = language.name();
    let compiler = Compiler::new(language).name(format!("main.{name}"));
    let (messages, derivations) = pages(&compiler, name);

    settings().bind(|| {
        insta::assert_snapshot!(format!("{name}-messages"), messages);
        insta::assert_snapshot!(format!("{name}-derivations"), derivations);
        for file in [format!("{name}-beginners"), format!("{name}-habits")] {
            insta::assert_snapshot!(file.clone(), pages(&compiler, &file).0);
        }
    });
}

fn settings() -> insta::Settings {
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(folder());
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings
}

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/messages")
}

/// The messages and the derivations of the programs in a file.
fn pages(compiler: &Compiler, file: &str) -> (String, String) {
    let programs = fs::read_to_string(folder().join(format!("{file}.txt"))).unwrap();
    let (mut messages, mut derivations) = (String::new(), String::new());
    for case in programs.split("### ").skip(1) {
        let (header, program) = case.trim_end().split_once('\n').unwrap();
        let (page, shown) = match header.split_once(" | ").map(|(_, mode)| mode) {
            None => (&mut messages, message(compiler, program)),
            Some("no-check") => (&mut messages, message(&compiler.clone().check_types(false), program)),
            Some("explain") => (&mut derivations, derivation(compiler, program)),
            Some(mode) => panic!("{header}: unknown mode {mode}"),
        };
        *page += &format!("### {header}\n{program}\n---\n{shown}\n\n");
    }
    (messages, derivations)
}

/// The program's warnings, and its errors or its value, which the optimiser must not change.
fn message(compiler: &Compiler, program: &str) -> String {
    let [optimised, plain] = [true, false].map(|optimises| {
        let compiled = compiler.clone().optimise(optimises).compile(program);
        let warnings = compiled.as_ref().map_or_else(Error::warnings, Program::warnings);
        let warnings: String = warnings.iter().map(|warning| format!("{warning}\n\n")).collect();
        match compiled.and_then(|compiled| compiled.run(&Limits::default(), Io::default())) {
            Ok(outcome) => format!("{warnings}no error: {}", outcome.value().unwrap()),
            Err(error) => format!("{warnings}{error}"),
        }
    });
    assert_eq!(optimised, plain, "{program}");
    optimised
}

fn derivation(compiler: &Compiler, program: &str) -> String {
    let (tree, types) = compiler.explain(program);
    tree + &types.map_or_else(|error| error.to_string(), |types| types.result)
}
