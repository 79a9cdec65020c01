//! `tvm bench`: the whole way from text to result, timed phase by phase.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::Args;
use serde::Serialize;
use tvm::{Error, Io, Language, Limits};

use crate::flags::{self, CompileFlags, LimitFlags};
use crate::input::Input;
use crate::signals::{self, CtrlC};
use crate::{output, report};

/// Without `--runs`, a program runs for about this long, and this often at least and at most.
const TARGET_TIME: Duration = Duration::from_secs(1);
const USUAL_RUNS: (u32, u32) = (5, 200);
const PHASES: [&str; 6] = ["parse", "check", "optimise", "compile", "load", "run"];

#[derive(Args)]
#[command(after_help = "\
The programs get no input, and their output is dropped. Limits are for each run.

Examples:
  tvm bench slow.js fast.js
  tvm bench --runs 20 --json queens.atfae")]
pub struct Options {
    /// The programs; ratios are to the first
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// The language, whatever the extensions
    #[arg(long, value_name = "LANGUAGE", value_parser = flags::language(), ignore_case = true)]
    lang: Option<Language>,
    #[command(flatten)]
    compile: CompileFlags,
    /// Measured runs of each program [default: 5, or as many as take a second]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    runs: Option<u32>,
    /// Runs before those, which do not count
    #[arg(long, value_name = "N", default_value_t = 1)]
    warmup: u32,
    /// Print one JSON object, with times in seconds
    #[arg(long)]
    json: bool,
    /// The programs' arguments
    #[arg(last = true)]
    arguments: Vec<String>,
    #[command(flatten)]
    limits: LimitFlags,
}

#[derive(Serialize)]
struct Results {
    status: &'static str,
    benchmarks: Vec<Benchmark>,
    diagnostics: [(); 0],
    warnings: report::Warnings,
}

#[derive(Serialize)]
struct Benchmark {
    file: String,
    runs: usize,
    median: f64,
    min: f64,
    max: f64,
    /// Of its median to the first program's.
    ratio: f64,
    #[serde(serialize_with = "by_name")]
    phases: [f64; PHASES.len()],
    allocated_bytes: u64,
    minor_collections: u64,
    major_collections: u64,
    peak_heap_bytes: u64,
}

fn by_name<S: serde::Serializer>(phases: &[f64; PHASES.len()], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(PHASES.iter().zip(phases))
}

pub fn bench(options: Options) -> Result<(), Error> {
    if options.json {
        report::answer_in_json();
    }
    let inputs =
        options.files.iter().map(|file| Input::read(file, options.lang)).collect::<Result<Vec<_>, _>>()?;
    signals::before_dying(CtrlC::Ends, output::rescue);
    let measured = inputs
        .iter()
        .map(|input| measure(input, &options, &options.limits.limits()))
        .collect::<Result<Vec<_>, _>>();
    show_progress("");
    let mut benchmarks = measured?;
    let baseline = benchmarks[0].median;
    benchmarks.iter_mut().for_each(|benchmark| benchmark.ratio = benchmark.median / baseline);
    if options.json {
        report::print_json(&Results { status: "ok", benchmarks, diagnostics: [], warnings: report::Warnings })
    } else {
        output::print(table(&benchmarks))
    }
}

fn measure(input: &Input, options: &Options, limits: &Limits) -> Result<Benchmark, Error> {
    let name = input.name.replace(char::is_control, "\u{FFFD}");
    let once = |label: &str, number: usize| {
        show_progress(&format!("{name}: {label} {number}"));
        let program = input.program_quietly(options.compile)?;
        let costs = program.run(limits, Io::default().arguments(options.arguments.clone()))?.statistics();
        let timings = program.timings();
        Ok((
            [timings.parse, timings.check, timings.optimise, timings.compile, costs.load, costs.run]
                .map(|time| time.as_secs_f64()),
            costs,
        ))
    };
    input.program(options.compile)?;
    (1..=options.warmup as usize).try_for_each(|number| once("warm-up", number).map(drop))?;
    let (least, most) = options.runs.map_or(USUAL_RUNS, |runs| (runs, runs));
    let (mut samples, start) = (Vec::new(), Instant::now());
    while samples.len() < least as usize || (samples.len() < most as usize && start.elapsed() < TARGET_TIME) {
        samples.push(once("run", samples.len() + 1)?);
    }

    let [min, median, max] = spread(samples.iter().map(|(phases, _)| phases.iter().sum()));
    let costs = samples[0].1;
    Ok(Benchmark {
        file: name,
        runs: samples.len(),
        median,
        min,
        max,
        ratio: 1.0,
        phases: std::array::from_fn(|phase| spread(samples.iter().map(|(phases, _)| phases[phase]))[1]),
        allocated_bytes: costs.allocated_bytes,
        minor_collections: costs.minor_collections,
        major_collections: costs.major_collections,
        peak_heap_bytes: costs.peak_heap_bytes,
    })
}

/// The least, the median and the greatest.
fn spread(times: impl Iterator<Item = f64>) -> [f64; 3] {
    let mut times: Vec<f64> = times.collect();
    times.sort_unstable_by(f64::total_cmp);
    let last = times.len() - 1;
    [times[0], times[last / 2].midpoint(times[times.len() / 2]), times[last]]
}

fn show_progress(text: &str) {
    if io::stderr().is_terminal() {
        let _only_a_courtesy = write!(io::stderr(), "\r\x1B[K{text}");
    }
}

/// A column for each program.
fn table(benchmarks: &[Benchmark]) -> String {
    let labels = ["", "median", "fastest", "slowest", "ratio", "runs"].into_iter().chain(PHASES);
    let mut lines: Vec<String> =
        labels.chain(["allocated", "collections", "peak heap"]).map(|label| format!("{label:<11}")).collect();
    for benchmark in benchmarks {
        let mut cells = vec![benchmark.file.clone()];
        cells.extend([benchmark.median, benchmark.min, benchmark.max].map(time));
        cells.extend([format!("{:.2}x", benchmark.ratio), benchmark.runs.to_string()]);
        cells.extend(benchmark.phases.map(time));
        let collections = format!("{} + {} full", benchmark.minor_collections, benchmark.major_collections);
        cells.extend([size(benchmark.allocated_bytes), collections, size(benchmark.peak_heap_bytes)]);
        let width = cells.iter().map(|cell| cell.chars().count()).max().unwrap_or(0);
        lines.iter_mut().zip(cells).for_each(|(line, cell)| *line += &format!("  {cell:>width$}"));
    }
    lines.join("\n") + "\n"
}

fn time(seconds: f64) -> String {
    format!("{:.2?}", Duration::from_secs_f64(seconds))
}

fn size(bytes: u64) -> String {
    match [(30, "GiB"), (20, "MiB"), (10, "KiB")].into_iter().find(|(shift, _)| bytes >> shift > 0) {
        Some((shift, unit)) => format!("{:.1} {unit}", bytes as f64 / (1_u64 << shift) as f64),
        None => format!("{bytes} B"),
    }
}
