//! `tvm repl`.

mod console;

use std::io::{self, BufReader, Write};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use clap::Args;
use tvm::{Error, ErrorKind, Io, Language, Session};

use crate::flags::{self, CompileFlags, LimitFlags};
use crate::input::{read_file, usage};
use crate::output::{self, Output};
use crate::report;
use console::{Console, Line};

const HELP: &str = "\
Type an expression or definitions; the last `;` is optional. Unfinished input goes on
on the next line, and Ctrl-C abandons an entry. Tab completes names.

  :type EXPRESSION    show its type, and run nothing
  :disasm EXPRESSION  show its bytecode, and run nothing
  :load FILE          run a file as one entry, and keep its definitions
  :help               show this
  :quit               leave, as Ctrl-D does
";

#[derive(Args)]
#[command(after_help = "\
The memory limit is for the whole session, and the others for each entry.

Examples:
  tvm repl --lang atfae
  echo 'x => x' | tvm repl --lang tifae")]
pub struct Options {
    /// The language
    #[arg(long, value_name = "LANGUAGE", value_parser = flags::language(), ignore_case = true)]
    lang: Language,
    #[command(flatten)]
    compile: CompileFlags,
    #[command(flatten)]
    limits: LimitFlags,
}

struct Repl {
    session: Session,
    console: Console,
    interrupt: Arc<AtomicBool>,
    entries: usize,
}

pub fn repl(Options { lang, compile, limits }: Options) -> Result<(), Error> {
    let (mut limits, interrupt) = (limits.limits(), Arc::new(AtomicBool::new(false)));
    limits.interrupt = Some(interrupt.clone());
    // Flags that the language cannot honour are refused now, and not at every entry.
    if let Some(refusal) =
        compile.compiler(lang).compile("").err().filter(|error| error.kind() == ErrorKind::Usage)
    {
        return Err(refusal);
    }
    let console = Console::open(lang)?;
    let flag = interrupt.clone();
    let _left_to_the_default = ctrlc::set_handler(move || flag.store(true, Ordering::Relaxed));
    Repl { session: Session::new(compile.compiler(lang), limits), console, interrupt, entries: 0 }.converse()
}

impl Repl {
    fn converse(mut self) -> Result<(), Error> {
        // The entry so far, and why it is not yet enough.
        let mut unfinished: Option<(String, Error)> = None;
        loop {
            Output.flush().map_err(output::failed)?;
            let (before, waiting) = unfinished.take().unzip();
            let text = match self.console.read(before.is_some(), || self.session.names())? {
                Line::Text(line) => before.unwrap_or_default() + &line + "\n",
                Line::Abandoned => continue,
                Line::End => {
                    waiting.iter().for_each(|error| output::tell(report::styled(error)));
                    return Ok(());
                }
            };
            if matches!(text.trim(), ":quit" | ":q") {
                return Ok(());
            }
            self.entries += usize::from(waiting.is_none() && !text.trim().is_empty());
            self.session.set_name(format!("<entry {}>", self.entries));
            match self.obey(&text) {
                Err(error) if error.is_unfinished() && !text.trim_start().starts_with(":l") => {
                    unfinished = Some((text, error));
                    continue;
                }
                Err(error) if error.kind() == ErrorKind::OutputClosed => return Err(error),
                Err(error) if error.kind() == ErrorKind::Interrupted => output::tell("interrupted"),
                Err(error) => output::tell(report::styled(&error)),
                Ok(()) => {}
            }
            self.console.remember(text.trim_end());
        }
    }

    fn obey(&mut self, text: &str) -> Result<(), Error> {
        let Some(command) = text.trim_start().strip_prefix(':') else {
            return if text.trim().is_empty() { Ok(()) } else { self.eval(text.as_bytes()) };
        };
        let (command, operand) = command.split_once(char::is_whitespace).unwrap_or((command, ""));
        match (command, operand.trim()) {
            ("help" | "h" | "?", _) => output::print(HELP),
            ("type" | "t" | "disasm" | "d" | "load" | "l", "") => {
                Err(usage(format!(":{command} needs something after it"))
                    .with_help(":help lists the commands"))
            }
            ("type" | "t", _) => {
                let type_name = self.session.type_of(operand)?;
                output::print(
                    type_name
                        .ok_or_else(|| usage(":type needs an expression, and the type checker".into()))?
                        + "\n",
                )
            }
            ("disasm" | "d", _) => output::print(self.session.disassemble(operand)?),
            ("load" | "l", file) => {
                self.session.set_name(file);
                self.eval(&read_file(Path::new(file))?)
            }
            _ => Err(usage(format!("there is no command :{command}")).with_help(":help lists the commands")),
        }
    }

    fn eval(&mut self, source: &[u8]) -> Result<(), Error> {
        self.interrupt.store(false, Ordering::Relaxed);
        // One byte at a time, so that a `prompt` takes its line and leaves the next entry.
        let (mut input, mut prompts, mut output) =
            (BufReader::with_capacity(1, io::stdin()), io::stderr(), Lines { is_mid_line: false });
        match self
            .session
            .eval(source, Io::default().input(&mut input).prompts(&mut prompts).output(&mut output))
        {
            Ok(entry) => entry.write_lines(&mut Output).map_err(output::failed),
            Err(error) if output.is_mid_line => output::print("\n").and(Err(error)),
            Err(error) => Err(error),
        }
    }
}

/// Standard output, remembering whether its last line is complete.
struct Lines {
    is_mid_line: bool,
}

impl Write for Lines {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.is_mid_line = bytes.last().map_or(self.is_mid_line, |&last| last != b'\n');
        Output.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Output.flush()
    }
}
