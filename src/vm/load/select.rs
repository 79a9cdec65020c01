//! Chooses the fastest handler for each micro-instruction, and packs the operands that it expects.
//!
//! Each arm here is the other half of a handler in `exec::handlers`. Whatever has no handler of its own
//! gets [`Op::Slow`].

use std::cmp::Ordering;

use super::micro::{Address, Binary, Condition, Micro, Operand, Slot, Sources, Switch, SwitchId, Unary};
use crate::bytecode::{FunctionId, Module};
use crate::model::{Arith, Builtin, Compare, Numbers, SMALL_INTEGERS};
use crate::syntax::{Index, Table};
use crate::vm::exec::{Op, Operands, Packed};
use crate::vm::math;
use crate::vm::memory::{Encoding, Header, Immediate, Value, WORD};

/// A closure's instruction also holds the offset of its code, which leaves room for fewer slots.
pub const MAX_LISTED_UPVALUES: usize = 4;

/// Whether there is a handler for this constant as a right operand, or no use in having it in a slot.
pub fn takes_right_constant(numbers: Numbers, operator: Binary, value: Value) -> bool {
    match operator {
        Binary::Arith(Arith::Div) if numbers == Numbers::Float => is_number(numbers, value),
        Binary::Arith(Arith::Div | Arith::Rem) => divisor(Encoding::of(numbers), value).is_some(),
        Binary::Arith(_) => is_number(numbers, value),
        _ => false,
    }
}

pub fn takes_left_constant(numbers: Numbers, operator: Binary, value: Value) -> bool {
    match operator {
        Binary::Arith(Arith::Add | Arith::Sub | Arith::Mul) => is_number(numbers, value),
        Binary::Arith(Arith::Div) => numbers == Numbers::Float && is_number(numbers, value),
        _ => false,
    }
}

/// Any other constant does better in a slot, where the handlers for strings find it.
pub fn is_number(numbers: Numbers, value: Value) -> bool {
    let encoding = Encoding::of(numbers);
    encoding.int(value).is_some() || encoding.float(value).is_some_and(f64::is_finite)
}

/// For `handlers::integers::holds`.
fn truth_table(operator: Compare) -> u32 {
    let bit = |order| if operator.holds(Some(order)) { Value::TRUTH_BIT as u32 } else { 0 };
    bit(Ordering::Less) | bit(Ordering::Equal) << 1 | bit(Ordering::Greater) << 2
}

fn divisor(encoding: Encoding, value: Value) -> Option<u32> {
    let whole = encoding.float(value).filter(|float| float.fract() == 0.0).map(|float| float as i64);
    u32::try_from(whole.or(encoding.int(value))?).ok().filter(|&divisor| divisor >= 2)
}

/// A handler with its operands.
#[derive(Clone, Copy)]
pub struct Choice {
    pub op: Op,
    pub operands: Operands,
    /// The operand that a fused predecessor can hand over in a register.
    pub first: Option<Slot>,
}

impl Choice {
    fn of(op: Op) -> Self {
        Self { op, operands: Operands::default(), first: None }
    }

    fn to(mut self, slot: Slot) -> Self {
        self.operands.to = slot.offset();
        self
    }

    fn first(mut self, slot: Slot) -> Self {
        (self.operands.first, self.first) = (slot.offset(), Some(slot));
        self
    }

    fn second(mut self, second: u32) -> Self {
        self.operands.second = second;
        self
    }

    fn extra(mut self, extra: u32) -> Self {
        self.operands.extra = extra;
        self
    }

    fn constant(mut self, constant: u64) -> Self {
        self.operands.constant = constant;
        self
    }

    /// The handler out of `listed` for that many slots, or else `run`.
    fn gathering(sources: Sources, listed: &[Op], run: Op) -> Self {
        match sources {
            Sources::Listed { slots, count } => {
                let mut choice = Self::of(listed[usize::from(count) - 1]);
                choice.operands.set_listed(slots.map(|slot| Slot(slot.into()).offset() as u16));
                choice
            }
            Sources::Run { first, count } => Self { first: None, ..Self::of(run).first(first).second(count) },
        }
    }
}

