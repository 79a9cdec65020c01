//! The list of commands.

use std::path::Path;

use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Parser, Subcommand};
use tvm::Language;

use crate::{bench, build, check, disasm, lsp, repl, run, test, trace};

/// One fast, safe bytecode VM for TIFAE, ATFAE, Source and Flang.
#[derive(Parser)]
#[command(
    name = "tvm",
    bin_name = "tvm",
    version,
    args_override_self = true,
    after_help = "\
Examples:
  tvm run queens.atfae
  tvm check --lang tifae -e 'f => x => f(f(x))'
  tvm test --with tests.js submissions
  tvm repl --lang source

Exit status: 0 success, 1 run-time error, 2 wrong usage or unreadable file,
3 syntax error or invalid bytecode, 4 type error, 5 a limit was reached."
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Show no warnings
    #[arg(long, global = true)]
    pub no_warnings: bool,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run a program, and print its result
    Run(run::Options),
    /// Print a program's type, and run nothing
    Check(check::Options),
    /// Run the tests in files, or one file's tests on many submissions
    Test(test::Options),
    /// List a program's bytecode
    Disasm(disasm::Options),
    /// Save a program's bytecode as a .tvmb file
    Build(build::Options),
    /// Run a program, and show each instruction with the stack after it
    Trace(trace::Options),
    /// Measure how fast programs compile and run
    Bench(bench::Options),
    /// Evaluate definitions and expressions one by one
    Repl(repl::Options),
    /// Serve errors and types to an editor, by the Language Server Protocol
    Lsp(lsp::Options),
    /// Print a completion script for a shell
    #[command(after_help = "Examples:\n  source <(tvm completions bash)\n  tvm completions fish | source")]
    Completions { shell: clap_complete::Shell },
}

/// Adds the cure for a file with no command before it, and for a program's argument with no `--`.
pub fn with_advice(mut error: clap::Error) -> clap::Error {
    let text = |kind| if let Some(ContextValue::String(text)) = error.get(kind) { text.as_str() } else { "" };
    let (command, argument) = (text(ContextKind::InvalidSubcommand), text(ContextKind::InvalidArg));
    let runs_a_program = std::env::args_os().any(|word| word == "run" || word == "trace");
    let advice = match error.kind() {
        ErrorKind::InvalidSubcommand
            if Language::from_path(command).is_some() || Path::new(command).is_file() =>
        {
            format!("to run this file, use 'tvm run {command}'")
        }
        ErrorKind::UnknownArgument if runs_a_program && !argument.starts_with('-') => {
            format!("the program's own arguments follow '--', as in 'tvm run FILE -- {argument}'")
        }
        _ => return error,
    };
    let advice = advice.replace(char::is_control, "\u{FFFD}");
    error.remove(ContextKind::SuggestedSubcommand);
    error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![advice.into()]));
    error
}

/// For a command line that could not be parsed. Every line that `test` prints is about a file.
pub fn asks_for_json() -> bool {
    std::env::args_os().nth(1).is_none_or(|command| command != "test")
        && std::env::args_os().take_while(|argument| argument != "--").any(|argument| argument == "--json")
}
