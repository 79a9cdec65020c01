//! `tvm repl`.

mod command;
mod console;
mod stdin;
mod terminal;
mod typeahead;

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use clap::Args;
use tvm::internals::repl::{help_on, raise_chapter};
use tvm::internals::{Draft, printable};
use tvm::{Compiler, Error, ErrorKind, Io, Language, Limits, Session};

use crate::flags::{self, CompileFlags, LimitFlags};
use crate::input::{read_file, unknown_language, usage};
use crate::output::{self, Output};
use crate::report;
use crate::signals::{self, CtrlC};
use command::{Command, HELP};
use console::{Console, Line};
use stdin::Stdin;

#[derive(Args)]
#[command(after_help = "\
The memory limit is for the whole session, and the others for each entry.

Examples:
  tvm repl --lang atfae
  tvm repl homework.js
  echo 'x => x' | tvm repl --lang tifae")]
pub struct Options {
    /// A file to load first, whose extension gives the language
    file: Option<PathBuf>,
    /// The language
    #[arg(long, value_name = "LANGUAGE", value_parser = flags::language(), ignore_case = true)]
    lang: Option<Language>,
    #[command(flatten)]
    compile: CompileFlags,
    #[command(flatten)]
    limits: LimitFlags,
}

struct Repl {
    language: Language,
    compiler: Compiler,
    limits: Limits,
    session: Session,
    console: Console,
    entries: usize,
    /// What `:reload` loads, in order.
    files: Vec<PathBuf>,
}

pub fn repl(Options { file, lang, compile, limits }: Options) -> Result<(), Error> {
    if file.is_none() && lang.is_none() {
        let help = "pass --lang tifae, atfae, source or flang, or a file to load first";
        return Err(usage("the REPL needs a language".into()).with_help(help));
    }
    let path = file.as_deref().unwrap_or(Path::new(""));
    let language =
        lang.or(Language::from_path(path)).ok_or_else(|| unknown_language(&path.display().to_string()))?;
    let compiler = compile.compiler(language);
    let (mut limits, interrupt) = (limits.limits(), Arc::new(AtomicBool::new(false)));
    limits.interrupt = Some(interrupt.clone());
    // Flags that the language cannot honour are refused now, and not at every entry.
    if let Some(refusal) = compiler.compile("").err().filter(|error| error.kind() == ErrorKind::Usage) {
        return Err(refusal);
    }
    let source = file.as_deref().map(read_file).transpose()?;

    let console = Console::open(language, Stdin::new(interrupt.clone()))?;
    signals::before_dying(CtrlC::Sets(interrupt), || {
        terminal::restore();
        output::rescue();
    });
    let session = Session::new(compiler.clone(), limits.clone());
    let mut repl = Repl { language, compiler, limits, session, console, entries: 0, files: Vec::new() };
    if let Some(source) = source {
        repl.load(path, &source).or_else(tell)?;
    }
    repl.converse()
}

impl Repl {
    fn converse(mut self) -> Result<(), Error> {
        let mut draft = Draft::new(self.language);
        loop {
            Output.flush().map_err(output::failed)?;
            let is_new = draft.text().is_empty();
            match self.console.read(!is_new, || self.session.names())? {
                Line::Text(line) if is_new && line.trim().is_empty() => continue,
                Line::Text(line) => draft.push(&line),
                Line::Abandoned => {
                    draft = Draft::new(self.language);
                    continue;
                }
                Line::End if is_new => return Ok(()),
                Line::End => return self.perform(draft.text()).map(drop).or_else(tell),
            }
            self.entries += usize::from(is_new);
            let has_code = !is_new || Command::parse(draft.text()).is_ok_and(|command| command.has_code());
            if has_code && (self.is_continued(&draft) || !draft.is_worth_trying()) {
                continue;
            }
            // The entry goes in the history first, since it may never end.
            if self.console.has_history() && !(has_code && draft.is_unfinished()) {
                self.console.remember(draft.text().trim_end());
            }
            match self.perform(draft.text()) {
                Ok(ControlFlow::Break(())) => return Ok(()),
                Ok(ControlFlow::Continue(())) => {}
                Err(error) if has_code && error.is_unfinished() => continue,
                Err(error) => match command::meant_by(draft.text()) {
                    Some(help) => tell(error.with_help(help))?,
                    None => tell(error)?,
                },
            }
            draft = Draft::new(self.language);
        }
    }

