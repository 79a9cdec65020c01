//! Between byte offsets and the protocol's positions. A line ends in `\n`, `\r\n` or `\r`.

use serde::{Deserialize, Serialize};

/// What a position's `character` counts.
#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub enum Encoding {
    #[serde(rename = "utf-8")]
    Utf8,
    #[default]
    #[serde(rename = "utf-16")]
    Utf16,
    #[serde(rename = "utf-32")]
    Utf32,
}

impl Encoding {
    fn units(self, c: char) -> usize {
        match self {
            Self::Utf8 => c.len_utf8(),
            Self::Utf16 => c.len_utf16(),
            Self::Utf32 => 1,
        }
    }
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Position {
    pub line: usize,
    pub character: usize,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Range {
    pub start: Position,
    pub end: Position,
}

impl Position {
    /// A position past the end of its line, or of the text, stands for that end.
    pub fn offset(self, text: &str, encoding: Encoding) -> usize {
        let Some(start) = line_starts(text).nth(self.line) else { return text.len() };
        let mut units = 0;
        for (at, c) in text[start..].char_indices() {
            units += encoding.units(c);
            if units > self.character || matches!(c, '\n' | '\r') {
                return start + at;
            }
        }
        text.len()
    }
}

impl Range {
    pub fn offsets(self, text: &str, encoding: Encoding) -> std::ops::Range<usize> {
        let (start, end) = (self.start.offset(text, encoding), self.end.offset(text, encoding));
        start.min(end)..start.max(end)
    }
}

fn line_starts(text: &str) -> impl Iterator<Item = usize> {
    let bytes = text.as_bytes();
    let is_break =
        |&at: &usize| bytes[at] == b'\n' || (bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n'));
    std::iter::once(0).chain((0..bytes.len()).filter(is_break).map(|at| at + 1))
}

/// Finds many positions in one text quickly, however long its lines are.
pub struct Lines {
    starts: Vec<usize>,
    /// The end of each character beyond ASCII, and by how much the bytes up to there outnumber the units.
    surplus: Vec<(usize, usize)>,
}

impl Lines {
    pub fn of(text: &str, encoding: Encoding) -> Self {
        let (mut surplus, mut total) = (Vec::new(), 0);
        for (at, c) in text.char_indices().filter(|(_, c)| !c.is_ascii()) {
            total += c.len_utf8() - encoding.units(c);
            surplus.push((at + c.len_utf8(), total));
        }
        Self { starts: line_starts(text).collect(), surplus }
    }

    fn units_before(&self, offset: usize) -> usize {
        let passed = self.surplus.partition_point(|&(end, _)| end <= offset);
        offset - self.surplus[..passed].last().map_or(0, |&(_, total)| total)
    }

    pub fn position(&self, offset: usize) -> Position {
        let line = self.starts.partition_point(|&start| start <= offset) - 1;
        Position { line, character: self.units_before(offset) - self.units_before(self.starts[line]) }
    }

    pub fn range(&self, offsets: &std::ops::Range<usize>) -> Range {
        Range { start: self.position(offsets.start), end: self.position(offsets.end) }
    }
}
