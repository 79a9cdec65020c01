//! Nested scopes of names, and the nearest name to a misspelt one.

use rustc_hash::FxHashMap;

use super::parse::Word;
use crate::syntax::{Diagnostic, shortened};

/// A point to come back to when a scope ends.
#[derive(Clone, Copy, Default)]
pub struct Mark(usize);

struct Entry<'a, T> {
    name: &'a str,
    meaning: T,
    shadowed: Option<usize>,
}

/// One table for all open scopes, so that a look-up takes the same time at any depth.
pub struct Scope<'a, T> {
    entries: Vec<Entry<'a, T>>,
    visible: FxHashMap<&'a str, usize>,
    committed: Mark,
}

impl<T> Default for Scope<'_, T> {
    fn default() -> Self {
        Self { entries: Vec::new(), visible: FxHashMap::default(), committed: Mark(0) }
    }
}

impl<'a, T: Copy> Scope<'a, T> {
    pub fn bind(&mut self, name: &'a str, meaning: T) {
        let shadowed = self.visible.insert(name, self.entries.len());
        self.entries.push(Entry { name, meaning, shadowed });
    }

    pub fn get(&self, name: &str) -> Option<T> {
        self.visible.get(name).map(|&index| self.entries[index].meaning)
    }

    pub fn mark(&self) -> Mark {
        Mark(self.entries.len())
    }

    /// Forgets every name bound since `mark`.
    pub fn reset(&mut self, mark: Mark) {
        for entry in self.entries.drain(mark.0..).rev() {
            match entry.shadowed {
                Some(index) => self.visible.insert(entry.name, index),
                None => self.visible.remove(entry.name),
            };
        }
    }

    /// Makes the names bound so far permanent.
    pub fn commit(&mut self) {
        self.committed = self.mark();
    }

    pub fn roll_back(&mut self) {
        self.reset(self.committed);
    }

    /// The names bound since `mark`, in order.
    pub fn since(&mut self, mark: Mark) -> impl Iterator<Item = (&'a str, &mut T)> {
        self.entries[mark.0..].iter_mut().map(|entry| (entry.name, &mut entry.meaning))
    }

    /// All names, the latest first.
    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.entries.iter().rev().map(|entry| entry.name)
    }

    /// Says that `name` is no `what` here, and which one it may be a misspelling of.
    pub fn unknown(&self, what: &str, name: Word) -> Diagnostic {
        unknown(what, name).maybe_help(did_you_mean(name.text, self.names()))
    }
}

pub fn unknown(what: &str, name: Word) -> Diagnostic {
    Diagnostic::typing(format!("unknown {what} `{}`", shortened(name.text, 80)))
        .at(name.span, "not defined here")
}

/// Suggests the nearest name by spelling, or else a longer or shorter form: `Integer` for `Int`.
pub fn did_you_mean<'n>(name: &str, known: impl Iterator<Item = &'n str>) -> Option<String> {
    const LONGEST: usize = 64;
    let (lower, allowed) = (name.to_lowercase(), (name.chars().count() + 1) / 3);
    let distance = |other: &str| {
        let other = other.to_lowercase();
        let (short, long) = if other.len() < lower.len() { (&other, &lower) } else { (&lower, &other) };
        let is_part = short.len() >= 3 && (long.starts_with(short) || long.ends_with(&format!("_{short}")));
        let edits = (long.len() - short.len() <= allowed).then(|| strsim::osa_distance(short, long));
        edits.filter(|&edits| edits <= allowed).or(is_part.then_some(long.len()))
    };
    let candidates = known.filter(|other| name.len().max(other.len()) <= LONGEST);
    let distances = candidates.filter_map(|other| Some((distance(other)?, other)));
    let (_, nearest) = distances.min_by_key(|&(distance, _)| distance)?;
    Some(format!("did you mean `{nearest}`?"))
}
