//! How floats and strings are written, in results and in listings alike.

use std::fmt::Write;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::{Constant, Notation, Numbers};

pub fn push_float(out: &mut String, value: f64) {
    with_float_text(value, |text| out.push_str(text));
}

/// Lends out a double's text, as JavaScript writes it.
#[inline]
pub fn with_float_text<T>(value: f64, read: impl FnOnce(&str) -> T) -> T {
    // Most numbers that are printed are whole, and those need no search for the shortest digits.
    let whole = value as i32;
    if f64::from(whole) == value {
        read(itoa::Buffer::new().format(whole))
    } else {
        read(ryu_js::Buffer::new().format(value))
    }
}

/// The double nearest to a whole number in any radix; a NaN unless there are digits and nothing else.
pub fn float_of_digits(digits: &str, radix: u32) -> f64 {
    if digits.is_empty() || !digits.chars().all(|c| c.is_digit(radix)) {
        return f64::NAN;
    }
    // Even in binary this many digits are infinite, and reading more would be quadratic.
    let digits = digits.trim_start_matches('0').as_bytes();
    BigUint::parse_bytes(&digits[..digits.len().min(1100)], radix)
        .and_then(|whole| whole.to_f64())
        .unwrap_or(0.0)
}

/// The units of a string under the float model.
pub fn utf16_units(bytes: &[u8]) -> impl DoubleEndedIterator<Item = u16> {
    bytes.as_chunks().0.iter().map(|&pair| u16::from_be_bytes(pair))
}

pub fn utf16_bytes(units: impl IntoIterator<Item = u16>) -> Vec<u8> {
    units.into_iter().flat_map(u16::to_be_bytes).collect()
}

/// A string's text, with U+FFFD for whatever is not Unicode.
pub fn unquoted(bytes: &[u8], numbers: Numbers) -> String {
    match numbers {
        Numbers::Float => {
            char::decode_utf16(utf16_units(bytes)).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
        }
        Numbers::Exact | Numbers::Wrapping => String::from_utf8_lossy(bytes).into_owned(),
    }
}

/// The characters of a string literal that reads back as `bytes`, handed to `out` one by one.
pub fn write_quoted(out: &mut impl Write, bytes: &[u8], numbers: Numbers) -> std::fmt::Result {
    out.write_char('"')?;
    match numbers {
        Numbers::Float => char::decode_utf16(utf16_units(bytes)).try_for_each(|decoded| match decoded {
            Ok(c @ ('"' | '\\' | '\n' | '\r' | '\t' | '\x08' | '\x0C')) => write_escape(out, c),
            Ok(c @ '\0'..' ') => write!(out, "\\u{:04x}", u32::from(c)),
            Ok(c) => out.write_char(c),
            Err(lone) => write!(out, "\\u{:04x}", lone.unpaired_surrogate()),
        })?,
        Numbers::Exact | Numbers::Wrapping => bytes.iter().try_for_each(|&byte| match byte {
            b'"' | b'\\' | 0x07..=0x0D => write_escape(out, byte.into()),
            b' '..=b'~' => out.write_char(byte.into()),
            _ => write!(out, "\\{byte:03}"),
        })?,
    }
    out.write_char('"')
}

fn write_escape(out: &mut impl Write, c: char) -> std::fmt::Result {
    out.write_char('\\')?;
    out.write_char(match c {
        '\x07'..='\x0D' => b"abtnvfr"[c as usize - 7].into(),
        _ => c,
    })
}

impl Constant {
    /// The constant for a listing, where a huge one would only be in the way.
    pub fn brief(&self, numbers: Numbers) -> String {
        const MOST_BYTES: usize = 60;
        let mut text = String::new();
        match self {
            Self::Integer(value) if value.bits() > 400 => {
                text = format!("<an integer of {} bits>", value.bits())
            }
            Self::Integer(value) => text = value.to_string(),
            Self::Float(bits) => push_float(&mut text, f64::from_bits(*bits)),
            Self::Text(bytes) => {
                let _infallible = write_quoted(&mut text, &bytes[..bytes.len().min(MOST_BYTES)], numbers);
                if bytes.len() > MOST_BYTES {
                    text.push('…');
                }
            }
        }
        text
    }
}

impl Notation {
    pub fn boolean(self, value: bool) -> &'static str {
        match (self, value) {
            (Self::Ml, true) => "True",
            (Self::Ml, false) => "False",
            (_, true) => "true",
            (_, false) => "false",
        }
    }

    pub fn unit(self) -> &'static str {
        match self {
            Self::Scala => "()",
            Self::Ml => "Unit",
            Self::JavaScript => "undefined",
        }
    }
}
