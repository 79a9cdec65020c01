//! What Flang writes for the words and symbols of other languages.

use crate::lang::common::advice::{Phrasebook, Phrases};

pub const PHRASEBOOK: Phrasebook = Phrasebook {
    language: "Flang",
    keywords: &[
        "let", "fun", "if", "then", "else", "case", "of", "end", "data", "with", "con", "type", "and", "try",
        "catch", "throw",
    ],
    predeclared: PREDECLARED,
    words: &[WORDS],
    symbols: &[SYMBOLS],
    values: &[VALUES],
    types: TYPES,
    foreign_comments: &[("//", "\n"), ("/*", "*/"), ("#", "\n")],
    comment: "write a comment as `(* … *)`",
    recursion: "a `let` cannot use itself; a recursive function needs `fun`",
    later_value: "move the definition up; join functions that call each other with `and`, as in `fun f … = … and g … = …;`",
    later_type: "move the definition up; only `data` can be recursive, and `and` joins types that use each other",
    known_types: "the built-in types are `Integer`, `Bool`, `String`, `Unit` and `List[a]`",
};

pub const NO_LAMBDA: &str =
    "every function has a name; as an expression, write `{ fun f (x : Integer) -> Integer = x + 1; f }`";
const DATA: &str = "write `data T with con A con B of Integer`";
const CASE: &str = "write `case e of { pattern => … } { pattern => … } end`";
const NO_ASSIGNMENT: &str = "a name never changes its value; define a new one, as in `let y = x + 1;`";
const NO_STRING_OF: &str =
    "nothing built in turns a value into a `String`; to see one, make it the program's value";
const NO_FLOATS: &str = "the only numbers are integers, of type `Integer`";

const PREDECLARED: &[(&str, &str)] = &[
    ("argc", "Counts the program's arguments."),
    ("arg", "One of the program's arguments, counted from 0."),
    ("fail", "Stops the program with a message. No `try` catches it."),
    ("ignore", "Drops its argument."),
    ("neg", "Negates an integer."),
    ("not", "Inverts a boolean."),
    ("print", "Writes a string, and no line break."),
    ("size", "Counts a string's bytes."),
    ("sub", "One byte of a string, counted from 0."),
    ("Bool", "The type of `True` and `False`."),
    ("True", "What a condition that holds yields."),
    ("False", "What a condition that fails yields."),
    ("Integer", "The type of whole numbers, which wrap around at 63 bits."),
    ("String", "The type of sequences of bytes. `@` joins two."),
    ("Unit", "The type with one value, and that value."),
    ("List", "`List[a]` is the type of lists, which are built from `Nil [a]` with `::`."),
    ("Nil", "The empty list. It takes the type of the elements, as in `Nil [Integer]`."),
];

const WORDS: Phrases = &[
    ("val var const", "a name is defined with `let`, as in `let x = 1; x + 1`"),
    ("def function func define", "write `fun f (x : Integer) -> Integer = body;`"),
    ("rec", "write `fun f (x : Integer) -> Integer = …`, which can call itself"),
    ("in where", "a definition comes first and ends with `;`, as in `let x = 1; x + 1`"),
    ("fn lambda", NO_LAMBDA),
    ("datatype enum class struct newtype", DATA),
    ("match switch", CASE),
    ("return", "a body is an expression, and its value is the result: leave this word out"),
    ("elif elsif elseif", "write `else if`"),
    ("begin", "a block stands between `{` and `}`"),
    ("andalso", "write `&&`"),
    ("or orelse", "write `||`"),
    ("mod rem", "write `%`"),
    ("div", "write `/`, which truncates"),
    ("raise", "write `throw [Integer] \"message\"`, with the type that the context needs"),
    ("handle except exception", "write `try e catch { message => … }`; what is thrown is a `String`"),
    ("while for do", "there are no loops; write a recursive `fun`, whose tail calls take no stack"),
    ("forall", "a polymorphic type is written `[a] a -> a`"),
    ("import open", "a program is only its definitions and a final expression"),
];

const SYMBOLS: Phrases = &[
    ("!= <> /= !== ≠", "write `not (a == b)`"),
    ("===", "write `==`"),
    (">", "write `b < a` for `a > b`"),
    (">= ≥ ⩾", "write `b <= a` for `a >= b`"),
    ("!", "write `not e`"),
    ("~", "write `-`"),
    ("|", "each constructor starts with `con`, each rule stands in `{ }`, and `||` means or"),
    ("&", "write `&&`"),
    ("^ ++", "`@` joins strings; there is no operator for powers or for appending lists"),
    ("**", "there is no power operator; multiply, or write a recursive function"),
    (":= += -= <-", NO_ASSIGNMENT),
    (";;", "one `;` ends a definition, and none follows the last expression"),
    ("?", "write `if condition then a else b`"),
    ("\\ λ", NO_LAMBDA),
    (".", "numbers are integers, there are no modules, and `case` takes a tuple or a constructor apart"),
    (
        "' ‘ ’",
        "a string stands between two `\"`; a type variable has no mark and is declared in brackets, as in \
         `fun id [a] (x : a) -> a = x`",
    ),
];

const VALUES: Phrases = &[
    ("nil null", "the empty list is `Nil`, with its type, as in `Nil [Integer]`"),
    ("Cons", "write `head :: tail`"),
    ("hd tl head tail", "take a list apart with `case xs of { Nil => … } { x :: rest => … } end`"),
    ("fst snd", "take a tuple apart with `case p of { (a, b) => … } end`"),
    ("println puts display print_string print_endline", "`print` writes a `String`; end a line with `\\n`"),
    ("print_int string_of_int toString show str", NO_STRING_OF),
    ("length len", "`size` counts the bytes of a `String`; the length of a list needs a recursive function"),
    ("map filter foldl foldr append rev reverse", "no function on lists is predefined; define it with `fun`"),
    ("error failwith", "write `fail [Integer] \"message\"`, with the type that the context needs"),
    ("Some None SOME NONE Just Nothing", "declare it first: `data Option [a] with con None con Some of a;`"),
];

const TYPES: Phrases = &[
    ("Int int integer Number Long Nat", "the type of integers is `Integer`"),
    ("Float Double Real float real", NO_FLOATS),
    ("Boolean bool boolean", "the type of `True` and `False` is `Bool`"),
    ("string str Char char", "the type of text is `String`"),
    ("unit Void void", "the type with one value is `Unit`"),
    ("list", "write `List[Integer]`"),
    ("Option option Maybe", "declare it first: `data Option [a] with con None con Some of a;`"),
];
