//! The slow path: the whole meaning of every micro-instruction, for whatever its handler passed over.

use smallvec::SmallVec;

use super::Run;
use super::fault::{Fault, Wanted};
use crate::bytecode::FunctionId;
use crate::model::VariantId;
use crate::syntax::Index;
use crate::vm::load::micro::{Address, Condition, Micro, Slot, Sources};
use crate::vm::memory::{Header, Heap, Immediate, Value, View};

impl Run<'_, '_> {
    /// Does the current instruction, and leaves `ip` at the one to go on with.
    pub(super) fn slow_path(&mut self) -> Result<(), Fault> {
        let micro = self.image.notes[self.address.index()].micro;
        self.registers.ip = self.registers.ip.wrapping_add(1);
        self.budget.work(8)?;
        let (to, result) = match micro {
            Micro::Move { to, from } => (to, self.value(from)),
            Micro::Upvalue { to, closure, upvalue } => (to, self.upvalues(closure)[upvalue.index()]),
            Micro::Global { to, global } => (to, self.memory().globals[global]),
            Micro::Unary { operator, to, from } => (to, self.unary(operator, from)?),
            Micro::Binary { operator, to, left, right } => {
                let result = self.binary(operator, left, right);
                return self.deliver(to, result);
            }
            Micro::Builtin { to, builtin, args } => {
                let result = self.builtin(builtin, args);
                return self.deliver(to, result);
            }
            Micro::Make { to, variant, fields } => {
                let header = Header::variant(variant, fields.len());
                (to, self.build(header, |run| run.gather(fields))?)
            }
            Micro::Closure { to, function, upvalues } => {
                (to, self.closure(function, |run| run.gather(upvalues))?)
            }
            Micro::Sibling { to, function, closure } => {
                (to, self.closure(function, |run| run.upvalues(closure).into())?)
            }
            Micro::NewCell { to } => {
                (to, self.build(Heap::CELL, |run| [run.encoding.immediate(Immediate::Empty)][..].into())?)
            }
            _ => return self.statement(micro),
        };
        self.set_slot(to, result);
        Ok(())
    }

    /// A micro-instruction that computes no value.
    fn statement(&mut self, micro: Micro) -> Result<(), Fault> {
        match micro {
            Micro::Shift { to, from, count } => {
                let stack = &mut self.memory().stack;
                stack.words[stack.frame..]
                    .copy_within(from.index()..from.index() + count as usize, to.index());
                self.work(count as usize)?;
            }
            Micro::SetGlobal { global, from } => {
                let value = self.value(from);
                self.memory().set_global(global, value);
            }
            Micro::Jump { target } => self.jump(target),
            Micro::Loop { target } => {
                self.spend()?;
                self.jump(target);
            }
            Micro::TailCallDirect { function } => {
                self.statement(Micro::Loop { target: self.image.entries[function] })?
            }
            Micro::Branch { condition, when, target } => {
                if self.test(condition)? == when {
                    self.jump(target);
                }
            }
            Micro::Case { value, variant, first, target } => self.case(value, variant, first, target),
            Micro::Switch { value, table } => {
                let table = &self.image.switches[table];
                let found = match self.view(self.slot(value)) {
                    View::Variant(variant, _) => table.arms.binary_search_by_key(&variant, |arm| arm.0).ok(),
                    _ => None,
                };
                self.jump(found.map_or(table.default, |arm| table.arms[arm].1));
            }
            Micro::Call { callee, frame, count } => self.call(callee, frame, count)?,
            Micro::CallDirect { function, frame } => {
                self.prepare_call(frame)?;
                self.enter(frame, self.image.pointer(self.image.entries[function]));
            }
            Micro::TailCall { callee, count } => self.tail_call(callee, count)?,
            Micro::Return { value } => self.leave(self.value(value)),
            Micro::Try { .. } => self.open_handler()?,
            Micro::EndTry => _ = self.memory().stack.handlers.pop(),
            Micro::Throw { value } => self.throw(|run| Ok(run.slot(value)), Fault::Uncaught(value))?,
            Micro::NoMatch { value } => return Err(Fault::NoMatch(value)),
            Micro::Unbound { name } => return Err(Fault::Unbound(name)),
            Micro::Trace => self.trace()?,
            _ => unreachable!("{micro:?} computes a value"),
        }
        Ok(())
    }

    pub(super) fn jump(&mut self, target: Address) {
        self.registers.ip = self.image.pointer(target);
    }

    fn test(&mut self, condition: Condition) -> Result<bool, Fault> {
        match condition {
            Condition::Compare(operator, left, right) => self.compare(operator, left, right),
            Condition::Is(slot) => self.boolean(slot, Wanted::Condition),
            Condition::IsNot(slot) => Ok(!self.boolean(slot, Wanted::Boolean)?),
        }
    }

    fn case(&mut self, value: Slot, variant: VariantId, first: Slot, otherwise: Address) {
        let memory = &mut self.registers.memory;
        let frame = &mut memory.stack.words[memory.stack.frame..];
        match memory.heap.view(frame[value.index()]) {
            View::Variant(found, fields) if found == variant => {
                frame[first.index()..][..fields.len()].copy_from_slice(fields)
            }
            _ => self.jump(otherwise),
        }
    }

    fn upvalues(&self, closure: Slot) -> &[Value] {
        match self.view(self.slot(closure)) {
            View::Closure { upvalues, .. } => upvalues,
            _ => unreachable!("only a call writes the closure's slot"),
        }
    }

    fn gather(&self, sources: Sources) -> Values {
        sources.iter().map(|slot| self.slot(slot)).collect()
    }

    /// Allocates an object. Its content is read only once there is room for it.
    fn build(&mut self, header: Header, content: impl FnOnce(&Self) -> Values) -> Result<Value, Fault> {
        self.reserve(header.words())?;
        let content = content(self);
        Ok(self.memory().heap.object(header, content))
    }

    fn closure(
        &mut self,
        function: FunctionId,
        upvalues: impl FnOnce(&Self) -> Values,
    ) -> Result<Value, Fault> {
        let code = self.image.pointer(self.image.entries[function]).expose_provenance();
        let function = &self.image.module.functions[function];
        self.build(Header::closure(function.arity, function.upvalues.len()), |run| {
            let mut content = upvalues(run);
            content.insert(0, Value(code as u64));
            content
        })
    }
}

type Values = SmallVec<[Value; 8]>;
