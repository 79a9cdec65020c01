//! The typing rules of Flang for programs and bindings. Each function is named after the construct that
//! it checks.

mod definitions;
mod expressions;
mod patterns;

use bumpalo::Bump;
use smallvec::SmallVec;

use super::ast::{Binding, Definition, Function, Param, Program, Target};
use super::basis::{Basis, Primitive};
use super::type_error::{Reason, TypeError};
use super::type_text::{brief, full};
use super::types::{Constructor, DataType, Representation, Type, Types};
use crate::lang::common::effort::{Effort, TooLarge};
use crate::lang::common::names::{BinderId, BinderKind, ByBinder, Names};
use crate::lang::common::phases::{Checking, ResultType};
use crate::model::ResultLine;
use crate::syntax::Span;

#[derive(Clone, Copy)]
enum TypeName<'a> {
    Data(&'a DataType<'a>),
    /// Its parameters dangle in its body.
    Alias {
        params: usize,
        body: Type<'a>,
    },
}

impl<'a> TypeName<'a> {
    /// A data type without parameters is always the same type, which all its mentions can share.
    fn of(data: &'a DataType<'a>, types: &mut Types<'a>) -> Self {
        if data.params == 0 {
            Self::Alias { params: 0, body: types.data(data, &[]) }
        } else {
            Self::Data(data)
        }
    }
}

/// The specification's four environments, which a session keeps from entry to entry.
pub struct Environment<'a> {
    types: Types<'a>,
    basis: Basis<'a>,
    type_variables: ByBinder<Type<'a>>,
    type_names: ByBinder<TypeName<'a>>,
    pub constructors: ByBinder<&'a Constructor<'a>>,
    /// The types of values, constructors included.
    pub values: ByBinder<Type<'a>>,
}

impl<'a> Environment<'a> {
    /// Also predeclares the types and constructors of the basis.
    pub fn new(arena: &'a Bump, names: &mut Names<'a>) -> Self {
        let mut types = Types::new(arena);
        let basis = Basis::new(&mut types);
        let (type_variables, type_names, constructors, values) = Default::default();
        let mut env = Self { types, basis, type_variables, type_names, constructors, values };
        for data in basis.data_types {
            let basic =
                [basis.bool, basis.integer, basis.string, basis.unit].into_iter().find(|ty| ty.is(data));
            let meaning = basic.map_or(TypeName::Data(data), |body| TypeName::Alias { params: 0, body });
            env.type_names.set(names.predeclare(data.name, BinderKind::Type), meaning);
            for constructor in data.constructors.get() {
                if constructor.representation != Representation::Cons {
                    env.add_constructor(
                        names.predeclare(constructor.name, BinderKind::Constructor),
                        constructor,
                    );
                }
            }
        }
        env
    }

    pub fn predeclare(&mut self, binder: BinderId, primitive: Primitive) {
        self.values.set(binder, self.basis.type_of(primitive, &mut self.types));
    }

    fn add_constructor(&mut self, binder: BinderId, constructor: &'a Constructor<'a>) {
        self.constructors.set(binder, constructor);
        self.values.set(binder, constructor.ty);
    }

    pub fn text(&mut self, ty: Type<'a>) -> Result<String, TooLarge> {
        full(ty, &mut self.types.effort)
    }
}

pub fn check<'c, 'a>(
    env: &'c mut Environment<'a>,
    program: Program<'a>,
    checking: Checking<'c, 'a>,
) -> Option<ResultType> {
    env.types.effort = Effort::for_source(checking.file.text.len());
    Checker { env, checking }.program(program)
}

/// The type that an expression's context requires, and why. It is carried down into branches, rules and
/// parts, so that the one which contradicts it gets the blame.
type Expected<'a> = Option<(Type<'a>, Reason<'a>)>;

struct Checker<'c, 'a> {
    env: &'c mut Environment<'a>,
    checking: Checking<'c, 'a>,
}

