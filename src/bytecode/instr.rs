//! The instruction table. One row gives an instruction's opcode, operands, stack effect, control flow
//! and meaning; the enum, encoder, decoder and reference page all come from it.

use super::FunctionId;
use super::wire::{Malformed, Wire};
use crate::model::{Arith, Builtin, Compare, ConstantId, GlobalId, NameId, VariantId};
use crate::syntax::index_type;

index_type! {
    /// The number of an instruction in its function.
    Label;
    /// A place on a frame's stack, counted from its first parameter.
    Position;
    UpvalueId;
    /// One of a function's jump tables.
    TableId;
}

/// One operand, for code that treats all instructions alike.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operand {
    Count(u32),
    Integer(i64),
    Label(Label),
    Position(Position),
    Upvalue(UpvalueId),
    Table(TableId),
    Constant(ConstantId),
    Function(FunctionId),
    Global(GlobalId),
    Name(NameId),
    Variant(VariantId),
    Builtin(Builtin),
}

/// The type of an operand.
trait OperandType: Into<Operand> {
    fn as_label(&mut self) -> Option<&mut Label> {
        None
    }
}

impl OperandType for Label {
    fn as_label(&mut self) -> Option<&mut Label> {
        Some(self)
    }
}

impl From<Label> for Operand {
    fn from(label: Label) -> Self {
        Self::Label(label)
    }
}

macro_rules! operand_types {
    ($($type:ty => $variant:ident),*) => {$(
        impl OperandType for $type {}

        impl From<$type> for Operand {
            fn from(operand: $type) -> Self {
                Self::$variant(operand)
            }
        }
    )*};
}

operand_types! {
    u32 => Count, i64 => Integer, Position => Position, UpvalueId => Upvalue, TableId => Table,
    ConstantId => Constant, FunctionId => Function, GlobalId => Global, NameId => Name, VariantId => Variant,
    Builtin => Builtin
}

/// What stack effects need to know of the tables that operands point into.
pub trait Widths {
    fn fields(&self, variant: VariantId) -> u32;
    fn arity(&self, function: FunctionId) -> u32;
    fn upvalues(&self, function: FunctionId) -> u32;
}

/// How many values an instruction pops, and then pushes on its way to the next.
#[derive(Clone, Copy)]
pub struct StackEffect {
    pub pops: u32,
    pub pushes: u32,
}

/// Whether control can pass to the next instruction.
#[derive(PartialEq)]
enum Control {
    GoesOn,
    Ends,
}

/// A row of the table as text, which `bytecode-spec/instructions.md` must agree with.
pub struct Opcode {
    pub byte: u8,
    pub mnemonic: &'static str,
    pub operands: &'static [&'static str],
    pub pops: &'static str,
    pub pushes: &'static str,
    pub meaning: &'static str,
}

