//! The rows that build variants and closures and take variants apart, which depend on the number of fields.

use smallvec::SmallVec;

use super::{Entries, Selector, numbers};
use crate::bytecode::FunctionId;
use crate::model::VariantId;
use crate::syntax::{Index, sort_by_number};
use crate::vm::dispatch::table::*;
use crate::vm::dispatch::{self as operand, Branch, Listed, Scatter, Variant, Write};
use crate::vm::memory::Selection;
use crate::vm::slots::{Address, Slot, Source};

/// A jump table may have this many holes, and three more for each arm.
const HOLES: usize = 64;

impl Selector<'_> {
    pub(super) fn make(&mut self, variant: VariantId, inputs: &[Source], to: Write) -> Row {
        let id = self.constants.variants[variant];
        let count = inputs.len() as u32;
        let slots = slots(inputs);
        let short = || {
            Some(match count {
                // No language has both floats and variants, so only the general row serves that.
                _ if self.constants.encoding.has_floats() => return None,
                1 => Make1 { fields: Listed::new(&slots)?, variant: Variant::new(id, count), to }.into(),
                2 => Make2 { fields: Listed::new(&slots)?, variant: Variant::new(id, count), to }.into(),
                3 => Make3 { fields: Listed::new(&slots)?, variant: Variant::new(id, count), to }.into(),
                4 => Make4 { fields: Listed::new(&slots)?, variant: Variant::new(id, count), to }.into(),
                5 => Make5 { fields: Listed::new(&slots)?, variant: Variant::new(id, count), to }.into(),
                6 => Make6 { fields: Listed::new(&slots)?, variant: Variant::new(id, count), to }.into(),
                _ => return None,
            })
        };
        short().unwrap_or_else(|| {
            MakeList { fields: self.list_of(inputs), variant: Variant::new(id, count), to }.into()
        })
    }

    pub(super) fn closure(&mut self, function: FunctionId, inputs: &[Source], to: Write) -> Row {
        let slots = slots(inputs);
        let short =
            || {
                Some(match slots.len() {
                    1 => Closure1 { upvalues: Listed::new(&slots)?, function: self.function(function), to }
                        .into(),
                    2 => Closure2 { upvalues: Listed::new(&slots)?, function: self.function(function), to }
                        .into(),
                    3 => Closure3 { upvalues: Listed::new(&slots)?, function: self.function(function), to }
                        .into(),
                    4 => Closure4 { upvalues: Listed::new(&slots)?, function: self.function(function), to }
                        .into(),
                    _ => return None,
                })
            };
        short().unwrap_or_else(|| {
            ClosureList { upvalues: self.list_of(inputs), function: self.function(function), to }.into()
        })
    }

    pub(super) fn case(
        &mut self,
        subject: Slot,
        variant: VariantId,
        fields: &[Slot],
        otherwise: Branch,
    ) -> Row {
        if fields.is_empty() {
            return numbers::if_constant(
                subject,
                self.constants.variant_without_fields(variant),
                false,
                otherwise,
            );
        }
        let id = self.constants.variants[variant];
        self.short_case(subject, id, fields, otherwise).unwrap_or_else(|| {
            let slots = operand::WriteList(self.list(fields.iter().copied(), Entries::Writes));
            let variant = Variant::new(id, fields.len() as u32);
            CaseList { value: subject.into(), variant, fields: operand::ScatterList { slots, otherwise } }
                .into()
        })
    }

    /// A case that has use for only a field or two *picks* just those.
    fn short_case(&self, subject: Slot, id: VariantId, all: &[Slot], otherwise: Branch) -> Option<Row> {
        let count = u32::from(u16::try_from(all.len()).ok()?);
        let value = subject.into();
        let spare = self.code.function_at(self.here).1.spare;
        let used: SmallVec<[u32; 3]> =
            (0..count).filter(|&index| all[index as usize] != spare).take(3).collect();
        let picked: SmallVec<[Slot; 3]> = used.iter().map(|&index| all[index as usize]).collect();
        Some(match (count, &used[..]) {
            _ if self.constants.encoding.has_floats() => return None,
            (1, _) => {
                Case1 { value, variant: Variant::new(id, count), fields: Scatter::new(all, otherwise)? }
                    .into()
            }
            (_, []) => Pick1 {
                value,
                selection: Selection::new(id, count, [0]),
                fields: Scatter::new(all, otherwise)?,
            }
            .into(),
            (_, &[only]) => {
                let selection = Selection::new(id, count, [only]);
                Pick1 { value, selection, fields: Scatter::new(&picked, otherwise)? }.into()
            }
            (2, _) => {
                Case2 { value, variant: Variant::new(id, count), fields: Scatter::new(all, otherwise)? }
                    .into()
            }
            (_, &[first, second]) => {
                let selection = Selection::new(id, count, [first, second]);
                Pick2 { value, selection, fields: Scatter::new(&picked, otherwise)? }.into()
            }
            (3, _) => {
                Case3 { value, variant: Variant::new(id, count), fields: Scatter::new(all, otherwise)? }
                    .into()
            }
            (4, _) => {
                Case4 { value, variant: Variant::new(id, count), fields: Scatter::new(all, otherwise)? }
                    .into()
            }
            (5, _) => {
                Case5 { value, variant: Variant::new(id, count), fields: Scatter::new(all, otherwise)? }
                    .into()
            }
            (6, _) => {
                Case6 { value, variant: Variant::new(id, count), fields: Scatter::new(all, otherwise)? }
                    .into()
            }
            _ => return None,
        })
    }

    /// A table with a target for every variant in the range, unless that would be mostly holes.
    pub(super) fn switch(&mut self, value: Slot, arms: &[(VariantId, Address)], default: Address) -> Row {
        let (value, default) = (value.into(), self.distance(default));
        let mut sparse: Vec<_> = arms
            .iter()
            .map(|&(variant, target)| (self.constants.variants[variant], self.distance(target)))
            .collect();
        sort_by_number(&mut sparse, |(variant, _)| variant.0);

        if let (Some(&(first, _)), Some(&(last, _))) = (sparse.first(), sparse.last())
            && last.index() - first.index() < 4 * arms.len() + HOLES
            && !self.constants.encoding.has_floats()
        {
            let mut dense = vec![default; last.index() - first.index() + 1];
            for (variant, target) in sparse {
                dense[variant.index() - first.index()] = target;
            }
            let arms = operand::JumpTable::new(&dense, first, default);
            self.keep(Entries::Dense(dense));
            return Switch { value, arms }.into();
        }
        let arms = operand::SearchTable::new(&sparse, default);
        self.keep(Entries::Sparse(sparse));
        Search { value, arms }.into()
    }
}

fn slots(inputs: &[Source]) -> SmallVec<[Slot; 6]> {
    inputs.iter().filter_map(|input| input.slot()).collect()
}