    /// Whether a line that has arrived already belongs to the entry.
    fn is_continued(&mut self, draft: &Draft) -> bool {
        let waiting = self.console.stdin.waiting_line();
        waiting.is_some_and(|line| !command::is_command(&line) && draft.is_continued_by(&line))
    }

    fn perform(&mut self, text: &str) -> Result<ControlFlow<()>, Error> {
        self.session.set_name(format!("<entry {}>", self.entries));
        match Command::parse(text)? {
            Command::Eval(code) => self.eval(code.as_bytes())?,
            Command::Type(code) => {
                let type_name = self.session.type_of(code)?;
                let refusal = || {
                    usage(":type needs an expression, and the type checker; Source has one only in §1".into())
                };
                output::print(type_name.ok_or_else(refusal)? + "\n")?;
            }
            Command::Explain(code) => {
                let (derivation, type_name) = self.session.explain(code);
                output::print(derivation)?;
                if let Some(type_name) = type_name? {
                    output::print(type_name + "\n")?;
                }
            }
            Command::Disasm(code) => output::print(self.session.disassemble(code)?)?,
            Command::Env => {
                for binding in self.session.bindings() {
                    output::print(format_args!("{binding}\n"))?;
                }
            }
            Command::Load(file) => self.load(&file, &read_file(&file)?)?,
            Command::Reload => self.reload()?,
            Command::Chapter(chapter) => {
                raise_chapter(&mut self.session, chapter)?;
                self.compiler = self.compiler.clone().chapter(chapter);
            }
            Command::HelpOn(name) => {
                let help =
                    help_on(&mut self.session, name).or_else(|| command::help_on(name).map(String::from));
                let unknown = || usage(format!("`{}` is no name in scope, and no command", printable(name)));
                output::print(help.ok_or_else(unknown)? + "\n")?;
            }
            Command::Help => output::print(HELP)?,
            Command::Quit => return Ok(ControlFlow::Break(())),
        }
        Ok(ControlFlow::Continue(()))
    }

    /// The file is remembered even if it fails, since the next step is to mend it and reload.
    fn load(&mut self, file: &Path, source: &[u8]) -> Result<(), Error> {
        if !self.files.iter().any(|known| known == file) {
            self.files.push(file.into());
        }
        self.session.set_name(file.display().to_string());
        self.eval(source)
    }

    /// Starts a new session, since an old definition would hide that a file has lost it, and an enum cannot
    /// be declared twice. If a file fails, the old session stays.
    fn reload(&mut self) -> Result<(), Error> {
        if self.files.is_empty() {
            return Err(usage("no file has been loaded yet".into()).with_help("type :load FILE"));
        }
        let fresh = Session::new(self.compiler.clone(), self.limits.clone());
        let old = std::mem::replace(&mut self.session, fresh);
        let loaded = self.files.clone().iter().try_for_each(|file| self.load(file, &read_file(file)?));
        if loaded.is_err() {
            self.session = old;
        }
        loaded
    }

    fn eval(&mut self, source: &[u8]) -> Result<(), Error> {
        let stdin = &mut self.console.stdin;
        stdin.take_interrupt();
        stdin.deadline = self.limits.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        let (mut prompts, mut output) = (io::stderr(), Lines { is_mid_line: false });
        let io = Io::default().input(stdin).prompts(&mut prompts).output(&mut output);
        let evaluated = self.session.eval(source, io);
        let (is_interrupted, is_late) = (stdin.take_interrupt(), stdin.is_past_deadline());
        stdin.deadline = None;

        let error = match evaluated {
            Ok(entry) => {
                report::warn(entry.warnings());
                return entry.write_lines(&mut Output).map_err(output::failed);
            }
            // A `prompt` that is cut short fails as a read that went wrong.
            Err(_) if is_interrupted => Error::new(ErrorKind::Interrupted, "interrupted"),
            Err(error) if is_late && error.kind() == ErrorKind::Usage => {
                Error::new(ErrorKind::Limit, "out of time while waiting for input (--timeout)")
            }
            Err(error) => error,
        };
        if output.is_mid_line {
            output::print("\n")?;
        }
        Err(error)
    }
}

/// Reports why an entry failed. Only a closed output ends the session.
fn tell(error: Error) -> Result<(), Error> {
    match error.kind() {
        ErrorKind::OutputClosed => return Err(error),
        ErrorKind::Interrupted => output::tell("interrupted"),
        _ => {
            report::warn(error.warnings());
            output::tell(report::styled(&error));
        }
    }
    Ok(())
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
