//! Inference of simple types, for TIFAE, ATFAE and Source.

mod rules;
mod text;
mod types;
mod unify;

pub use rules::{Callee, Inference, Part, argument_count, not_a_function};
pub use text::{Order, Printed, TypeStyle};
pub use types::{Addable, Scheme, Shape, Type, Types, result_of};
pub use unify::{Clash, Unifier};
