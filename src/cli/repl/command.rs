//! The REPL's commands, and how a line is read as one.

use std::path::{Path, PathBuf};

use tvm::{Chapter, Error};

use crate::input::usage;

pub const NAMES: [&str; 9] =
    [":chapter", ":disasm", ":env", ":explain", ":help", ":load", ":quit", ":reload", ":type"];

pub const HELP: &str = "\
Type an expression or definitions; the last `;` is optional. Unfinished input goes on
on the next line, and Ctrl-C abandons an entry. Tab completes names.

  :type EXPRESSION     show its type, and run nothing
  :explain EXPRESSION  show how its type is derived, and run nothing
  :disasm EXPRESSION   show its bytecode, and run nothing
  :env                 list what has been defined
  :load FILE           run a file as one entry, and keep its definitions
  :reload              start afresh, and load the same files again
  :chapter N           go on in a later chapter of Source, and keep the definitions
  :help [NAME]         show this, or what a name or a command means
  :quit                leave, as Ctrl-D does
";

const SEE_HELP: &str = ":help lists the commands";

pub enum Command<'t> {
    Eval(&'t str),
    Type(&'t str),
    Explain(&'t str),
    Disasm(&'t str),
    Env,
    Load(PathBuf),
    Reload,
    Chapter(Chapter),
    Help,
    HelpOn(&'t str),
    Quit,
}

impl<'t> Command<'t> {
    pub fn parse(text: &'t str) -> Result<Self, Error> {
        let Some((name, operand)) = split(text) else { return Ok(Self::Eval(text)) };
        let Some(full_name) = full_name(name) else {
            let help = match name {
                "" => {
                    "to go on with the line before, put the whole expression in parentheses; :help lists the commands"
                }
                _ => SEE_HELP,
            };
            return Err(usage(format!("there is no command :{name}")).with_help(help));
        };
        let operand = || match operand.trim() {
            "" => Err(usage(format!(":{name} needs something after it")).with_help(SEE_HELP)),
            _ => Ok(operand),
        };
        Ok(match full_name {
            ":type" => Self::Type(operand()?),
            ":explain" => Self::Explain(operand()?),
            ":disasm" => Self::Disasm(operand()?),
            ":load" => Self::Load(path(operand()?.trim())),
            ":env" => Self::Env,
            ":reload" => Self::Reload,
            ":quit" => Self::Quit,
            ":chapter" => {
                let chapter = operand()?.trim().parse().ok().and_then(Chapter::from_number);
                Self::Chapter(chapter.ok_or_else(|| usage(":chapter needs a number from 1 to 4".into()))?)
            }
            _ => operand().map_or(Self::Help, |name| Self::HelpOn(name.trim())),
        })
    }

    /// Whether it holds code, which may go on over several lines.
    pub fn has_code(&self) -> bool {
        matches!(self, Self::Eval(_) | Self::Type(_) | Self::Explain(_) | Self::Disasm(_))
    }
}

/// The line of the help for a command, which may be written with or without its `:`.
pub fn help_on(name: &str) -> Option<&'static str> {
    let name = full_name(name.trim_start_matches(':'))?;
    HELP.lines().map(str::trim).find(|line| line.starts_with(name))
}

/// Whether a line is a command, and not the `: b` of a conditional.
pub fn is_command(line: &str) -> bool {
    split(line).is_some_and(|(name, _)| full_name(name).is_some())
}

/// The name after the `:` that starts a text, and the rest.
fn split(text: &str) -> Option<(&str, &str)> {
    let command = text.trim_start().strip_prefix(':')?;
    Some(command.split_once(char::is_whitespace).unwrap_or((command, "")))
}

fn full_name(name: &str) -> Option<&'static str> {
    match name {
        "?" => Some(":help"),
        "c" | "e" => None,
        _ => NAMES.into_iter().find(|known| known[1..] == *name || known[1..2] == *name),
    }
}

/// The file that an operand names: as it stands if there is one, or else as a Unix shell would read it.
fn path(operand: &str) -> PathBuf {
    let word = match shlex::split(operand).as_deref() {
        Some([word]) if cfg!(unix) && !Path::new(operand).exists() => word.clone(),
        _ if cfg!(windows) => operand.trim_matches('"').to_owned(),
        _ => operand.to_owned(),
    };
    match (word.strip_prefix("~/"), std::env::home_dir()) {
        (Some(rest), Some(home)) => home.join(rest),
        _ => word.into(),
    }
}

/// Points to the command that a failed entry such as `exit` or `help()` was probably after.
pub fn meant_by(entry: &str) -> Option<String> {
    let word = entry.split_whitespace().next()?.trim_end_matches([';', '(', ')']).trim_start_matches('.');
    match word {
        "exit" | "quit" | "bye" => Some("to leave, type :quit or press Ctrl-D".into()),
        "help" => Some(SEE_HELP.into()),
        "?" if entry.trim() == "?" => Some(SEE_HELP.into()),
        "load" | "reload" | "env" | "explain" | "disasm" => {
            Some(format!("the command is :{word}; {SEE_HELP}"))
        }
        _ => None,
    }
}
