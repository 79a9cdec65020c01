//! A session: one front end and one machine, to which each entry adds a module.

use std::io::{self, Write};
use std::sync::Arc;

use bumpalo::Bump;
use rustc_hash::FxHashMap;

use super::compiler::{Binding, Compiler, Lowered};
use super::{Diagnostic, Error, Io, Limits, Outcome, Statistics};
use crate::ir::Symbols;
use crate::lang::{Analysis, BinderId, Chapter, Depth, FrontEnd, Goal, Language, Names};
use crate::model::GlobalId;
use crate::syntax::{SourceFile, SourceMap};
use crate::vm::{Collecting, Mode, Settings, Vm};

/// Trees and types point into these for as long as the session lasts.
#[derive(Default)]
struct Arenas {
    nodes: Bump,
    files: typed_arena::Arena<Arc<SourceFile>>,
}

type BoxedFrontEnd<'a> = Box<dyn FrontEnd<'a> + 'a>;

self_cell::self_cell! {
    struct OwnedFrontEnd {
        owner: Arenas,
        #[not_covariant]
        dependent: BoxedFrontEnd,
    }
}

impl OwnedFrontEnd {
    fn of(language: Language, chapter: Chapter) -> Self {
        Self::new(Arenas::default(), |arenas| language.front_end(&arenas.nodes, chapter))
    }
}

/// Evaluates entries one after another. An entry is definitions, an expression, or both; one that fails
/// defines nothing, though what it has assigned stays assigned.
///
/// Unless the compiler has a [chapter](Compiler::chapter), an entry that starts with `// chapter=N` chooses
/// one, as long as nothing has been defined.
///
/// ```
/// use tvm::{Compiler, Io, Language, Limits, Session};
///
/// let mut session = Session::new(Compiler::new(Language::Atfae), Limits::default());
/// session.eval("enum Pair { case Pair(Number, Number) }; val one = 1", Io::default())?;
/// assert!(session.eval("val one = 1 / 0", Io::default()).is_err());
///
/// let entry = session.eval("Pair(one, 2)", Io::default())?;
/// assert_eq!((entry.value(), entry.type_name()), (Some("Pair(1, 2)"), Some("Pair")));
/// # Ok::<(), tvm::Error>(())
/// ```
pub struct Session {
    compiler: Compiler,
    chapter: Chapter,
    pub(crate) limits: Limits,
    front_end: OwnedFrontEnd,
    sources: SourceMap,
    symbols: Symbols,
    /// Where each defined value is.
    globals: FxHashMap<BinderId, GlobalId>,
    vm: Vm,
}

/// What an entry defined and yielded.
#[derive(Clone, Debug)]
pub struct Entry {
    bindings: Vec<Binding>,
    warnings: Vec<Diagnostic>,
    outcome: Outcome,
}

impl Session {
    /// The memory limit is for the whole session, and the other limits for each entry.
    pub fn new(compiler: Compiler, limits: Limits) -> Self {
        let (language, Limits { max_memory, seed, .. }) = (compiler.language, limits.clone());
        let chapter = compiler.chapter_for("").unwrap_or_default();
        Self {
            compiler,
            chapter,
            limits,
            front_end: OwnedFrontEnd::of(language, chapter),
            sources: SourceMap::new(Arc::default()),
            symbols: Symbols::default(),
            globals: FxHashMap::default(),
            vm: Vm::new(Settings {
                numbers: language.dialect().numbers,
                max_memory,
                seed,
                mode: Mode::Fused,
                collecting: Collecting::WhenFull,
            }),
        }
    }

    /// The file name for messages about the entries that follow.
    pub fn set_name(&mut self, name: impl Into<String>) {
        self.compiler.name = name.into();
    }

    /// Runs an entry, and keeps its definitions.
    pub fn eval(&mut self, source: impl AsRef<[u8]>, io: Io) -> Result<Entry, Error> {
        self.eval_file(self.decode(source.as_ref())?, Goal::Entry, io)
    }

