//! Lexing and parsing, for any language.
//!
//! A text is first parsed strictly, which alone decides whether it is accepted, and is all that a correct
//! program pays for. If that fails, its brackets are repaired and it is parsed again, this time recovering
//! at definitions, statements and brackets.

pub mod draft;
pub mod grammar;
pub mod lex;
mod outline;
pub mod precedence;
mod repair;
mod report;
pub mod skim;
mod stray;
pub mod stuck;

use bumpalo::Bump;

use super::advice::Phrasebook;
use super::findings::Findings;
use crate::syntax::{Diagnostic, ErrorKind};
use grammar::{Context, Log};
use lex::{LexError, Lexeme, Tokens};
use outline::Outline;
use report::{Explain, Reporter};
pub use stray::lexical_error;

/// A language's grammar, and its words for what does not fit.
pub struct Syntax<'s, 'a, T, Tree> {
    pub grammar: &'s dyn Fn(&Context<'_, 'a, T>) -> Option<Tree>,
    pub explain: Explain<'s, T>,
    pub phrasebook: &'static Phrasebook,
}

impl<'a, T: Lexeme, Tree> Syntax<'_, 'a, T, Tree> {
    /// The tree of the text's intact parts. There is none past a limit, or in the wrong encoding.
    pub fn parse(
        &self,
        arena: &'a Bump,
        tokens: &Tokens<'a, T>,
        findings: &mut Findings<'a>,
    ) -> Option<Tree> {
        let (tree, log) = self.run(arena, tokens, None);
        let Some(failed) = log.failures.first().map(|failure| failure.at).filter(|_| log.limit.is_none())
        else {
            report_log(log, findings);
            return tree;
        };
        let (place, invalid) = (tokens.span(failed), tokens.error(failed));
        let has_run_out = failed == tokens.len() || matches!(invalid, Some(LexError::Unclosed(_)));
        findings.is_unfinished = has_run_out && log.rejections.is_empty();
        let fatal = invalid.map(|error| lexical_error(tokens, failed, error));
        if let Some(fatal) = fatal.filter(|error| error.kind == ErrorKind::Usage) {
            findings.error(place, || fatal);
            report_log(log, findings);
            return None;
        }

        let Self { phrasebook, explain, .. } = *self;
        let (uncommented, comments) = repair::without_comments(tokens, phrasebook.foreign_comments);
        for mark in comments {
            findings.error(mark, || stuck::foreign_comment(phrasebook, tokens.file.slice(mark), mark));
        }
        findings.next_phase();
        let (tokens, repairs) = repair::balanced(&uncommented, place);
        let outline = Outline::of(&tokens);
        let (tree, log) = self.run(arena, &tokens, Some(&outline));
        Reporter::new(&tokens, &outline, &repairs).report(&log.failures, phrasebook, explain, findings);
        findings.next_phase();
        report_log(log, findings);
        findings.refuse(|| Diagnostic::syntax("the grammar does not allow this").at(place, ""));
        tree
    }

    fn run(&self, arena: &'a Bump, tokens: &Tokens<'a, T>, outline: Option<&Outline>) -> (Option<Tree>, Log) {
        let context = Context::new(arena, tokens, outline);
        let tree = (self.grammar)(&context);
        (tree, context.into_log())
    }
}

fn report_log(log: Log, findings: &mut Findings) {
    for error in log.rejections.into_iter().chain(log.limit) {
        findings.error(error.span().unwrap_or_default(), || error);
    }
    for warning in log.warnings {
        findings.warn(|| warning);
    }
    findings.suspects = log.suspects;
}
