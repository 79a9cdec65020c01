//! Respells the names of a finished program, so that inner bindings hide outer ones.
//!
//! A binding takes a spelling only if nothing in its scope needs a variable that is spelt so. The meaning
//! therefore stays the same, and the evaluator can go on telling names apart by their numbers.

use std::collections::HashSet;

use fastrand::Rng;
use tvm::Language;

use crate::tree::{Expr, Function, Name, Program, Stmt};

const PERCENT_RESPELT: u32 = 30;

/// The numbers of the names that must stay visible.
type Needed = HashSet<u32>;

pub fn respell(program: &mut Program, rng: Rng) {
    let mut speller = Speller { language: program.language, rng, scope: Vec::new() };
    speller.block(&mut program.statements, Some(&mut program.result), Needed::new());
}

struct Speller {
    language: Language,
    rng: Rng,
    /// The innermost last.
    scope: Vec<Name>,
}

impl Speller {
    /// Puts names in scope together, each with a spelling of its own.
    fn bind<'n>(&mut self, names: impl IntoIterator<Item = &'n mut Name>, mut needed: Needed) {
        for name in names {
            if !self.scope.is_empty() && self.rng.u32(..100) < PERCENT_RESPELT {
                let hides_needed = |spelling| {
                    self.scope
                        .iter()
                        .any(|outer| outer.spelling == spelling && needed.contains(&outer.number))
                };
                let inside_out = self.scope.iter().rev().skip(self.rng.usize(..3));
                let free = inside_out.map(|outer| outer.spelling).find(|&spelling| !hides_needed(spelling));
                name.spelling = free.unwrap_or(name.spelling);
            }
            needed.insert(name.number);
            self.scope.push(*name);
        }
    }

    fn scoped(&mut self, visit: impl FnOnce(&mut Self)) {
        let mark = self.scope.len();
        visit(self);
        self.scope.truncate(mark);
    }

    fn expr(&mut self, expr: &mut Expr) {
        match expr {
            Expr::Var(name) => {
                *name = *self.scope.iter().rfind(|bound| bound.number == name.number).unwrap_or(name);
            }
            Expr::Lambda(function) => self.function(function, Needed::new()),
            Expr::Block(statements, result) => self.block(statements, Some(result), Needed::new()),
            Expr::Match(value, arms) => {
                self.expr(value);
                arms.iter_mut().for_each(|arm| self.under(&mut arm.fields, &mut arm.body));
            }
            Expr::Try(body, caught, handler) => {
                self.expr(body);
                self.under([caught], handler);
            }
            _ => expr.parts().into_iter().for_each(|part| self.expr(part)),
        }
    }

    fn under<'n>(&mut self, names: impl IntoIterator<Item = &'n mut Name>, body: &mut Expr) {
        self.scoped(|this| {
            this.bind(names, mentions([&mut *body]));
            this.expr(body);
        });
    }

    /// The parameters hide none of `kept`.
    fn function(&mut self, function: &mut Function, mut kept: Needed) {
        self.scoped(|this| {
            let needed = &kept | &mentions([&mut function.body]);
            this.bind(function.params.iter_mut().map(|(name, _)| name), needed);
            kept.extend(function.params.iter().map(|(name, _)| name.number));
            // Flang writes these two as one list of parameters, and a body in Source cannot redeclare one.
            match (this.language, &mut function.body) {
                (Language::Flang, Expr::Lambda(next)) => this.function(next, kept),
                (Language::Source, Expr::Block(statements, result)) => {
                    this.block(statements, Some(result), kept)
                }
                (_, body) => this.expr(body),
            }
        });
    }

    fn block(&mut self, statements: &mut [Stmt], mut result: Option<&mut Expr>, kept: Needed) {
        let mut mentions_in = |statements: &mut [Stmt]| {
            mentions(statements.iter_mut().flat_map(Stmt::parts).chain(result.as_deref_mut()))
        };
        let mark = self.scope.len();
        if self.language == Language::Source {
            let needed = &kept | &mentions_in(statements);
            self.bind(statements.iter_mut().flat_map(Stmt::names), needed);
            statements.iter_mut().for_each(|statement| self.statement(statement));
        } else {
            // A value is outside the scope of its own name, and a function is inside.
            for index in 0..statements.len() {
                if let Stmt::Functions(_) = statements[index] {
                    let needed = mentions_in(&mut statements[index..]);
                    self.bind(statements[index].names(), needed);
                    self.statement(&mut statements[index]);
                } else {
                    self.statement(&mut statements[index]);
                    let needed = mentions_in(&mut statements[index + 1..]);
                    self.bind(statements[index].names(), needed);
                }
            }
        }
        if let Some(result) = result {
            self.expr(result);
        }
        self.scope.truncate(mark);
    }

    fn statement(&mut self, statement: &mut Stmt) {
        match statement {
            // TIFAE and ATFAE write the rest of a group inside each member, under its parameters.
            Stmt::Functions(group) => {
                let mut kept = mentions(group.iter_mut().map(|function| &mut function.body));
                kept.extend(group.iter().map(|function| function.name.number));
                group.iter_mut().for_each(|function| self.function(function, kept.clone()));
            }
            Stmt::If(condition, yes, no) => {
                self.expr(condition);
                self.block(yes, None, Needed::new());
                self.block(no, None, Needed::new());
            }
            Stmt::Let(_, value) | Stmt::Do(value) | Stmt::Return(value) => self.expr(value),
        }
    }
}

fn mentions<'e>(exprs: impl IntoIterator<Item = &'e mut Expr>) -> Needed {
    let (mut found, mut unvisited) = (Needed::new(), Vec::from_iter(exprs));
    while let Some(expr) = unvisited.pop() {
        match expr {
            Expr::Var(name) => _ = found.insert(name.number),
            _ => unvisited.extend(expr.parts()),
        }
    }
    found
}
