//! Generates the code that pushes a value: an operand, an operation, a call or a closure.

use super::function::FunctionGenerator;
use crate::bytecode::{FunctionId, Instr, Position, UpvalueId};
use crate::ir::{Atom, Constructor, Function, Op, Stmt, Var};
use crate::model::{Builtin, Constant, EarlyArguments, Fixity, SiteId};
use crate::syntax::Index;

/// From this many on, upvalues are passed on to an inner closure in bulk.
const MANY_UPVALUES: usize = 32;

/// What an operation is to leave on the stack.
#[derive(Clone, Copy, PartialEq)]
pub enum Keep {
    Result,
    Nothing,
}

impl<'p> FunctionGenerator<'_, 'p> {
    pub fn operation(&mut self, op: Op, args: &[Atom], site: SiteId, keep: Keep) {
        let depth = self.depth;
        self.push_result(op, args, site);
        // The instructions that only store push nothing.
        match (self.depth > depth, keep) {
            (true, Keep::Nothing) => self.emit(Instr::Pop { count: 1 }),
            (false, Keep::Result) => self.emit(Instr::Unit),
            _ => {}
        }
    }

    fn push_result(&mut self, op: Op, args: &[Atom], site: SiteId) {
        let bare_cell =
            args.first().and_then(|cell| cell.var()).filter(|&cell| self.shared.homes[cell].is_bare_cell);
        let pools = &mut self.shared.pools;
        let instr = match (op, bare_cell) {
            (Op::Copy, _) | (Op::CellGet(_), Some(_)) => return self.push_all(args, site),
            (Op::CellSet, Some(cell)) => return self.assign(cell, args[1], site),
            (Op::Call | Op::Partial, _) => return self.call(args, site),
            (Op::Make(variant), _) => Instr::Make { variant: pools.variant(variant) },
            (Op::Arith(operator), _) => operator.into(),
            (Op::Compare(operator), _) => operator.into(),
            (Op::Neg, _) => Instr::Neg,
            (Op::Not, _) => Instr::Not,
            (Op::Concat, _) => Instr::Concat,
            (Op::Size, _) => Instr::Size,
            (Op::ByteAt, _) => Instr::ByteAt,
            (Op::NewCell, _) => Instr::NewCell,
            (Op::Cell, _) => Instr::Cell,
            (Op::CellGet(name), None) => Instr::CellGet { name: pools.name(name) },
            (Op::CellSet, None) => Instr::CellSet,
            (Op::Identical, _) => Instr::Identical,
            (Op::HasEntry(count, EarlyArguments::Any), _) => Instr::HasEntry { count },
            (Op::HasEntry(count, EarlyArguments::AllUsed), _) => Instr::HasFullEntry { count },
            (Op::Array, _) => Instr::Array { count: args.len() as u32 },
            (Op::Element, _) => Instr::Element,
            (Op::SetElement, _) => Instr::SetElement,
            (Op::Extend, _) => Instr::Extend,
            (Op::Global(global), _) => Instr::Global { global: pools.global(global) },
            (Op::Aside(_), _) => unreachable!("the optimiser puts every function back"),
            (Op::SetGlobal(global), _) => Instr::SetGlobal { global: pools.global(global) },
        };
        self.apply(args, instr, site);
    }

    /// Sets a cell that has no object.
    fn assign(&mut self, cell: Var, value: Atom, site: SiteId) {
        self.push_all(&[value], site);
        match self.shared.homes[cell].global {
            Some(global) => self.emit(Instr::SetGlobal { global }),
            None => self.emit_for(cell, Instr::Store { position: self.position(cell) }),
        }
    }

    fn call(&mut self, call: &[Atom], site: SiteId) {
        let (args, count) = (&call[1..], call.len() as u32 - 1);
        match (call[0], self.direct_callee(call)) {
            (Atom::Builtin(Builtin::List), _) => {
                self.apply(args, Instr::Null, site);
                for _ in args {
                    self.emit(Instr::Pair);
                }
            }
            (Atom::Builtin(builtin), _) => self.apply(args, Instr::for_builtin(builtin, count), site),
            (Atom::Entry, _) => self.apply(args, Instr::CallEntry { count: count - 1 }, site),
            (Atom::Apply, _) => self.apply(args, Instr::CallSpread, site),
            (Atom::Var(callee), Some(function)) if !self.shared.captures.is_closed_function(callee) => {
                self.push_environment(callee, site);
                self.apply(args, Instr::CallWith { function }, site);
            }
            (_, Some(function)) => {
                self.apply(&[], Instr::Frame, site);
                self.apply(args, Instr::CallDirect { function }, site);
            }
            (_, None) => self.apply(call, Instr::Call { count }, site),
        }
    }

    pub fn tail_call(&mut self, call: &[Atom], site: SiteId) {
        match (call[0], self.direct_callee(call)) {
            (Atom::Builtin(_), _) => {
                self.call(call, site);
                self.emit(Instr::Return);
            }
            (Atom::Entry, _) => {
                self.apply(&call[1..], Instr::TailCallEntry { count: call.len() as u32 - 2 }, site)
            }
            (Atom::Apply, _) => self.apply(&call[1..], Instr::TailCallSpread, site),
            (Atom::Var(callee), Some(function)) if !self.shared.captures.is_closed_function(callee) => {
                self.push_environment(callee, site);
                self.apply(&call[1..], Instr::TailCallWith { function }, site);
            }
            (_, Some(function)) => self.apply(&call[1..], Instr::TailCallDirect { function }, site),
            (_, None) => self.apply(call, Instr::TailCall { count: call.len() as u32 - 1 }, site),
        }
    }

    /// The function that a call enters, if that is known and takes its arguments.
    fn direct_callee(&self, call: &[Atom]) -> Option<FunctionId> {
        let id = self.shared.homes[call[0].var()?].function?;
        if self.shared.queue[id]?.arity() == Some(call.len() - 1) { Some(id) } else { None }
    }

    /// Pushes a closure that has a function's upvalues. That of any member of its group will do.
    fn push_environment(&mut self, function: Var, site: SiteId) {
        if self.is_in_group_of(function) {
            self.apply(&[], Instr::Current, site);
        } else {
            self.push_all(&[Atom::Var(function)], site);
        }
    }

    fn is_in_group_of(&self, function: Var) -> bool {
        let captures = &self.shared.captures;
        self.function.is_some_and(|running| captures.group(running.var) == captures.group(function))
    }

    /// Pushes `operands`, and emits an instruction that pops them.
    pub fn apply(&mut self, operands: &[Atom], instr: Instr, site: SiteId) {
        self.push_all(operands, site);
        self.emit(instr);
    }

    pub fn push_all(&mut self, atoms: &[Atom], site: SiteId) {
        self.set_site(site);
        for &atom in atoms {
            self.push(atom);
            // The operand may have been a tree with sites of its own.
            self.set_site(site);
        }
    }

    pub fn push(&mut self, atom: Atom) {
        let pools = &mut self.shared.pools;
        let instr = match atom {
            Atom::Var(var) => return self.push_var(var),
            Atom::Int(value) => Instr::Int { value },
            Atom::Float(value) => {
                Instr::Const { constant: pools.constants.intern(Constant::Float(value.to_bits())) }
            }
            Atom::Bool(true) => Instr::True,
            Atom::Bool(false) => Instr::False,
            Atom::Unit => Instr::Unit,
            Atom::Null => Instr::Null,
            Atom::Variant(variant) => Instr::Make { variant: pools.variant(variant) },
            Atom::Constant(constant) => Instr::Const { constant: pools.constant(constant) },
            Atom::Builtin(builtin) => Instr::Builtin { builtin },
            Atom::Apply | Atom::Entry => unreachable!("it is only ever called"),
        };
        self.emit(instr);
    }

    fn push_var(&mut self, var: Var) {
        let home = self.shared.homes[var];
        if let Some(Stmt::Let { op, args, site, .. }) = home.tree {
            return self.operation(*op, args, *site, Keep::Result);
        }
        if let Some(function) = home.function {
            if self.shared.captures.is_closed_function(var) {
                return self.emit(Instr::Closure { function });
            } else if home.tree.is_some() {
                self.push_upvalues(var);
                return self.emit(Instr::Closure { function });
            } else if self.is_in_group_of(var) {
                // The running closure may be any member's, which is good enough only for calling.
                let will_do = home.is_alone || self.shared.census.is_only_called(var);
                return self.emit(if will_do { Instr::Current } else { Instr::Sibling { function } });
            }
        }
        // The top level has its constants in the frame as well, where they are quicker to read.
        if let Some(&position) = self.preloaded.get(&var) {
            self.emit_for(var, Instr::Local { position });
        } else if let Some(global) = home.global.filter(|_| self.function.is_some() || home.is_bare_cell) {
            self.emit(Instr::Global { global });
        } else if let Some(&upvalue) = self.upvalues.get(&var) {
            self.emit(Instr::Upvalue { upvalue });
        } else {
            self.emit_for(var, Instr::Local { position: self.position(var) });
        }
    }

    /// Builds a closure for each member of a group that is used as a value, unless they are constants. Those
    /// that are only called share the last of these closures, or else one between them.
    pub fn define_group(&mut self, group: &'p [Function]) {
        let first = group[0].var;
        let count = self.shared.upvalue_count(first);
        if count == 0 {
            return;
        }
        let members = group.iter().filter(|member| member.entry_of.is_none()).map(|member| member.var);
        let (mut called, mut built): (Vec<Var>, Vec<Var>) =
            members.partition(|&member| self.shared.census.is_only_called(member));
        if built.is_empty() {
            built.extend(called.pop());
        }
        // A long list is pushed once and kept in a tuple, or the code would be its length times the group's.
        let mut packed = None;
        if count >= MANY_UPVALUES && built.len() > 1 {
            let tuple = Constructor { name: "upvalues".into(), fields: count as u32, fixity: Fixity::Tuple };
            let variant = self.shared.pools.variant(self.shared.program.tables.symbols.variant(tuple));
            self.push_upvalues(first);
            self.emit(Instr::Make { variant });
            packed = Some((variant, Position(self.depth - 1)));
        }
        for member in built {
            match packed {
                Some((variant, position)) => {
                    self.emit(Instr::Local { position });
                    self.emit(Instr::Unpack { variant });
                }
                None => self.push_upvalues(member),
            }
            let function = self.shared.homes[member].function.expect("it has been queued");
            self.emit(Instr::Closure { function });
            self.bind(&[member]);
        }
        for member in called {
            self.bind(&[member]);
        }
    }

    fn push_upvalues(&mut self, function: Var) {
        let captured = self.shared.captures.upvalues(function).to_vec();
        if captured.is_empty() {
            return self.emit(Instr::Unit);
        }
        // Nested functions pass long stretches of their upvalues on, which take one instruction each.
        let own =
            |var: &Var| Some(self.upvalues.get(var).filter(|_| !self.preloaded.contains_key(var))?.index());
        let are_neighbours = |a: &Var, b: &Var| own(a).is_some_and(|a| own(b) == Some(a + 1));
        let stretches: Vec<_> = captured.chunk_by(are_neighbours).map(|vars| (vars, own(&vars[0]))).collect();
        for (vars, first) in stretches {
            match first {
                Some(first) if vars.len() >= MANY_UPVALUES => {
                    self.emit(Instr::Upvalues { upvalue: UpvalueId::new(first), count: vars.len() as u32 });
                }
                _ => {
                    for &var in vars {
                        self.push_var(var);
                    }
                }
            }
        }
    }
}
