//! The grammar of TIFAE and ATFAE.

use std::cell::{Cell, RefCell};

use bumpalo::Bump;
use chumsky::prelude::*;

use super::ast::*;
use super::token::{Token, lex};
use super::{Kin, syntax_error};
use crate::lang::Goal;
use crate::lang::common::operator::{Binary, Logical, Unary};
use crate::lang::common::parse::{Binds, Context, Rule, Word, by_precedence};
use crate::model::{Arith, Compare};
use crate::syntax::{Diagnostic, Fallible, SourceFile, Span};
use Token::*;

pub const EXPRESSION: &str = "an expression";
pub const TYPE: &str = "a type";

pub fn parse<'a>(arena: &'a Bump, file: &'a SourceFile, kin: Kin, goal: Goal) -> Fallible<Program<'a>> {
    let cx = Context::new(arena, file, lex(file, kin));
    let grammar = Grammar { cx: &cx, kin, after_match: Cell::new(None), continued: RefCell::default() };
    let explain =
        |stuck: &_| syntax_error::explain(stuck, kin, grammar.after_match.get(), &grammar.continued.borrow());
    cx.parse(grammar.program(goal), explain)
}

struct Grammar<'c, 'a> {
    cx: &'c Context<'a, Token>,
    kin: Kin,
    /// The index of the token after the latest `match`, from whose `}` nothing continues.
    after_match: Cell<Option<usize>>,
    continued: RefCell<Vec<Continued>>,
}

