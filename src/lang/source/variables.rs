//! What the resolver learns of assignment, for lowering.

use crate::lang::common::names::{ByBinder, Name};

/// Whether a declared name may be assigned, and is.
#[derive(Clone, Copy, PartialEq)]
pub enum Assignment {
    /// A `const` or a `function`.
    Refused,
    /// The name that a `for` declares, which only that loop's third part may assign.
    OnlyByItsLoop,
    /// A `let` or a parameter that is a constant in all but name.
    Absent,
    Present,
}

pub type Assignments = ByBinder<Assignment>;

impl Assignments {
    /// Whether a name is a variable: one that something assigns, so that its value lives in a cell.
    pub fn is_variable(&self, name: Name) -> bool {
        self.of(name) == Some(Assignment::Present)
    }
}
