//! Fuel, time and interruption. One counter in a register serves all three: fuel is handed to the
//! machine in slices, and the rest is looked at between slices.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::fault::Fault;
use crate::syntax::clock::Instant;

/// Calls and loop turns between two looks at the clock.
const SLICE: u64 = 4096;
/// As much work on the slow path, in instructions.
const WORK_SLICE: usize = 1 << 16;

/// What one run may spend.
#[derive(Clone, Default)]
pub struct Allowance {
    pub fuel: Option<u64>,
    pub timeout: Option<Duration>,
    /// Bytes printed.
    pub output: Option<usize>,
    pub interrupt: Option<Arc<AtomicBool>>,
    /// Whether to spend time and memory on printing the result.
    pub prints_value: bool,
}

pub struct Budget {
    pub allowance: Allowance,
    pub fuel_taken: u64,
    /// The bytes of output and prompts so far.
    pub printed: usize,
    started: Instant,
    work: usize,
}

impl Budget {
    pub fn new(allowance: Allowance) -> Self {
        Self { allowance, fuel_taken: 0, printed: 0, started: Instant::now(), work: 0 }
    }

    /// The fuel that has not been handed out, if there is a limit.
    pub fn fuel_left(&self) -> Option<u64> {
        self.allowance.fuel.map(|limit| limit - self.fuel_taken)
    }

    /// The next slice of fuel, which is never empty.
    pub fn next_slice(&mut self) -> Result<u64, Fault> {
        self.look_at_clock()?;
        let slice = self.fuel_left().map_or(SLICE, |left| left.clamp(1, SLICE));
        self.take(slice)?;
        Ok(slice)
    }

    pub fn take(&mut self, units: u64) -> Result<(), Fault> {
        let taken = self.fuel_taken.saturating_add(units);
        match self.allowance.fuel {
            Some(limit) if taken > limit => {
                self.fuel_taken = limit;
                Err(Fault::Fuel(limit))
            }
            _ => {
                self.fuel_taken = taken;
                Ok(())
            }
        }
    }

    pub fn output_left(&self) -> usize {
        self.allowance.output.map_or(usize::MAX, |limit| limit - self.printed)
    }

    /// Pays for printing as much of `bytes` as is allowed, in whole characters, and yields that part.
    pub fn printable_part<'b>(&mut self, bytes: &'b [u8]) -> &'b [u8] {
        let length = bytes.len().min(self.output_left());
        self.printed = self.printed.saturating_add(length);
        if length == bytes.len() {
            return bytes;
        }
        // The first byte of a character of several bytes starts with as many ones as it has bytes.
        let is_split = |&start: &usize| {
            let end = start + bytes[start].leading_ones() as usize;
            end > length && bytes.get(start..end).is_some_and(|character| str::from_utf8(character).is_ok())
        };
        &bytes[..(length.saturating_sub(3)..length).find(is_split).unwrap_or(length)]
    }

    /// Whether anything but fuel can end the run.
    pub fn has_clock(&self) -> bool {
        self.allowance.timeout.is_some() || self.allowance.interrupt.is_some()
    }

    /// Accounts for work in about the time of one instruction each, and looks at the clock after enough of it.
    pub fn work(&mut self, amount: usize) -> Result<(), Fault> {
        self.work = self.work.saturating_add(amount);
        if self.work < WORK_SLICE { Ok(()) } else { self.look_at_clock() }
    }

    pub fn look_at_clock(&mut self) -> Result<(), Fault> {
        self.work = 0;
        if self.allowance.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Err(Fault::Interrupted);
        }
        match self.allowance.timeout {
            Some(timeout) if self.started.elapsed() >= timeout => Err(Fault::Time(timeout)),
            _ => Ok(()),
        }
    }
}
