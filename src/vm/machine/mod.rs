//! The machine: the stack, the heap and the loaded code, behind an interface that is safe whatever is done
//! with it. It runs handlers until they stop, and lets the slow path complete the instruction at hand.
//!
//! **Invariant.** Between any two calls of its methods, the registers satisfy the invariant of `dispatch`, or
//! no program is running. The start of every instruction is thus a point at which it may collect.

mod control;
mod images;
mod limit;
mod roots;
mod stack;

use std::ptr;

pub use images::ProgramPoint;
pub use limit::OutOfMemory;

use super::dispatch::{self, Floats, Registers, Stop, WATERMARK};
use super::handlers::output::Printed;
use super::handlers::random::Dice;
use super::load::{Image, Mode};
use super::memory::{Generation, Global, Heap, HeapCounts, Ledger, Mutator, Root, Value};
use super::slots::Source;
use super::word::WORD_BYTES;
use crate::bytecode::{Module, Verified};
use crate::model::{Fixity, GlobalId, Linkage, Numbers, VariantId};
use crate::syntax::{Fallible, Index, Table};
use images::Images;
use roots::StackMaps;
use stack::Stack;

/// How a machine is set up for its whole life.
#[derive(Clone, Copy)]
pub struct Settings {
    pub numbers: Numbers,
    pub max_memory: usize,
    pub seed: Option<u64>,
    pub mode: Mode,
    pub collecting: Collecting,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Collecting {
    WhenFull,
    /// For tests: at every point where it may, with the stack moved whenever it grows, and with whatever is
    /// freed or dead overwritten.
    Always,
}

/// Why the machine has stopped.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Event {
    /// An instruction is done, in a dispatch that does not thread.
    Stepped,
    /// The instruction at hand needs the slow path. Its inputs are the first roots.
    Slow,
    /// Many calls have returned, which takes time but no fuel.
    Unwound,
    /// The program has returned this.
    Finished(Root),
}

pub struct Machine {
    registers: Registers,
    stack: Stack,
    images: Images,
    maps: StackMaps,
    /// The address of each global.
    globals: Table<GlobalId, usize>,
    settings: Settings,
    /// The memory outside the heap that counts against the limit.
    ledger: Ledger,
    /// Under stress, the collections since the last major one.
    stress_count: usize,
}

impl Machine {
    pub fn new(settings: Settings) -> Self {
        // SAFETY: a value leaves the machine only through its own mutator, and the runtime has one machine.
        let heap = unsafe {
            Heap::new(settings.numbers, settings.max_memory, settings.collecting == Collecting::Always)
        };
        let registers = Registers {
            heap,
            ip: ptr::null(),
            fp: ptr::null_mut(),
            fuel: 0,
            floats: Floats::default(),
            stop: Stop::Slow,
            stack_start: ptr::null_mut(),
            last_frame: ptr::null_mut(),
            watermark: ptr::null_mut(),
            catchers: Vec::new(),
            printed: Default::default(),
            dice: Dice::new(settings.seed),
        };
        let ledger = Ledger::default();
        Self {
            registers,
            stack: Stack::new(&ledger, settings),
            images: Images::default(),
            maps: StackMaps::default(),
            globals: Table::default(),
            settings,
            ledger,
            stress_count: 0,
        }
    }

    pub fn settings(&self) -> Settings {
        self.settings
    }

    /// Adds a module, and stands at the start of its program. Any earlier run is abandoned.
    pub fn load(&mut self, verified: &Verified, linkage: &Linkage) -> Fallible<ProgramPoint> {
        assert!(verified.module().dialect.numbers == self.settings.numbers);
        let needed = linkage.globals.rows().iter().map(|global| global.index() + 1).max().unwrap_or(0);
        if needed > self.globals.len() {
            let count = needed - self.globals.len();
            let first = self.registers.heap.add_globals(count);
            for index in 0..count {
                self.globals.push(first + index * WORD_BYTES);
            }
        }
        let globals: Vec<_> = linkage.globals.rows().iter().map(|&global| self.globals[global]).collect();
        let image =
            self.images.add(Image::load(verified, linkage, &globals.into(), self.settings.mode)?, linkage);

        self.stack.reset(&mut self.registers, image.largest_frame());
        self.registers.ip = image.pointer(image.function(Module::MAIN).start);
        self.registers.fuel = 0;
        self.registers.printed.bytes().clear();
        self.registers.heap.clear_roots();
        Ok(self.place())
    }

