//! The grammar of Flang.

use std::cell::Cell;

use chumsky::prelude::*;
use smallvec::SmallVec;

use super::ast::*;
use super::token::Token::{self, *};
use super::token::{PATTERN, SIMPLE_PATTERN, string_bytes};
use crate::lang::common::names::Name;
use crate::lang::common::operator::Logical;
use crate::lang::common::parse::grammar::{Context, EXPRESSION, Rule, TYPE};
use crate::lang::common::parse::precedence::{Binds, by_precedence};
use crate::lang::common::phases::Goal;
use crate::model::{Arith, Compare, SMALL_INTEGERS};
use crate::syntax::Span;

pub fn program<'a>(cx: &Context<'_, 'a, Token>, goal: Goal) -> Option<Program<'a>> {
    let grammar = Grammar { cx };
    let chain = grammar.chain(grammar.definition(), goal);
    cx.parse(chain.map_with(|(definitions, body), taken| Program {
        goal,
        definitions: cx.list(definitions),
        body,
        span: cx.span(taken.span()),
    }))
}

#[derive(Clone, Copy)]
struct Grammar<'t, 'a> {
    cx: &'t Context<'t, 'a, Token>,
}

/// Definitions, and the expression after them.
type Chain<'a> = (Vec<Definition<'a>>, Option<Expr<'a>>);

impl<'t, 'a> Grammar<'t, 'a> {
    /// All that a program or a scope holds. Only an entry may end in a definition, or in a `;`.
    fn chain(
        self,
        definition: impl Rule<'t, Token, Definition<'a>>,
        goal: Goal,
    ) -> impl Rule<'t, Token, Chain<'a>> {
        let cx = self.cx;
        let item = cx.committed(definition.then_ignore(cx.closing().or(cx.terminator(Semicolon))));
        let items = cx.items(item, |name, span| Definition::Binding(Binding::Error(name, span)));
        let chain = items.try_map(move |(mut definitions, last), _| {
            let (body, is_whole) = match definitions.last() {
                Some(&Definition::Binding(Binding::Effect(body))) => {
                    definitions.pop();
                    (Some(body), cx.tokens.kinds[last.end - 1] != Semicolon)
                }
                Some(Definition::Binding(Binding::Error(..))) => (None, true),
                _ => (None, false),
            };
            let goes_on = is_whole || goal != Goal::Program || cx.absent(last, EXPRESSION);
            if goes_on { Ok((definitions, body)) } else { Err(EmptyErr::default()) }
        });
        chain.boxed()
    }

    fn definition(self) -> impl Rule<'t, Token, Definition<'a>> {
        let cx = self.cx;
        let type_expr = self.type_expr();
        let alias = (cx.quiet(Type).ignore_then(self.type_name()))
            .then_ignore(cx.token(Equals))
            .then(type_expr.clone())
            .map_with(move |((name, params), body), taken| Definition::Alias {
                name,
                params,
                body,
                span: cx.span(taken.span()),
            });
        let constructor =
            cx.token(Con).ignore_then(cx.name(Upper)).then(cx.quiet(Of).ignore_then(type_expr).or_not());
        let data_type = self
            .type_name()
            .then_ignore(cx.token(With))
            .then(constructor.repeated().at_least(1).collect::<Vec<_>>())
            .map_with(move |((name, params), constructors), taken| DataType {
                name,
                params,
                constructors: cx.list(constructors),
                span: cx.span(taken.span()),
            });
        let data = cx.quiet(Data).ignore_then(cx.separated(data_type, And)).map(Definition::Data);
        choice((alias, data, self.binding(self.expr()).map(Definition::Binding))).boxed()
    }

