//! Turns one function's stack code into micro-instructions.
//!
//! The verifier knows the depth at every instruction, so each stack position is a fixed slot. A push of
//! a local or a constant emits nothing: it stays *pending*, and becomes an operand of whatever pops it.
//! Pending pushes are written out before any jump, so all paths agree on where values are.

use smallvec::SmallVec;

use super::constants::Constants;
use super::link::link;
use super::micro::{
    Address, Binary, Condition, Micro, Note, Operand, Slot, Sources, Switch, SwitchId, Unary,
};
use super::moves::{Move, Run};
use super::{Mode, select};
use crate::bytecode::{FunctionId, Instr, Label, Module, Step};
use crate::model::VariantId;
use crate::syntax::{Index, Table};
use crate::vm::memory::{Encoding, Immediate, Value};

/// More values than this move as one block, which keeps the work for each instruction small.
const MAX_MOVES: usize = 16;

/// A module's micro-instructions so far.
#[derive(Default)]
pub struct Folded {
    pub notes: Vec<Note>,
    pub switches: Table<SwitchId, Switch>,
    /// The most slots that any frame needs.
    pub frame_size: usize,
}

pub struct Folder<'a> {
    pub out: &'a mut Folded,
    pub module: &'a Module,
    pub constants: &'a Constants,
    pub mode: Mode,
}

impl Folder<'_> {
    pub fn fold(&mut self, id: FunctionId, code: &[Step]) {
        let function = &self.module.functions[id];
        let (entry, first_switch) = (self.out.notes.len(), self.out.switches.len());
        let mut frame = Frame {
            out: self.out,
            module: self.module,
            constants: self.constants,
            encoding: Encoding::of(self.module.dialect.numbers),
            id,
            arity: function.arity,
            has_closure: !function.upvalues.is_empty(),
            ahead: &[],
            at: Label(0),
            step: code[0],
            depth: 0,
            pending: Vec::new(),
            run_start: entry,
            failures: Vec::new(),
        };
        // Targets are labels until the function is complete. Failed unpackings add labels after the last.
        let mut addresses: Vec<Address> = Vec::with_capacity(code.len());
        while let Some(&step) = code.get(addresses.len()) {
            let at = Label::new(addresses.len());
            if step.is_jump_target {
                frame.arrive(at);
            }
            let address = Address::new(frame.out.notes.len());
            let following = &code[at.index() + 1..];
            let ahead = if self.mode.folds() { following } else { &[] };
            (frame.at, frame.step, frame.depth, frame.ahead) = (at, step, step.depth, ahead);
            if matches!(self.mode, Mode::Traced { .. }) {
                frame.emit(Micro::Trace);
            }
            frame.instruction(step.instr, code.len());
            if !step.instr.falls_through() {
                frame.pending.clear();
            } else if !self.mode.folds() {
                frame.write_pending(0);
                frame.run_start = frame.out.notes.len();
            }
            addresses.extend(std::iter::repeat_n(address, 1 + ahead.len() - frame.ahead.len()));
        }
        for failure in frame.failures {
            addresses.push(Address::new(self.out.notes.len()));
            self.out.notes.push(failure);
        }
        // Beyond the deepest stack: the closure, a callee's closure, and a spare for cyclic moves.
        let deepest = code.iter().map(|step| step.depth as usize).max().unwrap_or(0);
        self.out.frame_size = self.out.frame_size.max(deepest + 3);
        link(&mut self.out.notes, entry, &mut self.out.switches.rows_mut()[first_switch..], &addresses);
    }
}

/// The state of the function being folded.
struct Frame<'a> {
    out: &'a mut Folded,
    module: &'a Module,
    constants: &'a Constants,
    encoding: Encoding,
    id: FunctionId,
    arity: u32,
    has_closure: bool,
    /// The instructions that this one may still absorb.
    ahead: &'a [Step],
    at: Label,
    step: Step,
    depth: u32,
    /// Positions that are not written yet, ascending, and what belongs in them.
    pending: Vec<(u32, Operand)>,
    /// Where the straight run of micro-instructions that ends here began.
    run_start: usize,
    failures: Vec<Note>,
}

