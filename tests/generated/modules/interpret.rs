//! The machine of `bytecode-spec/`, as plainly as it can be written, for the instructions that the generator emits.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::rc::Rc;

use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};
use tvm::internals::Instr::{self, *};
use tvm::internals::{self as rows, Constant, FunctionId, Label, Module, Notation, VariantId};

use crate::compare::Expected;
use crate::feature::Feature;

const MAX_STEPS: u32 = 60_000;
/// An array that is extended with itself doubles each time.
const MAX_LENGTH: usize = 2_000;

#[derive(Clone, Debug)]
enum Value {
    Integer(BigInt),
    Float(f64),
    Bool(bool),
    Unit,
    Text(String),
    Variant(VariantId, Rc<[Value]>),
    Closure(FunctionId, Rc<[Value]>),
    Cell(Rc<RefCell<Option<Value>>>),
    Array(Rc<RefCell<Vec<Value>>>),
}

/// Why an instruction does not go on.
enum Stop {
    Throw(Value),
    /// With words that the message must contain.
    Error(&'static str),
    Finished(Value),
    GaveUp,
}

struct Frame {
    function: FunctionId,
    /// The running closure's function and upvalues.
    closure: (FunctionId, Rc<[Value]>),
    stack: Vec<Value>,
    next: usize,
}

struct Handler {
    frames: usize,
    depth: usize,
    label: Label,
}

struct Machine<'m> {
    module: &'m Module,
    code: Vec<Vec<Instr>>,
    /// The first and last instruction of each loop of each function.
    loops: Vec<Vec<(usize, usize)>>,
    frames: Vec<Frame>,
    handlers: Vec<Handler>,
    globals: Vec<Value>,
    output: String,
    features: BTreeSet<Feature>,
}

/// Yields nothing for a module that takes too much time or space.
pub fn run(program: &tvm::Program) -> Option<Expected> {
    let module = rows::module(program);
    let code: Vec<_> = rows::instructions(program).collect();
    let mut machine = Machine {
        module,
        loops: code.iter().map(|code| loops(code)).collect(),
        code,
        frames: Vec::new(),
        handlers: Vec::new(),
        globals: vec![Value::Unit; module.globals.len()],
        output: String::new(),
        features: BTreeSet::new(),
    };
    machine.enter(Module::MAIN, (Module::MAIN, Rc::new([])), Vec::new());
    let stop = (0..MAX_STEPS).find_map(|_| match machine.step().err()? {
        Stop::Throw(thrown) => machine.catch(thrown).err(),
        stop => Some(stop),
    });
    let ending = match stop? {
        Stop::Finished(value) => Ok(text(&value)),
        Stop::Throw(uncaught) => Err(text(&uncaught)),
        Stop::Error(words) => Err(words.into()),
        Stop::GaveUp => return None,
    };
    Some(Expected { output: machine.output, ending, features: machine.features })
}

fn loops(code: &[Instr]) -> Vec<(usize, usize)> {
    let start = |instr: &Instr| if let Loop { label } = instr { Some(label.0 as usize) } else { None };
    code.iter().enumerate().filter_map(|(end, instr)| Some((start(instr)?, end))).collect()
}

