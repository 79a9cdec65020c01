//! What each command does, beyond the outputs that the manual shows.

use crate::{Folder, tvm};

const FAILING: &str = "function inner(x) {\n  return x + error(\"no\");\n}\n1 + inner(1);";

#[test]
fn quiet_drops_only_the_result_line() {
    tvm("run -q --lang flang -e 'print \"hi\"; 1'").prints("hi");
    tvm("run --lang flang -e 'print \"hi\"; 1'").prints("hi\n1: Integer\n");
}

#[test]
fn bytecode_is_reproducible_and_known_by_its_magic_bytes() {
    let folder = Folder::new().with("a/p.atfae", "6 * 7").with("b/p.atfae", "6 * 7");
    folder.tvm("build a/p.atfae").prints("");
    folder.tvm("build b/p.atfae -o other.js").prints("");
    assert_eq!(folder.read("a/p.tvmb"), folder.read("other.js"));
    folder.tvm("run other.js").prints("42: Number\n");
    folder.tvm("check a/p.tvmb").prints("Number\n");
    assert!(folder.tvm("disasm a/p.tvmb").stdout.contains("int              42"));
    folder.tvm("disasm --ir a/p.tvmb").fails(2, "needs the source");
    assert_eq!(std::fs::read_dir(folder.0.path()).unwrap().count(), 3, "a temporary file was left");
}

#[test]
fn build_spares_the_source_and_an_earlier_file() {
    let folder = Folder::new().with("p.tifae", "1").with("bad.tifae", "1 +").with("old.tvmb", "old");
    folder.tvm("build p.tifae -o ./p.tifae").fails(2, "own source");
    folder.tvm("build bad.tifae -o old.tvmb").fails(3, "expected an expression");
    folder.tvm("build p.tifae -o nowhere/p.tvmb").fails(2, "cannot write nowhere/p.tvmb");
    assert_eq!([folder.read("p.tifae"), folder.read("old.tvmb")], [&b"1"[..], b"old"]);
}

#[test]
fn errors_in_bytecode_keep_names_and_lines() {
    let folder = Folder::new().with("p.js", FAILING);
    folder.tvm("build p.js").prints("");
    folder.tvm("run p.tvmb").fails(1, "inner at p.js:2:14").fails(1, "<program> at p.js:4:5");
}

#[test]
fn a_bad_bytecode_file_gets_its_cause() {
    let folder = Folder::new().with("p.js", FAILING);
    folder.tvm("build p.js").prints("");
    let whole = folder.read("p.tvmb");
    let changed = |at: usize| [&whole[..at], &[whole[at] ^ 0x40], &whole[at + 1..]].concat();
    let bad = [
        (whole[..40].to_vec(), "truncated"),
        (vec![], "truncated"),
        (changed(30), "damaged"),
        (changed(4), "newer"),
        (changed(1), "magic"),
    ];
    for (bytes, cause) in bad {
        Folder::new().with("bad.tvmb", bytes).tvm("run bad.tvmb").fails(3, cause).fails(3, "bad.tvmb");
    }
}

#[test]
fn the_listings_show_each_stage() {
    let listing = |flag| {
        tvm(&format!("disasm {flag} --lang tifae -e 'def f(n) = if (n < 1) 0 else f(n - 1); f(2 + 3)'"))
            .stdout
    };
    assert!(listing("-O0").contains("tail_call_direct f#1") && listing("").contains("loop"));
    assert!(listing("--fused").contains("if s0 < 1"));
    let stages = listing("--ir");
    let (before, after) = stages.split_once("; optimised").unwrap();
    assert!(before.contains("2 + 3") && after.contains("(5)"), "{stages}");
}

#[test]
fn a_trace_stops_at_its_bound() {
    let done = tvm("trace --steps 7 --lang tifae -e 'def f(n) = f(n + 1); f(0)'");
    assert_eq!(done.fails(0, "stopped after 7 steps").stdout.lines().count(), 7);
    let done = tvm("trace -O0 --lang tifae -e '1 / 0'");
    assert!(done.fails(1, "division by zero").stdout.ends_with("fails\n"));
}

#[test]
fn a_profile_names_the_busy_function_even_if_it_was_inlined_or_ran_out() {
    let program = "def step(n) = n * 3 % 7 + n * 5 % 11; def spin(n) = spin(step(n)); spin(1)";
    let done = tvm(&format!("run --profile --fuel 5000 --lang tifae -e '{program}'"));
    assert!(done.fails(5, "--fuel").stderr.lines().nth(1).unwrap().ends_with("step"), "{done:?}");
}

#[test]
fn bench_sets_programs_side_by_side() {
    let folder = Folder::new().with("a.js", "display(1);").with("b.tifae", "2");
    let table = folder.tvm("bench --runs 2 a.js b.tifae").stdout;
    let row = |label| {
        table.lines().find(|line| line.starts_with(label)).unwrap().split_whitespace().collect::<Vec<_>>()
    };
    assert_eq!(
        (row(" "), row("runs"), row("ratio")[1]),
        (vec!["a.js", "b.tifae"], vec!["runs", "2", "2"], "1.00x")
    );
    Folder::new().with("p.js", FAILING).tvm("bench p.js").fails(1, "Error: \"no\"");
}

#[test]
fn help_version_and_completions_are_there() {
    for command in ["", "run", "check", "disasm", "build", "trace", "bench", "repl", "completions"] {
        assert!(tvm(&format!("{command} --help")).stdout.contains("Examples:\n"), "{command}");
    }
    tvm("--version").prints(concat!("tvm ", env!("CARGO_PKG_VERSION"), "\n"));
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(tvm(&format!("completions {shell}")).stdout.contains("max-memory"), "{shell}");
    }
}

#[test]
fn a_warning_changes_neither_the_status_nor_the_output() {
    let folder = Folder::new().with("p.tifae", "val a = 1 2");
    for command in ["run", "check", "disasm", "disasm --ir", "build -o -", "trace"] {
        let (warned, quiet) = (
            folder.tvm(&format!("{command} p.tifae")),
            folder.tvm(&format!("{command} --no-warnings p.tifae")),
        );
        quiet.prints(&warned.fails(0, "warning: the definition of `a` ends").stdout);
    }
}

#[test]
fn a_missing_command_or_double_dash_gets_its_cure() {
    tvm("add.tifae").fails(2, "tvm run add.tifae");
    tvm("run greet.flang Ada").fails(2, "-- Ada");
}
