//! The table of handlers: each row names one, and gives the function that does its work.
//!
//! `K` marks a constant operand and `F` the float model. `If…` jumps when its test holds. What a
//! handler passes over goes to the one after `else`, if there is one, and otherwise to the slow path.

use super::dispatch::{Handler, Link, Step, THREADED, handler, leave};
use super::handlers::{control, data, floats, integers, strings};
use super::machine::{Flow, Machine};

macro_rules! ops {
    (@second) => { leave };
    (@second $second:ident) => { handler::<(steps::$second, ()), THREADS> };
    ($($name:ident = $work:expr $(, else $second:ident)?;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Op { $($name),* }

        /// Each row as a type, so that sequences of them can be compiled into one function.
        pub mod steps {
            $(pub struct $name;)*
        }

        $(impl Step for steps::$name {
            const LINK: Link = Link { op: Op::$name, is_forwarded: false };

            #[inline(always)]
            fn run(machine: &mut Machine) -> Flow {
                $work(machine)
            }

            #[inline(always)]
            fn second<const THREADS: bool>() -> Handler {
                ops!(@second $($second)?)
            }
        })*

        impl Op {
            pub fn handler(self) -> Handler {
                match self { $(Op::$name => handler::<(steps::$name, ()), THREADED>),* }
            }

            /// A handler that stops after its one instruction.
            pub fn stepping_handler(self) -> Handler {
                match self { $(Op::$name => handler::<(steps::$name, ()), false>),* }
            }
        }
    };
}

ops! {
    Slow = control::always_slow;
    Move = data::copy;
    Const = data::constant;
    Upvalue = data::upvalue;
    Global = data::global;
    Not = data::not;
    CellGet = data::cell_get;

    Add = integers::add::<false>, else WrapAdd;
    AddK = integers::add_constant::<false>, else WrapAddK;
    Sub = integers::subtract::<false>, else WrapSub;
    KSub = integers::subtract_from_constant;
    Mul = integers::multiply::<false>, else WrapMul;
    MulK = integers::multiply_by_constant::<false>, else WrapMulK;
    Div = integers::divide;
    DivK = integers::divide_by_constant;
    DivPow2 = integers::divide_by_power_of_two;
    Rem = integers::remainder;
    RemK = integers::remainder_by_constant;
    RemPow2 = integers::remainder_by_power_of_two;
    Test = integers::test;
    IfLess = integers::if_less;
    IfEq = integers::if_equal::<true>;
    IfNe = integers::if_equal::<false>;
    IfRange = integers::if_in_range;
    WrapAdd = integers::add::<true>;
    WrapAddK = integers::add_constant::<true>;
    WrapSub = integers::subtract::<true>;
    WrapMul = integers::multiply::<true>;
    WrapMulK = integers::multiply_by_constant::<true>;

    FAdd = floats::add, else Concat;
    FAddK = floats::add_constant;
    FSub = floats::subtract;
    FKSub = floats::subtract_from_constant;
    FMul = floats::multiply;
    FMulK = floats::multiply_by_constant;
    FDiv = floats::divide;
    FDivK = floats::divide_by_constant;
    FKDiv = floats::divide_constant;
    FRem = floats::remainder, else FMod;
    FRemK = floats::remainder_by_constant, else FModK;
    FMod = floats::any_remainder;
    FModK = floats::any_remainder_by_constant;
    FAbs = floats::absolute;
    FSqrt = floats::square_root;
    FFloor = floats::floor;
    FMath1 = floats::unary_function;
    FMath2 = floats::binary_function;
    FTest = floats::test;
    FIfLt = floats::if_less, else IfText;
    FIfLe = floats::if_less_or_equal, else IfText;
    FIfEq = floats::if_equal::<true>, else IfText;
    FIfNe = floats::if_equal::<false>, else IfText;
    FIfLtK = floats::if_below_constant;
    FIfGtK = floats::if_above_constant;
    FIfEqK = floats::if_equal_to_constant::<true>;
    FIfNeK = floats::if_equal_to_constant::<false>;

    Make1 = data::make::<1>;
    Make2 = data::make::<2>;
    Make3 = data::make::<3>;
    Make4 = data::make::<4>;
    Make5 = data::make::<5>;
    Make6 = data::make::<6>;
    MakeRun = data::make_from_run;
    Case0 = data::case_without_fields;
    Case1 = data::case::<1>;
    Case2 = data::case::<2>;
    Case3 = data::case::<3>;
    Case4 = data::case::<4>;
    Case5 = data::case::<5>;
    Case6 = data::case::<6>;
    CaseRun = data::case_of_any_size;
    Closure1 = data::closure::<1>;
    Closure2 = data::closure::<2>;
    Closure3 = data::closure::<3>;
    Closure4 = data::closure::<4>;
    ClosureRun = data::closure_from_run;
    Sibling = data::sibling;
    IsKind = data::is_of_kind;

    Size = strings::size;
    ByteAt = strings::byte_at;
    CharAt = strings::char_at;
    Concat = strings::concat, else ConcatLong;
    ConcatLong = strings::concat_long;
    Print = strings::print;
    IfText = strings::if_ordered;

    IfBool = control::if_boolean;
    Try = control::open_handler;
    EndTry = control::close_handler;
    Switch = control::switch;
    Jump = control::jump;
    Loop = control::jump_for_fuel;
    Call = control::call, else CallBuiltin;
    CallBuiltin = control::call_builtin;
    CallDirect = control::call_direct;
    TailCall = control::tail_call, else TailCallBuiltin;
    TailCallBuiltin = control::tail_call_builtin;
    Return = control::return_slot;
    ReturnK = control::return_constant;
    Throw = control::throw;
}

impl Op {
    /// Whether the loader knows an instruction that can follow it without a dispatch.
    pub fn has_successor(self) -> bool {
        use Op::*;
        !matches!(self, Slow | Switch | Call | TailCall | Return | ReturnK | Throw)
    }

    /// Whether that successor is its target, and not the next instruction.
    pub fn always_jumps(self) -> bool {
        matches!(self, Self::Jump | Self::Loop | Self::CallDirect)
    }
}
