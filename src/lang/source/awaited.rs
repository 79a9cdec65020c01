//! The names that a session's functions mention and no entry has declared yet.

use rustc_hash::FxHashMap;

use crate::lang::common::names::BinderId;

#[derive(Clone, Copy)]
pub struct Wait {
    pub binder: BinderId,
    /// Whether some function assigns the name, so that it must be declared with `let`.
    pub is_assigned: bool,
}

#[derive(Default)]
pub struct Awaited<'a> {
    waits: FxHashMap<&'a str, Wait>,
    /// What each name meant before the current entry changed that.
    changes: Vec<(&'a str, Option<Wait>)>,
}

impl<'a> Awaited<'a> {
    pub fn get(&self, name: &str) -> Option<Wait> {
        self.waits.get(name).copied()
    }

    pub fn set(&mut self, name: &'a str, wait: Wait) {
        self.changes.push((name, self.waits.insert(name, wait)));
    }

    pub fn take(&mut self, name: &'a str) -> Option<Wait> {
        let wait = self.waits.remove(name)?;
        self.changes.push((name, Some(wait)));
        Some(wait)
    }

    pub fn commit(&mut self) {
        self.changes.clear();
    }

    pub fn roll_back(&mut self) {
        for (name, before) in self.changes.drain(..).rev() {
            match before {
                Some(wait) => self.waits.insert(name, wait),
                None => self.waits.remove(name),
            };
        }
    }
}
