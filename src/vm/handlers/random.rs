//! `math_random`.

use std::cell::RefCell;

use crate::vm::memory::Mutator;

/// A machine's own random numbers.
pub struct Dice(RefCell<fastrand::Rng>);

impl Dice {
    /// Without a seed, they differ from run to run.
    pub fn new(seed: Option<u64>) -> Self {
        Self(RefCell::new(seed.map_or_else(fastrand::Rng::new, fastrand::Rng::with_seed)))
    }

    /// A number from 0 up to, but not including, 1.
    pub fn roll(&self) -> f64 {
        self.0.borrow_mut().f64()
    }
}

#[inline(never)]
pub fn roll(_: Mutator, dice: &Dice) -> Option<f64> {
    Some(dice.roll())
}
