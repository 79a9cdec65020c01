//! Branches, blocks and statements: the forms that hand their tail position on to their parts.

use tvm::Language;

use super::Generator;
use super::functions::Recursion;
use crate::tree::{Arm, Builtin, Expr, Notation, Operator, Stmt, Type, Variant};

/// What the tail positions of an expression hold.
#[derive(Clone, Copy)]
pub enum Ending<'r> {
    Any,
    /// Mostly a recursive call.
    Recurring(&'r Recursion),
}

impl Generator {
    pub(super) fn tail(&mut self, ty: &Type, depth: u32, ending: Ending) -> Expr {
        let depth = self.below(depth);
        match ending {
            Ending::Recurring(_) if depth > 0 && self.chance(60) => self.control(ty, depth, ending),
            Ending::Recurring(recursion) if self.chance(92) => self.recursive_call(recursion),
            _ => self.expr(ty, depth),
        }
    }

    pub(super) fn control(&mut self, ty: &Type, depth: u32, ending: Ending) -> Expr {
        match self.rng.u32(..12) {
            0..3 if let Some(data) = self.some_data() => {
                let value = self.expr(&Type::Data(data), depth - 1);
                self.matching(value, data, ty, depth, ending)
            }
            3..5 if self.language == Language::Flang => self.guarded(ty, depth, ending),
            5 if *ty == Type::Bool => {
                let operator = self.pick(&[Operator::And, Operator::Or]);
                self.condition(depth).binary(operator, self.tail(ty, depth, ending))
            }
            0 | 3 | 5..9 => {
                self.condition(depth).choose(self.tail(ty, depth, ending), self.tail(ty, depth, ending))
            }
            _ => self.block(ty, depth, ending),
        }
    }

    pub(super) fn matching(
        &mut self,
        value: Expr,
        data: usize,
        ty: &Type,
        depth: u32,
        ending: Ending,
    ) -> Expr {
        let mut arms = self.arms(data, |this, _| this.tail(ty, depth, ending));
        self.rng.shuffle(&mut arms);
        if arms.len() > 1 && self.language == Language::Flang && self.chance(30) {
            arms.truncate(self.rng.usize(1..arms.len()));
            arms.push(Arm { variant: None, fields: Vec::new(), body: self.tail(ty, depth, ending) });
        } else if arms.len() > 1 && !self.is_checked && self.takes_risk() {
            arms.pop();
        }
        Expr::Match(Box::new(value), arms)
    }

    /// An arm for each variant. `body` is told where in the scope the fields start.
    pub(super) fn arms(&mut self, data: usize, mut body: impl FnMut(&mut Self, usize) -> Expr) -> Vec<Arm> {
        let variants = self.data[data].variants.clone();
        let arm = |(index, types): (usize, &Vec<Type>)| {
            self.scoped(|this| {
                let mark = this.scope.len();
                let fields = types.iter().map(|ty| this.declare(ty)).collect();
                Arm { variant: Some(Variant { data, index }), fields, body: body(this, mark) }
            })
        };
        variants.iter().enumerate().map(arm).collect()
    }

    /// A `try`, whose body takes more risks than the rest of the program.
    fn guarded(&mut self, ty: &Type, depth: u32, ending: Ending) -> Expr {
        let outside = self.hazard;
        self.hazard = outside.max(20);
        let mut body = self.tail(ty, depth + 1, ending);
        if self.chance(40) {
            body = self.condition(depth).choose(self.throw(ty, depth), body);
        }
        self.hazard = outside;
        self.scoped(|this| {
            let caught = this.declare(&Type::Text);
            Expr::Try(Box::new(body), caught, Box::new(this.tail(ty, depth, ending)))
        })
    }

    fn block(&mut self, ty: &Type, depth: u32, ending: Ending) -> Expr {
        self.scoped(|this| {
            let (mark, count) = (this.scope.len(), this.rng.u32(1..4));
            let statements = this.statements(count, depth - 1, Some((ty, ending)));
            let mut result = this.tail(ty, depth, ending);
            if matches!((ty, ending), (Type::Number, Ending::Any)) && this.chance(60) {
                result = this.digest_since(mark).binary(Operator::Sub, result);
            }
            Expr::Block(statements, Box::new(result))
        })
    }

