//! The heap: objects, their allocation, and the collector. It knows nothing of code or frames.
//!
//! **Invariant.** Every word in a global, a root or a reachable object is either no pointer, or points to
//! a whole object. A collection moves objects and updates those words, and the stack's live ones.
//!
//! The borrow checker keeps safe code from holding any other pointer across a collection: a [`Value`]
//! borrows the [`Heap`] through a [`Mutator`], and collecting needs the heap exclusively. A value that
//! must outlive a collection becomes a [`Root`].

mod array;
mod big;
mod collector;
mod constants;
mod header;
mod heap;
mod large;
mod ledger;
mod object;
mod old;
mod pages;
mod rope;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;
mod text;
mod value;
mod view;

pub use array::Obstacle;
pub use big::{Big, Sign};
pub use collector::{Collector, Generation};
pub use constants::{ConstantClosure, ConstantPool};
pub use header::{Header, Kind};
pub use heap::{Heap, HeapCounts, Root};
pub use ledger::{Claim, Ledger};
pub use object::{Blueprint, Closure, Global, Selection};
pub use pages::{PageSize, Pages, Shortfall};
pub use text::LONGEST_FLAT_JOIN;
pub use value::{Model, Mutator, Value};
pub use view::View;
