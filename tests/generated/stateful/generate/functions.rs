//! Functions and calls, and the shapes in which the identity of a function shows.

use super::statements::Exits;
use super::{Access, Generator, Signature, Type, Variable};
use crate::stateful::tree::Operator::{And, Eq, Gt, Lt, Sub};
use crate::stateful::tree::{Expr, Function, Library, Name, Stmt};

impl Generator {
    pub(super) fn function(&mut self, signature: &Signature, depth: u32) -> Function {
        self.scoped(|this| {
            let params = signature.params.iter().map(|ty| this.declare(ty, Access::Assignable)).collect();
            let rest = signature.has_rest.then(|| this.name());
            let mut body = Vec::from_iter(rest.map(|rest| this.non_empty(rest)));
            if depth > 0 && this.chance(65) {
                let count = this.rng.u32(1..4);
                body.extend(this.statements(count, depth - 1, Exits::function(&signature.result)));
            }
            body.push(Stmt::Return(this.part(&signature.result, depth + u32::from(depth > 0))));
            Function { params, rest, body }
        })
    }

    /// Declares a variable for the rest parameter's array, or for a stand-in if that is empty.
    fn non_empty(&mut self, rest: Name) -> Stmt {
        let has_elements = Library::ArrayLength.call([Expr::Var(rest)]).binary(Gt, Expr::Number(0.0));
        let array = has_elements.choose(Expr::Var(rest), Expr::Array(vec![Expr::Number(-1.0)]));
        Stmt::Const(self.declare(&Type::array(Type::Number), Access::Constant), array)
    }

    /// A function, and a first call of it.
    pub(super) fn function_declaration(&mut self, depth: u32) -> Vec<Stmt> {
        let params = (0..self.pick(&[0, 1, 1, 2, 3])).map(|_| self.any_type()).collect();
        let signature = Signature { params, has_rest: self.chance(30), result: self.any_type() };
        let function = self.function(&signature, depth);
        let name = self.declare(&Type::Function(Box::new(signature.clone())), Access::Constant);
        let call = Expr::Var(name).call(self.arguments(&signature, depth));
        vec![
            Stmt::Function(name, function),
            Stmt::Let(self.declare(&signature.result, Access::Assignable), call),
        ]
    }

    pub(super) fn call_of_variable(&mut self, ty: &Type, depth: u32) -> Option<Expr> {
        let fits = |it: &Variable| matches!(&it.ty, Type::Function(signature) if signature.result == *ty);
        let Variable { name, ty: Type::Function(signature), .. } = self.variable(fits)? else { return None };
        Some(Expr::Var(name).call(self.arguments(&signature, depth)))
    }

    pub(super) fn arguments(&mut self, signature: &Signature, depth: u32) -> Vec<Expr> {
        let mut arguments: Vec<_> = signature.params.iter().map(|ty| self.part(ty, depth)).collect();
        if self.chance(10) {
            let last = arguments.split_off(self.rng.usize(..=arguments.len()));
            arguments.push(Expr::Spread(Box::new(Expr::Array(last))));
        }
        while signature.has_rest && self.chance(60) || self.takes_risk() {
            arguments.push(match self.rng.bool() {
                true => self.part(&Type::Number, depth),
                false => Expr::Spread(Box::new(self.part(&Type::array(Type::Number), depth))),
            });
        }
        arguments
    }

    /// Functions that call one another, and yield one another as values. Then comparisons of what they yield.
    pub(super) fn recursive_group(&mut self, depth: u32) -> Vec<Stmt> {
        let names: Vec<_> = (0..self.pick(&[1, 2, 2, 3])).map(|_| self.name()).collect();
        let mut statements: Vec<_> =
            names.iter().map(|&name| Stmt::Function(name, self.member(&names, depth))).collect();
        let ty = Type::function([Type::Number], Type::Any);
        self.scope.extend(names.iter().map(|&name| Variable {
            name,
            ty: ty.clone(),
            access: Access::Constant,
        }));
        for _ in 0..2 {
            let yielded = Expr::Var(self.pick(&names)).call([Expr::Number(self.rng.u32(..4).into())]);
            let kept = self.declare(&Type::Any, Access::Constant);
            let comparisons = names.iter().map(|&name| Expr::Var(kept).binary(Eq, Expr::Var(name))).collect();
            statements.extend([
                Stmt::Const(kept, yielded),
                Stmt::Do(Library::Display.call([Expr::Array(comparisons)])),
            ]);
        }
        statements
    }

    /// A small function that is given a closure is inlined even at the top level, and takes its group along.
    pub(super) fn called_once(&mut self) -> Stmt {
        let types = [Type::array(Type::Number), Type::function([], Type::Number)];
        let arguments = types.each_ref().map(|ty| self.built(ty, 1));
        // With nothing else in scope, what the group captures is a parameter.
        let hidden = std::mem::take(&mut self.scope);
        let params = types.iter().map(|ty| self.declare(ty, Access::Constant)).collect();
        let function = Function { params, rest: None, body: self.recursive_group(1) };
        self.scope = hidden;
        Stmt::Do(Expr::Lambda(function).call(arguments))
    }

    fn member(&mut self, group: &[Name], depth: u32) -> Function {
        self.scoped(|this| {
            let counter = this.declare(&Type::Number, Access::Constant);
            let count = this.rng.u32(..3);
            let mut body = this.statements(count, depth - 1, Exits::function(&Type::Any));
            let [low, high] = [(Gt, 0.0), (Lt, 5.0)]
                .map(|(order, bound)| Expr::Var(counter).binary(order, Expr::Number(bound)));
            let again = Expr::Var(this.pick(group)).call([Expr::Var(counter).binary(Sub, Expr::Number(1.0))]);
            body.push(Stmt::Return(low.binary(And, high).choose(again, Expr::Var(this.pick(group)))));
            Function { params: vec![counter], rest: None, body }
        })
    }

    /// A function that builds a closure or an array, and a comparison of what two calls build.
    pub(super) fn maker(&mut self, depth: u32) -> Vec<Stmt> {
        let ty = self.pick(&[
            Type::function([], Type::Number),
            Type::function([Type::Number], Type::Number),
            Type::array(Type::Number),
        ]);
        // With nothing in scope it captures nothing, and is the same each time but for its identity.
        let hidden = if self.chance(50) { std::mem::take(&mut self.scope) } else { Vec::new() };
        let body = self.scoped(|this| {
            let count = this.rng.u32(..3);
            let mut body = this.statements(count, depth - 1, Exits::function(&ty));
            body.push(Stmt::Return(this.built(&ty, depth - 1)));
            body
        });
        self.scope.extend(hidden);
        let name = self.declare(&Type::function([], ty.clone()), Access::Constant);
        let [first, second] = [(); 2].map(|()| self.declare(&ty, Access::Constant));
        vec![
            Stmt::Function(name, Function { params: Vec::new(), rest: None, body }),
            Stmt::Const(first, Expr::Var(name).call([])),
            Stmt::Const(second, Expr::Var(name).call([])),
            Stmt::Do(Library::Display.call([Expr::Var(first).binary(Eq, Expr::Var(second))])),
        ]
    }
}
