//! What the fuzz targets do with their input. `docs/limits.md` says how to run them.

use std::hint::black_box;
use std::time::Duration;

use tvm::internals::Engine;
use tvm::{Compiler, Io, Language, Limits, Program};

pub fn compile(language: Language, text: &[u8]) {
    let compiler = Compiler::new(language);
    black_box(compiler.explain(text).1.map_err(|error| error.to_string()).ok());
    if let Ok(program) = compiler.check_types(language == Language::Flang).compile(text) {
        run(&Program::load(&program.save()).expect("what was saved loads"));
    }
}

pub fn run(program: &Program) {
    let mut limits = Limits::default();
    (limits.fuel, limits.max_memory, limits.timeout) =
        (Some(200), 256 << 10, Some(Duration::from_millis(200)));
    black_box((program.disassemble(), program.disassemble_fused().ok()));
    for engine in [Engine::Fused, Engine::Literal, Engine::Collecting] {
        black_box(engine.run(program, &limits, Io::default()).map_err(|error| error.to_string()).ok());
    }
}
