//! Flang's semantic types.
//!
//! A bound variable is a de Bruijn index, so types that are equal up to renaming have the same shape,
//! and substitution cannot capture. Binders keep their names only for printing.

use std::cell::Cell;
use std::hash::{Hash, Hasher};

use bumpalo::Bump;
use rustc_hash::{FxHashMap, FxHasher};
use smallvec::SmallVec;

use crate::lang::common::effort::{Effort, TooLarge, Walker};
use crate::lang::common::names::Name;
use crate::syntax::Span;

pub type Type<'a> = &'a Node<'a>;

pub struct Node<'a> {
    pub shape: Shape<'a>,
    /// How many binders around it its indices need. With `newest`, it lets a walk skip most of a type.
    pub dangling: u32,
    /// The number of the newest type variable in it; zero if it has none.
    pub newest: u32,
    /// How many parts it has, counted as a tree, up to the most that a `u32` holds.
    size: u32,
    /// The same for types that print alike.
    hash: u32,
}

impl Node<'_> {
    pub fn is_error(&self) -> bool {
        matches!(self.shape, Shape::Error)
    }

    /// Whether it is this data type, whatever its arguments.
    pub fn is(&self, data: &DataType) -> bool {
        matches!(self.shape, Shape::Data(its, _) if std::ptr::addr_eq(its, data))
    }
}

#[derive(Clone, Copy)]
pub enum Shape<'a> {
    /// Counts names outward, from the last name of the nearest binder.
    Bound(u32),
    /// A type parameter that is in scope.
    Variable(&'a Variable<'a>),
    ForAll(&'a [Name<'a>], Type<'a>),
    /// The parameter and the result.
    Function(&'a [Type<'a>; 2]),
    Tuple(&'a [Type<'a>]),
    Data(&'a DataType<'a>, &'a [Type<'a>]),
    /// The type of something with an error. It equals every type, so that no second error follows.
    Error,
}

#[derive(Clone, Copy)]
pub struct Variable<'a> {
    pub name: Name<'a>,
    /// The variables of one binder have consecutive numbers.
    pub number: u32,
}

/// A type constructor. Each declaration makes a new one, so its address is its identity.
pub struct DataType<'a> {
    pub name: &'a str,
    /// `None` for the basis.
    pub declared: Option<Span>,
    pub params: usize,
    pub constructors: Cell<&'a [Constructor<'a>]>,
}

pub struct Constructor<'a> {
    pub name: &'a str,
    pub declared: Option<Span>,
    pub data: &'a DataType<'a>,
    /// Its position among its type's constructors.
    pub index: usize,
    /// The type's parameters dangle in it.
    pub payload: Option<Type<'a>>,
    pub ty: Type<'a>,
    pub representation: Representation,
}

/// What a constructor's values are at run time.
#[derive(Clone, Copy, PartialEq)]
pub enum Representation {
    Bool(bool),
    Unit,
    /// A payload that is declared as a tuple is spread over the fields, which saves an object,
    /// unless it is so wide that every pattern would pay for that.
    Variant {
        fields: usize,
    },
    /// The list's `::`.
    Cons,
}

impl<'a> Shape<'a> {
    pub fn parts(&self) -> &[Type<'a>] {
        match self {
            Self::Bound(_) | Self::Variable(_) | Self::Error => &[],
            Self::ForAll(_, body) => std::slice::from_ref(body),
            Self::Function(parts) => &parts[..],
            Self::Tuple(parts) | Self::Data(_, parts) => parts,
        }
    }

    fn hash(&self) -> u32 {
        let mut hasher = FxHasher::default();
        std::mem::discriminant(self).hash(&mut hasher);
        match self {
            Self::Bound(number) | Self::Variable(Variable { number, .. }) => number.hash(&mut hasher),
            Self::ForAll(names, _) => names.as_ptr().hash(&mut hasher),
            Self::Data(data, _) => std::ptr::from_ref(*data).hash(&mut hasher),
            Self::Function(_) | Self::Tuple(_) | Self::Error => {}
        }
        self.parts().iter().for_each(|part| part.hash.hash(&mut hasher));
        hasher.finish() as u32
    }

