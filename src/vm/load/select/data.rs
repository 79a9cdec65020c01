//! The rows that build variants and closures and take variants apart, which depend on the number of fields.

use smallvec::SmallVec;

use super::{Selector, TableOfArms, numbers, slot};
use crate::bytecode::FunctionId;
use crate::model::VariantId;
use crate::syntax::{Index, sort_by_number};
use crate::vm::dispatch::table::*;
use crate::vm::dispatch::{self as operand, Branch, Listed, Scatter, Unpack, Variant};
use crate::vm::memory::Selection;
use crate::vm::slots::{Address, Field, Inputs, Slot, SlotRange};

/// A jump table may have this many holes, and three more for each arm.
const HOLES: usize = 64;

impl Selector<'_> {
    pub(super) fn make(&self, variant: VariantId, inputs: &Inputs, result: Slot) -> Row {
        let (id, count, slots, to) =
            (self.constants.variants[variant], inputs.len() as u32, listed(inputs), result.into());
        match slots.len() {
            1 => Make1 { fields: Listed::new(&slots), variant: Variant::new(id, count), to }.into(),
            2 => Make2 { fields: Listed::new(&slots), variant: Variant::new(id, count), to }.into(),
            3 => Make3 { fields: Listed::new(&slots), variant: Variant::new(id, count), to }.into(),
            4 => Make4 { fields: Listed::new(&slots), variant: Variant::new(id, count), to }.into(),
            5 => Make5 { fields: Listed::new(&slots), variant: Variant::new(id, count), to }.into(),
            6 => Make6 { fields: Listed::new(&slots), variant: Variant::new(id, count), to }.into(),
            _ => MakeRun { fields: inputs.range.into(), variant: Variant::new(id, count), to }.into(),
        }
    }

    pub(super) fn closure(&self, function: FunctionId, inputs: &Inputs, result: Slot) -> Row {
        let (slots, to) = (listed(inputs), result.into());
        match slots.len() {
            1 => Closure1 { upvalues: Listed::new(&slots), function: self.function(function), to }.into(),
            2 => Closure2 { upvalues: Listed::new(&slots), function: self.function(function), to }.into(),
            3 => Closure3 { upvalues: Listed::new(&slots), function: self.function(function), to }.into(),
            4 => Closure4 { upvalues: Listed::new(&slots), function: self.function(function), to }.into(),
            _ => ClosureRun { upvalues: inputs.range.into(), function: self.function(function), to }.into(),
        }
    }

    pub(super) fn pick(
        &self,
        subject: Slot,
        variant: VariantId,
        picked: &[Field],
        otherwise: Address,
    ) -> Option<Row> {
        let (id, count) = (self.constants.variants[variant], self.module.variants[variant].fields);
        let (value, otherwise) = (subject.into(), self.distance(otherwise));
        Some(match *picked {
            [only] => {
                let fields = Scatter::new([only.to], otherwise)?;
                match count {
                    1 => Case1 { value, variant: Variant::new(id, count), fields }.into(),
                    _ => Pick1 { value, selection: Selection::new(id, count, [only.index]), fields }.into(),
                }
            }
            [first, second] => {
                let (fields, indices) =
                    (Scatter::new([first.to, second.to], otherwise)?, [first.index, second.index]);
                match count {
                    2 => Case2 { value, variant: Variant::new(id, count), fields }.into(),
                    _ => Pick2 { value, selection: Selection::new(id, count, indices), fields }.into(),
                }
            }
            _ => return None,
        })
    }

    pub(super) fn case(
        &self,
        subject: Slot,
        variant: VariantId,
        fields: SlotRange,
        otherwise: Address,
    ) -> Row {
        let (id, count, value) = (self.constants.variants[variant], fields.count, subject.into());
        let has_floats = self.constants.encoding.has_floats();
        if count <= 2 && !has_floats {
            let all: SmallVec<[Field; 2]> =
                (0..count).map(|index| Field { index, to: Slot(fields.first.0 + index) }).collect();
            if let Some(row) = self.pick(subject, variant, &all, otherwise) {
                return row;
            }
        }
        let otherwise = self.distance(otherwise);
        match count {
            0 => numbers::if_constant(
                subject,
                self.constants.variant_without_fields(variant),
                false,
                Branch(otherwise),
            ),
            _ if has_floats || !(3..=6).contains(&count) => {
                CaseRun { value, variant: Variant::new(id, count), fields: Unpack::new(fields, otherwise) }
                    .into()
            }
            3 => Case3 { value, variant: Variant::new(id, count), fields: Unpack::new(fields, otherwise) }
                .into(),
            4 => Case4 { value, variant: Variant::new(id, count), fields: Unpack::new(fields, otherwise) }
                .into(),
            5 => Case5 { value, variant: Variant::new(id, count), fields: Unpack::new(fields, otherwise) }
                .into(),
            _ => Case6 { value, variant: Variant::new(id, count), fields: Unpack::new(fields, otherwise) }
                .into(),
        }
    }

    /// A table with an entry for every variant in the range, unless that would be mostly holes.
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
            let table = self.tables.push_mut(TableOfArms { switch: self.here, dense, sparse: Vec::new() });
            return Switch { value, arms: operand::JumpTable::new(&table.dense, first, default) }.into();
        }
        let table = self.tables.push_mut(TableOfArms { switch: self.here, dense: Vec::new(), sparse });
        Search { value, arms: operand::SearchTable::new(&table.sparse, default) }.into()
    }
}

fn listed(inputs: &Inputs) -> SmallVec<[Slot; 6]> {
    (0..inputs.listed.len()).filter_map(|index| slot(inputs, index)).collect()
}
