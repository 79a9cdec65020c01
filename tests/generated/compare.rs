//! Runs one program in every way, and says where a run departs from the evaluator or from another run.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};

use tvm::internals::Engine;
use tvm::{Compiler, ErrorKind, Io, Language, Limits};

use crate::feature::Feature;
use crate::tree::ARGUMENTS;

/// Far more than the evaluator allows itself, so only a miscompiled loop runs out.
const FUEL: u64 = 5_000_000;

pub struct Case {
    pub subject: Subject,
    pub expected: Expected,
}

pub enum Subject {
    Text { language: Language, is_checked: bool, text: String },
    Module(tvm::Program),
}

impl Subject {
    pub fn listing(&self) -> String {
        match self {
            Self::Text { text, .. } => text.clone(),
            Self::Module(program) => program.disassemble(),
        }
    }
}

/// What a run of a program must do.
pub struct Expected {
    pub output: String,
    /// The printed value, or words that the error's message must contain.
    pub ending: Result<String, String>,
    pub features: BTreeSet<Feature>,
}

pub fn all_ways(Case { subject, expected }: &Case) -> Result<(), String> {
    match subject {
        Subject::Text { language, is_checked, text } => {
            compile_and_run(*language, *is_checked, text, expected)
        }
        Subject::Module(program) => {
            let mut first_error = None;
            Engine::ALL.into_iter().try_for_each(|engine| {
                attempt(&format!("{engine:?}"), || run(program, engine, expected, &mut first_error))
            })
        }
    }
}

fn compile_and_run(
    language: Language,
    is_checked: bool,
    text: &str,
    expected: &Expected,
) -> Result<(), String> {
    let compiler = || Compiler::new(language).check_types(is_checked);
    // A saved program has positions but no source to quote, so its errors read differently.
    let (mut first_error, mut first_loaded_error) = (None, None);
    for (level, optimises) in [("unoptimised", false), ("optimised", true)] {
        let way = |way: &str| format!("{level}, {way}, check_types({is_checked})");
        let compiled = attempt(&way("compiling"), || {
            compiler().optimise(optimises).compile(text).map_err(|error| error.to_string())
        })?;
        for engine in Engine::ALL {
            attempt(&way(&format!("{engine:?}")), || run(&compiled, engine, expected, &mut first_error))?;
        }
        attempt(&way("saved and loaded"), || {
            let loaded = tvm::Program::load(&compiled.save()).map_err(|error| error.to_string())?;
            run(&loaded, Engine::Fused, expected, &mut first_loaded_error)
        })?;
    }
    Ok(())
}

/// Names the way in a complaint. A panic becomes one too, so that its seed is reported.
fn attempt<T>(way: &str, action: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(action))
        .unwrap_or_else(|_| Err("tvm panicked".into()))
        .map_err(|complaint| format!("{way}: {complaint}"))
}

/// The evaluator knows no positions, so an error's full text is compared with that of the first run.
fn run(
    program: &tvm::Program,
    engine: Engine,
    expected: &Expected,
    first_error: &mut Option<String>,
) -> Result<(), String> {
    let (mut limits, mut output) = (Limits::default(), Vec::new());
    limits.fuel = Some(FUEL);
    let ending = engine.run(program, &limits, Io::default().output(&mut output).arguments(ARGUMENTS));
    same("output", &expected.output, &String::from_utf8_lossy(&output))?;
    match (&expected.ending, ending) {
        (Ok(value), Ok(outcome)) => same("value", value, outcome.value().unwrap_or_default()),
        (Err(words), Err(error)) if error.kind() == ErrorKind::Runtime && error.message().contains(words) => {
            let text = error.to_string();
            same("error", first_error.get_or_insert_with(|| text.clone()), &text)
        }
        (wanted, Ok(outcome)) => Err(format!("expected {wanted:?}, but got {:?}", outcome.value())),
        (wanted, Err(error)) => Err(format!("expected {wanted:?}, but got\n{error}")),
    }
}

fn same(what: &str, wanted: &str, found: &str) -> Result<(), String> {
    if wanted == found { Ok(()) } else { Err(format!("expected the {what}\n{wanted}\nbut got\n{found}")) }
}
