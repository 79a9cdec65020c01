//! Names, the binders that they refer to, and nested scopes.

use std::cell::Cell;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::syntax::{Span, Table, index_type};

index_type! {
    /// A place where a name is declared. A session never uses one twice.
    BinderId;
}

pub type Name<'a> = &'a Occurrence<'a>;

/// A name in a syntax tree, be it a declaration or a use.
#[derive(Debug)]
pub struct Occurrence<'a> {
    pub text: &'a str,
    pub span: Span,
    binder: Cell<Option<BinderId>>,
}

impl<'a> Occurrence<'a> {
    pub fn new(text: &'a str, span: Span) -> Self {
        Self { text, span, binder: Cell::new(None) }
    }

    /// What the resolver linked it to; `None` if the name is unknown.
    pub fn binder(&self) -> Option<BinderId> {
        self.binder.get()
    }

    /// The binder that a declaration makes.
    pub fn declared(&self) -> BinderId {
        self.binder().expect("the resolver has visited every declaration")
    }

    pub fn link(&self, binder: BinderId) {
        self.binder.set(Some(binder));
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Binder<'a> {
    pub name: &'a str,
    pub kind: BinderKind,
    /// `None` for a predeclared name.
    pub span: Option<Span>,
    /// The text in which the name can be used, unless it is shadowed.
    pub scope: Span,
    pub is_used: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinderKind {
    Value,
    Function,
    Parameter,
    PatternVariable,
    Constructor,
    /// A name that a session's function mentions, and a later entry is to declare.
    Awaited,
    Type,
    TypeVariable,
}

/// Names of different namespaces never shadow each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Namespace {
    Values,
    Types,
}

impl BinderKind {
    pub fn namespace(self) -> Namespace {
        match self {
            Self::Type | Self::TypeVariable => Namespace::Types,
            _ => Namespace::Values,
        }
    }
}

/// A point to come back to when a scope ends.
#[derive(Clone, Copy, Default)]
pub struct Mark(usize);

struct Entry {
    binder: BinderId,
    shadowed: Option<BinderId>,
}

/// Every binder so far, and which of them are in scope. One table serves all open scopes, so that a
/// look-up takes the same time at any depth.
#[derive(Default)]
pub struct Names<'a> {
    pub binders: Table<BinderId, Binder<'a>>,
    entries: Vec<Entry>,
    visible: [FxHashMap<&'a str, BinderId>; 2],
    committed: Mark,
}

impl<'a> Names<'a> {
    /// Declares a name that every program starts with.
    pub fn predeclare(&mut self, name: &'a str, kind: BinderKind) -> BinderId {
        let scope = Span::new(0, u32::MAX);
        let binder = self.bind(Binder { name, kind, span: None, scope, is_used: false });
        self.commit();
        binder
    }

    pub fn bind(&mut self, binder: Binder<'a>) -> BinderId {
        let id = self.binders.push(binder);
        self.reveal(id);
        id
    }

    /// Makes a binder's name refer to it, whatever has shadowed it.
    pub fn reveal(&mut self, binder: BinderId) {
        let Binder { name, kind, .. } = self.binders[binder];
        let shadowed = self.visible[kind.namespace() as usize].insert(name, binder);
        self.entries.push(Entry { binder, shadowed });
    }

    /// Makes a name unknown. No scope may be open.
    pub fn hide(&mut self, namespace: Namespace, name: &str) {
        self.visible[namespace as usize].remove(name);
    }

    pub fn get(&self, namespace: Namespace, name: &str) -> Option<BinderId> {
        self.visible[namespace as usize].get(name).copied()
    }

    pub fn mark(&self) -> Mark {
        Mark(self.entries.len())
    }

    /// Ends the scope of every name bound since `mark`.
    pub fn reset(&mut self, mark: Mark) {
        for entry in self.entries.drain(mark.0..).rev() {
            let Binder { name, kind, .. } = self.binders[entry.binder];
            let visible = &mut self.visible[kind.namespace() as usize];
            match entry.shadowed {
                Some(shadowed) => visible.insert(name, shadowed),
                None => visible.remove(name),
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

    /// The binders that every program starts with.
    pub fn predeclared(&self) -> impl Iterator<Item = &Binder<'a>> {
        self.binders.rows().iter().take_while(|binder| binder.span.is_none())
    }

    /// The binders that a name can refer to now, in the order of their declarations.
    pub fn in_scope(&self) -> impl DoubleEndedIterator<Item = (BinderId, &Binder<'a>)> {
        (self.entries.iter())
            .map(|entry| (entry.binder, &self.binders[entry.binder]))
            .filter(|(id, binder)| self.get(binder.kind.namespace(), binder.name) == Some(*id))
    }
}

/// What a phase knows of each binder.
pub struct ByBinder<T>(Table<BinderId, Option<T>>);

impl<T> Default for ByBinder<T> {
    fn default() -> Self {
        Self(Table::default())
    }
}

impl<T: Copy> ByBinder<T> {
    pub fn get(&self, binder: BinderId) -> Option<T> {
        *self.0.get(binder)?
    }

    /// What is known of the binder that a name refers to.
    pub fn of(&self, name: Name) -> Option<T> {
        self.get(name.binder()?)
    }

    pub fn set(&mut self, binder: BinderId, value: T) {
        *self.0.get_or_add(binder) = Some(value);
    }

    pub fn forget(&mut self, name: Name) {
        *self.0.get_or_add(name.declared()) = None;
    }

    /// Records something of the binder that a name declares.
    pub fn define(&mut self, name: Name, value: T) {
        self.set(name.declared(), value);
    }
}

/// Each name that has occurred before, after its first occurrence.
pub fn repeated<'a>(names: impl IntoIterator<Item = Name<'a>>) -> Vec<[Name<'a>; 2]> {
    let names = names.into_iter();
    if names.size_hint().1.is_some_and(|most| most < 2) {
        return Vec::new();
    }
    let names: SmallVec<[Name; 8]> = names.collect();
    if !names.spilled() {
        let first = |index: usize| names[..index].iter().find(|first| first.text == names[index].text);
        return (1..names.len()).filter_map(|index| Some([*first(index)?, names[index]])).collect();
    }
    let mut seen = FxHashMap::default();
    let pairs = names.into_iter().map(|name| [*seen.entry(name.text).or_insert(name), name]);
    pairs.filter(|[first, again]| first.span != again.span).collect()
}