    /// How many names it binds in its parts.
    pub fn binds(&self) -> u32 {
        if let Self::ForAll(names, _) = self { names.len() as u32 } else { 0 }
    }
}

/// Makes and compares types.
pub struct Types<'a> {
    pub arena: &'a Bump,
    pub effort: Effort,
    pub error: Type<'a>,
    variables: u32,
    /// What large types have been opened to, by their address and a hash of their arguments.
    opened: FxHashMap<(*const Node<'a>, u64), Opened<'a>>,
}

#[derive(Clone, Copy)]
struct Opened<'a> {
    arguments: &'a [Type<'a>],
    result: Type<'a>,
}

impl Walker for Types<'_> {
    fn effort(&mut self) -> &mut Effort {
        &mut self.effort
    }
}

impl<'a> Types<'a> {
    pub fn new(arena: &'a Bump) -> Self {
        let error = arena.alloc(Node { shape: Shape::Error, dangling: 0, newest: 0, size: 1, hash: 0 });
        Self { arena, effort: Effort::default(), error, variables: 0, opened: FxHashMap::default() }
    }

    pub fn make(&mut self, shape: Shape<'a>) -> Type<'a> {
        self.effort.count_node();
        let most =
            |measure: fn(&Node) -> u32| shape.parts().iter().map(|part| measure(part)).max().unwrap_or(0);
        let (dangling, newest) = match shape {
            Shape::Bound(index) => (index + 1, 0),
            Shape::Variable(variable) => (0, variable.number),
            _ => (most(|part| part.dangling).saturating_sub(shape.binds()), most(|part| part.newest)),
        };
        let size = shape.parts().iter().fold(1, |size: u32, part| size.saturating_add(part.size));
        self.arena.alloc(Node { shape, dangling, newest, size, hash: shape.hash() })
    }

    pub fn function(&mut self, param: Type<'a>, result: Type<'a>) -> Type<'a> {
        self.make(Shape::Function(self.arena.alloc([param, result])))
    }

