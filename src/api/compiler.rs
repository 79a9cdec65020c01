//! From text to a program: the phases in their order.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use bumpalo::Bump;

use super::{Diagnostic, Error, Program, Timings};
use crate::bytecode::verify;
use crate::codegen::{Arrangement, Description, generate};
use crate::ir::{self, Symbols};
use crate::lang::{Analysis, BinderId, Chapter, Depth, Exports, Goal, Language, ResultType};
use crate::model::{Dialect, Linkage, ResultLine};
use crate::opt::optimise;
use crate::syntax::clock::Instant;
use crate::syntax::{ErrorKind, SourceFile, SourceMap};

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
    pub(crate) language: Language,
    pub(crate) name: String,
    chapter: Option<Chapter>,
    pub(crate) checks_types: bool,
    optimises: bool,
}

/// What the type checker found, in the language's own notation.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Types {
    /// The type of the whole program; empty in Source §2 and later, which have no types.
    pub result: String,
    /// The top-level names in order, if they were asked for.
    pub bindings: Vec<Binding>,
    /// What the program says that is unlikely to be meant.
    pub warnings: Vec<Diagnostic>,
}

/// A top-level name. It displays as `name: type = value`, with the parts that it has.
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

impl Binding {
    pub(super) fn of(analysis: &mut Analysis, binder: BinderId, sources: &SourceMap) -> Result<Self, Error> {
        let type_name = analysis.binder_type(binder).map_err(Error::within(sources))?;
        Ok(Self { name: analysis.binder(binder).name.into(), type_name, value: None })
    }
}

impl fmt::Display for Binding {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.name)?;
        if let Some(type_name) = &self.type_name {
            write!(formatter, ": {type_name}")?;
        }
        if let Some(value) = &self.value {
            write!(formatter, " = {value}")?;
        }
        Ok(())
    }
}

impl Compiler {
    /// A compiler that checks types and optimises.
    pub fn new(language: Language) -> Self {
        Self { language, name: "<input>".into(), chapter: None, checks_types: true, optimises: true }
    }

