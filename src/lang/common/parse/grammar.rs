//! The pieces that every grammar is built from.
//!
//! The grammars choose between alternatives by looking at a few tokens, never by trying one and backing
//! out of it. So parsing is linear, and an error is simply the furthest token that nothing accepted.

mod recovery;

use std::cell::{Cell, RefCell};
use std::ops::Range;

use bumpalo::Bump;
use chumsky::input::InputRef;
use chumsky::prelude::*;
use smallvec::SmallVec;

use super::lex::{Lexeme, Role, Tokens};
use super::outline::Outline;
use crate::lang::common::findings::{MAX_REPORTED, Suspect};
use crate::lang::common::names::{Name, Occurrence};
use crate::syntax::depth::grow;
use crate::syntax::{Diagnostic, Span};

/// The deepest nesting of expressions, statements and types. One level as people count them may be
/// up to three of these.
pub const MAX_NESTING: u32 = 40_000;

/// Skipping a construct passes over the constructs in it again. Recovery stops once it has passed over
/// the text this often, which keeps it linear however deeply the errors nest.
const MAX_PASSES: usize = 32;

pub const EXPRESSION: &str = "an expression";
pub const TYPE: &str = "a type";

/// A grammar rule over tokens `T` that yields an `O`.
pub trait Rule<'t, T: Lexeme, O>: Parser<'t, &'t [T], O> + Clone + 't {}
impl<'t, T: Lexeme, O, P: Parser<'t, &'t [T], O> + Clone + 't> Rule<'t, T, O> for P {}

type Input<'t, 'i, T> = InputRef<'t, 'i, &'t [T], extra::Default>;

