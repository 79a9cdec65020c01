//! The operators that TIFAE, ATFAE and Source have in common with C.

use crate::ir::Op;
use crate::model::{Arith, Compare};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Negate,
    Not,
}

impl From<Unary> for Op {
    fn from(operator: Unary) -> Self {
        match operator {
            Unary::Negate => Op::Neg,
            Unary::Not => Op::Not,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Logical {
    And,
    Or,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Arith(Arith),
    Compare(Compare),
    Logical(Logical),
}

impl Binary {
    /// From 1 for the loosest. All of them group to the left.
    pub fn precedence(self) -> u8 {
        match self {
            Self::Logical(Logical::Or) => 1,
            Self::Logical(Logical::And) => 2,
            Self::Compare(Compare::Eq | Compare::Ne) => 3,
            Self::Compare(_) => 4,
            Self::Arith(Arith::Add | Arith::Sub) => 5,
            Self::Arith(_) => 6,
        }
    }
}
