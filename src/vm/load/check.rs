//! Proves of the loaded code what the verifier proves of the stack code, so that handlers can trust their
//! operands. It runs on every module in debug builds, and so in all the tests.
//!
//! The claim is that whenever an instruction starts, each of its live slots holds a value. It is proved by
//! induction over the edges of the code, from what the *rows* say that they read and write. The live slots
//! are the collector's roots there, so no value is read that a collection has missed.

use super::select::TableOfArms;
use crate::bytecode::{FunctionId, Module};
use crate::syntax::Index;
use crate::vm::dispatch::{Row, RowId, Successor, Usage};
use crate::vm::slots::{
    Action, Address, Callee, Liveness, Operation, Slot, SlotCode, SlotFunction, SlotInstr, SlotRange, SlotSet,
};

type Broken = &'static str;

fn require(holds: bool, otherwise: Broken) -> Result<(), Broken> {
    if holds { Ok(()) } else { Err(otherwise) }
}

pub fn module(module: &Module, code: &SlotCode, rows: &[Row], tables: &[TableOfArms]) -> Result<(), String> {
    for (id, &function) in code.functions.iter() {
        let liveness = Liveness::of(function, &code.instrs);
        let mut check = Check { module, code, tables, id, function, liveness };
        check.function(rows).map_err(|(Address(at), broken)| format!("{broken}, at instruction {at}"))?;
    }
    Ok(())
}

struct Check<'a> {
    module: &'a Module,
    code: &'a SlotCode,
    tables: &'a [TableOfArms],
    id: FunctionId,
    function: SlotFunction,
    liveness: Liveness,
}

