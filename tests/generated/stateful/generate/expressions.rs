//! Expressions of a given type. Any part may assign or mutate, which shows the order of evaluation.

use super::{Access, Generator, Type};
use crate::stateful::tree::Operator::{Add, And, Div, Eq, Ge, Gt, Le, Lt, Mul, Ne, Or, Rem, Sub};
use crate::stateful::tree::{Expr, Library};

impl Generator {
    pub(super) fn expr(&mut self, ty: &Type, depth: u32) -> Expr {
        if depth > 0 && self.takes_risk() {
            let wrong = self.any_type();
            return self.part(&wrong, depth);
        }
        let chosen = match self.rng.u32(..20) {
            _ if depth == 0 => self.chance(85).then(|| self.read(ty)).flatten(),
            0..4 => self.read(ty),
            4..6 => self.assignment(ty, depth),
            6..8 => self.element(ty, depth),
            8 => self.element_assignment(ty, depth),
            9..12 => self.call_of_variable(ty, depth),
            12 => Some(self.condition(depth).choose(self.part(ty, depth), self.part(ty, depth))),
            _ => None,
        };
        chosen.unwrap_or_else(|| self.built(ty, depth))
    }

    /// A part of an expression of this depth.
    pub(super) fn part(&mut self, ty: &Type, depth: u32) -> Expr {
        let depth = depth.saturating_sub(self.rng.u32(1..3));
        self.expr(ty, depth)
    }

    pub(super) fn condition(&mut self, depth: u32) -> Expr {
        self.built(&Type::Bool, depth.saturating_sub(1).max(1))
    }

    pub(super) fn read(&mut self, ty: &Type) -> Option<Expr> {
        let has_identity = |other: &Type| !matches!(other, Type::Number | Type::Bool);
        Some(Expr::Var(self.variable(|it| it.ty == *ty || *ty == Type::Any && has_identity(&it.ty))?.name))
    }

    pub(super) fn assignment(&mut self, ty: &Type, depth: u32) -> Option<Expr> {
        let name = self.variable(|it| it.ty == *ty && it.access == Access::Assignable)?.name;
        let mut value = self.part(ty, depth);
        if *ty == Type::Number && self.chance(60) {
            value = Expr::Var(name).binary(self.pick(&[Add, Sub]), value);
        }
        Some(Expr::Assign(name, Box::new(value)))
    }

    /// It is read as a pair if it is one at that moment.
    fn element(&mut self, ty: &Type, depth: u32) -> Option<Expr> {
        let array = self.read(&Type::array(ty.clone()))?;
        let indexed = array.clone().at(self.index(&array, depth));
        if self.chance(70) {
            return Some(indexed);
        }
        let part = self.pick(&[Library::Head, Library::Tail]).call([array.clone()]);
        Some(self.if_pair(array, part, indexed))
    }

    pub(super) fn element_assignment(&mut self, ty: &Type, depth: u32) -> Option<Expr> {
        let array = self.read(&Type::array(ty.clone()))?;
        let length = Library::ArrayLength.call([array.clone()]);
        let index = match self.rng.u32(..10) {
            0..4 => length,
            // It leaves a gap.
            _ if self.takes_risk() => length.binary(Add, Expr::Number(2.0)),
            _ => self.index(&array, depth),
        };
        Some(array.set(index, self.part(ty, depth)))
    }

    fn index(&mut self, array: &Expr, depth: u32) -> Expr {
        if self.chance(40) {
            return Expr::Number(0.0);
        }
        let number = self.part(&Type::Number, depth);
        if self.takes_risk() {
            return number;
        }
        Library::Floor
            .call([Library::Abs.call([number])])
            .binary(Rem, Library::ArrayLength.call([array.clone()]))
    }

    pub(super) fn if_pair(&mut self, value: Expr, yes: Expr, no: Expr) -> Expr {
        if self.takes_risk() { yes } else { Library::IsPair.call([value]).choose(yes, no) }
    }

    /// An expression in one of the forms that belong to its type.
    pub(super) fn built(&mut self, ty: &Type, depth: u32) -> Expr {
        match ty {
            Type::Number if depth == 0 => self.number(),
            Type::Number => self.arithmetic(depth),
            Type::Bool if depth == 0 => Expr::Bool(self.rng.bool()),
            Type::Bool => self.test(depth),
            Type::List => self.list(depth),
            Type::Array(element) if self.chance(30) => {
                Library::Pair.call([self.part(element, depth), self.part(element, depth)])
            }
            Type::Array(element) => {
                Expr::Array((0..self.pick(&[1, 1, 2, 2, 3, 5])).map(|_| self.part(element, depth)).collect())
            }
            Type::Function(signature) => Expr::Lambda(self.function(signature, depth)),
            Type::Any if self.chance(20) => self.pick(&[
                Expr::Null,
                Expr::Undefined,
                Expr::Text("a"),
                Expr::Array(Vec::new()),
                Expr::Library(Library::Head),
            ]),
            Type::Any => {
                let ty = self.any_type();
                self.part(&ty, depth)
            }
        }
    }

