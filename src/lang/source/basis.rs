//! The predeclared names of each chapter: their values, and in §1 their types.

use std::f64::consts;

use super::library;
use crate::ir::Atom;
use crate::lang::chapter::Chapter;
use crate::lang::common::names::BinderKind;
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

/// What a predeclared name stands for.
#[derive(Clone, Copy)]
pub enum Predeclared {
    Value(Atom),
    /// The function of this name in the library.
    Library(&'static str),
}

impl Predeclared {
    pub fn kind(self) -> BinderKind {
        match self {
            Self::Value(Atom::Builtin(_)) | Self::Library(_) => BinderKind::Function,
            Self::Value(_) => BinderKind::Value,
        }
    }
}

pub fn predeclared(chapter: Chapter) -> impl Iterator<Item = (&'static str, Predeclared)> {
    // Source §1 has no library, and does not wait for it to be read.
    let library = (chapter > Chapter::One).then(library::public_functions).into_iter().flatten();
    let library = library.filter(move |function| function.chapter <= chapter);
    builtins(chapter).chain(library.map(|function| (function.name, Predeclared::Library(function.name))))
}

/// The constants, and the functions that the machine provides.
pub fn builtins(chapter: Chapter) -> impl Iterator<Item = (&'static str, Predeclared)> {
    let builtins = Builtin::ALL
        .iter()
        .filter(move |&&builtin| builtin.fits(Numbers::Float) && chapter_of(builtin) <= chapter);
    let builtins = builtins.map(|&builtin| (builtin.name(), Atom::Builtin(builtin)));
    CONSTANTS
        .into_iter()
        .map(|(name, value)| (name, Atom::Float(value)))
        .chain([("undefined", Atom::Unit)])
        .chain(builtins)
        .map(|(name, value)| (name, Predeclared::Value(value)))
}

pub fn first_chapter_with(name: &str) -> Option<Chapter> {
    let builtin = Builtin::ALL.iter().find(|builtin| builtin.name() == name && builtin.fits(Numbers::Float));
    let in_library = || library::public_functions().find(|function| function.name == name);
    builtin.map(|&builtin| chapter_of(builtin)).or_else(|| Some(in_library()?.chapter))
}

fn chapter_of(builtin: Builtin) -> Chapter {
    use Builtin::*;
    match builtin {
        Pair | Head | Tail | List | IsPair | IsNull | DisplayList | ListToString => Chapter::Two,
        SetHead | SetTail | IsArray | ArrayLength => Chapter::Three,
        Parse | Tokenize => Chapter::Four,
        _ => Chapter::One,
    }
}

/// A type of Source §1 that has no parts.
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
