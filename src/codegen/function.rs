//! The state of the function being generated: its code, its stack, and where each variable is.

use rustc_hash::FxHashMap;

use super::assembler::Assembler;
use super::preload::Preloads;
use super::program::{Arrangement, Generator};
use crate::bytecode::{self, Instr, Label, Position, StackEffect, UpvalueId};
use crate::ir::{self, Tables, Var};
use crate::model::SiteId;
use crate::syntax::Index;

pub struct FunctionGenerator<'g, 'p> {
    pub shared: &'g mut Generator<'p>,
    /// `None` for the program itself.
    pub function: Option<&'p ir::Function>,
    pub upvalues: FxHashMap<Var, UpvalueId>,
    pub preloads: Preloads,
    /// The upvalues and globals that have a copy in the frame.
    pub preloaded: FxHashMap<Var, Position>,
    pub code: Assembler,
    pub depth: u32,
    pub open_tries: u32,
}

impl<'g, 'p> FunctionGenerator<'g, 'p> {
    pub fn new(shared: &'g mut Generator<'p>, function: Option<&'p ir::Function>) -> Self {
        let captured = function.map_or(&[][..], |function| shared.captures.upvalues(function.var));
        let upvalues: FxHashMap<_, _> =
            captured.iter().enumerate().map(|(index, &var)| (var, UpvalueId::new(index))).collect();
        let preloads = match function {
            Some(function) if shared.arrangement == Arrangement::Fastest && !upvalues.is_empty() => {
                Preloads::of(function, &upvalues, shared)
            }
            _ => Preloads::default(),
        };
        let (preloaded, code) = (FxHashMap::default(), Assembler::default());
        Self { shared, function, upvalues, preloads, preloaded, code, depth: 0, open_tries: 0 }
    }

    pub fn generate(mut self) -> bytecode::Function {
        let Some(function) = self.function else {
            let name = self.shared.pools.names.intern_ref(Tables::MAIN_NAME);
            self.block(&self.shared.program.main);
            return bytecode::Function { name, ..self.code.finish() };
        };
        self.receive(&function.params);
        self.block(&function.body);
        let captured = self.shared.captures.upvalues(function.var);
        let upvalues: Vec<_> = (0..self.shared.upvalue_count(function.var))
            .map(|index| self.shared.pools.name_or_blank(captured.get(index).copied()))
            .collect();
        bytecode::Function {
            name: self.shared.pools.name(function.name),
            arity: function.params.len() as u32,
            is_variadic: function.is_variadic,
            entry: self.shared.homes[function.var].entry,
            upvalues: upvalues.into(),
            text: function.text,
            ..self.code.finish()
        }
    }

    /// Emits an instruction, and follows its effect on the stack.
    pub fn emit(&mut self, instr: Instr) {
        let StackEffect { pops, pushes } = instr.effect(self.shared);
        self.depth = self.depth - pops + pushes;
        self.code.emit(instr);
    }

    /// Emits a `local` or a `store` of a variable.
    pub fn emit_for(&mut self, var: Var, instr: Instr) {
        if let Some(name) = self.shared.pools.name_of(var) {
            self.code.name_next(name);
        }
        self.emit(instr);
    }

    pub fn set_site(&mut self, site: SiteId) {
        let site = self.shared.pools.site(site);
        self.code.set_site(site);
    }

    /// Goes on at a label, with the stack as it is there.
    pub fn resume(&mut self, label: Label, depth: u32) {
        self.code.place(label);
        self.depth = depth;
    }

    /// Names values that a caller, a jump or a throw has pushed.
    pub fn receive(&mut self, vars: &[Var]) {
        self.depth += vars.len() as u32;
        self.bind(vars);
    }

    /// Names the top values.
    pub fn bind(&mut self, vars: &[Var]) {
        for (position, &var) in (self.depth - vars.len() as u32..).map(Position).zip(vars) {
            self.shared.homes[var].position = Some(position);
            if self.shared.captures.is_global(var) {
                let global = self.shared.pools.new_global(var);
                self.shared.homes[var].global = Some(global);
                self.emit_for(var, Instr::Local { position });
                self.emit(Instr::SetGlobal { global });
            }
        }
    }

    pub fn position(&self, var: Var) -> Position {
        self.shared.homes[var].position.expect("a variable is bound before it is used")
    }
}
