//! `tvm build`.

use std::path::PathBuf;

use clap::Args;
use tvm::Error;

use crate::flags::CompileFlags;
use crate::input::{InputFlags, usage};
use crate::save::{save, spare_inputs, spare_sources};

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
    spare_inputs(&target, input.file.as_deref().into_iter(), "-o")?;
    spare_sources(&target, "-o")?;
    save(&target, &input.read()?.program(compile)?.save()[..])
}
