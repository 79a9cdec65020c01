//! The listing of what the machine really dispatches, for `tvm disasm --fused`.

use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Image;
use super::fuse::fuse;
use super::micro::{Address, Binary, Condition, Micro, Operand, Slot, Sources, Unary};
use crate::bytecode::Listing;
use crate::model::notation::push_float;
use crate::syntax::{Index, printable};
use crate::vm::exec::Link;
use crate::vm::memory::{Encoding, Immediate, Value};

const LEGEND: &str = "\
; Each `>` is one dispatch. A `|` line runs in the same handler, and a `^` line too, with the previous result
; in a register. `+N` says that the handler goes on for N more instructions at the target. `sN` is a slot.
";

impl Image {
    pub fn listing(&self) -> String {
        let mut targets: FxHashSet<Address> = self.entries.rows().iter().copied().collect();
        targets.extend(self.notes.iter().filter_map(|note| { note.micro }.target_mut().copied()));
        for switch in self.switches.rows() {
            targets.extend(switch.arms.iter().map(|&(_, target)| target).chain([switch.default]));
        }
        let objects = self.constant_names();

        let mut out = String::from(LEGEND);
        let (mut sequence, mut listing) = (&[][..], None);
        for (index, (note, starting)) in self.notes.iter().zip(fuse(&self.nodes)).enumerate() {
            let address = Address::new(index);
            let function = self.function(address);
            if self.entries[function] == address {
                let _infallible =
                    writeln!(out, "\n{}", listing.insert(Listing::new(&self.module, function)).heading());
            }
            let Some(listing) = &mut listing else { continue };
            out.extend(listing.new_source_line(note.at));
            let mark = match sequence.split_off_first() {
                Some(Link { is_forwarded: true, .. }) => '^',
                Some(_) => '|',
                None => {
                    sequence = starting.map_or(&[], |sequence| &sequence.links[1..]);
                    '>'
                }
            };
            let label = if targets.contains(&address) { format!("L{index}:") } else { String::new() };
            let meaning = Speller { image: self, listing, objects: &objects }.micro(note.micro);
            let op = self.nodes[index].link.op;
            let beyond = if op.always_jumps() { std::mem::take(&mut sequence).len() } else { 0 };
            let beyond = if beyond > 0 { format!("  +{beyond}") } else { String::new() };
            let _infallible = writeln!(out, "{label:<7}{mark} {:<11}{meaning}{beyond}", format!("{op:?}"));
        }
        out
    }

    fn constant_names(&self) -> FxHashMap<u64, String> {
        let module = &self.module;
        let brief = |id| printable(&module.constants[id].brief(module.dialect.numbers)).into_owned();
        let values = self.constants.values.iter().map(|(id, value)| (value.0, brief(id)));
        let closures = self.constants.closures.iter().filter_map(|(id, closure)| {
            closure.map(|closure| (closure.0, Listing::new(module, id).function_name(id)))
        });
        values.chain(closures).collect()
    }
}

struct Speller<'a> {
    image: &'a Image,
    listing: &'a Listing<'a>,
    objects: &'a FxHashMap<u64, String>,
}

