//! A table whose changes can be taken back, for what holds only in part of a program.

use std::ops::Deref;

use crate::syntax::{Index, Table};

/// It reads as a plain table. A scope is a [`mark`](Self::mark), some changes, and an
/// [`undo_to`](Self::undo_to) that mark. Without the last, the changes belong to the enclosing scope.
#[derive(Default)]
pub struct Scoped<I, T> {
    table: Table<I, T>,
    /// Each row that has been set, with what it held before. The latest is last.
    log: Vec<(I, T)>,
}

/// The start of a scope.
#[derive(Clone, Copy)]
pub struct Mark(usize);

impl<I: Index, T: Default> Scoped<I, T> {
    pub fn set(&mut self, index: I, row: T) {
        let before = std::mem::replace(self.table.get_or_add(index), row);
        self.log.push((index, before));
    }

    pub fn mark(&self) -> Mark {
        Mark(self.log.len())
    }

    pub fn undo_to(&mut self, mark: Mark) {
        for (index, before) in self.log.drain(mark.0..).rev() {
            self.table[index] = before;
        }
    }
}

impl<I, T> Deref for Scoped<I, T> {
    type Target = Table<I, T>;

    fn deref(&self) -> &Table<I, T> {
        &self.table
    }
}
