//! Hoists what does not change out of a loop, by peeling off its first turn.
//!
//! An operation may fail, so it cannot simply move above a loop that may never reach it. In a copy of the first
//! turn it runs just when it would have, and [`reuse`](super::reuse) then removes it from the loop.
//!
//! ```text
//! ; before                            ; after, and after `reuse`
//! loop L0(j%1) from (0):              %4 = element(table%8, i%9)
//!   %2 = element(table%8, i%9)        %5 = set_element(%4, 0, 7)
//!   %3 = set_element(%2, j%1, 7)      ...
//!   ...                               loop L0(j%1) from (%6):
//!                                       %3 = set_element(%4, j%1, 7)
//!                                       ...
//! ```

use rustc_hash::FxHashSet;

use super::copy::Copier;
use super::memory::{Memory, Reads};
use crate::ir::{Atom, Block, Exit, Label, Program, Stmt, Tables, Var, Vars};
use crate::syntax::depth::grow;

/// A larger loop is not copied.
const MAX_SIZE: usize = 120;

pub fn run(program: &mut Program) {
    let mut pass = Peeler { memory: Memory::of(program), tables: &mut program.tables };
    pass.block(&mut program.main);
}

struct Peeler<'t> {
    memory: Memory,
    tables: &'t mut Tables,
}

impl Peeler<'_> {
    /// Says whether there is a loop in the block. Only the innermost are peeled, or copies would multiply.
    fn block(&mut self, block: &mut Block) -> bool {
        let mut has_loop = false;
        for mut stmt in std::mem::take(&mut block.stmts) {
            stmt.each_child_mut(|child| has_loop |= self.block(child));
            if let Stmt::Join { body, .. } = &mut stmt {
                block.stmts.extend(self.take_start(body));
            }
            block.stmts.push(stmt);
        }
        let mut has_inner_loop = false;
        block.exit.each_child_mut(|child| has_inner_loop |= self.block(child));
        let Exit::Loop { label, params, body, .. } = &block.exit else { return has_loop || has_inner_loop };
        if !has_inner_loop
            && body.size_within(MAX_SIZE).is_some()
            && !defines_functions(body)
            && self.has_invariant(*label, params, body)
        {
            self.peel(block);
        }
        true
    }

    /// Takes the first few operations out of a join's body. Outside it, what follows the join can reuse them.
    fn take_start(&mut self, body: &mut Block) -> Vec<Stmt> {
        const MOST: usize = 16;
        let mut count = 0;
        for (index, stmt) in body.stmts.iter().enumerate().take(MOST) {
            match stmt {
                Stmt::Let { op, args, .. } if self.memory.reads(*op, args).is_some() => count = index + 1,
                Stmt::Let { op, args, .. } if !self.memory.stores(*op, args).spoil(Reads::OnlyOperands) => {}
                _ => break,
            }
        }
        body.stmts.drain(..count).collect()
    }

    /// Whether some operation that every turn does has the same result each time.
    fn has_invariant(&mut self, label: Label, params: &[Var], body: &Block) -> bool {
        let stores = self.memory.stores_in(label).clone();
        let mut changing: FxHashSet<Var> = params.iter().copied().collect();
        let mut next = Some(body);
        while let Some(block) = next {
            for stmt in block.stmts.iter().take_while(|stmt| !stmt_jumps_to(stmt, label)) {
                if let Stmt::Let { op, args, .. } = stmt
                    && args.iter().all(|arg| arg.var().is_none_or(|var| !changing.contains(&var)))
                    && self.memory.reads(*op, args).is_some_and(|reads| !stores.spoil(reads))
                {
                    return true;
                }
                stmt.each_bound(|var| _ = changing.insert(var));
            }
            block.exit.each_bound(|var| _ = changing.insert(var));
            next = only_way_on(block, label).and_then(|way| nth_child(block, way));
        }
        false
    }

    fn peel(&mut self, block: &mut Block) {
        let Exit::Loop { label, params, start, body } = block.take_exit() else {
            unreachable!("it is a loop")
        };
        let mut copier = Copier::new(self.tables);
        for (&param, &value) in params.iter().zip(&start) {
            copier.substitute(param, value);
        }
        let mut first_turn = copier.block(&body);
        self.go_on_with_loop(&mut first_turn, label, params, body);
        block.stmts.append(&mut first_turn.stmts);
        block.exit = first_turn.take_exit();
        block.site = first_turn.site;
    }

    /// Puts the loop where the jumps of its first turn meet, so that all which is done before that is in scope.
    fn go_on_with_loop(&mut self, turn: &mut Block, label: Label, params: Vars, body: Box<Block>) {
        if let Some(way) = only_way_on(turn, label) {
            let mut rest = Some((params, body));
            let mut index = 0;
            return turn.exit.each_child_mut(|child| {
                if let Some((params, body)) = rest.take_if(|_| index == way) {
                    grow(|| self.go_on_with_loop(child, label, params, body));
                }
                index += 1;
            });
        }
        let first = turn.stmts.iter().position(|stmt| stmt_jumps_to(stmt, label)).unwrap_or(turn.stmts.len());
        let mut rest = Block::new(turn.stmts.split_off(first), turn.take_exit(), turn.site);
        let meeting = self.tables.label();
        rest.each_local_block_mut(&mut |block| match &mut block.exit {
            Exit::Jump(target, _) if *target == label => *target = meeting,
            _ => {}
        });
        let start: Vars = params.iter().map(|&param| self.tables.fresh(param)).collect();
        turn.exit = Exit::Loop { label, params, start: start.iter().copied().map(Atom::Var).collect(), body };
        turn.stmts.push(Stmt::Join { label: meeting, params: start, body: Box::new(rest) });
    }
}

/// The branch of a block's exit that has all of its jumps to a loop, if one has.
fn only_way_on(block: &Block, label: Label) -> Option<usize> {
    let mut ways = Vec::new();
    block.exit.each_child(|child| ways.push(jumps_to(child, label)));
    let is_only_way = ways.iter().filter(|&&jumps| jumps).count() == 1
        && !matches!(block.exit, Exit::Try { .. })
        && !block.stmts.iter().any(|stmt| stmt_jumps_to(stmt, label));
    ways.iter().position(|&jumps| jumps && is_only_way)
}

/// A copy of a function outside the loop could turn what it captures into globals, which are never freed.
fn defines_functions(block: &Block) -> bool {
    let mut defines = false;
    block.each_block(&mut |block| {
        defines |= block.stmts.iter().any(|stmt| matches!(stmt, Stmt::Functions(_)))
    });
    defines
}

fn nth_child(block: &Block, index: usize) -> Option<&Block> {
    let mut children = Vec::new();
    block.exit.each_child(|child| children.push(child));
    children.get(index).copied()
}

fn stmt_jumps_to(stmt: &Stmt, label: Label) -> bool {
    matches!(stmt, Stmt::Join { body, .. } if jumps_to(body, label))
}

fn jumps_to(block: &Block, label: Label) -> bool {
    let mut jumps = false;
    block.each_block(&mut |block| jumps |= matches!(block.exit, Exit::Jump(target, _) if target == label));
    jumps
}
