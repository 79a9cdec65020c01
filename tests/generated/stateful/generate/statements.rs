//! Declarations, mutations, branches and loops.

use super::{Access, Generator, Type};
use crate::stateful::tree::Operator::{Add, And, Eq, Gt, Lt, Sub};
use crate::stateful::tree::{Expr, For, Function, Library, Name, Stmt};

/// The jumps that are allowed at some place.
#[derive(Clone, Copy)]
pub struct Exits<'t> {
    /// What a `return` yields, inside a function.
    result: Option<&'t Type>,
    in_loop: bool,
}

impl<'t> Exits<'t> {
    pub const NONE: Self = Self { result: None, in_loop: false };

    pub(super) fn function(result: &'t Type) -> Self {
        Self { result: Some(result), in_loop: false }
    }
}

impl Generator {
    /// Leaves their names in scope.
    pub(super) fn statements(&mut self, count: u32, depth: u32, exits: Exits) -> Vec<Stmt> {
        let mut statements: Vec<_> = (0..count).flat_map(|_| self.some_statements(depth, exits)).collect();
        // A declaration that comes too late fails only if its name is read or assigned too soon.
        if !statements.is_empty() && self.takes_risk() {
            let delayed = statements.remove(self.rng.usize(..statements.len()));
            statements.push(delayed);
        }
        statements
    }

    fn some_statements(&mut self, depth: u32, exits: Exits) -> Vec<Stmt> {
        match self.rng.u32(..40) {
            0..10 => vec![self.declaration(depth)],
            10..12 => self.array_from_nothing(depth),
            12..16 if depth > 0 => self.function_declaration(depth),
            16..18 if depth > 0 => self.recursive_group(depth),
            18 if depth > 0 => self.maker(depth),
            30..32 if depth > 0 => vec![self.called_once()],
            19..24 if depth > 0 => self.some_loop(depth, exits),
            24..26 if depth > 0 => self.closures_from_loop(depth, exits),
            26..30 if depth > 0 => {
                let (condition, yes) = (self.condition(depth), self.branch(depth, exits));
                vec![Stmt::If(
                    condition,
                    yes,
                    if self.chance(50) { self.branch(depth, exits) } else { Vec::new() },
                )]
            }
            _ => vec![self.mutation(depth + 1).map_or_else(|| self.declaration(depth), Stmt::Do)],
        }
    }

    fn declaration(&mut self, depth: u32) -> Stmt {
        let ty = self.any_type();
        let value = self.expr(&ty, depth);
        if self.chance(70) {
            Stmt::Let(self.declare(&ty, Access::Assignable), value)
        } else {
            Stmt::Const(self.declare(&ty, Access::Constant), value)
        }
    }

    /// An empty array that is filled in some order, and so becomes a pair.
    fn array_from_nothing(&mut self, depth: u32) -> Vec<Stmt> {
        let indices = self.pick(&[[0.0, 1.0], [1.0, 0.0]]);
        let stores = indices.map(|index| (Expr::Number(index), self.part(&Type::Number, depth)));
        let name = self.declare(&Type::array(Type::Number), Access::Constant);
        let mut statements = vec![Stmt::Const(name, Expr::Array(Vec::new()))];
        statements.extend(stores.map(|(index, value)| Stmt::Do(Expr::Var(name).set(index, value))));
        statements
    }

    /// A change to a variable in scope, or to what it holds.
    fn mutation(&mut self, depth: u32) -> Option<Expr> {
        let variable = self.variable(|_| true)?;
        let (target, setter) = (Expr::Var(variable.name), self.pick(&[Library::SetHead, Library::SetTail]));
        let part = match (&variable.ty, setter) {
            (Type::Array(element), _) if self.chance(60) => return self.element_assignment(element, depth),
            (Type::List, _) if self.chance(20) => {
                let action = self.built(&Type::function([Type::Number], Type::Any), depth - 1);
                return Some(Library::ForEach.call([action, target]));
            }
            (Type::Function(signature), _) if self.chance(60) => {
                return Some(target.call(self.arguments(signature, depth)));
            }
            (Type::Array(element), _) if self.chance(70) => self.part(element, depth),
            (Type::List, Library::SetHead) => self.part(&Type::Number, depth),
            // A copy, since the list itself would make a ring.
            (Type::List, _) if self.chance(70) => Library::Reverse.call([self.part(&Type::List, depth)]),
            (ty, _) => return self.assignment(ty, depth),
        };
        Some(self.if_pair(target.clone(), setter.call([target, part]), Expr::Undefined))
    }

