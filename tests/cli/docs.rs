//! Runs the examples, and the commands that the manual shows.
//!
//! In a `console` block, `$ tvm …` is followed by its standard output and then its standard error, and
//! `$ cat FILE` by that file. In a session of the REPL, the lines after a prompt are its input.

use std::fs;
use std::path::{Path, PathBuf};

use crate::Folder;

fn files(folder: &str) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path())
}

fn with_examples() -> Folder {
    let examples =
        ["examples", "examples/assignment", "examples/assignment/submissions"].into_iter().flat_map(files);
    examples
        .filter(|file| file.is_file())
        .fold(Folder::new(), |folder, file| folder.with(file.to_str().unwrap(), fs::read(&file).unwrap()))
}

#[test]
fn every_example_runs_alike_with_and_without_the_optimiser() {
    let folder = with_examples();
    for example in files("examples").filter(|file| tvm::Language::from_path(file).is_some()) {
        let done = folder.tvm(&format!("run '{}'", example.display()));
        assert!(!done.stdout.is_empty(), "{example:?}");
        done.prints(&folder.tvm(&format!("run -O0 '{}'", example.display())).stdout);
    }
}

#[test]
fn the_manual_shows_real_output() {
    let pages = files("docs").chain(files("bytecode-spec")).chain(["README.md".into()]);
    let commands: usize = pages
        .filter(|page| page.extension().is_some_and(|end| end == "md"))
        .map(|page| check_page(&page))
        .sum();
    assert!(commands > 30, "only {commands} commands were found");
}

/// In a `rust` block of these pages, a comment names the file that the lines after it are from.
#[test]
fn the_manual_quotes_real_code() {
    for page in ["docs/architecture.md", "docs/tour.md"] {
        let text = fs::read_to_string(page).unwrap();
        let (block, _) = text.split_once("```rust\n").unwrap().1.split_once("```").unwrap();
        let mut file = String::new();
        for line in block.lines() {
            match line.strip_prefix("// ").and_then(|comment| comment.split(':').next()) {
                Some(name) => file = fs::read_to_string(Path::new("src").join(name)).unwrap(),
                None => assert!(file.contains(line), "{page}: {line}"),
            }
        }
    }
}

fn check_page(page: &Path) -> usize {
    let (text, folder, mut commands) = (fs::read_to_string(page).unwrap(), with_examples(), 0);
    for block in text.split("```console").skip(1).map(|rest| rest.split_once("```").unwrap().0) {
        for step in block.split("\n$ ").skip(1) {
            let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
            let (input, expected) = parted(shown);
            let printed = match command.split_once(' ').unwrap() {
                ("cat", file) => String::from_utf8(folder.read(file)).unwrap(),
                ("tvm", arguments) => {
                    let done = folder.fed(arguments, &input);
                    done.stdout + &done.stderr
                }
                _ => panic!("{}: cannot run {command}", page.display()),
            };
            assert_eq!(printed.trim_end(), expected.trim_end(), "{}: {command}", page.display());
            commands += 1;
        }
    }
    commands
}

/// The lines that were typed at a prompt, and the others.
fn parted(shown: &str) -> (String, String) {
    let (mut typed, mut printed) = (String::new(), String::new());
    for line in shown.split_inclusive('\n') {
        match line
            .split_once("> ")
            .filter(|(prompt, _)| prompt.trim() == "..." || tvm::Language::from_name(prompt).is_some())
        {
            Some((_, entry)) => typed += entry,
            None => printed += line,
        }
    }
    (typed, printed)
}
