//! `text → parse → resolve → check → Analysis → lower`, for any language.
//!
//! An [`Analysis`] is the one source of answers about a text. The compiler, `--bindings`, `--explain`
//! and a session all read it, and a text with errors still has one for its intact parts.

use std::time::Duration;

use super::chapter::Chapter;
use super::common::advice::Phrasebook;
use super::common::derivation::Derivation;
use super::common::effort::{MAX_BRIEF, TooLarge};
use super::common::findings::{Diagnostics, Findings};
use super::common::names::{Binder, BinderId, Names};
use super::common::phases::{Checking, Exports, Goal, Phases, Resolved, ResultType};
use super::common::resolve::{Resolution, Resolver, Subject, Unbound};
use crate::ir::{Builder, End, Program, Symbols};
use crate::model::Dialect;
use crate::syntax::clock::Instant;
use crate::syntax::{ErrorKind, Fallible, Index, SourceFile, Span, Table, shortened};

/// How far an analysis goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Depth {
    /// Links names, and leaves an unknown one to fail when it is reached.
    Names,
    Types,
    /// Also records how the types were derived.
    Derivation,
}

pub struct Analysis<'f, 'a> {
    pub diagnostics: Diagnostics,
    pub resolution: Resolution,
    /// `None` if types were not checked, or an entry only defines things.
    pub result_type: Option<ResultType>,
    /// Whether the text ends in an expression.
    pub has_value: bool,
    pub derivation: Derivation,
    pub phrasebook: &'static Phrasebook,
    pub parse_time: Duration,
    pub check_time: Duration,
    names: &'f Names<'a>,
    /// The first binder of this text.
    first_binder: BinderId,
    goal: Goal,
    tree: Box<dyn TypedTree<'a> + 'f>,
}

impl<'a> Analysis<'_, 'a> {
    pub fn binder(&self, binder: BinderId) -> Binder<'a> {
        self.names.binders[binder]
    }

    /// Whether a top-level binder is the one that its name refers to at the end of the text.
    pub fn is_in_scope(&self, binder: BinderId) -> bool {
        let Binder { name, kind, .. } = self.binder(binder);
        self.names.get(kind.namespace(), name) == Some(binder)
    }

    /// Every binder, from the predeclared ones on.
    pub fn all_binders(&self) -> &Table<BinderId, Binder<'a>> {
        &self.names.binders
    }

    /// The binders that the text declares.
    pub fn binders(&self) -> impl Iterator<Item = BinderId> + use<> {
        (self.first_binder.index()..self.names.binders.len()).map(BinderId::new)
    }

    /// The type of a value in its language's notation, if types were checked.
    pub fn binder_type(&mut self, binder: BinderId) -> Fallible<Option<String>> {
        let place = self.binder(binder).span.unwrap_or_default();
        self.tree.binder_type(binder, self.goal).transpose().map_err(|large| large.at(place))
    }

    /// The smallest expression that holds a place.
    pub fn expression_at(&self, place: Span) -> Option<Span> {
        self.tree.expression_at(place)
    }

    /// A type that is cut short if it is long, and agrees in its unknowns with the definition that it is `within`.
    pub fn brief_type(&mut self, subject: Subject, within: Option<BinderId>) -> Option<String> {
        // The printers stop only between names, and one name may be of any length.
        self.tree.brief_type(subject, within).map(|text| shortened(&text, 2 * MAX_BRIEF).into_owned())
    }

    /// The core of a text without errors, and the globals that hold an entry's definitions.
    pub fn lower(&mut self, dialect: Dialect, symbols: Symbols) -> Fallible<(Program, Exports)> {
        debug_assert!(self.diagnostics.errors.is_empty());
        let mut builder = Builder::new(dialect, symbols);
        let resolved = Resolved { names: self.names, resolution: &self.resolution };
        let (end, exports) = self.tree.lower(resolved, &mut builder)?;
        Ok((builder.finish(end), exports))
    }
}

/// A tree with the types in its nodes, whatever their language.
trait TypedTree<'a> {
    fn binder_type(&mut self, binder: BinderId, goal: Goal) -> Option<Result<String, TooLarge>>;
    fn expression_at(&self, place: Span) -> Option<Span>;
    fn brief_type(&mut self, subject: Subject, within: Option<BinderId>) -> Option<String>;
    fn lower(&mut self, resolved: Resolved<'_, 'a>, builder: &mut Builder) -> Fallible<(End, Exports)>;
}

