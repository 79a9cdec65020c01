//! The data behind the playground's views.

use tvm::internals::inspection::{Step, bytecode, derivation, steps};
use tvm::{Compiler, Io, Language, Limits};

fn stack(step: &Step) -> String {
    let cells = step.cells.iter().map(|cell| match &cell.name {
        Some(name) => format!("{name}={}", cell.value),
        None => cell.value.clone(),
    });
    cells.collect::<Vec<_>>().join(" ")
}

#[test]
fn each_step_has_its_instruction_its_frame_and_the_output_so_far() {
    let source = "function twice(n) { return n + n; }\n1 + twice(display(4));";
    let program = Compiler::new(Language::Source).optimise(false).compile(source).unwrap();
    let (code, (taken, outcome)) =
        (bytecode(&program), steps(&program, &Limits::default(), Io::default(), 100));
    assert_eq!(outcome.unwrap().unwrap().value(), Some("9"));

    let instruction = |step: &Step| &code[step.function].instructions[step.instruction];
    let sums: Vec<_> = taken.iter().filter(|step| instruction(step).mnemonic == "add").collect();
    let span = instruction(sums[0]).span.unwrap();
    assert_eq!(&source[span.start as usize..span.end as usize], "n + n");
    assert_eq!((sums[0].calls, &*stack(sums[0]), sums[0].printed), (1, "n=4 4 4", 2));
    assert!(sums[1].calls == 0 && stack(sums[1]).ends_with("1 8") && taken[0].printed == 0);

    let (few, outcome) = steps(&program, &Limits::default(), Io::default(), 3);
    assert!(few.len() == 3 && outcome.unwrap().is_none());
}

#[test]
fn a_premise_has_what_its_rule_assumes() {
    let cases = [
        (
            Language::Tifae,
            "def f(n) = n; f(1)",
            "τ-Rec; τ-Id n: T1, f: T1 => T2; τ-App f: T2 => T2; τ-Id; τ-Num",
        ),
        (Language::Tifae, "val id = x => x; id", "τ-Val; τ-Fun; τ-Id x: T1; τ-Id id: [T1] { T1 => T1 }"),
        (
            Language::Flang,
            "fun f (n : Integer) -> Integer = n; 1",
            "Program; Fun f: Integer -> Integer; Variable n: Integer; Literal f: Integer -> Integer",
        ),
    ];
    for (language, source, expected) in cases {
        let derived = derivation(&Compiler::new(language), source);
        let lines = derived
            .judgements
            .iter()
            .map(|it| format!("{} {}", it.rule, it.assumed.join(", ")).trim().to_owned());
        assert_eq!(lines.collect::<Vec<_>>().join("; "), expected);
    }
    let failed = derivation(&Compiler::new(Language::Tifae), "x => 1 + true");
    assert!(failed.judgements[failed.failure.unwrap()].rule == "τ-Add" && failed.error.is_some());
}
