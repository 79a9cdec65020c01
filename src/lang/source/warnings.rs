//! What Source accepts and nobody means: a result that is not returned, and a prefix that is no string.

use super::ast::{Block, Expr, Kind, Lambda, Stmt, StmtKind};
use super::type_error::BaseTypes;
use crate::lang::common::findings::Findings;
use crate::lang::common::infer::{Shape, Type};
use crate::lang::common::names::{Name, Names};
use crate::lang::common::operator::Binary;
use crate::syntax::{Diagnostic, Span};

pub fn forgotten_returns(lambda: &Lambda, body: &Block, names: &Names, findings: &mut Findings) {
    for value in unreturned(lambda, body, names) {
        findings.warn(|| {
            Diagnostic::warning("this value is computed, but not returned")
                .at(value, "the function yields `undefined` after this")
                .help("write `return` before it")
                .with_fix(value.part(0..0), "return ")
        });
    }
}

/// `display` and `error` take the value first, unlike `print` and `console.log`. Their types fit every use,
/// so only the run would object. `second` is the type of the second argument.
pub fn swapped_prefix<'a>(
    callee: Expr,
    arguments: &[Expr],
    second: Type<'a>,
    base: BaseTypes<'a>,
    names: &Names,
) -> Option<Diagnostic> {
    let (Kind::Name(name), [_, prefix]) = (callee.kind, arguments) else { return None };
    let is_builtin = matches!(name.text, "display" | "error") && names.binders[name.binder()?].span.is_none();
    let is_wrong =
        second.is(base.number) || second.is(base.bool) || matches!(second.shape(), Shape::Function { .. });
    (is_builtin && is_wrong).then(|| {
        Diagnostic::warning(format!("the second argument of `{}` must be a string", name.text))
            .at(prefix.span, "this fails when it is reached")
            .help(format!("the value comes first and its prefix second, as in `{}(x, \"x is\")`", name.text))
    })
}

/// The expressions that end a function, and are there only for their value.
pub fn unreturned(lambda: &Lambda, body: &Block, names: &Names) -> Vec<Span> {
    if let Some(Stmt { kind: StmtKind::Return(_), .. }) = body.stmts.last() {
        return Vec::new();
    }
    let last = last_statements(body);
    let returns_value =
        last.iter().any(|stmt| matches!(stmt.kind, StmtKind::Return(value) if !is_undefined(value)));
    // A call may be there for its effect, unless it is mathematics or the recursion of a function whose
    // other branches return something.
    let is_for_value = |callee: Name| match callee.binder().map(|binder| names.binders[binder]) {
        Some(binder) if binder.span.is_none() => binder.name.starts_with("math_"),
        _ => returns_value && lambda.name.is_some_and(|own| own.binder() == callee.binder()),
    };
    let forgotten = |stmt: &Stmt| match stmt.kind {
        StmtKind::Expr(value) if is_only_a_value(value, is_for_value) => Some(value.span),
        _ => None,
    };
    last.into_iter().filter_map(forgotten).collect()
}

/// The last statement on each way through a block.
fn last_statements<'b, 'a>(block: &'b Block<'a>) -> Vec<&'b Stmt<'a>> {
    let (mut last, mut pending) = (Vec::new(), Vec::from_iter(block.stmts.last()));
    while let Some(stmt) = pending.pop() {
        match stmt.kind {
            StmtKind::If(_, yes, no) => pending.extend(no.into_iter().chain([yes])),
            StmtKind::Block(inner) => pending.extend(inner.stmts.last()),
            _ => last.push(stmt),
        }
    }
    last
}

fn is_undefined(expr: Expr) -> bool {
    matches!(expr.kind, Kind::Name(name) if name.text == "undefined")
}

/// Whether nobody would evaluate an expression but for its value.
fn is_only_a_value(expr: Expr, is_for_value: impl Fn(Name) -> bool) -> bool {
    let (mut pending, mut has_value) = (vec![expr], false);
    while let Some(expr) = pending.pop() {
        match expr.kind {
            Kind::Conditional(_, yes, no) => pending.extend([yes, no]),
            Kind::Binary(Binary::Logical(_), _, _, right) => pending.push(right),
            Kind::Call(callee, _) => match callee.kind {
                Kind::Name(name) if is_for_value(name) => has_value = true,
                _ => return false,
            },
            Kind::Assign(..) | Kind::Error => return false,
            _ => has_value |= !is_undefined(expr),
        }
    }
    has_value
}
