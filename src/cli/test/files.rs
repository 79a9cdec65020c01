//! Finds the files to test in folders as they arrive, and says why any other is left out.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};

use tvm::{Error, Language};
use walkdir::WalkDir;

use crate::input::usage;
use crate::save::folder_of;

pub struct Found {
    pub path: Box<Path>,
    /// Its language, or why it is skipped.
    pub language: Result<Language, Box<str>>,
}

struct Search {
    found: Vec<Found>,
    /// The real path of TESTS.
    tests: Option<PathBuf>,
    /// The only language that is wanted, if there is one.
    wanted: Option<Language>,
}

/// `flag` is the language of `--lang`, and `of_tests` that of TESTS.
pub fn find(
    paths: &[PathBuf],
    tests: Option<&Path>,
    flag: Option<Language>,
    of_tests: Option<Language>,
) -> Result<Vec<Found>, Error> {
    let tests = tests.and_then(|tests| fs::canonicalize(tests).ok());
    let mut search = Search { found: Vec::new(), tests, wanted: of_tests.or(flag) };
    for path in paths {
        if path.is_dir() {
            search.folder(path);
        } else if path == "-" || path.symlink_metadata().is_ok() {
            // The flag overrides the extension of a file that is named, as it does for `run`.
            let own = Language::from_path(path);
            search.file(path, if of_tests.is_some() { own.or(flag) } else { flag.or(own) });
        } else {
            return Err(usage(format!("cannot read {}: there is no such file or folder", path.display())));
        }
    }
    Ok(search.found)
}

impl Search {
    fn folder(&mut self, folder: &Path) {
        let mut walk = WalkDir::new(folder).min_depth(1).sort_by_file_name().into_iter();
        while let Some(entry) = walk.next() {
            let entry = match entry {
                Ok(entry) => entry,
                Err(error) => {
                    let cause = error.io_error().map_or_else(|| error.to_string(), ToString::to_string);
                    self.skip(error.path().unwrap_or(folder), format!("it cannot be read: {cause}"));
                    continue;
                }
            };
            let (path, language) = (entry.path(), Language::from_path(entry.path()));
            if entry.file_type().is_dir() {
                if entry.file_name() == "__MACOSX" {
                    self.skip(path, MACOS);
                    walk.skip_current_dir();
                }
            } else if let Some(reason) = entry.path_is_symlink().then(|| bad_link(path)).flatten() {
                self.skip(path, reason);
            } else if language.is_some() {
                self.file(path, language);
            } else if !is_in_hidden_folder(path.strip_prefix(folder).unwrap_or(path)) {
                self.skip(path, "it has no source file's extension");
            }
        }
    }

    fn file(&mut self, path: &Path, language: Option<Language>) {
        if self.tests.is_some() && fs::canonicalize(path).ok() == self.tests {
            return;
        }
        match (language, self.wanted) {
            _ if path
                .file_name()
                .map(OsStr::as_encoded_bytes)
                .is_some_and(|name| name.starts_with(b"._")) =>
            {
                self.skip(path, MACOS);
            }
            // Reading a pipe or a device might never end.
            _ if path != "-" && path.exists() && !path.is_file() => self.skip(path, "it is no ordinary file"),
            (None, _) => self.skip(path, "it has no source file's extension; --lang would give its language"),
            (Some(own), Some(wanted)) if own != wanted => {
                self.skip(path, format!("its language is {}, not {}", own.name(), wanted.name()));
            }
            (Some(own), _) => self.found.push(Found { path: path.into(), language: Ok(own) }),
        }
    }

    fn skip(&mut self, path: &Path, reason: impl Into<Box<str>>) {
        self.found.push(Found { path: path.into(), language: Err(reason.into()) });
    }
}

const MACOS: &str = "it is metadata that macOS adds to an archive";

/// A link in an archive could hand in the model solution or a classmate's, or lead a search round in circles.
fn bad_link(link: &Path) -> Option<&'static str> {
    let real_folder = fs::canonicalize(folder_of(link)).unwrap_or_default();
    match fs::canonicalize(link) {
        Err(_) => Some("it is a link that leads nowhere, or round in a loop"),
        Ok(target) if target.is_dir() => {
            Some("it is a link to a folder, which is followed only if it is named")
        }
        Ok(target) if !target.starts_with(&real_folder) => {
            Some("it is a link that leads out of its folder, which is followed only if it is named")
        }
        Ok(_) => None,
    }
}

/// Such as `.git`, whose many files nobody has handed in.
fn is_in_hidden_folder(file: &Path) -> bool {
    file.iter().rev().skip(1).any(|folder| folder.as_encoded_bytes().starts_with(b"."))
}
