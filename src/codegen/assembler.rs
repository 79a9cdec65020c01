//! Collects one function's instructions, resolves their labels and encodes them.

use crate::bytecode::{Function, Instr, JumpTable, Label, TableId};
use crate::model::{NameId, SiteId};
use crate::syntax::{Index, Table};

/// Until [`finish`](Self::finish), the labels in instructions are those from [`label`](Self::label).
#[derive(Default)]
pub struct Assembler {
    code: Vec<Instr>,
    /// The instruction that each label was placed at.
    places: Table<Label, Label>,
    last_placed: Option<Label>,
    site: Option<SiteId>,
    function: Function,
}

impl Assembler {
    fn here(&self) -> Label {
        Label::new(self.code.len())
    }

    pub fn label(&mut self) -> Label {
        self.places.push(Label::default())
    }

    /// Makes `label` stand for the next instruction.
    pub fn place(&mut self, label: Label) {
        // A jump to the very next instruction is no instruction.
        if self.code.last() == Some(&Instr::Jump { label }) && self.last_placed != Some(self.here()) {
            self.code.pop();
            let removed = self.here();
            self.function.sites.pop_if(|(from, _)| *from == removed);
        }
        self.places[label] = self.here();
        self.last_placed = Some(self.here());
    }

    /// Attributes the instructions that follow to `site`.
    pub fn set_site(&mut self, site: SiteId) {
        self.site = Some(site);
    }

    pub fn emit(&mut self, instr: Instr) {
        if let Some(site) = self.site
            && self.function.sites.last().is_none_or(|&(_, last)| last != site)
        {
            self.function.sites.push((self.here(), site));
        }
        self.code.push(instr);
    }

    /// Names the variable of the next instruction, which is a `local` or a `store`.
    pub fn name_next(&mut self, name: NameId) {
        self.function.local_names.push((self.here(), name));
    }

    pub fn table(&mut self, table: JumpTable) -> TableId {
        self.function.tables.push(table)
    }

    /// A function with only its code and debugging tables filled in.
    pub fn finish(self) -> Function {
        let Self { code, places, mut function, .. } = self;
        for mut instr in code {
            instr.each_label_mut(|label| *label = places[*label]);
            if let Instr::Switch { table } = instr {
                let table = &mut function.tables[table];
                for (_, label) in &mut table.arms {
                    *label = places[*label];
                }
                table.default = places[table.default];
            }
            instr.encode(&mut function.code);
        }
        function
    }
}
