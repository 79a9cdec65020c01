//! Source §1, the JavaScript of the first chapter of SICP JS, with its type inference.
//!
//! Its type system is unsound, so resolving and lowering never need the checker.

mod advice;
mod ast;
mod basis;
mod check;
mod layout;
mod lower;
mod parser;
mod resolve;
mod schedule;
mod syntax_error;
mod token;
mod type_error;
mod warnings;

use bumpalo::Bump;

use super::common::advice::Phrasebook;
use super::common::effort::TooLarge;
use super::common::findings::Findings;
use super::common::infer::Type;
use super::common::names::{BinderId, BinderKind, Names};
use super::common::parse::Syntax;
use super::common::parse::lex::Tokens;
use super::common::phases::{Checking, Exports, Goal, Phases, Resolved, ResultType};
use super::common::resolve::Resolver;
use crate::ir::{Atom, Builder, End};
use crate::syntax::{Fallible, SourceFile, Span};
use advice::PHRASEBOOK;
pub use token::Token;

pub struct Source<'a> {
    arena: &'a Bump,
    awaited: resolve::Awaited<'a>,
    environment: check::Environment<'a>,
    storage: lower::Storage,
}

impl<'a> Source<'a> {
    pub fn new(arena: &'a Bump, names: &mut Names<'a>) -> Self {
        let (mut environment, mut storage) = (check::Environment::new(arena), lower::Storage::default());
        for (name, value) in basis::predeclared() {
            let kind = if let Atom::Builtin(_) = value { BinderKind::Function } else { BinderKind::Value };
            let binder = names.predeclare(name, kind);
            environment.predeclare(binder, basis::signature(value));
            storage.predeclare(binder, value);
        }
        Self { arena, awaited: resolve::Awaited::default(), environment, storage }
    }
}

impl<'a> Phases<'a> for Source<'a> {
    type Tree = ast::Program<'a>;
    type Type = Type<'a>;

    fn phrasebook(&self) -> &'static Phrasebook {
        &PHRASEBOOK
    }

    fn parse(&self, file: &'a SourceFile, goal: Goal, findings: &mut Findings<'a>) -> Self::Tree {
        let syntax = Syntax {
            grammar: &|context| parser::program(context, goal),
            explain: &syntax_error::explain,
            phrasebook: &PHRASEBOOK,
        };
        let block = syntax.parse(self.arena, &Tokens::of(file), findings);
        ast::Program {
            goal,
            block: block.unwrap_or_else(|| self.arena.alloc(ast::Block::new(&[], file.whole()))),
        }
    }

    fn resolve(&mut self, tree: Self::Tree, resolver: &mut Resolver<'_, 'a>) {
        resolve::resolve(tree, resolver, &mut self.awaited);
    }

    fn check(&mut self, tree: Self::Tree, checking: Checking<'_, 'a>) -> Option<ResultType> {
        check::check(&mut self.environment, tree, checking)
    }

    fn lower(
        &mut self,
        tree: Self::Tree,
        resolved: Resolved<'_, 'a>,
        builder: &mut Builder,
    ) -> Fallible<(End, Exports)> {
        lower::lower(&mut self.storage, tree, resolved, builder)
    }

    fn has_value(tree: Self::Tree) -> bool {
        tree.goal == Goal::Program || tree.block.gives_value.is_some()
    }

    fn type_at(tree: Self::Tree, place: Span) -> Option<(Span, Type<'a>)> {
        let expr = tree.expr_at(place)?;
        Some((expr.span, expr.ty.get()?))
    }

    fn type_text(&mut self, ty: Type<'a>) -> Result<String, TooLarge> {
        self.environment.text(ty)
    }

    fn binder_type(&mut self, binder: BinderId, _: Goal) -> Option<Result<String, TooLarge>> {
        self.environment.type_of(binder).map(|ty| self.environment.text(ty))
    }

    fn commit(&mut self) {
        self.awaited.commit();
        self.environment.unifier.commit();
        self.storage.commit();
    }

    fn roll_back(&mut self) {
        self.awaited.roll_back();
        self.environment.unifier.roll_back();
        self.storage.roll_back();
    }
}
