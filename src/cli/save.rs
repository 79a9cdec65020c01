//! Writes a file that a command was told to make, without harming what is there.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use same_file::Handle;
use tvm::{Error, Language, Program};

use crate::input::usage;
use crate::output::{self, Output};

/// As many as Linux follows.
const MAX_LINKS: usize = 40;

/// Refuses a target that the command reads, as one of `inputs`. `flag` is what named it.
pub fn spare_inputs<'a>(
    target: &Path,
    mut inputs: impl Iterator<Item = &'a Path>,
    flag: &str,
) -> Result<(), Error> {
    // Opening anything else, such as a pipe, might never end.
    let open = |path: &Path| path.is_file().then(|| Handle::from_path(path).ok()).flatten();
    let Some(file) = open(target) else { return Ok(()) };
    if inputs
        .any(|input| if input == "-" { Handle::stdin().ok() } else { open(input) }.as_ref() == Some(&file))
    {
        let title = format!("{} is the program's own source, so it is not overwritten", target.display());
        return Err(usage(title).with_help(format!("pass another name to {flag}")));
    }
    Ok(())
}

/// Refuses a target that holds any program's source, since naming one is a slip.
pub fn spare_sources(target: &Path, flag: &str) -> Result<(), Error> {
    let is_named_as_source = links_from(target).any(|path| Language::from_path(path).is_some());
    if !is_named_as_source || !target.is_file() {
        return Ok(());
    }
    let mut start = Vec::new();
    let is_read = File::open(target).and_then(|file| file.take(64).read_to_end(&mut start)).is_ok();
    if is_read && (start.is_empty() || Program::is_bytecode(&start)) {
        return Ok(());
    }
    Err(usage(format!("{} is a program's source, so it is not overwritten", target.display()))
        .with_help(format!("pass another name to {flag}")))
}

/// `-` stands for standard output.
pub fn save(target: &Path, mut content: impl Read) -> Result<(), Error> {
    let is_descriptor = links_from(target).any(|path| names_a_descriptor(&path));
    if target == "-" || (is_descriptor && is_standard_output(target)) {
        return io::copy(&mut content, &mut Output).map(drop).map_err(output::failed);
    }
    // A rename would replace a device, a pipe or an open file, and not write to it.
    let saved = if is_descriptor || (target.exists() && !target.is_file()) {
        File::options()
            .append(true)
            .open(target)
            .and_then(|mut file| io::copy(&mut content, &mut file))
            .map(drop)
    } else {
        replace(target, content)
    };
    saved.map_err(|error| cannot_write(target, &error))
}

pub fn cannot_write(target: &Path, error: &io::Error) -> Error {
    usage(format!("cannot write {}: {error}", target.display()))
}

/// Through a temporary file, so that the target is never half written. Links and permissions stay.
fn replace(target: &Path, mut content: impl Read) -> io::Result<()> {
    let file = links_from(target).last().unwrap_or_default();
    if file.is_symlink() {
        return Err(io::Error::other("its links go round in a loop"));
    }
    let mut temporary =
        tempfile::Builder::new().prefix(".tvm-").make_in(folder_of(&file), |path| File::create_new(path))?;
    if let Ok(old) = fs::metadata(&file) {
        temporary.as_file().set_permissions(old.permissions())?;
    }
    io::copy(&mut content, temporary.as_file_mut())?;
    temporary.as_file().sync_all()?;
    temporary.persist(file).map(drop).map_err(|failed| failed.error)
}

/// A path, and then wherever its links lead, even if nothing is there yet.
fn links_from(path: &Path) -> impl Iterator<Item = PathBuf> {
    let next = |link: &PathBuf| Some(folder_of(link).join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), next).take(MAX_LINKS + 1)
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Whether it is like `/dev/fd/3`, which stands for a file that is open already.
fn names_a_descriptor(path: &Path) -> bool {
    let folder = fs::canonicalize(folder_of(path)).unwrap_or_default();
    folder.ends_with("fd") && (folder.starts_with("/proc") || folder.starts_with("/dev"))
}

fn is_standard_output(path: &Path) -> bool {
    path.is_file()
        && Handle::from_path(path).is_ok_and(|file| Handle::stdout().is_ok_and(|stdout| stdout == file))
}
