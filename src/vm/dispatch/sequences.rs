//! The fused sequences, sorted. Written by `cargo bench --bench sequences`: do not edit.

use super::table::{self, RowId, Step};
use super::threading::{FromPrevious, Sequence, THREADED, handler, sequences};

sequences! {
 [Move (Move)]
}
