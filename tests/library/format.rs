//! Saved bytecode: old files keep working, and what is written reads back.

use std::collections::HashSet;
use std::fs;

use tvm::internals::{Builtin, Instr, OPCODES, instructions};
use tvm::{Compiler, ErrorKind, Language, Limits, Program};

use crate::{assert_fails, printed, programs};

/// The `.tvmb` files were saved by format version 1, and are never rebuilt.
#[test]
fn version_1_files_still_run() {
    let fixtures = programs("tests/fixtures");
    assert_eq!(fixtures.len(), Language::ALL.len());
    for (source_file, language, source) in fixtures {
        let saved = fs::read(source_file.with_extension("tvmb")).unwrap();
        assert_eq!(saved[4..8], [1, 0, 0, 0]);
        let expected = fs::read_to_string(source_file.with_extension("out")).unwrap();
        for program in [Program::load(&saved), Compiler::new(language).compile(source)] {
            assert_eq!(printed(&program.unwrap(), &Limits::default()).unwrap(), expected.trim_end());
        }
    }
}

/// Each source was saved as `NAME.tvmb`, and unoptimised as `NAME-O0.tvmb`. They too are never rebuilt.
#[test]
fn later_files_still_run_and_use_every_opcode_and_builtin() {
    let (mut mnemonics, mut builtins) = (HashSet::new(), HashSet::new());
    for version in [2, 3] {
        for (source_file, ..) in programs(&format!("tests/fixtures/version-{version}")) {
            let expected = fs::read_to_string(source_file.with_extension("out")).unwrap();
            for ending in [".tvmb", "-O0.tvmb"] {
                let saved =
                    fs::read(format!("{}{ending}", source_file.with_extension("").display())).unwrap();
                assert_eq!(saved[4..8], [version, 0, 0, 0]);
                let program = Program::load(&saved).unwrap();
                assert_eq!(
                    printed(&program, &Limits::default()).unwrap(),
                    expected.trim_end(),
                    "{source_file:?}"
                );
                for instr in instructions(&program).flatten() {
                    mnemonics.insert(instr.mnemonic());
                    if let Instr::Builtin { builtin } | Instr::CallBuiltin { builtin, .. } = instr {
                        builtins.insert(builtin.name());
                    }
                }
            }
        }
    }
    // A new opcode or builtin needs a new format version, with fixtures of its own.
    assert_eq!((mnemonics.len(), builtins.len()), (OPCODES.len(), Builtin::ALL.len()));
}

#[test]
fn saving_what_was_loaded_gives_the_same_bytes() {
    for (file, language, source) in programs("benches/corpus") {
        let saved = Compiler::new(language).compile(&source).unwrap().save();
        assert!(Program::load(&saved).unwrap().save() == saved, "{file:?}");
        assert!(Compiler::new(language).compile(&source).unwrap().save() == saved, "{file:?}");
    }
}

#[test]
fn every_cut_and_every_flipped_bit_is_noticed() {
    let whole = fs::read("tests/fixtures/tifae.tvmb").unwrap();
    for at in 0..whole.len() {
        assert_fails(Program::load(&whole[..at]), ErrorKind::Syntax, "truncated");
        let mut flipped = whole.clone();
        flipped[at] ^= 1 << (at % 8);
        assert_fails(Program::load(&flipped), ErrorKind::Syntax, "invalid bytecode file");
    }
}

#[test]
fn instructions_read_back_as_written() {
    let (mut random, mut decoded) = (fastrand::Rng::with_seed(4), 0);
    for _ in 0..50_000 {
        let bytes: [u8; 12] = std::array::from_fn(|_| random.u8(..));
        let Ok(instr) = Instr::decode(&mut &bytes[..]) else { continue };
        let mut encoded = Vec::new();
        instr.encode(&mut encoded);
        let mut rest = &encoded[..];
        assert_eq!((Instr::decode(&mut rest), rest.len()), (Ok(instr), 0));
        decoded += 1;
    }
    assert!(decoded > 5000);
}
