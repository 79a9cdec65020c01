//! The loops of a kernel: over indices, over an array that grows, and with counters that stop being small integers.

use super::Generator;
use super::kernels::{SIZE, Stock, assign, display, display_number, length, number};
use crate::stateful::tree::Operator::{self, Add, And, Div, Eq, Ge, Gt, Le, Lt, Mul, Ne, Rem, Sub};
use crate::stateful::tree::{Expr, For, Name, Stmt};

const TWO_TO_31: f64 = (1_u64 << 31) as f64;
const TWO_TO_53: f64 = (1_u64 << 53) as f64;

/// The start of a counter, and the operation and operand of its step.
const STRANGE_COUNTS: [(f64, Operator, f64); 16] = [
    (TWO_TO_31 - 3.0, Add, 1.0),
    (2.0 - TWO_TO_31, Sub, 1.0),
    (2.0 * TWO_TO_31 - 4.0, Add, 1.0),
    (0.0, Add, TWO_TO_31 / 2.0),
    (3.0, Mul, 65537.0),
    (TWO_TO_53 - 3.0, Add, 1.0),
    (TWO_TO_53 - 5.0, Add, 3.0),
    (2.0 - TWO_TO_53, Sub, 1.0),
    (0.0, Add, 0.5),
    (0.5, Add, 1.0),
    (12.0, Div, 2.0),
    (-0.0, Add, 1.0),
    (-2.0, Add, 1.0),
    (0.0, Mul, -1.0),
    (-4.0, Rem, 2.0),
    (0.0, Div, 0.0),
];

impl Generator {
    /// Loops in its body may still nest `depth` deep.
    pub(super) fn kernel_loop(&mut self, stock: &Stock, depth: u32) -> Vec<Stmt> {
        let is_outermost = !stock.in_loop;
        let stock = Stock { in_loop: true, ..stock.clone() };
        match self.rng.u32(..22) {
            0..2 => self.growing_loop(stock),
            2..5 => self.filling_loop(stock, is_outermost),
            5..11 => self.strange_loop(stock),
            _ => self.index_loop(stock, depth),
        }
    }

    fn index_loop(&mut self, mut stock: Stock, depth: u32) -> Vec<Stmt> {
        let variable = self.name();
        let counter = Expr::Var(variable);
        let outer = self.pick(&stock.indices);
        let stride = number(self.pick(&[1, 1, 1, 2]));
        let (start, mut condition, step) = if self.chance(70) {
            let ends = [
                (Lt, Expr::Var(stock.bound)),
                (Lt, number(SIZE - 1)),
                (Le, number(SIZE - 2)),
                (Le, outer.clone()),
            ];
            let (order, end) = self.pick(&ends);
            (self.pick(&[number(1), number(1), outer]), counter.clone().binary(order, end), Add)
        } else {
            let (order, end) = self.pick(&[(Gt, 0), (Ge, 1)]);
            (self.pick(&[number(SIZE - 2), outer]), counter.clone().binary(order, number(end)), Sub)
        };
        stock.indices.push(counter.clone());
        self.add_elements(&mut stock);
        if self.chance(15) {
            condition = condition.binary(And, self.comparison(&mut stock.clone()));
        }
        let body = self.kernel_block(&stock, depth);
        self.for_or_while(For { variable, start, condition, next: counter.binary(step, stride), body })
    }

    /// It works through a queue, which its body adds to.
    fn growing_loop(&mut self, mut stock: Stock) -> Vec<Stmt> {
        let variable = self.name();
        let queue = self.pick(&stock.arrays);
        let alias = if self.chance(70) { queue } else { self.pick(&stock.arrays) };
        stock.elements.push((Expr::Var(queue), Expr::Var(variable)));
        let mut body = vec![self.append(&mut stock, alias)];
        body.extend(self.kernel_block(&stock, 0));
        self.for_or_while(upward(variable, 0, length(queue), body))
    }

