//! Slot code: what stack code becomes once its instructions name the words of the frame, the *slots*, that they
//! read and write. It says what each instruction does, and knows nothing of how fast.
//!
//! ```text
//! stack code       translate            liveness             allocate, moves
//! local 0          enter v0, v1         enter a, b
//! int 1            v3 = v0 - 1          c = a - 1            s2 = s0 - 1
//! sub              v2 = f(v3)           d = f(c)             s0 = f(s2)
//! call_direct f    v2 = v2 + v1         e = d + b            s0 = s0 + s1
//! ...              return v2            return e             return s0
//! ```
//!
//! At first each position of the stack is a *virtual* slot. Liveness splits those into variables, and the
//! allocator gives each variable a real slot. The variables that are live at an instruction are also the
//! collector's roots there.

mod allocate;
mod code;
mod constants;
mod jumps;
mod liveness;
mod moves;
mod repeats;
mod roots;
mod stack;
mod translate;

pub use code::{Action, Address, Callee, Failure, Operation, Slot, SlotInstr, Source};
pub use constants::{Constants, small_divisor};
pub use roots::{Roots, SlotSet};
pub use translate::Translation;

use crate::bytecode::{FunctionId, Label, Verified};
use crate::syntax::{Diagnostic, Fallible, Index, Table};

/// Handlers hold the distance of a jump, in bytes, as an `i32`.
const MAX_INSTRUCTIONS: usize = (1 << 26) - 1;

pub struct SlotCode {
    pub instrs: Vec<SlotInstr>,
    pub functions: Table<FunctionId, SlotFunction>,
}

pub struct SlotFunction {
    pub start: Address,
    pub end: Address,
    /// The frame's last slot. Results that nothing reads go there.
    pub spare: Slot,
    pub roots: Roots,
}

impl SlotFunction {
    pub fn addresses(&self) -> impl Iterator<Item = Address> + use<> {
        (self.start.0..self.end.0).map(Address)
    }

    pub fn frame_size(&self) -> usize {
        self.spare.index() + 1
    }
}

impl SlotCode {
    pub fn of(verified: &Verified, constants: &Constants, translation: Translation) -> Fallible<Self> {
        let mut all = Self { instrs: Vec::new(), functions: Table::default() };
        let mut effort = liveness::Effort::new();
        for (id, function) in verified.module().functions.iter() {
            let mut code = translate::function(verified, id, constants, translation);
            // Only the languages without types look at the same pair again and again. The others load a
            // closure to test it, and again to call it.
            let has_repeats = constants.encoding.has_floats() || code.iter().any(SlotInstr::tests_for_entry);
            if translation == Translation::Combined && has_repeats {
                repeats::skip(&mut code);
            }
            let variables = liveness::split_into_variables(&mut code, &mut effort);
            let allocation = allocate::assign_slots(&mut code, &variables);
            let mut code = moves::make_explicit(code, &allocation, constants);
            jumps::tidy(&mut code);
            jumps::set_aside_fallbacks(&mut code);

            if function.arity == 1 {
                let entry = function.entry.map(|entry| (entry, verified.early_arguments(entry)));
                all.instrs.push(SlotInstr::new(Action::Heading(entry), Label(0)));
            }
            all.append(code, allocation.spare, allocation.roots)?;
        }
        Ok(all)
    }

    /// The function that an instruction belongs to.
    pub fn function_at(&self, address: Address) -> (FunctionId, &SlotFunction) {
        let id = FunctionId::new(self.functions.rows().partition_point(|function| function.end <= address));
        (id, &self.functions[id])
    }

    fn append(&mut self, mut code: Vec<SlotInstr>, spare: Slot, roots: Roots) -> Fallible<()> {
        let start = Address::new(self.instrs.len());
        if start.index() + code.len() > MAX_INSTRUCTIONS {
            let title = format!("the program exceeds the limit of {MAX_INSTRUCTIONS} machine instructions");
            return Err(Diagnostic::limit(title));
        }
        jumps::redirect(&mut code, |target| Address(start.0 + target.0));
        if self.instrs.is_empty() {
            self.instrs = code;
        } else {
            self.instrs.append(&mut code);
        }
        self.functions.push(SlotFunction { start, end: Address::new(self.instrs.len()), spare, roots });
        Ok(())
    }
}
