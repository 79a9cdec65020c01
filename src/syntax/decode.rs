//! Turns a file, as some editor saved it, into UTF-8 with `\n` line ends.

use super::{Diagnostic, Fallible};

/// Text in which each undecodable sequence became U+FFFD. That is harmless in a comment, so it is
/// the lexer that objects, when a token holds one.
#[derive(Default)]
pub struct Decoded {
    pub text: String,
    /// The offsets of those replacements, ascending.
    pub undecodable: Vec<u32>,
    after_carriage_return: bool,
}

#[derive(Clone, Copy)]
enum Endian {
    Little,
    Big,
}

pub fn decode(bytes: &[u8]) -> Fallible<Decoded> {
    let mut decoded = Decoded::default();
    match bytes {
        [0xFF, 0xFE, 0, 0, rest @ ..] => decoded.utf32(rest, Endian::Little),
        [0, 0, 0xFE, 0xFF, rest @ ..] => decoded.utf32(rest, Endian::Big),
        [0xFF, 0xFE, rest @ ..] => decoded.utf16(rest, Endian::Little)?,
        [0xFE, 0xFF, rest @ ..] => decoded.utf16(rest, Endian::Big)?,
        // Without a byte-order mark, UTF-16 shows in the zero half of the first character.
        [1..=0x7F, 0] | [1..=0x7F, 0, 1..=0xFF, _, ..] | [1..=0x7F, 0, 0, 1..=0xFF, ..] => {
            decoded.utf16(bytes, Endian::Little)?
        }
        [0, 1..=0x7F, ..] => decoded.utf16(bytes, Endian::Big)?,
        _ => decoded.utf8(bytes),
    }
    // DOS marked the end of a file with Ctrl-Z.
    let content = decoded.text.trim_end_matches('\n');
    if content.ends_with('\x1A') {
        decoded.text.truncate(content.trim_end_matches('\x1A').len());
    }
    Ok(decoded)
}

impl Decoded {
    fn utf8(&mut self, bytes: &[u8]) {
        // Checking the whole is several times faster than going through it by chunks.
        if let Ok(valid) = str::from_utf8(bytes) {
            return self.push_str(valid);
        }
        for chunk in bytes.utf8_chunks() {
            self.push_str(chunk.valid());
            if !chunk.invalid().is_empty() {
                self.push(None);
            }
        }
    }

    fn utf16(&mut self, bytes: &[u8], endian: Endian) -> Fallible<()> {
        let (pairs, rest) = bytes.as_chunks();
        if !matches!(rest, [] | [0x1A | b'\n']) {
            return Err(Diagnostic::usage(
                "the file looks like UTF-16, but ends in the middle of a character",
            )
            .help("save it again with the UTF-8 encoding"));
        }
        let units = pairs.iter().map(|&pair| match endian {
            Endian::Little => u16::from_le_bytes(pair),
            Endian::Big => u16::from_be_bytes(pair),
        });
        char::decode_utf16(units).for_each(|c| self.push(c.ok()));
        Ok(())
    }

    fn utf32(&mut self, bytes: &[u8], endian: Endian) {
        let (quads, rest) = bytes.as_chunks();
        for &quad in quads {
            self.push(char::from_u32(match endian {
                Endian::Little => u32::from_le_bytes(quad),
                Endian::Big => u32::from_be_bytes(quad),
            }));
        }
        if !rest.is_empty() {
            self.push(None);
        }
    }

    fn push_str(&mut self, text: &str) {
        if text.contains('\r') || text.starts_with(['\u{FEFF}', '\n']) {
            text.chars().for_each(|c| self.push(Some(c)));
        } else {
            self.text.push_str(text);
        }
    }

    fn push(&mut self, character: Option<char>) {
        match character {
            Some('\u{FEFF}') if self.text.is_empty() => {}
            Some('\n') if self.after_carriage_return => {}
            Some('\r') => self.text.push('\n'),
            Some(other) => self.text.push(other),
            None => {
                self.undecodable.push(self.text.len() as u32);
                self.text.push(char::REPLACEMENT_CHARACTER);
            }
        }
        self.after_carriage_return = character == Some('\r');
    }
}
