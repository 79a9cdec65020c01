//! The listing of what the machine really dispatches, for `tvm disasm --fused`.

use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};

use super::fuse::fuse;
use super::{Image, Mode};
use crate::bytecode::{Listing, Module, Verified};
use crate::model::notation::with_float_text;
use crate::syntax::{Fallible, Index, Table, printable};
use crate::vm::dispatch::{Step, Successor};
use crate::vm::slots::{Action, Address, Callee, Failure, Operation, Slot, SlotInstr, Source};
use crate::vm::word::{Encoding, Immediate, Word};

const LEGEND: &str = "\
; Each `>` is one dispatch. Any other line runs in the same handler as the one above, and `^` takes that one's
; result from a register. `+N` says that the handler goes on for N more instructions at the target. `sN` is a
; slot, and `_` the spare one.
";

impl Image {
    pub fn listing(verified: &Verified) -> Fallible<String> {
        let module = verified.module();
        // The code will not run, so its globals need no places.
        let globals = Table::filled(module.globals.len(), 0);
        Ok(Self::load(verified, &module.own_linkage(), &globals, Mode::Fused)?.lines())
    }

    fn lines(&self) -> String {
        let targets: FxHashSet<Address> = self.instrs().iter().flat_map(SlotInstr::targets).collect();
        let (objects, sequences) = (self.constant_names(), fuse(&self.fusibles));

        let mut out = String::from(LEGEND);
        for (id, function) in self.slot_code.functions.iter() {
            let mut listing = Listing::new(&self.module, id);
            let _infallible = writeln!(out, "\n{}", listing.heading());
            // What is left of the sequence that is running.
            let mut fused: &[Step] = &[];
            for address in function.addresses() {
                let (instr, starting) = (self.instr(address), sequences[address.index()]);
                out.extend(listing.new_source_line(instr.origin));
                let mark = match (fused.split_off_first(), starting) {
                    (Some(Step { is_piped: true, .. }), _) => " ^",
                    (Some(_), _) => " |",
                    (None, Some(sequence)) => {
                        fused = &sequence.steps[1..];
                        if sequence.steps[0].is_piped { "^>" } else { " >" }
                    }
                    (None, None) => " >",
                };
                let is_target = address == function.start || targets.contains(&address);
                let label = if is_target { format!("L{}:", address.0) } else { String::new() };
                let row = self.fusibles[address.index()].step.row;
                let writer = Writer {
                    module: &self.module,
                    listing: &listing,
                    objects: &objects,
                    spare: function.spare,
                };
                let meaning = writer.instr(instr);
                let name = if instr.action == Action::Caught { "Caught".into() } else { format!("{row:?}") };
                let _infallible = write!(out, "{label:<6}{mark} {name:<11} {meaning}");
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
    spare: Slot,
}

impl Writer<'_> {
    fn instr(&self, SlotInstr { action, inputs, outputs, .. }: &SlotInstr) -> String {
        let listing = self.listing;
        let outputs = outputs.iter().map(|&output| self.slot(output)).collect::<Vec<_>>().join(", ");
        match *action {
            Action::Compute(operation) if outputs.is_empty() => self.operation(operation, inputs),
            Action::Compute(operation) => format!("{outputs} = {}", self.operation(operation, inputs)),
            Action::Jump(target) | Action::Loop(target) => format!("-> L{}", target.0),
            Action::Branch { test, when, target } => {
                format!(
                    "{} {} -> L{}",
                    if when { "if" } else { "unless" },
                    self.operation(test, inputs),
                    target.0
                )
            }
            Action::Case { variant, otherwise } => {
                let name = listing.variant_name(variant);
                format!("{name}({outputs}) = {} else -> L{}", self.inputs(inputs), otherwise.0)
            }
            Action::Switch(ref switch) => {
                let arms = switch
                    .arms
                    .iter()
                    .map(|&(variant, to)| format!("{} L{}, ", listing.variant_name(variant), to.0));
                format!("{} [{}else L{}]", self.inputs(inputs), arms.collect::<String>(), switch.default.0)
            }
            Action::Call { callee, .. } => format!("{outputs} = {}", self.call(callee, inputs)),
            Action::TailCall(Callee::Direct(function)) => format!("-> {}", listing.function_name(function)),
            Action::TailCall(callee) => self.call(callee, inputs),
            Action::Return | Action::Throw | Action::EndTry => self.inputs(inputs),
            Action::Try(caught) => format!("catch at L{}", caught.0),
            Action::Caught => format!("{outputs} = what was thrown"),
            Action::Heading(_) | Action::Enter => unreachable!("no function holds it"),
            Action::Fail(Failure::NoMatch) => format!("no case matches {}", self.inputs(inputs)),
            Action::Fail(Failure::Unbound(name)) => format!("{} is not defined", listing.name(name)),
        }
    }

    fn operation(&self, operation: Operation, inputs: &[Source]) -> String {
        let (listing, all) = (self.listing, self.inputs(inputs));
        let input = |index: usize| self.source(inputs[index]);
        let infix = |symbol: &str| format!("{} {symbol} {}", input(0), input(1));
        match operation {
            Operation::Copy | Operation::Trace { .. } => all,
            Operation::Upvalue(upvalue) => format!("upvalue {}", listing.upvalue(upvalue)),
            Operation::Upvalues(first) => format!("upvalues from {}", listing.upvalue(first)),
            Operation::Environment(_) => all,
            Operation::Global(global) => listing.name(self.module.globals[global]),
            Operation::SetGlobal(global) => format!("{} = {all}", listing.name(self.module.globals[global])),
            Operation::Arith(operator) => infix(operator.symbol()),
            Operation::Compare(operator) => infix(operator.symbol()),
            Operation::Identical => infix("==="),
            Operation::HasEntry(count, _) => format!("{all} takes {count} at once"),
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

    fn call(&self, callee: Callee, inputs: &[Source]) -> String {
        let input = |index: usize| self.source(inputs[index]);
        match callee {
            Callee::Value | Callee::Entry => format!("{}({})", input(0), self.inputs(&inputs[1..])),
            Callee::Direct(function) => {
                format!("{}({})", self.listing.function_name(function), self.inputs(inputs))
            }
            Callee::Spread => format!("{}(...{})", input(0), input(1)),
        }
    }

    fn inputs(&self, inputs: &[Source]) -> String {
        inputs.iter().map(|&input| self.source(input)).collect::<Vec<_>>().join(", ")
    }

    fn source(&self, source: Source) -> String {
        match source {
            Source::Slot(from) => self.slot(from),
            Source::Constant(word) => self.objects.get(&word).cloned().unwrap_or_else(|| self.constant(word)),
        }
    }

    fn slot(&self, slot: Slot) -> String {
        if slot == self.spare { "_".into() } else { format!("s{}", slot.0) }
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
