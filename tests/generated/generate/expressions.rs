//! Expressions of a given type: the choice among all the forms, and then operators, data and failures.

use tvm::Language;

use super::Generator;
use super::control::Ending;
use crate::tree::{Builtin, Expr, Operator, Type, Variant};

impl Generator {
    pub(super) fn expr(&mut self, ty: &Type, depth: u32) -> Expr {
        if self.chance(15)
            && self.takes_risk()
            && let Some(failure) = self.failure(ty, depth)
        {
            return failure;
        }
        let chosen = match self.rng.u32(..20) {
            _ if depth == 0 => self.chance(80).then(|| self.read(ty)).flatten(),
            0..2 => self.read(ty),
            2..7 => self.call_of_variable(ty, depth),
            7 => Some(self.call_of_anything(ty, depth)),
            8..12 => Some(self.control(ty, depth, Ending::Any)),
            12 if self.has_effects() => Some(self.printing(ty, depth)),
            _ => None,
        };
        chosen.unwrap_or_else(|| self.built(ty, depth))
    }

    /// A part of an expression of this depth.
    pub(super) fn part(&mut self, ty: &Type, depth: u32) -> Expr {
        let depth = self.below(depth);
        self.expr(ty, depth)
    }

    /// Arguments or fields. Where there are many, most are simple.
    pub(super) fn parts(&mut self, types: &[Type], depth: u32) -> Vec<Expr> {
        let depth = if types.len() > 4 { depth.min(2) } else { depth };
        types.iter().map(|ty| self.part(ty, depth)).collect()
    }

    fn read(&mut self, ty: &Type) -> Option<Expr> {
        Some(self.variable(|variable| variable.ty == *ty && variable.counter.is_none())?.expr)
    }

    /// An expression in one of the forms that belong to its type.
    fn built(&mut self, ty: &Type, depth: u32) -> Expr {
        match ty {
            Type::Number if depth == 0 => self.number(),
            Type::Number => self.arithmetic(depth),
            Type::Bool if depth == 0 => Expr::Bool(self.rng.bool()),
            Type::Bool => self.test(depth),
            Type::Text if depth == 0 => self.text(),
            Type::Text => self.text_operation(depth),
            Type::Unit if depth > 0 && self.language == Language::Flang => self.print(depth),
            Type::Unit => Expr::Unit,
            Type::Variable(_) => self.read(ty).expect("a parameter has this type"),
            Type::Data(data) => {
                let variants = self.data[*data].variants.clone();
                let index = if depth == 0 { 0 } else { self.rng.usize(..variants.len()) };
                Expr::Make(Variant { data: *data, index }, self.parts(&variants[index], depth))
            }
            Type::Function(params, result) => {
                Expr::Lambda(Box::new(self.function(params, result, |this| this.part(result, depth))))
            }
        }
    }

    fn arithmetic(&mut self, depth: u32) -> Expr {
        let left = self.part(&Type::Number, depth);
        match self.rng.u32(..20) {
            0 => Expr::Negate(Box::new(left)),
            1 if self.language == Language::Flang => {
                let text = self.part(&Type::Text, depth).binary(Operator::Concat, Expr::Text("xy"));
                Expr::Builtin(Builtin::Sub).call([text, self.index(left)])
            }
            2..7 => {
                let divisor = match self.rng.u32(..4) {
                    _ if self.takes_risk() => self.part(&Type::Number, depth.min(1)),
                    0 => self.nonzero(depth),
                    _ => self.divisor(),
                };
                left.binary(self.pick(&[Operator::Div, Operator::Rem]), divisor)
            }
            _ => {
                let operator =
                    self.pick(&[Operator::Add, Operator::Add, Operator::Sub, Operator::Sub, Operator::Mul]);
                left.binary(operator, self.part(&Type::Number, depth))
            }
        }
    }

