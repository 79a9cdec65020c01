//! A compiled program: its functions, and the tables that their instructions point into.

use super::{Label, TableId, UpvalueId, Widths};
use crate::model::{
    Constant, ConstantId, Dialect, GlobalId, Linkage, NameId, ResultLine, Site, SiteId, Variant, VariantId,
};
use crate::syntax::{SourceMap, Span, Table, index_type};

index_type! {
    FunctionId;
}

#[derive(Clone, Debug)]
pub struct Module {
    pub dialect: Dialect,
    /// The program's type as its language prints it, unless it was compiled unchecked.
    pub result_type: Option<String>,
    pub result_line: ResultLine,
    pub names: Table<NameId, String>,
    pub constants: Table<ConstantId, Constant>,
    pub variants: Table<VariantId, Variant>,
    pub globals: Table<GlobalId, NameId>,
    /// The first is the program itself.
    pub functions: Table<FunctionId, Function>,
    /// What functions print as. Nested functions share their part of it.
    pub function_text: String,
    pub sites: Table<SiteId, Site>,
    pub sources: SourceMap,
}

impl Module {
    pub const MAIN: FunctionId = FunctionId(0);

    /// The linkage of a module that shares nothing.
    pub fn own_linkage(&self) -> Linkage {
        Linkage {
            variants: self.variants.iter().map(|(id, _)| id).collect::<Vec<_>>().into(),
            globals: self.globals.iter().map(|(id, _)| id).collect::<Vec<_>>().into(),
        }
    }
}

impl Widths for Module {
    fn fields(&self, variant: VariantId) -> u32 {
        self.variants[variant].fields
    }

    fn arity(&self, function: FunctionId) -> u32 {
        self.functions[function].arity
    }

    fn upvalues(&self, function: FunctionId) -> u32 {
        self.functions[function].upvalues.len() as u32
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Function {
    pub name: NameId,
    /// The number of parameters.
    pub arity: u32,
    /// Whether the last parameter receives an array of the rest of the arguments.
    pub is_variadic: bool,
    /// Its second entry: a function that runs with this one's closure, and takes the arguments of several calls.
    pub entry: Option<FunctionId>,
    pub upvalues: Table<UpvalueId, NameId>,
    /// Its part of the module's function text, if it prints as more than `<function>`.
    pub text: Option<Span>,
    /// Encoded instructions.
    pub code: Vec<u8>,
    pub tables: Table<TableId, JumpTable>,
    /// From each of these instructions up to the next, the code comes from that site. Ascending.
    pub sites: Vec<(Label, SiteId)>,
    /// The variable that a `local` or `store` means, where it has a name. Ascending.
    pub local_names: Vec<(Label, NameId)>,
}

impl Function {
    pub fn site(&self, at: Label) -> Option<SiteId> {
        self.sites[..self.sites.partition_point(|&(from, _)| from <= at)].last().map(|&(_, site)| site)
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct JumpTable {
    /// Ascending by variant.
    pub arms: Vec<(VariantId, Label)>,
    pub default: Label,
}

impl JumpTable {
    pub fn labels(&self) -> impl Iterator<Item = Label> {
        self.arms.iter().map(|&(_, label)| label).chain([self.default])
    }
}
