//! Programs that are long or deep work, and those past a stated limit are told so.

use tvm::Language::{self, Atfae, Flang, Source, Tifae};
use tvm::internals::counted_steps;
use tvm::{Compiler, ErrorKind, Limits};

use crate::{assert_fails, printed, run};

const LONG: usize = 100_000;
const DEEP: usize = 10_000;

fn numbered(count: usize, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect()
}

fn nested(depth: usize, open: &str, inner: &str, close: &str) -> String {
    [&open.repeat(depth), inner, &close.repeat(depth)].concat()
}

fn program(language: Language, expression: String) -> String {
    if language == Source { expression + ";" } else { expression }
}

/// With and without the optimiser, which would fold much of it away.
#[track_caller]
fn yields(language: Language, source: String, start: &str) {
    for optimises in [true, false] {
        let line = printed(
            &Compiler::new(language).optimise(optimises).compile(&source).unwrap(),
            &Limits::default(),
        )
        .unwrap();
        assert!(line.starts_with(start), "{language:?} printed {line:.80}");
    }
}

#[test]
fn a_hundred_thousand_bindings() {
    for (language, keyword) in [(Tifae, "val"), (Atfae, "val"), (Source, "const"), (Flang, "let")] {
        let bindings = numbered(LONG, |i| format!("{keyword} x{} = x{i} + 1;\n", i + 1));
        yields(language, program(language, format!("{keyword} x0 = 0; {bindings} x{LONG}")), "100000");
    }
}

#[test]
fn cold_functions_add_no_steps_to_hot_ones() {
    let steps = |cold: usize, turns: usize| {
        let functions = numbered(cold, |i| {
            format!(
                "function f{}(x) {{ return x < 0 ? f{i}(x + rate) * f{i}(x - 1) : x % 7 === 0 ? {i} : rate; }}",
                i + 1
            )
        });
        let source = format!(
            "const rate = 2 * 3; function f0(x) {{ return x; }} {functions}
            function sum(f, n) {{ return n === 0 ? 0 : f(n) + sum(f, n - 1); }}
            function twice(f) {{ return x => f(f(x)); }}
            function run(n) {{ return sum(twice(x => x + rate), n); }}
            run({turns}) + f{cold}(1);"
        );
        let program = Compiler::new(Source).compile(source).unwrap();
        let expected = turns * (turns + 1) / 2 + 12 * turns + 6;
        assert_eq!(printed(&program, &Limits::default()).unwrap(), expected.to_string());
        counted_steps(&program).unwrap().1.iter().sum::<u64>()
    };
    assert_eq!(steps(15_000, 2000) - steps(15_000, 1000), steps(1, 2000) - steps(1, 1000));
}

#[test]
fn a_hundred_thousand_terms() {
    for &language in Language::ALL {
        yields(language, program(language, vec!["1"; LONG].join(" + ")), "100000");
    }
    yields(Flang, "1 :: ".repeat(LONG) + "Nil [Integer]", "1 :: 1 :: ");
}

#[test]
fn deep_parentheses_and_blocks() {
    for &language in Language::ALL {
        yields(language, program(language, nested(DEEP, "1 + (", "0", ")")), "10000");
    }
    yields(Atfae, nested(DEEP, "{ val x = 7; ", "x", "}"), "7");
    yields(Source, nested(DEEP, "{ const x = 7; ", "x;", "}"), "7");
    yields(Flang, nested(DEEP, "{ let x = 7; ", "x", "}"), "7");
    yields(Flang, nested(DEEP, "try ", "throw [Integer] \"a\"", " catch { e => size e }"), "1");
}

#[test]
fn deep_functions() {
    let calls = "(7)".repeat(DEEP);
    yields(Tifae, format!("({}x0){calls}", numbered(DEEP, |i| format!("x{i} => "))), "7");
    yields(Atfae, nested(DEEP, "((x: Number) => ", "x", ")(7)"), "7");
    yields(Source, format!("({}x0){calls};", numbered(DEEP, |i| format!("x{i} => "))), "7");
    yields(
        Source,
        format!("function g() {{ {} }} g();", nested(DEEP, "function f() {", "return 7;", "} return f();")),
        "7",
    );
    yields(Flang, nested(DEEP, "fun f (x : Integer) -> Integer = {", "x", "}; f 7"), "7");
}

#[test]
fn long_chains_of_else_if() {
    let chain = |branch: fn(usize) -> String| numbered(DEEP, branch);
    yields(Tifae, format!("def f(x) = {} 0; f(9999)", chain(|i| format!("if (x == {i}) {i} else "))), "9999");
    yields(
        Flang,
        format!(
            "fun f (x : Integer) -> Integer = {} 0; f 9999",
            chain(|i| format!("if x == {i} then {i} else "))
        ),
        "9999",
    );
    yields(
        Source,
        format!(
            "function f(x) {{ {} {{ return 0; }} }} f(9999);",
            chain(|i| format!("if (x === {i}) {{ return {i}; }} else "))
        ),
        "9999",
    );
}

