//! The `tvm` command. Files, terminals and exit statuses live here, on top of the library's public API.

#![deny(unsafe_code)]
#![warn(clippy::undocumented_unsafe_blocks)]

mod allocator;
mod args;
mod bench;
mod build;
mod check;
mod disasm;
mod flags;
mod input;
mod json;
mod last_resort;
mod lsp;
mod output;
mod repl;
mod report;
mod run;
mod save;
mod signals;
mod test;
mod threads;
mod trace;

use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use tvm::{Error, ErrorKind};

use args::{Arguments, Command};
use json::Status;
use output::Output;

fn main() -> ExitCode {
    last_resort::catch_refused_stacks();
    if std::env::args_os().nth(1).is_some_and(|first| first == test::worker::FLAG) {
        return test::worker::serve().map_or(ExitCode::from(Status::Usage as u8), |()| ExitCode::SUCCESS);
    }
    let done = match Arguments::try_parse().map_err(args::with_advice) {
        Ok(Arguments { command, no_warnings }) => {
            if no_warnings {
                report::hide_warnings();
            }
            perform(command)
        }
        Err(error) if error.use_stderr() && args::asks_for_json() => {
            report::answer_in_json();
            Err(Error::new(ErrorKind::Usage, error.to_string().trim_start_matches("error: ").trim_end()))
        }
        Err(error) => error.exit(),
    };
    ExitCode::from(report::conclude(done))
}

fn perform(command: Command) -> Result<Status, Error> {
    let done = match command {
        Command::Test(options) => return test::test(options),
        Command::Lsp(options) => return Ok(lsp::serve(options)),
        Command::Run(options) => run::run(options),
        Command::Check(options) => check::check(options),
        Command::Disasm(options) => disasm::disasm(options),
        Command::Build(options) => build::build(options),
        Command::Trace(options) => trace::trace(options),
        Command::Bench(options) => bench::bench(options),
        Command::Repl(options) => repl::repl(options),
        Command::Completions { shell } => {
            // The generator panics if a write fails, so it writes to memory.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "tvm", &mut script);
            Output.write_all(&script).map_err(output::failed)
        }
    };
    done.map(|()| Status::Ok)
}
