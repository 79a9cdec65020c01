//! The promise of `--max-memory`: whatever a program fills, the process stays within the limit plus 32 MB.

use std::fs;
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

use crate::Folder;

const ALLOWANCE_MEGABYTES: usize = 32;
/// The last is large enough that an error of a fifth shows.
const LIMITS_IN_MEGABYTES: [usize; 3] = [3, 40, 160];

/// In the programs, `MEGABYTES` stands for the limit.
const SOURCE_HELPERS: &str = "// chapter=4
    function doubled(s, n) { return n === 0 ? s : doubled(s + s, n - 1); }
    function filled(n, x) { const a = []; for (let i = 0; i < n; i = i + 1) { a[i] = x; } return a; }
    function keep(make) { let xs = null; while (true) { xs = pair(make(), xs); } }
    function down(n, turn, then) { return n === 0 ? 0 : down(n - 1, turn, then) + (n === turn ? then() : n); }
    const page = doubled('0123456789abcdef', 8);";

const STACK: &str = "function f(n) { return 1 + f(n + 1); } f(0);";
const STACK_THEN_HEAP: &str = "down(24000 * MEGABYTES, 12500 * MEGABYTES, () => keep(() => 1));";
const ARRAY: &str = "const a = []; for (let i = 0; true; i = i + 100) { a[i] = i; }";

/// Runs a program that must reach the memory limit, and compares its peak with the promise.
fn sweep(language: &str, flags: &str, program: &str, prepare: impl Fn(&mut Command)) {
    let helpers = if language == "source" { SOURCE_HELPERS } else { "" };
    for megabytes in LIMITS_IN_MEGABYTES {
        let source = format!("{helpers}\n{program}").replace("MEGABYTES", &megabytes.to_string());
        let folder = Folder::new().with("program", source);
        let mut command =
            folder.command(&format!("run --max-memory {megabytes}M --lang {language} {flags} program"));
        prepare(&mut command);
        let (status, peak) = status_and_peak(command);
        assert!(
            status == 5 && (1..=megabytes + ALLOWANCE_MEGABYTES).contains(&peak),
            "status {status} and {peak} MB resident under {megabytes}M: {program}"
        );
    }
}

/// The kernel keeps the peak only while the process lives, so it is read until then.
fn status_and_peak(mut command: Command) -> (i32, usize) {
    let mut child = command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    let mut kilobytes = 1;
    loop {
        let report = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        if let Some(peak) = report.lines().find_map(|line| line.strip_prefix("VmHWM:")) {
            kilobytes = peak.trim_end_matches("kB").trim().parse().unwrap();
        }
        if let Some(status) = child.try_wait().unwrap() {
            return (status.code().expect("no signal"), usize::div_ceil(kilobytes, 1 << 10));
        }
        sleep(Duration::from_millis(1));
    }
}

fn holds(language: &str, flags: &str, programs: &[&str]) {
    for program in programs {
        sweep(language, flags, program, |_| {});
    }
}

#[test]
fn with_calls_and_catchers() {
    holds("source", "-O0", &[STACK, STACK_THEN_HEAP]);
    holds("flang", "", &["fun f (x : Integer) -> Integer = try f x catch { _ => 0 }; f 0"]);
}

#[test]
fn with_small_objects() {
    holds("source", "", &["keep(() => 1);"]);
    holds(
        "tifae",
        "",
        &["def f(k) = f(x => k(x)); f(x => x)", "def f(n) = k => f(n * 3)(x => k(x) + n); f(1)(x => x)"],
    );
}

#[test]
fn with_strings() {
    let programs = [
        "doubled('ab', 60);",
        "let s = ''; while (true) { s = s + page; }",
        "let s = page; let last = s; while (true) { last = s + '.'; s = s + page; }",
        "let s = page; keep(() => { const last = s + '.'; s = s + 'ab'; return last; });",
    ];
    holds("source", "", &programs);
}

#[test]
fn with_arrays() {
    let programs = [
        ARRAY,
        "keep(() => { const a = []; a[3000] = 1; return a; });",
        "keep(() => { const a = []; a[270000] = 1; return a; });",
        // Each short array that is kept takes over the pages of a long one.
        "keep(() => { [][400000] = 1; const a = []; a[70000] = 1; return a; });",
        "[][100000 * MEGABYTES] = 1; down(1e9, 0, null);",
    ];
    holds("source", "", &programs);
}

#[test]
fn with_spread_calls() {
    let programs = [
        "const a = []; a[50000] = 1; keep(() => ((...rest) => rest)(...a, ...a));",
        "const a = []; for (let n = 1000; true; n = n * 2) { a[n] = 1; math_max(...a); }",
        "const a = []; for (let n = 1000; true; n = n * 2) { a[n] = 1; list(...a); }",
    ];
    holds("source", "", &programs);
}

#[test]
fn with_printed_text() {
    let tall_function = format!(
        "let a = () => `{}`; for (let i = 0; i < 100; i = i + 1) {{ a = [a]; }} stringify(a, 10);",
        "\n".repeat(300_000)
    );
    let programs = [
        &tall_function,
        "stringify(filled(200 * MEGABYTES, page));",
        "const ring = list(1); set_head(ring, ring); list_to_string(ring);",
    ];
    holds("source", "", &programs);
    let shared_tree = "data T with con L con N of T * T;
        fun t (n : Integer) -> T = if n == 0 then L else { let s = t (n - 1); N (s, s) }; t 60";
    holds("flang", "", &[shared_tree]);
}

#[test]
fn with_output_that_is_kept() {
    // The line fits, but not its copy in the output too.
    holds("source", "--json", &["display(filled(220 * MEGABYTES, page));"]);
}

#[test]
fn with_parse() {
    holds(
        "source",
        "",
        &[
            "for (let text = 'f(x, 1);'; true; text = text + text) { parse(text); }",
            "const text = 'f(`' + doubled(page, 4) + '`);'; keep(() => parse(text));",
        ],
    );
}

/// Other systems cannot remap pages. A library that refuses to do so has Linux take their path.
#[test]
fn where_growing_means_copying() {
    let folder = Folder::new().with("refuse.c", "void *mremap(void) { return (void *)-1; }");
    let mut compiler = Command::new("cc");
    compiler.args(["-shared", "-fPIC", "-o", "refuse.so", "refuse.c"]).current_dir(&folder.0);
    assert!(compiler.status().expect("cc, which Rust links with").success());
    let refuse = |command: &mut Command| {
        command.env("LD_PRELOAD", folder.0.path().join("refuse.so"));
    };
    for program in [STACK, STACK_THEN_HEAP, ARRAY] {
        sweep("source", "-O0", program, refuse);
    }

    // The stack still fills nearly all of the limit, and an array a third.
    let deep = "function depth(n) { return n === 0 ? 0 : 1 + depth(n - 1); } depth(3800000);";
    let long =
        "// chapter=3\nconst a = []; for (let i = 0; i <= 2800000; i = i + 100) { a[i] = i; } a[2800000];";
    for (program, expected) in [(deep, "3800000\n"), (long, "2800000\n")] {
        let mut command = folder.command(&format!("run --max-memory 64M --lang source -e '{program}'"));
        refuse(&mut command);
        crate::Done::from(command.output().unwrap()).prints(expected);
    }
}
