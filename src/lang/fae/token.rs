//! The tokens of TIFAE and ATFAE.

use super::Kin;
use crate::lang::common::lex::{self, Tokens, block_comment, tokens};
use crate::syntax::SourceFile;

tokens! {
    #[logos(skip(r"//[^\n]*", allow_greedy = true))]
    #[logos(skip(r"/\*", block_comment))]
    spelt {
        True "true" False "false" Def "def" If "if" Else "else" Val "val"
        Enum "enum" Case "case" Match "match" NumberType "Number" BooleanType "Boolean"
        OpenParen "(" CloseParen ")" OpenBrace "{" CloseBrace "}"
        Comma "," Colon ":" Semicolon ";" Equals "=" Arrow "=>"
        Plus "+" Minus "-" Star "*" Slash "/" Percent "%" Bang "!" AndAnd "&&" OrOr "||"
        EqEq "==" NotEq "!=" Less "<" LessEq "<=" Greater ">" GreaterEq ">="
    }
    described {
        #[regex("[0-9]+")] Number "a number"
        #[regex("[A-Za-z_][A-Za-z0-9_]*")] Name "a name"
    }
}

pub fn lex(file: &SourceFile, kin: Kin) -> Tokens<Token> {
    use Token::*;
    let mut tokens = lex::lex(file);
    if kin == Kin::Tifae {
        let keywords_of_atfae = tokens
            .kinds
            .iter_mut()
            .filter(|kind| matches!(kind, Enum | Case | Match | NumberType | BooleanType));
        keywords_of_atfae.for_each(|kind| *kind = Name);
    }
    tokens
}
