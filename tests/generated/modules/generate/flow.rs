//! Jumps, loops and handlers, with no regard for nesting.
//!
//! Each label has a state. Code may jump to any label whose handlers are open, once it has closed the others and
//! made its stack fit. Every loop and recursion spends turns from a global of its own, so a run ends.

use tvm::internals::Instr::*;
use tvm::internals::{JumpTable, Label, VariantId};

use super::code::Handler;
use super::{CHOICES, Generator, Kind, NAME};

impl Generator {
    /// Random steps, after which every label is placed.
    pub fn body(&mut self) {
        if self.chance(5) {
            let depth = self.rng.u32(15..33);
            self.loop_nest(depth);
        }
        for _ in 0..self.rng.u32(2..22) {
            self.step();
        }
        // A label without handlers can be reached from anywhere, so those come last.
        while let Some(label) =
            self.code.ahead.clone().into_iter().max_by_key(|&label| self.handlers_at(label))
        {
            if !self.can_reach(label) {
                self.close_handlers(0);
            }
            self.arrive(label);
        }
    }

    fn step(&mut self) {
        let is_crowded = self.code.ahead.len() > 3;
        match self.rng.u32(..100) {
            _ if self.code.is_long() => {}
            0..45 => self.plain_step(),
            45..50 => {
                let depth = self.pick(&[1, 1, 2, 4]);
                self.loop_nest(depth);
            }
            50..58 if !is_crowded => drop(self.branch()),
            58..61 if !is_crowded => self.match_choice(),
            61..66 if !is_crowded => drop(self.open_handler()),
            50..74 => self.join(),
            74..78 => drop(self.mark()),
            78..85 => {
                if let Some(label) = self.rng.choice(self.code.behind.clone()) {
                    self.loop_to(label);
                }
            }
            85..90 => self.protected(|this| {
                let group = this.rng.usize(..this.own_group());
                this.call(group);
            }),
            90..96 => self.protected(Self::risk),
            _ if self.is_in_program() => {}
            96 => self.sometimes(Self::exit),
            _ => self.recursion(),
        }
    }

    /// A value that only the outermost loop reads must stay live through all the others.
    fn loop_nest(&mut self, depth: u32) {
        let tests_first = self.chance(60);
        self.nested_loops(depth, tests_first);
        self.forget();
    }

    /// Some have a second way in, from before their start.
    fn nested_loops(&mut self, depth: u32, tests_first: bool) {
        let way_in = self.chance(50 / depth).then(|| self.branch());
        let start = self.mark();
        if self.depth() > 0 {
            let position = self.some_position();
            self.absorb([position]);
        }
        let done = tests_first.then(|| self.spend_turn());
        self.plain_step();
        if let Some(label) = way_in {
            self.arrive(label);
        }
        if self.chance(15) {
            self.step();
        }
        if depth > 1 {
            self.nested_loops(depth - 1, tests_first);
        }
        self.plain_step();
        let Some(done) = done else { return self.loop_to(start) };
        if self.can_reach(start) {
            self.fit(start);
            self.emit(Loop { label: start }, []);
        } else {
            self.jump_ahead();
        }
        self.code.place(done);
    }

    /// Places a label for later loops.
    pub fn mark(&mut self) -> Label {
        let label = self.code.label();
        self.code.place(label);
        self.code.behind.push(label);
        label
    }

    fn loop_to(&mut self, label: Label) {
        if self.can_reach(label) {
            let done = self.spend_turn();
            if self.chance(50) {
                self.permute();
            }
            self.fit(label);
            self.emit(Loop { label }, []);
            self.code.place(done);
        }
    }

    fn recursion(&mut self) {
        let done = self.spend_turn();
        if self.chance(50) {
            self.tail_call(self.own_group());
        } else {
            self.call(self.own_group());
            self.fit(done);
        }
        self.code.place(done);
    }

    /// Counts a new global down. Yields the label that the code jumps to when there are no turns left.
    fn spend_turn(&mut self) -> Label {
        let global = self.module.globals.push(NAME);
        let done = self.code.label();
        self.emit(Global { global }, [Kind::Number]);
        self.number(1);
        self.emit(Sub, [Kind::Number]);
        self.local(self.depth() - 1);
        self.emit(SetGlobal { global }, []);
        self.number(0);
        self.emit(Lt, [Kind::Bool]);
        self.emit(JumpIfTrue { label: done }, []);
        done
    }

    /// A label ahead that fits the state: either a new one, or an old one that the state is made to fit.
    fn target(&mut self) -> Label {
        if let Some(label) = self.rng.choice(self.code.ahead.clone())
            && self.can_reach(label)
            && self.chance(40)
        {
            self.fit(label);
            return label;
        }
        self.label_ahead()
    }

    fn label_ahead(&mut self) -> Label {
        let label = self.code.label();
        self.code.ahead.push(label);
        label
    }

    fn branch(&mut self) -> Label {
        let label = self.target();
        self.value(Kind::Bool, 1);
        let jump = self.pick(&[JumpIfFalse { label }, JumpIfTrue { label }]);
        self.emit(jump, []);
        label
    }

