//! Micro-instructions: what stack code becomes once its pushes are folded into operands.
//!
//! They name frame slots directly. The slow path interprets them as they are; the fast path runs the
//! packed form that `select` makes of each.

use crate::bytecode::{FunctionId, Label, UpvalueId};
use crate::model::{Arith, Builtin, Compare, GlobalId, NameId, VariantId};
use crate::syntax::index_type;
use crate::vm::memory::{Value, WORD};

index_type! {
    /// A word of the running frame.
    Slot;
    /// The number of a micro-instruction in its module.
    Address;
    SwitchId;
}

impl Slot {
    /// From the start of the frame, in bytes. The verifier's bound on depths makes it fit.
    pub fn offset(self) -> u32 {
        self.0 * WORD as u32
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operand {
    Slot(Slot),
    /// A number, an immediate or a constant object: nothing that moves.
    Const(Value),
}

/// Where the fields, upvalues or arguments are.
#[derive(Clone, Copy, Debug)]
pub enum Sources {
    /// A few slots, anywhere near the start of the frame.
    Listed {
        slots: [u16; Sources::MAX_LISTED],
        count: u8,
    },
    Run {
        first: Slot,
        count: u32,
    },
}

impl Sources {
    pub const MAX_LISTED: usize = 6;

    pub fn len(self) -> usize {
        match self {
            Self::Listed { count, .. } => count.into(),
            Self::Run { count, .. } => count as usize,
        }
    }

    pub fn iter(self) -> impl Iterator<Item = Slot> {
        (0..self.len()).map(move |index| match self {
            Self::Listed { slots, .. } => Slot(slots[index].into()),
            Self::Run { first, .. } => Slot(first.0 + index as u32),
        })
    }

    fn contains(self, slot: Slot) -> bool {
        match self {
            Self::Listed { .. } => self.iter().any(|source| source == slot),
            Self::Run { first, count } => (first.0..first.0 + count).contains(&slot.0),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unary {
    Negate,
    Not,
    Size,
    CellGet(NameId),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Binary {
    Arith(Arith),
    Compare(Compare),
    Concat,
    ByteAt,
    CellSet,
}

/// What a branch tests.
#[derive(Clone, Copy, Debug)]
pub enum Condition {
    Compare(Compare, Operand, Operand),
    Is(Slot),
    /// Like `Is` with the opposite outcome, but a wrong operand is blamed on the negation.
    IsNot(Slot),
}

#[derive(Clone, Copy, Debug)]
pub enum Micro {
    Move {
        to: Slot,
        from: Operand,
    },
    /// Moves a run of slots down.
    Shift {
        to: Slot,
        from: Slot,
        count: u32,
    },
    Upvalue {
        to: Slot,
        closure: Slot,
        upvalue: UpvalueId,
    },
    Global {
        to: Slot,
        global: GlobalId,
    },
    SetGlobal {
        global: GlobalId,
        from: Operand,
    },
    Unary {
        operator: Unary,
        to: Slot,
        from: Slot,
    },
    Binary {
        operator: Binary,
        to: Slot,
        left: Operand,
        right: Operand,
    },
    Make {
        to: Slot,
        variant: VariantId,
        fields: Sources,
    },
    Closure {
        to: Slot,
        function: FunctionId,
        upvalues: Sources,
    },
    Sibling {
        to: Slot,
        function: FunctionId,
        closure: Slot,
    },
    NewCell {
        to: Slot,
    },
    Builtin {
        to: Slot,
        builtin: Builtin,
        args: Sources,
    },

    Jump {
        target: Address,
    },
    /// A jump that spends fuel: to the top of a loop, or of the running function.
    Loop {
        target: Address,
    },
    /// Jumps if the condition comes out as `when`.
    Branch {
        condition: Condition,
        when: bool,
        target: Address,
    },
    /// Copies the fields to the slots from `first` on, or jumps if the value is something else.
    Case {
        value: Slot,
        variant: VariantId,
        first: Slot,
        target: Address,
    },
    Switch {
        value: Slot,
        table: SwitchId,
    },

    /// The arguments are in the slots from `frame` on, which become the callee's.
    Call {
        callee: Slot,
        frame: Slot,
        count: u32,
    },
    CallDirect {
        function: FunctionId,
        frame: Slot,
    },
    /// The arguments are already in the first slots.
    TailCall {
        callee: Slot,
        count: u32,
    },
    TailCallDirect {
        function: FunctionId,
    },
    Return {
        value: Operand,
    },

    Try {
        caught: Slot,
        target: Address,
    },
    EndTry,
    Throw {
        value: Slot,
    },
    NoMatch {
        value: Slot,
    },
    Unbound {
        name: NameId,
    },
    /// Tells the tracer that a stack instruction is about to run.
    Trace,
}

impl Micro {
    /// The slot that it computes a value into, if that is all that it writes and any slot would do.
    pub fn result_mut(&mut self) -> Option<&mut Slot> {
        match self {
            Self::Move { to, .. }
            | Self::Upvalue { to, .. }
            | Self::Global { to, .. }
            | Self::Unary { to, .. }
            | Self::Binary { to, .. }
            | Self::Make { to, .. }
            | Self::Closure { to, .. }
            | Self::Sibling { to, .. }
            | Self::NewCell { to }
            | Self::Builtin { to, .. } => Some(to),
            _ => None,
        }
    }

    pub fn result(mut self) -> Option<Slot> {
        self.result_mut().copied()
    }

    /// Whether it may read or write `slot`, its result aside. Anything that jumps may.
    pub fn touches(self, slot: Slot) -> bool {
        let operand = Operand::Slot(slot);
        match self {
            Self::Move { from, .. } => from == operand,
            Self::Global { .. } | Self::NewCell { .. } => false,
            Self::Upvalue { closure: from, .. }
            | Self::Sibling { closure: from, .. }
            | Self::Unary { from, .. } => from == slot,
            Self::Binary { left, right, .. } => left == operand || right == operand,
            Self::Make { fields: sources, .. }
            | Self::Closure { upvalues: sources, .. }
            | Self::Builtin { args: sources, .. } => sources.contains(slot),
            Self::Call { callee, frame, .. } => callee == slot || slot.0 + 1 >= frame.0,
            Self::CallDirect { frame, .. } => slot.0 + 1 >= frame.0,
            _ => true,
        }
    }

    pub fn target_mut(&mut self) -> Option<&mut Address> {
        match self {
            Self::Jump { target }
            | Self::Loop { target }
            | Self::Branch { target, .. }
            | Self::Case { target, .. }
            | Self::Try { target, .. } => Some(target),
            _ => None,
        }
    }
}

/// A micro-instruction with what the slow path needs to know of its origin.
#[derive(Clone, Copy, Debug)]
pub struct Note {
    pub micro: Micro,
    /// The stack instruction that it stands for.
    pub at: Label,
    /// How many slots of the frame hold values that may still be read.
    pub live: u32,
}

/// A jump table, ascending by variant.
#[derive(Debug)]
pub struct Switch {
    pub arms: Vec<(VariantId, Address)>,
    pub default: Address,
}
