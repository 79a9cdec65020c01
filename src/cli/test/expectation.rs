//! What a test's comment says should happen, and whether it did.

use num_bigint::BigInt;
use tvm::Language;

use super::protocol::Attempt;
use crate::json::Status;

#[derive(Debug, PartialEq)]
pub enum Expectation {
    Value(String),
    /// Both are numbers, as they were written.
    Near {
        number: String,
        tolerance: String,
    },
    Output(String),
    Error(Status),
}

const FORMS: &str = "write `expected: VALUE`, `expected output: STRING` or `expected error: STATUS`";

impl Expectation {
    /// `None` for a comment that is only prose. One that is malformed yields its cure.
    pub fn parse(comment: &str) -> Option<Result<Self, &'static str>> {
        let (word, rest) = comment.trim().split_at_checked("expected".len())?;
        if !word.eq_ignore_ascii_case("expected") {
            return None;
        }
        let is_one_word = |kind: &str| kind.chars().all(|c| c.is_ascii_alphabetic());
        let Some((kind, what)) = rest.split_once(':').filter(|(kind, _)| is_one_word(kind.trim())) else {
            return has_lost_its_colon(rest).then_some(Err(FORMS));
        };
        Some(match (word, kind.trim(), what.trim()) {
            ("expected", "", "") => Err("write the value after the colon, on the same line"),
            ("expected", "", value) => Self::value(value),
            ("expected", "output", string) => serde_json::from_str(string)
                .map(Self::Output)
                .map_err(|_| r#"write a string as JSON does, such as `expected output: "1\n2\n"`"#),
            ("expected", "error", status) => match serde_json::from_value(status.into()) {
                Ok(Status::Ok | Status::Usage) | Err(_) => {
                    Err("the errors are `runtime`, `syntax`, `type` and `limit`")
                }
                Ok(status) => Ok(Self::Error(status)),
            },
            _ => Err(FORMS),
        })
    }

    fn value(text: &str) -> Result<Self, &'static str> {
        let words: Vec<&str> = text.split_whitespace().collect();
        let is_number = |word: &str| word.parse::<f64>().is_ok_and(|number| !number.is_nan());
        match words[..] {
            [number, "within", tolerance]
                if is_number(number) && is_number(tolerance) && !tolerance.starts_with('-') =>
            {
                Ok(Self::Near { number: number.into(), tolerance: tolerance.into() })
            }
            [first, "within", ..] if !first.contains(['"', '\'', '(']) => Err(
                "write a number, `within`, and a number that is not negative, as in `expected: 3.14 within 0.01`",
            ),
            _ => Ok(Self::Value(text.into())),
        }
    }

    pub fn needs_a_value(&self) -> bool {
        matches!(self, Self::Value(_) | Self::Near { .. })
    }

    /// `status` is how the run should end.
    pub fn is_met(&self, run: &Attempt, status: Status, language: Language) -> bool {
        if run.status != status || run.has_crashed {
            return false;
        }
        match (self, run.value.as_deref()) {
            (Self::Value(expected), Some(value)) => {
                canonical(expected, language) == canonical(value, language)
            }
            (Self::Near { number, tolerance }, Some(value)) => is_near(value, number, tolerance),
            (Self::Value(_) | Self::Near { .. }, None) => false,
            (Self::Output(expected), _) => run.output == *expected,
            (Self::Error(_), _) => true,
        }
    }
}

/// Whether what follows the word `expected` is plainly an expectation, and no sentence.
fn has_lost_its_colon(rest: &str) -> bool {
    let is_literal = |word: &str| {
        word.parse::<f64>().is_ok()
            || matches!(word, "true" | "false" | "True" | "False" | "null" | "undefined")
    };
    match rest.split_whitespace().collect::<Vec<_>>()[..] {
        [] | ["error" | "output"] | ["error", "runtime" | "syntax" | "type" | "limit"] => true,
        [only] if is_literal(only) => true,
        ["output", first, ..] | [first, ..] => first.starts_with(['"', '\'', '[', '=']),
    }
}

/// Without white space outside strings, and in Source with one kind of quote.
fn canonical(value: &str, language: Language) -> String {
    let (mut text, mut open_quote, mut chars) = (String::new(), None, value.chars());
    while let Some(c) = chars.next() {
        match (open_quote, c) {
            (None, '"') | (None, '\'') if c == '"' || language == Language::Source => {
                open_quote = Some(c);
                text.push('"');
            }
            (None, _) if c.is_whitespace() => {}
            (Some(quote), _) if c == quote => {
                open_quote = None;
                text.push('"');
            }
            (Some(_), '"') => text.push_str("\\\""),
            (Some(_), '\\') => match chars.next() {
                Some('\'') => text.push('\''),
                escaped => text.extend(std::iter::once('\\').chain(escaped)),
            },
            _ => text.push(c),
        }
    }
    text
}

fn is_near(value: &str, number: &str, tolerance: &str) -> bool {
    // Long integers that differ may be the same double.
    if let [Ok(value), Ok(number), Ok(tolerance)] = [value, number, tolerance].map(str::parse::<BigInt>) {
        return (value - number).magnitude() <= tolerance.magnitude();
    }
    let [Ok(value), Ok(number), Ok(tolerance)] = [value, number, tolerance].map(str::parse::<f64>) else {
        return false;
    };
    // At the very edge, rounding may go against either form.
    (value - number).abs() <= tolerance || (number - tolerance..=number + tolerance).contains(&value)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prose_is_told_from_a_malformed_expectation() {
        for prose in
            [" expected to be fast", "unexpected: 1", "expected values are: below", "expect", "", "é"]
        {
            assert_eq!(Expectation::parse(prose), None, "{prose}");
        }
        let malformed = [
            "expected:",
            "expected 3",
            "expected = 3",
            "Expected: 3",
            "expected value: 3",
            "expected error",
            "expected error: ok",
            "expected error: overflow",
            "expected output: hello",
            "expected output \"a\"",
            "expected: 3 within",
            "expected: 3 within -1",
            "expected: pi within 0.1",
        ];
        for comment in malformed {
            assert!(matches!(Expectation::parse(comment), Some(Err(_))), "{comment}");
        }
        let text = r#""a within b""#;
        assert_eq!(
            Expectation::parse(&format!(" expected : {text} ")),
            Some(Ok(Expectation::Value(text.into())))
        );
    }

    #[test]
    fn only_strings_keep_their_white_space() {
        let are_alike = |a, b, language| canonical(a, language) == canonical(b, language);
        assert!(are_alike(r#"[ 'it\'s "so"', null ]"#, "[\"it's \\\"so\\\"\",\n  null]", Language::Source));
        assert!(are_alike(r#"["\\", 1]"#, r#"['\\',1]"#, Language::Source));
        assert!(!are_alike("'a b'", "\"ab\"", Language::Source));
        assert!(!are_alike("'a'", "\"a\"", Language::Flang));
        assert!(are_alike("T' (1, 2)", "T'(1,2)", Language::Flang));
    }

    #[test]
    fn a_tolerance_includes_its_edge_and_is_exact_for_integers() {
        assert!(
            is_near("1.1", "1", "0.1") && is_near("-5", "-3", "2") && is_near("Infinity", "Infinity", "1")
        );
        assert!(
            !is_near("1.11", "1", "0.1") && !is_near("NaN", "1", "Infinity") && !is_near("\"1\"", "1", "1")
        );
        assert!(!is_near("100000000000000000000002", "100000000000000000000000", "1"));
    }
}
