//! The state of one run, and what every part of the slow path does with it: reading roots, making room,
//! and paying for work.

use std::io::{BufRead, Write};

use super::budget::Budget;
use super::fault::Fault;
use super::watch::Watch;
use crate::model::{Dialect, Reader};
use crate::vm::handlers::SMALL_BYTES;
use crate::vm::machine::{Collecting, Machine};
use crate::vm::memory::{Claim, Mutator, Root, Value, View};
use crate::vm::word::{Immediate, Int, WORD_BYTES};

/// The most stack that may unwind with no look at the clock.
const UNWATCHED_BYTES: usize = 512 << 10;

/// All that a program can reach of the world.
pub struct Host<'a> {
    pub output: &'a mut dyn Write,
    pub input: &'a mut dyn BufRead,
    pub prompts: &'a mut dyn Write,
    pub arguments: &'a [Vec<u8>],
    pub reader: Reader,
    /// Whether the host keeps the output in memory, where it counts against the limit.
    pub keeps_output: bool,
}

#[derive(Clone, Debug)]
pub struct Finished {
    /// The result as printed, if it was asked for and reached.
    pub value: Option<String>,
    /// Whether a trace ran out of steps first.
    pub is_cut_short: bool,
    /// Whether the output so far stops in the middle of a line.
    pub is_mid_line: bool,
    pub fuel_used: u64,
}

pub struct Run<'r, 'h> {
    pub machine: &'r mut Machine,
    pub host: Host<'h>,
    pub budget: Budget,
    pub watch: &'r mut Watch,
    pub dialect: Dialect,
    pub is_mid_line: bool,
    /// For the output so far, if the host keeps it.
    pub kept_output: Claim,
}

impl Run<'_, '_> {
    pub fn heap(&self) -> Mutator<'_> {
        self.machine.mutator()
    }

    pub fn value(&self, root: Root) -> Value<'_> {
        self.heap().get(root)
    }

    pub fn view(&self, root: Root) -> View<'_> {
        self.heap().view(self.value(root))
    }

    pub fn immediate(&self, immediate: Immediate) -> Root {
        self.heap().root(self.heap().immediate(immediate))
    }

    pub fn unit(&self) -> Root {
        self.immediate(Immediate::Unit)
    }

    pub fn boolean(&self, truth: bool) -> Root {
        self.immediate(Immediate::Bool(truth))
    }

    /// Keeps the low 63 bits.
    pub fn int(&self, number: i64) -> Root {
        self.heap().root(self.heap().int(Int::new(number)))
    }

    pub fn float(&self, number: f64) -> Root {
        self.heap().root(self.heap().float(number))
    }

    /// Makes sure that the next operation succeeds, if it allocates `words` in all.
    pub fn reserve(&mut self, words: usize) -> Result<(), Fault> {
        if self.machine.reserve(words)? {
            self.budget.look_at_clock()?;
        }
        Ok(())
    }

    /// Makes a value with an operation that allocates at most `words`.
    pub fn allocate(
        &mut self,
        words: usize,
        make: impl for<'m> FnOnce(Mutator<'m>) -> Option<Value<'m>>,
    ) -> Result<Root, Fault> {
        self.reserve(words)?;
        Ok(self.heap().root(make(self.heap()).expect("room has been reserved")))
    }

    pub fn new_text(&mut self, bytes: &[u8]) -> Result<Root, Fault> {
        self.touch(bytes.len())?;
        self.allocate(Mutator::text_words(bytes.len()), |heap| {
            heap.new_text(bytes.len(), |text| text.copy_from_slice(bytes))
        })
    }

    /// A string of the float model.
    pub fn new_utf16(&mut self, text: &str) -> Result<Root, Fault> {
        let length = 2 * text.encode_utf16().count();
        self.touch(length)?;
        self.allocate(Mutator::text_words(length), |heap| {
            heap.new_text(length, |bytes| {
                for (place, unit) in bytes.as_chunks_mut().0.iter_mut().zip(text.encode_utf16()) {
                    *place = unit.to_be_bytes();
                }
            })
        })
    }

    /// Makes a string's bytes readable, if it is a rope. Any other value stays as it is.
    pub fn flatten(&mut self, value: Root) -> Result<(), Fault> {
        if let View::Rope { length } = self.view(value) {
            self.touch(length)?;
            self.reserve(Mutator::flattening_words(length))?;
            self.heap().flatten(self.value(value)).expect("room has been reserved");
        }
        Ok(())
    }

    /// Makes sure that the machine has fuel for at least one call.
    pub fn refuel(&mut self) -> Result<(), Fault> {
        if self.machine.fuel() > 0 {
            return Ok(());
        }
        // With one unit at a time, every call and loop turn stops the machine, which then collects.
        let is_stressed = self.machine.settings().collecting == Collecting::Always;
        self.machine.set_fuel(if is_stressed {
            self.budget.take(1).map(|()| 1)?
        } else {
            self.budget.next_slice()?
        });
        // Returns take no fuel, so a long way back sees the clock only at the watermark.
        if self.budget.has_clock() && self.machine.bytes_above_watermark() > UNWATCHED_BYTES {
            self.machine.collect_nursery()?;
        }
        Ok(())
    }

    pub fn spend(&mut self, units: u64) -> Result<(), Fault> {
        let at_hand = self.machine.fuel();
        self.machine.set_fuel(at_hand.saturating_sub(units));
        if units > at_hand { self.budget.take(units - at_hand) } else { Ok(()) }
    }

    pub fn fuel_used(&self) -> u64 {
        self.budget.fuel_taken - self.machine.fuel()
    }

    /// Pays for an operation that is about to touch this many bytes: in time, and in fuel unless it is small.
    pub fn touch(&mut self, bytes: usize) -> Result<(), Fault> {
        self.watch.add_work(bytes / WORD_BYTES);
        if bytes > SMALL_BYTES {
            self.spend((bytes / SMALL_BYTES) as u64)?;
        }
        self.budget.work(bytes / WORD_BYTES)
    }

    /// The fewest bytes that the fuel that is left does not pay for.
    pub fn unaffordable_bytes(&self) -> usize {
        let Some(units) = self.budget.fuel_left() else { return usize::MAX };
        let units = usize::try_from(units.saturating_add(self.machine.fuel())).unwrap_or(usize::MAX);
        units.saturating_add(1).saturating_mul(SMALL_BYTES).max(SMALL_BYTES + 1)
    }
}
