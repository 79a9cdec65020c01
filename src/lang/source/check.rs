//! The typing rules of Source §1. Each function is named after the construct that it checks.
//!
//! A block generalises its names as they are solved at that moment, so the order of constraints is part
//! of the language. The rules equate an expression's type with what its context expects before looking
//! inside it, and so does this checker.

use bumpalo::Bump;
use smallvec::SmallVec;

use super::ast::{Block, Body, Expr, Kind, Lambda, Program, Stmt, StmtKind};
use super::basis::{Base, predeclared, signature};
use super::type_error::{BLOCK_RULE, Culprit, NO_CHECK, Reason, TypeError, is_unknown_name, unknown_name};
use crate::lang::common::effort::Effort;
use crate::lang::common::infer::{Addable, Scheme, Shape, Type, Unifier};
use crate::lang::common::operator::{Binary, Unary};
use crate::lang::common::parse::Word;
use crate::lang::common::scope::Scope;
use crate::lang::common::type_text::{Order, Style};
use crate::lang::{Checking, Derivation, Typing};
use crate::model::{Arith, ResultLine};
use crate::syntax::depth::descend;
use crate::syntax::{Diagnostic, ErrorKind, Fallible, SourceFile, Span};

pub const STYLE: Style = Style { arrow: "->", order: Order::Appearance };

type Types<'a> = SmallVec<[Type<'a>; 4]>;

/// Γ and Σ, which a session keeps from entry to entry.
pub struct Environment<'a> {
    unifier: Unifier<'a>,
    values: Scope<'a, Scheme<'a>>,
    number: Type<'a>,
    bool: Type<'a>,
    string: Type<'a>,
    undefined: Type<'a>,
}

impl<'a> Environment<'a> {
    pub fn new(arena: &'a Bump) -> Self {
        let mut unifier = Unifier::new(arena);
        let [number, string] = ["number", "string"].map(|name| unifier.named(name, Addable::Yes));
        let [bool, undefined] = ["bool", "undefined"].map(|name| unifier.named(name, Addable::No));
        // No type here has two variables, and none is ever solved, so one serves them all.
        let any = unifier.template();
        let base = |base| match base {
            Base::Number => number,
            Base::Bool => bool,
            Base::String => string,
            Base::Undefined => undefined,
            Base::Any => any[0],
        };
        let mut values = Scope::default();
        for (name, value) in predeclared() {
            let (params, result) = signature(value);
            let is_generic =
                params.unwrap_or_default().iter().chain([&result]).any(|part| matches!(part, Base::Any));
            let params = params.map(|params| params.iter().copied().map(base).collect::<Types>());
            let body = params.map_or(base(result), |params| unifier.function(&params, base(result)));
            values.bind(name, Scheme { generic: if is_generic { any } else { &[] }, body });
        }
        values.commit();
        Self { unifier, values, number, bool, string, undefined }
    }

    pub fn commit(&mut self) {
        self.unifier.commit();
        self.values.commit();
    }

    pub fn roll_back(&mut self) {
        self.unifier.roll_back();
        self.values.roll_back();
    }
}

pub fn check<'a>(
    env: &mut Environment<'a>,
    program: Program<'a>,
    file: &SourceFile,
    checking: Checking,
) -> Fallible<Typing> {
    let run = |env: &mut Environment<'a>, derivation: &mut Derivation, generalising| {
        env.unifier.effort = Effort::for_source(file.text.len());
        Checker { env, derivation, generalising }.program(program.block, checking.lists_bindings)
    };
    run(env, checking.derivation, Generalising::AfterLastDeclaration).map_err(|error| {
        // The Source Academy refuses an unknown name too, so neither piece of advice applies to one.
        if error.kind != ErrorKind::Type || is_unknown_name(&error) {
            return error;
        }
        // The error is due to the block rule exactly if it goes away when names generalise at once.
        env.roll_back();
        let stays = run(env, &mut Derivation::default(), Generalising::AtOnce)
            .is_err_and(|again| again.span() == error.span());
        error.maybe_help((!stays).then_some(BLOCK_RULE)).help(NO_CHECK)
    })
}

