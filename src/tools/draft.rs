//! For `tvm repl`: an entry of a session that arrives line by line.

use bumpalo::Bump;

use crate::lang::{Chapter, Depth, Goal, Language, Scan};
use crate::syntax::SourceFile;

/// Up to this length, an entry is parsed after each line, so that a mistake shows at once.
const MAX_SHORT_LINES: usize = 32;

/// Gathers lines into an entry, in time that grows linearly with their number.
///
/// ```
/// let mut draft = tvm::internals::Draft::new(tvm::Language::Source);
/// draft.push("1 < 2");
/// assert!(draft.is_continued_by("    ? 3 : 4;"));
/// assert!(!draft.is_continued_by("    3;"));
/// ```
#[derive(Clone, Debug)]
pub struct Draft {
    language: Language,
    text: String,
    lines: usize,
    /// The length of the text whose tokens have been counted. The rest is an open comment or string.
    scanned: usize,
    open_brackets: isize,
    can_end: bool,
}

impl Draft {
    /// An entry with no lines yet.
    pub fn new(language: Language) -> Self {
        Self { language, text: String::new(), lines: 0, scanned: 0, open_brackets: 0, can_end: true }
    }

    /// The lines so far, each with its line break.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Adds a line, which has no line break at its end.
    pub fn push(&mut self, line: &str) {
        let was_in_comment = self.scanned < self.text.len();
        self.text.extend([line.strip_suffix('\r').unwrap_or(line), "\n"]);
        self.lines += 1;
        if was_in_comment && !line.contains(['*', '`']) {
            return;
        }
        let scan = self.scan(&self.text[self.scanned..]);
        self.open_brackets += scan.opened;
        self.can_end = scan.can_end.unwrap_or(self.can_end);
        self.scanned = scan.unclosed.map_or(self.text.len(), |start| self.scanned + start);
    }

    /// Whether the next line belongs to this entry: it is indented and can start no entry, as `? a` and
    /// `+ c` cannot, or it goes on inside a bracket or a long definition.
    pub fn is_continued_by(&self, line: &str) -> bool {
        let is_indented = line.starts_with([' ', '\t']) && !line.trim().is_empty();
        let is_open = self.open_brackets > 0;
        // From Source §3 on, an `if` is whole without the `else` that may follow it.
        if !is_indented && !is_open && !line.starts_with("else") && self.lines <= MAX_SHORT_LINES {
            return false;
        }
        match self.scan(line).can_start {
            Some(true) if is_open => is_indented,
            Some(true) => self.lines > MAX_SHORT_LINES && indentation(line) > indentation(&self.text),
            Some(false) => true,
            None => is_indented,
        }
    }

    /// Whether to give it to the session now, which is the judge of whether it is whole. A long entry that
    /// is plainly unfinished is not worth parsing again.
    pub fn is_worth_trying(&self) -> bool {
        let may_be_whole = self.open_brackets <= 0 && self.can_end && self.scanned == self.text.len();
        self.lines <= MAX_SHORT_LINES || (may_be_whole && !self.is_unfinished())
    }

    /// Whether the text stops in the middle of something. It asks a front end of its own, since a session keeps
    /// every text that it is given.
    pub fn is_unfinished(&self) -> bool {
        SourceFile::decode("", self.text.as_bytes()).is_ok_and(|file| {
            let arena = Bump::new();
            // The last chapter admits all that the others do.
            let mut front_end = self.language.front_end(&arena, Chapter::Four);
            front_end.analyse(&file, Goal::Entry, Depth::Names).diagnostics.is_unfinished
        })
    }

    fn scan(&self, lines: &str) -> Scan {
        self.language.scan(&SourceFile { text: lines.into(), ..SourceFile::default() })
    }
}

fn indentation(text: &str) -> usize {
    text.len() - text.trim_start_matches([' ', '\t']).len()
}
