//! Makes a program from a seed, by asking for an expression of a type and choosing among the ways to get one.
//!
//! Programs end because types are simple and every recursion counts down or descends a data type. A `depth`
//! bounds how far an expression may still nest.

mod control;
mod currying;
mod digest;
mod expressions;
mod functions;
mod helpers;
mod iteration;
mod literals;
mod polymorphism;
mod shadowing;
mod types;
mod wide;

use fastrand::Rng;
use tvm::Language;

use crate::tree::{Builtin, DataType, Expr, Name, Program, Stmt, Type, TypeVariable};
use currying::Curried;
use functions::Counter;
use polymorphism::Family;

pub fn program(language: Language, seed: u64) -> Program {
    let mut rng = Rng::with_seed(seed);
    let is_checked = language == Language::Flang || rng.u32(..4) > 0;
    let mut generator = Generator {
        language,
        is_checked,
        hazard: if is_checked { [0, 0, 2, 6, 20] } else { [0, 6, 20, 20, 40] }[rng.usize(..5)],
        oddness: [0, 5, 15, 40][rng.usize(..4)],
        rng,
        names: 0,
        scope: builtins(language),
        data: Vec::new(),
        function_types: Vec::new(),
        digesters: Vec::new(),
        curried_type: None,
        family: None,
        open_variables: Vec::new(),
    };
    generator.invent_types();
    let (statements, result) = generator.top_level();
    let mut program = Program { language, is_checked, data: generator.data, statements, result };
    shadowing::respell(&mut program, generator.rng);
    program
}

struct Generator {
    language: Language,
    is_checked: bool,
    /// The percentage of chances to fail that are taken.
    hazard: u32,
    /// The percentage of numbers that lie at some edge.
    oddness: u32,
    rng: Rng,
    names: u32,
    /// The innermost last.
    scope: Vec<Variable>,
    data: Vec<DataType>,
    /// Drawing on a few makes it likely that a function in scope fits where one is wanted.
    function_types: Vec<Type>,
    /// For each data type, the function that reduces its values to a number.
    digesters: Vec<Name>,
    curried_type: Option<Curried>,
    family: Option<Family>,
    /// The type parameters of the functions around here. A variable of each type is in scope.
    open_variables: Vec<TypeVariable>,
}

#[derive(Clone)]
struct Variable {
    /// A name, an instance of one, or a builtin.
    expr: Expr,
    ty: Type,
    /// Present if it is a recursive function that must not be called with just any number.
    counter: Option<Counter>,
}

fn builtins(language: Language) -> Vec<Variable> {
    use Type::{Bool, Number, Text, Unit};
    let typed = match language {
        Language::Flang => vec![
            (Builtin::Print, Type::function([Text], Unit)),
            (Builtin::Size, Type::function([Text], Number)),
            (Builtin::Neg, Type::function([Number], Number)),
        ],
        Language::Source => vec![
            (Builtin::Sqrt, Type::function([Number], Number)),
            (Builtin::IsNumber, Type::function([Number], Bool)),
            (Builtin::Stringify, Type::function([Number], Text)),
            (Builtin::Max, Type::function([Number, Number], Number)),
            (Builtin::Abs, Type::function([Number], Number)),
            (Builtin::Floor, Type::function([Number], Number)),
        ],
        _ => Vec::new(),
    };
    typed
        .into_iter()
        .map(|(builtin, ty)| Variable { expr: Expr::Builtin(builtin), ty, counter: None })
        .collect()
}

impl Generator {
    fn top_level(&mut self) -> (Vec<Stmt>, Expr) {
        let mut statements = self.define_digesters();
        let (mark, count, depth) = (self.scope.len(), self.rng.u32(1..7), self.rng.u32(2..6));
        if self.chance(70) {
            statements.extend(self.rarity(depth));
        }
        statements.extend(self.statements(count, depth, None));
        let digest = self.digest_since(mark);
        if !self.has_effects() && self.is_checked || self.chance(60) {
            return (statements, digest);
        }
        // Values of other types must print properly too.
        statements.push(Stmt::Let(self.name(), digest));
        let ty = self.first_order_type();
        (statements, self.expr(&ty, 2))
    }

    /// Statements in a shape that independent choices would hardly ever make.
    fn rarity(&mut self, depth: u32) -> Vec<Stmt> {
        match self.rng.u32(..9) {
            0 => vec![self.wide_calls()],
            1 | 2 if self.language != Language::Atfae => vec![self.polymorphic_block(depth)],
            3 | 4 if self.has_effects() => self.long_text(),
            3 | 4 => self.big_arithmetic().into(),
            5 | 6 => vec![self.nested_helpers()],
            _ => self.unknown_curried_calls(),
        }
    }

    fn has_effects(&self) -> bool {
        matches!(self.language, Language::Source | Language::Flang)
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

    /// The depth of a part. Uneven trees have more shapes for their size.
    fn below(&mut self, depth: u32) -> u32 {
        depth.saturating_sub(self.rng.u32(1..3))
    }

    fn name(&mut self) -> Name {
        self.names += 1;
        Name::new(self.names)
    }

    /// A new name, which is in scope until the enclosing [`Self::scoped`] ends.
    fn declare(&mut self, ty: &Type) -> Name {
        let name = self.name();
        self.scope.push(Variable { expr: Expr::Var(name), ty: ty.clone(), counter: None });
        name
    }

    /// The variable that was declared last.
    fn latest(&self) -> Expr {
        self.scope.last().expect("one was declared").expr.clone()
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
