//! Modules made by hand, for what no compiler would emit.

use tvm::internals::{Constant, Fixity, Function, Instr, Module, NameId, Variant, VariantId, file, module};
use tvm::{Compiler, Error, Language, Program};

/// A module of a language's dialect whose only function is `code`. It has one name, and prints only its value.
pub fn with_code(language: Language, code: &[Instr]) -> Module {
    let source = if language == Language::Source { "true;" } else { "1" };
    let mut module = module(&Compiler::new(language).compile(source).unwrap()).clone();
    module.result_type = None;
    module.functions = vec![function(0, 0, code)].into();
    module
}

pub fn function(arity: u32, upvalues: usize, code: &[Instr]) -> Function {
    let mut function = Function { arity, upvalues: vec![NameId(0); upvalues].into(), ..Function::default() };
    for instr in code {
        instr.encode(&mut function.code);
    }
    function
}

pub fn add_variant(module: &mut Module, name: &str, fields: u32) -> VariantId {
    let name = module.names.push(name.into());
    module.variants.push(Variant { name, fields, fixity: Fixity::Named })
}

pub fn float(number: f64) -> Constant {
    Constant::Float(number.to_bits())
}

/// Through a file, as a user would get it.
pub fn load(module: &Module) -> Result<Program, Error> {
    Program::load(&file::save(module))
}
