//! Where each name of a text is declared and mentioned.

use rustc_hash::FxHashMap;

use crate::lang::{Analysis, BinderId, BinderKind};
use crate::syntax::{SourceFile, Span, Table, sort_by_number};

/// How many names in text that the parser skipped are looked up. Each may search all that are spelt alike.
const MAX_GUESSES: usize = 1000;

pub struct Declared {
    pub name: Box<str>,
    pub kind: BinderKind,
    /// `None` if it is predeclared.
    pub span: Option<Span>,
    pub scope: Span,
}

#[derive(Default)]
pub struct NameIndex {
    pub binders: Table<BinderId, Declared>,
    /// Declarations and uses, in the order of the text.
    pub mentions: Vec<(Span, BinderId)>,
    /// The definitions, an outer one before those inside it.
    pub extents: Vec<(BinderId, Span)>,
    /// Those that lie in no other.
    outermost: Vec<(BinderId, Span)>,
}

impl NameIndex {
    pub fn of(analysis: &Analysis) -> Self {
        let mut index = Self { mentions: analysis.resolution.uses.clone(), ..Self::default() };
        for (id, binder) in analysis.all_binders().iter() {
            index.binders.push(Declared {
                name: binder.name.into(),
                kind: binder.kind,
                span: binder.span,
                scope: binder.scope,
            });
            index.mentions.extend(binder.span.map(|span| (span, id)));
        }
        index.sort_mentions();

        index.extents = analysis.resolution.extents.clone();
        // Of two that start together, the outer one comes first.
        sort_by_number(&mut index.extents, |(_, extent)| u32::MAX - extent.end);
        sort_by_number(&mut index.extents, |(_, extent)| extent.start);
        for &(binder, extent) in &index.extents {
            if index.outermost.last().is_none_or(|(_, last)| !last.contains(extent)) {
                index.outermost.push((binder, extent));
            }
        }
        index
    }

    /// Links those of `names` that a syntax error has hidden from the resolver, by the scopes that hold them.
    pub fn guess(&mut self, names: &[Span], file: &SourceFile) {
        let mut spelt_alike: FxHashMap<&str, Vec<BinderId>> = FxHashMap::default();
        for (id, binder) in self.binders.iter() {
            spelt_alike.entry(&binder.name).or_default().push(id);
        }
        let mut guesses = Vec::new();
        for &name in names.iter().filter(|name| self.mention_at(name.start).is_none()).take(MAX_GUESSES) {
            // An inner binder is declared after an outer one.
            let mut candidates = spelt_alike.get(file.slice(name)).into_iter().flatten().rev();
            guesses
                .extend(candidates.find(|&&id| self.binders[id].scope.contains(name)).map(|&id| (name, id)));
        }
        self.mentions.extend(guesses);
        self.sort_mentions();
    }

    fn sort_mentions(&mut self) {
        sort_by_number(&mut self.mentions, |(span, _)| span.start);
        self.mentions.dedup_by_key(|(span, _)| span.start);
    }

    /// The name that holds the byte at `offset`.
    pub fn mention_at(&self, offset: u32) -> Option<(Span, BinderId)> {
        let next = self.mentions.partition_point(|(span, _)| span.end <= offset);
        self.mentions.get(next).copied().filter(|(span, _)| span.start <= offset)
    }

    /// The name that a cursor is in, or just after.
    pub fn mention_near(&self, offset: u32) -> Option<(Span, BinderId)> {
        self.mention_at(offset).or_else(|| self.mention_at(offset.checked_sub(1)?))
    }

    pub fn mentions_of(&self, binder: BinderId) -> impl Iterator<Item = Span> {
        self.mentions.iter().filter(move |&&(_, other)| other == binder).map(|&(span, _)| span)
    }

    /// The top-level definition that holds a place.
    pub fn definition_around(&self, place: Span) -> Option<BinderId> {
        let next = self.outermost.partition_point(|(_, extent)| extent.end <= place.start);
        self.outermost.get(next).filter(|(_, extent)| extent.contains(place)).map(|&(binder, _)| binder)
    }
}
