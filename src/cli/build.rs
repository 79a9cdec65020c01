//! `tvm build`.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use tvm::Error;

use crate::flags::CompileFlags;
use crate::input::{InputFlags, usage};
use crate::output::{self, Output};

#[derive(Args)]
#[command(after_help = "\
Examples:
  tvm build queens.atfae -o queens.tvmb
  tvm run queens.tvmb")]
pub struct Options {
    #[command(flatten)]
    input: InputFlags,
    #[command(flatten)]
    compile: CompileFlags,
    /// Where to save it, or - for standard output [default: the source's name with .tvmb]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

pub fn build(Options { input, compile, output }: Options) -> Result<(), Error> {
    let source = input.file.as_deref().filter(|&file| file != "-");
    let target = output.or_else(|| Some(source?.with_extension("tvmb")));
    let target = target
        .ok_or_else(|| usage("there is no file to name the bytecode after; pass -o OUT.tvmb".into()))?;
    // Links are followed, so that the file behind one is replaced and recognised.
    let real_target = fs::canonicalize(&target).unwrap_or_else(|_| target.clone());
    if source.is_some_and(|source| fs::canonicalize(source).is_ok_and(|source| source == real_target)) {
        return Err(usage(format!(
            "{} is the program's own source, so it is not overwritten",
            target.display()
        ))
        .with_help("pass another name to -o"));
    }
    let bytes = input.read()?.program(compile)?.save();
    if target == Path::new("-") {
        return Output.write_all(&bytes).map_err(output::failed);
    }
    save(&real_target, &bytes).map_err(|error| usage(format!("cannot write {}: {error}", target.display())))
}

/// Through a temporary file, so that the target is never half written.
fn save(target: &Path, bytes: &[u8]) -> io::Result<()> {
    // A rename would replace a device or a pipe, and not write to it.
    if target.exists() && !target.is_file() {
        return fs::write(target, bytes);
    }
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut temporary =
        tempfile::Builder::new().prefix(".tvm-").make_in(folder, |path| File::create_new(path))?;
    temporary.as_file_mut().write_all(bytes)?;
    temporary.as_file().sync_all()?;
    temporary.persist(target).map(drop).map_err(|failed| failed.error)
}
