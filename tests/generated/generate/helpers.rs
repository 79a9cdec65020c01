//! Local functions that are only ever called and capture a few variables, which the optimiser passes to them.

use super::Generator;
use super::functions::Signature;
use crate::feature::Feature;
use crate::tree::Operator::{Add, Le, Mul, Sub};
use crate::tree::{Expr, Function, Stmt, Type};

impl Generator {
    pub(super) fn nested_helpers(&mut self) -> Stmt {
        let levels = self.rng.u32(2..5);
        let block = self.helper(levels, self.scope.len());
        Stmt::Let(self.declare(&Type::Number), block)
    }

    /// Defines and calls a function with more of its kind inside. It recurses, and so cannot be inlined.
    /// The parameters of all of them start at `mark` in the scope.
    fn helper(&mut self, levels: u32, mark: usize) -> Expr {
        if levels == 0 {
            return self.few_parameters(mark).showing(Feature::NestedHelpers);
        }
        let signature = Signature { stages: self.stages(vec![Type::Number; 2]), result: Type::Number };
        let (name, own) = (self.name(), self.scope.len());
        let function = self.curried(&signature, 0, &|this| {
            let left = this.scope[own].expr.clone();
            let arguments = [left.clone().binary(Sub, this.small(1)), this.few_parameters(mark)];
            let again = this.few_parameters(mark).binary(Sub, signature.call(Expr::Var(name), arguments));
            left.binary(Le, this.small(0)).choose(this.helper(levels - 1, mark), again)
        });
        let turns = self.rng.i32(1..4);
        let call = signature.call(Expr::Var(name), [self.small(turns), self.few_parameters(mark)]);
        let result = call.binary(Add, self.few_parameters(mark));
        Expr::Block(vec![Stmt::Functions(vec![Function { name, ..function }])], Box::new(result))
    }

    /// A number that depends on one or two variables from `mark` on, if there are any, and on their order.
    fn few_parameters(&mut self, mark: usize) -> Expr {
        let mut sum = self.number();
        for _ in 0..self.rng.u32(1..3) {
            if let Some(index) = self.rng.choice(mark..self.scope.len()) {
                sum = sum.binary(Mul, self.small(3)).binary(Add, self.scope[index].expr.clone());
            }
        }
        sum
    }
}
