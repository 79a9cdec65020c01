//! `tvm run`.

use std::ffi::OsString;
use std::io::{self, StdinLock};

use clap::Args;
use tvm::{Error, Io, Limits, Program};

use crate::flags::{CompileFlags, LimitFlags};
use crate::input::InputFlags;
use crate::last_resort;
use crate::output::{self, Kept, Output};
use crate::report::{self, Answer};
use crate::signals::{self, CtrlC};

#[derive(Args)]
#[command(after_help = "\
Examples:
  tvm run queens.atfae
  tvm run --lang tifae -e '(x => x * x)(12)'
  tvm run greet.flang -- Ada Grace
  tvm run --json --timeout 5 --max-memory 256M submission.js")]
pub struct Options {
    /// Print no result line
    #[arg(short, long)]
    quiet: bool,
    /// Print one JSON object, with the result, the output and any error in it
    #[arg(long)]
    json: bool,
    /// Also list, on standard error, the functions where the work went
    #[arg(long)]
    profile: bool,
    #[command(flatten)]
    launch: LaunchFlags,
}

/// What every command that runs one program takes.
#[derive(Args)]
pub struct LaunchFlags {
    #[command(flatten)]
    input: InputFlags,
    #[command(flatten)]
    compile: CompileFlags,
    /// The program's arguments, for Flang's `argc` and `arg`
    #[arg(last = true)]
    arguments: Vec<OsString>,
    #[command(flatten)]
    limits: LimitFlags,
}

/// A program that is ready to run, with its clock ticking.
pub struct Launch {
    pub program: Program,
    pub limits: Limits,
    pub console: Console,
}

impl LaunchFlags {
    pub fn launch(self) -> Result<Launch, Error> {
        let limits = self.limits.limits();
        if let Some(timeout) = limits.timeout {
            last_resort::watch_the_clock(timeout);
        }
        signals::before_dying(CtrlC::Ends, output::rescue);
        let input = self.input.read()?;
        let console = Console { input: io::stdin().lock(), prompts: io::stderr(), arguments: self.arguments };
        Ok(Launch { program: input.program(self.compile)?, limits, console })
    }
}

/// What a program reads from.
pub struct Console {
    input: StdinLock<'static>,
    prompts: io::Stderr,
    arguments: Vec<OsString>,
}

impl Console {
    pub fn io(&mut self) -> Io<'_> {
        let arguments = self.arguments.iter().map(|argument| argument.as_encoded_bytes());
        Io::default().input(&mut self.input).prompts(&mut self.prompts).arguments(arguments)
    }
}

pub fn run(Options { quiet, json, profile, launch }: Options) -> Result<(), Error> {
    if json {
        report::answer_in_json();
    }
    let Launch { program, limits, mut console } = launch.launch()?;
    let (mut kept, mut output) = (Kept, Output);
    let io = console.io().print_value(!quiet);
    let io = if json { io.kept_output(&mut kept) } else { io.output(&mut output) };
    let (table, outcome) =
        if profile { program.profile(&limits, io) } else { (String::new(), program.run(&limits, io)) };

    report::begin_ending();
    let done = outcome.and_then(|outcome| match json {
        true => report::print_json(&Answer::success(
            outcome.value(),
            outcome.type_name(),
            outcome.statistics().fuel_used,
        )),
        false => outcome.write_result_line(&mut Output).map_err(output::failed),
    });
    if profile {
        output::tell(table.trim_end());
    }
    done
}
