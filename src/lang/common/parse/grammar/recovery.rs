//! The rules that go on after a syntax error, by skipping the construct that holds it.
//!
//! Where one yields an `Option`, `None` stands for a construct with an error.

use std::ops::Range;

use chumsky::prelude::*;

use super::{Construct, Context, Failure, Input, Rule, position};
use crate::lang::common::names::Name;
use crate::lang::common::parse::lex::{Lexeme, Role};
use crate::syntax::Span;

impl<'a, T: Lexeme> Context<'_, 'a, T> {
    /// `inner`, between `opener` and its partner.
    pub fn within<'t, O: 't>(&'t self, opener: T, inner: impl Rule<'t, T, O>) -> impl Rule<'t, T, Option<O>> {
        let Role::Opens(closer) = opener.role() else { panic!("the grammar names an opening bracket") };
        let rest = self.recovering(Construct::Brackets, inner.then_ignore(self.token(closer)));
        self.token(opener).ignore_then(rest).map(Result::ok)
    }

    /// What follows the `=` of a definition.
    pub fn value<'t, O: 't>(&'t self, value: impl Rule<'t, T, O>) -> impl Rule<'t, T, Option<O>> {
        self.recovering(Construct::Value, value).map(Result::ok)
    }

    /// Definitions or statements, up to where the brackets around them close. `skipped` makes something of
    /// one that has an error, from the name that it seems to declare. Also yields the last one's tokens.
    pub fn items<'t, O: 't>(
        &'t self,
        item: impl Rule<'t, T, O>,
        skipped: impl Fn(Option<Name<'a>>, Span) -> O + Clone + 't,
    ) -> impl Rule<'t, T, (Vec<O>, Range<usize>)> {
        let item = self.recovering(Construct::Item, item);
        custom(move |input: &mut Input<'t, '_, T>| {
            let (mut items, mut start) = (Vec::new(), position(input));
            while self.tokens.role(position(input)) != Role::Closes {
                start = position(input);
                let recovered = |tokens: Range<usize>| {
                    skipped(self.declared_in(tokens.clone()), self.span(tokens.into()))
                };
                items.push(input.parse(&item)?.unwrap_or_else(recovered));
            }
            Ok((items, start..position(input)))
        })
    }

    /// The `;` after an item. If the item is plainly over without one, the parser goes on as if it were there.
    pub fn terminator<'t>(&'t self, semicolon: T) -> impl Rule<'t, T, ()> {
        let is_over = move |_: &[T], at| match self.tokens.role(at) {
            Role::Closes | Role::Declares => true,
            role => role.can_start() && self.tokens.starts_line(at),
        };
        let forgotten = self.ahead(is_over).filter(move |&at| self.absent(at..at, ""));
        self.token(semicolon).ignored().or(forgotten.ignored())
    }

    /// Reports that something is absent after some tokens, and yields whether the parser goes on.
    pub fn absent(&self, after: Range<usize>, description: &'static str) -> bool {
        self.miss(after.end, description);
        let goes_on = self.outline.is_some() && !self.has_failed.get() && self.furthest.get() == after.end;
        if goes_on {
            self.log_failure(after.end, Construct::Absent, after);
        }
        goes_on
    }

    fn recovering<'t, O: 't>(
        &'t self,
        construct: Construct,
        rule: impl Rule<'t, T, O>,
    ) -> impl Rule<'t, T, Result<O, Range<usize>>> {
        custom(move |input: &mut Input<'t, '_, T>| {
            let (start, checkpoint, had_failed) = (position(input), input.save(), self.has_failed.get());
            let parsed = input.parse(&rule);
            // A repetition succeeds even if its last turn took tokens and then failed.
            let is_whole = parsed.is_ok() && !self.has_failed.get() && self.furthest.get() <= position(input);
            let skipped = if is_whole || had_failed { None } else { self.give_up(construct, start) };
            let Some(skipped) = skipped else { return parsed.map(Ok) };
            input.rewind(checkpoint);
            skipped.clone().for_each(|_| input.skip());
            Ok(Err(skipped))
        })
    }

    /// Logs the failure in a construct, and yields its tokens, unless the parser cannot recover.
    #[cold]
    fn give_up(&self, construct: Construct, start: usize) -> Option<Range<usize>> {
        let (outline, tokens) = (self.outline.filter(|_| self.allowance.get() > 0)?, self.tokens);
        let at = self.furthest.get().max(start);
        let end = match construct {
            Construct::Brackets => outline.next(start - 1),
            Construct::Value => outline.end_of_item(tokens, start, at, outline.margin(start - 1)),
            Construct::Item | Construct::Absent => {
                let first_item = outline.enclosing(start).map_or(0, |opener| opener + 1);
                let margin = match outline.starts_line(first_item) {
                    true => outline.margin(first_item),
                    false => outline.margin(start),
                };
                let is_stray_semicolon = tokens.role(start) == Role::Semicolon;
                let earliest = if is_stray_semicolon { start } else { at.max(start + 1) };
                let end = outline.end_of_item(tokens, start, earliest, margin);
                end + usize::from(tokens.role(end) == Role::Semicolon)
            }
        };
        self.allowance.update(|allowance| allowance.saturating_sub(end - start));
        self.log_failure(at, construct, start..end);
        self.has_failed.set(false);
        self.furthest.set(end);
        Some(start..end)
    }

    pub(super) fn log_failure(&self, at: usize, construct: Construct, skipped: Range<usize>) {
        self.log.borrow_mut().failures.push(Failure {
            at,
            expected: self.expected.take(),
            construct,
            skipped,
        });
    }

    /// The name after the first word of a skipped item, as in `const x` or `let x =`.
    fn declared_in(&self, skipped: Range<usize>) -> Option<Name<'a>> {
        let (first, second) = (skipped.start, skipped.start + 1);
        let declares = match self.tokens.role(first) {
            Role::Declares => true,
            Role::Name | Role::Starts => {
                self.tokens.text(first).starts_with(char::is_alphabetic)
                    && self.tokens.text(second + 1) == "="
            }
            _ => false,
        };
        let is_name = skipped.contains(&second) && self.tokens.role(second) == Role::Name;
        (declares && is_name).then(|| self.name_at(second))
    }
}
