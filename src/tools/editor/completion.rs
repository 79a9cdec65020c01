//! The words that can be typed at a cursor.

use rustc_hash::FxHashSet;

use super::document::Document;
use super::index::Declared;
use crate::ErrorKind;
use crate::lang::BinderKind;
use crate::syntax::{SourceFile, Span};

/// Only this many of the nearest names are given their types.
const MAX_TYPED: usize = 2000;

/// Stands for the name that is about to be typed.
const PLACEHOLDER: &str = "x";

pub struct Completion {
    pub word: String,
    /// `None` for a keyword.
    pub kind: Option<BinderKind>,
    /// Its type, or else how a predeclared function is called.
    pub detail: Option<String>,
    pub help: Option<&'static str>,
}

impl Document {
    /// The names in scope, the innermost first, and then the keywords.
    pub fn completions(&self, offset: usize) -> Vec<Completion> {
        let offset = self.offsets.to_compiler(offset);
        let (before, after) = self.file().text.split_at_checked(offset as usize).unwrap_or_default();
        let (text, typed) =
            ([before, PLACEHOLDER, after].concat(), Span::new(offset, offset + PLACEHOLDER.len() as u32));
        // In a comment, a string or a number, a letter would be no part of a name.
        let names = self.compiler.language.skim(&SourceFile::of_text("", text.clone())).names;
        let follows_number =
            |name: &Span| text[..name.start as usize].ends_with(|c: char| c.is_ascii_digit());
        let Some(name) = names.into_iter().find(|name| name.contains(typed) && !follows_number(name)) else {
            return Vec::new();
        };
        if name.start < offset {
            return self.completions_for(Span::new(offset - 1, offset));
        }
        // `x => x + ` does not parse, but it will once a name follows.
        Document::new(self.compiler.clone(), &text).completions_for(typed)
    }

    fn completions_for(&self, word: Span) -> Vec<Completion> {
        let mut seen = FxHashSet::default();
        let is_own = |(_, declared): &(_, &Declared)| declared.span.is_some();
        let own = self.index.binders.iter().rev().filter(is_own);
        let predeclared = self.index.binders.iter().filter(|binder| !is_own(binder));
        let visible = own.chain(predeclared).filter(|(_, declared)| {
            declared.scope.contains(word)
                && declared.span.is_none_or(|name| !name.contains(word))
                && seen.insert((declared.kind.namespace(), &declared.name))
        });
        self.analyse(|analysis| {
            let (mut completions, mut offered) = (Vec::new(), FxHashSet::default());
            for (id, declared) in visible {
                let help =
                    declared.span.is_none().then(|| analysis.phrasebook.help_on(&declared.name)).flatten();
                let is_typed = completions.len() < MAX_TYPED || declared.span.is_none();
                let type_name = if is_typed { self.brief_type_of_name(analysis, id) } else { None };
                offered.insert(&*declared.name);
                completions.push(Completion {
                    word: declared.name.to_string(),
                    kind: Some(declared.kind),
                    detail: type_name.or(help.map(|(call, _)| call.into())),
                    help: help.map(|(_, help)| help),
                });
            }
            for name in self.lost_names(word).into_iter().filter(|&name| offered.insert(name)) {
                completions.push(Completion {
                    word: name.into(),
                    kind: Some(BinderKind::Value),
                    detail: None,
                    help: None,
                });
            }
            let keyword =
                |&word: &&str| Completion { word: word.into(), kind: None, detail: None, help: None };
            completions.extend(analysis.phrasebook.keywords.iter().map(keyword));
            completions
        })
    }

    /// The names before a word in its definition that a syntax error has left with no binder. They may well be
    /// its parameters.
    fn lost_names(&self, word: Span) -> Vec<&str> {
        let has_syntax_error = self.problems().iter().any(|problem| problem.kind == Some(ErrorKind::Syntax));
        let mut extents = self.index.extents.iter().map(|&(_, extent)| extent);
        let Some(definition) = extents.find(|extent| has_syntax_error && extent.contains(word)) else {
            return Vec::new();
        };
        let earlier = Span::new(definition.start, word.start);
        let names = self.compiler.language.skim(self.file()).names.into_iter();
        let lost =
            names.filter(|name| earlier.contains(*name) && self.index.mention_at(name.start).is_none());
        lost.map(|name| self.file().slice(name)).collect()
    }
}
