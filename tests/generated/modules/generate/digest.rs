//! Code that turns values into numbers, and mixes those into the digest.

use num_bigint::BigInt;
use tvm::Language;
use tvm::internals::Instr::*;
use tvm::internals::{self as rows, Constant, JumpTable, TableId, VariantId};

use super::{CHOICES, DIGEST, Generator, Kind, LEAVES, NAME};

impl Generator {
    /// Mixes these positions into the digest, but for those that the function neglects.
    pub fn absorb(&mut self, positions: impl IntoIterator<Item = usize>) {
        let positions: Vec<_> = positions.into_iter().filter(|_| !self.chance(self.neglect)).collect();
        if !positions.is_empty() {
            self.fold(positions);
            self.emit(Global { global: DIGEST }, [Kind::Number]);
            self.scale();
            self.emit(Add, [Kind::Number]);
            self.reduce();
            self.emit(SetGlobal { global: DIGEST }, []);
        }
    }

    /// Pushes numbers that all differ, and are known only at run time, so that each needs a slot.
    pub fn ballast(&mut self, count: usize) {
        for index in 0..count {
            self.emit(Global { global: DIGEST }, [Kind::Number]);
            self.number(index as i64);
            self.emit(Add, [Kind::Number]);
        }
        self.code.ballast = count;
    }

    /// Takes one instruction for each number, where [`Self::absorb`] would take six.
    pub fn absorb_ballast(&mut self, count: usize) {
        self.pop(self.depth() - count);
        (1..count).for_each(|_| self.emit(Sub, [Kind::Number]));
        self.absorb(0..self.depth());
    }

    /// Pushes a number that depends on all these positions, and on their order.
    fn fold(&mut self, positions: impl IntoIterator<Item = usize>) {
        self.number_in(0..100);
        for (index, position) in positions.into_iter().enumerate() {
            if index % 4 == 3 {
                self.reduce();
            }
            self.scale();
            self.local(position);
            self.measure();
            self.emit(Add, [Kind::Number]);
        }
    }

    fn scale(&mut self) {
        self.number(31);
        self.emit(Mul, [Kind::Number]);
    }

    /// Keeps the top number from growing without bound.
    pub fn reduce(&mut self) {
        match self.language {
            Language::Tifae => self.constant(Constant::Integer((BigInt::from(1) << 89) - 1), Kind::Number),
            Language::Source => self.number(1_000_003),
            _ => self.number((1 << 61) - 1),
        }
        self.emit(Rem, [Kind::Number]);
    }

    /// Replaces the top value with a number that depends on it.
    pub fn measure(&mut self) {
        let top = self.depth() - 1;
        match self.kind_at(top) {
            Kind::Number => return,
            Kind::Bool => self.either(|this| this.number(1), |this| this.number(2)),
            Kind::Text if self.has_floats() => {
                self.number(10);
                self.emit(CallBuiltin { builtin: rows::Builtin::ParseInt, count: 2 }, [Kind::Number]);
            }
            Kind::Text => {
                self.local(top);
                self.number(0);
                self.emit(ByteAt, [Kind::Number]);
                self.local(top);
                self.emit(Size, [Kind::Number]);
                self.emit(Mul, [Kind::Number]);
                self.store(top);
            }
            Kind::Choice => self.measure_choice(),
            Kind::Record(variant) => self.unpack(variant),
            Kind::Cell => self.emit(CellGet { name: NAME }, [Kind::Choice]),
            Kind::Closure(LEAVES) => self.call_top(LEAVES),
            Kind::Closure(_) => self.emit(HasEntry { count: 2 }, [Kind::Bool]),
            Kind::Array => {
                self.local(top);
                self.number_in(0..3);
                self.emit(Element, [Kind::Choice]);
                self.local(top);
                self.emit(CallBuiltin { builtin: rows::Builtin::ArrayLength, count: 1 }, [Kind::Number]);
                self.slide(2, 1);
            }
            Kind::Pair => {
                self.local(top);
                self.emit(Head, [Kind::Choice]);
                self.local(top);
                self.emit(Tail, [Kind::Number]);
                self.slide(2, 1);
            }
        }
        self.measure_from(top);
    }

    /// Replaces the values from `first` up with one number.
    fn measure_from(&mut self, first: usize) {
        if self.depth() == first + 1 {
            self.measure();
        } else {
            self.fold(first..self.depth());
            self.reduce();
            self.slide(1, self.depth() - 1 - first);
        }
    }

    /// With a row of `case`, or with `switch` and `unpack`.
    fn measure_choice(&mut self) {
        let top = self.depth() - 1;
        let done = self.code.label();
        self.code.state_at(done).stack[top] = Kind::Number;
        let arms = [1, 3].map(|variant| (VariantId(variant), self.code.label()));
        let default = self.code.label();
        let switches = self.chance(30);
        if switches {
            self.local(top);
            self.switch(JumpTable { arms: arms.into(), default });
        }
        for ((variant, label), next) in arms.into_iter().zip([arms[1].1, default]) {
            self.code.place(label);
            if switches {
                self.unpack(variant);
            } else {
                self.local(top);
                self.emit(Case { variant, label: next }, CHOICES[variant.0 as usize]);
                self.slide(self.depth() - 1 - top, 1);
            }
            self.measure_from(top);
            self.emit(Jump { label: done }, []);
        }
        self.code.place(default);
        self.number_in(0..100);
        self.store(top);
        self.code.place(done);
    }

    pub fn switch(&mut self, table: JumpTable) {
        self.emit(Switch { table: TableId(self.code.tables.len() as u32) }, []);
        self.code.tables.push(table);
    }

    pub fn unpack(&mut self, variant: VariantId) {
        self.emit(Unpack { variant }, self.fields[variant.0 as usize].clone());
    }
}
