//! Chooses the fastest row of the handler table for each slot instruction, and gives it its operands.
//!
//! An operation without a row of its own gets `Slow`. That must not happen to one that only moves or
//! builds values, or to a jump: the slow path makes room for those, and then runs their handler again.

mod data;
mod numbers;

use smallvec::SmallVec;

use crate::bytecode::{FunctionId, Module};
use crate::model::{Builtin, GlobalId, Notation, VariantId};
use crate::syntax::{Index, Table};
use crate::vm::dispatch::table::*;
use crate::vm::dispatch::{
    self as operand, Branch, CalleeCheck, Captured, Constant, Distance, Function, GlobalAt, NewFrame, Next,
    Offset, Output, Randomness, SameFrame,
};
use crate::vm::intrinsics::Rounding;
use crate::vm::math;
use crate::vm::slots::{
    Action, Address, Callee, Constants, Field, Inputs, Operand, Operation, Slot, SlotCode, SlotInstr,
};
use crate::vm::word::Immediate;
use numbers::Numeric;

/// What the row of a switch points to.
pub struct TableOfArms {
    pub switch: Address,
    dense: Vec<Distance>,
    sparse: Vec<(VariantId, Distance)>,
}

impl TableOfArms {
    pub fn targets(&self) -> impl Iterator<Item = Distance> {
        self.dense.iter().copied().chain(self.sparse.iter().map(|&(_, target)| target))
    }
}

pub struct Selector<'a> {
    module: &'a Module,
    code: &'a SlotCode,
    constants: &'a Constants,
    globals: &'a Table<GlobalId, usize>,
    tables: Vec<TableOfArms>,
    here: Address,
}

impl<'a> Selector<'a> {
    pub fn new(
        module: &'a Module,
        code: &'a SlotCode,
        constants: &'a Constants,
        globals: &'a Table<GlobalId, usize>,
    ) -> Self {
        Self { module, code, constants, globals, tables: Vec::new(), here: Address(0) }
    }

    pub fn into_tables(self) -> Vec<TableOfArms> {
        self.tables
    }

    pub fn select(&mut self, here: Address) -> Row {
        self.here = here;
        let row =
            self.row(&self.code.instrs[here.index()]).unwrap_or(Slow { stop: operand::SlowPath }.into());
        assert!(row.id().model().admits(self.module.dialect.numbers));
        row
    }

    fn row(&mut self, SlotInstr { action, inputs, .. }: &SlotInstr) -> Option<Row> {
        let (first, count) = (|| slot(inputs, 0), inputs.range.count);
        Some(match *action {
            Action::Compute { operation, to } => self.compute(operation, inputs, to)?,
            Action::Perform(operation) => self.perform(operation, inputs)?,
            Action::Shift { to } => Shift { slots: operand::MoveDown::new(to.first, inputs.range) }.into(),
            Action::Upvalues { first: from, to } => Upvalues {
                running: first()?.into(),
                first: from.index(),
                slots: operand::WriteRange(to.into()),
            }
            .into(),

            Action::Jump(target) => Jump { target: operand::Jump(self.distance(target)) }.into(),
            Action::Loop { target, .. } => Loop { target: operand::Loop(self.distance(target)) }.into(),
            Action::Branch { test, when, target } => {
                self.branch(test, inputs, when, Branch(self.distance(target)))?
            }
            Action::Case { variant, fields, otherwise } => self.case(first()?, variant, fields, otherwise),
            Action::Pick { variant, first: field, second, otherwise } => {
                let picked: SmallVec<[Field; 2]> = [field].into_iter().chain(second).collect();
                self.pick(first()?, variant, &picked, otherwise).expect("a pick's slots are near")
            }
            Action::Switch(ref switch) => self.switch(first()?, &switch.arms, switch.default),

            Action::Call { callee: Callee::Value, frame } => {
                let call = operand::Call::new(NewFrame::at(frame), count);
                Call { callee: first()?.into(), arguments: inputs.range.into(), call }.into()
            }
            Action::Call { callee: Callee::Entry, frame } => {
                CallEntry { callee: first()?.into(), call: operand::Call::new(NewFrame::at(frame), count) }
                    .into()
            }
            Action::TailCall(Callee::Entry) => {
                TailCallEntry { callee: first()?.into(), call: operand::Call::new(SameFrame, count) }.into()
            }
            Action::Heading(None) => Heading { entry: operand::EntryOf::NONE }.into(),
            Action::Heading(Some(entry)) => Heading {
                entry: operand::EntryOf::new(self.module.functions[entry].arity, self.entry(entry)),
            }
            .into(),
            Action::Call { callee: Callee::Direct(function), frame } => {
                CallDirect { call: operand::CallDirect::new(frame, self.entry(function)) }.into()
            }
            Action::Call { callee: Callee::Spread, frame } => {
                let call = operand::Spread(NewFrame::at(frame));
                CallSpread { callee: first()?.into(), array: slot(inputs, 1)?.into(), call }.into()
            }
            Action::TailCall(Callee::Spread) => {
                let call = operand::Spread(SameFrame);
                TailCallSpread { callee: first()?.into(), array: slot(inputs, 1)?.into(), call }.into()
            }
            Action::TailCall(Callee::Value) => {
                let call = operand::Call::new(SameFrame, count);
                TailCall { callee: first()?.into(), arguments: inputs.range.into(), call }.into()
            }
            Action::TailCall(Callee::Direct(function)) => {
                Loop { target: operand::Loop(self.entry(function)) }.into()
            }
            Action::Return => match inputs.listed[0] {
                Operand::Slot(value) => Return { value: value.into(), caller: operand::Return }.into(),
                Operand::Constant(word) => ReturnK { value: Constant(word), caller: operand::Return }.into(),
            },

            Action::Try(catch) => {
                let (thrown, target) = (Offset::of(catch.thrown), self.distance(catch.target));
                Try { catch: operand::OpenTry { thrown, target } }.into()
            }
            Action::EndTry => EndTry { next: operand::CloseTry }.into(),
            Action::Throw => Throw { value: first()?.into(), catcher: operand::Throw }.into(),
            Action::Fail(_) => return None,
        })
    }

