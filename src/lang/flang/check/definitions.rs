//! Flang's rules for written types, and for `type` and `data` definitions.

use std::cell::Cell;

use smallvec::SmallVec;

use super::{Checker, TypeName};
use crate::lang::common::lower::MAX_NARROW_FIELDS;
use crate::lang::common::names::Name;
use crate::lang::flang::ast::{self, TypeExpr, TypeKind};
use crate::lang::flang::type_error::TypeError;
use crate::lang::flang::types::{Constructor, DataType, Representation, Shape, Type};
use crate::syntax::Span;
use crate::syntax::depth::descend;

impl<'a> Checker<'_, 'a> {
    pub(super) fn alias(
        &mut self,
        name: Name<'a>,
        params: &'a [Name<'a>],
        written: &TypeExpr<'a>,
        span: Span,
    ) {
        self.checking.derivation.enter("Alias", span);
        let variables = self.type_variables(params);
        let body = self.type_expr(written);
        self.conclude(body);
        let body = self.close(variables, body, span);
        self.env.type_names.define(name, TypeName::Alias { params: params.len(), body });
    }

    pub(super) fn data_types(&mut self, group: &'a [ast::DataType<'a>]) {
        let declared = &*self.env.types.arena.alloc_slice_fill_iter(group.iter().map(|data| DataType {
            name: data.name.text,
            declared: Some(data.name.span),
            params: data.params.len(),
            constructors: Cell::new(&[]),
        }));
        for (written, data) in group.iter().zip(declared) {
            self.env.type_names.define(written.name, TypeName::of(data, &mut self.env.types));
        }
        group.iter().zip(declared).for_each(|(written, data)| self.data_type(written, data));
    }

    fn data_type(&mut self, written: &ast::DataType<'a>, data: &'a DataType<'a>) {
        self.checking.derivation.enter("Data", written.span);
        let variables = self.type_variables(written.params);
        let whole = self.env.types.data(data, variables);
        let result = self.close(variables, whole, written.name.span);
        let mut constructors = Vec::with_capacity(written.constructors.len());
        for (index, &(name, payload)) in written.constructors.iter().enumerate() {
            self.checking.derivation.enter("Con", name.span);
            let payload = payload.map(|payload| {
                let payload = self.type_expr(payload);
                self.close(variables, payload, name.span)
            });
            let body = payload.map_or(result, |payload| self.env.types.function(payload, result));
            let ty = self.env.types.quantify(written.params, body);
            let fields = match payload.map(|payload| payload.shape) {
                Some(Shape::Tuple(parts)) if parts.len() <= MAX_NARROW_FIELDS => parts.len(),
                Some(_) => 1,
                None => 0,
            };
            let (declared, representation) = (Some(name.span), Representation::Variant { fields });
            constructors.push(Constructor {
                name: name.text,
                declared,
                data,
                index,
                payload,
                ty,
                representation,
            });
            self.conclude(ty);
        }
        data.constructors.set(self.env.types.arena.alloc_slice_fill_iter(constructors));
        for (&(name, _), constructor) in written.constructors.iter().zip(data.constructors.get()) {
            self.env.add_constructor(name.declared(), constructor);
        }
        self.conclude(whole);
    }

    fn close(&mut self, variables: &[Type<'a>], ty: Type<'a>, place: Span) -> Type<'a> {
        let closed = self.env.types.close(variables, ty);
        self.within_limit(place, closed)
    }

    /// A new type variable for each name.
    pub(super) fn type_variables(&mut self, names: &[Name<'a>]) -> &'a [Type<'a>] {
        let variables = self.env.types.variables(names);
        for (name, variable) in names.iter().zip(variables) {
            self.env.type_variables.define(name, variable);
        }
        variables
    }

    pub(super) fn type_exprs(&mut self, written: &[&TypeExpr<'a>]) -> SmallVec<[Type<'a>; 4]> {
        written.iter().map(|part| self.type_expr(part)).collect()
    }

    /// Checks that a written type is well formed, and yields its meaning.
    pub(super) fn type_expr(&mut self, written: &TypeExpr<'a>) -> Type<'a> {
        descend(|| match written.kind {
            TypeKind::Variable(name) => self.env.type_variables.of(name).unwrap_or_else(|| self.failed()),
            TypeKind::Function(param, result) => {
                let (param, result) = (self.type_expr(param), self.type_expr(result));
                self.env.types.function(param, result)
            }
            TypeKind::Tuple(parts) => {
                let parts = self.type_exprs(parts);
                self.env.types.tuple(&parts)
            }
            TypeKind::ForAll(names, body) => {
                let variables = self.type_variables(names);
                let body = self.type_expr(body);
                let polymorphic = self.env.types.for_all(names, variables, body);
                self.within_limit(written.span, polymorphic)
            }
            TypeKind::Named(name, arguments) => self.named_type(name, arguments, written.span),
        })
        .unwrap_or(self.env.types.error)
    }

    fn named_type(&mut self, name: Name<'a>, arguments: &[&TypeExpr<'a>], at: Span) -> Type<'a> {
        let arguments = self.type_exprs(arguments);
        let Some(meaning) = self.env.type_names.of(name) else { return self.failed() };
        let (TypeName::Alias { params: wanted, .. } | TypeName::Data(&DataType { params: wanted, .. })) =
            meaning;
        match meaning {
            _ if wanted != arguments.len() => self.report(TypeError::TypeArgumentCount {
                at,
                of: name.text.into(),
                wanted,
                given: arguments.len(),
            }),
            TypeName::Data(data) => self.env.types.data(data, &arguments),
            TypeName::Alias { body, .. } => {
                let opened = self.env.types.open(body, &arguments);
                self.within_limit(at, opened)
            }
        }
    }
}
