//! Reduces values to a number, so that a wrong one shows in the result even where nothing can print.

use tvm::Language;

use super::{Generator, Variable};
use crate::tree::{Builtin, Expr, Function, Generality, Operator, Stmt, Type};

impl Generator {
    pub(super) fn define_digesters(&mut self) -> Vec<Stmt> {
        self.digesters = (0..self.data.len()).map(|_| self.name()).collect();
        let closed: Vec<_> = (0..self.data.len()).filter(|&data| !self.is_generic(data)).collect();
        closed.into_iter().map(|data| Stmt::Functions(vec![self.digester(data)])).collect()
    }

    fn is_generic(&self, data: usize) -> bool {
        matches!(self.data[data].generality, Generality::Generic(_))
    }

    fn digester(&mut self, data: usize) -> Function {
        let (name, param) = (self.digesters[data], self.name());
        let body = Expr::Match(Box::new(Expr::Var(param)), self.arms(data, Self::digest_since));
        let params = vec![(param, Type::Data(data))];
        Function { name, type_params: Vec::new(), params, result: Type::Number, body }
    }

    /// A number that depends on every variable in the scope from `mark` on, and on their order.
    pub(super) fn digest_since(&mut self, mark: usize) -> Expr {
        let variables: Vec<_> =
            self.scope[mark..].iter().filter(|it| it.counter.is_none()).cloned().collect();
        let salt = self.rng.i32(0..100);
        variables.into_iter().fold(self.small(salt), |so_far, Variable { expr, ty, .. }| {
            so_far.binary(Operator::Mul, self.small(3)).binary(Operator::Add, self.digest(expr, &ty))
        })
    }

    pub(super) fn digest(&mut self, value: Expr, ty: &Type) -> Expr {
        match (ty, self.language) {
            // One NaN would hide all the other numbers, and only a division tells the two zeros apart.
            (Type::Number, Language::Source) if self.chance(50) => {
                let shown = Expr::Builtin(Builtin::Display).call([value]);
                if self.chance(70) {
                    return shown;
                }
                let is_negative =
                    self.small(1).binary(Operator::Div, shown).binary(Operator::Lt, self.small(0));
                self.digest(is_negative, &Type::Bool)
            }
            (Type::Number, _) => value,
            (Type::Bool, _) => value.choose(self.small(1), self.small(2)),
            (Type::Text, Language::Flang) => Expr::Builtin(Builtin::Size).call([value]),
            (Type::Text, _) => {
                let shown = Expr::Builtin(Builtin::Display).call([value]);
                self.digest(shown.binary(Operator::Lt, Expr::Text("b")), &Type::Bool)
            }
            (Type::Unit, _) => Expr::Block(vec![Stmt::Do(value)], Box::new(self.small(0))),
            (Type::Data(data), _) if !self.is_generic(*data) => {
                Expr::Var(self.digesters[*data]).call([value])
            }
            // Only the caller of a polymorphic function can look into these.
            (Type::Data(_) | Type::Variable(_), _) => {
                Expr::Block(vec![Stmt::Let(self.name(), value)], Box::new(self.small(0)))
            }
            (Type::Function(params, result), _) => {
                let call = value.call(self.parts(params, 0));
                self.digest(call, result)
            }
        }
    }
}
