//! The typing derivation, recorded by the checkers as they work, for `tvm check --explain`.

use std::fmt::Write;

use crate::syntax::{SourceMap, Span, printable, shortened};

/// Deeper premises are not indented further; their depth is written instead.
const MAX_INDENT: usize = 40;
const MAX_EXPRESSION: usize = 60;

struct Judgement {
    depth: usize,
    rule: &'static str,
    span: Span,
    /// `None` while the rule is unfinished.
    conclusion: Option<String>,
    learned: Vec<String>,
}

/// When it is off, every method returns at once and calls nothing that it is given. It ends at the first
/// rule that fails.
#[derive(Default)]
pub struct Derivation {
    is_on: bool,
    judgements: Vec<Judgement>,
    open: Vec<usize>,
}

impl Derivation {
    pub fn recording() -> Self {
        Self { is_on: true, ..Self::default() }
    }

    /// Leaves the open rule unfinished, and records nothing more.
    pub fn fail(&mut self) {
        self.is_on = false;
    }

    /// Starts a rule, as a premise of the one that is open.
    #[inline]
    pub fn enter(&mut self, rule: &'static str, span: Span) {
        if self.is_on {
            self.judgements.push(Judgement {
                depth: self.open.len(),
                rule,
                span,
                conclusion: None,
                learned: Vec::new(),
            });
            self.open.push(self.judgements.len() - 1);
        }
    }

    /// Records what unification found out in the open rule.
    #[inline]
    pub fn learn(&mut self, equations: impl FnOnce() -> Vec<String>) {
        if self.is_on
            && let Some(&open) = self.open.last()
        {
            self.judgements[open].learned.extend(equations());
        }
    }

    /// Finishes the open rule with its type.
    #[inline]
    pub fn leave(&mut self, conclusion: impl FnOnce() -> String) {
        if self.is_on
            && let Some(open) = self.open.pop()
        {
            self.judgements[open].conclusion = Some(conclusion());
        }
    }

    /// One line for each rule, above its premises.
    pub fn render(&self, sources: &SourceMap) -> String {
        let mut out = String::new();
        for (index, judgement) in self.judgements.iter().enumerate() {
            out.extend(std::iter::repeat_n("  ", judgement.depth.min(MAX_INDENT)));
            if judgement.depth > MAX_INDENT {
                let _infallible = write!(out, "({}) ", judgement.depth);
            }
            let start = shortened(sources.text(judgement.span), 8 * MAX_EXPRESSION);
            let expression = start.split_whitespace().collect::<Vec<_>>().join(" ");
            let conclusion = match &judgement.conclusion {
                Some(conclusion) => conclusion,
                None if self.open.last() == Some(&index) => "?   ✗ this rule fails",
                None => "?",
            };
            let expression = shortened(&expression, MAX_EXPRESSION);
            let _infallible = write!(out, "{}  {} : {conclusion}", judgement.rule, printable(&expression));
            if !judgement.learned.is_empty() {
                let _infallible = write!(out, "   learns {}", judgement.learned.join(", "));
            }
            out.push('\n');
        }
        out
    }
}
