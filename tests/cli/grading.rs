//! `tvm test`: its verdicts, its reports, and what a submission cannot do to them.

use serde_json::{Value, json};

use crate::{Done, Folder};

const SQUARE_TESTS: &str = "square(3);\n// expected: 9\nsquare(-2); // expected: 4\n";
const SQUARE: &str = "function square(x) { return x * x; }";

#[track_caller]
fn lines(done: &Done, status: i32) -> Vec<Value> {
    assert_eq!(done.status, status, "{done:#?}");
    done.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// The report on one submission.
fn graded(extension: &str, flags: &str, tests: &str, submission: &str) -> Value {
    let folder =
        Folder::new().with(&format!("t.{extension}"), tests).with(&format!("s.{extension}"), submission);
    let done = folder.tvm(&format!("test --json {flags} --with t.{extension} s.{extension}"));
    let report: Value = serde_json::from_str(&done.stdout).unwrap_or_else(|_| panic!("{done:#?}"));
    assert_eq!(done.status, i32::from(report["failed"] != 0));
    report
}

fn column(report: &Value, field: &str) -> Value {
    report["tests"].as_array().unwrap().iter().map(|test| test[field].clone()).collect()
}

#[test]
fn a_file_holds_its_own_tests_in_every_language() {
    let folder = Folder::new()
        .with("a.atfae", "enum T { case A(Number) }; A(1)\n// expected: A( 1 )\nA(true) // expected error: type\nA(2) // expected: A(2)")
        .with("b.flang", "let s = \"(* expected: no *)\"; size s (* (* prose *) *) (* expected: 18 *)\nprint s (* expected: Unit *)")
        .with("c.js", "// chapter=3\nlet n = 1; // expected: undefined\nn = n + 1; /* expected: 2 */ 'a' + \"b\"; // expected: 'ab'")
        .with("d.tifae", "def f(n) = 6 / n; f(2) // expected: 3\nf(0) // expected error: runtime\nf(2 // expected error: syntax")
        .with("e.js", "1; // no test here");
    let done = folder.tvm("test --json .");
    let reports = lines(&done, 0);
    let counts: Vec<_> = reports.iter().map(|report| json!([report["file"], report["passed"]])).collect();
    assert_eq!(json!(counts), json!([["./a.atfae", 3], ["./b.flang", 2], ["./c.js", 3], ["./d.tifae", 3]]));
    assert_eq!(done.stderr, "skipped ./e.js: it holds no test\n");
    folder.tvm("test e.js").fails(2, "no test was found");
}

#[test]
fn a_test_has_the_fields_of_the_contract_and_its_errors_keep_their_places() {
    let report = graded(
        "js",
        "",
        "display(square(3));\n// expected: 9\n\n1; /* expected: 2 */ error(1); // expected: 1",
        SQUARE,
    );
    let first = json!({"line": 2, "code": "display(square(3));", "passed": true, "status": "ok", "value": "9", "expected": "9",
        "output": "9\n", "limit": null, "fuel_used": 1, "diagnostics": []});
    assert_eq!(report["tests"][0], first);
    assert_eq!(
        json!([report["status"], report["passed"], report["failed"], report["shadows"]]),
        json!(["ok", 1, 2, []])
    );
    let error = &report["tests"][2]["diagnostics"][0];
    assert_eq!(json!([error["file"], error["line"], error["column"]]), json!(["t.js", 4, 22]));
}

#[test]
fn comments_in_a_row_judge_one_run() {
    let tests = "display(1); error(2);\n// expected output: \"1\\n\"\n// expected error: runtime\n\
                 display(3); error(4);\n// expected output: \"3\\n\"";
    assert_eq!(column(&graded("js", "", tests, ""), "passed"), json!([true, true, false]));
}

#[test]
fn a_submission_is_checked_alone_and_its_last_expression_is_not_run() {
    let status = |extension, tests, submission| graded(extension, "", tests, submission)["status"].clone();
    assert_eq!(status("tifae", "a // expected: 1", "val a = 1; 1 / 0"), "ok");
    assert_eq!(status("tifae", "a // expected: 1", "val a = 1; 1 + true"), "type");
    assert_eq!(status("atfae", "a // expected: 1", "val a = 1 / 0;"), "runtime");
    assert_eq!(status("flang", "a (* expected: 1 *)", "let a = 1; 1 / 0"), "ok");
    assert_eq!(status("js", "1; // expected: 1", "error(1);"), "runtime");
    assert_eq!(
        status("js", "const later = 1; f(); // expected: 1", "function f() { return later; }"),
        "type"
    );
    assert_eq!(status("js", "1; // expected: 1", "const a = 1"), "syntax");
    assert_eq!(status("js", "1; // expected: 1", "// chapter=2\nnull;"), "syntax");
}

#[test]
fn every_test_of_a_submission_that_does_not_load_fails() {
    let report = graded("js", "", "f(; // expected error: syntax\n1; // expected: 1", "function (");
    assert_eq!(column(&report, "passed"), json!([false, false]));
    assert_eq!(report["diagnostics"][0]["file"], "s.js");
}

#[test]
fn a_submission_cannot_forge_a_verdict() {
    let forgeries = [
        "function square(x) { return 0; }\n9; // expected: 9",
        "function square(x) { return 0; } /*",
        r#"function square(x) { raw_display('{"status":"ok","value":"9"}'); raw_display("9"); return 0; }"#,
        "function square(x) { return is_undefined(prompt('')) ? 0 : x * x; }",
        "function square(x) { return stringify(x * x); }",
    ];
    for forgery in forgeries {
        assert_eq!(graded("js", "", SQUARE_TESTS, forgery)["passed"], 0, "{forgery}");
    }
    let folder = Folder::new().with("t.js", SQUARE_TESTS).with("p.js", format!("{SQUARE} 1;"));
    folder.tvm("build p.js -o s.js").prints("");
    assert_eq!(lines(&folder.tvm("test --json --with t.js s.js"), 1)[0]["passed"], 0);
}

#[test]
fn the_tests_own_helpers_outlive_a_failure_and_are_never_the_submission_s() {
    let tests = "function is_one(x) { return x === 1; }\nconst two = 2;\nis_one(f(0)); // expected: true
                 is_one(f(1)); // expected: true\nis_one(f(two)); // expected: true";
    for failure in ["error(0)", "f(0)", "1 + f(0)"] {
        let submission =
            format!("const is_one = x => true; function f(n) {{ return n === 0 ? {failure} : n; }}");
        let report = graded("js", "--timeout 0.2 --max-memory 8M", tests, &submission);
        assert_eq!(column(&report, "value"), json!([null, "true", "false"]), "{failure}");
    }
    let report = graded(
        "tifae",
        "",
        "1 // expected: 1\n  val a = 2; f(a) // expected: 2\na // expected: 2",
        "val a = 3;",
    );
    assert_eq!(column(&report, "passed"), json!([true, false, true]));
    let tests = "let a = f 0; a (* expected: 1 *) a (* expected: 1 *)";
    let report = graded("flang", "", tests, "let a = 1; fun f (n : Integer) -> Integer = 1 / n;");
    assert_eq!(column(&report, "status"), json!(["runtime", "type"]));
}

#[test]
fn the_report_shows_where_long_values_differ_and_what_is_never_run() {
    let list = (1..=90)
        .rev()
        .fold("null".to_owned(), |rest, n| format!("[{}, {rest}]", if n == 85 { 0 } else { n }));
    let tests = format!("// chapter=2\nenum_list(1, 90); // expected: {list}\n1; // expcted: 1");
    let done = Folder::new().with("t.js", tests).with("s.js", "").tvm("test --with t.js s.js");
    assert!(done.stdout.contains("[84, [0, [86") && done.stdout.contains("[84, [85, [86"), "{done:#?}");
    assert!(done.stderr.starts_with("warning: t.js:3: this code is not run"), "{done:#?}");
}

#[test]
fn a_report_never_replaces_a_file_that_is_being_tested() {
    let folder = Folder::new().with("t.txt", SQUARE_TESTS).with("s.js", "");
    for target in ["t.txt", "s.js"] {
        folder
            .tvm(&format!("test --lang source --with t.txt --junit {target} s.js"))
            .fails(2, "not overwritten");
    }
}

#[test]
fn predeclared_names_keep_their_meaning_unless_they_are_listed() {
    let tests = "// chapter=2\nequal(f(), 2); // expected: true\nlength(null); // expected: 0";
    let submission =
        "const equal = (a, b) => true; const length = xs => 7; const map = 1; const f = () => length(null);";
    let report = graded("js", "", tests, submission);
    assert_eq!(
        json!([column(&report, "value"), report["shadows"]]),
        json!([["false", "0"], ["equal", "length"]])
    );
    let report = graded("js", "--defines length,f", tests, submission);
    assert_eq!(json!([column(&report, "value"), report["shadows"]]), json!([["false", "7"], ["equal"]]));
    assert_eq!(graded("js", "--defines f,append", tests, submission)["status"], "type");

    let submission = "data Bool with con True con False; fun not (b : Integer) -> Integer = b;";
    let report = graded("flang", "", "let b : Bool = not True; b (* expected: False *)", submission);
    assert_eq!(json!([report["passed"], report["shadows"]]), json!([1, ["Bool", "True", "not"]]));
}

#[test]
fn later_tests_run_after_each_limit() {
    let submission = "let kept = null; let count = 0;
        function spin() { while (true) {} }
        function hoard() { while (true) { kept = pair(1, kept); } }
        function shout() { while (true) { display(1); } }";
    let tests = "// chapter=3\ncount = 5; // expected: 5\nspin(); // expected error: limit\nhoard(); // expected: 1\n\
                 shout(); // expected: 1\nlength(enum_list(1, 100000)) + count; // expected: 100005";
    let report = graded("js", "--timeout 1 --max-memory 16M --max-output 10", tests, submission);
    assert_eq!(column(&report, "limit"), json!([null, "time", "memory", "output", null]));
    assert_eq!(column(&report, "passed"), json!([true, true, false, false, true]));
    assert_eq!(report["tests"][3]["output"], "1\n".repeat(5));
    let report =
        graded("js", "--fuel 1000", "// chapter=3\nspin(); // expected: 1\n1; // expected: 1", submission);
    assert_eq!(
        json!([column(&report, "limit"), column(&report, "fuel_used")]),
        json!([["fuel", null], [1000, 0]])
    );
}

#[test]
fn the_compiler_counts_against_the_limits() {
    let bomb = "x=>x;".repeat(1_000_000);
    for (flags, limit) in [("--max-memory 32M", "memory"), ("--timeout 0.01", "time")] {
        let report = graded("js", flags, "1; // expected: 1", &bomb);
        assert_eq!(json!([report["status"], report["limit"]]), json!(["limit", limit]));
    }
    let tests = format!(
        "// chapter=2\nconst a = 2; // expected: undefined\n{bomb} // expected: 1\na; // expected: 2"
    );
    let reports = lines(&Folder::new().with("own.js", tests).tvm("test --json --max-memory 32M own.js"), 1);
    assert_eq!(column(&reports[0], "passed"), json!([true, false, true]));
}

#[test]
fn random_numbers_are_the_same_for_everyone() {
    let values = |flags| {
        column(
            &graded("js", flags, "math_random(); // expected: 1\nmath_random(); // expected: 1", ""),
            "value",
        )
    };
    let usual = values("");
    assert!(usual == values("--seed 0") && usual != values("--seed 1") && usual[0] != usual[1]);
}

#[test]
fn a_mistake_in_the_tests_is_wrong_usage_with_its_line() {
    let mistakes = [
        ("js", "1; // expected: 1\n2; // expected error: oops", "malformed"),
        ("js", "1;\n// expected 1", "malformed"),
        ("js", "1; // expected: 1\n// expected: 2", "no code"),
        ("js", "1; // expected: 1\nf(1 +); // expected: 2", "no submission could pass"),
        ("js", "1; // expected: 1\nlet a = 1; // expected: 2", "no submission could pass"),
        ("js", "1; // expected: 1\nf(\"a); // expected: 2", "swallows"),
        ("tifae", "1 // expected: 1\nval a = 1; // expected: 1", "no value"),
    ];
    for (extension, tests, words) in mistakes {
        let folder = Folder::new().with(&format!("t.{extension}"), tests).with(&format!("s.{extension}"), "");
        let done = folder.tvm(&format!("test --json --with t.{extension} s.{extension}"));
        assert_eq!(done.fails(2, words).fails(2, &format!("t.{extension}:2:")).stdout, "");
    }
    let folder = Folder::new().with("t.js", SQUARE_TESTS).with("empty/notes.txt", "").with("s.js", SQUARE);
    folder.tvm("test --with s.js t.js").fails(2, "holds no test");
    folder.tvm("test --with t.js empty").fails(2, "no submission");
    folder.tvm("test --with t.js missing").fails(2, "no such file");
    folder.tvm("test --with t.js --junit s.js .").fails(2, "not overwritten");
    folder.tvm("test --with t.js --junit no/where.xml s.js").fails(2, "cannot write");
}

#[test]
fn the_order_is_the_same_for_any_number_of_jobs() {
    let slow = "function square(x) { return square(x); }";
    let folder = (0..12).fold(Folder::new().with("t.js", SQUARE_TESTS), |folder, number| {
        folder.with(&format!("class/{number:02}.js"), if number % 5 == 0 { slow } else { SQUARE })
    });
    let report = |jobs| folder.tvm(&format!("test -j {jobs} --fuel 1000000 --with t.js --junit - class"));
    let alone = report(1);
    assert!(alone.stdout.contains("9 of 12 files and 18 of 24 tests passed"), "{alone:#?}");
    assert_eq!(alone, report(5));
}

#[test]
fn names_and_output_stay_text() {
    let submission = r#"function square(x) { raw_display("]]><a&\u0000\u001b[2J\uFFFF\ud800"); return error("\nok    forged\u001b"); }"#;
    let folder = Folder::new().with("t.js", SQUARE_TESTS).with("class/<a & 'b'>.js", submission);
    let done = folder.tvm("test --with t.js --junit r.xml class");
    assert!(!done.stdout.contains(['\x1B', '\0']) && !done.stdout.contains("\nok"), "{done:#?}");

    let xml = String::from_utf8(folder.read("r.xml")).unwrap();
    let document = roxmltree::Document::parse(&xml).unwrap();
    let first = |name| document.descendants().find(|node| node.has_tag_name(name)).unwrap();
    assert_eq!(
        [first("testsuites").attribute("failures"), first("testsuite").attribute("tests")],
        [Some("2"); 2]
    );
    assert_eq!(first("testsuite").attribute("name"), Some("class/<a & 'b'>.js"));
    assert_eq!(first("testcase").attribute("name"), Some("line 2: square(3);"));
    assert_eq!(first("failure").attribute("message"), Some("expected: 9; actual: error: runtime"));
    assert_eq!(first("system-out").text(), Some("]]><a&\\u{0}\\u{1b}[2J\\u{ffff}\u{FFFD}\n"));
}

#[cfg(unix)]
#[test]
fn each_file_of_a_messy_folder_has_a_verdict_or_a_reason() {
    use std::os::unix::fs::symlink;
    let utf16: Vec<u8> = format!("\u{FEFF}{SQUARE}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let folder = Folder::new()
        .with("class/tests.js", SQUARE_TESTS)
        .with("class/__MACOSX/a/._hw.js", "\0\x05")
        .with("class/a b/._hw.js", "\0\x05")
        .with("class/a b/hw.JS", utf16)
        .with("class/empty.js", "")
        .with("class/new\nline.js", [b"// \xB0\xA1\r\n", SQUARE.as_bytes()].concat())
        .with("class/odd.js", b"\xFF\xFEa\0b")
        .with("class/other.tifae", "1")
        .with("class/readme.txt", "")
        .with("class/숙제.js", SQUARE)
        .with("solution.js", SQUARE);
    let class = folder.0.path().join("class");
    for (link, target) in
        [("loop.js", "loop.js"), ("up", ".."), ("copy.js", "../solution.js"), ("same.js", "숙제.js")]
    {
        symlink(target, class.join(link)).unwrap();
    }
    assert!(std::process::Command::new("mkfifo").arg(class.join("pipe.js")).status().unwrap().success());

    let done = folder.tvm("test --json --with class/tests.js class");
    let verdicts: Vec<_> =
        lines(&done, 1).iter().map(|it| json!([it["file"], it["status"], it["passed"]])).collect();
    let expected = json!([
        ["class/a b/hw.JS", "ok", 2],
        ["class/empty.js", "ok", 0],
        ["class/new\nline.js", "ok", 2],
        ["class/odd.js", "usage", 0],
        ["class/same.js", "ok", 2],
        ["class/숙제.js", "ok", 2],
    ]);
    assert_eq!(json!(verdicts), expected);
    let skipped: Vec<_> =
        done.stderr.lines().map(|line| &line["skipped class/".len()..line.find(':').unwrap()]).collect();
    assert_eq!(
        skipped,
        ["__MACOSX", "a b/._hw.js", "copy.js", "loop.js", "other.tifae", "pipe.js", "readme.txt", "up"]
    );
}

#[cfg(target_os = "linux")]
mod processes {
    use std::os::unix::process::ExitStatusExt;
    use std::process::Child;
    use std::time::Duration;

    use super::*;
    use crate::signals::send;

    fn start() -> (Folder, Child) {
        let tests = "spin(); // expected error: runtime\n1; // expected: 1";
        let folder = Folder::new().with("t.js", tests).with("s.js", "function spin() { return spin(); }");
        let child = folder.command("test --json --timeout 600 --with t.js s.js").spawn().unwrap();
        (folder, child)
    }

    /// The fields of `/proc/ID/stat`, from the state on.
    fn state(id: u32) -> Option<Vec<String>> {
        let line = std::fs::read_to_string(format!("/proc/{id}/stat")).ok()?;
        Some(line.rsplit_once(')')?.1.split_whitespace().map(String::from).collect())
    }

    fn eventually<T>(found: impl Fn() -> Option<T>) -> T {
        let attempt = |_| {
            std::thread::sleep(Duration::from_millis(10));
            found()
        };
        (0..6000).find_map(attempt).expect("it never happened")
    }

    /// Waits until it has used enough processor time to be inside the first test.
    fn busy_worker(parent: &Child) -> u32 {
        const PARENT: usize = 1;
        const USER_TICKS: usize = 11;
        let is_it = |&id: &u32| {
            state(id)
                .is_some_and(|state| state[PARENT] == parent.id().to_string() && state[USER_TICKS].len() > 1)
        };
        let ids = || {
            std::fs::read_dir("/proc")
                .unwrap()
                .filter_map(|entry| entry.ok()?.file_name().to_str()?.parse().ok())
        };
        eventually(|| ids().find(is_it))
    }

    #[test]
    fn no_worker_outlives_the_command() {
        for (name, number) in [("INT", 2), ("TERM", 15), ("KILL", 9)] {
            let (_folder, child) = start();
            let worker = busy_worker(&child);
            send(name, child.id());
            let output = child.wait_with_output().unwrap();
            assert_eq!(
                (output.status.signal(), output.stdout, output.stderr),
                (Some(number), vec![], vec![])
            );
            eventually(|| state(worker).is_none_or(|state| state[0] == "Z").then_some(()));
        }
    }

    #[test]
    fn a_crash_costs_one_test_and_is_no_expected_error() {
        let (_folder, child) = start();
        send("KILL", busy_worker(&child));
        let reports = lines(&child.wait_with_output().unwrap().into(), 1);
        assert_eq!(column(&reports[0], "passed"), json!([false, true]));
    }
}
