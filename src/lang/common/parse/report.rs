//! Turns the failures and repairs of a parse into errors, one for each mistake.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::grammar::{Construct, Failure};
use super::lex::{Lexeme, Role, Tokens};
use super::outline::Outline;
use super::repair::{Imbalance, Repair};
use super::stray::non_ascii_name;
use super::stuck::{Stuck, declared_names};
use crate::lang::common::advice::Phrasebook;
use crate::lang::common::findings::Findings;
use crate::syntax::{Diagnostic, Span};

/// Puts a failure into a language's own words.
pub type Explain<'e, T> = &'e dyn Fn(&Stuck<T>) -> Diagnostic;

/// What is to be said of a repair.
#[derive(Clone, Copy, PartialEq)]
enum Account {
    AsRepaired,
    /// The parser wanted the missing bracket sooner, before this token.
    WantedAt(usize),
    /// A failure before it has upset the brackets.
    Caused,
}

pub struct Reporter<'r, 'a, T> {
    tokens: &'r Tokens<'a, T>,
    outline: &'r Outline,
    repairs: &'r [Repair<T>],
    /// One for each repair.
    accounts: Vec<Account>,
    /// The tokens before this index belong to a mistake that has been reported.
    explained: usize,
    damage: Vec<Span>,
}

impl<'r, 'a, T: Lexeme> Reporter<'r, 'a, T> {
    pub fn new(tokens: &'r Tokens<'a, T>, outline: &'r Outline, repairs: &'r [Repair<T>]) -> Self {
        let accounts = vec![Account::AsRepaired; repairs.len()];
        Self { tokens, outline, repairs, accounts, explained: 0, damage: Vec::new() }
    }

    pub fn report(
        mut self,
        failures: &[Failure],
        phrasebook: &'static Phrasebook,
        explain: Explain<T>,
        findings: &mut Findings<'a>,
    ) {
        let Self { tokens, outline, .. } = self;
        let (declared, mut blamed_names) = (declared_names(tokens, phrasebook), FxHashSet::default());
        let echoes = self.echoes(failures);
        for (index, failure) in failures.iter().enumerate() {
            let is_echo = failure.at < self.explained || echoes[index];
            let is_repeat = non_ascii_name(tokens, failure.at)
                .is_some_and(|name| !blamed_names.insert(tokens.file.slice(name)));
            let mut first_damaged = self.first_damaged(failure);
            if !is_echo && !is_repeat && !findings.is_full() {
                let stuck =
                    Stuck { tokens, outline, at: failure.at, failure, phrasebook, declared: &declared };
                if let Some(error) = self.word(&stuck, explain) {
                    let place = error.span().unwrap_or(stuck.span());
                    let culprit = tokens.spans.partition_point(|span| span.end <= place.start);
                    // A `;` that is absent after the last token leaves the meaning of the text clear.
                    if culprit + usize::from(stuck.is_absent()) < failure.at {
                        first_damaged = first_damaged.min(outline.clause_start(tokens, culprit));
                    }
                    findings.error(place, || stuck.blame_unfinished(error));
                    self.excuse_repairs_after(failure);
                }
            }
            self.add_damage(first_damaged..failure.skipped.end);
            if failure.construct != Construct::Absent || first_damaged < failure.at {
                let names = failure.skipped.clone().filter(|&index| tokens.role(index) == Role::Name);
                findings.skipped_names.extend(names.map(|index| tokens.text(index)));
            }
        }
        findings.next_phase();
        self.report_repairs(findings);
        findings.add_damage(self.damage);
    }

    /// For each failure, whether it merely follows from the one before.
    fn echoes(&self, failures: &[Failure]) -> Vec<bool> {
        let (mut echoes, mut outer) = (vec![false; failures.len()], 0..0);
        for index in (1..failures.len()).rev() {
            let (failure, previous) = (&failures[index], &failures[index - 1]);
            // An expression that fails as a whole is one mistake, whatever failed inside it first.
            if matches!(failure.construct, Construct::Brackets | Construct::Value)
                && !outer.contains(&failure.skipped.start)
            {
                outer = failure.skipped.clone();
            }
            echoes[index] = outer.contains(&previous.at) || self.is_echo(failure, previous);
        }
        echoes
    }