    /// Runs handlers until they stop. The roots are cleared.
    #[inline]
    pub fn resume(&mut self) -> Event {
        assert!(self.is_running(), "no program is running");
        if self.registers.stop == Stop::Slow {
            self.hand_over_previous_result();
        }
        // SAFETY: the machine's invariant is that of `dispatch`.
        let stop = unsafe { dispatch::resume(&mut self.registers) };
        if stop == Stop::Stepped
            && self.settings.collecting == Collecting::WhenFull
            && !self.is_at_watermark()
        {
            return Event::Stepped;
        }
        self.stopped(stop)
    }

    /// Puts the result of the instruction above back in its register, since the slow path may have made or moved it.
    fn hand_over_previous_result(&mut self) {
        let (image, address) = self.images.locate(self.registers.ip.addr());
        if image.fusibles()[address.index()].is_handed_over {
            let result = image.instrs()[address.index() - 1].outputs[0];
            // SAFETY: the instruction at hand reads that slot.
            self.registers.floats.previous =
                f64::from_bits(unsafe { self.registers.fp.add(result.index()).read() }.0);
        }
    }

    #[inline(never)]
    fn stopped(&mut self, stop: Stop) -> Event {
        // A handler that found no fuel has left the count below zero.
        self.registers.fuel = self.registers.fuel.max(0);
        self.registers.heap.clear_roots();
        let event = match stop {
            _ if self.is_at_watermark() => self.cross_watermark(),
            Stop::Stepped => Event::Stepped,
            Stop::Slow => {
                self.root_inputs();
                Event::Slow
            }
        };
        if self.settings.collecting == Collecting::Always {
            self.collect(Generation::Young, 0);
        }
        event
    }

    /// Whether a program has been loaded, and has not returned.
    pub fn is_running(&self) -> bool {
        !self.registers.ip.is_null()
    }

    fn is_at_watermark(&self) -> bool {
        self.registers.ip == &raw const WATERMARK[1]
    }

    fn root_inputs(&mut self) {
        let (image, address) = self.images.locate(self.registers.ip.addr());
        let heap = self.mutator();
        for &input in &image.instr(address).inputs {
            // SAFETY: an instruction's inputs are live slots of its frame, or constants of its image.
            heap.root(unsafe {
                Value::from_word(match input {
                    Source::Slot(slot) => self.registers.fp.add(slot.index()).read(),
                    Source::Constant(word) => word,
                })
            });
        }
    }

    pub fn mutator(&self) -> Mutator<'_> {
        self.registers.heap.mutator()
    }

    /// The instruction at hand. A program must be running.
    pub fn place(&self) -> ProgramPoint {
        self.images.place(self.registers.ip.addr())
    }

    /// The first instruction of a closure's function.
    pub fn place_of_code(&self, code: usize) -> ProgramPoint {
        self.images.place(code)
    }

    /// The module that was loaded last.
    pub fn module(&self) -> &Module {
        self.images.last().module()
    }

    /// A variant's name and fixity.
    pub fn variant(&self, variant: VariantId) -> (&str, Fixity) {
        self.images.variant(variant)
    }

    pub fn global(&self, global: GlobalId) -> Option<Global<'_>> {
        // SAFETY: the addresses came from the heap.
        self.globals.get(global).map(|&address| unsafe { Global::at(address) })
    }

    /// The calls and loop turns that handlers may still make before they stop.
    pub fn fuel(&self) -> u64 {
        self.registers.fuel as u64
    }

    pub fn set_fuel(&mut self, fuel: u64) {
        self.registers.fuel = fuel.try_into().unwrap_or(i64::MAX);
    }

    /// What the handlers have printed.
    pub fn printed(&mut self) -> &mut Printed {
        &mut self.registers.printed
    }

    pub fn dice(&self) -> &Dice {
        &self.registers.dice
    }

    pub fn heap_counts(&self) -> HeapCounts {
        self.registers.heap.counts()
    }
}