/// What is wrong with a string literal, and at which of its bytes.
pub type BadEscape = (&'static str, Range<usize>);

/// A construct that the parser can give up on, and go on after.
#[derive(Clone, Copy, PartialEq)]
pub enum Construct {
    /// What follows an opening bracket, up to and including its partner.
    Brackets,
    /// What follows the `=` of a definition.
    Value,
    /// A definition or statement, with its `;`.
    Item,
    /// Something that is absent, such as a `;`. Nothing is skipped.
    Absent,
}

/// A token that nothing accepted.
pub struct Failure {
    pub at: usize,
    pub expected: Vec<&'static str>,
    pub construct: Construct,
    /// The tokens of the construct that was given up.
    pub skipped: Range<usize>,
}

/// What one parse came across, beside the tree.
#[derive(Default)]
pub struct Log {
    pub failures: Vec<Failure>,
    /// Errors in text that fits the grammar.
    pub rejections: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
    pub suspects: Vec<Suspect>,
    pub limit: Option<Diagnostic>,
}

/// One parse of one file.
pub struct Context<'c, 'a, T> {
    pub arena: &'a Bump,
    pub tokens: &'c Tokens<'a, T>,
    /// Present if the parser is to recover from errors.
    outline: Option<&'c Outline>,
    furthest: Cell<usize>,
    expected: RefCell<Vec<&'static str>>,
    nesting: Cell<u32>,
    /// Set when a rule fails after taking tokens: no alternative may then parse them again.
    has_failed: Cell<bool>,
    /// How many more tokens recovery may pass over.
    allowance: Cell<usize>,
    log: RefCell<Log>,
}

impl<'c, 'a, T: Lexeme> Context<'c, 'a, T> {
    pub fn new(arena: &'a Bump, tokens: &'c Tokens<'a, T>, outline: Option<&'c Outline>) -> Self {
        let (furthest, expected, nesting, has_failed, log) = Default::default();
        let allowance = Cell::new(MAX_PASSES * (tokens.len() + 100));
        Self { arena, tokens, outline, furthest, expected, nesting, has_failed, allowance, log }
    }

    /// Parses all the tokens. There is no tree after a failure that no rule recovered from.
    pub fn parse<'t, O>(&'t self, rule: impl Rule<'t, T, O>) -> Option<O> {
        let parsed = rule.then_ignore(self.end()).parse(&self.tokens.kinds).into_output();
        let tree = parsed.filter(|_| !self.has_failed.get());
        if tree.is_none() {
            let at = self.furthest.get();
            self.log_failure(at, Construct::Item, at..self.tokens.len());
        }
        tree
    }

    pub fn into_log(self) -> Log {
        self.log.into_inner()
    }

    /// The span of the tokens that a rule took.
    pub fn span(&self, taken: SimpleSpan) -> Span {
        self.tokens.span(taken.start).to(self.tokens.span(taken.end.max(taken.start + 1) - 1))
    }

    pub fn name_at(&self, index: usize) -> Name<'a> {
        self.arena.alloc(Occurrence::new(self.tokens.text(index), self.tokens.span(index)))
    }

    pub fn list<I>(&self, items: impl IntoIterator<Item = I, IntoIter: ExactSizeIterator>) -> &'a [I] {
        self.arena.alloc_slice_fill_iter(items)
    }

    /// The content of a string token. `read` may instead say what is wrong with it, and at which bytes.
    pub fn literal<U: Copy>(&self, index: usize, read: fn(&str) -> Result<Vec<U>, BadEscape>) -> &'a [U] {
        let content = read(self.tokens.text(index)).map_err(|(why, part)| {
            self.reject(Diagnostic::syntax(why).at(self.tokens.span(index).part(part), ""))
        });
        self.arena.alloc_slice_copy(&content.unwrap_or_default())
    }

    /// Refuses text that fits the grammar.
    pub fn reject(&self, error: Diagnostic) {
        let rejections = &mut self.log.borrow_mut().rejections;
        if !self.has_failed.get() && rejections.len() <= MAX_REPORTED {
            rejections.push(error);
        }
    }

    pub fn warn(&self, word: impl FnOnce() -> Diagnostic) {
        let warnings = &mut self.log.borrow_mut().warnings;
        if warnings.len() < MAX_REPORTED {
            warnings.push(word());
        }
    }

    pub fn suspect(&self, suspect: Suspect) {
        self.log.borrow_mut().suspects.push(suspect);
    }

    #[inline]
    fn miss(&self, at: usize, wanted: &'static str) -> EmptyErr {
        if at >= self.furthest.get() && !self.has_failed.get() {
            let is_further = at > self.furthest.replace(at);
            // A strict parse words no errors, so it need not know what was expected.
            if self.outline.is_some() {
                self.expect(wanted, is_further);
            }
        }
        EmptyErr::default()
    }

    #[cold]
    fn expect(&self, wanted: &'static str, is_further: bool) {
        let mut expected = self.expected.borrow_mut();
        if is_further {
            expected.clear();
        }
        expected.push(wanted);
    }

    /// Takes one token, if `accept` makes something of its kind and index. An empty description
    /// keeps an optional continuation, such as an operator, out of messages.
    pub fn select<'t, O: 't>(
        &'t self,
        description: &'static str,
        accept: impl Fn(T, usize) -> Option<O> + Clone + 't,
    ) -> impl Rule<'t, T, O> {
        custom(move |input: &mut Input<'t, '_, T>| {
            let at = position(input);
            let accepted =
                input.peek().and_then(|kind| accept(kind, at)).ok_or_else(|| self.miss(at, description))?;
            input.skip();
            Ok(accepted)
        })
    }

    pub fn token<'t>(&'t self, wanted: T) -> impl Rule<'t, T, Span> {
        self.token_called(wanted, wanted.description())
    }

    /// Like [`token`](Self::token), for one that is never worth suggesting.
    pub fn quiet<'t>(&'t self, wanted: T) -> impl Rule<'t, T, Span> {
        self.token_called(wanted, "")
    }

    fn token_called<'t>(&'t self, wanted: T, description: &'static str) -> impl Rule<'t, T, Span> {
        self.select(description, move |kind, at| (kind == wanted).then(|| self.tokens.spans[at]))
    }

    /// A token of this kind, as a name for the resolver to link.
    pub fn name<'t>(&'t self, wanted: T) -> impl Rule<'t, T, Name<'a>> {
        self.select(wanted.description(), move |kind, at| (kind == wanted).then(|| self.name_at(at)))
    }

    /// A short cut for an operand or a type of one token, which most are: it need not go through all the
    /// alternatives. `is_over` says whether the token after it leaves it at that.
    pub fn plain<'t, O: 't>(
        &'t self,
        is_over: impl Fn(T) -> bool + Clone + 't,
        accept: impl Fn(T, usize) -> Option<O> + Clone + 't,
    ) -> impl Rule<'t, T, O> {
        self.select("", move |kind, at| {
            let is_plain = !self.has_failed.get()
                && self.nesting.get() < MAX_NESTING
                && self.tokens.kind(at + 1).is_some_and(&is_over);
            if is_plain { accept(kind, at) } else { None }
        })
    }

    /// Takes nothing, and succeeds if `test` likes the tokens ahead. Yields the index of the first.
    pub fn ahead<'t>(&'t self, test: impl Fn(&[T], usize) -> bool + Clone + 't) -> impl Rule<'t, T, usize> {
        custom(move |input: &mut Input<'t, '_, T>| {
            let at = position(input);
            if test(&self.tokens.kinds[at..], at) { Ok(at) } else { Err(EmptyErr::default()) }
        })
    }

    fn end<'t>(&'t self) -> impl Rule<'t, T, ()> {
        custom(move |input: &mut Input<'t, '_, T>| match input.peek() {
            Some(_) => Err(self.miss(position(input), "the end of the program")),
            None => Ok(()),
        })
    }

    /// Takes nothing, and succeeds before a closing bracket or at the end of the text.
    pub fn closing<'t>(&'t self) -> impl Rule<'t, T, ()> {
        custom(move |input: &mut Input<'t, '_, T>| match position(input) {
            at if self.tokens.role(at) == Role::Closes => Ok(()),
            at => Err(self.miss(at, "")),
        })
    }

    /// One or more items with a separator between them.
    pub fn separated<'t, O: 'a>(
        &'t self,
        item: impl Rule<'t, T, O>,
        separator: T,
    ) -> impl Rule<'t, T, &'a [O]> {
        item.separated_by(self.token(separator))
            .at_least(1)
            .collect::<SmallVec<[O; 4]>>()
            .map(|items| self.list(items))
    }

    /// Any number of items with a separator between them.
    pub fn listed<'t, O: 'a>(&'t self, item: impl Rule<'t, T, O>, separator: T) -> impl Rule<'t, T, &'a [O]> {
        self.separated(item, separator).or_not().map(Option::unwrap_or_default)
    }

    /// A rule that, once it has taken a token, fails the whole parse if it fails.
    pub fn committed<'t, O: 't>(&'t self, rule: impl Rule<'t, T, O>) -> impl Rule<'t, T, O> {
        custom(move |input: &mut Input<'t, '_, T>| {
            let start = position(input);
            if self.has_failed.get() {
                return Err(EmptyErr::default());
            }
            input
                .parse(&rule)
                .inspect_err(|_| self.has_failed.update(|failed| failed || self.furthest.get() > start))
        })
    }

    /// A committed rule that messages know by one name.
    pub fn labelled<'t, O: 't>(
        &'t self,
        description: &'static str,
        rule: impl Rule<'t, T, O>,
    ) -> impl Rule<'t, T, O> {
        let rule = self.committed(rule);
        custom(move |input: &mut Input<'t, '_, T>| {
            let start = position(input);
            let known = if self.furthest.get() == start { self.expected.borrow().len() } else { 0 };
            input.parse(&rule).inspect_err(|_| {
                if !self.has_failed.get() {
                    self.expected.borrow_mut().truncate(known);
                    self.miss(start, description);
                }
            })
        })
    }

    /// A labelled rule that may contain itself.
    pub fn nested<'t, O: 't>(
        &'t self,
        description: &'static str,
        rule: impl Rule<'t, T, O>,
    ) -> impl Rule<'t, T, O> {
        let rule = self.labelled(description, rule);
        custom(move |input: &mut Input<'t, '_, T>| {
            let nesting = self.nesting.get();
            if nesting == MAX_NESTING && !self.has_failed.replace(true) {
                let title = format!("the program exceeds the limit of {MAX_NESTING} levels of nesting");
                let place = self.tokens.span(position(input));
                self.log.borrow_mut().limit =
                    Some(Diagnostic::limit(title).at(place, "the limit is reached here"));
                self.allowance.set(0);
            }
            self.nesting.set(nesting + 1);
            let parsed = grow(|| input.parse(&rule));
            self.nesting.set(nesting);
            parsed
        })
    }
}

fn position<'t, T: Lexeme>(input: &mut Input<'t, '_, T>) -> usize {
    input.span_since(&input.cursor()).start
}
