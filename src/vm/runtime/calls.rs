//! The calls that no handler makes: of most builtins, with very many arguments, short of room, or wrong.

use super::arguments::Arguments;
use super::fault::{Fault, Needed};
use super::run::Run;
use crate::model::{ANONYMOUS, ANY, EarlyArguments};
use crate::syntax::Index;
use crate::vm::handlers::control;
use crate::vm::machine::ProgramPoint;
use crate::vm::memory::{Closure, Mutator, Root, View};
use crate::vm::slots::{Action, Callee, Slot};
use crate::vm::word::WORD_BYTES;

impl Run<'_, '_> {
    /// Whether the first input is a closure that a handler can call in this way, with this many arguments.
    pub fn takes_exactly(&self, form: Callee, count: u32) -> bool {
        match (form, self.view(Root::nth(0))) {
            (Callee::Value, View::Closure(closure)) => closure.parameters == count && !closure.is_variadic,
            (Callee::Entry, _) => self.has_entry(count, EarlyArguments::Any),
            _ => false,
        }
    }

    /// Whether the first input is a closure with such a second entry.
    pub fn has_entry(&self, count: u32, wanted: EarlyArguments) -> bool {
        let View::Closure(closure) = self.view(Root::nth(0)) else { return false };
        let ProgramPoint { image, address } = self.machine.place_of_code(closure.code);
        let before = address.index().checked_sub(1).map(|before| &image.instrs()[before].action);
        let Some(&Action::Heading(Some((entry, early)))) = before else { return false };
        image.module().functions[entry].arity == count && (wanted == EarlyArguments::Any || wanted == early)
    }

    /// Finds fuel and stack for a frame that starts at a slot of the running one.
    pub fn prepare_call(&mut self, frame: Slot) -> Result<(), Fault> {
        self.refuel()?;
        Ok(self.machine.reserve_frame(frame)?)
    }

    /// Calls the first input. Yields the result if that is a builtin; a closure has then been entered.
    pub fn call(&mut self, form: Callee, count: u32, frame: Slot) -> Result<Option<Root>, Fault> {
        let (callee, array) = (Root::nth(0), Root::nth(1));
        let arguments = if form == Callee::Spread {
            let View::Array { length } = self.view(array) else {
                return Err(Fault::Operand(Needed::Spread, array));
            };
            Arguments::Spread { array, count: length }
        } else {
            Arguments::Roots { first: 1, count: count as usize }
        };
        match self.view(callee) {
            _ if form == Callee::Entry => Err(Fault::Operand(Needed::Entry, callee)),
            View::Builtin(builtin) => {
                self.refuel()?;
                self.spend(1)?;
                self.builtin(builtin, arguments).map(Some)
            }
            View::Closure(closure) => {
                let parameters = self.parameters(closure, arguments)?;
                self.prepare_call(frame)?;
                self.spend(1)?;
                self.machine.enter(callee, &parameters);
                Ok(None)
            }
            _ => Err(Fault::Operand(Needed::Function, callee)),
        }
    }

    /// The value for each of a closure's parameters.
    fn parameters(&mut self, closure: Closure, arguments: Arguments) -> Result<Vec<Root>, Fault> {
        let (required, given) = (closure.required(), arguments.count());
        if given < required as usize || (given > required as usize && !closure.is_variadic) {
            let place = self.machine.place_of_code(closure.code);
            let name = &place.image.module().names[place.function().name];
            let wanted = required..=if closure.is_variadic { ANY } else { required };
            return Err(Fault::Arity { name: (name != ANONYMOUS).then(|| name.clone()), wanted, given });
        }
        self.touch(given * WORD_BYTES)?;
        let (heap, required) = (self.heap(), required as usize);
        let mut parameters: Vec<Root> =
            (0..required).map(|index| heap.root(arguments.get(heap, index))).collect();
        if closure.is_variadic {
            parameters.push(self.allocate(Mutator::array_words(given - required), |heap| {
                control::rest(heap, closure.required(), given, |index| arguments.get(heap, index))
            })?);
        }
        Ok(parameters)
    }
}
