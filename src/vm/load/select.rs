//! Chooses the fastest row of the handler table for each slot instruction, and gives it its operands.
//!
//! An operation without a row of its own gets `Slow`. That must not happen to one that only moves or
//! builds values, or to a jump: the slow path makes room for those, and then runs their handler again.

mod data;
mod numbers;

use super::fuse::Fusible;
use crate::bytecode::{FunctionId, Module};
use crate::model::{Arith, Builtin, GlobalId, Notation, VariantId};
use crate::syntax::{Index, Table};
use crate::vm::dispatch::table::*;
use crate::vm::dispatch::{
    self as operand, Arguments, Branch, CalleeCheck, Captured, ClosureOf, Constant, Distance, GlobalAt,
    NewFrame, Next, Offset, Output, Randomness, SameFrame, SlotList, Usage,
};
use crate::vm::intrinsics::Rounding;
use crate::vm::math;
use crate::vm::slots::{Action, Address, Callee, Constants, Operation, Slot, SlotCode, SlotInstr, Source};
use crate::vm::word::Immediate;
use numbers::Numeric;

/// What a row points to, because it does not fit in an instruction.
pub struct SideTable {
    pub owner: Address,
    entries: Entries,
}

enum Entries {
    Dense(Vec<Distance>),
    Sparse(Vec<(VariantId, Distance)>),
    /// In the form of a [`SlotList`].
    Reads(Vec<u32>),
    Writes(Vec<u32>),
}

impl SideTable {
    /// Adds to what its row says of itself.
    pub fn describe(&self, usage: &mut Usage) {
        match &self.entries {
            Entries::Dense(targets) => usage.targets.extend_from_slice(targets),
            Entries::Sparse(arms) => usage.targets.extend(arms.iter().map(|&(_, target)| target)),
            Entries::Reads(list) => usage.reads.extend(list[1..].iter().copied().map(Slot)),
            Entries::Writes(list) => usage.writes.extend(list[1..].iter().copied().map(Slot)),
        }
    }
}

pub struct Selector<'a> {
    module: &'a Module,
    code: &'a SlotCode,
    constants: &'a Constants,
    globals: &'a Table<GlobalId, usize>,
    tables: Vec<SideTable>,
    here: Address,
    /// The slot whose value the instruction above can hand over in a register.
    previous: Option<Slot>,
    /// Whether it does that even across a dispatch.
    is_handed_over: bool,
    /// For each instruction, whether control may come to it from any but the one above.
    is_target: Vec<bool>,
}

impl<'a> Selector<'a> {
    pub fn new(
        module: &'a Module,
        code: &'a SlotCode,
        constants: &'a Constants,
        globals: &'a Table<GlobalId, usize>,
    ) -> Self {
        let mut is_target = vec![false; code.instrs.len()];
        for target in code.instrs.iter().flat_map(SlotInstr::targets) {
            is_target[target.index()] = true;
        }
        Self {
            module,
            code,
            constants,
            globals,
            tables: Vec::new(),
            here: Address(0),
            previous: None,
            is_handed_over: false,
            is_target,
        }
    }

    pub fn into_tables(self) -> Vec<SideTable> {
        self.tables
    }

    /// Instructions must be taken in order.
    pub fn select(&mut self, here: Address) -> (Row, Fusible) {
        self.here = here;
        if self.is_target[here.index()] {
            self.previous = None;
        }
        let row =
            self.row(&self.code.instrs[here.index()]).unwrap_or(Slow { stop: operand::SlowPath }.into());
        assert!(row.id().model().admits(self.module.dialect.numbers));
        let usage = row.usage();
        let fusible = Fusible::new(here, row.id(), &usage, self.previous, self.is_handed_over);
        self.previous = usage.result;
        self.is_handed_over = usage.hands_over_float;
        (row, fusible)
    }

