//! The operators on every kind of value: big integers, NaNs, strings, cells and mistakes.

use num_bigint::BigInt;

use super::fault::{DIVISION_BY_ZERO, Fault, OUT_OF_BOUNDS, Wanted};
use super::{Run, big};
use crate::model::{Arith, Compare, MAX_INTEGER_BITS, Numbers, SMALL_INTEGERS};
use crate::vm::load::micro::{Binary, Operand, Slot, Unary};
use crate::vm::memory::{Heap, Immediate, Value, View};

impl Run<'_, '_> {
    pub(super) fn unary(&mut self, operator: Unary, from: Slot) -> Result<Value, Fault> {
        let wrong = |wanted| Err(Fault::Operand(wanted, Operand::Slot(from)));
        match (operator, self.view(self.slot(from))) {
            (Unary::Negate, View::Int(small)) => self.integer(-i128::from(small)),
            (Unary::Negate, View::Big(big)) => self.big(-big),
            (Unary::Negate, View::Float(float)) => Ok(Value::float(-float)),
            (Unary::Negate, _) => wrong(Wanted::Number),
            (Unary::Not, _) => Ok(self.encoding.bool(!self.boolean(from, Wanted::Boolean)?)),
            (Unary::Size, View::Text(bytes)) => Ok(Value::int(bytes.len() as i64)),
            (Unary::Size, _) => wrong(Wanted::Text),
            (Unary::CellGet(name), View::Cell(content)) => content.ok_or(Fault::Early(name)),
            (Unary::CellGet(_), _) => wrong(Wanted::Cell),
        }
    }

    pub(super) fn boolean(&self, slot: Slot, wanted: Wanted) -> Result<bool, Fault> {
        match self.view(self.slot(slot)) {
            View::Bool(truth) => Ok(truth),
            _ => Err(Fault::Operand(wanted, Operand::Slot(slot))),
        }
    }

    pub(super) fn binary(&mut self, operator: Binary, left: Operand, right: Operand) -> Result<Value, Fault> {
        let has_floats = self.dialect.numbers == Numbers::Float;
        match (operator, self.view(self.value(left)), self.view(self.value(right))) {
            (Binary::Compare(operator), ..) => {
                self.compare(operator, left, right).map(|truth| self.encoding.bool(truth))
            }
            (Binary::Arith(operator), View::Float(a), View::Float(b)) => {
                Ok(Value::float(operator.on_floats(a, b)))
            }
            (Binary::Arith(operator), View::Int(a), View::Int(b)) => {
                self.integer(operator.on_integers(a, b).ok_or(DIVISION_BY_ZERO)?)
            }
            (
                Binary::Arith(operator),
                a @ (View::Int(_) | View::Big(_)),
                b @ (View::Int(_) | View::Big(_)),
            ) => {
                let (result, work) = big::apply(operator, a, b)?;
                self.work(work)?;
                self.big(result)
            }
            (Binary::Arith(Arith::Add) | Binary::Concat, View::Text(a), View::Text(b))
                if has_floats || operator == Binary::Concat =>
            {
                self.reserve_text(a.len() + b.len())?;
                let parts = [self.value(left), self.value(right)];
                Ok(self.memory().heap.concat(parts))
            }
            (Binary::ByteAt, View::Text(bytes), View::Int(index)) => {
                let byte = usize::try_from(index).ok().and_then(|index| bytes.get(index));
                byte.map(|&byte| Value::int(byte.into())).ok_or(OUT_OF_BOUNDS)
            }
            (Binary::CellSet, View::Cell(_), _) => {
                self.reserve(0)?;
                let (cell, content) = (self.value(left), self.value(right));
                self.memory().heap.set_cell(cell, content);
                Ok(self.encoding.immediate(Immediate::Unit))
            }
            _ => Err(Fault::Operands(operator, left, right)),
        }
    }

    pub(super) fn compare(
        &mut self,
        operator: Compare,
        left: Operand,
        right: Operand,
    ) -> Result<bool, Fault> {
        let (order, work) = match (self.view(self.value(left)), self.view(self.value(right))) {
            (View::Int(a), View::Int(b)) => (Some(a.cmp(&b)), 0),
            (View::Float(a), View::Float(b)) => (a.partial_cmp(&b), 0),
            (View::Big(a), View::Big(b)) => (Some(a.cmp(b)), a.bits() as usize / 64),
            // A big integer lies beyond every small one.
            (View::Big(a), View::Int(_)) => (Some(a.cmp(&BigInt::ZERO)), 0),
            (View::Int(_), View::Big(b)) => (Some(BigInt::ZERO.cmp(b)), 0),
            (View::Text(a), View::Text(b)) if self.dialect.numbers == Numbers::Float => {
                (Some(a.cmp(b)), a.len() / 32)
            }
            _ => return Err(Fault::Operands(Binary::Compare(operator), left, right)),
        };
        self.work(work)?;
        Ok(operator.holds(order))
    }

    fn integer(&mut self, exact: i128) -> Result<Value, Fault> {
        let fits = i64::try_from(exact).is_ok_and(|small| SMALL_INTEGERS.contains(&small));
        if fits || self.dialect.numbers == Numbers::Wrapping {
            Ok(Value::int(exact as i64))
        } else {
            self.big(exact.into())
        }
    }

    /// The value of an integer, which is small again if it can be.
    fn big(&mut self, number: BigInt) -> Result<Value, Fault> {
        match i64::try_from(&number) {
            Ok(small) if SMALL_INTEGERS.contains(&small) => Ok(Value::int(small)),
            _ if number.bits() > MAX_INTEGER_BITS => Err(Fault::IntegerSize),
            _ => {
                self.reserve(Heap::BIG.words())?;
                Ok(self.memory().heap.big(number))
            }
        }
    }
}
