//! Writes Source §3. Whatever is compound gets brackets, so no precedence matters.

use tvm::Language;

use super::tree::{Expr, For, Function, Library, Name, Stmt};
use crate::print::{braced, joined, number, symbol};

pub fn program(program: &[Stmt]) -> String {
    format!("// chapter=3\n{}", joined(program, "\n", statement))
}

fn block(statements: &[Stmt]) -> String {
    braced(&joined(statements, "\n", statement))
}

fn statement(statement: &Stmt) -> String {
    match statement {
        Stmt::Const(name, value) => format!("const {name} = {};", expr(value)),
        Stmt::Let(name, value) => format!("let {name} = {};", expr(value)),
        Stmt::Function(name, function) => {
            format!("function {name}({}) {}", params(function), block(&function.body))
        }
        Stmt::Do(effect) => format!("{};", expr(effect)),
        Stmt::If(condition, yes, no) if no.is_empty() => format!("if ({}) {}", expr(condition), block(yes)),
        Stmt::If(condition, yes, no) => format!("if ({}) {} else {}", expr(condition), block(yes), block(no)),
        Stmt::While(condition, body) => format!("while ({}) {}", expr(condition), block(body)),
        Stmt::For(parts) => {
            let For { variable, start, condition, next, body } = &**parts;
            let [start, condition, next] = [start, condition, next].map(expr);
            format!("for (let {variable} = {start}; {condition}; {variable} = {next}) {}", block(body))
        }
        Stmt::Break => "break;".into(),
        Stmt::Continue => "continue;".into(),
        Stmt::Return(value) => format!("return {};", expr(value)),
    }
}

fn params(function: &Function) -> String {
    let rest = function.rest.map(|name| format!("...{name}"));
    joined(function.params.iter().map(Name::to_string).chain(rest), ", ", |param| param)
}

fn expr(whole: &Expr) -> String {
    match whole {
        Expr::Number(value) => number(value.to_string()),
        Expr::Bool(truth) => truth.to_string(),
        Expr::Text(text) => format!("{text:?}"),
        Expr::Null => "null".into(),
        Expr::Undefined => "undefined".into(),
        Expr::Var(name) => name.to_string(),
        Expr::Library(function) => library_name(*function).into(),
        Expr::Assign(name, value) => format!("({name} = {})", expr(value)),
        Expr::Negate(operand) => format!("(-{})", expr(operand)),
        Expr::Binary(operator, left, right) => {
            format!("({} {} {})", expr(left), symbol(*operator, Language::Source), expr(right))
        }
        Expr::If(condition, yes, no) => format!("({} ? {} : {})", expr(condition), expr(yes), expr(no)),
        Expr::Array(elements) => format!("[{}]", joined(elements, ", ", expr)),
        Expr::Index(array, index) => format!("{}[{}]", expr(array), expr(index)),
        Expr::SetIndex(array, index, value) => {
            format!("({}[{}] = {})", expr(array), expr(index), expr(value))
        }
        Expr::Lambda(function) => match &function.body[..] {
            [Stmt::Return(result)] => format!("(({}) => {})", params(function), expr(result)),
            body => format!("(({}) => {})", params(function), block(body)),
        },
        Expr::Call(callee, arguments) => format!("{}({})", expr(callee), joined(arguments, ", ", expr)),
        Expr::Spread(array) => format!("...{}", expr(array)),
    }
}

fn library_name(function: Library) -> &'static str {
    match function {
        Library::Display => "display",
        Library::Abs => "math_abs",
        Library::Floor => "math_floor",
        Library::Max => "math_max",
        Library::Min => "math_min",
        Library::IsFunction => "is_function",
        Library::IsArray => "is_array",
        Library::ArrayLength => "array_length",
        Library::Pair => "pair",
        Library::IsPair => "is_pair",
        Library::IsNull => "is_null",
        Library::Head => "head",
        Library::Tail => "tail",
        Library::SetHead => "set_head",
        Library::SetTail => "set_tail",
        Library::List => "list",
        Library::Length => "length",
        Library::Reverse => "reverse",
        Library::Append => "append",
        Library::Member => "member",
        Library::Equal => "equal",
        Library::BuildList => "build_list",
        Library::Map => "map",
        Library::Filter => "filter",
        Library::ForEach => "for_each",
        Library::Accumulate => "accumulate",
    }
}
