//! The few ways in which the languages differ once they run.

/// All that the machine needs to know of the language that a module came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dialect {
    pub numbers: Numbers,
    pub notation: Notation,
}

/// What a number is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Numbers {
    /// Integers of any size.
    Exact,
    /// Integers of 63 bits that wrap around.
    Wrapping,
    /// Doubles. Strings then hold big-endian UTF-16, whose bytes compare as its units do.
    Float,
}

/// The style in which values print.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// `Cons(1, Nil())`, `true`.
    Scala,
    /// `Some (1 :: Nil)`, `True`.
    Ml,
    /// `"text"`, `undefined`, `x => x`.
    JavaScript,
}

/// What follows a program's output when it ends well.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ResultLine {
    Nothing,
    Value,
    ValueAndType,
}
