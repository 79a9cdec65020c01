//! What a language must provide: its four phases, and what passes between them.

use super::advice::Phrasebook;
use super::derivation::Derivation;
use super::effort::TooLarge;
use super::findings::Findings;
use super::names::{BinderId, BinderKind, Name, Names};
use super::resolve::{Resolution, Resolver, Subject};
use crate::ir::{Builder, End};
use crate::lang::chapter::Chapter;
use crate::model::{GlobalId, ResultLine};
use crate::syntax::{Diagnostic, Fallible, SourceFile, Span};

/// What a text is read as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    Program,
    /// An entry of a session: it may lack a final expression, and its definitions stay.
    Entry,
    /// Definitions for tests to use. They stay, as an entry's do, but must be whole without the texts that
    /// follow. Outside Source, a final expression is checked and not run.
    Submission,
}

/// The phases of one language. None of the first three fails: each reports what is wrong, and goes on.
/// The language keeps what it knows of binders from one text to the next, which makes a session.
pub trait Phases<'a> {
    type Tree: Copy + 'a;

    fn phrasebook(&self) -> &'static Phrasebook;

    fn parse(&self, file: &'a SourceFile, goal: Goal, findings: &mut Findings<'a>) -> Self::Tree;
    fn resolve(&mut self, tree: Self::Tree, resolver: &mut Resolver<'_, 'a>);
    fn check(&mut self, tree: Self::Tree, checking: Checking<'_, 'a>) -> Option<ResultType>;
    /// Only a tree without errors is lowered.
    fn lower(
        &mut self,
        tree: Self::Tree,
        resolved: Resolved<'_, 'a>,
        builder: &mut Builder,
    ) -> Fallible<(End, Exports)>;

    /// Whether the text ends in an expression.
    fn has_value(tree: Self::Tree) -> bool;
    /// The smallest expression that holds a place.
    fn expression_at(tree: Self::Tree, place: Span) -> Option<Span>;
    /// The type that the checker gave something, cut short if it is long. Its unknowns are numbered as in the
    /// type of the definition that it lies `within`, or else of the program.
    fn brief_type(&mut self, tree: Self::Tree, subject: Subject, within: Option<BinderId>) -> Option<String>;
    /// The type of a value, once the checker has seen its binder.
    fn binder_type(&mut self, binder: BinderId, goal: Goal) -> Option<Result<String, TooLarge>>;

    /// Reads later texts in this chapter, and predeclares those of its names that are free.
    fn enter_chapter(&mut self, _: Chapter, _: &mut Names<'a>) {}

    /// Keeps what has been learnt of earlier texts' binders.
    fn commit(&mut self) {}
    /// Forgets what has been learnt of them since the last commit.
    fn roll_back(&mut self) {}
}

/// The type of the text's value.
#[derive(Clone)]
pub struct ResultType {
    /// Empty in a language without types.
    pub text: String,
    pub line: ResultLine,
}

/// The resolver's results, for lowering.
#[derive(Clone, Copy)]
pub struct Resolved<'r, 'a> {
    pub names: &'r Names<'a>,
    pub resolution: &'r Resolution,
}

/// The values that an entry leaves for later ones.
pub type Exports = Vec<(BinderId, GlobalId)>;

/// What a checker reads, and where it writes.
pub struct Checking<'c, 'a> {
    pub file: &'a SourceFile,
    pub goal: Goal,
    pub names: &'c Names<'a>,
    /// For the names that only a type can resolve.
    pub resolution: &'c mut Resolution,
    pub findings: &'c mut Findings<'a>,
    pub derivation: &'c mut Derivation,
}

impl Checking<'_, '_> {
    #[cold]
    pub fn error(&mut self, place: Span, word: impl FnOnce() -> Diagnostic) {
        self.derivation.fail();
        self.findings.error(place, word);
    }

    /// The result of a walk over types, unless they are too large, which is then reported.
    pub fn within_limit<R>(&mut self, place: Span, result: Result<R, TooLarge>) -> Option<R> {
        result.map_err(|large| self.error(place, || large.at(place))).ok()
    }

    /// Shows in the derivation that a declared name has a type.
    #[inline]
    pub fn assume(&mut self, name: Name, type_text: impl FnOnce() -> String) {
        let scope = self.names.binders[name.declared()].scope;
        self.derivation.assume(name.declared(), scope, || format!("{}: {}", name.text, type_text()));
    }

    pub fn kind_of(&self, name: Name) -> Option<BinderKind> {
        name.binder().map(|binder| self.names.binders[binder].kind)
    }
}

/// Descends from `roots` to the smallest node that holds a place.
pub fn innermost<N: Copy>(
    roots: Vec<N>,
    place: Span,
    span: fn(N) -> Span,
    children: fn(N) -> Vec<N>,
) -> Option<N> {
    let holder = |nodes: Vec<N>| nodes.into_iter().find(|&node| span(node).contains(place));
    std::iter::successors(holder(roots), |&node| holder(children(node))).last()
}
