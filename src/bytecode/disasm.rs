//! The listing: bytecode laid out for people, with names, labels and source lines.

use std::fmt::{self, Write};

use super::instr::Operand;
use super::{Function, FunctionId, Instr, Label, Module, UpvalueId, Verified, VerifiedCode};
use crate::model::{NameId, Site, VariantId};
use crate::syntax::{Index, counted, printable, shortened};

pub fn disassemble(verified: &Verified) -> String {
    let module = verified.module();
    let mut out = String::new();
    let (mut instructions, mut bytes) = (0, 0);
    for (id, code) in verified.functions().iter() {
        let _infallible = write_function(&mut out, Listing::new(module, id), code);
        instructions += code.len();
        bytes += module.functions[id].code.len();
    }
    let functions = counted(module.functions.len(), "function");
    out + &format!("; {functions}, {} in {}\n", counted(instructions, "instruction"), counted(bytes, "byte"))
}

fn write_function(out: &mut String, mut listing: Listing, code: &VerifiedCode) -> fmt::Result {
    writeln!(out, "{}", listing.heading())?;
    for (at, verified) in code.iter() {
        out.extend(listing.new_source_line(at));
        let label = if verified.is_jump_target { format!("L{}:", at.0) } else { String::new() };
        writeln!(out, "{label:<7}{:>5}  {}", at.0, listing.instruction(at, verified.instr))?;
    }
    writeln!(out)
}

/// Writes the parts of one function's listing. Traces and fused listings borrow its notation.
pub struct Listing<'m> {
    module: &'m Module,
    id: FunctionId,
    function: &'m Function,
    last_line: Option<(u32, usize)>,
}

impl<'m> Listing<'m> {
    pub fn new(module: &'m Module, id: FunctionId) -> Self {
        Self { module, id, function: &module.functions[id], last_line: None }
    }

    pub fn heading(&self) -> String {
        let mut heading = self.function_name(self.id);
        heading += &format!(", {}", counted(self.function.arity as usize, "parameter"));
        if self.function.is_variadic {
            heading += " (the last for the rest)";
        }
        if !self.function.upvalues.is_empty() {
            let names: Vec<_> = self.function.upvalues.rows().iter().map(|&name| self.name(name)).collect();
            heading += &format!(", upvalues {}", names.join(" "));
        }
        if let Some(entry) = self.function.entry {
            heading += &format!(", second entry {}", self.function_name(entry));
        }
        format!("function {heading}")
    }

    /// A comment with the instruction's source line, unless that line was the last one shown.
    pub fn new_source_line(&mut self, at: Label) -> Option<String> {
        let Site { span, is_library, .. } = self.module.sites[self.function.site(at)?];
        if is_library {
            return None;
        }
        let file = self.module.sources.file(span);
        let line = file.line(span);
        if self.last_line.replace((file.base, line)) == Some((file.base, line)) {
            return None;
        }
        Some(match file.line_text(line) {
            Some(text) => format!("  ; {line} | {}\n", printable(&shortened(text.trim(), 100))),
            None => format!("  ; line {line}\n"),
        })
    }

    pub fn instruction(&self, at: Label, instr: Instr) -> String {
        format!("{:<16} {}", instr.mnemonic(), self.operands(at, instr)).trim_end().into()
    }

    pub fn operands(&self, at: Label, instr: Instr) -> String {
        let mut operands = Vec::new();
        instr.each_operand(|operand| operands.push(self.operand(at, operand)));
        operands.join(" ")
    }

    fn operand(&self, at: Label, operand: Operand) -> String {
        let module = self.module;
        let numbered = |number: usize, name: NameId| format!("{number} ({})", self.name(name));
        match operand {
            Operand::Count(count) => count.to_string(),
            Operand::Integer(value) => value.to_string(),
            Operand::Label(label) => format!("L{}", label.0),
            Operand::Position(position) => {
                match self.function.local_names.binary_search_by_key(&at, |pair| pair.0) {
                    Ok(found) => numbered(position.index(), self.function.local_names[found].1),
                    Err(_) => position.0.to_string(),
                }
            }
            Operand::Upvalue(upvalue) => self.upvalue(upvalue),
            Operand::Global(global) => numbered(global.index(), module.globals[global]),
            Operand::Constant(constant) => {
                format!(
                    "{} ({})",
                    constant.0,
                    printable(&module.constants[constant].brief(module.dialect.numbers))
                )
            }
            Operand::Table(table) => {
                let table = &self.function.tables[table];
                let arms = table
                    .arms
                    .iter()
                    .map(|&(variant, to)| format!("{} L{}, ", self.variant_name(variant), to.0));
                format!("[{}else L{}]", arms.collect::<String>(), table.default.0)
            }
            Operand::Function(function) => self.function_name(function),
            Operand::Name(name) => self.name(name),
            Operand::Variant(variant) => self.variant_name(variant),
            Operand::Builtin(builtin) => builtin.name().into(),
        }
    }

    pub fn upvalue(&self, upvalue: UpvalueId) -> String {
        format!("{} ({})", upvalue.0, self.name(self.function.upvalues[upvalue]))
    }

    /// `name#number`, since names need not be unique.
    pub fn function_name(&self, function: FunctionId) -> String {
        format!("{}#{}", self.name(self.module.functions[function].name), function.0)
    }

    /// `name/fields`.
    pub fn variant_name(&self, variant: VariantId) -> String {
        let variant = self.module.variants[variant];
        format!("{}/{}", self.name(variant.name), variant.fields)
    }

    pub fn name(&self, name: NameId) -> String {
        printable(&shortened(&self.module.names[name], 80)).replace('\n', "\\n")
    }
}
