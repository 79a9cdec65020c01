//! What `parse` and `tokenize` make of a text, as plain data. A front end writes it and the VM turns it into
//! lists, so neither need know the other.

use crate::syntax::{Diagnostic, Interner, index_type};

index_type! {
    /// A string of a quotation.
    TextId;
}

/// One value made of nested lists, in postfix order: a list follows its elements.
#[derive(Default)]
pub struct Quotation {
    pub items: Vec<Quoted>,
    /// In the float model's encoding.
    pub texts: Interner<TextId, Vec<u8>>,
}

#[derive(Clone, Copy)]
pub enum Quoted {
    Number(f64),
    Bool(bool),
    Text(TextId),
    /// A list of this many of the values before it. Of none, it is null.
    List(usize),
}

/// The reader of programs that a host lends to the machine.
#[derive(Clone, Copy)]
pub struct Reader {
    pub parse: fn(&str) -> Result<Quotation, Unreadable>,
    pub tokenize: fn(&str) -> Result<Quotation, Unreadable>,
    /// About the most memory that either takes for a text, in bytes.
    pub memory: fn(&str) -> usize,
}

/// What is wrong with a text.
#[derive(Debug)]
pub struct Unreadable {
    /// Its spans are in no file of the running program.
    pub error: Diagnostic,
    pub line: usize,
    pub column: usize,
}
