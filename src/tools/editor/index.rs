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
    /// Names in text with a syntax error that may or may not mean this binder.
    pub doubts: Vec<(Span, BinderId)>,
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

    /// Links those of `names` that an error has hidden, by the scopes that hold them. Only binders of the kinds
    /// that it `can_hide` are considered.
    pub fn guess(&mut self, names: &[Span], file: &SourceFile, can_hide: impl Fn(BinderKind) -> bool) {
        let mut spelt_alike: FxHashMap<&str, Vec<BinderId>> = FxHashMap::default();
        for (id, binder) in self.binders.iter().filter(|(_, binder)| can_hide(binder.kind)) {
            spelt_alike.entry(&binder.name).or_default().push(id);
        }
        let hidden: Vec<Span> = names
            .iter()
            .copied()
            .filter(|name| self.mention_at(name.start).is_none())
            .take(MAX_GUESSES)
            .collect();
        // For each spelling, the text in which it may mean a name that the broken text declares.
        let (mut redeclared, mut guesses) = (FxHashMap::default(), Vec::new());
        for name in hidden {
            let text = file.slice(name);
            if may_declare(name, file) {
                let definition = self.outermost_around(name).map(|(_, extent)| extent);
                redeclared.insert(text, definition.unwrap_or_else(|| file.line_around(name)));
            }
            // An inner binder is declared after an outer one.
            let mut candidates = spelt_alike.get(text).into_iter().flatten().rev();
            let Some(&binder) = candidates.find(|&&id| self.binders[id].scope.contains(name)) else {
                continue;
            };
            let is_in_doubt = redeclared.get(text).is_some_and(|scope| scope.contains(name));
            if is_in_doubt { self.doubts.push((name, binder)) } else { guesses.push((name, binder)) }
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
        self.outermost_around(place).map(|(binder, _)| binder)
    }

    fn outermost_around(&self, place: Span) -> Option<(BinderId, Span)> {
        let next = self.outermost.partition_point(|(_, extent)| extent.end <= place.start);
        self.outermost.get(next).copied().filter(|(_, extent)| extent.contains(place))
    }
}

/// Whether a name in text that does not parse looks like a parameter, a declaration or a field, in any language.
fn may_declare(name: Span, file: &SourceFile) -> bool {
    /// How many bytes of a list of parameters are looked through for its end.
    const REACH: usize = 200;
    let (before, after) = (file.slice(Span::new(0, name.start)), file.slice(name.after().to(file.whole())));
    let (before, after) =
        (before.trim_end_matches(' '), after[..after.floor_char_boundary(REACH)].trim_start());
    let word_before = before.rsplit(|c: char| !c.is_alphabetic()).next().unwrap_or_default();
    let after_list =
        after.trim_start_matches(|c: char| c.is_alphanumeric() || "_$, ".contains(c)).strip_prefix(')');
    let opens_a_body = |text: &str| text.starts_with(['{', '=']) && !text.starts_with("==");
    before.ends_with('.')
        || matches!(word_before, "const" | "def" | "fun" | "function" | "let" | "val")
        || after.starts_with("=>")
        || (after.starts_with(':') && !after.starts_with("::"))
        || (!before.ends_with(':') && after_list.is_some_and(|rest| opens_a_body(rest.trim_start())))
}
