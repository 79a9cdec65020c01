//! Calls with more arguments, and closures with more captured variables, than an instruction can list.

use super::Generator;
use super::functions::Signature;
use crate::feature::Feature;
use crate::tree::{Expr, Function, Operator, Stmt, Type};

/// The loader moves more than 16 arguments as a block.
const WIDE: std::ops::Range<usize> = 17..28;

impl Generator {
    /// A wide function that captures many variables, a call of it, and a tail call from a frame of another size.
    pub(super) fn wide_calls(&mut self) -> Stmt {
        let block = self.scoped(|this| {
            let mark = this.scope.len();
            let mut statements = this.many_variables();
            let count = this.rng.usize(WIDE);
            let signature = this.numeric_signature(count);
            let wide =
                this.curried(&signature, 0, &|this| this.digest_since(mark).showing(Feature::ManyCaptures));
            let name = this.name();
            statements.push(Stmt::Functions(vec![Function { name, ..wide }]));
            let mut callee = Expr::Var(name);
            if this.chance(50) {
                statements.extend(this.choice_at_run_time(callee.clone(), callee, &signature.after(0)));
                callee = this.latest();
            }
            let call =
                |this: &mut Self| signature.call(callee.clone(), this.parts(&signature.stages.concat(), 2));

            let (count, name) = (this.rng.usize(1..WIDE.end + 8), this.name());
            let outer = this.numeric_signature(count);
            let caller = this.curried(&outer, 0, &|this| call(this).showing(Feature::WideTailCall));
            statements.push(Stmt::Functions(vec![Function { name, ..caller }]));
            // A function with one call would be inlined.
            let [first, second] =
                [(); 2].map(|()| outer.call(Expr::Var(name), this.parts(&outer.stages.concat(), 1)));
            let total = call(this)
                .showing(Feature::WideCall)
                .binary(Operator::Sub, first)
                .binary(Operator::Add, second);
            Expr::Block(statements, Box::new(total))
        });
        Stmt::Let(self.declare(&Type::Number), block)
    }

    /// They come from a number that the optimiser does not know, since it would not capture a constant.
    fn many_variables(&mut self) -> Vec<Stmt> {
        let (first, second) = (self.number(), self.number());
        let mut statements = Vec::from(self.choice_at_run_time(first, second, &Type::Number));
        let unknown = self.latest();
        for _ in 0..self.rng.usize(WIDE) {
            let value = unknown.clone().binary(Operator::Add, self.number());
            statements.push(Stmt::Let(self.declare(&Type::Number), value));
        }
        statements
    }

    fn numeric_signature(&mut self, count: usize) -> Signature {
        let params = self.types(count);
        Signature { stages: self.stages(params), result: Type::Number }
    }
}
