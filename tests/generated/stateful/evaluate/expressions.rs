//! Evaluates expressions: all the parts from left to right, and only then the checks.

use super::value::{Array, Closure, Value};
use super::{Evaluated, Evaluator, Jump, Role, Scope, Stop, failed, find};
use crate::feature::Feature;
use crate::stateful::tree::{Expr, Function, Name, Operator};

/// The largest index that Source allows.
const MAX_INDEX: f64 = 4_294_967_294.0;
/// A longer array is for the tests of the limits.
const MAX_LENGTH: usize = 500;

impl<'a> Evaluator<'a> {
    pub(super) fn expr(&mut self, expr: &'a Expr, scope: Scope<'a>) -> Evaluated<'a> {
        self.count_step()?;
        stacker::maybe_grow(256 << 10, 4 << 20, || self.step(expr, scope))
    }

    fn step(&mut self, expr: &'a Expr, scope: Scope<'a>) -> Evaluated<'a> {
        Ok(match expr {
            Expr::Number(number) => Value::Number(*number),
            Expr::Bool(truth) => Value::Bool(*truth),
            Expr::Text(text) => Value::Text(text),
            Expr::Null => Value::Null,
            Expr::Undefined => Value::Undefined,
            Expr::Library(function) => Value::Library(*function),
            Expr::Lambda(function) => self.closure(function, scope),
            Expr::Var(name) => self.read(*name, scope)?,
            Expr::Assign(name, value) => {
                let (value, binding) = (self.expr(value, scope)?, find(scope, *name));
                let old = self.read(*name, scope)?;
                self.watch_assignment(binding.open_calls, old, value);
                binding.value.set(Some(value));
                self.note(Feature::AssignsParameter, binding.role.get() == Role::Parameter);
                self.note(Feature::AssignsCaptured, binding.open_calls != self.open_calls);
                value
            }
            Expr::Negate(operand) => match self.expr(operand, scope)? {
                Value::Number(number) => Value::Number(-number),
                _ => return failed("needs a number"),
            },
            Expr::Binary(operator @ (Operator::And | Operator::Or), left, right) => {
                let decisive = *operator == Operator::Or;
                if self.truth(left, scope)? == decisive {
                    Value::Bool(decisive)
                } else {
                    self.expr(right, scope)?
                }
            }
            Expr::Binary(operator, left, right) => {
                let (left, right) = (self.expr(left, scope)?, self.expr(right, scope)?);
                self.binary(*operator, left, right)?
            }
            Expr::If(condition, yes, no) => {
                let branch = if self.truth(condition, scope)? { yes } else { no };
                self.expr(branch, scope)?
            }
            Expr::Array(elements) => {
                let elements = self.all(elements, scope)?;
                self.array(elements)
            }
            Expr::Index(array, index) => {
                let (array, index) = place(self.expr(array, scope)?, self.expr(index, scope)?)?;
                self.watch_read(array, index);
                array.borrow().get(index).copied().unwrap_or(Value::Undefined)
            }
            Expr::SetIndex(array, index, value) => {
                let (array, index, value) =
                    (self.expr(array, scope)?, self.expr(index, scope)?, self.expr(value, scope)?);
                self.note(Feature::MutatesAlias, is_aliased(array, scope));
                self.store(place(array, index)?, value)?;
                value
            }
            Expr::Call(callee, arguments) => {
                let (callee, arguments) = (self.expr(callee, scope)?, self.all(arguments, scope)?);
                self.call(callee, &arguments)?
            }
            Expr::Spread(_) => unreachable!("it is only an argument"),
        })
    }

    fn read(&mut self, name: Name, scope: Scope<'a>) -> Evaluated<'a> {
        let binding = find(scope, name);
        self.note(Feature::ReadsPastCounter, binding.role.get() == Role::PastCounter);
        binding.value.get().map_or_else(|| failed("before its declaration"), Ok)
    }

    /// A spread array gives up its elements before the next expression runs.
    fn all(&mut self, exprs: &'a [Expr], scope: Scope<'a>) -> Result<Vec<Value<'a>>, Stop> {
        let mut values = Vec::new();
        for expr in exprs {
            if let Expr::Spread(array) = expr {
                let Value::Array(array) = self.expr(array, scope)? else { return failed("array") };
                values.extend(array.borrow().iter());
                self.features.insert(Feature::Spreads);
            } else {
                values.push(self.expr(expr, scope)?);
            }
        }
        if values.len() > MAX_LENGTH { Err(Stop::GaveUp) } else { Ok(values) }
    }

    pub(super) fn truth(&mut self, expr: &'a Expr, scope: Scope<'a>) -> Result<bool, Stop> {
        as_truth(self.expr(expr, scope)?)
    }

    fn binary(&mut self, operator: Operator, left: Value<'a>, right: Value<'a>) -> Evaluated<'a> {
        match (operator, left, right) {
            (Operator::Eq | Operator::Ne, ..) => {
                self.features.extend(comparison_feature(left, right));
                Ok(Value::Bool(left.is(right) == (operator == Operator::Eq)))
            }
            (_, Value::Number(left), Value::Number(right)) => Ok(arithmetic(operator, left, right)),
            // The programs of Source §1 cover what strings do.
            (_, Value::Text(_), Value::Text(_)) => Err(Stop::GaveUp),
            _ => failed("needs two numbers"),
        }
    }

    fn store(&mut self, (array, index): (&Array<'a>, usize), value: Value<'a>) -> Result<(), Stop> {
        if index >= MAX_LENGTH {
            return Err(Stop::GaveUp);
        }
        self.watch_store(array, index);
        let mut elements = array.borrow_mut();
        if index >= elements.len() {
            self.note(Feature::PairGrows, elements.len() == 2);
            self.note(Feature::ArrayBecomesPair, index == 1);
            elements.resize(index + 1, Value::Undefined);
        }
        elements[index] = value;
        Ok(())
    }

    pub(super) fn call(&mut self, callee: Value<'a>, arguments: &[Value<'a>]) -> Evaluated<'a> {
        let Closure { function, scope } = match callee {
            Value::Closure(closure) => closure,
            Value::Library(function) => return self.library(function, arguments),
            _ => return failed("a call needs a function"),
        };
        let count = function.params.len();
        if arguments.len() < count || arguments.len() > count && function.rest.is_none() {
            return failed(format!("but got {}", arguments.len()));
        }
        self.open_calls += 1;
        let mut scope = *scope;
        for (name, value) in function.params.iter().zip(arguments) {
            scope = self.bind(scope, *name, Some(*value), Role::Parameter);
        }
        if let Some(rest) = function.rest {
            self.note(Feature::GathersRest, arguments.len() > count);
            scope = self.bind(scope, rest, Some(self.array(arguments[count..].to_vec())), Role::Parameter);
        }
        let end = self.block(&function.body, scope)?;
        self.open_calls -= 1;
        Ok(end.value.filter(|_| end.jump == Some(Jump::Return)).unwrap_or(Value::Undefined))
    }

    pub(super) fn array(&self, elements: Vec<Value<'a>>) -> Value<'a> {
        Value::Array(self.arrays.alloc(elements.into()))
    }

    pub(super) fn closure(&self, function: &'a Function, scope: Scope<'a>) -> Value<'a> {
        Value::Closure(self.closures.alloc(Closure { function, scope }))
    }
}

