//! A text's definitions, as a tree.

use std::ops::Range;

use super::document::Document;
use crate::lang::BinderKind;
use crate::syntax::Span;

/// Deeper definitions are left out, since a client reads the tree by recursion.
const MAX_DEPTH: usize = 16;

pub struct Symbol {
    pub name: String,
    pub kind: BinderKind,
    pub type_name: Option<String>,
    /// The whole definition, and the name in it.
    pub range: Range<usize>,
    pub name_range: Range<usize>,
    pub children: Vec<Symbol>,
}

impl Document {
    pub fn symbols(&self) -> Vec<Symbol> {
        self.analyse(|analysis| {
            let mut roots = Vec::new();
            // The definitions around the one at hand, the innermost last.
            let mut open: Vec<(Span, Symbol)> = Vec::new();
            for &(binder, extent) in &self.index.extents {
                let declared = &self.index.binders[binder];
                let Some(name) =
                    declared.span.filter(|name| !declared.name.is_empty() && extent.contains(*name))
                else {
                    continue;
                };
                while open.last().is_some_and(|(outer, _)| !outer.contains(extent)) {
                    close_innermost(&mut open, &mut roots);
                }
                if open.len() < MAX_DEPTH {
                    let symbol = Symbol {
                        name: declared.name.to_string(),
                        kind: declared.kind,
                        type_name: self.brief_type_of_name(analysis, binder),
                        range: self.offsets.range(extent),
                        name_range: self.offsets.range(name),
                        children: Vec::new(),
                    };
                    open.push((extent, symbol));
                }
            }
            while !open.is_empty() {
                close_innermost(&mut open, &mut roots);
            }
            roots
        })
    }
}

fn close_innermost(open: &mut Vec<(Span, Symbol)>, roots: &mut Vec<Symbol>) {
    let closed = open.pop().map(|(_, symbol)| symbol);
    open.last_mut().map_or(roots, |(_, outer)| &mut outer.children).extend(closed);
}
