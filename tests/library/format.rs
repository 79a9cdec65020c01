//! Saved bytecode: old files keep working, and what is written reads back.

use std::fs;

use tvm::internals::{Instr, Label, Position, file, module};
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

/// A program of the given language whose only function is `code`.
fn assembled(language: Language, code: &[Instr]) -> Result<Program, tvm::Error> {
    let mut module =
        module(&Compiler::new(language).compile(if language == Language::Source { "1;" } else { "1" })?)
            .clone();
    let main = &mut module.functions.rows_mut()[0];
    main.code.clear();
    code.iter().for_each(|instr| instr.encode(&mut main.code));
    Program::load(&file::save(&module))
}

#[test]
fn the_verifier_names_each_broken_rule() {
    use Instr::*;
    let [start, end] = [Label(0), Label(3)];
    let broken: [(&[Instr], &str); 12] = [
        (&[Unit], "runs off the end"),
        (&[Return], "underflows"),
        (&[Unit, Return, Return], "nothing reaches"),
        (&[Local { position: Position(0) }, Return], "out of range"),
        (&[Unit, Store { position: Position(0) }, Unit, Return], "overwrites its operand"),
        (&[Jump { label: start }], "goes backward"),
        (&[Unit, Loop { label: start }], "different stacks"),
        (&[True, JumpIfTrue { label: end }, Unit, Return], "different stacks"),
        (&[Try { label: end }, Unit, Return, Return], "handler open"),
        (&[Unit, Try { label: end }, Throw, Return], "underflows"),
        (&[EndTry], "no handler"),
        (&[Current, Return], "no running closure"),
    ];
    for (code, rule) in broken {
        assert_fails(assembled(Language::Tifae, code), ErrorKind::Syntax, rule);
    }
    assert_fails(assembled(Language::Source, &[Int { value: 1 }, Return]), ErrorKind::Syntax, "number model");
}

#[test]
fn verified_code_still_checks_every_value() {
    use Instr::*;
    let confused: [&[Instr]; 4] = [
        &[Int { value: 8 }, Call { count: 0 }],
        &[NewCell, Size],
        &[True, True, CellSet],
        &[NewCell, NewCell, Add],
    ];
    for code in confused {
        assert_fails(
            printed(&assembled(Language::Flang, &[code, &[Return]].concat()).unwrap(), &Limits::default()),
            ErrorKind::Runtime,
            "needs",
        );
    }
}
