//! Moves a function's body under a new head: that of a worker, or of a loop.
//!
//! Every variable is bound only once, so both heads cannot bind the same parameter. The new head takes the old
//! variable, which spares renaming the body. The function gets a fresh one, and passes it on.
//!
//! ```text
//! ; before                  ; after handing over n%2
//! fun f%0(k%1, n%2):        fun f%0(k%1, n%5):
//!   %3 = k%1 * n%2            fun f%4(n%2):
//!   return %3                   %3 = k%1 * n%2
//!                               return %3
//!                             tail f%4(n%5)
//! ```

use crate::ir::{Atom, Atoms, Block, Tables, Var, Vars};

#[derive(Default)]
pub struct Handover {
    /// The parameters of the new head, which the body already uses.
    pub params: Vars,
    /// What the function passes for them.
    pub args: Atoms,
}

impl Handover {
    /// Makes `var` the next parameter of the new head, and leaves a fresh variable in its place.
    pub fn take(&mut self, var: &mut Var, tables: &mut Tables) {
        self.params.push(tables.refresh(var));
        self.args.push(Atom::Var(*var));
    }

    /// Moves `body` out, and leaves a tail call of `worker` in its place.
    pub fn take_body(&self, body: &mut Block, worker: Var, tables: &mut Tables) -> Block {
        let call = [Atom::Var(worker)].into_iter().chain(self.args.iter().copied()).collect();
        let wrapper = tables.tail_call(call, body.site);
        std::mem::replace(body, wrapper)
    }
}
