//! The ways in which the slow path completes the instruction at hand. Each checks that the instruction is
//! of a kind that may end so, which keeps the machine's invariant whoever calls it.

use std::ptr::{self, with_exposed_provenance};

use super::stack::Caller;
use super::{Event, Machine, ProgramPoint};
use crate::syntax::Index;
use crate::vm::dispatch::{Stop, return_from, set_return_address};
use crate::vm::memory::{Root, Value};
use crate::vm::slots::{Action, Operation, Slot};
use crate::vm::word::{WORD_BYTES, Word};

/// How far the watermark moves down at a time: the next minor collection scans this much in vain, and the
/// returns through it run at full speed.
const WATERMARK_STEP_BYTES: usize = 4 << 10;

impl Machine {
    /// Completes an operation, or a call of a builtin, with its result. A tail call may thus end the program.
    #[must_use]
    pub fn finish(&mut self, result: Root) -> Option<Event> {
        let (image, address) = self.images.locate(self.registers.ip.addr());
        let instr = image.instr(address);
        let word = self.mutator().get(result).word();
        let registers = &mut self.registers;
        registers.stop = Stop::Slow;
        match (&instr.action, &instr.outputs[..]) {
            (Action::Compute(_), []) => registers.ip = registers.ip.wrapping_add(1),
            (Action::Compute(Operation::Environment(_) | Operation::Copy), _) => {
                panic!("it makes no new value")
            }
            (Action::Compute(_) | Action::Call { .. }, [output]) => {
                // SAFETY: the slot that an instruction writes is in its frame.
                unsafe { registers.fp.add(output.index()).write(word) };
                registers.ip = registers.ip.wrapping_add(1);
            }
            (Action::TailCall(_), _) => {
                // SAFETY: the running frame can return.
                (registers.ip, registers.fp) = unsafe { return_from(registers.fp, word) };
                if self.is_at_watermark() {
                    return Some(self.cross_watermark());
                }
            }
            (action, _) => panic!("{action:?} has no result"),
        }
        None
    }

    /// Completes a branch whose test has this result.
    pub fn branch(&mut self, truth: bool) {
        let (image, address) = self.images.locate(self.registers.ip.addr());
        let Action::Branch { when, target, .. } = image.instr(address).action else {
            panic!("it is no branch")
        };
        self.registers.ip = image.pointer(if truth == when { target } else { address.next() });
    }

    /// Completes a call, with exactly one argument for each of a closure's parameters. The stack must have
    /// room for its frame.
    pub fn enter(&mut self, callee: Root, arguments: &[Root]) {
        let heap = self.registers.heap.mutator();
        let closure = heap.closure(heap.get(callee)).expect("the callee is a closure");
        assert_eq!(closure.parameters as usize, arguments.len());
        let words: Vec<Word> = arguments.iter().chain([&callee]).map(|&root| heap.get(root).word()).collect();

        let (image, address) = self.images.locate(self.registers.ip.addr());
        let first = match image.instr(address).action {
            Action::Call { frame, .. } => frame,
            Action::TailCall(_) => Slot(0),
            _ => panic!("it is no call"),
        };
        let frame = self.registers.fp.wrapping_add(first.index());
        assert!(frame <= self.registers.last_frame);
        // SAFETY: the stack holds the callee's frame, which has a slot for each parameter and one more. The word
        // before a new frame is a slot of the running one.
        unsafe {
            frame.copy_from_nonoverlapping(words.as_ptr(), words.len());
            if first != Slot(0) {
                set_return_address(frame, self.registers.ip);
            }
        }
        self.registers.fp = frame;
        self.registers.ip = with_exposed_provenance(closure.code);
    }

    /// Whether a throw would be caught.
    pub fn can_catch(&self) -> bool {
        !self.registers.catchers.is_empty()
    }

    /// Abandons the instruction at hand, and goes to the innermost open `try`. There must be one.
    pub fn throw(&mut self, thrown: Root) {
        let word = self.mutator().get(thrown).word();
        let catcher = self.registers.catchers.pop().expect("a try is open");
        let frame = catcher.frame(&self.registers);
        // SAFETY: the frame of an open `try` has not returned. If it lies beneath the watermark, the watermark's
        // frame never will.
        unsafe {
            if frame < self.registers.watermark {
                self.stack.put_watermark(&mut self.registers, frame);
            }
            (self.registers.ip, self.registers.fp) = catcher.catch(&self.registers, word);
        }
    }

    /// Completes the return of the watermark's frame, and moves the watermark down.
    pub(super) fn cross_watermark(&mut self) -> Event {
        let (returned, watermark) = (self.registers.fp, self.registers.watermark);
        // SAFETY: the frame that has just returned is the watermark's. Those beneath it are as they were, and its
        // result is in its first slot.
        unsafe {
            let result = returned.read();
            let Some(Caller { call, frame }) = self.stack.caller(watermark, returned) else {
                self.registers.ip = ptr::null();
                return Event::Finished(self.mutator().root(Value::from_word(result)));
            };
            let mut lowest = frame;
            // It stops short of a huge frame, which minor collections would then have to scan.
            while let Some(next) = self.stack.caller(watermark, lowest)
                && frame.addr() - next.frame.addr() <= WATERMARK_STEP_BYTES
            {
                lowest = next.frame;
            }
            self.stack.put_watermark(&mut self.registers, lowest);
            set_return_address(returned, call);
            (self.registers.ip, self.registers.fp) = return_from(returned, result);
        }
        Event::Unwound
    }

    /// Where the running frame starts in the stack, which tells apart the calls that are unfinished.
    pub fn depth(&self) -> usize {
        self.stack_bytes() / WORD_BYTES
    }

    /// The unfinished calls, innermost first, each with the number of times that it occurs in a row.
    pub fn callers(&self) -> impl Iterator<Item = (ProgramPoint, u64)> {
        // SAFETY: each frame is the running one or a caller of it, and nothing changes while `self` is borrowed.
        let caller = |frame| unsafe { self.stack.caller(self.registers.watermark, frame) };
        let mut next = if self.is_running() { caller(self.registers.fp) } else { None };
        std::iter::from_fn(move || {
            let (call, mut times) = (next?.call, 0);
            while let Some(same) = next.filter(|next| next.call == call) {
                times += 1;
                next = caller(same.frame);
            }
            Some((self.images.place(call.addr()), times))
        })
    }
}
