//! Valid programs, damaged at random. The checks hold whatever the damage is.

use fastrand::Rng;
use tvm::Language::{self, Atfae, Flang, Source, Tifae};
use tvm::internals::{Span, Subject, analyse};
use tvm::{Compiler, ErrorKind};

use crate::programs;

const NOISE: [&str; 16] =
    ["(", ")", "{", "}", "[", "]", ";", "\"", "\n", "end", "/*", "#", "=", ",", "합", "let "];

fn rounds() -> usize {
    std::env::var("TVM_SEEDS").map_or(40, |seeds| seeds.parse().unwrap())
}

fn valid_programs() -> impl Iterator<Item = (Language, String)> {
    let all = programs("examples").into_iter().chain(programs("benches/corpus"));
    all.map(|(_, language, source)| (language, source))
}

/// Deletes, repeats, replaces or adds a word or a character in so many places.
fn damaged(source: &str, places: usize, random: &mut Rng) -> String {
    let characters: Vec<char> = source.chars().collect();
    let words = characters.chunk_by(|a, b| a.is_alphanumeric() && b.is_alphanumeric());
    let mut pieces: Vec<String> = words.map(String::from_iter).collect();
    let visible: Vec<usize> = (0..pieces.len()).filter(|&index| !pieces[index].trim().is_empty()).collect();
    for _ in 0..places {
        let [target, other] = [(); 2].map(|()| visible[random.usize(..visible.len())]);
        pieces[target] = match random.usize(..4) {
            0 => " ".into(),
            1 => format!("{0} {0}", pieces[target]),
            2 => pieces[other].clone(),
            _ => format!("{} {}", NOISE[random.usize(..NOISE.len())], pieces[target]),
        };
    }
    pieces.concat()
}

/// The number of errors, after checking all that must hold of any text.
fn examine(language: Language, source: &str) -> usize {
    let compiler = Compiler::new(language).optimise(false);
    analyse(&compiler, source, |analysis| {
        for binder in analysis.binders() {
            analysis.binder_type(binder).unwrap();
        }
        for (span, binder) in analysis.resolution.uses.clone() {
            assert_eq!(&source[span.start as usize..span.end as usize], analysis.binder(binder).name);
        }
        let middle = source.len() as u32 / 2;
        analysis.brief_type(Subject::Expression(Span::new(middle, middle)), None);
    })
    .unwrap();

    let Err(error) = compiler.compile(source) else { return 0 };
    let places: Vec<_> = error.diagnostics().iter().map(|error| error.location().expect(source)).collect();
    assert!((1..=20).contains(&places.len()), "{source}\n{error}");
    assert!(places.is_sorted_by_key(|place| (place.line, place.column)), "{source}\n{error}");
    assert!(!error.message().contains("the grammar does not allow"), "no cause was found:\n{source}");

    // Without the checker, only the syntax errors remain, and they alone decide the status.
    if language != Flang {
        let unchecked = compiler.check_types(false).compile(source).err().map(|error| error.kind());
        assert_eq!(
            unchecked,
            Some(error.kind()).filter(|&kind| kind != ErrorKind::Type),
            "{source}\n{error}"
        );
    }
    places.len()
}

#[test]
fn one_damaged_place_is_nearly_always_one_error() {
    let (mut random, mut refused, mut single) = (Rng::with_seed(4), 0, 0);
    for (language, source) in valid_programs() {
        for _ in 0..rounds() {
            let errors = examine(language, &damaged(&source, 1, &mut random));
            refused += usize::from(errors > 0);
            single += usize::from(errors == 1);
        }
    }
    // The rest are mostly the several uses of a name whose declaration has gone.
    assert!(refused > 40 * rounds() && single * 100 >= refused * 88, "{single} of {refused}");
}

#[test]
fn much_damage_still_gets_its_errors() {
    let (mut random, mut several) = (Rng::with_seed(5), 0);
    for (language, source) in valid_programs() {
        for round in 0..rounds() / 2 {
            several += usize::from(examine(language, &damaged(&source, 2 + round % 20, &mut random)) > 1);
        }
    }
    assert!(several > 20 * rounds(), "{several}");
}

/// Work that grew with the square of these lengths would not end in any reasonable time. The benchmark
/// `front_end` measures the growth.
#[test]
fn long_damaged_texts_are_refused_in_linear_time() {
    const LONG: usize = 100_000;
    let mut random = Rng::with_seed(6);
    for &language in Language::ALL {
        let (_, source) = valid_programs().find(|(its, _)| *its == language).unwrap();
        let copies =
            (0..1000).map(|_| damaged(&source, 3, &mut random).replace("/*", "").replace("(*", "")).collect();
        let mut texts: Vec<String> = vec![copies];
        texts.extend(
            [")", "a b ", "x +;\n", "(1 +) ", "#\n", "합 ", "\"\n", "= ", "{ ; }\n", "a (*\n"]
                .map(|unit| unit.repeat(LONG)),
        );
        texts.push("(".repeat(10_000) + &"1 +) ".repeat(10_000));
        texts.push("{ a b\n".repeat(10_000));
        for text in texts {
            let kind = Compiler::new(language).check(&text).unwrap_err().kind();
            assert!(matches!(kind, ErrorKind::Syntax | ErrorKind::Type | ErrorKind::Limit), "{text:.40}");
        }
    }
    for (language, line) in
        [(Tifae, "val a = b;"), (Atfae, "val a = !1;"), (Source, "{ const a = b; }"), (Flang, "let a = B;")]
    {
        let error = Compiler::new(language).check(format!("{line}\n").repeat(LONG) + "1").unwrap_err();
        assert_eq!(error.diagnostics().len(), 20);
    }
}
