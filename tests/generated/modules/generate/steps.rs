//! Steps after which control goes straight on: they push, move, change and drop values.

use tvm::internals::Instr::*;
use tvm::internals::{self as rows, GlobalId, UpvalueId, VariantId};

use super::{GLOBALS, Generator, Kind, NAME};

impl Generator {
    pub fn plain_step(&mut self) {
        match self.rng.u32(..100) {
            0..22 => {
                let kind = self.some_kind();
                self.value(kind, 2);
            }
            22..37 => self.overwrite(),
            37..55 => self.permute(),
            55..65 => self.discard(),
            65..77 if self.loose() > 0 => self.consume(),
            77..87 => self.mutate(),
            87..91 => self.push_row(),
            91..95 => {
                self.value(Kind::Text, 1);
                let builtin =
                    if self.has_floats() { rows::Builtin::RawDisplay } else { rows::Builtin::Print };
                self.emit(CallBuiltin { builtin, count: 1 }, [Kind::Choice]);
                self.pop(1);
            }
            95..97 if self.is_reckless => self.blunder(),
            _ => self.build(Kind::Number, 2),
        }
    }

    /// Stores a new value in a position, which changes its kind if no handler relies on it.
    pub fn overwrite(&mut self) {
        if self.depth() > 0 {
            let position = self.some_position();
            let keeps_kind = position < self.kept() || self.chance(70);
            let kind = if keeps_kind { self.kind_at(position) } else { self.some_kind() };
            if self.chance(60) {
                self.absorb([position]);
            }
            self.value(kind, 2);
            self.store(position);
        }
    }

    /// Overwrites several positions without reading them, so that they are dead on this path and live on others.
    pub fn forget(&mut self) {
        for position in self.depth().saturating_sub(8)..self.depth() {
            if self.chance(50) {
                self.build(self.kind_at(position), 0);
                self.store(position);
            }
        }
    }

    /// Pushes some positions, and stores them back in another order: `a, b, c = b, c, a`. It may compute some values
    /// anew, as a loop does for its variables.
    pub fn permute(&mut self) {
        if self.depth() == 0 {
            return;
        }
        let first = self.some_position();
        let mut positions: Vec<_> =
            (0..self.width() + 3).map(|_| self.some_position()).chain([first]).collect();
        positions.sort_unstable();
        positions.dedup();
        if positions[0] < self.kept() || self.chance(50) {
            positions.retain(|&position| self.kind_at(position) == self.kind_at(first));
        }
        let computed = if positions.len() < 6 { self.pick(&[0, 50]) } else { 0 };
        for &position in &positions {
            if self.chance(computed) { self.build(self.kind_at(position), 2) } else { self.local(position) }
        }
        self.reorder(&mut positions);
        positions.iter().rev().for_each(|&position| self.store(position));
        if self.loose() > 0 && self.chance(10) {
            self.pop(1);
        }
    }

    fn discard(&mut self) {
        let keep = self.rng.usize(..=self.loose().min(4));
        let count = self.rng.usize(..=(self.loose() - keep).min(4));
        self.absorb(self.depth() - keep - count..self.depth() - keep);
        if keep == 0 && self.chance(80) { self.pop(count) } else { self.slide(keep, count) }
    }

    /// Uses up the top value, which may have been pushed long ago and on several paths.
    fn consume(&mut self) {
        match self.kind_at(self.depth() - 1) {
            Kind::Record(variant) => self.unpack(variant),
            Kind::Closure(group) if group < self.own_group() && !self.is_in_program() => self.call_top(group),
            Kind::Number if self.loose() > 1 && self.kind_at(self.depth() - 2) == Kind::Number => {
                self.emit(Sub, [Kind::Number]);
            }
            _ => self.measure(),
        }
    }

    /// Writes to a global, a cell, a pair or an array.
    fn mutate(&mut self) {
        let (operands, instr): (&[Kind], _) = match self.rng.u32(..if self.has_floats() { 7 } else { 2 }) {
            0 => {
                let global = self.rng.usize(1..GLOBALS.len());
                self.value(GLOBALS[global], 2);
                return self.emit(SetGlobal { global: GlobalId(global as u32) }, []);
            }
            1 => (&[Kind::Cell, Kind::Choice], CellSet),
            2 => (&[Kind::Pair, Kind::Choice], SetHead),
            3 => (&[Kind::Pair, Kind::Number], SetTail),
            4 => (&[Kind::Array, Kind::Array], Extend),
            _ => {
                self.value(Kind::Array, 1);
                self.number_in(0..5);
                (&[Kind::Choice], SetElement)
            }
        };
        // At depth 0, no `loop` comes back among the operands with a wrong index.
        self.values(operands, 0);
        // What it leaves is unit, which counts as a choice.
        self.emit(instr, [Kind::Choice]);
        if self.chance(80) {
            self.pop(1);
        }
    }

    /// Pushes many values with one instruction: some upvalues, or the fields of the last record.
    fn push_row(&mut self) {
        let upvalues = self.groups[self.own_group()].upvalues.clone();
        if upvalues.is_empty() || self.chance(30) {
            let variant = VariantId(self.fields.len() as u32 - 1);
            self.value(Kind::Record(variant), 1);
            if self.chance(50) {
                self.unpack(variant);
            }
        } else {
            let first = self.rng.usize(..upvalues.len());
            let row = &upvalues[first..self.rng.usize(first..=upvalues.len())];
            self.emit(Upvalues { upvalue: UpvalueId(first as u32), count: row.len() as u32 }, row);
        }
    }

    /// An instruction that ends the run with an error, though nothing uses its result.
    fn blunder(&mut self) {
        if self.chance(20) {
            return self.sometimes(|this| {
                this.value(Kind::Choice, 1);
                let ending = this.pick(&[NoMatch, Unbound { name: NAME }]);
                this.emit(ending, []);
            });
        }
        let depth = self.depth();
        self.value(Kind::Cell, 0);
        let wrong =
            self.pick(&[Add, Lt, Neg, Not, Call { count: 0 }, Unpack { variant: VariantId(1) }, NewCell]);
        match wrong {
            Add | Lt => self.value(Kind::Number, 0),
            NewCell => self.emit(NewCell, [Kind::Cell]),
            _ => {}
        }
        self.emit(if wrong == NewCell { CellGet { name: NAME } } else { wrong }, [Kind::Number]);
        self.pop(self.depth() - depth);
    }
}
