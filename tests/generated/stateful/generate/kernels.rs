//! Programs as a course on algorithms writes them: loops over arrays and matrices, with helpers that write.
//!
//! They are meant to tempt an optimiser. A body draws on a few elements and terms, so it reads the same ones again
//! and again. Between two reads may come a store through an alias, a call, or a new value for a variable.

use super::statements::Exits;
use super::{Access, Generator, Type};
use crate::stateful::tree::Operator::{Add, And, Div, Eq, Ge, Gt, Le, Lt, Mul, Ne, Or, Rem, Sub};
use crate::stateful::tree::{Expr, Function, Library, Name, Stmt};

/// No array or row is shorter. An index lies from 1 to `SIZE - 2`, so it has a neighbour on each side.
pub const SIZE: i32 = 6;

/// What the code at some place may use.
#[derive(Clone)]
pub struct Stock {
    pub arrays: Vec<Name>,
    pub matrix: Name,
    /// At most `SIZE - 1`, and often so small that a loop up to it never runs.
    pub bound: Name,
    /// It holds no number and no array.
    pub stray: Name,
    /// Numbers that may be assigned.
    pub totals: Vec<Name>,
    /// Each takes an array and an index, and yields a number.
    pub helpers: Vec<Name>,
    pub indices: Vec<Expr>,
    /// Arrays, each with an index that is in range.
    pub elements: Vec<(Expr, Expr)>,
    /// Numbers that have been computed before.
    pub terms: Vec<Expr>,
    pub in_loop: bool,
    pub in_function: bool,
}

pub fn number(value: impl Into<f64>) -> Expr {
    Expr::Number(value.into())
}

pub fn assign(name: Name, value: Expr) -> Stmt {
    Stmt::Do(Expr::Assign(name, Box::new(value)))
}

pub fn display(value: Expr) -> Stmt {
    Stmt::Do(Library::Display.call([value]))
}

/// Shows the reciprocal too, which tells -0 from 0.
pub fn display_number(value: Expr) -> Stmt {
    display(Expr::Array(vec![value.clone(), number(1).binary(Div, value)]))
}

pub fn length(array: Name) -> Expr {
    Library::ArrayLength.call([Expr::Var(array)])
}

impl Generator {
    /// Some data, and loops over it: at the top level, or in a function that is called with various parts of it.
    pub(super) fn kernel_program(&mut self) -> Vec<Stmt> {
        let mut stock = self.stock();
        let [first, second] = [0, 1].map(|index| Expr::Var(stock.arrays[index]));
        let mut rows: Vec<_> = (0..SIZE).map(|_| self.row()).collect();
        rows[self.rng.usize(1..4)] = self.pick(&[first.clone(), second]);
        let mut program = vec![
            Stmt::Let(stock.arrays[0], self.row()),
            Stmt::Let(stock.arrays[1], if self.chance(30) { first } else { self.row() }),
            Stmt::Const(stock.matrix, Expr::Array(rows)),
            Stmt::Let(stock.bound, self.bound()),
            Stmt::Const(stock.stray, self.stray()),
        ];
        program.extend(self.locals(&mut stock));
        if self.chance(35) {
            program.extend(self.loops(&mut stock));
        } else {
            let kernel = self.name();
            program.push(Stmt::Function(kernel, self.scoped(|this| this.kernel(&stock))));
            for _ in 0..self.rng.u32(1..4) {
                let [first, second] = [(); 2].map(|()| self.array(&stock));
                let arguments = [first, second, Expr::Var(stock.matrix), self.bound(), self.stray()];
                program.push(display(Expr::Var(kernel).call(arguments)));
            }
        }
        program.extend(self.display_since(0));
        program
    }

    /// New names. Other kinds of statement may use the arrays, but not assign the variables.
    fn stock(&mut self) -> Stock {
        let numbers = Type::array(Type::Number);
        Stock {
            arrays: (0..2).map(|_| self.declare(&numbers, Access::Constant)).collect(),
            matrix: self.declare(&Type::array(numbers), Access::Constant),
            bound: self.name(),
            stray: self.name(),
            totals: Vec::new(),
            helpers: Vec::new(),
            indices: vec![number(self.rng.i32(1..SIZE - 1))],
            elements: Vec::new(),
            terms: Vec::new(),
            in_loop: false,
            in_function: false,
        }
    }

