//! The steps and messages that the typing rules of TIFAE, ATFAE and Source share.

use rustc_hash::FxHashMap;

use super::text::TypeStyle;
use super::types::{Addable, Scheme, Shape, Type, Types};
use super::unify::{Clash, Unifier};
use crate::lang::common::effort::{Effort, TooLarge};
use crate::lang::common::names::{BinderId, Name};
use crate::lang::common::phases::{Checking, Goal};
use crate::syntax::{Diagnostic, Span, counted};

/// One run of a checker.
pub struct Inference<'i, 'a> {
    pub unifier: &'i mut Unifier<'a>,
    pub checking: Checking<'i, 'a>,
    pub style: TypeStyle,
    /// The monomorphic names that have been blamed for an error. They are polymorphic for the rest of the
    /// text, lest the same cause be reported at each further use.
    blamed: FxHashMap<BinderId, Scheme<'a>>,
}

/// A part of a call, as far as [`Inference::blames_monomorphism`] cares.
pub enum Part<'a, E> {
    /// A monomorphic name, and the scheme that it could have had.
    Monomorphic(BinderId, Scheme<'a>),
    /// The callee, and then the arguments.
    Call(Vec<E>),
    /// Any other expression, with its type.
    Other(Option<Type<'a>>),
}

/// What the type of a callee says about a call.
pub enum Callee<'a> {
    Function {
        params: &'a [Type<'a>],
        result: Type<'a>,
    },
    Unknown,
    /// A function of this many parameters, which is not the number of arguments.
    WrongCount(usize),
    NotAFunction,
    Error,
}

impl<'i, 'a> Inference<'i, 'a> {
    pub fn new(unifier: &'i mut Unifier<'a>, checking: Checking<'i, 'a>, style: TypeStyle) -> Self {
        unifier.effort = Effort::for_source(checking.file.text.len());
        Self { unifier, checking, style, blamed: FxHashMap::default() }
    }

    pub fn unknown(&mut self) -> Type<'a> {
        self.unifier.unknown(Addable::No)
    }

    /// The type of something whose error has been reported already.
    pub fn failed(&mut self) -> Type<'a> {
        self.checking.derivation.fail();
        self.unifier.error
    }

    #[cold]
    pub fn report(&mut self, place: Span, word: impl FnOnce(&mut Unifier<'a>) -> Diagnostic) -> Type<'a> {
        self.checking.error(place, || word(self.unifier));
        self.unifier.error
    }

    /// Unifies two types, and shows in the derivation what that teaches. A clash is for the caller to report.
    pub fn unify(&mut self, place: Span, left: Type<'a>, right: Type<'a>) -> Result<(), Clash> {
        if std::ptr::eq(left, right) {
            return Ok(());
        }
        let before = self.unifier.snapshot();
        match self.unifier.unify(left, right) {
            Ok(()) => self.checking.derivation.learn(|| self.style.learned(self.unifier, before)),
            Err(Clash::TooLarge) => self.checking.error(place, || TooLarge.at(place)),
            Err(clash) => return Err(clash),
        }
        // Only a session ever goes back, so a program need not keep the trail.
        if self.checking.goal == Goal::Program {
            self.unifier.commit();
        }
        Ok(())
    }

    /// The type of one use of a name.
    pub fn instantiate(&mut self, name: Name, scheme: Scheme<'a>) -> Type<'a> {
        let blamed = name.binder().and_then(|binder| self.blamed.get(&binder));
        let instance = self.unifier.instantiate(blamed.copied().unwrap_or(scheme));
        self.checking.within_limit(name.span, instance).unwrap_or(self.unifier.error)
    }

    pub fn callee(&mut self, place: Span, ty: Type<'a>, arguments: usize) -> Callee<'a> {
        let expanded = self.unifier.expand(ty);
        match self.checking.within_limit(place, expanded).map(|ty| ty.shape()) {
            Some(Shape::Function { params, .. }) if params.len() != arguments => {
                Callee::WrongCount(params.len())
            }
            Some(Shape::Function { params, result, .. }) => Callee::Function { params, result },
            Some(Shape::Named(..)) => Callee::NotAFunction,
            Some(Shape::Error) | None => Callee::Error,
            Some(_) => Callee::Unknown,
        }
    }

    /// Finishes the open rule of the derivation.
    pub fn conclude(&mut self, ty: Type<'a>) {
        self.checking.derivation.leave(|| self.style.stable(ty.shape()));
    }

    /// The type that the context of an expression is to see.
    pub fn unless_damaged(&self, span: Span, ty: Type<'a>) -> Type<'a> {
        if self.checking.findings.ends_in_damage(span) { self.unifier.error } else { ty }
    }

    /// Whether a call that has failed would fit if the monomorphic names in it were polymorphic.
    #[cold]
    pub fn blames_monomorphism<E>(&mut self, call: E, part: impl Fn(E) -> Part<'a, E>) -> bool {
        let mut retyping = Retyping { part, names: Vec::new() };
        let would_fit = !self.checking.findings.is_full()
            && self.unifier.trial(|unifier| retyping.type_of(unifier, call, 0).is_some());
        let is_blamed = would_fit && !retyping.names.is_empty();
        if is_blamed {
            self.blamed.extend(retyping.names);
        }
        is_blamed
    }
}

/// Works out a call's type again from the types of its parts.
struct Retyping<'a, F> {
    part: F,
    /// The names that were taken as polymorphic.
    names: Vec<(BinderId, Scheme<'a>)>,
}

impl<'a, F> Retyping<'a, F> {
    fn type_of<E>(&mut self, unifier: &mut Unifier<'a>, expr: E, depth: usize) -> Option<Type<'a>>
    where
        F: Fn(E) -> Part<'a, E>,
    {
        const MAX_DEPTH: usize = 8;
        match (self.part)(expr) {
            Part::Monomorphic(binder, scheme) => {
                self.names.push((binder, scheme));
                unifier.instantiate(scheme).ok()
            }
            Part::Call(_) if depth == MAX_DEPTH => None,
            Part::Call(parts) => {
                let types = parts.into_iter().map(|part| self.type_of(unifier, part, depth + 1));
                let types = types.collect::<Option<Types>>()?;
                let result = unifier.unknown(Addable::No);
                let wanted = unifier.function(&types[1..], result);
                unifier.unify(types[0], wanted).ok().map(|()| result)
            }
            Part::Other(ty) => ty,
        }
    }
}

/// `found` is the text of the callee's type.
pub fn not_a_function(callee: Span, found: &str) -> Diagnostic {
    Diagnostic::typing(format!("expected a function, found `{found}`"))
        .at(callee, format!("this is called, but has type `{found}`"))
}

/// `found` is the text of the callee's type.
pub fn argument_count(
    call: Span,
    name: Option<&str>,
    found: &str,
    wanted: usize,
    given: usize,
) -> Diagnostic {
    let name = name.map_or("this function".into(), |name| format!("`{name}`"));
    Diagnostic::typing(format!("{name} takes {}, but is given {given}", counted(wanted, "argument")))
        .at(call, "")
        .help(format!("its type is `{found}`"))
}
