//! Calls, returns and exceptions on the slow path: growing the stack, taking more fuel, and moving the
//! collector's barrier.

use super::Run;
use super::fault::{Fault, Wanted};
use crate::syntax::Index;
use crate::vm::exec::Packed;
use crate::vm::load::locate;
use crate::vm::load::micro::{Micro, Operand, Slot, Sources};
use crate::vm::memory::{Handler, Stack, Value, View, WORD};

/// How far the barrier moves down at a time: the next minor collection scans this much in vain, and
/// the returns through it run at full speed.
const BARRIER_STEP: usize = 512;
/// The most stack that may unwind with no look at the clock.
const UNWATCHED_WORDS: usize = 64 << 10;

/// The call that made `frame`, and the frame that it was made from.
pub(super) fn caller(stack: &Stack, frame: usize) -> Option<(*const Packed, usize)> {
    let call = std::ptr::with_exposed_provenance::<Packed>(stack.return_address(frame).0 as usize);
    // SAFETY: a live frame's return address is null or that of a call in a loaded image.
    unsafe { call.as_ref() }.map(|packed| (call, frame - packed.operands.to as usize / WORD))
}

impl Run<'_, '_> {
    /// Takes a unit of fuel. Objects may move.
    pub(super) fn spend(&mut self) -> Result<(), Fault> {
        if self.registers.fuel <= 0 {
            self.registers.fuel = self.budget.next_slice()?;
            // Returns take no fuel, so a long way back sees the clock only at the barrier. A collection raises it.
            let Stack { frame, barrier, .. } = self.registers.memory.stack;
            if self.budget.has_clock() && frame - barrier > UNWATCHED_WORDS {
                self.registers.memory.collect_for(0, frame + self.live)?;
            }
        }
        self.registers.fuel -= 1;
        Ok(())
    }

    /// Finds fuel and stack for a frame that starts at a slot of the running one. Objects may move.
    pub(super) fn prepare_call(&mut self, frame: Slot) -> Result<(), Fault> {
        self.spend()?;
        let stack = &self.registers.memory.stack;
        let frame = stack.frame + frame.index();
        if frame > stack.last_frame() {
            let (length, bytes) = stack.growth_for(frame);
            self.make_room(bytes)?;
            self.memory().stack.extend_to(length);
        }
        Ok(())
    }

    pub(super) fn enter(&mut self, frame: Slot, code: *const Packed) {
        let call = self.image.pointer(self.address).expose_provenance();
        self.set_slot(Slot(frame.0 - 1), Value(call as u64));
        self.memory().stack.frame += frame.index();
        self.registers.ip = code;
    }

    pub(super) fn call(&mut self, callee: Slot, frame: Slot, count: u32) -> Result<(), Fault> {
        if let View::Builtin(builtin) = self.view(self.slot(callee)) {
            self.spend()?;
            let result = self.builtin(builtin, Sources::Run { first: frame, count });
            return self.deliver(Slot(frame.0 - 1), result);
        }
        let code = self.code_of(callee, count)?;
        self.prepare_call(frame)?;
        self.set_slot(Slot(frame.0 + count), self.slot(callee));
        self.enter(frame, code);
        Ok(())
    }

    pub(super) fn tail_call(&mut self, callee: Slot, count: u32) -> Result<(), Fault> {
        self.spend()?;
        if let View::Builtin(builtin) = self.view(self.slot(callee)) {
            match self.builtin(builtin, Sources::Run { first: Slot(0), count }) {
                Ok(result) => self.leave(result),
                failure => self.deliver(Slot(0), failure)?,
            }
            return Ok(());
        }
        self.registers.ip = self.code_of(callee, count)?;
        self.set_slot(Slot(count), self.slot(callee));
        Ok(())
    }

    fn code_of(&self, callee: Slot, count: u32) -> Result<*const Packed, Fault> {
        match self.view(self.slot(callee)) {
            View::Closure { code, arity, .. } if arity == count => {
                Ok(std::ptr::with_exposed_provenance(code))
            }
            View::Closure { code, arity, .. } => {
                let (image, address) = locate(self.images, code);
                let name = image.module.names[image.module.functions[image.function(address)].name].clone();
                Err(Fault::Arity { name, wanted: arity..=arity, given: count })
            }
            _ => Err(Fault::Operand(Wanted::Function, Operand::Slot(callee))),
        }
    }

    /// Returns from the running frame.
    pub(super) fn leave(&mut self, result: Value) {
        let stack = &mut self.registers.memory.stack;
        let call = std::mem::replace(&mut stack.words[stack.frame - 1], result);
        let call = std::ptr::with_exposed_provenance::<Packed>(call.0 as usize);
        // SAFETY: the word before a frame is the address of a call or of the barrier's.
        stack.frame -= unsafe { (*call).operands.to } as usize / WORD;
        self.registers.ip = call.wrapping_add(1);
    }

    /// Completes the return of the barrier's frame. False if that was the program's own.
    pub(super) fn cross_barrier(&mut self) -> Result<bool, Fault> {
        let stack = &mut self.registers.memory.stack;
        let Some((call, frame)) = caller(stack, stack.frame) else { return Ok(false) };
        let mut lower = frame;
        while frame - lower < BARRIER_STEP
            && let Some((_, next)) = caller(stack, lower)
        {
            lower = next;
        }
        stack.frame = frame;
        stack.lower_barrier(lower);
        self.registers.ip = call;
        self.locate();
        self.registers.ip = call.wrapping_add(1);
        self.budget.work(BARRIER_STEP).map(|()| true)
    }

    pub(super) fn open_handler(&mut self) -> Result<(), Fault> {
        let handlers = &self.registers.memory.stack.handlers;
        if handlers.len() == handlers.capacity() {
            let more = (handlers.len() / 2).max(64);
            self.make_room(more * size_of::<Handler>())?;
            self.memory().stack.handlers.reserve_exact(more);
        }
        let opener = self.image.pointer(self.address).expose_provenance();
        let stack = &mut self.memory().stack;
        stack.handlers.push(Handler { frame: stack.frame * WORD, opener });
        Ok(())
    }

    /// Stores an operation's result, or throws if it failed in a way that a program may catch.
    pub(super) fn deliver(&mut self, to: Slot, result: Result<Value, Fault>) -> Result<(), Fault> {
        if let Err(Fault::Thrown(message)) = result {
            return self.throw(|run| run.new_text(message.as_bytes()), Fault::Thrown(message));
        }
        self.set_slot(to, result?);
        Ok(())
    }

    pub(super) fn throw(
        &mut self,
        thrown: impl FnOnce(&mut Self) -> Result<Value, Fault>,
        uncaught: Fault,
    ) -> Result<(), Fault> {
        let Some(&handler) = self.registers.memory.stack.handlers.last() else { return Err(uncaught) };
        self.spend()?;
        let thrown = thrown(self)?;
        let stack = &mut self.memory().stack;
        stack.handlers.pop();
        stack.frame = handler.frame / WORD;
        if stack.frame < stack.barrier {
            stack.lower_barrier(stack.frame);
        }
        (self.image, self.address) = locate(self.images, handler.opener);
        let Micro::Try { caught, target } = self.image.notes[self.address.index()].micro else {
            unreachable!("only a try opens a handler")
        };
        self.set_slot(caught, thrown);
        self.jump(target);
        Ok(())
    }
}
