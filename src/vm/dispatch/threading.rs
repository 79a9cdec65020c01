//! Makes handlers out of rows, and runs them.
//!
//! A threaded handler ends by calling the next one, which the compiler turns into a jump: the machine's
//! state stays in argument registers, and each handler has a branch of its own to predict. Stable Rust
//! does not promise that jump, so `build.rs` threads only where it is known to happen. Elsewhere the
//! same handlers return to a plain loop after every dispatch.

use std::marker::PhantomData;

use super::cpu::{Cpu, Floats, Flow, Handler, Instruction, Registers, Stop, leave};
use crate::vm::intrinsics::keep_branch;
use crate::vm::word::Word;

pub const THREADED: bool = cfg!(threaded);

/// How far the machine goes in one dispatch.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pace {
    FullSpeed,
    /// It stops after each instruction.
    SingleStep,
}

/// Runs handlers from `registers.ip` until they stop.
///
/// # Safety
/// The registers satisfy the invariant of [`super`].
#[inline(always)]
pub unsafe fn resume(registers: &mut Registers) -> Stop {
    let (ip, fp, fuel, floats) = (registers.ip, registers.fp, registers.fuel, registers.floats);
    registers.stop = Stop::Slow;
    // SAFETY: the caller vouches for the registers.
    unsafe { ((*ip).handler)(ip, fp, registers, fuel, floats) };
    registers.stop
}

/// The work of one row.
pub trait Work {
    const HAS_SECOND_ATTEMPT: bool;
    const IS_PIPED: bool = false;
    /// The row itself, whether or not it is piped here.
    type Row: Work;

    /// # Safety
    /// `cpu` is at an instruction of this row.
    unsafe fn first_attempt(cpu: &mut Cpu) -> Option<Flow>;

    /// # Safety
    /// As for the first.
    unsafe fn second_attempt(_: &mut Cpu) -> Option<Flow> {
        None
    }
}

/// A row whose piped operand is the result of the step before it.
pub struct FromPrevious<W>(PhantomData<W>);

impl<W: Work> Work for FromPrevious<W> {
    const HAS_SECOND_ATTEMPT: bool = W::HAS_SECOND_ATTEMPT;
    const IS_PIPED: bool = true;
    type Row = W;

    #[inline(always)]
    unsafe fn first_attempt(cpu: &mut Cpu) -> Option<Flow> {
        // SAFETY: the contract is the same.
        unsafe { W::first_attempt(cpu) }
    }
}

/// The steps of a handler, as nested pairs that end in `()`.
pub trait Steps {
    /// # Safety
    /// From `cpu.ip` on, control leads through instructions of these rows.
    unsafe fn run<const THREADS: bool>(cpu: Cpu);
}

impl Steps for () {
    #[inline(always)]
    unsafe fn run<const THREADS: bool>(Cpu { ip, fp, registers, fuel, floats, .. }: Cpu) {
        if THREADS {
            // SAFETY: every row keeps the invariant.
            unsafe { ((*ip).handler)(ip, fp, registers, fuel, floats) }
        } else {
            registers.stop = Stop::Stepped;
            leave(ip, fp, registers, fuel, floats);
        }
    }
}

impl<W: Work, Rest: Steps> Steps for (W, Rest) {
    #[inline(always)]
    unsafe fn run<const THREADS: bool>(mut cpu: Cpu) {
        cpu.is_piped = W::IS_PIPED;
        // SAFETY: `cpu` is at an instruction of this row. It goes on to one of the next, or stays as it was.
        unsafe {
            match W::first_attempt(&mut cpu) {
                Some(Flow::Next) => {
                    cpu.ip = cpu.ip.add(1);
                    Rest::run::<THREADS>(cpu);
                }
                Some(Flow::Followed) => Rest::run::<THREADS>(cpu),
                Some(Flow::JumpedAnywhere) if THREADS => dispatch_in_lanes(cpu),
                Some(Flow::Jumped | Flow::JumpedAnywhere) => <()>::run::<THREADS>(cpu),
                None if W::HAS_SECOND_ATTEMPT => {
                    cold_handler::<W::Row, THREADS>(cpu.ip, cpu.fp, cpu.registers, cpu.fuel, cpu.floats);
                }
                None => leave(cpu.ip, cpu.fp, cpu.registers, cpu.fuel, cpu.floats),
            }
        }
    }
}

