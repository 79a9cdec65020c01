//! The resolver, which links each use of a name to its binder. A language only walks its tree, and says
//! what is declared, what is used, and where scopes end.

use rustc_hash::FxHashSet;

use super::advice::{Phrasebook, advise, did_you_mean, is_dashed_comment, look_up, misspelt, nearest};
use super::findings::{Findings, MAX_REPORTED};
use super::names::{Binder, BinderId, BinderKind, Name, Names, Namespace, repeated};
use crate::syntax::depth::{descend, too_tall};
use crate::syntax::{Diagnostic, ErrorKind, Index, SourceFile, Span, shortened};

/// What the resolver found in one text, beyond the links in its tree.
#[derive(Default)]
pub struct Resolution {
    /// Every use of a name that has a binder.
    pub uses: Vec<(Span, BinderId)>,
    /// The top-level values, in order.
    pub definitions: Vec<BinderId>,
    /// The whole text of each definition and constructor, at any depth.
    pub extents: Vec<(BinderId, Span)>,
    /// The types that the text leaves to the checker, each with the text that it would be written after.
    pub unwritten: Vec<(Subject, Span)>,
}

/// Something that has a type.
#[derive(Clone, Copy)]
pub enum Subject {
    Value(BinderId),
    ResultOf(BinderId),
    /// The smallest expression that holds this place.
    Expression(Span),
}

impl Resolution {
    pub fn link(&mut self, name: Name, binder: BinderId) {
        name.link(binder);
        self.uses.push((name.span, binder));
    }
}

/// What becomes of a name that has no binder.
#[derive(Clone, Copy, PartialEq)]
pub enum Unbound {
    IsRefused,
    FailsWhenReached,
}

/// What a use of a name must refer to.
#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    Value,
    Constructor,
    Type,
    TypeVariable,
}

impl Wanted {
    fn namespace(self) -> Namespace {
        match self {
            Self::Value | Self::Constructor => Namespace::Values,
            Self::Type | Self::TypeVariable => Namespace::Types,
        }
    }

    fn noun(self) -> &'static str {
        match self {
            Self::Value => "name",
            Self::Constructor => "constructor",
            Self::Type => "type",
            Self::TypeVariable => "type variable",
        }
    }
}

/// It is worded at the end, when the declarations that follow it are known too.
struct Unknown<'a> {
    name: Name<'a>,
    wanted: Wanted,
    nearest: Option<&'a str>,
}

pub struct Resolver<'r, 'a> {
    pub names: &'r mut Names<'a>,
    pub findings: &'r mut Findings<'a>,
    pub file: &'a SourceFile,
    phrasebook: &'static Phrasebook,
    pub unbound: Unbound,
    /// Where a name's scope starts before its definition, as in Source: how many binders there were when the innermost
    /// function began. Reading a later one before its definition has ended must fail.
    pub binders_outside: Option<usize>,
    first_binder: usize,
    resolution: Resolution,
    unknown: Vec<Unknown<'a>>,
}

impl<'r, 'a> Resolver<'r, 'a> {
    pub fn new(
        names: &'r mut Names<'a>,
        findings: &'r mut Findings<'a>,
        file: &'a SourceFile,
        phrasebook: &'static Phrasebook,
        unbound: Unbound,
    ) -> Self {
        let (first_binder, resolution) = (names.binders.len(), Resolution::default());
        Self {
            names,
            findings,
            file,
            phrasebook,
            unbound,
            binders_outside: None,
            first_binder,
            resolution,
            unknown: Vec::new(),
        }
    }

    /// Brings a name into scope. `scope` is the text that can use it.
    pub fn declare(&mut self, name: Name<'a>, kind: BinderKind, scope: Span) {
        let binder = Binder { name: name.text, kind, span: Some(name.span), scope, is_used: false };
        name.link(self.names.bind(binder));
    }

    /// Counts a declared name among the text's top-level values.
    pub fn list(&mut self, name: Name<'a>) {
        self.resolution.definitions.push(name.declared());
    }

    /// Notes the whole text of the definition that declares a name.
    pub fn note_extent(&mut self, name: Name<'a>, extent: Span) {
        self.resolution.extents.push((name.declared(), extent));
    }

