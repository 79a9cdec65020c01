//! A bound on the work of type checking. A few lines can describe a type of astronomical size.

use crate::syntax::depth::grow;
use crate::syntax::{Diagnostic, Span};

/// Visits of type nodes, on top of a few for each byte of source.
const MAX_STEPS: usize = 30_000_000;
/// Making a node counts as this many visits, which bounds memory too.
const STEPS_PER_NODE: usize = 8;
const MAX_DEPTH: u32 = 200_000;
/// The longest type that `check` or a result line prints.
pub const MAX_TYPE_TEXT: usize = 4 << 20;
/// The longest type that a message or a derivation shows in full.
pub const MAX_BRIEF: usize = 200;

/// The bound was reached.
#[derive(Debug)]
pub struct TooLarge;

impl TooLarge {
    pub fn at(self, span: Span) -> Diagnostic {
        Diagnostic::limit("the program's types exceed the limit on type size")
            .at(span, "the limit is reached here")
            .help("a type that doubles with each definition soon has billions of parts")
    }
}

#[derive(Default)]
pub struct Effort {
    steps_left: usize,
    depth: u32,
}

impl Effort {
    pub fn for_source(bytes: usize) -> Self {
        Self { steps_left: MAX_STEPS + 2 * bytes, depth: 0 }
    }

    /// Enough for a type that a person could read, for work that only improves a message.
    pub fn for_advice() -> Self {
        Self { steps_left: 2000, depth: 0 }
    }

    pub fn steps_left(&self) -> usize {
        self.steps_left
    }

    /// Counts a new node. Only the next walk can fail for it.
    pub fn count_node(&mut self) {
        self.steps_left = self.steps_left.saturating_sub(STEPS_PER_NODE);
    }

    pub fn spend(&mut self, steps: usize) -> Result<(), TooLarge> {
        self.steps_left = self.steps_left.checked_sub(steps).ok_or(TooLarge)?;
        Ok(())
    }
}

/// Something that walks over types, within an [`Effort`].
pub trait Walker: Sized {
    fn effort(&mut self) -> &mut Effort;

    /// Runs one level of a walk.
    fn descend<T, E: From<TooLarge>>(
        &mut self,
        visit: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> Result<T, E> {
        let effort = self.effort();
        effort.spend(1)?;
        if effort.depth == MAX_DEPTH {
            return Err(TooLarge.into());
        }
        effort.depth += 1;
        let result = grow(|| visit(self));
        self.effort().depth -= 1;
        result
    }
}
