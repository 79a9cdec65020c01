//! Takes apart a value of any kind, for the code that prints or compares them all.

use super::big::Big;
use super::header::Kind;
use super::object::Closure;
use super::value::{Mutator, Object, Value};
use crate::model::{Builtin, VariantId};
use crate::vm::word::{Immediate, Int};

#[derive(Clone, Copy, Debug)]
pub enum View<'h> {
    Int(Int),
    Big(Big<'h>),
    Float(f64),
    Bool(bool),
    Unit,
    Null,
    Text(&'h [u8]),
    /// A string whose bytes are not in one place yet.
    Rope {
        length: usize,
    },
    Variant(VariantId, &'h [Value<'h>]),
    Closure(Closure),
    Builtin(Builtin),
    Cell,
    Array {
        length: usize,
    },
}

impl<'h> Mutator<'h> {
    pub fn view(self, value: Value<'h>) -> View<'h> {
        let encoding = self.encoding();
        if let Some(number) = encoding.int(value.word()) {
            View::Int(number)
        } else if let Some(number) = encoding.float(value.word()) {
            View::Float(number)
        } else if let Some(object) = self.object(value) {
            self.view_object(value, object)
        } else {
            match encoding.as_immediate(value.word()).expect("a live value is not poison") {
                Immediate::Variant(variant) => View::Variant(variant, &[]),
                Immediate::Bool(truth) => View::Bool(truth),
                Immediate::Builtin(builtin) => View::Builtin(builtin),
                Immediate::Null => View::Null,
                Immediate::Unit | Immediate::Empty => View::Unit,
            }
        }
    }

    fn view_object(self, value: Value<'h>, object: Object) -> View<'h> {
        if object.header.is(Kind::Variant) {
            // SAFETY: a variant's fields follow its header, and never change.
            let fields = unsafe { object.values(1, object.header.words() - 1) };
            View::Variant(VariantId(object.header.payload()), fields)
        } else if let Some(bytes) = self.text(value) {
            View::Text(bytes)
        } else if let Some(length) = self.array_length(value) {
            View::Array { length }
        } else if let Some(closure) = self.closure(value) {
            View::Closure(closure)
        } else if let Some(big) = self.big(value) {
            View::Big(big)
        } else if let Some(length) = self.text_length(value) {
            View::Rope { length }
        } else {
            assert!(object.header.is(Kind::Cell), "a live value points to no object");
            View::Cell
        }
    }
}
