//! From text to a program: the phases in their order.

use std::sync::Arc;
use std::time::{Duration, Instant};

use bumpalo::Bump;

use super::{Error, Program};
use crate::bytecode::verify;
use crate::codegen::{Description, Layout, generate};
use crate::ir::{self, Symbols};
use crate::lang::{Checking, Derivation, Goal, Job, Language, Translation, Typing};
use crate::model::ResultLine;
use crate::opt::optimise;
use crate::syntax::{Diagnostic, Fallible, SourceFile, SourceMap};

/// Compiles and checks source text, which may be UTF-8 or UTF-16 with any kind of line end.
///
/// ```
/// use tvm::{Compiler, Io, Language, Limits};
///
/// let compiler = Compiler::new(Language::Source);
/// let text = "const self = f => f(f); self(_ => 42);";
/// assert!(compiler.compile(text).is_err());
///
/// let program = compiler.check_types(false).compile(text)?;
/// assert_eq!(program.run(&Limits::default(), Io::default())?.value(), Some("42"));
/// # Ok::<(), tvm::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Compiler {
    pub(super) language: Language,
    pub(super) name: String,
    checks_types: bool,
    optimises: bool,
}

/// What the type checker found, in the language's own notation.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Types {
    /// The type of the whole program.
    pub result: String,
    /// The top-level names in order, if they were asked for.
    pub bindings: Vec<Binding>,
}

/// A top-level name.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Binding {
    /// As it is written.
    pub name: String,
    /// Its final type, unless types are not checked.
    pub type_name: Option<String>,
    /// The start of its value as it prints, once it has one.
    pub value: Option<String>,
}

/// How long each phase of compiling took.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Timings {
    /// Lexing and parsing.
    pub parse: Duration,
    /// Type checking.
    pub check: Duration,
    /// The optimiser.
    pub optimise: Duration,
    /// Lowering, generating bytecode and verifying it.
    pub compile: Duration,
}

impl Compiler {
    /// A compiler that checks types and optimises.
    pub fn new(language: Language) -> Self {
        Self { language, name: "<input>".into(), checks_types: true, optimises: true }
    }

