//! Second entries, for curried functions that are passed around.
//!
//! `uncurry` needs to know which function is called. Where it cannot, `f(a)(b)(c)` makes three calls and two
//! closures. So a curried function that is a value also gets an *entry* that takes all its arguments at once:
//!
//! ```text
//! ; before                            ; after
//! fun %0(a%1):                        fun %0(a%1):
//!   fun %2(b%3):                        ...
//!     %4 = a%1 - b%3                  entry of %0, %5(a%6, b%7):
//!     return %4                         %8 = a%6 - b%7
//!   return %2                           return %8
//! ```
//!
//! And a *chain* of calls gets a *guard*, which first asks the callee whether it has such an entry:
//!
//! ```text
//! ; before                            ; after
//! %2 = f%0(k%1)                       %4 = has_entry 2(f%0)
//! %3 = k%1 + 1                        if %4:
//! tail %2(%3)                           %5 = k%1 + 1
//!                                       tail entry(f%0, k%1, %5)
//!                                     else:
//!                                       %2 = f%0(k%1)
//!                                       %3 = k%1 + 1
//!                                       tail %2(%3)
//! ```
//!
//! The early stages of a function with an entry do nothing, so even an argument that is a call may run before
//! them. The early arguments are then kept meanwhile. Since a stage would have dropped one that it does not use,
//! such a guard asks for an entry that uses them all.
//!
//! No other pass knows of entries, so this one comes last.

use std::ops::Range;

use rustc_hash::FxHashSet;
use smallvec::smallvec;

use super::copy::Copier;
use crate::ir::{Atom, Atoms, Block, Census, Exit, Function, Op, Program, Stmt, Tables, Var, Vars};
use crate::model::EarlyArguments;
use crate::syntax::depth::grow;

/// The most arguments that an entry takes.
const MAX_STAGES: usize = 6;
/// The largest body that gets an entry, which is a copy of it.
const MAX_COPIED_SIZE: usize = 200;
/// All the copies together are at most this large, plus half the program.
const BASE_BUDGET: usize = 20_000;
/// How far a chain may go on after its first call: its other calls, and the statements for their arguments.
const MAX_CHAIN_LENGTH: usize = MAX_STAGES + 14;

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
#[derive(Clone)]
struct Chain {
    /// The function, then all the arguments.
    call: Atoms,
    /// The statements of its block that it spans: its calls, and those between them.
    span: Range<usize>,
    /// Which of those statements are its calls.
    calls: Vec<usize>,
    last_call: LastCall,
    early_arguments: EarlyArguments,
}

#[derive(Clone, Copy, PartialEq)]
enum LastCall {
    Statement,
    /// The block's exit.
    Tail,
}

impl Chain {
    fn argument_count(&self) -> usize {
        self.call.len() - 1
    }
}

/// The variables that are bound between the calls of a chain.
#[derive(Default)]
struct Between {
    vars: Vars,
    /// How often the chain's own statements use them.
    uses_inside: usize,
}

impl Between {
    fn count_uses(&mut self, atoms: &[Atom]) {
        let vars = atoms.iter().filter_map(|atom| atom.var());
        self.uses_inside += vars.filter(|var| self.vars.contains(var)).count();
    }

    /// Whether one of them has a use outside the chain: the whole program then has more uses than the chain.
    /// A guard would move its binding into a branch, out of that use's sight.
    fn escapes(&self, census: &Census) -> bool {
        let uses: u32 = self.vars.iter().map(|&var| census.uses(var)).sum();
        uses as usize > self.uses_inside
    }
}

