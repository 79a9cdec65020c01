//! Chooses types, and invents the data and function types of a program.

use tvm::Language;

use super::Generator;
use crate::tree::{DataType, Generality, Notation, Type};

impl Generator {
    /// Each type is made of earlier ones, except that a variant may hold its own type.
    pub(super) fn invent_types(&mut self) {
        let has_data = matches!(self.language, Language::Atfae | Language::Flang);
        for _ in 0..self.rng.u32(1..6) {
            if has_data && self.chance(60) {
                let data = self.data_type();
                self.data.push(data);
            } else {
                let function = Type::function(self.parameter_types(), self.any_type());
                self.function_types.push(function);
            }
        }
        if self.language == Language::Flang && self.chance(60) {
            self.invent_family();
        }
        self.invent_curried();
    }

    pub(super) fn any_type(&mut self) -> Type {
        if !self.open_variables.is_empty() && self.chance(40) {
            let variable = Type::Variable(self.pick(&self.open_variables.clone()));
            return match self.rng.u32(..5) {
                0 => Type::function([variable.clone()], variable),
                1 => Type::function([variable], Type::Number),
                _ => variable,
            };
        }
        if !self.function_types.is_empty() && self.chance(20) {
            return self.pick(&self.function_types.clone());
        }
        self.first_order_type()
    }

    pub(super) fn first_order_type(&mut self) -> Type {
        match self.rng.u32(..20) {
            0..3 => Type::Bool,
            3..5 if self.has_effects() => Type::Text,
            5 if self.has_effects() => Type::Unit,
            6..12 => self.some_data().map_or(Type::Number, Type::Data),
            _ => Type::Number,
        }
    }

    /// A generic type has a meaning only where its parameter does.
    pub(super) fn some_data(&mut self) -> Option<usize> {
        let data = self.rng.choice(0..self.data.len())?;
        match self.data[data].generality {
            Generality::Generic(variable) if !self.open_variables.contains(&variable) => None,
            _ => Some(data),
        }
    }

    /// The parameters of one call.
    pub(super) fn parameter_types(&mut self) -> Vec<Type> {
        let count = if self.language == Language::Tifae { 1 } else { self.pick(&[0, 1, 1, 1, 1, 2, 2, 3]) };
        self.types(count)
    }

    pub(super) fn types(&mut self, count: usize) -> Vec<Type> {
        (0..count)
            .map(|_| if count > 6 && self.chance(60) { Type::Number } else { self.any_type() })
            .collect()
    }

    pub(super) fn data_type(&mut self) -> DataType {
        let itself = Type::Data(self.data.len());
        let notation = match self.language {
            Language::Flang => {
                self.pick(&[Notation::Named, Notation::Named, Notation::Tuple, Notation::List])
            }
            _ => Notation::Named,
        };
        let variants = match notation {
            Notation::Tuple => vec![self.fields(2)],
            Notation::List => vec![Vec::new(), vec![self.any_type(), itself]],
            Notation::Named => {
                let mut variants: Vec<_> =
                    (0..self.pick(&[1, 2, 2, 2, 3, 3, 5])).map(|_| self.fields(0)).collect();
                for field in variants[1..].iter_mut().flatten() {
                    if self.chance(20) {
                        *field = itself.clone();
                    }
                }
                variants
            }
        };
        DataType { notation, variants, generality: Generality::Plain }
    }

    /// Now and then more than an instruction can list, or than the optimiser passes separately.
    fn fields(&mut self, least: usize) -> Vec<Type> {
        let count = if self.chance(12) { self.rng.usize(4..13) } else { self.rng.usize(least..4) };
        self.types(count)
    }
}
