//! Generates the stack code of one function.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::assembler::Assembler;
use super::{Generator, Layout};
use crate::bytecode::{self, FunctionId, Instr, JumpTable, Label, Position, UpvalueId};
use crate::ir::{self, Arm, Atom, Block, Exit, Op, Stmt, Var};
use crate::model::{Constant, SiteId};
use crate::syntax::Index;
use crate::syntax::depth::grow;

/// With fewer ways to go than this, testing variants in turn beats a jump table.
const SWITCH_FROM: usize = 5;

/// Where the jumps to a join or loop go, and the state that they must arrive in.
#[derive(Clone, Default)]
pub struct Target {
    label: Label,
    depth: u32,
    handlers: u32,
    is_reached: bool,
    /// A loop's parameters; a join takes its own on top of the stack.
    loop_params: Option<ir::Vars>,
}

pub struct FunctionGenerator<'g, 'p> {
    shared: &'g mut Generator<'p>,
    /// `None` for the program itself.
    function: Option<&'p ir::Function>,
    upvalues: FxHashMap<Var, UpvalueId>,
    code: Assembler,
    depth: u32,
    handlers: u32,
}

impl<'g, 'p> FunctionGenerator<'g, 'p> {
    pub fn new(shared: &'g mut Generator<'p>, function: Option<&'p ir::Function>) -> Self {
        let captured = function.map_or(&[][..], |function| shared.captures.upvalues(function.var));
        let upvalues =
            captured.iter().enumerate().map(|(index, &var)| (var, UpvalueId::new(index))).collect();
        Self { shared, function, upvalues, code: Assembler::default(), depth: 0, handlers: 0 }
    }

    pub fn generate(mut self) -> bytecode::Function {
        let program = self.shared.program;
        let Some(function) = self.function else {
            self.block(&program.main);
            let name = self.shared.symbols.names.intern_ref("<program>");
            return bytecode::Function { name, ..self.code.finish() };
        };
        self.receive(&function.params);
        self.block(&function.body);
        let unnamed = self.shared.symbols.names.intern_ref("_");
        let captured = self.shared.captures.upvalues(function.var);
        bytecode::Function {
            name: function.name,
            arity: function.params.len() as u32,
            upvalues: captured
                .iter()
                .map(|&var| program.tables.vars[var].unwrap_or(unnamed))
                .collect::<Vec<_>>()
                .into(),
            text: function.text,
            ..self.code.finish()
        }
    }

    fn block(&mut self, block: &'p Block) {
        self.shared.find_trees(block);
        for stmt in &block.stmts {
            if let Stmt::Functions(group) = stmt {
                for function in group {
                    let id = self.shared.queue.push(Some(function));
                    self.shared.homes[function.var].function = Some((id, function.params.len()));
                }
            }
            if stmt.sole_result().is_some_and(|var| self.shared.homes[var].tree.is_some()) {
                continue;
            }
            match stmt {
                Stmt::Let { var, op, args, site } => {
                    self.operation(*op, args, *site);
                    match self.shared.census.uses(*var) {
                        0 => self.emit(Instr::Pop { count: 1 }, 1, 0),
                        _ => self.bind(&[*var]),
                    }
                }
                Stmt::Unpack { value, variant, fields, site } => {
                    self.apply(&[*value], Instr::Unpack { variant: *variant }, 0, *site);
                    self.receive(fields);
                }
                Stmt::Functions(group) if self.shared.captures.is_closed_function(group[0].var) => {}
                Stmt::Functions(group) => {
                    for function in group {
                        self.closure(function.var);
                        self.bind(&[function.var]);
                    }
                }
                Stmt::Join { label, params, body } => {
                    let (after, depth) = (self.open_target(*label, None), self.depth);
                    grow(|| self.block(body));
                    if !self.shared.targets[*label].is_reached {
                        return;
                    }
                    self.resume(after, depth);
                    self.receive(params);
                }
            }
        }
        grow(|| self.exit(&block.exit, block.site));
    }