    fn kernel(&mut self, outer: &Stock) -> Function {
        let mut stock = Stock { helpers: outer.helpers.clone(), in_function: true, ..self.stock() };
        let params = [&stock.arrays[..], &[stock.matrix, stock.bound, stock.stray]].concat();
        stock.arrays.extend(self.chance(30).then_some(outer.arrays[0]));
        stock.totals.extend(self.chance(40).then_some(outer.totals[0]));
        let mut body = self.locals(&mut stock);
        body.extend(self.loops(&mut stock));
        body.push(Stmt::Return(Expr::Array(stock.totals.into_iter().map(Expr::Var).collect())));
        Function { params, rest: None, body }
    }

    /// Declares totals, and helpers that may write to them.
    fn locals(&mut self, stock: &mut Stock) -> Vec<Stmt> {
        let mut statements = Vec::new();
        for _ in 0..self.rng.u32(1..4) {
            let total = self.declare(&Type::Number, Access::Assignable);
            stock.totals.push(total);
            statements.push(Stmt::Let(total, number(self.rng.i32(-1..4))));
        }
        self.add_elements(stock);
        for _ in 0..self.rng.u32(..3) {
            let helper = self.name();
            statements.push(Stmt::Function(helper, self.helper(helper, stock.clone())));
            stock.helpers.push(helper);
        }
        statements
    }

    fn helper(&mut self, name: Name, mut stock: Stock) -> Function {
        let array = self.name();
        let index = self.name();
        stock.arrays.push(array);
        stock.indices = vec![Expr::Var(index)];
        stock.elements.push((Expr::Var(array), Expr::Var(index)));
        stock.terms.clear();
        let mut body: Vec<_> = (0..self.rng.u32(..3)).flat_map(|_| self.write(&mut stock)).collect();
        // Recursion keeps it from being inlined.
        if self.chance(50) {
            let again = Expr::Var(name).call([Expr::Var(array), Expr::Var(index).binary(Sub, number(2))]);
            body.push(Stmt::If(
                Expr::Var(index).binary(Gt, number(2)),
                vec![Stmt::Return(again)],
                Vec::new(),
            ));
        }
        body.push(Stmt::Return(self.term(&mut stock, 1)));
        Function { params: vec![array, index], rest: None, body }
    }

    fn loops(&mut self, stock: &mut Stock) -> Vec<Stmt> {
        (0..self.rng.u32(2..6)).flat_map(|_| self.kernel_loop(stock, 2)).collect()
    }

    /// A block, in which loops may still nest `depth` deep.
    pub(super) fn kernel_block(&mut self, stock: &Stock, depth: u32) -> Vec<Stmt> {
        let mut stock = stock.clone();
        let count = self.rng.u32(1..5);
        self.scoped(|this| (0..count).flat_map(|_| this.kernel_statements(&mut stock, depth)).collect())
    }

    fn kernel_statements(&mut self, stock: &mut Stock, depth: u32) -> Vec<Stmt> {
        vec![match self.rng.u32(..48) {
            0..7 | 44.. if depth > 0 => return self.kernel_loop(stock, depth - 1),
            7..11 if depth > 0 => {
                let condition = self.comparison(stock);
                let otherwise = if self.chance(50) { self.write(stock) } else { Vec::new() };
                Stmt::If(condition, self.kernel_block(stock, depth - 1), otherwise)
            }
            11..15 => {
                let exit = match self.rng.u32(..5) {
                    0 if stock.in_function => Stmt::Return(self.term(stock, 1)),
                    0..3 => Stmt::Continue,
                    _ => Stmt::Break,
                };
                let mut branch = if self.chance(50) { self.write(stock) } else { Vec::new() };
                branch.push(exit);
                Stmt::If(self.comparison(stock), branch, Vec::new())
            }
            15..18 => {
                let value = self.term(stock, 2);
                let name = self.declare(&Type::Number, Access::Constant);
                stock.terms.push(Expr::Var(name));
                Stmt::Const(name, value)
            }
            18 | 19 => {
                let row = self.array(stock);
                let name = self.name();
                stock.elements.push((Expr::Var(name), self.neighbour(stock)));
                Stmt::Const(name, row)
            }
            20 | 21 => display_number(self.term(stock, 2)),
            22 | 26 | 27 => {
                let strays = [Expr::Var(stock.stray), number(f64::NAN), number(-0.0), number(0)];
                let operands = [self.pick(&strays), self.term(stock, 0)];
                display_number(self.mathematics(operands))
            }
            23 | 24 => self.fault(stock),
            25 => return self.statements(1, 1, Exits::NONE),
            28..34 => return self.write_between_reads(stock),
            _ => return self.write(stock),
        }]
    }

