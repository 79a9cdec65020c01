//! Proves that a module is well structured, so that the VM need check only the kinds of values.
//!
//! One forward pass suffices: only `loop` jumps backward, and only to a state that is already known.
//! `bytecode-spec/verifier.md` lists the rules.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::instr::Operand;
use super::{Function, FunctionId, Instr, Label, Module, StackEffect, TableId};
use crate::model::{Constant, EarlyArguments, Fixity, MAX_INTEGER_BITS, Numbers, SMALL_INTEGERS, SiteId};
use crate::syntax::{Diagnostic, Fallible, Index, Span, Table, shortened};

/// Bounds stack depths, counts and the number of variants, so that each fits an object's header.
const MAX_COUNT: u32 = (1 << 24) - 1;
/// The longest chain of inlined calls, which bounds the work of a call trace.
const MAX_INLINED: u32 = 255;

/// The most instructions in a module, and the most operations. They bound what loading it takes.
const MAX_INSTRUCTIONS: usize = 1 << 25;
const MAX_OPERATIONS: usize = 1 << 24;
/// An instruction that pops and pushes more values than this is one more operation for each further value.
const NARROW: u32 = 8;

/// A module that passed, with what the proof found out. Only [`verify`] makes one.
pub struct Verified {
    module: Arc<Module>,
    functions: Table<FunctionId, VerifiedCode>,
    early_arguments: Table<FunctionId, EarlyArguments>,
}

impl Verified {
    pub fn module(&self) -> &Arc<Module> {
        &self.module
    }

    pub fn functions(&self) -> &Table<FunctionId, VerifiedCode> {
        &self.functions
    }

    /// The most that a test may ask of a function as a second entry.
    pub fn early_arguments(&self, entry: FunctionId) -> EarlyArguments {
        self.early_arguments[entry]
    }
}

pub type VerifiedCode = Table<Label, VerifiedInstr>;

/// An instruction, and what is true whenever it is about to run.
#[derive(Clone, Copy, Debug)]
pub struct VerifiedInstr {
    pub instr: Instr,
    /// The number of values in the frame, parameters included.
    pub depth: u32,
    /// Where a throw from here goes, if a handler of this function is open.
    pub catch: Option<Label>,
    pub is_jump_target: bool,
}

/// The rule that a check has found broken.
pub type Broken = &'static str;

pub fn require(holds: bool, otherwise: Broken) -> Result<(), Broken> {
    if holds { Ok(()) } else { Err(otherwise) }
}

pub fn verify(module: Module) -> Fallible<Verified> {
    let invalid = |reason: String| Diagnostic::syntax(format!("invalid bytecode: {reason}"));
    check_tables(&module).map_err(|broken| invalid(broken.into()))?;
    check_size(&module)?;
    let mut functions = Table::default();
    let mut early_arguments = Table::default();
    for (_, function) in module.functions.iter() {
        let mut check = CodeCheck {
            module: &module,
            function,
            verified: Table::default(),
            states: Vec::new(),
            tables_used: 0,
        };
        check.run().map_err(|broken| {
            let name = shortened(&module.names[function.name], 60);
            invalid(format!("{broken}, at instruction {} of function `{name}`", check.verified.len()))
        })?;
        early_arguments.push(check.early_arguments());
        functions.push(check.verified);
    }
    Ok(Verified { module: Arc::new(module), functions, early_arguments })
}

