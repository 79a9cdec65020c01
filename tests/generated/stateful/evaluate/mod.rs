//! The reference for Source §3: a tree-walking evaluator in which every variable is a cell. This file has its
//! statements and scopes.

mod expressions;
mod library;
mod loops;
mod value;

use std::cell::Cell;
use std::collections::BTreeSet;

use typed_arena::Arena;

use super::tree::{Expr, For, Name, Stmt};
use crate::compare::Expected;
use crate::feature::Feature;
use loops::OpenLoop;
use value::{Array, Closure, Value};

/// One of the engines collects before every instruction, so a run must be short.
const MAX_STEPS: u32 = 30_000;

/// `None` if the program takes too much time or space, or prints a function or a ring.
pub fn run(program: &[Stmt]) -> Option<Expected> {
    let (bindings, arrays, closures) = (Arena::new(), Arena::new(), Arena::new());
    let mut evaluator = Evaluator {
        bindings: &bindings,
        arrays: &arrays,
        closures: &closures,
        output: String::new(),
        steps: 0,
        open_calls: 0,
        loops: Vec::new(),
        features: BTreeSet::new(),
    };
    let ending =
        match evaluator.block(program, None).and_then(|end| end.value.unwrap_or(Value::Undefined).show(0)) {
            Ok(value) => Ok(value),
            Err(Stop::Failed(words)) => Err(words),
            Err(Stop::GaveUp) => return None,
        };
    evaluator.note(Feature::FailsAtLaterTurn, evaluator.loops.iter().any(|open| open.turns > 1));
    Some(Expected { output: evaluator.output, ending, features: evaluator.features })
}

pub enum Stop {
    /// With words of the error's message.
    Failed(String),
    GaveUp,
}

fn failed<T>(words: impl Into<String>) -> Result<T, Stop> {
    Err(Stop::Failed(words.into()))
}

type Evaluated<'a> = Result<Value<'a>, Stop>;
type Scope<'a> = Option<&'a Binding<'a>>;

pub struct Binding<'a> {
    name: Name,
    /// Empty until its declaration has run.
    value: Cell<Option<Value<'a>>>,
    outer: Scope<'a>,
    role: Cell<Role>,
    /// How many calls were open when it was made. A use at any other count comes from a closure.
    open_calls: usize,
}

/// What a variable is, as far as a [`Feature`] asks.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Declared,
    Parameter,
    Counter,
    /// The counter of a turn of a `for` that is over.
    PastCounter,
}

fn find<'a>(scope: Scope<'a>, name: Name) -> &'a Binding<'a> {
    let mut bindings = std::iter::successors(scope, |binding| binding.outer);
    bindings.find(|binding| binding.name == name).expect("every name is declared")
}

/// How statements ended, and the value of the last one that had any.
#[derive(Clone, Copy, Default)]
struct Completion<'a> {
    value: Option<Value<'a>>,
    jump: Option<Jump>,
}

#[derive(Clone, Copy, PartialEq)]
enum Jump {
    Break,
    Continue,
    Return,
}

struct Evaluator<'a> {
    bindings: &'a Arena<Binding<'a>>,
    arrays: &'a Arena<Array<'a>>,
    closures: &'a Arena<Closure<'a>>,
    output: String,
    steps: u32,
    open_calls: usize,
    /// The innermost last. An error leaves them open.
    loops: Vec<OpenLoop<'a>>,
    features: BTreeSet<Feature>,
}

