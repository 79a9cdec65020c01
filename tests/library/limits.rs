//! Programs that would take all the memory or time there is.

use std::sync::Arc;
use std::time::Duration;

use tvm::Language::{self, Atfae, Flang, Source, Tifae};
use tvm::{Chapter, Compiler, ErrorKind, Io, Limits, Program};

use crate::{assert_fails, limits, printed, programs, run};

const SHARED_TREE: &str = "data T with con L con N of T * T; fun t (n : Integer) -> T = if n == 0 then L else { let s = t (n - 1); N (s, s) }; t 60";

fn compiled(language: Language, source: &str) -> Program {
    Compiler::new(language).compile(source).unwrap()
}

#[test]
fn whatever_grows_meets_the_memory_limit() {
    let hungry = [
        (Tifae, "def f(x) = 1 + f(x); f(0)"),
        (Tifae, "def f(k) = f(x => k(x)); f(x => x)"),
        (Tifae, "def f(n) = k => f(n * 3)(x => k(x) + n); f(1)(x => x)"),
        (Source, "function f(s) { return f(s + s); } f(\"ab\");"),
        (Source, "function f(s) { return f(stringify(s)); } f(\"\");"),
        (Flang, "fun f (s : String) -> Unit = f (s @ s); f \"ab\""),
        (Flang, "fun f (x : Integer) -> Integer = try f x catch { _ => 0 }; f 0"),
        (Flang, "fun f (x : Integer) -> Unit = { print \"more\"; f x }; f 0"),
        (Flang, SHARED_TREE),
    ];
    for (language, source) in hungry {
        assert_fails(
            printed(&compiled(language, source), &limits(|it| it.max_memory = 8 << 20)),
            ErrorKind::Limit,
            "8M (--max-memory)",
        );
    }
}

#[test]
fn a_value_that_is_not_printed_costs_nothing() {
    let outcome =
        compiled(Flang, SHARED_TREE).run(&Limits::default(), Io::default().print_value(false)).unwrap();
    assert_eq!((outcome.value(), outcome.type_name()), (None, Some("T")));
}

#[test]
fn garbage_and_tail_calls_run_in_constant_memory() {
    let churn = "enum B { case B(Number) } def f(n: Number, b: B): Number = b match { case B(x) => if (n == 0) x else f(n - 1, B(x + 1)) };";
    let program = compiled(Atfae, &format!("{churn} f(2000000, B(0)) + f(200000, B(100000000000000000000))"));
    assert_eq!(
        printed(&program, &limits(|it| it.max_memory = 1 << 20)).unwrap(),
        "100000000000002200000: Number"
    );
}

#[test]
fn recursion_goes_ten_million_deep() {
    assert_eq!(
        run(Tifae, "def f(x) = if (x == 0) 0 else 1 + f(x - 1); f(10000000)").unwrap(),
        "10000000: Number"
    );
}

#[test]
fn a_recursion_that_is_over_gives_back_its_frames_and_its_catchers() {
    let source = "
        fun deep (n : Integer) -> Integer = if n == 0 then 0 else 1 + (try deep (n - 1) catch { s => 0 });
        fun more (k : Integer -> Integer) (x : Integer) -> Integer = k (x + 1);
        fun chain (n : Integer) (k : Integer -> Integer) -> Integer = if n == 0 then k 0 else chain (n - 1) (more k);
        fun plus (a : Integer) (b : Integer) -> Integer = a + b;
        let d = deep 1400000;
        chain 1000000 (plus d)";
    let result = printed(&compiled(Flang, source), &limits(|it| it.max_memory = 64 << 20));
    assert_eq!(result.unwrap(), "2400000: Integer");
}

#[test]
fn a_stack_that_nearly_fills_the_limit_is_not_scanned_over_and_over() {
    let source = "
        function churn(i, kept) { return i === 0 ? 0 : churn(i - 1, i % 100 === 0 ? null : pair(i, kept)); }
        function down(n) { return n === 0 ? churn(3000000, null) : n + down(n - 1); }
        down(1000000);";
    let program = Compiler::new(Source).chapter(Chapter::Two).compile(source).unwrap();
    let run = |limit| program.run(&limits(|it| it.max_memory = limit), Io::default());
    // Halving finds the tightest limit, where the collector has the least room.
    let (mut too_little, mut enough) = (4 << 20, 64 << 20);
    while enough - too_little > 8 << 10 {
        let middle = usize::midpoint(too_little, enough);
        *(if run(middle).is_ok() { &mut enough } else { &mut too_little }) = middle;
    }
    let statistics = run(enough).unwrap().statistics();
    assert!(statistics.major_collections * 10 < statistics.minor_collections, "{statistics:?}");
}

#[test]
fn the_text_of_a_ring_ends_with_the_fuel() {
    let source = "const ring = list('a', 'b', 'c'); set_tail(tail(tail(ring)), ring); list_to_string(ring);";
    let program = Compiler::new(Source).chapter(Chapter::Three).compile(source).unwrap();
    let limits = limits(|it| {
        it.fuel = Some(1000);
        it.max_memory = 2 << 20;
    });
    assert_fails(printed(&program, &limits), ErrorKind::Limit, "--fuel");
}

