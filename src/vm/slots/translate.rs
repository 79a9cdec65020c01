//! Translates verified stack code into slot code, one instruction at a time.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::code::{
    Action, Address, Callee, Catch, Failure, Inputs, Operand, Operation, Slot, SlotCode, SlotFunction,
    SlotInstr, SlotRange, Switch,
};
use super::constants::{Constants, Side, Use, stays_constant};
use super::moves::Move;
use super::stack::{MAX_LISTED, MAX_LISTED_UPVALUES, MAX_MOVES, Stack};
use super::{coalesce, jumps, repeats};
use crate::bytecode::{Function, Instr, Label, Module, Verified, VerifiedInstr, Widths};
use crate::model::{Arith, Builtin, Compare, VariantId};
use crate::syntax::{Diagnostic, Fallible, Index, Table};
use crate::vm::word::{Immediate, Int, Word};

/// Handlers hold the distance of a jump, in bytes, as an `i32`.
const MAX_INSTRUCTIONS: usize = 16 << 20;
/// The slots of a frame beyond its deepest stack: its closure, and a callee's closure or a spare for moves.
const EXTRA_SLOTS: u32 = 2;

#[derive(Clone, Copy, PartialEq)]
pub enum Translation {
    /// Pushes become operands, and a test joins the jump that follows it.
    Combined,
    /// Every stack instruction does its own work.
    Literal,
    /// Literal, with a stop before each stack instruction, which sees this many values from the top of the stack.
    Traced { values: u32 },
}

pub fn translate(verified: &Verified, constants: &Constants, translation: Translation) -> Fallible<SlotCode> {
    let module = verified.module();
    let mut code = SlotCode { instrs: Vec::new(), functions: Table::default() };
    let second_entries: FxHashSet<_> =
        module.functions.rows().iter().filter_map(|function| function.entry).collect();
    for (id, stack_code) in verified.functions().iter() {
        let (function, stack_code) = (&module.functions[id], stack_code.rows());
        if function.arity == 1 {
            let action = Action::Heading(function.entry);
            code.instrs.push(SlotInstr { action, inputs: Inputs::default(), origin: Label(0), catch: None });
        }
        let entry = Address::new(code.instrs.len());
        let stack = Stack::new(&mut code.instrs, function, stack_code[0]);
        let translator = Translator {
            module,
            function,
            is_second_entry: second_entries.contains(&id),
            constants,
            translation,
            stack_code,
            next: 0,
            stack,
            failures: Vec::new(),
        };
        let addresses = translator.function();
        if code.instrs.len() > MAX_INSTRUCTIONS {
            let title = format!("the program exceeds the limit of {MAX_INSTRUCTIONS} instructions");
            return Err(Diagnostic::limit(title));
        }
        jumps::redirect(&mut code.instrs, entry, &addresses, unresolved(Label(0)));
        // Only the languages without types look at the same pair again and again.
        if translation == Translation::Combined && constants.encoding.has_floats() {
            repeats::skip(&mut code.instrs, entry);
            jumps::remove_idle(&mut code.instrs, entry);
        }
        let closure = if function.upvalues.is_empty() { None } else { Some(Slot(function.arity)) };
        let translated = SlotFunction {
            entry,
            end: Address::new(code.instrs.len()),
            filled: function.arity + u32::from(closure.is_some()),
            frame_size: stack_code.iter().map(|instr| instr.depth).max().unwrap_or(0) + EXTRA_SLOTS,
        };
        if translation == Translation::Combined {
            coalesce::run(&mut code.instrs, translated, closure, constants.encoding);
            jumps::remove_idle(&mut code.instrs, entry);
        }
        jumps::shorten(&mut code.instrs, entry);
        code.functions.push(SlotFunction { end: Address::new(code.instrs.len()), ..translated });
    }
    Ok(code)
}

