//! Code that pushes one value of a given kind. A `depth` bounds how far it may still nest.

use std::ops::Range;

use num_bigint::BigInt;
use tvm::Language;
use tvm::internals::Instr::*;
use tvm::internals::{self as rows, Constant, GlobalId, UpvalueId, VariantId};

use super::{CHOICES, GLOBALS, Generator, Kind};

impl Generator {
    pub fn value(&mut self, kind: Kind, depth: u32) {
        let upvalues = &self.groups[self.own_group()].upvalues;
        let upvalue =
            self.rng.choice((0..upvalues.len()).filter(|&at| upvalues[at] == kind).collect::<Vec<_>>());
        let global = GLOBALS.iter().position(|&global| global == kind);
        match (self.rng.u32(..100), self.position_of(kind), upvalue, global) {
            (0..55, Some(position), ..) => {
                self.local(position);
                // The copy must keep the old value.
                if depth > 0 && self.chance(15) {
                    self.value(kind, depth - 1);
                    self.store(position);
                }
            }
            (40..65, _, Some(at), _) => self.emit(Upvalue { upvalue: UpvalueId(at as u32) }, [kind]),
            (65..70, .., Some(at)) if depth > 0 => self.emit(Global { global: GlobalId(at as u32) }, [kind]),
            (70..76, ..) if depth > 0 => {
                self.value(Kind::Bool, depth - 1);
                self.either(|this| this.value(kind, depth - 1), |this| this.value(kind, depth - 1));
            }
            _ => self.build(kind, depth),
        }
    }

    /// A row of operands. A later `loop` may come back into the middle of it.
    pub fn values(&mut self, kinds: &[Kind], depth: u32) {
        let is_short = kinds.len() < 10;
        for &kind in kinds {
            self.value(kind, if is_short { depth } else { 0 });
            if is_short && depth > 0 && self.chance(5) {
                self.mark();
            }
        }
    }

    /// Makes a new value. At depth 0 it reads no global.
    pub fn build(&mut self, kind: Kind, depth: u32) {
        let inner = depth.saturating_sub(1);
        let (parts, instr) = match kind {
            Kind::Number if depth == 0 => return self.literal(),
            Kind::Number => return self.arithmetic(inner),
            Kind::Bool => return self.test(inner),
            Kind::Text => return self.text(inner),
            Kind::Closure(group) => return self.closure(group, inner),
            Kind::Choice => {
                let variant = VariantId(self.pick(&[0, 1, 1, 1, 1, 2, 3, 3]));
                (CHOICES[variant.0 as usize].to_vec(), Make { variant })
            }
            Kind::Record(variant) => (self.fields[variant.0 as usize].clone(), Make { variant }),
            Kind::Cell => (vec![Kind::Choice], Cell),
            Kind::Pair => (vec![Kind::Choice, Kind::Number], Pair),
            Kind::Array => {
                let count = self.width() % 70;
                (vec![Kind::Choice; count], Array { count: count as u32 })
            }
        };
        self.values(&parts, inner);
        self.emit(instr, [kind]);
    }

    fn arithmetic(&mut self, depth: u32) {
        if self.chance(25) {
            let kind = self.some_kind();
            self.value(kind, depth);
            return self.measure();
        }
        self.value(Kind::Number, depth);
        let operator = self.pick(&[Add, Add, Sub, Sub, Mul, Div, Rem, Neg]);
        match operator {
            Neg => {}
            Div | Rem if !self.has_floats() && !self.code.state.handlers.is_empty() => {
                self.value(Kind::Number, depth);
                self.shrink();
            }
            Div | Rem => self.number_in(2..12),
            _ => self.value(Kind::Number, depth),
        }
        self.emit(operator, [Kind::Number]);
        if operator == Mul {
            self.reduce();
        }
    }

    /// Makes the top number -1, 0 or 1, so that a division by it or an index often throws.
    pub fn shrink(&mut self) {
        self.number(2);
        self.emit(Rem, [Kind::Number]);
    }

    fn test(&mut self, depth: u32) {
        match self.rng.u32(..10) {
            0 => {
                let constant = self.pick(&[True, False]);
                self.emit(constant, [Kind::Bool]);
            }
            1 => {
                self.value(Kind::Bool, depth);
                self.emit(Not, [Kind::Bool]);
            }
            2 if self.has_floats() => {
                let kind = self.some_kind();
                self.values(&[kind, kind], depth);
                self.emit(Identical, [Kind::Bool]);
            }
            _ => {
                self.values(&[Kind::Number; 2], depth);
                let comparison = self.pick(&[Eq, Ne, Lt, Le, Gt, Ge]);
                self.emit(comparison, [Kind::Bool]);
            }
        }
    }

    fn text(&mut self, depth: u32) {
        if self.has_floats() {
            self.value(Kind::Number, depth);
            return self.emit(CallBuiltin { builtin: rows::Builtin::Stringify, count: 1 }, [Kind::Text]);
        }
        let letters = (0..self.rng.u32(1..12)).map(|_| self.rng.alphabetic() as u8).collect();
        self.constant(Constant::Text(letters), Kind::Text);
        if self.chance(60) {
            self.value(Kind::Text, depth);
            self.emit(Concat, [Kind::Text]);
        }
    }

    fn closure(&mut self, group: usize, depth: u32) {
        let function = self.member(group);
        let upvalues = self.groups[group].upvalues.clone();
        let instr = if group == self.own_group() && !upvalues.is_empty() && self.chance(75) {
            self.pick(&[Current, Sibling { function }])
        } else {
            self.arguments(&upvalues, depth);
            Closure { function }
        };
        self.emit(instr, [Kind::Closure(group)]);
    }

    /// Under the exact model, many are large enough to live on the heap.
    fn literal(&mut self) {
        if self.language == Language::Tifae && self.chance(30) {
            let large = BigInt::from(self.rng.i128(1 << 62..1 << 80));
            self.constant(Constant::Integer(large), Kind::Number);
        } else {
            let limit = self.pick(&[3, 1000, 1000, 1 << 33]);
            self.number_in(-limit..limit);
        }
    }

    pub fn number_in(&mut self, range: Range<i64>) {
        let value = self.rng.i64(range);
        self.number(value);
    }

    pub fn number(&mut self, value: i64) {
        if self.has_floats() {
            self.constant(Constant::Float((value as f64).to_bits()), Kind::Number);
        } else {
            self.emit(Int { value }, [Kind::Number]);
        }
    }

    pub fn constant(&mut self, constant: Constant, kind: Kind) {
        let constant = self.module.constants.push(constant);
        self.emit(Const { constant }, [kind]);
    }

    /// Any position, but most often one near the top. The frame is not empty.
    pub fn some_position(&mut self) -> usize {
        let reach = self.pick(&[3, 10, usize::MAX]).min(self.depth());
        self.depth() - 1 - self.rng.usize(..reach)
    }

    pub fn position_of(&mut self, kind: Kind) -> Option<usize> {
        let tries: Vec<_> = (0..self.depth().min(12)).map(|_| self.some_position()).collect();
        tries.into_iter().find(|&position| self.kind_at(position) == kind)
    }
}