    /// The file name for messages.
    #[must_use]
    pub fn name(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// The chapter of Source. Unless it is chosen here, it is that of a first line `// chapter=N`, or else §1.
    /// The other languages have no chapters, and ignore it.
    ///
    /// ```
    /// use tvm::{Chapter, Compiler, Io, Language, Limits};
    ///
    /// let program = Compiler::new(Language::Source).chapter(Chapter::Two).compile("reverse(list(1, 2));")?;
    /// assert_eq!(program.run(&Limits::default(), Io::default())?.value(), Some("[2, [1, null]]"));
    /// # Ok::<(), tvm::Error>(())
    /// ```
    #[must_use]
    pub fn chapter(self, chapter: Chapter) -> Self {
        Self { chapter: Some(chapter), ..self }
    }

    /// The chapter that this compiler or else the text chooses, if the language has chapters.
    pub(crate) fn chapter_for(&self, text: &str) -> Option<Chapter> {
        self.chapter.or_else(|| Chapter::named_in(text)).filter(|_| self.language == Language::Source)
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
        let sources = self.read(source.as_ref())?;
        Ok(self.finish(self.lower(&sources)?, &sources)?.0)
    }

    /// The program's type. Nothing is compiled, and the checker runs whatever
    /// [`check_types`](Self::check_types) says.
    pub fn check(&self, source: impl AsRef<[u8]>) -> Result<Types, Error> {
        let sources = self.read(source.as_ref())?;
        self.analyse(&sources, Depth::Types, |analysis| types(analysis, &sources))
    }

    /// Like [`check`](Self::check), with the type of each top-level name too.
    ///
    /// ```
    /// let types = tvm::Compiler::new(tvm::Language::Tifae).bindings("val id = x => x; id(1)")?;
    /// assert_eq!(types.bindings[0].type_name.as_deref(), Some("[T1] { T1 => T1 }"));
    /// # Ok::<(), tvm::Error>(())
    /// ```
    pub fn bindings(&self, source: impl AsRef<[u8]>) -> Result<Types, Error> {
        let sources = self.read(source.as_ref())?;
        self.analyse(&sources, Depth::Types, |analysis| with_bindings(analysis, &sources))
    }

    /// The typing derivation for people to read, up to the rule that fails if one does.
    pub fn explain(&self, source: impl AsRef<[u8]>) -> (String, Result<Types, Error>) {
        self.derive(source.as_ref(), |analysis, sources| types(analysis, sources))
    }

    /// Like [`explain`](Self::explain), with the type of each top-level name too.
    pub fn explain_bindings(&self, source: impl AsRef<[u8]>) -> (String, Result<Types, Error>) {
        self.derive(source.as_ref(), with_bindings)
    }

    fn derive(
        &self,
        source: &[u8],
        types: fn(&mut Analysis, &SourceMap) -> Result<Types, Error>,
    ) -> (String, Result<Types, Error>) {
        match self.read(source) {
            Ok(sources) => self.analyse(&sources, Depth::Derivation, |analysis| {
                (analysis.derivation.render(&sources), types(analysis, &sources))
            }),
            Err(error) => (String::new(), Err(error)),
        }
    }

    /// The intermediate code before and after the optimiser, for people to read.
    pub fn intermediate_code(&self, source: impl AsRef<[u8]>) -> Result<String, Error> {
        let mut core = self.core(source.as_ref())?;
        let mut text = format!("; as lowered\n{}", ir::print(&core));
        if self.optimises {
            optimise(&mut core);
            text += &format!("\n; optimised\n{}", ir::print(&core));
        }
        Ok(text)
    }

    pub(crate) fn core(&self, source: &[u8]) -> Result<ir::Program, Error> {
        Ok(self.lower(&self.read(source)?)?.core)
    }

    pub(crate) fn read(&self, source: &[u8]) -> Result<SourceMap, Error> {
        Ok(SourceMap::new(Arc::new(SourceFile::decode(&self.name, source).map_err(Error::placeless)?)))
    }

    /// Lets `read` look at the analysis of a whole program.
    pub(crate) fn analyse<T>(
        &self,
        sources: &SourceMap,
        depth: Depth,
        read: impl FnOnce(&mut Analysis) -> T,
    ) -> T {
        let arena = Bump::new();
        let mut front_end =
            self.language.front_end(&arena, self.chapter_for(&sources.last().text).unwrap_or_default());
        read(&mut front_end.analyse(sources.last(), Goal::Program, depth))
    }

    /// How far to analyse a text that is to run.
    pub(crate) fn depth(&self) -> Result<Depth, Error> {
        match self.checks_types {
            true => Ok(Depth::Types),
            false if self.language.runs_unchecked() => Ok(Depth::Names),
            false => {
                let name = self.language.name();
                let message = format!("{name} programs cannot run without their type checker (--no-check)");
                Err(Error::new(ErrorKind::Usage, message))
            }
        }
    }

    /// Refuses what only a session with the type checker can do.
    pub(super) fn checked(&self) -> Result<(), Error> {
        match self.checks_types {
            true => Ok(()),
            false => Err(Error::new(ErrorKind::Usage, "there is no derivation without the type checker")),
        }
    }

    fn lower(&self, sources: &SourceMap) -> Result<Lowered, Error> {
        self.analyse(sources, self.depth()?, |analysis| {
            Lowered::of(analysis, self.language.dialect(), Symbols::default(), sources)
        })
    }

    /// The phases after the front end.
    pub(super) fn finish(&self, lowered: Lowered, sources: &SourceMap) -> Result<(Program, Linkage), Error> {
        let Lowered { mut core, result_type, warnings, mut timings, .. } = lowered;
        let (start, placed) =
            (Instant::now(), |error| Error::within(sources)(error).with_warnings(&warnings));
        if self.optimises {
            optimise(&mut core);
        }
        timings.optimise = start.elapsed();

        let result_line = result_type.as_ref().map_or(ResultLine::Value, |result| result.line);
        let result_type = result_type.map(|result| result.text);
        let arrangement = if self.optimises { Arrangement::Fastest } else { Arrangement::AsWritten };
        let description = Description { result_type, result_line, sources: sources.clone() };
        let (module, linkage) = generate(core, arrangement, description).map_err(placed)?;
        let verified = Arc::new(verify(module).map_err(placed)?);
        timings.compile += start.elapsed() - timings.optimise;
        Ok((Program { verified, timings, warnings: warnings.into() }, linkage))
    }
}

/// All that the later phases need of the front end's work.
pub(super) struct Lowered {
    core: ir::Program,
    pub exports: Exports,
    result_type: Option<ResultType>,
    warnings: Vec<Diagnostic>,
    timings: Timings,
}

impl Lowered {
    /// Fails if the text has errors.
    pub fn of(
        analysis: &mut Analysis,
        dialect: Dialect,
        symbols: Symbols,
        sources: &SourceMap,
    ) -> Result<Self, Error> {
        let (warnings, start) = (Error::verdict(&analysis.diagnostics, sources)?, Instant::now());
        let (core, exports) = analysis.lower(dialect, symbols).map_err(Error::within(sources))?;
        let timings = Timings {
            parse: analysis.parse_time,
            check: analysis.check_time,
            optimise: Duration::ZERO,
            compile: start.elapsed(),
        };
        Ok(Self { core, exports, result_type: analysis.result_type.clone(), warnings, timings })
    }
}

fn types(analysis: &Analysis, sources: &SourceMap) -> Result<Types, Error> {
    let warnings = Error::verdict(&analysis.diagnostics, sources)?;
    let result = analysis.result_type.clone().expect("a program without errors has a type").text;
    Ok(Types { result, bindings: Vec::new(), warnings })
}

fn with_bindings(analysis: &mut Analysis, sources: &SourceMap) -> Result<Types, Error> {
    let mut types = types(analysis, sources)?;
    for binder in analysis.resolution.definitions.clone() {
        types.bindings.push(Binding::of(analysis, binder, sources)?);
    }
    Ok(types)
}
