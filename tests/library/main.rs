//! The library, on input that is large, hungry, oddly saved or damaged.

mod analysis;
mod arrays;
mod assembly;
mod chapters;
mod editor;
mod format;
mod inspection;
mod limits;
mod machine;
mod mutation;
mod recovery;
mod size;
mod space;
mod specification;
mod strings;
mod text;
mod verifier;
mod width;

use std::fs;
use std::path::PathBuf;

use tvm::{Compiler, Error, ErrorKind, Io, Language, Limits, Program};

/// What `tvm run` would print.
fn printed(program: &Program, limits: &Limits) -> Result<String, Error> {
    let mut output = Vec::new();
    program.run(limits, Io::default().kept_output(&mut output))?.write_result_line(&mut output).unwrap();
    Ok(String::from_utf8_lossy(&output).trim_end().into())
}

fn run(language: Language, source: impl AsRef<[u8]>) -> Result<String, Error> {
    printed(&Compiler::new(language).compile(source)?, &Limits::default())
}

#[track_caller]
fn assert_fails<T>(result: Result<T, Error>, kind: ErrorKind, words: &str) {
    let Err(error) = result else { panic!("expected an error with {words:?}") };
    assert!(
        error.kind() == kind && error.to_string().contains(words),
        "expected {kind:?} with {words:?}:\n{error}"
    );
}

/// Each program in a folder, in the order of their names.
fn programs(folder: &str) -> Vec<(PathBuf, Language, String)> {
    let mut files: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    files.sort();
    files
        .into_iter()
        .filter_map(|file| {
            Some((file.clone(), Language::from_path(&file)?, fs::read_to_string(file).unwrap()))
        })
        .collect()
}

fn limits(change: impl FnOnce(&mut Limits)) -> Limits {
    let mut limits = Limits::default();
    change(&mut limits);
    limits
}
