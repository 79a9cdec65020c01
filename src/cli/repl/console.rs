//! Where the REPL's lines come from: a line editor where it can draw, and plain reads anywhere else.

use std::fs;
use std::io::{self, BufRead, IsTerminal, Write};
use std::path::{Path, PathBuf};

use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Context, Editor, Event, EventHandler};
use tvm::{Error, Language};

use super::command::NAMES;
use super::stdin::Stdin;
use super::terminal;
use super::typeahead::Typeahead;
use crate::input::usage;
use crate::output;

const INDENTATION: &str = "    ";

pub enum Line {
    Text(String),
    Abandoned,
    End,
}

pub struct Console {
    /// There is one if a person is typing. It keeps the history even where it cannot draw.
    editor: Option<Editor<Completions, FileHistory>>,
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
        if let Some(file) = &history {
            let _only_a_courtesy = mend_history(file);
            let _none_yet = editor.load_history(file);
        }
        if terminal::can_draw() {
            terminal::remember();
        }
        show(&format!("tvm {}; :help lists the commands\n", env!("CARGO_PKG_VERSION")))?;
        Ok(Self { editor: Some(editor), language, history, stdin, typeahead, has_ended: false })
    }

    pub fn read(&mut self, continues: bool, names: impl FnOnce() -> Vec<String>) -> Result<Line, Error> {
        let Some(editor) = &mut self.editor else { return self.read_plainly() };
        let name = self.language.name();
        let prompt = if continues { format!("{:>1$}> ", "...", name.len()) } else { format!("{name}> ") };
        if !terminal::can_draw() {
            show(&prompt)?;
            let line = self.read_plainly()?;
            if !matches!(line, Line::Text(_)) {
                show("\n")?;
            }
            return Ok(line);
        }
        let typed = self.stdin.take_buffered_line();
        if let Some(line) = typed.strip_suffix('\n') {
            output::print(format_args!("{prompt}{line}\n"))?;
            return Ok(Line::Text(line.into()));
        }
        if self.has_ended {
            return Ok(Line::End);
        }
        editor.set_helper(Some(Completions(names())));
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
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                output::tell("the terminal sent something that is not UTF-8, so this entry is dropped");
                Ok(Line::Abandoned)
            }
            Err(error) => Err(unreadable(error)),
        }
    }

    fn read_plainly(&mut self) -> Result<Line, Error> {
        let line = match (&mut self.stdin).split(b'\n').next().transpose() {
            Err(_) if self.stdin.take_interrupt() => return Ok(Line::Abandoned),
            line => line.map_err(unreadable)?,
        };
        Ok(line.map_or(Line::End, |line| Line::Text(String::from_utf8_lossy(&line).into_owned())))
    }

    pub fn has_history(&self) -> bool {
        self.editor.is_some()
    }

    pub fn remember(&mut self, entry: &str) {
        if let Some(editor) = &mut self.editor
            && editor.add_history_entry(entry).is_ok()
        {
            let _only_a_courtesy = self.history.as_ref().map(|file| editor.append_history(file));
        }
    }
}

/// Writes for the person who is typing, even if standard output goes to a file.
fn show(text: &str) -> Result<(), Error> {
    if !io::stdout().is_terminal() {
        let _unheard = io::stderr().write_all(text.as_bytes());
        return Ok(());
    }
    output::print(text)?;
    io::stdout().flush().map_err(output::failed)
}

/// Drops the lines that are not UTF-8. The editor would stop at one, and never save again.
fn mend_history(file: &Path) -> io::Result<()> {
    let bytes = fs::read(file)?;
    let lines = bytes.split_inclusive(|&byte| byte == b'\n');
    let sound: String = lines.filter_map(|line| str::from_utf8(line).ok()).collect();
    if sound.len() < bytes.len() { fs::write(file, sound) } else { Ok(()) }
}

fn unreadable(error: impl std::fmt::Display) -> Error {
    usage(format!("cannot read standard input: {error}"))
}

/// Completes names in scope, commands, and the file after `:load`. At the start of a line, it indents.
struct Completions(Vec<String>);

impl Completer for Completions {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        context: &Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let before = &line[..cursor];
        if before.rsplit('\n').next().is_some_and(|start| start.trim().is_empty()) {
            return Ok((cursor, vec![Pair { display: String::new(), replacement: INDENTATION.into() }]));
        }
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

impl rustyline::hint::Hinter for Completions {
    type Hint = String;
}
impl rustyline::highlight::Highlighter for Completions {}
impl rustyline::validate::Validator for Completions {}
impl rustyline::Helper for Completions {}
