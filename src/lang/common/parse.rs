//! The pieces that every grammar is built from.
//!
//! The grammars choose between alternatives by looking at a few tokens, never by trying one and backing
//! out of it. So parsing is linear, and the error is simply the furthest token that nothing accepted.

use std::cell::{Cell, RefCell};

use bumpalo::Bump;
use chumsky::input::InputRef;
use chumsky::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::lex::{Lexeme, Tokens};
use super::stuck::Stuck;
use crate::syntax::depth::grow;
use crate::syntax::{Diagnostic, Fallible, SourceFile, Span, shortened};

/// The deepest nesting of expressions, statements and types. One level as people count them may be
/// up to three of these.
const MAX_NESTING: u32 = 40_000;

/// A grammar rule over tokens `T` that yields an `O`.
pub trait Rule<'t, T: Lexeme, O>: Parser<'t, &'t [T], O> + Clone + 't {}
impl<'t, T: Lexeme, O, P: Parser<'t, &'t [T], O> + Clone + 't> Rule<'t, T, O> for P {}

type Input<'t, 'i, T> = InputRef<'t, 'i, &'t [T], extra::Default>;

/// What is wrong with a string literal, and at which of its bytes.
pub type BadEscape = (&'static str, std::ops::Range<usize>);

/// A token's text and place.
#[derive(Clone, Copy, Debug)]
pub struct Word<'a> {
    pub text: &'a str,
    pub span: Span,
}

/// One parse of one file.
pub struct Context<'a, T> {
    pub arena: &'a Bump,
    pub file: &'a SourceFile,
    pub tokens: Tokens<T>,
    furthest: Cell<usize>,
    expected: RefCell<Vec<&'static str>>,
    nesting: Cell<u32>,
    /// Set when a rule fails after taking tokens: no alternative may then parse them again.
    has_failed: Cell<bool>,
    rejection: RefCell<Option<Diagnostic>>,
}

impl<'a, T: Lexeme> Context<'a, T> {
    pub fn new(arena: &'a Bump, file: &'a SourceFile, tokens: Tokens<T>) -> Self {
        let (furthest, expected, nesting, has_failed, rejection) = Default::default();
        Self { arena, file, tokens, furthest, expected, nesting, has_failed, rejection }
    }

