//! The REPL, with piped input.

use crate::{Done, Folder};

fn repl(flags: &str, input: &str) -> Done {
    Folder::new()
        .with("lib.js", "function double(x) { return 2 * x; }")
        .fed(&format!("repl --lang {flags}"), input)
}

#[test]
fn definitions_and_types_persist_in_every_language() {
    repl("tifae", "val id = x => x\nid(id)(3)\n").prints("id: [T1] { T1 => T1 } = <function>\n3: Number\n");
    repl("atfae", "enum L { case N(); case C(Number, L) }\nval l = C(1, N());\nC(2, l)\n")
        .prints("l: L = C(1, N())\nC(2, C(1, N())): L\n");
    repl("source", "const a = \"x\"\nconst f = y => a + y;\nf(\"y\")\n")
        .prints("a: string = \"x\"\nf: string -> string = y => a + y\n\"xy\": string\n");
    repl("flang", "data T with con A of Integer\ntype U = T * T\nlet u : U = (A 1, A 2);\nu\n")
        .prints("u: T * T = (A 1, A 2)\n(A 1, A 2): T * T\n");
}

#[test]
fn earlier_effects_are_not_run_again() {
    repl("flang", "let x = { print \"once\"; 1 }\nx + 1\nx + 2\n")
        .prints("once\nx: Integer = 1\n2: Integer\n3: Integer\n");
}

#[test]
fn a_closure_keeps_the_definition_that_it_saw() {
    let done = repl("tifae", "val a = 1; def f(x) = x + a\nval a = true\nf(1)\n");
    assert!(done.stdout.ends_with("a: Boolean = true\n2: Number\n"), "{done:?}");
}

#[test]
fn unfinished_input_goes_on() {
    repl("source", "function f(x) {\n\n  return x + /* a\n comment */ 1;\n}\nf(\n1)")
        .prints("f: number -> number = function f(x) {…\n2: number\n");
    repl("tifae", "1 +").fails(0, "expected an expression");
}

#[test]
fn an_error_or_a_limit_abandons_only_its_entry() {
    let entries = "val a = 1\nval a = 2; 1 / 0\nval a = true; a + 1\n)\ndef f(n) = 1 + f(n); f(0)\ndef g(n) = g(n); g(0)\na\n";
    let done = repl("tifae --max-memory 4M --fuel 5000000", entries);
    for words in ["division by zero", "<entry 3>", "syntax error", "--max-memory", "--fuel"] {
        done.fails(0, words);
    }
    assert_eq!(done.stdout, "a: Number = 1\n1: Number\n");
}

#[test]
fn a_failed_entry_leaves_no_trace_in_the_types() {
    let done = repl("tifae", "def id(x) = x\nid(1) / 0\n:type id(1)\nid(true)\n");
    assert!(done.fails(0, "division by zero").stdout.ends_with("Number\ntrue: Boolean\n"), "{done:?}");
}

#[test]
fn the_commands_work() {
    let done = repl(
        "source",
        ":load lib.js\n:type double(display(1))\n:disasm double(4)\n:help\n:load no.js\n:nonsense\ndouble(4)\n:quit\n99",
    );
    for shown in ["double: number -> number", "\nnumber\n", "global           0 (double)", ":load FILE"] {
        assert!(done.stdout.contains(shown), "{shown}: {done:?}");
    }
    assert!(done.fails(0, "no such file").fails(0, ":nonsense").stdout.ends_with("\n8: number\n"));
}

#[test]
fn unchecked_entries_show_values_alone() {
    repl("tifae --no-check", "val w = f => f(f)\nw(x => 1)\n").prints("w = <function>\n1\n");
    repl("flang --no-check", "1").fails(2, "--no-check");
}

#[test]
fn a_prompt_takes_one_line_of_the_input() {
    assert_eq!(repl("source", "prompt(\"\")\nanswer\n2\n").stdout, "\"answer\": string\n2: number\n");
}

#[cfg(unix)]
#[test]
fn ctrl_c_abandons_only_the_running_entry() {
    use std::io::Write;
    let folder = Folder::new();
    let mut child = folder.command("repl --lang source").spawn().unwrap();
    let entries = "const a = 1\nfunction spin(x) { return spin(x); } spin(prompt(\"?\"))\nanswer\na\n";
    child.stdin.take().unwrap().write_all(entries.as_bytes()).unwrap();
    crate::limits::interrupt(&mut child);
    let done = Done::from(child.wait_with_output().unwrap());
    assert_eq!(done.fails(0, "interrupted").stdout, "a: number = 1\n1: number\n");
}
