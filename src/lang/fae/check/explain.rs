//! What a derivation shows of the rules of TIFAE and ATFAE.

use crate::lang::common::infer::Scheme;
use crate::lang::common::operator::{Binary, Logical, Unary};
use crate::lang::fae::ast::{BindingKind, Kind};
use crate::lang::fae::type_error::STYLE;
use crate::model::{Arith, Compare};

/// What `val` adds to the environment, if that is polymorphic.
pub fn generalisation(name: &str, scheme: Scheme) -> Vec<String> {
    if scheme.generic.is_empty() { Vec::new() } else { vec![format!("{name}: {}", stable_scheme(scheme))] }
}

/// Its unknowns keep their numbers from line to line.
pub fn stable_scheme(scheme: Scheme) -> String {
    const MOST_QUANTIFIED: usize = 20;
    let generic = scheme.generic.iter().take(MOST_QUANTIFIED);
    let generic: Vec<_> = generic.map(|unknown| STYLE.stable(unknown.shape())).collect();
    let body = STYLE.stable(scheme.body.shape());
    if generic.is_empty() { body } else { format!("[{}] {{ {body} }}", generic.join(", ")) }
}

/// The specification's name for the rule, or one in its manner for an operator that it desugars.
pub fn rule_name(kind: Kind) -> &'static str {
    match kind {
        Kind::Number(_) => "τ-Num",
        Kind::Bool(_) => "τ-Bool",
        Kind::Name(_) => "τ-Id",
        Kind::Unary(Unary::Negate, ..) => "τ-Neg",
        Kind::Unary(Unary::Not, ..) => "τ-Not",
        Kind::Binary(operator, ..) => match operator {
            Binary::Arith(Arith::Add) => "τ-Add",
            Binary::Arith(Arith::Sub) => "τ-Sub",
            Binary::Arith(Arith::Mul) => "τ-Mul",
            Binary::Arith(Arith::Div) => "τ-Div",
            Binary::Arith(Arith::Rem) => "τ-Mod",
            Binary::Compare(Compare::Eq) => "τ-Eq",
            Binary::Compare(Compare::Ne) => "τ-Ne",
            Binary::Compare(Compare::Lt) => "τ-Lt",
            Binary::Compare(Compare::Le) => "τ-Le",
            Binary::Compare(Compare::Gt) => "τ-Gt",
            Binary::Compare(Compare::Ge) => "τ-Ge",
            Binary::Logical(Logical::And) => "τ-And",
            Binary::Logical(Logical::Or) => "τ-Or",
        },
        Kind::Lambda(..) => "τ-Fun",
        Kind::Call(..) => "τ-App",
        Kind::If(..) => "τ-If",
        Kind::Match(..) => "τ-Match",
        Kind::Scope(..) | Kind::Error => "τ-Val",
    }
}

pub fn binding_rule(kind: BindingKind) -> &'static str {
    match kind {
        BindingKind::Val(_) | BindingKind::Error => "τ-Val",
        BindingKind::Def { .. } => "τ-Rec",
        BindingKind::Enum(_) => "τ-TypeDef",
    }
}
