//! `bytecode-spec/` against the code.

use std::fs;

use tvm::internals::{Builtin, OPCODES, instructions, module};
use tvm::{Compiler, Language};

use crate::programs;

fn page(name: &str) -> String {
    fs::read_to_string(format!("bytecode-spec/{name}.md")).unwrap()
}

#[track_caller]
fn assert_table(page: &str, is_row: impl Fn(&str) -> bool, rows: impl Iterator<Item = String>) {
    let (written, wanted) = (
        page.lines().filter(|line| is_row(line)).collect::<Vec<_>>().join("\n"),
        rows.collect::<Vec<_>>().join("\n"),
    );
    assert!(written == wanted, "the table should read:\n{wanted}");
}

#[test]
fn the_instructions_are_those_of_the_table() {
    let rows = OPCODES.iter().map(|row| {
        let (name, operands) = (row.mnemonic, row.operands.join(", "));
        format!(
            "| 0x{:02X} | `{name}` | {operands} | {} → {} |{} |",
            row.byte, row.pops, row.pushes, row.meaning
        )
    });
    assert_table(&page("instructions"), |line| line.starts_with("| 0x"), rows);
}

#[test]
fn the_builtins_have_their_numbers() {
    let rows = Builtin::ALL
        .iter()
        .enumerate()
        .map(|(number, builtin)| format!("| {number} | `{}({})` |", builtin.name(), builtin.parameters()));
    let page = page("builtins");
    let starts = page.lines().filter_map(|line| Some(line.split_once(")` |")?.0.to_owned() + ")` |\n"));
    assert_table(&starts.collect::<String>(), |line| line.starts_with("| "), rows);
}

#[test]
fn the_example_is_dumped_as_it_is_saved() {
    let source = fs::read("examples/add.tifae").unwrap();
    let saved =
        Compiler::new(Language::Tifae).name("add.tifae").optimise(false).compile(source).unwrap().save();
    let page = page("example");
    let dump = page.split_once("```hex\n").unwrap().1.split_once("```").unwrap().0;
    let digits = dump.lines().flat_map(|line| line.split(';').next().unwrap().split_whitespace());
    assert_eq!(digits.map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect::<Vec<_>>(), saved);
}

#[test]
fn the_bytes_per_instruction_are_as_stated() {
    let (mut bytes, mut count) = (0, 0);
    for (_, language, source) in programs("benches/corpus") {
        let program = Compiler::new(language).compile(source).unwrap();
        bytes += module(&program).functions.rows().iter().map(|function| function.code.len()).sum::<usize>();
        count += instructions(&program).map(|code| code.len()).sum::<usize>();
    }
    let figure = format!("{:.1} bytes", bytes as f64 / count as f64);
    assert!(page("instructions").contains(&figure), "it is {figure}");
}
