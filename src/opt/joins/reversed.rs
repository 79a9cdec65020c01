//! A block that is built from its end.

use crate::ir::{Block, Exit, Stmt};

/// A block whose statements are stored last first, so that putting one in front takes constant time. The
/// blocks inside it are in their usual order.
pub struct Reversed(Block);

impl Reversed {
    pub fn of(mut block: Block) -> Self {
        block.stmts.reverse();
        Self(block)
    }

    pub fn into_block(mut self) -> Block {
        self.0.stmts.reverse();
        self.0
    }

    /// Moves the block out, and leaves an empty one.
    pub fn take(&mut self) -> Self {
        Self(self.0.take())
    }

    pub fn push_front(&mut self, stmt: Stmt) {
        self.0.stmts.push(stmt);
    }

    pub fn pop_front(&mut self) -> Option<Stmt> {
        self.0.stmts.pop()
    }

    /// The statement that runs first.
    pub fn first(&self) -> Option<&Stmt> {
        self.0.stmts.last()
    }

    pub fn stmt_count(&self) -> usize {
        self.0.stmts.len()
    }

    pub fn exit(&self) -> &Exit {
        &self.0.exit
    }

    pub fn exit_mut(&mut self) -> &mut Exit {
        &mut self.0.exit
    }
}
