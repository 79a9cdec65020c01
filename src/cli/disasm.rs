//! `tvm disasm`.

use clap::Args;
use tvm::Error;

use crate::flags::CompileFlags;
use crate::input::InputFlags;
use crate::{output, report};

#[derive(Args)]
#[command(after_help = "\
Examples:
  tvm disasm -O0 --lang tifae -e 'val y = 2; x => x + y'
  tvm disasm --fused queens.atfae
  tvm disasm queens.tvmb")]
pub struct Options {
    #[command(flatten)]
    input: InputFlags,
    #[command(flatten)]
    compile: CompileFlags,
    /// List what the machine dispatches, once it has folded and fused the bytecode
    #[arg(long)]
    fused: bool,
    /// List the intermediate code, before and after the optimiser
    #[arg(long, conflicts_with = "fused")]
    ir: bool,
}

pub fn disasm(Options { input, compile, fused, ir }: Options) -> Result<(), Error> {
    let input = input.read()?;
    output::print(match (ir, fused) {
        (true, _) => {
            let compiler = input.compiler(compile, "--ir")?;
            // The listing is text alone, so the warnings come from a compilation of their own.
            report::warn(compiler.clone().optimise(false).compile(&input.bytes)?.warnings());
            compiler.intermediate_code(&input.bytes)?
        }
        (_, true) => input.program(compile)?.disassemble_fused()?,
        _ => input.program(compile)?.disassemble(),
    })
}
