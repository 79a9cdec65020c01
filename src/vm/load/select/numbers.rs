//! The rows for arithmetic and comparisons, which depend on the number model and on constant operands.

use crate::model::{Arith, Builtin, Compare};
use crate::vm::dispatch::table::*;
use crate::vm::dispatch::{Branch, Constant, Write};
use crate::vm::handlers::floats::Modulus;
use crate::vm::handlers::integers::{Divisor, Interval, OrEqual, PowerOfTwo};
use crate::vm::handlers::{Comparison, Equality, Order};
use crate::vm::intrinsics::Rounding;
use crate::vm::slots::{Constants, Slot, Source, small_divisor};
use crate::vm::word::{Int, Word};

pub struct Numeric<'a> {
    pub constants: &'a Constants,
    /// The slot that the instruction above computes.
    pub previous: Option<Slot>,
}

impl Numeric<'_> {
    fn has_floats(&self) -> bool {
        self.constants.encoding.has_floats()
    }

    /// For an operator whose operands may be exchanged: the one that was just computed goes first, to be piped.
    fn commuted(&self, left: Slot, right: Slot) -> (Slot, Slot, Order) {
        if self.previous == Some(right) {
            (right, left, Order::Exchanged)
        } else {
            (left, right, Order::AsWritten)
        }
    }

    pub fn extreme(&self, builtin: Builtin, left: Slot, right: Slot, to: Write) -> Row {
        let (left, right, _) = self.commuted(left, right);
        let (left, right) = (left.into(), right.into());
        if builtin == Builtin::Max {
            FMax { left, right, to: to.into() }.into()
        } else {
            FMin { left, right, to: to.into() }.into()
        }
    }

    pub fn negation(&self, number: Slot, to: Write) -> Row {
        if self.has_floats() {
            FMulK { left: number.into(), right: -1.0, to: to.into() }.into()
        } else {
            KSub { right: number.into(), left: Int::new(0), to }.into()
        }
    }

    pub fn arithmetic(&self, operator: Arith, inputs: &[Source], to: Write) -> Option<Row> {
        let encoding = self.constants.encoding;
        match (operator, inputs[0], inputs[1]) {
            (_, Source::Slot(left), Source::Slot(right)) => self.on_slots(operator, left, right, to),
            (_, Source::Slot(slot), Source::Constant(word))
            | (Arith::Add | Arith::Mul, Source::Constant(word), Source::Slot(slot)) => {
                if self.has_floats() {
                    self.with_float(operator, slot, word, to)
                } else {
                    self.with_integer(operator, slot, word, to)
                }
            }
            (Arith::Sub, Source::Constant(word), Source::Slot(right)) => Some(match encoding.float(word) {
                Some(left) => FKSub { right: right.into(), left, to: to.into() }.into(),
                None => KSub { right: right.into(), left: encoding.int(word)?, to }.into(),
            }),
            (Arith::Div, Source::Constant(word), Source::Slot(right)) => {
                Some(FKDiv { right: right.into(), left: encoding.float(word)?, to: to.into() }.into())
            }
            _ => None,
        }
    }

    fn on_slots(&self, operator: Arith, left: Slot, right: Slot, to: Write) -> Option<Row> {
        let (left, right, order) = match operator {
            Arith::Add | Arith::Mul => self.commuted(left, right),
            Arith::Sub if self.has_floats() && self.previous == Some(right) => {
                return Some(FSubFrom { right: right.into(), left: left.into(), to: to.into() }.into());
            }
            Arith::Div if self.has_floats() && self.previous == Some(right) => {
                return Some(FDivInto { right: right.into(), left: left.into(), to: to.into() }.into());
            }
            Arith::Sub | Arith::Div | Arith::Rem => (left, right, Order::AsWritten),
        };
        let (left, right) = (left.into(), right.into());
        Some(match (operator, self.has_floats()) {
            (Arith::Add, false) => Add { left, right, to }.into(),
            (Arith::Sub, false) => Sub { left, right, to }.into(),
            (Arith::Mul, false) => Mul { left, right, to }.into(),
            (Arith::Div, false) => Div { left, right, to }.into(),
            (Arith::Rem, false) => Rem { left, right, to }.into(),
            (Arith::Add, true) => FAdd { left, right, order, to: to.into() }.into(),
            (Arith::Sub, true) => FSub { left, right, to: to.into() }.into(),
            (Arith::Mul, true) => FMul { left, right, to: to.into() }.into(),
            (Arith::Div, true) => FDiv { left, right, to: to.into() }.into(),
            (Arith::Rem, true) => {
                FRem { left, right, rounding: Rounding::if_available()?, to: to.into() }.into()
            }
        })
    }

    fn with_integer(&self, operator: Arith, left: Slot, word: Word, to: Write) -> Option<Row> {
        let (left, right) = (left.into(), self.constants.encoding.int(word)?);
        let divisor = || small_divisor(word, self.constants.encoding);
        Some(match operator {
            Arith::Add => AddK { left, right, to }.into(),
            Arith::Sub if right == Int::MIN => return None,
            Arith::Sub => AddK { left, right: Int::new(-right.get()), to }.into(),
            Arith::Mul => MulK { left, factor: right.get(), to }.into(),
            Arith::Div if divisor()?.is_power_of_two() => {
                DivPow2 { left, divisor: PowerOfTwo::new(divisor()?), to }.into()
            }
            Arith::Rem if divisor()?.is_power_of_two() => {
                RemPow2 { left, divisor: PowerOfTwo::new(divisor()?), to }.into()
            }
            Arith::Div => DivK { left, divisor: Divisor::new(divisor()?), to }.into(),
            Arith::Rem => RemK { left, divisor: Divisor::new(divisor()?), to }.into(),
        })
    }

    fn with_float(&self, operator: Arith, left: Slot, word: Word, to: Write) -> Option<Row> {
        let (left, right) = (left.into(), self.constants.encoding.float(word)?);
        let fraction = right.to_bits() & ((1 << (f64::MANTISSA_DIGITS - 1)) - 1);
        let has_exact_reciprocal = fraction == 0 && right.is_normal() && right.recip().is_normal();
        Some(match operator {
            Arith::Add => FAddK { left, right, to: to.into() }.into(),
            Arith::Sub => FAddK { left, right: -right, to: to.into() }.into(),
            Arith::Mul => FMulK { left, right, to: to.into() }.into(),
            Arith::Div if has_exact_reciprocal => FMulK { left, right: right.recip(), to: to.into() }.into(),
            Arith::Div => FDivK { left, right, to: to.into() }.into(),
            Arith::Rem => {
                let divisor = small_divisor(word, self.constants.encoding)?;
                FRemK { left, modulus: Modulus::new(divisor, Rounding::if_available()?), to: to.into() }
                    .into()
            }
        })
    }

    pub fn comparison(&self, operator: Compare, left: Slot, right: Slot, to: Write) -> Row {
        let (left, right, comparison) = (left.into(), right.into(), Comparison::new(operator));
        if self.has_floats() {
            FTest { left, right, comparison, equality: Equality::Strict, to }.into()
        } else {
            Test { left, right, comparison, to }.into()
        }
    }

    pub fn identity(&self, left: Slot, right: Slot, to: Write) -> Row {
        let (left, right, comparison) = (left.into(), right.into(), Comparison::new(Compare::Eq));
        FTest { left, right, comparison, equality: Equality::Identity, to }.into()
    }

    pub fn branch(&self, operator: Compare, inputs: &[Source], when: bool, target: Branch) -> Option<Row> {
        // A NaN takes the slow path, so the negation is exact here.
        self.jump_if(if when { operator } else { operator.negated() }, inputs, Equality::Strict, target)
    }

    pub fn branch_on_identity(&self, inputs: &[Source], when: bool, target: Branch) -> Option<Row> {
        self.jump_if(if when { Compare::Eq } else { Compare::Ne }, inputs, Equality::Identity, target)
    }

    fn jump_if(
        &self,
        operator: Compare,
        inputs: &[Source],
        equality: Equality,
        target: Branch,
    ) -> Option<Row> {
        match (inputs[0], inputs[1]) {
            (Source::Slot(left), Source::Slot(right)) => {
                Some(self.if_slots(operator, left, right, equality, target))
            }
            (Source::Slot(slot), Source::Constant(word)) => {
                self.if_bound(operator, slot, word, equality, target)
            }
            (Source::Constant(word), Source::Slot(slot)) => {
                self.if_bound(operator.mirrored(), slot, word, equality, target)
            }
            (Source::Constant(_), Source::Constant(_)) => None,
        }
    }

    fn if_slots(
        &self,
        operator: Compare,
        left: Slot,
        right: Slot,
        equality: Equality,
        target: Branch,
    ) -> Row {
        let is_exchanged = match operator {
            // Integers have rows for only one way round.
            Compare::Lt | Compare::Le | Compare::Gt | Compare::Ge if !self.has_floats() => {
                matches!(operator, Compare::Gt | Compare::Ge)
            }
            _ => self.previous == Some(right),
        };
        let (operator, left, right) =
            if is_exchanged { (operator.mirrored(), right, left) } else { (operator, left, right) };
        let (left, right) = (left.into(), right.into());
        match (operator, self.has_floats()) {
            (Compare::Eq, false) => IfEq { left, right, target }.into(),
            (Compare::Ne, false) => IfNe { left, right, target }.into(),
            (Compare::Lt | Compare::Gt, false) => {
                IfLess { left, right, or_equal: OrEqual::No, target }.into()
            }
            (Compare::Le | Compare::Ge, false) => {
                IfLess { left, right, or_equal: OrEqual::Yes, target }.into()
            }
            (Compare::Eq, true) => FIfEq { left, right, equality, target }.into(),
            (Compare::Ne, true) => FIfNe { left, right, equality, target }.into(),
            (Compare::Lt, true) => FIfLt { left, right, target }.into(),
            (Compare::Le, true) => FIfLe { left, right, target }.into(),
            (Compare::Gt, true) => FIfGt { left, right, target }.into(),
            (Compare::Ge, true) => FIfGe { left, right, target }.into(),
        }
    }

    fn if_bound(
        &self,
        operator: Compare,
        slot: Slot,
        word: Word,
        equality: Equality,
        target: Branch,
    ) -> Option<Row> {
        let (value, encoding) = (slot.into(), self.constants.encoding);
        if let Some(bound) = encoding.int(word) {
            return Some(IfRange { value, interval: Interval::new(operator, bound)?, target }.into());
        }
        let is_text = self.constants.is_short_text(word);
        Some(match (operator, encoding.float(word)) {
            (Compare::Eq, Some(right)) => FIfEqK { left: value, right, equality, target }.into(),
            (Compare::Ne, Some(right)) => FIfNeK { left: value, right, equality, target }.into(),
            (Compare::Lt, Some(right)) => FIfLtK { left: value, right, target }.into(),
            (Compare::Le, Some(right)) => FIfLtK { left: value, right: right.next_up(), target }.into(),
            (Compare::Gt, Some(right)) => FIfGtK { left: value, right, target }.into(),
            (Compare::Ge, Some(right)) => FIfGtK { left: value, right: right.next_down(), target }.into(),
            (Compare::Eq, None) if is_text => IfText { value, text: Constant(word), equality, target }.into(),
            (Compare::Ne, None) if is_text => {
                IfNotText { value, text: Constant(word), equality, target }.into()
            }
            (_, None) if equality == Equality::Identity => {
                if_constant(slot, word, operator == Compare::Eq, target)
            }
            (_, None) => return None,
        })
    }
}

/// Jumps if `when` says whether a slot holds this immediate.
pub fn if_constant(slot: Slot, immediate: Word, when: bool, target: Branch) -> Row {
    let (value, constant) = (slot.into(), Constant(immediate));
    if when { IfIs { value, constant, target }.into() } else { IfIsNot { value, constant, target }.into() }
}
