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
    crate::signals::interrupt(&mut child);
    let done = Done::from(child.wait_with_output().unwrap());
    assert_eq!(done.fails(0, "interrupted").stdout, "a: number = 1\n1: number\n");
}

#[cfg(unix)]
#[test]
fn ctrl_c_and_the_time_out_end_a_prompt() {
    use std::io::{BufRead, BufReader, Write};
    for (flags, message) in [("", "interrupted"), ("--timeout 0.2", "--timeout")] {
        let folder = Folder::new();
        let mut child = folder.command(&format!("repl --lang source {flags}")).spawn().unwrap();
        let mut input = child.stdin.take().unwrap();
        input.write_all(b"prompt(\"?\")\n").unwrap();
        if flags.is_empty() {
            crate::signals::interrupt(&mut child);
        }
        let mut errors = BufReader::new(child.stderr.take().unwrap()).lines();
        assert!(errors.any(|line| line.unwrap().contains(message)));
        input.write_all(b"1 + 1\n").unwrap();
        drop(input);
        assert_eq!(child.wait_with_output().unwrap().stdout, b"2: number\n");
    }
}

#[test]
fn only_an_entrys_own_definitions_are_shown() {
    repl("tifae", "val x = true; { val x = 1; x }\nx\n")
        .prints("x: Boolean = true\n1: Number\ntrue: Boolean\n");
}

#[test]
fn a_def_shows_that_it_has_one_type() {
    let done = repl("tifae", "def id(x) = x\n:type id\nid(1)\n:env\nid(true)\n");
    assert_eq!(
        done.fails(0, "`val` generalises").stdout,
        "id: T1 => T1 = <function>\nT1 => T1\n1: Number\nid: Number => Number = <function>\n"
    );
}

#[cfg(unix)]
#[test]
fn an_indented_line_that_can_start_nothing_continues_the_entry() {
    repl("source", "const a = 1 < 2\n    ? 3\n    // or else\n    : 4;\na\n  + 1\n  :type a\n  -1\n")
        .prints("a: number = 3\n4: number\nnumber\n-1: number\n");
    repl("atfae", "enum E { case A() }\nA()\n  match { case A() => 1 }\n").prints("1: Number\n");
    repl("flang", "data T with con A\n  con B\nB\n").prints("B: T\n");
    assert_eq!(repl("source", "1\n+ 2\n").fails(0, "unary `+`").stdout, "1: number\n");
}

#[cfg(unix)]
#[test]
fn a_mistake_in_a_pasted_function_is_one_error() {
    let done = repl("source", "function f(x) {\n  const y = x +;\n  return y;\n}\n5\n");
    assert_eq!((done.stderr.matches("error").count(), &*done.stdout), (1, "5: number\n"), "{done:?}");
}

#[test]
fn a_long_entry_ends_where_it_is_whole() {
    let sum = "1 +\n".repeat(2000) + "/* a\n" + &"long\n".repeat(100) + "comment */ (\n1\n)\n7\n";
    for margin in ["", "  "] {
        let body = format!("{margin}val x = x + 1;\n").repeat(100);
        repl("tifae", &format!("def f(x) =\n{body}{margin}x\nf(0)\n"))
            .prints("f: Number => Number = <function>\n100: Number\n");
    }
    repl("tifae", &sum).prints("2001: Number\n7: Number\n");
}

#[test]
fn a_source_function_can_wait_for_a_later_declaration() {
    let entries = "const f = n => g(n) + 1\nf(1)\nconst g = n => n * 2; f(2)\nconst g = n => 0\nf(3)\n";
    for flags in ["source", "source --no-check"] {
        let done = repl(flags, entries);
        done.fails(0, "warning: `g` is not declared yet").fails(0, "run-time error");
        let values: Vec<_> =
            done.stdout.lines().filter(|line| !line.contains('=')).map(|line| &line[..1]).collect();
        assert_eq!(values, ["5", "7"], "{done:?}");
    }
    repl("source", "g(1)\n").fails(0, "unknown name `g`");
}

#[test]
fn an_awaited_name_has_one_type_and_survives_a_failed_declaration() {
    let entries = "const f = n => g(n) * 2\nconst g = n => \"\"\nconst g = n => 1; error(0)\nf(1)\nconst g = n => n\nf(4)\n";
    let done = repl("source --no-warnings", entries);
    done.fails(0, "already used as").fails(0, "Error: 0");
    assert_eq!(done.stderr.matches("run-time error").count(), 2, "{done:?}");
    assert!(!done.stderr.contains("warning") && done.stdout.ends_with("\n8: number\n"), "{done:?}");
}

