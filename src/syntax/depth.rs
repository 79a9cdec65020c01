//! Keeps recursion over trees as deep as the input from overflowing the native stack.

use std::cell::Cell;

use super::{Diagnostic, Span};

/// The tallest syntax tree. A sum of `n` terms is `n` tall, with no nesting in its text.
const MAX_HEIGHT: u32 = 250_000;

/// Room for the largest unoptimised frames between two calls of [`grow`].
const RED_ZONE: usize = 256 << 10;
/// How many levels of [`descend`] share one look at the stack, which costs as much as a small node.
const LEVELS_PER_LOOK: u32 = 8;
const SEGMENT: usize = 8 << 20;

thread_local! {
    static HEIGHT: Cell<u32> = const { Cell::new(0) };
}

/// Runs one level of a recursion, on a new stack segment if this one is nearly full.
#[inline]
pub fn grow<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(RED_ZONE, SEGMENT, level)
}

/// Like [`grow`], for the first walks over a syntax tree. They skip what lies too deep, for which this
/// yields `None`. Such a tree is refused, which bounds the stack that all later walks need.
#[inline]
pub fn descend<T>(level: impl FnOnce() -> T) -> Option<T> {
    let height = HEIGHT.get();
    if height == MAX_HEIGHT {
        return None;
    }
    HEIGHT.set(height + 1);
    let result = if height.is_multiple_of(LEVELS_PER_LOOK) { grow(level) } else { level() };
    HEIGHT.set(height);
    Some(result)
}

#[cold]
pub fn too_tall(span: Span) -> Diagnostic {
    Diagnostic::limit(format!("this expression exceeds the limit of {MAX_HEIGHT} chained operations"))
        .at(span, "")
        .help("give names to parts of it")
}