    /// Fills a new array, or a new matrix row by row. Some leave gaps, and some are long.
    fn filling_loop(&mut self, mut stock: Stock, may_be_long: bool) -> Vec<Stmt> {
        let [table, row, column] = [(); 3].map(|()| self.name());
        let is_matrix = self.chance(40);
        let array = if is_matrix { Expr::Var(table).at(Expr::Var(row)) } else { Expr::Var(table) };
        stock.terms.push(Expr::Var(column));
        let first = self.pick(&[0, 0, 0, 1]);
        let mut value = self.small_term(&mut stock);
        if self.chance(50) {
            let previous = array.clone().at(Expr::Var(column).binary(Sub, number(1)));
            value =
                Expr::Var(column).binary(Eq, number(first)).choose(number(1), previous.binary(Add, value));
        }
        let is_long = !is_matrix && may_be_long && self.chance(25);
        let end = if is_long { number(self.rng.i32(20..140)) } else { Expr::Var(stock.bound) };
        let store = Stmt::Do(array.set(Expr::Var(column), value));
        let mut filling = self.for_or_while(upward(column, first, end, vec![store]));
        if is_matrix {
            filling.insert(0, Stmt::Do(Expr::Var(table).set(Expr::Var(row), Expr::Array(Vec::new()))));
            filling = self.for_or_while(upward(row, 0, number(3), filling));
        }
        [vec![Stmt::Const(table, Expr::Array(Vec::new()))], filling, vec![display(Expr::Var(table))]].concat()
    }

    /// Its counter turns fractional, huge, -0 or NaN: by its step, or by an assignment at one turn.
    fn strange_loop(&mut self, stock: Stock) -> Vec<Stmt> {
        let [variable, turns] = [(); 2].map(|()| self.name());
        let counter = Expr::Var(variable);
        let (start, step, operand) = self.pick(&STRANGE_COUNTS);
        let next = counter.clone().binary(step, number(operand));
        let shown = match self.rng.u32(..8) {
            0 => counter.clone().negated(),
            1 => counter.clone().binary(self.pick(&[Add, Sub, Mul, Rem]), number(self.pick(&[-1, 2]))),
            2 => counter.clone().binary(Mul, counter.clone()),
            3 => self.mathematics([counter.clone(), number(0)]),
            _ => counter.clone(),
        };
        let mut body = vec![display_number(shown)];
        if self.chance(12) {
            body.push(display(Expr::Var(self.pick(&stock.arrays)).at(counter.clone())));
        }
        if self.chance(40) {
            body.extend(self.kernel_block(&stock, 0));
        }
        // A count that is sure to reach its end needs no help.
        if matches!(step, Add | Sub) && start.abs() < TWO_TO_53 / 2.0 && self.chance(60) {
            let (order, distance) = if step == Add { (self.pick(&[Lt, Le, Ne]), 5.0) } else { (Ge, -5.0) };
            let condition = counter.binary(order, number(start + distance * operand));
            return self.for_or_while(For { variable, start: number(start), condition, next, body });
        }
        let count = assign(turns, Expr::Var(turns).binary(Add, number(1)));
        body.insert(0, Stmt::If(Expr::Var(turns).binary(Eq, number(6)), vec![Stmt::Break], vec![count]));
        let (order, end) = self.pick(&[(Ne, 7.0), (Lt, 1e300), (Le, TWO_TO_53), (Gt, -1e300)]);
        let condition = counter.clone().binary(order, number(end));
        let mut statements = vec![Stmt::Let(turns, number(0))];
        if self.chance(50) {
            statements.extend(self.for_or_while(For {
                variable,
                start: number(start),
                condition,
                next,
                body,
            }));
            return statements;
        }
        let leap =
            self.pick(&[number(start), next, counter.clone().binary(Mul, number(-0.0)), number(f64::NAN)]);
        let next = assign(variable, counter.clone().binary(Add, number(1)));
        body.insert(
            1,
            Stmt::If(Expr::Var(turns).binary(Eq, number(3)), vec![assign(variable, leap)], vec![next]),
        );
        statements.extend([
            Stmt::Let(variable, number(0)),
            Stmt::While(condition, body),
            display_number(counter),
        ]);
        statements
    }

    /// As a `while`, the loop steps last, unless a `continue` would skip that. Its counter is shown afterwards.
    fn for_or_while(&mut self, parts: For) -> Vec<Stmt> {
        if continues(&parts.body) || self.chance(60) {
            return vec![Stmt::For(Box::new(parts))];
        }
        let For { variable, start, condition, next, mut body } = parts;
        body.push(assign(variable, next));
        let mut statements = vec![Stmt::Let(variable, start), Stmt::While(condition, body)];
        statements.extend(self.chance(40).then(|| display(Expr::Var(variable))));
        statements
    }
}

fn upward(variable: Name, start: i32, end: Expr, body: Vec<Stmt>) -> For {
    let condition = Expr::Var(variable).binary(Lt, end);
    For { variable, start: number(start), condition, next: Expr::Var(variable).binary(Add, number(1)), body }
}

fn continues(body: &[Stmt]) -> bool {
    body.iter().any(|statement| match statement {
        Stmt::If(_, yes, no) => continues(yes) || continues(no),
        _ => matches!(statement, Stmt::Continue),
    })
}