/// Refuses a module that is too large to load, before anything is allocated for its instructions.
fn check_size(module: &Module) -> Fallible<()> {
    let too_many = |limit: usize, what: &str| {
        Diagnostic::limit(format!("the program exceeds the limit of {limit} {what}"))
    };
    let mut instructions = 0;
    let mut operations = 0;
    for function in module.functions.rows() {
        let mut bytes = &function.code[..];
        // What does not decode, or has an operand out of range, is refused later with its place.
        while let Ok(instr) = Instr::decode(&mut bytes) {
            let StackEffect { pops, pushes } = match instr {
                _ if !names_only_what_exists(instr, module) => StackEffect { pops: 0, pushes: 0 },
                Instr::Pop { .. } => StackEffect { pops: 0, pushes: 0 },
                Instr::Slide { keep, .. } => StackEffect { pops: keep, pushes: 0 },
                _ => instr.effect(module),
            };
            instructions += 1;
            operations += usize::from(pops > 0) + (pops + pushes).saturating_sub(NARROW) as usize;
            if instructions > MAX_INSTRUCTIONS {
                return Err(too_many(MAX_INSTRUCTIONS, "instructions"));
            }
            if operations > MAX_OPERATIONS {
                return Err(too_many(MAX_OPERATIONS, "operations"));
            }
        }
    }
    Ok(())
}

/// Whether the operands that do not depend on an instruction's function are in range.
fn names_only_what_exists(instr: Instr, module: &Module) -> bool {
    let mut in_range = true;
    instr.each_operand(|operand| {
        in_range &= match operand {
            Operand::Count(count) => count <= MAX_COUNT,
            Operand::Integer(value) => SMALL_INTEGERS.contains(&value),
            Operand::Constant(constant) => module.constants.has(constant),
            Operand::Function(callee) => module.functions.has(callee),
            Operand::Global(global) => module.globals.has(global),
            Operand::Name(name) => module.names.has(name),
            Operand::Variant(variant) => module.variants.has(variant),
            Operand::Builtin(builtin) => builtin.fits(module.dialect.numbers),
            Operand::Label(_) | Operand::Position(_) | Operand::Upvalue(_) | Operand::Table(_) => true,
        }
    });
    in_range
}

fn check_tables(module: &Module) -> Result<(), Broken> {
    let named = |name| require(module.names.has(name), "a name is out of range");
    let main = module.functions.get(Module::MAIN).ok_or("there is no function")?;
    require(main.arity == 0 && main.upvalues.is_empty(), "the first function has parameters or upvalues")?;
    module.globals.rows().iter().try_for_each(|&name| named(name))?;

    for constant in module.constants.rows() {
        let fits = match (constant, module.dialect.numbers) {
            (Constant::Integer(value), Numbers::Exact) => {
                value.bits() <= MAX_INTEGER_BITS
                    && !i64::try_from(value).is_ok_and(|n| SMALL_INTEGERS.contains(&n))
            }
            (Constant::Text(bytes), Numbers::Float) => bytes.len() % 2 == 0,
            (Constant::Text(_), _) | (Constant::Float(_), Numbers::Float) => true,
            _ => false,
        };
        require(fits, "a constant does not fit the number model")?;
    }

    require(module.variants.len() <= MAX_COUNT as usize, "there are too many variants")?;
    for variant in module.variants.rows() {
        named(variant.name)?;
        require(variant.fields <= MAX_COUNT, "a variant has too many fields")?;
        require(variant.fixity != Fixity::Infix || variant.fields == 2, "an infix variant lacks two fields")?;
    }

    let mut inlined: Table<SiteId, u32> = Table::default();
    for site in module.sites.rows() {
        named(site.function)?;
        let callers = match site.caller {
            Some(caller) => inlined.get(caller).ok_or("a site's caller does not come before it")? + 1,
            None => 0,
        };
        require(callers <= MAX_INLINED, "a site has too many callers")?;
        inlined.push(callers);
    }

    for function in module.functions.rows() {
        named(function.name)?;
        require(function.arity.max(function.upvalues.len() as u32) <= MAX_COUNT, "a function is too wide")?;
        require(
            !function.is_variadic || (function.arity > 0 && module.dialect.numbers == Numbers::Float),
            "a variadic function needs a parameter and the float model",
        )?;
        if let Some(entry) = function.entry {
            let entry = module.functions.get(entry).ok_or("a second entry is out of range")?;
            let is_plain = !function.is_variadic && !entry.is_variadic;
            require(
                is_plain
                    && function.arity == 1
                    && entry.arity > 1
                    && entry.upvalues.len() == function.upvalues.len(),
                "a second entry does not fit its function",
            )?;
        }
        function.upvalues.rows().iter().try_for_each(|&name| named(name))?;
        function.local_names.iter().try_for_each(|&(_, name)| named(name))?;
        require(function.sites.iter().all(|&(_, site)| module.sites.has(site)), "a site is out of range")?;
        let has_text = |span: Span| module.function_text.get(span.start as usize..span.end as usize);
        require(
            function.text.is_none_or(|span| has_text(span).is_some()),
            "a function's text is out of range",
        )?;
    }
    Ok(())
}

