//! Renaming. It knows no language's rules: it makes the change in a copy, and checks that every name there
//! still refers to the same declaration.

use std::fmt;

use super::document::{Document, Edit};
use crate::ErrorKind;
use crate::syntax::{SourceFile, Span, printable, shortened};

#[derive(Debug, PartialEq, Eq)]
pub enum Refusal {
    NoName,
    Predeclared,
    /// The new name is a keyword, say, or clashes with another.
    Invalid {
        cause: String,
    },
    /// A name on this line would come to mean something else.
    Captures {
        line: usize,
    },
    /// A syntax error on this line hides whether a name there is the same one.
    InDoubt {
        line: usize,
    },
}

impl fmt::Display for Refusal {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::NoName => write!(formatter, "there is no declared name here"),
            Self::Predeclared => write!(formatter, "a predeclared name cannot be renamed"),
            Self::Invalid { cause } => write!(formatter, "this name cannot be used: {cause}"),
            Self::Captures { line } => {
                write!(formatter, "with this name, a name on line {line} would refer to another declaration")
            }
            Self::InDoubt { line } => {
                write!(
                    formatter,
                    "a syntax error hides whether the name on line {line} is this one; mend it first"
                )
            }
        }
    }
}

impl Document {
    /// The edits that give the name at a cursor a new spelling everywhere.
    pub fn rename(&self, offset: usize, new_name: &str) -> Result<Vec<Edit>, Refusal> {
        let (_, binder) = self.index.mention_near(self.offsets.to_compiler(offset)).ok_or(Refusal::NoName)?;
        self.index.binders[binder].span.ok_or(Refusal::Predeclared)?;
        if !self.is_one_name(new_name) {
            return Err(Refusal::Invalid {
                cause: format!("`{}` is no name", printable(&shortened(new_name, 60))),
            });
        }

        if let Some(&(name, _)) = self.index.doubts.iter().find(|&&(_, other)| other == binder) {
            return Err(Refusal::InDoubt { line: self.file().line(name) });
        }

        let places: Vec<Span> = self.index.mentions_of(binder).collect();
        let (mut text, mut copied) = (String::new(), 0);
        for place in &places {
            text.extend([self.file().slice(Span::new(copied, place.start)), new_name]);
            copied = place.end;
        }
        text += self.file().slice(Span::new(copied, self.file().whole().end));
        self.compare(&Document::new(self.compiler.clone(), &text))?;
        Ok(places
            .iter()
            .map(|&place| Edit { range: self.offsets.range(place), text: new_name.into() })
            .collect())
    }

    fn is_one_name(&self, word: &str) -> bool {
        let file = SourceFile::of_text("", word.into());
        self.compiler.language.skim(&file).names == [file.whole()]
    }

    fn compare(&self, renamed: &Document) -> Result<(), Refusal> {
        let syntax_errors = |document: &Document| {
            let kinds = document.problems().iter().filter_map(|problem| problem.kind);
            kinds.filter(|&kind| kind != ErrorKind::Type).count()
        };
        let error_count =
            |document: &Document| document.problems().iter().filter(|it| it.kind.is_some()).count();
        let invalid = || {
            let is_new = |message: &&String| self.problems().iter().all(|old| old.message != **message);
            let message = renamed.problems().iter().map(|problem| &problem.message).find(is_new);
            Refusal::Invalid {
                cause: message.and_then(|it| it.lines().next()).unwrap_or("it causes an error").into(),
            }
        };
        if syntax_errors(renamed) > syntax_errors(self) {
            return Err(invalid());
        }
        // Binders are numbered in the order of the text, so they have the same numbers in both.
        let (before, after) = (&self.index.mentions, &renamed.index.mentions);
        let same = before.iter().zip(after).take_while(|((_, old), (_, new))| old == new).count();
        let lines = [(self, before), (renamed, after)]
            .map(|(document, mentions)| mentions.get(same).map(|&(span, _)| document.file().line(span)));
        match lines.into_iter().flatten().min() {
            Some(line) => Err(Refusal::Captures { line }),
            None if error_count(renamed) > error_count(self) => Err(invalid()),
            None => Ok(()),
        }
    }
}
