//! The typing derivation, recorded by the checkers as they work, for `tvm check --explain`.

use std::fmt::Write;
use std::rc::Rc;

use super::names::BinderId;
use crate::syntax::{SourceMap, Span, printable, shortened};

/// Deeper premises are not indented further; their depth is written instead.
const MAX_INDENT: usize = 40;
const MAX_EXPRESSION: usize = 60;

/// How many of the latest assumptions a rule looks through for those that are new to it.
const MAX_SEARCHED: usize = 64;

/// One use of a rule. Its premises follow it, one level deeper.
pub struct Judgement {
    pub depth: usize,
    pub rule: &'static str,
    pub span: Span,
    /// What its environment has beyond that of the rule that it is a premise of.
    pub assumed: Vec<Rc<str>>,
    /// `None` while the rule is unfinished.
    pub conclusion: Option<String>,
    pub learned: Vec<String>,
}

/// A name's type in the environment.
struct Assumption {
    binder: BinderId,
    scope: Span,
    text: Rc<str>,
    /// The judgement that was last the first to have it.
    holder: Option<usize>,
}

/// When it is off, every method returns at once and calls nothing that it is given. It ends at the first
/// rule that fails.
#[derive(Default)]
pub struct Derivation {
    is_on: bool,
    judgements: Vec<Judgement>,
    open: Vec<usize>,
    assumptions: Vec<Assumption>,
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
            self.push(rule, span);
        }
    }

    fn push(&mut self, rule: &'static str, span: Span) {
        let (index, mut assumed) = (self.judgements.len(), Vec::new());
        let first = self.assumptions.len().saturating_sub(MAX_SEARCHED);
        for assumption in &mut self.assumptions[first..] {
            let is_inherited =
                assumption.holder.is_some_and(|holder| self.judgements[holder].conclusion.is_none());
            if !is_inherited && assumption.scope.contains(span.part(0..1)) {
                assumption.holder = Some(index);
                assumed.push(assumption.text.clone());
            }
        }
        self.judgements.push(Judgement {
            depth: self.open.len(),
            rule,
            span,
            assumed,
            conclusion: None,
            learned: Vec::new(),
        });
        self.open.push(index);
    }

    /// Gives a name a type, or a new one, in the rules that start within its scope from now on.
    #[inline]
    pub fn assume(&mut self, binder: BinderId, scope: Span, text: impl FnOnce() -> String) {
        if self.is_on {
            let mut latest = self.assumptions.iter().enumerate().rev().take(MAX_SEARCHED);
            if let Some((index, _)) = latest.find(|(_, earlier)| earlier.binder == binder) {
                self.assumptions.remove(index);
            }
            self.assumptions.push(Assumption { binder, scope, text: text().into(), holder: None });
        }
    }

    pub fn into_judgements(self) -> Vec<Judgement> {
        self.judgements
    }

    /// The position of the rule that has failed, if one has.
    pub fn failure(&self) -> Option<usize> {
        self.open.last().copied()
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
                None if self.failure() == Some(index) => "?   ✗ this rule fails",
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
