//! Generates blocks: their statements in turn, and the branches, jumps and calls that end them.

use smallvec::SmallVec;

use super::function::FunctionGenerator;
use super::operations::Keep;
use super::preload::Pause;
use super::program::{Arrangement, Target};
use crate::bytecode::{Instr, JumpTable, Label, Position};
use crate::ir::{self, Arm, Atom, Block, Exit, Op, Stmt, Var};
use crate::model::SiteId;
use crate::syntax::depth::grow;
use crate::syntax::sort_by_number;

/// With fewer ways to go than this, testing variants in turn beats a jump table.
const SWITCH_FROM: usize = 5;
/// A larger loop reads its globals where it needs them.
const MAX_SEARCHED_LOOP: usize = 400;

/// Whether anything after a statement can run.
#[derive(PartialEq)]
enum After {
    Reachable,
    Unreachable,
}

impl<'p> FunctionGenerator<'_, 'p> {
    pub fn block(&mut self, block: &'p Block) {
        self.shared.find_trees(block);
        let mut preloaded = Vec::new();
        let mut after = After::Reachable;
        for stmt in &block.stmts {
            preloaded.extend(self.preload(Pause::at_statement(stmt)));
            after = self.stmt(stmt);
            if after == After::Unreachable {
                break;
            }
        }
        if after == After::Reachable {
            preloaded.extend(self.preload(Pause::at_exit(&block.exit)));
            preloaded.extend(self.copy_into_frame(self.globals_of_loop(&block.exit)));
            grow(|| self.exit(&block.exit, block.site));
        }
        for var in preloaded {
            self.preloaded.remove(&var);
        }
    }

    /// Copies into the frame the upvalues that are needed after a pause, and yields those that were not there yet.
    fn preload(&mut self, pause: Pause) -> Vec<Var> {
        let vars = self.preloads.take(pause);
        self.copy_into_frame(vars)
    }

    /// The globals that a small loop reads and that never change, unless it calls a function.
    fn globals_of_loop(&self, exit: &Exit) -> Vec<Var> {
        let mut globals = Vec::new();
        if let Exit::Loop { body, .. } = exit
            && self.function.is_some()
            && self.shared.arrangement == Arrangement::Fastest
            && body.size_within(MAX_SEARCHED_LOOP).is_some()
        {
            let is_constant =
                |var: &Var| self.shared.homes[*var].global.is_some() && !self.shared.homes[*var].is_bare_cell;
            let mut has_calls = false;
            body.each_block(&mut |block| {
                has_calls |= block
                    .stmts
                    .iter()
                    .filter_map(Stmt::call)
                    .any(|call| !matches!(call[0], Atom::Builtin(_)));
                globals.extend(block.atoms().filter_map(Atom::var).filter(is_constant));
            });
            globals.retain(|_| !has_calls);
            sort_by_number(&mut globals, |var| var.0);
            globals.dedup();
        }
        globals
    }

    fn copy_into_frame(&mut self, mut vars: Vec<Var>) -> Vec<Var> {
        vars.retain(|var| !self.preloaded.contains_key(var));
        for &var in &vars {
            self.push(Atom::Var(var));
            self.preloaded.insert(var, Position(self.depth - 1));
        }
        vars
    }

    fn stmt(&mut self, stmt: &'p Stmt) -> After {
        if let Stmt::Functions(group) = stmt {
            let members = group.iter().filter(|function| function.entry_of.is_none()).count();
            for function in group {
                self.shared.homes[function.var].is_alone = members == 1;
                let id = self.shared.queue.push(Some(function));
                self.shared.homes[function.var].function = Some(id);
                if let Some(owner) = function.entry_of {
                    self.shared.homes[owner].entry = Some(id);
                }
            }
        }
        if stmt.sole_result().is_some_and(|var| self.shared.homes[var].tree.is_some()) {
            return After::Reachable;
        }
        match stmt {
            Stmt::Let { var, op, args, site } if self.shared.census.uses(*var) == 0 => {
                self.operation(*op, args, *site, Keep::Nothing);
            }
            Stmt::Let { var, op: Op::Cell, args, site } if self.shared.can_be_bare(*var) => {
                self.push_all(args, *site);
                self.bind(&[*var]);
                self.shared.homes[*var].is_bare_cell = true;
            }
            Stmt::Let { var, op, args, site } => {
                self.operation(*op, args, *site, Keep::Result);
                self.bind(&[*var]);
            }
            Stmt::Unpack { value, variant, fields, site } => {
                let variant = self.shared.pools.variant(*variant);
                self.apply(&[*value], Instr::Unpack { variant }, *site);
                self.bind(fields);
            }
            Stmt::Functions(group) => self.define_group(group),
            Stmt::Join { label, params, body } => {
                let (after, depth) = (self.open_target(*label, None), self.depth);
                grow(|| self.block(body));
                if !self.shared.targets[*label].is_reached {
                    return After::Unreachable;
                }
                self.resume(after, depth);
                self.receive(params);
            }
        }
        After::Reachable
    }

    fn exit(&mut self, exit: &'p Exit, site: SiteId) {
        match exit {
            Exit::Return(value) => {
                self.push_all(&[*value], site);
                self.close_tries_down_to(0);
                self.emit(Instr::Return);
            }
            Exit::TailCall(call) => self.tail_call(call, site),
            Exit::Jump(label, args) => self.jump(*label, args, site),
            Exit::If { condition, yes, no } => self.branch(*condition, yes, no, site),
            Exit::Match { value, arms, default } => self.match_on(*value, arms, default.as_deref(), site),
            Exit::Loop { label, params, start, body } => {
                for (&param, &value) in params.iter().zip(start) {
                    self.start_loop_param(param, value, site);
                }
                let top = self.open_target(*label, Some(params));
                self.code.place(top);
                self.block(body);
            }
            Exit::Try { body, caught, handler } => {
                let (label, depth) = (self.code.label(), self.depth);
                self.apply(&[], Instr::Try { label }, site);
                self.open_tries += 1;
                self.block(body);
                self.open_tries -= 1;
                self.resume(label, depth);
                self.receive(&[*caught]);
                self.block(handler);
            }
            Exit::Throw(value) => self.apply(&[*value], Instr::Throw, site),
            Exit::Unbound(name) => {
                let name = self.shared.pools.name(*name);
                self.apply(&[], Instr::Unbound { name }, site);
            }
        }
    }

    fn start_loop_param(&mut self, param: Var, value: Atom, site: SiteId) {
        // A variable with no other use hands its position over.
        if let Atom::Var(var) = value
            && self.shared.census.is_used_once(var)
            && let Some(position) = self.shared.homes[var].position
        {
            self.shared.homes[param].position = Some(position);
        } else {
            self.push_all(&[value], site);
            self.bind(&[param]);
        }
    }

    fn branch(&mut self, condition: Atom, yes: &'p Block, no: &'p Block, site: SiteId) {
        let label = self.code.label();
        let is_reversed = self.shared.arrangement == Arrangement::Fastest
            && self.shared.is_likely_false(condition, yes, no);
        let (test, first, second) = if is_reversed {
            (Instr::JumpIfTrue { label }, no, yes)
        } else {
            (Instr::JumpIfFalse { label }, yes, no)
        };
        self.apply(&[condition], test, site);
        let depth = self.depth;
        self.block(first);
        self.resume(label, depth);
        self.block(second);
    }

    fn match_on(&mut self, value: Atom, arms: &'p [Arm], default: Option<&'p Block>, site: SiteId) {
        let (otherwise, depth) = (self.code.label(), self.depth);
        let uses_table = arms.len() + usize::from(default.is_some()) >= SWITCH_FROM;
        if uses_table {
            self.switch(value, arms, otherwise, site);
        } else {
            self.test_in_turn(value, arms, default.map(|_| otherwise), site);
        }
        self.resume(otherwise, depth);
        match default {
            Some(block) => self.block(block),
            None if uses_table || arms.is_empty() => self.apply(&[value], Instr::NoMatch, site),
            // The last arm's `unpack` fails by itself.
            None => {}
        }
    }

    fn switch(&mut self, value: Atom, arms: &'p [Arm], otherwise: Label, site: SiteId) {
        let entries: Vec<_> =
            arms.iter().map(|arm| (self.shared.pools.variant(arm.variant), self.code.label())).collect();
        let mut sorted = entries.clone();
        sort_by_number(&mut sorted, |(variant, _)| variant.0);
        let table = self.code.table(JumpTable { arms: sorted, default: otherwise });
        self.apply(&[value], Instr::Switch { table }, site);
        let depth = self.depth;
        for (arm, (variant, label)) in arms.iter().zip(entries) {
            self.resume(label, depth);
            // The table has made the test, so only fields that are used are worth an unpacking.
            let is_needed = |&field| {
                self.shared.arrangement == Arrangement::AsWritten || self.shared.census.uses(field) > 0
            };
            if arm.fields.iter().any(is_needed) {
                self.apply(&[value], Instr::Unpack { variant }, site);
                self.bind(&arm.fields);
            }
            self.block(&arm.body);
        }
    }

    fn test_in_turn(&mut self, value: Atom, arms: &'p [Arm], otherwise: Option<Label>, site: SiteId) {
        let mut arms: SmallVec<[&Arm; SWITCH_FROM]> = arms.iter().collect();
        if self.shared.arrangement == Arrangement::Fastest {
            // Recursive data is mostly the variant with fields.
            sort_by_number(&mut arms, |arm| arm.fields.is_empty());
        }
        let depth = self.depth;
        for (index, arm) in arms.iter().enumerate() {
            let variant = self.shared.pools.variant(arm.variant);
            let next = if index + 1 < arms.len() { Some(self.code.label()) } else { None };
            match next.or(otherwise) {
                Some(label) => self.apply(&[value], Instr::Case { variant, label }, site),
                None => self.apply(&[value], Instr::Unpack { variant }, site),
            }
            self.bind(&arm.fields);
            self.block(&arm.body);
            if let Some(next) = next {
                self.resume(next, depth);
            }
        }
    }

    fn open_target(&mut self, point: ir::Label, loop_params: Option<&'p [Var]>) -> Label {
        let (label, depth, open_tries) = (self.code.label(), self.depth, self.open_tries);
        self.shared.targets[point] = Target { label, depth, open_tries, is_reached: false, loop_params };
        label
    }

    fn jump(&mut self, point: ir::Label, args: &[Atom], site: SiteId) {
        self.shared.targets[point].is_reached = true;
        let Target { label, depth, open_tries, loop_params, .. } = self.shared.targets[point];
        let dropped = self.depth - depth;
        let Some(params) = loop_params else {
            self.push_all(args, site);
            self.close_tries_down_to(open_tries);
            self.discard(args.len() as u32, dropped);
            return self.emit(Instr::Jump { label });
        };
        let (changed, values): (Vec<Var>, Vec<Atom>) =
            params.iter().zip(args).filter(|&(&param, &arg)| arg != Atom::Var(param)).unzip();
        self.push_all(&values, site);
        self.close_tries_down_to(open_tries);
        for param in changed.into_iter().rev() {
            self.emit_for(param, Instr::Store { position: self.position(param) });
        }
        self.discard(0, dropped);
        self.emit(Instr::Loop { label });
    }

    /// Discards `count` values beneath the top `keep`.
    fn discard(&mut self, keep: u32, count: u32) {
        match (keep, count) {
            (_, 0) => {}
            (0, _) => self.emit(Instr::Pop { count }),
            _ => self.emit(Instr::Slide { keep, count }),
        }
    }

    fn close_tries_down_to(&mut self, remaining: u32) {
        for _ in remaining..self.open_tries {
            self.emit(Instr::EndTry);
        }
    }
}
