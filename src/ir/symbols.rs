//! The numbering of variants and globals, which a session's inputs share.

use std::cell::RefCell;
use std::rc::Rc;

use crate::model::{Fixity, GlobalId, VariantId};
use crate::syntax::{Interner, Table};

/// Two variants with the same name, number of fields and fixity are one.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Constructor {
    pub name: Rc<str>,
    pub fields: u32,
    pub fixity: Fixity,
}

/// A clone shares the tables, so an input costs nothing for those before it. Rows are only ever added, and
/// those of an input that fails do no harm.
#[derive(Clone, Default)]
pub struct Symbols(Rc<RefCell<Rows>>);

#[derive(Default)]
struct Rows {
    variants: Interner<VariantId, Constructor>,
    globals: Table<GlobalId, Rc<str>>,
}

impl Symbols {
    pub fn variant(&self, constructor: Constructor) -> VariantId {
        self.0.borrow_mut().variants.intern(constructor)
    }

    pub fn constructor(&self, variant: VariantId) -> Constructor {
        self.0.borrow().variants[variant].clone()
    }

    pub fn variant_count(&self) -> usize {
        self.0.borrow().variants.len()
    }

    pub fn new_global(&self, name: &str) -> GlobalId {
        self.0.borrow_mut().globals.push(name.into())
    }

    pub fn global_name(&self, global: GlobalId) -> Rc<str> {
        self.0.borrow().globals[global].clone()
    }

    pub fn global_count(&self) -> usize {
        self.0.borrow().globals.len()
    }
}
