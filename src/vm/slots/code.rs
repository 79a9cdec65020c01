//! The instructions of slot code, and what each reads, writes and leads to.

use std::ops::Range;

use smallvec::SmallVec;

use crate::bytecode::{FunctionId, Label, UpvalueId};
use crate::model::{Arith, Builtin, Compare, GlobalId, NameId, VariantId};
use crate::syntax::{Table, index_type};
use crate::vm::word::Word;

pub struct SlotCode {
    pub instrs: Vec<SlotInstr>,
    pub functions: Table<FunctionId, SlotFunction>,
}

#[derive(Clone, Copy)]
pub struct SlotFunction {
    pub entry: Address,
    pub end: Address,
    /// The slots that a call fills: the arguments, then the closure if it has upvalues.
    pub filled: u32,
    pub frame_size: u32,
}

index_type! {
    /// A word of the running frame.
    Slot;
    /// The number of a slot instruction in its module.
    Address;
}

impl Address {
    pub fn next(self) -> Self {
        Self(self.0 + 1)
    }
}

/// Neighbouring slots.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct SlotRange {
    pub first: Slot,
    pub count: u32,
}

impl SlotRange {
    pub const EMPTY: Self = Self { first: Slot(0), count: 0 };

    pub fn one(slot: Slot) -> Self {
        Self { first: slot, count: 1 }
    }

    /// The first `count` of a frame.
    pub fn lowest(count: u32) -> Self {
        Self { first: Slot(0), count }
    }

    pub fn numbers(self) -> Range<u32> {
        self.first.0..self.first.0 + self.count
    }

