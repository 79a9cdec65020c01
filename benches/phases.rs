//! `cargo bench --bench phases`: each step from text to a loaded program, on a long program of each language.

use std::time::Duration;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use tvm::{Compiler, Io, Language, Limits, Program};

const LINES: usize = 2000;

/// A chain of functions, each of which calls the one before.
fn long_program(language: Language) -> String {
    let function = |name: usize, body: String| match language {
        Language::Tifae => format!("def f{name}(x) = if (x < 0) 0 else {body};\n"),
        Language::Atfae => format!("def f{name}(x: Number): Number = if (x < 0) 0 else {body};\n"),
        Language::Flang => format!("fun f{name} (x : Integer) -> Integer = if x < 0 then 0 else {body};\n"),
        _ => format!("function f{name}(x) {{ return x < 0 ? 0 : {body}; }}\n"),
    };
    let chain: String = (1..LINES).map(|name| function(name, format!("1 + f{}(x + 1)", name - 1))).collect();
    format!(
        "{}{chain}f{}(0){}",
        function(0, "x".into()),
        LINES - 1,
        if language == Language::Source { ";" } else { "" }
    )
}

fn phases(criterion: &mut Criterion) {
    type Phase = fn(&Program) -> Duration;
    let phases: [(&str, Phase); 5] = [
        ("parse", |program| program.timings().parse),
        ("check", |program| program.timings().check),
        ("optimise", |program| program.timings().optimise),
        ("compile", |program| program.timings().compile),
        ("load", |program| {
            program.run(&Limits::default(), Io::default()).expect("it runs").statistics().load
        }),
    ];
    for &language in Language::ALL {
        let (source, mut group) = (long_program(language), criterion.benchmark_group(language.name()));
        let compile = || Compiler::new(language).compile(&source).expect("it compiles");
        group
            .throughput(Throughput::Bytes(source.len() as u64))
            .sample_size(10)
            .measurement_time(Duration::from_secs(1));
        for (name, phase) in phases {
            group.bench_function(name, |bencher| {
                bencher.iter_custom(|runs| (0..runs).map(|_| phase(&compile())).sum())
            });
        }
        let saved = compile().save();
        group.bench_function("read and verify", |bencher| {
            bencher.iter(|| Program::load(&saved).expect("it loads"))
        });
    }
}

criterion_group!(benches, phases);
criterion_main!(benches);