    fn row(&mut self, instr: &SlotInstr) -> Option<Row> {
        let SlotInstr { action, inputs, outputs, .. } = instr;
        let first = || slot(inputs, 0);
        Some(match *action {
            Action::Compute(Operation::Upvalues(from)) => {
                let slots = operand::WriteList(self.list(outputs.iter().copied(), Entries::Writes));
                Upvalues { running: first()?.into(), first: from.index(), slots }.into()
            }
            Action::Compute(operation) => match outputs.first() {
                Some(&result) => match self.count(operation, inputs, result) {
                    Some(row) => row,
                    None => self.compute(operation, inputs, result)?,
                },
                None => self.perform(operation, inputs)?,
            },

            Action::Jump(target) => Jump { target: operand::Jump(self.distance(target)) }.into(),
            Action::Loop(target) => Loop { target: operand::Loop(self.distance(target)) }.into(),
            Action::Branch { test, when, target } => {
                self.branch(test, inputs, when, Branch(self.distance(target)))?
            }
            Action::Case { variant, otherwise } => {
                self.case(first()?, variant, outputs, Branch(self.distance(otherwise)))
            }
            Action::Switch(ref switch) => self.switch(first()?, &switch.arms, switch.default),

            Action::Call { callee, frame } => self.call(callee, instr, frame)?,
            Action::TailCall(callee) => self.tail_call(callee, instr)?,
            Action::Return => match inputs[0] {
                Source::Slot(value) => Return { value: value.into(), caller: operand::Return }.into(),
                Source::Constant(word) => ReturnK { value: Constant(word), caller: operand::Return }.into(),
            },
            Action::Heading(None) => Heading { entry: operand::EntryOf::NONE }.into(),
            Action::Heading(Some((entry, early))) => Heading {
                entry: operand::EntryOf::new(self.module.functions[entry].arity, early, self.start(entry)),
            }
            .into(),

            Action::Try(caught) => {
                let thrown = Offset::of(self.code.instrs[caught.index()].outputs[0]);
                Try { catch: operand::OpenTry { thrown, target: self.distance(caught.next()) } }.into()
            }
            Action::EndTry => EndTry { next: operand::CloseTry }.into(),
            Action::Throw => Throw { value: first()?.into(), catcher: operand::Throw }.into(),
            Action::Fail(_) | Action::Caught | Action::Enter => return None,
        })
    }

    /// The row for a sum that steps a counter of doubles, just before its loop goes round again.
    fn count(&self, operation: Operation, inputs: &[Source], result: Slot) -> Option<Row> {
        let encoding = self.constants.encoding;
        let Action::Loop(again) = self.code.instrs[self.here.next().index()].action else { return None };
        if !encoding.has_floats() || slot(inputs, 0) != Some(result) {
            return None;
        }
        let counter = operand::StepCounter::new(result, self.distance(again));
        Some(match (operation, *inputs.get(1)?) {
            (Operation::Arith(Arith::Add), Source::Slot(step)) => {
                Count { sum: result.into(), step: step.into(), counter }.into()
            }
            (Operation::Arith(Arith::Add), Source::Constant(step)) => {
                CountK { step: encoding.float(step)?, counter }.into()
            }
            (Operation::Arith(Arith::Sub), Source::Constant(step)) => {
                CountK { step: -encoding.float(step)?, counter }.into()
            }
            _ => return None,
        })
    }

    fn call(&self, form: Callee, instr: &SlotInstr, first: Slot) -> Option<Row> {
        let frame = NewFrame::new(first, instr.outputs[0]);
        let callee = || slot(&instr.inputs, 0).map(Into::into);
        let count = instr.arguments().len();
        Some(match form {
            Callee::Value => {
                let call = operand::Call::new(frame, count as u32);
                Call { callee: callee()?, arguments: Arguments::new(first, count), call }.into()
            }
            Callee::Entry => {
                CallEntry { callee: callee()?, call: operand::Call::new(frame, count as u32) }.into()
            }
            Callee::Direct(function) => {
                CallDirect { call: operand::CallDirect::new(frame, self.start(function)) }.into()
            }
            Callee::Spread => {
                let array = slot(&instr.inputs, 1)?.into();
                CallSpread { callee: callee()?, array, call: operand::Spread(frame) }.into()
            }
        })
    }

