//! Makes a program from a seed. Source §3 has no types, but the generator keeps to some so that most programs
//! run to their end. A `depth` bounds how far an expression or a statement may still nest.
//!
//! Loops count, and recursion counts down. A variable that holds a function can still be made to call itself, and
//! a list can be tied into a ring; the evaluator gives up on those that then never end.

mod expressions;
mod functions;
mod kernels;
mod loops;
mod statements;

use fastrand::Rng;

use super::tree::{Expr, Library, Name, Operator, Stmt};
use statements::Exits;

pub fn program(seed: u64) -> Vec<Stmt> {
    let mut generator = Generator::new(seed);
    generator.hazard = generator.pick(&[0, 0, 1, 2, 5]);
    let (count, depth) = (generator.rng.u32(4..12), generator.rng.u32(2..5));
    let mut program = generator.statements(count, depth, Exits::NONE);
    program.extend(generator.display_since(0));
    // A loop gives the program a value too.
    if generator.chance(25) {
        program.extend(generator.some_loop(2, Exits::NONE));
    }
    program
}

pub struct Kernel {
    pub program: Vec<Stmt>,
    /// Whether one of its loops holds code that must fail if it runs.
    pub has_fault: bool,
}

pub fn kernel(seed: u64) -> Kernel {
    let mut generator = Generator::new(seed);
    let program = generator.kernel_program();
    Kernel { program, has_fault: generator.has_fault }
}

#[derive(Clone, PartialEq)]
enum Type {
    Number,
    Bool,
    /// Of numbers.
    List,
    /// Never empty. It is a pair while it has two elements.
    Array(Box<Type>),
    Function(Box<Signature>),
    /// Good only for comparing and for asking what it is.
    Any,
}

#[derive(Clone, PartialEq)]
struct Signature {
    params: Vec<Type>,
    /// Whether any count of numbers may follow.
    has_rest: bool,
    result: Type,
}

impl Type {
    fn array(element: Type) -> Self {
        Self::Array(Box::new(element))
    }

    fn function(params: impl Into<Vec<Type>>, result: Type) -> Self {
        Self::Function(Box::new(Signature { params: params.into(), has_rest: false, result }))
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Access {
    Constant,
    Assignable,
}

#[derive(Clone)]
struct Variable {
    name: Name,
    ty: Type,
    access: Access,
}

struct Generator {
    /// The percentage of chances to fail that are taken.
    hazard: u32,
    rng: Rng,
    names: u32,
    /// The innermost last.
    scope: Vec<Variable>,
    has_fault: bool,
}

impl Generator {
    fn new(seed: u64) -> Self {
        Self { hazard: 0, rng: Rng::with_seed(seed), names: 0, scope: Vec::new(), has_fault: false }
    }

    /// There are few types, so a variable that fits is likely to be in scope.
    fn any_type(&mut self) -> Type {
        match self.rng.u32(..20) {
            0 => Type::Bool,
            1..4 => Type::List,
            4..8 => Type::array(Type::Number),
            8 => Type::array(Type::array(Type::Number)),
            9 => Type::array(Type::function([], Type::Number)),
            10 => Type::array(Type::Any),
            11 => Type::function([], Type::Number),
            12 => Type::function([Type::Number], Type::Number),
            13 => Type::Any,
            _ => Type::Number,
        }
    }

    /// Shows every variable from `mark` on, so that a wrong value cannot stay hidden.
    fn display_since(&mut self, mark: usize) -> Vec<Stmt> {
        let variables = self.scope[mark..].to_vec();
        let display =
            |it: Variable| Stmt::Do(Library::Display.call([self.printable(Expr::Var(it.name), &it.ty)]));
        variables.into_iter().map(display).collect()
    }

    /// Something that depends on the value and holds no function, which would print as its source.
    fn printable(&mut self, value: Expr, ty: &Type) -> Expr {
        match ty {
            Type::Number | Type::Bool | Type::List => value,
            Type::Array(element) if matches!(**element, Type::Number | Type::Array(_)) => value,
            Type::Array(element) => {
                let last =
                    Library::ArrayLength.call([value.clone()]).binary(Operator::Sub, Expr::Number(1.0));
                Expr::Array(
                    [Expr::Number(0.0), last]
                        .map(|index| self.printable(value.clone().at(index), element))
                        .into(),
                )
            }
            Type::Function(signature) => {
                let call = value.call(self.arguments(signature, 0));
                self.printable(call, &signature.result)
            }
            Type::Any => self.identity_test(value, 0),
        }
    }

    fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(..100) < percent
    }

    fn takes_risk(&mut self) -> bool {
        self.chance(self.hazard)
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())].clone()
    }

    fn name(&mut self) -> Name {
        self.names += 1;
        Name::new(self.names)
    }

    /// A new name, which is in scope until the enclosing [`Self::scoped`] ends.
    fn declare(&mut self, ty: &Type, access: Access) -> Name {
        let name = self.name();
        self.scope.push(Variable { name, ty: ty.clone(), access });
        name
    }

    fn scoped<T>(&mut self, generate: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.scope.len();
        let generated = generate(self);
        self.scope.truncate(mark);
        generated
    }

    /// A variable that fits, more likely an inner one.
    fn variable(&mut self, fits: impl Fn(&Variable) -> bool) -> Option<Variable> {
        let fitting: Vec<_> = self.scope.iter().filter(|variable| fits(variable)).collect();
        let index = self.rng.choice(0..fitting.len()).max(self.rng.choice(0..fitting.len()))?;
        Some(fitting[index].clone())
    }
}
