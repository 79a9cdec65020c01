//! Fuel, time and interruption. One counter in a register serves all three: fuel is handed to the
//! machine in slices, and the rest is looked at between slices.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::fault::Fault;
use crate::model::GlobalId;

/// Calls and loop turns between two looks at the clock.
const SLICE: u64 = 4096;
/// As much work without fuel, in instructions.
const WORK_SLICE: usize = 1 << 16;

/// What one run may spend.
#[derive(Clone, Default)]
pub struct Allowance {
    pub fuel: Option<u64>,
    pub timeout: Option<Duration>,
    pub interrupt: Option<Arc<AtomicBool>>,
    /// Whether to spend time and memory on printing the result.
    pub prints_value: bool,
    /// The globals to show the start of afterwards.
    pub shown_globals: Vec<GlobalId>,
}

pub struct Budget {
    allowance: Allowance,
    fuel_handed_out: u64,
    started: Instant,
    work: usize,
}

impl Budget {
    pub fn new(allowance: Allowance) -> Self {
        Self { allowance, fuel_handed_out: 0, started: Instant::now(), work: 0 }
    }

    /// The next slice of fuel, which is never empty.
    pub fn next_slice(&mut self) -> Result<i64, Fault> {
        self.look()?;
        let slice = self.allowance.fuel.map_or(SLICE, |fuel| SLICE.min(fuel - self.fuel_handed_out));
        if slice == 0 {
            return Err(Fault::Fuel(self.fuel_handed_out));
        }
        self.fuel_handed_out += slice;
        Ok(slice as i64)
    }

    /// Whether anything but fuel can end the run.
    pub fn has_clock(&self) -> bool {
        self.allowance.timeout.is_some() || self.allowance.interrupt.is_some()
    }

    pub fn work(&mut self, amount: usize) -> Result<(), Fault> {
        self.work = self.work.saturating_add(amount);
        if self.work < WORK_SLICE { Ok(()) } else { self.look() }
    }

    pub fn look(&mut self) -> Result<(), Fault> {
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
