//! The rows of the tables that the core and the bytecode both point into.

use num_bigint::BigInt;

use crate::syntax::{Span, Table, index_type};

index_type! {
    ConstantId;
    GlobalId;
    NameId;
    SiteId;
    VariantId;
}

/// The name of a function that has none in the source.
pub const ANONYMOUS: &str = "<lambda>";

/// The most bits in an integer's magnitude: a little over five million digits.
pub const MAX_INTEGER_BITS: u64 = 1 << 24;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Constant {
    Integer(BigInt),
    /// The bits of a double.
    Float(u64),
    Text(Vec<u8>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Variant {
    pub name: NameId,
    pub fields: u32,
    pub fixity: Fixity,
}

/// How a variant prints.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fixity {
    /// Its name, then its fields.
    Named,
    /// Its fields in parentheses.
    Tuple,
    /// Its name between its two fields, grouping to the right.
    Infix,
}

/// Where in the source some code comes from. Inlining adds to the chain of callers, so a call trace
/// reads the same with and without the optimiser.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Site {
    pub span: Span,
    /// The source function that holds the span.
    pub function: NameId,
    /// A tail call: its function has left the trace by the time that the callee runs.
    pub is_tail_call: bool,
    /// In a language's own library, whose text the user never sees: the span means nothing.
    pub is_library: bool,
    /// The call, at an earlier site, that this code was inlined into.
    pub caller: Option<SiteId>,
}

/// Where a module's variants and globals stand among those of a session, whose modules share them.
#[derive(Clone, Debug, Default)]
pub struct Linkage {
    pub variants: Table<VariantId, VariantId>,
    pub globals: Table<GlobalId, GlobalId>,
}