#[test]
fn deep_constructors_and_types() {
    let number = nested(DEEP, "S (", "Z()", ")");
    yields(
        Atfae,
        format!(
            "enum N {{ case Z(); case S(N) }} def n(m: N): Number = m match {{ case Z() => 0 case S(k) => 1 + n(k) }}; n({number})"
        ),
        "10000",
    );
    yields(Flang, format!("data N with con Z con S of N; {}", nested(DEEP, "S (", "Z", ")")), "S (S (");
    yields(Flang, nested(DEEP, "(1, ", "1", ")"), "(1, (1, ");
    yields(Atfae, format!("(x: {}) => 1", nested(DEEP, "(", "Number", " => Number)")), "<function>: (((");
    yields(Flang, format!("Nil [{}]", nested(DEEP, "List[", "Integer", "]")), "Nil: List[List[");
}

#[test]
fn no_ceiling_on_parameters_upvalues_variants_or_constants() {
    const WIDE: usize = 9000;
    let list = |item: fn(usize) -> String| (0..WIDE).map(item).collect::<Vec<_>>().join(", ");
    let (params, sum) = (list(|i| format!("x{i}: Number")), list(|i| format!("x{i}")).replace(',', " +"));
    let arguments = list(|i| format!("1000000000000000000000{i:04} % 10000"));
    yields(Atfae, format!("def f({params}): () => Number = () => {sum}; f({arguments})()"), "40495500");
    let (variants, cases) = (
        numbered(WIDE, |i| format!("case C{i}(Number) ")),
        numbered(WIDE, |i| format!("case C{i}(x) => x + {i} ")),
    );
    yields(
        Atfae,
        format!(
            "enum E {{ {variants} }} def f(e: E): Number = e match {{ {cases} }}; f(C8000(1)) + f(C3(1))"
        ),
        "8005",
    );
}

#[test]
fn a_list_of_a_million_prints() {
    let up = "fun up (n : Integer) -> List[Integer] = if n == 0 then Nil [Integer] else n :: up (n - 1); up 1000000";
    let line = run(Flang, up).unwrap();
    assert!(line.ends_with("2 :: 1 :: Nil: List[Integer]") && line.matches("::").count() == 1_000_000);
}

#[test]
fn nesting_and_chains_have_limits() {
    for &language in Language::ALL {
        assert_fails(run(language, "(".repeat(1_000_000)), ErrorKind::Limit, "levels of nesting");
        assert_fails(
            run(language, program(language, vec!["1"; 250_001].join("+"))),
            ErrorKind::Limit,
            "chained operations",
        );
    }
    assert_eq!(run(Tifae, nested(39_999, "(", "1", ")")).unwrap(), "1: Number");
    assert_fails(run(Tifae, nested(40_000, "(", "1", ")")), ErrorKind::Limit, "levels of nesting");
}

#[test]
fn sources_literals_and_upvalues_have_limits() {
    assert_eq!(run(Source, " ".repeat(16 << 20)).unwrap(), "undefined");
    assert_fails(run(Source, " ".repeat((16 << 20) + 1)), ErrorKind::Limit, "16 MB");
    assert_fails(run(Tifae, "9".repeat(2_000_001)), ErrorKind::Limit, "written digits");
    let every_level_captures_all =
        numbered(4000, |i| format!("x{i} => ")) + &numbered(4000, |i| format!("x{i} + ")) + "0";
    assert_fails(
        Compiler::new(Tifae).optimise(false).compile(every_level_captures_all),
        ErrorKind::Limit,
        "upvalues",
    );
}

#[test]
fn types_that_double_reach_a_limit() {
    let doubling = [
        (
            Tifae,
            "val f0 = x => k => k(x)(x);".to_owned()
                + &numbered(40, |i| format!("val f{} = x => f{i}(f{i}(x));", i + 1))
                + "1",
        ),
        (
            Tifae,
            "val p = x => k => k(x)(x); val x0 = 1;".to_owned()
                + &numbered(40, |i| format!("val x{} = p(x{i});", i + 1))
                + "x40",
        ),
        (
            Flang,
            "type T0 = Integer;".to_owned()
                + &numbered(40, |i| format!("type T{} = T{i} * T{i};", i + 1))
                + "Nil [T40]",
        ),
        (
            Flang,
            "type T0[a] = a * a;".to_owned()
                + &numbered(40, |i| format!("type T{}[a] = T{i}[T{i}[a]];", i + 1))
                + "1",
        ),
    ];
    for (language, source) in doubling {
        assert_fails(run(language, source), ErrorKind::Limit, "type size");
    }
}

/// A grammar that backtracked over brackets would never finish these.
#[test]
fn brackets_that_never_close_fail_at_once() {
    let openers: [(Language, &[&str]); 4] = [
        (Tifae, &["(", "{", "f(", "(x) => (", "if (", "val x = ("]),
        (Atfae, &["(1, ", "f(1, ", "(x: (", "x match { case A() => ", "(x: Number) => {"]),
        (Source, &["(", "{", "(a, ", "x => {", "f(x => (", "a ? (", "if (a) {"]),
        (Flang, &["(1, ", "{", "f [(", "case (", "case x of { y => ", "try {", "{ let x = "]),
    ];
    for (language, openers) in openers {
        for opener in openers {
            assert_fails(run(language, opener.repeat(1000) + " ;; )"), ErrorKind::Syntax, "syntax error");
        }
    }
}