impl<'a> Evaluator<'a> {
    fn block(&mut self, statements: &'a [Stmt], mut scope: Scope<'a>) -> Result<Completion<'a>, Stop> {
        for statement in statements {
            if let Stmt::Const(name, _) | Stmt::Let(name, _) | Stmt::Function(name, _) = statement {
                scope = self.bind(scope, *name, None, Role::Declared);
            }
        }
        let mut so_far = Completion::default();
        for statement in statements {
            let Completion { value, jump } = self.statement(statement, scope)?;
            so_far = Completion { value: value.or(so_far.value), jump };
            if jump.is_some() {
                break;
            }
        }
        Ok(so_far)
    }

    fn statement(&mut self, statement: &'a Stmt, scope: Scope<'a>) -> Result<Completion<'a>, Stop> {
        let mut end = Completion::default();
        match statement {
            Stmt::Const(name, value) | Stmt::Let(name, value) => {
                find(scope, *name).value.set(Some(self.expr(value, scope)?))
            }
            Stmt::Function(name, function) => {
                find(scope, *name).value.set(Some(self.closure(function, scope)))
            }
            Stmt::Do(effect) => end.value = Some(self.expr(effect, scope)?),
            Stmt::If(condition, yes, no) => {
                let branch = if self.truth(condition, scope)? { yes } else { no };
                end = self.block(branch, scope)?;
                end.value.get_or_insert(Value::Undefined);
            }
            Stmt::While(condition, body) => {
                end = self.repeat(condition, body, scope, |_, scope| Ok(scope))?
            }
            Stmt::For(parts) => end = self.for_loop(parts, scope)?,
            Stmt::Break => end.jump = Some(Jump::Break),
            Stmt::Continue => end.jump = Some(Jump::Continue),
            Stmt::Return(value) => {
                end = Completion { value: Some(self.expr(value, scope)?), jump: Some(Jump::Return) }
            }
        }
        Ok(end)
    }

    /// Each turn has its own copy of the variable, which is made before the third part runs.
    fn for_loop(&mut self, parts: &'a For, outer: Scope<'a>) -> Result<Completion<'a>, Stop> {
        let For { variable, start, condition, next, body } = parts;
        let start = self.expr(start, outer)?;
        self.repeat(condition, body, self.bind(outer, *variable, Some(start), Role::Counter), |this, turn| {
            let past = find(turn, *variable);
            past.role.set(Role::PastCounter);
            let scope = this.bind(outer, *variable, past.value.get(), Role::Counter);
            let next = this.expr(next, scope)?;
            let old = find(scope, *variable).value.replace(Some(next));
            this.watch_assignment(this.open_calls, old.unwrap(), next);
            Ok(scope)
        })
    }

    /// `advance` runs between two turns, and yields the scope of the second.
    fn repeat(
        &mut self,
        condition: &'a Expr,
        body: &'a [Stmt],
        mut scope: Scope<'a>,
        advance: impl Fn(&mut Self, Scope<'a>) -> Result<Scope<'a>, Stop>,
    ) -> Result<Completion<'a>, Stop> {
        let mut value = Value::Undefined;
        self.enter_loop();
        while self.truth(condition, scope)? {
            self.begin_turn();
            let end = self.block(body, scope)?;
            self.end_turn();
            value = end.value.unwrap_or(Value::Undefined);
            self.note(Feature::Breaks, end.jump == Some(Jump::Break));
            self.note(Feature::Continues, end.jump == Some(Jump::Continue));
            match end.jump {
                Some(Jump::Return) => {
                    self.leave_loop();
                    return Ok(end);
                }
                Some(Jump::Break) => break,
                Some(Jump::Continue) | None => scope = advance(self, scope)?,
            }
        }
        self.leave_loop();
        Ok(Completion { value: Some(value), jump: None })
    }

    fn bind(&self, outer: Scope<'a>, name: Name, value: Option<Value<'a>>, role: Role) -> Scope<'a> {
        let (value, role) = (Cell::new(value), Cell::new(role));
        Some(self.bindings.alloc(Binding { name, value, outer, role, open_calls: self.open_calls }))
    }

    fn count_step(&mut self) -> Result<(), Stop> {
        self.steps += 1;
        if self.steps > MAX_STEPS { Err(Stop::GaveUp) } else { Ok(()) }
    }

    fn note(&mut self, feature: Feature, shows: bool) {
        self.features.extend(shows.then_some(feature));
    }
}