impl Machine<'_> {
    fn step(&mut self) -> Result<(), Stop> {
        let frame = self.frames.last_mut().unwrap();
        let instr = self.code[frame.function.0 as usize][frame.next];
        frame.next += 1;
        let depth = frame.stack.len();
        let operands = frame.stack.split_off(depth - instr.effect(self.module).pops as usize);
        self.observe(instr, depth, operands.len());

        let frame = self.frames.last_mut().unwrap();
        match (instr, &operands[..]) {
            (Local { position }, _) => frame.stack.push(frame.stack[position.0 as usize].clone()),
            (Store { position }, [value]) => frame.stack[position.0 as usize] = value.clone(),
            (Upvalue { upvalue }, _) => frame.stack.push(frame.closure.1[upvalue.0 as usize].clone()),
            (Upvalues { upvalue, count }, _) => {
                frame.stack.extend_from_slice(&frame.closure.1[upvalue.0 as usize..][..count as usize]);
            }
            (Current, _) => frame.stack.push(Value::Closure(frame.closure.0, frame.closure.1.clone())),
            (Sibling { function }, _) => {
                frame.stack.push(Value::Closure(function, frame.closure.1[..].into()))
            }
            (Global { global }, _) => frame.stack.push(self.globals[global.0 as usize].clone()),
            (SetGlobal { global }, [value]) => self.globals[global.0 as usize] = value.clone(),
            (Pop { .. }, _) => {}
            (Slide { count, .. }, _) => frame.stack.extend_from_slice(&operands[count as usize..]),

            (Unpack { variant } | Case { variant, .. }, [Value::Variant(found, fields)])
                if variant == *found =>
            {
                frame.stack.extend_from_slice(fields);
            }
            (Unpack { .. } | NoMatch, _) => return Err(Stop::Error("match")),
            (Unbound { .. }, _) => return Err(Stop::Error("is not defined")),
            (Switch { table }, [value]) => {
                let table = &self.module.functions[frame.function].tables[table];
                let arm = table
                    .arms
                    .iter()
                    .find(|arm| matches!(value, Value::Variant(found, _) if *found == arm.0));
                self.jump(arm.map_or(table.default, |arm| arm.1));
            }
            (Case { label, .. } | Jump { label } | Loop { label }, _)
            | (JumpIfFalse { label }, [Value::Bool(false)])
            | (JumpIfTrue { label }, [Value::Bool(true)]) => self.jump(label),
            (JumpIfFalse { .. } | JumpIfTrue { .. }, [Value::Bool(_)]) => {}
            (Try { label }, _) => self.handlers.push(Handler { frames: self.frames.len(), depth, label }),
            (EndTry, _) => drop(self.handlers.pop()),
            (Throw, [thrown]) => return Err(Stop::Throw(thrown.clone())),

            (Return, [result]) => {
                self.frames.pop();
                self.frames
                    .last_mut()
                    .ok_or_else(|| Stop::Finished(result.clone()))?
                    .stack
                    .push(result.clone());
            }
            (Call { .. } | CallDirect { .. } | CallSpread | CallEntry { .. } | CallWith { .. }, _) => {
                self.call(instr, &operands)?
            }
            (
                TailCall { .. }
                | TailCallDirect { .. }
                | TailCallSpread
                | TailCallEntry { .. }
                | TailCallWith { .. },
                _,
            ) => {
                self.frames.pop();
                self.call(instr, &operands)?;
            }
            _ => {
                let result = self.compute(instr, &operands)?;
                self.frame().stack.push(result);
            }
        }
        Ok(())
    }

    fn frame(&mut self) -> &mut Frame {
        self.frames.last_mut().unwrap()
    }

    fn call(&mut self, instr: Instr, operands: &[Value]) -> Result<(), Stop> {
        let (function, closure, arguments) = match (instr, operands) {
            (CallDirect { function }, [_, arguments @ ..]) | (TailCallDirect { function }, arguments) => {
                (function, (function, Rc::from([])), arguments.to_vec())
            }
            (CallSpread | TailCallSpread, [Value::Closure(function, upvalues), Value::Array(arguments)]) => {
                (*function, (*function, upvalues.clone()), arguments.borrow().clone())
            }
            (Call { .. } | TailCall { .. }, [Value::Closure(function, upvalues), arguments @ ..]) => {
                (*function, (*function, upvalues.clone()), arguments.to_vec())
            }
            (
                CallEntry { .. } | TailCallEntry { .. },
                [Value::Closure(function, upvalues), arguments @ ..],
            ) => {
                let entry = self.module.functions[*function].entry.ok_or(Stop::Error("second entry"))?;
                (entry, (*function, upvalues.clone()), arguments.to_vec())
            }
            (
                CallWith { function } | TailCallWith { function },
                [Value::Closure(own, upvalues), arguments @ ..],
            ) => (function, (*own, upvalues.clone()), arguments.to_vec()),
            _ => return Err(Stop::Error("needs a function")),
        };
        self.enter(function, closure, arguments);
        Ok(())
    }

    fn enter(&mut self, function: FunctionId, closure: (FunctionId, Rc<[Value]>), mut stack: Vec<Value>) {
        let callee = &self.module.functions[function];
        if callee.is_variadic {
            let rest = stack.split_off(callee.arity as usize - 1);
            stack.push(array(rest));
            self.features.insert(Feature::GathersRest);
        }
        assert_eq!(stack.len(), callee.arity as usize);
        self.frames.push(Frame { function, closure, stack, next: 0 });
    }

    /// Fails if no handler is open.
    fn catch(&mut self, thrown: Value) -> Result<(), Stop> {
        let Handler { frames, depth, label } =
            self.handlers.pop().ok_or_else(|| Stop::Throw(thrown.clone()))?;
        self.features.insert(Feature::Catches);
        self.note(Feature::CatchesFromCallee, frames < self.frames.len());
        self.note(Feature::CatchesFromMachine, text(&thrown).contains(' '));
        self.note(
            Feature::CatchesWithinHandler,
            self.handlers.last().is_some_and(|outer| outer.frames == frames),
        );
        self.frames.truncate(frames);
        let frame = self.frame();
        let is_backward = (label.0 as usize) < frame.next;
        frame.stack.truncate(depth);
        frame.stack.push(thrown);
        frame.next = label.0 as usize;
        self.note(Feature::CatchesBackward, is_backward);
        Ok(())
    }

    fn jump(&mut self, label: Label) {
        let to = label.0 as usize;
        let from = std::mem::replace(&mut self.frame().next, to) - 1;
        let loops = &self.loops[self.frames.last().unwrap().function.0 as usize];
        let enters_loop = loops.iter().any(|&(start, end)| from < start && start < to && to <= end);
        let nesting = loops.iter().filter(|&&(start, end)| start <= to && from <= end).count();
        self.note(Feature::JumpsIntoLoop, enters_loop);
        self.note(Feature::LoopsDeeply, to <= from && nesting >= 20);
    }

    /// The instructions that only replace their operands with one result.
    fn compute(&mut self, instr: Instr, operands: &[Value]) -> Result<Value, Stop> {
        use Value::{Bool, Float, Integer, Text};
        Ok(match (instr, operands) {
            (Int { value }, _) => Integer(value.into()),
            (Const { constant }, _) => match &self.module.constants[constant] {
                Constant::Integer(value) => Integer(value.clone()),
                Constant::Float(bits) => Float(f64::from_bits(*bits)),
                Constant::Text(bytes) => Text(String::from_utf8(bytes.clone()).unwrap()),
            },
            (True | False, _) => Bool(instr == True),
            (Instr::Frame, _) => Value::Unit,

            (Div | Rem, [Integer(_), Integer(b)]) if b.is_zero() => return Err(thrown("division by zero")),
            (Add, [Integer(a), Integer(b)]) => self.integer(a + b),
            (Sub, [Integer(a), Integer(b)]) => self.integer(a - b),
            (Mul, [Integer(a), Integer(b)]) => self.integer(a * b),
            (Div, [Integer(a), Integer(b)]) => self.integer(a / b),
            (Rem, [Integer(a), Integer(b)]) => self.integer(a % b),
            (Neg, [Integer(a)]) => self.integer(-a),
            (Add, [Float(a), Float(b)]) => Float(a + b),
            (Sub, [Float(a), Float(b)]) => Float(a - b),
            (Mul, [Float(a), Float(b)]) => Float(a * b),
            (Div, [Float(a), Float(b)]) => Float(a / b),
            (Rem, [Float(a), Float(b)]) => Float(a % b),
            (Neg, [Float(a)]) => Float(-a),
            (Eq | Ne | Lt | Le | Gt | Ge, [Integer(a), Integer(b)]) => Bool(holds(instr, a.cmp(b))),
            (Eq | Ne | Lt | Le | Gt | Ge, [Float(a), Float(b)]) => {
                Bool(holds(instr, a.partial_cmp(b).unwrap()))
            }
            (Not, [Bool(a)]) => Bool(!a),
            (Identical, [a, b]) => Bool(identical(a, b)),

            (Concat, [Text(a), Text(b)]) => Text(format!("{a}{b}")),
            (Size, [Text(a)]) => Integer(a.len().into()),
            (ByteAt, [Text(a), Integer(index)]) => {
                let byte = index.to_usize().and_then(|index| a.as_bytes().get(index));
                Integer((*byte.ok_or_else(|| thrown("index out of bounds"))?).into())
            }
            (Make { variant }, _) => Value::Variant(variant, operands.into()),
            (Closure { function }, _) => Value::Closure(function, operands.into()),
            (HasEntry { count }, [Value::Closure(function, _)]) => {
                let functions = &self.module.functions;
                Bool(functions[*function].entry.is_some_and(|entry| functions[entry].arity == count))
            }
            (NewCell | Cell, _) => Value::Cell(Rc::new(RefCell::new(operands.first().cloned()))),
            (CellGet { .. }, [Value::Cell(cell)]) => {
                cell.borrow().clone().ok_or(Stop::Error("is used before"))?
            }
            (CellSet, [Value::Cell(cell), value]) => {
                cell.replace(Some(value.clone()));
                Value::Unit
            }

            (Pair | Array { .. }, _) => array(operands.to_vec()),
            (Head, [Value::Array(pair)]) => pair.borrow()[0].clone(),
            (Tail, [Value::Array(pair)]) => pair.borrow()[1].clone(),
            (Element, [Value::Array(array), Float(index)]) => {
                array.borrow().get(*index as usize).cloned().unwrap_or(Value::Unit)
            }
            (SetHead, [Value::Array(pair), value]) => set(pair, 0, value),
            (SetTail, [Value::Array(pair), value]) => set(pair, 1, value),
            (SetElement, [Value::Array(array), Float(index), value]) => set(array, *index as usize, value),
            (Extend, [_, Value::Array(more)]) if more.borrow().len() > MAX_LENGTH => {
                return Err(Stop::GaveUp);
            }
            (Extend, [Value::Array(array), Value::Array(more)]) => {
                let more = more.borrow().clone();
                array.borrow_mut().extend(more);
                Value::Unit
            }
            (CallBuiltin { builtin, .. }, _) => self.builtin(builtin, &operands[0]),
            (Add | Lt | Neg | Not, _) => return Err(Stop::Error("needs")),
            _ => unreachable!("no module gives {operands:?} to {instr:?}"),
        })
    }

    fn builtin(&mut self, builtin: rows::Builtin, first: &Value) -> Value {
        match (builtin, first) {
            (rows::Builtin::Print, Value::Text(text)) => {
                self.output += text;
                Value::Unit
            }
            (rows::Builtin::RawDisplay, Value::Text(text)) => {
                self.output += &format!("{text}\n");
                first.clone()
            }
            (rows::Builtin::Stringify, _) => Value::Text(text(first)),
            (rows::Builtin::ParseInt, Value::Text(text)) => {
                Value::Float(text.split(['.', 'e']).next().unwrap().parse().unwrap())
            }
            (rows::Builtin::ArrayLength, Value::Array(array)) => Value::Float(array.borrow().len() as f64),
            _ => unreachable!("no module gives {first:?} to {builtin:?}"),
        }
    }

    /// Flang, whose integers wrap around at 63 bits, is the language with ML's notation.
    fn integer(&self, exact: BigInt) -> Value {
        if self.module.dialect.notation != Notation::Ml {
            return Value::Integer(exact);
        }
        Value::Integer(((exact.to_i128().unwrap() as i64) << 1 >> 1).into())
    }

    /// Notes the features of an instruction that is about to run on a stack of this depth.
    fn observe(&mut self, instr: Instr, depth: usize, operands: usize) {
        for size in [64, 256, 8192] {
            self.note(Feature::FrameOver(size), depth > size);
        }
        let is_wide = operands > 50;
        let feature = match instr {
            Store { position } => {
                let handler = self.handlers.last().filter(|handler| handler.frames == self.frames.len());
                let is_kept = handler.is_some_and(|handler| (position.0 as usize) < handler.depth);
                self.note(Feature::StoresBeneathHandler, is_kept);
                let arity = self.module.functions[self.frames.last().unwrap().function].arity;
                return self.note(Feature::AssignsParameter, position.0 < arity);
            }
            Call { .. } | CallDirect { .. } if is_wide => Feature::WideCall,
            TailCall { .. } | TailCallDirect { .. } if is_wide => Feature::WideTailCall,
            Closure { .. } if is_wide => Feature::ManyCaptures,
            Make { .. } if is_wide => Feature::WideVariant,
            CallSpread | TailCallSpread => Feature::Spreads,
            CallEntry { .. } | TailCallEntry { .. } => Feature::AppliesAtOnce,
            Sibling { .. } | Current | CallWith { .. } => Feature::ReachesOwnGroup,
            _ => return,
        };
        self.features.insert(feature);
    }

    fn note(&mut self, feature: Feature, shows: bool) {
        if shows {
            self.features.insert(feature);
        }
    }
}