pub struct Selector<'a> {
    pub module: &'a Module,
    pub encoding: Encoding,
    pub entries: &'a Table<FunctionId, Address>,
    pub switches: &'a Table<SwitchId, Switch>,
    /// The dense jump tables that the choices point to.
    pub tables: Vec<Box<[i32]>>,
    pub here: Address,
    /// The slot that the previous micro-instruction computes.
    pub previous: Option<Slot>,
}

impl Selector<'_> {
    pub fn select(&mut self, micro: Micro) -> Choice {
        self.fast(micro).unwrap_or(Choice::of(Op::Slow))
    }

    fn fast(&mut self, micro: Micro) -> Option<Choice> {
        let of = Choice::of;
        let has_floats = self.module.dialect.numbers == Numbers::Float;
        let closure_check = |count| Header::closure(count, 0).0;
        Some(match micro {
            Micro::Move { to, from: Operand::Slot(from) } => of(Op::Move).to(to).first(from),
            Micro::Move { to, from: Operand::Const(value) } => of(Op::Const).to(to).constant(value.0),
            Micro::Upvalue { to, closure, upvalue } => {
                let offset = ((2 + upvalue.index()) * WORD) as u64;
                of(Op::Upvalue)
                    .to(to)
                    .second(closure.offset())
                    .constant(offset.wrapping_sub(self.encoding.bias))
            }
            Micro::Global { to, global } => of(Op::Global).to(to).second(global.0),
            Micro::Unary { operator, to, from } => match operator {
                Unary::Negate if has_floats => of(Op::FMulK).constant((-1.0_f64).to_bits()),
                Unary::Negate => of(Op::KSub),
                Unary::Not => of(Op::Not).constant(self.encoding.bool(false).0),
                Unary::Size => of(Op::Size),
                Unary::CellGet(_) => of(Op::CellGet).constant(self.encoding.immediate(Immediate::Empty).0),
            }
            .to(to)
            .first(from),
            Micro::Binary { operator, to, left, right } => self.binary(operator, left, right)?.to(to),
            Micro::Builtin { to, builtin, args } => builtin_call(builtin, args)?.to(to),
            Micro::Closure { to, function, upvalues } => {
                let header = Header::closure(self.module.functions[function].arity, upvalues.len());
                let listed = [Op::Closure1, Op::Closure2, Op::Closure3, Op::Closure4];
                let choice = Choice::gathering(upvalues, &listed, Op::ClosureRun);
                choice.to(to).extra(self.offset(self.entries[function])).constant(header.0)
            }

            Micro::Sibling { to, function, closure } => {
                let (arity, upvalues) =
                    (self.module.functions[function].arity, self.module.functions[function].upvalues.len());
                let choice = of(Op::Sibling).to(to).first(closure).second(upvalues as u32);
                choice.extra(self.offset(self.entries[function])).constant(Header::closure(arity, upvalues).0)
            }

            // No language has both floats and variants, so these handlers know the integers' encoding.
            Micro::Make { .. } | Micro::Case { .. } | Micro::Switch { .. } if has_floats => return None,
            Micro::Make { to, variant, fields } => {
                let listed = [Op::Make1, Op::Make2, Op::Make3, Op::Make4, Op::Make5, Op::Make6];
                Choice::gathering(fields, &listed, Op::MakeRun)
                    .to(to)
                    .constant(Header::variant(variant, fields.len()).0)
            }
            Micro::Case { value, variant, first, target } => {
                let fields = self.module.variants[variant].fields;
                let fixed = [Op::Case0, Op::Case1, Op::Case2, Op::Case3, Op::Case4, Op::Case5, Op::Case6];
                let expected = match fields {
                    0 => self.encoding.immediate(Immediate::Variant(variant)).0,
                    _ => Header::variant(variant, fields as usize).0,
                };
                let choice = of(fixed.get(fields as usize).copied().unwrap_or(Op::CaseRun));
                choice.to(first).first(value).second(fields).extra(self.offset(target)).constant(expected)
            }
            Micro::Switch { value, table } => self.switch(table)?.first(value),

            Micro::Jump { target } => of(Op::Jump).extra(self.offset(target)),
            Micro::Loop { target } => of(Op::Loop).extra(self.offset(target)),
            Micro::TailCallDirect { function } => of(Op::Loop).extra(self.offset(self.entries[function])),
            Micro::Branch { condition, when, target } => {
                self.branch(condition, when)?.extra(self.offset(target))
            }
            Micro::Call { callee, frame, count } => of(Op::Call)
                .to(frame)
                .first(callee)
                .second(Slot(count).offset())
                .constant(closure_check(count)),
            Micro::CallDirect { function, frame } => {
                of(Op::CallDirect).to(frame).extra(self.offset(self.entries[function]))
            }
            Micro::TailCall { callee, count } => {
                of(Op::TailCall).first(callee).second(Slot(count).offset()).constant(closure_check(count))
            }
            Micro::Return { value: Operand::Slot(value) } => of(Op::Return).first(value),
            Micro::Return { value: Operand::Const(value) } => of(Op::ReturnK).constant(value.0),
            Micro::Try { caught, target } => of(Op::Try).to(caught).extra(self.offset(target)),
            Micro::EndTry => of(Op::EndTry),
            Micro::Throw { value } => of(Op::Throw).first(value),
            _ => return None,
        })
    }

    /// The distance to `target` in bytes, as the bits of an `i32`.
    fn offset(&self, target: Address) -> u32 {
        target.0.wrapping_sub(self.here.0).wrapping_mul(size_of::<Packed>() as u32)
    }

    /// For an operator whose operands may be exchanged: the one that was just computed goes first.
    fn commuted(&self, op: Op, left: Slot, right: Slot) -> Choice {
        let is_exchanged = self.previous == Some(right);
        let (first, second) = if is_exchanged { (right, left) } else { (left, right) };
        Choice::of(op).first(first).second(second.offset()).extra(is_exchanged.into())
    }

    fn binary(&self, operator: Binary, left: Operand, right: Operand) -> Option<Choice> {
        let has_floats = self.module.dialect.numbers == Numbers::Float;
        let by_model = |integer, float| if has_floats { float } else { integer };
        let (left, right) = match (operator, left, right) {
            (_, Operand::Slot(left), Operand::Slot(right)) => (left, right),
            (Binary::Arith(operator), Operand::Slot(slot), Operand::Const(value)) => {
                return Some(self.with_right_constant(operator, value)?.first(slot));
            }
            (Binary::Arith(operator), Operand::Const(value), Operand::Slot(slot)) => {
                return Some(self.with_left_constant(operator, value)?.first(slot));
            }
            _ => return None,
        };
        let choice = match operator {
            Binary::Arith(Arith::Add) => {
                return Some(self.commuted(by_model(Op::Add, Op::FAdd), left, right));
            }
            Binary::Arith(Arith::Mul) => {
                return Some(self.commuted(by_model(Op::Mul, Op::FMul), left, right));
            }
            Binary::Arith(Arith::Sub) => Choice::of(by_model(Op::Sub, Op::FSub)),
            Binary::Arith(Arith::Div) => Choice::of(by_model(Op::Div, Op::FDiv)),
            Binary::Arith(Arith::Rem) => Choice::of(by_model(Op::Rem, Op::FRem)),
            Binary::Compare(operator) => Choice::of(by_model(Op::Test, Op::FTest))
                .extra(truth_table(operator))
                .constant(self.encoding.bool(false).0),
            Binary::Concat => Choice::of(Op::Concat),
            Binary::ByteAt => Choice::of(Op::ByteAt),
            Binary::CellSet => return None,
        };
        Some(choice.first(left).second(right.offset()))
    }

    fn with_left_constant(&self, operator: Arith, value: Value) -> Option<Choice> {
        let op = match (operator, self.encoding.float(value)) {
            (Arith::Add | Arith::Mul, _) => return self.with_right_constant(operator, value),
            (Arith::Sub, Some(_)) => Op::FKSub,
            (Arith::Div, Some(_)) => Op::FKDiv,
            (Arith::Sub, None) => self.encoding.int(value).map(|_| Op::KSub)?,
            _ => return None,
        };
        Some(Choice::of(op).constant(value.0))
    }

    fn with_right_constant(&self, operator: Arith, value: Value) -> Option<Choice> {
        if let Some(float) = self.encoding.float(value) {
            let is_power_of_two =
                float.to_bits() << 12 == 0 && float.is_normal() && float.recip().is_normal();
            let (op, constant) = match operator {
                Arith::Add => (Op::FAddK, float),
                Arith::Sub => (Op::FAddK, -float),
                Arith::Mul => (Op::FMulK, float),
                Arith::Div if is_power_of_two => (Op::FMulK, float.recip()),
                Arith::Div => (Op::FDivK, float),
                Arith::Rem => return Some(by_reciprocal(Op::FRemK, divisor(self.encoding, value)?)),
            };
            return Some(Choice::of(op).constant(constant.to_bits()));
        }
        let int = self.encoding.int(value)?;
        Some(match operator {
            Arith::Add => Choice::of(Op::AddK).constant(value.0),
            Arith::Sub => Choice::of(Op::AddK).constant((value.0 as i64).checked_neg()? as u64),
            Arith::Mul => Choice::of(Op::MulK).constant(int as u64),
            Arith::Div | Arith::Rem => division(operator == Arith::Div, divisor(self.encoding, value)?),
        })
    }

    fn branch(&self, condition: Condition, when: bool) -> Option<Choice> {
        let on_boolean =
            |slot, when| Some(Choice::of(Op::IfBool).first(slot).constant(self.encoding.bool(when).0));
        let (operator, left, right) = match condition {
            Condition::Is(slot) => return on_boolean(slot, when),
            Condition::IsNot(slot) => return on_boolean(slot, !when),
            // A NaN takes the slow path, so the negation is exact here.
            Condition::Compare(operator, left, right) => {
                (if when { operator } else { operator.negated() }, left, right)
            }
        };
        match (left, right) {
            (Operand::Slot(left), Operand::Slot(right)) => Some(self.compare_slots(operator, left, right)),
            (Operand::Slot(slot), Operand::Const(value)) => {
                Some(self.compare_with(operator, value)?.first(slot))
            }
            (Operand::Const(value), Operand::Slot(slot)) => {
                Some(self.compare_with(operator.mirrored(), value)?.first(slot))
            }
            _ => None,
        }
    }

    fn compare_slots(&self, operator: Compare, left: Slot, right: Slot) -> Choice {
        let has_floats = self.module.dialect.numbers == Numbers::Float;
        let ordered = |op| Choice::of(op).first(left).second(right.offset());
        let choice = match (operator, has_floats) {
            (Compare::Gt | Compare::Ge, _) => return self.compare_slots(operator.mirrored(), right, left),
            (Compare::Eq, _) => self.commuted(if has_floats { Op::FIfEq } else { Op::IfEq }, left, right),
            (Compare::Ne, _) => self.commuted(if has_floats { Op::FIfNe } else { Op::IfNe }, left, right),
            (Compare::Lt, _) => ordered(if has_floats { Op::FIfLt } else { Op::IfLess }),
            (Compare::Le, _) => ordered(if has_floats { Op::FIfLe } else { Op::IfLess }),
        };
        choice.constant(if has_floats {
            truth_table(operator).into()
        } else {
            (operator == Compare::Le).into()
        })
    }

    fn compare_with(&self, operator: Compare, value: Value) -> Option<Choice> {
        if let Some(float) = self.encoding.float(value) {
            let (op, bound) = match operator {
                _ if !float.is_finite() => return None,
                Compare::Eq => (Op::FIfEqK, float),
                Compare::Ne => (Op::FIfNeK, float),
                Compare::Lt => (Op::FIfLtK, float),
                Compare::Le => (Op::FIfLtK, float.next_up()),
                Compare::Gt => (Op::FIfGtK, float),
                Compare::Ge => (Op::FIfGtK, float.next_down()),
            };
            return Some(Choice::of(op).constant(bound.to_bits()));
        }
        // All six comparisons with a constant are one test, of a range that may wrap around.
        let int = self.encoding.int(value).filter(|int| int.abs() < *SMALL_INTEGERS.end())?;
        let (least, most) = (*SMALL_INTEGERS.start(), *SMALL_INTEGERS.end());
        let (low, high) = match operator {
            Compare::Eq => (int, int),
            Compare::Ne => (int + 1, int - 1),
            Compare::Lt => (least, int - 1),
            Compare::Le => (least, int),
            Compare::Gt => (int + 1, most),
            Compare::Ge => (int, most),
        };
        let mut choice = Choice::of(Op::IfRange).constant(Value::int(high).0.wrapping_sub(Value::int(low).0));
        choice.operands.set_wide(Value::int(low).0);
        Some(choice)
    }

    /// A table with an entry for every variant in the range, unless that would be mostly holes.
    fn switch(&mut self, table: SwitchId) -> Option<Choice> {
        let Switch { arms, default } = &self.switches[table];
        let (first, last) = (arms.first()?.0, arms.last()?.0);
        let length = last.index() - first.index() + 1;
        if length > 4 * arms.len() + 64 {
            return None;
        }
        let mut offsets = vec![self.offset(*default) as i32; length].into_boxed_slice();
        arms.iter().for_each(|&(variant, target)| {
            offsets[variant.index() - first.index()] = self.offset(target) as i32
        });
        self.tables.push(offsets);
        let address = self.tables.last()?.as_ptr().expose_provenance();
        let (to, second, extra) = (first.0, length as u32, self.offset(*default));
        Some(Choice {
            operands: Operands { to, second, first: 0, extra, constant: address as u64 },
            ..Choice::of(Op::Switch)
        })
    }
}

