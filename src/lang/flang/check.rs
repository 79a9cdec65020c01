//! The typing rules of Flang for programs, bindings and expressions. Each function is named after the
//! construct that it checks.

mod definitions;
mod patterns;

use bumpalo::Bump;
use smallvec::SmallVec;

use super::ast::{
    Binary, Binding, ConstructorUse, Definition, Expr, Function, Kind, Param, Program, Target, TypeExpr,
};
use super::basis::{Basis, PRIMITIVES};
use super::type_error::{Reason, TypeError};
use super::type_text::{brief, full};
use super::types::{Constructor, DataType, Representation, Shape, Type, Types};
use crate::lang::common::effort::Effort;
use crate::lang::common::parse::{Word, repeated};
use crate::lang::common::scope::{Scope, did_you_mean, unknown};
use crate::lang::{Checking, Derivation, Typing};
use crate::model::ResultLine;
use crate::syntax::depth::descend;
use crate::syntax::{Fallible, SourceFile, Span};

#[derive(Clone, Copy)]
enum TypeName<'a> {
    Data(&'a DataType<'a>),
    /// Its parameters dangle in its body.
    Alias {
        params: usize,
        body: Type<'a>,
    },
}

/// The specification's four environments, which a session keeps from entry to entry.
pub struct Environment<'a> {
    types: Types<'a>,
    basis: Basis<'a>,
    type_variables: Scope<'a, Type<'a>>,
    type_names: Scope<'a, TypeName<'a>>,
    constructors: Scope<'a, &'a Constructor<'a>>,
    values: Scope<'a, Type<'a>>,
}

impl<'a> Environment<'a> {
    pub fn new(arena: &'a Bump) -> Self {
        let mut types = Types::new(arena);
        let basis = Basis::new(&mut types);
        let (type_variables, type_names, constructors, values) = Default::default();
        let mut env = Self { types, basis, type_variables, type_names, constructors, values };
        for data in basis.data_types {
            env.type_names.bind(data.name, TypeName::Data(data));
            let named = data
                .constructors
                .get()
                .iter()
                .filter(|constructor| constructor.representation != Representation::Cons);
            named.for_each(|constructor| env.constructors.bind(constructor.name, constructor));
        }
        for (name, primitive) in PRIMITIVES {
            env.values.bind(name, basis.type_of(primitive, &mut env.types));
        }
        env.commit();
        env
    }

    pub fn commit(&mut self) {
        self.type_names.commit();
        self.constructors.commit();
        self.values.commit();
    }

    pub fn roll_back(&mut self) {
        self.type_variables.roll_back();
        self.type_names.roll_back();
        self.constructors.roll_back();
        self.values.roll_back();
    }

    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.values.names().chain(self.constructors.names()).chain(self.type_names.names())
    }
}

pub fn check<'a>(
    env: &mut Environment<'a>,
    program: Program<'a>,
    file: &'a SourceFile,
    checking: Checking,
) -> Fallible<Typing> {
    env.types.effort = Effort::for_source(file.text.len());
    let mark = env.values.mark();
    let mut checker = Checker { env, file, derivation: checking.derivation };
    checker.derivation.enter("Program", program.span);
    for definition in program.definitions {
        match *definition {
            Definition::Alias { name, params, body, span } => checker.alias(name, params, body, span)?,
            Definition::Data(group) => checker.data_types(group)?,
            Definition::Binding(binding) => checker.binding(binding)?,
        }
    }
    let result = program.body.map(|body| checker.expr(body)).transpose()?;
    checker.derivation.leave(|| result.map_or("ok".into(), brief));

    let is_unit = result.is_none_or(|ty| env.types.equal(ty, env.basis.unit).unwrap_or(false));
    let mut text = |ty| {
        full(ty, &mut env.types.effort)
            .map_err(|large| large.at(program.body.map_or(program.span, |body| body.span)))
    };
    let result = result.map(&mut text).transpose()?;
    let listed = env.values.since(mark).filter(|_| checking.lists_bindings);
    let bindings = listed.map(|(name, ty)| Ok((name.into(), text(ty)?))).collect::<Fallible<_>>()?;
    Ok(Typing {
        result,
        result_line: if is_unit { ResultLine::Nothing } else { ResultLine::ValueAndType },
        bindings,
    })
}

