//! The library's functions. A callback may change the list being walked, so it matters when each part is read.

use super::expressions::as_truth;
use super::value::{Array, Value};
use super::{Evaluated, Evaluator, Stop, failed};
use crate::feature::Feature;
use crate::stateful::tree::Library;

impl<'a> Evaluator<'a> {
    pub(super) fn library(&mut self, function: Library, arguments: &[Value<'a>]) -> Evaluated<'a> {
        use Value::{Bool, Null, Number};
        if matches!(function, Library::Abs | Library::Floor | Library::Max | Library::Min) {
            self.watch_mathematics(arguments);
        }
        Ok(match (function, arguments) {
            (Library::Display, &[value]) => {
                self.output += &(value.show(0)? + "\n");
                value
            }
            (Library::Abs, &[value]) => Number(to_number(value)?.abs()),
            (Library::Floor, &[value]) => Number(to_number(value)?.floor()),
            (Library::Max, _) => Number(maximum(arguments, 1.0)?),
            (Library::Min, _) => Number(-maximum(arguments, -1.0)?),
            (Library::IsFunction, [value]) => Bool(matches!(value, Value::Closure(_) | Value::Library(_))),
            (Library::IsArray, [value]) => Bool(matches!(value, Value::Array(_))),
            (Library::IsPair, [value]) => Bool(value.as_pair().is_some()),
            (Library::IsNull, [value]) => Bool(value.is(Null)),
            (Library::ArrayLength, [Value::Array(array)]) => {
                self.watch_length(array);
                Number(array.borrow().len() as f64)
            }
            (Library::ArrayLength, [_]) => failed("array")?,
            (Library::Pair, [_, _]) => self.array(arguments.to_vec()),
            (Library::Head, &[pair]) => head(pair)?,
            (Library::Tail, &[pair]) => tail(pair)?,
            (Library::SetHead | Library::SetTail, &[pair, value]) => {
                parts(pair)?.borrow_mut()[usize::from(function == Library::SetTail)] = value;
                self.features.insert(Feature::MutatesPair);
                Value::Undefined
            }
            (Library::List, _) => self.list(arguments, Null),
            (Library::Length, &[list]) => Number(self.pairs(list)?.len() as f64),
            (Library::Reverse, &[list]) => {
                let reversed: Vec<_> = self.elements(list)?.into_iter().rev().collect();
                self.list(&reversed, Null)
            }
            (Library::Append, &[front, back]) => {
                let elements = self.elements(front)?;
                self.list(&elements, back)
            }
            (Library::Member, &[wanted, mut list]) => {
                while !list.is(Null) && !head(list)?.is(wanted) {
                    self.count_step()?;
                    list = tail(list)?;
                }
                list
            }
            (Library::Equal, &[left, right]) => Bool(self.equal(left, right)?),
            _ => self.higher_order(function, arguments)?,
        })
    }

    fn higher_order(&mut self, function: Library, arguments: &[Value<'a>]) -> Evaluated<'a> {
        let mut results = Vec::new();
        match (function, arguments) {
            (Library::BuildList, &[action, Value::Number(count)]) => {
                for index in (0..count as u32).rev() {
                    results.insert(0, self.call_back(action, &[Value::Number(index.into())])?);
                }
            }
            (Library::Map, &[action, mut list]) => {
                while !list.is(Value::Null) {
                    let element = head(list)?;
                    list = tail(list)?;
                    results.push(self.call_back(action, &[element])?);
                }
            }
            (Library::Filter, &[test, mut list]) => {
                while !list.is(Value::Null) {
                    if as_truth(self.call_back(test, &[head(list)?])?)? {
                        results.push(head(list)?);
                    }
                    list = tail(list)?;
                }
            }
            (Library::ForEach, &[action, mut list]) => {
                while !list.is(Value::Null) {
                    self.call_back(action, &[head(list)?])?;
                    list = tail(list)?;
                }
                return Ok(Value::Bool(true));
            }
            (Library::Accumulate, &[combine, mut so_far, list]) => {
                for pair in self.pairs(list)?.into_iter().rev() {
                    so_far = self.call_back(combine, &[head(pair)?, so_far])?;
                }
                return Ok(so_far);
            }
            _ => return failed(format!("but got {}", arguments.len())),
        }
        Ok(self.list(&results, Value::Null))
    }

    fn call_back(&mut self, callback: Value<'a>, arguments: &[Value<'a>]) -> Evaluated<'a> {
        self.count_step()?;
        self.features.insert(Feature::LibraryCallsBack);
        self.call(callback, arguments)
    }

    fn list(&self, elements: &[Value<'a>], end: Value<'a>) -> Value<'a> {
        elements.iter().rev().fold(end, |rest, &element| self.array(vec![element, rest]))
    }

    fn pairs(&mut self, mut list: Value<'a>) -> Result<Vec<Value<'a>>, Stop> {
        let mut pairs = Vec::new();
        while !list.is(Value::Null) {
            self.count_step()?;
            pairs.push(list);
            list = tail(list)?;
        }
        Ok(pairs)
    }

    fn elements(&mut self, list: Value<'a>) -> Result<Vec<Value<'a>>, Stop> {
        self.pairs(list)?.into_iter().map(head).collect()
    }

    /// An array that is no pair equals nothing.
    fn equal(&mut self, left: Value<'a>, right: Value<'a>) -> Result<bool, Stop> {
        let mut unvisited = vec![(left, right)];
        while let Some((left, right)) = unvisited.pop() {
            self.count_step()?;
            if left.as_pair().is_some() && right.as_pair().is_some() {
                unvisited.extend([(tail(left)?, tail(right)?), (head(left)?, head(right)?)]);
            } else if matches!(left, Value::Array(_)) || !left.is(right) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

fn parts<'a>(pair: Value<'a>) -> Result<&'a Array<'a>, Stop> {
    pair.as_pair().map_or_else(|| failed("needs a"), Ok)
}

fn head(pair: Value) -> Evaluated {
    Ok(parts(pair)?.borrow()[0])
}

fn tail(pair: Value) -> Evaluated {
    Ok(parts(pair)?.borrow()[1])
}

/// JavaScript's conversion, short of reading strings.
fn to_number(value: Value) -> Result<f64, Stop> {
    match value {
        Value::Number(number) => Ok(number),
        Value::Bool(truth) => Ok(u8::from(truth).into()),
        Value::Null => Ok(0.0),
        Value::Text(_) => Err(Stop::GaveUp),
        _ => Ok(f64::NAN),
    }
}

/// The greatest of the values, each times `sign`.
fn maximum(values: &[Value], sign: f64) -> Result<f64, Stop> {
    let numbers = values.iter().map(|&value| to_number(value)).collect::<Result<Vec<_>, _>>()?;
    if numbers.iter().any(|number| number.is_nan()) {
        return Ok(f64::NAN);
    }
    Ok(numbers.into_iter().map(|number| sign * number).max_by(f64::total_cmp).unwrap_or(f64::NEG_INFINITY))
}
