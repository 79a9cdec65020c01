//! What Source writes for the words and symbols of other languages.

use super::help::PREDECLARED;
use crate::lang::chapter::Chapter;
use crate::lang::common::advice::{Phrasebook, Phrases};

pub fn phrasebook(chapter: Chapter) -> &'static Phrasebook {
    match chapter {
        Chapter::One => &WITH_FUNCTIONS,
        Chapter::Two => &WITH_LISTS,
        Chapter::Three | Chapter::Four => &WITH_STATE,
    }
}

const WITH_FUNCTIONS: Phrasebook = Phrasebook {
    language: "Source",
    keywords: &["const", "function", "return", "if", "else", "true", "false"],
    predeclared: PREDECLARED,
    words: &[WORDS],
    symbols: &[SYMBOLS],
    values: &[VALUES],
    types: &[],
    foreign_comments: &[("#", "\n"), ("(*", "*)")],
    comment: "a comment starts with `//`, or stands between `/*` and `*/`",
    recursion: LOCAL,
    later_value: LOCAL,
    later_type: "",
    known_types: "",
};

const WITH_LISTS: Phrasebook = Phrasebook {
    keywords: &["const", "function", "return", "if", "else", "true", "false", "null"],
    values: &[LIST_VALUES, VALUES],
    ..WITH_FUNCTIONS
};

const WITH_STATE: Phrasebook = Phrasebook {
    keywords: &[
        "const", "function", "return", "if", "else", "true", "false", "null", "let", "while", "for", "break",
        "continue",
    ],
    words: &[&[("repeat until foreach", LOOP)], WORDS],
    values: &[&[("range", LOOP)], LIST_VALUES, VALUES],
    ..WITH_FUNCTIONS
};

const LOCAL: &str = "a name is in scope only in the block that declares it; declare it before the `{`";
const LAMBDA: &str = "write a lambda as `x => body`";
const LOOP: &str = "write `for (let i = 0; i < n; i = i + 1) { … }`, or `while (condition) { … }`";
pub const RECURSE: &str = "write a recursive function; a tail call takes no stack";
pub const NO_ASSIGNMENT: &str =
    "a name keeps its value; declare a new `const`, or pass the new value to a recursive call";
pub const NO_TYPES: &str = "Source infers every type, so none is written";

const WORDS: Phrases = &[
    ("def fun func fn define defun", "write `function f(x) { return …; }`"),
    ("val final auto", "write `const x = …;`"),
    (
        "int float double long char bool boolean string String number",
        "no type is written: declare a name with `const`, and a function with `function`",
    ),
    ("lambda", LAMBDA),
    ("elif elsif elseif", "write `else if`"),
    ("then", "write `if (condition) { … } else { … }`, or `condition ? a : b`"),
    ("end endif begin", "a block stands between `{` and `}`"),
    ("and andalso", "write `&&`"),
    ("or orelse", "write `||`"),
    ("not", "write `!`, and put a comparison after it in parentheses, as in `!(a < b)`"),
    ("is", "write `===`"),
    ("mod rem", "write `%`"),
    ("div", "write `math_floor(a / b)`"),
    ("match", "write `if … else if … else`"),
    ("pass", "write an empty block, `{}`"),
    ("raise assert", "`error(…)` stops the program"),
    ("repeat until foreach", RECURSE),
    ("async", "every call runs to its end at once"),
];

const SYMBOLS: Phrases = &[
    ("->", "the arrow is `=>`"),
    (":=", "write `const x = …;`"),
    ("<>", "write `!==`"),
    ("=<", "write `<=`"),
    ("\\", LAMBDA),
];

const VALUES: Phrases = &[
    ("print println printf puts alert console", "`display(…)` prints a value"),
    ("input readline", "`prompt(\"question\")` reads a line"),
    ("None nil NULL Nil", "write `undefined`"),
    ("Math math", "the mathematical names start with `math_`, as in `math_sqrt` and `math_PI`"),
    ("str toString String", "`stringify` turns any value into a string"),
    ("parseInt parseFloat Number", "`parse_int(text, 10)` reads a whole number from a string"),
    ("isNaN", "only `NaN` differs from itself: write `x !== x`"),
    ("len", "`char_at(text, i)` is `undefined` from the length of `text` on"),
    ("range", RECURSE),
    ("runtime", "`get_time()` gives the time in milliseconds"),
];

const LIST_VALUES: Phrases = &[
    ("None nil NULL Nil", "the empty list is `null`"),
    ("cons", "write `pair`"),
    ("car", "write `head`"),
    ("cdr", "write `tail`"),
    ("reduce fold foldr fold_right", "`accumulate(f, initial, xs)` folds a list from the right"),
    ("len", "`length(xs)` counts the elements of a list"),
    ("range", "`enum_list(first, last)` lists numbers"),
];

pub fn no_objects(chapter: Chapter) -> &'static str {
    match chapter {
        Chapter::One => "the values are numbers, strings, booleans, functions and `undefined`",
        _ => "keep data together in pairs and lists",
    }
}

/// The construct that a word or operator of JavaScript belongs to, and what a chapter has instead.
pub fn javascript(text: &str, chapter: Chapter) -> Option<(&'static str, &'static str)> {
    let has_state = chapter.has_state();
    Some(match text {
        "var" if has_state => ("`var`", "declare names with `let` or `const`"),
        "var" => ("`var`", "declare names with `const`"),
        "do" => ("a `do` loop", if has_state { LOOP } else { RECURSE }),
        "switch" | "case" | "default" => ("`switch`", "write `if … else if … else`"),
        "typeof" => {
            ("`typeof`", "use `is_number`, `is_string`, `is_boolean`, `is_function` or `is_undefined`")
        }
        "throw" | "try" | "catch" | "finally" => {
            ("exception handling with `throw` and `try`", "`error(…)` stops the program")
        }
        "class" | "new" | "this" | "super" | "delete" | "in" | "instanceof" => {
            ("an object or class", no_objects(chapter))
        }
        "public" | "private" | "protected" | "static" | "void" => {
            ("a modifier or a written type", "write `function f(x) { … }`, or `const x = …;`")
        }
        "==" => ("`==`", "write `===`"),
        "!=" => ("`!=`", "write `!==`"),
        "++" if has_state => ("`++`", "write `x = x + 1`"),
        "--" if has_state => ("`--`", "write `x = x - 1`, or `- -x` with a space"),
        "++" => ("`++`", "write `x + 1`; a name keeps its value"),
        "--" => ("`--`", "write `x - 1`, or `- -x` with a space; a name keeps its value"),
        "**" => ("`**`", "write `math_pow(x, y)`"),
        "." => (
            "property access with `.`",
            "use predeclared names, such as `math_sqrt` for `Math.sqrt` and `display` for `console.log`",
        ),
        "??" => ("`??`", "write `is_undefined(x) ? y : x`"),
        "&" | "|" | "^" | "~" | "<<" | ">>" | ">>>" => {
            ("a bit operator", "`&&`, `||` and `!` work on booleans, and `math_pow` raises to a power")
        }
        _ if text.ends_with('=') && has_state => ("compound assignment", "write it out, as in `x = x + 1`"),
        _ if text.ends_with('=') => ("assignment", NO_ASSIGNMENT),
        _ => return None,
    })
}
