//! Functions and calls, in the shapes that the optimiser looks for: curried, looping, higher-order, wide.

use tvm::Language;

use super::control::Ending;
use super::{Generator, Variable};
use crate::tree::{Expr, Function, Name, Operator, Stmt, Type};

/// The parameter that a recursive function counts down. It is among those of the first call.
#[derive(Clone)]
pub struct Counter {
    position: usize,
    /// What to pass for it; any small number if `None`.
    argument: Option<Expr>,
}

/// The parameters of each call in a chain, and what the last one yields.
#[derive(Clone)]
pub struct Signature {
    pub stages: Vec<Vec<Type>>,
    pub result: Type,
}

impl Signature {
    /// The type that is left after so many calls.
    pub fn after(&self, calls: usize) -> Type {
        let curry = |result, params: &Vec<Type>| Type::function(params.clone(), result);
        self.stages[calls..].iter().rev().fold(self.result.clone(), curry)
    }

    /// The whole chain of calls, given the arguments of all of them.
    pub fn call(&self, callee: Expr, arguments: impl IntoIterator<Item = Expr>) -> Expr {
        let mut arguments = arguments.into_iter();
        self.stages
            .iter()
            .fold(callee, |callee, stage| callee.call(Vec::from_iter(arguments.by_ref().take(stage.len()))))
    }
}

/// A group of recursive functions, as the body of one of them sees it.
pub struct Recursion {
    group: Vec<Name>,
    signature: Signature,
    params: Vec<Variable>,
    counter: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    /// The recursive calls are tail calls, unless a `try` comes between.
    Loop,
    /// One recursive call, and more work after it.
    Linear,
    /// Any number of them anywhere, inside closures too.
    Free,
}

/// How many calls turn a value of type `from` into one of type `to`, if at least one does.
fn calls_between(from: &Type, to: &Type) -> Option<usize> {
    let Type::Function(_, result) = from else { return None };
    if **result == *to { Some(1) } else { Some(calls_between(result, to)? + 1) }
}

impl Generator {
    pub(super) fn function(
        &mut self,
        params: &[Type],
        result: &Type,
        body: impl FnOnce(&mut Self) -> Expr,
    ) -> Function {
        self.scoped(|this| {
            let params = params.iter().map(|ty| (this.declare(ty), ty.clone())).collect();
            Function {
                name: this.name(),
                type_params: Vec::new(),
                params,
                result: result.clone(),
                body: body(this),
            }
        })
    }

    /// A function for the stages from `stage` on, each of which only returns the next.
    pub(super) fn curried(
        &mut self,
        signature: &Signature,
        stage: usize,
        body: &dyn Fn(&mut Self) -> Expr,
    ) -> Function {
        self.function(&signature.stages[stage], &signature.after(stage + 1), |this| {
            if stage + 1 == signature.stages.len() {
                return body(this);
            }
            Expr::Lambda(Box::new(this.curried(signature, stage + 1, body)))
        })
    }

    fn signature(&mut self) -> Signature {
        // The loader moves more than 16 arguments as a block, and the optimiser uncurries at most 12 stages.
        let count = if self.chance(7) { self.rng.usize(9..22) } else { self.rng.usize(1..5) };
        let params = self.types(count);
        let stages = self.stages(params);
        let result = if self.chance(50) { self.pick(&stages.concat()) } else { self.any_type() };
        Signature { stages, result }
    }

    /// Shares out parameters among a chain of calls.
    pub(super) fn stages(&mut self, params: Vec<Type>) -> Vec<Vec<Type>> {
        let currying = if self.language == Language::Tifae { 100 } else { self.pick(&[0, 0, 30, 100]) };
        let mut stages: Vec<Vec<Type>> = Vec::new();
        for param in params {
            match stages.last_mut().filter(|_| !self.chance(currying)) {
                Some(stage) => stage.push(param),
                None => stages.push(vec![param]),
            }
        }
        if self.language != Language::Tifae && self.chance(10) {
            stages.insert(self.rng.usize(..=stages.len()), Vec::new());
        }
        stages
    }

    pub(super) fn plain_function(&mut self, depth: u32) -> Stmt {
        let (signature, mark) = (self.signature(), self.scope.len());
        let function = self.curried(&signature, 0, &|this| this.body(&signature.result, mark, depth));
        let name = self.declare(&signature.after(0));
        if self.chance(30) {
            return Stmt::Let(name, Expr::Lambda(Box::new(function)));
        }
        Stmt::Functions(vec![Function { name, ..function }])
    }

