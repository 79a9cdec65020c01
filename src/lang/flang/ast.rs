//! The syntax tree of Flang. The resolver links its names, and the checker types its nodes.

use std::cell::Cell;

use super::types::Type;
use crate::lang::common::names::Name;
use crate::lang::common::operator::Logical;
use crate::lang::common::phases::{Goal, innermost};
use crate::model::{Arith, Compare};
use crate::syntax::Span;

#[derive(Clone, Copy)]
pub struct Program<'a> {
    pub goal: Goal,
    pub definitions: &'a [Definition<'a>],
    /// Absent only in a session's entry, or after a syntax error.
    pub body: Option<Expr<'a>>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum Definition<'a> {
    Alias { name: Name<'a>, params: &'a [Name<'a>], body: &'a TypeExpr<'a>, span: Span },
    Data(&'a [DataType<'a>]),
    Binding(Binding<'a>),
}

#[derive(Clone, Copy)]
pub struct DataType<'a> {
    pub name: Name<'a>,
    pub params: &'a [Name<'a>],
    pub constructors: &'a [(Name<'a>, Option<&'a TypeExpr<'a>>)],
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum Binding<'a> {
    Functions(&'a [Function<'a>]),
    Let {
        target: Target<'a>,
        annotation: Option<&'a TypeExpr<'a>>,
        value: Expr<'a>,
        span: Span,
    },
    Effect(Expr<'a>),
    /// Text with a syntax error, and the name that it seems to declare.
    Error(Option<Name<'a>>, Span),
}

#[derive(Clone, Copy)]
pub struct Function<'a> {
    pub name: Name<'a>,
    pub params: &'a [Param<'a>],
    pub result: &'a TypeExpr<'a>,
    pub body: Expr<'a>,
}

#[derive(Clone, Copy)]
pub enum Param<'a> {
    Types(&'a [Name<'a>]),
    Value(Name<'a>, &'a TypeExpr<'a>),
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
    /// `None` if it is out of range, which is for the checker to say.
    Integer(Option<i64>),
    Text(&'a [u8]),
    Name(Name<'a>),
    Constructor(Name<'a>),
    Negate(Span, Expr<'a>),
    Binary(Binary, Span, Expr<'a>, Expr<'a>),
    Apply(Expr<'a>, Expr<'a>),
    Instantiate(Expr<'a>, &'a [&'a TypeExpr<'a>]),
    Tuple(&'a [Expr<'a>]),
    /// A chain of bindings is a slice, so its length costs no depth.
    Scope(&'a [Binding<'a>], Expr<'a>),
    /// The keyword, and then the condition and the two branches.
    If(Span, &'a [Expr<'a>; 3]),
    Case(Expr<'a>, &'a [Arm<'a>]),
    Try(Expr<'a>, &'a Arm<'a>),
    Throw(Span, &'a TypeExpr<'a>, Expr<'a>),
    /// Text with a syntax error.
    Error,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Binary {
    Arith(Arith),
    Compare(Compare),
    Logical(Logical),
    Concat,
    Cons,
}

#[derive(Clone, Copy)]
pub struct Arm<'a> {
    pub pattern: Pattern<'a>,
    pub pattern_span: Span,
    pub body: Expr<'a>,
}

#[derive(Clone, Copy)]
pub enum Pattern<'a> {
    Constructor(Name<'a>, Option<Target<'a>>),
    Cons(&'a [Target<'a>; 2]),
    Tuple(&'a [Target<'a>]),
    Simple(Target<'a>),
    /// A rule with a syntax error.
    Error,
}

impl<'a> Pattern<'a> {
    pub fn variables(&self) -> impl Iterator<Item = Name<'a>> {
        let targets = match self {
            Self::Constructor(_, payload) => payload.as_slice(),
            Self::Cons(targets) => &targets[..],
            Self::Tuple(targets) => targets,
            Self::Simple(target) => std::slice::from_ref(target),
            Self::Error => &[],
        };
        targets.iter().flatten().copied()
    }
}

/// A variable, or `None` for the wildcard.
pub type Target<'a> = Option<Name<'a>>;

/// A type as it is written.
pub struct TypeExpr<'a> {
    pub kind: TypeKind<'a>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum TypeKind<'a> {
    ForAll(&'a [Name<'a>], &'a TypeExpr<'a>),
    Function(&'a TypeExpr<'a>, &'a TypeExpr<'a>),
    Tuple(&'a [&'a TypeExpr<'a>]),
    Named(Name<'a>, &'a [&'a TypeExpr<'a>]),
    Variable(Name<'a>),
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
        let values = self.definitions.iter().flat_map(|definition| match definition {
            Definition::Binding(binding) => values_of(binding),
            Definition::Alias { .. } | Definition::Data(_) => Vec::new(),
        });
        innermost(values.chain(self.body).collect(), place, |expr| expr.span, parts)
    }
}

fn parts<'a>(expr: Expr<'a>) -> Vec<Expr<'a>> {
    match expr.kind {
        Kind::Integer(_) | Kind::Text(_) | Kind::Name(_) | Kind::Constructor(_) | Kind::Error => Vec::new(),
        Kind::Negate(_, only) | Kind::Instantiate(only, _) | Kind::Throw(_, _, only) => vec![only],
        Kind::Binary(_, _, left, right) | Kind::Apply(left, right) => vec![left, right],
        Kind::Tuple(parts) => parts.to_vec(),
        Kind::If(_, parts) => parts.to_vec(),
        Kind::Scope(bindings, body) => bindings.iter().flat_map(values_of).chain([body]).collect(),
        Kind::Case(value, arms) => arms.iter().map(|arm| arm.body).chain([value]).collect(),
        Kind::Try(body, arm) => vec![body, arm.body],
    }
}

fn values_of<'a>(binding: &Binding<'a>) -> Vec<Expr<'a>> {
    match *binding {
        Binding::Functions(group) => group.iter().map(|function| function.body).collect(),
        Binding::Let { value, .. } | Binding::Effect(value) => vec![value],
        Binding::Error(..) => Vec::new(),
    }
}