fn division(wants_quotient: bool, divisor: u32) -> Choice {
    if divisor.is_power_of_two() {
        let op = if wants_quotient { Op::DivPow2 } else { Op::RemPow2 };
        return Choice::of(op).second(divisor.ilog2()).constant(2 * u64::from(divisor) - 1);
    }
    by_reciprocal(if wants_quotient { Op::DivK } else { Op::RemK }, divisor)
}

/// Division by a constant as a multiplication (Granlund and Montgomery, 1994). A dividend has 63 bits, so
/// the multiplier fits a word and needs no correction step.
fn by_reciprocal(op: Op, divisor: u32) -> Choice {
    let bits = (divisor - 1).ilog2() + 1;
    let multiplier = (1_u128 << (62 + bits)) / u128::from(divisor) + 1;
    Choice::of(op).second(bits - 1).extra(divisor).constant(multiplier as u64)
}

fn builtin_call(builtin: Builtin, args: Sources) -> Option<Choice> {
    let mut slots = args.iter();
    let first = slots.next()?;
    let choice = match (builtin, args.len()) {
        (Builtin::Print, 1) => {
            Choice::of(Op::Print).constant(Encoding::INTEGERS.immediate(Immediate::Unit).0)
        }
        (Builtin::Abs, 1) => Choice::of(Op::FAbs),
        (Builtin::Sqrt, 1) => Choice::of(Op::FSqrt),
        (Builtin::Floor, 1) => Choice::of(Op::FFloor),
        (Builtin::IsUndefined | Builtin::IsNumber | Builtin::IsString, 1) => {
            Choice::of(Op::IsKind).second(builtin as u32)
        }
        (Builtin::CharAt, 2) => Choice::of(Op::CharAt)
            .second(slots.next()?.offset())
            .constant(Encoding::FLOATS.immediate(Immediate::Unit).0),
        (_, 1) => Choice::of(Op::FMath1).constant(math::unary(builtin)? as usize as u64),
        (_, 2) => Choice::of(Op::FMath2)
            .constant(math::binary(builtin)? as usize as u64)
            .second(slots.next()?.offset()),
        _ => return None,
    };
    Some(choice.first(first))
}
