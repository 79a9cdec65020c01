//! A module's tables. Only the rows that some code uses reach them, under numbers of their own, so an
//! entry of a session is no larger for those before it.

use rustc_hash::FxHashMap;

use crate::ir::{Constructor, Tables, Var};
use crate::model::{Constant, ConstantId, GlobalId, Linkage, NameId, Site, SiteId, Variant, VariantId};
use crate::syntax::{Index, Interner, Table};

/// What a variable without a name is called.
const UNNAMED: &str = "_";

pub struct Pools<'p> {
    tables: &'p Tables,
    pub names: Interner<NameId, String>,
    pub constants: Interner<ConstantId, Constant>,
    pub variants: Table<VariantId, Variant>,
    pub globals: Table<GlobalId, NameId>,
    pub sites: Table<SiteId, Site>,
    pub linkage: Linkage,
    // The module's number for each row of the program's that has one.
    kept_names: Table<NameId, Option<NameId>>,
    kept_constants: Table<ConstantId, Option<ConstantId>>,
    kept_sites: Table<SiteId, Option<SiteId>>,
    kept_variants: FxHashMap<VariantId, VariantId>,
    kept_globals: FxHashMap<GlobalId, GlobalId>,
}

impl<'p> Pools<'p> {
    pub fn new(tables: &'p Tables) -> Self {
        let mut pools = Self {
            tables,
            names: Interner::default(),
            constants: Interner::default(),
            variants: Table::default(),
            globals: Table::default(),
            sites: Table::default(),
            linkage: Linkage::default(),
            kept_names: Table::filled(tables.names.len(), None),
            kept_constants: Table::filled(tables.constants.len(), None),
            kept_sites: Table::filled(tables.sites.len(), None),
            kept_variants: FxHashMap::default(),
            kept_globals: FxHashMap::default(),
        };
        // The program's own variants keep their order, so that those of one type make a dense jump table.
        for variant in tables.first_variant..tables.symbols.variant_count() {
            pools.variant(VariantId::new(variant));
        }
        pools
    }

    pub fn name(&mut self, name: NameId) -> NameId {
        *self.kept_names[name].get_or_insert_with(|| self.names.intern_ref(self.tables.names[name].as_str()))
    }

    pub fn name_of(&mut self, var: Var) -> Option<NameId> {
        self.tables.vars[var].map(|name| self.name(name))
    }

    pub fn name_or_blank(&mut self, var: Option<Var>) -> NameId {
        match var.and_then(|var| self.name_of(var)) {
            Some(name) => name,
            None => self.names.intern_ref(UNNAMED),
        }
    }

    pub fn constant(&mut self, constant: ConstantId) -> ConstantId {
        *self.kept_constants[constant]
            .get_or_insert_with(|| self.constants.intern(self.tables.constants[constant].clone()))
    }

    pub fn site(&mut self, site: SiteId) -> SiteId {
        if let Some(kept) = self.kept_sites[site] {
            return kept;
        }
        let row = self.tables.sites[site];
        let (caller, function) = (row.caller.map(|caller| self.site(caller)), self.name(row.function));
        *self.kept_sites[site].insert(self.sites.push(Site { caller, function, ..row }))
    }

    pub fn variant(&mut self, variant: VariantId) -> VariantId {
        *self.kept_variants.entry(variant).or_insert_with(|| {
            let Constructor { name, fields, fixity } = self.tables.symbols.constructor(variant);
            self.linkage.variants.push(variant);
            self.variants.push(Variant { name: self.names.intern_ref(&*name), fields, fixity })
        })
    }

    pub fn global(&mut self, global: GlobalId) -> GlobalId {
        *self.kept_globals.entry(global).or_insert_with(|| {
            self.linkage.globals.push(global);
            self.globals.push(self.names.intern_ref(&*self.tables.symbols.global_name(global)))
        })
    }

    /// A global of the module's own, for a top-level variable.
    pub fn new_global(&mut self, var: Var) -> GlobalId {
        let name = self.tables.vars[var].map_or(UNNAMED, |name| &self.tables.names[name]);
        self.global(self.tables.symbols.new_global(name))
    }
}