    fn operation(&mut self, op: Op, args: &[Atom], site: SiteId) {
        let instr = match op {
            Op::Copy => {
                self.set_site(site);
                return self.push(args[0]);
            }
            Op::Call | Op::Partial => return self.call(args, site),
            Op::SetGlobal(global) => {
                self.apply(args, Instr::SetGlobal { global }, 0, site);
                return self.push(Atom::Unit);
            }
            Op::Make(variant) => Instr::Make { variant },
            Op::Arith(operator) => operator.into(),
            Op::Compare(operator) => operator.into(),
            Op::Neg => Instr::Neg,
            Op::Not => Instr::Not,
            Op::Concat => Instr::Concat,
            Op::Size => Instr::Size,
            Op::ByteAt => Instr::ByteAt,
            Op::NewCell => Instr::NewCell,
            Op::CellGet(name) => Instr::CellGet { name },
            Op::CellSet => Instr::CellSet,
            Op::Global(global) => Instr::Global { global },
        };
        self.apply(args, instr, 1, site);
    }

    fn call(&mut self, call: &[Atom], site: SiteId) {
        let count = call.len() as u32 - 1;
        if let Atom::Builtin(builtin) = call[0] {
            self.apply(&call[1..], Instr::CallBuiltin { builtin, count }, 1, site);
        } else if let Some(function) = self.direct_callee(call) {
            self.set_site(site);
            self.emit(Instr::Frame, 0, 1);
            self.apply(&call[1..], Instr::CallDirect { function }, 0, site);
        } else {
            self.apply(call, Instr::Call { count }, 1, site);
        }
    }

    fn direct_callee(&self, call: &[Atom]) -> Option<FunctionId> {
        let callee = call[0].var().filter(|&var| self.shared.captures.is_closed_function(var))?;
        self.shared.homes[callee].function.filter(|&(_, arity)| arity == call.len() - 1).map(|(id, _)| id)
    }

    fn exit(&mut self, exit: &'p Exit, site: SiteId) {
        match exit {
            Exit::Return(value) => {
                self.push_all(&[*value], site);
                self.close_handlers(0);
                self.code.emit(Instr::Return);
            }
            Exit::TailCall(call) => match self.direct_callee(call) {
                Some(function) => self.apply(&call[1..], Instr::TailCallDirect { function }, 0, site),
                None if matches!(call[0], Atom::Builtin(_)) => {
                    self.call(call, site);
                    self.code.emit(Instr::Return);
                }
                None => self.apply(call, Instr::TailCall { count: call.len() as u32 - 1 }, 0, site),
            },
            Exit::Jump(label, args) => self.jump(*label, args, site),
            Exit::If { condition, yes, no } => self.branch(*condition, yes, no, site),
            Exit::Match { value, arms, default } => self.match_on(*value, arms, default.as_deref(), site),
            Exit::Loop { label, params, start, body } => {
                for (&param, &value) in params.iter().zip(start) {
                    // A variable with no other use hands its position over.
                    let spent = value.var().filter(|&var| self.shared.census.is_used_once(var));
                    match spent.and_then(|var| self.shared.homes[var].position) {
                        Some(position) => self.shared.homes[param].position = Some(position),
                        None => {
                            self.push_all(&[value], site);
                            self.bind(&[param]);
                        }
                    }
                }
                let top = self.open_target(*label, Some(params.clone()));
                self.code.place(top);
                self.block(body);
            }
            Exit::Try { body, caught, handler } => {
                let (label, depth) = (self.code.label(), self.depth);
                self.apply(&[], Instr::Try { label }, 0, site);
                self.handlers += 1;
                self.block(body);
                self.handlers -= 1;
                self.resume(label, depth);
                self.receive(&[*caught]);
                self.block(handler);
            }
            Exit::Throw(value) => self.apply(&[*value], Instr::Throw, 0, site),
            Exit::Unbound(name) => self.apply(&[], Instr::Unbound { name: *name }, 0, site),
        }
    }

    fn branch(&mut self, condition: Atom, yes: &'p Block, no: &'p Block, site: SiteId) {
        let label = self.code.label();
        // Only the path that falls through can fuse with the test, so the one with more to do gets it.
        let (test, first, second) = match self.shared.layout == Layout::Fastest && self.is_way_out(yes) {
            true if !self.is_way_out(no) => (Instr::JumpIfTrue { label }, no, yes),
            _ => (Instr::JumpIfFalse { label }, yes, no),
        };
        self.apply(&[condition], test, 0, site);
        let depth = self.depth;
        self.block(first);
        self.resume(label, depth);
        self.block(second);
    }

