//! A module's constant objects. They live outside the heap and never move, so code can hold their addresses.

use num_bigint::BigInt;

use super::big::{self, Sign};
use super::header::Header;
use super::pages::Pages;
use super::text::flat_header;
use crate::vm::word::{Encoding, WORD_BYTES, Word};

/// Most modules need only one block of this size.
const BLOCK_WORDS: usize = 512;

pub struct ConstantPool {
    encoding: Encoding,
    blocks: Vec<Pages>,
    /// How much of the last block is in use.
    used: usize,
}

impl ConstantPool {
    pub fn new(encoding: Encoding) -> Self {
        Self { encoding, blocks: Vec::new(), used: 0 }
    }

    pub fn text(&mut self, bytes: &[u8]) -> Word {
        let padded = bytes.chunks(WORD_BYTES).map(|chunk| {
            let mut word = [0; WORD_BYTES];
            word[..chunk.len()].copy_from_slice(chunk);
            u64::from_ne_bytes(word)
        });
        self.object(flat_header(bytes.len()), [bytes.len() as u64].into_iter().chain(padded))
    }

    /// The number must not be a small integer.
    pub fn big(&mut self, number: &BigInt) -> Word {
        let sign = if *number < BigInt::ZERO { Sign::Minus } else { Sign::Plus };
        self.object(big::header(sign, number.iter_u64_digits().len()), number.iter_u64_digits())
    }

    /// A closure without upvalues. Its code is filled in by [`set_code`](Self::set_code).
    pub fn closure(&mut self, parameters: u32, is_variadic: bool) -> ConstantClosure {
        let word = self.object(Header::closure(parameters, is_variadic, 0), [0]);
        ConstantClosure { word, block: self.blocks.len() - 1, code: self.used - 1 }
    }

    pub fn set_code(&mut self, closure: ConstantClosure, code: usize) {
        Self::words(&mut self.blocks[closure.block])[closure.code] = Word(code as u64);
    }

    fn object(&mut self, header: Header, content: impl IntoIterator<Item = u64>) -> Word {
        if self.blocks.last().is_none_or(|block| block.words() - self.used < header.words()) {
            // The first block is smaller, since a session has a module for each entry.
            let least = if self.blocks.is_empty() { BLOCK_WORDS / 16 } else { BLOCK_WORDS };
            self.blocks.push(Pages::new(header.words().max(least)));
            self.used = 0;
        }
        let block = self.blocks.last_mut().expect("there is a block by now");
        let address = block.start().wrapping_add(self.used).addr();
        let object = &mut Self::words(block)[self.used..][..header.words()];
        object[0] = header.word();
        for (place, word) in object[1..].iter_mut().zip(content) {
            *place = Word(word);
        }
        self.used += header.words();
        self.encoding.pointer(address)
    }

    fn words(block: &mut Pages) -> &mut [Word] {
        // SAFETY: the block is initialised, and no value points into a pool that is still being filled.
        unsafe { std::slice::from_raw_parts_mut(block.start(), block.words()) }
    }
}

/// A closure in a pool, and where in the pool its code's address goes.
#[derive(Clone, Copy)]
pub struct ConstantClosure {
    pub word: Word,
    block: usize,
    code: usize,
}
