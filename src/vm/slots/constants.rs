//! The words for a module's constants, and which constants an instruction may hold as operands.

use rustc_hash::FxHashSet;

use super::code::Operation;
use crate::bytecode::{FunctionId, Module};
use crate::model::{Arith, Compare, Constant, ConstantId, Linkage, VariantId};
use crate::syntax::Table;
use crate::vm::memory::{ConstantClosure, ConstantPool, LONGEST_FLAT_JOIN};
use crate::vm::word::{Encoding, Immediate, Word};

pub struct Constants {
    pub encoding: Encoding,
    pub values: Table<ConstantId, Word>,
    /// The one closure of each function that has no upvalues.
    pub closures: Table<FunctionId, Option<ConstantClosure>>,
    /// The machine's number for each of the module's variants.
    pub variants: Table<VariantId, VariantId>,
    pub pool: ConstantPool,
    short_texts: FxHashSet<Word>,
}

impl Constants {
    pub fn of(module: &Module, linkage: &Linkage) -> Self {
        let encoding = Encoding::of(module.dialect.numbers);
        let mut pool = ConstantPool::new(encoding);
        let (mut values, mut short_texts) = (Table::default(), FxHashSet::default());
        for constant in module.constants.rows() {
            let word = match constant {
                Constant::Float(bits) => Word::float(f64::from_bits(*bits)),
                Constant::Integer(number) => pool.big(number),
                Constant::Text(bytes) => pool.text(bytes),
            };
            if encoding.has_floats()
                && matches!(constant, Constant::Text(bytes) if bytes.len() <= LONGEST_FLAT_JOIN)
            {
                short_texts.insert(word);
            }
            values.push(word);
        }
        let mut closures = Table::default();
        for function in module.functions.rows() {
            closures.push(
                function.upvalues.is_empty().then(|| pool.closure(function.arity, function.is_variadic)),
            );
        }
        Self { encoding, values, closures, variants: linkage.variants.clone(), pool, short_texts }
    }

    /// Whether it is a string that can be compared, and that only a flat one can equal.
    pub fn is_short_text(&self, word: Word) -> bool {
        self.short_texts.contains(&word)
    }

    pub fn variant_without_fields(&self, variant: VariantId) -> Word {
        self.encoding.immediate(Immediate::Variant(self.variants[variant]))
    }
}

/// Where a constant stands among the two operands of an instruction.
#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Left,
    Right,
}

/// What becomes of an operation's result.
#[derive(Clone, Copy, PartialEq)]
pub enum Use {
    Stored,
    Tested,
}

/// Whether a constant stays in an instruction. Any other is first moved to a slot, where the handlers for
/// all kinds of values find it.
pub fn stays_constant(
    operation: Operation,
    result: Use,
    side: Side,
    word: Word,
    constants: &Constants,
) -> bool {
    let encoding = constants.encoding;
    let is_number = encoding.int(word).is_some() || encoding.float(word).is_some_and(f64::is_finite);
    match operation {
        Operation::Arith(Arith::Add | Arith::Sub | Arith::Mul) => is_number,
        Operation::Arith(Arith::Div) if encoding.has_floats() => is_number,
        Operation::Arith(Arith::Div | Arith::Rem) => {
            side == Side::Right && small_divisor(word, encoding).is_some()
        }
        Operation::Compare(_) if is_number => result == Use::Tested,
        Operation::Compare(Compare::Eq | Compare::Ne) => {
            result == Use::Tested && constants.is_short_text(word)
        }
        Operation::Identical => {
            result == Use::Tested
                && (is_number || encoding.as_immediate(word).is_some() || constants.is_short_text(word))
        }
        Operation::Element => side == Side::Right && encoding.float(word).is_some_and(is_small_natural),
        _ => false,
    }
}

/// A number that division by multiplication serves.
pub fn small_divisor(word: Word, encoding: Encoding) -> Option<u32> {
    let whole = match encoding.float(word) {
        Some(float) if is_small_natural(float) => float as i64,
        _ => encoding.int(word)?.get(),
    };
    u32::try_from(whole).ok().filter(|&divisor| divisor >= 2)
}

fn is_small_natural(number: f64) -> bool {
    number < f64::from(u32::MAX) && f64::from(number as u32) == number
}
