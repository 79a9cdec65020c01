//! The ways in which a run can end early, as data. `diagnose` puts them into words.

use std::io;
use std::ops::RangeInclusive;
use std::time::Duration;

use crate::model::{Builtin, NameId, Unreadable};
use crate::syntax::Diagnostic;
use crate::vm::machine::OutOfMemory;
use crate::vm::memory::Root;
use crate::vm::slots::Operation;

pub const DIVISION_BY_ZERO: Fault = Fault::Thrown("division by zero");
pub const OUT_OF_BOUNDS: Fault = Fault::Thrown("index out of bounds");

#[derive(Debug)]
pub enum Fault {
    Operand(Needed, Root),
    /// An operation does not take its first two inputs.
    Operands(Operation),
    /// A wrong number of arguments, for a function that may have no name.
    Arity {
        name: Option<String>,
        wanted: RangeInclusive<u32>,
        given: usize,
    },
    NoMatch(Root),
    Unbound(NameId),
    /// A name was read before its declaration ran.
    Early(NameId),
    /// The machine's own exception, which a program may catch.
    Thrown(&'static str),
    Uncaught(Root),
    Failed(Root),
    Raised(String),
    /// `parse` or `tokenize` refuses its text.
    Unreadable(Builtin, Box<Unreadable>),

    Memory,
    IntegerSize,
    Fuel(u64),
    Time(Duration),
    TooMuchOutput,
    Interrupted,
    Output(io::Error),
    Input(io::Error),
    /// No failure: a trace has shown as many steps as were asked for.
    TraceEnded,
}

/// What an operand should have been.
#[derive(Clone, Copy, Debug)]
pub enum Needed {
    Number,
    Boolean,
    Condition,
    Text,
    Cell,
    Function,
    Entry,
    Environment,
    Array,
    Index,
    Spread,
    Argument(Builtin, &'static str),
}

impl From<OutOfMemory> for Fault {
    fn from(_: OutOfMemory) -> Self {
        Self::Memory
    }
}

/// What ran out, in an error of kind [`Limit`](crate::ErrorKind::Limit).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// [`Limits::max_memory`](crate::Limits::max_memory).
    Memory,
    /// [`Limits::timeout`](crate::Limits::timeout).
    Time,
    /// [`Limits::fuel`](crate::Limits::fuel).
    Fuel,
    /// [`Limits::max_output`](crate::Limits::max_output).
    Output,
    /// A fixed limit: on the size or nesting of a text, or the size of an integer.
    Input,
}

/// Why a run failed.
#[derive(Debug)]
pub struct RunError {
    pub diagnostic: Diagnostic,
    /// The limit that it reached, if it was one of the host's.
    pub limit: Option<Limit>,
    /// Whether the program had finished, and only printing its result failed.
    pub is_in_printing: bool,
    pub fuel_used: u64,
}

impl Fault {
    pub fn limit(&self) -> Option<Limit> {
        match self {
            Self::Memory => Some(Limit::Memory),
            Self::Time(_) => Some(Limit::Time),
            Self::Fuel(_) => Some(Limit::Fuel),
            Self::TooMuchOutput => Some(Limit::Output),
            _ => None,
        }
    }
}
