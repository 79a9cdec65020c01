//! The parameters of the call that is being typed.

use super::document::Document;
use super::types::MAX_LINE;
use crate::lang::{BinderId, BinderKind};
use crate::syntax::{Span, printable, shortened};

pub struct Signature {
    pub name: String,
    pub parameters: Vec<String>,
    /// The argument that the cursor is in, from 0.
    pub argument: usize,
    pub help: Option<&'static str>,
}

impl Document {
    pub fn signature(&self, offset: usize) -> Option<Signature> {
        let (callee, argument) = self.open_call(self.offsets.to_compiler(offset))?;
        let (_, binder) = self.index.mention_at(callee.start)?;
        let name = &self.index.binders[binder].name;
        let (parameters, help) = if self.index.binders[binder].span.is_some() {
            (self.parameters_of(binder)?, None)
        } else {
            let (call, help) = self.analyse(|analysis| analysis.phrasebook.help_on(name))?;
            let listed = call.split_once('(')?.1.strip_suffix(')')?;
            (listed.split_terminator(", ").map(String::from).collect(), Some(help))
        };
        Some(Signature { name: shown(name), parameters, argument, help })
    }

    /// The token before the innermost `(` that is open at `offset` and follows a name, and the commas since. It goes
    /// by tokens, since a call that is being typed seldom parses.
    fn open_call(&self, offset: u32) -> Option<(Span, usize)> {
        let skimmed = self.compiler.language.skim(self.file());
        let tokens = &skimmed.tokens[..skimmed.tokens.partition_point(|token| token.end <= offset)];
        let (mut depth, mut commas) = (0, 0);
        for &[before, token] in tokens.array_windows().rev() {
            match self.file().slice(token) {
                ")" | "]" | "}" => depth += 1,
                "(" | "[" | "{" if depth > 0 => depth -= 1,
                "(" if self.index.mention_at(before.start).is_some() => return Some((before, commas)),
                "(" | "[" => commas = 0,
                "{" | ";" if depth == 0 => return None,
                "," if depth == 0 => commas += 1,
                _ => {}
            }
        }
        None
    }

    /// The first parameter in a definition, and those that have the same scope.
    fn parameters_of(&self, function: BinderId) -> Option<Vec<String>> {
        let &(_, extent) = self.index.extents.iter().find(|&&(binder, _)| binder == function)?;
        let mut inside = (self.index.binders.rows().iter())
            .filter(|it| {
                it.kind == BinderKind::Parameter && it.span.is_some_and(|span| extent.contains(span))
            })
            .peekable();
        let first = *inside.peek()?;
        // A name between the two shows that the parameter is an inner function's, as in `val ys = map(x => x)`.
        let between = Span::new(self.index.binders[function].span?.end, first.span?.start);
        if self.file().slice(between).contains(|c: char| c.is_alphanumeric() || c == ')') {
            return None;
        }
        Some(inside.filter(|it| it.scope == first.scope).map(|it| shown(&it.name)).collect())
    }
}

fn shown(name: &str) -> String {
    printable(&shortened(name, MAX_LINE)).into_owned()
}
