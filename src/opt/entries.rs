//! Second entries, for curried functions that are passed around.
//!
//! `uncurry` needs to know which function is called. Where it cannot, `f(a)(b)(c)` makes three calls and two
//! closures. So a curried function that is a value also gets an *entry* that takes all its arguments at
//! once, and such a chain of calls first asks its callee whether it has one.
//!
//! No other pass knows of entries, so this one comes last.

use rustc_hash::FxHashSet;
use smallvec::smallvec;

use super::copy::Copier;
use crate::ir::{Atom, Atoms, Block, Census, Effect, Exit, Function, Op, Program, Stmt, Tables, Var, Vars};
use crate::syntax::depth::grow;

/// The most arguments that an entry takes.
const MAX_STAGES: usize = 6;
/// An entry is a copy of the body, so a function that is larger than this gets none.
const MAX_COPIED_SIZE: usize = 200;
/// All the copies together are at most this large, plus half the program.
const BASE_BUDGET: usize = 20_000;
/// The most statements that may compute a chain's later arguments.
const MAX_BETWEEN: usize = 12;

pub fn run(program: &mut Program) {
    let census = Census::of(program);
    let budget = BASE_BUDGET + census.size / 2;
    let mut pass = Entries {
        census,
        tables: &mut program.tables,
        budget,
        counts: FxHashSet::default(),
        functions: FxHashSet::default(),
    };
    pass.add_entries(&mut program.main);
    if !pass.counts.is_empty() {
        pass.census = Census::within(&program.main, pass.tables);
        pass.guard_chains(&mut program.main);
    }
}

struct Entries<'t> {
    census: Census,
    tables: &'t mut Tables,
    budget: usize,
    /// The numbers of arguments that the entries take.
    counts: FxHashSet<usize>,
    /// The variables that are known to be functions. `uncurry` has seen to the calls of those.
    functions: FxHashSet<Var>,
}

/// Calls of one argument each, in which each callee is the result of the call before.
struct Chain {
    /// The function, then all the arguments.
    call: Atoms,
    /// The index of each call among its block's statements. That of a tail call is one past the last.
    calls: Vec<usize>,
}

