//! The typing rules of Source §1 for programs, blocks and statements. Each function is named after the
//! construct that it checks.
//!
//! A block generalises its names as they are solved at that moment, so the order of constraints is part
//! of the language. The rules equate an expression's type with what its context expects before looking
//! inside it, and so does this checker.

mod expressions;

use bumpalo::Bump;

use super::ast::{Block, Declaration, Kind, Program, Stmt, StmtKind};
use super::basis::Base;
use super::type_error::{BaseTypes, Culprit, Mismatch, NO_CHECK, Reason, STYLE, TypeError};
use crate::lang::common::effort::TooLarge;
use crate::lang::common::infer::{Addable, Inference, Scheme, Type, Types, Unifier};
use crate::lang::common::names::{BinderId, ByBinder, Name};
use crate::lang::common::phases::{Checking, ResultType};
use crate::model::ResultLine;
use crate::syntax::Span;
use crate::syntax::depth::descend;

/// The level of the unknowns in the type of a name that a later entry of a session is to declare. A block
/// quantifies all others, even those of enclosing parameters.
const AWAITED: u32 = 0;

#[derive(Clone, Copy)]
struct Value<'a> {
    scheme: Scheme<'a>,
    /// Whether no declaration that is still to be checked can change its type.
    is_settled: bool,
    /// The scheme that it would have if it were generalised right after its declaration.
    sketch: Option<&'a Scheme<'a>>,
    /// Its type inside its own declaration. A generalised scheme is a copy of this, with other unknowns.
    inside: Type<'a>,
}

impl<'a> From<Scheme<'a>> for Value<'a> {
    fn from(scheme: Scheme<'a>) -> Self {
        Self { scheme, is_settled: true, sketch: None, inside: scheme.body }
    }
}

/// Γ and Σ, which a session keeps from entry to entry.
pub struct Environment<'a> {
    pub unifier: Unifier<'a>,
    values: ByBinder<Value<'a>>,
    base: BaseTypes<'a>,
    /// No predeclared type has two variables, and none is ever solved, so one serves them all.
    any: &'a [Type<'a>],
}

impl<'a> Environment<'a> {
    pub fn new(arena: &'a Bump) -> Self {
        let mut unifier = Unifier::new(arena);
        let [number, string] = ["number", "string"].map(|name| unifier.named(name, Addable::Yes));
        let [bool, undefined] = ["bool", "undefined"].map(|name| unifier.named(name, Addable::No));
        let any = unifier.template();
        Self {
            unifier,
            values: ByBinder::default(),
            base: BaseTypes { number, bool, string, undefined },
            any,
        }
    }

    pub fn predeclare(&mut self, binder: BinderId, (params, result): (Option<&[Base]>, Base)) {
        let ty = |part: &Base| match part {
            Base::Number => self.base.number,
            Base::Bool => self.base.bool,
            Base::String => self.base.string,
            Base::Undefined => self.base.undefined,
            Base::Any => self.any[0],
        };
        let is_generic =
            params.unwrap_or_default().iter().chain([&result]).any(|part| matches!(part, Base::Any));
        let body = match params {
            Some(params) => self.unifier.function(&params.iter().map(ty).collect::<Types>(), ty(&result)),
            None => ty(&result),
        };
        self.values.set(binder, Scheme::new(if is_generic { self.any } else { &[] }, body).into());
    }

    pub fn type_of(&self, binder: BinderId) -> Option<Type<'a>> {
        self.values.get(binder).map(|value| value.scheme.body)
    }

    /// The same type, with the unknowns that the names and expressions in its declaration have.
    pub fn type_inside(&self, binder: BinderId) -> Option<Type<'a>> {
        self.values.get(binder).map(|value| value.inside)
    }

    pub fn brief_text(&mut self, ty: Type<'a>, context: Option<Type<'a>>) -> String {
        STYLE.within(&mut self.unifier, context, ty.into()).text
    }

    pub fn text(&mut self, ty: Type<'a>) -> Result<String, TooLarge> {
        Ok(STYLE.scheme(&mut self.unifier, ty.into())?.text)
    }
}

pub fn check<'i, 'a>(
    env: &'i mut Environment<'a>,
    program: Program<'a>,
    checking: Checking<'i, 'a>,
) -> Option<ResultType> {
    env.unifier.level = AWAITED + 1;
    let infer = Inference::new(&mut env.unifier, checking, STYLE);
    let checker = Checker { infer, values: &mut env.values, base: env.base, unsettled_uses: 0, could_run: 0 };
    checker.program(program.block)
}

