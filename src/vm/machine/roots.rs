//! Finds the roots on the stack: the slots of each frame that are live where it stands.

use rustc_hash::FxHashMap;

use super::images::Images;
use super::stack::Stack;
use crate::syntax::Index;
use crate::vm::dispatch::{Instruction, caller_distance};
use crate::vm::memory::{Collector, Generation};
use crate::vm::slots::{Slot, SlotSet};
use crate::vm::word::{WORD_BYTES, Word};

/// The roots of the frames that wait at a call, by the address of the call. It keeps only those of usual frames,
/// so it is never larger than the code.
#[derive(Default)]
pub struct StackMaps(FxHashMap<usize, SlotSet>);

/// A view of the stack during a collection.
pub struct Frames<'m> {
    pub stack: &'m Stack,
    pub images: &'m Images,
    pub ip: *const Instruction,
    pub fp: *mut Word,
    pub watermark: *mut Word,
    pub poisons: bool,
}

impl StackMaps {
    /// # Safety
    /// The frames are those of a running program, and `collector` is collecting its heap.
    pub unsafe fn visit(&mut self, frames: Frames, collector: &mut Collector, generation: Generation) {
        let (image, address) = frames.images.locate(frames.ip.addr());
        let function = image.function(image.function_at(address));
        let mut live = function.roots.before(&image.instrs()[address.index()..]);
        let mut frame = frames.fp;
        let mut size = function.frame_size();
        let mut mapped_call = std::ptr::null();
        loop {
            // SAFETY: the slots that are live in a frame hold values, and it is the running frame or a caller.
            let caller = unsafe {
                live.each(|slot| collector.forward_root(frame.add(slot.index())));
                if frames.poisons {
                    poison(frame, size, &live);
                }
                if generation == Generation::Young && frame == frames.watermark {
                    return;
                }
                frames.stack.caller(frames.watermark, frame)
            };
            let Some(caller) = caller else { return };
            // A deep stack is mostly one call over and over.
            if caller.call != mapped_call {
                mapped_call = caller.call;
                live = self.waiting(frames.images, caller.call.addr());
                // SAFETY: it is a call. The last word before its callee's frame is the return address.
                size = unsafe { caller_distance(caller.call) } / WORD_BYTES - 1;
            }
            frame = caller.frame;
        }
    }

    #[inline]
    fn waiting(&mut self, images: &Images, call: usize) -> SlotSet {
        if let Some(known) = self.0.get(&call) {
            return known.clone();
        }
        let (image, address) = images.locate(call);
        let live = image.function(image.function_at(address)).roots.during(image.instr(address));
        if live.is_one_word() {
            self.0.insert(call, live.clone());
        }
        live
    }
}

/// Overwrites the slots that are not live.
///
/// # Safety
/// The frame has `size` slots, of which only the `live` ones are read before they are written.
#[cold]
unsafe fn poison(frame: *mut Word, size: usize, live: &SlotSet) {
    for dead in (0..size).filter(|&index| !live.contains(Slot::new(index))) {
        // SAFETY: the slot is in the frame.
        unsafe { frame.add(dead).write(Word::POISON) };
    }
}
