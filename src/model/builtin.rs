//! The functions that the machine provides: their numbers, names and parameters.

use std::ops::RangeInclusive;

use super::Numbers;

macro_rules! builtins {
    ($($variant:ident $name:literal $parameters:literal;)*) => {
        /// The position of a row is its number in bytecode files, so new rows go last.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Builtin { $($variant),* }

        impl Builtin {
            pub const ALL: &[Builtin] = &[$(Self::$variant),*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name),* }
            }

            /// The parameter list in JavaScript's notation.
            pub fn parameters(self) -> &'static str {
                match self { $(Self::$variant => $parameters),* }
            }

            /// How many arguments it takes.
            pub fn arity(self) -> RangeInclusive<u32> {
                match self { $(Self::$variant => const { arity_of($parameters) }),* }
            }
        }
    };
}

builtins! {
    Print "print" "text";
    Argc "argc" "unit";
    Arg "arg" "index";
    Fail "fail" "text";
    Display "display" "val, prepend = undefined";
    RawDisplay "raw_display" "str, prepend = undefined";
    Error "error" "str, prepend = undefined";
    Stringify "stringify" "val, indent = 2, maxLineLength = 80";
    Prompt "prompt" "str";
    ParseInt "parse_int" "str, radix";
    CharAt "char_at" "str, index";
    Arity "arity" "f";
    GetTime "get_time" "";
    IsBoolean "is_boolean" "val";
    IsFunction "is_function" "val";
    IsNumber "is_number" "val";
    IsString "is_string" "val";
    IsUndefined "is_undefined" "val";
    Random "math_random" "";
    Max "math_max" "...values";
    Min "math_min" "...values";
    Hypot "math_hypot" "...values";
    Atan2 "math_atan2" "a, b";
    Imul "math_imul" "a, b";
    Pow "math_pow" "a, b";
    Abs "math_abs" "a";
    Acos "math_acos" "a";
    Acosh "math_acosh" "a";
    Asin "math_asin" "a";
    Asinh "math_asinh" "a";
    Atan "math_atan" "a";
    Atanh "math_atanh" "a";
    Cbrt "math_cbrt" "a";
    Ceil "math_ceil" "a";
    Clz32 "math_clz32" "a";
    Cos "math_cos" "a";
    Cosh "math_cosh" "a";
    Exp "math_exp" "a";
    Expm1 "math_expm1" "a";
    Floor "math_floor" "a";
    Fround "math_fround" "a";
    Log "math_log" "a";
    Log1p "math_log1p" "a";
    Log2 "math_log2" "a";
    Log10 "math_log10" "a";
    Round "math_round" "a";
    Sign "math_sign" "a";
    Sin "math_sin" "a";
    Sinh "math_sinh" "a";
    Sqrt "math_sqrt" "a";
    Tan "math_tan" "a";
    Tanh "math_tanh" "a";
    Trunc "math_trunc" "a";
}

impl Builtin {
    /// Whether a module with this number model may name it.
    pub fn is_available(self, numbers: Numbers) -> bool {
        matches!(self, Self::Print | Self::Argc | Self::Arg | Self::Fail) != (numbers == Numbers::Float)
    }
}

const fn arity_of(parameters: &str) -> RangeInclusive<u32> {
    let mut rest = parameters.as_bytes();
    let (mut all, mut optional) = (!rest.is_empty() as u32, 0);
    while let [first, others @ ..] = rest {
        match first {
            b'.' => return all - 1..=u32::MAX,
            b',' => all += 1,
            b'=' => optional += 1,
            _ => {}
        }
        rest = others;
    }
    all - optional..=all
}
