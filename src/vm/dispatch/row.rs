//! The macro that makes all there is to know of a handler from its row in [`table`](super::table).
//!
//! ```text
//! Add { left: Piped, right: Read } -> to: Write = integers::add, else bigs::add;
//! ```
//!
//! This row becomes a struct of its operands, `Add { to, left, right }`, and two attempts at its work. With every
//! trait's method written out, its handler is:
//!
//! ```text
//! let add = the operands of the instruction at ip;
//! let left = fp[add.left];                        Input::load. After a piped step, a register has it already
//! let right = fp[add.right];
//! if left & 1 != 0 || right & 1 != 0 { second }   IntoArgument: `integers::add` takes `Int`s, so test the tags
//! let (sum, overflowed) = left + right;           integers::add, the only part that is written for this row
//! if overflowed { second }
//! fp[add.to] = sum;                               Outcome::finish, for `Write`
//! ip += 1; jump to ip.handler                     Steps::run. In a fused sequence, the next row's work is here
//!
//! second: the same with `bigs::add`, which takes any values. If that yields `None` too, leave for the slow path
//! ```
//!
//! The traits are in `inputs`, `convert`, `outcomes` and `threading`, in that order.

macro_rules! rows {
    ($(
        $model:ident {$(
            $(#[doc = $doc:literal])*
            $name:ident $inputs:tt -> $result:ident: $outcome:ty = $first:path $(, else $second:path)?;
        )*}
    )*) => {
        $($(
            rows!(@struct $(#[doc = $doc])* $name $inputs $result: $outcome);

            impl Work for $name {
                const HAS_SECOND_ATTEMPT: bool = rows!(@has $($second)?);
                type Row = Self;

                rows!(@attempt first_attempt $model $inputs $result $first);
                $(rows!(@attempt second_attempt $model $inputs $result $second);)?
            }

            impl From<$name> for Row {
                fn from(operands: $name) -> Self {
                    Self::$name(operands)
                }
            }
        )*)*

        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum RowId { $($($name,)*)* }

        impl RowId {
            pub const ALL: &[Self] = &[$($(Self::$name,)*)*];

            pub fn successor(self) -> Successor {
                match self { $($(Self::$name => <$outcome>::SUCCESSOR,)*)* }
            }

            /// The number models that it may run under.
            pub fn model(self) -> Model {
                match self { $($(Self::$name => Model::$model,)*)* }
            }
        }

        /// A row with its operands.
        #[derive(Clone)]
        pub enum Row { $($($name($name),)*)* }

        impl Row {
            pub fn id(&self) -> RowId {
                match self { $($(Self::$name(_) => RowId::$name,)*)* }
            }

            pub fn usage(&self) -> Usage {
                let mut usage = Usage::default();
                match self { $($(Self::$name(operands) => operands.describe(&mut usage),)*)* }
                usage
            }

            pub fn instruction(self, pace: Pace) -> Instruction {
                match self {$($(
                    Self::$name(operands) => match pace {
                        Pace::FullSpeed => Instruction::new(handler::<($name, ()), THREADED>, operands),
                        Pace::SingleStep => Instruction::new(handler::<($name, ()), false>, operands),
                    },
                )*)*}
            }
        }
    };

    (@struct $(#[doc = $doc:literal])* $name:ident { $($input:ident: $kind:ty),* } $result:ident: $outcome:ty) => {
        $(#[doc = $doc])*
        #[derive(Clone)]
        #[repr(C)]
        pub struct $name {
            // First, where a return or a throw looks for what it needs of a call or a `try`.
            pub $result: $outcome,
            $(pub $input: $kind,)*
        }

        impl Operand for $name {
            fn describe(&self, usage: &mut Usage) {
                self.$result.describe(usage);
                $(self.$input.describe(usage);)*
            }
        }
    };

    (@attempt $attempt:ident $model:ident { $($input:ident: $kind:ty),* } $result:ident $function:path) => {
        #[inline(always)]
        unsafe fn $attempt(cpu: &mut Cpu) -> Option<Flow> {
            let heap = &raw const cpu.registers.heap;
            // SAFETY: `cpu` is at an instruction of this row, which the loader gives only to the models that
            // it admits. No outcome touches the heap, and nothing that is loaded outlives this function.
            unsafe {
                let operands = Instruction::operands::<Self>(cpu.ip);
                let heap = (*heap).mutator_for(Model::$model);
                $(let $input = operands.$input.load(cpu);)*
                let result = $function(heap, $($input.into_argument(heap)?),*)?;
                operands.$result.finish(cpu, heap, result)
            }
        }
    };

    (@has) => { false };
    (@has $second:path) => { true };
}
pub(super) use rows;
