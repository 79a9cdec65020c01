//! The call trace of a failed run: source calls, inlined ones included, with repetition folded.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::Run;
use super::control::caller;
use crate::syntax::{Span, shortened};
use crate::vm::load::locate;

/// How many runs of equal calls are kept at each end of the stack, which may be millions deep.
const KEPT_RUNS: usize = 2000;
/// The most runs of equal frames that are looked at, so that a time-out is reported in time.
const MAX_RUNS: usize = 1_000_000;
/// The longest cycle of calls that is folded.
const MAX_CYCLE: usize = 8;
/// The most lines shown at each end.
const SHOWN_LINES: usize = 16;

/// A call that has not returned, or the place of the fault itself.
#[derive(Clone, Copy, PartialEq)]
struct Call<'m> {
    function: &'m str,
    span: Option<Span>,
}

/// Runs of equal calls, of which only the two ends are kept. It counts calls and not frames, so that
/// inlining does not change the trace.
#[derive(Default)]
struct Ends<'m> {
    inner: Vec<(Call<'m>, u64)>,
    omitted: u64,
    outer: VecDeque<(Call<'m>, u64)>,
}

impl<'m> Ends<'m> {
    fn push(&mut self, call: Call<'m>, times: u64) {
        match self.outer.back_mut() {
            Some((last, count)) if *last == call => *count += times,
            _ => self.outer.push_back((call, times)),
        }
        if self.outer.len() > KEPT_RUNS
            && let Some(run) = self.outer.pop_front()
        {
            if self.inner.len() < KEPT_RUNS { self.inner.push(run) } else { self.omitted += run.1 }
        }
    }
}

impl<'r> Run<'r, '_> {
    pub(super) fn backtrace(&self) -> Vec<String> {
        let stack = &self.registers.memory.stack;
        let (mut frame, mut ends, mut known) = (stack.frame, Ends::default(), FxHashMap::default());
        self.calls(self.image.pointer(self.address).addr(), true)
            .into_iter()
            .for_each(|call| ends.push(call, 1));
        for _ in 0..MAX_RUNS {
            let Some((pointer, below)) = caller(stack, frame) else { break };
            let calls = known.entry(pointer.addr()).or_insert_with(|| self.calls(pointer.addr(), false));
            // The frames of one call have one size, so plain recursion is skipped without following it.
            let (size, is_plain) = (frame - below, calls.iter().all(|&call| call == calls[0]));
            let is_same = |&frame: &usize| stack.return_address(frame) == stack.return_address(below + size);
            let times =
                1 + (1..=below).rev().step_by(size).take_while(|frame| is_plain && is_same(frame)).count();
            frame -= times * size;
            calls.iter().for_each(|&call| ends.push(call, times as u64));
        }

        let Ends { inner: mut runs, omitted, outer } = ends;
        let mut lines = Vec::new();
        if omitted > 0 {
            lines = self.lines(std::mem::take(&mut runs));
            lines.push(format!("… {omitted} more calls"));
        }
        runs.extend(outer);
        lines.extend(self.lines(runs));
        lines.extend(caller(stack, frame).map(|_| "… outer calls, too many to count".into()));
        if lines.len() > 2 * SHOWN_LINES + 1 {
            let hidden = SHOWN_LINES..lines.len() - SHOWN_LINES;
            lines.splice(hidden, ["… more calls".into()]);
        }
        lines
    }

    /// The source calls that one instruction stands for, innermost first.
    fn calls(&self, pointer: usize, is_fault: bool) -> Vec<Call<'r>> {
        let (image, address) = locate(self.images, pointer);
        let module = &*image.module;
        let Some(site) = image.site(address) else {
            return vec![Call {
                function: &module.names[module.functions[image.function(address)].name],
                span: None,
            }];
        };
        std::iter::successors(Some(module.sites[site]), |site| site.caller.map(|caller| module.sites[caller]))
            .enumerate()
            .filter(|&(depth, site)| !site.is_tail_call || (is_fault && depth == 0))
            .map(|(_, site)| Call { function: &module.names[site.function], span: Some(site.span) })
            .collect()
    }

    fn lines(&self, runs: Vec<(Call, u64)>) -> Vec<String> {
        // A long run is spelt out just far enough for its cycle to show; the rest is only counted.
        let mut calls: Vec<(Call, u64)> = Vec::new();
        for (call, count) in runs {
            let spelt = count.min(4 * MAX_CYCLE as u64);
            for turn in 0..spelt {
                let skipped = if turn == spelt / 2 { count - spelt } else { 0 };
                calls.push((call, skipped));
            }
        }

        let mut lines = Vec::new();
        let mut rest = &calls[..];
        while let Some(&(_, skipped)) = rest.first() {
            let repeats = |length: usize| {
                let same = |turn: &&[(Call, u64)]| turn.iter().zip(rest).all(|(a, b)| a.0 == b.0);
                rest.chunks_exact(length).take_while(same).count()
            };
            let length = (1..=MAX_CYCLE).find(|&length| repeats(length) >= 3);
            let (length, turns) = length.map_or((1, 1), |length| (length, repeats(length)));
            let (folded, after) = rest.split_at(length * turns);
            lines.extend(folded[..length].iter().map(|(call, _)| self.line_for(call)));
            let more =
                (turns - 1) as u64 + folded.iter().map(|(_, skipped)| skipped).sum::<u64>() / length as u64;
            match length {
                _ if turns == 1 && skipped == 0 => {}
                1 => lines.push(format!("… the same call {more} more times")),
                _ => lines.push(format!("… the same {length} calls {more} more times")),
            }
            rest = after;
        }
        lines
    }

    fn line_for(&self, call: &Call) -> String {
        let function = shortened(call.function, 80);
        match call.span {
            Some(span) => {
                format!("{function} at {}", self.images[self.images.len() - 1].module.sources.place(span))
            }
            None => function.into_owned(),
        }
    }
}
