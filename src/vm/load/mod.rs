//! The loader: from verified stack code to the threaded code that the machine dispatches.
//!
//! Three steps: `fold` makes micro-instructions over frame slots, `select` picks a handler for each,
//! and `fuse` joins common runs. None of this reaches a file, so tuning never breaks the format.

mod constants;
mod fold;
mod fuse;
mod link;
mod listing;
pub mod micro;
mod moves;
mod select;

use std::sync::Arc;

use super::exec::{Link, Packed};
use super::memory::Encoding;
use crate::bytecode::{FunctionId, Module, Verified};
use crate::model::SiteId;
use crate::syntax::{Diagnostic, Fallible, Index, Table};
use constants::Constants;
use fold::{Folded, Folder};
pub use fuse::{Node, way_on};
use micro::{Address, Note, Switch, SwitchId};
use select::{Choice, Selector};

/// Jumps hold their distance in bytes as an `i32`.
const MAX_LENGTH: usize = 16 << 20;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mode {
    #[default]
    Fused,
    /// Every stack instruction does its own work: a second opinion for tests.
    Literal,
    /// Literal, and stops before each stack instruction to show it, this many times.
    Traced { steps: u64 },
    /// Folded but not fused, and stops after each micro-instruction.
    Counted,
}

impl Mode {
    fn folds(self) -> bool {
        matches!(self, Self::Fused | Self::Counted)
    }
}

/// A loaded module. Code and closures hold addresses inside it, so it lives as long as its machine.
pub struct Image {
    pub module: Arc<Module>,
    pub code: Box<[Packed]>,
    pub notes: Vec<Note>,
    pub nodes: Vec<Node>,
    pub entries: Table<FunctionId, Address>,
    pub switches: Table<SwitchId, Switch>,
    pub frame_size: usize,
    constants: Constants,
    _tables: Vec<Box<[i32]>>,
}

impl Image {
    pub fn load(verified: &Verified, mode: Mode) -> Fallible<Self> {
        let module = verified.module();
        let mut constants = Constants::of(module);
        let (mut folded, mut entries) = (Folded::default(), Table::default());
        for (id, code) in verified.functions().iter() {
            entries.push(Address::new(folded.notes.len()));
            Folder { out: &mut folded, module, constants: &constants, mode }.fold(id, code.rows());
            if folded.notes.len() > MAX_LENGTH {
                return Err(Diagnostic::limit(format!(
                    "the program exceeds the limit of {MAX_LENGTH} instructions"
                )));
            }
        }
        let Folded { notes, switches, frame_size } = folded;

        let encoding = Encoding::of(module.dialect.numbers);
        let (tables, here, previous) = (Vec::new(), Address(0), None);
        let mut selector =
            Selector { module, encoding, entries: &entries, switches: &switches, tables, here, previous };
        let (mut code, mut nodes) = (Vec::with_capacity(notes.len()), Vec::with_capacity(notes.len()));
        for (index, note) in notes.iter().enumerate() {
            selector.here = Address::new(index);
            let Choice { op, operands, first } = selector.select(note.micro);
            code.push(Packed {
                handler: if mode == Mode::Counted { op.stepping_handler() } else { op.handler() },
                operands,
            });
            let distance =
                if op.always_jumps() { operands.extra as i32 / size_of::<Packed>() as i32 } else { 1 };
            let successor =
                op.has_successor().then(|| Address(selector.here.0.wrapping_add_signed(distance)));
            nodes.push(Node {
                link: Link { op, is_forwarded: first.is_some() && first == selector.previous },
                successor,
            });
            selector.previous = note.micro.result();
        }
        let tables = selector.tables;

        if mode == Mode::Fused {
            for (packed, sequence) in code.iter_mut().zip(fuse::fuse(&nodes)) {
                packed.handler = sequence.map_or(packed.handler, |sequence| sequence.handler);
            }
        }
        let code = code.into_boxed_slice();
        for (id, entry) in entries.iter() {
            constants.link(id, code.as_ptr().wrapping_add(entry.index()).expose_provenance());
        }
        Ok(Self {
            module: module.clone(),
            code,
            notes,
            nodes,
            entries,
            switches,
            frame_size,
            constants,
            _tables: tables,
        })
    }

    pub fn pointer(&self, address: Address) -> *const Packed {
        self.code.as_ptr().wrapping_add(address.index())
    }

    /// The instruction at a machine address, if it is in this image.
    pub fn address(&self, pointer: usize) -> Option<Address> {
        let index = pointer.wrapping_sub(self.code.as_ptr().addr()) / size_of::<Packed>();
        (index < self.code.len()).then(|| Address::new(index))
    }

    pub fn function(&self, address: Address) -> FunctionId {
        FunctionId::new(self.entries.rows().partition_point(|&entry| entry <= address) - 1)
    }

    /// The site of each instruction in turn.
    pub fn sites(&self) -> impl Iterator<Item = Option<SiteId>> {
        (0..self.notes.len()).map(|index| self.site(Address::new(index)))
    }

    pub fn site(&self, address: Address) -> Option<SiteId> {
        self.module.functions[self.function(address)].site(self.notes[address.index()].at)
    }
}

/// The image that holds a machine address, which must be that of a loaded instruction.
pub fn locate(images: &[Image], pointer: usize) -> (&Image, Address) {
    let found = images.iter().rev().find_map(|image| Some((image, image.address(pointer)?)));
    found.expect("the machine runs only loaded code")
}
