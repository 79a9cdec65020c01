//! The grammar of Flang.

use std::cell::Cell;

use bumpalo::Bump;
use chumsky::prelude::*;

use super::ast::*;
use super::syntax_error;
use super::token::{Token, string_bytes};
use crate::lang::Goal;
use crate::lang::common::lex::lex;
use crate::lang::common::operator::Logical;
use crate::lang::common::parse::{Binds, Context, Rule, Word, by_precedence};
use crate::model::{Arith, Compare, SMALL_INTEGERS};
use crate::syntax::{Fallible, SourceFile, Span};
use Token::*;

pub const EXPRESSION: &str = "an expression";
pub const SIMPLE_PATTERN: &str = "a variable or `_`";

pub fn parse<'a>(arena: &'a Bump, file: &'a SourceFile, goal: Goal) -> Fallible<Program<'a>> {
    let cx = Context::new(arena, file, lex(file));
    cx.parse(Grammar { cx: &cx }.program(goal), syntax_error::explain)
}

#[derive(Clone, Copy)]
struct Grammar<'t, 'a> {
    cx: &'t Context<'a, Token>,
}

impl<'t, 'a> Grammar<'t, 'a> {
    fn program(self, goal: Goal) -> impl Rule<'t, Token, Program<'a>> {
        let cx = self.cx;
        let named = move |keyword| cx.quiet(keyword).ignore_then(self.type_name());
        let alias = named(Type).then_ignore(cx.token(Equals)).then(self.type_expr()).map_with(
            move |((name, params), body), taken| Definition::Alias {
                name,
                params,
                body,
                span: cx.span(taken.span()),
            },
        );
        let constructor = cx
            .token(Con)
            .ignore_then(cx.token(Upper))
            .then(cx.quiet(Of).ignore_then(self.type_expr()).or_not());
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
        let definition =
            cx.committed(choice((alias, data, self.binding(self.expr()).map(Definition::Binding)))).boxed();
        let as_body = |last: &Definition<'a>| {
            if let Definition::Binding(Binding::Effect(body)) = *last { Some(body) } else { None }
        };
        // An entry may end in a definition, and in a `;`.
        let last_semicolon =
            cx.ahead(move |ahead, _| goal == Goal::Entry && ahead == [Semicolon]).then(any());
        let items = definition
            .separated_by(cx.token(Semicolon))
            .at_least(1)
            .collect::<Vec<_>>()
            .then_ignore(last_semicolon.or_not());
        items.map_with(move |mut items, taken| {
            let body = items.last().and_then(as_body).inspect(|_| _ = items.pop());
            if body.is_none() && goal == Goal::Program {
                self.reject_missing_body(taken.span().end);
            }
            Program { goal, definitions: cx.list(items), body, span: cx.span(taken.span()) }
        })
    }

    /// A chain ends in a definition. If it really ends there, that is the mistake; otherwise the next token is.
    fn reject_missing_body(self, at: usize) {
        let cx = self.cx;
        if matches!(cx.tokens.kinds.get(at), Some(CloseBrace))
            || (at == cx.tokens.kinds.len() && cx.tokens.error.is_none())
        {
            cx.reject(syntax_error::missing_body(cx.span_at(at)));
        }
    }

    fn type_name(self) -> impl Rule<'t, Token, (Word<'a>, &'a [Word<'a>])> {
        self.cx
            .token(Upper)
            .then(self.bracketed(self.cx.token(Lower)).or_not().map(Option::unwrap_or_default))
    }

    fn binding(self, expr: impl Rule<'t, Token, Expr<'a>>) -> impl Rule<'t, Token, Binding<'a>> {
        let cx = self.cx;
        let (type_expr, value) = (self.type_expr(), cx.token(Equals).ignore_then(expr.clone()));
        let typed = cx.token(Lower).then_ignore(cx.token(Colon)).then(type_expr.clone());
        let param = choice((
            self.bracketed(cx.token(Lower)).map(Param::Types),
            typed
                .delimited_by(cx.token(OpenParen), cx.token(CloseParen))
                .map(|(name, written)| Param::Value(name, written)),
        ));
        let params = param.repeated().at_least(1).collect::<Vec<_>>();
        let function =
            group((cx.token(Lower), params, cx.token(Arrow).ignore_then(type_expr.clone()), value.clone()))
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
            .map(|(keyword, condition, yes, no)| Kind::If(keyword.span, condition, yes, no));
            let guarded =
                cx.token(Try).ignore_then(expr.clone()).then_ignore(cx.token(Catch)).then(arm.clone());
            let throw = group((
                cx.token(Throw),
                self.type_expr().delimited_by(cx.token(OpenBracket), cx.token(CloseBracket)),
                expr.clone(),
            ))
            .map(|(keyword, written, value)| Kind::Throw(keyword.span, written, value));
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
        let items = cx
            .committed(self.binding(expr))
            .separated_by(cx.token(Semicolon))
            .at_least(1)
            .collect::<Vec<_>>();
        items
            .map_with(move |mut items, taken| match items.pop() {
                Some(Binding::Effect(body)) if items.is_empty() => body,
                Some(Binding::Effect(body)) => {
                    self.node(Kind::Scope(cx.list(items), body), cx.span(taken.span()))
                }
                _ => {
                    self.reject_missing_body(taken.span().end);
                    self.node(Kind::Tuple(&[]), cx.span(taken.span()))
                }
            })
            .boxed()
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
        let pattern = cx
            .labelled("a pattern", pattern)
            .map_with(move |pattern, taken| (pattern, cx.span(taken.span())));
        let arm = pattern
            .then_ignore(cx.token(FatArrow))
            .then(scope)
            .delimited_by(cx.token(OpenBrace), cx.token(CloseBrace));
        cx.committed(arm).map(|((pattern, pattern_span), body)| Arm { pattern, pattern_span, body }).boxed()
    }

    fn simple(self) -> impl Rule<'t, Token, Target<'a>> {
        self.cx.select(SIMPLE_PATTERN, move |kind, at| match kind {
            Lower => Some(Some(self.cx.word_at(at))),
            Wildcard => Some(None),
            _ => None,
        })
    }

    fn constructor(self) -> impl Rule<'t, Token, &'a ConstructorUse<'a>> {
        self.cx
            .quiet(Upper)
            .map(move |name| &*self.cx.arena.alloc(ConstructorUse { name, resolved: Cell::new(None) }))
    }

    /// Applications with operators between them.
    fn operation(self, atom: impl Rule<'t, Token, Expr<'a>>) -> impl Rule<'t, Token, Expr<'a>> {
        enum Argument<'a> {
            Value(Expr<'a>),
            Types(&'a [&'a TypeExpr<'a>]),
        }
        let cx = self.cx;
        let starts_argument = |ahead: &[Token], _| {
            matches!(ahead, [Lower | Upper | Integer | Text | OpenParen | OpenBrace | OpenBracket | Case, ..])
        };
        let argument = cx.ahead(starts_argument).ignore_then(
            atom.clone().map(Argument::Value).or(self.bracketed(self.type_expr()).map(Argument::Types)),
        );
        // A minus whose next token is a literal is its sign.
        let negative = cx
            .ahead(|ahead, _| ahead.starts_with(&[Minus, Integer]))
            .then_ignore(any().then(any()))
            .map(move |at| {
                self.node(integer(cx.word_at(at + 1).text, -1), cx.span_at(at).to(cx.span_at(at + 1)))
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
            self.node(Kind::Negate(minus.span, operand), minus.span.to(operand.span))
        });
        let operand = cx.labelled(EXPRESSION, operand).boxed();
        let infix = cx.select("", move |kind, at| Some((binary(kind)?, cx.span_at(at))));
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
        let single = cx.select("", move |kind, at| match kind {
            Lower => Some(Kind::Name(cx.word_at(at))),
            Integer => Some(integer(cx.word_at(at).text, 1)),
            Text => Some(Kind::Text(cx.literal(at, string_bytes))),
            _ => None,
        });
        let tuple = cx
            .separated(expr.clone(), Comma)
            .delimited_by(cx.token(OpenParen), cx.token(CloseParen))
            .map(|parts| match *parts {
                [only] => only.kind,
                _ => Kind::Tuple(parts),
            });
        let braces =
            scope.delimited_by(cx.token(OpenBrace), cx.token(CloseBrace)).map(|inner: Expr<'a>| inner.kind);
        let arms = arm.repeated().at_least(1).collect::<Vec<_>>().delimited_by(cx.token(Of), cx.token(End));
        let case = cx
            .token(Case)
            .ignore_then(expr)
            .then(arms)
            .map(move |(value, arms)| Kind::Case(value, cx.list(arms)));
        choice((
            single,
            self.constructor().map(Kind::Constructor),
            cx.committed(choice((tuple, braces, case)).boxed()),
        ))
        .map_with(move |kind, taken| self.node(kind, cx.span(taken.span())))
        .boxed()
    }

    fn type_expr(self) -> impl Rule<'t, Token, &'a TypeExpr<'a>> {
        let cx = self.cx;
        let node = move |kind, taken| &*cx.arena.alloc(TypeExpr { kind, span: cx.span(taken) });
        recursive(|type_expr| {
            let arguments = cx
                .ahead(|ahead, _| ahead.first() == Some(&OpenBracket))
                .ignore_then(self.bracketed(type_expr.clone()));
            let atom = choice((
                cx.token(Upper)
                    .then(cx.committed(arguments).or_not())
                    .map(|(name, arguments)| TypeKind::Named(name, arguments.unwrap_or_default())),
                cx.token(Lower).map(TypeKind::Variable),
                type_expr
                    .clone()
                    .delimited_by(cx.token(OpenParen), cx.token(CloseParen))
                    .map(|inner: &TypeExpr<'a>| inner.kind),
            ));
            let atom = cx.labelled("a type", atom).map_with(move |kind, taken| node(kind, taken.span()));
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
                .bracketed(cx.token(Lower))
                .then(type_expr)
                .map_with(move |(names, body), taken| node(TypeKind::ForAll(names, body), taken.span()));
            cx.nested("a type", abstraction.or(function).boxed())
        })
    }

    fn bracketed<O: 'a>(self, item: impl Rule<'t, Token, O>) -> impl Rule<'t, Token, &'a [O]> {
        self.cx.separated(item, Comma).delimited_by(self.cx.token(OpenBracket), self.cx.token(CloseBracket))
    }

    fn node(self, kind: Kind<'a>, span: Span) -> Expr<'a> {
        self.cx.arena.alloc(Node { kind, span, ty: Cell::new(None) })
    }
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
