//! Every form of call, and the ways out of a function.

use tvm::internals::Instr::{self, *};
use tvm::internals::{FunctionId, UpvalueId};

use super::{Generator, Group, Kind, LEAVES};

/// A call whose operands are on the stack, as an ordinary call and as a tail call.
struct Forms {
    ordinary: Instr,
    tail: Instr,
}

impl Generator {
    pub fn call(&mut self, group: usize) {
        let call = self.operands(group).ordinary;
        self.emit(call, [self.result]);
    }

    /// Calls the closure on top of the stack.
    pub fn call_top(&mut self, group: usize) {
        let call = self.closure_arguments(group, 0).ordinary;
        self.emit(call, [self.result]);
    }

    /// Leaves the function, with a result or with a tail call to an earlier group.
    pub fn exit(&mut self) {
        if self.own_group() != LEAVES && self.chance(50) {
            let group = self.rng.usize(..self.own_group()).max(self.rng.usize(..self.own_group()));
            return self.tail_call(group);
        }
        self.leave();
        self.value(self.result, 1);
        self.emit(Return, []);
    }

    pub fn tail_call(&mut self, group: usize) {
        self.leave();
        let call = self.operands(group).tail;
        self.emit(call, []);
    }

    /// Absorbs the frame and the upvalues, which are about to be lost.
    fn leave(&mut self) {
        self.close_handlers(0);
        let upvalues = self.groups[self.own_group()].upvalues.clone();
        if !upvalues.is_empty() {
            self.emit(Upvalues { upvalue: UpvalueId(0), count: upvalues.len() as u32 }, upvalues);
        }
        self.absorb(0..self.depth());
    }

    /// Pushes all that a call to some member of the group takes.
    fn operands(&mut self, group: usize) -> Forms {
        let Group { params, upvalues, is_variadic, entry_params, members } = self.groups[group].clone();
        if upvalues.is_empty() && !is_variadic && self.chance(65) {
            // Any value will do as the placeholder. A tail call leaves it behind.
            if self.chance(80) {
                self.emit(Frame, [Kind::Choice]);
            } else {
                self.value(Kind::Text, 1);
            }
            self.arguments(&params, 2);
            let function = self.member(group);
            return Forms { ordinary: CallDirect { function }, tail: TailCallDirect { function } };
        }
        if let Some(params) = entry_params.filter(|_| self.chance(60)) {
            self.arguments(&upvalues, 1);
            self.emit(Closure { function: members[0] }, [Kind::Closure(group)]);
            self.arguments(&params, 2);
            let count = params.len() as u32;
            return Forms { ordinary: CallEntry { count }, tail: TailCallEntry { count } };
        }
        self.value(Kind::Closure(group), 1);
        if !upvalues.is_empty() && !is_variadic && self.chance(40) {
            self.arguments(&params, 2);
            let function = self.member(group);
            return Forms { ordinary: CallWith { function }, tail: TailCallWith { function } };
        }
        self.closure_arguments(group, 2)
    }

    fn closure_arguments(&mut self, group: usize, depth: u32) -> Forms {
        let mut params = self.groups[group].params.clone();
        if self.groups[group].is_variadic {
            params.pop();
            params.extend(vec![Kind::Choice; self.rng.usize(..4)]);
        }
        self.arguments(&params, depth);
        let count = params.len() as u32;
        if !self.has_floats() || self.chance(75) {
            return Forms { ordinary: Call { count }, tail: TailCall { count } };
        }
        self.emit(Array { count }, [Kind::Array]);
        Forms { ordinary: CallSpread, tail: TailCallSpread }
    }

    /// Half of the rows are the frame's own values in another order: rotated, reversed or shuffled.
    pub fn arguments(&mut self, kinds: &[Kind], depth: u32) {
        if self.depth() == 0 || self.chance(50) {
            return self.values(kinds, depth);
        }
        let mut unused: Vec<_> = (self.code.ballast..self.depth()).collect();
        self.reorder(&mut unused);
        for &kind in kinds {
            match unused.iter().position(|&position| self.kind_at(position) == kind) {
                Some(index) => self.local(unused.remove(index)),
                None => self.value(kind, 0),
            }
        }
    }

    pub fn reorder(&mut self, positions: &mut [usize]) {
        match self.rng.u32(..3) {
            0 => positions.rotate_left(positions.len().min(1)),
            1 => positions.reverse(),
            _ => self.rng.shuffle(positions),
        }
    }

    pub fn member(&mut self, group: usize) -> FunctionId {
        self.rng.choice(self.groups[group].members.iter().copied()).unwrap()
    }
}
