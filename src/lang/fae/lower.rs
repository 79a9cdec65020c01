//! Lowers TIFAE and ATFAE to the core. It never looks at a type, so it serves `--no-check` as well.

use num_bigint::BigInt;
use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::{self, Arm, Binding, BindingKind, Expr, Kind, Member, Param, Program};
use crate::ir::{self, Atom, Builder, Dest, End, Exit, Op, Var, Vars};
use crate::lang::common::lower::{Lowering, MAX_NARROW_FIELDS, Places};
use crate::lang::common::names::{BinderId, ByBinder, Name};
use crate::lang::common::operator::{Binary, Unary};
use crate::lang::common::phases::{Exports, Goal, Resolved};
use crate::model::Fixity;
use crate::syntax::depth::grow;
use crate::syntax::{Diagnostic, Fallible, Span};

/// Reading more takes seconds, and cannot be interrupted.
const MAX_LITERAL_DIGITS: usize = 2_000_000;

/// `fields` counts those of each constructor. Variants are numbered by name and number of fields, since an
/// unchecked `match` knows no more.
pub fn lower<'a>(
    places: &mut Places,
    fields: &ByBinder<usize>,
    member: Member,
    program: Program<'a>,
    resolved: Resolved<'_, 'a>,
    builder: &mut Builder,
) -> Fallible<(End, Exports)> {
    let mut lowerer = Lowerer { places, fields, wide_constructors: FxHashMap::default(), member, builder };
    lowerer.define_wide_constructors(resolved);
    lowerer.bindings(program.bindings)?;
    let exports = match program.goal {
        Goal::Program => Vec::new(),
        Goal::Entry | Goal::Submission => lowerer.places.export(lowerer.builder, resolved, program.span),
    };
    let body = program.body.filter(|_| program.goal != Goal::Submission);
    Ok((lowerer.result(body, program.span)?, exports))
}

struct Lowerer<'l> {
    places: &'l mut Places,
    fields: &'l ByBinder<usize>,
    /// The one function that all mentions of a wide constructor share.
    wide_constructors: FxHashMap<BinderId, Atom>,
    member: Member,
    builder: &'l mut Builder,
}

impl<'a> Lowering<Expr<'a>> for Lowerer<'_> {
    fn builder(&mut self) -> &mut Builder {
        self.builder
    }

    fn value(&mut self, expr: Expr<'a>) -> Fallible<Atom> {
        let span = expr.span;
        grow(|| match expr.kind {
            Kind::Number(digits) => Ok(self.builder.integer(integer(digits, span)?)),
            Kind::Unary(Unary::Negate, _, &ast::Node { kind: Kind::Number(digits), .. }) => {
                Ok(self.builder.integer(-integer(digits, span)?))
            }
            Kind::Bool(truth) => Ok(Atom::Bool(truth)),
            Kind::Name(name) => Ok(self.read(name, span)),
            Kind::Unary(operator, _, operand) => self.operation(operator.into(), [operand], span),
            Kind::Binary(Binary::Arith(operator), _, left, right) => {
                self.operation(Op::Arith(operator), [left, right], span)
            }
            Kind::Binary(Binary::Compare(operator), _, left, right) => {
                self.operation(Op::Compare(operator), [left, right], span)
            }
            Kind::Lambda(params, body) => self.lambda(None, params, body),
            Kind::Call(callee, arguments) => match self.constructor_of(callee, arguments.len()) {
                Some(name) => {
                    let (variant, fields) = (
                        self.builder.variant(name, arguments.len(), Fixity::Named),
                        self.values(arguments.iter().copied())?,
                    );
                    Ok(self.builder.make(variant, fields, span))
                }
                None => self.operation(Op::Call, [callee].into_iter().chain(arguments.iter().copied()), span),
            },
            Kind::Scope(bindings, body) => self.bindings(bindings).and_then(|()| self.value(body)),
            Kind::Binary(Binary::Logical(_), ..) | Kind::If(..) | Kind::Match(..) => self.value_by_join(expr),
            Kind::Error => unreachable!("a tree with errors is not lowered"),
        })
    }

    fn deliver(&mut self, expr: Expr<'a>, dest: Dest) -> Fallible<End> {
        grow(|| match expr.kind {
            Kind::Binary(Binary::Logical(operator), _, left, right) => {
                self.logical(operator, [left, right], dest, left.span)
            }
            Kind::If(_, &[condition, yes, no]) => {
                self.conditional([condition, yes, no], dest, condition.span)
            }
            Kind::Match(value, arms) => self.matching(value, arms, dest),
            Kind::Scope(bindings, body) => self.bindings(bindings).and_then(|()| self.deliver(body, dest)),
            Kind::Call(callee, arguments) if self.constructor_of(callee, arguments.len()).is_none() => {
                self.deliver_call([callee].into_iter().chain(arguments.iter().copied()), dest, expr.span)
            }
            _ => self.deliver_value(expr, dest, expr.span),
        })
    }
}

impl<'a> Lowerer<'_> {
    fn define_wide_constructors(&mut self, resolved: Resolved) {
        for &(span, binder) in &resolved.resolution.uses {
            if let Some(fields) = self.fields.get(binder)
                && fields > MAX_NARROW_FIELDS
                && !self.wide_constructors.contains_key(&binder)
            {
                let function = self.constructor(resolved.names.binders[binder].name, fields, span);
                self.wide_constructors.insert(binder, function);
            }
        }
    }

