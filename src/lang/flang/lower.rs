//! Lowers Flang to the core.
//!
//! A type parameter is a parameter list with nothing in it, and a type application a call with no
//! argument. Erasing them would be wrong, since a function's body runs when its last parameter arrives,
//! be that a type. The optimiser's uncurrying removes these calls wherever the function is known.

use smallvec::{SmallVec, smallvec};

use super::ast::{
    Arm, Binary, Binding, Definition, Expr, Function, Kind, Node, Param, Pattern, Program, Target,
};
use super::basis::Primitive;
use super::types::{Constructor, Representation};
use crate::ir::{self, Atom, Atoms, Block, Builder, Dest, End, Exit, Op, Stmt, Var, Vars};
use crate::lang::common::lower::{Lowering, Places};
use crate::lang::common::names::{ByBinder, Name};
use crate::lang::common::phases::{Exports, Goal, Resolved};
use crate::model::{Builtin, Fixity, VariantId};
use crate::syntax::depth::grow;
use crate::syntax::{Fallible, Span};

/// What names stand for, which a session keeps from entry to entry.
#[derive(Default)]
pub struct Storage {
    places: Places,
    pub primitives: ByBinder<Primitive>,
}

pub fn lower<'a>(
    storage: &mut Storage,
    constructors: &ByBinder<&'a Constructor<'a>>,
    program: Program<'a>,
    resolved: Resolved<'_, 'a>,
    builder: &mut Builder,
) -> Fallible<(End, Exports)> {
    let mut lowerer =
        Lowerer { places: &mut storage.places, primitives: &storage.primitives, constructors, builder };
    for definition in program.definitions {
        if let Definition::Binding(binding) = *definition {
            lowerer.binding(binding)?;
        }
    }
    let exports = match program.goal {
        Goal::Program => Vec::new(),
        Goal::Entry | Goal::Submission => lowerer.places.export(lowerer.builder, resolved, program.span),
    };
    let body = program.body.filter(|_| program.goal != Goal::Submission);
    Ok((lowerer.result(body, program.span)?, exports))
}

/// A constructor or a function of the basis: an operation when it has all its arguments, and otherwise
/// a function that is made on the spot.
#[derive(Clone, Copy)]
enum Intrinsic<'a> {
    Constructor(&'a Constructor<'a>),
    Primitive(&'a str, Primitive),
}

impl Intrinsic<'_> {
    /// Whether it takes types, and then whether it takes a value.
    fn stages(self) -> (bool, bool) {
        match self {
            Self::Constructor(constructor) => (constructor.data.params > 0, constructor.payload.is_some()),
            Self::Primitive(_, primitive) => (primitive.is_polymorphic(), true),
        }
    }
}

/// What an intrinsic is applied to.
#[derive(Clone, Copy)]
enum Argument<'a> {
    None,
    Written(Expr<'a>),
    Evaluated(Atom),
}

struct Lowerer<'l, 'a> {
    places: &'l mut Places,
    primitives: &'l ByBinder<Primitive>,
    constructors: &'l ByBinder<&'a Constructor<'a>>,
    builder: &'l mut Builder,
}

impl<'a> Lowering<Expr<'a>> for Lowerer<'_, 'a> {
    fn builder(&mut self) -> &mut Builder {
        self.builder
    }

    fn value(&mut self, expr: Expr<'a>) -> Fallible<Atom> {
        let span = expr.span;
        if let Some((intrinsic, argument)) = self.saturated(expr) {
            return grow(|| self.apply(intrinsic, argument, span));
        }
        grow(|| match expr.kind {
            Kind::Integer(value) => Ok(Atom::Int(value.expect("the checker has refused it otherwise"))),
            Kind::Text(bytes) => Ok(self.builder.text(bytes.into())),
            Kind::Name(name) | Kind::Constructor(name) => match self.intrinsic(name) {
                Some(intrinsic) => self.as_function(intrinsic, span),
                None => {
                    Ok(self.places.of(name).expect("its binder has been lowered").read(self.builder, span))
                }
            },
            Kind::Negate(_, operand) => self.operation(Op::Neg, [operand], span),
            Kind::Binary(Binary::Arith(operator), _, left, right) => {
                self.operation(Op::Arith(operator), [left, right], span)
            }
            Kind::Binary(Binary::Compare(operator), _, left, right) => {
                self.operation(Op::Compare(operator), [left, right], span)
            }
            Kind::Binary(Binary::Concat, _, left, right) => self.operation(Op::Concat, [left, right], span),
            Kind::Binary(Binary::Cons, _, head, tail) => {
                let cons = self.cons();
                self.operation(Op::Make(cons), [head, tail], span)
            }
            Kind::Tuple(parts) => {
                let tuple = self.tuple(parts.len());
                self.operation(Op::Make(tuple), parts.iter().copied(), span)
            }
            Kind::Apply(function, argument) => self.operation(Op::Call, [function, argument], span),
            Kind::Instantiate(function, _) => self.operation(Op::Call, [function], span),
            Kind::Scope(bindings, body) => self.bindings(bindings).and_then(|()| self.value(body)),
            Kind::Binary(Binary::Logical(_), ..)
            | Kind::If(..)
            | Kind::Case(..)
            | Kind::Try(..)
            | Kind::Throw(..) => self.value_by_join(expr),
            Kind::Error => unreachable!("a tree with errors is not lowered"),
        })
    }