#[test]
fn a_file_can_be_loaded_first_and_under_any_spelling() {
    let folder = Folder::new().with("my hw.tifae", "val a = 1");
    let input = ":load my\\ hw.tifae\n:load \"my hw.tifae\"\n:l my hw.tifae\n:load ~/my\\ hw.tifae\n";
    let mut command = folder.command("repl 'my hw.tifae'");
    let mut child = command.env("HOME", folder.0.path()).spawn().unwrap();
    std::io::Write::write_all(&mut child.stdin.take().unwrap(), input.as_bytes()).unwrap();
    Done::from(child.wait_with_output().unwrap()).prints(&"a: Number = 1\n".repeat(5));
    folder.tvm("repl absent.tifae").fails(2, "no such file");
    folder.tvm("repl notes.txt").fails(2, "--lang");
}

#[test]
fn reloading_starts_afresh_unless_a_file_fails() {
    use std::io::{BufRead, BufReader, Write};
    let folder = Folder::new().with("a.atfae", "enum E { case A() } val old = 1");
    let mut child = folder.command("repl a.atfae").spawn().unwrap();
    let (mut input, mut lines) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    let mut after = |content: &str, entries: &str| {
        std::fs::write(folder.0.path().join("a.atfae"), content).unwrap();
        input.write_all(entries.as_bytes()).unwrap();
        lines.next().unwrap().unwrap()
    };
    assert_eq!(after("enum E { case A() } val old = 1", ""), "old: Number = 1");
    assert_eq!(after("val broken = true + 1", ":reload\nold\n"), "1: Number");
    assert_eq!(after("enum E { case B() } val new = 2", ":reload\n"), "new: Number = 2");
    assert_eq!(after("", ":env\n:quit\n"), "B: () => E");
    assert_eq!(lines.map(Result::unwrap).collect::<Vec<_>>(), ["new: Number = 2"]);
    assert!(child.wait().unwrap().success());
}

#[test]
fn an_entry_can_be_explained() {
    repl("tifae", "val a = 1\n:explain -a\n")
        .prints("a: Number = 1\nτ-Neg  -a : Number\n  τ-Id  a : Number\nNumber\n");
}

#[test]
fn a_word_that_is_meant_as_a_command_gets_a_pointer() {
    repl("source", "exit\n").fails(0, ":quit");
    repl("flang", "help\n").fails(0, ":help");
    repl("tifae", "val exit = 1\nexit\n").prints("exit: Number = 1\n1: Number\n");
}

#[test]
fn a_function_learns_its_type_from_the_name_that_it_waited_for() {
    let done = repl("source --no-warnings", "const f = x => g(x)\nconst g = x => x < 1\n:type f\n");
    done.prints("f: T1 -> T2 = x => g(x)\ng: number -> bool = x => x < 1\nnumber -> bool\n");
}

#[test]
fn the_chapter_can_be_raised_and_the_definitions_stay() {
    let entries = "const list = 2\nconst twice = x => list * x\nlet y = 1\n:chapter 3\nlet y = twice(list)\ny = y + 1\n\
        map(twice, pair(y, null))\n:chapter 2\n:chapter 9\ntwise(1)\n";
    let done = repl("source", entries);
    done.fails(0, "`:chapter 3`")
        .fails(0, "cannot go back to Source §2")
        .fails(0, "1 to 4")
        .fails(0, "mean `twice`");
    assert!(done.stdout.ends_with("\ny = 4\n5\n[10, null]\n"), "{done:?}");
    let reloaded = repl("source --chapter 2", ":chapter 3\n:load lib.js\n:reload\nlet z = double(1)\n");
    assert!(reloaded.stdout.ends_with("\nz = 2\n"), "{reloaded:?}");
    repl("tifae", ":chapter 2\n").fails(0, "no chapters");
}

#[test]
fn help_is_given_on_a_name() {
    let done = repl(
        "source --chapter 2",
        ":help accumulate\nconst map = 1\n:help map\n:help :load\n:help nothing\n",
    );
    let lines: Vec<_> = done.fails(0, "`nothing`").stdout.lines().collect();
    assert!(lines[0].starts_with("accumulate(") && lines[2..4] == ["map = 1"; 2], "{done:?}");
    assert!(lines.len() == 5 && lines[4].contains("run a file"), "{done:?}");
    assert!(repl("flang", ":help size\n").stdout.contains("String -> Integer"));
}

#[test]
fn without_a_language_the_flag_is_named() {
    Folder::new().tvm("repl").fails(2, "--lang");
}
