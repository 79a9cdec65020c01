//! Text as people save it and paste it.

use tvm::Language::{self, Atfae, Flang, Source, Tifae};
use tvm::{Chapter, Compiler, ErrorKind, Io, Limits};

use crate::{assert_fails, printed, programs, run};

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

/// The same text in other ways, each with the same lines. Its first line must be empty.
fn savings(language: Language, text: &str) -> Vec<Vec<u8>> {
    let commented = |comment: &[u8]| match language {
        Flang => [b"(* ", comment, b" *)", text.as_bytes()].concat(),
        _ => [b"// ", comment, text.as_bytes()].concat(),
    };
    let (marked, windows) = (format!("\u{FEFF}{text}"), text.replace('\n', "\r\n"));
    vec![
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&windows, u16::to_le_bytes),
        marked.into(),
        format!("{windows}\x1A").into(),
        windows.into(),
        text.replace('\n', "\r").into(),
        text.replace("\n  ", "\n\t").into(),
        text.replace("\n  ", "\n\u{A0}\u{200B}").into(),
        text.trim_end().into(),
        format!("#!/usr/bin/env -S tvm run{text}").into(),
        commented(b"\xC7\xD1\xB1\xDB \xC1\xD6\xBC\xAE"),
        commented(b"caf\xE9 \x93quoted\x94"),
    ]
}

#[test]
fn every_way_of_saving_gives_the_same_result() {
    for (file, language, source) in programs("examples") {
        let expected = run(language, &source).unwrap();
        // An example's own choice of a chapter is no longer on the first line.
        let chapter = if source.starts_with("// chapter=") { Chapter::Four } else { Chapter::One };
        for (way, bytes) in savings(language, &format!("\n{source}")).into_iter().enumerate() {
            let program = Compiler::new(language).chapter(chapter).compile(bytes).unwrap();
            assert_eq!(printed(&program, &Limits::default()).unwrap(), expected, "{file:?}, way {way}");
        }
    }
}

#[test]
fn every_way_of_saving_gives_the_same_line_numbers() {
    for &language in Language::ALL {
        for bytes in savings(
            language,
            if language == Source { "\n1 +\n\n  2 *\nnobody;\n" } else { "\n1 +\n\n  2 *\nnobody\n" },
        ) {
            let error = run(language, bytes).unwrap_err();
            assert_eq!(error.location().map(|at| (at.line, at.column)), Some((5, 1)), "{error}");
        }
    }
}

#[test]
fn undecodable_bytes_in_a_string_blame_the_encoding() {
    assert_fails(run(Source, b"\"caf\xE9\";"), ErrorKind::Usage, "encoding");
    assert_fails(run(Flang, b"\"\xC7\xD1\""), ErrorKind::Usage, "encoding");
}

#[test]
fn typography_gets_the_ascii_to_type() {
    let pasted = [
        (Source, "“a”;", "`\"`"),
        (Atfae, "2 − 1", "`-`"),
        (Tifae, "x ⇒ x", "`=>`"),
        (Flang, "Nil [a → a]", "`->`"),
        (Flang, "1 ≤ 2", "`<=`"),
        (Tifae, "λx. x", "=> body"),
    ];
    for (language, source, advice) in pasted {
        assert_fails(run(language, source), ErrorKind::Syntax, advice);
    }
}

#[test]
fn control_characters_never_reach_a_message_or_a_listing() {
    let controls = "\x1B[2J\x07\x08\u{9B}\u{202E}";
    let compiler = Compiler::new(Source).name(format!("{controls}.js")).optimise(false);
    let source = format!("const f = s => error(1, s); 1 + f(\"{controls}\"); // {controls}");
    let (program, mut trace) = (compiler.compile(&source).unwrap(), Vec::new());
    let shown = [
        program.trace(&Limits::default(), Io::default().output(&mut trace), 100).unwrap_err().to_string(),
        String::from_utf8(trace).unwrap(),
        program.disassemble(),
        program.disassemble_fused().unwrap(),
        compiler.intermediate_code(&source).unwrap(),
        compiler.explain(&source).0,
        compiler.compile(format!("1 {controls};")).unwrap_err().to_string(),
        compiler.compile(format!("1 \"{controls}\";")).unwrap_err().to_string(),
    ];
    for text in shown {
        assert!(
            text.contains("[2J") && !text.contains(|c| controls.replace("[2J", "").contains(c)),
            "{text:?}"
        );
    }
}

#[test]
fn a_message_about_a_very_long_line_is_short() {
    let error =
        crate::run(Language::Source, format!("{}\"a\";", "1 + ".repeat(5000))).unwrap_err().to_string();
    assert!(error.contains("the left operand has type") && error.len() < 3000, "{error}");
}