    pub(crate) fn eval_file(&mut self, file: SourceFile, goal: Goal, io: Io) -> Result<Entry, Error> {
        let known_globals = self.symbols.global_count();
        let entry = self.run(file, goal, io);
        if entry.is_ok() {
            self.front_end.with_dependent_mut(|_, front_end| front_end.commit());
        } else {
            self.roll_back();
            // With assignment, the entry may have left behind a function that reads them.
            if !self.chapter.has_state() {
                self.vm.forget_globals(known_globals);
            }
        }
        entry
    }

    /// The type of an entry's expression, if it has one and types are checked. Nothing is run or kept.
    pub fn type_of(&mut self, source: impl AsRef<[u8]>) -> Result<Option<String>, Error> {
        let type_name = self.analyse(
            self.decode(source.as_ref())?,
            Goal::Entry,
            self.compiler.depth()?,
            |analysis, sources| {
                Error::verdict(&analysis.diagnostics, sources)?;
                Ok(value_type(analysis))
            },
        );
        self.roll_back();
        type_name
    }

    /// An entry's typing derivation for people to read, up to the rule that fails if one does, and then what
    /// [`type_of`](Self::type_of) yields. Nothing is run or kept.
    pub fn explain(&mut self, source: impl AsRef<[u8]>) -> (String, Result<Option<String>, Error>) {
        let explained = self.compiler.checked().and_then(|()| {
            self.analyse(
                self.decode(source.as_ref())?,
                Goal::Entry,
                Depth::Derivation,
                |analysis, sources| {
                    let verdict = Error::verdict(&analysis.diagnostics, sources);
                    Ok((analysis.derivation.render(sources), verdict.map(|_| value_type(analysis))))
                },
            )
        });
        self.roll_back();
        explained.unwrap_or_else(|error| (String::new(), Err(error)))
    }

    /// An entry's bytecode, for people to read. Nothing is run or kept.
    pub fn disassemble(&mut self, source: impl AsRef<[u8]>) -> Result<String, Error> {
        let symbols = self.symbols.clone();
        let dialect = self.compiler.language.dialect();
        let lowered = self.analyse(
            self.decode(source.as_ref())?,
            Goal::Entry,
            self.compiler.depth()?,
            |analysis, sources| Lowered::of(analysis, dialect, symbols, sources),
        );
        self.roll_back();
        Ok(self.compiler.finish(lowered?, &self.sources)?.0.disassemble())
    }

    /// The names in scope, sorted.
    pub fn names(&self) -> Vec<String> {
        let mut names: Vec<String> = self.front_end.with_dependent(|_, front_end| {
            front_end.names().in_scope().map(|(_, binder)| binder.name.into()).collect()
        });
        names.sort_unstable();
        names.dedup();
        names
    }

    /// The values and constructors that entries have defined and that are still in scope, in order, with
    /// their types and values as they are now.
    pub fn bindings(&mut self) -> Vec<Binding> {
        self.front_end.with_dependent_mut(|_, front_end| {
            let defined = front_end.names().in_scope().filter(|(_, binder)| binder.span.is_some());
            let defined: Vec<_> = defined.map(|(id, binder)| (id, binder.name)).collect();
            let binding = |(id, name): (BinderId, &str)| Binding {
                name: name.into(),
                type_name: front_end.binder_type(id),
                value: self.globals.get(&id).and_then(|&global| self.vm.preview(global)),
            };
            let is_value = |binding: &Binding| binding.type_name.is_some() || binding.value.is_some();
            defined.into_iter().map(binding).filter(is_value).collect()
        })
    }

    /// The chapter that entries are read in, if the language has chapters.
    pub(crate) fn chapter(&self) -> Option<Chapter> {
        self.compiler().chapter_for("")
    }

    /// One that reads a text as this session now does.
    pub(crate) fn compiler(&self) -> Compiler {
        self.compiler.clone().chapter(self.chapter)
    }

    pub(crate) fn raise_chapter(&mut self, chapter: Chapter) {
        self.chapter = chapter;
        self.compiler = self.compiler();
        self.front_end.with_dependent_mut(|_, front_end| front_end.enter_chapter(chapter));
    }

