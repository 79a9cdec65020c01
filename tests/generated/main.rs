//! Random programs in each language, run in every way that tvm has and compared with a plain evaluator. Random
//! modules of each number model are compared with a plain interpreter.
//!
//! `TVM_SEEDS` says how many programs each language gets, and `TVM_FIRST_SEED` where they start.

mod compare;
mod evaluate;
mod feature;
mod generate;
mod modules;
mod print;
mod stateful;
mod tree;

use std::collections::BTreeMap;

use tvm::Language;

use compare::{Case, Subject};
use feature::Feature::{self, *};

const DEFAULT_SEEDS: u64 = 200;
/// Shares of fewer programs than this say little.
const LEAST_SAMPLE: u64 = 200;

/// The least percentage of the programs that must show each feature.
type Shares = &'static [(Feature, u64)];

const ENDINGS: Shares = &[(Ends, 85), (Succeeds, 45), (Fails, 10)];
const CALLS: Shares = &[
    (RecursesDeeply, 2),
    (Shadows, 40),
    (WideCall, 4),
    (WideTailCall, 4),
    (ManyCaptures, 4),
    (NestedHelpers, 8),
    (AppliesAtOnce, 8),
    (AppliesInStages, 8),
];
const BIG_INTEGERS: Shares = &[
    (Limbs(1), 5),
    (Limbs(2), 5),
    (Limbs(3), 5),
    (Limbs(4), 5),
    (Limbs(5), 5),
    (Limbs(6), 5),
    (Limbs(7), 5),
    (Limbs(8), 5),
];
const TEXTS: Shares = &[(Prints, 50), (AppendsToLongText, 4), (PrependsToLongText, 4)];
const STATE: Shares = &[
    (Prints, 10),
    (AssignsParameter, 10),
    (AssignsCaptured, 10),
    (Breaks, 10),
    (Continues, 10),
    (ReadsPastCounter, 10),
    (MutatesAlias, 10),
    (MutatesPair, 10),
    (PairGrows, 10),
    (ArrayBecomesPair, 10),
    (SameArray, 10),
    (DistinctArrays, 10),
    (SameClosure, 10),
    (DistinctClosuresOfOneFunction, 10),
    (GathersRest, 10),
    (Spreads, 10),
    (LibraryCallsBack, 10),
];
const LOOPS: Shares = &[
    (Breaks, 40),
    (Continues, 12),
    (MutatesAlias, 40),
    (NestsLoops, 40),
    (SkipsLoop, 25),
    (ReadsRow, 40),
    (RereadsElement, 40),
    (RereadsAfterStore, 25),
    (CallStoresInLoop, 12),
    (CallAssignsInLoop, 12),
    (AppendsInLoop, 40),
    (OutgrowsCondition, 12),
    (TurnsFractional, 5),
    (TurnsNegativeZero, 5),
    (TurnsNan, 5),
    (PassesTwoTo(31), 12),
    (PassesTwoTo(53), 5),
    (MathOfNan, 5),
    (MathOfNegativeZero, 5),
    (MathOfNoNumber, 4),
    (FailsAtLaterTurn, 5),
    (SkipsFault, 12),
];
const MODULES: Shares = &[
    (Prints, 30),
    (AssignsParameter, 30),
    (WideCall, 4),
    (WideTailCall, 2),
    (ManyCaptures, 4),
    (WideVariant, 1),
    (AppliesAtOnce, 10),
    (ReachesOwnGroup, 8),
    (FrameOver(64), 10),
    (FrameOver(256), 4),
    (FrameOver(8192), 1),
    (JumpsIntoLoop, 30),
    (LoopsDeeply, 2),
    (StoresBeneathHandler, 50),
    (CatchesFromCallee, 10),
    (CatchesWithinHandler, 4),
    (CatchesBackward, 5),
];

#[test]
fn tifae() {
    check_language(Language::Tifae, &[ENDINGS, CALLS, BIG_INTEGERS, &[(Polymorphism, 8)]]);
}

#[test]
fn atfae() {
    check_language(Language::Atfae, &[ENDINGS, CALLS, BIG_INTEGERS]);
}

#[test]
fn source() {
    check_language(Language::Source, &[ENDINGS, CALLS, TEXTS, &[(Polymorphism, 8)]]);
}

#[test]
fn source_with_state() {
    check(&[ENDINGS, STATE], stateful::case);
}

#[test]
fn source_with_loops() {
    check(&[ENDINGS, LOOPS], stateful::kernel_case);
}

#[test]
fn flang() {
    let own: Shares = &[(Catches, 6), (Polymorphism, 8), (PolymorphicData, 4)];
    check_language(Language::Flang, &[ENDINGS, CALLS, TEXTS, own]);
}

#[test]
fn modules_with_integers() {
    check(&[ENDINGS, MODULES, &[(CatchesFromMachine, 15)]], |seed| {
        let wraps = seed.is_multiple_of(3);
        modules::case(if wraps { Language::Flang } else { Language::Tifae }, seed)
    });
}

#[test]
fn modules_with_floats() {
    check(&[ENDINGS, MODULES, &[(GathersRest, 15), (Spreads, 15)]], |seed| {
        modules::case(Language::Source, seed)
    });
}

fn check_language(language: Language, shares: &[Shares]) {
    check(shares, |seed| {
        let program = generate::program(language, seed);
        let expected = evaluate::run(&program)?;
        let subject =
            Subject::Text { language, is_checked: program.is_checked, text: print::program(&program) };
        Some(Case { subject, expected })
    });
}

/// `case` yields nothing for a program that the evaluator gave up on.
fn check(shares: &[Shares], case: impl Fn(u64) -> Option<Case>) {
    let (first, count) = (setting("TVM_FIRST_SEED", 0), setting("TVM_SEEDS", DEFAULT_SEEDS));
    let (mut tally, mut failures) = (Tally::default(), Vec::new());
    for seed in first..first + count {
        let Some(case) = case(seed) else { continue };
        tally.add(&case.expected);
        if let Err(complaint) = compare::all_ways(&case) {
            failures.push((seed, case.subject.listing(), complaint));
        }
    }
    if let Some((seed, text, complaint)) = failures.iter().min_by_key(|(_, text, _)| text.len()) {
        let seeds: Vec<_> = failures.iter().map(|(seed, ..)| seed).collect();
        panic!("seeds {seeds:?} fail; the shortest is {seed}:\n\n{text}\n\n{complaint}");
    }
    println!("{count} seeds: {tally:?}");
    if count >= LEAST_SAMPLE {
        tally.assert_varied(&shares.concat(), count);
    }
}

fn setting(variable: &str, default: u64) -> u64 {
    std::env::var(variable)
        .map_or(default, |text| text.parse().unwrap_or_else(|_| panic!("{variable} must be a number")))
}

/// How many programs showed each feature.
#[derive(Debug, Default)]
struct Tally(BTreeMap<Feature, u64>);

impl Tally {
    fn add(&mut self, expected: &compare::Expected) {
        let ending = if expected.ending.is_ok() { Succeeds } else { Fails };
        let prints = (!expected.output.is_empty()).then_some(Prints);
        for feature in expected.features.iter().copied().chain([Ends, ending]).chain(prints) {
            *self.0.entry(feature).or_default() += 1;
        }
    }

    /// A generator whose programs all fail at once, say, would agree with anything.
    fn assert_varied(&self, shares: &[(Feature, u64)], seeds: u64) {
        for (feature, percent) in shares {
            let count = self.0.get(feature).copied().unwrap_or(0);
            assert!(100 * count >= percent * seeds, "only {count} of {seeds} programs show {feature:?}");
        }
    }
}
