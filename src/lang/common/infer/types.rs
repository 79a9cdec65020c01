//! Simple types with unknowns. They are graphs with sharing, so every walk marks what it has seen.

use std::cell::Cell;

use smallvec::SmallVec;

pub type Type<'a> = &'a Node<'a>;
pub type Types<'a> = SmallVec<[Type<'a>; 4]>;

pub struct Node<'a> {
    pub(super) shape: Cell<Shape<'a>>,
    /// The last walk that saw it, and what that walk made of it.
    pub(super) visit: Cell<(u32, Option<Type<'a>>)>,
}

#[derive(Clone, Copy)]
pub enum Shape<'a> {
    Named(&'a str, Addable),
    /// `is_ground` records that some walk found no unknown inside, so that later ones skip it.
    Function {
        params: &'a [Type<'a>],
        result: Type<'a>,
        is_ground: bool,
    },
    /// `level` counts the generalising definitions around the outermost name that mentions it.
    Unknown {
        number: u64,
        level: u32,
        addable: Addable,
    },
    /// A copy of a wide scheme that is made only if something looks inside it. It stands for all the
    /// unknowns that the copy will have, which are numbered from `number`.
    Instance {
        scheme: &'a Scheme<'a>,
        number: u64,
        level: u32,
    },
    Solved(Type<'a>),
    /// The type of something with an error. It agrees with every type, so that no second error follows.
    Error,
}

/// Whether `+` takes the type; of an unknown, whether it must.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Addable {
    No,
    Yes,
}

impl<'a> Node<'a> {
    /// What the type is, through any solved unknowns.
    pub fn shape(&self) -> Shape<'a> {
        let mut shape = self.shape.get();
        while let Shape::Solved(next) = shape {
            shape = next.shape.get();
        }
        shape
    }

    pub fn is_error(&self) -> bool {
        matches!(self.shape(), Shape::Error)
    }

    /// Whether it is this named type.
    pub fn is(&self, named: Type<'a>) -> bool {
        matches!((self.shape(), named.shape()), (Shape::Named(a, _), Shape::Named(b, _)) if a == b)
    }

    /// The number and level of an unknown or an instance.
    pub(super) fn variable(&self) -> Option<(u64, u32)> {
        match self.shape.get() {
            Shape::Unknown { number, level, .. } | Shape::Instance { number, level, .. } => {
                Some((number, level))
            }
            _ => None,
        }
    }
}

/// A type with the unknowns that each use replaces, in the order of their creation.
#[derive(Clone, Copy)]
pub struct Scheme<'a> {
    pub generic: &'a [Type<'a>],
    pub body: Type<'a>,
    /// Whether a use yields a [`Shape::Instance`] in place of a copy.
    pub(super) is_wide: bool,
}

/// What a function yields, if this is the type of one.
pub fn result_of<'a>(ty: Type<'a>) -> Option<Type<'a>> {
    if let Shape::Function { result, .. } = ty.shape() { Some(result) } else { None }
}

impl<'a> Scheme<'a> {
    pub fn new(generic: &'a [Type<'a>], body: Type<'a>) -> Self {
        Self { generic, body, is_wide: false }
    }
}

impl<'a> From<Type<'a>> for Scheme<'a> {
    fn from(body: Type<'a>) -> Self {
        Self::new(&[], body)
    }
}
