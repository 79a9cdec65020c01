//! How numbers, lists and text are written as bytes, in instructions and in files alike.

use crate::model::Builtin;
use crate::syntax::{Index, Table};

/// Why some bytes could not be read.
pub type Malformed = &'static str;

pub const TRUNCATED: Malformed = "it ends in the middle of an item";

/// A value with one encoding. `read` takes its bytes off the front of `input`.
pub trait Wire: Sized {
    fn write(&self, out: &mut Vec<u8>);
    fn read(input: &mut &[u8]) -> Result<Self, Malformed>;
}

impl Wire for u8 {
    fn write(&self, out: &mut Vec<u8>) {
        out.push(*self);
    }

    fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
        input.split_off_first().copied().ok_or(TRUNCATED)
    }
}

/// LEB128: seven bits a byte, lowest first, the top bit set on all but the last.
impl Wire for u64 {
    fn write(&self, out: &mut Vec<u8>) {
        let mut rest = *self;
        while rest >= 0x80 {
            out.push(rest as u8 | 0x80);
            rest >>= 7;
        }
        out.push(rest as u8);
    }

    fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
        let mut value = 0;
        for shift in (0..64).step_by(7) {
            let byte = u8::read(input)?;
            if shift == 63 && byte > 1 {
                break;
            }
            value |= u64::from(byte & 0x7F) << shift;
            if byte < 0x80 {
                return Ok(value);
            }
        }
        Err("a number takes more than 64 bits")
    }
}

impl Wire for u32 {
    fn write(&self, out: &mut Vec<u8>) {
        u64::from(*self).write(out);
    }

    fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
        u64::read(input)?.try_into().map_err(|_| "an index or count takes more than 32 bits")
    }
}

/// Zigzag, so that small negative numbers are short too.
impl Wire for i64 {
    fn write(&self, out: &mut Vec<u8>) {
        (((self << 1) ^ (self >> 63)) as u64).write(out);
    }

    fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
        u64::read(input).map(|zigzag| (zigzag >> 1) as i64 ^ -((zigzag & 1) as i64))
    }
}

impl<I: Index> Wire for I {
    fn write(&self, out: &mut Vec<u8>) {
        (self.index() as u64).write(out);
    }

    fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
        u32::read(input).map(|index| I::new(index as usize))
    }
}

impl Wire for Builtin {
    fn write(&self, out: &mut Vec<u8>) {
        out.push(*self as u8);
    }

    fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
        Self::ALL.get(usize::from(u8::read(input)?)).copied().ok_or("it names an unknown builtin")
    }
}

impl Wire for bool {
    fn write(&self, out: &mut Vec<u8>) {
        out.push(u8::from(*self));
    }

    fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
        [false, true].get(usize::from(u8::read(input)?)).copied().ok_or("a flag is neither 0 nor 1")
    }
}

impl<T: Wire> Wire for Option<T> {
    fn write(&self, out: &mut Vec<u8>) {
        self.is_some().write(out);
        self.iter().for_each(|value| value.write(out));
    }

    fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
        bool::read(input)?.then(|| T::read(input)).transpose()
    }
}

impl<A: Wire, B: Wire> Wire for (A, B) {
    fn write(&self, out: &mut Vec<u8>) {
        self.0.write(out);
        self.1.write(out);
    }

    fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
        Ok((A::read(input)?, B::read(input)?))
    }
}

fn write_list<T: Wire>(items: &[T], out: &mut Vec<u8>) {
    (items.len() as u64).write(out);
    items.iter().for_each(|item| item.write(out));
}

impl<T: Wire> Wire for Vec<T> {
    fn write(&self, out: &mut Vec<u8>) {
        write_list(self, out);
    }

    // The count is not trusted for an allocation: the list grows as items really arrive.
    fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
        (0..u32::read(input)?).map(|_| T::read(input)).collect()
    }
}

impl<I: Index, T: Wire> Wire for Table<I, T> {
    fn write(&self, out: &mut Vec<u8>) {
        write_list(self.rows(), out);
    }

    fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
        Vec::read(input).map(Table::from)
    }
}

impl Wire for String {
    fn write(&self, out: &mut Vec<u8>) {
        write_list(self.as_bytes(), out);
    }

    fn read(input: &mut &[u8]) -> Result<Self, Malformed> {
        String::from_utf8(Vec::read(input)?).map_err(|_| "a name is not UTF-8")
    }
}
