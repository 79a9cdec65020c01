//! `cargo bench --bench editor`: `tvm lsp` reports on 5,000 lines within 0.3 s, and its memory stays flat over
//! 10,000 edits.

#[allow(dead_code)]
#[path = "../tests/cli/lsp/client.rs"]
mod client;

use std::process::ExitCode;
use std::time::{Duration, Instant};

use client::{Client, range};
use serde_json::json;

const LINES: usize = 5000;
const MOST_TIME: Duration = Duration::from_millis(300);
const EDITS: usize = 10_000;
const MOST_MORE_KILOBYTES: u64 = 1024;

/// A line of each language, in which `#` stands for its number and `@` for the one before.
const LINES_OF: [(&str, &str); 4] = [
    ("tifae", "val f# = g => x => if (x < #) g(x + 1) else f@(g)(x * 2);"),
    ("atfae", "def f#(x: Number, y: Number): Number = if (x < y) x + # else f@(y, x * 2);"),
    ("source", "function f#(g, x) { return x < # ? g(x + 1) : f@(g, x * 2); }"),
    ("flang", "fun f# (x : Integer) (y : Integer) -> Integer = if x < y then x + # else f@ y (x * 2);"),
];

/// Its first line mentions an unknown name.
fn program(line: &str, lines: usize) -> String {
    (1..=lines).map(|n| line.replace('#', &n.to_string()).replace('@', &(n - 1).to_string()) + "\n").collect()
}

fn main() -> ExitCode {
    let (mut client, _) = Client::start(json!({}));
    let mut is_met = true;
    for (language, line) in LINES_OF {
        let start = Instant::now();
        client.open(language, language, &program(line, LINES));
        let opening = start.elapsed();
        client.change(language, 2, json!([{"range": range(LINES / 2, 20, 20), "text": "("}]));
        assert_eq!(client.receive()["params"]["version"], 2);
        let breaking = start.elapsed() - opening;
        println!("{language}: {opening:.0?} after opening, {breaking:.0?} after an edit that breaks it");
        is_met &= opening.max(breaking) <= MOST_TIME;
    }

    let (mut client, _) = Client::start(json!({}));
    client.open("edited", "tifae", &program(LINES_OF[0].1, 50));
    let mut resident = Vec::new();
    for version in 1..=EDITS {
        client.change(
            "edited",
            version,
            json!([{"range": range(9, 0, 99), "text": format!("val n{version} = 1;")}]),
        );
        client.ask(
            "textDocument/hover",
            json!({"textDocument": {"uri": "edited"}, "position": {"line": 20, "character": 5}}),
        );
        client.heard.clear();
        if version == EDITS / 10 || version == EDITS {
            resident.extend(resident_kilobytes(client.server.id()));
        }
    }
    if let [early, late] = resident[..] {
        println!("{early} KB after {} edits, {late} KB after {EDITS}", EDITS / 10);
        is_met &= late <= early + MOST_MORE_KILOBYTES;
    }
    if is_met { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// Only Linux tells.
fn resident_kilobytes(process: u32) -> Option<u64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?.split_whitespace().next()?.parse().ok()
}
