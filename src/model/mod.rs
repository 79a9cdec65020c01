//! The vocabulary that the core, the bytecode and the VM share: number models, operators, builtins,
//! constants, variants and source sites. It holds meanings, and no representation of code or values.

mod builtin;
mod dialect;
pub mod notation;
mod operator;
mod quotation;
mod tables;

pub use builtin::{ANY, Builtin};
pub use dialect::{Dialect, Notation, Numbers, ResultLine};
pub use operator::{Arith, Compare, EarlyArguments, SMALL_INTEGERS};
pub use quotation::{Quotation, Quoted, Reader, Unreadable};
pub use tables::{
    ANONYMOUS, Constant, ConstantId, Fixity, GlobalId, Linkage, MAX_INTEGER_BITS, NameId, Site, SiteId,
    Variant, VariantId,
};
