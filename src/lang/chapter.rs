//! The chapters of Source, and the comment that chooses one.

use std::fmt;

/// A language of the Source family, named after the chapter of SICP JS that it serves. Each has all that
/// the one before it has. It displays as `Source §1`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Chapter {
    /// Functions, numbers and strings. Only this chapter has types.
    #[default]
    One = 1,
    /// Pairs and lists.
    Two,
    /// Assignment, loops, arrays and streams.
    Three,
    /// `parse`, `tokenize` and `apply_in_underlying_javascript`.
    Four,
}

impl Chapter {
    /// Every chapter, in order.
    pub const ALL: &[Chapter] = &[Self::One, Self::Two, Self::Three, Self::Four];

    /// Its number, from 1.
    pub fn number(self) -> u8 {
        self as u8
    }

    /// The chapter with this [`number`](Self::number).
    pub fn from_number(number: u8) -> Option<Self> {
        Self::ALL.iter().copied().find(|chapter| chapter.number() == number)
    }

    /// The chapter that a text asks for by starting with `// chapter=N`.
    pub(crate) fn named_in(text: &str) -> Option<Self> {
        let rest = text.strip_prefix("// chapter=")?;
        // With its dots, so that a section such as `3.5` is no chapter.
        let word = rest.split(|c: char| !c.is_alphanumeric() && c != '.').next()?;
        Self::from_number(word.trim_end_matches('.').parse().ok()?)
    }

    /// Whether anything can be changed once it is made.
    pub(crate) fn has_state(self) -> bool {
        self >= Self::Three
    }
}

impl fmt::Display for Chapter {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "Source §{}", self.number())
    }
}