pub(super) fn as_truth(value: Value) -> Result<bool, Stop> {
    if let Value::Bool(truth) = value { Ok(truth) } else { failed("a boolean, but got") }
}

fn place<'a>(array: Value<'a>, index: Value) -> Result<(&'a Array<'a>, usize), Stop> {
    match (array, index) {
        (Value::Array(array), Value::Number(index))
            if index.fract() == 0.0 && (0.0..=MAX_INDEX).contains(&index) =>
        {
            Ok((array, index as usize))
        }
        (Value::Array(_), _) => failed("index"),
        _ => failed("array"),
    }
}

fn arithmetic<'a>(operator: Operator, left: f64, right: f64) -> Value<'a> {
    match operator {
        Operator::Add => Value::Number(left + right),
        Operator::Sub => Value::Number(left - right),
        Operator::Mul => Value::Number(left * right),
        Operator::Div => Value::Number(left / right),
        Operator::Rem => Value::Number(left % right),
        Operator::Lt => Value::Bool(left < right),
        Operator::Le => Value::Bool(left <= right),
        Operator::Gt => Value::Bool(left > right),
        Operator::Ge => Value::Bool(left >= right),
        _ => unreachable!("it takes more than numbers"),
    }
}

/// Whether two variables in scope hold this array.
fn is_aliased<'a>(array: Value<'a>, scope: Scope<'a>) -> bool {
    let values =
        std::iter::successors(scope, |binding| binding.outer).filter_map(|binding| binding.value.get());
    values.filter(|value| value.is(array)).count() > 1
}

fn comparison_feature<'a>(left: Value<'a>, right: Value<'a>) -> Option<Feature> {
    match (left, right) {
        (Value::Array(_), Value::Array(_)) if left.is(right) => Some(Feature::SameArray),
        (Value::Array(_), Value::Array(_)) => Some(Feature::DistinctArrays),
        (Value::Closure(_), Value::Closure(_)) if left.is(right) => Some(Feature::SameClosure),
        (Value::Closure(left), Value::Closure(right)) if std::ptr::eq(left.function, right.function) => {
            Some(Feature::DistinctClosuresOfOneFunction)
        }
        _ => None,
    }
}