#[derive(Clone, Copy, PartialEq)]
struct State {
    depth: u32,
    /// The `try` that opened the innermost handler. Its own state has the next one.
    handler: Option<Label>,
}

#[derive(Clone, Copy, Default)]
struct Arrival {
    state: Option<State>,
    by_jump: bool,
}

/// The check of one function's code.
struct CodeCheck<'m> {
    module: &'m Module,
    function: &'m Function,
    verified: VerifiedCode,
    states: Vec<Arrival>,
    tables_used: u32,
}

impl CodeCheck<'_> {
    fn run(&mut self) -> Result<(), Broken> {
        let mut bytes = &self.function.code[..];
        let mut code = Vec::new();
        while !bytes.is_empty() {
            code.push(Instr::decode(&mut bytes)?);
        }
        self.states = vec![Arrival::default(); code.len()];
        self.arrive(0, State { depth: self.function.arity, handler: None })?;
        for instr in code {
            let verified = self.instruction(instr)?;
            self.verified.push(verified);
        }
        for (at, arrival) in self.states.iter().enumerate() {
            self.verified[Label::new(at)].is_jump_target = arrival.by_jump;
        }
        require(self.tables_used as usize == self.function.tables.len(), "a jump table is never used")
    }

    fn early_arguments(&self) -> EarlyArguments {
        let early = self.function.arity.saturating_sub(1);
        let read: FxHashSet<u32> =
            (self.verified.rows().iter())
                .filter_map(|verified| {
                    if let Instr::Local { position } = verified.instr { Some(position.0) } else { None }
                })
                .filter(|&position| position < early)
                .collect();
        if read.len() == early as usize { EarlyArguments::AllUsed } else { EarlyArguments::Any }
    }

    fn instruction(&mut self, instr: Instr) -> Result<VerifiedInstr, Broken> {
        let at = Label::new(self.verified.len());
        let state = self.states[at.index()].state.ok_or("nothing reaches an instruction")?;
        // Nothing may pop the parameters, or what an open handler keeps.
        let floor = state.handler.map_or(self.function.arity, |opener| self.verified[opener].depth);
        self.check_operands(instr, state)?;

        let StackEffect { pops, pushes } = instr.effect(self.module);
        require(pops <= state.depth - floor, "the stack underflows")?;
        let popped = State { depth: state.depth - pops, ..state };
        let mut next = State { depth: popped.depth + pushes, ..state };
        require(next.depth <= MAX_COUNT, "the stack is too deep")?;

        match instr {
            Instr::Jump { label }
            | Instr::JumpIfFalse { label }
            | Instr::JumpIfTrue { label }
            | Instr::Case { label, .. } => self.jump_forward(label, popped)?,
            Instr::Loop { label } => {
                require(label <= at, "a loop jumps forward")?;
                self.jump(label, state)?;
            }
            Instr::Switch { table } => {
                require(table == TableId(self.tables_used), "a jump table is out of order")?;
                self.tables_used += 1;
                let table = &self.function.tables[table];
                require(table.arms.is_sorted_by(|a, b| a.0 < b.0), "a jump table is not ascending")?;
                require(
                    table.arms.iter().all(|arm| self.module.variants.has(arm.0)),
                    "a variant is out of range",
                )?;
                table.labels().try_for_each(|label| self.jump_forward(label, popped))?;
            }
            Instr::Try { label } => {
                self.jump_forward(label, State { depth: state.depth + 1, ..state })?;
                next.handler = Some(at);
            }
            Instr::EndTry => {
                let opener = state.handler.ok_or("no handler is open")?;
                next.handler = self.states[opener.index()].state.and_then(|outer| outer.handler);
            }
            Instr::Return
            | Instr::TailCall { .. }
            | Instr::TailCallDirect { .. }
            | Instr::TailCallWith { .. }
            | Instr::TailCallSpread
            | Instr::TailCallEntry { .. } => {
                require(state.handler.is_none(), "a function ends with a handler open")?;
            }
            _ => {}
        }
        if instr.falls_through() {
            self.arrive(at.index() + 1, next)?;
        }
        let catch = state.handler.map(|opener| match self.verified[opener].instr {
            Instr::Try { label } => label,
            _ => unreachable!("only a try opens a handler"),
        });
        Ok(VerifiedInstr { instr, depth: state.depth, catch, is_jump_target: false })
    }

    fn check_operands(&self, instr: Instr, state: State) -> Result<(), Broken> {
        let (module, function) = (self.module, self.function);
        let mut in_range = names_only_what_exists(instr, module);
        instr.each_operand(|operand| {
            in_range &= match operand {
                Operand::Label(label) => label.index() < self.states.len(),
                Operand::Position(position) => position.0 < state.depth,
                Operand::Upvalue(upvalue) => function.upvalues.has(upvalue),
                Operand::Table(table) => function.tables.has(table),
                _ => true,
            }
        });
        require(in_range, "an operand is out of range")?;

        let upvalues_of = |callee| module.functions[callee].upvalues.len();
        match instr {
            Instr::Int { .. } | Instr::Concat | Instr::Size | Instr::ByteAt => require(
                module.dialect.numbers != Numbers::Float,
                "an instruction does not fit the number model",
            ),
            Instr::Null
            | Instr::Identical
            | Instr::CallSpread
            | Instr::TailCallSpread
            | Instr::Pair
            | Instr::Head
            | Instr::Tail
            | Instr::SetHead
            | Instr::SetTail
            | Instr::Array { .. }
            | Instr::Element
            | Instr::SetElement
            | Instr::Extend => require(
                module.dialect.numbers == Numbers::Float,
                "an instruction does not fit the number model",
            ),
            Instr::Store { position } => {
                require(position.0 + 1 < state.depth, "a store overwrites its operand")
            }
            Instr::CallDirect { function } | Instr::TailCallDirect { function } => {
                require(upvalues_of(function) == 0, "a direct call needs a function without upvalues")?;
                require(!module.functions[function].is_variadic, "a direct call names a variadic function")
            }
            Instr::CallWith { function } | Instr::TailCallWith { function } => {
                require(upvalues_of(function) > 0, "a call with a closure needs a function with upvalues")?;
                require(!module.functions[function].is_variadic, "a direct call names a variadic function")
            }
            Instr::Upvalues { upvalue, count } => require(
                upvalue.index() + count as usize <= function.upvalues.len(),
                "an operand is out of range",
            ),
            Instr::Current => require(!function.upvalues.is_empty(), "there is no running closure"),
            Instr::Sibling { function: sibling } => require(
                !function.upvalues.is_empty() && upvalues_of(sibling) == function.upvalues.len(),
                "a sibling needs the same, non-zero number of upvalues",
            ),
            _ => Ok(()),
        }
    }

    fn jump_forward(&mut self, label: Label, state: State) -> Result<(), Broken> {
        require(label.index() > self.verified.len(), "a jump goes backward")?;
        self.jump(label, state)
    }

    fn jump(&mut self, label: Label, state: State) -> Result<(), Broken> {
        self.arrive(label.index(), state)?;
        self.states[label.index()].by_jump = true;
        Ok(())
    }

    fn arrive(&mut self, at: usize, state: State) -> Result<(), Broken> {
        let arrival = self.states.get_mut(at).ok_or("control runs off the end")?;
        require(*arrival.state.get_or_insert(state) == state, "paths meet with different stacks or handlers")
    }
}
