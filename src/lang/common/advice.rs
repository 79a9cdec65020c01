//! Advice for students who misspell, or who write another language: the shape of each language's tables,
//! and the search for the nearest word.

use crate::syntax::{Diagnostic, Span};

/// Rows of words with one meaning, separated by spaces, and what this language writes for them. Advice that is
/// only “write `word`” is also a fix that an editor can make.
pub type Phrases = &'static [(&'static str, &'static str)];

/// What one language tells those who come from others.
pub struct Phrasebook {
    /// As a message names the language.
    pub language: &'static str,
    /// Its own words, for those who misspell them.
    pub keywords: &'static [&'static str],
    /// Each predeclared name as a call of it would look, and a line of help.
    pub predeclared: &'static [(&'static str, &'static str)],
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

impl Phrasebook {
    /// The row of a predeclared name.
    pub fn help_on(&self, name: &str) -> Option<(&'static str, &'static str)> {
        self.predeclared.iter().copied().find(|(call, _)| call.split('(').next() == Some(name))
    }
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

/// Adds a row's advice about the word at `span`.
pub fn advise(diagnostic: Diagnostic, span: Span, advice: &str) -> Diagnostic {
    let word = advice.strip_prefix("write `").and_then(|rest| rest.strip_suffix('`'));
    match word.filter(|word| !word.contains([' ', '`', '['])) {
        Some(word) => diagnostic.help(advice).with_fix(span, word),
        None => diagnostic.help(advice),
    }
}

/// Suggests `nearest` in place of the word at `span`.
pub fn did_you_mean(diagnostic: Diagnostic, span: Span, nearest: &str) -> Diagnostic {
    diagnostic.help(format!("did you mean `{nearest}`?")).with_fix(span, nearest)
}

/// The known word that the fewest slips of the fingers turn into `word`; of several, the first.
pub fn misspelt<'k>(word: &str, known: impl IntoIterator<Item = &'k str>) -> Option<&'k str> {
    const LONGEST: usize = 64;
    let (lower, letters) = (word.to_lowercase(), letter_set(word));
    let (mut nearest, mut allowed) = (None, (word.chars().count() + 1) / 3);
    for other in known {
        if other == word || other.len() > LONGEST || other.len().abs_diff(word.len()) > allowed {
            continue;
        }
        // One slip adds at most one letter and removes at most one, which rules out most words at once.
        if (letter_set(other) ^ letters).count_ones() as usize > 2 * allowed {
            continue;
        }
        let other_lower = other.to_lowercase();
        // Any two short words are one slip apart, so those must at least start alike, or be each other's reverse.
        let is_alike =
            other_lower.chars().next() == lower.chars().next() || other.chars().rev().eq(word.chars());
        let slips = strsim::osa_distance(&lower, &other_lower);
        if slips <= allowed && (word.len() > 2 || is_alike) {
            nearest = Some(other);
            let Some(fewer) = slips.checked_sub(1) else { break };
            allowed = fewer;
        }
    }
    nearest
}

/// A bit for each ASCII character of a word, whatever its case.
fn letter_set(word: &str) -> u128 {
    word.bytes().filter(u8::is_ascii).fold(0, |set, byte| set | 1 << byte.to_ascii_lowercase())
}

/// The nearest word by spelling, or else a longer or shorter form: `Integer` for `Int`, `math_sqrt` for `sqrt`.
pub fn nearest<'k>(word: &str, known: &[&'k str]) -> Option<&'k str> {
    let lower = word.to_lowercase();
    let letters = letter_set(word);
    let is_other_form = |other: &&str| {
        let shared = letter_set(other) & letters;
        if shared != letters && shared != letter_set(other) {
            return false;
        }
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