#[derive(Clone, Copy, PartialEq)]
enum Generalising {
    AfterLastDeclaration,
    /// Not the language's rule: only for explaining an error.
    AtOnce,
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
#[derive(Clone, Copy, PartialEq)]
enum Flow {
    Continues,
    Returns,
}

struct Checker<'c, 'a> {
    env: &'c mut Environment<'a>,
    derivation: &'c mut Derivation,
    generalising: Generalising,
}

impl<'a> Checker<'_, 'a> {
    fn program(&mut self, block: &Block<'a>, lists_bindings: bool) -> Fallible<Typing> {
        let mut sink = Sink { ty: self.env.unifier.unknown(Addable::No), function: None, first: None };
        self.derivation.enter("Program", block.span);
        self.statements(block, &mut sink, Role::GivesValue)?;
        self.conclude(sink.ty);
        let Environment { unifier, values, .. } = &mut self.env;
        let mut text = |ty, at| STYLE.full(unifier, ty).map(|(text, _)| text).map_err(|large| large.at(at));
        let mut bindings = Vec::new();
        for (_, declaration) in block.declarations().filter(|_| lists_bindings) {
            let scheme = values.get(declaration.name.text).expect("the program's names are still in scope");
            bindings.push((declaration.name.text.into(), text(scheme.body, declaration.name.span)?));
        }
        Ok(Typing {
            result: Some(text(sink.ty, sink.first.unwrap_or(block.span))?),
            result_line: ResultLine::Value,
            bindings,
        })
    }

    fn block(&mut self, block: &Block<'a>, sink: &mut Sink<'a>, role: Role) -> Fallible<Flow> {
        let mark = self.env.values.mark();
        self.statements(block, sink, role).inspect(|_| self.env.values.reset(mark))
    }

    /// The block rule, which leaves the block's names in scope.
    fn statements(&mut self, block: &Block<'a>, sink: &mut Sink<'a>, role: Role) -> Fallible<Flow> {
        for (_, declaration) in block.declarations() {
            let unknown = self.env.unifier.unknown(Addable::No);
            self.env.values.bind(declaration.name.text, unknown.into());
        }
        let (declaring_part, mut flow) = (block.declaring_part(), Flow::Continues);
        for (index, stmt) in block.stmts.iter().enumerate() {
            let role = match role {
                _ if flow == Flow::Returns => Role::Dead,
                Role::GivesValue if block.gives_value != Some(index) => Role::Ordinary,
                role => role,
            };
            if self.statement(stmt, sink, role)? == Flow::Returns {
                flow = Flow::Returns;
            }
            if let (StmtKind::Declare(declaration), Generalising::AtOnce) = (stmt.kind, self.generalising) {
                self.generalise(declaration.name)?;
            } else if index + 1 == declaring_part {
                block.declarations().try_for_each(|(_, declaration)| self.generalise(declaration.name))?;
            }
        }
        if role == Role::GivesValue && block.gives_value.is_none() {
            self.ends_without_value(block.span, sink)?;
        }
        Ok(flow)
    }

    fn generalise(&mut self, name: Word<'a>) -> Fallible<()> {
        let ty = self.env.values.get(name.text).expect("the block has bound it").body;
        let scheme = self.env.unifier.generalise_all(ty).map_err(|large| large.at(name.span))?;
        let text = || format!("{}: ∀ {}", name.text, STYLE.stable(scheme.body.shape()));
        self.derivation.learn(|| (!scheme.generic.is_empty()).then(text).into_iter().collect());
        self.env.values.bind(name.text, scheme);
        Ok(())
    }

    fn statement(&mut self, stmt: &Stmt<'a>, sink: &mut Sink<'a>, role: Role) -> Fallible<Flow> {
        descend(stmt.span, || {
            self.derivation.enter(statement_rule(stmt.kind), stmt.span);
            let mut flow = Flow::Continues;
            match stmt.kind {
                StmtKind::Declare(declaration) => {
                    let declared =
                        self.env.values.get(declaration.name.text).expect("the block has bound it").body;
                    self.expr(declaration.value, Some((declared, Reason::Declared(declaration.name.span))))?;
                }
                StmtKind::Return(value) => {
                    self.expr(value, (role != Role::Dead).then(|| sink.next(value.span)))?;
                    flow = Flow::Returns;
                }
                StmtKind::Expr(value) => {
                    _ = self.expr(value, (role == Role::GivesValue).then(|| sink.next(value.span)))?
                }
                StmtKind::If(condition, yes, no) => {
                    self.expr(condition, Some((self.env.bool, Reason::Condition)))?;
                    if [self.statement(yes, sink, role)?, self.statement(no, sink, role)?]
                        == [Flow::Returns; 2]
                    {
                        flow = Flow::Returns;
                    }
                }
                StmtKind::Block(block) => {
                    flow = self.block(&Block { span: stmt.span, ..*block }, sink, role)?
                }
                StmtKind::Debugger => {}
            }
            self.conclude(if role == Role::GivesValue || (flow, role) == (Flow::Returns, Role::Ordinary) {
                sink.ty
            } else {
                self.env.undefined
            });
            Ok(flow)
        })
    }

