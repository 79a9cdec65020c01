//! Finds the roots on the stack: the slots of each frame that are live where it stands.
//!
//! A function's liveness is worked out when a collection first meets it, so most code never pays for it.

use rustc_hash::FxHashMap;

use super::images::Images;
use super::stack::Stack;
use crate::syntax::Index;
use crate::vm::dispatch::Instruction;
use crate::vm::load::Image;
use crate::vm::memory::{Collector, Generation};
use crate::vm::slots::{Address, Liveness, Slot, SlotSet};
use crate::vm::word::Word;

#[derive(Default)]
pub struct StackMaps {
    livenesses: Vec<Liveness>,
    /// The index of each function's liveness, by the address of its code.
    functions: FxHashMap<usize, usize>,
    /// By the address of the call.
    calls: FxHashMap<usize, FrameMap>,
}

/// The live slots of a frame at one instruction.
#[derive(Clone, Copy)]
struct FrameMap {
    /// One bit for each slot, if the frame is small enough. Only a larger one needs the set itself.
    bits: Option<u64>,
    liveness: usize,
    live: SlotSet,
    /// The slots that are the frame's own for now, live or not.
    size: u32,
}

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
        let (mut frame, mut map) = (frames.fp, self.running(frames.images, frames.ip.addr()));
        let mut mapped_call = std::ptr::null();
        loop {
            // SAFETY: the slots that are live in a frame hold values, and it is the running frame or a caller.
            let caller = unsafe {
                self.each_live(map, |slot| collector.forward_root(frame.add(slot.index())));
                if frames.poisons {
                    self.poison(frame, map);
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
                map = self.waiting(frames.images, caller.call.addr());
            }
            frame = caller.frame;
        }
    }

    #[inline(always)]
    fn each_live(&self, map: FrameMap, mut visit: impl FnMut(Slot)) {
        let Some(mut bits) = map.bits else {
            return self.livenesses[map.liveness].sets.each(map.live, &mut visit);
        };
        while bits != 0 {
            visit(Slot(bits.trailing_zeros()));
            bits &= bits - 1;
        }
    }

    /// Overwrites the slots that are not live.
    ///
    /// # Safety
    /// `map` is that of `frame`.
    #[cold]
    unsafe fn poison(&self, frame: *mut Word, map: FrameMap) {
        let mut next = 0;
        let mut poison_up_to = |live: Slot| {
            for dead in next..live.index() {
                // SAFETY: the slot is in the frame, and will be written before it is read.
                unsafe { frame.add(dead).write(Word::POISON) };
            }
            next = live.index() + 1;
        };
        self.each_live(map, &mut poison_up_to);
        poison_up_to(Slot(map.size));
    }

    fn running(&mut self, images: &Images, ip: usize) -> FrameMap {
        let (image, address) = images.locate(ip);
        let liveness = self.liveness(image, address);
        let size = image.function(image.function_at(address)).frame_size;
        let live = self.livenesses[liveness].before(address);
        self.map(liveness, live, size)
    }

    #[inline]
    fn waiting(&mut self, images: &Images, call: usize) -> FrameMap {
        if let Some(&known) = self.calls.get(&call) {
            return known;
        }
        let (image, address) = images.locate(call);
        let (liveness, instr) = (self.liveness(image, address), image.instr(address));
        let live = self.livenesses[liveness].during_call(address, instr);
        let map = self.map(liveness, live, instr.action.writes()[0].first.0);
        self.calls.insert(call, map);
        map
    }

    fn map(&self, liveness: usize, live: SlotSet, size: u32) -> FrameMap {
        FrameMap { bits: self.livenesses[liveness].sets.as_bits(live), liveness, live, size }
    }

    fn liveness(&mut self, image: &Image, address: Address) -> usize {
        let function = image.function(image.function_at(address));
        *self.functions.entry(image.pointer(function.entry).addr()).or_insert_with(|| {
            self.livenesses.push(Liveness::of(function, image.instrs()));
            self.livenesses.len() - 1
        })
    }
}
