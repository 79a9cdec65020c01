//! The tokens of Source, and the values of its literals. The rest of JavaScript is recognised too,
//! so that a message can name it.

use logos::Lexer;
use unicode_ident::{is_xid_continue, is_xid_start};

use crate::lang::common::parse::grammar::BadEscape;
use crate::lang::common::parse::lex::{LexError, Lexeme, Role, block_comment, tokens, unclosed_string};
use crate::model::notation::float_of_digits;

/// What the parser expects where a statement can start.
pub const STATEMENT: &str = "a statement";

tokens! {
    #[logos(skip(r"//[^\n\u{2028}\u{2029}]*", allow_greedy = true))]
    #[logos(skip(r"/\*", block_comment))]
    fixed {
        Const "const" Function "function" Return "return" If "if" Else "else" Debugger "debugger"
        Let "let" While "while" For "for" Break "break" Continue "continue"
        True "true" False "false" Null "null"
        OpenParen "(" CloseParen ")" OpenBrace "{" CloseBrace "}" OpenBracket "[" CloseBracket "]"
        Comma "," Semicolon ";" Question "?" Colon ":" Equals "=" Arrow "=>" Ellipsis "..."
        Plus "+" Minus "-" Star "*" Slash "/" Percent "%" Bang "!" AndAnd "&&" OrOr "||"
        Same "===" Different "!==" Less "<" LessEq "<=" Greater ">" GreaterEq ">="
    }
    patterns {
        #[regex(r"(0|[1-9][0-9]*)(\.[0-9]*)?([eE][+-]?[0-9]+)?|\.[0-9]+([eE][+-]?[0-9]+)?", number)]
        #[regex("0[xX][0-9a-fA-F]+|0[oO][0-7]+|0[bB][01]+", number)]
        Number "a number"
        #[regex("[\"'`]", string)] Text "a string"
        #[regex("[A-Za-z$_][A-Za-z0-9$_]*")] Name "a name"
        #[regex("arguments|await|case|catch|class|default|delete|do|enum|eval|export|extends", priority = 20)]
        #[regex("finally|implements|import|in|instanceof|interface|new|package|private", priority = 20)]
        #[regex("protected|public|static|super|switch|this|throw|try|typeof|var|void|with|yield", priority = 20)]
        Reserved "a reserved word"
        #[regex(r"==|!=|\+\+|--|\*\*|<<|>>>?|[&|^~]|\.|\?\?|([-+*/%&|^]|\*\*|<<|>>>?|&&|\|\||\?\?)=")]
        Foreign "an operator outside Source"
    }
}

impl Lexeme for Token {
    fn role(self) -> Role<Self> {
        use Token::*;
        match self {
            Name => Role::Name,
            Number | Text | True | False | Null | Debugger | Break | Continue => Role::Literal,
            Const | Function | Let => Role::Declares,
            Return | If | While | For | Ellipsis | Minus | Bang | Reserved => Role::Starts,
            OpenParen => Role::Opens(CloseParen),
            OpenBrace => Role::Opens(CloseBrace),
            OpenBracket => Role::Opens(CloseBracket),
            CloseParen | CloseBrace | CloseBracket => Role::Closes,
            Semicolon => Role::Semicolon,
            _ => Role::Continues,
        }
    }

    fn holds_statements(self) -> bool {
        self == Self::OpenBrace
    }

    /// A name may hold any script's letters. A pattern for those would add ten seconds to a build.
    fn beyond_ascii(lexer: &mut Lexer<Self>, found: Result<Self, LexError>) -> Result<Self, LexError> {
        if !lexer.slice().starts_with(|c| is_xid_start(c) || c == '$' || c == '_') {
            return found;
        }
        let rest = lexer.remainder();
        let more = rest.find(|c| !is_xid_continue(c) && c != '$').unwrap_or(rest.len());
        lexer.bump(more);
        if more > 0 || found.is_err() { Ok(Self::Name) } else { found }
    }
}