/// Dispatches through one of four jumps, chosen by the address. The processor predicts a branch from a far
/// longer history than a jump with many targets, so `fib` gains 15% and `church` 7%.
///
/// # Safety
/// `cpu` satisfies the invariant.
#[inline(always)]
unsafe fn dispatch_in_lanes(cpu: Cpu) {
    #[inline(always)]
    unsafe fn lane<const LANE: u32>(Cpu { ip, fp, registers, fuel, floats, .. }: Cpu) {
        // SAFETY: the invariant holds. The read is volatile so that it stays in its lane.
        unsafe {
            let handler = std::ptr::read_volatile(&raw const (*ip).handler);
            keep_branch::<LANE>();
            handler(ip, fp, registers, fuel, floats);
        }
    }
    let number = cpu.ip.addr() / size_of::<Instruction>();
    // SAFETY: the contract is the same.
    unsafe {
        if number & 1 != 0 {
            keep_branch::<4>();
            if number & 2 != 0 { lane::<3>(cpu) } else { lane::<1>(cpu) }
        } else {
            keep_branch::<5>();
            if number & 2 != 0 { lane::<2>(cpu) } else { lane::<0>(cpu) }
        }
    }
}

/// # Safety
/// As for [`Handler`], and from `ip` on, control leads through instructions of the rows `S`.
#[inline(never)]
pub unsafe fn handler<S: Steps, const THREADS: bool>(
    ip: *const Instruction,
    fp: *mut Word,
    registers: &mut Registers,
    fuel: i64,
    floats: Floats,
) {
    let previous = Word(floats.previous.to_bits());
    // SAFETY: the contract is the same.
    unsafe { S::run::<THREADS>(Cpu { ip, fp, registers, fuel, floats, previous, is_piped: false }) }
}

/// Leads to the second attempt. Being cold, it has the compiler lay out each first attempt as straight code; the
/// second attempt itself is not, since that would make it small and slow.
///
/// # Safety
/// As for [`second_handler`].
#[cold]
#[inline(never)]
unsafe fn cold_handler<W: Work, const THREADS: bool>(
    ip: *const Instruction,
    fp: *mut Word,
    registers: &mut Registers,
    fuel: i64,
    floats: Floats,
) {
    // SAFETY: the contract is the same.
    unsafe { second_handler::<W, THREADS>(ip, fp, registers, fuel, floats) }
}

/// One copy serves all the sequences that a row is part of.
///
/// # Safety
/// As for [`Handler`], with `ip` at an instruction of the row `W`.
#[inline(never)]
unsafe fn second_handler<W: Work, const THREADS: bool>(
    ip: *const Instruction,
    fp: *mut Word,
    registers: &mut Registers,
    fuel: i64,
    floats: Floats,
) {
    let mut cpu = Cpu { ip, fp, registers, fuel, floats, previous: Word(0), is_piped: false };
    // SAFETY: the row keeps the invariant, or changes nothing.
    unsafe {
        match W::second_attempt(&mut cpu) {
            Some(Flow::Next) => <()>::run::<THREADS>(Cpu { ip: cpu.ip.add(1), ..cpu }),
            Some(_) => <()>::run::<THREADS>(cpu),
            None => leave(cpu.ip, cpu.fp, cpu.registers, cpu.fuel, cpu.floats),
        }
    }
}

/// A handler that runs several instructions in one dispatch.
pub struct Sequence<Step: 'static> {
    pub steps: &'static [Step],
    pub handler: Handler,
}

/// Builds the table of fused sequences. `(Row)` takes its piped operand from the step before it.
macro_rules! sequences {
    ($([$($step:tt)+])*) => {
        pub static SEQUENCES: &[Sequence<Step>] = &[$(Sequence {
            steps: &[$(sequences!(@step $step)),+],
            handler: handler::<sequences!(@list $($step)+), THREADED>,
        }),*];
    };
    (@step ($row:ident)) => { Step { row: RowId::$row, is_piped: true } };
    (@step $row:ident) => { Step { row: RowId::$row, is_piped: false } };
    (@list) => { () };
    (@list ($row:ident) $($rest:tt)*) => { (FromPrevious<table::$row>, sequences!(@list $($rest)*)) };
    (@list $row:ident $($rest:tt)*) => { (table::$row, sequences!(@list $($rest)*)) };
}
pub(super) use sequences;
