//! The tree that generated programs of all four languages share.

use std::fmt;

use num_bigint::BigInt;
use tvm::Language;

use crate::feature::Feature;

pub struct Program {
    pub language: Language,
    /// Whether it must pass the type checker. If not, it runs unchecked.
    pub is_checked: bool,
    pub data: Vec<DataType>,
    pub statements: Vec<Stmt>,
    pub result: Expr,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Name {
    /// No two bindings have the same.
    pub number: u32,
    /// Its own number, or that of an outer name which it shadows.
    pub spelling: u32,
}

impl Name {
    pub fn new(number: u32) -> Self {
        Self { number, spelling: number }
    }
}

impl fmt::Display for Name {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "v{}", self.spelling)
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
    Variable(TypeVariable),
}

#[derive(Clone, Copy, PartialEq)]
pub struct TypeVariable(pub u32);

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
    pub generality: Generality,
}

#[derive(Clone)]
pub enum Generality {
    Plain,
    /// It has this parameter. As a [`Type::Data`], it is applied to that same variable.
    Generic(TypeVariable),
    Instance {
        generic: usize,
        argument: Type,
    },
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

impl Variant {
    /// The variant whose name it is written with.
    pub fn declared(self, data: &[DataType]) -> Self {
        match data[self.data].generality {
            Generality::Instance { generic, .. } => Self { data: generic, ..self },
            _ => self,
        }
    }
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
    /// A polymorphic function at these types, which only Flang writes down.
    Instance(Box<Expr>, Vec<Type>),
    /// Just the expression. A run that reaches it shows the feature.
    Showing(Feature, Box<Expr>),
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

    pub fn showing(self, feature: Feature) -> Self {
        Self::Showing(feature, Box::new(self))
    }

    /// The expressions directly inside it.
    pub fn parts(&mut self) -> Vec<&mut Expr> {
        use Expr::*;
        match self {
            Integer(_) | Float(_) | Bool(_) | Text(_) | Unit | Var(_) | Builtin(_) | Constructor(_) => {
                Vec::new()
            }
            Negate(only)
            | Not(only)
            | Throw(_, only)
            | Fail(_, only)
            | Instance(only, _)
            | Showing(_, only) => vec![only],
            Binary(_, first, second) | Try(first, _, second) => vec![first, second],
            If(condition, yes, no) => vec![condition, yes, no],
            Lambda(function) => vec![&mut function.body],
            Call(callee, arguments) => arguments.iter_mut().chain([&mut **callee]).collect(),
            Block(statements, result) => {
                statements.iter_mut().flat_map(Stmt::parts).chain([&mut **result]).collect()
            }
            Make(_, fields) => fields.iter_mut().collect(),
            Match(value, arms) => arms.iter_mut().map(|arm| &mut arm.body).chain([&mut **value]).collect(),
        }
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

impl Stmt {
    /// The names that it declares.
    pub fn names(&mut self) -> Vec<&mut Name> {
        match self {
            Self::Let(name, _) => vec![name],
            Self::Functions(group) => group.iter_mut().map(|function| &mut function.name).collect(),
            Self::Do(_) | Self::If(..) | Self::Return(_) => Vec::new(),
        }
    }

    /// The outermost expressions inside it.
    pub fn parts(&mut self) -> Vec<&mut Expr> {
        match self {
            Self::Let(_, only) | Self::Do(only) | Self::Return(only) => vec![only],
            Self::Functions(group) => group.iter_mut().map(|function| &mut function.body).collect(),
            Self::If(condition, yes, no) => {
                yes.iter_mut().chain(no).flat_map(Self::parts).chain([condition]).collect()
            }
        }
    }
}

#[derive(Clone)]
pub struct Function {
    pub name: Name,
    pub type_params: Vec<TypeVariable>,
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
