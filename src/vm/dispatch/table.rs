//! The table of handlers. A row reads
//!
//! ```text
//! Name { inputs } -> outcome = function, else second attempt;
//! ```
//!
//! The kinds of its operands say which slots it reads and writes, and where it leads. The inputs become
//! the function's arguments, converted to the types that it asks for, and the outcome takes its result. If
//! that yields `None`, the second attempt gets the same inputs; after that, the slow path takes over.
//!
//! `K` marks a constant operand and `F` the float model. `If…` jumps when its test holds.

use super::callees::{EntryOf, FirstEntry, SecondEntry, UnlessEntry};
use super::convert::IntoArgument;
use super::cpu::{Cpu, Flow, Instruction};
use super::frames::{NewFrame, SameFrame};
use super::inputs::{
    ANY_SIZE, Arguments, Captured, ClosureOf, Constant, GlobalAt, Input, Listed, Output, Randomness,
};
use super::inputs::{Piped, Read, SlotList, Variant};
use super::outcomes::{
    self, Branch, JumpTable, Leads, Next, Outcome, Scatter, ScatterList, SearchTable, StepCounter, Write,
    WriteFloat, WriteList,
};
use super::row::rows;
use super::threading::{Pace, THREADED, Work, handler};
use super::usage::{Operand, Successor, Usage};
use super::{calls, exceptions};
use crate::model::Builtin;
use crate::vm::handlers::floats::Modulus;
use crate::vm::handlers::integers::{Divisor, Interval, OrEqual, PowerOfTwo};
use crate::vm::handlers::{
    Comparison, Equality, Order, arrays, bigs, control, data, floats, integers, output, random, strings,
};
use crate::vm::intrinsics::Rounding;
use crate::vm::math::{BinaryFunction, UnaryFunction};
use crate::vm::memory::{Model, Selection};
use crate::vm::word::Int;

/// One step of a fused sequence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Step {
    pub row: RowId,
    /// Whether its piped operand is the result of the step before it.
    pub is_piped: bool,
}

