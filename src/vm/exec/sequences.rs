//! The fused sequences, sorted. Written by `cargo bench --bench sequences`: do not edit.

use super::dispatch::{Forwarded, Sequence, Step, THREADED, handler, sequences};
use super::ops::steps;

sequences! {
    [Move Move]
    [Add (Return)]
}
