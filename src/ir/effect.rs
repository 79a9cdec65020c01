//! What an operation can do besides yielding a value. No pass knows types, so this holds for any operands.

use super::{Atom, Op};
use crate::model::Builtin;

/// Each class allows all that those before it do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// Only its result shows that it ran. It may still allocate or read, so a second run may yield another.
    None,
    /// It may end the run, or throw.
    Fails,
    /// It may store something or print, or call what does.
    Writes,
}

impl Effect {
    /// Whether it may be left out if its result is unused.
    pub fn can_be_dropped(self) -> bool {
        self == Self::None
    }

    /// Whether a read after it may differ from the same read before it.
    pub fn can_write(self) -> bool {
        self == Self::Writes
    }
}

impl Op {
    pub fn effect(self, args: &[Atom]) -> Effect {
        match self {
            Self::Copy
            | Self::Make(_)
            | Self::Identical
            | Self::HasEntry(..)
            | Self::Partial
            | Self::NewCell
            | Self::Cell
            | Self::Array
            | Self::Aside(_)
            | Self::Global(_) => Effect::None,
            Self::Arith(_)
            | Self::Compare(_)
            | Self::Neg
            | Self::Not
            | Self::Concat
            | Self::Size
            | Self::ByteAt
            | Self::CellGet(_)
            | Self::Element => Effect::Fails,
            Self::CellSet | Self::SetGlobal(_) | Self::SetElement | Self::Extend => Effect::Writes,
            Self::Call => match args[0] {
                Atom::Builtin(builtin) => of_builtin(builtin, args.len() as u32 - 1),
                _ => Effect::Writes,
            },
        }
    }
}

fn of_builtin(builtin: Builtin, count: u32) -> Effect {
    match builtin {
        _ if !builtin.arity().contains(&count) => Effect::Fails,
        Builtin::Pair | Builtin::List | Builtin::IsPair => Effect::None,
        test if test.is_test() => Effect::None,
        Builtin::Head | Builtin::Tail | Builtin::ArrayLength | Builtin::CharAt => Effect::Fails,
        function if function.is_mathematical() => Effect::Fails,
        _ => Effect::Writes,
    }
}