    /// Notes that a declared name has no written type.
    pub fn note_inferred(&mut self, name: Name<'a>) {
        self.resolution.unwritten.push((Subject::Value(name.declared()), name.span));
    }

    /// The same of a function's result, whose type would follow the `)` after `last`, its name or parameter.
    pub fn note_inferred_result(&mut self, function: Name<'a>, last: Name<'a>) {
        let rest = last.span.after().to(self.file.whole());
        let text = self.file.slice(rest);
        let gap = text.len() - text.trim_start_matches(['(', ',', ' ', '\n']).len();
        if text[gap..].starts_with(')') {
            self.resolution.unwritten.push((Subject::ResultOf(function.declared()), rest.part(gap..gap + 1)));
        }
    }

    /// Links a use to the binder in scope, or reports that there is none.
    pub fn refer(&mut self, name: Name<'a>, wanted: Wanted) {
        match self.names.get(wanted.namespace(), name.text) {
            Some(binder) => self.link(name, binder),
            None => self.note_unknown(name, wanted),
        }
    }

    pub fn link(&mut self, name: Name<'a>, binder: BinderId) {
        self.names.binders[binder].is_used = true;
        self.resolution.link(name, binder);
    }

    /// Refuses each name that occurs twice among names that must differ.
    pub fn distinct(&mut self, kind: ErrorKind, what: &str, names: impl IntoIterator<Item = Name<'a>>) {
        for [first, again] in repeated(names) {
            self.findings.error(again.span, || appears_twice(kind, what, first, again));
        }
    }