    /// Adds the same term to a total before and after a change, which may or may not affect it.
    fn write_between_reads(&mut self, stock: &mut Stock) -> Vec<Stmt> {
        let total = self.pick(&stock.totals);
        let sum = Expr::Var(total).binary(Mul, number(3)).binary(Add, self.term(stock, 1));
        let read = vec![assign(total, sum.binary(Rem, number(1009)))];
        [read.clone(), self.write(stock), read].concat()
    }

    /// A change to an element or a variable.
    fn write(&mut self, stock: &mut Stock) -> Vec<Stmt> {
        let total = self.pick(&stock.totals);
        let array = self.pick(&stock.arrays);
        vec![match self.rng.u32(..20) {
            0..7 => {
                let (array, index) = self.recent(&stock.elements);
                Stmt::Do(array.set(index, self.small_term(stock)))
            }
            7 => {
                let [(left, from), (right, to)] = [(); 2].map(|()| self.recent(&stock.elements));
                let kept = self.name();
                return vec![
                    Stmt::Const(kept, left.clone().at(from.clone())),
                    Stmt::Do(left.set(from, right.clone().at(to.clone()))),
                    Stmt::Do(right.set(to, Expr::Var(kept))),
                ];
            }
            8 => self.append(stock, array),
            9 => assign(array, self.array(stock)),
            10 => Stmt::Do(Expr::Var(stock.matrix).set(self.recent(&stock.indices), self.array(stock))),
            11..14 if !stock.helpers.is_empty() => Stmt::Do(self.call_of_helper(stock)),
            14 => assign(total, self.pick(&stock.totals.iter().copied().map(Expr::Var).collect::<Vec<_>>())),
            15 => assign(total, Expr::Var(total).binary(Add, number(1))),
            _ => assign(total, Expr::Var(total).binary(self.pick(&[Add, Sub]), self.small_term(stock))),
        }]
    }

    /// It stops at some length, so that a loop up to the length ends.
    pub(super) fn append(&mut self, stock: &mut Stock, array: Name) -> Stmt {
        let store = Stmt::Do(Expr::Var(array).set(length(array), self.small_term(stock)));
        Stmt::If(length(array).binary(Lt, number(2 * SIZE)), vec![store], Vec::new())
    }

    /// Code that fails at whatever turn it runs. Most of it is in a branch or a loop that never does.
    fn fault(&mut self, stock: &mut Stock) -> Stmt {
        let stray = Expr::Var(stock.stray);
        let array = Expr::Var(self.pick(&stock.arrays));
        let bound = Expr::Var(stock.bound);
        let fault = self.pick(&[
            stray.clone().binary(Mul, bound.clone()),
            stray.clone().at(number(0)),
            stray.negated(),
            length(stock.stray),
            array.clone().at(bound.clone().binary(Sub, number(SIZE))),
            array.clone().set(bound.clone().binary(Add, number(0.5)), number(0)),
            array.at(number(400)).binary(Add, number(1)),
            Expr::Var(stock.matrix).at(number(400)).at(bound.clone()),
        ]);
        self.has_fault = true;
        let mut body = if self.chance(50) { vec![display(self.term(stock, 1))] } else { Vec::new() };
        body.push(if self.chance(30) {
            Stmt::Const(self.name(), fault)
        } else {
            assign(stock.totals[0], fault)
        });
        match self.rng.u32(..10) {
            0..3 => Stmt::If(bound.binary(Gt, number(SIZE)), body, Vec::new()),
            3..6 => Stmt::While(bound.binary(Gt, number(SIZE)), body),
            6 => Stmt::While(bound.binary(Gt, number(3)), body),
            _ => Stmt::If(self.recent(&stock.indices).binary(Eq, number(3)), body, Vec::new()),
        }
    }

    pub(super) fn comparison(&mut self, stock: &mut Stock) -> Expr {
        let left = if self.chance(40) { self.recent(&stock.indices) } else { self.term(stock, 1) };
        let comparison = left.binary(self.pick(&[Eq, Ne, Lt, Le, Gt, Ge]), self.term(stock, 0));
        if self.chance(15) {
            comparison.binary(self.pick(&[And, Or]), self.comparison(stock))
        } else {
            comparison
        }
    }

