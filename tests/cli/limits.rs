//! Runs that are cut short, by a limit or from outside.

use std::io::{BufRead, BufReader};

use serde_json::json;

use crate::json::object;
use crate::{Done, Folder, tvm};

const SPIN: &str = "display(1); function spin(n) { return spin(n + 1); } 1 + spin(0);";

#[test]
fn each_limit_names_its_flag_and_keeps_the_output() {
    let deep = "display(1); function deep(n) { return 1 + deep(n); } deep(0);";
    for (flags, program) in [("--fuel 1000", SPIN), ("--timeout 0.2", SPIN), ("--max-memory 8M", deep)] {
        let done = Folder::new().with("p.js", program).tvm(&format!("run {flags} p.js"));
        assert_eq!(done.fails(5, flags.split_once(' ').unwrap().0).stdout, "1\n");
    }
}

#[test]
fn a_time_out_ends_even_a_read_that_blocks() {
    let folder = Folder::new().with("p.js", "display(1); prompt(\"\");");
    let mut child = folder.command("run --json --timeout 1 p.js").spawn().unwrap();
    let _open_and_silent = child.stdin.take();
    let answer = object(&child.wait_with_output().unwrap().into(), 5);
    assert!(answer["status"] == "limit" && answer["output"] == "1\n", "{answer}");
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let folder = Folder::new().with("p.js", "function f(n) { return f(display(n) + 1); } f(0);");
    let mut child = folder.command("run p.js").spawn().unwrap();
    assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap(), "0");
    let done = Done::from(child.wait_with_output().unwrap());
    assert_eq!((done.status, &*done.stderr), (141, ""));
}

#[test]
fn fuel_is_exact() {
    let countdown = |fuel| {
        tvm(&format!(
            "run -O0 --fuel {fuel} --lang tifae -e 'def f(n) = if (n == 0) 0 else f(n - 1); f(9999)'"
        ))
    };
    countdown(10_000).prints("0: Number\n");
    countdown(9_999).fails(5, "--fuel");
}

#[test]
fn the_fuel_used_is_just_enough() {
    let program = "// chapter=3\nlet s = \"ab\"; for (let i = 0; i < 15; i = i + 1) { s = s + s; } length(map(display, enum_list(1, 5000)));";
    let folder = Folder::new().with("p.js", program);
    let used = object(&folder.tvm("run --json p.js"), 0)["fuel_used"].as_u64().unwrap();
    assert_eq!(object(&folder.tvm(&format!("run --json --fuel {used} p.js")), 0)["fuel_used"], used);
    let short = object(&folder.tvm(&format!("run --json --fuel {} p.js", used - 1)), 5);
    assert_eq!(json!([short["limit"], short["fuel_used"]]), json!(["fuel", used - 1]));
}

#[test]
fn output_stops_at_its_limit() {
    let run = |limit: usize, language: &str, program: &str| {
        tvm(&format!("run --max-output {limit} --lang {language} -e '{program}'"))
    };
    let program = r#"print "ab"; 10"#;
    run(15, "flang", program).prints("ab\n10: Integer\n");
    assert_eq!(run(14, "flang", program).fails(5, "--max-output").stdout, "ab");
    run(2, "flang", r#"print "ab""#).prints("ab");
    assert_eq!(run(3, "source", r#"raw_display("aa한");"#).fails(5, "--max-output").stdout, "aa");
    let asked = run(3, "source", r#"display(1); prompt("why?");"#);
    assert!(asked.fails(5, "--max-output").stderr.starts_with("wlimit"), "{asked:?}");

    // Its text would have 2⁶⁰ parts.
    let doubling =
        "// chapter=2\nfunction f(n, x) { return n === 0 ? x : f(n - 1, pair(x, x)); } display(f(60, 1));";
    assert_eq!(run(5000, "source", doubling).fails(5, "--max-output").stdout.len(), 5000);
}

#[test]
fn a_seed_repeats_every_way_of_drawing() {
    let drawn = |flags: &str| {
        let program = "// chapter=2\npair(math_random(), head(list(math_random))());";
        tvm(&format!("run {flags} --lang source -e '{program}'")).stdout
    };
    assert_eq!(drawn("--seed 7"), drawn("--seed 7 -O0"));
    assert!(drawn("--seed 7") != drawn("--seed 8") && drawn("") != drawn(""));
}

#[test]
fn a_time_out_covers_reading_the_source() {
    let mut child =
        Folder::new().command("run --json --timeout 0.1 --lang source -").current_dir(".").spawn().unwrap();
    let _open_and_silent = child.stdin.take();
    assert_eq!(object(&child.wait_with_output().unwrap().into(), 5)["limit"], "time");
}

#[cfg(target_os = "linux")]
#[test]
fn memory_that_the_system_refuses_is_a_limit() {
    let within_a_gigabyte = |program: &str| -> Done {
        let script = "ulimit -v 1000000; exec \"$0\" run --lang source -e \"$1\"";
        std::process::Command::new("sh").args(["-c", script, crate::TVM, program]).output().unwrap().into()
    };
    within_a_gigabyte("1 + 1;").prints("2\n");
    let done = within_a_gigabyte("display(1); function f(s) { return f(s + s); } f(\"a\");");
    assert_eq!(done.fails(5, "the system refused").stdout, "1\n");
}