    fn branch(&mut self, depth: u32, exits: Exits) -> Vec<Stmt> {
        self.scoped(|this| {
            let count = this.rng.u32(..3);
            let mut statements = this.statements(count, depth - 1, exits);
            statements.extend(this.jump(depth, exits));
            statements
        })
    }

    fn jump(&mut self, depth: u32, exits: Exits) -> Option<Stmt> {
        match (self.rng.u32(..6), exits.result) {
            (0 | 1, _) if exits.in_loop => Some(Stmt::Break),
            (2 | 3, _) if exits.in_loop => Some(Stmt::Continue),
            (4, Some(result)) => Some(Stmt::Return(self.part(result, depth))),
            _ => None,
        }
    }

    pub(super) fn some_loop(&mut self, depth: u32, exits: Exits) -> Vec<Stmt> {
        self.counted_loop(&mut |this, _| this.loop_body(depth, exits))
    }

    fn loop_body(&mut self, depth: u32, exits: Exits) -> Vec<Stmt> {
        let (mark, count, exits) = (self.scope.len(), self.rng.u32(1..4), Exits { in_loop: true, ..exits });
        let mut body = self.statements(count, depth - 1, exits);
        if let Some(jump) = self.jump(depth, exits) {
            body.push(Stmt::If(self.condition(depth), vec![jump], Vec::new()));
            body.extend(self.statements(1, depth - 1, exits));
        }
        if self.chance(40) {
            body.extend(self.display_since(mark));
        }
        body
    }

    /// A `for` or a `while`. Its `body` is told the counter, which nothing else assigns.
    fn counted_loop(&mut self, body: &mut dyn FnMut(&mut Self, Name) -> Vec<Stmt>) -> Vec<Stmt> {
        let turns = Expr::Number(if self.chance(6) { 20 } else { self.rng.u32(..6) }.into());
        let (start, order, end, step) = match self.rng.bool() {
            true => (Expr::Number(0.0), Lt, turns, Add),
            false => (turns, Gt, Expr::Number(0.0), Sub),
        };
        let (mark, variable) = (self.scope.len(), self.declare(&Type::Number, Access::Constant));
        let mut condition = Expr::Var(variable).binary(order, end);
        if self.chance(15) {
            condition = condition.binary(And, self.condition(2));
        }
        let next = Expr::Var(variable).binary(step, Expr::Number(1.0));
        let mut body = self.scoped(|this| body(this, variable));
        if self.chance(60) {
            self.scope.truncate(mark);
            return vec![Stmt::For(Box::new(For { variable, start, condition, next, body }))];
        }
        // It counts first, so that `continue` cannot skip that.
        body.insert(0, Stmt::Do(Expr::Assign(variable, Box::new(next))));
        vec![Stmt::Let(variable, start), Stmt::While(condition, body)]
    }

    /// Each turn keeps a closure, which mostly reads the counter and assigns a variable of that turn.
    fn closures_from_loop(&mut self, depth: u32, exits: Exits) -> Vec<Stmt> {
        let thunk = Type::function([], Type::Number);
        let first = self.built(&thunk, 0);
        let name = self.declare(&Type::array(thunk.clone()), Access::Constant);
        let (kept, length) = (Expr::Var(name), Library::ArrayLength.call([Expr::Var(name)]));
        let mut statements = vec![Stmt::Const(name, Expr::Array(vec![first]))];
        statements.extend(self.counted_loop(&mut |this, counter| {
            let own = this.declare(&Type::Number, Access::Assignable);
            let result = match this.rng.u32(..5) {
                0 => Expr::Number(1.0),
                1 => Expr::Var(counter),
                2 => this.expr(&Type::Number, 2),
                _ => Expr::Assign(own, Box::new(Expr::Var(own).binary(Add, Expr::Var(counter)))),
            };
            let closure =
                Expr::Lambda(Function { params: Vec::new(), rest: None, body: vec![Stmt::Return(result)] });
            let mut body =
                vec![Stmt::Let(own, Expr::Var(counter)), Stmt::Do(kept.clone().set(length.clone(), closure))];
            body.extend(this.loop_body(depth, exits));
            body
        }));
        let [one, two] = [1.0, 2.0].map(|index| kept.clone().at(Expr::Number(index)));
        let results = Library::Map.call([self.caller(), Library::List.call([Expr::Spread(Box::new(kept))])]);
        statements
            .extend([one.binary(Eq, two), results].map(|shown| Stmt::Do(Library::Display.call([shown]))));
        statements
    }

    /// `f => f()`
    fn caller(&mut self) -> Expr {
        let callee = self.name();
        Expr::Lambda(Function {
            params: vec![callee],
            rest: None,
            body: vec![Stmt::Return(Expr::Var(callee).call([]))],
        })
    }
}
