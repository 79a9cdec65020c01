//! Recovers expression trees from a block's flat statements.
//!
//! A value that is computed just before its only use needs no position of its own: computed in the
//! place of the operand, it is already where the stack machine wants it.

use super::program::{Arrangement, Generator};
use crate::ir::{Atom, Block, Exit, Op, Stmt};

/// Generating a tree recurses, so a taller one is cut into several.
const MAX_HEIGHT: u32 = 64;

impl<'p> Generator<'p> {
    /// Records in `homes` which statements of `block` are subtrees of a later one.
    pub fn find_trees(&mut self, block: &'p Block) {
        let mut earlier = &block.stmts[..];
        // A match pushes its value once for each test.
        if !matches!(block.exit, Exit::Match { .. }) {
            self.claim(block.exit.atoms(), &mut earlier, 0);
        }
        while let Some(root) = earlier.split_off_last() {
            self.claim(root.atoms(), &mut earlier, 0);
        }
    }

    /// Takes the statements that compute `operands` off the end of `earlier`. Going from the last
    /// operand to the first keeps the order of evaluation.
    fn claim(&mut self, operands: &[Atom], earlier: &mut &'p [Stmt], height: u32) {
        for operand in operands.iter().rev() {
            while let Some(Stmt::Functions(group)) = earlier.last()
                && self.captures.is_closed_function(group[0].var)
            {
                earlier.split_off_last();
            }
            if let Some(stmt) = earlier.last()
                && let Some(var) = stmt.sole_result()
                && *operand == Atom::Var(var)
                && self.census.uses(var) == 1
                && !matches!(stmt, Stmt::Let { op: Op::Cell, .. })
                && height < MAX_HEIGHT
                && (self.arrangement == Arrangement::Fastest || self.program.tables.vars[var].is_none())
            {
                self.homes[var].tree = earlier.split_off_last();
                self.claim(stmt.atoms(), earlier, height + 1);
            }
        }
    }
}
