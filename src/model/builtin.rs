//! The functions that the machine provides: their numbers, names and parameters.

use std::ops::RangeInclusive;

use super::Numbers;

macro_rules! builtins {
    ($($variant:ident $name:literal $parameters:literal $arity:expr;)*) => {
        /// The position of a row is its number in bytecode files, so new rows go last.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Builtin { $($variant),* }

        impl Builtin {
            pub const ALL: &[Builtin] = &[$(Self::$variant),*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name),* }
            }

            /// The parameter list as it prints, in JavaScript's notation.
            pub fn parameters(self) -> &'static str {
                match self { $(Self::$variant => $parameters),* }
            }

            /// How many arguments it takes.
            pub fn arity(self) -> RangeInclusive<u32> {
                match self { $(Self::$variant => $arity),* }
            }
        }
    };
}

/// As the end of an arity: there is no most.
pub const ANY: u32 = u32::MAX;

builtins! {
    Print "print" "text" 1..=1;
    Argc "argc" "unit" 1..=1;
    Arg "arg" "index" 1..=1;
    Fail "fail" "text" 1..=1;
    Display "display" "val, prepend = undefined" 1..=2;
    RawDisplay "raw_display" "str, prepend = undefined" 1..=2;
    Error "error" "str, prepend = undefined" 1..=2;
    Stringify "stringify" "val, indent = 2, maxLineLength = 80" 1..=3;
    Prompt "prompt" "str" 1..=1;
    ParseInt "parse_int" "str, radix" 2..=2;
    CharAt "char_at" "str, index" 2..=2;
    Arity "arity" "f" 1..=1;
    GetTime "get_time" "" 0..=0;
    IsBoolean "is_boolean" "val" 1..=1;
    IsFunction "is_function" "val" 1..=1;
    IsNumber "is_number" "val" 1..=1;
    IsString "is_string" "val" 1..=1;
    IsUndefined "is_undefined" "val" 1..=1;
    Random "math_random" "" 0..=0;
    Max "math_max" "...values" 0..=ANY;
    Min "math_min" "...values" 0..=ANY;
    Hypot "math_hypot" "...values" 0..=ANY;
    Atan2 "math_atan2" "a, b" 2..=2;
    Imul "math_imul" "a, b" 2..=2;
    Pow "math_pow" "a, b" 2..=2;
    Abs "math_abs" "a" 1..=1;
    Acos "math_acos" "a" 1..=1;
    Acosh "math_acosh" "a" 1..=1;
    Asin "math_asin" "a" 1..=1;
    Asinh "math_asinh" "a" 1..=1;
    Atan "math_atan" "a" 1..=1;
    Atanh "math_atanh" "a" 1..=1;
    Cbrt "math_cbrt" "a" 1..=1;
    Ceil "math_ceil" "a" 1..=1;
    Clz32 "math_clz32" "a" 1..=1;
    Cos "math_cos" "a" 1..=1;
    Cosh "math_cosh" "a" 1..=1;
    Exp "math_exp" "a" 1..=1;
    Expm1 "math_expm1" "a" 1..=1;
    Floor "math_floor" "a" 1..=1;
    Fround "math_fround" "a" 1..=1;
    Log "math_log" "a" 1..=1;
    Log1p "math_log1p" "a" 1..=1;
    Log2 "math_log2" "a" 1..=1;
    Log10 "math_log10" "a" 1..=1;
    Round "math_round" "a" 1..=1;
    Sign "math_sign" "a" 1..=1;
    Sin "math_sin" "a" 1..=1;
    Sinh "math_sinh" "a" 1..=1;
    Sqrt "math_sqrt" "a" 1..=1;
    Tan "math_tan" "a" 1..=1;
    Tanh "math_tanh" "a" 1..=1;
    Trunc "math_trunc" "a" 1..=1;
    Pair "pair" "left, right" 2..=2;
    Head "head" "xs" 1..=1;
    Tail "tail" "xs" 1..=1;
    List "list" "...values" 0..=ANY;
    IsPair "is_pair" "val" 1..=1;
    IsNull "is_null" "val" 1..=1;
    SetHead "set_head" "xs, val" 2..=2;
    SetTail "set_tail" "xs, val" 2..=2;
    IsArray "is_array" "val" 1..=1;
    ArrayLength "array_length" "arr" 1..=1;
    DisplayList "display_list" "val, prepend = undefined" 1..=2;
    ListToString "list_to_string" "xs" 1..=1;
    Parse "parse" "program_string" 1..=1;
    Tokenize "tokenize" "program_string" 1..=1;
}

impl Builtin {
    /// Whether a module with this number model may name it.
    pub fn fits(self, numbers: Numbers) -> bool {
        matches!(self, Self::Print | Self::Argc | Self::Arg | Self::Fail) != (numbers == Numbers::Float)
    }

    /// Whether it computes a number from its arguments, and does nothing else.
    pub fn is_mathematical(self) -> bool {
        (Self::Max as usize..=Self::Trunc as usize).contains(&(self as usize))
    }

    /// Whether it says what kind of value its argument is, and does nothing else.
    pub fn is_test(self) -> bool {
        use Builtin::*;
        matches!(self, IsBoolean | IsFunction | IsNumber | IsString | IsUndefined | IsPair | IsNull | IsArray)
    }
}
