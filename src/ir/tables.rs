//! What a program's indices stand for. They are apart from the code, so that a pass can add to a table
//! while it walks the code.

use super::symbols::Symbols;
use super::{Atom, Atoms, Block, Exit, Label, Var};
use crate::model::{Constant, ConstantId, Dialect, NameId, Site, SiteId};
use crate::syntax::{Interner, Table};

pub struct Tables {
    pub dialect: Dialect,
    pub symbols: Symbols,
    /// The variants from this one on are new in this program.
    pub first_variant: usize,
    pub names: Interner<NameId, String>,
    pub constants: Interner<ConstantId, Constant>,
    pub sites: Table<SiteId, Site>,
    /// Each variable's name in the source, or that of a variable that it stands for. A temporary has none.
    pub vars: Table<Var, Option<NameId>>,
    pub labels: Table<Label, ()>,
    pub function_text: String,
}

impl Tables {
    /// What the top level is called in listings and call traces.
    pub const MAIN_NAME: &str = "<program>";

    pub fn new(dialect: Dialect, symbols: Symbols) -> Self {
        Self {
            dialect,
            first_variant: symbols.variant_count(),
            symbols,
            names: Interner::default(),
            constants: Interner::default(),
            sites: Table::default(),
            vars: Table::default(),
            labels: Table::default(),
            function_text: String::new(),
        }
    }

    pub fn temporary(&mut self) -> Var {
        self.vars.push(None)
    }

    /// A new variable with the same name as `var`.
    pub fn fresh(&mut self, var: Var) -> Var {
        self.vars.push(self.vars[var])
    }

    /// Puts a fresh variable in the place of one, and yields the old one.
    pub fn refresh(&mut self, var: &mut Var) -> Var {
        let fresh = self.fresh(*var);
        std::mem::replace(var, fresh)
    }

    /// Gives the name of `var` to a temporary that takes its place, so that listings still show the name.
    pub fn pass_name(&mut self, var: Var, replacement: Atom) {
        if let Atom::Var(replacement) = replacement {
            self.vars[replacement] = self.vars[replacement].or(self.vars[var]);
        }
    }

    pub fn label(&mut self) -> Label {
        self.labels.push(())
    }

    /// The site of code from `site` once it is inlined at the call `caller`.
    pub fn inlined(&mut self, site: SiteId, caller: SiteId) -> SiteId {
        let row = self.sites[site];
        let caller = match row.caller {
            Some(inner) => self.inlined(inner, caller),
            None => caller,
        };
        self.sites.push(Site { caller: Some(caller), ..row })
    }

    /// How many inlined calls lie behind a site.
    pub fn callers(&self, site: SiteId) -> usize {
        std::iter::successors(self.sites[site].caller, |&caller| self.sites[caller].caller).count()
    }

    /// The body of a wrapper, which leaves no mark in a call trace. It borrows its place from `near`.
    pub fn tail_call(&mut self, call: Atoms, near: SiteId) -> Block {
        let site = self.sites.push(Site { is_tail_call: true, caller: None, ..self.sites[near] });
        Block::of(Exit::TailCall(call), site)
    }
}
