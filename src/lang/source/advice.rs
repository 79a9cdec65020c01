//! What Source §1 writes for the words and symbols of other languages.

use crate::lang::common::advice::{Phrasebook, Phrases};

pub const PHRASEBOOK: Phrasebook = Phrasebook {
    language: "Source",
    keywords: &["const", "function", "return", "if", "else", "true", "false"],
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

const LOCAL: &str = "a name is in scope only in the block that declares it; declare it before the `{`";
const LAMBDA: &str = "write a lambda as `x => body`";
const RECURSE: &str = "write a recursive function; a tail call takes no stack";
pub const NO_ASSIGNMENT: &str =
    "a name keeps its value; declare a new `const`, or pass the new value to a recursive call";
pub const NO_OBJECTS: &str = "the values are numbers, strings, booleans, functions and `undefined`";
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
    ("not", "write `!`"),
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
    ("pair head tail list is_null is_pair", "pairs and lists come in Source §2, and tvm runs §1"),
];

/// The construct that a word or operator of JavaScript belongs to, and what Source §1 has instead.
pub fn javascript(text: &str) -> Option<(&'static str, &'static str)> {
    const USE_CONST: &str = "declare names with `const`";
    Some(match text {
        "let" => ("`let`", USE_CONST),
        "var" => ("`var`", USE_CONST),
        "while" => ("a `while` loop", RECURSE),
        "for" => ("a `for` loop", RECURSE),
        "do" => ("a `do` loop", RECURSE),
        "break" | "continue" => ("jumping out of a loop with `break` or `continue`", RECURSE),
        "switch" | "case" | "default" => ("`switch`", "write `if … else if … else`"),
        "null" => ("`null`", "lists and `null` come in Source §2; for no value, write `undefined`"),
        "typeof" => {
            ("`typeof`", "use `is_number`, `is_string`, `is_boolean`, `is_function` or `is_undefined`")
        }
        "throw" | "try" | "catch" | "finally" => {
            ("exception handling with `throw` and `try`", "`error(…)` stops the program")
        }
        "class" | "new" | "this" | "super" | "delete" | "in" | "instanceof" => {
            ("an object or class", NO_OBJECTS)
        }
        "public" | "private" | "protected" | "static" | "void" => {
            ("a modifier or a written type", "write `function f(x) { … }`, or `const x = …;`")
        }
        "==" => ("`==`", "write `===`"),
        "!=" => ("`!=`", "write `!==`"),
        "++" => ("`++`", "write `x + 1`; a name keeps its value"),
        "--" => ("`--`", "write `x - 1`, or `- -x` with a space; a name keeps its value"),
        "**" => ("`**`", "write `math_pow(x, y)`"),
        "[" | "]" => ("an array", "pairs and lists come in Source §2; `char_at` indexes a string"),
        "." => (
            "property access with `.`",
            "use predeclared names, such as `math_sqrt` for `Math.sqrt` and `display` for `console.log`",
        ),
        "..." => ("a rest parameter or spread", "a function has a fixed number of parameters"),
        "??" => ("`??`", "write `is_undefined(x) ? y : x`"),
        "&" | "|" | "^" | "~" | "<<" | ">>" | ">>>" => {
            ("a bit operator", "`&&`, `||` and `!` work on booleans, and `math_pow` raises to a power")
        }
        _ if text.ends_with('=') => ("assignment", NO_ASSIGNMENT),
        _ => return None,
    })
}
