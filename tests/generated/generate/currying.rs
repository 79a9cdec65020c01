//! Curried functions that no optimiser can see through: stored, chosen at run time, and passed around.

use tvm::Language;

use super::Generator;
use super::functions::Signature;
use crate::feature::Feature;
use crate::tree::{Arm, DataType, Expr, Function, Generality, Notation, Stmt, Type, Variant};

/// The type of a program's curried functions, and the variant that holds one if the language has data.
#[derive(Clone)]
pub struct Curried {
    signature: Signature,
    holder: Option<Variant>,
}

impl Generator {
    pub(super) fn invent_curried(&mut self) {
        let count = self.pick(&[2, 2, 2, 3, 3, 4, 5, 7]);
        let stage = |this: &mut Self| if this.chance(80) { this.types(1) } else { this.parameter_types() };
        let signature =
            Signature { stages: (0..count).map(|_| stage(self)).collect(), result: self.any_type() };
        let holder = matches!(self.language, Language::Atfae | Language::Flang).then(|| {
            let variants = vec![vec![signature.after(0)]];
            self.data.push(DataType { notation: Notation::Named, variants, generality: Generality::Plain });
            Variant { data: self.data.len() - 1, index: 0 }
        });
        self.curried_type = Some(Curried { signature, holder });
    }

    /// Stores two functions, takes one of them out again, and applies it at once and in stages.
    pub(super) fn unknown_curried_calls(&mut self) -> Vec<Stmt> {
        let curried = self.curried_type.clone().expect("the types are invented first");
        let (signature, ty) = (&curried.signature, curried.signature.after(0));
        let ((first, store), (second, _)) = (self.stored(&curried), self.stored(&curried));
        let mut statements = Vec::from(self.choice_at_run_time(first, second, &store));
        let fetched = self.fetched(self.latest(), &curried);
        statements.push(Stmt::Let(self.declare(&ty), fetched));
        let chosen = self.latest();

        let user = self.function(std::slice::from_ref(&ty), &signature.result, |this| {
            let callee = this.latest();
            signature.call(callee, this.parts(&signature.stages.concat(), 2)).showing(Feature::AppliesAtOnce)
        });
        let name = self.declare(&Type::function([ty], signature.result.clone()));
        statements.push(Stmt::Functions(vec![Function { name, ..user }]));
        statements.push(Stmt::Let(self.declare(&signature.result), Expr::Var(name).call([chosen.clone()])));

        // Each partial application stays in scope, so the digest applies it a second time.
        let mut partial = chosen;
        for (stage, params) in signature.stages.iter().enumerate() {
            let call = partial.call(self.parts(params, 2)).showing(Feature::AppliesInStages);
            statements.push(Stmt::Let(self.declare(&signature.after(stage + 1)), call));
            partial = self.latest();
        }
        statements
    }

    /// A new function inside a variant or a closure, and the type of that.
    fn stored(&mut self, Curried { signature, holder }: &Curried) -> (Expr, Type) {
        let (function, ty) = (self.staged(signature, 0, self.scope.len()), signature.after(0));
        if let Some(variant) = holder {
            return (Expr::Make(*variant, vec![function]), Type::Data(variant.data));
        }
        let name = self.name();
        let keeper = Expr::Lambda(Box::new(self.function(&[Type::Number], &ty, |_| Expr::Var(name))));
        (Expr::Block(vec![Stmt::Let(name, function)], Box::new(keeper)), Type::function([Type::Number], ty))
    }

    fn fetched(&mut self, store: Expr, curried: &Curried) -> Expr {
        if curried.holder.is_none() {
            return store.call([self.small(0)]);
        }
        let field = self.name();
        Expr::Match(
            Box::new(store),
            vec![Arm { variant: curried.holder, fields: vec![field], body: Expr::Var(field) }],
        )
    }

    /// It may do some work between two calls, so functions of one type differ in how much they take at once.
    fn staged(&mut self, signature: &Signature, stage: usize, mark: usize) -> Expr {
        let function = self.function(&signature.stages[stage], &signature.after(stage + 1), |this| {
            if stage + 1 == signature.stages.len() {
                if signature.result == Type::Number {
                    return this.digest_since(mark);
                }
                return this.expr(&signature.result, 2);
            }
            if this.chance(70) {
                return this.staged(signature, stage + 1, mark);
            }
            let work = if this.has_effects() && this.chance(50) {
                Stmt::Do(this.print(1))
            } else {
                let value = this.expr(&Type::Number, 2);
                Stmt::Let(this.declare(&Type::Number), value)
            };
            Expr::Block(vec![work], Box::new(this.staged(signature, stage + 1, mark)))
        });
        Expr::Lambda(Box::new(function))
    }
}