    /// Parses all the tokens. `explain` may put a failure in the language's own words.
    pub fn parse<'t, O>(
        &'t self,
        rule: impl Rule<'t, T, O>,
        explain: impl FnOnce(&Stuck<'t, 'a, T>) -> Diagnostic,
    ) -> Fallible<O> {
        let parsed = rule.then_ignore(self.end()).parse(&self.tokens.kinds).into_output();
        if let Some(rejection) = self.rejection.take() {
            return Err(rejection);
        }
        let stuck = Stuck { context: self, at: self.furthest.get(), expected: self.expected.take() };
        match (parsed.filter(|_| !self.has_failed.get()), self.tokens.error.clone()) {
            (Some(tree), None) => Ok(tree),
            (Some(_), Some(error)) => Err(error),
            (None, Some(error)) if stuck.is_at_end() => Err(error),
            (None, _) if stuck.is_at_end() => Err(explain(&stuck).unfinished()),
            (None, _) => Err(explain(&stuck)),
        }
    }

    /// The span of a token; past the last one, the point just after it.
    pub fn span_at(&self, index: usize) -> Span {
        let end = || self.tokens.spans.last().map_or(self.file.base, |last| last.end);
        self.tokens.spans.get(index).copied().unwrap_or_else(|| Span::new(end(), end()))
    }

    /// The span of the tokens that a rule took.
    pub fn span(&self, taken: SimpleSpan) -> Span {
        self.span_at(taken.start).to(self.span_at(taken.end.max(taken.start + 1) - 1))
    }

    pub fn text(&self, span: Span) -> &'a str {
        self.file.slice(span)
    }

    pub fn word_at(&self, index: usize) -> Word<'a> {
        let span = self.span_at(index);
        Word { text: self.text(span), span }
    }

    /// Whether a line break comes between this token and the one before it.
    pub fn starts_line(&self, index: usize) -> bool {
        index > 0
            && self.text(Span::new(self.span_at(index - 1).end, self.span_at(index).start)).contains('\n')
    }

    pub fn list<I>(&self, items: impl IntoIterator<Item = I, IntoIter: ExactSizeIterator>) -> &'a [I] {
        self.arena.alloc_slice_fill_iter(items)
    }

    /// The content of a string token. `read` may instead say what is wrong with it, and at which bytes.
    pub fn literal<U: Copy>(&self, index: usize, read: fn(&str) -> Result<Vec<U>, BadEscape>) -> &'a [U] {
        let literal = self.word_at(index);
        let content = read(literal.text)
            .map_err(|(why, part)| self.reject(Diagnostic::syntax(why).at(literal.span.part(part), "")));
        self.arena.alloc_slice_copy(&content.unwrap_or_default())
    }

    /// Refuses text that fits the grammar. The first refusal is the one reported.
    pub fn reject(&self, diagnostic: Diagnostic) {
        if !self.has_failed.get() {
            self.rejection.borrow_mut().get_or_insert(diagnostic);
        }
    }

    pub fn reject_repeated(&self, what: &str, names: impl IntoIterator<Item = Word<'a>>) {
        if let Some((first, again)) = repeated(names) {
            let title = format!("the {what} `{}` appears twice", shortened(again.text, 60));
            self.reject(Diagnostic::syntax(title).at(again.span, "again here").at(first.span, "first here"));
        }
    }

    fn miss(&self, at: usize, wanted: &'static str) -> EmptyErr {
        if at >= self.furthest.get() && !self.has_failed.get() {
            let mut expected = self.expected.borrow_mut();
            if at > self.furthest.replace(at) {
                expected.clear();
            }
            expected.push(wanted);
        }
        EmptyErr::default()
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

    pub fn token<'t>(&'t self, wanted: T) -> impl Rule<'t, T, Word<'a>> {
        self.select(wanted.description(), move |kind, at| (kind == wanted).then(|| self.word_at(at)))
    }

    /// Like [`token`](Self::token), for one that is never worth suggesting.
    pub fn quiet<'t>(&'t self, wanted: T) -> impl Rule<'t, T, Word<'a>> {
        self.select("", move |kind, at| (kind == wanted).then(|| self.word_at(at)))
    }

    /// Takes nothing, and succeeds if `test` likes the tokens ahead. Yields the index of the first.
    pub fn ahead<'t>(&'t self, test: impl Fn(&[T], usize) -> bool + Clone + 't) -> impl Rule<'t, T, usize> {
        custom(move |input: &mut Input<'t, '_, T>| {
            let at = position(input);
            if test(&self.tokens.kinds[at..], at) { Ok(at) } else { Err(EmptyErr::default()) }
        })
    }

    pub fn end<'t>(&'t self) -> impl Rule<'t, T, ()> {
        custom(move |input: &mut Input<'t, '_, T>| match input.peek() {
            Some(_) => Err(self.miss(position(input), "the end of the program")),
            None => Ok(()),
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

    /// Any number of items in brackets, given as the opening token, the separator and the closing token.
    pub fn enclosed<'t, O: 'a>(
        &'t self,
        [open, separator, close]: [T; 3],
        item: impl Rule<'t, T, O>,
    ) -> impl Rule<'t, T, &'a [O]> {
        self.separated(item, separator)
            .or_not()
            .map(Option::unwrap_or_default)
            .delimited_by(self.token(open), self.token(close))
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
            if nesting == MAX_NESTING {
                let title = format!("the program exceeds the limit of {MAX_NESTING} levels of nesting");
                self.reject(
                    Diagnostic::limit(title).at(self.span_at(position(input)), "the limit is reached here"),
                );
                self.has_failed.set(true);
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

/// The first name that occurs twice, and its second occurrence.
pub fn repeated<'a>(names: impl IntoIterator<Item = Word<'a>>) -> Option<(Word<'a>, Word<'a>)> {
    let names: SmallVec<[Word; 8]> = names.into_iter().collect();
    if names.len() <= names.inline_size() {
        let earlier = |index: usize| names[..index].iter().find(|first| first.text == names[index].text);
        return (1..names.len()).find_map(|index| Some((*earlier(index)?, names[index])));
    }
    let mut seen = FxHashMap::default();
    names.into_iter().find_map(|name| Some((seen.insert(name.text, name)?, name)))
}

/// How tightly an operator binds, and to which side equals group.
#[derive(Clone, Copy)]
pub enum Binds {
    Left(u8),
    Right(u8),
}

/// Groups `first op operand op operand …` by precedence, without recursion.
pub fn by_precedence<E, O: Copy>(
    first: E,
    rest: Vec<(O, E)>,
    binds: impl Fn(O) -> Binds,
    join: impl Fn(E, O, E) -> E,
) -> E {
    let mut waiting: SmallVec<[(E, O); 4]> = SmallVec::new();
    let mut current = first;
    for (operator, operand) in rest {
        let (Binds::Left(next) | Binds::Right(next)) = binds(operator);
        while let Some((left, earlier)) = waiting.pop() {
            if matches!(binds(earlier), Binds::Left(level) if level < next)
                || matches!(binds(earlier), Binds::Right(level) if level <= next)
            {
                waiting.push((left, earlier));
                break;
            }
            current = join(left, earlier, current);
        }
        waiting.push((current, operator));
        current = operand;
    }
    waiting.into_iter().rfold(current, |right, (left, operator)| join(left, operator, right))
}