    /// What is stored stays small, or every number would soon be infinite.
    pub(super) fn small_term(&mut self, stock: &mut Stock) -> Expr {
        if self.chance(25) { self.term(stock, 0) } else { self.term(stock, 2).binary(Rem, number(101)) }
    }

    fn term(&mut self, stock: &mut Stock, depth: u32) -> Expr {
        if depth == 0 || self.chance(20) {
            return match self.rng.u32(..12) {
                0 => number(self.rng.i32(-2..9)),
                1 => self.recent(&stock.indices),
                2 => Expr::Var(self.pick(&stock.totals)),
                3 => self.pick(&[Expr::Var(stock.bound), length(stock.arrays[0])]),
                4..7 if !stock.terms.is_empty() => self.recent(&stock.terms),
                _ => {
                    let (array, index) = self.recent(&stock.elements);
                    array.at(index)
                }
            };
        }
        let [left, right] = [(); 2].map(|()| self.term(stock, depth - 1));
        let term = match self.rng.u32(..20) {
            0 | 1 if !stock.helpers.is_empty() => {
                left.binary(Add, self.call_of_helper(stock)).binary(Sub, right)
            }
            2 => left.negated(),
            3 => left.binary(self.pick(&[Div, Rem]), number(self.pick(&[2, 3, -2]))),
            4..8 => self.mathematics([left, right]),
            _ => left.binary(self.pick(&[Add, Add, Sub, Mul]), right),
        };
        if depth == 1 && stock.terms.len() < 6 {
            stock.terms.push(term.clone());
        }
        term
    }

    pub(super) fn mathematics(&mut self, mut operands: [Expr; 2]) -> Expr {
        self.rng.shuffle(&mut operands);
        let [left, right] = operands;
        match self.rng.u32(..9) {
            0 => Library::Abs.call([left]),
            1 => Library::Floor.call([left]),
            2 => Library::Floor.call([Library::Abs.call([left]).binary(Div, number(self.pick(&[2, -2])))]),
            3 => self.pick(&[Library::Max, Library::Min]).call([left, number(0), right]),
            _ => self.pick(&[Library::Max, Library::Min]).call([left, right]),
        }
    }

    fn call_of_helper(&mut self, stock: &Stock) -> Expr {
        Expr::Var(self.pick(&stock.helpers)).call([self.array(stock), self.recent(&stock.indices)])
    }

    /// A few elements for the code to favour, mostly at the latest index.
    pub(super) fn add_elements(&mut self, stock: &mut Stock) {
        for _ in 0..3 {
            let element = (self.array(stock), self.neighbour(stock));
            stock.elements.push(element);
        }
    }

    /// `a` or `m[i]`
    fn array(&mut self, stock: &Stock) -> Expr {
        if self.chance(65) {
            return Expr::Var(self.pick(&stock.arrays));
        }
        let row = if self.chance(70) { self.pick(&stock.indices) } else { self.neighbour(stock) };
        Expr::Var(stock.matrix).at(row)
    }

    /// `i`, `i - 1`, `i + 1`, or the index as far from the other end.
    fn neighbour(&mut self, stock: &Stock) -> Expr {
        let index = self.recent(&stock.indices);
        match self.rng.u32(..8) {
            0 | 1 => index.binary(Sub, number(1)),
            2 | 3 => index.binary(Add, number(1)),
            4 => number(SIZE - 1).binary(Sub, index),
            _ => index,
        }
    }

    /// One of the items, more likely a late one.
    fn recent<T: Clone>(&mut self, items: &[T]) -> T {
        let index = (0..3).map(|_| self.rng.usize(..items.len())).max().unwrap();
        items[index].clone()
    }

    fn row(&mut self) -> Expr {
        Expr::Array((0..SIZE + self.rng.i32(0..2)).map(|_| number(self.rng.i32(-3..20))).collect())
    }

    fn bound(&mut self) -> Expr {
        number(self.pick(&[0.0, 1.0, 3.0, 3.5, 4.0, 5.0, 5.0, 5.0, 5.0]))
    }

    fn stray(&mut self) -> Expr {
        self.pick(&[Expr::Undefined, Expr::Null, Expr::Bool(true), Expr::Library(Library::Head)])
    }
}
