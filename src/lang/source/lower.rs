//! Lowers Source to the core. It never looks at a type: those of §1 are unsound, and the rest have none.
//!
//! This file has the expressions and functions; `statements` and `names` have the rest.

mod names;
mod statements;

use smallvec::smallvec;

use super::ast::{Body, Expr, Kind, Lambda, Program};
use super::layout::{hidden_text_of, text_of};
use super::library::{self, APPLY, ARRAY_OF_LIST};
use super::schedule::schedule;
use super::token::number_value;
use super::variables::Assignments;
use crate::ir::{self, Atom, Atoms, Builder, Dest, End, Op, Var};
use crate::lang::chapter::Chapter;
use crate::lang::common::lower::Lowering;
use crate::lang::common::operator::Binary;
use crate::lang::common::phases::{Exports, Goal, Resolved};
use crate::model::notation::utf16_bytes;
use crate::model::{ANONYMOUS, Compare};
use crate::syntax::depth::grow;
use crate::syntax::{Fallible, Span};
pub use names::{Linked, Storage};
use statements::{Flow, OpenLoop, ValueUse};

pub struct Lowerer<'l> {
    storage: &'l mut Storage,
    assignments: &'l Assignments,
    linked: &'l Linked,
    builder: &'l mut Builder,
    goal: Goal,
    chapter: Chapter,
    /// The loops around the code at hand, the innermost last.
    loops: Vec<OpenLoop>,
    /// In the library, what messages call the function at hand.
    library_name: Option<String>,
}

impl<'l, 'a> Lowerer<'l> {
    pub fn new(
        program: Program<'a>,
        storage: &'l mut Storage,
        assignments: &'l Assignments,
        linked: &'l Linked,
        builder: &'l mut Builder,
    ) -> Self {
        let Program { goal, chapter, block } = program;
        schedule(block, assignments);
        Self { storage, assignments, linked, builder, goal, chapter, loops: Vec::new(), library_name: None }
    }

    pub fn program(mut self, program: Program<'a>, resolved: Resolved<'_, 'a>) -> Fallible<(End, Exports)> {
        let span = program.block.span;
        if self.goal == Goal::Entry {
            self.prepare_awaited(resolved, span);
        }
        let Flow::Continues(value) = self.statements(program.block, ValueUse::Value)? else {
            unreachable!("only a function or a loop can be left")
        };
        let exports = match self.goal {
            Goal::Program => Vec::new(),
            Goal::Entry | Goal::Submission => self.export(resolved, span),
        };
        let last = program.block.stmts.last().map_or(span, |stmt| stmt.span);
        Ok((self.builder.deliver(Dest::Result, value, last), exports))
    }

    /// Defines the functions that a part of the library declares.
    pub fn library(mut self, program: Program<'a>) -> Fallible<Linked> {
        self.builder.is_in_library = true;
        self.statements(program.block, ValueUse::Effect)?;
        let names = program.block.declarations().map(|(_, declaration)| declaration.name);
        let linked = names.map(|name| (name.text.to_owned(), self.read(name))).collect();
        self.builder.is_in_library = false;
        Ok(linked)
    }
}

impl<'a> Lowering<Expr<'a>> for Lowerer<'_> {
    fn builder(&mut self) -> &mut Builder {
        self.builder
    }

    fn value(&mut self, expr: Expr<'a>) -> Fallible<Atom> {
        let span = expr.span;
        grow(|| match expr.kind {
            Kind::Number(literal) => Ok(Atom::Float(number_value(literal))),
            Kind::Text(literal) => Ok(self.builder.text(utf16_bytes(literal.units.iter().copied()))),
            Kind::Bool(truth) => Ok(Atom::Bool(truth)),
            Kind::Null => Ok(Atom::Null),
            Kind::Name(name) => Ok(self.read(name)),
            Kind::Unary(operator, _, operand) => self.operation(operator.into(), [operand], span),
            Kind::Binary(Binary::Arith(operator), _, left, right) => {
                self.operation(Op::Arith(operator), [left, right], span)
            }
            Kind::Binary(Binary::Compare(operator), _, left, right) => {
                self.comparison(operator, [left, right], span)
            }
            Kind::Call(callee, arguments) => {
                self.call(callee, arguments, span).map(|call| self.builder.emit(Op::Call, call, span))
            }
            Kind::Lambda(lambda) => {
                let var = self.builder.tables.temporary();
                self.function(var, None, lambda, span).map(|function| self.builder.define(function))
            }
            Kind::Array(elements) => self.operation(Op::Array, elements.iter().copied(), span),
            Kind::Element(array, index) => self.operation(Op::Element, [array, index], span),
            Kind::Assign(target, _, value) => self.assignment(target, value),
            Kind::Binary(Binary::Logical(_), ..) | Kind::Conditional(..) => self.value_by_join(expr),
            Kind::Spread(_) => unreachable!("only a call has spread arguments"),
            Kind::Error => unreachable!("a tree with errors is not lowered"),
        })
    }

    fn deliver(&mut self, expr: Expr<'a>, dest: Dest) -> Fallible<End> {
        grow(|| match expr.kind {
            Kind::Binary(Binary::Logical(operator), _, left, right) => {
                self.logical(operator, [left, right], dest, left.span)
            }
            Kind::Conditional(condition, yes, no) => {
                self.conditional([condition, yes, no], dest, condition.span)
            }
            // A call of the library is no tail call, so that an error in there can name the caller's line.
            Kind::Call(callee, arguments)
                if self.library_function(callee).is_none_or(|name| name == APPLY) =>
            {
                let call = self.call(callee, arguments, expr.span)?;
                Ok(self.builder.deliver_call(dest, call, expr.span))
            }
            _ => self.deliver_value(expr, dest, expr.span),
        })
    }
}

