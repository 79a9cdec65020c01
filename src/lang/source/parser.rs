//! The grammar of Source. It reads every chapter, and `gate` refuses what the chosen one lacks.

use std::cell::Cell;

use bumpalo::Bump;
use chumsky::prelude::*;

use super::advice::phrasebook;
use super::ast::{
    self, Block, Body, Declaration, Expr, Keyword, Kind, Lambda, Literal, Node, Program, Stmt, StmtKind,
    Timing,
};
use super::syntax_error::explain;
use super::token::Token::{self, *};
use super::token::{STATEMENT, string_units};
use crate::lang::chapter::Chapter;
use crate::lang::common::findings::Findings;
use crate::lang::common::names;
use crate::lang::common::operator::{Binary, Logical, Unary};
use crate::lang::common::parse::Syntax;
use crate::lang::common::parse::grammar::{Context, EXPRESSION, Rule};
use crate::lang::common::parse::lex::{Spelling, Tokens};
use crate::lang::common::parse::precedence::{Binds, by_precedence};
use crate::lang::common::phases::Goal;
use crate::model::{Arith, Compare};
use crate::syntax::{Diagnostic, SourceFile, Span};

pub fn parse<'a>(
    arena: &'a Bump,
    file: &'a SourceFile,
    goal: Goal,
    chapter: Chapter,
    findings: &mut Findings<'a>,
) -> Program<'a> {
    let syntax = Syntax {
        grammar: &|cx| {
            let grammar = Grammar { cx, goal, chapter };
            cx.parse(grammar.statements(grammar.statement()))
        },
        explain: &|stuck| explain(stuck, chapter),
        phrasebook: phrasebook(chapter),
    };
    let block = syntax.parse(arena, &Tokens::of(file), findings);
    Program { goal, chapter, block: block.unwrap_or_else(|| arena.alloc(Block::new(&[], file.whole()))) }
}

#[derive(Clone, Copy)]
struct Params<'a> {
    names: &'a [names::Name<'a>],
    rest: Option<Span>,
}

/// What may follow an operand.
#[derive(Clone, Copy)]
enum Suffix<'a> {
    Arguments(&'a [Expr<'a>]),
    Index(Expr<'a>),
}

/// What may follow an operation, and binds more loosely than any.
#[derive(Clone, Copy)]
enum Sequel<'a> {
    Branches(Expr<'a>, Expr<'a>),
    Assigned(Span, Expr<'a>),
}

#[derive(Clone, Copy)]
struct Grammar<'t, 'a> {
    cx: &'t Context<'t, 'a, Token>,
    goal: Goal,
    chapter: Chapter,
}

