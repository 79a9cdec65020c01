//! The syntax tree of Flang. The checker fills in each expression's type and resolves each constructor.

use std::cell::Cell;

use super::types::{Constructor, Type};
use crate::lang::Goal;
use crate::lang::common::operator::Logical;
use crate::lang::common::parse::Word;
use crate::model::{Arith, Compare};
use crate::syntax::Span;

#[derive(Clone, Copy)]
pub struct Program<'a> {
    pub goal: Goal,
    pub definitions: &'a [Definition<'a>],
    /// Absent only in a session's entry.
    pub body: Option<Expr<'a>>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum Definition<'a> {
    Alias { name: Word<'a>, params: &'a [Word<'a>], body: &'a TypeExpr<'a>, span: Span },
    Data(&'a [DataType<'a>]),
    Binding(Binding<'a>),
}

#[derive(Clone, Copy)]
pub struct DataType<'a> {
    pub name: Word<'a>,
    pub params: &'a [Word<'a>],
    pub constructors: &'a [(Word<'a>, Option<&'a TypeExpr<'a>>)],
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum Binding<'a> {
    Functions(&'a [Function<'a>]),
    Let { target: Target<'a>, annotation: Option<&'a TypeExpr<'a>>, value: Expr<'a>, span: Span },
    Effect(Expr<'a>),
}

#[derive(Clone, Copy)]
pub struct Function<'a> {
    pub name: Word<'a>,
    pub params: &'a [Param<'a>],
    pub result: &'a TypeExpr<'a>,
    pub body: Expr<'a>,
}

#[derive(Clone, Copy)]
pub enum Param<'a> {
    Types(&'a [Word<'a>]),
    Value(Word<'a>, &'a TypeExpr<'a>),
}

pub type Expr<'a> = &'a Node<'a>;

pub struct Node<'a> {
    pub kind: Kind<'a>,
    pub span: Span,
    pub ty: Cell<Option<Type<'a>>>,
}

#[derive(Clone, Copy)]
pub enum Kind<'a> {
    /// `None` if it is out of range, which is for the checker to say.
    Integer(Option<i64>),
    Text(&'a [u8]),
    Name(Word<'a>),
    Constructor(&'a ConstructorUse<'a>),
    Negate(Span, Expr<'a>),
    Binary(Binary, Span, Expr<'a>, Expr<'a>),
    Apply(Expr<'a>, Expr<'a>),
    Instantiate(Expr<'a>, &'a [&'a TypeExpr<'a>]),
    Tuple(&'a [Expr<'a>]),
    /// A chain of bindings is a slice, so its length costs no depth.
    Scope(&'a [Binding<'a>], Expr<'a>),
    If(Span, Expr<'a>, Expr<'a>, Expr<'a>),
    Case(Expr<'a>, &'a [Arm<'a>]),
    Try(Expr<'a>, &'a Arm<'a>),
    Throw(Span, &'a TypeExpr<'a>, Expr<'a>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Binary {
    Arith(Arith),
    Compare(Compare),
    Logical(Logical),
    Concat,
    Cons,
}

pub struct ConstructorUse<'a> {
    pub name: Word<'a>,
    pub resolved: Cell<Option<&'a Constructor<'a>>>,
}

#[derive(Clone, Copy)]
pub struct Arm<'a> {
    pub pattern: Pattern<'a>,
    pub pattern_span: Span,
    pub body: Expr<'a>,
}

#[derive(Clone, Copy)]
pub enum Pattern<'a> {
    Constructor(&'a ConstructorUse<'a>, Option<Target<'a>>),
    Cons(&'a [Target<'a>; 2]),
    Tuple(&'a [Target<'a>]),
    Simple(Target<'a>),
}

/// A variable, or `None` for the wildcard.
pub type Target<'a> = Option<Word<'a>>;

/// A type as it is written.
pub struct TypeExpr<'a> {
    pub kind: TypeKind<'a>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum TypeKind<'a> {
    ForAll(&'a [Word<'a>], &'a TypeExpr<'a>),
    Function(&'a TypeExpr<'a>, &'a TypeExpr<'a>),
    Tuple(&'a [&'a TypeExpr<'a>]),
    Named(Word<'a>, &'a [&'a TypeExpr<'a>]),
    Variable(Word<'a>),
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
