//! Coalescing: saves a move `t = s` by computing its value into `t` in the first place.
//!
//! The instructions that may have defined `s`, and all those at which that value is live, form a *web*. If
//! `t` is free throughout the web, the whole web can use `t` instead of `s`. So the tail of a list goes
//! straight into a loop's variable, and an argument straight into the callee's frame.

use smallvec::SmallVec;

use super::code::{Action, Address, Field, Operand, Slot, SlotFunction, SlotInstr};
use super::liveness::Liveness;
use crate::syntax::Index;
use crate::vm::word::Encoding;

/// A larger web keeps its move, so that the work for each move is bounded.
const MAX_WEB: usize = 48;

/// Each move that it saves is left as one from a slot to itself. `code` is the whole module's.
pub fn run(code: &mut [SlotInstr], function: SlotFunction, closure: Option<Slot>, encoding: Encoding) {
    let Some(live) = Liveness::as_bits(function, code) else { return };
    let (code, entry) = (&mut code[function.entry.index()..], function.entry);
    let mut pass = Coalescer { jumps_to: jumps_to(code, entry), code, entry, live };
    // No language has both floats and variants, so the handlers that pick know only the integer models.
    if !encoding.has_floats() {
        for index in 0..pass.code.len() {
            pass.pick_live_fields(index);
        }
    }
    for index in 0..pass.code.len() {
        if let Some((to, from)) = pass.code[index].as_move()
            && Some(to) != closure
            && let Some(web) = pass.web(index, from, to)
        {
            pass.rename(&web, from, to);
        }
    }
}

/// It numbers instructions from the function's entry.
struct Coalescer<'c> {
    code: &'c mut [SlotInstr],
    entry: Address,
    /// One bit for each slot that is live as an instruction starts.
    live: Vec<u64>,
    jumps_to: Vec<Arrivals>,
}

#[derive(Clone, Default)]
struct Arrivals {
    jumps: SmallVec<[u32; 2]>,
    /// Whether a call or a throw leads here too.
    is_entered: bool,
}

#[derive(Default)]
struct Web {
    definitions: SmallVec<[usize; 4]>,
    live_at: SmallVec<[usize; 16]>,
}

impl Web {
    fn add(&mut self, index: usize) {
        if !self.live_at.contains(&index) {
            self.live_at.push(index);
        }
    }
}

impl Coalescer<'_> {
    /// A case that has use for only a field or two copies just those, each to a slot of its own.
    fn pick_live_fields(&mut self, index: usize) {
        let Action::Case { variant, fields, otherwise } = self.code[index].action else { return };
        if fields.count == 0 {
            return;
        }
        let field = |index| Field { index, to: Slot(fields.first.0 + index) };
        let mut live = (0..fields.count).map(field).filter(|field| self.is_live(index + 1, field.to));
        let (first, second) = (live.next().unwrap_or(field(0)), live.next());
        if live.next().is_none() {
            self.code[index].action = Action::Pick { variant, first, second, otherwise };
        }
    }

    /// The web of `slot` that includes the instruction `start`, if all of it can use `new` instead.
    fn web(&self, start: usize, slot: Slot, new: Slot) -> Option<Web> {
        let mut web = Web::default();
        web.add(start);
        let mut visited = 0;
        while let Some(&index) = web.live_at.get(visited) {
            visited += 1;
            let (SlotInstr { action, inputs, catch, .. }, arrivals) =
                (&self.code[index], &self.jumps_to[index]);
            let is_fixed = inputs.range.contains(slot) || catch.is_some() || arrivals.is_entered;
            let is_wide = matches!(action, Action::Switch(switch) if switch.arms.len() > MAX_WEB);
            if is_fixed
                || self.is_live(index, new)
                || is_wide
                || web.live_at.len() + arrivals.jumps.len() > MAX_WEB
            {
                return None;
            }

            if action.falls_through() && !action.overwrites(slot) && self.is_live(index + 1, slot) {
                if action.overwrites(new) {
                    return None;
                }
                web.add(index + 1);
            }
            for target in action.targets() {
                let target = target.index() - self.entry.index();
                if self.is_live(target, slot) {
                    web.add(target);
                }
            }

            for &jump in &arrivals.jumps {
                web.add(jump as usize);
            }
            let above = &self.code[index - 1];
            if above.action.overwrites(slot) {
                let is_free = matches!(above.action, Action::Compute { .. } | Action::Pick { .. });
                if !is_free || above.action.overwrites(new) || above.catch.is_some() {
                    return None;
                }
                web.definitions.push(index - 1);
            } else if above.action.falls_through() {
                web.add(index - 1);
            }
        }
        Some(web)
    }

    fn rename(&mut self, web: &Web, old: Slot, new: Slot) {
        for &index in &web.live_at {
            for operand in &mut self.code[index].inputs.listed {
                if *operand == Operand::Slot(old) {
                    *operand = Operand::Slot(new);
                }
            }
            self.live[index] = self.live[index] & !(1 << old.0) | 1 << new.0;
        }
        for &index in &web.definitions {
            let to = match &mut self.code[index].action {
                Action::Compute { to, .. } => to,
                Action::Pick { second: Some(second), .. } if second.to == old => &mut second.to,
                Action::Pick { first, .. } => &mut first.to,
                _ => unreachable!("a web has no other definitions"),
            };
            *to = new;
        }
    }

    fn is_live(&self, index: usize, slot: Slot) -> bool {
        self.live[index] >> slot.0 & 1 == 1
    }
}

fn jumps_to(code: &[SlotInstr], entry: Address) -> Vec<Arrivals> {
    let mut arrivals = vec![Arrivals::default(); code.len()];
    arrivals[0].is_entered = true;
    for (index, instr) in code.iter().enumerate() {
        for target in instr.action.targets() {
            arrivals[target.index() - entry.index()].jumps.push(index as u32);
        }
        if let Some(catch) = instr.catch {
            arrivals[catch.target.index() - entry.index()].is_entered = true;
        }
    }
    arrivals
}
