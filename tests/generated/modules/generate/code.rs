//! The code of the function at hand, and what the verifier will know at its end and at each label.

use tvm::internals::{Function, Instr, JumpTable, Label, Position};

use super::{Generator, Kind};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct State {
    pub stack: Vec<Kind>,
    /// The open handlers, outermost first.
    pub handlers: Vec<Handler>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Handler {
    pub label: Label,
    /// The depth at its `try`.
    pub floor: usize,
}

/// Until the code is finished, a label is an index into `states` and `places`.
#[derive(Default)]
pub struct Code {
    instrs: Vec<Instr>,
    states: Vec<State>,
    places: Vec<Label>,
    pub tables: Vec<JumpTable>,
    pub arity: usize,
    /// How many numbers lie at the bottom of the frame only to make it large.
    pub ballast: usize,
    pub state: State,
    /// Labels that something jumps to, and that are yet to be placed.
    pub ahead: Vec<Label>,
    /// Labels that a `loop` may go back to.
    pub behind: Vec<Label>,
}

impl Code {
    pub fn new(params: Vec<Kind>) -> Self {
        Self { arity: params.len(), state: State { stack: params, handlers: Vec::new() }, ..Self::default() }
    }

    /// A new label, for jumps that arrive with the present state.
    pub fn label(&mut self) -> Label {
        self.states.push(self.state.clone());
        self.places.push(Label(0));
        Label(self.places.len() as u32 - 1)
    }

    /// Whether the function has enough code. More would only make the test slow.
    pub fn is_long(&self) -> bool {
        self.instrs.len() > 1500 + 3 * self.ballast
    }

    pub fn state_at(&mut self, label: Label) -> &mut State {
        &mut self.states[label.0 as usize]
    }

    pub fn place(&mut self, label: Label) {
        let state = self.state_at(label).clone();
        assert!(self.instrs.last().is_some_and(|last| !last.falls_through()) || state == self.state);
        self.places[label.0 as usize] = Label(self.instrs.len() as u32);
        self.state = state;
    }

    pub fn finish(mut self, function: &mut Function) {
        let resolve = |label: &mut Label| *label = self.places[label.0 as usize];
        for mut instr in self.instrs {
            instr.each_label_mut(resolve);
            instr.encode(&mut function.code);
        }
        for table in &mut self.tables {
            table.arms.iter_mut().for_each(|(_, label)| resolve(label));
            resolve(&mut table.default);
        }
        function.tables = self.tables.into();
    }
}

impl Generator {
    /// Adds an instruction that leaves values of these kinds.
    pub fn emit(&mut self, instr: Instr, pushed: impl AsRef<[Kind]>) {
        let depth = self.depth() - instr.effect(&self.module).pops as usize;
        self.code.state.stack.truncate(depth);
        self.code.state.stack.extend(pushed.as_ref());
        self.code.instrs.push(instr);
    }

    pub fn local(&mut self, position: usize) {
        self.emit(Instr::Local { position: Position(position as u32) }, [self.kind_at(position)]);
    }

    pub fn store(&mut self, position: usize) {
        self.code.state.stack[position] = self.kind_at(self.depth() - 1);
        self.emit(Instr::Store { position: Position(position as u32) }, []);
    }

    pub fn pop(&mut self, count: usize) {
        self.emit(Instr::Pop { count: count as u32 }, []);
    }

    pub fn slide(&mut self, keep: usize, count: usize) {
        let kept = self.code.state.stack[self.depth() - keep..].to_vec();
        self.emit(Instr::Slide { keep: keep as u32, count: count as u32 }, kept);
    }

    pub fn depth(&self) -> usize {
        self.code.state.stack.len()
    }

    pub fn kind_at(&self, position: usize) -> Kind {
        self.code.state.stack[position]
    }

    /// How many values may be popped.
    pub fn loose(&self) -> usize {
        self.depth() - self.kept().max(self.code.arity).max(self.code.ballast)
    }

    /// How many positions must keep their kinds, since a handler will read them.
    pub fn kept(&self) -> usize {
        self.code.state.handlers.last().map_or(0, |handler| handler.floor).max(self.code.ballast)
    }
}
