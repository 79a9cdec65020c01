//! The typing rules of TIFAE and ATFAE. Each function is named after its rule.
//!
//! One checker serves both: an ATFAE type is a TIFAE type with no unknowns, for which unification is
//! equality. TIFAE's results depend on the order in which unknowns are made and on the direction of each
//! unification, so both follow the rules to the letter.

mod enums;
mod explain;

use bumpalo::Bump;
use smallvec::SmallVec;

use self::explain::{binding_rule, generalisation, rule_name};
use super::Kin;
use super::ast::{Binding, BindingKind, Expr, Kind, Param, Program, TypeExpr, TypeKind, Variant};
use super::type_error::{MONOMORPHIC_DEF, Reason, TypeError};
use crate::lang::common::effort::{Effort, TooLarge};
use crate::lang::common::infer::{Addable, Clash, Scheme, Shape, Type, Unifier};
use crate::lang::common::operator::{Binary, Unary};
use crate::lang::common::parse::Word;
use crate::lang::common::scope::{Scope, did_you_mean};
use crate::lang::common::type_text::{Order, Style};
use crate::lang::{Checking, Derivation, Goal, Typing};
use crate::model::ResultLine;
use crate::syntax::depth::descend;
use crate::syntax::{Diagnostic, ErrorKind, Fallible, SourceFile, Span};

pub const STYLE: Style = Style { arrow: "=>", order: Order::Creation };

type Types<'a> = SmallVec<[Type<'a>; 4]>;

#[derive(Clone, Copy)]
struct Value<'a> {
    scheme: Scheme<'a>,
    /// Where its parameters' types are written, if anywhere.
    declared: Declared<'a>,
}

#[derive(Clone, Copy)]
enum Declared<'a> {
    Nowhere,
    Params(&'a [Param<'a>]),
    Fields(&'a Variant<'a>),
}

/// Γ and ψ, which a session keeps from entry to entry.
pub struct Environment<'a> {
    arena: &'a Bump,
    unifier: Unifier<'a>,
    values: Scope<'a, Value<'a>>,
    enums: Scope<'a, &'a enums::Enum<'a>>,
    number: Type<'a>,
    boolean: Type<'a>,
}

impl<'a> Environment<'a> {
    pub fn new(arena: &'a Bump) -> Self {
        let mut unifier = Unifier::new(arena);
        let (number, boolean) = (unifier.named("Number", Addable::No), unifier.named("Boolean", Addable::No));
        Self { arena, unifier, values: Scope::default(), enums: Scope::default(), number, boolean }
    }

    pub fn commit(&mut self) {
        self.unifier.commit();
        self.values.commit();
        self.enums.commit();
    }

    pub fn roll_back(&mut self) {
        self.unifier.roll_back();
        self.values.roll_back();
        self.enums.roll_back();
    }
}

pub fn check<'a>(
    env: &mut Environment<'a>,
    kin: Kin,
    program: Program<'a>,
    file: &SourceFile,
    checking: Checking,
) -> Fallible<Typing> {
    let run = |env: &mut Environment<'a>, derivation: &mut Derivation, defs| {
        env.unifier.effort = Effort::for_source(file.text.len());
        Checker { env, kin, derivation, defs, listed: Vec::new(), upcoming: Vec::new() }
            .program(program, checking.lists_bindings)
    };
    run(env, checking.derivation, Defs::Monomorphic).map_err(|error| {
        if kin == Kin::Atfae || error.kind != ErrorKind::Type {
            return error;
        }
        // The error is due to `def` exactly if it goes away when `def` generalises too.
        env.roll_back();
        let stays = run(env, &mut Derivation::default(), Defs::Generalised)
            .is_err_and(|again| again.span() == error.span());
        error.maybe_help((!stays).then_some(MONOMORPHIC_DEF))
    })
}

#[derive(Clone, Copy, PartialEq)]
enum Defs {
    Monomorphic,
    /// Not the language's rule: only for explaining an error.
    Generalised,
}

struct Checker<'c, 'a> {
    env: &'c mut Environment<'a>,
    kin: Kin,
    derivation: &'c mut Derivation,
    defs: Defs,
    /// The outermost chain of `val` and `def`.
    listed: Vec<(&'a Binding<'a>, Type<'a>)>,
    /// Of each open chain, the binding being checked and those after it. Only messages use them.
    upcoming: Vec<&'a [Binding<'a>]>,
}

/// Whether a chain of bindings is the program's outermost.
#[derive(Clone, Copy, PartialEq)]
enum Chain {
    Outermost,
    Inner,
}

