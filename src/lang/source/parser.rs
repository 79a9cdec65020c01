//! The grammar of Source §1.

use std::cell::{Cell, RefCell};

use bumpalo::Bump;
use chumsky::prelude::*;

use super::ast::*;
use super::syntax_error;
use super::token::{Token, string_units};
use crate::lang::Goal;
use crate::lang::common::lex::lex;
use crate::lang::common::operator::{Binary, Logical, Unary};
use crate::lang::common::parse::{Binds, Context, Rule, Word, by_precedence};
use crate::model::{Arith, Compare};
use crate::syntax::{Diagnostic, Fallible, SourceFile, Span};
use Token::*;

pub const EXPRESSION: &str = "an expression";
pub const STATEMENT: &str = "a statement";

pub fn parse<'a>(arena: &'a Bump, file: &'a SourceFile, goal: Goal) -> Fallible<Program<'a>> {
    let cx = Context::new(arena, file, lex(file));
    let grammar = Grammar { cx: &cx, goal, returns: RefCell::default() };
    let block = cx.parse(grammar.statements(grammar.statement()), syntax_error::explain)?;
    match grammar.returns.borrow().first() {
        Some(&keyword) => {
            Err(Diagnostic::syntax("`return` is allowed only inside a function").at(keyword, ""))
        }
        None => Ok(Program { goal, block }),
    }
}

struct Grammar<'c, 'a> {
    cx: &'c Context<'a, Token>,
    goal: Goal,
    /// The `return`s that no finished function holds.
    returns: RefCell<Vec<Span>>,
}