macro_rules! instructions {
    (
        |$fields:ident, $arity:ident, $upvalues:ident|
        $($(#[doc = $doc:literal])+
        $byte:literal $mnemonic:literal $name:ident $({ $($operand:ident: $type:ty),* })? : $pops:expr => $pushes:expr,
        $control:ident;)*
    ) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub enum Instr { $($(#[doc = $doc])+ $name $({ $($operand: $type),* })?),* }

        pub const OPCODES: &[Opcode] = &[$(Opcode {
            byte: $byte,
            mnemonic: $mnemonic,
            operands: &[$($(stringify!($operand)),*)?],
            pops: stringify!($pops),
            pushes: stringify!($pushes),
            meaning: concat!($($doc),+),
        }),*];

        impl Instr {
            pub fn mnemonic(self) -> &'static str {
                match self { $(Self::$name { .. } => $mnemonic),* }
            }

            pub fn each_operand(self, mut visit: impl FnMut(Operand)) {
                match self { $(Self::$name $({ $($operand),* })? => { $($(visit($operand.into());)*)? })* }
            }

            pub fn each_label_mut(&mut self, mut visit: impl FnMut(&mut Label)) {
                match self {
                    $(Self::$name $({ $($operand),* })? => {
                        $($(if let Some(label) = $operand.as_label() { visit(label) })*)?
                    })*
                }
            }

            /// Whether control can pass to the next instruction.
            pub fn falls_through(self) -> bool {
                match self { $(Self::$name { .. } => Control::$control == Control::GoesOn),* }
            }

            /// Its operands must be in range.
            #[allow(unused_variables, reason = "most effects do not depend on the operands")]
            pub fn effect(self, widths: &impl Widths) -> StackEffect {
                let $fields = |variant| widths.fields(variant);
                let $arity = |function| widths.arity(function);
                let $upvalues = |function| widths.upvalues(function);
                match self { $(Self::$name $({ $($operand),* })? => StackEffect { pops: $pops, pushes: $pushes }),* }
            }

            pub fn encode(self, out: &mut Vec<u8>) {
                match self {
                    $(Self::$name $({ $($operand),* })? => { out.push($byte); $($($operand.write(out);)*)? })*
                }
            }

            pub fn decode(input: &mut &[u8]) -> Result<Self, Malformed> {
                match u8::read(input)? {
                    $($byte => Ok(Self::$name $({ $($operand: Wire::read(input)?),* })?),)*
                    _ => Err("it holds an unknown opcode"),
                }
            }
        }
    };
}

instructions! {
    |fields, arity, upvalues|

    /// Pushes a small integer.
    0x01 "int" Int { value: i64 }: 0 => 1, GoesOn;
    /// Pushes a big integer, a float or a string.
    0x02 "const" Const { constant: ConstantId }: 0 => 1, GoesOn;
    /// Pushes true.
    0x03 "true" True: 0 => 1, GoesOn;
    /// Pushes false.
    0x04 "false" False: 0 => 1, GoesOn;
    /// Pushes the unit value.
    0x05 "unit" Unit: 0 => 1, GoesOn;
    /// Pushes a builtin as a function value.
    0x06 "builtin" Builtin { builtin: Builtin }: 0 => 1, GoesOn;
    /// Pushes null.
    0x07 "null" Null: 0 => 1, GoesOn;

    /// Pushes a copy of a position of the frame.
    0x10 "local" Local { position: Position }: 0 => 1, GoesOn;
    /// Pops a value into a position of the frame.
    0x11 "store" Store { position: Position }: 1 => 0, GoesOn;
    /// Pushes an upvalue of the running closure.
    0x12 "upvalue" Upvalue { upvalue: UpvalueId }: 0 => 1, GoesOn;
    /// Pushes a global.
    0x13 "global" Global { global: GlobalId }: 0 => 1, GoesOn;
    /// Pops a value into a global.
    0x14 "set_global" SetGlobal { global: GlobalId }: 1 => 0, GoesOn;
    /// Discards values.
    0x15 "pop" Pop { count: u32 }: count => 0, GoesOn;
    /// Discards the `count` values beneath the top `keep`.
    0x16 "slide" Slide { keep: u32, count: u32 }: keep + count => keep, GoesOn;
    /// Pushes `count` upvalues of the running closure, from this one on.
    0x17 "upvalues" Upvalues { upvalue: UpvalueId, count: u32 }: 0 => count, GoesOn;

    /// Adds two numbers; under the float model, also joins two strings.
    0x20 "add" Add: 2 => 1, GoesOn;
    /// Subtracts the top number from the one beneath it.
    0x21 "sub" Sub: 2 => 1, GoesOn;
    /// Multiplies two numbers.
    0x22 "mul" Mul: 2 => 1, GoesOn;
    /// Divides by the top number; integers truncate toward zero.
    0x23 "div" Div: 2 => 1, GoesOn;
    /// The remainder of a truncating division, with the dividend's sign.
    0x24 "rem" Rem: 2 => 1, GoesOn;
    /// Negates a number.
    0x25 "neg" Neg: 1 => 1, GoesOn;
    /// Whether two numbers are equal; under the float model, every comparison also takes two strings.
    0x26 "eq" Eq: 2 => 1, GoesOn;
    /// Whether two numbers differ.
    0x27 "ne" Ne: 2 => 1, GoesOn;
    /// Whether the lower operand is less than the top one.
    0x28 "lt" Lt: 2 => 1, GoesOn;
    /// Whether it is less or equal.
    0x29 "le" Le: 2 => 1, GoesOn;
    /// Whether it is greater.
    0x2A "gt" Gt: 2 => 1, GoesOn;
    /// Whether it is greater or equal.
    0x2B "ge" Ge: 2 => 1, GoesOn;
    /// Negates a boolean.
    0x2C "not" Not: 1 => 1, GoesOn;
    /// Whether two values of any kinds are the same number, string, constant or object.
    0x2D "identical" Identical: 2 => 1, GoesOn;

    /// Joins two strings.
    0x30 "concat" Concat: 2 => 1, GoesOn;
    /// The number of bytes in a string.
    0x31 "size" Size: 1 => 1, GoesOn;
    /// The byte of a string at the index on top; throws if there is none.
    0x32 "byte_at" ByteAt: 2 => 1, GoesOn;

    /// Builds a variant from its fields, the first lowest.
    0x40 "make" Make { variant: VariantId }: fields(variant) => 1, GoesOn;
    /// Replaces that variant with its fields; any other value is an error.
    0x41 "unpack" Unpack { variant: VariantId }: 1 => fields(variant), GoesOn;
    /// Replaces that variant with its fields; pops any other value and jumps.
    0x42 "case" Case { variant: VariantId, label: Label }: 1 => fields(variant), GoesOn;
    /// Pops a value and jumps to the table's label for its variant, or else to the table's default.
    0x43 "switch" Switch { table: TableId }: 1 => 0, Ends;
    /// Ends the run with an error: no case matches the value.
    0x44 "no_match" NoMatch: 1 => 0, Ends;

    /// Builds a closure from its upvalues, the first lowest.
    0x50 "closure" Closure { function: FunctionId }: upvalues(function) => 1, GoesOn;
    /// Builds a closure with the same upvalues as the running one.
    0x51 "sibling" Sibling { function: FunctionId }: 0 => 1, GoesOn;
    /// Pushes the running closure.
    0x52 "current" Current: 0 => 1, GoesOn;
    /// Pushes an empty cell.
    0x53 "new_cell" NewCell: 0 => 1, GoesOn;
    /// Replaces a cell with its content; an empty one is an error that quotes the name.
    0x54 "cell_get" CellGet { name: NameId }: 1 => 1, GoesOn;
    /// Puts the top value into the cell beneath it, and leaves unit.
    0x55 "cell_set" CellSet: 2 => 1, GoesOn;
    /// Replaces a value with a new cell that holds it.
    0x56 "cell" Cell: 1 => 1, GoesOn;

    /// Jumps forward.
    0x60 "jump" Jump { label: Label }: 0 => 0, Ends;
    /// Pops a boolean and jumps forward if it is false.
    0x61 "jump_if_false" JumpIfFalse { label: Label }: 1 => 0, GoesOn;
    /// Pops a boolean and jumps forward if it is true.
    0x62 "jump_if_true" JumpIfTrue { label: Label }: 1 => 0, GoesOn;
    /// Jumps backward, for one unit of fuel.
    0x63 "loop" Loop { label: Label }: 0 => 0, Ends;

    /// Replaces a function and its arguments with the result.
    0x70 "call" Call { count: u32 }: count + 1 => 1, GoesOn;
    /// Pushes the placeholder that a direct call's result will replace.
    0x71 "frame" Frame: 0 => 1, GoesOn;
    /// Replaces a placeholder and the arguments with the result of a function that has no upvalues.
    0x72 "call_direct" CallDirect { function: FunctionId }: arity(function) + 1 => 1, GoesOn;
    /// Replaces the arguments with the result of a builtin.
    0x73 "call_builtin" CallBuiltin { builtin: Builtin, count: u32 }: count => 1, GoesOn;
    /// Calls the function beneath the arguments in place of the running one.
    0x74 "tail_call" TailCall { count: u32 }: count + 1 => 0, Ends;
    /// Calls a function that has no upvalues in place of the running one.
    0x75 "tail_call_direct" TailCallDirect { function: FunctionId }: arity(function) => 0, Ends;
    /// Returns the top value.
    0x76 "return" Return: 1 => 0, Ends;
    /// Replaces a function and an array with the result of a call whose arguments are its elements.
    0x77 "call_spread" CallSpread: 2 => 1, GoesOn;
    /// Makes that call in place of the running function.
    0x78 "tail_call_spread" TailCallSpread: 2 => 0, Ends;
    /// Whether a value is a closure whose second entry takes `count` arguments.
    0x79 "has_entry" HasEntry { count: u32 }: 1 => 1, GoesOn;
    /// Replaces such a closure and the arguments with the result of its second entry.
    0x7A "call_entry" CallEntry { count: u32 }: count + 1 => 1, GoesOn;
    /// Makes that call in place of the running function.
    0x7B "tail_call_entry" TailCallEntry { count: u32 }: count + 1 => 0, Ends;
    /// Replaces a closure and the arguments with the result of a function that runs with that closure.
    0x7C "call_with" CallWith { function: FunctionId }: arity(function) + 1 => 1, GoesOn;
    /// Makes that call in place of the running function.
    0x7D "tail_call_with" TailCallWith { function: FunctionId }: arity(function) + 1 => 0, Ends;
    /// Whether `has_entry` holds, and that entry has a `local` of each parameter before its last.
    0x7E "has_full_entry" HasFullEntry { count: u32 }: 1 => 1, GoesOn;

    /// Opens a handler at the label, where a throw arrives with the stack as it is now plus the thrown value.
    0x80 "try" Try { label: Label }: 0 => 0, GoesOn;
    /// Closes the innermost handler.
    0x81 "end_try" EndTry: 0 => 0, GoesOn;
    /// Throws the top value to the innermost handler, closing it, for one unit of fuel.
    0x82 "throw" Throw: 1 => 0, Ends;
    /// Ends the run with an error: the name is not defined.
    0x83 "unbound" Unbound { name: NameId }: 0 => 0, Ends;

    /// Builds a pair from its head and its tail.
    0x90 "pair" Pair: 2 => 1, GoesOn;
    /// Replaces a pair with its head.
    0x91 "head" Head: 1 => 1, GoesOn;
    /// Replaces a pair with its tail.
    0x92 "tail" Tail: 1 => 1, GoesOn;
    /// Makes the top value the head of the pair beneath it, and leaves unit.
    0x93 "set_head" SetHead: 2 => 1, GoesOn;
    /// Makes the top value the tail of the pair beneath it, and leaves unit.
    0x94 "set_tail" SetTail: 2 => 1, GoesOn;
    /// Builds an array from its elements, the first lowest.
    0x95 "array" Array { count: u32 }: count => 1, GoesOn;
    /// Replaces an array and an index with that element, or with unit past the end.
    0x96 "element" Element: 2 => 1, GoesOn;
    /// Takes an array, an index and a value; stores the value, lengthening the array if need be, and leaves unit.
    0x97 "set_element" SetElement: 3 => 1, GoesOn;
    /// Adds the elements of the top array to the end of the array beneath it, and leaves unit.
    0x98 "extend" Extend: 2 => 1, GoesOn;
}

impl Instr {
    /// The shortest instruction that calls a builtin with this many arguments.
    pub fn for_builtin(builtin: Builtin, count: u32) -> Self {
        match (builtin, count) {
            (Builtin::Pair, 2) => Self::Pair,
            (Builtin::Head, 1) => Self::Head,
            (Builtin::Tail, 1) => Self::Tail,
            (Builtin::SetHead, 2) => Self::SetHead,
            (Builtin::SetTail, 2) => Self::SetTail,
            _ => Self::CallBuiltin { builtin, count },
        }
    }
}

impl From<Arith> for Instr {
    fn from(operator: Arith) -> Self {
        match operator {
            Arith::Add => Self::Add,
            Arith::Sub => Self::Sub,
            Arith::Mul => Self::Mul,
            Arith::Div => Self::Div,
            Arith::Rem => Self::Rem,
        }
    }
}

impl From<Compare> for Instr {
    fn from(operator: Compare) -> Self {
        match operator {
            Compare::Eq => Self::Eq,
            Compare::Ne => Self::Ne,
            Compare::Lt => Self::Lt,
            Compare::Le => Self::Le,
            Compare::Gt => Self::Gt,
            Compare::Ge => Self::Ge,
        }
    }
}