    /// The body of a function whose parameters start at `mark` in the scope.
    pub(super) fn body(&mut self, result: &Type, mark: usize, depth: u32) -> Expr {
        match self.scope[self.rng.usize(mark..self.scope.len())].clone() {
            // Starting by taking a parameter apart invites the optimiser to pass its fields instead.
            Variable { expr, ty: Type::Data(data), .. } if self.chance(70) => {
                self.matching(expr, data, result, depth, Ending::Any)
            }
            _ if *result == Type::Number && self.chance(40) => {
                self.digest_since(mark).binary(Operator::Add, self.part(result, depth))
            }
            _ => self.expr(result, depth - 1),
        }
    }

    /// A group of recursive functions, and a first call of one.
    pub(super) fn recursive_functions(&mut self, depth: u32) -> [Stmt; 2] {
        let mut signature = self.signature();
        let position = self.add_counter(&mut signature);
        let shape = self.pick(&[Shape::Loop, Shape::Loop, Shape::Linear, Shape::Free]);
        let is_deep = shape != Shape::Free && self.chance(12);
        // A function that checks its counter against a ceiling is safe to hand to anyone.
        let has_ceiling = !is_deep && self.chance(35);
        let depth = if is_deep { 2 } else { self.rng.u32(2..=depth) };

        let names: Vec<_> = (0..self.pick(&[1, 1, 1, 1, 2, 2, 3])).map(|_| self.name()).collect();
        let mark = self.scope.len();
        let body = |this: &mut Self| {
            let params = this.scope[mark..].to_vec();
            let recursion =
                Recursion { group: names.clone(), signature: signature.clone(), params, counter: position };
            // A failure at the bottom has the longest call trace, and the most frames to unwind.
            let failure = (this.hazard > 0 && this.chance(20)).then(|| this.failure(&signature.result, 1));
            let base = failure.flatten().unwrap_or_else(|| this.body(&signature.result, mark, depth - 1));
            let step = this.step(&recursion, shape, depth);
            this.counting_down(recursion.params[position].expr.clone(), has_ceiling, base, step)
        };
        let group =
            names.iter().map(|&name| Function { name, ..self.curried(&signature, 0, &body) }).collect();

        let callee = |name, counter| Variable { expr: Expr::Var(name), ty: signature.after(0), counter };
        let turns = match is_deep {
            true if self.chance(10) => self.rng.i32(4000..6000),
            true => self.rng.i32(200..700),
            false => self.rng.i32(1..14),
        };
        let turns = if shape == Shape::Free { turns.min(3) } else { turns };
        let counter = Counter { position, argument: Some(self.small(turns)) };
        let call = self.apply(callee(names[0], Some(counter)), signature.stages.len(), 2);
        for &name in &names {
            self.scope.push(callee(name, (!has_ceiling).then_some(Counter { position, argument: None })));
        }
        [Stmt::Functions(group), Stmt::Let(self.declare(&signature.result), call)]
    }

    /// Yields its position.
    fn add_counter(&mut self, signature: &mut Signature) -> usize {
        if self.language == Language::Tifae || signature.stages.len() > 1 && self.chance(60) {
            signature.stages.insert(0, vec![Type::Number]);
            return 0;
        }
        let position = self.rng.usize(..=signature.stages[0].len());
        signature.stages[0].insert(position, Type::Number);
        position
    }

    fn counting_down(&mut self, counter: Expr, has_ceiling: bool, base: Expr, step: Expr) -> Expr {
        let is_positive = self.small(0).binary(Operator::Lt, counter.clone());
        if has_ceiling {
            let is_low = counter.binary(Operator::Le, self.small(5));
            return is_positive.binary(Operator::And, is_low).choose(step, base);
        }
        match self.rng.u32(..3) {
            0 => is_positive.choose(step, base),
            1 => counter.binary(Operator::Le, self.small(0)).choose(base, step),
            _ => counter.binary(Operator::Eq, self.small(0)).choose(base, step),
        }
    }

