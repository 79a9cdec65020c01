//! Where the REPL's lines come from: a line editor on a terminal, and plain reads from a pipe.

use std::io::{self, BufRead, IsTerminal};
use std::path::PathBuf;

use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Context, Editor, Event, EventHandler};
use tvm::{Error, Language};

use super::command::NAMES;
use super::stdin::Stdin;
use super::typeahead::Typeahead;
use crate::input::usage;
use crate::output;

pub enum Line {
    Text(String),
    Abandoned,
    End,
}

pub struct Console {
    editor: Option<Editor<Names, FileHistory>>,
    language: Language,
    history: Option<PathBuf>,
    /// Source's `prompt` reads its answers from here too.
    pub stdin: Stdin,
    typeahead: Typeahead,
    /// Whether Ctrl-D has been typed ahead.
    has_ended: bool,
}

impl Console {
    pub fn open(language: Language, stdin: Stdin) -> Result<Self, Error> {
        let typeahead = Typeahead::default();
        if !io::stdin().is_terminal() {
            return Ok(Self { editor: None, language, history: None, stdin, typeahead, has_ended: false });
        }
        let config = Config::builder().completion_type(CompletionType::List).build();
        let mut editor = Editor::with_config(config).map_err(unreadable)?;
        editor.bind_sequence(Event::Any, EventHandler::Conditional(Box::new(typeahead.clone())));
        let history = std::env::home_dir().map(|home| home.join(format!(".tvm_history_{}", language.name())));
        let _none_yet = history.as_ref().map(|file| editor.load_history(file));
        output::print(format_args!("tvm {}; :help lists the commands\n", env!("CARGO_PKG_VERSION")))?;
        Ok(Self { editor: Some(editor), language, history, stdin, typeahead, has_ended: false })
    }

    pub fn read(&mut self, continues: bool, names: impl FnOnce() -> Vec<String>) -> Result<Line, Error> {
        let Some(editor) = &mut self.editor else {
            let line = match (&mut self.stdin).split(b'\n').next().transpose() {
                Err(_) if self.stdin.take_interrupt() => return Ok(Line::Abandoned),
                line => line.map_err(unreadable)?,
            };
            return Ok(line.map_or(Line::End, |line| Line::Text(String::from_utf8_lossy(&line).into_owned())));
        };
        let name = self.language.name();
        let prompt = if continues { format!("{:>1$}> ", "...", name.len()) } else { format!("{name}> ") };
        let typed = self.stdin.take_buffered_line();
        if let Some(line) = typed.strip_suffix('\n') {
            output::print(format_args!("{prompt}{line}\n"))?;
            return Ok(Line::Text(line.into()));
        }
        if self.has_ended {
            return Ok(Line::End);
        }
        editor.set_helper(Some(Names(names())));
        let edited = editor.readline_with_initial(&prompt, (&typed, ""));
        if let Some(entered) = self.typeahead.take() {
            self.stdin.supply(&entered.following);
            self.has_ended = entered.has_ended;
            return Ok(Line::Text(entered.line));
        }
        match edited {
            Ok(line) => Ok(Line::Text(line)),
            Err(ReadlineError::Interrupted) => Ok(Line::Abandoned),
            Err(ReadlineError::Eof) => Ok(Line::End),
            Err(error) => Err(unreadable(error)),
        }
    }

    pub fn remember(&mut self, entry: &str) {
        if let Some(editor) = &mut self.editor
            && editor.add_history_entry(entry).is_ok()
        {
            let _only_a_courtesy = self.history.as_ref().map(|file| editor.append_history(file));
        }
    }
}

fn unreadable(error: impl std::fmt::Display) -> Error {
    usage(format!("cannot read standard input: {error}"))
}

/// Completes names in scope, commands, and the file after `:load`.
struct Names(Vec<String>);

impl Completer for Names {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        context: &Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let before = &line[..cursor];
        if before.starts_with(":load ") || before.starts_with(":l ") {
            return FilenameCompleter::new().complete(line, cursor, context);
        }
        let (start, known) = match before.trim_end_matches(|c: char| c.is_alphanumeric() || "_$'".contains(c))
        {
            ":" => (0, NAMES.to_vec()),
            rest => (rest.len(), self.0.iter().map(String::as_str).collect()),
        };
        let fitting = known.into_iter().filter(|name| name.starts_with(&before[start..]));
        Ok((start, fitting.map(|name| Pair { display: name.into(), replacement: name.into() }).collect()))
    }
}

impl rustyline::hint::Hinter for Names {
    type Hint = String;
}
impl rustyline::highlight::Highlighter for Names {}
impl rustyline::validate::Validator for Names {}
impl rustyline::Helper for Names {}