rows! {
    Any {
        Slow {} -> stop: calls::SlowPath = control::never;
        Move { from: Piped } -> to: Write = data::copy;
        Const { value: Constant } -> to: Write = data::copy;
        Upvalue { upvalue: Captured } -> to: Write = data::copy;
        Upvalues { running: Piped, first: usize } -> slots: WriteList = data::upvalues_from;
        Environment { closure: Piped, upvalues: u32 } -> to: Write = data::environment;
        Global { global: GlobalAt } -> to: Write = data::global;
        SetGlobal { value: Piped, global: GlobalAt } -> next: Next = data::set_global;
        Not { truth: Piped } -> to: Write = data::not;
        NewCell { content: Piped } -> to: Write = data::new_cell;
        NewCellK { content: Constant } -> to: Write = data::new_cell;
        CellGet { cell: Piped } -> to: Write = data::cell_content;
        CellSet { cell: Read, content: Piped } -> next: Next = data::set_cell;

        Closure1 { upvalues: Listed<1>, function: ClosureOf<1> } -> to: Write = data::build;
        Closure2 { upvalues: Listed<2>, function: ClosureOf<2> } -> to: Write = data::build;
        Closure3 { upvalues: Listed<3>, function: ClosureOf<3> } -> to: Write = data::build;
        Closure4 { upvalues: Listed<4>, function: ClosureOf<4> } -> to: Write = data::build;
        ClosureList { upvalues: SlotList, function: ClosureOf<ANY_SIZE> } -> to: Write = data::build;
        Sibling { running: Piped, function: ClosureOf<ANY_SIZE> } -> to: Write = data::sibling;
        MakeList { fields: SlotList, variant: Variant<ANY_SIZE> } -> to: Write = data::build;
        CaseList { value: Piped, variant: Variant<ANY_SIZE> } -> fields: ScatterList = data::fields;
        Search { value: Piped } -> arms: SearchTable = data::variant_in_any_model;

        /// For a constant that is the same only as itself: a variant without fields, or null, say.
        IfIs { value: Piped, constant: Constant } -> target: Branch = data::is_constant::<true>;
        IfIsNot { value: Piped, constant: Constant } -> target: Branch = data::is_constant::<false>;
        IfBool { value: Piped, wanted: Constant } -> target: Branch = control::is_boolean;
        Jump {} -> target: outcomes::Jump = control::always;
        Loop {} -> target: outcomes::Loop = control::always;
        Call { callee: Piped, arguments: Arguments } -> call: calls::Call<NewFrame, FirstEntry>
            = control::callee, else control::other_callee;
        CallDirect {} -> call: calls::CallDirect = control::always;
        TailCall { callee: Piped, arguments: Arguments } -> call: calls::Call<SameFrame, FirstEntry>
            = control::callee, else control::other_callee;
        CallSpread { callee: Piped, array: Read } -> call: calls::Spread<NewFrame> = control::spread;
        TailCallSpread { callee: Piped, array: Read } -> call: calls::Spread<SameFrame> = control::spread;
        Heading {} -> entry: EntryOf = control::never;
        IfNoEntry { callee: Piped } -> target: UnlessEntry = data::copy;
        CallEntry { callee: Piped } -> call: calls::Call<NewFrame, SecondEntry> = data::copy;
        TailCallEntry { callee: Piped } -> call: calls::Call<SameFrame, SecondEntry> = data::copy;
        Return { value: Piped } -> caller: calls::Return = data::copy;
        ReturnK { value: Constant } -> caller: calls::Return = data::copy;
        Try {} -> catch: exceptions::OpenTry = control::always;
        EndTry {} -> next: exceptions::CloseTry = control::always;
        Throw { value: Piped } -> catcher: exceptions::Throw = data::copy;
    }

    Integers {
        Add { left: Piped, right: Read } -> to: Write = integers::add, else bigs::add;
        AddK { left: Piped, right: Int } -> to: Write = integers::add, else bigs::add_constant;
        Sub { left: Piped, right: Read } -> to: Write = integers::subtract, else bigs::subtract;
        KSub { right: Piped, left: Int } -> to: Write = integers::subtract_from, else bigs::subtract_from;
        Mul { left: Piped, right: Read } -> to: Write = integers::multiply, else bigs::multiply;
        MulK { left: Piped, factor: i64 } -> to: Write = integers::scale, else bigs::scale;
        Div { left: Piped, right: Read } -> to: Write = integers::divide, else bigs::divide;
        DivK { left: Piped, divisor: Divisor } -> to: Write = integers::divide_by_constant, else bigs::divide_by_constant;
        DivPow2 { left: Piped, divisor: PowerOfTwo } -> to: Write
            = integers::divide_by_power_of_two, else bigs::divide_by_power_of_two;
        Rem { left: Piped, right: Read } -> to: Write = integers::remainder, else bigs::remainder;
        RemK { left: Piped, divisor: Divisor } -> to: Write
            = integers::remainder_by_constant, else bigs::remainder_by_constant;
        RemPow2 { left: Piped, divisor: PowerOfTwo } -> to: Write
            = integers::remainder_by_power_of_two, else bigs::remainder_by_power_of_two;
        Test { left: Piped, right: Read, comparison: Comparison } -> to: Write = integers::compare, else bigs::compare;
        IfLess { left: Piped, right: Read, or_equal: OrEqual } -> target: Branch = integers::is_less, else bigs::is_less;
        IfEq { left: Piped, right: Read } -> target: Branch = integers::is_equal::<true>, else bigs::is_equal::<true>;
        IfNe { left: Piped, right: Read } -> target: Branch = integers::is_equal::<false>, else bigs::is_equal::<false>;
        IfRange { value: Piped, interval: Interval } -> target: Branch = integers::is_within, else bigs::is_within;

        Make1 { fields: Listed<1>, variant: Variant<1> } -> to: Write = data::build;
        Make2 { fields: Listed<2>, variant: Variant<2> } -> to: Write = data::build;
        Make3 { fields: Listed<3>, variant: Variant<3> } -> to: Write = data::build;
        Make4 { fields: Listed<4>, variant: Variant<4> } -> to: Write = data::build;
        Make5 { fields: Listed<5>, variant: Variant<5> } -> to: Write = data::build;
        Make6 { fields: Listed<6>, variant: Variant<6> } -> to: Write = data::build;
        Case1 { value: Piped, variant: Variant<1> } -> fields: Scatter<1> = data::fields;
        Case2 { value: Piped, variant: Variant<2> } -> fields: Scatter<2> = data::fields;
        Case3 { value: Piped, variant: Variant<3> } -> fields: Scatter<3> = data::fields;
        Case4 { value: Piped, variant: Variant<4> } -> fields: Scatter<4> = data::fields;
        Case5 { value: Piped, variant: Variant<5> } -> fields: Scatter<5> = data::fields;
        Case6 { value: Piped, variant: Variant<6> } -> fields: Scatter<6> = data::fields;
        Pick1 { value: Piped, selection: Selection<1> } -> fields: Scatter<1> = data::selected;
        Pick2 { value: Piped, selection: Selection<2> } -> fields: Scatter<2> = data::selected;
        Switch { value: Piped } -> arms: JumpTable = data::variant;

        Size { text: Piped } -> to: Write = strings::size;
        ByteAt { text: Piped, index: Read } -> to: Write = strings::byte_at;
        Concat { left: Piped, right: Read } -> to: Write = strings::join_short, else strings::join;
        Print { text: Piped, output: Output } -> to: Write = output::print;
    }

    Floats {
        FAdd { left: Piped, right: Read, order: Order } -> to: WriteFloat = floats::add, else strings::add;
        FAddK { left: Piped, right: f64 } -> to: WriteFloat = floats::add_constant;
        FSub { left: Piped, right: Read } -> to: WriteFloat = floats::subtract;
        FSubFrom { right: Piped, left: Read } -> to: WriteFloat = floats::subtract_from;
        FKSub { right: Piped, left: f64 } -> to: WriteFloat = floats::subtract_from;
        FMul { left: Piped, right: Read } -> to: WriteFloat = floats::multiply;
        FMulK { left: Piped, right: f64 } -> to: WriteFloat = floats::multiply;
        FDiv { left: Piped, right: Read } -> to: WriteFloat = floats::divide;
        FDivInto { right: Piped, left: Read } -> to: WriteFloat = floats::divide_into;
        FDivK { left: Piped, right: f64 } -> to: WriteFloat = floats::divide;
        FKDiv { right: Piped, left: f64 } -> to: WriteFloat = floats::divide_into;
        FRem { left: Piped, right: Read, rounding: Rounding } -> to: WriteFloat = floats::remainder, else floats::any_remainder;
        FRemK { left: Piped, modulus: Modulus } -> to: WriteFloat
            = floats::remainder_by_constant, else floats::any_remainder_by_constant;
        FAbs { number: Piped } -> to: WriteFloat = floats::absolute;
        FSqrt { number: Piped } -> to: WriteFloat = floats::square_root;
        FFloor { number: Piped, rounding: Rounding } -> to: WriteFloat = floats::floor;
        FMax { left: Piped, right: Read } -> to: WriteFloat = floats::maximum;
        FMin { left: Piped, right: Read } -> to: WriteFloat = floats::minimum;
        FMath1 { number: Piped, function: UnaryFunction } -> to: WriteFloat = floats::apply_unary;
        FMath2 { left: Piped, right: Read, function: BinaryFunction } -> to: WriteFloat = floats::apply_binary;
        FMathList { numbers: SlotList, function: Builtin } -> to: Write = floats::apply_to_slots;
        Random { dice: Randomness } -> to: Write = random::roll;
        /// `i = i + step` at the end of a loop.
        Count { sum: Read, step: Piped } -> counter: StepCounter = floats::step, else strings::extend;
        CountK { step: f64 } -> counter: StepCounter = floats::constant_step;
        FTest { left: Piped, right: Read, comparison: Comparison, equality: Equality } -> to: Write
            = floats::compare, else strings::compare;
        FIfLt { left: Piped, right: Read } -> target: Branch = floats::is_less, else strings::is_less;
        FIfLe { left: Piped, right: Read } -> target: Branch = floats::is_at_most, else strings::is_at_most;
        FIfGt { left: Piped, right: Read } -> target: Branch = floats::is_greater, else strings::is_greater;
        FIfGe { left: Piped, right: Read } -> target: Branch = floats::is_at_least, else strings::is_at_least;
        FIfEq { left: Piped, right: Read, equality: Equality } -> target: Branch
            = floats::is_equal::<true>, else strings::is_equal::<true>;
        FIfNe { left: Piped, right: Read, equality: Equality } -> target: Branch
            = floats::is_equal::<false>, else strings::is_equal::<false>;
        FIfLtK { left: Piped, right: f64 } -> target: Branch = floats::is_less;
        FIfGtK { left: Piped, right: f64 } -> target: Branch = floats::is_greater;
        FIfEqK { left: Piped, right: f64, equality: Equality } -> target: Branch
            = floats::is_equal::<true>, else floats::is_other_kind_equal::<true>;
        FIfNeK { left: Piped, right: f64, equality: Equality } -> target: Branch
            = floats::is_equal::<false>, else floats::is_other_kind_equal::<false>;

        IfText { value: Piped, text: Constant, equality: Equality } -> target: Branch = strings::is_this_text::<true>;
        IfNotText { value: Piped, text: Constant, equality: Equality } -> target: Branch = strings::is_this_text::<false>;
        CharAt { text: Piped, index: Read } -> to: Write = strings::char_at;
        Stringify { value: Piped } -> to: Write = strings::stringify;
        ParseInt { text: Piped, radix: Read } -> to: Write = strings::parse_decimal;
        Display { value: Piped, output: Output } -> to: Write = output::display;
        IsKind { value: Piped, test: Builtin } -> to: Write = data::is_kind;
        IfNumber { value: Piped, wanted: bool } -> target: Branch = data::is_number_as_wanted;
        IfString { value: Piped, wanted: bool } -> target: Branch = data::is_string_as_wanted;
        IfKind { value: Piped, test: Builtin, wanted: bool } -> target: Branch = data::is_kind_as_wanted;

        Pair { head: Read, tail: Piped } -> to: Write = arrays::pair;
        Head { pair: Piped } -> to: Write = arrays::head;
        Tail { pair: Piped } -> to: Write = arrays::tail;
        SetHead { pair: Read, head: Piped } -> next: Next = arrays::set_head;
        SetTail { pair: Read, tail: Piped } -> next: Next = arrays::set_tail;
        IfPair { value: Piped } -> target: Branch = arrays::is_pair::<true>;
        IfNotPair { value: Piped } -> target: Branch = arrays::is_pair::<false>;
        Array { elements: SlotList } -> to: Write = arrays::array;
        Length { array: Piped } -> to: Write = arrays::length;
        Element { array: Piped, index: Read } -> to: Write = arrays::element, else arrays::missing_element;
        /// The same, for an index that has just been computed.
        ElementAt { array: Read, index: Piped } -> to: Write = arrays::element, else arrays::missing_element;
        ElementK { array: Piped, index: usize } -> to: Write = arrays::element_at, else arrays::missing_element_at;
        SetElement { array: Read, index: Read, element: Piped } -> next: Next = arrays::set_element, else arrays::append;
        SetElementK { array: Read, index: usize, element: Piped } -> next: Next
            = arrays::set_element_at, else arrays::append_at;
        /// Stores a constant.
        Fill { array: Read, index: Piped, element: Constant } -> next: Next = arrays::set_element, else arrays::append;
    }
}
