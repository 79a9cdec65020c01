//! `cargo bench --bench sequences` counts what the workloads and the corpus run, and rewrites the VM's table of fused
//! sequences. It also says how well such a table serves programs that it was not made from.

#[path = "../common/mod.rs"]
mod common;
mod model;
mod profile;

use std::error::Error;
use std::path::Path;

use tvm::internals::{Step, counted_steps};

use profile::{Profile, Table};

/// Each sequence costs build time and about 400 bytes of code.
const TABLE_SIZE: usize = 2000;
/// The workloads are dealt into this many hands, each of which is held out in turn.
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
    let table = model::choose(&profiles.iter().collect::<Vec<_>>(), TABLE_SIZE);
    std::fs::write("src/vm/dispatch/sequences.rs", source(&table))?;

    let seen: f64 = profiles.iter().map(|profile| profile.dispatches(&table)).sum();
    let held_out = |fold| {
        let hand = |is_held_out| {
            profiles
                .iter()
                .enumerate()
                .filter(move |(index, _)| (index % FOLDS == fold) == is_held_out)
                .map(|(_, profile)| profile)
        };
        let table = model::choose(&hand(false).collect::<Vec<_>>(), TABLE_SIZE);
        hand(true).map(|profile| profile.dispatches(&table)).sum::<f64>()
    };
    let (unseen, count) = ((0..FOLDS).map(held_out).sum::<f64>(), profiles.len() as f64);
    println!(
        "dispatches per instruction: {:.3} on these programs, {:.3} on programs held out",
        seen / count,
        unseen / count
    );
    Ok(())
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
