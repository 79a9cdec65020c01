//! Seeded damage to sources and to modules. Whatever comes of it, nothing may panic, crash or hang.

use fastrand::Rng;
use tvm::internals::{Engine, Instr, Module, file, module};
use tvm::{Compiler, ErrorKind, Io, Limits, Program};

use crate::{limits, programs};

fn rounds() -> usize {
    std::env::var("TVM_SEEDS").map_or(80, |seeds| seeds.parse().unwrap())
}

fn short_leash() -> Limits {
    limits(|it| (it.fuel, it.max_memory) = (Some(300), 1 << 20))
}

/// Whatever the verifier lets through must mean one thing, however it is loaded and collected.
fn exercise(program: &Program) {
    let results = Engine::ALL.map(|engine| {
        let mut output = Vec::new();
        let result = engine.run(program, &short_leash(), Io::default().output(&mut output));
        (
            result
                .map(|outcome| outcome.value().map(String::from))
                .map_err(|error| (error.kind(), error.to_string())),
            output,
        )
    });
    let is_comparable = |(result, _): &(Result<_, (ErrorKind, String)>, _)| {
        !result.as_ref().is_err_and(|(_, text)| text.contains("--max-memory"))
    };
    let listing = program.disassemble();
    if results.iter().all(is_comparable) && !listing.contains("math_random") && !listing.contains("get_time")
    {
        assert!(results.iter().all(|result| *result == results[0]), "{results:#?}\n{listing}");
    }
    assert!(program.disassemble_fused().unwrap().contains("function"));
    let _either_way = program.trace(&short_leash(), Io::default(), 50);
}

/// Deletes, repeats or replaces a few neighbouring items.
fn mutate<T: Clone>(items: &mut Vec<T>, random: &mut Rng) {
    let mut stretch = || {
        let start = random.usize(..items.len());
        start..items.len().min(start + 1 + random.usize(..4) / 3)
    };
    let (target, other) = (stretch(), items[stretch()].to_vec());
    match random.usize(..4) {
        0 if items.len() > 2 => _ = items.drain(target),
        1 => _ = items.splice(target.start..target.start, other),
        _ => _ = items.splice(target, other),
    }
}

#[test]
fn damaged_sources_get_a_message_or_run() {
    let (mut random, mut compiled, mut refused) = (Rng::with_seed(1), 0, 0);
    for (_, language, source) in programs("examples") {
        for round in 0..rounds() {
            let mut pieces: Vec<&[u8]> = source
                .as_bytes()
                .chunk_by(|a, b| a.is_ascii_alphanumeric() && b.is_ascii_alphanumeric())
                .collect();
            (0..random.usize(1..3)).for_each(|_| mutate(&mut pieces, &mut random));
            let noise = [random.u8(..)];
            pieces.insert(random.usize(..pieces.len()), &noise[..usize::from(round % 8 == 0)]);
            let compiler =
                Compiler::new(language).check_types(round % 2 == 0 || language == tvm::Language::Flang);
            match compiler.compile(pieces.concat()) {
                Ok(program) => {
                    exercise(&program);
                    compiled += 1;
                }
                Err(error) => {
                    assert!(
                        error.location().is_some() && error.to_string().contains("-->")
                            || error.kind() == ErrorKind::Usage,
                        "{error}"
                    );
                    refused += 1;
                }
            }
        }
    }
    assert!(compiled > rounds() && refused > rounds(), "{compiled} compiled, {refused} refused");
}

fn modules() -> impl Iterator<Item = Module> {
    let programs = programs("examples").into_iter().chain(programs("tests/fixtures"));
    programs.flat_map(|(_, language, source)| {
        [true, false].map(|optimises| {
            module(&Compiler::new(language).optimise(optimises).compile(&source).unwrap()).clone()
        })
    })
}

/// Loads each file, whose checksum is right, and checks that some pass the verifier and some do not.
fn load_all(files: impl Iterator<Item = Vec<u8>>) {
    let (mut passed, mut refused) = (0, 0);
    for file in files {
        match Program::load(&file) {
            Ok(program) => {
                exercise(&program);
                passed += 1;
            }
            Err(error) => {
                assert!(
                    error.kind() == ErrorKind::Syntax && !error.message().contains("checksum"),
                    "{error}"
                );
                refused += 1;
            }
        }
    }
    assert!(passed > rounds() && refused > rounds(), "{passed} passed, {refused} refused");
}

#[test]
fn modules_with_damaged_bytes_are_refused_or_safe() {
    let mut random = Rng::with_seed(2);
    load_all(modules().flat_map(|module| std::iter::repeat_n(file::save(&module), rounds())).map(|whole| {
        let mut body = file::unseal(&whole).unwrap().1.to_vec();
        let at = random.usize(..body.len());
        match random.usize(..3) {
            0 => mutate(&mut body, &mut random),
            1 => body[at] ^= 1 << random.u8(..8),
            _ => body[at] = random.u8(..4),
        }
        file::seal(&body)
    }));
}

#[test]
fn modules_with_shuffled_instructions_are_refused_or_safe() {
    let mut random = Rng::with_seed(3);
    load_all(modules().flat_map(|module| std::iter::repeat_n(module, rounds())).map(|mut module| {
        let function = random.choice(module.functions.rows_mut()).unwrap();
        let mut bytes = &function.code[..];
        let mut code: Vec<_> = std::iter::from_fn(|| Instr::decode(&mut bytes).ok()).collect();
        mutate(&mut code, &mut random);
        function.code.clear();
        code.iter().for_each(|instr| instr.encode(&mut function.code));
        file::save(&module)
    }));
}