struct Typed<'f, 'a, L: Phases<'a>> {
    language: &'f mut L,
    tree: L::Tree,
}

impl<'a, L: Phases<'a>> TypedTree<'a> for Typed<'_, 'a, L> {
    fn binder_type(&mut self, binder: BinderId, goal: Goal) -> Option<Result<String, TooLarge>> {
        self.language.binder_type(binder, goal)
    }

    fn expression_at(&self, place: Span) -> Option<Span> {
        L::expression_at(self.tree, place)
    }

    fn brief_type(&mut self, subject: Subject, within: Option<BinderId>) -> Option<String> {
        self.language.brief_type(self.tree, subject, within)
    }

    fn lower(&mut self, resolved: Resolved<'_, 'a>, builder: &mut Builder) -> Fallible<(End, Exports)> {
        self.language.lower(self.tree, resolved, builder)
    }
}

/// A language, and the names that its texts have declared so far.
pub trait FrontEnd<'a> {
    fn analyse<'f>(&'f mut self, file: &'a SourceFile, goal: Goal, depth: Depth) -> Analysis<'f, 'a>;

    fn names(&self) -> &Names<'a>;
    fn names_mut(&mut self) -> &mut Names<'a>;
    /// The type that an earlier entry's value has now.
    fn binder_type(&mut self, binder: BinderId) -> Option<String>;

    /// Reads later texts in this chapter, which is no earlier than the present one.
    fn enter_chapter(&mut self, chapter: Chapter);

    /// Keeps the definitions of the texts analysed so far.
    fn commit(&mut self);
    /// Forgets everything since the last commit.
    fn roll_back(&mut self);
}

/// `language` predeclares its names as it is made.
pub fn front_end<'a, L: Phases<'a> + 'a>(
    language: impl FnOnce(&mut Names<'a>) -> L,
) -> Box<dyn FrontEnd<'a> + 'a> {
    let mut names = Names::default();
    let language = language(&mut names);
    Box::new(Pipeline { names, language })
}

struct Pipeline<'a, L> {
    names: Names<'a>,
    language: L,
}

impl<'a, L: Phases<'a>> FrontEnd<'a> for Pipeline<'a, L> {
    fn analyse<'f>(&'f mut self, file: &'a SourceFile, goal: Goal, depth: Depth) -> Analysis<'f, 'a> {
        let Self { names, language } = self;
        let (mut findings, start) = (Findings::default(), Instant::now());
        let tree = language.parse(file, goal, &mut findings);
        let parse_time = start.elapsed();

        findings.next_phase();
        let first_binder = BinderId::new(names.binders.len());
        let unbound = if depth == Depth::Names { Unbound::FailsWhenReached } else { Unbound::IsRefused };
        let mut resolver = Resolver::new(names, &mut findings, file, language.phrasebook(), unbound);
        language.resolve(tree, &mut resolver);
        let mut resolution = resolver.finish();

        findings.next_phase();
        let is_derived = depth == Depth::Derivation && !findings.has(ErrorKind::Syntax);
        let mut derivation = if is_derived { Derivation::recording() } else { Derivation::default() };
        let checking = Checking {
            file,
            goal,
            names,
            resolution: &mut resolution,
            findings: &mut findings,
            derivation: &mut derivation,
        };
        let result_type = if depth == Depth::Names { None } else { language.check(tree, checking) };

        Analysis {
            diagnostics: findings.finish(),
            resolution,
            result_type,
            has_value: L::has_value(tree),
            derivation,
            phrasebook: language.phrasebook(),
            parse_time,
            check_time: start.elapsed() - parse_time,
            names,
            first_binder,
            goal,
            tree: Box::new(Typed { language, tree }),
        }
    }

    fn names(&self) -> &Names<'a> {
        &self.names
    }

    fn names_mut(&mut self) -> &mut Names<'a> {
        &mut self.names
    }

    fn binder_type(&mut self, binder: BinderId) -> Option<String> {
        self.language.binder_type(binder, Goal::Entry)?.ok()
    }

    fn enter_chapter(&mut self, chapter: Chapter) {
        self.language.enter_chapter(chapter, &mut self.names);
    }

    fn commit(&mut self) {
        self.names.commit();
        self.language.commit();
    }

    fn roll_back(&mut self) {
        self.names.roll_back();
        self.language.roll_back();
    }
}
