//! Reads a running program's strings for `parse` and `tokenize`, with the compiler's own lexer and parser.

use bumpalo::Bump;
use logos::Logos;

use super::resolve::Targets;
use super::token::{Token, string_units};
use super::{alone, quote};
use crate::lang::common::names::Names;
use crate::lang::common::parse::grammar::MAX_NESTING;
use crate::lang::common::parse::lex::Tokens;
use crate::lang::common::parse::lexical_error;
use crate::model::{Quotation, Reader, Unreadable};
use crate::syntax::{Diagnostic, Fallible, SourceFile};

pub const READER: Reader =
    Reader { parse: |text| read(text, parse), tokenize: |text| read(text, tokenize), memory };

fn read(text: &str, quote: fn(&SourceFile) -> Fallible<Quotation>) -> Result<Quotation, Unreadable> {
    // The byte-order mark leaves no doubt about the encoding, whatever the text starts with.
    let file = SourceFile::decode("the string", format!("\u{FEFF}{text}").as_bytes())
        .map_err(|error| Unreadable { error, line: 1, column: 1 })?;
    quote(&file).map_err(|error| {
        let place = error.span().unwrap_or_default();
        Unreadable { line: file.line(place), column: file.column(place), error }
    })
}

fn parse(file: &SourceFile) -> Fallible<Quotation> {
    let arena = Bump::new();
    let (program, _) = alone::analyse(&arena, file, &mut Names::default(), Targets::Unchecked)?;
    Ok(quote::program(program.block))
}

fn tokenize(file: &SourceFile) -> Fallible<Quotation> {
    let tokens = Tokens::<Token>::of(file);
    for index in 0..tokens.len() {
        if let Some(error) = tokens.error(index) {
            return Err(lexical_error(&tokens, index, error));
        }
        if tokens.kinds[index] == Token::Text {
            string_units(tokens.text(index))
                .map_err(|(why, part)| Diagnostic::syntax(why).at(tokens.span(index).part(part), ""))?;
        }
    }
    Ok(quote::tokens(&tokens))
}

/// The text is copied a few times, each token becomes a node and a list, and each level of nesting takes
/// frames of the parser's stack. The figures are above what the worst texts were measured to take.
fn memory(text: &str) -> usize {
    const FOR_THE_GRAMMAR: usize = 32 << 10;
    const FOR_A_BYTE: usize = 16;
    const FOR_A_TOKEN: usize = 400;
    const FOR_A_LEVEL: usize = 4 << 10;
    // `starts` has the depth just inside each open bracket, to which a `;` or a `,` goes back.
    let (mut tokens, mut depth, mut deepest, mut starts) = (0, 0_usize, 0, Vec::new());
    for token in Token::lexer(text) {
        tokens += 1;
        match token {
            _ if deepest == MAX_NESTING as usize => {}
            Ok(Token::OpenParen | Token::OpenBracket | Token::OpenBrace) => {
                depth += 1;
                starts.push(depth);
            }
            Ok(Token::CloseParen | Token::CloseBracket | Token::CloseBrace) => {
                depth = starts.pop().map_or(0, |start| start - 1);
            }
            Ok(Token::Arrow | Token::Question | Token::Equals | Token::Else) => depth += 1,
            Ok(Token::Semicolon | Token::Comma) => depth = starts.last().copied().unwrap_or(0),
            _ => {}
        }
        deepest = deepest.max(depth);
    }
    (text.len().saturating_mul(FOR_A_BYTE))
        .saturating_add(FOR_A_TOKEN.saturating_mul(tokens))
        .saturating_add(deepest * FOR_A_LEVEL + FOR_THE_GRAMMAR)
}
