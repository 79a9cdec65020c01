//! `cargo bench --bench scaling`: ten times the input must cost at most fifteen times the time.

use std::process::{Command, ExitCode};
use std::time::{Duration, Instant};

use tvm::Language;

const MOST: f64 = 15.0;

struct Case {
    name: &'static str,
    language: Language,
    small: usize,
    source: fn(usize) -> String,
}

fn chain(first: &str, lines: usize, line: fn(usize) -> String, last: String) -> String {
    first.to_owned() + &(1..lines).map(line).collect::<String>() + &last
}

const CASES: [Case; 13] = [
    Case {
        name: "lines of bindings",
        language: Language::Source,
        small: 10_000,
        source: |n| {
            chain(
                "const x0 = math_abs(1);\n",
                n,
                |i| format!("const x{i} = x{} * 3 % 7 + {i};\n", i - 1),
                format!("x{};", n - 1),
            )
        },
    },
    Case {
        name: "lines of functions",
        language: Language::Tifae,
        small: 10_000,
        source: |n| {
            chain(
                "def f0(x) = x;\n",
                n,
                |i| format!("def f{i}(x) = if (x < 0) 0 else f{}(x + 1);\n", i - 1),
                format!("f{}(0)", n - 1),
            )
        },
    },
    Case {
        name: "live list cells",
        language: Language::Flang,
        small: 1_000_000,
        source: |n| {
            let up = "fun up (n : Integer) (l : List[Integer]) -> List[Integer] = if n == 0 then l else up (n - 1) (n :: l)";
            format!("{up}; up {n} (Nil [Integer])")
        },
    },
    Case {
        name: "frames that allocate",
        language: Language::Tifae,
        small: 1_000_000,
        source: |n| {
            format!("def down(n) = k => if (n == 0) 0 else down(n - 1)(x => x + n) + k(1); down({n})(x => x)")
        },
    },
    Case {
        name: "new pairs appended to an array",
        language: Language::Source,
        small: 1_000_000,
        source: |n| {
            format!(
                "// chapter=3
                 const a = [];
                 for (let i = 0; i < {n}; i = i + 1) {{ a[i] = pair(i, null); }}
                 array_length(a);"
            )
        },
    },
    Case {
        name: "elements in rows of a thousand, appended",
        language: Language::Source,
        small: 2_000_000,
        source: |n| {
            format!(
                "// chapter=3
                 const rows = [];
                 for (let r = 0; r < {n} / 1000; r = r + 1) {{
                     rows[r] = [];
                     for (let i = 0; i < 1000; i = i + 1) {{ rows[r][i] = i; }}
                 }}
                 array_length(rows);"
            )
        },
    },
    Case {
        name: "printed elements of a list",
        language: Language::Source,
        small: 500_000,
        source: |n| format!("// chapter=2\nchar_at(list_to_string(build_list(i => 'a', {n})), 0);"),
    },
    Case {
        name: "appends to a string, each compared with a longer one",
        language: Language::Source,
        small: 1_000_000,
        source: |n| {
            format!(
                "function doubled(s, size) {{ return size > {n} ? s : doubled(s + s, 2 * size); }}
                 const target = doubled('a', 1);
                 function grow(s, i) {{ return s === target || i === {n} ? i : grow(s + 'a', i + 1); }}
                 grow('', 0);"
            )
        },
    },
    Case {
        name: "appends to a string, each beside another join",
        language: Language::Source,
        small: 500_000,
        source: |n| {
            format!(
                "function grow(last, s, i) {{ return i === {n} ? last === s : grow(s + '.', s + 'ab', i + 1); }}
                 grow('', '', 0);"
            )
        },
    },
    Case {
        name: "cells of an old list given new heads",
        language: Language::Source,
        small: 1_000_000,
        source: |n| {
            format!(
                "// chapter=3
                 const xs = build_list(i => i, {n});
                 for (let turn = 0; turn < 2; turn = turn + 1) {{
                     for (let p = xs; !is_null(p); p = tail(p)) {{ set_head(p, pair(turn, null)); }}
                 }}
                 length(xs);"
            )
        },
    },
    Case {
        name: "appends to a string, each read back",
        language: Language::Source,
        small: 1_000_000,
        source: |n| {
            format!(
                "function grow(s, i) {{ return i === {n} ? char_at(s, i) : grow(s + char_at(s, i), i + 1); }}
                 grow(\"ab\", 0);"
            )
        },
    },
    Case {
        name: "prepends to a string, each read back",
        language: Language::Source,
        small: 1_000_000,
        source: |n| {
            format!(
                "function grow(s, i) {{ return i === {n} ? char_at(s, i) : grow(char_at(s, i) + s, i + 1); }}
                 grow(\"ab\", 0);"
            )
        },
    },
    Case {
        name: "brackets around a string, each measured",
        language: Language::Flang,
        small: 1_000_000,
        source: |n| {
            format!(
                "fun grow (s : String) -> Integer = if {n} < size s then size s else grow (\"(\" @ s @ \")\");
                 grow \"\""
            )
        },
    },
];

/// The least of three runs. Each is a new process, or a small one would reuse the pages of the one before.
fn time(case: &Case, size: usize) -> Duration {
    let file = tempfile::NamedTempFile::new().expect("a temporary file");
    std::fs::write(&file, (case.source)(size)).expect("room for it");
    let once = |_| {
        let (start, mut tvm) = (Instant::now(), Command::new(env!("CARGO_BIN_EXE_tvm")));
        let status = tvm.args(["run", "-q", "--lang", case.language.name()]).arg(file.path()).status();
        assert!(status.expect("tvm starts").success());
        start.elapsed()
    };
    (0..3).map(once).min().unwrap_or_default()
}

fn main() -> ExitCode {
    let mut verdict = ExitCode::SUCCESS;
    for case in &CASES {
        let [small, large] = [1, 10].map(|factor| time(case, factor * case.small));
        let ratio = large.div_duration_f64(small);
        println!(
            "{} {}: {small:.2?}; ten times as many: {large:.2?}, {ratio:.1} times as long",
            case.small, case.name
        );
        if ratio > MOST {
            verdict = ExitCode::FAILURE;
        }
    }
    verdict
}