impl<'t, 'a> Grammar<'t, 'a> {
    fn statements(self, statement: impl Rule<'t, Token, Stmt<'a>>) -> impl Rule<'t, Token, &'a Block<'a>> {
        let cx = self.cx;
        cx.items(statement, |name, span| Stmt { kind: StmtKind::Error(name), span }).map_with(
            move |(stmts, _), taken| &*cx.arena.alloc(Block::new(cx.list(stmts), cx.span(taken.span()))),
        )
    }

    fn statement(self) -> impl Rule<'t, Token, Stmt<'a>> {
        let cx = self.cx;
        recursive(|statement| {
            // Each statement recovers on its own, so the block need not.
            let block = self
                .statements(statement.clone())
                .delimited_by(cx.token(OpenBrace), cx.token(CloseBrace))
                .boxed();
            let expr = self.expr(block.clone());
            let last_of_entry = cx.ahead(move |ahead, _| self.goal == Goal::Entry && ahead.is_empty());
            let semicolon = last_of_entry.ignored().or(cx.terminator(Semicolon));

            let declaration = group((
                cx.token(Const).to(Keyword::Const).or(cx.token(Let).to(Keyword::Let)),
                cx.name(Name).then_ignore(cx.token(Equals)),
                self.or_error(cx.value(expr.clone())),
            ))
            .map(move |(keyword, name, value)| self.declaration(keyword, name, value));
            let function =
                group((cx.token(Function).ignore_then(cx.name(Name)), self.params(), block.clone()))
                    .map_with(move |(name, params, body), taken| {
                        let value = self.lambda(Some(name), params, Body::Block(body), cx.span(taken.span()));
                        self.declaration(Keyword::Function, name, value)
                    });
            let keyword = cx.select("", move |kind, at| {
                (kind == Return).then(|| self.refuse_line_break(at + 1, "after `return`"))
            });
            let starting_with = |first: &'static [Token]| {
                let wanted = cx.select("`{`", move |kind, _| first.contains(&kind).then_some(())).rewind();
                wanted.ignore_then(statement.clone()).map(move |stmt| &*cx.arena.alloc(stmt))
            };
            let condition = self.or_error(cx.within(OpenParen, expr.clone())).boxed();
            let body = starting_with(&[OpenBrace]).boxed();
            let conditional = group((
                cx.token(If).ignore_then(condition.clone()),
                body.clone(),
                cx.quiet(Else).ignore_then(starting_with(&[OpenBrace, If])).map(Some).or(self.no_else()),
            ))
            .map(|(test, yes, no)| StmtKind::If(test, yes, no));
            let while_loop = (cx.token(While).ignore_then(condition).then(body.clone()))
                .map(|(test, body)| StmtKind::While(test, body));
            let loops = while_loop.or(self.for_loop(expr.clone(), body)).boxed();

            let simple = choice((
                declaration,
                keyword.ignore_then(expr.clone()).map(StmtKind::Return),
                cx.token(Debugger).to(StmtKind::Debugger),
                cx.token(Break).to(StmtKind::Break),
                cx.token(Continue).to(StmtKind::Continue),
            ));
            let kind = choice((
                cx.committed(simple.then_ignore(semicolon.clone())).boxed(),
                cx.committed(choice((function, conditional, loops, block.map(StmtKind::Block)))).boxed(),
                expr.then_ignore(semicolon).map(StmtKind::Expr).boxed(),
            ));
            cx.nested(STATEMENT, kind.map_with(move |kind, taken| Stmt { kind, span: cx.span(taken.span()) }))
        })
    }

    /// Where `else` is required, a session's entry that ends before it is unfinished.
    fn no_else(self) -> impl Rule<'t, Token, Option<&'a Stmt<'a>>> {
        let awaits_else = self.goal == Goal::Entry && !self.chapter.has_state();
        let is_over = move |ahead: &[Token], at| match ahead.first() {
            None => !awaits_else || self.cx.absent(at..at, Else.description()),
            Some(&next) => next != Else,
        };
        self.cx.ahead(is_over).to(None)
    }

    fn for_loop(
        self,
        expr: impl Rule<'t, Token, Expr<'a>>,
        body: impl Rule<'t, Token, &'a Stmt<'a>>,
    ) -> impl Rule<'t, Token, StmtKind<'a>> {
        let cx = self.cx;
        let counter = (cx.token(Let).ignore_then(cx.name(Name)).then_ignore(cx.token(Equals)))
            .then(expr.clone())
            .map(move |(name, value)| self.declaration(Keyword::ForLet, name, value));
        let start = (cx.committed(counter).or(expr.clone().map(StmtKind::Expr)))
            .map_with(move |kind, taken| Stmt { kind, span: cx.span(taken.span()) });
        let part = cx.token(Semicolon).ignore_then(expr);
        let head = cx.within(OpenParen, group((start, part.clone(), part)));
        group((cx.token(For), head, body)).map(move |(keyword, head, body)| {
            let (start, condition, step) = head.unwrap_or_else(|| {
                let error = self.node(Kind::Error, keyword);
                (Stmt { kind: StmtKind::Error(None), span: keyword }, error, error)
            });
            let start = cx.arena.alloc(Block::new(cx.list([start]), start.span));
            StmtKind::For(cx.arena.alloc(ast::For { start, condition, step, body }))
        })
    }

    fn expr(self, block: impl Rule<'t, Token, &'a Block<'a>>) -> impl Rule<'t, Token, Expr<'a>> {
        let cx = self.cx;
        recursive(|expr| {
            let params = cx.ahead(|ahead, _| opens_lambda(ahead)).ignore_then(
                cx.name(Name)
                    .map(move |only| Params { names: cx.list([only]), rest: None })
                    .or(self.params()),
            );
            let arrow = cx.select("`=>`", move |kind, at| {
                (kind == Arrow).then(|| self.refuse_line_break(at, "before `=>`"))
            });
            let body = cx.committed(block).map(Body::Block).or(expr.clone().map(Body::Expr));
            let lambda = (params.then_ignore(arrow).then(body)).map_with(move |(params, body), taken| {
                self.lambda(None, params, body, cx.span(taken.span()))
            });
            let branches =
                cx.quiet(Question).ignore_then(expr.clone()).then_ignore(cx.token(Colon)).then(expr.clone());
            let sequel = (branches.map(|(yes, no)| Sequel::Branches(yes, no)))
                .or(cx.quiet(Equals).then(expr.clone()).map(|(at, value)| Sequel::Assigned(at, value)));
            let other =
                self.operation(expr).then(cx.committed(sequel).or_not()).map(move |parts| match parts {
                    (alone, None) => alone,
                    (test, Some(Sequel::Branches(yes, no))) => {
                        self.node(Kind::Conditional(test, yes, no), test.span.to(no.span))
                    }
                    (target, Some(Sequel::Assigned(at, value))) => self.assignment(target, at, value),
                });
            cx.nested(EXPRESSION, cx.committed(lambda).boxed().or(other.boxed()))
        })
    }

    fn assignment(self, target: Expr<'a>, at: Span, value: Expr<'a>) -> Expr<'a> {
        let kind = match target.kind {
            Kind::Name(_) | Kind::Element(..) => Kind::Assign(target, at, value),
            Kind::Error => Kind::Error,
            _ => {
                let title = match self.chapter.has_state() {
                    true => "only a name or an element of an array can be assigned".into(),
                    false => format!("assignment is not in {}", self.chapter),
                };
                self.cx.reject(Diagnostic::syntax(title).at(at, "").help("`===` compares"));
                Kind::Error
            }
        };
        self.node(kind, target.span.to(value.span))
    }

    /// Operands with operators between them.
    fn operation(self, expr: impl Rule<'t, Token, Expr<'a>>) -> impl Rule<'t, Token, Expr<'a>> {
        let (cx, tokens) = (self.cx, self.cx.tokens);
        let single = cx.select("", move |kind, at| self.single(kind, at));
        let grouped =
            cx.within(OpenParen, expr.clone()).map(|inner| inner.map_or(Kind::Error, |inner| inner.kind));
        let array = (cx.within(OpenBracket, cx.listed(expr.clone(), Comma)))
            .map(|elements| elements.map_or(Kind::Error, Kind::Array));
        let atom = choice((single, grouped, array.boxed()))
            .map_with(move |kind, taken| self.node(kind, cx.span(taken.span())));
        let call =
            atom.foldl_with(cx.committed(self.suffix(expr)).repeated(), move |operand, suffix, taken| {
                let kind = match suffix {
                    Some(Suffix::Arguments(arguments)) => Kind::Call(operand, arguments),
                    Some(Suffix::Index(index)) => Kind::Element(operand, index),
                    None => Kind::Error,
                };
                self.node(kind, cx.span(taken.span()))
            });
        let prefix = cx.select("", move |kind, at| match kind {
            Minus => Some((Unary::Negate, tokens.span(at))),
            Bang => Some((Unary::Not, tokens.span(at))),
            _ => None,
        });
        let operand =
            prefix.repeated().foldr(cx.labelled(EXPRESSION, call), move |(operator, at), operand| {
                self.node(Kind::Unary(operator, at, operand), at.to(operand.span))
            });
        let plain = cx.plain(
            |next| next != OpenParen && next != OpenBracket,
            move |kind, at| Some(self.node(self.single(kind, at)?, tokens.span(at))),
        );
        let operand = plain.or(operand.boxed());
        let infix = cx.select("", move |kind, at| Some((binary(kind)?, tokens.span(at))));
        operand.clone().then(infix.then(operand).repeated().collect()).map(move |(first, rest)| {
            by_precedence(
                first,
                rest,
                |(operator, _)| Binds::Left(operator.precedence()),
                |left: Expr<'a>, (operator, at), right| {
                    self.node(Kind::Binary(operator, at, left, right), left.span.to(right.span))
                },
            )
        })
    }

    fn suffix(self, expr: impl Rule<'t, Token, Expr<'a>>) -> impl Rule<'t, Token, Option<Suffix<'a>>> {
        let cx = self.cx;
        let argument = cx.quiet(Ellipsis).or_not().then(expr.clone()).map(move |(dots, value)| {
            dots.map_or(value, |dots| self.node(Kind::Spread(value), dots.to(value.span)))
        });
        let next_is = |opener| cx.ahead(move |ahead, _| ahead.first() == Some(&opener));
        let arguments = cx.within(OpenParen, cx.listed(argument, Comma).map(Suffix::Arguments));
        let index = cx.within(OpenBracket, expr.map(Suffix::Index)).boxed();
        next_is(OpenParen).ignore_then(arguments).or(next_is(OpenBracket).ignore_then(index))
    }

    /// The expression that one token makes.
    fn single(self, kind: Token, at: usize) -> Option<Kind<'a>> {
        let (cx, tokens) = (self.cx, self.cx.tokens);
        match kind {
            Number => Some(Kind::Number(tokens.text(at))),
            Text => Some(Kind::Text(
                cx.arena.alloc(Literal { spelling: tokens.text(at), units: cx.literal(at, string_units) }),
            )),
            True | False => Some(Kind::Bool(kind == True)),
            Null => Some(Kind::Null),
            Name => Some(Kind::Name(cx.name_at(at))),
            _ => None,
        }
    }

    fn params(self) -> impl Rule<'t, Token, Params<'a>> {
        let cx = self.cx;
        let param = cx.quiet(Ellipsis).or_not().then(cx.name(Name));
        cx.listed(param, Comma).delimited_by(cx.token(OpenParen), cx.token(CloseParen)).map(move |params| {
            let mut dots = params.iter().rev().map(|&(dots, _)| dots);
            let rest = dots.next().flatten();
            if let Some(early) = dots.flatten().last() {
                cx.reject(
                    Diagnostic::syntax("only the last parameter can be a rest parameter").at(early, ""),
                );
            }
            Params { names: cx.list(params.iter().map(|&(_, name)| name)), rest }
        })
    }

    fn or_error(self, expr: impl Rule<'t, Token, Option<Expr<'a>>>) -> impl Rule<'t, Token, Expr<'a>> {
        expr.map_with(move |expr, taken| {
            expr.unwrap_or_else(|| self.node(Kind::Error, self.cx.span(taken.span())))
        })
    }

    fn declaration(self, keyword: Keyword, name: names::Name<'a>, value: Expr<'a>) -> StmtKind<'a> {
        let (timing, awaited) = (Cell::new(Timing::InPlace), Cell::new(None));
        StmtKind::Declare(self.cx.arena.alloc(Declaration { keyword, name, value, timing, awaited }))
    }

    fn lambda(
        self,
        name: Option<names::Name<'a>>,
        Params { names: params, rest }: Params<'a>,
        body: Body<'a>,
        span: Span,
    ) -> Expr<'a> {
        self.node(
            Kind::Lambda(self.cx.arena.alloc(Lambda { name, params, rest, body, text: Cell::new(None) })),
            span,
        )
    }

    /// JavaScript would insert a semicolon there, or fail.
    fn refuse_line_break(self, before: usize, place: &str) {
        let tokens = self.cx.tokens;
        if before < tokens.len() && tokens.gap_before(before).contains(['\n', '\u{2028}', '\u{2029}']) {
            let error = Diagnostic::syntax(format!("a line break is not allowed {place}"));
            self.cx.reject(error.at(tokens.span(before), "").help(
                "move this up to the line before; an expression in parentheses may go on over several lines",
            ));
        }
    }

    fn node(self, kind: Kind<'a>, span: Span) -> Expr<'a> {
        self.cx.arena.alloc(Node { kind, span, ty: Cell::new(None) })
    }
}

/// Whether these tokens start with a lambda's parameters.
fn opens_lambda(ahead: &[Token]) -> bool {
    match ahead {
        [Name, Arrow, ..] => true,
        [OpenParen, rest @ ..] => {
            let names = rest.iter().take_while(|kind| matches!(kind, Name | Comma | Ellipsis)).count();
            rest[names..].starts_with(&[CloseParen, Arrow])
        }
        _ => false,
    }
}

fn binary(token: Token) -> Option<Binary> {
    Some(match token {
        OrOr => Binary::Logical(Logical::Or),
        AndAnd => Binary::Logical(Logical::And),
        Same => Binary::Compare(Compare::Eq),
        Different => Binary::Compare(Compare::Ne),
        Less => Binary::Compare(Compare::Lt),
        LessEq => Binary::Compare(Compare::Le),
        Greater => Binary::Compare(Compare::Gt),
        GreaterEq => Binary::Compare(Compare::Ge),
        Plus => Binary::Arith(Arith::Add),
        Minus => Binary::Arith(Arith::Sub),
        Star => Binary::Arith(Arith::Mul),
        Slash => Binary::Arith(Arith::Div),
        Percent => Binary::Arith(Arith::Rem),
        _ => return None,
    })
}