    fn read(&mut self, name: Name, span: Span) -> Atom {
        match (self.places.of(name), self.fields.of(name)) {
            (Some(place), _) => place.read(self.builder, span),
            (None, Some(fields)) if fields > MAX_NARROW_FIELDS => self.wide_constructors[&name.declared()],
            (None, Some(fields)) => self.constructor(name.text, fields, name.span),
            (None, None) => self.builder.unbound(name.text, name.span),
        }
    }

    fn bindings(&mut self, bindings: &'a [Binding<'a>]) -> Fallible<()> {
        for &Binding { name, kind, span } in bindings {
            match kind {
                BindingKind::Val(value) => {
                    let value = self.named_value(name.text, value)?;
                    self.places.bind(self.builder, name, value, span);
                }
                BindingKind::Def { params, body, .. } => {
                    let var = self.declare(name);
                    self.function(var, Some(name.text), params, body)?;
                }
                BindingKind::Enum(_) | BindingKind::Error => {}
            }
        }
        Ok(())
    }

    fn declare(&mut self, name: Name) -> Var {
        self.places.declare(self.builder, name)
    }

    /// A value that, if it is a lambda, goes by `name` in listings and call traces.
    fn named_value(&mut self, name: &str, expr: Expr<'a>) -> Fallible<Atom> {
        match expr.kind {
            Kind::Lambda(params, body) => grow(|| self.lambda(Some(name), params, body)),
            _ => self.value(expr),
        }
    }

    fn lambda(&mut self, name: Option<&str>, params: &[Param<'a>], body: Expr<'a>) -> Fallible<Atom> {
        let var = self.builder.tables.temporary();
        self.function(var, name, params, body)
    }

    fn function(
        &mut self,
        var: Var,
        name: Option<&str>,
        params: &[Param<'a>],
        body: Expr<'a>,
    ) -> Fallible<Atom> {
        let open = self.builder.open_function(name);
        let params = params.iter().map(|param| self.declare(param.name)).collect();
        // Currying is TIFAE's only way to take several arguments, so the inner lambdas share the name.
        let end = match (name, body.kind) {
            (Some(name), Kind::Lambda(..)) if self.member == Member::Tifae => {
                let inner = self.named_value(name, body)?;
                self.builder.deliver(Dest::Return, inner, body.span)
            }
            _ => self.deliver(body, Dest::Return)?,
        };
        let function = self.builder.close_function(open, var, params, end);
        Ok(self.builder.define(function))
    }

    /// The constructor's name, if `callee` is one that takes this many arguments.
    fn constructor_of(&self, callee: Expr<'a>, arguments: usize) -> Option<&'a str> {
        let Kind::Name(name) = callee.kind else { return None };
        (self.fields.of(name)? == arguments).then_some(name.text)
    }

    /// A constructor as a function value.
    fn constructor(&mut self, name: &str, fields: usize, span: Span) -> Atom {
        let builder = &mut *self.builder;
        let (var, open) = (builder.tables.temporary(), builder.open_function(Some(name)));
        let params: Vars = (0..fields).map(|_| builder.tables.temporary()).collect();
        let variant = builder.variant(name, fields, Fixity::Named);
        let made = builder.make(variant, params.iter().copied().map(Atom::Var).collect(), span);
        let end = builder.deliver(Dest::Return, made, span);
        let mut function = builder.close_function(open, var, params, end);
        let text = &mut builder.tables.function_text;
        let start = text.len() as u32;
        text.extend(["<constructor: ", name, ">"]);
        function.text = Some(Span::new(start, text.len() as u32));
        builder.define(function)
    }

    fn matching(&mut self, value: Expr<'a>, cases: &'a [Arm<'a>], dest: Dest) -> Fallible<End> {
        let (span, value) = (value.span, self.value(value)?);
        let (mut arms, mut seen) = (Vec::with_capacity(cases.len()), FxHashSet::default());
        // Only the first case that names a variant can be taken.
        for case in cases.iter().filter(|case| seen.insert(case.variant.text)) {
            let variant = self.builder.variant(case.variant.text, case.variables.len(), Fixity::Named);
            let fields = case.variables.iter().map(|&variable| self.declare(variable)).collect();
            if let [only] = cases {
                self.builder.unpack(value, variant, fields, span);
                return self.deliver(only.body, dest);
            }
            arms.push(ir::Arm { variant, fields, body: self.block(case.body, dest)? });
        }
        Ok(self.builder.end(Exit::Match { value, arms, default: None }, span))
    }
}

fn integer(digits: &str, span: Span) -> Fallible<BigInt> {
    if digits.len() > MAX_LITERAL_DIGITS {
        return Err(Diagnostic::limit(format!(
            "this number exceeds the limit of {MAX_LITERAL_DIGITS} written digits"
        ))
        .at(span, ""));
    }
    Ok(by_halves(digits))
}

/// Reading digit by digit is quadratic; multiplying halves is not.
fn by_halves(digits: &str) -> BigInt {
    if digits.len() <= 2000 {
        return digits.parse().expect("the lexer took only digits");
    }
    let (high, low) = digits.split_at(digits.len() / 2);
    ((by_halves(high) * BigInt::from(5).pow(low.len() as u32)) << low.len()) + by_halves(low)
}
