//! The loaded modules, and the way from a machine address back to an instruction.

use std::collections::BTreeMap;
use std::rc::Rc;

use crate::bytecode::Function;
use crate::model::{Fixity, Linkage, VariantId};
use crate::syntax::Table;
use crate::vm::load::Image;
use crate::vm::slots::{Address, SlotInstr};

/// An instruction of a loaded module.
#[derive(Clone)]
pub struct ProgramPoint {
    pub image: Rc<Image>,
    pub address: Address,
}

impl ProgramPoint {
    pub fn instr(&self) -> &SlotInstr {
        self.image.instr(self.address)
    }

    pub fn function(&self) -> &Function {
        &self.image.module().functions[self.image.function_at(self.address)]
    }
}

#[derive(Default)]
pub struct Images {
    last: Option<Rc<Image>>,
    /// By the address of their code. None is ever dropped, since any closure may point into it.
    all: BTreeMap<usize, Rc<Image>>,
    /// For each of the machine's variants, a module that has it, and its number there.
    variants: Table<VariantId, Option<(Rc<Image>, VariantId)>>,
}

impl Images {
    pub fn add(&mut self, image: Image, linkage: &Linkage) -> Rc<Image> {
        let image = Rc::new(image);
        for (own, &shared) in linkage.variants.iter() {
            *self.variants.get_or_add(shared) = Some((image.clone(), own));
        }
        self.all.insert(image.pointer(Address(0)).addr(), image.clone());
        self.last.insert(image).clone()
    }

    pub fn last(&self) -> &Rc<Image> {
        self.last.as_ref().expect("a module has been loaded")
    }

    /// `pointer` must be the address of a loaded instruction.
    #[inline]
    pub fn locate(&self, pointer: usize) -> (&Rc<Image>, Address) {
        if let Some(address) = self.last().address(pointer) {
            return (self.last(), address);
        }
        let before = self.all.range(..=pointer).next_back();
        before.and_then(|(_, image)| Some((image, image.address(pointer)?))).expect("only loaded code runs")
    }

    pub fn place(&self, pointer: usize) -> ProgramPoint {
        let (image, address) = self.locate(pointer);
        ProgramPoint { image: image.clone(), address }
    }

    pub fn variant(&self, variant: VariantId) -> (&str, Fixity) {
        let (image, own) = self.variants[variant].as_ref().expect("only loaded code makes variants");
        let row = image.module().variants[*own];
        (&image.module().names[row.name], row.fixity)
    }
}
