//! What an operation can do besides yielding a value. No pass knows types, so this holds for any operands.

use super::{Atom, Op};
use crate::model::Builtin;

/// Each class allows all that those before it do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    /// The same operands always give the same result.
    None,
    /// It makes an object, which may be told from an earlier one.
    Allocates,
    /// Its result depends on what has been stored.
    Reads,
    /// It may end the run, or throw.
    Fails,
    /// It may store something or print, or call what does.
    Writes,
}

impl Effect {
    /// Whether it may be left out if its result is unused.
    pub fn is_removable(self) -> bool {
        self < Self::Fails
    }
}

impl Op {
    pub fn effect(self, args: &[Atom]) -> Effect {
        match self {
            Self::Copy | Self::Make(_) | Self::Identical | Self::HasEntry(_) => Effect::None,
            Self::Partial | Self::NewCell | Self::Cell | Self::Array => Effect::Allocates,
            Self::Global(_) => Effect::Reads,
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
        Builtin::Pair | Builtin::List => Effect::Allocates,
        // An array becomes a pair, or ceases to be one, by growing.
        Builtin::IsPair => Effect::Reads,
        test if test.is_test() => Effect::None,
        Builtin::Head | Builtin::Tail | Builtin::ArrayLength => Effect::Fails,
        _ => Effect::Writes,
    }
}