impl Entries<'_> {
    /// Inner functions come first, so that a copy of a body has their entries too.
    fn add_entries(&mut self, block: &mut Block) {
        for stmt in &mut block.stmts {
            stmt.each_child_mut(|child| self.add_entries(child));
            if let Stmt::Functions(group) = stmt {
                let entries: Vec<Function> =
                    group.iter().filter_map(|function| self.entry(function)).collect();
                group.extend(entries);
            }
        }
        block.exit.each_child_mut(|child| self.add_entries(child));
    }

    fn entry(&mut self, function: &Function) -> Option<Function> {
        if function.arity() != Some(1) || self.census.is_only_called(function.var) {
            return None;
        }
        let (mut params, mut last) = (Vars::from_slice(&function.params), function);
        while let Some(next) = last.next_stage(&self.census).filter(|next| next.arity() == Some(1)) {
            if params.len() == MAX_STAGES {
                return None;
            }
            params.push(next.params[0]);
            last = next;
        }
        if params.len() == 1 {
            return None;
        }
        self.budget -= last.body.size_within(MAX_COPIED_SIZE.min(self.budget))?;
        self.counts.insert(params.len());

        let var = self.tables.fresh(function.var);
        let mut copier = Copier::new(self.tables);
        copier.rename(&mut params);
        Some(Function {
            entry_of: Some(function.var),
            ..function.worker(var, params, copier.block(&last.body))
        })
    }

    fn guard_chains(&mut self, block: &mut Block) {
        for stmt in &mut block.stmts {
            if let Stmt::Functions(group) = stmt {
                self.functions.extend(group.iter().map(|function| function.var));
            }
            stmt.each_child_mut(|child| self.guard_chains(child));
        }
        block.exit.each_child_mut(|child| self.guard_chains(child));

        let mut chains = Vec::new();
        let mut next = 0;
        while next < block.stmts.len() {
            let chain = self.chain_from(block, next);
            next = chain.as_ref().map_or(next, |chain| chain.calls[chain.calls.len() - 1]) + 1;
            chains.extend(chain);
        }
        if chains.is_empty() {
            return;
        }
        let length = block.stmts.len();
        let (mut stmts, mut taken) = (std::mem::take(&mut block.stmts).into_iter(), 0);
        for chain in chains {
            let (first, last) = (chain.calls[0], chain.calls[chain.calls.len() - 1]);
            block.stmts.extend(stmts.by_ref().take(first - taken));
            let own = stmts.by_ref().take(last + 1 - first).collect();
            taken = last + 1;
            grow(|| self.guard(chain, own, last == length, block));
        }
        block.stmts.extend(stmts);
    }

    /// The longest chain that starts at a statement, and that some entry may take.
    fn chain_from(&self, block: &Block, first: usize) -> Option<Chain> {
        let Stmt::Let { var, op: Op::Call, args, .. } = &block.stmts[first] else { return None };
        let &[Atom::Var(callee), _] = &args[..] else { return None };
        if self.functions.contains(&callee) {
            return None;
        }
        let (mut chain, mut result) = (Chain { call: args.clone(), calls: vec![first] }, *var);
        // What is computed on the way, and how many of its uses have been seen.
        let (mut computed, mut uses_seen) = (Vars::new(), 0);
        let mut longest = None;
        for index in first + 1..=block.stmts.len().min(first + MAX_STAGES + MAX_BETWEEN) {
            let stmt = block.stmts.get(index);
            let atoms = stmt.map_or(block.exit.atoms(), Stmt::atoms);
            uses_seen +=
                atoms.iter().filter_map(|atom| atom.var()).filter(|var| computed.contains(var)).count();
            match (stmt, stmt.map_or(block.exit.call(), Stmt::call)) {
                (_, Some(&[Atom::Var(callee), arg])) if callee == result && self.census.uses(result) == 1 => {
                    chain.call.push(arg);
                    chain.calls.push(index);
                    // The guard will enclose what is computed on the way, so nothing later may need that.
                    let uses: u32 = computed.iter().map(|&var| self.census.uses(var)).sum();
                    if uses as usize == uses_seen && self.counts.contains(&chain.calls.len()) {
                        longest = Some(chain.calls.len());
                    }
                    let Some(next) = stmt.and_then(Stmt::sole_result) else { break };
                    result = next;
                }
                (Some(Stmt::Let { var, op, args, .. }), _) if op.effect(args) < Effect::Writes => {
                    computed.push(*var)
                }
                // A closure is built ahead of the guard. If it captures anything that is computed on the way, or
                // an early result, that use is not seen here, so the chain goes no further.
                (Some(Stmt::Functions(_)), _) => {}
                _ => break,
            }
        }
        let length = longest?;
        chain.call.truncate(1 + length);
        chain.calls.truncate(length);
        Some(chain)
    }

    /// Adds a chain to a block, under a test for an entry. `stmts` are those from its first call to its last.
    fn guard(&mut self, chain: Chain, stmts: Vec<Stmt>, is_tail: bool, block: &mut Block) {
        let Stmt::Let { site: first_site, .. } = stmts[0] else { unreachable!("a chain starts with a call") };
        let (mut in_stages, mut at_once) = (Vec::new(), Vec::new());
        for (index, stmt) in (chain.calls[0]..).zip(stmts) {
            if matches!(stmt, Stmt::Functions(_)) {
                block.stmts.push(stmt);
                continue;
            }
            if !chain.calls.contains(&index) {
                at_once.push(stmt.clone());
            }
            in_stages.push(stmt);
        }
        let (has_entry, count) = (self.tables.temporary(), chain.calls.len() as u32);
        let ask = Stmt::Let {
            var: has_entry,
            op: Op::HasEntry(count),
            args: smallvec![chain.call[0]],
            site: first_site,
        };
        let call: Atoms = [Atom::Entry].into_iter().chain(chain.call).collect();
        let test = |yes: Block, no: Block| Exit::If {
            condition: Atom::Var(has_entry),
            yes: Box::new(yes),
            no: Box::new(no),
        };

        if is_tail {
            let yes = Copier::new(self.tables).block(&Block::new(at_once, Exit::TailCall(call), block.site));
            let no = Block::new(in_stages, block.take_exit(), block.site);
            block.stmts.push(ask);
            block.exit = test(yes, no);
            return;
        }
        // A join takes over the variable of the last call.
        let Some(Stmt::Let { var, site, .. }) = in_stages.last_mut() else {
            unreachable!("a chain ends with a call")
        };
        let (params, label, site) = (smallvec![self.tables.refresh(var)], self.tables.label(), *site);
        let jump = Exit::Jump(label, smallvec![Atom::Var(*var)]);
        at_once.push(Stmt::Let { var: *var, op: Op::Call, args: call, site });
        let yes = Copier::new(self.tables).block(&Block::new(at_once, jump.clone(), site));
        let body = Block::new(vec![ask], test(yes, Block::new(in_stages, jump, site)), first_site);
        block.stmts.push(Stmt::Join { label, params, body: Box::new(body) });
    }
}