struct Translator<'t> {
    module: &'t Module,
    function: &'t Function,
    /// If so, the running closure may be another function's.
    is_second_entry: bool,
    constants: &'t Constants,
    translation: Translation,
    stack_code: &'t [VerifiedInstr],
    /// The first stack instruction that has not been taken.
    next: usize,
    stack: Stack<'t>,
    /// Where each `unpack` goes if it fails. They follow the function's code, with labels after its own.
    failures: Vec<SlotInstr>,
}

/// Until the function is complete, a target is the number of a stack instruction.
fn unresolved(label: Label) -> Address {
    Address(label.0)
}

impl<'t> Translator<'t> {
    /// Yields the address of each label.
    fn function(mut self) -> Vec<Address> {
        let mut addresses = Vec::with_capacity(self.stack_code.len());
        while let Some(&verified) = self.stack_code.get(self.next) {
            let label = Label::new(self.next);
            self.next += 1;
            if verified.is_jump_target {
                self.stack.arrive(label);
            }
            let address = self.stack.here();
            self.stack.begin(label, verified);
            if let Translation::Traced { values } = self.translation {
                self.trace(values);
            }
            self.instruction(verified.instr);
            if !verified.instr.falls_through() {
                self.stack.drop_to(0);
            } else if self.translation != Translation::Combined {
                self.stack.write_pending();
                self.stack.end_straight_code();
            }
            addresses.resize(self.next, address);
        }
        for failure in self.failures {
            addresses.push(self.stack.here());
            self.stack.code.push(failure);
        }
        addresses
    }

