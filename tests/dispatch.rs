//! In a threaded build, no handler may grow the native stack: `cargo test --release --test dispatch`.
//!
//! A handler leaves only by a jump, so a return instruction in one betrays a call that did not become one.

#![cfg(all(threaded, target_os = "linux"))]

use std::process::Command;

#[test]
fn every_handler_ends_in_a_jump() {
    let dump = Command::new("objdump")
        .args(["--disassemble", "--demangle", "--no-show-raw-insn", env!("CARGO_BIN_EXE_tvm")])
        .output();
    let listing = String::from_utf8(dump.expect("objdump, from binutils").stdout).unwrap();
    let is_handler = |function: &&str| {
        function
            .lines()
            .next()
            .is_some_and(|label| label.contains("dispatch::threading::") && label.contains("handler"))
    };
    let handlers: Vec<&str> = listing.split("\n\n").filter(is_handler).collect();
    let returns = |handler: &&&str| handler.lines().any(|line| line.split_whitespace().nth(1) == Some("ret"));

    assert!(handlers.len() > 1000, "only {} handlers were found", handlers.len());
    assert_eq!(handlers.iter().find(returns), None);
}