impl Entries<'_> {
    /// Gives the functions in a block their entries. Inner ones come first, so that a copy of a body has theirs too.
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

    /// The entry for a function, if it is passed around and takes several arguments one at a time.
    fn entry(&mut self, function: &Function) -> Option<Function> {
        if function.arity() != Some(1) || self.census.is_only_called(function.var) {
            return None;
        }
        let mut params = Vars::from_slice(&function.params);
        let mut last = function;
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
        self.guard_from(0, block);
    }

    /// Guards the chains among a block's own statements, from the one at `next` on.
    fn guard_from(&mut self, mut next: usize, block: &mut Block) {
        let mut chains = Vec::new();
        while next < block.stmts.len() {
            let chain = self.chain_from(block, next);
            next = chain.as_ref().map_or(next + 1, |chain| chain.span.end);
            chains.extend(chain);
        }
        if chains.is_empty() {
            return;
        }
        let mut stmts = std::mem::take(&mut block.stmts).into_iter();
        let mut taken = 0;
        for chain in chains {
            block.stmts.extend(stmts.by_ref().take(chain.span.start - taken));
            let spanned = stmts.by_ref().take(chain.span.len()).collect();
            taken = chain.span.end;
            grow(|| self.guard(chain, spanned, block));
        }
        block.stmts.extend(stmts);
    }

    /// The longest chain that starts at a statement, and that can be guarded.
    fn chain_from(&self, block: &Block, first: usize) -> Option<Chain> {
        let Stmt::Let { var, op: Op::Call, args, .. } = &block.stmts[first] else { return None };
        let &[Atom::Var(callee), _] = &args[..] else { return None };
        if self.functions.contains(&callee) {
            return None;
        }
        let mut chain = Chain {
            call: args.clone(),
            span: first..first + 1,
            calls: vec![first],
            last_call: LastCall::Statement,
            early_arguments: EarlyArguments::Any,
        };
        let mut result = *var;
        let mut between = Between::default();
        let mut longest = None;
        for (index, stmt) in block.stmts.iter().enumerate().skip(first + 1).take(MAX_CHAIN_LENGTH) {
            chain.span.end = index + 1;
            between.count_uses(stmt.atoms());
            match (stmt, self.next_argument(stmt.call(), result)) {
                (Stmt::Let { var, .. }, Some(arg)) => {
                    chain.call.push(arg);
                    chain.calls.push(index);
                    result = *var;
                    if self.can_guard(&chain, &between) {
                        longest = Some(chain.clone());
                    }
                }
                (Stmt::Let { var, op, args, .. }, None) => {
                    if op.effect(args).can_write() {
                        chain.early_arguments = EarlyArguments::AllUsed;
                    }
                    between.vars.push(*var);
                }
                // A closure is built ahead of the guard, so its uses count as outside the chain.
                (Stmt::Functions(_), _) => {}
                _ => return longest,
            }
        }
        if block.stmts.len() - first <= MAX_CHAIN_LENGTH
            && let Some(arg) = self.next_argument(block.exit.call(), result)
        {
            between.count_uses(block.exit.atoms());
            chain.call.push(arg);
            chain.last_call = LastCall::Tail;
            if self.can_guard(&chain, &between) {
                return Some(chain);
            }
        }
        longest
    }

    /// The argument of a call that goes on with a chain: one that calls its `result`, which nothing else uses.
    fn next_argument(&self, call: Option<&[Atom]>, result: Var) -> Option<Atom> {
        let &[Atom::Var(callee), arg] = call? else { return None };
        (callee == result && self.census.uses(result) == 1).then_some(arg)
    }

    fn can_guard(&self, chain: &Chain, between: &Between) -> bool {
        self.counts.contains(&chain.argument_count())
            && chain.span.len() <= self.budget
            && !between.escapes(&self.census)
    }

    /// Adds a chain to a block, under a test for an entry. `stmts` are those that it spans.
    fn guard(&mut self, chain: Chain, stmts: Vec<Stmt>, block: &mut Block) {
        let Stmt::Let { site: first_site, .. } = stmts[0] else { unreachable!("a chain starts with a call") };
        self.budget = self.budget.saturating_sub(stmts.len());
        // The statements of the two branches: without an entry, and with one.
        let mut in_stages = Vec::new();
        let mut at_once = Vec::new();
        for (index, stmt) in chain.span.clone().zip(stmts) {
            if matches!(stmt, Stmt::Functions(_)) {
                block.stmts.push(stmt);
                continue;
            }
            if !chain.calls.contains(&index) {
                at_once.push(stmt.clone());
            }
            in_stages.push(stmt);
        }
        let has_entry = self.tables.temporary();
        let ask = Stmt::Let {
            var: has_entry,
            op: Op::HasEntry(chain.argument_count() as u32, chain.early_arguments),
            args: smallvec![chain.call[0]],
            site: first_site,
        };
        let call: Atoms = [Atom::Entry].into_iter().chain(chain.call).collect();
        let test = |this: &mut Self, mut yes: Block, mut no: Block| {
            // The arguments may hold chains of their own, and the result of the first stage may have an entry.
            this.guard_from(0, &mut yes);
            this.guard_from(1, &mut no);
            let yes = Box::new(Copier::new(this.tables).block(&yes));
            Exit::If { condition: Atom::Var(has_entry), yes, no: Box::new(no) }
        };

        if chain.last_call == LastCall::Tail {
            let yes = Block::new(at_once, Exit::TailCall(call), block.site);
            let no = Block::new(in_stages, block.take_exit(), block.site);
            block.stmts.push(ask);
            block.exit = test(self, yes, no);
            return;
        }
        // The branches meet at a join, which takes over the variable of the last call.
        let Some(Stmt::Let { var, site, .. }) = in_stages.last_mut() else {
            unreachable!("a chain ends with a call")
        };
        let site = *site;
        let params = smallvec![self.tables.refresh(var)];
        let label = self.tables.label();
        let jump = Exit::Jump(label, smallvec![Atom::Var(*var)]);
        at_once.push(Stmt::Let { var: *var, op: Op::Call, args: call, site });
        let exit = test(self, Block::new(at_once, jump.clone(), site), Block::new(in_stages, jump, site));
        block.stmts.push(Stmt::Join {
            label,
            params,
            body: Box::new(Block::new(vec![ask], exit, first_site)),
        });
    }
}