    /// Now and then one that the VM cannot keep as a small integer.
    fn number(&mut self) -> Expr {
        if self.chance(8) {
            return Expr::Number(self.pick(&[0.5, -2.25, -0.0, 4_294_967_296.0, 1e15]));
        }
        Expr::Number(self.rng.i32(-2..12).into())
    }

    fn arithmetic(&mut self, depth: u32) -> Expr {
        let numbers = Type::array(Type::Number);
        match self.rng.u32(..20) {
            0 => Library::Display.call([self.part(&Type::Number, depth)]),
            1 => Library::ArrayLength.call([self.part(&numbers, depth)]),
            2 => Library::Max
                .call([Expr::Spread(Box::new(self.part(&numbers, depth))), self.part(&Type::Number, depth)]),
            3 => Library::Length.call([self.part(&Type::List, depth)]),
            4 => {
                let combine =
                    self.part(&Type::function([Type::Number, Type::Number], Type::Number), depth + 1);
                Library::Accumulate.call([
                    combine,
                    self.part(&Type::Number, depth),
                    self.part(&Type::List, depth),
                ])
            }
            5..7 if let Some(list) = self.read(&Type::List) => {
                let otherwise = self.number();
                self.if_pair(list.clone(), Library::Head.call([list]), otherwise)
            }
            7..10 => {
                let divisor = Expr::Number(self.pick(&[2.0, 3.0, 7.0]));
                self.part(&Type::Number, depth).binary(self.pick(&[Rem, Rem, Div]), divisor)
            }
            _ => self
                .part(&Type::Number, depth)
                .binary(self.pick(&[Add, Add, Sub, Mul]), self.part(&Type::Number, depth)),
        }
    }

    fn test(&mut self, depth: u32) -> Expr {
        match self.rng.u32(..12) {
            0 => self.part(&Type::Bool, depth).binary(self.pick(&[And, Or]), self.part(&Type::Bool, depth)),
            1..4 => {
                let value = self.part(&Type::Any, depth);
                self.identity_test(value, depth)
            }
            4 => {
                let ty = self.any_type();
                self.part(&ty, depth).binary(Eq, self.part(&ty, depth))
            }
            5 => Library::Equal.call([self.part(&Type::List, depth), self.part(&Type::List, depth)]),
            _ => {
                let operator = self.pick(&[Eq, Ne, Lt, Le, Gt, Ge]);
                self.part(&Type::Number, depth).binary(operator, self.part(&Type::Number, depth))
            }
        }
    }

    pub(super) fn identity_test(&mut self, value: Expr, depth: u32) -> Expr {
        if self.chance(60) {
            return value.binary(self.pick(&[Eq, Ne]), self.part(&Type::Any, depth));
        }
        self.pick(&[Library::IsFunction, Library::IsArray, Library::IsPair, Library::IsNull]).call([value])
    }

    fn list(&mut self, depth: u32) -> Expr {
        let callback =
            |this: &mut Self, result| this.part(&Type::function([Type::Number], result), depth + 1);
        match self.rng.u32(..12) {
            0 if depth == 0 => Expr::Null,
            _ if depth == 0 => {
                Library::List.call(Vec::from_iter((0..self.rng.u32(1..5)).map(|_| self.number())))
            }
            0 => Library::List.call([Expr::Spread(Box::new(self.part(&Type::array(Type::Number), depth)))]),
            1 => Library::Reverse.call([self.part(&Type::List, depth)]),
            2 => Library::Append.call([self.part(&Type::List, depth), self.part(&Type::List, depth)]),
            3 => Library::Member.call([self.number(), self.part(&Type::List, depth)]),
            4 => Library::BuildList
                .call([callback(self, Type::Number), Expr::Number(self.rng.u32(..5).into())]),
            5 | 6 => Library::Map.call([callback(self, Type::Number), self.part(&Type::List, depth)]),
            7 => Library::Filter.call([callback(self, Type::Bool), self.part(&Type::List, depth)]),
            8 if let Some(list) = self.read(&Type::List) => {
                self.if_pair(list.clone(), Library::Tail.call([list]), Expr::Null)
            }
            _ => Library::Pair.call([self.part(&Type::Number, depth), self.part(&Type::List, depth)]),
        }
    }
}