    fn deliver(&mut self, expr: Expr<'a>, dest: Dest) -> Fallible<End> {
        let span = expr.span;
        grow(|| match expr.kind {
            _ if self.saturated(expr).is_some() => self.deliver_value(expr, dest, span),
            Kind::Binary(Binary::Logical(operator), _, left, right) => {
                self.logical(operator, [left, right], dest, left.span)
            }
            Kind::Apply(function, argument) => self.deliver_call([function, argument], dest, span),
            Kind::Instantiate(function, _) => self.deliver_call([function], dest, span),
            Kind::Scope(bindings, body) => self.bindings(bindings).and_then(|()| self.deliver(body, dest)),
            Kind::If(_, &[condition, yes, no]) => {
                self.conditional([condition, yes, no], dest, condition.span)
            }
            Kind::Case(value, arms) => self.case(value, arms, dest),
            Kind::Try(body, arm) => self.try_catch(body, arm, dest, span),
            Kind::Throw(_, _, thrown) => {
                self.value(thrown).map(|thrown| self.builder.end(Exit::Throw(thrown), span))
            }
            _ => self.deliver_value(expr, dest, span),
        })
    }
}

impl<'a> Lowerer<'_, 'a> {
    fn bindings(&mut self, bindings: &[Binding<'a>]) -> Fallible<()> {
        bindings.iter().try_for_each(|&binding| self.binding(binding))
    }

    fn binding(&mut self, binding: Binding<'a>) -> Fallible<()> {
        match binding {
            Binding::Effect(expr) => _ = self.value(expr)?,
            Binding::Let { target, value, span, .. } => {
                let value = self.value(value)?;
                self.bind(target, value, span);
            }
            Binding::Functions(group) => {
                let vars: Vars = group.iter().map(|function| self.declare(Some(function.name))).collect();
                let group = group
                    .iter()
                    .zip(vars)
                    .map(|(function, var)| self.function(function, var))
                    .collect::<Fallible<_>>()?;
                self.builder.push(Stmt::Functions(group));
            }
            Binding::Error(..) => {}
        }
        Ok(())
    }

    fn bind(&mut self, target: Target<'a>, value: Atom, span: Span) {
        if let Some(name) = target {
            self.places.bind(self.builder, name, value, span);
        }
    }

    fn declare(&mut self, target: Target<'a>) -> Var {
        match target {
            Some(name) => self.places.declare(self.builder, name),
            None => self.builder.tables.temporary(),
        }
    }

    fn function(&mut self, function: &Function<'a>, var: Var) -> Fallible<ir::Function> {
        let declare = |param: &Param<'a>| {
            if let Param::Value(name, _) = *param { smallvec![self.declare(Some(name))] } else { smallvec![] }
        };
        let stages = function.params.iter().map(declare).collect();
        self.curried(var, function.name.text, stages, function.name.span, |this| {
            this.deliver(function.body, Dest::Return)
        })
    }

    /// A function for each parameter list, each but the last returning the next.
    fn curried(
        &mut self,
        var: Var,
        name: &str,
        stages: Vec<Vars>,
        span: Span,
        body: impl FnOnce(&mut Self) -> Fallible<End>,
    ) -> Fallible<ir::Function> {
        let mut open: Vec<_> =
            stages.into_iter().map(|params| (self.builder.open_function(Some(name)), params)).collect();
        let (outermost, params) = open.remove(0);
        let mut end = body(self)?;
        for (stage, params) in open.into_iter().rev() {
            let inner = self.builder.tables.temporary();
            let function = self.builder.close_function(stage, inner, params, end);
            let function = self.builder.define(function);
            end = self.builder.deliver(Dest::Return, function, span);
        }
        Ok(self.builder.close_function(outermost, var, params, end))
    }

    fn intrinsic(&self, name: Name<'a>) -> Option<Intrinsic<'a>> {
        let primitive =
            || self.primitives.of(name).map(|primitive| Intrinsic::Primitive(name.text, primitive));
        self.constructors.of(name).map(Intrinsic::Constructor).or_else(primitive)
    }

    fn constructor(&self, name: Name<'a>) -> &'a Constructor<'a> {
        self.constructors.of(name).expect("the checker has seen every constructor")
    }

    /// The intrinsic and its argument, if `expr` gives one exactly what it takes.
    fn saturated(&self, expr: Expr<'a>) -> Option<(Intrinsic<'a>, Argument<'a>)> {
        let (head, argument) = if let Kind::Apply(head, argument) = expr.kind {
            (head, Argument::Written(argument))
        } else {
            (expr, Argument::None)
        };
        let (head, has_types) =
            if let Kind::Instantiate(head, _) = head.kind { (head, true) } else { (head, false) };
        let (Kind::Name(name) | Kind::Constructor(name)) = head.kind else { return None };
        let intrinsic = self.intrinsic(name)?;
        (intrinsic.stages() == (has_types, !matches!(argument, Argument::None)))
            .then_some((intrinsic, argument))
    }

    fn as_function(&mut self, intrinsic: Intrinsic<'a>, span: Span) -> Fallible<Atom> {
        let (Intrinsic::Constructor(&Constructor { name, .. }) | Intrinsic::Primitive(name, _)) = intrinsic;
        let (var, param, (takes_types, takes_value)) =
            (self.declare(None), self.declare(None), intrinsic.stages());
        let stages =
            takes_types.then(Vars::new).into_iter().chain(takes_value.then(|| smallvec![param])).collect();
        let function = self.curried(var, name, stages, span, |this| {
            let result = this.apply(intrinsic, Argument::Evaluated(Atom::Var(param)), span)?;
            Ok(this.builder.deliver(Dest::Return, result, span))
        })?;
        Ok(self.builder.define(function))
    }

    fn apply(&mut self, intrinsic: Intrinsic<'a>, argument: Argument<'a>, span: Span) -> Fallible<Atom> {
        let primitive = match intrinsic {
            Intrinsic::Primitive(_, primitive) => primitive,
            Intrinsic::Constructor(constructor) => {
                return Ok(match constructor.representation {
                    Representation::Bool(truth) => Atom::Bool(truth),
                    Representation::Unit => Atom::Unit,
                    Representation::Cons => unreachable!("no name can spell `::`"),
                    Representation::Variant { fields } => {
                        let (variant, fields) = (
                            self.builder.variant(constructor.name, fields, Fixity::Named),
                            self.spread(argument, fields, span)?,
                        );
                        self.builder.make(variant, fields, span)
                    }
                });
            }
        };
        let mut operands = self.spread(argument, if primitive == Primitive::Sub { 2 } else { 1 }, span)?;
        let mut call = |builtin| {
            operands.insert(0, Atom::Builtin(builtin));
            Op::Call
        };
        let op = match primitive {
            Primitive::Argc => call(Builtin::Argc),
            Primitive::Arg => call(Builtin::Arg),
            Primitive::Fail => call(Builtin::Fail),
            Primitive::Print => call(Builtin::Print),
            Primitive::Ignore => return Ok(Atom::Unit),
            Primitive::Neg => Op::Neg,
            Primitive::Not => Op::Not,
            Primitive::Size => Op::Size,
            Primitive::Sub => Op::ByteAt,
        };
        Ok(self.builder.emit(op, operands, span))
    }

    /// An argument as `count` operands: several are the parts of a tuple, which is not built if it is written out.
    fn spread(&mut self, argument: Argument<'a>, count: usize, span: Span) -> Fallible<Atoms> {
        let whole = match argument {
            _ if count == 0 => return Ok(Atoms::new()),
            Argument::None => unreachable!("an intrinsic with operands has an argument"),
            Argument::Written(&Node { kind: Kind::Tuple(parts), .. }) if count > 1 => {
                return self.values(parts.iter().copied());
            }
            Argument::Written(expr) => self.value(expr)?,
            Argument::Evaluated(value) => value,
        };
        if count == 1 {
            return Ok(smallvec![whole]);
        }
        let (variant, fields): (_, Vars) =
            (self.tuple(count), (0..count).map(|_| self.declare(None)).collect());
        self.builder.unpack(whole, variant, fields.clone(), span);
        Ok(fields.into_iter().map(Atom::Var).collect())
    }

    fn case(&mut self, value: Expr<'a>, arms: &'a [Arm<'a>], dest: Dest) -> Fallible<End> {
        let (span, value) = (value.span, self.value(value)?);
        if let [only] = arms {
            if let Some((variant, fields)) = self.fields_of(only.pattern) {
                self.builder.unpack(value, variant, fields.clone(), span);
                self.bind_payload(only, &fields);
            }
            self.bind_whole(only, value);
            return self.deliver(only.body, dest);
        }
        let mut lowered = SmallVec::<[(Option<(VariantId, Vars)>, Block); 2]>::new();
        for arm in arms {
            let open = self.builder.open();
            let test = self.fields_of(arm.pattern);
            if let Some((_, fields)) = &test {
                self.bind_payload(arm, fields);
            }
            self.bind_whole(arm, value);
            let end = self.deliver(arm.body, dest)?;
            lowered.push((test, self.builder.close(open, end)));
        }
        if let Pattern::Constructor(first, _) = arms[0].pattern
            && let Representation::Bool(truth) = self.constructor(first).representation
        {
            let [first, second] = [0, 1].map(|index| lowered[index].1.take());
            let (yes, no) = if truth { (first, second) } else { (second, first) };
            return Ok(self.builder.branch(value, yes, no, span));
        }
        let (mut arms, mut default) = (Vec::with_capacity(lowered.len()), None);
        for (test, body) in lowered {
            match test {
                Some((variant, fields)) => arms.push(ir::Arm { variant, fields, body }),
                None => default = Some(Box::new(body)),
            }
        }
        Ok(self.builder.end(Exit::Match { value, arms, default }, span))
    }

    /// The variant that a pattern tests for, if any, and variables for its fields.
    fn fields_of(&mut self, pattern: Pattern<'a>) -> Option<(VariantId, Vars)> {
        let (variant, targets): (_, &[Target]) = match &pattern {
            Pattern::Simple(_) | Pattern::Error => return None,
            Pattern::Cons(targets) => (self.cons(), &targets[..]),
            Pattern::Tuple(targets) => (self.tuple(targets.len()), targets),
            Pattern::Constructor(constructor, target) => {
                let constructor = self.constructor(constructor);
                let Representation::Variant { fields } = constructor.representation else { return None };
                let variant = self.builder.variant(constructor.name, fields, Fixity::Named);
                if fields > 1 {
                    return Some((variant, (0..fields).map(|_| self.declare(None)).collect()));
                }
                (variant, target.as_slice())
            }
        };
        Some((variant, targets.iter().map(|&target| self.declare(target)).collect()))
    }

    /// Gathers a spread payload into the tuple that the pattern names. The optimiser drops it again if
    /// the rule only takes it apart.
    fn bind_payload(&mut self, arm: &Arm<'a>, fields: &[Var]) {
        if let (Pattern::Constructor(_, Some(target @ Some(_))), 2..) = (arm.pattern, fields.len()) {
            let tuple = self.tuple(fields.len());
            let payload =
                self.builder.make(tuple, fields.iter().copied().map(Atom::Var).collect(), arm.pattern_span);
            self.bind(target, payload, arm.pattern_span);
        }
    }

    fn bind_whole(&mut self, arm: &Arm<'a>, value: Atom) {
        if let Pattern::Simple(target) = arm.pattern {
            self.bind(target, value, arm.pattern_span);
        }
    }

    fn try_catch(&mut self, body: Expr<'a>, arm: &Arm<'a>, dest: Dest, span: Span) -> Fallible<End> {
        // The body leaves through a join of its own. Going straight to `dest` would close every handler
        // around it at each way out, which is quadratic in their nesting.
        let (open, label) = (self.builder.open(), self.builder.tables.label());
        let body = Box::new(self.block(body, Dest::Join(label))?);
        let caught = self.declare(if let Pattern::Simple(target) = arm.pattern { target } else { None });
        let handler = Box::new(self.block(arm.body, dest)?);
        let end = self.builder.end(Exit::Try { body, caught, handler }, span);
        let value = self.builder.close_join(open, label, end);
        Ok(self.builder.deliver(dest, value, span))
    }

    fn cons(&mut self) -> VariantId {
        self.builder.variant("::", 2, Fixity::Infix)
    }

    fn tuple(&mut self, parts: usize) -> VariantId {
        self.builder.variant("tuple", parts, Fixity::Tuple)
    }
}