    fn compute(&self, operation: Operation, inputs: &Inputs, result: Slot) -> Option<Row> {
        let (first, second, to) = (|| slot(inputs, 0), || slot(inputs, 1), result.into());
        Some(match operation {
            Operation::Copy => match inputs.listed[0] {
                Operand::Slot(from) => Move { from: from.into(), to }.into(),
                Operand::Constant(word) => Const { value: Constant(word), to }.into(),
            },
            Operation::Upvalue(upvalue) => {
                Upvalue { upvalue: Captured::new(first()?, upvalue, self.constants.encoding), to }.into()
            }
            Operation::Global(global) => Global { global: GlobalAt(self.globals[global]), to }.into(),
            Operation::Arith(operator) => self.numeric().arithmetic(operator, inputs, to)?,
            Operation::Negate => self.numeric().negation(first()?, to),
            Operation::Compare(operator) => self.numeric().comparison(operator, first()?, second()?, to),
            Operation::Identical => self.numeric().identity(first()?, second()?, to),
            Operation::HasEntry(_) => return None,
            Operation::Not => Not { truth: first()?.into(), to }.into(),
            Operation::Concat => Concat { left: first()?.into(), right: second()?.into(), to }.into(),
            Operation::Size => Size { text: first()?.into(), to }.into(),
            Operation::ByteAt => ByteAt { text: first()?.into(), index: second()?.into(), to }.into(),
            Operation::Make(variant) => self.make(variant, inputs, result),
            Operation::Closure(function) => self.closure(function, inputs, result),
            Operation::Sibling(function) => {
                Sibling { running: first()?.into(), function: self.function(function), to }.into()
            }
            Operation::NewCell => match inputs.listed[0] {
                Operand::Slot(content) => NewCell { content: content.into(), to }.into(),
                Operand::Constant(word) => NewCellK { content: Constant(word), to }.into(),
            },
            Operation::CellGet(_) => CellGet { cell: first()?.into(), to }.into(),
            Operation::Array => Array { elements: inputs.range.into(), to }.into(),
            Operation::Element => match inputs.listed[1] {
                Operand::Slot(index) => Element { array: first()?.into(), index: index.into(), to }.into(),
                Operand::Constant(word) => ElementK {
                    array: first()?.into(),
                    index: self.constants.encoding.float(word)? as usize,
                    to,
                }
                .into(),
            },
            // Their handlers know only JavaScript's notation.
            Operation::Builtin(Builtin::Display | Builtin::Stringify)
                if self.module.dialect.notation != Notation::JavaScript =>
            {
                return None;
            }
            Operation::Builtin(builtin) => builtin_call(builtin, inputs, result)?,
            Operation::SetGlobal(_)
            | Operation::CellSet
            | Operation::SetElement
            | Operation::Extend
            | Operation::Charge(_)
            | Operation::Trace { .. } => unreachable!("{operation:?} has no result"),
        })
    }

    fn perform(&self, operation: Operation, inputs: &Inputs) -> Option<Row> {
        let (input, next) = (|index| slot(inputs, index), Next);
        Some(match operation {
            Operation::SetGlobal(global) => {
                SetGlobal { value: input(0)?.into(), global: GlobalAt(self.globals[global]), next }.into()
            }
            Operation::CellSet => CellSet { cell: input(0)?.into(), content: input(1)?.into(), next }.into(),
            Operation::SetElement => SetElement {
                array: input(0)?.into(),
                index: input(1)?.into(),
                element: input(2)?.into(),
                next,
            }
            .into(),
            Operation::Builtin(Builtin::SetHead) => {
                SetHead { pair: input(0)?.into(), head: input(1)?.into(), next }.into()
            }
            Operation::Builtin(Builtin::SetTail) => {
                SetTail { pair: input(0)?.into(), tail: input(1)?.into(), next }.into()
            }
            _ => return None,
        })
    }

