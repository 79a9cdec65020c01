//! Constant folding, which `simplify` tries on every operation. One that would fail, or make something large,
//! is left for the run.
//!
//! ```text
//! ; before                            ; after
//! %0 = 1 + 2                          %1 = 3 / 0
//! %1 = %0 / 0                         return %1
//! return %1
//! ```

use crate::ir::{Atom, Op, Tables};
use crate::model::{Builtin, Constant, Numbers, SMALL_INTEGERS};

/// The most bytes of a string that is joined while compiling.
const MAX_FOLDED_TEXT: usize = 256;

/// The result of an operation, if its operands give it away.
pub fn fold(op: Op, args: &[Atom], tables: &mut Tables) -> Option<Atom> {
    let integer = |exact: i128| match tables.dialect.numbers {
        Numbers::Wrapping => Some(Atom::Int(wrapped(exact))),
        _ => i64::try_from(exact).ok().filter(|small| SMALL_INTEGERS.contains(small)).map(Atom::Int),
    };
    let text =
        |constant| if let Constant::Text(bytes) = &tables.constants[constant] { Some(bytes) } else { None };
    match (op, args) {
        (Op::Copy, &[value]) => Some(value),
        (Op::Arith(operator), &[Atom::Int(a), Atom::Int(b)]) => integer(operator.on_integers(a, b)?),
        (Op::Arith(operator), &[Atom::Float(a), Atom::Float(b)]) => {
            Some(Atom::Float(operator.on_floats(a, b)))
        }
        (Op::Compare(operator), &[Atom::Int(a), Atom::Int(b)]) => {
            Some(Atom::Bool(operator.holds(Some(a.cmp(&b)))))
        }
        (Op::Compare(operator), &[Atom::Float(a), Atom::Float(b)]) => {
            Some(Atom::Bool(operator.holds(a.partial_cmp(&b))))
        }
        (Op::Neg, &[Atom::Int(a)]) => integer(-i128::from(a)),
        (Op::Neg, &[Atom::Float(a)]) => Some(Atom::Float(-a)),
        (Op::Not, &[Atom::Bool(a)]) => Some(Atom::Bool(!a)),
        (Op::Size, &[Atom::Constant(a)]) => Some(Atom::Int(text(a)?.len() as i64)),
        (Op::Concat, &[Atom::Constant(a), Atom::Constant(b)]) => {
            let (a, b) = (text(a)?, text(b)?);
            let joined = (a.len() + b.len() <= MAX_FOLDED_TEXT).then(|| [&a[..], b].concat())?;
            Some(Atom::Constant(tables.constants.intern(Constant::Text(joined))))
        }
        (Op::Identical, &[a, b]) => Some(Atom::Bool(are_identical(a, b)?)),
        (Op::Call, &[Atom::Builtin(Builtin::List)]) => Some(Atom::Null),
        (Op::Call, &[Atom::Builtin(Builtin::IsNull), value]) => {
            Some(Atom::Bool(are_identical(value, Atom::Null)?))
        }
        (Op::Call, &[Atom::Builtin(Builtin::IsPair), value]) if value.var().is_none() => {
            Some(Atom::Bool(false))
        }
        _ => None,
    }
}

/// Keeps the low 63 bits.
fn wrapped(exact: i128) -> i64 {
    (exact as i64) << 1 >> 1
}

/// The result of `a === b`, if both are constants. Comparing the atoms gives it: equal strings are one constant,
/// and atoms compare their doubles as numbers, just as the machine does.
fn are_identical(a: Atom, b: Atom) -> Option<bool> {
    if a.var().is_some() || b.var().is_some() { None } else { Some(a == b) }
}
