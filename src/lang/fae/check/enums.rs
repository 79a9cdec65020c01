//! ATFAE's rules for enums and `match`.

use std::cell::Cell;

use rustc_hash::FxHashSet;

use super::{Checker, Declared, Types, Value};
use crate::lang::common::infer::{Addable, Shape, Type};
use crate::lang::common::parse::{Word, repeated};
use crate::lang::common::scope::{did_you_mean, unknown};
use crate::lang::fae::ast::{Arm, Expr, Variant};
use crate::lang::fae::type_error::{Reason, TypeError};
use crate::syntax::Fallible;

/// A name is enough to tell enums apart, since none is declared twice in a scope or escapes its own.
pub struct Enum<'a> {
    name: Word<'a>,
    ty: Type<'a>,
    variants: &'a [Variant<'a>],
    /// The variants with their fields' types, sorted by name. Set once those are known to be well formed.
    by_name: Cell<&'a [(&'a Variant<'a>, &'a [Type<'a>])]>,
}

impl<'a> Checker<'_, 'a> {
    /// τ-TypeDef, but for its last premise, which `close` checks.
    pub(super) fn t_type_def(&mut self, name: Word<'a>, variants: &'a [Variant<'a>]) -> Fallible<()> {
        if let Some(first) = self.env.enums.get(name.text) {
            return Err(self.error(TypeError::EnumDeclaredAgain { name, first: first.name.span }));
        }
        let (arena, ty) = (self.env.arena, self.env.unifier.named(name.text, Addable::No));
        let enumeration = arena.alloc(Enum { name, ty, variants, by_name: Cell::new(&[]) });
        self.env.enums.bind(name.text, enumeration);
        let mut by_name = bumpalo::collections::Vec::with_capacity_in(variants.len(), arena);
        for variant in variants {
            let fields =
                variant.fields.iter().map(|field| self.well_formed(field)).collect::<Fallible<Types>>()?;
            let constructor = self.env.unifier.function(&fields, ty);
            self.env.values.bind(
                variant.name.text,
                Value { scheme: constructor.into(), declared: Declared::Fields(variant) },
            );
            by_name.push((variant, &*arena.alloc_slice_copy(&fields)));
        }
        by_name.sort_by_key(|(variant, _)| variant.name.text);
        enumeration.by_name.set(by_name.into_bump_slice());
        Ok(())
    }

    pub(super) fn enum_type(&self, name: Word<'a>) -> Fallible<Type<'a>> {
        self.env.enums.get(name.text).map(|enumeration| enumeration.ty).ok_or_else(|| {
            let nearest = did_you_mean(name.text, self.env.enums.names().chain(["Number", "Boolean"]));
            let all = "the types are `Number`, `Boolean`, functions, and the enums declared so far";
            unknown("type", name).help(nearest.unwrap_or(all.into()))
        })
    }

    pub(super) fn t_match(&mut self, value: Expr<'a>, arms: &'a [Arm<'a>]) -> Fallible<Type<'a>> {
        let found = self.expr(value)?;
        let enumeration =
            if let Shape::Named(name, _) = found.shape() { self.env.enums.get(name) } else { None };
        let enumeration =
            enumeration.ok_or_else(|| self.error(TypeError::NotAnEnum { value: value.span, found }))?;
        let fields = fields_of_arms(enumeration, value, arms).map_err(|error| self.error(error))?;
        let mut first = None;
        for (arm, fields) in arms.iter().zip(fields) {
            let found =
                self.with_names(arm.variables.iter().map(|variable| variable.text), fields, arm.body)?;
            let wanted = *first.get_or_insert(found);
            self.unify(arm.body, found, wanted, Reason::FirstCase(arms[0].body.result().span))?;
        }
        Ok(first.expect("the grammar requires a case"))
    }
}

/// The types of each case's variables, if the cases name each variant exactly once.
fn fields_of_arms<'a>(
    enumeration: &Enum<'a>,
    value: Expr,
    arms: &'a [Arm<'a>],
) -> Result<Vec<&'a [Type<'a>]>, TypeError<'a>> {
    let by_name = enumeration.by_name.get();
    let mut all = Vec::with_capacity(arms.len());
    for arm in arms {
        let Ok(found) = by_name.binary_search_by_key(&arm.variant.text, |(variant, _)| variant.name.text)
        else {
            let variants = enumeration.variants.iter().map(|variant| variant.name.text).collect();
            return Err(TypeError::UnknownVariant { arm, enumeration: enumeration.name, variants });
        };
        let (variant, fields) = by_name[found];
        if fields.len() != arm.variables.len() {
            return Err(TypeError::FieldCount { arm, declared: variant.name.span, wanted: fields.len() });
        }
        all.push(fields);
    }
    if let Some((first, again)) = repeated(arms.iter().map(|arm| arm.variant)) {
        return Err(TypeError::RepeatedCase { again, first: first.span });
    }
    if arms.len() < by_name.len() {
        let named: FxHashSet<_> = arms.iter().map(|arm| arm.variant.text).collect();
        let missing = enumeration.variants.iter().filter(|variant| !named.contains(variant.name.text));
        let missing = missing.map(|variant| (variant.name.text, variant.fields.len())).collect();
        return Err(TypeError::MissingCases { value: value.span, enumeration: enumeration.name, missing });
    }
    Ok(all)
}
