//! The basis: the types, constructors and functions that every Flang program starts with.

use std::cell::Cell;

use super::types::{Constructor, DataType, Representation, Shape, Type, Types};
use crate::lang::common::names::{Name, Occurrence};
use crate::syntax::Span;

#[derive(Clone, Copy, PartialEq)]
pub enum Primitive {
    Argc,
    Arg,
    Fail,
    Ignore,
    Neg,
    Not,
    Print,
    Size,
    Sub,
}

pub const PRIMITIVES: [(&str, Primitive); 9] = [
    ("argc", Primitive::Argc),
    ("arg", Primitive::Arg),
    ("fail", Primitive::Fail),
    ("ignore", Primitive::Ignore),
    ("neg", Primitive::Neg),
    ("not", Primitive::Not),
    ("print", Primitive::Print),
    ("size", Primitive::Size),
    ("sub", Primitive::Sub),
];

impl Primitive {
    /// Whether it takes a type before its value.
    pub fn is_polymorphic(self) -> bool {
        matches!(self, Self::Fail | Self::Ignore)
    }
}

/// The built-in types. Literals and operators use these, whatever a program has shadowed.
#[derive(Clone, Copy)]
pub struct Basis<'a> {
    pub bool: Type<'a>,
    pub integer: Type<'a>,
    pub string: Type<'a>,
    pub unit: Type<'a>,
    pub list: &'a DataType<'a>,
    pub data_types: [&'a DataType<'a>; 5],
    /// What its polymorphic types call their one variable.
    type_variable: &'a [Name<'a>],
}

impl<'a> Basis<'a> {
    pub fn new(types: &mut Types<'a>) -> Self {
        let arena = types.arena;
        let declare = |(name, params)| {
            &*arena.alloc(DataType { name, declared: None, params, constructors: Cell::new(&[]) })
        };
        let data_types = [("Bool", 0), ("Integer", 0), ("String", 0), ("Unit", 0), ("List", 1)].map(declare);
        let [bool, integer, string, unit] = [0, 1, 2, 3].map(|index| types.data(data_types[index], &[]));
        let (element, list) = (types.make(Shape::Bound(0)), data_types[4]);
        let any_list = types.data(list, &[element]);
        let type_variable = &*arena.alloc([&*arena.alloc(Occurrence::new("a", Span::default()))]);
        let nil = types.make(Shape::ForAll(type_variable, any_list));

        let give = |data: &'a DataType<'a>, ty, constructors: &[(&'static str, Representation)]| {
            data.constructors.set(arena.alloc_slice_fill_iter(constructors.iter().enumerate().map(
                |(index, &(name, representation))| Constructor {
                    name,
                    declared: None,
                    data,
                    index,
                    payload: None,
                    ty,
                    representation,
                },
            )));
        };
        give(
            data_types[0],
            bool,
            &[("False", Representation::Bool(false)), ("True", Representation::Bool(true))],
        );
        give(data_types[3], unit, &[("Unit", Representation::Unit)]);
        // No name can spell `::`; it is here so that a `case` on a list counts it.
        give(list, nil, &[("Nil", Representation::Variant { fields: 0 }), ("::", Representation::Cons)]);
        Self { bool, integer, string, unit, list, data_types, type_variable }
    }

    pub fn type_of(&self, primitive: Primitive, types: &mut Types<'a>) -> Type<'a> {
        let any = types.make(Shape::Bound(0));
        let (param, result) = match primitive {
            Primitive::Argc => (self.unit, self.integer),
            Primitive::Arg => (self.integer, self.string),
            Primitive::Fail => (self.string, any),
            Primitive::Ignore => (any, self.unit),
            Primitive::Neg => (self.integer, self.integer),
            Primitive::Not => (self.bool, self.bool),
            Primitive::Print => (self.string, self.unit),
            Primitive::Size => (self.string, self.integer),
            Primitive::Sub => (types.tuple(&[self.string, self.integer]), self.integer),
        };
        let function = types.function(param, result);
        if primitive.is_polymorphic() {
            types.make(Shape::ForAll(self.type_variable, function))
        } else {
            function
        }
    }
}
