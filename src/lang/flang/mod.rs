//! Flang: System F with data types, tuples, lists, strings and exceptions.

mod ast;
mod basis;
mod check;
mod lower;
mod parser;
mod syntax_error;
mod token;
mod type_error;
mod type_text;
mod types;

use bumpalo::Bump;

use super::common::lower::Exports;
use super::{Checking, FrontEnd, Goal, Typing};
use crate::ir::{Builder, End};
use crate::syntax::{Fallible, SourceFile};

pub struct Flang<'a> {
    arena: &'a Bump,
    environment: check::Environment<'a>,
    names: lower::Names<'a>,
}

impl<'a> Flang<'a> {
    pub fn new(arena: &'a Bump) -> Self {
        Self { arena, environment: check::Environment::new(arena), names: lower::initial_names() }
    }
}

impl<'a> FrontEnd<'a> for Flang<'a> {
    type Tree = ast::Program<'a>;

    fn parse(&mut self, file: &'a SourceFile, goal: Goal) -> Fallible<Self::Tree> {
        parser::parse(self.arena, file, goal)
    }

    fn has_value(tree: Self::Tree) -> bool {
        tree.body.is_some()
    }

    fn check(&mut self, tree: Self::Tree, file: &'a SourceFile, checking: Checking) -> Fallible<Typing> {
        check::check(&mut self.environment, tree, file, checking)
    }

    fn lower(&mut self, tree: Self::Tree, builder: &mut Builder) -> Fallible<(End, Exports<'a>)> {
        lower::lower(&mut self.names, tree, builder)
    }

    fn commit(&mut self) {
        self.environment.commit();
        self.names.commit();
    }

    fn roll_back(&mut self) {
        self.environment.roll_back();
        self.names.roll_back();
    }

    fn names(&self) -> Vec<&'a str> {
        self.environment.names().collect()
    }
}