    pub fn tuple(&mut self, parts: &[Type<'a>]) -> Type<'a> {
        self.make(Shape::Tuple(self.arena.alloc_slice_copy(parts)))
    }

    pub fn data(&mut self, data: &'a DataType<'a>, arguments: &[Type<'a>]) -> Type<'a> {
        self.make(Shape::Data(data, self.arena.alloc_slice_copy(arguments)))
    }

    /// A new variable for each name.
    pub fn variables(&mut self, names: &[Name<'a>]) -> &'a [Type<'a>] {
        self.arena.alloc_slice_fill_iter(names.iter().map(|&name| {
            self.variables += 1;
            self.make(Shape::Variable(self.arena.alloc(Variable { name, number: self.variables })))
        }))
    }

    /// Binds `variables`, which one call of [`variables`](Self::variables) made, under their names.
    pub fn for_all(
        &mut self,
        names: &'a [Name<'a>],
        variables: &[Type<'a>],
        body: Type<'a>,
    ) -> Result<Type<'a>, TooLarge> {
        let body = self.close(variables, body)?;
        Ok(self.quantify(names, body))
    }

    /// Binds the indices that dangle in `body` under these names.
    pub fn quantify(&mut self, names: &'a [Name<'a>], body: Type<'a>) -> Type<'a> {
        if names.is_empty() { body } else { self.make(Shape::ForAll(names, body)) }
    }

    /// Turns `variables` into dangling indices. No newer variable may be free in `ty`.
    pub fn close(&mut self, variables: &[Type<'a>], ty: Type<'a>) -> Result<Type<'a>, TooLarge> {
        let (Some(first), Some(last)) = (variables.first(), variables.last()) else { return Ok(ty) };
        self.rewrite(ty, 0, &|types, ty, depth| match ty.shape {
            _ if ty.newest < first.newest => Some(ty),
            Shape::Variable(variable) => {
                Some(types.make(Shape::Bound(depth + last.newest - variable.number)))
            }
            _ => None,
        })
    }

    /// Puts `arguments` in place of the indices that dangle in `ty`. A large type is copied only once for
    /// the same arguments, however often it is used.
    pub fn open(&mut self, ty: Type<'a>, arguments: &[Type<'a>]) -> Result<Type<'a>, TooLarge> {
        const MAX_SMALL: u32 = 64;
        if ty.dangling == 0 {
            return Ok(ty);
        }
        if ty.size <= MAX_SMALL {
            return self.substitute(ty, arguments);
        }
        let mut hasher = FxHasher::default();
        arguments.iter().for_each(|argument| argument.hash.hash(&mut hasher));
        let key = (std::ptr::from_ref(ty), hasher.finish());
        if let Some(&earlier) = self.opened.get(&key)
            && self.all_equal(earlier.arguments, arguments)?
        {
            return Ok(earlier.result);
        }
        let result = self.substitute(ty, arguments)?;
        self.opened.insert(key, Opened { arguments: self.arena.alloc_slice_copy(arguments), result });
        Ok(result)
    }

    fn substitute(&mut self, ty: Type<'a>, arguments: &[Type<'a>]) -> Result<Type<'a>, TooLarge> {
        self.rewrite(ty, 0, &|_, ty, depth| match ty.shape {
            _ if ty.dangling <= depth => Some(ty),
            Shape::Bound(index) => Some(arguments[arguments.len() - 1 - (index - depth) as usize]),
            _ => None,
        })
    }

    /// Copies a type, but for the parts that `replace` has an answer for. `depth` counts the names bound so far.
    fn rewrite(
        &mut self,
        ty: Type<'a>,
        depth: u32,
        replace: &impl Fn(&mut Self, Type<'a>, u32) -> Option<Type<'a>>,
    ) -> Result<Type<'a>, TooLarge> {
        if let Some(replacement) = replace(self, ty, depth) {
            return Ok(replacement);
        }
        self.effort.spend(ty.shape.parts().len())?;
        self.descend(|types| {
            let parts =
                ty.shape.parts().iter().map(|part| types.rewrite(part, depth + ty.shape.binds(), replace));
            let parts = parts.collect::<Result<SmallVec<[_; 4]>, _>>()?;
            Ok(match ty.shape {
                Shape::Bound(_) | Shape::Variable(_) | Shape::Error => ty,
                Shape::ForAll(names, _) => types.make(Shape::ForAll(names, parts[0])),
                Shape::Function(_) => types.function(parts[0], parts[1]),
                Shape::Tuple(_) => types.tuple(&parts),
                Shape::Data(data, _) => types.data(data, &parts),
            })
        })
    }

    pub fn equal(&mut self, left: Type<'a>, right: Type<'a>) -> Result<bool, TooLarge> {
        Ok(std::ptr::eq(left, right) || self.all_equal(&[left], &[right])?)
    }

    fn all_equal(&mut self, left: &[Type<'a>], right: &[Type<'a>]) -> Result<bool, TooLarge> {
        let mut pending: SmallVec<[_; 8]> = left.iter().copied().zip(right.iter().copied()).collect();
        while let Some((left, right)) = pending.pop() {
            let is_alike = match (left.shape, right.shape) {
                _ if std::ptr::eq(left, right) => continue,
                (Shape::Error, _) | (_, Shape::Error) => continue,
                (Shape::Bound(a), Shape::Bound(b)) => a == b,
                (Shape::Variable(a), Shape::Variable(b)) => a.number == b.number,
                (Shape::ForAll(a, _), Shape::ForAll(b, _)) => a.len() == b.len(),
                (Shape::Function(_), Shape::Function(_)) => true,
                (Shape::Tuple(a), Shape::Tuple(b)) => a.len() == b.len(),
                (Shape::Data(a, _), Shape::Data(b, _)) => std::ptr::eq(a, b),
                _ => false,
            };
            if !is_alike {
                return Ok(false);
            }
            self.effort.spend(left.shape.parts().len())?;
            pending.extend(left.shape.parts().iter().copied().zip(right.shape.parts().iter().copied()));
        }
        Ok(true)
    }
}