impl<'a> Grammar<'_, 'a> {
    fn statements<'t>(
        &'t self,
        statement: impl Rule<'t, Token, Stmt<'a>>,
    ) -> impl Rule<'t, Token, &'a Block<'a>> {
        let cx = self.cx;
        statement.repeated().collect::<Vec<_>>().map_with(move |stmts, taken| {
            let gives_value = stmts.iter().rposition(|stmt| match stmt.kind {
                StmtKind::Expr(_) | StmtKind::If(..) => true,
                StmtKind::Block(block) => block.gives_value.is_some(),
                _ => false,
            });
            let block =
                &*cx.arena.alloc(Block { stmts: cx.list(stmts), gives_value, span: cx.span(taken.span()) });
            cx.reject_repeated(
                "declaration of",
                block.declarations().map(|(_, declaration)| declaration.name),
            );
            block
        })
    }

    fn statement<'t>(&'t self) -> impl Rule<'t, Token, Stmt<'a>> {
        let cx = self.cx;
        recursive(|statement| {
            let block = self
                .statements(statement.clone())
                .delimited_by(cx.token(OpenBrace), cx.token(CloseBrace))
                .boxed();
            let expr = self.expr(block.clone());
            let last_of_entry = cx.ahead(move |ahead, _| self.goal == Goal::Entry && ahead.is_empty());
            let semicolon = cx.token(Semicolon).ignored().or(last_of_entry.ignored());
            let declare = move |name, value| {
                StmtKind::Declare(cx.arena.alloc(Declaration {
                    name,
                    value,
                    timing: Cell::new(Timing::InPlace),
                }))
            };

            let constant =
                cx.token(Const).ignore_then(cx.token(Name)).then_ignore(cx.token(Equals)).then(expr.clone());
            let function =
                group((cx.token(Function).ignore_then(cx.token(Name)), self.params(), block.clone()))
                    .map_with(move |(name, params, body), taken| {
                        let span = cx.span(taken.span());
                        declare(
                            name,
                            self.node(self.lambda(Some(name), params, Body::Block(body), span), span),
                        )
                    });
            let keyword = cx.select("", move |kind, at| (kind == Return).then(|| self.note_return(at)));
            let starting_with = |first: &'static [Token], description| {
                let wanted =
                    cx.select(description, move |kind, _| first.contains(&kind).then_some(())).rewind();
                wanted.ignore_then(statement.clone()).map(move |stmt| &*cx.arena.alloc(stmt))
            };
            let conditional = group((
                cx.token(If)
                    .ignore_then(expr.clone().delimited_by(cx.token(OpenParen), cx.token(CloseParen))),
                starting_with(&[OpenBrace], "`{`"),
                cx.token(Else).ignore_then(starting_with(&[OpenBrace, If], "`{`")),
            ));
            let simple = choice((
                constant.map(move |(name, value)| declare(name, value)),
                keyword.ignore_then(expr.clone()).map(StmtKind::Return),
                cx.token(Debugger).to(StmtKind::Debugger),
            ));
            let kind = choice((
                cx.committed(simple.then_ignore(semicolon.clone())).boxed(),
                cx.committed(choice((
                    function,
                    conditional.map(|(test, yes, no)| StmtKind::If(test, yes, no)),
                    block.map(StmtKind::Block),
                )))
                .boxed(),
                expr.then_ignore(semicolon).map(StmtKind::Expr).boxed(),
            ));
            cx.nested(STATEMENT, kind.map_with(move |kind, taken| Stmt { kind, span: cx.span(taken.span()) }))
        })
    }

    fn expr<'t>(&'t self, block: impl Rule<'t, Token, &'a Block<'a>>) -> impl Rule<'t, Token, Expr<'a>> {
        let cx = self.cx;
        recursive(|expr| {
            let params = cx
                .ahead(|ahead, _| opens_lambda(ahead))
                .ignore_then(cx.token(Name).map(move |only| cx.list([only])).or(self.params()));
            let arrow = cx.select("`=>`", move |kind, at| {
                (kind == Arrow).then(|| self.refuse_line_break(at, "before `=>`"))
            });
            let body = cx.committed(block).map(Body::Block).or(expr.clone().map(Body::Expr));
            let lambda = params.then_ignore(arrow).then(body).map_with(move |(params, body), taken| {
                let span = cx.span(taken.span());
                self.node(self.lambda(None, params, body, span), span)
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
    fn operation<'t>(&'t self, expr: impl Rule<'t, Token, Expr<'a>>) -> impl Rule<'t, Token, Expr<'a>> {
        let cx = self.cx;
        let single = cx.select("", move |kind, at| match kind {
            Number => Some(Kind::Number(cx.word_at(at).text)),
            Text => Some(Kind::Text(cx.word_at(at).text, cx.literal(at, string_units))),
            True | False => Some(Kind::Bool(kind == True)),
            Name => Some(Kind::Name(cx.word_at(at))),
            _ => None,
        });
        let grouped = expr
            .clone()
            .delimited_by(cx.token(OpenParen), cx.token(CloseParen))
            .map(|inner: Expr<'a>| inner.kind);
        let atom = single.or(grouped).map_with(move |kind, taken| self.node(kind, cx.span(taken.span())));
        let arguments = cx
            .ahead(|ahead, _| ahead.first() == Some(&OpenParen))
            .ignore_then(cx.enclosed([OpenParen, Comma, CloseParen], expr));
        let call = atom.foldl_with(cx.committed(arguments).repeated(), move |callee, arguments, taken| {
            self.node(Kind::Call(callee, arguments), cx.span(taken.span()))
        });
        let prefix = cx.select("", move |kind, at| match kind {
            Minus => Some((Unary::Negate, cx.span_at(at))),
            Bang => Some((Unary::Not, cx.span_at(at))),
            _ => None,
        });
        let operand =
            prefix.repeated().foldr(cx.labelled(EXPRESSION, call), move |(operator, at), operand| {
                self.node(Kind::Unary(operator, at, operand), at.to(operand.span))
            });
        let operand = operand.boxed();
        let infix = cx.select("", move |kind, at| Some((binary(kind)?, cx.span_at(at))));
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

    fn params<'t>(&'t self) -> impl Rule<'t, Token, &'a [Word<'a>]> {
        self.cx.enclosed([OpenParen, Comma, CloseParen], self.cx.token(Name))
    }

    fn lambda(&self, name: Option<Word<'a>>, params: &'a [Word<'a>], body: Body<'a>, span: Span) -> Kind<'a> {
        self.cx.reject_repeated("parameter", params.iter().copied());
        if let Body::Block(block) = body {
            let declared = block.declarations().map(|(_, declaration)| declaration.name);
            self.cx.reject_repeated("declaration of", params.iter().copied().chain(declared));
            let mut returns = self.returns.borrow_mut();
            while returns.pop_if(|keyword| keyword.start > span.start).is_some() {}
        }
        Kind::Lambda(self.cx.arena.alloc(Lambda { name, params, body, text: Cell::new(None) }))
    }

    fn note_return(&self, at: usize) {
        self.returns.borrow_mut().push(self.cx.span_at(at));
        if at + 1 < self.cx.tokens.kinds.len() {
            self.refuse_line_break(at + 1, "after `return`");
        }
    }

    /// JavaScript would insert a semicolon there, or fail.
    fn refuse_line_break(&self, before: usize, place: &str) {
        if self.cx.starts_line(before) {
            let diagnostic = Diagnostic::syntax(format!("a line break is not allowed {place}"))
                .at(self.cx.span_at(before), "");
            self.cx.reject(diagnostic.help(
                "move this up to the line before; an expression in parentheses may go on over several lines",
            ));
        }
    }

    fn node(&self, kind: Kind<'a>, span: Span) -> Expr<'a> {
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
