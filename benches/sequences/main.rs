//! `cargo bench --bench sequences` counts what the workloads and the corpus run, and rewrites the VM's table of
//! fused sequences. It also says how well tables of several sizes serve programs that they were not made from.

#[path = "../common/mod.rs"]
mod common;
mod model;
mod profile;

use std::error::Error;
use std::path::Path;

use tvm::internals::{Step, counted_steps};

use profile::{Profile, Table};

/// Each sequence costs build time and about 400 bytes of code. `docs/performance.md` shows where the gain levels off.
const TABLE_SIZE: usize = 2600;
const COMPARED_SIZES: [usize; 7] = [250, 500, 1000, 1500, 2000, 3000, 4000];
/// The programs are dealt into this many hands, each of which is held out in turn.
const FOLDS: usize = 5;

const LINE_WIDTH: usize = 140;
const HEADING: &str = "\
//! The fused sequences, sorted. Written by `cargo bench --bench sequences`: do not edit.

use super::table::{self, RowId, Step};
use super::threading::{FromPrevious, Sequence, THREADED, handler, sequences};

sequences! {
";

fn main() -> Result<(), Box<dyn Error>> {
    let mut profiles = Vec::new();
    let corpus = common::entries(Path::new("benches/corpus"));
    let corpus = corpus.iter().filter_map(|file| common::Workload::read(file, file));
    for workload in common::workloads().into_iter().chain(corpus) {
        eprintln!("counting {}", workload.name);
        let (fusibles, counts) = counted_steps(&workload.compiler.compile(&workload.source)?)?;
        profiles.push(Profile::new(fusibles, &counts));
    }
    let chosen = model::choose(&profiles.iter().collect::<Vec<_>>(), TABLE_SIZE);
    std::fs::write("src/vm/dispatch/sequences.rs", source(&chosen.into_iter().collect()))?;

    println!("size: dispatches for each instruction, on programs that were held out");
    for (size, dispatches) in COMPARED_SIZES.iter().zip(cross_validate(&profiles)) {
        println!("{size}: {dispatches:.3}");
    }
    Ok(())
}

/// The mean dispatches for each instruction, with a table of each compared size that the other hands have made.
fn cross_validate(profiles: &[Profile]) -> [f64; COMPARED_SIZES.len()] {
    let mut means = [0.0; COMPARED_SIZES.len()];
    for fold in 0..FOLDS {
        let (mut held_out, mut training) = (Vec::new(), Vec::new());
        for (index, profile) in profiles.iter().enumerate() {
            if index % FOLDS == fold { held_out.push(profile) } else { training.push(profile) }
        }
        let likeliest = model::choose(&training, COMPARED_SIZES[COMPARED_SIZES.len() - 1]);
        for (mean, size) in means.iter_mut().zip(COMPARED_SIZES) {
            let table: Table = likeliest.iter().take(size).cloned().collect();
            for profile in &held_out {
                *mean += profile.dispatches(&table) / profiles.len() as f64;
            }
        }
    }
    means
}

fn source(table: &Table) -> String {
    let name =
        |step: &Step| if step.is_piped { format!("({:?})", step.row) } else { format!("{:?}", step.row) };
    let mut text = String::from(HEADING);
    let mut line = String::new();
    for sequence in table {
        let written = format!(" [{}]", sequence.iter().map(name).collect::<Vec<_>>().join(" "));
        if line.len() + written.len() > LINE_WIDTH {
            text += &format!("   {}\n", std::mem::take(&mut line));
        }
        line += &written;
    }
    text += &format!("   {line}\n");
    text + "}\n"
}