impl Speller<'_> {
    fn micro(&self, mut micro: Micro) -> String {
        let (listing, module) = (self.listing, &self.image.module);
        let infix =
            |left, symbol: &str, right| format!("{} {symbol} {}", self.operand(left), self.operand(right));
        let text = match micro {
            Micro::Move { from, .. } | Micro::Return { value: from } => self.operand(from),
            Micro::Shift { to, from, count } => format!("{count} slots from {} to {}", slot(from), slot(to)),
            Micro::Upvalue { upvalue, .. } => format!("upvalue {}", upvalue.0),
            Micro::Global { global, .. } => listing.name(module.globals[global]),
            Micro::SetGlobal { global, from } => {
                format!("{} = {}", listing.name(module.globals[global]), self.operand(from))
            }
            Micro::Unary { operator, from, .. } => match operator {
                Unary::Negate => format!("-{}", slot(from)),
                Unary::Not => format!("!{}", slot(from)),
                Unary::Size => format!("size of {}", slot(from)),
                Unary::CellGet(name) => format!("{} in {}", listing.name(name), slot(from)),
            },
            Micro::Binary { operator, left, right, .. } => match operator {
                Binary::Arith(operator) => infix(left, operator.symbol(), right),
                Binary::Compare(operator) => infix(left, operator.symbol(), right),
                Binary::Concat => infix(left, "@", right),
                Binary::ByteAt => infix(left, "at", right),
                Binary::CellSet => infix(left, ":=", right),
            },
            Micro::Make { variant, fields, .. } => {
                format!("{}({})", listing.variant_name(variant), slots(fields))
            }
            Micro::Closure { function, upvalues, .. } => {
                format!("{} over {}", listing.function_name(function), slots(upvalues))
            }
            Micro::Sibling { function, .. } => {
                format!("{} over the same upvalues", listing.function_name(function))
            }
            Micro::NewCell { .. } => "a new cell".into(),
            Micro::Builtin { builtin, args, .. } => format!("{}({})", builtin.name(), slots(args)),
            Micro::Jump { .. } | Micro::Loop { .. } | Micro::EndTry | Micro::Trace => String::new(),
            Micro::Branch { condition, when, .. } => {
                let condition = match condition {
                    Condition::Compare(operator, left, right) => infix(left, operator.symbol(), right),
                    Condition::Is(value) => slot(value),
                    Condition::IsNot(value) => format!("!{}", slot(value)),
                };
                format!("{} {condition} ", if when { "if" } else { "unless" })
            }
            Micro::Case { value, variant, first, .. } => {
                let fields = Sources::Run { first, count: module.variants[variant].fields };
                format!("{}({}) = {} else ", listing.variant_name(variant), slots(fields), slot(value))
            }
            Micro::Switch { value, table } => {
                let table = &self.image.switches[table];
                let arms = table
                    .arms
                    .iter()
                    .map(|&(variant, to)| format!("{} L{}, ", listing.variant_name(variant), to.0));
                format!("{} [{}else L{}]", slot(value), arms.collect::<String>(), table.default.0)
            }
            Micro::Call { callee, frame, count } => call(frame, slot(callee), count),
            Micro::CallDirect { function, frame } => {
                call(frame, listing.function_name(function), module.functions[function].arity)
            }
            Micro::TailCall { callee, count } => {
                format!("{}({})", slot(callee), slots(Sources::Run { first: Slot(0), count }))
            }
            Micro::TailCallDirect { function } => format!("-> {}", listing.function_name(function)),
            Micro::Try { caught, .. } => format!("catch into {} ", slot(caught)),
            Micro::Throw { value } => slot(value),
            Micro::NoMatch { value } => format!("no case matches {}", slot(value)),
            Micro::Unbound { name } => format!("{} is not defined", listing.name(name)),
        };
        match (micro.result(), micro.target_mut()) {
            (Some(to), _) => format!("{} = {text}", slot(to)),
            (_, Some(target)) => format!("{text}-> L{}", target.0),
            _ => text,
        }
    }

    fn operand(&self, operand: Operand) -> String {
        match operand {
            Operand::Slot(from) => slot(from),
            Operand::Const(value) => {
                self.objects.get(&value.0).cloned().unwrap_or_else(|| self.immediate(value))
            }
        }
    }

    fn immediate(&self, value: Value) -> String {
        let dialect = self.image.module.dialect;
        let encoding = Encoding::of(dialect.numbers);
        let mut text = String::new();
        match (encoding.int(value), encoding.float(value)) {
            (Some(int), _) => text = int.to_string(),
            (_, Some(float)) => push_float(&mut text, float),
            _ => match encoding.as_immediate(value) {
                Immediate::Variant(variant) => text = self.listing.variant_name(variant),
                Immediate::Bool(truth) => text += dialect.notation.boolean(truth),
                Immediate::Builtin(builtin) => text += builtin.name(),
                Immediate::Unit | Immediate::Empty => text += dialect.notation.unit(),
            },
        }
        text
    }
}

fn slot(slot: Slot) -> String {
    format!("s{}", slot.0)
}

fn slots(sources: Sources) -> String {
    match sources {
        Sources::Run { first, count } if count > 8 => format!("s{} … s{}", first.0, first.0 + count - 1),
        _ => sources.iter().map(slot).collect::<Vec<_>>().join(", "),
    }
}

fn call(frame: Slot, callee: String, count: u32) -> String {
    format!("s{} = {callee}({})", frame.0 - 1, slots(Sources::Run { first: frame, count }))
}
