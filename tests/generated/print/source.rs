//! Writes Source §1. A block is a function's body where it can be, and otherwise a lambda called at once.

use tvm::Language;

use super::{braced, builtin_name, joined, number, symbol};
use crate::tree::{Expr, Function, Program, Stmt};

pub fn program(program: &Program) -> String {
    format!("{}{};", statements(&program.statements), expr(&program.result))
}

fn statements(statements: &[Stmt]) -> String {
    joined(statements, "", |statement| match statement {
        Stmt::Let(name, value) => format!("const {name} = {};\n", expr(value)),
        Stmt::Functions(group) => joined(group, "", |function| {
            format!("function {}({}) {}\n", function.name, params(function), body(&function.body))
        }),
        Stmt::Do(effect) => format!("{};\n", expr(effect)),
        Stmt::If(condition, yes, no) => {
            let [yes, no] = [yes, no].map(|branch| braced(&self::statements(branch)));
            format!("if ({}) {yes} else {no}\n", expr(condition))
        }
        Stmt::Return(value) => returning(value) + "\n",
    })
}

fn params(function: &Function) -> String {
    joined(&function.params, ", ", |(name, _)| name.to_string())
}

fn body(result: &Expr) -> String {
    match result {
        Expr::Block(before, result) => braced(&(statements(before) + &returning(result))),
        _ => braced(&returning(result)),
    }
}

/// A statement that returns `result`.
fn returning(result: &Expr) -> String {
    match result {
        Expr::Block(..) => body(result),
        Expr::If(condition, yes, no) if has_statements(result) => {
            format!("if ({}) {} else {}", expr(condition), body(yes), body(no))
        }
        _ => format!("return {};", expr(result)),
    }
}

fn has_statements(result: &Expr) -> bool {
    match result {
        Expr::If(_, yes, no) => has_statements(yes) || has_statements(no),
        _ => matches!(result, Expr::Block(..)),
    }
}

fn expr(whole: &Expr) -> String {
    match whole {
        Expr::Float(float) => number(format!("{float:?}").replace("inf", "Infinity")),
        Expr::Bool(truth) => truth.to_string(),
        Expr::Text(text) => format!("{text:?}"),
        Expr::Unit => "undefined".into(),
        Expr::Var(name) => name.to_string(),
        Expr::Builtin(builtin) => builtin_name(*builtin).into(),
        Expr::Negate(operand) => format!("(-{})", expr(operand)),
        Expr::Not(operand) => format!("(!{})", expr(operand)),
        Expr::Binary(operator, left, right) => {
            format!("({} {} {})", expr(left), symbol(*operator, Language::Source), expr(right))
        }
        Expr::If(condition, yes, no) => format!("({} ? {} : {})", expr(condition), expr(yes), expr(no)),
        Expr::Lambda(function) => {
            let result = if has_statements(&function.body) { body } else { expr };
            format!("(({}) => {})", params(function), result(&function.body))
        }
        Expr::Call(callee, arguments) => format!("{}({})", expr(callee), joined(arguments, ", ", expr)),
        Expr::Block(..) => format!("(() => {})()", body(whole)),
        Expr::Fail(_, message) => format!("error({})", expr(message)),
        Expr::Instance(inner, _) | Expr::Showing(_, inner) => expr(inner),
        _ => unreachable!("Source has no such expression"),
    }
}
