//! Typed indices, and the tables that only their own index type can reach into.

use std::hash::Hash;
use std::marker::PhantomData;

use rustc_hash::FxHashMap;

/// A newtype around a position in a table.
pub trait Index: Copy {
    fn new(position: usize) -> Self;
    fn index(self) -> usize;
}

/// Declares 32-bit [`Index`] types.
macro_rules! index_type {
    ($($(#[$doc:meta])* $name:ident;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(pub u32);

        impl $crate::syntax::Index for $name {
            fn new(position: usize) -> Self {
                Self(u32::try_from(position).expect("the limits on input keep tables below 2^32 rows"))
            }

            fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}
pub(crate) use index_type;

/// A vector indexed by `I`.
#[derive(Clone, Debug, PartialEq)]
pub struct Table<I, T> {
    rows: Vec<T>,
    index: PhantomData<I>,
}

impl<I: Index, T> Table<I, T> {
    pub fn filled(len: usize, row: T) -> Self
    where
        T: Clone,
    {
        vec![row; len].into()
    }

    pub fn push(&mut self, row: T) -> I {
        self.rows.push(row);
        I::new(self.rows.len() - 1)
    }

    pub fn get(&self, index: I) -> Option<&T> {
        self.rows.get(index.index())
    }

    pub fn has(&self, index: I) -> bool {
        index.index() < self.rows.len()
    }

    /// The row at `index`, after adding default rows up to it.
    pub fn get_or_add(&mut self, index: I) -> &mut T
    where
        T: Default,
    {
        if !self.has(index) {
            self.rows.resize_with(index.index() + 1, T::default);
        }
        &mut self[index]
    }

    pub fn clear(&mut self) {
        self.rows.clear();
    }

    pub fn rows(&self) -> &[T] {
        &self.rows
    }

    pub fn rows_mut(&mut self) -> &mut [T] {
        &mut self.rows
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (I, &T)> {
        self.rows.iter().enumerate().map(|(position, row)| (I::new(position), row))
    }
}

impl<I, T> Default for Table<I, T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<I, T> From<Vec<T>> for Table<I, T> {
    fn from(rows: Vec<T>) -> Self {
        Self { rows, index: PhantomData }
    }
}

impl<I: Index, T> std::ops::Index<I> for Table<I, T> {
    type Output = T;

    fn index(&self, index: I) -> &T {
        &self.rows[index.index()]
    }
}

impl<I: Index, T> std::ops::IndexMut<I> for Table<I, T> {
    fn index_mut(&mut self, index: I) -> &mut T {
        &mut self.rows[index.index()]
    }
}

/// A table that holds each distinct row once.
#[derive(Clone, Debug)]
pub struct Interner<I, T> {
    table: Table<I, T>,
    known: FxHashMap<T, I>,
}

impl<I: Index, T: Clone + Eq + Hash> Interner<I, T> {
    pub fn intern(&mut self, row: T) -> I {
        *self.known.entry(row).or_insert_with_key(|row| self.table.push(row.clone()))
    }

    /// Like [`intern`](Self::intern), but copies the row only if it is new.
    pub fn intern_ref<R: Eq + Hash + ?Sized>(&mut self, row: &R) -> I
    where
        T: std::borrow::Borrow<R> + for<'r> From<&'r R>,
    {
        self.known.get(row).copied().unwrap_or_else(|| self.intern(row.into()))
    }
}

impl<I, T> Default for Interner<I, T> {
    fn default() -> Self {
        Self { table: Table::default(), known: FxHashMap::default() }
    }
}

impl<I, T> std::ops::Deref for Interner<I, T> {
    type Target = Table<I, T>;

    fn deref(&self) -> &Table<I, T> {
        &self.table
    }
}
