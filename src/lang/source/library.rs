//! The predeclared functions that are written in Source, so that the optimiser can inline them.
//!
//! A program pays only for those that it uses, so the files are cut up without being parsed: each function
//! starts a line with `function`, and ends with the first `}` that starts one. `name$part` is a helper of
//! `name`. No program can refer to it, and messages call it `name`.

use std::sync::LazyLock;

use logos::Logos;

use super::token::Token;
use crate::lang::chapter::Chapter;

const FILES: [(Chapter, &str); 3] = [
    (Chapter::Two, include_str!("library/lists.js")),
    (Chapter::Three, include_str!("library/streams.js")),
    (Chapter::Four, include_str!("library/apply.js")),
];

/// The function that makes a tail call with the elements of a list, and its helper that gathers them.
pub const APPLY: &str = "apply_in_underlying_javascript";
pub const ARRAY_OF_LIST: &str = "apply_in_underlying_javascript$array";

pub struct Function {
    pub name: &'static str,
    /// The first chapter that has it.
    pub chapter: Chapter,
    text: &'static str,
}

static FUNCTIONS: LazyLock<Vec<Function>> = LazyLock::new(|| {
    let mut functions = Vec::new();
    for (chapter, file) in FILES {
        for (start, _) in file.match_indices("\nfunction ") {
            let rest = &file[start + 1..];
            let (open, close) = rest.find('(').zip(rest.find("\n}")).expect("the files keep their form");
            let name = &rest["function ".len()..open];
            functions.push(Function { name, chapter, text: &rest[..close + "\n}".len()] });
        }
    }
    functions
});

/// Those that programs can name.
pub fn public_functions() -> impl Iterator<Item = &'static Function> {
    FUNCTIONS.iter().filter(|function| public_name(function.name) == function.name)
}

pub fn public_name(name: &str) -> &str {
    name.split_once('$').map_or(name, |(owner, _)| owner)
}

/// A program that declares these functions and all that they use.
pub fn text_for(mut wanted: Vec<&str>) -> String {
    let (mut left, mut text): (Vec<&Function>, _) = (FUNCTIONS.iter().collect(), String::new());
    while let Some(name) = wanted.pop() {
        let Some(index) = left.iter().position(|function| function.name == name) else { continue };
        let function = left.swap_remove(index);
        text.extend([function.text, "\n"]);
        let names = Token::lexer(function.text).spanned().filter(|(token, _)| *token == Ok(Token::Name));
        wanted.extend(names.map(|(_, place)| &function.text[place]));
    }
    text
}
