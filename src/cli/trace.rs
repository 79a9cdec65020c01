//! `tvm trace`.

use clap::Args;
use tvm::Error;

use crate::output::{self, Output};
use crate::run::{Launch, LaunchFlags};

#[derive(Args)]
#[command(after_help = "\
Examples:
  tvm trace -O0 --lang tifae -e '(x => x + 1)(2)'
  tvm trace --steps 50 queens.atfae")]
pub struct Options {
    /// Stop after this many instructions
    #[arg(long, value_name = "N", default_value_t = 1000)]
    steps: u64,
    #[command(flatten)]
    launch: LaunchFlags,
}

pub fn trace(Options { steps, launch }: Options) -> Result<(), Error> {
    let Launch { program, limits, mut console } = launch.launch()?;
    match program.trace(&limits, console.io().output(&mut Output), steps)? {
        Some(outcome) => outcome.write_result_line(&mut Output).map_err(output::failed)?,
        None => output::tell(format_args!("stopped after {steps} steps; --steps N shows more")),
    }
    Ok(())
}
