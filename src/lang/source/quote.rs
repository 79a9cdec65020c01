//! The lists that `parse` and `tokenize` yield for a syntax tree and for tokens.

use super::ast::{Block, Body, Declaration, Expr, Keyword, Kind, Lambda, Stmt, StmtKind};
use super::layout::symbol;
use super::token::{Token, number_value};
use crate::lang::common::names::Name;
use crate::lang::common::operator::{Binary, Unary};
use crate::lang::common::parse::lex::Tokens;
use crate::model::notation::utf16_bytes;
use crate::model::{Quotation, Quoted};
use crate::syntax::depth::grow;

pub fn program(block: &Block) -> Quotation {
    let mut quoter = Quoter::default();
    quoter.sequence(block.stmts);
    quoter.quotation
}

pub fn tokens(tokens: &Tokens<Token>) -> Quotation {
    let mut quoter = Quoter::default();
    quoter.list(|quoter| {
        for text in (0..tokens.len()).map(|index| tokens.text(index)) {
            match text.strip_prefix('`').and_then(|rest| rest.strip_suffix('`')) {
                Some(inner) => quoter.text("`").text(inner).text("`"),
                None => quoter.text(text),
            };
        }
        quoter
    });
    quoter.quotation
}

/// Each method adds one value to the list that is open.
#[derive(Default)]
struct Quoter {
    quotation: Quotation,
    /// The length of the open list so far.
    length: usize,
}

impl Quoter {
    fn push(&mut self, item: Quoted) -> &mut Self {
        self.quotation.items.push(item);
        self.length += 1;
        self
    }

    fn units(&mut self, units: impl Iterator<Item = u16>) -> &mut Self {
        let text = self.quotation.texts.intern(utf16_bytes(units));
        self.push(Quoted::Text(text))
    }

    fn text(&mut self, text: &str) -> &mut Self {
        self.units(text.encode_utf16())
    }

    fn list(&mut self, elements: impl FnOnce(&mut Self) -> &mut Self) -> &mut Self {
        let outer = std::mem::take(&mut self.length);
        elements(self);
        let length = std::mem::replace(&mut self.length, outer);
        self.push(Quoted::List(length))
    }

    fn node(&mut self, tag: &str, parts: impl FnOnce(&mut Self) -> &mut Self) -> &mut Self {
        self.list(|this| parts(this.text(tag)))
    }

    fn name(&mut self, name: Name) -> &mut Self {
        self.node("name", |this| this.text(name.text))
    }

    fn sequence(&mut self, stmts: &[Stmt]) -> &mut Self {
        match stmts {
            [only] => self.statement(only),
            _ => self.node("sequence", |this| this.list(|this| stmts.iter().fold(this, Self::statement))),
        }
    }

    fn block(&mut self, block: &Block) -> &mut Self {
        match block.declarations().next() {
            Some(_) => self.node("block", |this| this.sequence(block.stmts)),
            None => self.sequence(block.stmts),
        }
    }

    fn statement(&mut self, stmt: &Stmt) -> &mut Self {
        grow(|| match stmt.kind {
            StmtKind::Declare(declaration) => self.declaration(declaration),
            StmtKind::Return(value) => self.node("return_statement", |this| this.expr(value)),
            StmtKind::If(condition, yes, no) => self.node("conditional_statement", |this| {
                this.expr(condition).statement(yes).sequence(no.map_or(&[], std::slice::from_ref))
            }),
            StmtKind::While(condition, body) => {
                self.node("while_loop", |this| this.expr(condition).statement(body))
            }
            StmtKind::For(parts) => self.node("for_loop", |this| {
                this.sequence(parts.start.stmts).expr(parts.condition).expr(parts.step).statement(parts.body)
            }),
            StmtKind::Break => self.node("break_statement", |this| this),
            StmtKind::Continue => self.node("continue_statement", |this| this),
            StmtKind::Block(block) => self.block(block),
            StmtKind::Expr(value) => self.expr(value),
            StmtKind::Debugger => self.sequence(&[]),
            StmtKind::Error(_) => unreachable!("a tree with errors is not quoted"),
        })
    }

    fn declaration(&mut self, &Declaration { keyword, name, value, .. }: &Declaration) -> &mut Self {
        match (keyword, value.kind) {
            (Keyword::Function, Kind::Lambda(lambda)) => {
                self.node("function_declaration", |this| this.name(name).parameters(lambda).body(lambda))
            }
            (Keyword::Let | Keyword::ForLet, _) => {
                self.node("variable_declaration", |this| this.name(name).expr(value))
            }
            _ => self.node("constant_declaration", |this| this.name(name).expr(value)),
        }
    }

    fn parameters(&mut self, lambda: &Lambda) -> &mut Self {
        self.list(|this| {
            for (index, param) in lambda.params.iter().enumerate() {
                match lambda.is_rest(index) {
                    true => this.node("rest_element", |this| this.name(param)),
                    false => this.name(param),
                };
            }
            this
        })
    }

    fn body(&mut self, lambda: &Lambda) -> &mut Self {
        match lambda.body {
            Body::Expr(body) => self.node("return_statement", |this| this.expr(body)),
            Body::Block(body) => self.block(body),
        }
    }

    fn exprs(&mut self, exprs: &[Expr]) -> &mut Self {
        self.list(|this| exprs.iter().copied().fold(this, Self::expr))
    }

    fn expr(&mut self, expr: Expr) -> &mut Self {
        grow(|| match expr.kind {
            Kind::Number(literal) => {
                self.node("literal", |this| this.push(Quoted::Number(number_value(literal))))
            }
            Kind::Text(literal) => self.node("literal", |this| this.units(literal.units.iter().copied())),
            Kind::Bool(truth) => self.node("literal", |this| this.push(Quoted::Bool(truth))),
            Kind::Null => self.node("literal", |this| this.push(Quoted::List(0))),
            Kind::Name(name) => self.name(name),
            Kind::Unary(operator, _, operand) => self.node("unary_operator_combination", |this| {
                this.text(if operator == Unary::Not { "!" } else { "-unary" }).expr(operand)
            }),
            Kind::Binary(operator, _, left, right) => {
                let is_logical = matches!(operator, Binary::Logical(_));
                let tag = if is_logical { "logical_composition" } else { "binary_operator_combination" };
                self.node(tag, |this| this.text(symbol(operator)).expr(left).expr(right))
            }
            Kind::Conditional(condition, yes, no) => {
                self.node("conditional_expression", |this| this.expr(condition).expr(yes).expr(no))
            }
            Kind::Call(callee, arguments) => {
                self.node("application", |this| this.expr(callee).exprs(arguments))
            }
            Kind::Lambda(lambda) => {
                self.node("lambda_expression", |this| this.parameters(lambda).body(lambda))
            }
            Kind::Array(elements) => self.node("array_expression", |this| this.exprs(elements)),
            Kind::Element(array, index) => self.node("object_access", |this| this.expr(array).expr(index)),
            Kind::Assign(target, _, value) => {
                let tag = if let Kind::Name(_) = target.kind { "assignment" } else { "object_assignment" };
                self.node(tag, |this| this.expr(target).expr(value))
            }
            Kind::Spread(array) => self.node("spread_element", |this| this.expr(array)),
            Kind::Error => unreachable!("a tree with errors is not quoted"),
        })
    }
}
