//! Guesses which way a branch mostly goes. Only the way that falls through can fuse with the test.
//!
//! The rules are of the kind that Ball and Larus measured (1993), and the first that applies decides.

use super::program::Generator;
use crate::ir::{Atom, Block, Exit, Op, Stmt};
use crate::model::{Builtin, Compare};

/// A larger block is not searched, and is taken to go on.
const MAX_SEARCHED: usize = 24;

impl Generator<'_> {
    /// Whether a branch is likelier to go to `no` than to `yes`.
    pub fn is_likely_false(&self, condition: Atom, yes: &Block, no: &Block) -> bool {
        // Errors are rare.
        let yes_fails = fails(yes);
        if yes_fails != fails(no) {
            return yes_fails;
        }
        // Loops and recursion mostly go on.
        let no_goes_on = self.goes_on(no);
        if self.goes_on(yes) != no_goes_on {
            return no_goes_on;
        }
        match condition.var().and_then(|var| self.homes[var].tree) {
            // Two values mostly differ.
            Some(Stmt::Let { op: Op::Compare(Compare::Eq) | Op::Identical, .. }) => true,
            Some(Stmt::Let { op: Op::Call, args, .. }) if args[0] == Atom::Builtin(Builtin::IsNull) => true,
            Some(Stmt::Let { op: Op::Compare(Compare::Ne) | Op::HasEntry(..), .. }) => false,
            _ => self.is_way_out(yes) && !self.is_way_out(no),
        }
    }

    /// Whether some path through a block calls a function or starts a loop's next turn.
    fn goes_on(&self, block: &Block) -> bool {
        if block.size_within(MAX_SEARCHED).is_none() {
            return true;
        }
        let mut goes_on = false;
        block.each_block(&mut |block| {
            goes_on |= block.calls().any(|call| !matches!(call[0], Atom::Builtin(_)));
            goes_on |= match block.exit {
                Exit::Jump(label, _) => self.targets[label].loop_params.is_some(),
                Exit::Loop { .. } => true,
                _ => false,
            };
        });
        goes_on
    }

    /// Whether a block does next to nothing before it leaves.
    fn is_way_out(&self, block: &Block) -> bool {
        let leaves = match block.exit {
            Exit::Jump(label, _) => self.targets[label].loop_params.is_none(),
            Exit::Return(_) | Exit::Throw(_) | Exit::Unbound(_) => true,
            _ => false,
        };
        leaves && block.stmts.len() <= 1 && block.calls().next().is_none()
    }
}

fn fails(block: &Block) -> bool {
    matches!(block.exit, Exit::Throw(_)) || block.calls().any(|call| call[0] == Atom::Builtin(Builtin::Error))
}
