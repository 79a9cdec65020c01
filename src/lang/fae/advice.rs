//! What TIFAE and ATFAE write for the words and symbols of other languages.

use crate::lang::common::advice::{Phrasebook, Phrases};

pub const TIFAE: Phrasebook = Phrasebook {
    language: "TIFAE",
    keywords: &["val", "def", "if", "else", "true", "false"],
    predeclared: &[],
    words: &[TIFAE_WORDS, WORDS],
    symbols: &[TIFAE_SYMBOLS, SYMBOLS],
    values: &[VALUES],
    types: &[],
    foreign_comments: &[("#", "\n"), ("(*", "*)")],
    comment: "a comment starts with `//`, or stands between `/*` and `*/`",
    recursion: "a recursive function needs `def`",
    later_value: "move the definition up; for functions that call each other, define one inside the other",
    later_type: "an enum can mention only itself and those declared before it",
    known_types: "the types are `Number`, `Boolean`, functions, and the enums declared so far",
};

pub const ATFAE: Phrasebook = Phrasebook {
    language: "ATFAE",
    keywords: &["val", "def", "if", "else", "true", "false", "enum", "case", "match", "Number", "Boolean"],
    words: &[ATFAE_WORDS, WORDS],
    symbols: &[ATFAE_SYMBOLS, SYMBOLS],
    values: &[ATFAE_VALUES, VALUES],
    types: TYPES,
    ..TIFAE
};

const CONDITIONAL: &str = "write `if (condition) a else b`";
const NO_ASSIGNMENT: &str = "a name never changes its value; define a new one, as in `val y = x + 1`";
const NO_STRINGS: &str = "there are no strings or characters";
const NO_POWER: &str = "there is no power operator; multiply, or write a recursive function";
const TIFAE_LAMBDA: &str = "write a lambda as `x => body`";
const TIFAE_DATA: &str = "TIFAE has only numbers, booleans and functions; `enum` and `match` belong to ATFAE";
const ATFAE_LAMBDA: &str = "write a lambda as `(x: Number) => body`";
const ENUM: &str = "declare data as in `enum List { case Nil(); case Cons(Number, List) }`";
const LIST: &str = "declare `enum List { case Nil(); case Cons(Number, List) }`, and write `Cons(1, Nil())`";

const WORDS: Phrases = &[
    ("let var const int final", "a name is defined with `val`, as in `val x = 1; x + 1`"),
    ("in where", "a definition comes first and ends with `;`, as in `val x = 1; x + 1`"),
    ("rec", "a `def` can call itself"),
    ("return yield", "a body is an expression, and its value is the result: leave this word out"),
    ("then", CONDITIONAL),
    ("elif elsif elseif", "write `else if`"),
    ("end endif begin", "nothing ends an `if`, and a block stands between `{` and `}`"),
    ("and andalso", "write `&&`"),
    ("or orelse", "write `||`"),
    ("not", "write `!`, and put a comparison after it in parentheses, as in `!(a < b)`"),
    ("is", "write `==`"),
    ("mod rem", "write `%`"),
    ("div", "write `/`, which truncates"),
    ("while for do loop", "there are no loops; write a recursive `def`, whose tail calls take no stack"),
    ("import object package", "a program is only its definitions and a final expression"),
    ("try catch throw raise", "there are no exceptions"),
    ("lazy", "every `val` is evaluated at once; delay one by making it a function"),
];

const TIFAE_WORDS: Phrases = &[
    ("lambda fn", TIFAE_LAMBDA),
    ("fun function func define", "write `def f(x) = body`, or a lambda as `x => body`"),
    ("enum match case class trait sealed data datatype type switch new", TIFAE_DATA),
];

const ATFAE_WORDS: Phrases = &[
    ("lambda fn", ATFAE_LAMBDA),
    (
        "fun function func define",
        "write `def f(x: Number): Number = body`, or a lambda as `(x: Number) => body`",
    ),
    ("class trait sealed abstract extends data datatype type struct interface", ENUM),
    ("new", "a constructor is called like any function: leave this word out"),
    (
        "switch with of default otherwise",
        "write `value match { case A() => …; case B(x) => … }`, naming every variant",
    ),
];

const SYMBOLS: Phrases = &[
    ("->", "the arrow is `=>`"),
    ("===", "write `==`"),
    ("!== <> /= =/=", "write `!=`"),
    ("=<", "write `<=`"),
    ("** ^", NO_POWER),
    ("++ += -= *= := <-", NO_ASSIGNMENT),
    ("?", CONDITIONAL),
    ("& |", "`&&` means and, and `||` means or"),
    ("~", "`-` negates a number, and `!` a boolean"),
    ("\" ' “ ” ‘ ’ `", NO_STRINGS),
];

const TIFAE_SYMBOLS: Phrases = &[
    ("\\ λ", TIFAE_LAMBDA),
    (":: [ ]", TIFAE_DATA),
    (".", "numbers are integers, and no value has fields or methods"),
];

const ATFAE_SYMBOLS: Phrases = &[
    ("\\ λ", ATFAE_LAMBDA),
    ("::", LIST),
    (
        "[ ]",
        "there are no type parameters, lists or arrays; declare an enum for each type, as in `enum List { case Nil(); case Cons(Number, List) }`",
    ),
    (
        ".",
        "numbers are integers, a constructor is named without its enum, and `match` reads a variant's fields",
    ),
    ("|", "each variant and each case starts with its own `case`; `||` means or"),
];

const VALUES: Phrases = &[
    (
        "print println printf display puts console",
        "nothing prints; the program's value is that of its last expression",
    ),
    ("null None nil undefined", "there is no empty value"),
    ("abs max min pow sqrt Math", "no function is predefined; define it with `def`"),
    ("_", "write a lambda in full, with a name for its parameter"),
];

const ATFAE_VALUES: Phrases = &[
    ("List Nil Cons", LIST),
    ("Some None", "no enum is predefined; declare `enum Option { case None(); case Some(Number) }`"),
];

const TYPES: Phrases = &[
    ("Int Integer Long BigInt Nat Num int number", "the type of integers is `Number`"),
    ("Double Float Real float", "the only numbers are integers, of type `Number`"),
    ("Bool bool boolean", "the type of `true` and `false` is `Boolean`"),
    ("String Str Char string str", NO_STRINGS),
    ("Unit Void void Any", "every function takes and yields a `Number`, a `Boolean`, a function or an enum"),
    (
        "List Option",
        "no enum is predefined; declare it, as in `enum List { case Nil(); case Cons(Number, List) }`",
    ),
];