fn thrown(message: &str) -> Stop {
    Stop::Throw(Value::Text(message.into()))
}

fn array(elements: Vec<Value>) -> Value {
    Value::Array(Rc::new(RefCell::new(elements)))
}

fn set(array: &RefCell<Vec<Value>>, index: usize, value: &Value) -> Value {
    let mut elements = array.borrow_mut();
    let length = elements.len().max(index + 1);
    elements.resize(length, Value::Unit);
    elements[index] = value.clone();
    Value::Unit
}

fn holds(comparison: Instr, order: Ordering) -> bool {
    match order {
        Ordering::Less => matches!(comparison, Ne | Lt | Le),
        Ordering::Equal => matches!(comparison, Eq | Le | Ge),
        Ordering::Greater => matches!(comparison, Ne | Gt | Ge),
    }
}

fn identical(a: &Value, b: &Value) -> bool {
    let same_parts = |a: &Rc<[Value]>, b| a.is_empty() || Rc::ptr_eq(a, b);
    match (a, b) {
        (Value::Float(a), Value::Float(b)) => a == b,
        (Value::Bool(a), Value::Bool(b)) => a == b,
        (Value::Unit, Value::Unit) => true,
        (Value::Text(a), Value::Text(b)) => a == b,
        (Value::Variant(a, these), Value::Variant(b, those)) => a == b && same_parts(these, those),
        (Value::Closure(a, these), Value::Closure(b, those)) => a == b && same_parts(these, those),
        (Value::Cell(a), Value::Cell(b)) => Rc::ptr_eq(a, b),
        (Value::Array(a), Value::Array(b)) => Rc::ptr_eq(a, b),
        _ => false,
    }
}

fn text(value: &Value) -> String {
    match value {
        Value::Integer(integer) => integer.to_string(),
        Value::Float(float) => ryu_js::Buffer::new().format(*float).into(),
        Value::Text(text) => text.clone(),
        _ => unreachable!("no module prints {value:?}"),
    }
}
