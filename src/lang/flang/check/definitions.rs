//! Flang's rules for written types, and for `type` and `data` definitions.

use std::cell::Cell;

use smallvec::SmallVec;

use super::{Checker, TypeName, distinct};
use crate::lang::common::parse::Word;
use crate::lang::common::scope::{did_you_mean, unknown};
use crate::lang::flang::ast::{self, TypeExpr, TypeKind};
use crate::lang::flang::type_error::TypeError;
use crate::lang::flang::types::{Constructor, DataType, Representation, Shape, Type};
use crate::syntax::depth::descend;
use crate::syntax::{Fallible, Span};

impl<'a> Checker<'_, 'a> {
    pub(super) fn alias(
        &mut self,
        name: Word<'a>,
        params: &'a [Word<'a>],
        written: &TypeExpr<'a>,
        span: Span,
    ) -> Fallible<()> {
        self.derivation.enter("Alias", span);
        let mark = self.env.type_variables.mark();
        let variables = self.bind_type_variables(params)?;
        let body = self.type_expr(written)?;
        self.conclude(body);
        let body = self.env.types.close(variables, body).map_err(|large| large.at(span))?;
        self.env.type_variables.reset(mark);
        self.env.type_names.bind(name.text, TypeName::Alias { params: params.len(), body });
        Ok(())
    }

    pub(super) fn data_types(&mut self, group: &'a [ast::DataType<'a>]) -> Fallible<()> {
        distinct("type", group.iter().map(|data| data.name))?;
        distinct("constructor", group.iter().flat_map(|data| data.constructors).map(|&(name, _)| name))?;
        let declared = self.env.types.arena.alloc_slice_fill_iter(group.iter().map(|data| DataType {
            name: data.name.text,
            declared: Some(data.name.span),
            params: data.params.len(),
            constructors: Cell::new(&[]),
        }));
        let declared = &*declared;
        declared.iter().for_each(|data| self.env.type_names.bind(data.name, TypeName::Data(data)));
        group.iter().zip(declared).try_for_each(|(written, data)| self.data_type(written, data))
    }

    fn data_type(&mut self, written: &ast::DataType<'a>, data: &'a DataType<'a>) -> Fallible<()> {
        self.derivation.enter("Data", written.span);
        let mark = self.env.type_variables.mark();
        let variables = self.bind_type_variables(written.params)?;
        let result = self.env.types.data(data, variables);
        let mut constructors = Vec::with_capacity(written.constructors.len());
        for (index, &(name, payload)) in written.constructors.iter().enumerate() {
            self.derivation.enter("Con", name.span);
            let payload = payload.map(|payload| self.type_expr(payload)).transpose()?;
            let types = &mut self.env.types;
            let body = payload.map_or(result, |payload| types.function(payload, result));
            let ty = types.for_all(written.params, variables, body).map_err(|large| large.at(name.span))?;
            let payload = payload
                .map(|payload| types.close(variables, payload))
                .transpose()
                .map_err(|large| large.at(name.span))?;
            let fields = payload
                .map_or(0, |payload| if let Shape::Tuple(parts) = payload.shape { parts.len() } else { 1 });
            let representation = Representation::Variant { fields };
            constructors.push(Constructor {
                name: name.text,
                declared: Some(name.span),
                data,
                index,
                payload,
                ty,
                representation,
            });
            self.conclude(ty);
        }
        self.env.type_variables.reset(mark);
        data.constructors.set(self.env.types.arena.alloc_slice_fill_iter(constructors));
        data.constructors
            .get()
            .iter()
            .for_each(|constructor| self.env.constructors.bind(constructor.name, constructor));
        self.conclude(result);
        Ok(())
    }

    pub(super) fn bind_type_variables(&mut self, names: &[Word<'a>]) -> Fallible<&'a [Type<'a>]> {
        distinct("type variable", names.iter().copied())?;
        let variables = self.env.types.variables(names);
        names
            .iter()
            .zip(variables)
            .for_each(|(name, variable)| self.env.type_variables.bind(name.text, variable));
        Ok(variables)
    }

    pub(super) fn type_exprs(&mut self, written: &[&TypeExpr<'a>]) -> Fallible<SmallVec<[Type<'a>; 4]>> {
        written.iter().map(|part| self.type_expr(part)).collect()
    }

    /// Checks that a written type is well formed, and yields its meaning.
    pub(super) fn type_expr(&mut self, written: &TypeExpr<'a>) -> Fallible<Type<'a>> {
        descend(written.span, || match written.kind {
            TypeKind::Variable(name) => self.env.type_variables.get(name.text).ok_or_else(|| {
                let known = self.env.type_variables.names().chain(self.env.type_names.names());
                let declare = || format!("declare it in brackets first, as in `fun f [{}] …`", name.text);
                unknown("type variable", name).help(did_you_mean(name.text, known).unwrap_or_else(declare))
            }),
            TypeKind::Function(param, result) => {
                self.type_exprs(&[param, result]).map(|parts| self.env.types.function(parts[0], parts[1]))
            }
            TypeKind::Tuple(parts) => self.type_exprs(parts).map(|parts| self.env.types.tuple(&parts)),
            TypeKind::ForAll(names, body) => {
                let mark = self.env.type_variables.mark();
                let variables = self.bind_type_variables(names)?;
                let body = self.type_expr(body)?;
                self.env.type_variables.reset(mark);
                self.env.types.for_all(names, variables, body).map_err(|large| large.at(written.span))
            }
            TypeKind::Named(name, arguments) => self.named_type(name, arguments, written.span),
        })
    }

    fn named_type(&mut self, name: Word<'a>, arguments: &[&TypeExpr<'a>], at: Span) -> Fallible<Type<'a>> {
        let meaning =
            self.env.type_names.get(name.text).ok_or_else(|| self.env.type_names.unknown("type", name))?;
        let (TypeName::Alias { params: wanted, .. } | TypeName::Data(&DataType { params: wanted, .. })) =
            meaning;
        if wanted != arguments.len() {
            return Err(TypeError::TypeArgumentCount {
                at,
                of: name.text.into(),
                wanted,
                given: arguments.len(),
            }
            .into());
        }
        let arguments = self.type_exprs(arguments)?;
        match meaning {
            TypeName::Data(data) => Ok(self.env.types.data(data, &arguments)),
            TypeName::Alias { body, .. } => {
                self.env.types.open(body, &arguments).map_err(|large| large.at(at))
            }
        }
    }
}