    /// Leaves their names in scope. `returns` describes what a `return` among them may yield.
    pub(super) fn statements(
        &mut self,
        count: u32,
        depth: u32,
        returns: Option<(&Type, Ending)>,
    ) -> Vec<Stmt> {
        let mut statements = Vec::new();
        for _ in 0..count {
            match self.rng.u32(..20) {
                _ if depth > 1 && self.chance(3) => statements.extend(self.rarity(depth - 1)),
                0..5 if depth > 0 => statements.push(self.plain_function(depth)),
                5..10 if depth > 1 => statements.extend(self.recursive_functions(depth)),
                10..13 if self.has_effects() => statements.push(Stmt::Do(self.print(depth))),
                13..15 if self.language == Language::Source && depth > 0 => {
                    let condition = self.condition(depth);
                    statements.push(Stmt::If(
                        condition,
                        self.branch(depth, returns),
                        self.branch(depth, returns),
                    ));
                }
                _ => statements.push(self.binding(depth)),
            }
        }
        // In Source a name that is declared too late passes the checker, and fails only if it is read too soon.
        if self.language == Language::Source
            && (self.takes_risk() || self.chance(3))
            && !statements.is_empty()
        {
            let delayed = statements.remove(self.rng.usize(..statements.len()));
            statements.push(delayed);
        }
        statements
    }

    fn branch(&mut self, depth: u32, returns: Option<(&Type, Ending)>) -> Vec<Stmt> {
        self.scoped(|this| {
            let count = this.rng.u32(..3);
            let mut statements = this.statements(count, depth - 1, returns);
            if let Some((ty, ending)) = returns.filter(|_| this.chance(40)) {
                statements.push(Stmt::Return(this.tail(ty, depth, ending)));
            }
            statements
        })
    }

    fn binding(&mut self, depth: u32) -> Stmt {
        let special = match self.rng.u32(..10) {
            0 => self.constructor(),
            1..6 => self.some_application(depth),
            6 => self.escaping_function(depth),
            _ => None,
        };
        let (value, ty) = special.unwrap_or_else(|| {
            let ty = self.any_type();
            (self.expr(&ty, depth), ty)
        });
        Stmt::Let(self.declare(&ty), value)
    }

    /// One of two functions, which both need a closure then.
    fn escaping_function(&mut self, depth: u32) -> Option<(Expr, Type)> {
        let known = self.variable(|it| matches!(it.ty, Type::Function(..)) && it.counter.is_none())?;
        Some((self.condition(depth).choose(known.expr, self.part(&known.ty, depth)), known.ty))
    }

    fn constructor(&mut self) -> Option<(Expr, Type)> {
        let data = self.some_data()?;
        let index = self.rng.usize(..self.data[data].variants.len());
        let fields = self.data[data].variants[index].clone();
        (self.data[data].notation == Notation::Named && !fields.is_empty())
            .then(|| (Expr::Constructor(Variant { data, index }), Type::function(fields, Type::Data(data))))
    }

    pub(super) fn print(&mut self, depth: u32) -> Expr {
        let (builtin, ty) = match self.language {
            Language::Flang => (Builtin::Print, Type::Text),
            _ => (Builtin::Display, self.first_order_type()),
        };
        Expr::Builtin(builtin).call([self.part(&ty, depth)])
    }

    /// An expression that prints, which shows when it is evaluated.
    pub(super) fn printing(&mut self, ty: &Type, depth: u32) -> Expr {
        if self.language == Language::Source && !matches!(ty, Type::Function(..) | Type::Variable(_)) {
            return Expr::Builtin(Builtin::Display).call([self.part(ty, depth)]);
        }
        Expr::Block(vec![Stmt::Do(self.print(1))], Box::new(self.part(ty, depth)))
    }
}