    /// Whether a block soon leaves its loop or function, with no call on the way.
    fn is_way_out(&self, block: &Block) -> bool {
        let leaves = match block.exit {
            Exit::Jump(label, _) => {
                self.shared.targets.get(label).is_none_or(|target| target.loop_params.is_none())
            }
            Exit::Return(_) | Exit::Throw(_) | Exit::Unbound(_) => true,
            _ => false,
        };
        leaves && block.stmts.len() <= 1 && block.calls().next().is_none()
    }

    fn match_on(&mut self, value: Atom, arms: &'p [Arm], default: Option<&'p Block>, site: SiteId) {
        let mut arms: SmallVec<[(&Arm, Label); 4]> =
            arms.iter().map(|arm| (arm, self.code.label())).collect();
        let (otherwise, depth) = (self.code.label(), self.depth);
        let uses_table = arms.len() + usize::from(default.is_some()) >= SWITCH_FROM;
        if uses_table {
            let mut table: Vec<_> = arms.iter().map(|&(arm, label)| (arm.variant, label)).collect();
            table.sort();
            let table = self.code.table(JumpTable { arms: table, default: otherwise });
            self.apply(&[value], Instr::Switch { table }, 0, site);
        } else if self.shared.layout == Layout::Fastest {
            // Recursive data is mostly the variant with fields.
            arms.sort_by_key(|(arm, _)| arm.fields.is_empty());
        }
        for (index, &(arm, label)) in arms.iter().enumerate() {
            self.resume(label, depth);
            let variant = arm.variant;
            // The table has made the test, so only fields that are used are worth an unpacking.
            let is_unused =
                |&field| self.shared.layout == Layout::Fastest && self.shared.census.uses(field) == 0;
            let fields = if uses_table && arm.fields.iter().all(is_unused) { &[] } else { &arm.fields[..] };
            match arms.get(index + 1).map(|&(_, next)| next).or(default.map(|_| otherwise)) {
                _ if uses_table && fields.is_empty() => {}
                Some(label) if !uses_table => self.apply(&[value], Instr::Case { variant, label }, 0, site),
                _ => self.apply(&[value], Instr::Unpack { variant }, 0, site),
            }
            self.receive(fields);
            self.block(&arm.body);
        }
        self.resume(otherwise, depth);
        match default {
            Some(block) => self.block(block),
            None if uses_table || arms.is_empty() => self.apply(&[value], Instr::NoMatch, 0, site),
            None => {}
        }
    }

    fn open_target(&mut self, label: ir::Label, loop_params: Option<ir::Vars>) -> Label {
        let (depth, handlers) = (self.depth, self.handlers);
        let target = Target { label: self.code.label(), depth, handlers, is_reached: false, loop_params };
        *self.shared.targets.reach(label) = target;
        self.shared.targets[label].label
    }

    fn jump(&mut self, label: ir::Label, args: &[Atom], site: SiteId) {
        self.shared.targets[label].is_reached = true;
        let Target { label, depth, handlers, loop_params, .. } = self.shared.targets[label].clone();
        let count = self.depth - depth;
        let Some(params) = loop_params else {
            self.push_all(args, site);
            self.close_handlers(handlers);
            self.discard(args.len() as u32, count);
            return self.code.emit(Instr::Jump { label });
        };
        let changes = || params.iter().zip(args).filter(|&(&param, &arg)| arg != Atom::Var(param));
        changes().for_each(|(_, &arg)| self.push_all(&[arg], site));
        self.set_site(site);
        self.close_handlers(handlers);
        for (&param, _) in changes().rev() {
            let position = self.shared.homes[param].position.expect("a loop's parameters have positions");
            self.code.emit_named(Instr::Store { position }, self.shared.program.tables.vars[param]);
        }
        self.discard(0, count);
        self.code.emit(Instr::Loop { label });
    }

    fn discard(&mut self, keep: u32, count: u32) {
        match (keep, count) {
            (_, 0) => {}
            (0, _) => self.code.emit(Instr::Pop { count }),
            _ => self.code.emit(Instr::Slide { keep, count }),
        }
    }

