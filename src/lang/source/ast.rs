//! The syntax tree of Source §1. The checker fills in each expression's type.

use std::cell::Cell;

use crate::lang::Goal;
use crate::lang::common::infer::Type;
use crate::lang::common::operator::{Binary, Unary};
use crate::lang::common::parse::Word;
use crate::syntax::Span;

#[derive(Clone, Copy)]
pub struct Program<'a> {
    pub goal: Goal,
    pub block: &'a Block<'a>,
}

pub struct Block<'a> {
    pub stmts: &'a [Stmt<'a>],
    /// The last statement that produces a value.
    pub gives_value: Option<usize>,
    pub span: Span,
}

impl<'a> Block<'a> {
    pub fn declarations(&self) -> impl DoubleEndedIterator<Item = (usize, &'a Declaration<'a>)> + use<'a> {
        self.stmts.iter().enumerate().filter_map(|(index, stmt)| {
            if let StmtKind::Declare(declaration) = stmt.kind { Some((index, declaration)) } else { None }
        })
    }

    /// How many statements there are up to and including the last declaration.
    pub fn declaring_part(&self) -> usize {
        self.declarations().next_back().map_or(0, |(index, _)| index + 1)
    }
}

#[derive(Clone, Copy)]
pub struct Stmt<'a> {
    pub kind: StmtKind<'a>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum StmtKind<'a> {
    /// A `function` is a `const` whose value is a lambda with a name.
    Declare(&'a Declaration<'a>),
    Return(Expr<'a>),
    /// The alternative is a block or another `if`.
    If(Expr<'a>, &'a Stmt<'a>, &'a Stmt<'a>),
    Block(&'a Block<'a>),
    Expr(Expr<'a>),
    Debugger,
}

pub struct Declaration<'a> {
    pub name: Word<'a>,
    pub value: Expr<'a>,
    pub timing: Cell<Timing>,
}

/// When a declaration's value is made. See `schedule`.
#[derive(Clone, Copy, PartialEq)]
pub enum Timing {
    /// Where it stands.
    InPlace,
    /// Where it stands, but something may read it before that, so it has a cell.
    ReadEarly,
    /// A function, made just before the statement with this index.
    Before(usize),
}

pub type Expr<'a> = &'a Node<'a>;

pub struct Node<'a> {
    pub kind: Kind<'a>,
    pub span: Span,
    pub ty: Cell<Option<Type<'a>>>,
}

#[derive(Clone, Copy)]
pub enum Kind<'a> {
    /// A literal keeps its spelling, since functions print with it.
    Number(&'a str),
    Text(&'a str, &'a [u16]),
    Bool(bool),
    Name(Word<'a>),
    Unary(Unary, Span, Expr<'a>),
    Binary(Binary, Span, Expr<'a>, Expr<'a>),
    Conditional(Expr<'a>, Expr<'a>, Expr<'a>),
    Call(Expr<'a>, &'a [Expr<'a>]),
    Lambda(&'a Lambda<'a>),
}

pub struct Lambda<'a> {
    /// Present for a `function` declaration.
    pub name: Option<Word<'a>>,
    pub params: &'a [Word<'a>],
    pub body: Body<'a>,
    /// Its part of the module's function text, once that has been laid out.
    pub text: Cell<Option<Span>>,
}

#[derive(Clone, Copy)]
pub enum Body<'a> {
    Expr(Expr<'a>),
    Block(&'a Block<'a>),
}