    fn instruction(&mut self, instr: Instr) {
        let none = Inputs::default;
        match instr {
            Instr::Int { value } => self.constant(Int::new(value).word()),
            Instr::Const { constant } => self.constant(self.constants.values[constant]),
            Instr::True => self.immediate(Immediate::Bool(true)),
            Instr::False => self.immediate(Immediate::Bool(false)),
            Instr::Unit | Instr::Frame => self.immediate(Immediate::Unit),
            Instr::Null => self.immediate(Immediate::Null),
            Instr::Builtin { builtin } => self.immediate(Immediate::Builtin(builtin)),

            Instr::Local { position } => self.stack.push(self.stack.operand_at(position.0)),
            Instr::Store { position } => self.store(position.0),
            Instr::Upvalue { upvalue } => self.on_closure(Operation::Upvalue(upvalue)),
            Instr::Upvalues { upvalue, count } => {
                self.stack.charge_for(count);
                let to = SlotRange { first: self.stack.top(), count };
                self.stack.emit(Action::Upvalues { first: upvalue, to }, Inputs::of([self.stack.closure()]));
            }
            Instr::Global { global } => self.stack.compute(Operation::Global(global), none()),
            Instr::SetGlobal { global } => {
                let value = self.stack.pop_slots(1);
                self.stack.emit(Action::Perform(Operation::SetGlobal(global)), value);
            }
            Instr::Pop { count } => self.stack.drop_to(self.stack.depth() - count),
            Instr::Slide { keep, count } => {
                let base = self.stack.depth() - keep - count;
                self.stack.move_top(keep, self.stack.slot(base), None);
                self.stack.drop_to(base);
            }

            Instr::Add => self.compute(Operation::Arith(Arith::Add), 2),
            Instr::Sub => self.compute(Operation::Arith(Arith::Sub), 2),
            Instr::Mul => self.compute(Operation::Arith(Arith::Mul), 2),
            Instr::Div => self.compute(Operation::Arith(Arith::Div), 2),
            Instr::Rem => self.compute(Operation::Arith(Arith::Rem), 2),
            Instr::Neg => self.compute(Operation::Negate, 1),
            Instr::Eq => self.test(Operation::Compare(Compare::Eq), 2),
            Instr::Ne => self.test(Operation::Compare(Compare::Ne), 2),
            Instr::Lt => self.test(Operation::Compare(Compare::Lt), 2),
            Instr::Le => self.test(Operation::Compare(Compare::Le), 2),
            Instr::Gt => self.test(Operation::Compare(Compare::Gt), 2),
            Instr::Ge => self.test(Operation::Compare(Compare::Ge), 2),
            Instr::Not => self.test(Operation::Not, 1),
            Instr::Identical => self.test(Operation::Identical, 2),
            Instr::Concat => self.compute(Operation::Concat, 2),
            Instr::Size => self.compute(Operation::Size, 1),
            Instr::ByteAt => self.compute(Operation::ByteAt, 2),

            Instr::Make { variant } => match self.module.fields(variant) {
                0 => self.constant(self.constants.variant_without_fields(variant)),
                // No language has both floats and variants, so only the general handler serves that.
                fields if self.constants.encoding.has_floats() => {
                    self.build(Operation::Make(variant), fields, 0)
                }
                fields => self.build(Operation::Make(variant), fields, MAX_LISTED),
            },
            Instr::Unpack { variant } => {
                let value = self.case(variant, Address::new(self.stack_code.len() + self.failures.len()));
                self.failures.push(self.stack.instruction(Action::Fail(Failure::NoMatch), value));
            }
            Instr::Case { variant, label } => {
                self.case(variant, unresolved(label));
            }
            Instr::Switch { table } => {
                let table = &self.function.tables[table];
                let arms = table.arms.iter().map(|&(variant, label)| (variant, unresolved(label))).collect();
                let value = self.stack.pop_slots(1);
                self.stack.jump(
                    Action::Switch(Box::new(Switch { arms, default: unresolved(table.default) })),
                    value,
                );
            }
            Instr::NoMatch => self.end_with(Action::Fail(Failure::NoMatch), 1),

            Instr::Closure { function } => match self.constants.closures[function] {
                Some(closure) => self.constant(closure.word),
                None => self.build(
                    Operation::Closure(function),
                    self.module.upvalues(function),
                    MAX_LISTED_UPVALUES,
                ),
            },
            Instr::Sibling { function } => {
                self.stack.charge_for(self.module.upvalues(function));
                self.on_closure(Operation::Sibling(function));
            }
            Instr::Current => self.stack.push(self.stack.closure()),
            Instr::NewCell => {
                let empty = self.constants.encoding.immediate(Immediate::Empty);
                self.stack.compute(Operation::NewCell, Inputs::of([Operand::Constant(empty)]));
            }
            Instr::Cell => self.compute(Operation::NewCell, 1),
            Instr::CellGet { name } => self.compute(Operation::CellGet(name), 1),
            Instr::CellSet => self.perform(Operation::CellSet, 2),

            Instr::Jump { label } => self.stack.jump(Action::Jump(unresolved(label)), none()),
            Instr::Loop { label } => {
                self.stack
                    .jump(Action::Loop { target: unresolved(label), depth: self.stack.top().0 }, none());
            }
            Instr::JumpIfFalse { label } => self.branch(Operation::Copy, 1, false, label),
            Instr::JumpIfTrue { label } => self.branch(Operation::Copy, 1, true, label),

            Instr::Call { count } => self.call(Callee::Value, count),
            Instr::CallEntry { count } => self.call(Callee::Entry, count),
            Instr::HasEntry { count } => self.test(Operation::HasEntry(count), 1),
            Instr::CallDirect { function } => {
                let range = self.stack.pop_range(self.module.arity(function));
                self.stack.pop();
                let call = Action::Call { callee: Callee::Direct(function), frame: range.first };
                self.stack.emit(call, Inputs::of_range(range));
            }
            Instr::CallSpread => {
                let inputs = self.stack.pop_slots(2);
                self.stack.emit(
                    Action::Call { callee: Callee::Spread, frame: Slot(self.stack.top().0 + 1) },
                    inputs,
                );
            }
            Instr::CallBuiltin { builtin, count } => self.builtin(builtin, count),
            Instr::TailCall { count } => self.tail_call(Callee::Value, count),
            Instr::TailCallEntry { count } => self.tail_call(Callee::Entry, count),
            Instr::TailCallDirect { function } => {
                let arguments = SlotRange::lowest(self.module.arity(function));
                self.stack.move_top(arguments.count, Slot(0), None);
                self.stack.emit(Action::TailCall(Callee::Direct(function)), Inputs::of_range(arguments));
            }
            Instr::TailCallSpread => self.end_with(Action::TailCall(Callee::Spread), 2),
            Instr::Return => {
                let value = self.stack.pop();
                self.stack.emit(Action::Return, Inputs::of([value]));
            }

            Instr::Try { label } => {
                self.stack
                    .jump(Action::Try(Catch { thrown: self.stack.top(), target: unresolved(label) }), none());
            }
            Instr::EndTry => self.stack.emit(Action::EndTry, none()),
            Instr::Throw => self.end_with(Action::Throw, 1),
            Instr::Unbound { name } => self.end_with(Action::Fail(Failure::Unbound(name)), 0),

            Instr::Pair => self.builtin(Builtin::Pair, 2),
            Instr::Head => self.builtin(Builtin::Head, 1),
            Instr::Tail => self.builtin(Builtin::Tail, 1),
            Instr::SetHead => self.builtin(Builtin::SetHead, 2),
            Instr::SetTail => self.builtin(Builtin::SetTail, 2),
            Instr::Array { count: 2 } => self.builtin(Builtin::Pair, 2),
            Instr::Array { count } => {
                let elements = self.stack.pop_range(count);
                self.stack.compute(Operation::Array, Inputs::of_range(elements));
            }
            Instr::Element => self.compute(Operation::Element, 2),
            Instr::SetElement => self.perform(Operation::SetElement, 3),
            Instr::Extend => self.perform(Operation::Extend, 2),
        }
    }