impl<'a> Checker<'_, 'a> {
    fn program(mut self, program: Program<'a>) -> Option<ResultType> {
        self.checking.derivation.enter("Program", program.span);
        for definition in program.definitions {
            match *definition {
                Definition::Alias { name, params, body, span } => self.alias(name, params, body, span),
                Definition::Data(group) => self.data_types(group),
                Definition::Binding(binding) => self.binding(binding),
            }
        }
        let result = program.body.map(|body| (body.span, self.expr(body, None)));
        self.checking.derivation.leave(|| result.map_or("ok".into(), |(_, ty)| brief(ty)));

        let (span, ty) = result.filter(|_| self.checking.findings.error_count() == 0)?;
        let is_unit = self.env.types.equal(ty, self.env.basis.unit).unwrap_or(false);
        let text = self.checking.within_limit(span, self.env.text(ty))?;
        Some(ResultType { text, line: if is_unit { ResultLine::Nothing } else { ResultLine::ValueAndType } })
    }

    fn binding(&mut self, binding: Binding<'a>) {
        match binding {
            Binding::Functions(group) => self.functions(group),
            Binding::Let { target, annotation, value, span } => {
                self.checking.derivation.enter("Let", span);
                let ty = match annotation {
                    Some(written) => {
                        let wanted = self.type_expr(written);
                        self.expect(value, wanted, Reason::Annotation(written.span));
                        wanted
                    }
                    None => self.expr(value, None),
                };
                self.bind(target, ty);
                self.conclude(ty);
            }
            Binding::Effect(expr) => {
                self.checking.derivation.enter("Statement", expr.span);
                self.expect(expr, self.env.basis.unit, Reason::Statement);
                self.conclude(self.env.basis.unit);
            }
            Binding::Error(..) => {}
        }
    }

    fn functions(&mut self, group: &'a [Function<'a>]) {
        let signatures: SmallVec<[_; 1]> = group.iter().map(|function| self.signature(function)).collect();
        for (function, (whole, result)) in group.iter().zip(signatures) {
            self.checking.derivation.enter("Fun", function.name.span.to(function.body.span));
            self.expect(function.body, result, Reason::Annotation(function.result.span));
            self.conclude(whole);
        }
    }

    /// Types a function and its parameters. Yields its type, and that of its body.
    fn signature(&mut self, function: &Function<'a>) -> (Type<'a>, Type<'a>) {
        // For each list of type parameters its variables, and for each value parameter its one type.
        let mut params: SmallVec<[&[Type]; 4]> = SmallVec::new();
        for param in function.params {
            params.push(match *param {
                Param::Types(names) => self.type_variables(names),
                Param::Value(name, written) => {
                    let ty = self.type_expr(written);
                    self.bind(Some(name), ty);
                    self.env.types.arena.alloc([ty])
                }
            });
        }
        let result = self.type_expr(function.result);
        let mut whole = result;
        for (param, types) in function.params.iter().zip(params).rev() {
            whole = match *param {
                Param::Types(names) => {
                    let polymorphic = self.env.types.for_all(names, types, whole);
                    self.within_limit(function.name.span, polymorphic)
                }
                Param::Value(..) => self.env.types.function(types[0], whole),
            };
        }
        self.bind(Some(function.name), whole);
        (whole, result)
    }

    fn bind(&mut self, target: Target<'a>, ty: Type<'a>) {
        if let Some(name) = target {
            self.checking.assume(name, || brief(ty));
            self.env.values.define(name, ty);
        }
    }

    fn conclude(&mut self, ty: Type<'a>) {
        self.checking.derivation.leave(|| brief(ty));
    }

    /// The type of something whose error has been reported already.
    fn failed(&mut self) -> Type<'a> {
        self.checking.derivation.fail();
        self.env.types.error
    }

    #[cold]
    fn report(&mut self, error: TypeError<'a>) -> Type<'a> {
        self.checking.error(error.place(), || error.word(&self.env.basis));
        self.env.types.error
    }

    fn within_limit(&mut self, place: Span, ty: Result<Type<'a>, TooLarge>) -> Type<'a> {
        self.checking.within_limit(place, ty).unwrap_or(self.env.types.error)
    }
}
