//! Translates a function's verified stack code into slot code with virtual slots, one instruction at a time.

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use super::code::{Action, Address, Callee, Failure, Inputs, Operation, Slot, SlotInstr, Source, Switch};
use super::constants::{Constants, Side, Use, stays_constant};
use super::stack::Stack;
use crate::bytecode::{Function, FunctionId, Instr, Label, Module, Verified, VerifiedInstr, Widths};
use crate::model::{Arith, Builtin, Compare, EarlyArguments, VariantId};
use crate::syntax::Index;
use crate::vm::handlers::SMALL_BYTES;
use crate::vm::word::{Immediate, Int, WORD_BYTES, Word};

#[derive(Clone, Copy, PartialEq)]
pub enum Translation {
    /// Pushes become inputs, and a test joins the jump that follows it.
    Combined,
    /// Every stack instruction does its own work.
    Literal,
    /// Literal, with a stop before each stack instruction, which sees this many values from the top of the stack.
    Traced { values: u32 },
}

pub fn function(
    verified: &Verified,
    id: FunctionId,
    constants: &Constants,
    translation: Translation,
) -> Vec<SlotInstr> {
    let module = verified.module();
    let function = &module.functions[id];
    let stack_code = verified.functions()[id].rows();
    let translator = Translator {
        module,
        function,
        constants,
        translation,
        stack_code,
        next: 0,
        stack: Stack::new(function, stack_code),
        handlers: FxHashSet::default(),
        failures: Vec::new(),
    };
    translator.run()
}

struct Translator<'t> {
    module: &'t Module,
    function: &'t Function,
    constants: &'t Constants,
    translation: Translation,
    stack_code: &'t [VerifiedInstr],
    /// The first stack instruction that has not been taken.
    next: usize,
    stack: Stack,
    /// The labels of the `try`s so far.
    handlers: FxHashSet<Label>,
    /// Where each `unpack` goes if it fails. They follow the function's code, with labels after its own.
    failures: Vec<SlotInstr>,
}

/// Until the function is complete, a target is the number of a stack instruction.
fn unresolved(label: Label) -> Address {
    Address(label.0)
}

impl<'t> Translator<'t> {
    fn run(mut self) -> Vec<SlotInstr> {
        let mut addresses = Vec::with_capacity(self.stack_code.len());
        while let Some(&verified) = self.stack_code.get(self.next) {
            let label = Label::new(self.next);
            self.next += 1;
            self.stack.begin(label, verified);
            if verified.is_jump_target || self.translation != Translation::Combined {
                self.stack.write_pending();
            }
            if verified.is_jump_target && self.handlers.contains(&label) {
                if self.stack_code[label.index() - 1].instr.falls_through() {
                    self.emit(Action::Jump(unresolved(label)), 0);
                }
                self.stack.catch_thrown(verified.depth);
            }
            let address = Address::new(self.stack.code.len());
            if let Translation::Traced { values } = self.translation {
                let has_more = verified.depth > values;
                self.stack.emit(Action::Compute(Operation::Trace { has_more }), self.stack.top(values), 0);
            }
            self.instruction(verified.instr);
            addresses.resize(self.next, address);
        }
        let mut code = self.stack.code;
        for failure in self.failures {
            addresses.push(Address::new(code.len()));
            code.push(failure);
        }
        for instr in &mut code {
            // A throw goes to the `Caught` just before its label.
            let is_throw = instr.catch.is_some() || matches!(instr.action, Action::Try(_));
            for target in instr.targets_mut() {
                *target = Address(addresses[target.index()].0 - u32::from(is_throw));
            }
        }
        code
    }

