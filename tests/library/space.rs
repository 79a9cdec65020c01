//! The optimiser and the collector keep nothing alive that a program has let go of, and lose nothing else.

use std::fs;

use tvm::Language::{self, Atfae, Flang, Source, Tifae};
use tvm::internals::{Engine, counted_steps};
use tvm::{Compiler, Error, ErrorKind, Io, Limits};

use crate::{assert_fails, limits, printed};

fn within(megabytes: usize, language: Language, source: &str) -> [Result<String, Error>; 2] {
    [false, true].map(|optimises| {
        let program = Compiler::new(language).optimise(optimises).compile(source).unwrap();
        printed(&program, &limits(|it| it.max_memory = megabytes << 20))
    })
}

/// Each of these programs makes far more data in all than this limit holds.
#[track_caller]
fn runs_in_little_memory(language: Language, source: &str, expected: &str) {
    for (result, level) in within(4, language, source).into_iter().zip(["unoptimised", "optimised"]) {
        assert_eq!(result.unwrap_or_else(|error| panic!("{level}: {error}")), expected);
    }
}

const REPEAT: &str = "function repeat(s, n) { return n === 0 ? s : repeat(s + s, n - 1); }";
const LISTS: &str = "
    enum List { case Nil(); case Cons(Number, List) }
    def upto(n: Number, l: List): List = if (n == 0) l else upto(n - 1, Cons(n, l));
    def head(l: List): Number = l match { case Nil() => 0; case Cons(h, t) => h };";

#[test]
fn the_variables_of_an_inlined_tail_call_are_dead_after_it() {
    let source = r#"
        function add(c, n) { return (c === "a" ? 1 : 0) + total(n - 1); }
        function first(s, n) { return add(char_at(s, 0), n); }
        function total(n) { return n === 0 ? 0 : first(repeat("a", 15), n); }
        total(300);"#;
    runs_in_little_memory(Source, &format!("{REPEAT} {source}"), "300");
    let source = "
        def total(n: Number): Number = {
          def add(h: Number): Number = h + total(n - 1);
          def first(l: List): Number = add(head(l));
          if (n == 0) 0 else first(upto(2000, Nil()))
        };
        total(300)";
    runs_in_little_memory(Atfae, &format!("{LISTS} {source}"), "300: Number");
    let source = r#"
        fun repeat (s : String) (n : Integer) -> String = if n == 0 then s else repeat (s @ s) (n - 1);
        fun add (c : Integer) (n : Integer) -> Integer = try c + total (n - 1) catch { _ => c }
        and first (s : String) (n : Integer) -> Integer = add (sub (s, 0) - 96) n
        and total (n : Integer) -> Integer = if n == 0 then 0 else first (repeat "a" 16) n;
        total 300"#;
    runs_in_little_memory(Flang, source, "300: Integer");
}

#[test]
fn a_closure_is_not_kept_for_one_upvalue() {
    // `pick` is recursive, so the closure stays unknown and is really called.
    let source = r#"
        function pick(k, f) { return k === 0 ? f : k < 0 ? pick(k, pick(k, f)) : pick(k - 1, f); }
        function add(c, one, n) { return total(n - 1) + one; }
        function delay(s, one, n) { return () => add(char_at(s, 0), one, n); }
        function total(n) { return n === 0 ? 0 : pick(1, delay(repeat("a", 15), n / n, n))(); }
        total(300);"#;
    runs_in_little_memory(Source, &format!("{REPEAT} {source}"), "300");
}

#[test]
fn an_early_stage_does_not_capture_an_unused_argument() {
    let source =
        "val skip = unused => x => x + 1; def loop(n) = f => if (n == 0) f(0) else loop(n - 1)(skip(f));";
    runs_in_little_memory(Tifae, &format!("{source} loop(1000000)(x => x)"), "1: Number");
}

#[test]
fn inlining_at_the_top_level_makes_no_globals() {
    let helpers = "
        def twice(k: Number, f: Number => Number): Number = if (k == 0) f(0) else twice(k - 1, f) + twice(k - 1, f);
        def measure(f: Number => Number, l: List): Number = twice(1, (x: Number) => f(head(l)));
        val same = (x: Number) => x;";
    let uses = "measure(same, upto(20000, Nil())) + ".repeat(20);
    runs_in_little_memory(Atfae, &format!("{LISTS} {helpers} {uses} 0"), "40: Number");
}

