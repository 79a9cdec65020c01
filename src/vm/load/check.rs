//! Proves of the loaded code what the verifier proves of the stack code, so that handlers can trust their
//! operands. It runs on every module in debug builds, and so in all the tests.
//!
//! The claim is that whenever an instruction starts, each of its roots holds a value, and that it reads only
//! those. It is proved by induction over the edges of the code, from what the *rows* say that they read and write.

use rustc_hash::FxHashSet;

use super::select::SideTable;
use crate::bytecode::{Broken, Function, FunctionId, Module, require};
use crate::syntax::Index;
use crate::vm::dispatch::{Row, RowId, Successor, Usage};
use crate::vm::slots::{
    Action, Address, Callee, Operation, Slot, SlotCode, SlotFunction, SlotInstr, SlotSet,
};

/// Checking roots takes a function's length times its frame's size, so it is left out beyond this.
const MOST_WORK: usize = 1 << 24;

pub fn module(module: &Module, code: &SlotCode, rows: &[Row], tables: &[SideTable]) -> Result<(), String> {
    for (id, function) in code.functions.iter() {
        let check = Check { code, rows, tables, written: &module.functions[id], function };
        check.function().map_err(|(Address(at), broken)| format!("{broken}, at instruction {at}"))?;
    }
    Ok(())
}

struct Check<'a> {
    code: &'a SlotCode,
    rows: &'a [Row],
    tables: &'a [SideTable],
    /// The function at hand, as stack code and as slot code.
    written: &'a Function,
    function: &'a SlotFunction,
}