    fn instruction(&mut self, instr: Instr) {
        match instr {
            Instr::Int { value } => self.constant(Int::new(value).word()),
            Instr::Const { constant } => self.constant(self.constants.values[constant]),
            Instr::True => self.immediate(Immediate::Bool(true)),
            Instr::False => self.immediate(Immediate::Bool(false)),
            Instr::Unit | Instr::Frame => self.immediate(Immediate::Unit),
            Instr::Null => self.immediate(Immediate::Null),
            Instr::Builtin { builtin } => self.immediate(Immediate::Builtin(builtin)),

            Instr::Local { position } => self.stack.push_copy(position.0),
            Instr::Store { position } => self.stack.store(position.0),
            Instr::Pop { .. } => {}
            Instr::Slide { keep, count } => self.stack.slide(keep, count),
            Instr::Upvalue { upvalue } => self.on_closure(Operation::Upvalue(upvalue), 1),
            Instr::Upvalues { upvalue, count } => {
                self.charge_for(count);
                self.on_closure(Operation::Upvalues(upvalue), count);
            }
            Instr::Global { global } => self.compute(Operation::Global(global), 0),
            Instr::SetGlobal { global } => self.emit(Action::Compute(Operation::SetGlobal(global)), 1),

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
                fields => self.compute(Operation::Make(variant), fields),
            },
            Instr::Unpack { variant } => {
                let inputs = self.case(variant, Address::new(self.stack_code.len() + self.failures.len()));
                self.failures.push(self.stack.instruction(Action::Fail(Failure::NoMatch), inputs));
            }
            Instr::Case { variant, label } => {
                self.case(variant, unresolved(label));
            }
            Instr::Switch { table } => {
                let table = &self.function.tables[table];
                let arms = table.arms.iter().map(|&(variant, label)| (variant, unresolved(label))).collect();
                self.emit(Action::Switch(Box::new(Switch { arms, default: unresolved(table.default) })), 1);
            }
            Instr::NoMatch => self.emit(Action::Fail(Failure::NoMatch), 1),

            Instr::Closure { function } => match self.constants.closures[function] {
                Some(closure) => self.constant(closure.word),
                None => self.compute(Operation::Closure(function), self.module.upvalues(function)),
            },
            Instr::Sibling { function } => {
                self.charge_for(self.module.upvalues(function));
                self.on_closure(Operation::Sibling(function), 1);
            }
            Instr::Current => self.stack.push(self.stack.closure()),
            Instr::NewCell => {
                let empty = Source::Constant(self.constants.encoding.immediate(Immediate::Empty));
                self.stack.emit(Action::Compute(Operation::NewCell), smallvec![empty], 1);
            }
            Instr::Cell => self.compute(Operation::NewCell, 1),
            Instr::CellGet { name } => self.compute(Operation::CellGet(name), 1),
            Instr::CellSet => self.perform(Operation::CellSet, 2),

            Instr::Jump { label } => self.emit(Action::Jump(unresolved(label)), 0),
            Instr::Loop { label } => self.emit(Action::Loop(unresolved(label)), 0),
            Instr::JumpIfFalse { label } => self.branch(Operation::Copy, 1, false, label),
            Instr::JumpIfTrue { label } => self.branch(Operation::Copy, 1, true, label),

            Instr::Call { count } | Instr::TailCall { count } => self.call(instr, Callee::Value, count),
            Instr::CallEntry { count } | Instr::TailCallEntry { count } => {
                self.call(instr, Callee::Entry, count)
            }
            Instr::CallSpread | Instr::TailCallSpread => self.call(instr, Callee::Spread, 0),
            Instr::CallDirect { function }
            | Instr::TailCallDirect { function }
            | Instr::CallWith { function }
            | Instr::TailCallWith { function } => {
                self.call(instr, Callee::Direct(function), self.module.arity(function));
            }
            Instr::CallBuiltin { builtin, count } => self.builtin(builtin, count),
            Instr::HasEntry { count } => self.test(Operation::HasEntry(count, EarlyArguments::Any), 1),
            Instr::HasFullEntry { count } => {
                self.test(Operation::HasEntry(count, EarlyArguments::AllUsed), 1)
            }
            Instr::Return => {
                let value = self.stack.pop();
                self.stack.emit(Action::Return, smallvec![value], 0);
            }

            Instr::Try { label } => {
                self.handlers.insert(label);
                self.emit(Action::Try(unresolved(label)), 0);
            }
            Instr::EndTry => self.emit(Action::EndTry, 0),
            Instr::Throw => self.emit(Action::Throw, 1),
            Instr::Unbound { name } => self.emit(Action::Fail(Failure::Unbound(name)), 0),

            Instr::Pair => self.builtin(Builtin::Pair, 2),
            Instr::Head => self.builtin(Builtin::Head, 1),
            Instr::Tail => self.builtin(Builtin::Tail, 1),
            Instr::SetHead => self.builtin(Builtin::SetHead, 2),
            Instr::SetTail => self.builtin(Builtin::SetTail, 2),
            Instr::Array { count: 2 } => self.builtin(Builtin::Pair, 2),
            Instr::Array { count } => self.compute(Operation::Array, count),
            Instr::Element => self.compute(Operation::Element, 2),
            Instr::SetElement => self.set_element(),
            Instr::Extend => self.perform(Operation::Extend, 2),
        }
    }

    fn constant(&mut self, word: Word) {
        self.stack.push(Source::Constant(word));
    }

    fn immediate(&mut self, immediate: Immediate) {
        self.constant(self.constants.encoding.immediate(immediate));
    }

    /// Emits an instruction that takes `count` values in slots, and leaves none.
    fn emit(&mut self, action: Action, count: u32) {
        let inputs = self.stack.pop_slots(count);
        self.stack.emit(action, inputs, 0);
    }

    /// Pops an operation's inputs. One of two may stay a constant.
    fn inputs(&mut self, operation: Operation, count: u32, result: Use) -> Inputs {
        if count != 2 {
            return self.stack.pop_slots(count);
        }
        let stays = |side, word| stays_constant(operation, result, side, word, self.constants);
        let right = self.stack.pop_unless_constant(|word| stays(Side::Right, word));
        let left = self.stack.pop_unless_constant(|word| right.slot().is_some() && stays(Side::Left, word));
        smallvec![left, right]
    }

    fn compute(&mut self, operation: Operation, count: u32) {
        let inputs = self.inputs(operation, count, Use::Stored);
        self.stack.emit(Action::Compute(operation), inputs, 1);
    }

    /// An operation whose result is always unit.
    fn perform(&mut self, operation: Operation, count: u32) {
        self.emit(Action::Compute(operation), count);
        self.immediate(Immediate::Unit);
    }

    /// The index may stay a constant, or else the element.
    fn set_element(&mut self) {
        let stays = |word| stays_constant(Operation::Element, Use::Stored, Side::Right, word, self.constants);
        let has_constant_index = matches!(self.stack.top(2)[0], Source::Constant(word) if stays(word));
        let element = self.stack.pop_unless_constant(|_| !has_constant_index);
        let index = self.stack.pop_unless_constant(stays);
        let array = self.stack.pop_unless_constant(|_| false);
        self.stack.emit(Action::Compute(Operation::SetElement), smallvec![array, index, element], 0);
        self.immediate(Immediate::Unit);
    }

    fn on_closure(&mut self, operation: Operation, results: u32) {
        self.stack.emit(Action::Compute(operation), smallvec![self.stack.closure()], results);
    }

    /// Takes fuel for an instruction that moves this many words, unless they are few.
    fn charge_for(&mut self, words: u32) {
        if words as usize * WORD_BYTES > SMALL_BYTES {
            self.emit(Action::Compute(Operation::Charge(words)), 0);
        }
    }

    fn builtin(&mut self, builtin: Builtin, count: u32) {
        let operation = Operation::Builtin(builtin);
        match (builtin, count) {
            (Builtin::SetHead | Builtin::SetTail, 2) => self.perform(operation, count),
            (_, 1) if builtin.is_test() => self.test(operation, count),
            _ => self.compute(operation, count),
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
        let inputs = self.inputs(test, count, Use::Tested);
        self.stack.emit(Action::Branch { test, when, target: unresolved(label) }, inputs, 0);
    }

    /// Yields the value that it takes apart.
    fn case(&mut self, variant: VariantId, otherwise: Address) -> Inputs {
        let fields = self.module.fields(variant);
        self.charge_for(fields);
        let value = self.stack.pop_slots(1);
        self.stack.emit(Action::Case { variant, otherwise }, value.clone(), fields);
        value
    }

    /// The arguments stay where they are, constants too: they are moved once the callee's frame is chosen.
    fn call(&mut self, instr: Instr, callee: Callee, count: u32) {
        let mut inputs = self.stack.pop_many(count);
        inputs.insert_many(0, self.stack.pop_slots(callee.first_argument() as u32));
        match instr {
            Instr::CallWith { function } | Instr::TailCallWith { function } => {
                inputs.push(self.environment(self.module.upvalues(function)));
            }
            Instr::CallDirect { .. } => {
                self.stack.pop();
            }
            _ => {}
        }
        if instr.falls_through() {
            self.stack.emit(Action::Call { callee, frame: Slot(0) }, inputs, 1);
        } else {
            self.stack.emit(Action::TailCall(callee), inputs, 0);
        }
    }

    /// Pops a closure that must have this many upvalues. The running one needs no check.
    fn environment(&mut self, upvalues: u32) -> Source {
        let closure = self.stack.pop_slots(1);
        if closure[0] == self.stack.closure() && upvalues as usize == self.function.upvalues.len() {
            return closure[0];
        }
        self.stack.compute_aside(Operation::Environment(upvalues), closure)
    }

    /// The next instructions that may be combined with this one: those that nothing jumps to.
    fn ahead(&self) -> impl Iterator<Item = Instr> + use<'t> {
        let rest =
            if self.translation == Translation::Combined { &self.stack_code[self.next..] } else { &[] };
        rest.iter().take_while(|next| !next.is_jump_target).map(|next| next.instr)
    }
}