fn number(lexer: &mut Lexer<Token>) -> Result<(), LexError> {
    let rest = lexer.remainder();
    let attached = rest.find(|c: char| !(c.is_alphanumeric() || c == '_' || c == '$')).unwrap_or(rest.len());
    let problem = match rest.as_bytes()[..attached] {
        [] => return Ok(()),
        [b'0'..=b'9', ..] if lexer.slice() == "0" => {
            "a number with a leading zero is not in Source §1 to §4; for octal, write `0o17`"
        }
        [b'_', ..] => "a `_` between digits is not in Source §1 to §4",
        [b'n'] => "a BigInt literal is not in Source §1 to §4",
        _ => "this is not a number; to multiply, write `*`",
    };
    lexer.bump(attached);
    Err(LexError::Malformed(problem))
}

pub fn number_value(literal: &str) -> f64 {
    match literal.as_bytes() {
        [b'0', b'x' | b'X', ..] => float_of_digits(&literal[2..], 16),
        [b'0', b'o' | b'O', ..] => float_of_digits(&literal[2..], 8),
        [b'0', b'b' | b'B', ..] => float_of_digits(&literal[2..], 2),
        _ => literal.parse().expect("the lexer took only a decimal number"),
    }
}

/// Finds the closing quote. The parser reads the escapes, since it can point at a bad one.
fn string(lexer: &mut Lexer<Token>) -> Result<(), LexError> {
    let quote = lexer.slice().as_bytes()[0];
    let mut bytes = lexer.remainder().bytes().enumerate();
    while let Some((at, byte)) = bytes.next() {
        match byte {
            _ if byte == quote => {
                lexer.bump(at + 1);
                return Ok(());
            }
            b'\\' => _ = bytes.next(),
            b'\n' if quote != b'`' => break,
            _ => {}
        }
    }
    Err(match quote {
        b'`' => LexError::Unclosed("string"),
        _ => unclosed_string(
            lexer,
            "this string is not closed on its line; only a string in backquotes may span lines",
        ),
    })
}

/// The UTF-16 units of a literal, or what is wrong with it and where.
pub fn string_units(literal: &str) -> Result<Vec<u16>, BadEscape> {
    let (mut units, mut at, end) = (Vec::new(), 1, literal.len() - 1);
    while let Some(next) = literal[at..end].chars().next() {
        let (code, length) = match next {
            '\\' => escape(&literal[at + 1..end]).map_err(|why| (why, at..at + 2))?,
            '$' if literal.starts_with('`') && literal[at..end].starts_with("${") => {
                return Err((
                    "a `${…}` substitution is not in Source §1 to §4; join strings with `+`, and use `stringify`",
                    at..at + 2,
                ));
            }
            _ => (Some(next.into()), next.len_utf8() - 1),
        };
        match code.map(|code| (code, char::from_u32(code))) {
            Some((_, Some(c))) => units.extend_from_slice(c.encode_utf16(&mut [0; 2])),
            Some((surrogate, None)) => units.push(surrogate as u16),
            None => {}
        }
        at += 1 + length;
    }
    Ok(units)
}

/// The code point that the text after a backslash starts with, if any, and how many bytes that takes.
fn escape(rest: &str) -> Result<(Option<u32>, usize), &'static str> {
    let hex = |digits: Option<&str>| {
        let digits = digits.filter(|digits| digits.bytes().all(|digit| digit.is_ascii_hexdigit()));
        let code = digits
            .and_then(|digits| u32::from_str_radix(digits, 16).ok())
            .filter(|&code| code <= char::MAX.into());
        code.map(Some).ok_or("this escape is malformed; write `\\x41`, `\\u0041` or `\\u{1F404}`")
    };
    let first = rest.chars().next().expect("the lexer lets no backslash end a string");
    let code = match first {
        'x' => return Ok((hex(rest.get(1..3))?, 3)),
        'u' if rest.starts_with("u{") => {
            let close = rest.find('}');
            return Ok((hex(close.map(|close| &rest[2..close]))?, close.unwrap_or(0) + 1));
        }
        'u' => return Ok((hex(rest.get(1..5))?, 5)),
        '0' if !rest[1..].starts_with(|c: char| c.is_ascii_digit()) => '\0',
        '0'..='9' => return Err("an octal escape is not in Source §1 to §4; write `\\x41` or `\\u0041`"),
        '\n' | '\u{2028}' | '\u{2029}' => return Ok((None, first.len_utf8())),
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        'b' => '\x08',
        'f' => '\x0C',
        'v' => '\x0B',
        other => other,
    };
    Ok((Some(code.into()), first.len_utf8()))
}
