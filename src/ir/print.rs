//! The core as text, for `tvm disasm --ir`.

use std::rc::Rc;

use super::{Atom, Block, Exit, Op, Program, Stmt, Tables, Var};
use crate::model::notation::with_float_text;
use crate::model::{EarlyArguments, NameId, VariantId};
use crate::syntax::depth::grow;
use crate::syntax::printable;

/// Deeper blocks are not indented further, which keeps the text linear in the size of the program.
const MAX_INDENT: usize = 40;

pub fn print(program: &Program) -> String {
    let mut printer = Printer { tables: &program.tables, out: String::new(), indent: 0 };
    printer.block(&program.main);
    printer.out
}

struct Printer<'p> {
    tables: &'p Tables,
    out: String,
    indent: usize,
}

impl Printer<'_> {
    fn line(&mut self, text: String) {
        self.out.extend(std::iter::repeat_n("  ", self.indent.min(MAX_INDENT)));
        self.out.push_str(&printable(&text));
        self.out.push('\n');
    }

    fn nested(&mut self, heading: String, block: &Block) {
        self.line(heading);
        self.indent += 1;
        grow(|| self.block(block));
        self.indent -= 1;
    }

    fn block(&mut self, block: &Block) {
        for stmt in &block.stmts {
            self.stmt(stmt);
        }
        self.exit(&block.exit);
    }

    fn stmt(&mut self, stmt: &Stmt) {
        match stmt {
            Stmt::Let { var, op, args, .. } => {
                self.line(format!("{} = {}", self.var(*var), self.op(*op, args)))
            }
            Stmt::Unpack { value, variant, fields, .. } => {
                self.line(format!(
                    "{}({}) = {}",
                    self.variant(*variant),
                    self.vars(fields),
                    self.atom(*value)
                ));
            }
            Stmt::Functions(group) => {
                for (position, function) in group.iter().enumerate() {
                    let keyword = match function.entry_of {
                        Some(owner) => format!("entry of {},", self.var(owner)),
                        None if position == 0 => "fun".into(),
                        None => "and".into(),
                    };
                    let name = self.var(function.var);
                    let params = self.vars(&function.params);
                    let heading = format!(
                        "{keyword} {name}({params}{}):",
                        if function.is_variadic { "..." } else { "" }
                    );
                    self.nested(heading, &function.body);
                }
            }
            Stmt::Join { label, params, body } => {
                self.nested(format!("join L{}({}):", label.0, self.vars(params)), body)
            }
        }
    }

    fn exit(&mut self, exit: &Exit) {
        match exit {
            Exit::Return(value) => self.line(format!("return {}", self.atom(*value))),
            Exit::TailCall(call) => self.line(format!("tail {}", self.op(Op::Call, call))),
            Exit::Jump(label, args) => self.line(format!("jump L{}({})", label.0, self.atoms(args))),
            Exit::If { condition, yes, no } => {
                self.nested(format!("if {}:", self.atom(*condition)), yes);
                self.nested("else:".into(), no);
            }
            Exit::Match { value, arms, default } => {
                self.line(format!("match {}", self.atom(*value)));
                for arm in arms {
                    self.nested(
                        format!("case {}({}):", self.variant(arm.variant), self.vars(&arm.fields)),
                        &arm.body,
                    );
                }
                if let Some(block) = default {
                    self.nested("else:".into(), block);
                }
            }
            Exit::Loop { label, params, start, body } => {
                self.nested(
                    format!("loop L{}({}) from ({}):", label.0, self.vars(params), self.atoms(start)),
                    body,
                );
            }
            Exit::Try { body, caught, handler } => {
                self.nested("try:".into(), body);
                self.nested(format!("catch {}:", self.var(*caught)), handler);
            }
            Exit::Throw(value) => self.line(format!("throw {}", self.atom(*value))),
            Exit::Unbound(name) => self.line(format!("unbound {}", self.name(*name))),
        }
    }

    fn op(&self, op: Op, args: &[Atom]) -> String {
        let infix = |symbol: &str| format!("{} {symbol} {}", self.atom(args[0]), self.atom(args[1]));
        let applied = |name: &str, args: &[Atom]| format!("{name}({})", self.atoms(args));
        let global = |global| self.tables.symbols.global_name(global);
        match op {
            Op::Copy => self.atoms(args),
            Op::Call | Op::Partial => applied(&self.atom(args[0]), &args[1..]),
            Op::Make(variant) => applied(&self.variant(variant), args),
            Op::Arith(operator) => infix(operator.symbol()),
            Op::Compare(operator) => infix(operator.symbol()),
            Op::Neg => applied("neg", args),
            Op::Not => applied("not", args),
            Op::Concat => applied("concat", args),
            Op::Size => applied("size", args),
            Op::ByteAt => applied("byte_at", args),
            Op::NewCell => applied("new_cell", args),
            Op::Cell => applied("cell", args),
            Op::HasEntry(count, EarlyArguments::Any) => applied(&format!("has_entry {count}"), args),
            Op::Aside(number) => applied(&format!("aside {number}"), args),
            Op::HasEntry(count, EarlyArguments::AllUsed) => applied(&format!("has_full_entry {count}"), args),
            Op::Identical => infix("==="),
            Op::Array => format!("[{}]", self.atoms(args)),
            Op::Element => applied("element", args),
            Op::SetElement => applied("set_element", args),
            Op::Extend => applied("extend", args),
            Op::CellGet(_) => applied("cell_get", args),
            Op::CellSet => applied("cell_set", args),
            Op::Global(id) => format!("global {}", global(id)),
            Op::SetGlobal(id) => applied(&format!("set_global {}", global(id)), args),
        }
    }

    fn atom(&self, atom: Atom) -> String {
        match atom {
            Atom::Var(var) => self.var(var),
            Atom::Int(value) => value.to_string(),
            Atom::Float(value) => with_float_text(value, str::to_owned),
            Atom::Bool(value) => value.to_string(),
            Atom::Unit => "unit".into(),
            Atom::Null => "null".into(),
            Atom::Entry => "entry".into(),
            Atom::Apply => "apply".into(),
            Atom::Variant(variant) => format!("{}()", self.variant(variant)),
            Atom::Constant(constant) => self.tables.constants[constant].brief(self.tables.dialect.numbers),
            Atom::Builtin(builtin) => builtin.name().into(),
        }
    }

    fn atoms(&self, atoms: &[Atom]) -> String {
        atoms.iter().map(|&atom| self.atom(atom)).collect::<Vec<_>>().join(", ")
    }

    fn var(&self, var: Var) -> String {
        format!("{}%{}", self.tables.vars[var].map_or("", |name| self.name(name)), var.0)
    }

    fn vars(&self, vars: &[Var]) -> String {
        vars.iter().map(|&var| self.var(var)).collect::<Vec<_>>().join(", ")
    }

    fn variant(&self, variant: VariantId) -> Rc<str> {
        self.tables.symbols.constructor(variant).name
    }

    fn name(&self, name: NameId) -> &str {
        &self.tables.names[name]
    }
}
