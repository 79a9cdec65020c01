//! TIFAE and ATFAE, two steps of one course. They share their tokens, most of their grammar and most of
//! their typing rules: TIFAE infers the types that ATFAE writes down, and ATFAE adds enums.

mod ast;
mod check;
mod lower;
mod parser;
mod syntax_error;
mod token;
mod type_error;

use bumpalo::Bump;

use super::common::lower::Exports;
use super::{Checking, FrontEnd, Goal, Typing};
use crate::ir::{Builder, End};
use crate::syntax::{Fallible, SourceFile};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kin {
    Tifae,
    Atfae,
}

pub struct Fae<'a> {
    arena: &'a Bump,
    kin: Kin,
    environment: check::Environment<'a>,
    names: lower::Names<'a>,
}

impl<'a> Fae<'a> {
    pub fn new(arena: &'a Bump, kin: Kin) -> Self {
        Self { arena, kin, environment: check::Environment::new(arena), names: lower::Names::default() }
    }
}

impl<'a> FrontEnd<'a> for Fae<'a> {
    type Tree = ast::Program<'a>;

    fn parse(&mut self, file: &'a SourceFile, goal: Goal) -> Fallible<Self::Tree> {
        parser::parse(self.arena, file, self.kin, goal)
    }

    fn has_value(tree: Self::Tree) -> bool {
        tree.body.is_some()
    }

    fn check(&mut self, tree: Self::Tree, file: &'a SourceFile, checking: Checking) -> Fallible<Typing> {
        check::check(&mut self.environment, self.kin, tree, file, checking)
            .map_err(|error| syntax_error::blame_line_break(error, tree.continued))
    }

    fn lower(&mut self, tree: Self::Tree, builder: &mut Builder) -> Fallible<(End, Exports<'a>)> {
        lower::lower(&mut self.names, self.kin, tree, builder)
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
        self.names.names().collect()
    }
}
