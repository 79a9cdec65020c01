//! ATFAE's rules for enums and `match`.

use rustc_hash::FxHashSet;

use super::{Checker, Declared, Enum, Expected, Value};
use crate::lang::common::infer::{Addable, Shape, Type};
use crate::lang::common::names::{Name, repeated};
use crate::lang::fae::ast::{self, Arm, Expr, Kind};
use crate::lang::fae::type_error::{Reason, TypeError};

impl<'a> Checker<'_, 'a> {
    /// τ-TypeDef, but for its last premise, which `close` checks.
    pub(super) fn t_type_def(&mut self, name: Name<'a>, written: &ast::Enum<'a>) {
        let ty = match written.hides.get() {
            Some(first) => {
                let first = self.infer.checking.names.binders[first].span;
                self.report(TypeError::EnumDeclaredAgain { name, first })
            }
            None if written.variants.is_empty() => self.infer.failed(),
            None => self.infer.unifier.named(name.text, Addable::No),
        };
        self.context.types.define(name, ty);

        let (arena, variants) = (self.infer.unifier.arena, written.variants);
        let by_name = arena.alloc_slice_fill_iter(variants.iter().map(|variant| {
            let fields =
                &*arena.alloc_slice_fill_iter(variant.fields.iter().map(|field| self.well_formed(field)));
            let constructor = self.infer.unifier.function(fields, ty);
            self.define(variant.name, Value::new(constructor, Declared::Fields(variant)));
            (variant, fields)
        }));
        by_name.sort_by_key(|(variant, _)| variant.name.text);
        if !ty.is_error() {
            self.context.enums.insert(name.text, arena.alloc(Enum { name, variants, by_name }));
        }
    }

    pub(super) fn t_match(
        &mut self,
        value: Expr<'a>,
        arms: &'a [Arm<'a>],
        expected: Expected<'a>,
    ) -> Type<'a> {
        let found = self.expr(value, None);
        let enumeration = match found.shape() {
            Shape::Named(name, _) => self.context.enums.get(name).copied(),
            _ => None,
        };
        match enumeration {
            Some(enumeration) => self.patterns(enumeration, value, arms),
            None if found.is_error() => {}
            None => _ = self.report(TypeError::NotAnEnum { value: value.span, found }),
        }

        let (mut first, mut has_error) = (None, false);
        for arm in arms {
            let mut found = self.branch(arm.body, expected);
            match first {
                Some(first) => found = self.meet(arm.body, found, first),
                None if found.is_error() => {}
                None => first = Some((found, Reason::FirstCase(arm.body.result().span))),
            }
            has_error |= found.is_error();
        }
        first.filter(|_| !has_error).map_or(self.infer.unifier.error, |(ty, _)| ty)
    }

    /// Types the cases' variables, and checks that the cases name each variant exactly once.
    fn patterns(&mut self, enumeration: &Enum<'a>, value: Expr<'a>, arms: &'a [Arm<'a>]) {
        let Enum { name, variants, by_name } = *enumeration;
        let mut has_stray_case = false;
        for arm in arms {
            let Ok(found) = by_name.binary_search_by_key(&arm.variant.text, |(variant, _)| variant.name.text)
            else {
                has_stray_case = true;
                self.report(TypeError::UnknownVariant { arm, enumeration: name, variants });
                continue;
            };
            let (variant, fields) = by_name[found];
            self.infer.checking.resolution.link(arm.variant, variant.name.declared());
            if fields.len() != arm.variables.len() {
                self.report(TypeError::FieldCount { arm, declared: variant.name.span, wanted: fields.len() });
                continue;
            }
            for (variable, &ty) in arm.variables.iter().zip(fields) {
                self.define(variable, Value::new(ty, Declared::Nowhere));
            }
        }
        for [first, again] in repeated(arms.iter().map(|arm| arm.variant)) {
            has_stray_case = true;
            self.report(TypeError::RepeatedCase { again, first: first.span });
        }

        // A case with a wrong name was probably meant for a variant that looks missing.
        if arms.len() < variants.len() && !has_stray_case && !self.infer.checking.findings.is_full() {
            let named: FxHashSet<_> = arms.iter().map(|arm| arm.variant.text).collect();
            let missing: Vec<_> =
                variants.iter().filter(|variant| !named.contains(variant.name.text)).collect();
            let is_whole = !arms.iter().any(|arm| matches!(arm.body.kind, Kind::Error));
            if is_whole && !missing.is_empty() {
                self.report(TypeError::MissingCases { value: value.span, enumeration: name, missing });
            }
        }
    }
}
