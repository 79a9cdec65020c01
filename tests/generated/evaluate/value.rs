//! The evaluator's values, and how each language prints them.

use std::rc::Rc;

use num_bigint::BigInt;
use tvm::Language;

use super::{Scope, Stop};
use crate::tree::{Builtin, Function, Notation, Program, Variant};

/// In bytes, for strings and printed values. Both can double at every turn of a loop.
pub const MAX_TEXT: usize = 10_000;

#[derive(Clone)]
pub(super) enum Value<'a> {
    Integer(BigInt),
    Float(f64),
    Bool(bool),
    Text(Rc<str>),
    Unit,
    Variant(Variant, Rc<[Value<'a>]>),
    Closure(&'a Function, Scope<'a>),
    Constructor(Variant),
    Builtin(Builtin),
}

impl Value<'_> {
    pub fn text(&self) -> &str {
        let Self::Text(text) = self else { panic!("a program of Flang is always well typed") };
        text
    }

    pub fn show(&self, program: &Program) -> Result<String, Stop> {
        let shown = match (self, program.language) {
            (Self::Integer(integer), _) => integer.to_string(),
            (Self::Float(float), _) => ryu_js::Buffer::new().format(*float).into(),
            (Self::Bool(truth), Language::Flang) => if *truth { "True" } else { "False" }.into(),
            (Self::Bool(truth), _) => truth.to_string(),
            (Self::Text(text), Language::Flang) => {
                format!("\"{}\"", text.bytes().map(escaped).collect::<String>())
            }
            (Self::Text(text), _) => serde_json::Value::from(&**text).to_string(),
            (Self::Unit, Language::Flang) => "Unit".into(),
            (Self::Unit, _) => "undefined".into(),
            (Self::Variant(variant, fields), _) => stacker::maybe_grow(64 << 10, 4 << 20, || {
                show_variant(variant.declared(&program.data), fields, program)
            })?,
            // It would print as its source laid out afresh, which the conformance cases cover.
            (_, Language::Source) => return Err(Stop::GaveUp),
            (Self::Constructor(variant), Language::Atfae) => format!("<constructor: {variant}>"),
            _ => "<function>".into(),
        };
        if shown.len() > MAX_TEXT { Err(Stop::GaveUp) } else { Ok(shown) }
    }

    /// Its notation, if it is a variant with fields.
    fn compound(&self, program: &Program) -> Option<Notation> {
        match self {
            Self::Variant(variant, fields) if !fields.is_empty() => Some(program.data[variant.data].notation),
            _ => None,
        }
    }
}

fn show_variant(variant: Variant, fields: &[Value], program: &Program) -> Result<String, Stop> {
    let shown = fields.iter().map(|field| field.show(program)).collect::<Result<Vec<_>, _>>()?;
    let listed = shown.join(", ");
    let is_bare_payload = |field: &Value| {
        !listed.starts_with('-') && matches!(field.compound(program), None | Some(Notation::Tuple))
    };
    Ok(match (program.data[variant.data].notation, fields) {
        _ if program.language == Language::Atfae => format!("{variant}({listed})"),
        (Notation::Tuple, _) => format!("({listed})"),
        (Notation::List, []) => "Nil".into(),
        (Notation::List, [head, ..]) if head.compound(program) == Some(Notation::List) => {
            format!("({}) :: {}", shown[0], shown[1])
        }
        (Notation::List, _) => shown.join(" :: "),
        (Notation::Named, []) => variant.to_string(),
        (Notation::Named, [only]) if is_bare_payload(only) => format!("{variant} {listed}"),
        (Notation::Named, _) => format!("{variant} ({listed})"),
    })
}

/// A byte of a Flang string. No generated string has another byte with a letter escape.
fn escaped(byte: u8) -> String {
    match byte {
        b'\n' => "\\n".into(),
        b'"' | b'\\' => format!("\\{}", char::from(byte)),
        b' '..=b'~' => char::from(byte).into(),
        _ => format!("\\{byte:03}"),
    }
}
