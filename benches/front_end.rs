//! `cargo bench --bench front_end`: reporting errors and keeping a session must take linear time. Ten times
//! the input may cost at most fifteen times as much.

use std::process::ExitCode;
use std::time::{Duration, Instant};

use tvm::{Compiler, Io, Language, Limits, Session};

const MOST: f64 = 15.0;

fn definition(language: Language, index: usize) -> String {
    match language {
        Language::Tifae => format!("def f{index}(x) = (x + {index}) * 2;\n"),
        Language::Atfae => format!("def f{index}(x: Number): Number = (x + {index}) * 2;\n"),
        Language::Flang => format!("fun f{index} (x : Integer) -> Integer = (x + {index}) * 2;\n"),
        _ => format!("function f{index}(x) {{ return (x + {index}) * 2; }}\n"),
    }
}

/// Checks a program of which every tenth line has lost a character.
fn check_damaged(language: Language, lines: usize) -> Duration {
    let mut random = fastrand::Rng::with_seed(1);
    let mut line = |index| {
        let mut line = definition(language, index);
        if index % 10 == 0 {
            line.remove(random.usize(..line.len()));
        }
        line
    };
    let source: String = (0..lines).map(&mut line).collect();
    let start = Instant::now();
    let messages = Compiler::new(language).check(source).expect_err("it is damaged").to_string();
    assert!(messages.contains("error"));
    start.elapsed()
}

fn converse(language: Language, entries: usize) -> Duration {
    let (mut session, start) = (Session::new(Compiler::new(language), Limits::default()), Instant::now());
    for index in 0..entries {
        session.eval(definition(language, index), Io::default()).expect("it is correct");
    }
    start.elapsed()
}

fn main() -> ExitCode {
    type Work = fn(Language, usize) -> Duration;
    let cases: [(&str, usize, Work); 2] =
        [("damaged lines", 10_000, check_damaged), ("entries", 1000, converse)];
    let mut verdict = ExitCode::SUCCESS;
    for (name, size, work) in cases {
        for &language in Language::ALL {
            let least = |size| (0..3).map(|_| work(language, size)).min().unwrap_or_default();
            let (small, large) = (least(size), least(10 * size));
            let ratio = large.div_duration_f64(small);
            let language = language.name();
            println!(
                "{size} {name} of {language}: {small:.2?}; ten times as many: {large:.2?}, {ratio:.1} times as long"
            );
            if ratio > MOST {
                verdict = ExitCode::FAILURE;
            }
        }
    }
    verdict
}
