//! The syntax tree of TIFAE and ATFAE. The resolver links its names, and the checker types its nodes.

use std::cell::Cell;

use crate::lang::common::infer::Type;
use crate::lang::common::names::{BinderId, Name};
use crate::lang::common::operator::{Binary, Unary};
use crate::lang::common::phases::{Goal, innermost};
use crate::syntax::Span;

/// Which of the two languages a text is in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Member {
    Tifae,
    Atfae,
}

#[derive(Clone, Copy)]
pub struct Program<'a> {
    pub bindings: &'a [Binding<'a>],
    pub goal: Goal,
    /// Absent only in a session's entry, or after a syntax error.
    pub body: Option<Expr<'a>>,
    pub span: Span,
}

pub type Expr<'a> = &'a Node<'a>;

pub struct Node<'a> {
    pub kind: Kind<'a>,
    pub span: Span,
    /// Set by the checker.
    pub ty: Cell<Option<Type<'a>>>,
}

#[derive(Clone, Copy)]
pub enum Kind<'a> {
    /// Its digits.
    Number(&'a str),
    Bool(bool),
    Name(Name<'a>),
    Unary(Unary, Span, Expr<'a>),
    Binary(Binary, Span, Expr<'a>, Expr<'a>),
    Lambda(&'a [Param<'a>], Expr<'a>),
    Call(Expr<'a>, &'a [Expr<'a>]),
    /// The keyword, and then the condition and the two branches.
    If(Span, &'a [Expr<'a>; 3]),
    /// A chain of bindings is a slice, so its length costs no depth.
    Scope(&'a [Binding<'a>], Expr<'a>),
    Match(Expr<'a>, &'a [Arm<'a>]),
    /// Text with a syntax error.
    Error,
}

#[derive(Clone, Copy)]
pub struct Binding<'a> {
    pub name: Name<'a>,
    pub kind: BindingKind<'a>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum BindingKind<'a> {
    Val(Expr<'a>),
    Def {
        params: &'a [Param<'a>],
        result: Option<&'a TypeExpr<'a>>,
        body: Expr<'a>,
    },
    Enum(&'a Enum<'a>),
    /// Text with a syntax error, which seems to declare the name.
    Error,
}

pub struct Enum<'a> {
    /// Empty after a syntax error.
    pub variants: &'a [Variant<'a>],
    /// An enum of the same name that is in scope, which only unchecked code may hide.
    pub hides: Cell<Option<BinderId>>,
}

/// ATFAE writes the type; TIFAE does not.
#[derive(Clone, Copy)]
pub struct Param<'a> {
    pub name: Name<'a>,
    pub annotation: Option<&'a TypeExpr<'a>>,
}

#[derive(Clone, Copy)]
pub struct Variant<'a> {
    pub name: Name<'a>,
    pub fields: &'a [&'a TypeExpr<'a>],
}

#[derive(Clone, Copy)]
pub struct Arm<'a> {
    pub variant: Name<'a>,
    pub variables: &'a [Name<'a>],
    pub body: Expr<'a>,
}

/// A type as it is written.
pub struct TypeExpr<'a> {
    pub kind: TypeKind<'a>,
    pub span: Span,
}

pub enum TypeKind<'a> {
    Number,
    Boolean,
    Name(Name<'a>),
    Function(&'a [&'a TypeExpr<'a>], &'a TypeExpr<'a>),
    /// Text with a syntax error.
    Error,
}

impl<'a> Node<'a> {
    /// The part that gives the whole its value: the smallest culprit when that has the wrong type.
    pub fn result(&self) -> &Node<'a> {
        let mut node = self;
        while let Kind::Scope(_, body) = node.kind {
            node = body;
        }
        node
    }
}

impl<'a> Program<'a> {
    pub fn expr_at(self, place: Span) -> Option<Expr<'a>> {
        innermost(parts_of_chain(self.bindings, self.body), place, |expr| expr.span, parts)
    }
}

fn parts<'a>(expr: Expr<'a>) -> Vec<Expr<'a>> {
    match expr.kind {
        Kind::Number(_) | Kind::Bool(_) | Kind::Name(_) | Kind::Error => Vec::new(),
        Kind::Unary(_, _, only) | Kind::Lambda(_, only) => vec![only],
        Kind::Binary(_, _, left, right) => vec![left, right],
        Kind::Call(callee, arguments) => [&[callee], arguments].concat(),
        Kind::If(_, parts) => parts.to_vec(),
        Kind::Scope(bindings, body) => parts_of_chain(bindings, Some(body)),
        Kind::Match(value, arms) => arms.iter().map(|arm| arm.body).chain([value]).collect(),
    }
}

fn parts_of_chain<'a>(bindings: &[Binding<'a>], body: Option<Expr<'a>>) -> Vec<Expr<'a>> {
    let value = |binding: &Binding<'a>| match binding.kind {
        BindingKind::Val(value) | BindingKind::Def { body: value, .. } => Some(value),
        BindingKind::Enum(_) | BindingKind::Error => None,
    };
    bindings.iter().filter_map(value).chain(body).collect()
}