    /// The file name for messages.
    #[must_use]
    pub fn name(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// Without the checker, what it would have refused fails when it is reached. Flang needs its checker.
    #[must_use]
    pub fn check_types(self, checks_types: bool) -> Self {
        Self { checks_types, ..self }
    }

    /// Without the optimiser, the bytecode follows the source one to one.
    #[must_use]
    pub fn optimise(self, optimises: bool) -> Self {
        Self { optimises, ..self }
    }

    /// Compiles a whole program.
    pub fn compile(&self, source: impl AsRef<[u8]>) -> Result<Program, Error> {
        let (sources, translation) = self.lower(source.as_ref())?;
        Ok(self.finish(translation, &sources).map_err(Error::within(&sources))?.0)
    }

    /// The program's type. Nothing is compiled, and the checker runs whatever
    /// [`check_types`](Self::check_types) says.
    pub fn check(&self, source: impl AsRef<[u8]>) -> Result<Types, Error> {
        self.types(source.as_ref(), false, None)
    }

    /// Like [`check`](Self::check), with the type of each top-level name too.
    ///
    /// ```
    /// let types = tvm::Compiler::new(tvm::Language::Tifae).bindings("val id = x => x; id(1)")?;
    /// assert_eq!(types.bindings[0].type_name.as_deref(), Some("[T1] { T1 => T1 }"));
    /// # Ok::<(), tvm::Error>(())
    /// ```
    pub fn bindings(&self, source: impl AsRef<[u8]>) -> Result<Types, Error> {
        self.types(source.as_ref(), true, None)
    }

    /// The typing derivation for people to read, up to the rule that fails if one does.
    pub fn explain(&self, source: impl AsRef<[u8]>) -> (String, Result<Types, Error>) {
        let mut tree = String::new();
        let types = self.types(source.as_ref(), false, Some(&mut tree));
        (tree, types)
    }

    /// The intermediate code before and after the optimiser, for people to read.
    pub fn intermediate_code(&self, source: impl AsRef<[u8]>) -> Result<String, Error> {
        let mut core = self.lower(source.as_ref())?.1.program.expect("it was lowered");
        let mut text = format!("; as lowered\n{}", ir::print(&core));
        if self.optimises {
            optimise(&mut core);
            text += &format!("\n; optimised\n{}", ir::print(&core));
        }
        Ok(text)
    }

    fn read(&self, source: &[u8]) -> Result<SourceMap, Error> {
        Ok(SourceMap::new(Arc::new(SourceFile::decode(&self.name, source).map_err(Error::placeless)?)))
    }

    fn types(&self, source: &[u8], lists_bindings: bool, tree: Option<&mut String>) -> Result<Types, Error> {
        let (sources, arena, mut derivation) =
            (self.read(source)?, Bump::new(), Derivation::new(tree.is_some()));
        let checking = Some(Checking { lists_bindings, derivation: &mut derivation });
        let job = Job { file: sources.last(), goal: Goal::Program, checking, lowering: None };
        let translation = self.language.translator(&arena).translate(job);
        tree.into_iter().for_each(|tree| *tree = derivation.render(&sources));
        let Typing { result, bindings, .. } =
            translation.map_err(Error::within(&sources))?.typing.expect("it was checked");
        let binding = |(name, type_name)| Binding { name, type_name: Some(type_name), value: None };
        Ok(Types {
            result: result.expect("a program has a value"),
            bindings: bindings.into_iter().map(binding).collect(),
        })
    }

    pub(crate) fn lower(&self, source: &[u8]) -> Result<(SourceMap, Translation), Error> {
        let (sources, arena, mut derivation) = (self.read(source)?, Bump::new(), Derivation::default());
        let job = self.job(sources.last(), Goal::Program, Symbols::default(), &mut derivation);
        let translation = job.and_then(|job| self.language.translator(&arena).translate(job));
        translation.map_err(Error::within(&sources)).map(|translation| (sources, translation))
    }

    /// The front end's work on a text that is to run.
    pub(super) fn job<'a, 'j>(
        &self,
        file: &'a SourceFile,
        goal: Goal,
        symbols: Symbols,
        derivation: &'j mut Derivation,
    ) -> Fallible<Job<'a, 'j>> {
        if !self.checks_types && !self.language.runs_unchecked() {
            return Err(Diagnostic::usage(format!(
                "{} programs cannot run without their type checker (--no-check)",
                self.language.name()
            )));
        }
        let checking =
            self.checks_types.then_some(Checking { lists_bindings: goal == Goal::Entry, derivation });
        Ok(Job { file, goal, checking, lowering: Some((self.language.dialect(), symbols)) })
    }

    /// The phases after the front end.
    pub(super) fn finish(
        &self,
        translation: Translation,
        sources: &SourceMap,
    ) -> Fallible<(Program, Symbols)> {
        let Translation { typing, program, parse_time, check_time, lower_time, .. } = translation;
        let (mut core, start) = (program.expect("it was lowered"), Instant::now());
        if self.optimises {
            optimise(&mut core);
        }
        let optimise = start.elapsed();

        let (result_type, result_line) =
            typing.map_or((None, ResultLine::Value), |typing| (typing.result, typing.result_line));
        let layout = if self.optimises { Layout::Fastest } else { Layout::AsWritten };
        let (module, symbols) =
            generate(&core, layout, Description { result_type, result_line, sources: sources.clone() })?;
        drop(core);
        let verified = verify(module)?;
        let timings = Timings {
            parse: parse_time,
            check: check_time,
            optimise,
            compile: lower_time + start.elapsed() - optimise,
        };
        Ok((Program { verified: Arc::new(verified), timings }, symbols))
    }
}