impl Frame<'_> {
    fn instruction(&mut self, instr: Instr, code_length: usize) {
        let label = |label: Label| Address(label.0);
        match instr {
            Instr::Int { value } => self.push_const(Value::int(value)),
            Instr::Const { constant } => self.push_const(self.constants.values[constant]),
            Instr::True => self.push_immediate(Immediate::Bool(true)),
            Instr::False => self.push_immediate(Immediate::Bool(false)),
            Instr::Unit => self.push_immediate(Immediate::Unit),
            Instr::Frame => self.push_immediate(Immediate::Unit),
            Instr::Builtin { builtin } => self.push_immediate(Immediate::Builtin(builtin)),
            Instr::Local { position } => self.push(self.operand_at(position.0)),
            Instr::Current => self.push(Operand::Slot(self.closure())),
            Instr::Store { position } => self.store(position.0),
            Instr::Upvalue { upvalue } => {
                self.compute(|to, frame| Micro::Upvalue { to, closure: frame.closure(), upvalue })
            }
            Instr::Global { global } => self.compute(|to, _| Micro::Global { to, global }),
            Instr::SetGlobal { global } => {
                let from = self.pop();
                self.emit(Micro::SetGlobal { global, from });
            }
            Instr::Pop { count } => self.drop_to(self.depth - count),
            Instr::Slide { keep, count } => self.slide(keep, count),

            Instr::Add | Instr::Sub | Instr::Mul | Instr::Div | Instr::Rem => {
                self.binary(Binary::Arith(instr.as_arith().expect("an arithmetic instruction")));
            }
            Instr::Eq | Instr::Ne | Instr::Lt | Instr::Le | Instr::Gt | Instr::Ge => self.compare(instr),
            Instr::Neg => self.unary(Unary::Negate),
            Instr::Not => match self.absorb_branch() {
                Some((when, target)) => {
                    let value = self.pop_slot();
                    self.jump(Micro::Branch { condition: Condition::IsNot(value), when, target });
                }
                None => self.unary(Unary::Not),
            },
            Instr::Concat => self.binary(Binary::Concat),
            Instr::Size => self.unary(Unary::Size),
            Instr::ByteAt => self.binary(Binary::ByteAt),

            Instr::Make { variant } => match self.module.variants[variant].fields {
                0 => self.push_immediate(Immediate::Variant(variant)),
                count => {
                    let fields = self.pop_sources(count, Sources::MAX_LISTED);
                    self.compute(|to, _| Micro::Make { to, variant, fields });
                }
            },
            Instr::Unpack { variant } => {
                let value = self.case(variant, Address::new(code_length + self.failures.len()));
                self.failures.push(self.note(Micro::NoMatch { value }));
            }
            Instr::Case { variant, label: otherwise } => _ = self.case(variant, label(otherwise)),
            Instr::Switch { table } => {
                let table = &self.module.functions[self.id].tables[table];
                let arms = table.arms.iter().map(|&(variant, target)| (variant, label(target))).collect();
                let table = self.out.switches.push(Switch { arms, default: label(table.default) });
                let value = self.pop_slot();
                self.jump(Micro::Switch { value, table });
            }
            Instr::NoMatch => {
                let value = self.pop_slot();
                self.emit(Micro::NoMatch { value });
            }

            Instr::Closure { function } => match self.constants.closures[function] {
                Some(closed) => self.push_const(closed),
                None => {
                    let count = self.module.functions[function].upvalues.len() as u32;
                    let upvalues = self.pop_sources(count, select::MAX_LISTED_UPVALUES);
                    self.compute(|to, _| Micro::Closure { to, function, upvalues });
                }
            },
            Instr::Sibling { function } => {
                self.compute(|to, frame| Micro::Sibling { to, function, closure: frame.closure() })
            }
            Instr::NewCell => self.compute(|to, _| Micro::NewCell { to }),
            Instr::CellGet { name } => self.unary(Unary::CellGet(name)),
            Instr::CellSet => self.binary(Binary::CellSet),

            Instr::Jump { label: target } => self.jump(Micro::Jump { target: label(target) }),
            Instr::Loop { label: target } => self.jump(Micro::Loop { target: label(target) }),
            Instr::JumpIfFalse { label: target } | Instr::JumpIfTrue { label: target } => {
                let (condition, when) =
                    (Condition::Is(self.pop_slot()), matches!(instr, Instr::JumpIfTrue { .. }));
                self.jump(Micro::Branch { condition, when, target: label(target) });
            }

            Instr::Call { count } => {
                let frame = self.pop_arguments(count);
                let callee = self.pop_slot();
                self.emit(Micro::Call { callee, frame, count });
            }
            Instr::CallDirect { function } => {
                let frame = self.pop_arguments(self.module.functions[function].arity);
                self.pop();
                self.emit(Micro::CallDirect { function, frame });
            }
            Instr::CallBuiltin { builtin, count } => {
                let args = self.pop_sources(count, Sources::MAX_LISTED);
                self.compute(|to, _| Micro::Builtin { to, builtin, args });
            }
            Instr::TailCall { count } => self.tail_call(count),
            Instr::TailCallDirect { function } => {
                self.move_top(self.module.functions[function].arity, Slot(0), None);
                self.emit(Micro::TailCallDirect { function });
            }
            Instr::Return => {
                let value = self.pop();
                self.emit(Micro::Return { value });
            }

            Instr::Try { label: handler } => {
                self.jump(Micro::Try { caught: self.slot(self.depth), target: label(handler) })
            }
            Instr::EndTry => self.emit(Micro::EndTry),
            Instr::Throw => {
                let value = self.pop_slot();
                self.emit(Micro::Throw { value });
            }
            Instr::Unbound { name } => self.emit(Micro::Unbound { name }),
        }
    }

    fn unary(&mut self, operator: Unary) {
        let from = self.pop_slot();
        self.compute(|to, _| Micro::Unary { operator, to, from });
    }

    fn binary(&mut self, operator: Binary) {
        let numbers = self.module.dialect.numbers;
        let right = self.pop_if(|value| select::takes_right_constant(numbers, operator, value));
        let left = self.pop_if(|value| {
            matches!(right, Operand::Slot(_)) && select::takes_left_constant(numbers, operator, value)
        });
        self.compute(|to, _| Micro::Binary { operator, to, left, right });
    }

    fn compare(&mut self, instr: Instr) {
        let operator = instr.as_compare().expect("a comparison");
        let before = self.ahead;
        let is_negated = self.absorb(|next| (next == Instr::Not).then_some(())).is_some();
        let Some((when, target)) = self.absorb_branch() else {
            self.ahead = before;
            return self.binary(Binary::Compare(operator));
        };
        let numbers = self.module.dialect.numbers;
        let right = self.pop_if(|value| select::is_number(numbers, value));
        let left =
            self.pop_if(|value| matches!(right, Operand::Slot(_)) && select::is_number(numbers, value));
        let condition = Condition::Compare(operator, left, right);
        self.jump(Micro::Branch { condition, when: when != is_negated, target });
    }

    fn case(&mut self, variant: VariantId, target: Address) -> Slot {
        let value = self.pop_slot();
        self.jump(Micro::Case { value, variant, first: self.slot(self.depth), target });
        value
    }

    /// Treats a row of stores as one parallel move, where their order makes no difference.
    fn store(&mut self, position: u32) {
        let mut positions: SmallVec<[u32; 8]> = SmallVec::from_slice(&[position]);
        while positions.len() < MAX_MOVES {
            let remaining = self.depth - positions.len() as u32 - 1;
            let is_independent =
                |next: u32| !positions.contains(&next) && positions.iter().all(|&p| p < remaining);
            let next = self.absorb(|next| match next {
                Instr::Store { position } if is_independent(position.0) => Some(position.0),
                _ => None,
            });
            let Some(next) = next else { break };
            positions.push(next);
        }
        let moves =
            positions.iter().map(|&position| Move { to: self.slot(position), from: self.pop() }).collect();
        self.write_pending(0);
        let dropped = self.absorb(|next| if let Instr::Pop { count } = next { Some(count) } else { None });
        let first_dead = self.slot(self.depth - dropped.unwrap_or(0));
        self.run().move_in_parallel(moves, first_dead);
    }

    fn slide(&mut self, keep: u32, count: u32) {
        let base = self.depth - keep - count;
        self.move_top(keep, self.slot(base), None);
        self.drop_to(base);
    }

    fn tail_call(&mut self, count: u32) {
        let position = self.depth - count - 1;
        let callee = self.operand_at(position);
        if self.has_closure && callee == Operand::Slot(self.closure()) && count == self.arity {
            self.move_top(count, Slot(0), None);
            return self.emit(Micro::Loop { target: Address(0) });
        }
        let callee = match callee {
            Operand::Slot(slot) if slot.0 >= count && count as usize <= MAX_MOVES => slot,
            _ => Slot(count),
        };
        self.move_top(count, Slot(0), Some(Move { to: callee, from: self.operand_at(position) }));
        self.emit(Micro::TailCall { callee, count });
    }

    /// Pops `count` values into the slots from `first` on, and does the `extra` move at the same time.
    /// Nothing else from `first` up is read again.
    fn move_top(&mut self, count: u32, first: Slot, extra: Option<Move>) {
        if count as usize > MAX_MOVES {
            let spare = self.slot(self.depth);
            extra.iter().for_each(|extra| self.emit(Micro::Move { to: spare, from: extra.from }));
            let from = self.pop_arguments(count);
            self.emit(Micro::Shift { to: first, from, count });
            return extra
                .iter()
                .for_each(|extra| self.emit(Micro::Move { to: extra.to, from: Operand::Slot(spare) }));
        }
        let mut moves: SmallVec<_> =
            (0..count).rev().map(|index| Move { to: Slot(first.0 + index), from: self.pop() }).collect();
        moves.extend(extra);
        self.run().move_in_parallel(moves, first);
    }

    fn run(&mut self) -> Run<'_> {
        // A handler would see a slot beneath the floor change early.
        let first_private = if self.step.in_try { self.slot(self.step.floor) } else { Slot(0) };
        let (template, start) = (self.note(Micro::Trace), self.run_start);
        Run { notes: &mut self.out.notes, start, template, first_private }
    }

    /// Control reaches the next instruction from elsewhere too.
    fn arrive(&mut self, label: Label) {
        self.write_pending(0);
        // A jump to the very next instruction is no instruction.
        if matches!(self.out.notes[self.run_start..].last(), Some(Note { micro: Micro::Jump { target }, .. }) if *target == Address(label.0))
        {
            self.out.notes.pop();
        }
        // A branch over a jump is the opposite branch.
        if let [
            ..,
            Note { micro: Micro::Branch { when, target, .. }, .. },
            Note { micro: Micro::Jump { target: far }, .. },
        ] = &mut self.out.notes[self.run_start..]
            && *target == Address(label.0)
        {
            (*when, *target) = (!*when, *far);
            self.out.notes.pop();
        }
        self.run_start = self.out.notes.len();
    }

    /// Consumes the next instruction if `accept` likes it and nothing jumps to it.
    fn absorb<T>(&mut self, accept: impl FnOnce(Instr) -> Option<T>) -> Option<T> {
        let accepted = accept(self.ahead.first().filter(|next| !next.is_jump_target)?.instr)?;
        self.ahead = &self.ahead[1..];
        Some(accepted)
    }

    fn absorb_branch(&mut self) -> Option<(bool, Address)> {
        self.absorb(|next| match next {
            Instr::JumpIfFalse { label } => Some((false, Address(label.0))),
            Instr::JumpIfTrue { label } => Some((true, Address(label.0))),
            _ => None,
        })
    }

    /// The closure sits between the parameters and the rest, where no instruction can overwrite it.
    fn slot(&self, position: u32) -> Slot {
        Slot(position + u32::from(self.has_closure && position >= self.arity))
    }

    fn closure(&self) -> Slot {
        Slot(self.arity)
    }

    fn operand_at(&self, position: u32) -> Operand {
        match self.pending.binary_search_by_key(&position, |&(pending, _)| pending) {
            Ok(found) => self.pending[found].1,
            Err(_) => Operand::Slot(self.slot(position)),
        }
    }

    fn push(&mut self, operand: Operand) {
        self.pending.push((self.depth, operand));
    }

    fn push_const(&mut self, value: Value) {
        self.push(Operand::Const(value));
    }

    fn push_immediate(&mut self, immediate: Immediate) {
        self.push_const(self.encoding.immediate(immediate));
    }

    /// Emits a micro-instruction that pushes its result.
    fn compute(&mut self, micro: impl FnOnce(Slot, &Self) -> Micro) {
        self.emit(micro(self.slot(self.depth), self));
    }

    fn pop(&mut self) -> Operand {
        self.depth -= 1;
        let depth = self.depth;
        let pending = self.pending.pop_if(|(position, _)| *position == depth);
        pending.map_or(Operand::Slot(self.slot(depth)), |(_, operand)| operand)
    }

    /// Pops an operand, which is a constant only if `may_stay` says so.
    fn pop_if(&mut self, may_stay: impl FnOnce(Value) -> bool) -> Operand {
        if matches!(self.operand_at(self.depth - 1), Operand::Const(value) if may_stay(value)) {
            self.pop()
        } else {
            Operand::Slot(self.pop_slot())
        }
    }

    fn pop_slot(&mut self) -> Slot {
        match self.pop() {
            Operand::Slot(slot) => slot,
            from @ Operand::Const(_) => {
                let to = self.slot(self.depth);
                self.emit(Micro::Move { to, from });
                to
            }
        }
    }

    /// Pops values that must be in their own slots, and yields the first of those.
    fn pop_arguments(&mut self, count: u32) -> Slot {
        self.depth -= count;
        self.write_pending(self.depth);
        self.slot(self.depth)
    }

    fn pop_sources(&mut self, count: u32, most_listed: usize) -> Sources {
        if count as usize > most_listed || self.slot(self.depth).offset() > u16::MAX.into() {
            return Sources::Run { first: self.pop_arguments(count), count };
        }
        let mut slots = [0; Sources::MAX_LISTED];
        slots[..count as usize].iter_mut().rev().for_each(|slot| *slot = self.pop_slot().0 as u16);
        Sources::Listed { slots, count: count as u8 }
    }

    fn drop_to(&mut self, depth: u32) {
        self.pending.truncate(self.pending.partition_point(|&(position, _)| position < depth));
    }

    /// Writes out the pending pushes from `position` up.
    fn write_pending(&mut self, position: u32) {
        let first = self.pending.partition_point(|&(pending, _)| pending < position);
        for index in first..self.pending.len() {
            let (position, from) = self.pending[index];
            self.emit(Micro::Move { to: self.slot(position), from });
        }
        self.pending.truncate(first);
    }

    fn jump(&mut self, micro: Micro) {
        self.write_pending(0);
        self.emit(micro);
    }

    fn emit(&mut self, micro: Micro) {
        self.out.notes.push(self.note(micro));
    }

    fn note(&self, micro: Micro) -> Note {
        Note { micro, at: self.at, live: self.slot(self.step.depth).0 }
    }
}
