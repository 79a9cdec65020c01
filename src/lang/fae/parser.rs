//! The grammar of TIFAE and ATFAE.

use std::cell::Cell;

use chumsky::prelude::*;

use super::ast::{self, Arm, Binding, BindingKind, Expr, Kind, Member, Node, Param, Program};
use super::ast::{TypeExpr, TypeKind, Variant};
use super::layout::{note_continuation, note_matched_operation, note_omitted_semicolon};
use super::token::Token::{self, *};
use super::token::binary;
use crate::lang::common::operator::{Binary, Unary};
use crate::lang::common::parse::grammar::{Context, EXPRESSION, Rule, TYPE};
use crate::lang::common::parse::precedence::{Binds, by_precedence};
use crate::lang::common::phases::Goal;
use crate::model::Arith;
use crate::syntax::{Diagnostic, Span};

pub fn program<'a>(cx: &Context<'_, 'a, Token>, member: Member, goal: Goal) -> Option<Program<'a>> {
    let grammar = Grammar { cx, member, after_match: &Cell::new(None) };
    let last_semicolon = cx.ahead(move |ahead, _| goal == Goal::Entry && ahead == [Semicolon]).then(any());
    let empty_entry = last_semicolon.to((&[][..], None));
    let chain = empty_entry.or(grammar.chain(grammar.expr(), goal));
    cx.parse(chain.map_with(|(bindings, body), taken| Program {
        bindings,
        goal,
        body,
        span: cx.span(taken.span()),
    }))
}

#[derive(Clone, Copy)]
struct Grammar<'t, 'a> {
    cx: &'t Context<'t, 'a, Token>,
    member: Member,
    /// The index of the token after the latest `match`, from whose `}` nothing continues.
    after_match: &'t Cell<Option<usize>>,
}

