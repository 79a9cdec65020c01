//! Makes handlers out of steps, and runs them.
//!
//! A threaded handler ends by calling the next one, which the compiler turns into a jump: the machine's
//! state stays in argument registers, and each handler has a branch of its own to predict. Stable Rust
//! does not promise that jump, so `build.rs` threads only where it is known to happen. Elsewhere the
//! same handlers return to a plain loop after every dispatch.

use std::marker::PhantomData;

use super::Op;
use super::machine::{Flow, Machine, Packed, Registers, Stop, keep_branch};
use crate::vm::memory::{Value, WORD};

/// # Safety
/// The arguments satisfy the invariant of [`Machine`].
pub type Handler = unsafe fn(ip: *const Packed, fp: *mut Value, registers: &mut Registers, fuel: i64);

pub const THREADED: bool = cfg!(threaded);

/// Runs the fast path from `registers.ip` until it stops.
///
/// # Safety
/// `registers.ip` is an instruction of a live image, and the stack is as the code before it left it.
#[inline(always)]
pub unsafe fn resume(registers: &mut Registers) -> Stop {
    let stack = &mut registers.memory.stack;
    let base = stack.words.as_mut_ptr();
    registers.last_frame = base.wrapping_add(stack.last_frame());
    let (ip, fp, fuel) = (registers.ip, base.wrapping_add(stack.frame), registers.fuel);
    registers.stop = Stop::Slow;
    // SAFETY: the caller vouches for `ip`, and the stack keeps its slack after the running frame.
    unsafe { ((*ip).handler)(ip, fp, registers, fuel) };
    registers.memory.stack.frame = (registers.fp.addr() - base.addr()) / WORD;
    registers.stop
}

/// Saves the registers and returns to `resume`. Out of line, so that leaving costs a handler one jump.
#[inline(never)]
pub(super) fn leave(ip: *const Packed, fp: *mut Value, registers: &mut Registers, fuel: i64) {
    (registers.ip, registers.fp, registers.fuel) = (ip, fp, fuel);
}

/// The work of one micro-instruction.
pub trait Step {
    const LINK: Link;
    fn run(machine: &mut Machine) -> Flow;
    /// Who gets the instruction if `run` passes it over.
    fn second<const THREADS: bool>() -> Handler;
}

/// A step whose first operand is the result of the step before it.
pub struct Forwarded<S>(PhantomData<S>);

impl<S: Step> Step for Forwarded<S> {
    const LINK: Link = Link { is_forwarded: true, ..S::LINK };

    #[inline(always)]
    fn run(machine: &mut Machine) -> Flow {
        S::run(machine)
    }

    #[inline(always)]
    fn second<const THREADS: bool>() -> Handler {
        S::second::<THREADS>()
    }
}

/// A list of steps, as nested pairs that end in `()`.
pub trait Steps {
    fn run<const THREADS: bool>(machine: Machine);
}

impl Steps for () {
    #[inline(always)]
    fn run<const THREADS: bool>(Machine { ip, fp, registers, fuel, .. }: Machine) {
        if THREADS {
            // SAFETY: every step keeps the machine's invariant.
            unsafe { ((*ip).handler)(ip, fp, registers, fuel) }
        } else {
            registers.stop = Stop::Stepped;
            leave(ip, fp, registers, fuel);
        }
    }
}

impl<S: Step, Rest: Steps> Steps for (S, Rest) {
    #[inline(always)]
    fn run<const THREADS: bool>(mut machine: Machine) {
        machine.is_forwarded = S::LINK.is_forwarded;
        match S::run(&mut machine) {
            Flow::Next => {
                machine.ip = machine.ip.wrapping_add(1);
                Rest::run::<THREADS>(machine);
            }
            Flow::Followed => Rest::run::<THREADS>(machine),
            Flow::Scattered if THREADS => scatter(machine),
            Flow::Jumped | Flow::Scattered => <()>::run::<THREADS>(machine),
            // SAFETY: the machine is unchanged, and `select` packs operands that suit the second handler too.
            Flow::Slow => unsafe {
                S::second::<THREADS>()(machine.ip, machine.fp, machine.registers, machine.fuel)
            },
        }
    }
}

/// Dispatches through one of four jumps, chosen by the address. The processor predicts a branch from a far
/// longer history than a jump with many targets, so `fib` gains 15% and `church` 7%.
#[inline(always)]
fn scatter(machine: Machine) {
    #[inline(always)]
    fn lane<const LANE: u32>(Machine { ip, fp, registers, fuel, .. }: Machine) {
        // SAFETY: every step keeps the machine's invariant. The read is volatile so that it stays here.
        let handler = unsafe { std::ptr::read_volatile(&raw const (*ip).handler) };
        keep_branch::<LANE>();
        // SAFETY: as above.
        unsafe { handler(ip, fp, registers, fuel) }
    }
    let is_set = |bit: usize| machine.ip.addr() & (size_of::<Packed>() << bit) != 0;
    if is_set(0) {
        keep_branch::<4>();
        if is_set(1) { lane::<3>(machine) } else { lane::<1>(machine) }
    } else {
        keep_branch::<5>();
        if is_set(1) { lane::<2>(machine) } else { lane::<0>(machine) }
    }
}

/// # Safety
/// As for [`Handler`], with the instructions on the way on from `ip` packed for the steps `S`.
#[inline(never)]
pub unsafe fn handler<S: Steps, const THREADS: bool>(
    ip: *const Packed,
    fp: *mut Value,
    registers: &mut Registers,
    fuel: i64,
) {
    S::run::<THREADS>(Machine { ip, fp, registers, fuel, last: Value(0), is_forwarded: false });
}

/// One step of a sequence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Link {
    pub op: Op,
    pub is_forwarded: bool,
}

/// A handler that runs several instructions in one dispatch.
pub struct Sequence {
    pub links: &'static [Link],
    pub handler: Handler,
}

impl Sequence {
    pub const MAX_LENGTH: usize = 8;
}

/// Builds the table of fused sequences. `(Step)` takes its first operand from the step before it.
macro_rules! sequences {
    ($([$($step:tt)+])*) => {
        pub static SEQUENCES: &[Sequence] = &[$(Sequence {
            links: &[$(<sequences!(@step $step)>::LINK),+],
            handler: handler::<sequences!(@list $($step)+), THREADED>,
        }),*];
    };
    (@step ($step:ident)) => { Forwarded<steps::$step> };
    (@step $step:ident) => { steps::$step };
    (@list) => { () };
    (@list $first:tt $($rest:tt)*) => { (sequences!(@step $first), sequences!(@list $($rest)*)) };
}
pub(super) use sequences;
