//! The one way in which memory outside the heap is counted against the limit.
//!
//! Whatever grows with a run and is not in the heap has a [`Claim`] beside it: the stack, a text being printed,
//! the output that the host keeps. The bytes count for exactly as long as the claim lives, so no way out of a
//! function can forget to release them.

use std::cell::Cell;
use std::rc::Rc;

/// The sum of all claims.
#[derive(Clone, Default)]
pub struct Ledger(Rc<Cell<usize>>);

#[must_use = "the bytes stop counting when the claim is dropped"]
pub struct Claim {
    ledger: Ledger,
    bytes: usize,
}

impl Ledger {
    pub fn bytes(&self) -> usize {
        self.0.get()
    }

    /// It does not look at the limit: the caller has made room, or does so next.
    pub fn claim(&self, bytes: usize) -> Claim {
        let mut claim = Claim { ledger: self.clone(), bytes: 0 };
        claim.set(bytes);
        claim
    }
}

impl Claim {
    pub fn set(&mut self, bytes: usize) {
        self.ledger.0.set(self.ledger.bytes() - self.bytes + bytes);
        self.bytes = bytes;
    }

    pub fn add(&mut self, bytes: usize) {
        self.set(self.bytes + bytes);
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        self.set(0);
    }
}