impl<'a> Checker<'_, 'a> {
    fn program(mut self, program: Program<'a>, lists_bindings: bool) -> Fallible<Typing> {
        self.open(program.bindings, program.span, Chain::Outermost)?;
        let result = program.body.map(|body| self.expr_in(body, Chain::Outermost)).transpose()?;
        // An entry's enums stay in scope, so its value may mention them.
        if let (Some(body), Some(ty), Goal::Program) = (program.body, result, program.goal) {
            self.close(program.bindings, body, ty)?;
        }
        let result =
            result.map(|ty| self.scheme_text(ty).map_err(|large| large.at(program.span))).transpose()?;
        let mut bindings = Vec::new();
        for (binding, ty) in std::mem::take(&mut self.listed).into_iter().filter(|_| lists_bindings) {
            bindings.push((
                binding.name.text.into(),
                self.scheme_text(ty).map_err(|large| large.at(binding.name.span))?,
            ));
        }
        Ok(Typing { result, result_line: ResultLine::ValueAndType, bindings })
    }

    fn scheme_text(&mut self, ty: Type<'a>) -> Result<String, TooLarge> {
        let (text, unknowns) = STYLE.full(&mut self.env.unifier, ty)?;
        let names = || (1..=unknowns).map(|number| format!("T{number}")).collect::<Vec<_>>().join(", ");
        Ok(if unknowns == 0 { text } else { format!("[{}] {{ {text} }}", names()) })
    }

    fn expr(&mut self, expr: Expr<'a>) -> Fallible<Type<'a>> {
        self.expr_in(expr, Chain::Inner)
    }

    fn expr_in(&mut self, expr: Expr<'a>, chain: Chain) -> Fallible<Type<'a>> {
        descend(expr.span, || {
            let ty = match expr.kind {
                Kind::Scope(bindings, body) => self.scope(bindings, body, chain)?,
                kind => {
                    self.derivation.enter(rule_name(kind), expr.span);
                    let ty = self.rule(expr)?;
                    self.conclude(ty);
                    ty
                }
            };
            expr.ty.set(Some(ty));
            Ok(ty)
        })
    }

    fn rule(&mut self, expr: Expr<'a>) -> Fallible<Type<'a>> {
        let (number, boolean) = (self.env.number, self.env.boolean);
        match expr.kind {
            Kind::Number(_) => Ok(number),
            Kind::Bool(_) => Ok(boolean),
            Kind::Name(name) => {
                let value = self.env.values.get(name.text).ok_or_else(|| self.unknown_name(name))?;
                self.env.unifier.instantiate(value.scheme).map_err(|large| large.at(name.span))
            }
            Kind::Unary(Unary::Negate, at, operand) => self.t_operator(at, &[operand], number, number),
            Kind::Unary(Unary::Not, at, operand) => self.t_operator(at, &[operand], boolean, boolean),
            Kind::Binary(Binary::Arith(_), at, left, right) => {
                self.t_operator(at, &[left, right], number, number)
            }
            Kind::Binary(Binary::Compare(_), at, left, right) => {
                self.t_operator(at, &[left, right], number, boolean)
            }
            Kind::Binary(Binary::Logical(_), at, left, right) => {
                self.t_operator(at, &[left, right], boolean, boolean)
            }
            Kind::Lambda(params, body) => self.t_fun(params, body),
            Kind::Call(callee, arguments) => self.t_app(expr.span, callee, arguments),
            Kind::If(keyword, condition, yes, no) => self.t_if(keyword, condition, yes, no),
            Kind::Match(value, arms) => self.t_match(value, arms),
            Kind::Scope(bindings, body) => self.scope(bindings, body, Chain::Inner),
        }
    }

    /// τ-Add and its kin, and the operators that desugar to them.
    fn t_operator(
        &mut self,
        operator: Span,
        operands: &[Expr<'a>],
        wanted: Type<'a>,
        result: Type<'a>,
    ) -> Fallible<Type<'a>> {
        let found = self.all(operands)?;
        for (operand, found) in operands.iter().zip(found) {
            self.unify(operand, found, wanted, Reason::Operand(operator))?;
        }
        Ok(result)
    }

    fn t_fun(&mut self, params: &'a [Param<'a>], body: Expr<'a>) -> Fallible<Type<'a>> {
        let types = self.param_types(params)?;
        let result = self.with_params(params, &types, body)?;
        Ok(self.env.unifier.function(&types, result))
    }

    fn t_app(&mut self, call: Span, callee: Expr<'a>, arguments: &'a [Expr<'a>]) -> Fallible<Type<'a>> {
        let callee_type = self.expr(callee)?;
        let found = self.all(arguments)?;
        match callee_type.shape() {
            Shape::Function { params, .. } if params.len() != found.len() => {
                Err(self.error(TypeError::ArgumentCount {
                    call,
                    callee,
                    callee_type,
                    wanted: params.len(),
                    given: found.len(),
                }))
            }
            // The rule's one unification, taken apart so that an error can point at the argument.
            Shape::Function { params, result, .. } => {
                for (index, argument) in arguments.iter().enumerate() {
                    let why = Reason::Parameter {
                        callee: callee.span,
                        callee_type,
                        declared: self.declared(callee, index),
                    };
                    self.unify(argument, found[index], params[index], why)?;
                }
                if self.kin == Kin::Tifae {
                    let before = self.env.unifier.snapshot();
                    self.env.unifier.add_solved_unknown(result);
                    self.derivation.learn(|| STYLE.learned(&self.env.unifier, before));
                }
                Ok(result)
            }
            Shape::Named(..) => Err(self.error(TypeError::NotAFunction { callee, found: callee_type })),
            Shape::Unknown { .. } | Shape::Solved(_) => {
                let result = self.env.unifier.unknown(Addable::No);
                let wanted = self.env.unifier.function(&found, result);
                self.unify(callee, callee_type, wanted, Reason::Callee)?;
                Ok(result)
            }
        }
    }

    fn t_if(
        &mut self,
        keyword: Span,
        condition: Expr<'a>,
        yes: Expr<'a>,
        no: Expr<'a>,
    ) -> Fallible<Type<'a>> {
        let (tested, first, second) = (self.expr(condition)?, self.expr(yes)?, self.expr(no)?);
        self.unify(condition, tested, self.env.boolean, Reason::Condition(keyword))?;
        self.solve([first, second], |clash| TypeError::Mismatch {
            at: no,
            wanted: first,
            found: second,
            clash,
            why: Reason::OtherBranch(yes.result().span),
        })?;
        Ok(first)
    }

    fn t_val(&mut self, value: Expr<'a>) -> Fallible<Value<'a>> {
        self.env.unifier.level += 1;
        let ty = self.expr(value)?;
        self.env.unifier.level -= 1;
        let scheme = self.env.unifier.generalise(ty).map_err(|large| large.at(value.span))?;
        let declared = if let Kind::Lambda(params, _) = value.kind {
            Declared::Params(params)
        } else {
            Declared::Nowhere
        };
        Ok(Value { scheme, declared })
    }

    fn t_rec(
        &mut self,
        binding: &Binding<'a>,
        params: &'a [Param<'a>],
        result: Option<&TypeExpr<'a>>,
        body: Expr<'a>,
    ) -> Fallible<Value<'a>> {
        let deeper = u32::from(self.defs == Defs::Generalised);
        self.env.unifier.level += deeper;
        let types = self.param_types(params)?;
        let wanted = self.written_or_unknown(result)?;
        let ty = self.env.unifier.function(&types, wanted);
        let mut value = Value { scheme: ty.into(), declared: Declared::Params(params) };
        let mark = self.env.values.mark();
        self.env.values.bind(binding.name.text, value);
        let found = self.with_params(params, &types, body)?;
        self.env.values.reset(mark);
        let why = result
            .map_or(Reason::RecursiveUse(binding.name.span), |result| Reason::DeclaredResult(result.span));
        self.unify(body, found, wanted, why)?;
        self.env.unifier.level -= deeper;
        if self.defs == Defs::Generalised {
            value.scheme = self.env.unifier.generalise(ty).map_err(|large| large.at(body.span))?;
        }
        Ok(value)
    }

    fn scope(&mut self, bindings: &'a [Binding<'a>], body: Expr<'a>, chain: Chain) -> Fallible<Type<'a>> {
        let marks = (self.env.values.mark(), self.env.enums.mark());
        self.open(bindings, body.span, chain)?;
        let ty = self.expr_in(body, chain)?;
        self.close(bindings, body, ty)?;
        self.env.values.reset(marks.0);
        self.env.enums.reset(marks.1);
        Ok(ty)
    }

    /// The premises of a chain's rules that come before its body, which ends at `end`.
    fn open(&mut self, bindings: &'a [Binding<'a>], end: Span, chain: Chain) -> Fallible<()> {
        for (index, binding) in bindings.iter().enumerate() {
            self.derivation.enter(binding_rule(binding.kind), binding.span.to(end));
            self.upcoming.push(&bindings[index..]);
            let value = match binding.kind {
                BindingKind::Val(value) => Some(self.t_val(value)?),
                BindingKind::Def { params, result, body } => Some(self.t_rec(binding, params, result, body)?),
                BindingKind::Enum(variants) => self.t_type_def(binding.name, variants).map(|()| None)?,
            };
            self.upcoming.pop();
            let Some(value) = value else { continue };
            self.derivation.learn(|| generalisation(binding.name.text, value.scheme));
            self.env.values.bind(binding.name.text, value);
            self.listed.extend((chain == Chain::Outermost).then_some((binding, value.scheme.body)));
        }
        Ok(())
    }

    /// The premises that come after the body.
    fn close(&mut self, bindings: &[Binding<'a>], body: Expr<'a>, ty: Type<'a>) -> Fallible<()> {
        for binding in bindings.iter().rev() {
            if let BindingKind::Enum(_) = binding.kind
                && self.env.unifier.mentions(ty, binding.name.text).map_err(|large| large.at(body.span))?
            {
                return Err(self.error(TypeError::EnumEscapes {
                    name: binding.name,
                    body: body.result().span,
                    ty,
                }));
            }
            self.conclude(ty);
        }
        Ok(())
    }

    fn all(&mut self, exprs: &[Expr<'a>]) -> Fallible<Types<'a>> {
        exprs.iter().map(|expr| self.expr(expr)).collect()
    }

    fn param_types(&mut self, params: &[Param<'a>]) -> Fallible<Types<'a>> {
        params.iter().map(|param| self.written_or_unknown(param.annotation)).collect()
    }

    fn with_params(
        &mut self,
        params: &[Param<'a>],
        types: &[Type<'a>],
        body: Expr<'a>,
    ) -> Fallible<Type<'a>> {
        self.with_names(params.iter().map(|param| param.name.text), types, body)
    }

    fn with_names(
        &mut self,
        names: impl Iterator<Item = &'a str>,
        types: &[Type<'a>],
        body: Expr<'a>,
    ) -> Fallible<Type<'a>> {
        let mark = self.env.values.mark();
        for (name, &ty) in names.zip(types) {
            self.env.values.bind(name, Value { scheme: ty.into(), declared: Declared::Nowhere });
        }
        let ty = self.expr(body)?;
        self.env.values.reset(mark);
        Ok(ty)
    }

    fn written_or_unknown(&mut self, written: Option<&TypeExpr<'a>>) -> Fallible<Type<'a>> {
        match written {
            Some(written) => self.well_formed(written),
            None => Ok(self.env.unifier.unknown(Addable::No)),
        }
    }

    fn well_formed(&mut self, written: &TypeExpr<'a>) -> Fallible<Type<'a>> {
        descend(written.span, || match written.kind {
            TypeKind::Number => Ok(self.env.number),
            TypeKind::Boolean => Ok(self.env.boolean),
            TypeKind::Name(name) => self.enum_type(name),
            TypeKind::Function(params, result) => {
                let params =
                    params.iter().map(|param| self.well_formed(param)).collect::<Fallible<Types>>()?;
                let result = self.well_formed(result)?;
                Ok(self.env.unifier.function(&params, result))
            }
        })
    }

    /// Where the type of a callee's parameter is written.
    fn declared(&self, callee: Expr<'a>, index: usize) -> Option<Span> {
        let Kind::Name(name) = callee.kind else { return None };
        match self.env.values.get(name.text)?.declared {
            Declared::Nowhere => None,
            Declared::Params(params) => params.get(index)?.annotation.map(|written| written.span),
            Declared::Fields(variant) => variant.fields.get(index).map(|written| written.span),
        }
    }

    fn unify(&mut self, at: Expr<'a>, found: Type<'a>, wanted: Type<'a>, why: Reason<'a>) -> Fallible<()> {
        self.solve([found, wanted], |clash| TypeError::Mismatch { at, wanted, found, clash, why })
    }

    fn solve(
        &mut self,
        [left, right]: [Type<'a>; 2],
        error: impl FnOnce(Clash) -> TypeError<'a>,
    ) -> Fallible<()> {
        let before = self.env.unifier.snapshot();
        self.env.unifier.unify(left, right).map_err(|clash| self.error(error(clash)))?;
        self.derivation.learn(|| STYLE.learned(&self.env.unifier, before));
        Ok(())
    }

    fn conclude(&mut self, ty: Type<'a>) {
        self.derivation.leave(|| STYLE.stable(ty.shape()));
    }

    #[cold]
    fn unknown_name(&mut self, name: Word<'a>) -> Diagnostic {
        let mut upcoming = self.upcoming.iter().rev().copied().flatten();
        let later = upcoming
            .find(|binding| binding.name.text == name.text && !matches!(binding.kind, BindingKind::Enum(_)));
        let nearest = did_you_mean(name.text, self.env.values.names().chain(["true", "false"]));
        self.error(TypeError::UnknownName { name, later, nearest })
    }

    #[cold]
    fn error(&mut self, error: TypeError<'a>) -> Diagnostic {
        error.word(&mut self.env.unifier)
    }
}
