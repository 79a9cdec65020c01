//! The groups of flags that several commands share, and how their values are read.

use std::time::Duration;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use serde::{Deserialize, Serialize};
use tvm::{Chapter, Compiler, Language, Limits};

pub fn language() -> impl TypedValueParser<Value = Language> {
    PossibleValuesParser::new(Language::ALL.iter().map(|language| language.name()))
        .try_map(|name| Language::from_name(&name).ok_or("unknown language"))
}

#[derive(Args, Clone, Copy, Default, Serialize, Deserialize)]
pub struct ChapterFlag {
    /// The chapter of Source, from 1 to 4 [default: that of a first line `// chapter=N`, or 1]
    #[arg(long, value_name = "N", value_parser = chapter)]
    chapter: Option<u8>,
}

fn chapter(text: &str) -> Result<u8, &'static str> {
    text.parse()
        .ok()
        .and_then(Chapter::from_number)
        .map(Chapter::number)
        .ok_or("the chapters of Source are 1, 2, 3 and 4")
}

#[derive(Args, Clone, Copy, Default, Serialize, Deserialize)]
pub struct CompileFlags {
    #[command(flatten)]
    chapter: ChapterFlag,
    /// Skip the type checker (not for Flang); a mistake then fails when it is reached
    #[arg(long)]
    no_check: bool,
    /// -O0 skips the optimiser, so that the bytecode follows the source one to one
    #[arg(short = 'O', value_name = "LEVEL", value_parser = clap::value_parser!(u8).range(0..=1))]
    level: Option<u8>,
}

impl CompileFlags {
    pub fn compiler(self, language: Language) -> Compiler {
        let compiler = Compiler::new(language).check_types(!self.no_check).optimise(self.level != Some(0));
        match self.chapter.chapter.and_then(Chapter::from_number) {
            Some(chapter) => compiler.chapter(chapter),
            None => compiler,
        }
    }
}

impl From<ChapterFlag> for CompileFlags {
    fn from(chapter: ChapterFlag) -> Self {
        Self { chapter, ..Self::default() }
    }
}

#[derive(Args, Clone, Copy, Serialize, Deserialize)]
#[command(next_help_heading = "Limits")]
pub struct LimitFlags {
    /// Stack, heap, strings and big integers together, such as 256M or 2G
    #[arg(long, value_name = "SIZE", default_value = "2G", value_parser = size)]
    max_memory: usize,
    /// Wall-clock time, such as 10 or 0.5
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Calls and loop turns; unlike time, the same in every run
    #[arg(long, value_name = "N")]
    fuel: Option<u64>,
    /// The bytes printed, prompts and the result included
    #[arg(long, value_name = "SIZE", value_parser = size)]
    max_output: Option<usize>,
    /// Make Source's `math_random` repeatable
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
}

impl LimitFlags {
    pub fn limits(self) -> Limits {
        let mut limits = Limits::default();
        limits.max_memory = self.max_memory;
        limits.timeout = self.timeout;
        limits.fuel = self.fuel;
        limits.max_output = self.max_output;
        limits.seed = self.seed;
        limits
    }
}

fn size(text: &str) -> Result<usize, &'static str> {
    const EXPECTED: &str = "expected a number of bytes with an optional K, M, G or T, such as 256M";
    let text = text.to_ascii_uppercase();
    let (number, unit) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len()));
    let is_unit = |prefix: &&str| matches!(unit.trim_start().strip_prefix(*prefix), Some("" | "B" | "IB"));
    let power = ["", "K", "M", "G", "T"].iter().position(is_unit).ok_or(EXPECTED)?;
    Ok((number.parse::<f64>().map_err(|_| EXPECTED)? * 1024_f64.powi(power as i32)) as usize)
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.strip_suffix('s').unwrap_or(text).parse().ok().filter(|&seconds: &f64| seconds > 0.0);
    seconds
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("expected a positive number of seconds, such as 10 or 0.5")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_take_binary_units_in_any_case() {
        let sizes = ["4096", "64k", "256M", "256MB", "1.5GiB"].map(size);
        assert_eq!(sizes, [4096, 64 << 10, 256 << 20, 256 << 20, 3 << 29].map(Ok));
        assert!(["", "M", "-1", "12X", "1..2M", "1e9"].map(size).iter().all(Result::is_err));
    }

    #[test]
    fn seconds_are_positive_and_finite() {
        assert_eq!(seconds("0.25"), Ok(Duration::from_millis(250)));
        assert!(["0", "-1", "NaN", "inf", "1e300", "soon"].map(seconds).iter().all(Result::is_err));
    }
}
