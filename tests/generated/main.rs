//! Random programs in each language, run in every way that tvm has and compared with a plain evaluator.
//!
//! `TVM_SEEDS` says how many programs each language gets, and `TVM_FIRST_SEED` where they start.

mod compare;
mod evaluate;
mod generate;
mod print;
mod tree;

use tvm::Language;

const DEFAULT_SEEDS: u64 = 500;
/// Shares of fewer programs than this say little.
const LEAST_SAMPLE: u64 = 200;

#[test]
fn tifae() {
    check(Language::Tifae);
}

#[test]
fn atfae() {
    check(Language::Atfae);
}

#[test]
fn source() {
    check(Language::Source);
}

#[test]
fn flang() {
    check(Language::Flang);
}

fn check(language: Language) {
    let (first, count) = (setting("TVM_FIRST_SEED", 0), setting("TVM_SEEDS", DEFAULT_SEEDS));
    let (mut tally, mut failures) = (Tally::default(), Vec::new());
    for seed in first..first + count {
        let program = generate::program(language, seed);
        let Some(expected) = evaluate::run(&program) else { continue };
        tally.add(&expected);
        let text = print::program(&program);
        if let Err(complaint) = compare::all_ways(&program, &text, &expected) {
            failures.push((seed, text, complaint));
        }
    }
    if let Some((seed, text, complaint)) = failures.iter().min_by_key(|(_, text, _)| text.len()) {
        let seeds: Vec<_> = failures.iter().map(|(seed, ..)| seed).collect();
        panic!("seeds {seeds:?} fail; the shortest is {seed}:\n\n{text}\n\n{complaint}");
    }
    println!("{language:?}, {count} seeds: {tally:?}");
    if count >= LEAST_SAMPLE {
        tally.assert_varied(language, count);
    }
}

fn setting(variable: &str, default: u64) -> u64 {
    std::env::var(variable)
        .map_or(default, |text| text.parse().unwrap_or_else(|_| panic!("{variable} must be a number")))
}

/// How many programs did what. Those that the evaluator gave up on are in no count.
#[derive(Debug, Default)]
struct Tally {
    succeed: u64,
    fail: u64,
    print: u64,
    catch: u64,
    go_deep: u64,
}

impl Tally {
    /// So many nested calls take more stack than the collector's barrier moves in one step.
    const DEEP: usize = 200;

    fn add(&mut self, expected: &evaluate::Expected) {
        self.succeed += u64::from(expected.ending.is_ok());
        self.fail += u64::from(expected.ending.is_err());
        self.print += u64::from(!expected.output.is_empty());
        self.catch += u64::from(expected.catches > 0);
        self.go_deep += u64::from(expected.deepest_call >= Self::DEEP);
    }

    /// A generator whose programs all fail at once, say, would agree with anything.
    fn assert_varied(&self, language: Language, seeds: u64) {
        let at_least = |percent: u64, count: u64, what: &str| {
            assert!(100 * count >= percent * seeds, "only {count} of {seeds} programs {what}");
        };
        at_least(85, self.succeed + self.fail, "are compared");
        at_least(45, self.succeed, "succeed");
        at_least(10, self.fail, "fail");
        at_least(2, self.go_deep, "recurse deeply");
        if matches!(language, Language::Source | Language::Flang) {
            at_least(50, self.print, "print");
        }
        if language == Language::Flang {
            at_least(6, self.catch, "catch an exception");
        }
    }
}