    fn match_choice(&mut self) {
        let label = self.target();
        if self.chance(50) {
            let variant = self.pick(&[1, 3]);
            self.value(Kind::Choice, 1);
            return self.emit(Case { variant: VariantId(variant as u32), label }, CHOICES[variant]);
        }
        let labels = [label, self.label_ahead(), self.code.label()];
        let arms =
            [0, 1, 3].map(VariantId).into_iter().zip([labels[1], labels[2], self.pick(&labels)]).collect();
        self.value(Kind::Choice, 1);
        self.switch(JumpTable { arms, default: label });
        self.code.place(labels[2]);
    }

    fn join(&mut self) {
        let Some(label) = self.rng.choice(self.code.ahead.clone()) else { return };
        if self.chance(30) {
            self.jump_ahead();
            self.land(label);
        } else {
            self.arrive(label);
        }
    }

    /// Places a label that was ahead. The code before it falls into it if it can, and otherwise jumps over it.
    fn arrive(&mut self, label: Label) {
        if self.can_reach(label) {
            self.fit(label);
        } else {
            self.jump_ahead();
        }
        self.land(label);
    }

    fn jump_ahead(&mut self) -> Label {
        let label = self.label_ahead();
        self.emit(Jump { label }, []);
        label
    }

    fn land(&mut self, label: Label) {
        self.code.ahead.retain(|&other| other != label);
        self.code.behind.push(label);
        self.code.place(label);
        if self.chance(15) {
            self.forget();
        }
    }

    fn handlers_at(&mut self, label: Label) -> usize {
        self.code.state_at(label).handlers.len()
    }

    fn can_reach(&mut self, label: Label) -> bool {
        let wanted = self.code.state_at(label).handlers.clone();
        self.code.state.handlers.starts_with(&wanted)
    }

    /// Brings about the state of a label. It pushes all the values that must change, and then stores them.
    fn fit(&mut self, label: Label) {
        let wanted = self.code.state_at(label).clone();
        self.close_handlers(wanted.handlers.len());
        let shared = self.depth().min(wanted.stack.len());
        let misfits: Vec<_> = (0..shared).filter(|&at| self.kind_at(at) != wanted.stack[at]).collect();
        self.absorb(misfits.iter().copied().chain(shared..self.depth()));
        self.arguments(&misfits.iter().map(|&at| wanted.stack[at]).collect::<Vec<_>>(), 0);
        misfits.iter().rev().for_each(|&at| self.store(at));
        if self.depth() > shared {
            self.pop(self.depth() - shared);
        }
        self.arguments(&wanted.stack[shared..], 0);
    }

    /// Yields the label ahead that a throw leads to. The handler's own code may come before what it protects.
    fn open_handler(&mut self) -> Label {
        let label = self.label_ahead();
        self.code.state_at(label).stack.push(Kind::Text);
        self.emit(Try { label }, []);
        let floor = self.depth();
        self.code.state.handlers.push(Handler { label, floor });
        if self.chance(20) {
            let body = self.code.label();
            self.emit(Jump { label: body }, []);
            self.land(label);
            self.plain_step();
            let after = self.jump_ahead();
            self.code.place(body);
            return after;
        }
        label
    }

    pub fn close_handlers(&mut self, keep: usize) {
        while self.code.state.handlers.len() > keep {
            self.code.state.handlers.pop();
            self.emit(EndTry, []);
        }
    }

    /// Code that may throw. Only a reckless program lets a throw escape.
    pub fn protected(&mut self, code: impl FnOnce(&mut Self)) {
        let must_catch = self.code.state.handlers.is_empty() && self.is_in_program() && !self.is_reckless;
        if !(must_catch || self.chance(40)) {
            return code(self);
        }
        let handler = self.open_handler();
        self.permute();
        code(self);
        // Some values are then live only for the handler's sake.
        if self.chance(50) {
            self.close_handlers(self.code.state.handlers.len() - 1);
            self.forget();
        }
        // The handler often comes at once, or a throw would skip most of the function.
        if self.chance(70) {
            self.arrive(handler);
        }
    }

    /// Throws, or has the machine throw, for some values. The handler must see the stores on each side as they ran.
    fn risk(&mut self) {
        self.overwrite();
        if self.has_floats() || self.chance(40) {
            self.sometimes(|this| {
                this.overwrite();
                this.value(Kind::Text, 1);
                this.emit(Throw, []);
            });
        } else {
            let (kind, operator) =
                self.pick(&[(Kind::Number, Div), (Kind::Number, Rem), (Kind::Text, ByteAt)]);
            self.values(&[kind, Kind::Number], 1);
            self.shrink();
            self.emit(operator, [Kind::Number]);
            if let Some(position) = self.position_of(Kind::Number).filter(|&at| at + 1 < self.depth()) {
                self.store(position);
            }
        }
        self.overwrite();
    }

    /// Runs code that does not come back, if a test holds.
    pub fn sometimes(&mut self, code: impl FnOnce(&mut Self)) {
        let label = self.code.label();
        self.value(Kind::Bool, 1);
        self.emit(JumpIfFalse { label }, []);
        code(self);
        self.code.place(label);
    }

    /// Pops a boolean, and runs one of two pieces of code that leave the same kinds.
    pub fn either(&mut self, first: impl FnOnce(&mut Self), second: impl FnOnce(&mut Self)) {
        let otherwise = self.code.label();
        self.code.state_at(otherwise).stack.pop();
        self.emit(JumpIfFalse { label: otherwise }, []);
        first(self);
        let done = self.code.label();
        self.emit(Jump { label: done }, []);
        self.code.place(otherwise);
        second(self);
        self.code.place(done);
    }
}
