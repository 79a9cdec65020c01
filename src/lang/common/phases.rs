//! What a language must provide: its four phases, and what passes between them.

use super::advice::Phrasebook;
use super::derivation::Derivation;
use super::effort::TooLarge;
use super::findings::Findings;
use super::names::{BinderId, BinderKind, Name, Names};
use super::resolve::{Resolution, Resolver};
use crate::ir::{Builder, End};
use crate::model::{GlobalId, ResultLine};
use crate::syntax::{Diagnostic, Fallible, SourceFile, Span, Table, index_type};

index_type! {
    /// An expression of one text.
    NodeId;
}

/// What a text is read as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    Program,
    /// An entry of a session: it may lack a final expression, and its definitions stay.
    Entry,
}

/// The phases of one language. None of the first three fails: each reports what is wrong, and goes on.
/// The language keeps what it knows of binders from one text to the next, which makes a session.
pub trait Phases<'a> {
    type Tree: Copy + 'a;
    type Type: Copy + 'a;

    fn phrasebook(&self) -> &'static Phrasebook;

    fn parse(&self, file: &'a SourceFile, goal: Goal, findings: &mut Findings<'a>) -> Self::Tree;
    fn resolve(&mut self, tree: Self::Tree, resolver: &mut Resolver<'_, 'a>);
    fn check(&mut self, tree: Self::Tree, checking: Checking<'_, 'a, Self::Type>) -> Option<ResultType>;
    /// Only a tree without errors is lowered.
    fn lower(
        &mut self,
        tree: Self::Tree,
        resolved: Resolved<'_, 'a>,
        builder: &mut Builder,
    ) -> Fallible<(End, Exports)>;

    /// Whether the text ends in an expression.
    fn has_value(tree: Self::Tree) -> bool;
    fn type_text(&mut self, ty: Self::Type) -> Result<String, TooLarge>;
    /// The type of a value, once the checker has seen its binder.
    fn binder_type(&mut self, binder: BinderId, goal: Goal) -> Option<Result<String, TooLarge>>;

    /// Keeps what has been learnt of earlier texts' binders.
    fn commit(&mut self) {}
    /// Forgets what has been learnt of them since the last commit.
    fn roll_back(&mut self) {}
}

/// The type of the text's value.
#[derive(Clone)]
pub struct ResultType {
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

/// The place and type of each expression that was checked.
pub type NodeTypes<T> = Table<NodeId, Option<(Span, T)>>;

/// What a checker reads, and where it writes.
pub struct Checking<'c, 'a, T> {
    pub file: &'a SourceFile,
    pub names: &'c Names<'a>,
    /// For the names that only a type can resolve.
    pub resolution: &'c mut Resolution,
    pub findings: &'c mut Findings<'a>,
    pub derivation: &'c mut Derivation,
    pub node_types: &'c mut NodeTypes<T>,
}

impl<T: Copy> Checking<'_, '_, T> {
    #[cold]
    pub fn error(&mut self, place: Span, word: impl FnOnce() -> Diagnostic) {
        self.derivation.fail();
        self.findings.error(place, word);
    }

    /// The result of a walk over types, unless they are too large, which is then reported.
    pub fn within_limit<R>(&mut self, place: Span, result: Result<R, TooLarge>) -> Option<R> {
        result.map_err(|large| self.error(place, || large.at(place))).ok()
    }

    pub fn kind_of(&self, name: Name) -> Option<BinderKind> {
        name.binder().map(|binder| self.names.binders[binder].kind)
    }

    pub fn record(&mut self, node: NodeId, span: Span, ty: T) {
        *self.node_types.get_or_add(node) = Some((span, ty));
    }

    pub fn type_of(&self, node: NodeId) -> Option<T> {
        self.node_types.get(node)?.map(|(_, ty)| ty)
    }
}