#[test]
fn constant_folding_leaves_huge_results_to_the_run() {
    let doubled = "let s = \"ab\";".to_owned() + &"let s = s @ s;".repeat(60) + "size s";
    assert_fails(
        printed(&compiled(Flang, &doubled), &limits(|it| it.max_memory = 8 << 20)),
        ErrorKind::Limit,
        "--max-memory",
    );
    let squared = "val n = 2;".to_owned() + &"val n = n * n;".repeat(60) + "n";
    assert_fails(run(Tifae, squared), ErrorKind::Limit, "16777216 bits");
}

#[test]
fn whatever_never_ends_meets_fuel_time_and_an_interrupt() {
    let endless = [
        (Tifae, "def f(x) = f(x); f(0)"),
        (Source, "function f(x) { return g(x); } function g(x) { return f(stringify(1)); } f(\"\");"),
        (Flang, "fun f (x : Integer) -> Integer = try 1 / x catch { _ => f x }; f 0"),
    ];
    for program in endless.map(|(language, source)| compiled(language, source)) {
        assert_fails(printed(&program, &limits(|it| it.fuel = Some(10_000))), ErrorKind::Limit, "--fuel");
        assert_fails(
            printed(&program, &limits(|it| it.timeout = Some(Duration::from_millis(20)))),
            ErrorKind::Limit,
            "--timeout",
        );
        assert_fails(
            printed(&program, &limits(|it| it.interrupt = Some(Arc::new(true.into())))),
            ErrorKind::Interrupted,
            "interrupted",
        );
    }
}

/// Output that sets an interrupt flag.
struct Tripwire(Arc<std::sync::atomic::AtomicBool>);

impl std::io::Write for Tripwire {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.0.store(true, std::sync::atomic::Ordering::Relaxed);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_long_way_back_from_recursion_is_watched_too() {
    let program =
        compiled(Source, "function f(n) { return n === 0 ? display(0) : 1 + f(n - 1); } f(1000000);");
    let mut output = Tripwire(Arc::default());
    let limits = limits(|it| it.interrupt = Some(output.0.clone()));
    assert_fails(
        program.run(&limits, Io::default().output(&mut output).print_value(false)),
        ErrorKind::Interrupted,
        "interrupted",
    );
}

#[test]
fn under_any_memory_limit_a_program_is_right_or_says_so() {
    for (file, language, source) in programs("examples") {
        let program = compiled(language, &source);
        let expected = printed(&program, &Limits::default()).unwrap();
        let results: Vec<_> =
            (0..40).map(|step| printed(&program, &limits(|it| it.max_memory = step * step * 701))).collect();
        assert!(results[0].is_err() && results[39].is_ok(), "{file:?}");
        for result in results {
            match result {
                Ok(text) => assert_eq!(text, expected, "{file:?}"),
                failure => assert_fails(failure, ErrorKind::Limit, "--max-memory"),
            }
        }
    }
}

#[test]
fn a_text_is_printed_whole_or_the_fuel_runs_out() {
    for length in [1022, 1023, 2045, 2046, 5000] {
        let text = format!("\"{}\"", "a".repeat(length));
        let program = compiled(Source, &format!("{text};"));
        let results: Vec<_> =
            (0..8).map(|fuel| printed(&program, &limits(|it| it.fuel = Some(fuel)))).collect();
        assert!(results[0].is_ok() == (length == 1022) && results[7].is_ok(), "{length}");
        for result in results {
            match result {
                Ok(whole) => assert_eq!(whole, text),
                failure => assert_fails(failure, ErrorKind::Limit, "--fuel"),
            }
        }
    }
}

#[test]
fn the_output_limit_blames_the_write_that_passes_it() {
    let source = "function f(n) { return n === 0 ? 0 : 1 + f(n - 1); }
        for (let i = 0; i < 3000; i = i + 1) { display(7); }
        f(1000);";
    let program = Compiler::new(Source).chapter(Chapter::Three).compile(source).unwrap();
    for most in [3, 2000, 5999] {
        let error = printed(&program, &limits(|it| it.max_output = Some(most))).unwrap_err();
        assert!(error.to_string().contains(":2:48"), "{error}");
    }
}

#[test]
fn output_is_cut_between_characters_and_anywhere_in_other_bytes() {
    for (text, most, expected) in
        [("a🐄b", 4, &b"a"[..]), ("a🐄b", 5, "a🐄".as_bytes()), (r"a\128\128\128", 2, b"a\x80")]
    {
        let (program, mut output) = (compiled(Flang, &format!("print \"{text}\"")), Vec::new());
        let result = program.run(&limits(|it| it.max_output = Some(most)), Io::default().output(&mut output));
        assert_fails(result, ErrorKind::Limit, "--max-output");
        assert_eq!(output, expected);
    }
}

#[test]
fn the_fuel_used_is_enough_to_reach_the_same_error() {
    for source in
        ["g => g()", "g => 1 + g()", "g => (() => g)(g)", "g => head(g)", "g => (h => h(...g))(math_max)"]
    {
        let compiler = Compiler::new(Source).chapter(Chapter::Four).optimise(false);
        let program = compiler.compile(format!("({source})(1);")).unwrap();
        let error = printed(&program, &Limits::default()).unwrap_err();
        let again = printed(&program, &limits(|it| it.fuel = Some(error.fuel_used()))).unwrap_err();
        assert_eq!((error.kind(), again.to_string()), (ErrorKind::Runtime, error.to_string()));
    }
}