    /// Whether the parser failed only because the last recovery left it in the wrong place.
    fn is_echo(&self, failure: &Failure, previous: &Failure) -> bool {
        let resumed = previous.skipped.end;
        match previous.construct {
            // Brackets in a row, such as a function's parameters, fail alike.
            Construct::Brackets => {
                failure.at <= resumed
                    || (failure.construct == Construct::Brackets && failure.skipped.start == resumed + 1)
            }
            Construct::Value => failure.at <= resumed,
            Construct::Item if self.tokens.role(resumed) == Role::Closes => failure.at <= resumed,
            Construct::Item => failure.at == previous.at && failure.at != resumed,
            Construct::Absent => failure.at == previous.at && self.tokens.role(resumed) == Role::Closes,
        }
    }

    /// An item that starts in mid-line may be the rest of what came before it.
    fn first_damaged(&self, failure: &Failure) -> usize {
        let start = failure.skipped.start;
        match failure.construct {
            Construct::Absent
                if self.outline.starts_line(failure.at) || self.tokens.role(failure.at) == Role::Closes =>
            {
                failure.at
            }
            Construct::Absent => self.outline.clause_start(self.tokens, failure.at),
            Construct::Item if start > 0 && !matches!(self.tokens.role(start - 1), Role::Opens(_)) => {
                self.outline.clause_start(self.tokens, start)
            }
            _ => start,
        }
    }

    fn add_damage(&mut self, tokens: Range<usize>) {
        if !tokens.is_empty() {
            self.damage.push(self.tokens.span(tokens.start).to(self.tokens.span(tokens.end - 1)));
        }
    }

    /// The positions of the repairs among these tokens.
    fn repairs_in(&self, tokens: Range<usize>) -> Range<usize> {
        let before = |end: usize| self.repairs.partition_point(|repair| repair.at < end);
        before(tokens.start)..before(tokens.end.max(tokens.start))
    }

    /// The error for a failure, unless a bracket is to blame for it.
    fn word(&mut self, stuck: &Stuck<T>, explain: Explain<T>) -> Option<Diagnostic> {
        let at = stuck.at;
        let nearby = self.repairs_in(stuck.clause_start().min(at.saturating_sub(1))..at + 1);
        if let Some(error) = stuck.mistaken_word() {
            self.accounts[nearby].fill(Account::Caused);
            return Some(error);
        }
        if self.accounts[nearby].iter().any(|&account| account != Account::Caused) {
            return None;
        }
        let is_explained = stuck.invalid_token().is_some() || stuck.foreign_symbol().is_some();
        if !is_explained && self.blames_open_bracket(stuck) {
            return None;
        }

        // An opening bracket that was left out makes its partner look extra, and all between them look wrong.
        let has_lost_opener = |&index: &usize| match self.repairs[index].imbalance {
            Imbalance::Extra { closer, .. } => match closer.spelling() {
                Some(")") => stuck.expects("`(`"),
                Some("}") => stuck.expects("`{`"),
                _ => false,
            },
            _ => false,
        };
        if let Some(index) = self.repairs_in(at..usize::MAX).find(has_lost_opener) {
            self.accounts[index] = Account::Caused;
            self.explained = self.repairs[index].at + 1;
            self.add_damage(at..self.repairs[index].at);
        }
        Some(explain(stuck))
    }

    /// Whether the failure lies in a bracket that is never closed, and so is the same mistake.
    fn blames_open_bracket(&mut self, stuck: &Stuck<T>) -> bool {
        let mut inner = stuck.at;
        while let Some(opener) = self.outline.enclosing(inner) {
            let (closer, is_block) = (self.outline.next(opener) - 1, self.tokens.text(opener) == "{");
            let is_unclosed = |&index: &usize| {
                matches!(self.repairs[index].imbalance, Imbalance::Missing { opener: its } if its == opener)
                    && self.accounts[index] != Account::Caused
            };
            if let Some(index) = self.repairs_in(closer..closer + 1).find(is_unclosed) {
                let starts_item = stuck.is_item() && stuck.at == stuck.failure.skipped.start;
                let would_close = starts_item || stuck.expects_token(self.tokens.kinds[closer]);
                if inner == stuck.at && would_close && self.accounts[index] == Account::AsRepaired {
                    self.accounts[index] = Account::WantedAt(stuck.at);
                    self.explained = closer + 1;
                    return true;
                }
                return !is_block;
            }
            if is_block {
                break;
            }
            inner = opener;
        }
        false
    }