    /// Lets `change` decide what names mean from now on.
    pub(crate) fn rebind<T>(&mut self, change: impl FnOnce(&mut Names) -> T) -> T {
        self.front_end.with_dependent_mut(|_, front_end| {
            let result = change(front_end.names_mut());
            front_end.commit();
            result
        })
    }

    fn decode(&self, source: &[u8]) -> Result<SourceFile, Error> {
        SourceFile::decode(&self.compiler.name, source).map_err(Error::placeless)
    }

    fn run(&mut self, file: SourceFile, goal: Goal, mut io: Io) -> Result<Entry, Error> {
        let symbols = self.symbols.clone();
        let dialect = self.compiler.language.dialect();
        let (lowered, shown) = self.analyse(file, goal, self.compiler.depth()?, |analysis, sources| {
            let lowered = Lowered::of(analysis, dialect, symbols, sources)?;
            io.skips_value |= !analysis.has_value || goal == Goal::Submission;
            let mut shown = Vec::new();
            // Of two definitions of one name, only the later can be used.
            for &(binder, global) in &lowered.exports {
                if analysis.is_in_scope(binder) {
                    shown.push((binder, global, Binding::of(analysis, binder, sources)?));
                }
            }
            Ok((lowered, shown))
        })?;

        let (program, linkage) = self.compiler.finish(lowered, &self.sources)?;
        let ran = program.run_linked(&mut self.vm, &linkage, &self.limits, io);
        let outcome = ran.map_err(|error| error.with_warnings(program.warnings()))?;

        let mut bindings = Vec::new();
        for (binder, global, binding) in shown {
            self.globals.insert(binder, global);
            bindings.push(Binding { value: self.vm.preview(global), ..binding });
        }
        Ok(Entry { bindings, warnings: program.warnings().to_vec(), outcome })
    }

    /// Adds a text to the session's sources, and lets `read` look at its analysis.
    fn analyse<T>(
        &mut self,
        file: SourceFile,
        goal: Goal,
        depth: Depth,
        read: impl FnOnce(&mut Analysis, &SourceMap) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let file = self.sources.add(file).map_err(Error::placeless)?;
        if let Some(chapter) = self.compiler.chapter_for(&file.text)
            && chapter != self.chapter
            && self.globals.is_empty()
        {
            (self.chapter, self.front_end) = (chapter, OwnedFrontEnd::of(self.compiler.language, chapter));
        }
        self.front_end.with_dependent_mut(|arenas, front_end| {
            read(&mut front_end.analyse(arenas.files.alloc(file), goal, depth), &self.sources)
        })
    }

    fn roll_back(&mut self) {
        self.front_end.with_dependent_mut(|_, front_end| front_end.roll_back());
    }
}

fn value_type(analysis: &Analysis) -> Option<String> {
    let text = analysis.result_type.as_ref().map(|result| result.text.clone());
    text.filter(|text| analysis.has_value && !text.is_empty())
}

impl Entry {
    /// The values that it defined, in order.
    pub fn bindings(&self) -> &[Binding] {
        &self.bindings
    }

    /// What it says that is unlikely to be meant.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The value of its expression as it prints, if it has one.
    pub fn value(&self) -> Option<&str> {
        self.outcome.value()
    }

    /// That value's type, unless types are not checked.
    pub fn type_name(&self) -> Option<&str> {
        self.value().and(self.outcome.type_name())
    }

    /// What running it cost.
    pub fn statistics(&self) -> Statistics {
        self.outcome.statistics()
    }

    /// Writes what `tvm repl` shows: a line for each definition, and one for the value.
    pub fn write_lines(&self, output: &mut dyn Write) -> io::Result<()> {
        if self.outcome.finished.is_mid_line {
            writeln!(output)?;
        }
        for binding in &self.bindings {
            writeln!(output, "{binding}")?;
        }
        match (self.value(), self.type_name()) {
            (Some(value), Some(type_name)) => writeln!(output, "{value}: {type_name}"),
            (Some(value), None) => writeln!(output, "{value}"),
            (None, _) => Ok(()),
        }
    }
}
