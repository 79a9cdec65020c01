//! The tree that generated programs of all four languages share. No two bindings have the same name.

use std::fmt;

use num_bigint::BigInt;
use tvm::Language;

pub struct Program {
    pub language: Language,
    /// Whether it must pass the type checker. If not, it runs unchecked.
    pub is_checked: bool,
    pub data: Vec<DataType>,
    pub statements: Vec<Stmt>,
    pub result: Expr,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Name(pub u32);

impl fmt::Display for Name {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "v{}", self.0)
    }
}

#[derive(Clone, PartialEq)]
pub enum Type {
    Number,
    Bool,
    Text,
    Unit,
    /// An index into [`Program::data`].
    Data(usize),
    Function(Vec<Type>, Box<Type>),
}

impl Type {
    pub fn function(params: impl Into<Vec<Type>>, result: Type) -> Self {
        Self::Function(params.into(), Box::new(result))
    }
}

#[derive(Clone)]
pub struct DataType {
    pub notation: Notation,
    /// The fields of each variant. Those of the first never mention the type itself.
    pub variants: Vec<Vec<Type>>,
}

/// Flang's tuples and lists are data types that are only written differently.
#[derive(Clone, Copy, PartialEq)]
pub enum Notation {
    Named,
    Tuple,
    List,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Variant {
    pub data: usize,
    pub index: usize,
}

impl fmt::Display for Variant {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "C{}_{}", self.data, self.index)
    }
}

#[derive(Clone)]
pub enum Expr {
    Integer(BigInt),
    Float(f64),
    Bool(bool),
    Text(&'static str),
    Unit,
    Var(Name),
    Builtin(Builtin),
    /// A variant as a function of its fields.
    Constructor(Variant),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    Binary(Operator, Box<Expr>, Box<Expr>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    Lambda(Box<Function>),
    Call(Box<Expr>, Vec<Expr>),
    Block(Vec<Stmt>, Box<Expr>),
    Make(Variant, Vec<Expr>),
    Match(Box<Expr>, Vec<Arm>),
    Try(Box<Expr>, Name, Box<Expr>),
    Throw(Type, Box<Expr>),
    /// Flang's `fail` or Source's `error`.
    Fail(Type, Box<Expr>),
}

impl Expr {
    pub fn binary(self, operator: Operator, right: Expr) -> Self {
        Self::Binary(operator, Box::new(self), Box::new(right))
    }

    pub fn choose(self, yes: Expr, no: Expr) -> Self {
        Self::If(Box::new(self), Box::new(yes), Box::new(no))
    }

    pub fn call(self, arguments: impl Into<Vec<Expr>>) -> Self {
        Self::Call(Box::new(self), arguments.into())
    }
}

#[derive(Clone)]
pub enum Stmt {
    Let(Name, Expr),
    /// Functions that may call one another.
    Functions(Vec<Function>),
    Do(Expr),
    /// Only in Source.
    If(Expr, Vec<Stmt>, Vec<Stmt>),
    /// Only in Source. It gives the innermost [`Expr::Block`] its value.
    Return(Expr),
}

#[derive(Clone)]
pub struct Function {
    pub name: Name,
    pub params: Vec<(Name, Type)>,
    pub result: Type,
    pub body: Expr,
}

#[derive(Clone)]
pub struct Arm {
    /// `None` is Flang's wildcard.
    pub variant: Option<Variant>,
    pub fields: Vec<Name>,
    pub body: Expr,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Operator {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    Concat,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    And,
    Or,
}

#[derive(Clone, Copy)]
pub enum Builtin {
    // Flang's.
    Print,
    Size,
    Sub,
    Neg,
    Arg,
    // Source's.
    Display,
    Stringify,
    CharAt,
    IsNumber,
    Abs,
    Floor,
    Sqrt,
    Max,
}

/// What every run gets for Flang's `arg`.
pub const ARGUMENTS: [&str; 2] = ["first", ""];