    fn close_handlers(&mut self, remaining: u32) {
        (remaining..self.handlers).for_each(|_| self.code.emit(Instr::EndTry));
    }

    /// Goes on at a label, with the stack as it is there.
    fn resume(&mut self, label: Label, depth: u32) {
        self.code.place(label);
        self.depth = depth;
    }

    /// Names values that a caller, a jump or an unpacking has pushed.
    fn receive(&mut self, vars: &[Var]) {
        self.depth += vars.len() as u32;
        self.bind(vars);
    }

    /// Names the top values.
    fn bind(&mut self, vars: &[Var]) {
        for (position, &var) in (self.depth - vars.len() as u32..).zip(vars) {
            self.shared.homes[var].position = Some(Position(position));
            if self.shared.captures.is_global(var) {
                let symbols = &mut self.shared.symbols;
                let name =
                    self.shared.program.tables.vars[var].unwrap_or_else(|| symbols.names.intern_ref("_"));
                let global = symbols.globals.push(name);
                self.shared.homes[var].global = Some(global);
                self.push_var(var);
                self.emit(Instr::SetGlobal { global }, 1, 0);
            }
        }
    }

    /// Pushes `operands` and emits an instruction that pops them.
    fn apply(&mut self, operands: &[Atom], instr: Instr, pushes: u32, site: SiteId) {
        self.push_all(operands, site);
        self.emit(instr, operands.len() as u32, pushes);
    }

    fn push_all(&mut self, atoms: &[Atom], site: SiteId) {
        self.set_site(site);
        for &atom in atoms {
            self.push(atom);
            self.set_site(site);
        }
    }

    fn push(&mut self, atom: Atom) {
        let instr = match atom {
            Atom::Var(var) => return self.push_var(var),
            Atom::Int(value) => Instr::Int { value },
            Atom::Float(value) => {
                Instr::Const { constant: self.shared.constants.intern(Constant::Float(value.to_bits())) }
            }
            Atom::Bool(true) => Instr::True,
            Atom::Bool(false) => Instr::False,
            Atom::Unit => Instr::Unit,
            Atom::Variant(variant) => Instr::Make { variant },
            Atom::Constant(constant) => Instr::Const { constant: self.shared.keep_constant(constant) },
            Atom::Builtin(builtin) => Instr::Builtin { builtin },
        };
        self.emit(instr, 0, 1);
    }

    fn push_var(&mut self, var: Var) {
        let (home, captures) = (self.shared.homes[var], &self.shared.captures);
        let running = self.function.map(|function| function.var);
        let is_sibling = running.is_some_and(|running| captures.group(running) == captures.group(var));
        let instr = match (home.tree, home.function, home.global, self.upvalues.get(&var)) {
            (Some(Stmt::Let { op, args, site, .. }), ..) => return self.operation(*op, args, *site),
            (_, Some((function, _)), ..) if captures.is_closed_function(var) => Instr::Closure { function },
            (Some(_), ..) => return self.closure(var),
            _ if running == Some(var) => Instr::Current,
            (_, Some((function, _)), ..) if is_sibling => Instr::Sibling { function },
            (.., Some(global), _) if running.is_some() => Instr::Global { global },
            (.., Some(&upvalue)) => Instr::Upvalue { upvalue },
            _ => {
                let position = home.position.expect("a variable is bound before it is used");
                self.depth += 1;
                return self.code.emit_named(Instr::Local { position }, self.shared.program.tables.vars[var]);
            }
        };
        self.emit(instr, 0, 1);
    }

    fn closure(&mut self, var: Var) {
        let upvalues = SmallVec::<[Var; 8]>::from_slice(self.shared.captures.upvalues(var));
        upvalues.iter().for_each(|&upvalue| self.push_var(upvalue));
        let (function, _) =
            self.shared.homes[var].function.expect("a function is queued where it is defined");
        self.emit(Instr::Closure { function }, upvalues.len() as u32, 1);
    }

    fn emit(&mut self, instr: Instr, pops: u32, pushes: u32) {
        self.depth = self.depth - pops + pushes;
        self.code.emit(instr);
    }

    fn set_site(&mut self, site: SiteId) {
        let site = self.shared.keep_site(site);
        self.code.set_site(site);
    }
}
