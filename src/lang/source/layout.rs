//! Lays a function's source out afresh, as the Source Academy prints it.
//!
//! Lines are not indented here, so that a nested function's text is a part of its parent's; the VM
//! indents by the braces when it prints. A carriage return stands for a line break inside a literal.

use super::ast::{Block, Body, Declaration, Expr, Keyword, Kind, Lambda, Stmt, StmtKind};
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

/// Like [`text_of`], for a function of the library, which prints as a builtin does.
pub fn hidden_text_of(lambda: &Lambda, text: &mut String) -> Span {
    let start = text.len() as u32;
    let body = if lambda.name.is_some() { "{\r\t[implementation hidden]\r}" } else { "..." };
    Layout { out: text }.head(lambda).text(body);
    Span::new(start, text.len() as u32)
}

struct Layout<'t> {
    out: &'t mut String,
}

impl Layout<'_> {
    fn text(&mut self, text: &str) -> &mut Self {
        self.out.push_str(text);
        self
    }

    fn exprs(&mut self, exprs: &[Expr]) -> &mut Self {
        for (index, expr) in exprs.iter().enumerate() {
            self.text(if index == 0 { "" } else { ", " }).expr(expr, LOOSEST);
        }
        self
    }

    fn parameters(&mut self, lambda: &Lambda) -> &mut Self {
        self.text("(");
        for (index, param) in lambda.params.iter().enumerate() {
            self.text(if index == 0 { "" } else { ", " });
            self.text(if lambda.is_rest(index) { "..." } else { "" }).text(param.text);
        }
        self.text(")")
    }

    /// All that comes before a function's body.
    fn head(&mut self, lambda: &Lambda) -> &mut Self {
        match (lambda.name, lambda.params) {
            (Some(declared), _) => self.text("function ").text(declared.text).parameters(lambda).text(" "),
            (None, [only]) if lambda.rest.is_none() => self.text(only.text).text(" => "),
            (None, _) => self.parameters(lambda).text(" => "),
        }
    }

    fn lambda(&mut self, lambda: &Lambda) -> &mut Self {
        let start = self.out.len() as u32;
        self.head(lambda);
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
            StmtKind::Declare(&Declaration { keyword, name, value, .. }) => match keyword {
                Keyword::Function => self.expr(value, LOOSEST),
                _ => self
                    .text(if keyword == Keyword::Const { "const " } else { "let " })
                    .text(name.text)
                    .text(" = ")
                    .expr(value, LOOSEST)
                    .text(";"),
            },
            StmtKind::Return(value) => self.text("return ").expr(value, LOOSEST).text(";"),
            StmtKind::If(condition, yes, no) => {
                self.text("if (").expr(condition, LOOSEST).text(") ").statement(yes);
                match no {
                    Some(no) => self.text(" else ").statement(no),
                    None => self,
                }
            }
            StmtKind::While(condition, body) => {
                self.text("while (").expr(condition, LOOSEST).text(") ").statement(body)
            }
            StmtKind::For(parts) => {
                self.text("for (").statement(&parts.start.stmts[0]).text(" ");
                self.expr(parts.condition, LOOSEST).text("; ").expr(parts.step, LOOSEST).text(") ");
                self.statement(parts.body)
            }
            StmtKind::Break => self.text("break;"),
            StmtKind::Continue => self.text("continue;"),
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
            Kind::Lambda(_) | Kind::Conditional(..) | Kind::Assign(..) => LOOSEST,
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
            Kind::Null => self.text("null"),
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
            Kind::Call(callee, arguments) => self.expr(callee, CALL).text("(").exprs(arguments).text(")"),
            Kind::Lambda(lambda) => self.lambda(lambda),
            Kind::Array(elements) => self.text("[").exprs(elements).text("]"),
            Kind::Element(array, index) => self.expr(array, CALL).text("[").expr(index, LOOSEST).text("]"),
            Kind::Assign(target, _, value) => self.expr(target, CALL).text(" = ").expr(value, LOOSEST),
            Kind::Spread(array) => self.text("...").expr(array, LOOSEST),
            Kind::Error => self,
        })
    }
}

pub fn symbol(operator: Binary) -> &'static str {
    match operator {
        Binary::Arith(operator) => operator.symbol(),
        Binary::Compare(Compare::Eq) => "===",
        Binary::Compare(Compare::Ne) => "!==",
        Binary::Compare(operator) => operator.symbol(),
        Binary::Logical(Logical::And) => "&&",
        Binary::Logical(Logical::Or) => "||",
    }
}
