//! The operations on every kind of value: long integers and strings, NaNs, growing arrays and mistakes.

use std::cmp::Ordering;

use super::arguments::Arguments;
use super::fault::{DIVISION_BY_ZERO, Fault, Needed, OUT_OF_BOUNDS};
use super::run::Run;
use crate::bytecode::Widths;
use crate::model::{Arith, Compare, MAX_INTEGER_BITS, Numbers};
use crate::vm::bignum;
use crate::vm::handlers::arrays::{self, MAX_LENGTH};
use crate::vm::memory::{Big, Header, Mutator, Root, View};
use crate::vm::slots::Operation;
use crate::vm::word::WORD_BYTES;

impl Run<'_, '_> {
    /// An operation's result, from the first `count` roots. `None` says that its handler lacked only room,
    /// and has it now.
    pub fn evaluate(&mut self, operation: Operation, count: usize) -> Result<Option<Root>, Fault> {
        let (first, second) = (Root::nth(0), Root::nth(1));
        let wrong = |wanted| Err(Fault::Operand(wanted, first));
        if matches!(operation, Operation::Size | Operation::ByteAt) {
            self.flatten(first)?;
        }
        Ok(Some(match operation {
            Operation::Copy => first,
            Operation::Upvalue(_)
            | Operation::Upvalues(_)
            | Operation::Global(_)
            | Operation::Trace { .. } => {
                unreachable!("{operation:?} is not evaluated here")
            }
            Operation::Environment(_) => return wrong(Needed::Environment),
            Operation::SetGlobal(_) => return self.room_for(0),
            Operation::Make(_) => return self.room_for(1 + count),
            Operation::Closure(function) | Operation::Sibling(function) => {
                let upvalues = self.machine.place().image.module().upvalues(function);
                return self.room_for(Header::FIRST_UPVALUE + upvalues as usize);
            }
            Operation::NewCell => return self.room_for(Mutator::CELL_WORDS),
            Operation::Array => return self.room_for(Mutator::array_words(count)),
            Operation::Charge(words) => self.touch(words as usize * WORD_BYTES).map(|()| self.unit())?,

            Operation::Arith(operator) => self.arithmetic(operator, first, second)?,
            Operation::Negate => match self.view(first) {
                View::Float(number) => self.float(-number),
                View::Int(_) | View::Big(_) => self.arithmetic(Arith::Sub, self.int(0), first)?,
                _ => return wrong(Needed::Number),
            },
            Operation::Compare(operator) => {
                let order = self.order(operator, first, second)?;
                self.boolean(operator.holds(order))
            }
            Operation::Identical => {
                let are_identical = match (self.view(first), self.view(second)) {
                    (View::Float(_), View::Float(_))
                    | (View::Text(_) | View::Rope { .. }, View::Text(_) | View::Rope { .. }) => {
                        self.order(Compare::Eq, first, second)? == Some(Ordering::Equal)
                    }
                    _ => self.value(first) == self.value(second),
                };
                self.boolean(are_identical)
            }
            Operation::HasEntry(arguments, early) => self.boolean(self.has_entry(arguments, early)),
            Operation::Not => match self.view(first) {
                View::Bool(truth) => self.boolean(!truth),
                _ => return wrong(Needed::Boolean),
            },

            Operation::Concat => self.join(operation, first, second)?,
            Operation::Size => match self.view(first) {
                View::Text(bytes) => self.int(bytes.len() as i64),
                _ => return wrong(Needed::Text),
            },
            Operation::ByteAt => match (self.view(first), self.view(second)) {
                (View::Text(bytes), View::Int(index)) => {
                    let byte = usize::try_from(index.get()).ok().and_then(|index| bytes.get(index));
                    self.int((*byte.ok_or(OUT_OF_BOUNDS)?).into())
                }
                (View::Text(_), View::Big(_)) => return Err(OUT_OF_BOUNDS),
                _ => return Err(Fault::Operands(operation)),
            },

            Operation::CellGet(name) => match self.view(first) {
                View::Cell => {
                    self.heap().root(self.heap().cell_content(self.value(first)).ok_or(Fault::Early(name))?)
                }
                _ => return wrong(Needed::Cell),
            },
            Operation::CellSet => match self.view(first) {
                View::Cell => return self.room_for(0),
                _ => return Err(Fault::Operands(operation)),
            },

            Operation::Element => {
                let (heap, index) = (self.heap(), self.index_into(first, second)?);
                heap.root(heap.element(heap.get(first), index).unwrap_or(heap.unit()))
            }
            Operation::SetElement => {
                self.set_element(first, self.index_into(first, second)?, Root::nth(2))?
            }
            Operation::Extend => self.extend(first, second)?,
            Operation::Builtin(builtin) => self.builtin(builtin, Arguments::Roots { first: 0, count })?,
        }))
    }

