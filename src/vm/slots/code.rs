//! The instructions of slot code, and what each reads, writes and leads to.

use smallvec::SmallVec;

use crate::bytecode::{FunctionId, Label, UpvalueId};
use crate::model::{Arith, Builtin, Compare, EarlyArguments, GlobalId, NameId, VariantId};
use crate::syntax::index_type;
use crate::vm::word::Word;

index_type! {
    /// A word of the running frame. Until slots are assigned it is virtual, and only names a value.
    Slot;
    /// The number of a slot instruction: in its function at first, and in the end in its module.
    Address;
}

impl Address {
    pub fn next(self) -> Self {
        Self(self.0 + 1)
    }
}

/// A moment in a function's code. Each instruction has two: *during* it, when its inputs have been read, and
/// *after* it, when its outputs have been written. It jumps or throws during, and falls through after.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Point(pub u32);

impl Point {
    pub fn during(index: usize) -> Self {
        Self(2 * index as u32)
    }

    pub fn after(index: usize) -> Self {
        Self::during(index).next()
    }

    pub fn next(self) -> Self {
        Self(self.0 + 1)
    }

    pub fn instruction(self) -> usize {
        self.0 as usize / 2
    }
}

/// Where an input comes from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Source {
    Slot(Slot),
    /// A number, an immediate or a constant object: nothing that moves.
    Constant(Word),
}

impl Source {
    pub fn slot(self) -> Option<Slot> {
        if let Self::Slot(slot) = self { Some(slot) } else { None }
    }
}

pub type Inputs = SmallVec<[Source; 2]>;

#[derive(Clone, Debug)]
pub struct SlotInstr {
    pub action: Action,
    pub inputs: Inputs,
    /// What it writes on its way to the next instruction.
    pub outputs: SmallVec<[Slot; 2]>,
    /// The stack instruction that it comes from.
    pub origin: Label,
    /// Where a throw goes, if it can throw and a `try` of this function is open.
    pub catch: Option<Address>,
    /// During it, as the allocator counted. Adding and removing moves does not change that.
    pub point: Point,
}

/// Something done with the inputs that does not change where control goes, unless it fails.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operation {
    /// Of each input to its output, all at once.
    Copy,
    /// Of the closure that is the input.
    Upvalue(UpvalueId),
    /// One for each output, from this one on.
    Upvalues(UpvalueId),
    /// The input itself, if it is a closure with this many upvalues.
    Environment(u32),
    Global(GlobalId),
    SetGlobal(GlobalId),
    Arith(Arith),
    Compare(Compare),
    Identical,
    HasEntry(u32, EarlyArguments),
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
    /// The first input. The others are its arguments.
    Value,
    /// The second entry of the first input. The others are its arguments.
    Entry,
    /// The inputs are its arguments, and then its closure if it has upvalues.
    Direct(FunctionId),
    /// The first input, whose arguments are the elements of the second.
    Spread,
}

impl Callee {
    /// How many inputs come before those that go in the callee's frame.
    pub fn first_argument(self) -> usize {
        match self {
            Self::Direct(_) => 0,
            Self::Value | Self::Entry => 1,
            Self::Spread => 2,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Failure {
    /// No case matches the input.
    NoMatch,
    Unbound(NameId),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Switch {
    pub arms: Vec<(VariantId, Address)>,
    pub default: Address,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    Compute(Operation),

    Jump(Address),
    /// A jump that takes fuel.
    Loop(Address),
    /// Jumps if the test's result, which must be a boolean, is `when`.
    Branch {
        test: Operation,
        when: bool,
        target: Address,
    },
    /// Copies out the fields of the input, or jumps if it is something else.
    Case {
        variant: VariantId,
        otherwise: Address,
    },
    Switch(Box<Switch>),

    /// The callee's frame starts at `frame`, which the allocator chooses.
    Call {
        callee: Callee,
        frame: Slot,
    },
    TailCall(Callee),
    Return,

    /// Names the `Caught` that a throw goes to from now on.
    Try(Address),
    EndTry,
    Throw,
    Fail(Failure),

    /// It starts a function until slots are assigned. Its outputs are the parameters, then the closure if any.
    Enter,
    /// It never runs: a throw writes its output, and goes on after it.
    Caught,
    /// It never runs. It stands just before each function of one parameter, where a call can find it from the
    /// closure, and names the function's second entry and the most that a test may ask of it.
    Heading(Option<(FunctionId, EarlyArguments)>),
}

impl SlotInstr {
    /// One with no inputs or outputs yet.
    pub fn new(action: Action, origin: Label) -> Self {
        Self { action, inputs: Inputs::new(), outputs: SmallVec::new(), origin, catch: None, point: Point(0) }
    }

    pub fn is_copy(&self) -> bool {
        matches!(self.action, Action::Compute(Operation::Copy))
    }

    pub fn tests_for_entry(&self) -> bool {
        matches!(self.action, Action::Branch { test: Operation::HasEntry(..), .. })
    }

    pub fn slots_read(&self) -> impl Iterator<Item = Slot> {
        self.inputs.iter().filter_map(|input| input.slot())
    }

    /// The inputs that a call puts in its callee's frame.
    pub fn arguments(&self) -> &[Source] {
        match self.action {
            Action::Call { callee, .. } | Action::TailCall(callee) => &self.inputs[callee.first_argument()..],
            _ => &[],
        }
    }

    /// The instructions of this function that it may jump or throw to.
    pub fn targets(&self) -> impl Iterator<Item = Address> {
        let (arms, last) = match self.action {
            Action::Switch(ref switch) => (&switch.arms[..], Some(switch.default)),
            Action::Jump(target)
            | Action::Loop(target)
            | Action::Branch { target, .. }
            | Action::Case { otherwise: target, .. }
            | Action::Try(target) => (&[][..], Some(target)),
            _ => (&[][..], self.catch),
        };
        arms.iter().map(|&(_, target)| target).chain(last)
    }

    pub fn targets_mut(&mut self) -> impl Iterator<Item = &mut Address> {
        let (arms, last) = match &mut self.action {
            Action::Switch(switch) => (&mut switch.arms[..], Some(&mut switch.default)),
            Action::Jump(target)
            | Action::Loop(target)
            | Action::Branch { target, .. }
            | Action::Case { otherwise: target, .. }
            | Action::Try(target) => (&mut [][..], Some(target)),
            _ => (&mut [][..], self.catch.as_mut()),
        };
        arms.iter_mut().map(|(_, target)| target).chain(last)
    }
}

impl Action {
    pub fn falls_through(&self) -> bool {
        !matches!(
            self,
            Self::Jump(_)
                | Self::Loop(_)
                | Self::Switch(_)
                | Self::TailCall(_)
                | Self::Return
                | Self::Throw
                | Self::Fail(_)
                | Self::Heading(_)
        )
    }

    pub fn can_throw(&self) -> bool {
        matches!(self, Self::Compute(_) | Self::Call { .. } | Self::Throw)
            && *self != Self::Compute(Operation::Copy)
    }
}