    fn tail_call(&self, form: Callee, instr: &SlotInstr) -> Option<Row> {
        let callee = || slot(&instr.inputs, 0).map(Into::into);
        let count = instr.arguments().len();
        Some(match form {
            Callee::Value => {
                let call = operand::Call::new(SameFrame, count as u32);
                TailCall { callee: callee()?, arguments: Arguments::new(Slot(0), count), call }.into()
            }
            Callee::Entry => {
                TailCallEntry { callee: callee()?, call: operand::Call::new(SameFrame, count as u32) }.into()
            }
            Callee::Direct(function) => Loop { target: operand::Loop(self.start(function)) }.into(),
            Callee::Spread => {
                let array = slot(&instr.inputs, 1)?.into();
                TailCallSpread { callee: callee()?, array, call: operand::Spread(SameFrame) }.into()
            }
        })
    }

    fn compute(&mut self, operation: Operation, inputs: &[Source], result: Slot) -> Option<Row> {
        let (first, second) = (|| slot(inputs, 0), || slot(inputs, 1));
        let to = result.into();
        Some(match operation {
            Operation::Copy => match inputs[0] {
                Source::Slot(from) => Move { from: from.into(), to }.into(),
                Source::Constant(word) => Const { value: Constant(word), to }.into(),
            },
            Operation::Upvalue(upvalue) => {
                Upvalue { upvalue: Captured::new(first()?, upvalue, self.constants.encoding), to }.into()
            }
            Operation::Environment(upvalues) => Environment { closure: first()?.into(), upvalues, to }.into(),
            Operation::Global(global) => Global { global: GlobalAt(self.globals[global]), to }.into(),
            Operation::Arith(operator) => self.numeric().arithmetic(operator, inputs, to)?,
            Operation::Negate => self.numeric().negation(first()?, to),
            Operation::Compare(operator) => self.numeric().comparison(operator, first()?, second()?, to),
            Operation::Identical => self.numeric().identity(first()?, second()?, to),
            Operation::HasEntry(..) => return None,
            Operation::Not => Not { truth: first()?.into(), to }.into(),
            Operation::Concat => Concat { left: first()?.into(), right: second()?.into(), to }.into(),
            Operation::Size => Size { text: first()?.into(), to }.into(),
            Operation::ByteAt => ByteAt { text: first()?.into(), index: second()?.into(), to }.into(),
            Operation::Make(variant) => self.make(variant, inputs, to),
            Operation::Closure(function) => self.closure(function, inputs, to),
            Operation::Sibling(function) => {
                Sibling { running: first()?.into(), function: self.function(function), to }.into()
            }
            Operation::NewCell => match inputs[0] {
                Source::Slot(content) => NewCell { content: content.into(), to }.into(),
                Source::Constant(word) => NewCellK { content: Constant(word), to }.into(),
            },
            Operation::CellGet(_) => CellGet { cell: first()?.into(), to }.into(),
            Operation::Array => Array { elements: self.list_of(inputs), to }.into(),
            Operation::Element => match inputs[1] {
                Source::Slot(index) if self.previous == Some(index) => {
                    ElementAt { array: first()?.into(), index: index.into(), to }.into()
                }
                Source::Slot(index) => Element { array: first()?.into(), index: index.into(), to }.into(),
                Source::Constant(word) => ElementK {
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
            Operation::Builtin(function @ (Builtin::Max | Builtin::Min | Builtin::Hypot))
                if inputs.len() != 2 =>
            {
                FMathList { numbers: self.list_of(inputs), function, to }.into()
            }
            Operation::Builtin(extreme @ (Builtin::Max | Builtin::Min)) => {
                self.numeric().extreme(extreme, first()?, second()?, to)
            }
            Operation::Builtin(builtin) => builtin_call(builtin, inputs, result)?,
            Operation::SetGlobal(_)
            | Operation::Upvalues(_)
            | Operation::CellSet
            | Operation::SetElement
            | Operation::Extend
            | Operation::Charge(_)
            | Operation::Trace { .. } => unreachable!("{operation:?} has no single result"),
        })
    }

    fn perform(&self, operation: Operation, inputs: &[Source]) -> Option<Row> {
        let (input, next) = (|index| slot(inputs, index), Next);
        Some(match operation {
            Operation::SetGlobal(global) => {
                SetGlobal { value: input(0)?.into(), global: GlobalAt(self.globals[global]), next }.into()
            }
            Operation::CellSet => CellSet { cell: input(0)?.into(), content: input(1)?.into(), next }.into(),
            Operation::SetElement => {
                let array = input(0)?.into();
                match (inputs[1], inputs[2]) {
                    (Source::Constant(index), _) => {
                        let index = self.constants.encoding.float(index)? as usize;
                        SetElementK { array, index, element: input(2)?.into(), next }.into()
                    }
                    (_, Source::Constant(word)) => {
                        Fill { array, index: input(1)?.into(), element: Constant(word), next }.into()
                    }
                    _ => {
                        SetElement { array, index: input(1)?.into(), element: input(2)?.into(), next }.into()
                    }
                }
            }
            Operation::Builtin(Builtin::SetHead) => {
                SetHead { pair: input(0)?.into(), head: input(1)?.into(), next }.into()
            }
            Operation::Builtin(Builtin::SetTail) => {
                SetTail { pair: input(0)?.into(), tail: input(1)?.into(), next }.into()
            }
            _ => return None,
        })
    }

    fn branch(&self, test: Operation, inputs: &[Source], when: bool, target: Branch) -> Option<Row> {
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
            Operation::HasEntry(count, early) if !when => {
                let target = operand::UnlessEntry {
                    check: operand::SecondEntry::new(count),
                    early,
                    otherwise: target,
                };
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
        Numeric { constants: self.constants, previous: self.previous }
    }

    fn list_of(&mut self, inputs: &[Source]) -> SlotList {
        self.list(inputs.iter().filter_map(|input| input.slot()), Entries::Reads)
    }

    fn list(&mut self, slots: impl Iterator<Item = Slot>, kind: fn(Vec<u32>) -> Entries) -> SlotList {
        let mut list: Vec<u32> = [0].into_iter().chain(slots.map(|slot| slot.0)).collect();
        list[0] = list.len() as u32 - 1;
        let operand = SlotList::new(&list);
        self.keep(kind(list));
        operand
    }

    /// The entries stay where they are, so a row can point to them already.
    fn keep(&mut self, entries: Entries) {
        self.tables.push(SideTable { owner: self.here, entries });
    }

    fn function<const UPVALUES: usize>(&self, function: FunctionId) -> ClosureOf<UPVALUES> {
        ClosureOf::new(self.start(function), &self.module.functions[function])
    }

    fn start(&self, function: FunctionId) -> Distance {
        self.distance(self.code.functions[function].start)
    }

    fn distance(&self, target: Address) -> Distance {
        Distance::between(self.here, target)
    }
}

fn builtin_call(builtin: Builtin, inputs: &[Source], result: Slot) -> Option<Row> {
    let to: operand::Write = result.into();
    if builtin == Builtin::Random && inputs.is_empty() {
        return Some(Random { dice: Randomness, to }.into());
    }
    let first = slot(inputs, 0)?;
    if inputs.len() == 2 {
        let second = slot(inputs, 1)?;
        return Some(match builtin {
            Builtin::Pair => Pair { head: first.into(), tail: second.into(), to }.into(),
            Builtin::ParseInt => ParseInt { text: first.into(), radix: second.into(), to }.into(),
            Builtin::CharAt => CharAt { text: first.into(), index: second.into(), to }.into(),
            _ => FMath2 {
                left: first.into(),
                right: second.into(),
                function: math::binary(builtin)?,
                to: to.into(),
            }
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
        Builtin::Abs => FAbs { number: value, to: to.into() }.into(),
        Builtin::Sqrt => FSqrt { number: value, to: to.into() }.into(),
        Builtin::Floor => FFloor { number: value, rounding: Rounding::if_available()?, to: to.into() }.into(),
        test if test.is_test() => IsKind { value, test, to }.into(),
        _ => FMath1 { number: value, function: math::unary(builtin)?, to: to.into() }.into(),
    })
}

fn slot(inputs: &[Source], index: usize) -> Option<Slot> {
    inputs.get(index)?.slot()
}
