//! Writes TIFAE and ATFAE.

use tvm::Language;

use super::{braced, joined, number, symbol};
use crate::tree::{Arm, DataType, Expr, Function, Program, Stmt, Type, Variant};

pub fn program(program: &Program) -> String {
    let enums = joined(program.data.iter().enumerate(), "", |(index, data)| enumeration(index, data));
    enums + &Printer { language: program.language }.scope(&program.statements, &program.result)
}

fn enumeration(data: usize, definition: &DataType) -> String {
    let cases = joined(definition.variants.iter().enumerate(), "; ", |(index, fields)| {
        format!("case {}({})", Variant { data, index }, joined(fields, ", ", type_text))
    });
    format!("enum D{data} {{ {cases} }};\n")
}

fn type_text(ty: &Type) -> String {
    match ty {
        Type::Number => "Number".into(),
        Type::Bool => "Boolean".into(),
        Type::Data(data) => format!("D{data}"),
        Type::Function(params, result) => {
            format!("({}) => {}", joined(params, ", ", type_text), type_text(result))
        }
        Type::Text | Type::Unit | Type::Variable(_) => unreachable!("ATFAE has no such type"),
    }
}

struct Printer {
    language: Language,
}

impl Printer {
    fn scope(&self, statements: &[Stmt], result: &Expr) -> String {
        let bindings = joined(statements, "", |statement| match statement {
            Stmt::Let(name, value) => format!("val {name} = {};\n", self.expr(value)),
            Stmt::Functions(group) => self.definitions(group),
            _ => unreachable!("these languages have only bindings"),
        });
        bindings + &self.expr(result)
    }

    /// A `def` sees only itself and what came before, so it gets its own copy of the rest of its group.
    fn definitions(&self, group: &[Function]) -> String {
        let [first, rest @ ..] = group else { return String::new() };
        let (others, body) = (self.definitions(rest), self.expr(&first.body));
        let body = if rest.is_empty() { body } else { braced(&format!("{others}{body}")) };
        let result = self.annotation(&first.result);
        format!("def {}({}){result} = {body};\n{others}", first.name, self.params(first))
    }

    fn params(&self, function: &Function) -> String {
        joined(&function.params, ", ", |(name, ty)| format!("{name}{}", self.annotation(ty)))
    }

    fn annotation(&self, ty: &Type) -> String {
        if self.language == Language::Atfae { format!(": {}", type_text(ty)) } else { String::new() }
    }

    fn expr(&self, expr: &Expr) -> String {
        let listed = |exprs: &[Expr]| joined(exprs, ", ", |expr| self.expr(expr));
        match expr {
            Expr::Integer(integer) => number(integer.to_string()),
            Expr::Bool(truth) => truth.to_string(),
            Expr::Var(name) => name.to_string(),
            Expr::Constructor(variant) => variant.to_string(),
            Expr::Negate(operand) => format!("(-{})", self.expr(operand)),
            Expr::Not(operand) => format!("(!{})", self.expr(operand)),
            Expr::Binary(operator, left, right) => {
                format!("({} {} {})", self.expr(left), symbol(*operator, self.language), self.expr(right))
            }
            Expr::If(condition, yes, no) => {
                format!("(if ({}) {} else {})", self.expr(condition), self.expr(yes), self.expr(no))
            }
            Expr::Lambda(function) => {
                format!("(({}) => {})", self.params(function), self.expr(&function.body))
            }
            Expr::Call(callee, arguments) => format!("{}({})", self.expr(callee), listed(arguments)),
            Expr::Block(statements, result) => braced(&self.scope(statements, result)),
            Expr::Make(variant, fields) => format!("{variant}({})", listed(fields)),
            Expr::Match(value, arms) => {
                format!("({} match {})", self.expr(value), braced(&joined(arms, ";\n", |arm| self.arm(arm))))
            }
            Expr::Instance(inner, _) | Expr::Showing(_, inner) => self.expr(inner),
            _ => unreachable!("these languages have no such expression"),
        }
    }

    fn arm(&self, arm: &Arm) -> String {
        let variant = arm.variant.expect("ATFAE has no wildcard");
        let fields = joined(&arm.fields, ", ", ToString::to_string);
        format!("case {variant}({fields}) => {}", self.expr(&arm.body))
    }
}
