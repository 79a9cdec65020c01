//! The work of each handler, as ordinary functions. `load::select` packs the operands that they read.
//!
//! They are inlined into their dispatchers, so they must keep no local whose address is taken and
//! nothing with a destructor: either would turn the final jump back into a call.

pub mod control;
pub mod data;
pub mod floats;
pub mod integers;
pub mod strings;
