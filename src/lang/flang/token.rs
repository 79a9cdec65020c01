//! The tokens of Flang, and the bytes that a string literal stands for.

use logos::Lexer;

use crate::lang::common::parse::grammar::BadEscape;
use crate::lang::common::parse::lex::{LexError, Lexeme, Role, tokens, unclosed_string};
use crate::lang::common::parse::skim::nested_comment_length;

/// What the parser expects in a rule.
pub const PATTERN: &str = "a pattern";
pub const SIMPLE_PATTERN: &str = "a variable or `_`";

tokens! {
    #[logos(skip(r"\(\*", nested_comment))]
    fixed {
        And "and" Case "case" Catch "catch" Con "con" Data "data" Else "else" End "end" Fun "fun" If "if"
        Let "let" Of "of" Then "then" Throw "throw" Try "try" Type "type" With "with"
        OpenParen "(" CloseParen ")" OpenBrace "{" CloseBrace "}" OpenBracket "[" CloseBracket "]"
        Comma "," Colon ":" Semicolon ";" Equals "=" FatArrow "=>" Arrow "->" Wildcard "_"
        Plus "+" Minus "-" Star "*" Slash "/" Percent "%" At "@" Cons "::" AndAnd "&&" OrOr "||"
        EqEq "==" Less "<" LessEq "<="
    }
    patterns {
        #[regex("[0-9]+")] Integer "a number"
        #[token("\"", string)] Text "a string"
        #[regex("[a-z][A-Za-z0-9_']*")] Lower "a lower-case name"
        #[regex("[A-Z][A-Za-z0-9_']*")] Upper "a capitalised name"
        #[regex(r"!=|<>|>=?|//|/\*|!|\|")] Foreign "an operator of another language"
    }
}

impl Lexeme for Token {
    fn role(self) -> Role<Self> {
        use Token::*;
        match self {
            Lower | Upper => Role::Name,
            Integer | Text | Wildcard => Role::Literal,
            Let | Fun | Data | Type => Role::Declares,
            If | Try | Throw | Minus => Role::Starts,
            OpenParen => Role::Opens(CloseParen),
            OpenBrace => Role::Opens(CloseBrace),
            OpenBracket => Role::Opens(CloseBracket),
            Case => Role::Opens(End),
            CloseParen | CloseBrace | CloseBracket | End => Role::Closes,
            Semicolon => Role::Semicolon,
            _ => Role::Continues,
        }
    }
}

fn nested_comment(lexer: &mut Lexer<Token>) -> Result<logos::Skip, LexError> {
    let length = nested_comment_length(lexer.remainder()).ok_or(LexError::Unclosed("comment"))?;
    lexer.bump(length + "*)".len());
    Ok(logos::Skip)
}

/// Finds the closing quote. The parser reads the escapes, since it can point at a bad one.
fn string(lexer: &mut Lexer<Token>) -> Result<(), LexError> {
    let mut bytes = lexer.remainder().bytes().enumerate().take_while(|&(_, byte)| byte != b'\n');
    while let Some((at, byte)) = bytes.next() {
        match byte {
            b'"' => {
                lexer.bump(at + 1);
                return Ok(());
            }
            b'\\' => _ = bytes.next(),
            _ => {}
        }
    }
    Err(unclosed_string(lexer, "this string is not closed on its line; write `\\n` for a line break"))
}

/// The bytes of a literal, or what is wrong with it and where.
pub fn string_bytes(literal: &str) -> Result<Vec<u8>, BadEscape> {
    let (text, mut at, mut bytes) = (literal.as_bytes(), 1, Vec::new());
    while at < text.len() - 1 {
        let (byte, length) = match text[at..] {
            [b'\\', a @ b'0'..=b'9', b @ b'0'..=b'9', c @ b'0'..=b'9', ..] => {
                let code = [a, b, c].iter().fold(0, |code, digit| code * 10 + u32::from(digit - b'0'));
                (
                    u8::try_from(code)
                        .map_err(|_| ("a decimal escape must be at most `\\255`", at..at + 4))?,
                    4,
                )
            }
            [b'\\', quoted @ (b'\\' | b'"'), ..] => (quoted, 2),
            [b'\\', letter, ..] => {
                let unknown = (
                    "unknown escape; Flang has `\\a \\b \\f \\n \\r \\t \\v \\\\ \\\"` and `\\ddd`, with three digits",
                    at..at + 2,
                );
                (7 + b"abtnvfr".iter().position(|&known| known == letter).ok_or(unknown)? as u8, 2)
            }
            [0..0x20 | 0x7F, ..] => {
                return Err((
                    "a string cannot hold a control character; write an escape such as `\\t`",
                    at..at + 1,
                ));
            }
            _ => (text[at], 1),
        };
        bytes.push(byte);
        at += length;
    }
    Ok(bytes)
}