    pub fn contains(self, slot: Slot) -> bool {
        self.numbers().contains(&slot.0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operand {
    Slot(Slot),
    /// A number, an immediate or a constant object: nothing that moves.
    Constant(Word),
}

/// All that an instruction reads: some operands, and then a range of slots.
#[derive(Clone, Debug, Default)]
pub struct Inputs {
    pub listed: SmallVec<[Operand; 2]>,
    pub range: SlotRange,
}

impl Inputs {
    pub fn of(listed: impl IntoIterator<Item = Operand>) -> Self {
        Self { listed: listed.into_iter().collect(), range: SlotRange::EMPTY }
    }

    pub fn of_range(range: SlotRange) -> Self {
        Self { listed: SmallVec::new(), range }
    }

    pub fn len(&self) -> usize {
        self.listed.len() + self.range.count as usize
    }

    pub fn iter(&self) -> impl Iterator<Item = Operand> {
        self.listed.iter().copied().chain(self.range.numbers().map(|number| Operand::Slot(Slot(number))))
    }

    pub fn slots(&self) -> impl Iterator<Item = SlotRange> {
        let listed = self.listed.iter().filter_map(|operand| match *operand {
            Operand::Slot(slot) => Some(SlotRange::one(slot)),
            Operand::Constant(_) => None,
        });
        listed.chain([self.range])
    }

    pub fn include(&self, slot: Slot) -> bool {
        self.slots().any(|range| range.contains(slot))
    }
}

/// Something done with the inputs that does not change where control goes, unless it fails.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operation {
    Copy,
    /// Of the closure that is the input.
    Upvalue(UpvalueId),
    Global(GlobalId),
    SetGlobal(GlobalId),
    Arith(Arith),
    Compare(Compare),
    Identical,
    HasEntry(u32),
    Negate,
    Not,
    Concat,
    Size,
    ByteAt,
    Make(VariantId),
    Closure(FunctionId),
    /// With the upvalues of the closure that is the input.
    Sibling(FunctionId),
    NewCell,
    CellGet(NameId),
    CellSet,
    Array,
    Element,
    SetElement,
    Extend,
    Builtin(Builtin),
    /// Takes fuel for the next instruction, which moves this many words.
    Charge(u32),
    /// Shows the tracer the top of the stack, as a stack instruction is about to run.
    Trace {
        has_more: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Callee {
    /// The listed input, whose arguments are the range.
    Value,
    /// The second entry of the listed input, whose arguments are the range.
    Entry,
    /// Its arguments are the range.
    Direct(FunctionId),
    /// The first input, whose arguments are the elements of the second.
    Spread,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Failure {
    /// No case matches the input.
    NoMatch,
    Unbound(NameId),
}

#[derive(Clone, Debug)]
pub struct Switch {
    pub arms: Vec<(VariantId, Address)>,
    pub default: Address,
}

/// A field of a variant, and the slot that it is copied to.
#[derive(Clone, Copy, Debug)]
pub struct Field {
    pub index: u32,
    pub to: Slot,
}

/// Where a thrown value and control go.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Catch {
    pub thrown: Slot,
    pub target: Address,
}

#[derive(Clone, Debug)]
pub enum Action {
    Compute {
        operation: Operation,
        to: Slot,
    },
    /// An operation without a result.
    Perform(Operation),
    /// Moves the input range down.
    Shift {
        to: SlotRange,
    },
    /// Copies out upvalues of the closure that is the input.
    Upvalues {
        first: UpvalueId,
        to: SlotRange,
    },

    Jump(Address),
    /// A jump that takes fuel. The first `depth` slots are all that its target can need.
    Loop {
        target: Address,
        depth: u32,
    },
    /// Jumps if the test's result, which must be a boolean, is `when`.
    Branch {
        test: Operation,
        when: bool,
        target: Address,
    },
    /// Copies out the fields of the input, or jumps if it is something else.
    Case {
        variant: VariantId,
        fields: SlotRange,
        otherwise: Address,
    },
    /// A case that copies out only one field or two.
    Pick {
        variant: VariantId,
        first: Field,
        second: Option<Field>,
        otherwise: Address,
    },
    Switch(Box<Switch>),

    /// The callee's frame starts at `frame`, and its result arrives in the slot before that.
    Call {
        callee: Callee,
        frame: Slot,
    },
    /// A range of arguments is at the start of the frame already.
    TailCall(Callee),
    Return,

    Try(Catch),
    EndTry,
    Throw,
    Fail(Failure),

    /// It never runs. It stands just before each function of one parameter, where a call can find it from the
    /// closure, and names the function's second entry.
    Heading(Option<FunctionId>),
}

#[derive(Clone, Debug)]
pub struct SlotInstr {
    pub action: Action,
    pub inputs: Inputs,
    /// The stack instruction that it comes from.
    pub origin: Label,
    /// The innermost `try` of this function that is open.
    pub catch: Option<Catch>,
}

impl SlotInstr {
    /// The slots that it copies to and from, if that is all it does.
    pub fn as_move(&self) -> Option<(Slot, Slot)> {
        match (&self.action, self.inputs.listed.first()) {
            (&Action::Compute { operation: Operation::Copy, to }, Some(&Operand::Slot(from))) => {
                Some((to, from))
            }
            _ => None,
        }
    }
}

/// The slots that an instruction writes on its way to the next. Only a pick of two fields needs both ranges.
pub type Written = [SlotRange; 2];

/// What an action does to the frame and to control.
struct Effects {
    writes: Written,
    falls_through: bool,
}

impl Action {
    fn effects(&self) -> Effects {
        let going_on = |writes| Effects { writes: [writes, SlotRange::EMPTY], falls_through: true };
        match *self {
            Self::Compute { to, .. } => going_on(SlotRange::one(to)),
            Self::Shift { to: writes }
            | Self::Upvalues { to: writes, .. }
            | Self::Case { fields: writes, .. } => going_on(writes),
            Self::Pick { first, second, .. } => {
                let second = second.map_or(SlotRange::EMPTY, |second| SlotRange::one(second.to));
                Effects { writes: [SlotRange::one(first.to), second], falls_through: true }
            }
            Self::Call { frame, .. } => going_on(SlotRange::one(Slot(frame.0 - 1))),
            Self::Perform(_) | Self::Branch { .. } | Self::Try(_) | Self::EndTry => {
                going_on(SlotRange::EMPTY)
            }
            Self::Jump(_)
            | Self::Loop { .. }
            | Self::Switch(_)
            | Self::TailCall(_)
            | Self::Return
            | Self::Throw
            | Self::Fail(_)
            | Self::Heading(_) => Effects { writes: Written::default(), falls_through: false },
        }
    }

    pub fn writes(&self) -> Written {
        self.effects().writes
    }

    /// Whether a slot may have changed by the next instruction. A callee uses all from its result up.
    pub fn overwrites(&self, slot: Slot) -> bool {
        self.writes().iter().any(|slots| slots.contains(slot))
            || matches!(*self, Self::Call { frame, .. } if slot >= frame)
    }

    /// The slot that it computes, which the next instruction could take from a register.
    pub fn result(&self) -> Option<Slot> {
        match *self {
            Self::Compute { to, .. } | Self::Pick { first: Field { to, .. }, .. } => Some(to),
            _ => None,
        }
    }

    pub fn falls_through(&self) -> bool {
        self.effects().falls_through
    }

    /// The instructions of this function that it may jump to.
    pub fn targets(&self) -> SmallVec<[Address; 2]> {
        let mut targets = SmallVec::new();
        match self {
            // A `try` only notes its target; the instructions after it jump there.
            Self::Try(_) | Self::Compute { .. } => {}
            _ => self.clone().each_address_mut(|target| targets.push(*target)),
        }
        targets
    }

    pub fn each_address_mut(&mut self, mut visit: impl FnMut(&mut Address)) {
        match self {
            Self::Jump(target)
            | Self::Loop { target, .. }
            | Self::Branch { target, .. }
            | Self::Case { otherwise: target, .. }
            | Self::Pick { otherwise: target, .. }
            | Self::Try(Catch { target, .. }) => visit(target),
            Self::Switch(switch) => {
                for (_, target) in &mut switch.arms {
                    visit(target);
                }
                visit(&mut switch.default);
            }
            Self::Compute { .. }
            | Self::Perform(_)
            | Self::Shift { .. }
            | Self::Upvalues { .. }
            | Self::Call { .. }
            | Self::TailCall(_)
            | Self::Return
            | Self::EndTry
            | Self::Throw
            | Self::Fail(_)
            | Self::Heading(_) => {}
        }
    }
}
