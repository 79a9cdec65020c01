//! The words that can be typed at a cursor.

use rustc_hash::FxHashSet;

use super::document::Document;
use crate::lang::BinderKind;
use crate::syntax::Span;

/// Only this many of the nearest names are given their types.
const MAX_TYPED: usize = 2000;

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
        if self.is_in_comment(offset) {
            return Vec::new();
        }
        let before = self.file().text.get(..offset as usize).unwrap_or_default();
        let typed_up_to = before.trim_end().len() as u32;
        let mut seen = FxHashSet::default();
        let visible = self.index.binders.iter().rev().filter(|(_, declared)| {
            self.reaches(declared.scope, offset, typed_up_to)
                && seen.insert((declared.kind.namespace(), &declared.name))
        });
        self.analyse(|analysis| {
            let mut completions = Vec::new();
            for (id, declared) in visible {
                let help =
                    declared.span.is_none().then(|| analysis.phrasebook.help_on(&declared.name)).flatten();
                let is_typed = completions.len() < MAX_TYPED || declared.span.is_none();
                let type_name = if is_typed { self.brief_type_of_name(analysis, id) } else { None };
                completions.push(Completion {
                    word: declared.name.to_string(),
                    kind: Some(declared.kind),
                    detail: type_name.or(help.map(|(call, _)| call.into())),
                    help: help.map(|(_, help)| help),
                });
            }
            let keyword =
                |&word: &&str| Completion { word: word.into(), kind: None, detail: None, help: None };
            completions.extend(analysis.phrasebook.keywords.iter().map(keyword));
            completions
        })
    }

    /// Whether a name typed at `offset` would be in a scope. One that no bracket or `;` ends grows as it is typed.
    fn reaches(&self, scope: Span, offset: u32, typed_up_to: u32) -> bool {
        let is_open =
            scope.end >= self.file().whole().end || !self.file().slice(scope).ends_with([')', '}', ';']);
        scope.start <= offset && (offset < scope.end || (is_open && typed_up_to <= scope.end))
    }
}