    /// The names in scope that a use could have meant, the innermost first. Of a long session's, only the
    /// latest and the predeclared ones count, so that an entry's time does not grow with those before it.
    fn candidates(&self, place: Span, wanted: Wanted) -> Vec<&'a str> {
        const MOST_FROM_EARLIER_ENTRIES: usize = 200;
        let most = self.names.binders.len() - self.first_binder + MOST_FROM_EARLIER_ENTRIES;
        let first_declared = self.names.predeclared().count();
        let declared =
            self.names.in_scope().rev().take_while(|(id, _)| id.index() >= first_declared).take(most);
        let is_too_early = |&&(id, extent): &&(BinderId, Span)| {
            self.binders_outside.is_some_and(|outside| id.index() >= outside) && place.start < extent.end
        };
        let too_early: FxHashSet<_> =
            self.resolution.extents.iter().filter(is_too_early).map(|&(id, _)| id).collect();
        let declared = declared.filter(|(id, _)| !too_early.contains(id));
        let predeclared = self.names.predeclared();
        let binders = declared.map(|(_, binder)| binder).chain(predeclared);
        binders
            .filter(|binder| binder.kind.namespace() == wanted.namespace())
            .map(|binder| binder.name)
            .collect()
    }

    #[cold]
    fn note_unknown(&mut self, name: Name<'a>, wanted: Wanted) {
        let is_excused = self.unbound == Unbound::FailsWhenReached
            || self.findings.skipped_names.contains(name.text)
            || self.findings.ends_in_damage(name.span);
        if is_excused || self.unknown.len() > MAX_REPORTED {
            return;
        }
        let line = self.file.line_around(name.span);
        if is_dashed_comment(self.file.slice(line)) {
            let error = unknown(wanted, name).help(self.phrasebook.comment);
            self.findings.error(name.span, || error);
            self.findings.add_damage([line]);
            return;
        }
        let is_repeat = |other: &Unknown| other.name.text == name.text && line.contains(other.name.span);
        if !self.unknown.iter().any(is_repeat) {
            let nearest = nearest(name.text, &self.candidates(name.span, wanted));
            self.unknown.push(Unknown { name, wanted, nearest });
        }
    }

    pub fn finish(mut self) -> Resolution {
        for unknown in std::mem::take(&mut self.unknown) {
            let error = self.explain(&unknown);
            self.findings.error(unknown.name.span, || error);
        }
        self.resolution
    }

    fn explain(&self, &Unknown { name, wanted, nearest: in_scope }: &Unknown<'a>) -> Diagnostic {
        let (error, book) = (unknown(wanted, name), self.phrasebook);
        let is_type = wanted.namespace() == Namespace::Types;
        let elsewhere = self.declared_elsewhere(name, wanted);
        match elsewhere {
            Some((declared, scope)) if declared.start < name.span.start && name.span.start < scope.start => {
                let help = if is_type { book.later_type } else { book.recursion };
                return error.at(declared, "this is not in scope in its own definition").help(help);
            }
            Some((declared, _)) if name.span.start < declared.start => {
                let help = if is_type { book.later_type } else { book.later_value };
                return error.at(declared, "it is defined only here").help(help);
            }
            Some((declared, _)) => {
                let help = "a name can be used only in the function, case or block that declares it";
                return error.at(declared, "this one's scope has ended").help(help);
            }
            None => {}
        }
        let foreign = if is_type {
            look_up(&[book.types], name.text)
        } else {
            look_up(book.words, name.text).or_else(|| look_up(book.values, name.text))
        };
        if let Some(advice) = foreign {
            return advise(error, name.span, advice);
        }
        // Some types are keywords, and those alone start with a capital.
        let fits = |keyword: &&str| match wanted {
            Wanted::Value => true,
            Wanted::Type => keyword.starts_with(char::is_uppercase),
            Wanted::Constructor | Wanted::TypeVariable => false,
        };
        let keyword = || misspelt(name.text, book.keywords.iter().copied().filter(fits));
        match (in_scope.or_else(|| keyword().filter(|_| name.text.len() > 2)), wanted) {
            (Some(nearest), _) => did_you_mean(error, name.span, nearest),
            (None, Wanted::TypeVariable) => {
                error.help(format!("declare it in brackets first, as in `fun f [{}] …`", name.text))
            }
            (None, Wanted::Type) => error.help(book.known_types),
            (None, _) => error,
        }
    }

    /// The place and scope of the nearest declaration of this name in the text. Parameters and the like
    /// count only if they come before the use, since moving one is no cure.
    fn declared_elsewhere(&self, name: Name, wanted: Wanted) -> Option<(Span, Span)> {
        use BinderKind::{Constructor, Function, Type, Value};
        let binders = (self.first_binder..self.names.binders.len()).map(BinderId::new);
        (binders.map(|id| &self.names.binders[id]))
            .filter(|binder| binder.name == name.text && binder.kind.namespace() == wanted.namespace())
            .filter_map(|binder| {
                let declared = binder.span?;
                let can_move = matches!(binder.kind, Value | Function | Constructor | Type);
                (can_move || binder.scope.end <= name.span.start).then_some((declared, binder.scope))
            })
            .min_by_key(|(declared, _)| declared.start.abs_diff(name.span.start))
    }
}

/// A language's walk over its tree.
pub trait Walk<'r, 'a: 'r>: Sized {
    fn resolver(&mut self) -> &mut Resolver<'r, 'a>;

    /// Visits the node at `span`, unless the tree is too tall.
    fn node(&mut self, span: Span, visit: impl FnOnce(&mut Self)) {
        if descend(|| visit(self)).is_none() {
            self.resolver().findings.error(span, || too_tall(span));
        }
    }

    /// Ends the scope of whatever `visit` declares.
    fn scoped(&mut self, visit: impl FnOnce(&mut Self)) {
        let mark = self.resolver().names.mark();
        visit(self);
        self.resolver().names.reset(mark);
    }
}

fn unknown(wanted: Wanted, name: Name) -> Diagnostic {
    Diagnostic::typing(format!("unknown {} `{}`", wanted.noun(), shortened(name.text, 80)))
        .at(name.span, "not defined here")
}

fn appears_twice(kind: ErrorKind, what: &str, first: Name, again: Name) -> Diagnostic {
    let error = Diagnostic::new(kind, format!("the {what} `{}` appears twice", shortened(again.text, 60)))
        .at(again.span, "again here")
        .at(first.span, "first here");
    match again.text {
        "_" => error.help("`_` is an ordinary name here; give each its own, such as `_1` and `_2`"),
        _ => error,
    }
}