    fn branch(&self, test: Operation, inputs: &Inputs, when: bool, target: Branch) -> Option<Row> {
        let value = || slot(inputs, 0).map(Into::into);
        let immediate = |immediate| self.constants.encoding.immediate(immediate);
        let if_boolean = |wanted| {
            Some(IfBool { value: value()?, wanted: Constant(immediate(Immediate::Bool(wanted))), target })
        };
        let if_is =
            |constant| Some(numbers::if_constant(slot(inputs, 0)?, immediate(constant), when, target));
        Some(match test {
            Operation::Copy => if_boolean(when)?.into(),
            Operation::Not => if_boolean(!when)?.into(),
            Operation::Compare(operator) => self.numeric().branch(operator, inputs, when, target)?,
            Operation::Identical => self.numeric().branch_on_identity(inputs, when, target)?,
            Operation::HasEntry(count) if !when => {
                let target =
                    operand::UnlessEntry { check: operand::SecondEntry::new(count), otherwise: target };
                IfNoEntry { callee: value()?, target }.into()
            }
            Operation::Builtin(Builtin::IsNull) => if_is(Immediate::Null)?,
            Operation::Builtin(Builtin::IsUndefined) => if_is(Immediate::Unit)?,
            Operation::Builtin(Builtin::IsPair) if when => IfPair { value: value()?, target }.into(),
            Operation::Builtin(Builtin::IsPair) => IfNotPair { value: value()?, target }.into(),
            Operation::Builtin(Builtin::IsNumber) => {
                IfNumber { value: value()?, wanted: when, target }.into()
            }
            Operation::Builtin(Builtin::IsString) => {
                IfString { value: value()?, wanted: when, target }.into()
            }
            Operation::Builtin(test) => IfKind { value: value()?, test, wanted: when, target }.into(),
            _ => return None,
        })
    }

    fn numeric(&self) -> Numeric<'_> {
        let previous =
            self.here.index().checked_sub(1).and_then(|index| self.code.instrs[index].action.result());
        Numeric { constants: self.constants, previous }
    }

    fn function<const UPVALUES: usize>(&self, function: FunctionId) -> Function<UPVALUES> {
        Function::new(self.entry(function), &self.module.functions[function])
    }

    fn entry(&self, function: FunctionId) -> Distance {
        self.distance(self.code.functions[function].entry)
    }

    fn distance(&self, target: Address) -> Distance {
        Distance::between(self.here, target)
    }
}

fn builtin_call(builtin: Builtin, inputs: &Inputs, result: Slot) -> Option<Row> {
    let to = result.into();
    if inputs.listed.is_empty() {
        return match builtin {
            Builtin::Random if inputs.range.count == 0 => Some(Random { dice: Randomness, to }.into()),
            Builtin::Max | Builtin::Min | Builtin::Hypot => {
                Some(FMathRun { numbers: inputs.range.into(), function: builtin, to }.into())
            }
            _ => None,
        };
    }
    let first = slot(inputs, 0)?;
    if inputs.len() == 2 {
        let second = slot(inputs, 1)?;
        return Some(match builtin {
            Builtin::Pair => Pair { head: first.into(), tail: second.into(), to }.into(),
            Builtin::ParseInt => ParseInt { text: first.into(), radix: second.into(), to }.into(),
            Builtin::CharAt => CharAt { text: first.into(), index: second.into(), to }.into(),
            _ => FMath2 { left: first.into(), right: second.into(), function: math::binary(builtin)?, to }
                .into(),
        });
    }
    let value = first.into();
    Some(match builtin {
        _ if inputs.len() != 1 => return None,
        Builtin::Print => Print { text: value, output: Output, to }.into(),
        Builtin::Display => Display { value, output: Output, to }.into(),
        Builtin::Stringify => Stringify { value, to }.into(),
        Builtin::Head => Head { pair: value, to }.into(),
        Builtin::Tail => Tail { pair: value, to }.into(),
        Builtin::ArrayLength => Length { array: value, to }.into(),
        Builtin::Abs => FAbs { number: value, to }.into(),
        Builtin::Sqrt => FSqrt { number: value, to }.into(),
        Builtin::Floor => FFloor { number: value, rounding: Rounding::if_available()?, to }.into(),
        test if test.is_test() => IsKind { value, test, to }.into(),
        _ => FMath1 { number: value, function: math::unary(builtin)?, to }.into(),
    })
}

fn slot(inputs: &Inputs, index: usize) -> Option<Slot> {
    match *inputs.listed.get(index)? {
        Operand::Slot(slot) => Some(slot),
        Operand::Constant(_) => None,
    }
}
