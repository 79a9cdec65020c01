//! The syntax tree of TIFAE and ATFAE. The checker fills in each expression's type.

use std::cell::Cell;

use crate::lang::Goal;
use crate::lang::common::infer::Type;
use crate::lang::common::operator::{Binary, Unary};
use crate::lang::common::parse::Word;
use crate::syntax::Span;

#[derive(Clone, Copy)]
pub struct Program<'a> {
    pub bindings: &'a [Binding<'a>],
    pub goal: Goal,
    /// Absent only in a session's entry.
    pub body: Option<Expr<'a>>,
    pub span: Span,
    pub continued: &'a [Continued],
}

/// A line that starts with `(` or `-`, and so continues the expression on the line before.
#[derive(Clone, Copy)]
pub struct Continued {
    pub token: Span,
    /// The call or subtraction that this makes.
    pub whole: Span,
}

pub type Expr<'a> = &'a Node<'a>;

pub struct Node<'a> {
    pub kind: Kind<'a>,
    pub span: Span,
    pub ty: Cell<Option<Type<'a>>>,
}

#[derive(Clone, Copy)]
pub enum Kind<'a> {
    /// Its digits.
    Number(&'a str),
    Bool(bool),
    Name(Word<'a>),
    Unary(Unary, Span, Expr<'a>),
    Binary(Binary, Span, Expr<'a>, Expr<'a>),
    Lambda(&'a [Param<'a>], Expr<'a>),
    Call(Expr<'a>, &'a [Expr<'a>]),
    If(Span, Expr<'a>, Expr<'a>, Expr<'a>),
    /// A chain of bindings is a slice, so its length costs no depth.
    Scope(&'a [Binding<'a>], Expr<'a>),
    Match(Expr<'a>, &'a [Arm<'a>]),
}

#[derive(Clone, Copy)]
pub struct Binding<'a> {
    pub name: Word<'a>,
    pub kind: BindingKind<'a>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum BindingKind<'a> {
    Val(Expr<'a>),
    Def { params: &'a [Param<'a>], result: Option<&'a TypeExpr<'a>>, body: Expr<'a> },
    Enum(&'a [Variant<'a>]),
}

/// ATFAE writes the type; TIFAE does not.
#[derive(Clone, Copy)]
pub struct Param<'a> {
    pub name: Word<'a>,
    pub annotation: Option<&'a TypeExpr<'a>>,
}

#[derive(Clone, Copy)]
pub struct Variant<'a> {
    pub name: Word<'a>,
    pub fields: &'a [&'a TypeExpr<'a>],
}

#[derive(Clone, Copy)]
pub struct Arm<'a> {
    pub variant: Word<'a>,
    pub variables: &'a [Word<'a>],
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
    Name(Word<'a>),
    Function(&'a [&'a TypeExpr<'a>], &'a TypeExpr<'a>),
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
