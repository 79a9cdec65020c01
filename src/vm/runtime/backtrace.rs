//! The call trace of a failed run: source calls, inlined ones included, with repetition collapsed.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::syntax::{SourceMap, Span, shortened};
use crate::vm::machine::{Machine, ProgramPoint};

/// How many repeats are kept at each end of the stack, which may be millions deep.
const KEPT_REPEATS: usize = 2000;
/// The most changes of caller that are looked at, so that a time-out is reported in time.
const MAX_CHANGES: u64 = 1_000_000;
/// The longest cycle of calls that is collapsed, and how often it must occur for that.
const MAX_CYCLE: usize = 8;
const LEAST_TURNS: usize = 3;
/// The most lines shown at each end.
const SHOWN_LINES: usize = 16;
const MAX_NAME: usize = 80;

pub struct Backtrace {
    /// The innermost place in the user's own code.
    pub span: Option<Span>,
    /// The library function that was called there, if the fault is inside one.
    pub library_function: Option<Rc<str>>,
    /// The innermost call first.
    pub lines: Vec<String>,
}

/// A call that has not returned, or the place of the fault itself.
#[derive(Clone, PartialEq)]
struct TracedCall {
    function: Rc<str>,
    span: Option<Span>,
    is_library: bool,
}

/// One call, several times in a row.
#[derive(Clone)]
struct Repeat {
    call: TracedCall,
    times: u64,
}

impl Backtrace {
    pub fn of(machine: &Machine) -> Self {
        let mut calls = Calls::default();
        for call in source_calls(&machine.place(), Role::Fault) {
            calls.push(&call, 1);
        }
        let (mut known, mut changes_left, mut is_whole) = (FxHashMap::default(), MAX_CHANGES, true);
        for (place, times) in machine.callers() {
            let key = place.image.pointer(place.address);
            let inlined = known.entry(key).or_insert_with(|| source_calls(&place, Role::Caller));
            // Plain recursion is one change, however deep.
            let is_plain = inlined.iter().all(|call| *call == inlined[0]);
            let (turns, times) = if is_plain { (1, times) } else { (times, 1) };
            for _ in 0..turns.min(changes_left) {
                for call in inlined.iter() {
                    calls.push(call, times);
                }
            }
            if turns > changes_left {
                is_whole = false;
                break;
            }
            changes_left -= turns;
        }
        calls.finish(&machine.module().sources, is_whole)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Fault,
    Caller,
}

/// The source calls that one instruction stands for, innermost first.
fn source_calls(place: &ProgramPoint, role: Role) -> Vec<TracedCall> {
    let module = place.image.module();
    let name = |name| Rc::from(shortened(&module.names[name], MAX_NAME));
    let mut next = place.image.site(place.address);
    if next.is_none() {
        return vec![TracedCall { function: name(place.function().name), span: None, is_library: false }];
    }
    let (mut calls, mut is_fault) = (Vec::new(), role == Role::Fault);
    while let Some(site) = next.map(|site| module.sites[site]) {
        // A function that has made a tail call is gone, unless the call itself is what failed.
        if is_fault || !site.is_tail_call {
            let span = if site.is_library { None } else { Some(site.span) };
            calls.push(TracedCall { function: name(site.function), span, is_library: site.is_library });
        }
        is_fault = false;
        next = site.caller;
    }
    calls
}

/// The calls so far, of which only the two ends are kept. It counts calls and not frames, so that
/// inlining does not change the trace.
#[derive(Default)]
struct Calls {
    inner: Vec<Repeat>,
    omitted: u64,
    outer: VecDeque<Repeat>,
    /// The outermost of the library calls that have just been passed. It stands for them all, and takes the
    /// place of the user's call.
    in_library: Option<TracedCall>,
}

impl Calls {
    fn push(&mut self, call: &TracedCall, times: u64) {
        if call.is_library {
            self.in_library = Some(call.clone());
            return;
        }
        if let Some(library_call) = self.in_library.take() {
            self.keep(&TracedCall { span: call.span, ..library_call }, 1);
        }
        self.keep(call, times);
    }

    fn keep(&mut self, call: &TracedCall, times: u64) {
        match self.outer.back_mut() {
            Some(last) if last.call == *call => last.times += times,
            _ => self.outer.push_back(Repeat { call: call.clone(), times }),
        }
        if self.outer.len() > KEPT_REPEATS
            && let Some(oldest) = self.outer.pop_front()
        {
            if self.inner.len() < KEPT_REPEATS {
                self.inner.push(oldest);
            } else {
                self.omitted += oldest.times;
            }
        }
    }

    fn finish(self, sources: &SourceMap, is_whole: bool) -> Backtrace {
        let innermost = self.inner.first().or(self.outer.front()).map(|repeat| repeat.call.clone());
        let (mut repeats, mut lines) = (self.inner, Vec::new());
        if self.omitted > 0 {
            lines = collapsed_lines(&repeats, sources);
            lines.push(format!("… {} more calls", self.omitted));
            repeats.clear();
        }
        repeats.extend(self.outer);
        lines.extend(collapsed_lines(&repeats, sources));
        if !is_whole {
            lines.push("… outer calls, too many to count".into());
        }
        if lines.len() > 2 * SHOWN_LINES + 1 {
            let hidden = SHOWN_LINES..lines.len() - SHOWN_LINES;
            lines.splice(hidden, ["… more calls".into()]);
        }
        Backtrace {
            span: innermost.as_ref().and_then(|call| call.span),
            library_function: innermost.filter(|call| call.is_library).map(|call| call.function),
            lines,
        }
    }
}

/// A line for each call, but only for the first turn of a cycle.
fn collapsed_lines(repeats: &[Repeat], sources: &SourceMap) -> Vec<String> {
    // A long repeat is written out just far enough for its cycle to show. The middle call stands for the rest.
    let mut calls: Vec<Repeat> = Vec::new();
    for Repeat { call, times } in repeats {
        let written = (*times).min(4 * MAX_CYCLE as u64);
        for turn in 0..written {
            calls.push(Repeat {
                call: call.clone(),
                times: if turn == written / 2 { 1 + times - written } else { 1 },
            });
        }
    }

    let (mut lines, mut rest) = (Vec::new(), &calls[..]);
    while !rest.is_empty() {
        let turns_of = |length: usize| {
            let is_same = |turn: &&[Repeat]| turn.iter().zip(rest).all(|(a, b)| a.call == b.call);
            rest.chunks_exact(length).take_while(is_same).count()
        };
        let cycle =
            (1..=MAX_CYCLE).map(|length| (length, turns_of(length))).find(|&(_, turns)| turns >= LEAST_TURNS);
        let (length, turns) = cycle.unwrap_or((1, 1));
        let (collapsed, after) = rest.split_at(length * turns);
        for Repeat { call, .. } in &collapsed[..length] {
            lines.push(match call.span {
                Some(span) => format!("{} at {}", call.function, sources.place(span)),
                None => call.function.to_string(),
            });
        }
        let more = collapsed.iter().map(|repeat| repeat.times).sum::<u64>() / length as u64 - 1;
        match (more, length) {
            (0, _) => {}
            (_, 1) => lines.push(format!("… the same call {more} more times")),
            _ => lines.push(format!("… the same {length} calls {more} more times")),
        }
        rest = after;
    }
    lines
}
