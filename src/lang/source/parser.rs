//! The grammar of Source §1.

use std::cell::Cell;

use chumsky::prelude::*;

use super::ast::{Block, Body, Declaration, Expr, Kind, Lambda, Literal, Node, Stmt, StmtKind, Timing};
use super::token::Token::{self, *};
use super::token::{STATEMENT, string_units};
use crate::lang::common::names;
use crate::lang::common::operator::{Binary, Logical, Unary};
use crate::lang::common::parse::grammar::{Context, EXPRESSION, Rule};
use crate::lang::common::parse::precedence::{Binds, by_precedence};
use crate::lang::common::phases::Goal;
use crate::model::{Arith, Compare};
use crate::syntax::{Diagnostic, Span};

type Params<'a> = &'a [names::Name<'a>];

pub fn program<'a>(cx: &Context<'_, 'a, Token>, goal: Goal) -> Option<&'a Block<'a>> {
    let grammar = Grammar { cx, goal };
    cx.parse(grammar.statements(grammar.statement()))
}

#[derive(Clone, Copy)]
struct Grammar<'t, 'a> {
    cx: &'t Context<'t, 'a, Token>,
    goal: Goal,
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

            let constant = (cx.token(Const).ignore_then(cx.name(Name)))
                .then_ignore(cx.token(Equals))
                .then(self.or_error(cx.value(expr.clone())))
                .map(move |(name, value)| self.declaration(name, value));
            let function =
                group((cx.token(Function).ignore_then(cx.name(Name)), self.params(), block.clone()))
                    .map_with(move |(name, params, body), taken| {
                        let value = self.lambda(Some(name), params, Body::Block(body), cx.span(taken.span()));
                        self.declaration(name, value)
                    });
            let keyword = cx.select("", move |kind, at| {
                (kind == Return).then(|| self.refuse_line_break(at + 1, "after `return`"))
            });
            let starting_with = |first: &'static [Token]| {
                let wanted = cx.select("`{`", move |kind, _| first.contains(&kind).then_some(())).rewind();
                wanted.ignore_then(statement.clone()).map(move |stmt| &*cx.arena.alloc(stmt))
            };
            let conditional = group((
                cx.token(If).ignore_then(self.or_error(cx.within(OpenParen, expr.clone()))),
                starting_with(&[OpenBrace]),
                cx.token(Else).ignore_then(starting_with(&[OpenBrace, If])).or(self.absent_else()),
            ))
            .map(|(test, yes, no)| StmtKind::If(test, yes, no));

            let simple = choice((
                constant,
                keyword.ignore_then(expr.clone()).map(StmtKind::Return),
                cx.token(Debugger).to(StmtKind::Debugger),
            ));
            let kind = choice((
                cx.committed(simple.then_ignore(semicolon.clone())).boxed(),
                cx.committed(choice((function, conditional, block.map(StmtKind::Block)))).boxed(),
                expr.then_ignore(semicolon).map(StmtKind::Expr).boxed(),
            ));
            cx.nested(STATEMENT, kind.map_with(move |kind, taken| Stmt { kind, span: cx.span(taken.span()) }))
        })
    }

    /// Lets the parser go on after an `if` that is plainly over without its `else`.
    fn absent_else(self) -> impl Rule<'t, Token, &'a Stmt<'a>> {
        let cx = self.cx;
        let is_over = move |ahead: &[Token], at| match ahead {
            [Name, OpenBrace | If, ..] => false,
            [Name, OpenParen, ..] => cx.tokens.starts_line(at) && cx.tokens.text(at) != "elif",
            _ => true,
        };
        cx.ahead(is_over).filter(move |&at| cx.absent(at..at, "")).map(move |at| {
            &*cx.arena.alloc(Stmt { kind: StmtKind::Error(None), span: cx.tokens.span(at - 1).after() })
        })
    }

    fn expr(self, block: impl Rule<'t, Token, &'a Block<'a>>) -> impl Rule<'t, Token, Expr<'a>> {
        let cx = self.cx;
        recursive(|expr| {
            let params = cx
                .ahead(|ahead, _| opens_lambda(ahead))
                .ignore_then(cx.name(Name).map(move |only| cx.list([only])).or(self.params()));
            let arrow = cx.select("`=>`", move |kind, at| {
                (kind == Arrow).then(|| self.refuse_line_break(at, "before `=>`"))
            });
            let body = cx.committed(block).map(Body::Block).or(expr.clone().map(Body::Expr));
            let lambda = (params.then_ignore(arrow).then(body)).map_with(move |(params, body), taken| {
                self.lambda(None, params, body, cx.span(taken.span()))
            });
            let branches =
                cx.quiet(Question).ignore_then(expr.clone()).then_ignore(cx.token(Colon)).then(expr.clone());
            let conditional =
                self.operation(expr).then(cx.committed(branches).or_not()).map(move |(test, branches)| {
                    branches.map_or(test, |(yes, no)| {
                        self.node(Kind::Conditional(test, yes, no), test.span.to(no.span))
                    })
                });
            cx.nested(EXPRESSION, cx.committed(lambda).boxed().or(conditional.boxed()))
        })
    }

    /// Operands with operators between them.
    fn operation(self, expr: impl Rule<'t, Token, Expr<'a>>) -> impl Rule<'t, Token, Expr<'a>> {
        let (cx, tokens) = (self.cx, self.cx.tokens);
        let single = cx.select("", move |kind, at| self.single(kind, at));
        let grouped =
            cx.within(OpenParen, expr.clone()).map(|inner| inner.map_or(Kind::Error, |inner| inner.kind));
        let atom = single.or(grouped).map_with(move |kind, taken| self.node(kind, cx.span(taken.span())));
        let arguments = cx
            .ahead(|ahead, _| ahead.first() == Some(&OpenParen))
            .ignore_then(cx.within(OpenParen, cx.listed(expr, Comma)));
        let call = atom.foldl_with(cx.committed(arguments).repeated(), move |callee, arguments, taken| {
            let kind = arguments.map_or(Kind::Error, |arguments| Kind::Call(callee, arguments));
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
            |next| next != OpenParen,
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

    /// The expression that one token makes.
    fn single(self, kind: Token, at: usize) -> Option<Kind<'a>> {
        let (cx, tokens) = (self.cx, self.cx.tokens);
        match kind {
            Number => Some(Kind::Number(tokens.text(at))),
            Text => Some(Kind::Text(
                cx.arena.alloc(Literal { spelling: tokens.text(at), units: cx.literal(at, string_units) }),
            )),
            True | False => Some(Kind::Bool(kind == True)),
            Name => Some(Kind::Name(cx.name_at(at))),
            _ => None,
        }
    }

    fn params(self) -> impl Rule<'t, Token, Params<'a>> {
        let cx = self.cx;
        cx.listed(cx.name(Name), Comma).delimited_by(cx.token(OpenParen), cx.token(CloseParen))
    }

    fn or_error(self, expr: impl Rule<'t, Token, Option<Expr<'a>>>) -> impl Rule<'t, Token, Expr<'a>> {
        expr.map_with(move |expr, taken| {
            expr.unwrap_or_else(|| self.node(Kind::Error, self.cx.span(taken.span())))
        })
    }

    fn declaration(self, name: names::Name<'a>, value: Expr<'a>) -> StmtKind<'a> {
        let (timing, awaited) = (Cell::new(Timing::InPlace), Cell::new(None));
        StmtKind::Declare(self.cx.arena.alloc(Declaration { name, value, timing, awaited }))
    }

    fn lambda(
        self,
        name: Option<names::Name<'a>>,
        params: Params<'a>,
        body: Body<'a>,
        span: Span,
    ) -> Expr<'a> {
        self.node(
            Kind::Lambda(self.cx.arena.alloc(Lambda { name, params, body, text: Cell::new(None) })),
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
            let names = rest.iter().take_while(|kind| matches!(kind, Name | Comma)).count();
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