/// The type that an expression's context requires, and why.
type Expected<'a> = Option<(Type<'a>, Reason<'a>)>;

/// What a statement's `return`s, or at the top level its value, must agree with.
struct Sink<'a> {
    ty: Type<'a>,
    /// The head of the function; `None` for the program.
    function: Option<Span>,
    first: Option<Span>,
}

impl<'a> Sink<'a> {
    /// The expectation for the next result, which is at `at`.
    fn next(&mut self, at: Span) -> (Type<'a>, Reason<'a>) {
        let first = self.first.replace(self.first.unwrap_or(at));
        (self.ty, self.function.map_or(Reason::ProgramValue, |function| Reason::Result { function, first }))
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Ordinary,
    /// The top-level transformation puts a `return` before it.
    GivesValue,
    /// Nothing reaches it, so it is checked but its `return`s do not count.
    Dead,
}

/// Whether control can pass beyond a statement.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Flow {
    Continues,
    /// A syntax error hides the answer.
    Unclear,
    Returns,
}

struct Checker<'i, 'a> {
    infer: Inference<'i, 'a>,
    values: &'i mut ByBinder<Value<'a>>,
    base: BaseTypes<'a>,
    /// How often a name whose type is not settled has been used.
    unsettled_uses: usize,
    /// How many of the errors need not stop a run without the checker.
    could_run: usize,
}