impl Check<'_> {
    fn function(&mut self, rows: &[Row]) -> Result<(), (Address, Broken)> {
        let SlotFunction { entry, end, filled, .. } = self.function;
        let filled = self.liveness.sets.with(SlotSet::EMPTY, SlotRange::lowest(filled));
        self.edge(filled, entry).map_err(|_| (entry, "a slot is read before it is written"))?;
        self.heading(rows).map_err(|broken| (entry, broken))?;
        for here in (entry.0..end.0).map(Address) {
            let (instr, row) = (&self.code.instrs[here.index()], &rows[here.index()]);
            self.instruction(here, instr, row).map_err(|broken| (here, broken))?;
        }
        Ok(())
    }

    /// A call may look for a second entry before any function of one parameter.
    fn heading(&self, rows: &[Row]) -> Result<(), Broken> {
        let function = &self.module.functions[self.id];
        if function.arity != 1 {
            return Ok(());
        }
        let here = Address(self.function.entry.0 - 1);
        let named = rows[here.index()].usage().function.map(|distance| distance.target(here));
        let entry = function.entry.map(|entry| self.code.functions[entry].entry);
        require(rows[here.index()].id() == RowId::Heading && named == entry, "a function has a wrong heading")
    }

    fn instruction(&mut self, here: Address, instr: &SlotInstr, row: &Row) -> Result<(), Broken> {
        let (usage, live) = (row.usage(), self.liveness.before(here));
        // The slow path works from the slot instruction, so that must be sound as well as the row.
        for slots in usage.reads.iter().copied().chain(instr.inputs.slots()) {
            self.in_frame(slots)?;
            let read = self.liveness.sets.with(SlotSet::EMPTY, slots);
            require(self.liveness.sets.is_subset(read, live), "a slot that is read is no root")?;
        }
        let writes = instr.action.writes();
        writes.into_iter().try_for_each(|slots| self.in_frame(slots))?;
        usage.fills.map_or(Ok(()), |slot| self.in_frame(SlotRange::one(slot)))?;
        if row.id() != RowId::Slow {
            self.agrees(here, instr, row, &usage)?;
        }
        self.keeps_closure(here, instr)?;

        let mut kept = live;
        if let Action::Call { frame, .. } = instr.action {
            require(usage.frame == Some(frame), "a call would return to another frame")?;
            // The callee overwrites everything from the result up, and may collect.
            let beneath = self.liveness.sets.below(live, writes[0].first);
            kept = self.liveness.during_call(here, instr);
            require(self.liveness.sets.is_subset(kept, beneath), "a call overwrites a slot that is live")?;
        }
        if let Some(catch) = instr.catch {
            let caught = self.liveness.sets.with(kept, SlotRange::one(catch.thrown));
            self.edge(caught, catch.target)?;
        }
        if instr.action.falls_through() {
            let written = writes.into_iter().fold(kept, |set, slots| self.liveness.sets.with(set, slots));
            self.edge(written, here.next())?;
        }
        instr.action.targets().into_iter().try_for_each(|target| self.edge(live, target))
    }

    /// Checks that a row writes and jumps just as its slot instruction does.
    fn agrees(&self, here: Address, instr: &SlotInstr, row: &Row, usage: &Usage) -> Result<(), Broken> {
        let slots =
            |ranges: &[SlotRange]| ranges.iter().flat_map(|range| range.numbers()).collect::<Vec<_>>();
        require(slots(&usage.writes) == slots(&instr.action.writes()), "a row writes other slots")?;
        let goes_on = row.id().successor() == Successor::Next || usage.frame.is_some();
        require(goes_on == instr.action.falls_through(), "a row goes on where its instruction does not")?;

        let entry = |function: FunctionId| self.code.functions[function].entry;
        let mut allowed = instr.action.targets();
        match instr.action {
            Action::Call { callee: Callee::Direct(function), .. }
            | Action::TailCall(Callee::Direct(function)) => {
                let first = usage.frame.unwrap_or(Slot(0));
                let filled = SlotRange { first, count: self.code.functions[function].filled };
                require(instr.inputs.range == filled, "a direct call does not fill its callee's frame")?;
                allowed.push(entry(function));
            }
            Action::Try(catch) => {
                let next = &self.code.instrs[here.next().index()];
                require(
                    usage.fills == Some(catch.thrown) && next.catch == Some(catch),
                    "a try opens another catch",
                )?;
                allowed.push(catch.target);
            }
            Action::Compute {
                operation: Operation::Closure(function) | Operation::Sibling(function),
                ..
            } => {
                let built = usage.function.map(|distance| distance.target(here));
                require(built == Some(entry(function)), "a closure gets another function's code")?;
            }
            _ => {}
        }
        allowed.sort_unstable();
        let table = self.tables.binary_search_by_key(&here, |table| table.switch).ok();
        let arms = table.into_iter().flat_map(|index| self.tables[index].targets());
        let is_allowed = |target: Address| allowed.binary_search(&target).is_ok();
        let mut targets = usage.targets.iter().copied().chain(arms);
        require(targets.all(|distance| is_allowed(distance.target(here))), "a row jumps elsewhere")
    }

    /// Upvalues are read with no check, so nothing may overwrite the closure, except on the way to a tail call.
    fn keeps_closure(&self, here: Address, instr: &SlotInstr) -> Result<(), Broken> {
        let function = &self.module.functions[self.id];
        let closure = Slot(function.arity);
        if let Action::Compute { operation: Operation::Upvalue(upvalue), .. } = instr.action {
            require(
                function.upvalues.has(upvalue) && instr.inputs.include(closure),
                "an upvalue is out of range",
            )?;
        }
        if !function.upvalues.is_empty() && instr.action.overwrites(closure) {
            let reads_upvalue = |later: &SlotInstr| {
                matches!(later.action, Action::Compute { operation: Operation::Upvalue(_), .. })
            };
            let mut later = self.code.instrs[here.next().index()..].iter();
            let end = later.find(|later| {
                reads_upvalue(later)
                    || !matches!(
                        later.action,
                        Action::Compute { .. } | Action::Perform(_) | Action::Call { .. }
                    )
            });
            let is_tail_call = end.is_some_and(|end| matches!(end.action, Action::TailCall(_)));
            require(is_tail_call, "the running closure is overwritten")?;
        }
        Ok(())
    }

    /// Checks that a jump stays in the function, and that `valid` has all the slots that are live there.
    fn edge(&mut self, valid: SlotSet, target: Address) -> Result<(), Broken> {
        require((self.function.entry..self.function.end).contains(&target), "control leaves the function")?;
        let needed = self.liveness.before(target);
        require(self.liveness.sets.is_subset(needed, valid), "a root may hold no value")
    }

    fn in_frame(&self, slots: SlotRange) -> Result<(), Broken> {
        require(slots.numbers().end <= self.function.frame_size, "a slot is out of range")
    }
}
