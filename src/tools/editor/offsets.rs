//! Between an editor's text and the compiler's, which has no byte-order mark and only `\n` for line ends.

use std::ops::Range;

use crate::syntax::Span;

/// Old editors end a file with it.
const CTRL_Z: char = '\u{1A}';

#[derive(Default)]
pub struct Offsets {
    /// For each byte that was dropped, its offset in the editor's text and that of the next byte in the
    /// compiler's. Both ascend.
    dropped: Vec<(usize, u32)>,
}

impl Offsets {
    /// Also yields the compiler's text.
    pub fn of(text: &str) -> (Self, String) {
        let marks = text.len() - text.trim_start_matches('\u{FEFF}').len();
        let mut dropped: Vec<_> = (0..marks).map(|at| (at, 0)).collect();
        for (at, _) in text.match_indices("\r\n") {
            // The `\n` is what goes, so that no offset lies between the two.
            dropped.push((at + 1, (at + 1 - dropped.len()) as u32));
        }
        let mut text = text[marks..].replace("\r\n", "\n").replace('\r', "\n");
        let end = text.trim_end_matches('\n').len();
        let start = text[..end].trim_end_matches(CTRL_Z).len();
        text.replace_range(start..end, &" ".repeat(end - start));
        (Self { dropped }, text)
    }

    /// Text for the editor, with its kind of line ends.
    pub fn with_line_ends(&self, text: &str) -> String {
        let has_crlf = self.dropped.last().is_some_and(|&(_, next)| next > 0);
        if has_crlf { text.replace('\n', "\r\n") } else { text.into() }
    }

    pub fn to_compiler(&self, offset: usize) -> u32 {
        (offset - self.dropped.partition_point(|&(at, _)| at < offset)) as u32
    }

    pub fn to_editor(&self, offset: u32) -> usize {
        offset as usize + self.dropped.partition_point(|&(_, next)| next <= offset)
    }

    pub fn range(&self, span: Span) -> Range<usize> {
        self.to_editor(span.start)..self.to_editor(span.end)
    }
}