    fn constant(&mut self, word: Word) {
        self.stack.push(Operand::Constant(word));
    }

    fn immediate(&mut self, immediate: Immediate) {
        self.constant(self.constants.encoding.immediate(immediate));
    }

    /// Pops an operation's operands. One of two may stay a constant.
    fn operands(&mut self, operation: Operation, count: u32, result: Use) -> Inputs {
        if count != 2 {
            return self.stack.pop_slots(count);
        }
        let stays = |side, word| stays_constant(operation, result, side, word, self.constants);
        let right = self.stack.pop_unless_constant(|word| stays(Side::Right, word));
        let is_free = matches!(right, Operand::Slot(_));
        let left = self.stack.pop_unless_constant(|word| is_free && stays(Side::Left, word));
        Inputs::of([left, right])
    }

    fn compute(&mut self, operation: Operation, count: u32) {
        let inputs = self.operands(operation, count, Use::Stored);
        self.stack.compute(operation, inputs);
    }

    /// An operation whose result is always unit.
    fn perform(&mut self, operation: Operation, count: u32) {
        let inputs = self.stack.pop_slots(count);
        self.stack.emit(Action::Perform(operation), inputs);
        self.immediate(Immediate::Unit);
    }

    fn build(&mut self, operation: Operation, count: u32, most_listed: usize) {
        let inputs = self.stack.pop_many(count, most_listed);
        self.stack.compute(operation, inputs);
    }

    fn on_closure(&mut self, operation: Operation) {
        self.stack.compute(operation, Inputs::of([self.stack.closure()]));
    }

    fn end_with(&mut self, action: Action, count: u32) {
        let inputs = self.stack.pop_slots(count);
        self.stack.emit(action, inputs);
    }

    fn builtin(&mut self, builtin: Builtin, count: u32) {
        let operation = Operation::Builtin(builtin);
        match (builtin, count) {
            (Builtin::SetHead | Builtin::SetTail, 2) => self.perform(operation, count),
            (_, 1) if builtin.is_test() => self.test(operation, count),
            (_, ..=2) => self.compute(operation, count),
            _ => self.build(operation, count, 0),
        }
    }

    /// An operation whose result is a boolean. It becomes a branch if all that happens to that is a jump.
    fn test(&mut self, operation: Operation, count: u32) {
        let ahead: SmallVec<[Instr; 2]> = self.ahead().take(2).collect();
        let (taken, when, label) = match ahead[..] {
            [Instr::JumpIfTrue { label }, ..] => (1, true, label),
            [Instr::JumpIfFalse { label }, ..] => (1, false, label),
            [Instr::Not, Instr::JumpIfTrue { label }] => (2, false, label),
            [Instr::Not, Instr::JumpIfFalse { label }] => (2, true, label),
            _ => return self.compute(operation, count),
        };
        self.next += taken;
        self.branch(operation, count, when, label);
    }

