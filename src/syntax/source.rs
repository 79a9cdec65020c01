//! Source files, and the way from an offset to a line and a column.

use std::sync::Arc;

use super::decode::decode;
use super::{Diagnostic, Fallible, Span};

/// The largest source file, in bytes.
pub const MAX_SOURCE_SIZE: usize = 16 << 20;

/// Finds lines and columns without the text, which a bytecode file does not carry.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct LineIndex {
    /// The offset of every `\n`, ascending.
    pub breaks: Vec<u32>,
    /// The offset of every byte that continues a character, ascending.
    pub continuations: Vec<u32>,
}

impl LineIndex {
    fn of(text: &str) -> Self {
        let breaks = text.match_indices('\n').map(|(offset, _)| offset as u32).collect();
        let mut continuations = Vec::new();
        if !text.is_ascii() {
            continuations
                .extend((0..text.len()).filter(|&at| !text.is_char_boundary(at)).map(|at| at as u32));
        }
        Self { breaks, continuations }
    }

    /// The line, from 1, that holds `offset`.
    fn line(&self, offset: u32) -> usize {
        self.breaks.partition_point(|&at| at < offset) + 1
    }

    fn line_start(&self, line: usize) -> u32 {
        if line > 1 { self.breaks[line - 2] + 1 } else { 0 }
    }

    fn column(&self, offset: u32) -> usize {
        let start = self.line_start(self.line(offset));
        let continuations_before = |end: u32| self.continuations.partition_point(|&at| at < end);
        (offset - start) as usize + 1 - (continuations_before(offset) - continuations_before(start))
    }
}

#[derive(Clone, Debug, Default)]
pub struct SourceFile {
    pub name: String,
    /// The offset of the file's first byte in its [`SourceMap`].
    pub base: u32,
    /// Empty for a program read from a bytecode file.
    pub text: String,
    pub lines: LineIndex,
    /// How many lines come before it, if it is an excerpt.
    pub lines_before: usize,
    /// Offsets in `text` of characters that stand for undecodable bytes, ascending.
    pub undecodable: Vec<u32>,
}

impl SourceFile {
    pub fn decode(name: &str, bytes: &[u8]) -> Fallible<Self> {
        if bytes.len() > MAX_SOURCE_SIZE {
            let megabytes = MAX_SOURCE_SIZE >> 20;
            return Err(Diagnostic::limit(format!(
                "{name} exceeds the limit of {megabytes} MB of source text"
            )));
        }
        let decoded = decode(bytes)?;
        Ok(Self { undecodable: decoded.undecodable, ..Self::of_text(name, decoded.text) })
    }

    /// For a text whose lines end in `\n`.
    pub fn of_text(name: &str, text: String) -> Self {
        Self { name: name.into(), lines: LineIndex::of(&text), text, ..Self::default() }
    }

    /// A part as a file of its own, in which places keep their lines and columns.
    pub fn excerpt(&self, part: Span) -> Self {
        /// Or many parts of one long line would cost its square.
        const MOST_PADDING: usize = 1000;
        let padding = (self.column(part) - 1).min(MOST_PADDING);
        let text = " ".repeat(padding) + self.slice(part);
        let (start, end) = (part.start - self.base, part.end - self.base);
        let first = self.undecodable.partition_point(|&at| at < start);
        let undecodable = self.undecodable[first..].iter().take_while(|&&at| at < end);
        Self {
            name: self.name.clone(),
            base: 0,
            lines: LineIndex::of(&text),
            lines_before: self.line(part) - 1,
            undecodable: undecodable.map(|at| at - start + padding as u32).collect(),
            text,
        }
    }

    pub fn whole(&self) -> Span {
        Span::new(self.base, self.base + self.text.len() as u32)
    }

    /// The whole line on which a span starts, without its break.
    pub fn line_around(&self, span: Span) -> Span {
        let line = self.line(span) - self.lines_before;
        let end = self.lines.breaks.get(line - 1).map_or(self.whole().end, |end| self.base + end);
        Span::new(self.base + self.lines.line_start(line), end)
    }

    pub fn slice(&self, span: Span) -> &str {
        self.text.get((span.start - self.base) as usize..(span.end - self.base) as usize).unwrap_or("")
    }

    pub fn line(&self, span: Span) -> usize {
        self.lines_before + self.lines.line(span.start - self.base)
    }

    pub fn column(&self, span: Span) -> usize {
        self.lines.column(span.start - self.base)
    }

    /// The text of a line without its break, if the text is at hand.
    pub fn line_text(&self, line: usize) -> Option<&str> {
        self.text.get(self.lines.line_start(line - self.lines_before) as usize..)?.lines().next()
    }
}

/// Files laid end to end, so that a span needs no file number. Only a session has more than one.
///
/// Every module of a session keeps the map as it then was, so copies must share. The files lie in runs
/// whose lengths are the binary digits of their count, and a copy takes one pointer for each run.
#[derive(Clone, Debug)]
pub struct SourceMap {
    runs: Vec<Arc<[Arc<SourceFile>]>>,
}

impl SourceMap {
    pub fn new(first: Arc<SourceFile>) -> Self {
        Self { runs: vec![Arc::new([first])] }
    }

    pub fn add(&mut self, mut file: SourceFile) -> Fallible<Arc<SourceFile>> {
        let end = self.last().whole().end;
        if end > u32::MAX / 2 {
            return Err(Diagnostic::limit("this session exceeds the limit of 2 GB of source text"));
        }
        file.base = end + 1;
        let file = Arc::new(file);
        let mut run = vec![file.clone()];
        while let Some(earlier) = self.runs.pop_if(|earlier| earlier.len() == run.len()) {
            run = [&earlier[..], &run].concat();
        }
        self.runs.push(run.into());
        Ok(file)
    }

    pub fn last(&self) -> &SourceFile {
        let run = &self.runs[self.runs.len() - 1];
        &run[run.len() - 1]
    }

    pub fn file(&self, span: Span) -> &SourceFile {
        let run = &self.runs[self.runs.partition_point(|run| run[0].base <= span.start) - 1];
        &run[run.partition_point(|file| file.base <= span.start) - 1]
    }

    /// `file:line:column`.
    pub fn place(&self, span: Span) -> String {
        let file = self.file(span);
        format!("{}:{}:{}", file.name, file.line(span), file.column(span))
    }

    pub fn text(&self, span: Span) -> &str {
        self.file(span).slice(span)
    }
}
