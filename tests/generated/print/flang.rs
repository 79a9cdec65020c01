//! Writes Flang. Several parameters or fields become one tuple, and a function of none takes a type instead.

use tvm::Language;

use super::{braced, builtin_name, indented, joined, number, symbol};
use crate::tree::{
    Arm, DataType, Expr, Function, Generality, Name, Notation, Program, Stmt, Type, TypeVariable, Variant,
};

pub fn program(program: &Program) -> String {
    let printer = Printer { data: &program.data };
    let types = joined(0..program.data.len(), "", |data| printer.type_definition(data));
    types + &printer.scope(&program.statements, &program.result)
}

fn variable_text(TypeVariable(number): TypeVariable) -> String {
    format!("a{number}")
}

/// The one name that stands for all of `names`, and `body` with that taken apart. Patterns do not nest.
fn unpacking(names: &[Name], body: String) -> (String, String) {
    match names {
        [] | [_] => (joined(names, "", Name::to_string), body),
        _ => {
            let pattern = joined(names, ", ", Name::to_string);
            ("all".into(), format!("case all of {{ ({pattern}) => {body} }} end"))
        }
    }
}

struct Printer<'p> {
    data: &'p [DataType],
}

impl Printer<'_> {
    fn type_text(&self, ty: &Type) -> String {
        match ty {
            Type::Number => "Integer".into(),
            Type::Bool => "Bool".into(),
            Type::Text => "String".into(),
            Type::Unit => "Unit".into(),
            Type::Data(data) => match self.data[*data].generality {
                Generality::Generic(variable) => format!("D{data}[{}]", variable_text(variable)),
                _ => format!("D{data}"),
            },
            Type::Variable(variable) => variable_text(*variable),
            Type::Function(params, result) if params.is_empty() => {
                format!("([t] {})", self.type_text(result))
            }
            Type::Function(params, result) => {
                format!("({} -> {})", self.product(params), self.type_text(result))
            }
        }
    }

    fn product<'t>(&self, types: impl IntoIterator<Item = &'t Type>) -> String {
        joined(types, " * ", |ty| self.type_text(ty))
    }

    fn type_definition(&self, data: usize) -> String {
        let DataType { notation, variants, generality } = &self.data[data];
        let name = self.type_text(&Type::Data(data));
        if let Generality::Instance { generic, argument } = generality {
            return format!("type {name} = D{generic}[{}];\n", self.type_text(argument));
        }
        let constructor = |(index, fields): (usize, &Vec<Type>)| match fields.len() {
            0 => format!("con {}", Variant { data, index }),
            _ => format!("con {} of {}", Variant { data, index }, self.product(fields)),
        };
        match notation {
            Notation::Named => {
                format!("data {name} with {};\n", joined(variants.iter().enumerate(), " ", constructor))
            }
            Notation::Tuple => format!("type {name} = {};\n", self.product(&variants[0])),
            Notation::List => format!("type {name} = List[{}];\n", self.type_text(&variants[1][0])),
        }
    }

    fn scope(&self, statements: &[Stmt], result: &Expr) -> String {
        let bindings = joined(statements, "", |statement| match statement {
            Stmt::Let(name, value) => format!("let {name} = {};\n", self.expr(value)),
            Stmt::Functions(group) => {
                format!(
                    "fun {};\n",
                    joined(group, "\nand ", |one| format!("{} {}", one.name, self.function(one)))
                )
            }
            Stmt::Do(effect) => format!("{};\n", self.expr(effect)),
            _ => unreachable!("Flang has no such statement"),
        });
        bindings + &self.expr(result)
    }

    /// All that follows a function's name.
    fn function(&self, function: &Function) -> String {
        let (names, types): (Vec<_>, Vec<_>) = function.params.iter().cloned().unzip();
        let type_params = match &function.type_params[..] {
            [] => String::new(),
            variables => format!("[{}] ", joined(variables.iter().copied(), ", ", variable_text)),
        };
        let head = |param: &str| match names.len() {
            0 => format!("{type_params}[t{}]", function.name.number),
            _ => format!("{type_params}({param} : {})", self.product(&types)),
        };
        if let (Expr::Lambda(next), 0 | 1) = (&function.body, names.len()) {
            return format!("{} {}", head(&joined(&names, "", Name::to_string)), self.function(next));
        }
        let (param, body) = unpacking(&names, self.expr(&function.body));
        format!("{} -> {} = {body}", head(&param), self.type_text(&function.result))
    }

    fn expr(&self, expr: &Expr) -> String {
        match expr {
            Expr::Integer(integer) => number(integer.to_string()),
            Expr::Bool(truth) => if *truth { "True" } else { "False" }.into(),
            Expr::Text(text) => format!("{text:?}"),
            Expr::Unit => "Unit".into(),
            Expr::Var(name) => name.to_string(),
            Expr::Builtin(builtin) => builtin_name(*builtin).into(),
            Expr::Constructor(variant) => self.constructor(*variant),
            Expr::Negate(operand) => format!("(-{})", self.expr(operand)),
            Expr::Not(operand) => format!("(not {})", self.expr(operand)),
            Expr::Binary(operator, left, right) => {
                format!("({} {} {})", self.expr(left), symbol(*operator, Language::Flang), self.expr(right))
            }
            Expr::If(condition, yes, no) => {
                format!("(if {} then {} else {})", self.expr(condition), self.expr(yes), self.expr(no))
            }
            Expr::Lambda(function) => {
                format!("{{ fun {0} {1}; {0} }}", function.name, self.function(function))
            }
            Expr::Call(callee, arguments) if arguments.is_empty() => {
                format!("({} [Unit])", self.expr(callee))
            }
            Expr::Call(callee, arguments) => format!("({} {})", self.expr(callee), self.tuple(arguments)),
            Expr::Block(statements, result) => braced(&self.scope(statements, result)),
            Expr::Make(variant, fields) => self.make(*variant, fields),
            Expr::Match(value, arms) => {
                let rules = indented(&joined(arms, "\n", |arm| self.rule(arm)));
                format!("case {} of{rules}\nend", self.expr(value))
            }
            Expr::Try(body, caught, handler) => {
                format!("(try {} catch {{ {caught} => {} }})", self.expr(body), self.expr(handler))
            }
            Expr::Throw(ty, message) => format!("(throw [{}] {})", self.type_text(ty), self.expr(message)),
            Expr::Fail(ty, message) => format!("(fail [{}] {})", self.type_text(ty), self.expr(message)),
            Expr::Instance(function, types) => {
                format!("({} [{}])", self.expr(function), joined(types, ", ", |ty| self.type_text(ty)))
            }
            Expr::Showing(_, inner) => self.expr(inner),
            Expr::Float(_) => unreachable!("Flang has only integers"),
        }
    }

    fn tuple(&self, parts: &[Expr]) -> String {
        match parts {
            [only] => self.expr(only),
            _ => format!("({})", joined(parts, ", ", |part| self.expr(part))),
        }
    }

    fn constructor(&self, variant: Variant) -> String {
        let argument = match &self.data[variant.data].generality {
            Generality::Plain => return variant.to_string(),
            Generality::Generic(variable) => variable_text(*variable),
            Generality::Instance { argument, .. } => self.type_text(argument),
        };
        format!("({} [{argument}])", variant.declared(self.data))
    }

    fn make(&self, variant: Variant, fields: &[Expr]) -> String {
        let DataType { notation, variants, .. } = &self.data[variant.data];
        match (notation, fields) {
            (Notation::Named, []) => self.constructor(variant),
            (Notation::Named, _) => format!("({} {})", self.constructor(variant), self.tuple(fields)),
            (Notation::Tuple, _) => self.tuple(fields),
            (Notation::List, []) => format!("(Nil [{}])", self.type_text(&variants[1][0])),
            (Notation::List, _) => format!("({})", joined(fields, " :: ", |field| self.expr(field))),
        }
    }

    fn rule(&self, Arm { variant, fields, body }: &Arm) -> String {
        let body = self.expr(body);
        let Some(variant) = variant else { return format!("{{ _ => {body} }}") };
        let variant = variant.declared(self.data);
        let (pattern, body) = match (self.data[variant.data].notation, fields.is_empty()) {
            (Notation::Named, true) => (variant.to_string(), body),
            (Notation::Named, false) => {
                let (payload, body) = unpacking(fields, body);
                (format!("{variant} {payload}"), body)
            }
            (Notation::Tuple, _) => (format!("({})", joined(fields, ", ", Name::to_string)), body),
            (Notation::List, true) => ("Nil".into(), body),
            (Notation::List, false) => (joined(fields, " :: ", Name::to_string), body),
        };
        format!("{{ {pattern} => {body} }}")
    }
}