impl<'a> Lowerer<'_> {
    fn comparison(&mut self, operator: Compare, operands: [Expr<'a>; 2], span: Span) -> Fallible<Atom> {
        match operator {
            Compare::Eq if self.chapter.has_state() => self.operation(Op::Identical, operands, span),
            Compare::Ne if self.chapter.has_state() => {
                let is_same = self.operation(Op::Identical, operands, span)?;
                Ok(self.builder.emit(Op::Not, [is_same], span))
            }
            _ => self.operation(Op::Compare(operator), operands, span),
        }
    }

    fn assignment(&mut self, target: Expr<'a>, value: Expr<'a>) -> Fallible<Atom> {
        match target.kind {
            Kind::Name(name) => self.value(value).inspect(|&value| self.assign(name, value)),
            Kind::Element(array, index) => {
                let operands = self.values([array, index, value])?;
                let value = operands[2];
                self.builder.emit(Op::SetElement, operands, target.span);
                Ok(value)
            }
            _ => unreachable!("the parser takes no other target"),
        }
    }

    /// Evaluates the operands of a call: the function, and then its arguments.
    fn call(&mut self, callee: Expr<'a>, arguments: &[Expr<'a>], span: Span) -> Fallible<Atoms> {
        let has_spread = arguments.iter().any(is_spread);
        let function = match (self.library_function(callee), arguments) {
            // It makes its tail call from here, where a failure has a line.
            (Some(APPLY), &[function, list]) if !has_spread => {
                let (function, list) = (self.value(function)?, self.value(list)?);
                let array = self.builder.emit(Op::Call, [self.linked[ARRAY_OF_LIST], list], span);
                return Ok(smallvec![Atom::Apply, function, array]);
            }
            (Some(name), _) => self.linked[name],
            (None, _) => self.value(callee)?,
        };
        if has_spread {
            return Ok(smallvec![Atom::Apply, function, self.gathered(arguments, span)?]);
        }
        let mut call = self.values(arguments.iter().copied())?;
        call.insert(0, function);
        Ok(call)
    }

    /// An array of the arguments of a call, some of which are spread.
    fn gathered(&mut self, arguments: &[Expr<'a>], span: Span) -> Fallible<Atom> {
        // Nothing runs between this argument and the call, so its array needs no copy.
        if let [only] = arguments
            && let Kind::Spread(array) = only.kind
        {
            return self.value(array);
        }
        let (first, rest) = arguments.split_at(arguments.iter().position(is_spread).unwrap_or(0));
        let all = self.operation(Op::Array, first.iter().copied(), span)?;
        for argument in rest {
            let more = match argument.kind {
                Kind::Spread(array) => self.value(array)?,
                _ => self.operation(Op::Array, [*argument], argument.span)?,
            };
            self.builder.emit(Op::Extend, [all, more], argument.span);
        }
        Ok(all)
    }

    fn function(
        &mut self,
        var: Var,
        name: Option<&str>,
        lambda: &Lambda<'a>,
        span: Span,
    ) -> Fallible<ir::Function> {
        if self.builder.is_in_library {
            return self.library_lambda(var, name, lambda, span);
        }
        let text = text_of(lambda, &mut self.builder.tables.function_text);
        Ok(ir::Function { text, ..self.function_body(var, name, lambda, span)? })
    }

    /// All the code of a library function goes by its public name, the lambdas in it included.
    fn library_lambda(
        &mut self,
        var: Var,
        name: Option<&str>,
        lambda: &Lambda<'a>,
        span: Span,
    ) -> Fallible<ir::Function> {
        if let Some(name) = name {
            self.library_name = Some(library::public_name(name).to_owned());
        }
        let text = Some(hidden_text_of(lambda, &mut self.builder.tables.function_text));
        let function = self.function_body(var, self.library_name.clone().as_deref(), lambda, span)?;
        let name = if name.is_some() { function.name } else { self.builder.name(ANONYMOUS) };
        Ok(ir::Function { name, text, ..function })
    }

    fn function_body(
        &mut self,
        var: Var,
        name: Option<&str>,
        lambda: &Lambda<'a>,
        span: Span,
    ) -> Fallible<ir::Function> {
        let open = self.builder.open_function(name);
        let params = lambda.params.iter().map(|&param| self.parameter(param)).collect();
        let end = match lambda.body {
            Body::Expr(body) => self.deliver(body, Dest::Return)?,
            Body::Block(body) => match self.statements(body, ValueUse::Effect)? {
                Flow::Leaves(end) => end,
                Flow::Continues(_) => self.builder.deliver(Dest::Return, Atom::Unit, span.last_byte()),
            },
        };
        let function = self.builder.close_function(open, var, params, end);
        Ok(ir::Function { is_variadic: lambda.rest.is_some(), ..function })
    }
}

fn is_spread(argument: &Expr) -> bool {
    matches!(argument.kind, Kind::Spread(_))
}
