//! The predeclared names of Source §1: their values and their types.

use std::f64::consts;

use crate::ir::Atom;
use crate::model::{Builtin, Numbers};

const CONSTANTS: [(&str, f64); 10] = [
    ("Infinity", f64::INFINITY),
    ("NaN", f64::NAN),
    ("math_E", consts::E),
    ("math_LN2", consts::LN_2),
    ("math_LN10", consts::LN_10),
    ("math_LOG2E", consts::LOG2_E),
    ("math_LOG10E", consts::LOG10_E),
    ("math_PI", consts::PI),
    ("math_SQRT1_2", consts::FRAC_1_SQRT_2),
    ("math_SQRT2", consts::SQRT_2),
];

pub fn predeclared() -> impl Iterator<Item = (&'static str, Atom)> {
    let builtins = Builtin::ALL.iter().filter(|builtin| builtin.is_available(Numbers::Float));
    let builtins = builtins.map(|&builtin| (builtin.name(), Atom::Builtin(builtin)));
    CONSTANTS
        .into_iter()
        .map(|(name, value)| (name, Atom::Float(value)))
        .chain([("undefined", Atom::Unit)])
        .chain(builtins)
}

#[derive(Clone, Copy)]
pub enum Base {
    Number,
    Bool,
    String,
    Undefined,
    /// A new type variable at each use.
    Any,
}

/// The parameters, if the value is a function, and then the result.
pub fn signature(value: Atom) -> (Option<&'static [Base]>, Base) {
    use Base::*;
    use Builtin::*;
    let Atom::Builtin(builtin) = value else {
        return (None, if value == Atom::Unit { Undefined } else { Number });
    };
    match builtin {
        // A type that fits every use.
        Display | RawDisplay | Error | Max | Min | Hypot | CharAt | Arity => (None, Any),
        IsBoolean | IsFunction | IsNumber | IsString | IsUndefined => (Some(&[Any]), Bool),
        GetTime | Random => (Some(&[]), Number),
        ParseInt => (Some(&[String, Number]), Number),
        Prompt => (Some(&[String]), String),
        Stringify => (Some(&[Any]), String),
        Atan2 | Imul | Pow => (Some(&[Number, Number]), Number),
        _ => (Some(&[Number]), Number),
    }
}
