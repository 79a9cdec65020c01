//! A module's constant objects. They live outside the heap, so code can hold their addresses.

use num_bigint::BigInt;

use crate::bytecode::{FunctionId, Module};
use crate::model::{Constant, ConstantId};
use crate::syntax::Table;
use crate::vm::memory::{Encoding, Header, Heap, Value, WORD};

pub struct Constants {
    pub values: Table<ConstantId, Value>,
    /// The one closure of each function that has no upvalues.
    pub closures: Table<FunctionId, Option<Value>>,
    encoding: Encoding,
    /// Owners of what the values point to. Neither reallocates once an address has been taken.
    words: Vec<Value>,
    numbers: Vec<BigInt>,
}

impl Constants {
    pub fn of(module: &Module) -> Self {
        let size = |constant: &Constant| match constant {
            Constant::Text(bytes) => Header::text(bytes.len()).words(),
            Constant::Integer(_) | Constant::Float(_) => Heap::BIG.words(),
        };
        let words = module.constants.rows().iter().map(size).sum::<usize>() + 2 * module.functions.len();
        let mut constants = Self {
            values: Table::default(),
            closures: Table::default(),
            encoding: Encoding::of(module.dialect.numbers),
            words: Vec::with_capacity(words),
            numbers: Vec::with_capacity(module.constants.len()),
        };
        for constant in module.constants.rows() {
            let value = constants.constant(constant);
            constants.values.push(value);
        }
        for function in module.functions.rows() {
            let closed = function.upvalues.is_empty();
            let closure = closed.then(|| constants.object(Header::closure(function.arity, 0), [Value(0)]));
            constants.closures.push(closure);
        }
        constants
    }

    fn constant(&mut self, constant: &Constant) -> Value {
        match constant {
            Constant::Float(bits) => Value::float(f64::from_bits(*bits)),
            Constant::Integer(number) => {
                let address = self.numbers.as_ptr().wrapping_add(self.numbers.len());
                self.numbers.push(number.clone());
                self.object(Heap::BIG, [Value(address.expose_provenance() as u64)])
            }
            Constant::Text(bytes) => {
                let words = bytes.chunks(WORD).map(|chunk| {
                    let mut word = [0; WORD];
                    word[..chunk.len()].copy_from_slice(chunk);
                    Value(u64::from_ne_bytes(word))
                });
                self.object(
                    Header::text(bytes.len()),
                    std::iter::once(Value(bytes.len() as u64)).chain(words),
                )
            }
        }
    }

    fn object(&mut self, header: Header, content: impl IntoIterator<Item = Value>) -> Value {
        let object = self.words.as_mut_ptr().wrapping_add(self.words.len());
        assert!(
            self.words.len() + header.words() <= self.words.capacity() && self.encoding.can_address(object)
        );
        self.words.push(Value(header.constant().0));
        self.words.extend(content);
        self.encoding.pointer(object)
    }

    /// Completes a function's constant closure, if it has one, now that its code has an address.
    pub fn link(&mut self, function: FunctionId, code: usize) {
        if let Some(object) = self.closures[function].and_then(|closure| self.encoding.object(closure)) {
            // SAFETY: the closure is two words of `self.words`, which is borrowed exclusively.
            unsafe { object.add(1).write(Value(code as u64)) };
        }
    }
}
