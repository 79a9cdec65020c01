//! The reference: a tree-walking evaluator that is meant to be obviously right. It uses nothing of tvm's.

mod operations;
mod value;

use std::cell::OnceCell;
use std::collections::BTreeSet;

use tvm::Language;
use typed_arena::Arena;

use crate::compare::Expected;
use crate::feature::Feature;
use crate::tree::{Arm, Expr, Name, Operator, Program, Stmt, Variant};
use value::Value;

/// Every generated program ends, but not every one soon.
const MAX_STEPS: u32 = 300_000;
/// So many nested calls take more stack than the collector's barrier moves in one step.
const DEEP: usize = 200;

/// `None` if the program takes too much time or space, or prints a function of Source.
pub fn run(program: &Program) -> Option<Expected> {
    let bindings = Arena::new();
    let mut evaluator = Evaluator {
        program,
        bindings: &bindings,
        output: String::new(),
        steps: 0,
        open_calls: 0,
        features: BTreeSet::new(),
    };
    let result = evaluator.block(&program.statements, &program.result, None);
    let ending = match result.and_then(|value| value.show(program)) {
        Ok(value) => Ok(value),
        Err(Stop::Thrown(message)) => Err(plain_start(&message)),
        Err(Stop::Failed(words)) => Err(plain_start(&words)),
        Err(Stop::GaveUp) => return None,
    };
    Some(Expected { output: evaluator.output, ending, features: evaluator.features })
}

/// The part of a message that tvm has no reason to escape or to shorten.
fn plain_start(message: &str) -> String {
    message.chars().take_while(|character| (' '..='~').contains(character)).take(60).collect()
}

enum Stop {
    Thrown(String),
    /// An error that no `try` catches, with words of its message.
    Failed(String),
    GaveUp,
}

fn failed<T>(words: impl Into<String>) -> Result<T, Stop> {
    Err(Stop::Failed(words.into()))
}

type Evaluated<'a> = Result<Value<'a>, Stop>;
type Scope<'a> = Option<&'a Binding<'a>>;

struct Binding<'a> {
    name: Name,
    /// Empty until its declaration has run.
    value: OnceCell<Value<'a>>,
    outer: Scope<'a>,
}

fn find(scope: Scope<'_>, name: Name) -> Scope<'_> {
    std::iter::successors(scope, |binding| binding.outer).find(|binding| binding.name == name)
}

struct Evaluator<'a> {
    program: &'a Program,
    bindings: &'a Arena<Binding<'a>>,
    output: String,
    steps: u32,
    open_calls: usize,
    features: BTreeSet<Feature>,
}

