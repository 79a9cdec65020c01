//! What the fuzz targets do with their input. `docs/limits.md` says how to run them.

use std::hint::black_box;
use std::sync::LazyLock;
use std::time::Duration;

use tvm::internals::Engine;
use tvm::{Chapter, Compiler, Io, Language, Limits, Program};

pub fn compile(language: Language, text: &[u8]) {
    compile_with(Compiler::new(language), language == Language::Flang, text);
}

/// The text is a program of Source §4, and then the string of a `parse` and of a `tokenize`.
pub fn compile_and_quote(text: &[u8]) {
    static QUOTERS: LazyLock<[Program; 2]> = LazyLock::new(|| {
        ["parse", "tokenize"].map(|function| {
            last_chapter().compile(format!("display_list({function}(prompt('')));")).expect("it is a program")
        })
    });
    compile_with(last_chapter(), false, text);
    let mut limits = Limits::default();
    limits.max_memory = 16 << 20;
    for quoter in &*QUOTERS {
        let ran = quoter.run(&limits, Io::default().input(&mut &text[..]));
        black_box(ran.map_err(|error| error.to_string()).ok());
    }
}

fn last_chapter() -> Compiler {
    Compiler::new(Language::Source).chapter(Chapter::Four)
}

fn compile_with(compiler: Compiler, checks_types: bool, text: &[u8]) {
    black_box(compiler.explain(text).1.map_err(|error| error.to_string()).ok());
    if let Ok(program) = compiler.check_types(checks_types).compile(text) {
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
