//! The tree of a Source §3 program, which is a list of statements. No two declarations have the same name.

pub use crate::tree::{Name, Operator};

#[derive(Clone)]
pub enum Stmt {
    Const(Name, Expr),
    Let(Name, Expr),
    Function(Name, Function),
    Do(Expr),
    If(Expr, Vec<Stmt>, Vec<Stmt>),
    While(Expr, Vec<Stmt>),
    For(Box<For>),
    Break,
    Continue,
    Return(Expr),
}

/// `for (let variable = start; condition; variable = next) { body }`
#[derive(Clone)]
pub struct For {
    pub variable: Name,
    pub start: Expr,
    pub condition: Expr,
    pub next: Expr,
    pub body: Vec<Stmt>,
}

#[derive(Clone)]
pub struct Function {
    pub params: Vec<Name>,
    pub rest: Option<Name>,
    pub body: Vec<Stmt>,
}

#[derive(Clone)]
pub enum Expr {
    Number(f64),
    Bool(bool),
    Text(&'static str),
    Null,
    Undefined,
    Var(Name),
    Library(Library),
    Assign(Name, Box<Expr>),
    Negate(Box<Expr>),
    Binary(Operator, Box<Expr>, Box<Expr>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    Array(Vec<Expr>),
    Index(Box<Expr>, Box<Expr>),
    SetIndex(Box<Expr>, Box<Expr>, Box<Expr>),
    Lambda(Function),
    Call(Box<Expr>, Vec<Expr>),
    /// Only as an argument.
    Spread(Box<Expr>),
}

impl Expr {
    pub fn binary(self, operator: Operator, right: Expr) -> Self {
        Self::Binary(operator, Box::new(self), Box::new(right))
    }

    pub fn negated(self) -> Self {
        Self::Negate(Box::new(self))
    }

    pub fn choose(self, yes: Expr, no: Expr) -> Self {
        Self::If(Box::new(self), Box::new(yes), Box::new(no))
    }

    pub fn call(self, arguments: impl Into<Vec<Expr>>) -> Self {
        Self::Call(Box::new(self), arguments.into())
    }

    pub fn at(self, index: Expr) -> Self {
        Self::Index(Box::new(self), Box::new(index))
    }

    pub fn set(self, index: Expr, value: Expr) -> Self {
        Self::SetIndex(Box::new(self), Box::new(index), Box::new(value))
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Library {
    Display,
    Abs,
    Floor,
    Max,
    Min,
    IsFunction,
    IsArray,
    ArrayLength,
    Pair,
    IsPair,
    IsNull,
    Head,
    Tail,
    SetHead,
    SetTail,
    List,
    Length,
    Reverse,
    Append,
    Member,
    Equal,
    BuildList,
    Map,
    Filter,
    ForEach,
    Accumulate,
}

impl Library {
    pub fn call(self, arguments: impl Into<Vec<Expr>>) -> Expr {
        Expr::Library(self).call(arguments)
    }
}
