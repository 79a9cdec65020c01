//! Long strings: what joining and comparing them costs, and that every form of one reads alike.

use tvm::Language::{self, Flang, Source};
use tvm::internals::Engine;
use tvm::{Chapter, Compiler, Io, Limits, Program};

/// Without the optimiser, which would fold some joins and drop others.
fn compiled(language: Language, source: &str) -> Program {
    Compiler::new(language).chapter(Chapter::Four).optimise(false).compile(source).unwrap()
}

/// Fuel counts each kilobyte that is copied or compared, so it shows a cost that grows with the square.
#[track_caller]
fn takes_linear_fuel(language: Language, source: &str) {
    let [small, large] = [10_000, 100_000].map(|turns| {
        let program = compiled(language, &source.replace("TURNS", &turns.to_string()));
        program.run(&Limits::default(), Io::default()).unwrap().statistics().fuel_used
    });
    assert!(large < 12 * small, "{small}, and then {large}");
}

#[test]
fn strings_of_different_lengths_differ_at_once() {
    for test in ["s !== target", "!(() => s === target)()"] {
        let source = format!(
            "let target = 'ab';
             for (let size = 1; size < 2 * TURNS; size = 2 * size) {{ target = target + target; }}
             let s = '';
             for (let i = 0; {test} && i < TURNS; i = i + 1) {{ s = s + 'ab'; }}"
        );
        takes_linear_fuel(Source, &source);
    }
}

#[test]
fn a_string_that_is_joined_twice_at_each_turn_grows_in_linear_time() {
    for (aside, kept) in
        [("s + '.'", "s + 'ab'"), ("'.' + s", "'ab' + s"), ("'[' + s + ']'", "'(' + s + ')'")]
    {
        let source = format!(
            "let s = ''; let last = '';
             for (let i = 0; i < TURNS; i = i + 1) {{ last = {aside}; s = {kept}; }}
             last === s;"
        );
        takes_linear_fuel(Source, &source);
    }
    takes_linear_fuel(
        Flang,
        r#"fun grow (s : String) -> Integer = if TURNS < size (s @ ".") then size s else grow (s @ "ab"); grow """#,
    );
}

/// The output, and then the result or the error, under every engine.
fn behaviour(program: &Program) -> [String; Engine::ALL.len()] {
    Engine::ALL.map(|engine| {
        let mut output = Vec::new();
        let ending = match engine.run(program, &Limits::default(), Io::default().output(&mut output)) {
            Ok(outcome) => outcome.value().unwrap().to_owned(),
            Err(error) => error.message().to_owned(),
        };
        String::from_utf8(output).unwrap() + &ending
    })
}

#[test]
fn a_join_that_is_put_off_reads_like_any_other_string() {
    let half = "0".repeat(1500);
    // `first` takes the edge of the buffer of `base`, so `make` yields a rope.
    let source = format!(
        "let base = '{half}'; base = base + base; let first = base + '1'; first = first + '1';
         function make() {{ return '0' + (base + '4') + '2'; }}"
    );
    let plain = format!("function make() {{ return '0{half}{half}42'; }}");
    let uses = [
        "make();",
        "display(list(make(), [make()]), make());",
        "raw_display(make(), make());",
        "list(make() === make(), make() < make() + '0', make() + '1' === make() + '2', make() === '0', make() === 1);",
        "list(is_string(make()), char_at(make(), 3001), parse_int(make(), 10), math_max(make(), 1), math_abs(make()));",
        "list(stringify(make()), list_to_string(pair(make(), 1)), make() + make(), tokenize(make()));",
        "make() * 2;",
        "error(make());",
    ];
    for used in uses {
        let [rope, flat] =
            [&source, &plain].map(|maker| behaviour(&compiled(Source, &format!("{maker} {used}"))));
        assert_eq!(rope, flat, "{used}");
    }

    let source = format!(
        r#"let base = "{half}" @ "{half}"; let first = base @ "1"; let s = base @ "42"; print first;"#
    );
    let plain = format!(r#"let s = "{half}{half}42"; print "{half}{half}1";"#);
    for used in ["s", "print s", "(size s, sub (s, 3001))", "fail [Integer] s"] {
        let [rope, flat] =
            [&source, &plain].map(|maker| behaviour(&compiled(Flang, &format!("{maker} {used}"))));
        assert_eq!(rope, flat, "{used}");
    }
}
