//! Advice for students who misspell, or who write another language: the shape of each language's tables,
//! and the search for the nearest word.

use crate::syntax::{Diagnostic, Span};

/// Rows of words with one meaning, separated by spaces, and what this language writes for them.
pub type Phrases = &'static [(&'static str, &'static str)];

/// What one language tells those who come from others.
pub struct Phrasebook {
    /// As a message names the language.
    pub language: &'static str,
    /// Its own words, for those who misspell them.
    pub keywords: &'static [&'static str],
    /// Keywords of other languages, which are plain names here.
    pub words: &'static [Phrases],
    /// Operators and punctuation of other languages.
    pub symbols: &'static [Phrases],
    /// Values that other languages predeclare.
    pub values: &'static [Phrases],
    /// Types that other languages predeclare.
    pub types: Phrases,
    /// How other languages open and close a comment, where that can mean nothing else here.
    pub foreign_comments: &'static [(&'static str, &'static str)],
    /// How to write a comment.
    pub comment: &'static str,
    /// For a name that its own definition uses.
    pub recursion: &'static str,
    /// For a value that is used before its definition.
    pub later_value: &'static str,
    /// For a type that is used before its definition.
    pub later_type: &'static str,
    /// For an unknown type that resembles no other.
    pub known_types: &'static str,
}

/// Each word of some tables with its advice. An earlier table overrides a later one.
pub fn entries(tables: &[Phrases]) -> impl Iterator<Item = (&'static str, &'static str)> {
    let rows = tables.iter().copied().flatten();
    rows.flat_map(|&(words, advice)| words.split(' ').map(move |word| (word, advice)))
}

pub fn look_up(tables: &[Phrases], word: &str) -> Option<&'static str> {
    entries(tables).find(|&(known, _)| known == word).map(|(_, advice)| advice)
}

/// Whether a line starts as a comment of Haskell, Lua or SQL. The grammars read `--` as two minus signs.
pub fn is_dashed_comment(line: &str) -> bool {
    line.trim_start().starts_with("-- ")
}

/// Suggests `nearest` in place of the word at `span`.
pub fn did_you_mean(diagnostic: Diagnostic, span: Span, nearest: &str) -> Diagnostic {
    diagnostic.help(format!("did you mean `{nearest}`?")).with_fix(span, nearest)
}

/// The first of the known words that the fewest slips of the fingers turn into `word`.
pub fn misspelt<'k>(word: &str, known: impl IntoIterator<Item = &'k str>) -> Option<&'k str> {
    const LONGEST: usize = 64;
    let (lower, allowed) = (word.to_lowercase(), (word.chars().count() + 1) / 3);
    let is_comparable = |other: &&str| {
        *other != word && other.len() <= LONGEST && other.len().abs_diff(word.len()) <= allowed
    };
    let slips = |other: &str| strsim::osa_distance(&lower, &other.to_lowercase());
    let candidates = known.into_iter().filter(is_comparable).map(|other| (slips(other), other));
    // Any two short words are one slip apart, so those must at least start alike.
    let starts_alike = |other: &str| other.to_lowercase().chars().next() == lower.chars().next();
    let is_swapped = |other: &str| other.chars().rev().eq(word.chars());
    (candidates.filter(|&(slips, _)| slips <= allowed))
        .filter(|&(_, other)| word.len() > 2 || starts_alike(other) || is_swapped(other))
        .min_by_key(|&(slips, _)| slips)
        .map(|(_, other)| other)
}

/// The nearest word by spelling, or else a longer or shorter form: `Integer` for `Int`, `math_sqrt` for `sqrt`.
pub fn nearest<'k>(word: &str, known: &[&'k str]) -> Option<&'k str> {
    let lower = word.to_lowercase();
    let is_other_form = |other: &&str| {
        let other = other.to_lowercase();
        let (short, long) = if other.len() < lower.len() { (&other, &lower) } else { (&lower, &other) };
        let is_start = long.starts_with(short) && long.len() <= 2 * short.len() + 1;
        short.len() >= 3 && is_start || short.len() >= 2 && long.ends_with(&format!("_{short}"))
    };
    let other_form = || known.iter().copied().filter(is_other_form).min_by_key(|other| other.len());
    misspelt(word, known.iter().copied()).or_else(other_form)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slips_find_their_word() {
        let known = ["return", "if", "val", "Integer", "math_sqrt", "x"];
        let words = ["retrun", "fi", "vla", "Val", "Int", "sqrt", "X"];
        let expected = ["return", "if", "val", "val", "Integer", "math_sqrt", "x"];
        assert_eq!(words.map(|word| nearest(word, &known)), expected.map(Some));
    }

    #[test]
    fn unrelated_words_find_none() {
        let known = ["return", "if", "val", "x"];
        assert_eq!(["y", "of", "result", "valid_numbers"].map(|word| nearest(word, &known)), [None; 4]);
    }
}
