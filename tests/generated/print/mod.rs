//! Writes a tree as the text of its language. Whatever is compound gets brackets, so no precedence matters.

mod fae;
mod flang;
mod source;

use tvm::Language;

use crate::tree::{Builtin, Operator, Program};

pub fn program(program: &Program) -> String {
    match program.language {
        Language::Flang => flang::program(program),
        Language::Source => source::program(program),
        _ => fae::program(program),
    }
}

pub fn joined<T>(
    items: impl IntoIterator<Item = T>,
    separator: &str,
    print: impl FnMut(T) -> String,
) -> String {
    items.into_iter().map(print).collect::<Vec<_>>().join(separator)
}

/// Starts a new line, and moves `lines` one level in.
fn indented(lines: &str) -> String {
    format!("\n{}", lines.trim_end()).replace('\n', "\n  ")
}

pub fn braced(lines: &str) -> String {
    format!("{{{}\n}}", indented(lines))
}

pub fn number(literal: String) -> String {
    if literal.starts_with('-') { format!("({literal})") } else { literal }
}

pub fn symbol(operator: Operator, language: Language) -> &'static str {
    match operator {
        Operator::Concat if language == Language::Flang => "@",
        Operator::Eq if language == Language::Source => "===",
        Operator::Ne if language == Language::Source => "!==",
        Operator::Add | Operator::Concat => "+",
        Operator::Sub => "-",
        Operator::Mul => "*",
        Operator::Div => "/",
        Operator::Rem => "%",
        Operator::Eq => "==",
        Operator::Ne => "!=",
        Operator::Lt => "<",
        Operator::Le => "<=",
        Operator::Gt => ">",
        Operator::Ge => ">=",
        Operator::And => "&&",
        Operator::Or => "||",
    }
}

fn builtin_name(builtin: Builtin) -> &'static str {
    match builtin {
        Builtin::Print => "print",
        Builtin::Size => "size",
        Builtin::Sub => "sub",
        Builtin::Neg => "neg",
        Builtin::Arg => "arg",
        Builtin::Display => "display",
        Builtin::Stringify => "stringify",
        Builtin::CharAt => "char_at",
        Builtin::IsNumber => "is_number",
        Builtin::Abs => "math_abs",
        Builtin::Floor => "math_floor",
        Builtin::Sqrt => "math_sqrt",
        Builtin::Max => "math_max",
    }
}