impl<'a> Grammar<'_, 'a> {
    fn program<'t>(&'t self, goal: Goal) -> impl Rule<'t, Token, Program<'a>> {
        let cx = self.cx;
        let expr = self.expr();
        let body = match goal {
            Goal::Program => expr.clone().map(Some).boxed(),
            Goal::Entry => expr.clone().or_not().boxed(),
        };
        self.binding(expr)
            .repeated()
            .collect::<Vec<_>>()
            .then(body)
            .then_ignore(cx.quiet(Semicolon).or_not())
            .map_with(move |(bindings, body), taken| Program {
                bindings: cx.list(bindings),
                goal,
                body,
                span: cx.span(taken.span()),
                continued: cx.list(self.continued.take()),
            })
    }

    fn expr<'t>(&'t self) -> impl Rule<'t, Token, Expr<'a>> {
        let cx = self.cx;
        recursive(|expr| {
            let cases = cx.quiet(Match).ignore_then(
                self.case(expr.clone())
                    .repeated()
                    .at_least(1)
                    .collect::<Vec<_>>()
                    .delimited_by(cx.token(OpenBrace), cx.token(CloseBrace)),
            );
            let matching = self.operation(expr).foldl_with(cases.repeated(), move |value, cases, taken| {
                self.after_match.set(Some(taken.span().end));
                self.node(Kind::Match(value, cx.list(cases)), cx.span(taken.span()))
            });
            cx.nested(EXPRESSION, matching.boxed())
        })
    }

    fn case<'t>(&'t self, expr: impl Rule<'t, Token, Expr<'a>>) -> impl Rule<'t, Token, Arm<'a>> {
        let cx = self.cx;
        cx.token(Case)
            .ignore_then(cx.token(Name))
            .then(self.parenthesised(cx.token(Name)))
            .then_ignore(cx.token(Arrow))
            .map(move |(variant, variables)| {
                cx.reject_repeated("pattern variable", variables.iter().copied());
                (variant, variables)
            })
            .then(expr)
            .then_ignore(cx.quiet(Semicolon).or_not())
            .map(|((variant, variables), body)| Arm { variant, variables, body })
    }

    /// Operands with operators between them.
    fn operation<'t>(&'t self, expr: impl Rule<'t, Token, Expr<'a>>) -> impl Rule<'t, Token, Expr<'a>> {
        let cx = self.cx;
        let prefix = cx.select("", move |kind, at| match kind {
            Minus => Some((Unary::Negate, cx.span_at(at))),
            Bang => Some((Unary::Not, cx.span_at(at))),
            _ => None,
        });
        let operand = prefix.repeated().foldr(self.application(expr), move |(operator, at), operand| {
            self.node(Kind::Unary(operator, at, operand), at.to(operand.span))
        });
        let operand = cx.labelled(EXPRESSION, operand).boxed();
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
                        self.note_continuation(at, whole);
                    }
                    self.node(Kind::Binary(operator, cx.span_at(at), left, right), whole)
                },
            )
        })
    }

    fn application<'t>(&'t self, expr: impl Rule<'t, Token, Expr<'a>>) -> impl Rule<'t, Token, Expr<'a>> {
        let cx = self.cx;
        let opens_call = cx.ahead(move |ahead, at| {
            ahead.first() == Some(&OpenParen) && !opens_lambda(ahead) && self.after_match.get() != Some(at)
        });
        let arguments = self.arguments(expr.clone());
        self.atom(expr).foldl_with(
            opens_call.then(arguments).repeated(),
            move |callee, (at, arguments), taken| {
                let whole = cx.span(taken.span());
                self.note_continuation(at, whole);
                self.node(Kind::Call(callee, arguments), whole)
            },
        )
    }

    fn atom<'t>(&'t self, expr: impl Rule<'t, Token, Expr<'a>>) -> impl Rule<'t, Token, Expr<'a>> {
        let cx = self.cx;
        let bare = cx.ahead(move |ahead, _| self.kin == Kin::Tifae && ahead.starts_with(&[Name, Arrow]));
        let params = choice((
            bare.ignore_then(self.param()).map(move |param| cx.list([param])),
            cx.ahead(|ahead, _| opens_lambda(ahead)).ignore_then(self.params()),
        ));
        let lambda = params
            .then_ignore(cx.token(Arrow))
            .then(expr.clone())
            .map(|(params, body)| Kind::Lambda(params, body));
        let single = cx.select("", move |kind, at| match kind {
            Number => Some(Kind::Number(cx.word_at(at).text)),
            True | False => Some(Kind::Bool(kind == True)),
            Name => Some(Kind::Name(cx.word_at(at))),
            _ => None,
        });
        let parentheses = expr.clone().delimited_by(cx.token(OpenParen), cx.token(CloseParen));
        let braces = expr
            .clone()
            .then_ignore(cx.quiet(Semicolon).or_not())
            .delimited_by(cx.token(OpenBrace), cx.token(CloseBrace));
        let conditional = group((
            cx.token(If),
            parentheses.clone(),
            expr.clone(),
            cx.token(Else).ignore_then(expr.clone()),
        ))
        .map(|(keyword, condition, yes, no)| Kind::If(keyword.span, condition, yes, no));
        let bindings = self.binding(expr.clone()).repeated().at_least(1).collect::<Vec<_>>();
        let scope = bindings.then(expr).map(move |(bindings, body)| Kind::Scope(cx.list(bindings), body));
        let grouped = parentheses.or(braces).map(|inner: Expr<'a>| inner.kind);
        choice((cx.committed(lambda).boxed(), single, grouped.boxed(), conditional.boxed(), scope.boxed()))
            .map_with(move |kind, taken| self.node(kind, cx.span(taken.span())))
    }

    fn binding<'t>(&'t self, expr: impl Rule<'t, Token, Expr<'a>>) -> impl Rule<'t, Token, Binding<'a>> {
        let cx = self.cx;
        let named = move |keyword| cx.quiet(keyword).ignore_then(cx.token(Name));
        let value = cx.token(Equals).ignore_then(expr);
        let val = named(Val).then(value.clone().map(BindingKind::Val));
        let def =
            named(Def).then(
                group((self.params(), self.annotation(), value))
                    .map(|(params, result, body)| BindingKind::Def { params, result, body }),
            );
        let variant = cx.token(Case).ignore_then(cx.token(Name)).then(self.parenthesised(self.type_expr()));
        let variants =
            variant.map(|(name, fields)| Variant { name, fields }).then_ignore(cx.quiet(Semicolon).or_not());
        let variants = variants.repeated().at_least(1).collect::<Vec<_>>().map(move |variants| {
            cx.reject_repeated("variant", variants.iter().map(|variant| variant.name));
            BindingKind::Enum(cx.list(variants))
        });
        let enumeration = named(Enum).then(variants.delimited_by(cx.token(OpenBrace), cx.token(CloseBrace)));
        cx.committed(choice((val, def, enumeration)))
            .map_with(move |(name, kind), taken| Binding { name, kind, span: cx.span(taken.span()) })
            .then_ignore(cx.quiet(Semicolon).or_not())
            .boxed()
    }

    fn params<'t>(&'t self) -> impl Rule<'t, Token, &'a [Param<'a>]> {
        self.arguments(self.param()).map(move |params| {
            self.cx.reject_repeated("parameter", params.iter().map(|param| param.name));
            params
        })
    }

    fn param<'t>(&'t self) -> impl Rule<'t, Token, Param<'a>> {
        self.cx.token(Name).then(self.annotation()).map(|(name, annotation)| Param { name, annotation })
    }

    fn annotation<'t>(&'t self) -> impl Rule<'t, Token, Option<&'a TypeExpr<'a>>> {
        match self.kin {
            Kin::Tifae => empty().to(None).boxed(),
            Kin::Atfae => self.cx.token(Colon).ignore_then(self.type_expr()).map(Some).boxed(),
        }
    }

    /// One or more types in parentheses may be a group or a function's parameters: the arrow decides.
    fn type_expr<'t>(&'t self) -> impl Rule<'t, Token, &'a TypeExpr<'a>> {
        let cx = self.cx;
        let node = move |kind, span| &*cx.arena.alloc(TypeExpr { kind, span });
        recursive(|type_expr| {
            let single = cx.select("", move |kind, at| {
                let word: Word = cx.word_at(at);
                let kind = match kind {
                    NumberType => TypeKind::Number,
                    BooleanType => TypeKind::Boolean,
                    Name => TypeKind::Name(word),
                    _ => return None,
                };
                Some(cx.list([node(kind, word.span)]))
            });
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
                            node(TypeKind::Number, span)
                        }
                    }
                },
            );
            cx.nested(TYPE, whole.boxed())
        })
    }

    /// What a function takes or gets: exactly one in TIFAE, any number in ATFAE.
    fn arguments<'t, O: 'a>(&'t self, item: impl Rule<'t, Token, O>) -> impl Rule<'t, Token, &'a [O]> {
        let cx = self.cx;
        match self.kin {
            Kin::Tifae => item
                .delimited_by(cx.token(OpenParen), cx.token(CloseParen))
                .map(move |only| cx.list([only]))
                .boxed(),
            Kin::Atfae => self.parenthesised(item).boxed(),
        }
    }

    fn parenthesised<'t, O: 'a>(&'t self, item: impl Rule<'t, Token, O>) -> impl Rule<'t, Token, &'a [O]> {
        self.cx.enclosed([OpenParen, Comma, CloseParen], item)
    }

    fn note_continuation(&self, at: usize, whole: Span) {
        if self.cx.starts_line(at) {
            self.continued.borrow_mut().push(Continued { token: self.cx.span_at(at), whole });
        }
    }

    fn node(&self, kind: Kind<'a>, span: Span) -> Expr<'a> {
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

pub fn binary(token: Token) -> Option<Binary> {
    Some(match token {
        Star => Binary::Arith(Arith::Mul),
        Slash => Binary::Arith(Arith::Div),
        Percent => Binary::Arith(Arith::Rem),
        Plus => Binary::Arith(Arith::Add),
        Minus => Binary::Arith(Arith::Sub),
        Less => Binary::Compare(Compare::Lt),
        LessEq => Binary::Compare(Compare::Le),
        Greater => Binary::Compare(Compare::Gt),
        GreaterEq => Binary::Compare(Compare::Ge),
        EqEq => Binary::Compare(Compare::Eq),
        NotEq => Binary::Compare(Compare::Ne),
        AndAnd => Binary::Logical(Logical::And),
        OrOr => Binary::Logical(Logical::Or),
        _ => return None,
    })
}