    fn type_name(self) -> impl Rule<'t, Token, (Name<'a>, &'a [Name<'a>])> {
        self.cx.name(Upper).then(self.bracketed(self.cx.name(Lower)).or_not().map(Option::unwrap_or_default))
    }

    fn binding(self, expr: impl Rule<'t, Token, Expr<'a>>) -> impl Rule<'t, Token, Binding<'a>> {
        let cx = self.cx;
        let (type_expr, value) =
            (self.type_expr(), cx.token(Equals).ignore_then(self.or_error(cx.value(expr.clone()))));
        let typed = cx.name(Lower).then_ignore(cx.token(Colon)).then(type_expr.clone());
        let param = choice((
            self.bracketed(cx.name(Lower)).map(Param::Types),
            typed
                .delimited_by(cx.token(OpenParen), cx.token(CloseParen))
                .map(|(name, written)| Param::Value(name, written)),
        ));
        let params = param.repeated().at_least(1).collect::<SmallVec<[_; 4]>>();
        let function =
            group((cx.name(Lower), params, cx.token(Arrow).ignore_then(type_expr.clone()), value.clone()))
                .map(move |(name, params, result, body)| Function {
                    name,
                    params: cx.list(params),
                    result,
                    body,
                });
        let functions =
            cx.quiet(Fun).ignore_then(function.separated_by(cx.quiet(And)).at_least(1).collect::<Vec<_>>());
        let single = group((
            cx.quiet(Let).ignore_then(self.simple()),
            cx.token(Colon).ignore_then(type_expr).or_not(),
            value,
        ))
        .map_with(move |(target, annotation, value), taken| Binding::Let {
            target,
            annotation,
            value,
            span: cx.span(taken.span()),
        });
        choice((
            functions.map(move |functions| Binding::Functions(cx.list(functions))),
            single,
            expr.map(Binding::Effect),
        ))
        .boxed()
    }

    fn expr(self) -> impl Rule<'t, Token, Expr<'a>> {
        let cx = self.cx;
        recursive(|expr| {
            let scope = self.scope(expr.clone());
            let arm = self.arm(scope.clone());
            let conditional = group((
                cx.token(If),
                expr.clone(),
                cx.token(Then).ignore_then(expr.clone()),
                cx.token(Else).ignore_then(expr.clone()),
            ))
            .map(move |(keyword, condition, yes, no)| {
                Kind::If(keyword, cx.arena.alloc([condition, yes, no]))
            });
            let guarded =
                cx.token(Try).ignore_then(expr.clone()).then_ignore(cx.token(Catch)).then(arm.clone());
            let throw = group((
                cx.token(Throw),
                self.type_expr().delimited_by(cx.token(OpenBracket), cx.token(CloseBracket)),
                expr.clone(),
            ))
            .map(|(keyword, written, value)| Kind::Throw(keyword, written, value));
            let keyworded = choice((
                conditional,
                guarded.map(move |(body, arm)| Kind::Try(body, cx.arena.alloc(arm))),
                throw,
            ))
            .map_with(move |kind, taken| self.node(kind, cx.span(taken.span())));
            cx.nested(EXPRESSION, keyworded.boxed().or(self.operation(self.atom(expr, scope, arm))))
        })
    }

    fn scope(self, expr: impl Rule<'t, Token, Expr<'a>>) -> impl Rule<'t, Token, Expr<'a>> {
        let cx = self.cx;
        let only_binding = |definition| match definition {
            Definition::Binding(binding) => binding,
            _ => unreachable!("a scope has only bindings"),
        };
        self.chain(self.binding(expr).map(Definition::Binding), Goal::Program).map_with(
            move |(definitions, body), taken| {
                let span = cx.span(taken.span());
                let body = body.unwrap_or_else(|| self.node(Kind::Error, span.after()));
                if definitions.is_empty() {
                    return body;
                }
                self.node(Kind::Scope(cx.list(definitions.into_iter().map(only_binding)), body), span)
            },
        )
    }

    fn arm(self, scope: impl Rule<'t, Token, Expr<'a>>) -> impl Rule<'t, Token, Arm<'a>> {
        let cx = self.cx;
        let pattern = choice((
            self.constructor()
                .then(self.simple().or_not())
                .map(|(constructor, payload)| Pattern::Constructor(constructor, payload)),
            cx.separated(self.simple(), Comma).delimited_by(cx.token(OpenParen), cx.token(CloseParen)).map(
                |parts| match *parts {
                    [only] => Pattern::Simple(only),
                    _ => Pattern::Tuple(parts),
                },
            ),
            self.simple().then(cx.quiet(Cons).ignore_then(self.simple()).or_not()).map(
                move |(head, tail)| match tail {
                    Some(tail) => Pattern::Cons(cx.arena.alloc([head, tail])),
                    None => Pattern::Simple(head),
                },
            ),
        ));
        let pattern =
            cx.labelled(PATTERN, pattern).map_with(move |pattern, taken| (pattern, cx.span(taken.span())));
        let arm = cx.within(OpenBrace, pattern.then_ignore(cx.token(FatArrow)).then(scope));
        let arm = cx.committed(arm).map_with(move |arm, taken| match arm {
            Some(((pattern, pattern_span), body)) => Arm { pattern, pattern_span, body },
            None => {
                let span = cx.span(taken.span());
                Arm { pattern: Pattern::Error, pattern_span: span, body: self.node(Kind::Error, span) }
            }
        });
        arm.boxed()
    }

    fn simple(self) -> impl Rule<'t, Token, Target<'a>> {
        self.cx.select(SIMPLE_PATTERN, move |kind, at| match kind {
            Lower => Some(Some(self.cx.name_at(at))),
            Wildcard => Some(None),
            _ => None,
        })
    }

    fn constructor(self) -> impl Rule<'t, Token, Name<'a>> {
        self.cx.select("", move |kind, at| (kind == Upper).then(|| self.cx.name_at(at)))
    }

    /// Applications with operators between them.
    fn operation(self, atom: impl Rule<'t, Token, Expr<'a>>) -> impl Rule<'t, Token, Expr<'a>> {
        enum Argument<'a> {
            Value(Expr<'a>),
            Types(&'a [&'a TypeExpr<'a>]),
        }
        let cx = self.cx;
        let argument = cx.ahead(|ahead, _| ahead.first().copied().is_some_and(starts_argument)).ignore_then(
            atom.clone().map(Argument::Value).or(self.bracketed(self.type_expr()).map(Argument::Types)),
        );
        // A minus whose next token is a literal is its sign.
        let negative = cx
            .ahead(|ahead, _| ahead.starts_with(&[Minus, Integer]))
            .then_ignore(any().then(any()))
            .map(move |at| {
                self.node(integer(cx.tokens.text(at + 1), -1), cx.tokens.span(at).to(cx.tokens.span(at + 1)))
            });
        let application =
            negative.or(atom).foldl_with(argument.repeated(), move |function, argument, taken| {
                let kind = match argument {
                    Argument::Value(value) => Kind::Apply(function, value),
                    Argument::Types(types) => Kind::Instantiate(function, types),
                };
                self.node(kind, cx.span(taken.span()))
            });
        let minus = cx.ahead(|ahead, _| !ahead.starts_with(&[Minus, Integer])).ignore_then(cx.quiet(Minus));
        let operand = minus.repeated().foldr(application, move |minus, operand| {
            self.node(Kind::Negate(minus, operand), minus.to(operand.span))
        });
        let plain = cx.plain(
            |next| !starts_argument(next),
            move |kind, at| Some(self.node(self.single(kind, at)?, cx.tokens.span(at))),
        );
        let operand = plain.or(cx.labelled(EXPRESSION, operand).boxed());
        let infix = cx.select("", move |kind, at| Some((binary(kind)?, cx.tokens.span(at))));
        operand.clone().then(infix.then(operand).repeated().collect()).map(move |(first, rest)| {
            by_precedence(
                first,
                rest,
                |((_, binds), _)| binds,
                |left: Expr<'a>, ((operator, _), at), right| {
                    self.node(Kind::Binary(operator, at, left, right), left.span.to(right.span))
                },
            )
        })
    }

    fn atom(
        self,
        expr: impl Rule<'t, Token, Expr<'a>>,
        scope: impl Rule<'t, Token, Expr<'a>>,
        arm: impl Rule<'t, Token, Arm<'a>>,
    ) -> impl Rule<'t, Token, Expr<'a>> {
        let cx = self.cx;
        let single = cx.select("", move |kind, at| self.single(kind, at));
        let tuple = cx.within(OpenParen, cx.separated(expr.clone(), Comma)).map(|parts| match parts {
            Some([only]) => only.kind,
            Some(parts) => Kind::Tuple(parts),
            None => Kind::Error,
        });
        let braces =
            scope.delimited_by(cx.token(OpenBrace), cx.token(CloseBrace)).map(|inner: Expr<'a>| inner.kind);
        let arms = arm.repeated().at_least(1).collect::<Vec<_>>();
        let case = (cx.within(Case, expr.then_ignore(cx.token(Of)).then(arms)))
            .map(move |case| case.map_or(Kind::Error, |(value, arms)| Kind::Case(value, cx.list(arms))));
        choice((single, cx.committed(choice((tuple, braces, case)).boxed())))
            .map_with(move |kind, taken| self.node(kind, cx.span(taken.span())))
            .boxed()
    }

    /// The expression that one token makes.
    fn single(self, kind: Token, at: usize) -> Option<Kind<'a>> {
        let cx = self.cx;
        match kind {
            Lower => Some(Kind::Name(cx.name_at(at))),
            Upper => Some(Kind::Constructor(cx.name_at(at))),
            Integer => Some(integer(cx.tokens.text(at), 1)),
            Text => Some(Kind::Text(cx.literal(at, string_bytes))),
            _ => None,
        }
    }

    fn type_expr(self) -> impl Rule<'t, Token, &'a TypeExpr<'a>> {
        let cx = self.cx;
        let node = move |kind, taken| &*cx.arena.alloc(TypeExpr { kind, span: cx.span(taken) });
        recursive(|type_expr| {
            let arguments = cx
                .ahead(|ahead, _| ahead.first() == Some(&OpenBracket))
                .ignore_then(self.bracketed(type_expr.clone()));
            let atom = choice((
                cx.name(Upper)
                    .then(cx.committed(arguments).or_not())
                    .map(|(name, arguments)| TypeKind::Named(name, arguments.unwrap_or_default())),
                cx.name(Lower).map(TypeKind::Variable),
                type_expr
                    .clone()
                    .delimited_by(cx.token(OpenParen), cx.token(CloseParen))
                    .map(|inner: &TypeExpr<'a>| inner.kind),
            ));
            let atom = cx.labelled(TYPE, atom).map_with(move |kind, taken| node(kind, taken.span()));
            let tuple = atom.separated_by(cx.quiet(Star)).at_least(1).collect::<Vec<_>>().map_with(
                move |parts, taken| match parts[..] {
                    [only] => only,
                    _ => node(TypeKind::Tuple(cx.list(parts)), taken.span()),
                },
            );
            let function = tuple.then(cx.quiet(Arrow).ignore_then(type_expr.clone()).or_not()).map_with(
                move |(left, result), taken| {
                    result.map_or(left, |result| node(TypeKind::Function(left, result), taken.span()))
                },
            );
            let abstraction = self
                .bracketed(cx.name(Lower))
                .then(type_expr)
                .map_with(move |(names, body), taken| node(TypeKind::ForAll(names, body), taken.span()));
            let named = move |kind, at| {
                (kind == Upper)
                    .then(|| node(TypeKind::Named(cx.name_at(at), &[]), SimpleSpan::from(at..at + 1)))
            };
            let plain = cx.plain(|next| !matches!(next, OpenBracket | Star | Arrow), named);
            plain.or(cx.nested(TYPE, abstraction.or(function).boxed()))
        })
    }

    fn bracketed<O: 'a>(self, item: impl Rule<'t, Token, O>) -> impl Rule<'t, Token, &'a [O]> {
        self.cx.separated(item, Comma).delimited_by(self.cx.token(OpenBracket), self.cx.token(CloseBracket))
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

fn starts_argument(token: Token) -> bool {
    matches!(token, Lower | Upper | Integer | Text | OpenParen | OpenBrace | OpenBracket | Case)
}

fn integer<'a>(digits: &str, sign: i64) -> Kind<'a> {
    Kind::Integer(
        digits
            .parse::<i64>()
            .ok()
            .map(|magnitude| sign * magnitude)
            .filter(|value| SMALL_INTEGERS.contains(value)),
    )
}

fn binary(token: Token) -> Option<(Binary, Binds)> {
    Some(match token {
        OrOr => (Binary::Logical(Logical::Or), Binds::Left(1)),
        AndAnd => (Binary::Logical(Logical::And), Binds::Left(2)),
        EqEq => (Binary::Compare(Compare::Eq), Binds::Left(3)),
        LessEq => (Binary::Compare(Compare::Le), Binds::Left(3)),
        Less => (Binary::Compare(Compare::Lt), Binds::Left(3)),
        Cons => (Binary::Cons, Binds::Right(4)),
        At => (Binary::Concat, Binds::Left(5)),
        Plus => (Binary::Arith(Arith::Add), Binds::Left(6)),
        Minus => (Binary::Arith(Arith::Sub), Binds::Left(6)),
        Star => (Binary::Arith(Arith::Mul), Binds::Left(7)),
        Slash => (Binary::Arith(Arith::Div), Binds::Left(7)),
        Percent => (Binary::Arith(Arith::Rem), Binds::Left(7)),
        _ => return None,
    })
}