    fn room_for(&mut self, words: usize) -> Result<Option<Root>, Fault> {
        self.reserve(words).map(|()| None)
    }

    fn arithmetic(&mut self, operator: Arith, left: Root, right: Root) -> Result<Root, Fault> {
        let operation = Operation::Arith(operator);
        match (self.view(left), self.view(right)) {
            (View::Float(a), View::Float(b)) => Ok(self.float(operator.on_floats(a, b))),
            (View::Text(_) | View::Rope { .. }, View::Text(_) | View::Rope { .. })
                if operator == Arith::Add && self.dialect.numbers == Numbers::Float =>
            {
                self.join(operation, left, right)
            }
            (View::Int(a), View::Int(b)) if self.dialect.numbers == Numbers::Wrapping => {
                Ok(self.int(operator.on_integers(a.get(), b.get()).ok_or(DIVISION_BY_ZERO)? as i64))
            }
            (View::Int(_) | View::Big(_), View::Int(_) | View::Big(_)) => {
                self.exact_arithmetic(operator, left, right)
            }
            _ => Err(Fault::Operands(operation)),
        }
    }

    fn exact_arithmetic(&mut self, operator: Arith, left: Root, right: Root) -> Result<Root, Fault> {
        let limbs = &mut [0; 2];
        let (a, b) = integers(self.heap(), left, right, limbs).expect("the caller has checked the operands");
        match operator {
            Arith::Div | Arith::Rem if b.limbs.is_empty() => return Err(DIVISION_BY_ZERO),
            // A product is checked beforehand, since nothing can interrupt it.
            Arith::Mul if a.bits() + b.bits() > MAX_INTEGER_BITS + 1 => return Err(Fault::IntegerSize),
            _ => {}
        }
        let cost = bignum::cost(operator, a, b);
        self.touch(cost.bytes_touched)?;
        let result = self.allocate(cost.words, |heap| {
            let limbs = &mut [0; 2];
            let (a, b) = integers(heap, left, right, limbs)?;
            bignum::apply(heap, operator, a, b)
        })?;
        match self.view(result) {
            View::Big(big) if big.bits() > MAX_INTEGER_BITS => Err(Fault::IntegerSize),
            _ => Ok(result),
        }
    }

    /// `None` if either is a NaN, or if `operator` asks only about equality and two strings differ in length.
    fn order(&mut self, operator: Compare, left: Root, right: Root) -> Result<Option<Ordering>, Fault> {
        if self.dialect.numbers == Numbers::Float
            && let Some((a, b)) = self.text_lengths(left, right)
        {
            if a != b && matches!(operator, Compare::Eq | Compare::Ne) {
                return Ok(None);
            }
            self.flatten(left)?;
            self.flatten(right)?;
        }
        let heap = self.heap();
        let (order, bytes) = match (self.view(left), self.view(right)) {
            (View::Float(a), View::Float(b)) => (a.partial_cmp(&b), 0),
            (View::Text(a), View::Text(b)) if self.dialect.numbers == Numbers::Float => {
                (Some(a.cmp(b)), a.len().min(b.len()))
            }
            _ => match integers(heap, left, right, &mut [0; 2]) {
                Some((a, b)) => (Some(bignum::compare(a, b)), a.limbs.len().min(b.limbs.len()) * WORD_BYTES),
                None => return Err(Fault::Operands(Operation::Compare(operator))),
            },
        };
        self.touch(bytes)?;
        Ok(order)
    }