enum Item<'a> {
    Binding(Binding<'a>),
    Body(Expr<'a>),
    /// Text with a syntax error, which declares nothing.
    Skipped,
}

/// Definitions, and the expression after them.
type Chain<'a> = (&'a [Binding<'a>], Option<Expr<'a>>);

impl<'t, 'a> Grammar<'t, 'a> {
    /// All that a program or a `{ }` holds. Only an entry may lack the expression.
    fn chain(self, expr: impl Rule<'t, Token, Expr<'a>>, goal: Goal) -> impl Rule<'t, Token, Chain<'a>> {
        let cx = self.cx;
        let body = expr.clone().then_ignore(cx.quiet(Semicolon).or_not()).then_ignore(cx.closing());
        let item = cx.committed(self.binding(expr).map(Item::Binding).or(body.map(Item::Body)));
        let items = cx.items(item, |name, span| match name {
            Some(name) => Item::Binding(Binding { name, kind: BindingKind::Error, span }),
            None => Item::Skipped,
        });
        let chain = items.try_map(move |(items, last), _| {
            let body = match items.last() {
                Some(&Item::Body(body)) => Some(body),
                Some(Item::Skipped | Item::Binding(Binding { kind: BindingKind::Error, .. })) => None,
                _ if goal != Goal::Program || cx.absent(last, EXPRESSION) => None,
                _ => return Err(EmptyErr::default()),
            };
            let binding = |item| if let Item::Binding(binding) = item { Some(binding) } else { None };
            Ok((cx.list(items.into_iter().filter_map(binding).collect::<Vec<_>>()), body))
        });
        chain.boxed()
    }

    fn expr(self) -> impl Rule<'t, Token, Expr<'a>> {
        let cx = self.cx;
        recursive(|expr| {
            let cases = self.case(expr.clone()).repeated().at_least(1).collect::<Vec<_>>();
            let cases = cx.quiet(Match).then(cx.within(OpenBrace, cases));
            let matching =
                self.operation(expr).foldl_with(cases.repeated(), move |value, (keyword, cases), taken| {
                    if let Kind::Binary(..) | Kind::Unary(..) = value.kind {
                        note_matched_operation(cx, keyword, value.span);
                    }
                    self.after_match.set(Some(taken.span().end));
                    let kind = cases.map_or(Kind::Error, |cases| Kind::Match(value, cx.list(cases)));
                    self.node(kind, cx.span(taken.span()))
                });
            cx.nested(EXPRESSION, matching.boxed())
        })
    }

    fn case(self, expr: impl Rule<'t, Token, Expr<'a>>) -> impl Rule<'t, Token, Arm<'a>> {
        let cx = self.cx;
        group((
            cx.token(Case).ignore_then(cx.name(Name)),
            self.parenthesised(cx.name(Name)),
            cx.token(Arrow).ignore_then(self.or_error(cx.value(expr))),
        ))
        .then_ignore(cx.quiet(Semicolon).or_not())
        .map(|(variant, variables, body)| Arm { variant, variables, body })
    }

    /// Operands with operators between them.
    fn operation(self, expr: impl Rule<'t, Token, Expr<'a>>) -> impl Rule<'t, Token, Expr<'a>> {
        let cx = self.cx;
        let prefix = cx.select("", move |kind, at| match kind {
            Minus => Some((Unary::Negate, cx.tokens.span(at))),
            Bang => Some((Unary::Not, cx.tokens.span(at))),
            _ => None,
        });
        let operand = prefix.repeated().foldr(self.application(expr), move |(operator, at), operand| {
            self.node(Kind::Unary(operator, at, operand), at.to(operand.span))
        });
        let plain = cx.plain(
            |next| !matches!(next, OpenParen | Arrow),
            move |kind, at| Some(self.node(self.single(kind, at)?, cx.tokens.span(at))),
        );
        let operand = plain.or(cx.labelled(EXPRESSION, operand).boxed());
        let infix = cx.select("", move |kind, at| {
            Some((binary(kind).filter(|_| self.after_match.get() != Some(at))?, at))
        });
        operand.clone().then(infix.then(operand).repeated().collect()).map(move |(first, rest)| {
            by_precedence(
                first,
                rest,
                |(operator, _)| Binds::Left(operator.precedence()),
                |left: Expr<'a>, (operator, at), right| {
                    let whole = left.span.to(right.span);
                    if operator == Binary::Arith(Arith::Sub) {
                        note_continuation(cx, at, whole);
                    }
                    self.node(Kind::Binary(operator, cx.tokens.span(at), left, right), whole)
                },
            )
        })
    }

    fn application(self, expr: impl Rule<'t, Token, Expr<'a>>) -> impl Rule<'t, Token, Expr<'a>> {
        let cx = self.cx;
        let opens_call = cx.ahead(move |ahead, at| {
            ahead.first() == Some(&OpenParen) && !opens_lambda(ahead) && self.after_match.get() != Some(at)
        });
        let arguments = cx.within(OpenParen, self.arguments(expr.clone()));
        self.atom(expr).foldl_with(
            opens_call.then(arguments).repeated(),
            move |callee, (at, arguments), taken| {
                let whole = cx.span(taken.span());
                note_continuation(cx, at, whole);
                self.node(arguments.map_or(Kind::Error, |arguments| Kind::Call(callee, arguments)), whole)
            },
        )
    }

    fn atom(self, expr: impl Rule<'t, Token, Expr<'a>>) -> impl Rule<'t, Token, Expr<'a>> {
        let cx = self.cx;
        let bare =
            cx.ahead(move |ahead, _| self.member == Member::Tifae && ahead.starts_with(&[Name, Arrow]));
        let params = choice((
            bare.ignore_then(self.param()).map(move |param| cx.list([param])),
            cx.ahead(|ahead, _| opens_lambda(ahead)).ignore_then(self.params()),
        ));
        let lambda = params
            .then_ignore(cx.token(Arrow))
            .then(expr.clone())
            .map(|(params, body)| Kind::Lambda(params, body));
        let single = cx.select("", move |kind, at| self.single(kind, at));
        let parentheses = self.or_error(cx.within(OpenParen, expr.clone()));
        let braces = (self.chain(expr.clone(), Goal::Program))
            .delimited_by(cx.token(OpenBrace), cx.token(CloseBrace))
            .map_with(move |chain, taken| match chain {
                ([], Some(body)) => body.kind,
                (bindings, Some(body)) => Kind::Scope(bindings, body),
                (bindings, None) => {
                    Kind::Scope(bindings, self.node(Kind::Error, cx.span(taken.span()).after()))
                }
            });
        let conditional = group((
            cx.token(If),
            parentheses.clone(),
            expr.clone(),
            cx.token(Else).ignore_then(expr.clone()),
        ))
        .map(move |(keyword, condition, yes, no)| Kind::If(keyword, cx.arena.alloc([condition, yes, no])));
        let bindings = self.binding(expr.clone()).repeated().at_least(1).collect::<Vec<_>>();
        let scope = bindings.then(expr).map(move |(bindings, body)| Kind::Scope(cx.list(bindings), body));
        let grouped = parentheses.map(|inner| inner.kind).or(braces);
        choice((cx.committed(lambda).boxed(), single, grouped.boxed(), conditional.boxed(), scope.boxed()))
            .map_with(move |kind, taken| self.node(kind, cx.span(taken.span())))
    }

    /// The expression that one token makes.
    fn single(self, token: Token, at: usize) -> Option<Kind<'a>> {
        match token {
            Number => Some(Kind::Number(self.cx.tokens.text(at))),
            True | False => Some(Kind::Bool(token == True)),
            Name => Some(Kind::Name(self.cx.name_at(at))),
            _ => None,
        }
    }

    fn binding(self, expr: impl Rule<'t, Token, Expr<'a>>) -> impl Rule<'t, Token, Binding<'a>> {
        let cx = self.cx;
        let named = move |keyword| cx.quiet(keyword).ignore_then(cx.name(Name));
        let value = cx.token(Equals).ignore_then(self.or_error(cx.value(expr)));
        let val = named(Val).then(value.clone().map(BindingKind::Val));
        let def = group((self.params(), self.annotation(), value))
            .map(|(params, result, body)| BindingKind::Def { params, result, body });
        let variant = cx.token(Case).ignore_then(cx.name(Name)).then(self.parenthesised(self.type_expr()));
        let variant =
            variant.map(|(name, fields)| Variant { name, fields }).then_ignore(cx.quiet(Semicolon).or_not());
        let variants =
            cx.within(OpenBrace, variant.repeated().at_least(1).collect::<Vec<_>>()).map(move |variants| {
                let variants = cx.list(variants.unwrap_or_default());
                BindingKind::Enum(cx.arena.alloc(ast::Enum { variants, hides: Cell::new(None) }))
            });
        cx.committed(choice((val, named(Def).then(def), named(Enum).then(variants))))
            .map_with(|definition, taken| (definition, taken.span()))
            .then(cx.quiet(Semicolon).or_not())
            .map(move |(((name, kind), taken), semicolon)| {
                if semicolon.is_none() {
                    note_omitted_semicolon(cx, name, taken.end);
                }
                Binding { name, kind, span: cx.span(taken) }
            })
            .boxed()
    }

    fn params(self) -> impl Rule<'t, Token, &'a [Param<'a>]> {
        self.arguments(self.param()).delimited_by(self.cx.token(OpenParen), self.cx.token(CloseParen))
    }

    fn param(self) -> impl Rule<'t, Token, Param<'a>> {
        self.cx.name(Name).then(self.annotation()).map(|(name, annotation)| Param { name, annotation })
    }

    fn annotation(self) -> impl Rule<'t, Token, Option<&'a TypeExpr<'a>>> {
        match self.member {
            Member::Tifae => empty().to(None).boxed(),
            Member::Atfae => self.cx.token(Colon).ignore_then(self.type_expr()).map(Some).boxed(),
        }
    }

    /// One or more types in parentheses may be a group or a function's parameters: the arrow decides.
    fn type_expr(self) -> impl Rule<'t, Token, &'a TypeExpr<'a>> {
        let cx = self.cx;
        let node = move |kind, span| &*cx.arena.alloc(TypeExpr { kind, span });
        recursive(|type_expr| {
            let named = move |kind, at| {
                let kind = match kind {
                    NumberType => TypeKind::Number,
                    BooleanType => TypeKind::Boolean,
                    Name => TypeKind::Name(cx.name_at(at)),
                    _ => return None,
                };
                Some(node(kind, cx.tokens.span(at)))
            };
            let single = cx.select("", named).map(move |only| cx.list([only]));
            let result = cx.quiet(Arrow).ignore_then(type_expr.clone()).or_not();
            let whole = single.or(self.parenthesised(type_expr)).then(result).map_with(
                move |(left, result), taken| {
                    let span = cx.span(taken.span());
                    match (left, result) {
                        (_, Some(result)) => node(TypeKind::Function(left, result), span),
                        (&[only], None) => only,
                        _ => {
                            let title = "a list of types must be followed by `=>` and a result type";
                            cx.reject(
                                Diagnostic::syntax(title)
                                    .at(span, "")
                                    .help("there are no tuples; an enum can hold several values"),
                            );
                            node(TypeKind::Error, span)
                        }
                    }
                },
            );
            cx.plain(|next| next != Arrow, named).or(cx.nested(TYPE, whole.boxed()))
        })
    }

    /// What a function takes or gets: exactly one in TIFAE, any number in ATFAE.
    fn arguments<O: 'a>(self, item: impl Rule<'t, Token, O>) -> impl Rule<'t, Token, &'a [O]> {
        let cx = self.cx;
        match self.member {
            Member::Tifae => item.map(move |only| cx.list([only])).boxed(),
            Member::Atfae => cx.listed(item, Comma).boxed(),
        }
    }

    fn parenthesised<O: 'a>(self, item: impl Rule<'t, Token, O>) -> impl Rule<'t, Token, &'a [O]> {
        self.cx.listed(item, Comma).delimited_by(self.cx.token(OpenParen), self.cx.token(CloseParen))
    }

    fn or_error(self, expr: impl Rule<'t, Token, Option<Expr<'a>>>) -> impl Rule<'t, Token, Expr<'a>> {
        expr.map_with(move |expr, taken| {
            expr.unwrap_or_else(|| self.node(Kind::Error, self.cx.span(taken.span())))
        })
    }

    fn node(self, kind: Kind<'a>, span: Span) -> Expr<'a> {
        self.cx.arena.alloc(Node { kind, span, ty: Cell::new(None) })
    }
}

/// Whether a `(` starts a lambda's parameters, in either language's form. The wrong language's form
/// then fails inside the lambda, where the message can be specific.
fn opens_lambda(ahead: &[Token]) -> bool {
    matches!(
        ahead,
        [OpenParen, CloseParen, Arrow, ..]
            | [OpenParen, Name, CloseParen, Arrow, ..]
            | [OpenParen, Name, Colon, ..]
    )
}