    fn branch(&mut self, test: Operation, count: u32, when: bool, label: Label) {
        let inputs = self.operands(test, count, Use::Tested);
        self.stack.jump(Action::Branch { test, when, target: unresolved(label) }, inputs);
    }

    /// Yields the value that it takes apart.
    fn case(&mut self, variant: VariantId, otherwise: Address) -> Inputs {
        let value = self.stack.pop_slots(1);
        let fields = SlotRange { first: self.stack.top(), count: self.module.fields(variant) };
        self.stack.charge_for(fields.count);
        self.stack.jump(Action::Case { variant, fields, otherwise }, value.clone());
        value
    }

    /// Treats a row of stores as one parallel move, as far as their order makes no difference.
    fn store(&mut self, first: u32) {
        let mut positions: SmallVec<[u32; 8]> = SmallVec::from_slice(&[first]);
        while positions.len() < MAX_MOVES
            && let Some(Instr::Store { position }) = self.ahead().next()
        {
            let depth_after = self.stack.depth() - positions.len() as u32 - 1;
            if positions.contains(&position.0) || positions.iter().any(|&earlier| earlier >= depth_after) {
                break;
            }
            positions.push(position.0);
            self.next += 1;
        }
        let stack = &mut self.stack;
        let moves =
            positions.iter().map(|&position| Move { to: stack.slot(position), from: stack.pop() }).collect();
        self.stack.write_pending();
        let mut dropped = 0;
        if let Some(Instr::Pop { count }) = self.ahead().next() {
            dropped = count;
            self.next += 1;
        }
        self.stack.move_in_parallel(moves, self.stack.slot(self.stack.depth() - dropped));
    }

    fn call(&mut self, callee: Callee, count: u32) {
        let range = self.stack.pop_range(count);
        let inputs = Inputs { range, ..self.stack.pop_slots(1) };
        self.stack.emit(Action::Call { callee, frame: range.first }, inputs);
    }

    fn tail_call(&mut self, form: Callee, count: u32) {
        let callee = self.stack.operand_at(self.stack.depth() - count - 1);
        let Function { arity, is_variadic, ref upvalues, .. } = *self.function;
        let calls_itself = form == Callee::Value
            && !upvalues.is_empty()
            && callee == self.stack.closure()
            && !self.is_second_entry;
        if calls_itself && count == arity && !is_variadic {
            self.stack.move_top(count, Slot(0), None);
            return self
                .stack
                .emit(Action::Loop { target: unresolved(Label(0)), depth: arity + 1 }, Inputs::default());
        }
        // The callee stays where it is, unless the arguments will overwrite it.
        let home = match callee {
            Operand::Slot(slot) if slot.0 >= count && count as usize <= MAX_MOVES => slot,
            _ => Slot(count),
        };
        self.stack.move_top(count, Slot(0), Some(Move { to: home, from: callee }));
        let inputs = Inputs { range: SlotRange::lowest(count), ..Inputs::of([Operand::Slot(home)]) };
        self.stack.emit(Action::TailCall(form), inputs);
    }

    fn trace(&mut self, values: u32) {
        let depth = self.stack.depth();
        let shown = depth.saturating_sub(values)..depth;
        let inputs = Inputs::of(shown.map(|position| self.stack.operand_at(position)));
        self.stack.emit(Action::Perform(Operation::Trace { has_more: depth > values }), inputs);
    }

    /// The next instructions that may be combined with this one: those that nothing jumps to.
    fn ahead(&self) -> impl Iterator<Item = Instr> + use<'t> {
        let rest =
            if self.translation == Translation::Combined { &self.stack_code[self.next..] } else { &[] };
        rest.iter().take_while(|next| !next.is_jump_target).map(|next| next.instr)
    }
}
