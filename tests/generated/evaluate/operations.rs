//! What the operators and the built-in functions do to values.

use std::cmp::Ordering;

use num_bigint::BigInt;
use tvm::Language;

use super::value::{MAX_TEXT, Value};
use super::{Evaluated, Stop, failed};
use crate::feature::Feature;
use crate::tree::{ARGUMENTS, Builtin, Operator, Program};

/// A loop that squares a number would otherwise fill the memory.
const MAX_BITS: u64 = 8192;
/// The VM keeps an integer of up to so many bits, and a sign, in one word.
const WORD_BITS: u64 = 62;
/// In bytes.
const LONG_TEXT: usize = 256;

pub(super) fn negate<'a>(language: Language, operand: &Value) -> Evaluated<'a> {
    match operand {
        Value::Integer(operand) => integer(language, -operand),
        Value::Float(operand) => Ok(Value::Float(-operand)),
        _ => failed("`-` needs a number"),
    }
}

pub(super) fn binary<'a>(language: Language, operator: Operator, left: Value, right: Value) -> Evaluated<'a> {
    use Operator::{Add, Concat, Div, Mul, Rem, Sub};
    match (left, right) {
        (Value::Integer(left), Value::Integer(right)) => match operator {
            Add | Concat => integer(language, left + right),
            Sub => integer(language, left - right),
            Mul => integer(language, left * right),
            Div | Rem if right == BigInt::ZERO => Err(Stop::Thrown("division by zero".into())),
            Div => integer(language, left / right),
            Rem => integer(language, left % right),
            _ => compare(operator, Some(left.cmp(&right))),
        },
        (Value::Float(left), Value::Float(right)) => match operator {
            Add | Concat => Ok(Value::Float(left + right)),
            Sub => Ok(Value::Float(left - right)),
            Mul => Ok(Value::Float(left * right)),
            Div => Ok(Value::Float(left / right)),
            Rem => Ok(Value::Float(left % right)),
            _ => compare(operator, left.partial_cmp(&right)),
        },
        (Value::Text(left), Value::Text(right)) => match operator {
            Add | Concat if left.len() + right.len() > MAX_TEXT => Err(Stop::GaveUp),
            Add | Concat => Ok(Value::Text(format!("{left}{right}").into())),
            Sub | Mul | Div | Rem => failed("needs two numbers"),
            _ => compare(operator, Some(left.encode_utf16().cmp(right.encode_utf16()))),
        },
        _ => failed("needs two numbers"),
    }
}

pub(super) fn feature_of(operator: Operator, left: &Value, right: &Value) -> Option<Feature> {
    match (left, right) {
        (Value::Integer(left), Value::Integer(right)) => {
            let bits = left.bits().max(right.bits());
            (bits > WORD_BITS).then_some(Feature::Limbs(bits.div_ceil(64)))
        }
        (Value::Text(left), Value::Text(right)) if operator == Operator::Concat => {
            match (left.len(), right.len()) {
                (LONG_TEXT.., 1..LONG_TEXT) => Some(Feature::AppendsToLongText),
                (1..LONG_TEXT, LONG_TEXT..) => Some(Feature::PrependsToLongText),
                _ => None,
            }
        }
        _ => None,
    }
}

/// An exact result as the language keeps it: Flang wraps it to 63 bits.
fn integer<'a>(language: Language, exact: BigInt) -> Evaluated<'a> {
    if language == Language::Flang {
        let (half, mask) = (BigInt::from(1_u64 << 62), BigInt::from((1_u64 << 63) - 1));
        return Ok(Value::Integer(((exact + &half) & mask) - half));
    }
    if exact.bits() > MAX_BITS { Err(Stop::GaveUp) } else { Ok(Value::Integer(exact)) }
}

fn compare<'a>(operator: Operator, order: Option<Ordering>) -> Evaluated<'a> {
    use Ordering::{Equal, Greater, Less};
    Ok(Value::Bool(match operator {
        Operator::Eq => order == Some(Equal),
        Operator::Ne => order != Some(Equal),
        Operator::Lt => order == Some(Less),
        Operator::Le => matches!(order, Some(Less | Equal)),
        Operator::Gt => order == Some(Greater),
        Operator::Ge => matches!(order, Some(Greater | Equal)),
        _ => unreachable!("it is no comparison"),
    }))
}

pub(super) fn builtin<'a>(
    program: &Program,
    builtin: Builtin,
    arguments: &[Value<'a>],
    output: &mut String,
) -> Evaluated<'a> {
    use Value::{Float, Integer, Text};
    Ok(match (builtin, arguments) {
        (Builtin::Print, [Text(text)]) => {
            output.push_str(text);
            Value::Unit
        }
        (Builtin::Size, [Text(text)]) => Integer(text.len().into()),
        (Builtin::Sub, [Text(text), Integer(index)]) => Integer(element(text.as_bytes(), index)?.into()),
        (Builtin::Neg, [operand]) => negate(program.language, operand)?,
        (Builtin::Arg, [Integer(index)]) => Text(element(&ARGUMENTS, index)?.into()),

        (Builtin::Display, [value]) => {
            output.push_str(&(value.show(program)? + "\n"));
            value.clone()
        }
        (Builtin::Stringify, [value]) => Text(value.show(program)?.into()),
        // Each generated character is one UTF-16 unit.
        (Builtin::CharAt, [Text(text), Float(index)]) if *index >= 0.0 && index.fract() == 0.0 => {
            text.chars().nth(*index as usize).map_or(Value::Unit, |unit| Text(unit.to_string().into()))
        }
        (Builtin::CharAt, [_, _]) => failed("`char_at` needs")?,
        (Builtin::IsNumber, [value]) => Value::Bool(matches!(value, Float(_))),
        (Builtin::Abs, [value]) => Float(to_number(value)?.abs()),
        (Builtin::Floor, [value]) => Float(to_number(value)?.floor()),
        (Builtin::Sqrt, [value]) => Float(to_number(value)?.sqrt()),
        (Builtin::Max, [left, right]) => match (to_number(left)?, to_number(right)?) {
            (left, right) if left.is_nan() || right.is_nan() => Float(f64::NAN),
            (left, right) => Float(std::cmp::max_by(left, right, f64::total_cmp)),
        },
        // Optional parameters are left to the conformance cases.
        (Builtin::Stringify | Builtin::Max, _) => return Err(Stop::GaveUp),
        _ => failed(format!("but got {}", arguments.len()))?,
    })
}

fn element<T: Copy>(items: &[T], index: &BigInt) -> Result<T, Stop> {
    let item = usize::try_from(index).ok().and_then(|index| items.get(index));
    item.copied().ok_or_else(|| Stop::Thrown("index out of bounds".into()))
}

/// JavaScript's conversion, short of reading strings.
fn to_number(value: &Value) -> Result<f64, Stop> {
    match value {
        Value::Float(float) => Ok(*float),
        Value::Bool(truth) => Ok(u8::from(*truth).into()),
        Value::Text(_) => Err(Stop::GaveUp),
        _ => Ok(f64::NAN),
    }
}