impl<'a> Checker<'_, 'a> {
    fn program(mut self, block: &Block<'a>) -> Option<ResultType> {
        let mut sink = Sink { ty: self.infer.unknown(), function: None, first: None };
        self.infer.checking.derivation.enter("Program", block.span);
        self.block(block, block.span, &mut sink, Role::GivesValue);
        self.infer.conclude(sink.ty);

        let Inference { unifier, checking, .. } = &mut self.infer;
        match checking.findings.error_count() {
            0 => {}
            errors if errors == self.could_run => checking.findings.conclude_with(NO_CHECK),
            _ => return None,
        }
        let printed = STYLE.scheme(unifier, sink.ty.into());
        let text = checking.within_limit(sink.first.unwrap_or(block.span), printed)?.text;
        Some(ResultType { text, line: ResultLine::Value })
    }

    fn block(&mut self, block: &Block<'a>, span: Span, sink: &mut Sink<'a>, role: Role) -> Flow {
        for (_, declaration) in block.declarations() {
            let scheme = Scheme::from(self.infer.unknown());
            self.define(declaration.name, Value { is_settled: false, ..scheme.into() });
        }
        let (declaring_part, mut flow) = (block.declaring_part(), Flow::Continues);
        for (index, stmt) in block.stmts.iter().enumerate() {
            let role = match role {
                _ if flow == Flow::Returns => Role::Dead,
                Role::GivesValue if block.gives_value != Some(index) => Role::Ordinary,
                role => role,
            };
            flow = flow.max(self.statement(stmt, sink, role));
            if index + 1 == declaring_part {
                block.declarations().for_each(|(_, declaration)| self.generalise(declaration));
            }
        }
        if role == Role::GivesValue && block.gives_value.is_none() {
            self.ends_without_value(Culprit::End(span.last_byte()), sink);
        }
        flow
    }

    fn value_of(&self, declaration: &Declaration<'a>) -> Value<'a> {
        self.values.of(declaration.name).expect("the block has given it a type")
    }

    fn generalise(&mut self, declaration: &Declaration<'a>) {
        let (name, value) = (declaration.name, self.value_of(declaration));
        let scheme = self.infer.unifier.generalise_copy(AWAITED, value.scheme.body);
        let Some(scheme) = self.infer.checking.within_limit(name.span, scheme) else { return };
        if !scheme.generic.is_empty() {
            let text = || vec![format!("{}: ∀ {}", name.text, STYLE.stable(scheme.body.shape()))];
            self.infer.checking.derivation.learn(text);
        }
        self.define(name, Value { scheme, is_settled: true, ..value });

        // Earlier entries have used the name at one type, which must be an instance of this.
        if let Some(awaited) = declaration.awaited.get().and_then(|binder| self.values.get(binder)) {
            let found = self.infer.instantiate(name, scheme);
            let expected = (awaited.scheme.body, Reason::Declared(name.span));
            self.meet(declaration.value, found, Some(expected));
        }
    }

    fn statement(&mut self, stmt: &Stmt<'a>, sink: &mut Sink<'a>, role: Role) -> Flow {
        descend(|| {
            self.infer.checking.derivation.enter(rule_name(stmt.kind), stmt.span);
            let flow = self.statement_rule(stmt, sink, role);
            let has_value = role == Role::GivesValue || (flow, role) == (Flow::Returns, Role::Ordinary);
            self.infer.conclude(if has_value { sink.ty } else { self.base.undefined });
            flow
        })
        .unwrap_or(Flow::Unclear)
    }

    fn statement_rule(&mut self, stmt: &Stmt<'a>, sink: &mut Sink<'a>, role: Role) -> Flow {
        match stmt.kind {
            StmtKind::Declare(declaration) => self.declaration(declaration),
            StmtKind::Return(value) => {
                let counts = role != Role::Dead && sink.function.is_some();
                self.expr(value, counts.then(|| sink.next(value.span)));
                return if sink.function.is_some() { Flow::Returns } else { Flow::Unclear };
            }
            StmtKind::Expr(value) => {
                self.expr(value, (role == Role::GivesValue).then(|| sink.next(value.span)));
                // `retrun(x);` parses as a call.
                if matches!(value.kind, Kind::Call(callee, _) if self.is_unknown_name(callee)) {
                    return Flow::Unclear;
                }
            }
            StmtKind::If(condition, yes, no) => {
                self.expr(condition, Some((self.base.bool, Reason::Condition)));
                let yes = self.statement(yes, sink, role);
                return yes.min(no.map_or(Flow::Unclear, |no| self.statement(no, sink, role)));
            }
            StmtKind::Block(block) => return self.block(block, stmt.span, sink, role),
            StmtKind::Debugger => {}
            // All of these have been refused already.
            StmtKind::While(..)
            | StmtKind::For(_)
            | StmtKind::Break
            | StmtKind::Continue
            | StmtKind::Error(_) => {
                return Flow::Unclear;
            }
        }
        Flow::Continues
    }

    fn define(&mut self, name: Name, value: Value<'a>) {
        let quantifier = if value.scheme.generic.is_empty() { "" } else { "∀ " };
        self.infer
            .checking
            .assume(name, || format!("{quantifier}{}", STYLE.stable(value.scheme.body.shape())));
        self.values.define(name, value);
    }

    fn declaration(&mut self, declaration: &Declaration<'a>) {
        let (name, scheme) = (declaration.name, self.value_of(declaration).scheme);
        self.define(name, scheme.into());
        let uses_before = self.unsettled_uses;
        self.expr(declaration.value, Some((scheme.body, Reason::Declared(name.span))));
        let is_settled = self.unsettled_uses == uses_before;
        let sketch = if is_settled { self.infer.unifier.sketch(AWAITED, scheme.body) } else { None };
        self.define(name, Value { is_settled, sketch, ..scheme.into() });
    }

    fn ends_without_value(&mut self, at: Culprit<'a>, sink: &mut Sink<'a>) {
        let (wanted, why) = sink.next(at.span());
        if let Err(mismatch) = self.unify(at, self.base.undefined, wanted, why) {
            self.report(TypeError::Mismatch(mismatch));
        }
    }

    fn unify(
        &mut self,
        at: Culprit<'a>,
        found: Type<'a>,
        wanted: Type<'a>,
        why: Reason<'a>,
    ) -> Result<(), Mismatch<'a>> {
        self.infer.unify(at.span(), wanted, found).map_err(|clash| Mismatch { at, wanted, found, clash, why })
    }

    #[cold]
    fn report(&mut self, error: TypeError<'a>) -> Type<'a> {
        self.could_run += usize::from(error.could_run());
        let failed = self.infer.report(error.place(), |unifier| error.word(unifier, self.base));
        if let TypeError::Mismatch(Mismatch { at, wanted, found, why, .. }) = error {
            // Which of two disagreeing uses or results is right is anyone's guess, so no later one is blamed.
            if let Reason::Result { .. } | Reason::Declared(_) | Reason::ProgramValue = why {
                self.infer.unifier.discredit(wanted);
            }
            if matches!(at, Culprit::Expression(culprit) if self.is_parameter(culprit)) {
                self.infer.unifier.discredit(found);
            }
        }
        failed
    }
}

/// The specification does not name its rules, so these are the constructs' names.
fn rule_name(kind: StmtKind) -> &'static str {
    match kind {
        StmtKind::Declare(_) => "Declaration",
        StmtKind::Return(_) => "Return",
        StmtKind::If(..) => "If",
        StmtKind::Block(_) => "Block",
        _ => "Statement",
    }
}
