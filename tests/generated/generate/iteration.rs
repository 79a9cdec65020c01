//! Loops with a purpose: to hide a value from the optimiser, or to grow one until its representation changes.

use tvm::Language;

use super::Generator;
use super::functions::Signature;
use crate::tree::Operator::{Add, Concat, Div, Le, Lt, Mul, Rem, Sub};
use crate::tree::{Builtin, Expr, Function, Stmt, Type};

impl Generator {
    /// Declares a variable that holds one of the two values, after a loop has swapped them a few times.
    pub(super) fn choice_at_run_time(&mut self, first: Expr, second: Expr, ty: &Type) -> [Stmt; 2] {
        let turns = self.rng.i32(1..5);
        self.iteration(turns, ty, [first, second], &|_, [first, second]| [second, first])
    }

    /// Modular arithmetic, as in a hash or a random generator.
    pub(super) fn big_arithmetic(&mut self) -> [Stmt; 2] {
        let (turns, start) = (self.rng.i32(1..12), [self.big_number(), self.big_number()]);
        self.iteration(turns, &Type::Number, start, &|this, [x, y]| {
            let product = x.clone().binary(Mul, if this.chance(50) { y.clone() } else { this.big_number() });
            let mixed = product.binary(this.pick(&[Add, Sub]), y.clone()).binary(Rem, this.big_number());
            let quotient = x.binary(Div, if this.chance(50) { this.divisor() } else { this.big_number() });
            let negated = Expr::Negate(Box::new(y.clone()));
            let other = mixed.clone().binary(Lt, y.clone()).choose(negated, y).binary(Add, quotient);
            [mixed, other]
        })
    }

    /// A text that grows at one end or both. A second text branches off from it, and must not disturb it.
    pub(super) fn long_text(&mut self) -> Vec<Stmt> {
        let (turns, start) = (self.rng.i32(12..40), [self.text(), self.text()]);
        let mut statements = Vec::from(self.iteration(turns, &Type::Text, start, &|this, [text, branch]| {
            let piece = Expr::Text("a piece of two dozen bytes");
            let grown = match this.rng.u32(..3) {
                0 => text.clone().binary(Concat, piece),
                1 => piece.binary(Concat, text.clone()),
                _ => this.text().binary(Concat, text.clone()).binary(Concat, piece),
            };
            if this.chance(30) {
                return [grown, branch];
            }
            let (yes, no) = (this.text(), this.text());
            let mark = this.inspection(branch).choose(yes, no);
            if this.chance(50) {
                [grown.binary(Concat, mark), text.binary(Concat, Expr::Text("!"))]
            } else {
                [mark.binary(Concat, grown), Expr::Text("é").binary(Concat, text)]
            }
        }));
        let printer = if self.language == Language::Flang { Builtin::Print } else { Builtin::Display };
        statements.push(Stmt::Do(Expr::Builtin(printer).call([self.latest()])));
        statements
    }

    /// A condition that reads a text.
    fn inspection(&mut self, text: Expr) -> Expr {
        if self.language == Language::Source {
            let first = Expr::Builtin(Builtin::CharAt)
                .call([text.clone().binary(Concat, Expr::Text("z")), self.small(0)]);
            return if self.chance(50) { first } else { text }.binary(Lt, Expr::Text("a piece of"));
        }
        let size = Expr::Builtin(Builtin::Size).call([text.clone()]);
        let index = size.clone().binary(Div, self.pick(&[2, 3, 50].map(|divisor| self.small(divisor))));
        let is_early = Expr::Builtin(Builtin::Sub).call([text, index]).binary(Lt, self.small(b'f'.into()));
        size.binary(Le, self.small(0)).choose(Expr::Bool(true), is_early)
    }

    /// A function that applies `next` to two values so many times, and a new variable for the first at the end.
    fn iteration(
        &mut self,
        turns: i32,
        ty: &Type,
        start: [Expr; 2],
        next: &dyn Fn(&mut Self, [Expr; 2]) -> [Expr; 2],
    ) -> [Stmt; 2] {
        let stages = self.stages(vec![Type::Number, ty.clone(), ty.clone()]);
        let (signature, name, mark) =
            (Signature { stages, result: ty.clone() }, self.name(), self.scope.len());
        let call =
            |turns, [first, second]: [Expr; 2]| signature.call(Expr::Var(name), [turns, first, second]);
        let function = self.curried(&signature, 0, &|this| {
            let [left, first, second] = [0, 1, 2].map(|index| this.scope[mark + index].expr.clone());
            let again = call(left.clone().binary(Sub, this.small(1)), next(this, [first.clone(), second]));
            left.binary(Le, this.small(0)).choose(first, again)
        });
        let definition = Stmt::Functions(vec![Function { name, ..function }]);
        [definition, Stmt::Let(self.declare(ty), call(self.small(turns), start))]
    }
}