impl<'a> Evaluator<'a> {
    fn expr(&mut self, expr: &'a Expr, scope: Scope<'a>) -> Evaluated<'a> {
        self.steps += 1;
        if self.steps > MAX_STEPS {
            return Err(Stop::GaveUp);
        }
        stacker::maybe_grow(64 << 10, 4 << 20, || self.step(expr, scope))
    }

    fn step(&mut self, expr: &'a Expr, scope: Scope<'a>) -> Evaluated<'a> {
        let language = self.program.language;
        match expr {
            Expr::Integer(integer) => Ok(Value::Integer(integer.clone())),
            Expr::Float(float) => Ok(Value::Float(*float)),
            Expr::Bool(truth) => Ok(Value::Bool(*truth)),
            Expr::Text(text) => Ok(Value::Text((*text).into())),
            Expr::Unit => Ok(Value::Unit),
            Expr::Builtin(builtin) => Ok(Value::Builtin(*builtin)),
            Expr::Constructor(variant) => Ok(Value::Constructor(*variant)),
            Expr::Lambda(function) => Ok(Value::Closure(function, scope)),
            Expr::Var(name) => match find(scope, *name).map(|binding| binding.value.get()) {
                Some(Some(value)) => {
                    self.features.extend((name.spelling != name.number).then_some(Feature::Shadows));
                    Ok(value.clone())
                }
                Some(None) => failed(format!("`{name}` is used before its declaration")),
                None => failed(format!("`{name}` is not defined")),
            },
            Expr::Negate(operand) => operations::negate(language, &self.expr(operand, scope)?),
            Expr::Not(operand) => Ok(Value::Bool(!self.truth(operand, scope)?)),
            Expr::Binary(operator @ (Operator::And | Operator::Or), left, right) => {
                let decisive = *operator == Operator::Or;
                if self.truth(left, scope)? == decisive {
                    Ok(Value::Bool(decisive))
                } else {
                    self.expr(right, scope)
                }
            }
            Expr::Binary(operator, left, right) => {
                let (left, right) = (self.expr(left, scope)?, self.expr(right, scope)?);
                self.features.extend(operations::feature_of(*operator, &left, &right));
                operations::binary(language, *operator, left, right)
            }
            Expr::If(condition, yes, no) => {
                let branch = if self.truth(condition, scope)? { yes } else { no };
                self.expr(branch, scope)
            }
            Expr::Call(callee, arguments) => {
                let (callee, arguments) = (self.expr(callee, scope)?, self.all(arguments, scope)?);
                self.call(callee, arguments)
            }
            Expr::Block(statements, result) => self.block(statements, result, scope),
            Expr::Make(variant, fields) => Ok(Value::Variant(*variant, self.all(fields, scope)?.into())),
            Expr::Match(value, arms) => self.matching(value, arms, scope),
            Expr::Try(body, caught, handler) => match self.expr(body, scope) {
                Err(Stop::Thrown(message)) => {
                    self.features.insert(Feature::Catches);
                    self.expr(handler, self.bind(scope, [*caught], [Value::Text(message.into())]))
                }
                other => other,
            },
            Expr::Throw(_, message) => Err(Stop::Thrown(self.expr(message, scope)?.text().into())),
            Expr::Fail(_, message) => match (language, self.expr(message, scope)?) {
                (Language::Source, value) => failed(format!("Error: {}", value.show(self.program)?)),
                (_, value) => failed(format!("fail: {}", value.text())),
            },
            Expr::Instance(function, _) => self.expr(function, scope),
            Expr::Showing(feature, inner) => {
                self.features.insert(*feature);
                self.expr(inner, scope)
            }
        }
    }

    fn all(&mut self, exprs: &'a [Expr], scope: Scope<'a>) -> Result<Vec<Value<'a>>, Stop> {
        exprs.iter().map(|expr| self.expr(expr, scope)).collect()
    }

    fn truth(&mut self, expr: &'a Expr, scope: Scope<'a>) -> Result<bool, Stop> {
        if let Value::Bool(truth) = self.expr(expr, scope)? {
            Ok(truth)
        } else {
            failed("a boolean, but got")
        }
    }

    fn call(&mut self, callee: Value<'a>, arguments: Vec<Value<'a>>) -> Evaluated<'a> {
        match callee {
            Value::Closure(function, scope) if function.params.len() == arguments.len() => {
                let scope = self.bind(scope, function.params.iter().map(|(name, _)| *name), arguments);
                self.open_calls += 1;
                self.features.extend((self.open_calls == DEEP).then_some(Feature::RecursesDeeply));
                let result = self.expr(&function.body, scope);
                self.open_calls -= 1;
                result
            }
            Value::Constructor(variant)
                if self.program.data[variant.data].variants[variant.index].len() == arguments.len() =>
            {
                Ok(Value::Variant(variant, arguments.into()))
            }
            Value::Closure(..) | Value::Constructor(_) => failed(format!("but got {}", arguments.len())),
            Value::Builtin(builtin) => {
                operations::builtin(self.program, builtin, &arguments, &mut self.output)
            }
            _ => failed("a call needs a function"),
        }
    }

    fn matching(&mut self, value: &'a Expr, arms: &'a [Arm], scope: Scope<'a>) -> Evaluated<'a> {
        let Value::Variant(variant, fields) = self.expr(value, scope)? else {
            return failed("a match needs a variant");
        };
        let declared = |variant: Variant| variant.declared(&self.program.data);
        match arms.iter().find(|arm| arm.variant.is_none_or(|wanted| declared(wanted) == declared(variant))) {
            Some(arm) => {
                self.expr(&arm.body, self.bind(scope, arm.fields.iter().copied(), fields.iter().cloned()))
            }
            None => failed("no case matches"),
        }
    }

    fn block(&mut self, statements: &'a [Stmt], result: &'a Expr, scope: Scope<'a>) -> Evaluated<'a> {
        let scope = self.declare(statements, scope);
        self.statements(statements, scope)?.map_or_else(|| self.expr(result, scope), Ok)
    }

    /// Yields the value of the `return` that ended them, if one did.
    fn statements(&mut self, statements: &'a [Stmt], scope: Scope<'a>) -> Result<Option<Value<'a>>, Stop> {
        let define = |name, value| _ = find(scope, name).expect("it is declared").value.set(value);
        for statement in statements {
            match statement {
                Stmt::Let(name, value) => define(*name, self.expr(value, scope)?),
                Stmt::Functions(group) => {
                    group.iter().for_each(|function| define(function.name, Value::Closure(function, scope)));
                }
                Stmt::Do(effect) => _ = self.expr(effect, scope)?,
                Stmt::If(condition, yes, no) => {
                    let branch = if self.truth(condition, scope)? { yes } else { no };
                    if let Some(returned) = self.statements(branch, self.declare(branch, scope))? {
                        return Ok(Some(returned));
                    }
                }
                Stmt::Return(value) => return self.expr(value, scope).map(Some),
            }
        }
        Ok(None)
    }

    /// Puts a block's names in scope throughout it, as Source does. Their numbers are unique, so the other
    /// languages cannot tell.
    fn declare(&self, statements: &[Stmt], scope: Scope<'a>) -> Scope<'a> {
        let names = statements.iter().flat_map(|statement| match statement {
            Stmt::Let(name, _) => vec![*name],
            Stmt::Functions(group) => group.iter().map(|function| function.name).collect(),
            _ => Vec::new(),
        });
        names.fold(scope, |outer, name| {
            Some(self.bindings.alloc(Binding { name, value: OnceCell::new(), outer }))
        })
    }

    fn bind(
        &self,
        scope: Scope<'a>,
        names: impl IntoIterator<Item = Name>,
        values: impl IntoIterator<Item = Value<'a>>,
    ) -> Scope<'a> {
        names.into_iter().zip(values).fold(scope, |outer, (name, value)| {
            Some(self.bindings.alloc(Binding { name, value: value.into(), outer }))
        })
    }
}