#[test]
fn a_closure_is_not_kept_for_an_inner_one_that_takes_many_of_its_upvalues() {
    let names = |separator: &str| (0..40).map(|i| format!("c{i}")).collect::<Vec<_>>().join(separator);
    let (params, sum, ones) = (names(", "), names(" + "), ["n / n"; 40].join(", "));
    let source = format!(
        r#"function pick(k, f) {{ return k === 0 ? f : k < 0 ? pick(k, pick(k, f)) : pick(k - 1, f); }}
        function add(c, n, {params}) {{ const rest = total(n - 1); return pick(1, () => rest + {sum})(); }}
        function delay(s, n, {params}) {{ return () => add(char_at(s, 0), n, {params}); }}
        function total(n) {{ return n === 0 ? 0 : pick(1, delay(repeat("a", 15), n, {ones}))(); }}
        total(300);"#
    );
    runs_in_little_memory(Source, &format!("{REPEAT} {source}"), "12000");
}

#[test]
fn an_unused_early_argument_is_not_held_while_a_later_one_is_computed() {
    let source = "
        def long(n) = f => if (n == 0) f else long(n - 1)(x => f(x) + n);
        def pick(k) = if (k == 0) unused => x => x + 1 else if (k < 0) pick(pick(k)(x => x)(k)) else pick(k - 1);
        def total(n) = if (n == 0) 0 else pick(1)(long(2000)(x => x))(total(n - 1));
        total(300)";
    runs_in_little_memory(Tifae, source, "300: Number");
}

#[test]
fn the_variables_of_an_inlined_call_take_no_room_in_later_frames() {
    let steps: String = (1..60).map(|i| format!("const a{i} = a{0} * a{0} % 97 + a{0}; ", i - 1)).collect();
    let source = format!(
        "function score(a0) {{ {steps} return a59 < 0 ? 0 : 1; }}
        function total(n) {{ if (n === 0) {{ return 0; }} else {{ const here = score(n); return here + total(n - 1); }} }}
        total(100000);"
    );
    // At three words a frame, that takes 2.4 MB.
    runs_in_little_memory(Source, &source, "100000");
}

#[test]
fn a_call_within_a_group_costs_the_same_whatever_the_group_captures() {
    let cost = |captured: usize, calls: usize| {
        let bindings: String = (0..captured).map(|i| format!("const c{i} = x + {i}; ")).collect();
        let sum: String = (0..captured).map(|i| format!(" + c{i}")).collect();
        let source = format!(
            "function run(x) {{ {bindings}
                function even(n) {{ return n === 0 ? 0 : n < 0 ? even(n){sum} : odd(n - 1); }}
                function odd(n) {{ return n === 0 ? 1 : n < 0 ? odd(n){sum} : even(n - 1); }}
                return even({calls}) + odd(1);
            }}
            run(math_random());"
        );
        let program = Compiler::new(Source).compile(source).unwrap();
        let bytes = program.run(&Limits::default(), Io::default()).unwrap().statistics().allocated_bytes;
        (bytes, counted_steps(&program).unwrap().1.iter().sum::<u64>())
    };
    let [few, many] = [8, 200].map(|captured| {
        let (shorter, longer) = (cost(captured, 1000), cost(captured, 2000));
        assert_eq!(shorter.0, longer.0, "a call allocates");
        longer.1 - shorter.1
    });
    assert!(many <= few, "{many} instructions against {few}");
}

fn input(name: &str) -> String {
    fs::read_to_string(format!("tests/library/inputs/{name}")).unwrap()
}

#[test]
fn a_wide_tail_call_keeps_its_callee_through_any_collection() {
    let source = input("lost-root.flang");
    for megabytes in 13..=16 {
        for result in within(megabytes, Flang, &source) {
            assert_eq!(result.unwrap().lines().last(), Some("750010: Integer"));
        }
    }
    let program = Compiler::new(Flang).compile(source.replace("50000", "5")).unwrap();
    let values = Engine::ALL.map(|engine| {
        engine.run(&program, &limits(|_| {}), Io::default()).unwrap().value().unwrap().to_owned()
    });
    assert!(values.iter().all(|value| *value == values[0]), "{values:?}");
}

#[test]
fn large_objects_fill_nearly_half_of_the_limit() {
    let source = input("big-strings.flang").replace("keep 150", "keep 200");
    assert_eq!(within(64, Flang, &source).map(Result::unwrap), ["26214600: Integer"; 2]);
}

#[test]
fn a_big_integer_takes_only_the_room_of_its_digits() {
    let endless = input("big-capacity.atfae");
    for result in within(16, Atfae, &endless) {
        assert_fails(result, ErrorKind::Limit, "--max-memory");
    }
    // Each difference has 4 KB of digits, out of operands of 8 KB.
    let (definitions, _) = endless.split_once("def keep").unwrap();
    let counted = "def keep(n: Number, l: List): List = if (n == 0) l else keep(n - 1, Cons(near - huge, l));
        keep(1000, Nil()) match { case Nil() => 0; case Cons(h, t) => h % 7 }";
    assert_eq!(within(24, Atfae, &format!("{definitions} {counted}")).map(Result::unwrap), ["1: Number"; 2]);
}