    fn ends_without_value(&mut self, whole: Span, sink: &mut Sink<'a>) -> Fallible<()> {
        let end = Span::new(whole.start.max(whole.end.saturating_sub(1)), whole.end);
        let (wanted, why) = sink.next(end);
        self.unify(Culprit::End(end), self.env.undefined, wanted, why)
    }

    fn expr(&mut self, expr: Expr<'a>, expected: Expected<'a>) -> Fallible<Type<'a>> {
        descend(expr.span, || {
            self.derivation.enter(expression_rule(expr.kind), expr.span);
            let ty = match expr.kind {
                Kind::Conditional(condition, yes, no) => self.conditional(condition, yes, no, expected)?,
                Kind::Lambda(lambda) => self.function(lambda, expr.span, expected)?,
                _ => {
                    let found = self.rule(expr)?;
                    self.meet(expr.span, found, expected).map(|()| found)?
                }
            };
            expr.ty.set(Some(ty));
            self.conclude(ty);
            Ok(ty)
        })
    }

    /// The rules that meet their context last.
    fn rule(&mut self, expr: Expr<'a>) -> Fallible<Type<'a>> {
        let (number, bool) = (self.env.number, self.env.bool);
        match expr.kind {
            Kind::Number(_) => Ok(number),
            Kind::Text(..) => Ok(self.env.string),
            Kind::Bool(_) => Ok(bool),
            Kind::Name(name) => {
                let scheme = self
                    .env
                    .values
                    .get(name.text)
                    .ok_or_else(|| unknown_name(name, self.env.values.names()))?;
                self.env.unifier.instantiate(scheme).map_err(|large| large.at(name.span))
            }
            Kind::Unary(operator, at, operand) => {
                let (ty, found) =
                    (if operator == Unary::Not { bool } else { number }, self.expr(operand, None)?);
                self.meet(operand.span, found, Some((ty, Reason::Operand(at)))).map(|()| ty)
            }
            Kind::Binary(operator, at, left, right) => self.operator(operator, at, left, right),
            Kind::Call(callee, arguments) => self.application(expr.span, callee, arguments),
            Kind::Conditional(..) | Kind::Lambda(_) => self.expr(expr, None),
        }
    }

    /// The application of an operator's type in Γ₀.
    fn operator(
        &mut self,
        operator: Binary,
        at: Span,
        left: Expr<'a>,
        right: Expr<'a>,
    ) -> Fallible<Type<'a>> {
        let (first, second) = (self.expr(left, None)?, self.expr(right, None)?);
        let (operand, why) = match operator {
            Binary::Logical(_) => {
                return self
                    .meet(left.span, first, Some((self.env.bool, Reason::Operand(at))))
                    .map(|()| second);
            }
            Binary::Arith(Arith::Add) | Binary::Compare(_) => {
                (self.env.unifier.unknown(Addable::Yes), Reason::SameAsLeft(at, left.span))
            }
            Binary::Arith(_) => (self.env.number, Reason::Operand(at)),
        };
        self.meet(left.span, first, Some((operand, Reason::Operand(at))))?;
        self.meet(right.span, second, Some((operand, why)))?;
        Ok(if let Binary::Compare(_) = operator { self.env.bool } else { operand })
    }

    fn conditional(
        &mut self,
        condition: Expr<'a>,
        yes: Expr<'a>,
        no: Expr<'a>,
        expected: Expected<'a>,
    ) -> Fallible<Type<'a>> {
        self.expr(condition, Some((self.env.bool, Reason::Condition)))?;
        let ty = self.expr(yes, expected)?;
        self.expr(no, Some((ty, Reason::OtherBranch(yes.span))))?;
        Ok(ty)
    }

    fn application(&mut self, call: Span, callee: Expr<'a>, arguments: &[Expr<'a>]) -> Fallible<Type<'a>> {
        let callee_type = self.expr(callee, None)?;
        let found =
            arguments.iter().map(|argument| self.expr(argument, None)).collect::<Fallible<Types>>()?;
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
            // The rule's one constraint, taken apart so that an error can point at the argument.
            Shape::Function { params, result, .. } => {
                for ((argument, found), param) in arguments.iter().zip(found).zip(params) {
                    self.meet(
                        argument.span,
                        found,
                        Some((param, Reason::Parameter { callee: callee.span, callee_type })),
                    )?;
                }
                Ok(result)
            }
            Shape::Named(..) => {
                Err(self.error(TypeError::NotAFunction { callee: callee.span, found: callee_type }))
            }
            Shape::Unknown { .. } | Shape::Solved(_) => {
                let result = self.env.unifier.unknown(Addable::No);
                let wanted = self.env.unifier.function(&found, result);
                self.meet(callee.span, callee_type, Some((wanted, Reason::Callee))).map(|()| result)
            }
        }
    }

    fn function(&mut self, lambda: &Lambda<'a>, span: Span, expected: Expected<'a>) -> Fallible<Type<'a>> {
        let params: Types = lambda.params.iter().map(|_| self.env.unifier.unknown(Addable::No)).collect();
        let head = lambda.name.map_or(Span::new(span.start, span.start + 1), |name| name.span);
        let mut sink = Sink { ty: self.env.unifier.unknown(Addable::No), function: Some(head), first: None };
        let ty = self.env.unifier.function(&params, sink.ty);
        self.meet(span, ty, expected)?;

        let mark = self.env.values.mark();
        lambda.params.iter().zip(params).for_each(|(name, ty)| self.env.values.bind(name.text, ty.into()));
        match lambda.body {
            Body::Expr(body) => _ = self.expr(body, Some(sink.next(body.span)))?,
            Body::Block(body) => {
                if self.statements(body, &mut sink, Role::Ordinary)? == Flow::Continues {
                    self.ends_without_value(span, &mut sink)?;
                }
            }
        }
        self.env.values.reset(mark);
        Ok(ty)
    }

    fn meet(&mut self, at: Span, found: Type<'a>, expected: Expected<'a>) -> Fallible<()> {
        expected.map_or(Ok(()), |(wanted, why)| self.unify(Culprit::Expression(at), found, wanted, why))
    }

    fn unify(&mut self, at: Culprit, found: Type<'a>, wanted: Type<'a>, why: Reason<'a>) -> Fallible<()> {
        let before = self.env.unifier.snapshot();
        self.env
            .unifier
            .unify(wanted, found)
            .map_err(|clash| self.error(TypeError::Mismatch { at, wanted, found, clash, why }))?;
        self.derivation.learn(|| STYLE.learned(&self.env.unifier, before));
        Ok(())
    }

    fn conclude(&mut self, ty: Type<'a>) {
        self.derivation.leave(|| STYLE.stable(ty.shape()));
    }

    #[cold]
    fn error(&mut self, error: TypeError<'a>) -> Diagnostic {
        error.word(&mut self.env.unifier)
    }
}

// The specification does not name its rules, so these are the constructs' names.
fn statement_rule(kind: StmtKind) -> &'static str {
    match kind {
        StmtKind::Declare(_) => "Declaration",
        StmtKind::Return(_) => "Return",
        StmtKind::If(..) => "If",
        StmtKind::Block(_) => "Block",
        StmtKind::Expr(_) | StmtKind::Debugger => "Statement",
    }
}

fn expression_rule(kind: Kind) -> &'static str {
    match kind {
        Kind::Number(_) | Kind::Text(..) | Kind::Bool(_) => "Literal",
        Kind::Name(_) => "Name",
        Kind::Unary(..) | Kind::Binary(..) => "Operator",
        Kind::Conditional(..) => "Conditional",
        Kind::Call(..) => "Application",
        Kind::Lambda(_) => "Function",
    }
}
