//! The listing of what the machine really dispatches, for `tvm disasm --fused`.

use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};

use super::fuse::fuse;
use super::{Image, Mode};
use crate::bytecode::{Listing, Module, Verified};
use crate::model::notation::with_float_text;
use crate::syntax::{Fallible, Index, Table, printable};
use crate::vm::dispatch::{Step, Successor};
use crate::vm::slots::{
    Action, Address, Callee, Failure, Field, Inputs, Operand, Operation, Slot, SlotInstr, SlotRange,
};
use crate::vm::word::{Encoding, Immediate, Word};

const LEGEND: &str = "\
; Each `>` is one dispatch. A `|` line runs in the same handler, and a `^` line too, with the previous result
; in a register. `+N` says that the handler goes on for N more instructions at the target. `sN` is a slot.
";

/// A longer range of slots shows only its ends.
const MOST_LISTED: u32 = 8;

impl Image {
    pub fn listing(verified: &Verified) -> Fallible<String> {
        let module = verified.module();
        // The code will not run, so its globals need no places.
        let globals = Table::filled(module.globals.len(), 0);
        Ok(Self::load(verified, &module.own_linkage(), &globals, Mode::Fused)?.lines())
    }

    fn lines(&self) -> String {
        let mut targets: FxHashSet<Address> = FxHashSet::default();
        for instr in self.instrs() {
            instr.action.clone().each_address_mut(|target| {
                targets.insert(*target);
            });
        }
        let (objects, sequences) = (self.constant_names(), fuse(&self.fusibles));

        let mut out = String::from(LEGEND);
        for (id, function) in self.slot_code.functions.iter() {
            let mut listing = Listing::new(&self.module, id);
            let _infallible = writeln!(out, "\n{}", listing.heading());
            // What is left of the sequence that is running.
            let mut fused: &[Step] = &[];
            for address in (function.entry.0..function.end.0).map(Address) {
                let (instr, starting) = (self.instr(address), sequences[address.index()]);
                out.extend(listing.new_source_line(instr.origin));
                let mark = match fused.split_off_first() {
                    Some(Step { is_piped: true, .. }) => '^',
                    Some(_) => '|',
                    None => {
                        fused = starting.map_or(&[], |sequence| &sequence.steps[1..]);
                        '>'
                    }
                };
                let is_target = address == function.entry || targets.contains(&address);
                let label = if is_target { format!("L{}:", address.0) } else { String::new() };
                let row = self.fusibles[address.index()].step.row;
                let meaning =
                    Writer { module: &self.module, listing: &listing, objects: &objects }.instr(instr);
                let _infallible = write!(out, "{label:<7}{mark} {:<11}{meaning}", format!("{row:?}"));
                if row.successor() == Successor::Target && !fused.is_empty() {
                    let _infallible = write!(out, "  +{}", fused.len());
                    fused = &[];
                }
                out.push('\n');
            }
        }
        out
    }

    fn constant_names(&self) -> FxHashMap<Word, String> {
        let module = &self.module;
        let mut names = FxHashMap::default();
        for (id, &word) in self.constants.values.iter() {
            names.insert(word, printable(&module.constants[id].brief(module.dialect.numbers)).into_owned());
        }
        for (id, closure) in self.constants.closures.iter() {
            if let Some(closure) = closure {
                names.insert(closure.word, Listing::new(module, id).function_name(id));
            }
        }
        names
    }
}

struct Writer<'a> {
    module: &'a Module,
    listing: &'a Listing<'a>,
    objects: &'a FxHashMap<Word, String>,
}

