//! The syntax tree of Source. The resolver links its names, and the checker types its nodes.

use std::cell::Cell;

use crate::lang::chapter::Chapter;
use crate::lang::common::infer::Type;
use crate::lang::common::names::{BinderId, Name};
use crate::lang::common::operator::{Binary, Unary};
use crate::lang::common::phases::{Goal, innermost};
use crate::syntax::Span;

#[derive(Clone, Copy)]
pub struct Program<'a> {
    pub goal: Goal,
    pub chapter: Chapter,
    pub block: &'a Block<'a>,
}

pub struct Block<'a> {
    pub stmts: &'a [Stmt<'a>],
    /// The last statement that produces a value.
    pub gives_value: Option<usize>,
    pub span: Span,
}

impl<'a> Block<'a> {
    pub fn new(stmts: &'a [Stmt<'a>], span: Span) -> Self {
        let gives_value = stmts.iter().rposition(|stmt| match stmt.kind {
            StmtKind::Expr(_) | StmtKind::If(..) | StmtKind::Error(_) => true,
            StmtKind::While(..) | StmtKind::For(_) => true,
            StmtKind::Block(block) => block.gives_value.is_some(),
            _ => false,
        });
        Self { stmts, gives_value, span }
    }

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
    If(Expr<'a>, &'a Stmt<'a>, Option<&'a Stmt<'a>>),
    While(Expr<'a>, &'a Stmt<'a>),
    For(&'a For<'a>),
    Break,
    Continue,
    Block(&'a Block<'a>),
    Expr(Expr<'a>),
    Debugger,
    /// Text with a syntax error, and the name that it seems to declare.
    Error(Option<Name<'a>>),
}

pub struct For<'a> {
    /// The first part. It is a block of one statement, since what it declares has a scope of its own.
    pub start: &'a Block<'a>,
    pub condition: Expr<'a>,
    pub step: Expr<'a>,
    pub body: &'a Stmt<'a>,
}

impl<'a> For<'a> {
    /// The name that the first part declares.
    pub fn counter(&self) -> Option<Name<'a>> {
        self.start.declarations().next().map(|(_, declaration)| declaration.name)
    }

    /// What the third part assigns to that name, if that is what it does.
    pub fn next_value(&self) -> Option<Expr<'a>> {
        let (counter, Kind::Assign(target, _, value)) = (self.counter()?, self.step.kind) else {
            return None;
        };
        matches!(target.kind, Kind::Name(name) if name.text == counter.text).then_some(value)
    }
}

/// How a name is declared.
#[derive(Clone, Copy, PartialEq)]
pub enum Keyword {
    Const,
    Function,
    Let,
    /// The `let` in the head of a `for`.
    ForLet,
}

pub struct Declaration<'a> {
    pub keyword: Keyword,
    pub name: Name<'a>,
    pub value: Expr<'a>,
    pub timing: Cell<Timing>,
    /// In a session, the name that earlier functions have been waiting for this to declare.
    pub awaited: Cell<Option<BinderId>>,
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
    /// Set by the checker.
    pub ty: Cell<Option<Type<'a>>>,
}

#[derive(Clone, Copy)]
pub enum Kind<'a> {
    /// A literal keeps its spelling, since functions print with it.
    Number(&'a str),
    Text(&'a Literal<'a>),
    Bool(bool),
    Null,
    Name(Name<'a>),
    Unary(Unary, Span, Expr<'a>),
    Binary(Binary, Span, Expr<'a>, Expr<'a>),
    Conditional(Expr<'a>, Expr<'a>, Expr<'a>),
    Call(Expr<'a>, &'a [Expr<'a>]),
    Lambda(&'a Lambda<'a>),
    Array(&'a [Expr<'a>]),
    /// An array, and an index.
    Element(Expr<'a>, Expr<'a>),
    /// A name or an element, the place of the `=`, and the value.
    Assign(Expr<'a>, Span, Expr<'a>),
    /// `...array`, which only an argument can be.
    Spread(Expr<'a>),
    /// Text with a syntax error.
    Error,
}

impl<'a> Kind<'a> {
    /// The expressions directly inside it that are in the same scope, from left to right.
    pub fn operands(self) -> impl Iterator<Item = Expr<'a>> {
        let (fixed, listed): ([Option<Expr>; 3], &[Expr]) = match self {
            Self::Unary(_, _, operand) | Self::Spread(operand) => ([Some(operand), None, None], &[]),
            Self::Binary(_, _, left, right) | Self::Element(left, right) | Self::Assign(left, _, right) => {
                ([Some(left), Some(right), None], &[])
            }
            Self::Conditional(condition, yes, no) => ([Some(condition), Some(yes), Some(no)], &[]),
            Self::Call(callee, arguments) => ([Some(callee), None, None], arguments),
            Self::Array(elements) => ([None; 3], elements),
            Self::Number(_)
            | Self::Null
            | Self::Text(_)
            | Self::Bool(_)
            | Self::Name(_)
            | Self::Lambda(_)
            | Self::Error => ([None; 3], &[]),
        };
        fixed.into_iter().flatten().chain(listed.iter().copied())
    }
}

/// A string.
pub struct Literal<'a> {
    pub spelling: &'a str,
    pub units: &'a [u16],
}

pub struct Lambda<'a> {
    /// Present for a `function` declaration, whose name it is.
    pub name: Option<Name<'a>>,
    pub params: &'a [Name<'a>],
    /// The `...` before the last parameter, if that receives the rest of the arguments.
    pub rest: Option<Span>,
    pub body: Body<'a>,
    /// Its part of the module's function text, once that has been laid out.
    pub text: Cell<Option<Span>>,
}

impl Lambda<'_> {
    pub fn is_rest(&self, parameter: usize) -> bool {
        self.rest.is_some() && parameter + 1 == self.params.len()
    }
}

#[derive(Clone, Copy)]
pub enum Body<'a> {
    Expr(Expr<'a>),
    Block(&'a Block<'a>),
}

impl<'a> Program<'a> {
    pub fn expr_at(self, place: Span) -> Option<Expr<'a>> {
        innermost(expressions_of(self.block), place, |expr| expr.span, parts)
    }
}

fn parts<'a>(expr: Expr<'a>) -> Vec<Expr<'a>> {
    match expr.kind {
        Kind::Lambda(&Lambda { body: Body::Expr(body), .. }) => vec![body],
        Kind::Lambda(&Lambda { body: Body::Block(body), .. }) => expressions_of(body),
        kind => kind.operands().collect(),
    }
}

/// The outermost expressions in a block and in its inner blocks.
fn expressions_of<'a>(block: &Block<'a>) -> Vec<Expr<'a>> {
    let (mut expressions, mut pending) = (Vec::new(), Vec::from_iter(block.stmts));
    while let Some(stmt) = pending.pop() {
        match stmt.kind {
            StmtKind::Declare(&Declaration { value, .. })
            | StmtKind::Return(value)
            | StmtKind::Expr(value) => expressions.push(value),
            StmtKind::If(condition, yes, no) => {
                expressions.push(condition);
                pending.push(yes);
                pending.extend(no);
            }
            StmtKind::While(condition, body) => {
                expressions.push(condition);
                pending.push(body);
            }
            StmtKind::For(parts) => {
                expressions.extend([parts.condition, parts.step]);
                pending.extend(parts.start.stmts);
                pending.push(parts.body);
            }
            StmtKind::Block(inner) => pending.extend(inner.stmts),
            StmtKind::Break | StmtKind::Continue | StmtKind::Debugger | StmtKind::Error(_) => {}
        }
    }
    expressions
}