struct Checker<'c, 'a> {
    env: &'c mut Environment<'a>,
    file: &'a SourceFile,
    derivation: &'c mut Derivation,
}

/// A function's parameters, as the types that its body sees.
struct Signature<'a> {
    /// For each type parameter list its variables, and for each value parameter its one type.
    params: Vec<&'a [Type<'a>]>,
    result: Type<'a>,
    whole: Type<'a>,
}

impl<'a> Checker<'_, 'a> {
    fn binding(&mut self, binding: Binding<'a>) -> Fallible<()> {
        match binding {
            Binding::Functions(group) => self.functions(group),
            Binding::Let { target, annotation, value, span } => {
                self.derivation.enter("Let", span);
                let ty = match annotation {
                    Some(written) => {
                        let wanted = self.type_expr(written)?;
                        self.expect(value, wanted, Reason::Annotation(written.span)).map(|()| wanted)?
                    }
                    None => self.expr(value)?,
                };
                self.bind(target, ty);
                self.conclude(ty);
                Ok(())
            }
            Binding::Effect(expr) => {
                self.derivation.enter("Statement", expr.span);
                self.expect(expr, self.env.basis.unit, Reason::Statement)?;
                self.conclude(self.env.basis.unit);
                Ok(())
            }
        }
    }

    fn functions(&mut self, group: &'a [Function<'a>]) -> Fallible<()> {
        distinct("function", group.iter().map(|function| function.name))?;
        let signatures =
            group.iter().map(|function| self.signature(function)).collect::<Fallible<SmallVec<[_; 1]>>>()?;
        for (function, signature) in group.iter().zip(&signatures) {
            self.env.values.bind(function.name.text, signature.whole);
        }
        for (function, signature) in group.iter().zip(&signatures) {
            self.derivation.enter("Fun", function.name.span.to(function.body.span));
            let marks = (self.env.type_variables.mark(), self.env.values.mark());
            for (param, types) in function.params.iter().zip(&signature.params) {
                match *param {
                    Param::Types(names) => names
                        .iter()
                        .zip(*types)
                        .for_each(|(name, ty)| self.env.type_variables.bind(name.text, ty)),
                    Param::Value(name, _) => self.env.values.bind(name.text, types[0]),
                }
            }
            self.expect(function.body, signature.result, Reason::Annotation(function.result.span))?;
            self.env.type_variables.reset(marks.0);
            self.env.values.reset(marks.1);
            self.conclude(signature.whole);
        }
        Ok(())
    }

    fn signature(&mut self, function: &Function<'a>) -> Fallible<Signature<'a>> {
        let values = || {
            function
                .params
                .iter()
                .filter_map(|param| if let Param::Value(name, _) = *param { Some(name) } else { None })
        };
        distinct("parameter", values())?;
        distinct(
            "type parameter",
            function
                .params
                .iter()
                .flat_map(|param| if let Param::Types(names) = *param { names } else { &[] })
                .copied(),
        )?;
        if let Some(param) = values().find(|param| param.text == function.name.text) {
            return Err(TypeError::ParameterNamedAfterFunction { function: function.name, param }.into());
        }

        let mark = self.env.type_variables.mark();
        let mut params = Vec::with_capacity(function.params.len());
        for param in function.params {
            params.push(match *param {
                Param::Types(names) => self.bind_type_variables(names)?,
                Param::Value(_, written) => {
                    std::slice::from_ref(self.env.types.arena.alloc(self.type_expr(written)?))
                }
            });
        }
        let result = self.type_expr(function.result)?;
        self.env.type_variables.reset(mark);

        let mut whole = result;
        for (param, types) in function.params.iter().zip(&params).rev() {
            whole = match *param {
                Param::Types(names) => self
                    .env
                    .types
                    .for_all(names, types, whole)
                    .map_err(|large| large.at(function.name.span))?,
                Param::Value(..) => self.env.types.function(types[0], whole),
            };
        }
        Ok(Signature { params, result, whole })
    }

    fn expr(&mut self, expr: Expr<'a>) -> Fallible<Type<'a>> {
        descend(expr.span, || {
            self.derivation.enter(rule_name(expr.kind), expr.span);
            let ty = self.rule(expr)?;
            expr.ty.set(Some(ty));
            self.conclude(ty);
            Ok(ty)
        })
    }

    fn rule(&mut self, expr: Expr<'a>) -> Fallible<Type<'a>> {
        let basis = &self.env.basis;
        let (bool, integer, string) = (basis.bool, basis.integer, basis.string);
        match expr.kind {
            Kind::Integer(value) => {
                value.map(|_| integer).ok_or_else(|| TypeError::LiteralRange(expr.span).into())
            }
            Kind::Text(_) => Ok(string),
            Kind::Name(name) => self.env.values.get(name.text).ok_or_else(|| {
                let known = self.env.values.names().chain(self.env.constructors.names());
                unknown("name", name).maybe_help(did_you_mean(name.text, known))
            }),
            Kind::Constructor(constructor) => Ok(self.constructor(constructor)?.ty),
            Kind::Negate(at, operand) => self.operator(at, &[operand], integer, integer),
            Kind::Binary(Binary::Arith(_), at, left, right) => {
                self.operator(at, &[left, right], integer, integer)
            }
            Kind::Binary(Binary::Compare(_), at, left, right) => {
                self.operator(at, &[left, right], integer, bool)
            }
            Kind::Binary(Binary::Logical(_), at, left, right) => {
                self.operator(at, &[left, right], bool, bool)
            }
            Kind::Binary(Binary::Concat, at, left, right) => {
                self.operator(at, &[left, right], string, string)
            }
            Kind::Binary(Binary::Cons, _, head, tail) => self.cons(head, tail),
            Kind::Apply(function, argument) => self.application(function, argument),
            Kind::Instantiate(function, arguments) => self.type_application(expr.span, function, arguments),
            Kind::Tuple(parts) => self.tuple(parts),
            Kind::Scope(bindings, body) => self.scope(bindings, body),
            Kind::If(keyword, condition, yes, no) => self.conditional(keyword, condition, yes, no),
            Kind::Case(value, arms) => self.case(value, arms),
            Kind::Try(body, arm) => self.try_catch(body, arm),
            Kind::Throw(keyword, written, value) => self.throw(keyword, written, value),
        }
    }

    fn constructor(&mut self, constructor: &ConstructorUse<'a>) -> Fallible<&'a Constructor<'a>> {
        constructor.resolved.set(self.env.constructors.get(constructor.name.text));
        constructor
            .resolved
            .get()
            .ok_or_else(|| self.env.constructors.unknown("constructor", constructor.name))
    }

    fn operator(
        &mut self,
        at: Span,
        operands: &[Expr<'a>],
        wanted: Type<'a>,
        result: Type<'a>,
    ) -> Fallible<Type<'a>> {
        for operand in operands {
            self.expect(operand, wanted, Reason::Operand(at))?;
        }
        Ok(result)
    }

    fn cons(&mut self, head: Expr<'a>, tail: Expr<'a>) -> Fallible<Type<'a>> {
        let element = self.expr(head)?;
        let list = self.env.types.data(self.env.basis.list, &[element]);
        self.expect(tail, list, Reason::Head(head.span))?;
        Ok(list)
    }

    fn application(&mut self, function: Expr<'a>, argument: Expr<'a>) -> Fallible<Type<'a>> {
        let found = self.expr(function)?;
        let Shape::Function(&[param, result]) = found.shape else {
            return Err(TypeError::NotAFunction { function, found, argument: self.expr(argument)? }.into());
        };
        self.expect(argument, param, Reason::Parameter(function.span, found))?;
        Ok(result)
    }

    fn type_application(
        &mut self,
        at: Span,
        function: Expr<'a>,
        written: &[&TypeExpr<'a>],
    ) -> Fallible<Type<'a>> {
        let found = self.expr(function)?;
        let Shape::ForAll(names, body) = found.shape else {
            return Err(TypeError::NotPolymorphic { function: function.span, found }.into());
        };
        if names.len() != written.len() {
            return Err(TypeError::TypeArgumentCount {
                at,
                of: brief(found),
                wanted: names.len(),
                given: written.len(),
            }
            .into());
        }
        let arguments = self.type_exprs(written)?;
        self.env.types.open(body, &arguments).map_err(|large| large.at(at))
    }

    fn tuple(&mut self, parts: &[Expr<'a>]) -> Fallible<Type<'a>> {
        let parts = parts.iter().map(|part| self.expr(part)).collect::<Fallible<SmallVec<[_; 4]>>>()?;
        Ok(self.env.types.tuple(&parts))
    }

    fn scope(&mut self, bindings: &[Binding<'a>], body: Expr<'a>) -> Fallible<Type<'a>> {
        let mark = self.env.values.mark();
        bindings.iter().try_for_each(|&binding| self.binding(binding))?;
        self.expr(body).inspect(|_| self.env.values.reset(mark))
    }

    fn conditional(
        &mut self,
        keyword: Span,
        condition: Expr<'a>,
        yes: Expr<'a>,
        no: Expr<'a>,
    ) -> Fallible<Type<'a>> {
        self.expect(condition, self.env.basis.bool, Reason::Condition(keyword))?;
        let ty = self.expr(yes)?;
        self.expect(no, ty, Reason::OtherBranch(yes.result().span))?;
        Ok(ty)
    }

    fn throw(&mut self, keyword: Span, written: &TypeExpr<'a>, value: Expr<'a>) -> Fallible<Type<'a>> {
        let ty = self.type_expr(written)?;
        self.expect(value, self.env.basis.string, Reason::Thrown(keyword))?;
        Ok(ty)
    }

    fn expect(&mut self, expr: Expr<'a>, wanted: Type<'a>, why: Reason<'a>) -> Fallible<()> {
        let found = self.expr(expr)?;
        self.agree(expr, found, wanted, why)
    }

    fn agree(&mut self, at: Expr<'a>, found: Type<'a>, wanted: Type<'a>, why: Reason<'a>) -> Fallible<()> {
        match self.env.types.equal(found, wanted).map_err(|large| large.at(at.span))? {
            true => Ok(()),
            false => Err(TypeError::Mismatch { at, wanted, found, why }.into()),
        }
    }

    fn bind(&mut self, target: Target<'a>, ty: Type<'a>) {
        target.into_iter().for_each(|name| self.env.values.bind(name.text, ty));
    }

    fn conclude(&mut self, ty: Type<'a>) {
        self.derivation.leave(|| brief(ty));
    }
}

fn distinct<'a>(what: &'static str, names: impl IntoIterator<Item = Word<'a>>) -> Fallible<()> {
    repeated(names).map_or(Ok(()), |(first, again)| Err(TypeError::Repeated { what, first, again }.into()))
}

/// The specification does not name its rules, so these are the constructs' names.
fn rule_name(kind: Kind) -> &'static str {
    match kind {
        Kind::Integer(_) | Kind::Text(_) => "Literal",
        Kind::Name(_) => "Variable",
        Kind::Constructor(_) => "Constructor",
        Kind::Binary(Binary::Cons, ..) => "Cons",
        Kind::Negate(..) | Kind::Binary(..) => "Operator",
        Kind::Apply(..) => "Application",
        Kind::Instantiate(..) => "TypeApplication",
        Kind::Tuple(_) => "Tuple",
        Kind::Scope(..) => "Scope",
        Kind::If(..) => "If",
        Kind::Case(..) => "Case",
        Kind::Try(..) => "Try",
        Kind::Throw(..) => "Throw",
    }
}
