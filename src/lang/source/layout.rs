//! Lays a function's source out afresh, as the Source Academy prints it.
//!
//! Lines are not indented here, so that a nested function's text is a part of its parent's; the VM
//! indents by the braces when it prints. A carriage return stands for a line break inside a literal.

use super::ast::{Block, Body, Expr, Kind, Lambda, Stmt, StmtKind};
use crate::lang::common::names::Name;
use crate::lang::common::operator::{Binary, Logical, Unary};
use crate::model::Compare;
use crate::syntax::Span;
use crate::syntax::depth::grow;

// Precedences around those of the binary operators.
const LOOSEST: u8 = 0;
const PREFIX: u8 = 7;
const CALL: u8 = 8;

/// A function's part of `text`, to which it is added unless an enclosing function has been.
pub fn text_of(lambda: &Lambda, text: &mut String) -> Option<Span> {
    if lambda.text.get().is_none() {
        Layout { out: text }.lambda(lambda);
    }
    lambda.text.get()
}

struct Layout<'t> {
    out: &'t mut String,
}

impl Layout<'_> {
    fn text(&mut self, text: &str) -> &mut Self {
        self.out.push_str(text);
        self
    }

    fn list<T>(&mut self, items: &[T], mut write: impl FnMut(&mut Self, &T)) -> &mut Self {
        self.text("(");
        for (index, item) in items.iter().enumerate() {
            write(self.text(if index == 0 { "" } else { ", " }), item);
        }
        self.text(")")
    }

    fn lambda(&mut self, lambda: &Lambda) -> &mut Self {
        let start = self.out.len() as u32;
        let name = |layout: &mut Self, param: &Name| _ = layout.text(param.text);
        match (lambda.name, lambda.params) {
            (Some(declared), params) => {
                self.text("function ").text(declared.text).list(params, name).text(" ")
            }
            (None, [only]) => self.text(only.text).text(" => "),
            (None, params) => self.list(params, name).text(" => "),
        };
        match lambda.body {
            Body::Expr(body) => self.expr(body, LOOSEST),
            Body::Block(body) => self.block(body),
        };
        lambda.text.set(Some(Span::new(start, self.out.len() as u32)));
        self
    }

    fn block(&mut self, block: &Block) -> &mut Self {
        self.text("{");
        for stmt in block.stmts {
            self.text("\n").statement(stmt);
        }
        self.text(if block.stmts.is_empty() { "}" } else { "\n}" })
    }

    fn statement(&mut self, stmt: &Stmt) -> &mut Self {
        grow(|| match stmt.kind {
            StmtKind::Declare(declaration) => match declaration.value.kind {
                Kind::Lambda(lambda) if lambda.name.is_some() => self.lambda(lambda),
                _ => self
                    .text("const ")
                    .text(declaration.name.text)
                    .text(" = ")
                    .expr(declaration.value, LOOSEST)
                    .text(";"),
            },
            StmtKind::Return(value) => self.text("return ").expr(value, LOOSEST).text(";"),
            StmtKind::If(condition, yes, no) => self
                .text("if (")
                .expr(condition, LOOSEST)
                .text(") ")
                .statement(yes)
                .text(" else ")
                .statement(no),
            StmtKind::Block(block) => self.block(block),
            StmtKind::Expr(value) => {
                self.expr(value, if let Kind::Lambda(_) = value.kind { CALL } else { LOOSEST }).text(";")
            }
            StmtKind::Debugger => self.text("debugger;"),
            StmtKind::Error(_) => self,
        })
    }

    /// Writes `expr`, in parentheses if it binds more loosely than `least`.
    fn expr(&mut self, expr: Expr, least: u8) -> &mut Self {
        let precedence = match expr.kind {
            Kind::Lambda(_) | Kind::Conditional(..) => LOOSEST,
            Kind::Binary(operator, ..) => operator.precedence(),
            Kind::Unary(..) => PREFIX,
            _ => CALL,
        };
        if precedence < least {
            return self.text("(").expr(expr, LOOSEST).text(")");
        }
        grow(|| match expr.kind {
            Kind::Number(literal) => self.text(literal),
            Kind::Text(literal) => self.text(&literal.spelling.replace('\n', "\r")),
            Kind::Bool(truth) => self.text(if truth { "true" } else { "false" }),
            Kind::Name(name) => self.text(name.text),
            Kind::Unary(Unary::Not, _, operand) => self.text("!").expr(operand, PREFIX),
            Kind::Unary(Unary::Negate, _, operand) => self
                .text(if let Kind::Unary(Unary::Negate, ..) = operand.kind { "- " } else { "-" })
                .expr(operand, PREFIX),
            Kind::Binary(operator, _, left, right) => self
                .expr(left, precedence)
                .text(" ")
                .text(symbol(operator))
                .text(" ")
                .expr(right, precedence + 1),
            Kind::Conditional(condition, yes, no) => {
                self.expr(condition, LOOSEST + 1).text(" ? ").expr(yes, LOOSEST).text(" : ").expr(no, LOOSEST)
            }
            Kind::Call(callee, arguments) => {
                self.expr(callee, CALL).list(arguments, |layout, argument| _ = layout.expr(argument, LOOSEST))
            }
            Kind::Lambda(lambda) => self.lambda(lambda),
            Kind::Error => self,
        })
    }
}

fn symbol(operator: Binary) -> &'static str {
    match operator {
        Binary::Arith(operator) => operator.symbol(),
        Binary::Compare(Compare::Eq) => "===",
        Binary::Compare(Compare::Ne) => "!==",
        Binary::Compare(operator) => operator.symbol(),
        Binary::Logical(Logical::And) => "&&",
        Binary::Logical(Logical::Or) => "||",
    }
}