impl Writer<'_> {
    fn instr(&self, SlotInstr { action, inputs, .. }: &SlotInstr) -> String {
        let listing = self.listing;
        match *action {
            Action::Compute { operation, to } => {
                format!("{} = {}", slot(to), self.operation(operation, inputs))
            }
            Action::Perform(operation) => self.operation(operation, inputs),
            Action::Shift { to } => format!("{} = {}", slots(to), slots(inputs.range)),
            Action::Upvalues { first, to } => format!("{} = upvalues from {}", slots(to), first.0),
            Action::Jump(target) | Action::Loop { target, .. } => format!("-> L{}", target.0),
            Action::Branch { test, when, target } => {
                format!(
                    "{} {} -> L{}",
                    if when { "if" } else { "unless" },
                    self.operation(test, inputs),
                    target.0
                )
            }
            Action::Case { variant, fields, otherwise } => {
                let (name, value) = (listing.variant_name(variant), self.inputs(inputs));
                format!("{name}({}) = {value} else -> L{}", slots(fields), otherwise.0)
            }
            Action::Pick { variant, first, second, otherwise } => {
                let field = |Field { index, to }| format!("{index}: {}", slot(to));
                let fields: Vec<_> = [first].into_iter().chain(second).map(field).collect();
                let (name, value) = (listing.variant_name(variant), self.inputs(inputs));
                format!("{name}({}) = {value} else -> L{}", fields.join(", "), otherwise.0)
            }
            Action::Switch(ref switch) => {
                let arms = switch
                    .arms
                    .iter()
                    .map(|&(variant, to)| format!("{} L{}, ", listing.variant_name(variant), to.0));
                format!("{} [{}else L{}]", self.inputs(inputs), arms.collect::<String>(), switch.default.0)
            }
            Action::Call { callee, frame } => {
                format!("{} = {}", slot(Slot(frame.0 - 1)), self.call(callee, inputs))
            }
            Action::TailCall(Callee::Direct(function)) => format!("-> {}", listing.function_name(function)),
            Action::TailCall(callee) => self.call(callee, inputs),
            Action::Return | Action::Throw | Action::EndTry => self.inputs(inputs),
            Action::Try(catch) => format!("catch into {} -> L{}", slot(catch.thrown), catch.target.0),
            Action::Heading(_) => unreachable!("it stands outside its function"),
            Action::Fail(Failure::NoMatch) => format!("no case matches {}", self.inputs(inputs)),
            Action::Fail(Failure::Unbound(name)) => format!("{} is not defined", listing.name(name)),
        }
    }

    fn operation(&self, operation: Operation, inputs: &Inputs) -> String {
        let (listing, all) = (self.listing, self.inputs(inputs));
        let input = |index: usize| self.operand(inputs.listed[index]);
        let infix = |symbol: &str| format!("{} {symbol} {}", input(0), input(1));
        match operation {
            Operation::Copy | Operation::Trace { .. } => all,
            Operation::Upvalue(upvalue) => format!("upvalue {}", upvalue.0),
            Operation::Global(global) => listing.name(self.module.globals[global]),
            Operation::SetGlobal(global) => format!("{} = {all}", listing.name(self.module.globals[global])),
            Operation::Arith(operator) => infix(operator.symbol()),
            Operation::Compare(operator) => infix(operator.symbol()),
            Operation::Identical => infix("==="),
            Operation::HasEntry(count) => format!("{all} takes {count} at once"),
            Operation::Negate => format!("-{all}"),
            Operation::Not => format!("!{all}"),
            Operation::Concat => infix("@"),
            Operation::Size => format!("size of {all}"),
            Operation::ByteAt => infix("at"),
            Operation::Make(variant) => format!("{}({all})", listing.variant_name(variant)),
            Operation::Closure(function) => format!("{} over {all}", listing.function_name(function)),
            Operation::Sibling(function) => {
                format!("{} over the same upvalues", listing.function_name(function))
            }
            Operation::NewCell => format!("a cell with {all}"),
            Operation::CellGet(name) => format!("{} in {all}", listing.name(name)),
            Operation::CellSet => infix(":="),
            Operation::Array => format!("[{all}]"),
            Operation::Element => format!("{}[{}]", input(0), input(1)),
            Operation::SetElement => format!("{}[{}] = {}", input(0), input(1), input(2)),
            Operation::Extend => infix("takes the elements of"),
            Operation::Builtin(builtin) => format!("{}({all})", builtin.name()),
            Operation::Charge(words) => format!("fuel for {words} words"),
        }
    }

    fn call(&self, callee: Callee, inputs: &Inputs) -> String {
        let input = |index: usize| self.operand(inputs.listed[index]);
        match callee {
            Callee::Value | Callee::Entry => format!("{}({})", input(0), slots(inputs.range)),
            Callee::Direct(function) => {
                format!("{}({})", self.listing.function_name(function), slots(inputs.range))
            }
            Callee::Spread => format!("{}(...{})", input(0), input(1)),
        }
    }

    fn inputs(&self, inputs: &Inputs) -> String {
        let listed: Vec<_> = inputs.listed.iter().map(|&operand| self.operand(operand)).collect();
        listed.join(", ") + &slots(inputs.range)
    }

    fn operand(&self, operand: Operand) -> String {
        match operand {
            Operand::Slot(from) => slot(from),
            Operand::Constant(word) => {
                self.objects.get(&word).cloned().unwrap_or_else(|| self.constant(word))
            }
        }
    }

    fn constant(&self, word: Word) -> String {
        let dialect = self.module.dialect;
        let encoding = Encoding::of(dialect.numbers);
        if let Some(int) = encoding.int(word) {
            return int.get().to_string();
        }
        if let Some(float) = encoding.float(word) {
            return with_float_text(float, str::to_owned);
        }
        match encoding.as_immediate(word) {
            Some(Immediate::Variant(variant)) => self.listing.variant_name(variant),
            Some(Immediate::Bool(truth)) => dialect.notation.boolean(truth).into(),
            Some(Immediate::Builtin(builtin)) => builtin.name().into(),
            Some(Immediate::Unit) => dialect.notation.unit().into(),
            Some(Immediate::Null) => "null".into(),
            Some(Immediate::Empty) | None => "nothing".into(),
        }
    }
}

fn slot(slot: Slot) -> String {
    format!("s{}", slot.0)
}

fn slots(range: SlotRange) -> String {
    if range.count > MOST_LISTED {
        return format!("s{} … s{}", range.first.0, range.numbers().end - 1);
    }
    range.numbers().map(|number| slot(Slot(number))).collect::<Vec<_>>().join(", ")
}
