//! The tokens of TIFAE and ATFAE.

use super::ast::Member;
use crate::lang::common::operator::{Binary, Logical};
use crate::lang::common::parse::lex::{Lexeme, Role, Tokens, block_comment, tokens};
use crate::model::{Arith, Compare};
use crate::syntax::SourceFile;

tokens! {
    #[logos(skip(r"//[^\n]*", allow_greedy = true))]
    #[logos(skip(r"/\*", block_comment))]
    fixed {
        True "true" False "false" Def "def" If "if" Else "else" Val "val"
        Enum "enum" Case "case" Match "match" NumberType "Number" BooleanType "Boolean"
        OpenParen "(" CloseParen ")" OpenBrace "{" CloseBrace "}"
        Comma "," Colon ":" Semicolon ";" Equals "=" Arrow "=>"
        Plus "+" Minus "-" Star "*" Slash "/" Percent "%" Bang "!" AndAnd "&&" OrOr "||"
        EqEq "==" NotEq "!=" Less "<" LessEq "<=" Greater ">" GreaterEq ">="
    }
    patterns {
        #[regex("[0-9]+")] Number "a number"
        #[regex("[A-Za-z_][A-Za-z0-9_]*")] Name "a name"
    }
}

use Token::*;

impl Lexeme for Token {
    fn role(self) -> Role<Self> {
        match self {
            Name | NumberType | BooleanType => Role::Name,
            Number | True | False => Role::Literal,
            Val | Def | Enum | Case => Role::Declares,
            If | Minus | Bang => Role::Starts,
            OpenParen => Role::Opens(CloseParen),
            OpenBrace => Role::Opens(CloseBrace),
            CloseParen | CloseBrace => Role::Closes,
            Semicolon => Role::Semicolon,
            _ => Role::Continues,
        }
    }
}

pub fn lex(file: &SourceFile, member: Member) -> Tokens<'_, Token> {
    let mut tokens = Tokens::of(file);
    if member == Member::Tifae {
        for kind in &mut tokens.kinds {
            if matches!(kind, Enum | Case | Match | NumberType | BooleanType) {
                *kind = Name;
            }
        }
    }
    tokens
}

pub fn binary(token: Token) -> Option<Binary> {
    Some(match token {
        Star => Binary::Arith(Arith::Mul),
        Slash => Binary::Arith(Arith::Div),
        Percent => Binary::Arith(Arith::Rem),
        Plus => Binary::Arith(Arith::Add),
        Minus => Binary::Arith(Arith::Sub),
        Less => Binary::Compare(Compare::Lt),
        LessEq => Binary::Compare(Compare::Le),
        Greater => Binary::Compare(Compare::Gt),
        GreaterEq => Binary::Compare(Compare::Ge),
        EqEq => Binary::Compare(Compare::Eq),
        NotEq => Binary::Compare(Compare::Ne),
        AndAnd => Binary::Logical(Logical::And),
        OrOr => Binary::Logical(Logical::Or),
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tour_shows_real_tokens() {
        let kinds = |line: &str| {
            let file = SourceFile::of_text("", line.into());
            lex(&file, Member::Tifae)
                .kinds
                .iter()
                .map(|kind| format!("{kind:?}"))
                .collect::<Vec<_>>()
                .join(" ")
        };
        let lines: Vec<_> = include_str!("../../../examples/sum.tifae").lines().map(kinds).collect();
        let block = format!("```text\n{}\n```", lines.join("\n"));
        assert!(include_str!("../../../docs/tour.md").contains(&block), "{block}");
    }
}
