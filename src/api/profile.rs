//! Adds up a counted run by source function. Inlined code counts for the function that it was written in.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::syntax::{printable, shortened, sort_by_number};
use crate::vm::{Address, Counts};

const MAX_ROWS: usize = 20;

pub fn table(counts: &Counts) -> String {
    let module = counts.image.module();
    let mut by_line: BTreeMap<&str, BTreeMap<usize, u64>> = BTreeMap::new();
    let steps = counts.runs.iter().zip(&counts.extra_work).map(|(runs, extra)| runs + extra);
    for (address, count) in (0..).map(Address).zip(steps).filter(|&(_, count)| count > 0) {
        let Some(site) = counts.image.site(address).map(|site| module.sites[site]) else { continue };
        let line = if site.is_library { 0 } else { module.sources.file(site.span).line(site.span) };
        *by_line.entry(&module.names[site.function]).or_default().entry(line).or_default() += count;
    }
    let busiest = |lines: &BTreeMap<usize, u64>| {
        lines.iter().min_by_key(|&(_, &count)| Reverse(count)).map_or(0, |(&line, _)| line)
    };
    let mut rows: Vec<_> =
        by_line.iter().map(|(name, lines)| (lines.values().sum::<u64>(), name, busiest(lines))).collect();
    sort_by_number(&mut rows, |(steps, ..)| u64::MAX - steps);

    let total: u64 = rows.iter().map(|(steps, ..)| steps).sum();
    let mut text = format!("{:>6}  {:>13}  {:>12}  function\n", "share", "steps", "busiest line");
    for &(steps, name, line) in rows.iter().take(MAX_ROWS) {
        let share = 100.0 * steps as f64 / total as f64;
        let line = if line == 0 { "library".into() } else { line.to_string() };
        text += &format!("{share:>5.1}%  {steps:>13}  {line:>12}  {}\n", printable(&shortened(name, 60)));
    }
    if rows.len() > MAX_ROWS {
        text += &format!("… and {} more\n", rows.len() - MAX_ROWS);
    }
    text
}