    /// Text that fails for another reason, such as a string left open, often upsets its brackets too.
    fn excuse_repairs_after(&mut self, failure: &Failure) {
        let line_end = self.tokens.file.line_around(self.tokens.span(failure.at)).end;
        let next_line = self.tokens.spans.partition_point(|span| span.start <= line_end);
        let clause_end = (failure.at..next_line).find(|&index| self.tokens.role(index) == Role::Semicolon);
        let end = clause_end.unwrap_or(next_line).max(failure.skipped.end);
        for index in self.repairs_in(failure.at + 1..end + 1) {
            if self.accounts[index] == Account::AsRepaired {
                self.accounts[index] = Account::Caused;
                self.explained = self.explained.max(self.repairs[index].at + 1);
            }
        }
    }

    fn report_repairs(&mut self, findings: &mut Findings<'a>) {
        let mut last_line = None;
        for (index, &Repair { at, imbalance }) in self.repairs.iter().enumerate() {
            self.add_damage(self.damaged_by(Repair { at, imbalance }, self.accounts[index]));
            let before = match self.accounts[index] {
                Account::AsRepaired => at,
                Account::WantedAt(wanted) => wanted,
                Account::Caused => continue,
            };
            // The brackets of one line go wrong together.
            let place =
                if let Imbalance::Extra { span, .. } = imbalance { span } else { self.tokens.span(at) };
            let line = self.tokens.file.line(place);
            if last_line.replace(line) != Some(line) {
                findings.error(self.tokens.span(before), || self.word_repair(imbalance, before));
            }
        }
    }

    /// The tokens whose meaning depends on a repair being the right one.
    fn damaged_by(&self, Repair { at, imbalance }: Repair<T>, account: Account) -> Range<usize> {
        let clause_of = |index: usize| self.outline.clause_start(self.tokens, index);
        match imbalance {
            Imbalance::Missing { opener } if matches!(self.tokens.text(opener), "(" | "[") => {
                clause_of(opener)..at + 1
            }
            // Indentation places the end of a block well enough.
            Imbalance::Missing { .. } if account == Account::AsRepaired => at..at,
            Imbalance::Extra { .. } if self.outline.starts_line(at) => clause_of(at.saturating_sub(1))..at,
            _ => clause_of(at.saturating_sub(1))..at + 1,
        }
    }

    fn word_repair(&self, imbalance: Imbalance<T>, at: usize) -> Diagnostic {
        let tokens = self.tokens;
        let pair = |opener: usize| {
            let closer = tokens.kinds[self.outline.next(opener) - 1];
            (tokens.text(opener), closer.spelling().unwrap_or_default())
        };
        match imbalance {
            Imbalance::Missing { opener } => {
                let ((open, close), last) = (pair(opener), tokens.span(at - 1));
                let space = if close.starts_with(char::is_alphabetic) { " " } else { "" };
                Diagnostic::syntax(format!("this `{open}` is never closed"))
                    .at(tokens.span(opener), "")
                    .at(last.after(), format!("its `{close}` seems to be missing here"))
                    .with_fix(last.after(), format!("{space}{close}"))
            }
            Imbalance::Wrong { opener } => {
                let (open, close) = pair(opener);
                Diagnostic::syntax(format!("expected `{close}`, found `{}`", tokens.text(at)))
                    .at(tokens.span(at), "")
                    .at(tokens.span(opener), format!("this `{open}` is still open"))
                    .with_fix(tokens.span(at), close)
            }
            Imbalance::Extra { closer, span } => {
                Diagnostic::syntax(format!("this {} closes nothing", closer.description()))
                    .at(span, "")
                    .help("remove it, or add the partner that is missing before it")
                    .with_fix(span, "")
            }
        }
    }
}
