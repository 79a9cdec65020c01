//! A stretch of source text.

/// Byte offsets into a `SourceMap`, end excluded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: u32, end: u32) -> Self {
        Self { start, end }
    }

    /// Some bytes of it, counted from its start.
    pub fn part(self, bytes: std::ops::Range<usize>) -> Self {
        Self::new(self.start + bytes.start as u32, self.start + bytes.end as u32)
    }

    /// The empty span just after it, where text could be inserted.
    pub fn after(self) -> Self {
        Self::new(self.end, self.end)
    }

    /// Its last byte, such as the `}` of a block.
    pub fn last_byte(self) -> Self {
        Self::new(self.start.max(self.end.saturating_sub(1)), self.end)
    }

    /// Whether `inner` lies within it.
    pub fn contains(self, inner: Span) -> bool {
        self.start <= inner.start && inner.end <= self.end
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Self {
        Self::new(self.start, last.end)
    }
}