impl Check<'_> {
    fn function(&self) -> Result<(), (Address, Broken)> {
        let start = self.function.start;
        let filled = (0..self.written.arity + u32::from(!self.written.upvalues.is_empty())).map(Slot);
        self.edge(&with(SlotSet::default(), filled), start)
            .map_err(|_| (start, "a slot is read before it is written"))?;
        self.heading().and_then(|()| self.keeps_closure()).map_err(|broken| (start, broken))?;

        let is_small = self.function.addresses().count() * self.function.frame_size() <= MOST_WORK;
        for here in self.function.addresses().filter(|&here| self.instr(here).action != Action::Caught) {
            let usage = self.usage(here);
            self.agrees(here, &usage).map_err(|broken| (here, broken))?;
            if is_small {
                self.keeps_roots(here, &usage).map_err(|broken| (here, broken))?;
            }
        }
        Ok(())
    }

    fn instr(&self, address: Address) -> &SlotInstr {
        &self.code.instrs[address.index()]
    }

    /// The slow path works from the slot instruction, so that stands in for a row that does nothing.
    fn usage(&self, here: Address) -> Usage {
        let row = &self.rows[here.index()];
        let mut usage = row.usage();
        if let Ok(table) = self.tables.binary_search_by_key(&here, |table| table.owner) {
            self.tables[table].describe(&mut usage);
        }
        usage.reads.extend(self.instr(here).slots_read());
        if row.id() == RowId::Slow {
            usage.writes.extend_from_slice(&self.instr(here).outputs);
        }
        usage
    }

    /// A call may look for a second entry before any function of one parameter.
    fn heading(&self) -> Result<(), Broken> {
        if self.written.arity != 1 {
            return Ok(());
        }
        let here = Address(self.function.start.0 - 1);
        let named = self.usage(here).function.map(|distance| distance.target(here));
        let entry = self.written.entry.map(|entry| self.code.functions[entry].start);
        require(
            self.rows[here.index()].id() == RowId::Heading && named == entry,
            "a function has a wrong heading",
        )
    }

    /// Checks that a row stays in its frame, and writes and jumps just as its slot instruction does.
    fn agrees(&self, here: Address, usage: &Usage) -> Result<(), Broken> {
        let instr = self.instr(here);
        let spare = self.function.spare;
        let mut slots = usage.reads.iter().chain(&usage.writes).chain(&usage.fills);
        require(slots.all(|&slot| slot <= spare), "a slot is out of range")?;
        let is_used = |slot: &&Slot| **slot != spare;
        let are_same = usage.writes.iter().filter(is_used).eq(instr.outputs.iter().filter(is_used));
        require(are_same, "a row writes other slots")?;
        let row = self.rows[here.index()].id();
        // A row that counts does the `Loop` after it too.
        let is_with_next = matches!(row, RowId::Count | RowId::CountK);
        let goes_on = row.successor() == Successor::Next || usage.frame.is_some() || is_with_next;
        require(
            row == RowId::Slow || goes_on == instr.action.falls_through(),
            "a row goes on where its instruction does not",
        )?;

        let start = |function: FunctionId| self.code.functions[function].start;
        let mut allowed: FxHashSet<Address> = instr.targets().filter(|&it| Some(it) != instr.catch).collect();
        let first = if let Action::Call { frame, .. } = instr.action { frame } else { Slot(0) };
        let places = (first.0..).map(Slot);
        let is_in_place = instr.arguments().iter().zip(places).all(|(it, place)| it.slot() == Some(place));
        require(is_in_place, "a call does not fill its callee's frame")?;
        match instr.action {
            Action::Call { frame, .. } if usage.frame != Some(frame) => {
                return Err("a call would return to another frame");
            }
            Action::Call { callee: Callee::Direct(function), .. }
            | Action::TailCall(Callee::Direct(function)) => {
                allowed.insert(start(function));
            }
            Action::Compute(_) if is_with_next => {
                let Action::Loop(again) = self.instr(here.next()).action else {
                    return Err("a count has no loop");
                };
                allowed.insert(again);
            }
            Action::Try(caught) => {
                let SlotInstr { action, outputs, .. } = self.instr(caught);
                require(
                    *action == Action::Caught && usage.fills == Some(outputs[0]),
                    "a try opens another catch",
                )?;
                allowed = [caught.next()].into_iter().collect();
            }
            Action::Compute(Operation::Closure(function) | Operation::Sibling(function)) => {
                let built = usage.function.map(|distance| distance.target(here));
                require(built == Some(start(function)), "a closure gets another function's code")?;
            }
            _ => {}
        }
        require(usage.targets.iter().all(|it| allowed.contains(&it.target(here))), "a row jumps elsewhere")
    }

    fn keeps_roots(&self, here: Address, usage: &Usage) -> Result<(), Broken> {
        let instr = self.instr(here);
        let mut valid = self.roots(here);
        require(usage.reads.iter().all(|&slot| valid.contains(slot)), "a slot that is read is no root")?;
        if let Action::Call { frame, .. } = instr.action {
            // The callee overwrites everything from the return address up, and may collect.
            valid = self.function.roots.during(instr);
            let beneath = with(SlotSet::default(), (0..frame.0 - 1).map(Slot));
            require(valid.is_subset(&beneath), "a call overwrites a slot that is live")?;
        }
        for target in instr.targets() {
            match self.instr(target) {
                SlotInstr { action: Action::Caught, outputs, .. } => {
                    self.edge(&with(valid.clone(), outputs.iter().copied()), target.next())?;
                }
                _ => self.edge(&valid, target)?,
            }
        }
        if instr.action.falls_through() {
            self.edge(&with(valid, usage.writes.iter().copied()), here.next())?;
        }
        Ok(())
    }

    /// Upvalues are read with no check, so no path may overwrite the running closure and then read one.
    fn keeps_closure(&self) -> Result<(), Broken> {
        let closure = Slot(self.written.arity);
        let overwrites = |&here: &Address| {
            let instr = self.instr(here);
            let is_beneath = matches!(instr.action, Action::Call { frame, .. } if frame.0 - 1 <= closure.0);
            instr.action.falls_through() && (is_beneath || instr.outputs.contains(&closure))
        };
        let mut pending: Vec<Address> =
            self.function.addresses().filter(overwrites).map(Address::next).collect();
        let mut is_after_overwriting = FxHashSet::default();
        while let Some(here) = pending.pop() {
            if is_after_overwriting.insert(here) {
                pending.extend(self.instr(here).targets());
                pending.extend(self.instr(here).action.falls_through().then_some(here.next()));
            }
        }
        for here in self.function.addresses() {
            if let Action::Compute(Operation::Upvalue(upvalue)) = self.instr(here).action {
                require(self.written.upvalues.has(upvalue), "an upvalue is out of range")?;
                let is_intact = self.usage(here).reads[0] == closure && !is_after_overwriting.contains(&here);
                require(is_intact, "the running closure is overwritten")?;
            }
        }
        Ok(())
    }

    /// Checks that a jump stays in the function, and that `valid` has all the roots there.
    fn edge(&self, valid: &SlotSet, target: Address) -> Result<(), Broken> {
        require((self.function.start..self.function.end).contains(&target), "control leaves the function")?;
        require(self.roots(target).is_subset(valid), "a root may hold no value")
    }

    fn roots(&self, address: Address) -> SlotSet {
        self.function.roots.before(&self.code.instrs[address.index()..])
    }
}

fn with(mut set: SlotSet, slots: impl IntoIterator<Item = Slot>) -> SlotSet {
    set.extend(slots);
    set
}