    /// What a recursive function does while its counter is positive.
    fn step(&mut self, recursion: &Recursion, shape: Shape, depth: u32) -> Expr {
        let result = &recursion.signature.result;
        self.scoped(|this| match shape {
            Shape::Loop => this.tail(result, depth + 1, Ending::Recurring(recursion)),
            Shape::Linear if *result == Type::Number && this.chance(60) => {
                let operator = this.pick(&[Operator::Add, Operator::Sub]);
                let (call, other) = (this.recursive_call(recursion), this.part(result, depth));
                if this.chance(50) { call.binary(operator, other) } else { other.binary(operator, call) }
            }
            Shape::Linear => {
                let call = this.tail(result, 2, Ending::Recurring(recursion));
                let binding = Stmt::Let(this.declare(result), call);
                Expr::Block(vec![binding], Box::new(this.expr(result, depth - 1)))
            }
            Shape::Free => {
                let counter =
                    Counter { position: recursion.counter, argument: Some(this.decremented(recursion)) };
                this.scope.extend(recursion.group.iter().map(|&name| Variable {
                    expr: Expr::Var(name),
                    ty: recursion.signature.after(0),
                    counter: Some(counter.clone()),
                }));
                this.expr(result, depth)
            }
        })
    }

    fn decremented(&self, recursion: &Recursion) -> Expr {
        recursion.params[recursion.counter].expr.clone().binary(Operator::Sub, self.small(1))
    }

    /// It may first bind a few values, which can then be passed twice or out of order.
    pub(super) fn recursive_call(&mut self, recursion: &Recursion) -> Expr {
        let (mut at_hand, mut bindings) = (recursion.params.clone(), Vec::new());
        while self.chance(30) {
            let (name, ty) = (self.name(), self.pick(&recursion.params).ty);
            bindings.push(Stmt::Let(name, self.part(&ty, 3)));
            at_hand.push(Variable { expr: Expr::Var(name), ty, counter: None });
        }
        let mut arguments: Vec<_> =
            recursion.params.iter().map(|param| self.next_value(param, &at_hand)).collect();
        arguments[recursion.counter] = self.decremented(recursion);
        let call = recursion.signature.call(Expr::Var(self.pick(&recursion.group)), arguments);
        if bindings.is_empty() { call } else { Expr::Block(bindings, Box::new(call)) }
    }

    /// The same parameter again, another value at hand, or something new.
    fn next_value(&mut self, param: &Variable, at_hand: &[Variable]) -> Expr {
        let stays = if matches!(param.ty, Type::Function(..)) { 55 } else { 20 };
        if self.chance(stays) {
            return param.expr.clone();
        }
        if self.chance(55) {
            let alike: Vec<_> = at_hand.iter().filter(|other| other.ty == param.ty).collect();
            return self.pick(&alike).expr.clone();
        }
        self.part(&param.ty, 3)
    }

    pub(super) fn call_of_variable(&mut self, ty: &Type, depth: u32) -> Option<Expr> {
        let callee = self.variable(|variable| calls_between(&variable.ty, ty).is_some())?;
        let calls = calls_between(&callee.ty, ty)?;
        Some(self.apply(callee, calls, depth))
    }

    pub(super) fn call_of_anything(&mut self, ty: &Type, depth: u32) -> Expr {
        let params = self.parameter_types();
        self.expr(&Type::function(params.clone(), ty.clone()), depth - 1).call(self.parts(&params, depth))
    }

    /// A function in scope with some or all of its arguments, and the type of that.
    pub(super) fn some_application(&mut self, depth: u32) -> Option<(Expr, Type)> {
        let callee = self.variable(|variable| matches!(variable.ty, Type::Function(..)))?;
        let (mut ty, mut calls) = (callee.ty.clone(), 0);
        while let Type::Function(_, result) = &ty
            && (calls == 0 || self.chance(60))
        {
            (ty, calls) = ((**result).clone(), calls + 1);
        }
        Some((self.apply(callee, calls, depth), ty))
    }

    pub(super) fn apply(&mut self, callee: Variable, calls: usize, depth: u32) -> Expr {
        let Variable { mut expr, mut ty, mut counter } = callee;
        let depth = if calls > 4 { depth.min(2) } else { depth };
        for _ in 0..calls {
            let Type::Function(params, result) = ty else { unreachable!("the calls were counted") };
            let mut arguments = self.parts(&params, depth);
            if let Some(Counter { position, argument }) = counter.take() {
                let turns = self.rng.i32(0..4);
                arguments[position] = argument.unwrap_or(self.small(turns));
            }
            (expr, ty) = (expr.call(arguments), *result);
        }
        expr
    }
}
