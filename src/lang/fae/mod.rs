//! TIFAE and ATFAE, two steps of one course. They share their tokens, most of their grammar and most of
//! their typing rules: TIFAE infers the types that ATFAE writes down, and ATFAE adds enums.

mod advice;
mod ast;
mod check;
mod layout;
mod lower;
mod parser;
mod resolve;
mod syntax_error;
mod token;
mod type_error;

use bumpalo::Bump;

use super::common::advice::Phrasebook;
use super::common::effort::TooLarge;
use super::common::findings::Findings;
use super::common::infer::result_of;
use super::common::lower::Places;
use super::common::names::{BinderId, ByBinder};
use super::common::parse::Syntax;
use super::common::phases::{Checking, Exports, Goal, Phases, Resolved, ResultType};
use super::common::resolve::{Resolver, Subject};
use crate::ir::{Builder, End};
use crate::syntax::{Fallible, SourceFile, Span};
pub use ast::Member;
pub use token::Token;

pub struct Fae<'a> {
    arena: &'a Bump,
    member: Member,
    /// How many fields each constructor has.
    fields: ByBinder<usize>,
    environment: check::Environment<'a>,
    places: Places,
}

impl<'a> Fae<'a> {
    pub fn new(arena: &'a Bump, member: Member) -> Self {
        let environment = check::Environment::new(arena, member);
        Self { arena, member, fields: ByBinder::default(), environment, places: Places::default() }
    }
}

impl<'a> Phases<'a> for Fae<'a> {
    type Tree = ast::Program<'a>;

    fn phrasebook(&self) -> &'static Phrasebook {
        match self.member {
            Member::Tifae => &advice::TIFAE,
            Member::Atfae => &advice::ATFAE,
        }
    }

    fn parse(&self, file: &'a SourceFile, goal: Goal, findings: &mut Findings<'a>) -> Self::Tree {
        let syntax = Syntax {
            grammar: &|context| parser::program(context, self.member, goal),
            explain: &|stuck| syntax_error::explain(stuck, self.member),
            phrasebook: self.phrasebook(),
        };
        let program = syntax.parse(self.arena, &token::lex(file, self.member), findings);
        program.unwrap_or(ast::Program { bindings: &[], goal, body: None, span: file.whole() })
    }

    fn resolve(&mut self, tree: Self::Tree, resolver: &mut Resolver<'_, 'a>) {
        resolve::resolve(tree, resolver, &mut self.fields);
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
        lower::lower(&mut self.places, &self.fields, self.member, tree, resolved, builder)
    }

    fn has_value(tree: Self::Tree) -> bool {
        tree.body.is_some()
    }

    fn expression_at(tree: Self::Tree, place: Span) -> Option<Span> {
        Some(tree.expr_at(place)?.span)
    }

    fn brief_type(&mut self, tree: Self::Tree, subject: Subject, within: Option<BinderId>) -> Option<String> {
        let scheme_of = |binder| self.environment.scheme_of(binder);
        let scheme = match subject {
            Subject::Value(binder) => scheme_of(binder)?,
            Subject::ResultOf(binder) => result_of(scheme_of(binder)?.body)?.into(),
            Subject::Expression(place) => tree.expr_at(place)?.ty.get()?.into(),
        };
        let context = match within {
            Some(definition) => scheme_of(definition).map(|scheme| scheme.body),
            None => tree.body.and_then(|body| body.ty.get()),
        };
        Some(self.environment.brief_text(scheme, context))
    }

    fn binder_type(&mut self, binder: BinderId, goal: Goal) -> Option<Result<String, TooLarge>> {
        self.environment.binder_text(binder, goal)
    }

    fn commit(&mut self) {
        self.environment.unifier.commit();
    }

    fn roll_back(&mut self) {
        self.environment.unifier.roll_back();
    }
}