    /// A computed divisor.
    fn nonzero(&mut self, depth: u32) -> Expr {
        let even = self.part(&Type::Number, depth).binary(Operator::Mul, self.small(2));
        even.binary(Operator::Sub, self.small(1))
    }

    /// Makes an integer 0 or 1, unless it is to risk being out of bounds.
    fn index(&mut self, number: Expr) -> Expr {
        if self.takes_risk() {
            return number;
        }
        let odd = number.binary(Operator::Rem, self.small(2)).binary(Operator::Add, self.small(2));
        odd.binary(Operator::Rem, self.small(2))
    }

    /// A boolean that is seldom a constant.
    pub(super) fn condition(&mut self, depth: u32) -> Expr {
        let depth = self.below(depth).max(1);
        if self.chance(60) { self.test(depth) } else { self.expr(&Type::Bool, depth) }
    }

    fn test(&mut self, depth: u32) -> Expr {
        use Operator::{And, Eq, Ge, Gt, Le, Lt, Ne, Or};
        let (ty, operators): (_, &[_]) = match (self.rng.u32(..10), self.language) {
            (0, _) => return Expr::Not(Box::new(self.condition(depth))),
            (1..4, _) => return self.condition(depth).binary(self.pick(&[And, Or]), self.condition(depth)),
            (_, Language::Flang) => (Type::Number, &[Eq, Lt, Le]),
            (4, Language::Source) => (Type::Text, &[Eq, Ne, Lt, Le, Gt, Ge]),
            _ => (Type::Number, &[Eq, Ne, Lt, Le, Gt, Ge]),
        };
        self.part(&ty, depth).binary(self.pick(operators), self.part(&ty, depth))
    }

    fn text_operation(&mut self, depth: u32) -> Expr {
        match (self.rng.u32(..5), self.language) {
            (0, Language::Flang) => {
                let number = self.part(&Type::Number, depth);
                Expr::Builtin(Builtin::Arg).call([self.index(number)])
            }
            (0, _) => {
                let text = self.part(&Type::Text, depth).binary(Operator::Concat, Expr::Text("xy"));
                let index = if self.takes_risk() { self.part(&Type::Number, depth) } else { self.small(1) };
                Expr::Builtin(Builtin::CharAt).call([text, index])
            }
            _ => self.part(&Type::Text, depth).binary(Operator::Concat, self.part(&Type::Text, depth)),
        }
    }

    /// An expression that goes wrong, or may. `None` if a checked program of the language has no such form.
    pub(super) fn failure(&mut self, ty: &Type, depth: u32) -> Option<Expr> {
        Some(match (self.rng.u32(..8), self.language) {
            (0, Language::Source | Language::Flang) => {
                Expr::Fail(ty.clone(), Box::new(self.part(&Type::Text, depth)))
            }
            (_, Language::Flang) => self.throw(ty, depth),
            // The type of `display` fits any use, so this passes the checker.
            (_, Language::Source) if self.is_checked => {
                let wrong = self.first_order_type();
                Expr::Builtin(Builtin::Display).call([self.part(&wrong, depth)])
            }
            (_, _) if self.is_checked => {
                let quotient = self.small(1).binary(Operator::Div, self.small(0));
                let fails =
                    self.condition(1).binary(Operator::And, quotient.binary(Operator::Lt, self.small(0)));
                fails.choose(self.read(ty)?, self.part(ty, depth))
            }
            (1, _) => Expr::Var(self.name()),
            (2 | 3, _) => {
                let callee = self.variable(|it| matches!(it.expr, Expr::Var(_)) && it.counter.is_none())?;
                let params = self.parameter_types();
                callee.expr.call(self.parts(&params, depth))
            }
            _ => {
                let wrong = self.any_type();
                self.part(&wrong, depth)
            }
        })
    }

    pub(super) fn throw(&mut self, ty: &Type, depth: u32) -> Expr {
        Expr::Throw(ty.clone(), Box::new(self.part(&Type::Text, depth)))
    }
}