    fn join(&mut self, operation: Operation, left: Root, right: Root) -> Result<Root, Fault> {
        let (a, b) = self.text_lengths(left, right).ok_or(Fault::Operands(operation))?;
        let cost = |run: &Self| run.heap().cost_of_join(run.value(left), run.value(right));
        // The shorter first, since the longer may then stay a rope.
        for part in if a < b { [left, right] } else { [right, left] } {
            if cost(self).is_none() {
                self.flatten(part)?;
            }
        }
        let (words, bytes_copied) = cost(self).expect("neither is a rope");
        self.touch(bytes_copied)?;
        self.allocate(words, |heap| heap.join(heap.get(left), heap.get(right), bytes_copied))
    }

    fn text_lengths(&self, left: Root, right: Root) -> Option<(usize, usize)> {
        self.heap().text_length(self.value(left)).zip(self.heap().text_length(self.value(right)))
    }

    fn index_into(&self, array: Root, index: Root) -> Result<usize, Fault> {
        let View::Array { .. } = self.view(array) else { return Err(Fault::Operand(Needed::Array, array)) };
        match self.view(index) {
            View::Float(number) => arrays::index(number),
            _ => None,
        }
        .ok_or(Fault::Operand(Needed::Index, index))
    }

    fn set_element(&mut self, array: Root, index: usize, element: Root) -> Result<Root, Fault> {
        self.lengthen(array, index + 1)?;
        self.allocate(0, |heap| {
            heap.set_element(heap.get(array), index, heap.get(element)).map(|()| heap.unit())
        })
    }

    fn extend(&mut self, array: Root, more: Root) -> Result<Root, Fault> {
        let View::Array { length } = self.view(array) else {
            return Err(Fault::Operand(Needed::Array, array));
        };
        let View::Array { length: added } = self.view(more) else {
            return Err(Fault::Operand(Needed::Spread, more));
        };
        self.touch(added * WORD_BYTES)?;
        self.lengthen(array, length + added)?;
        for index in 0..added {
            let copy = |heap: Mutator| {
                heap.set_element(heap.get(array), length + index, heap.element(heap.get(more), index)?)
            };
            if copy(self.heap()).is_none() {
                self.reserve(0)?;
                copy(self.heap()).expect("room has been reserved");
            }
        }
        Ok(self.unit())
    }

    /// Makes an array at least this long.
    fn lengthen(&mut self, array: Root, length: usize) -> Result<(), Fault> {
        if self.heap().array_length(self.value(array)) >= Some(length) {
            return Ok(());
        }
        if length > MAX_LENGTH.min(self.machine.settings().max_memory / WORD_BYTES) {
            return Err(Fault::Memory);
        }
        let words = self.heap().lengthening_words(self.value(array), length);
        self.touch(self.heap().lengthening_work(self.value(array), words).saturating_mul(WORD_BYTES))?;
        if self.heap().is_large(words) {
            self.machine.lengthen_large(array, length)?;
            self.budget.look_at_clock()?;
        } else {
            self.reserve(words)?;
            self.heap().lengthen(self.value(array), length).expect("room has been reserved");
        }
        Ok(())
    }
}

fn integers<'a>(
    heap: Mutator<'a>,
    left: Root,
    right: Root,
    [a, b]: &'a mut [u64; 2],
) -> Option<(Big<'a>, Big<'a>)> {
    bignum::integer(heap, heap.get(left), a).zip(bignum::integer(heap, heap.get(right), b))
}
