//! A session: one front end and one machine, to which each entry adds a module.

use std::io::{self, Write};
use std::sync::Arc;

use bumpalo::Bump;
use rustc_hash::FxHashMap;

use super::{Binding, Compiler, Error, Io, Limits, Outcome, Program};
use crate::ir::Symbols;
use crate::lang::{Derivation, Goal, Translation, Translator};
use crate::syntax::{SourceFile, SourceMap};
use crate::vm::{Mode, Settings, Vm};

/// Trees and types point into these for as long as the session lasts.
#[derive(Default)]
struct Arenas {
    nodes: Bump,
    files: typed_arena::Arena<Arc<SourceFile>>,
}

type BoxedTranslator<'a> = Box<dyn Translator<'a> + 'a>;

self_cell::self_cell! {
    struct FrontEnd {
        owner: Arenas,
        #[not_covariant]
        dependent: BoxedTranslator,
    }
}

/// Evaluates entries one after another. An entry is definitions, an expression, or both; one that fails
/// leaves the session as it was.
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
    limits: Limits,
    front_end: FrontEnd,
    sources: SourceMap,
    symbols: Symbols,
    vm: Vm,
}

/// What an entry defined and yielded.
#[derive(Clone, Debug)]
pub struct Entry {
    bindings: Vec<Binding>,
    outcome: Outcome,
}

impl Session {
    /// The memory limit is for the whole session, and the other limits for each entry.
    pub fn new(compiler: Compiler, limits: Limits) -> Self {
        let (language, max_memory) = (compiler.language, limits.max_memory);
        Self {
            compiler,
            limits,
            front_end: FrontEnd::new(Arenas::default(), |arenas| language.translator(&arenas.nodes)),
            sources: SourceMap::new(Arc::default()),
            symbols: Symbols::default(),
            vm: Vm::new(Settings {
                numbers: language.dialect().numbers,
                max_memory,
                mode: Mode::Fused,
                collects_always: false,
            }),
        }
    }

    /// The file name for messages about the entries that follow.
    pub fn set_name(&mut self, name: impl Into<String>) {
        self.compiler.name = name.into();
    }

    /// Runs an entry, and keeps its definitions.
    pub fn eval(&mut self, source: impl AsRef<[u8]>, io: Io) -> Result<Entry, Error> {
        let known_globals = self.symbols.globals.len();
        let entry = self.run(source.as_ref(), io);
        self.settle(entry.is_ok());
        if entry.is_err() {
            self.vm.forget_globals(known_globals);
        }
        entry
    }

    /// The type of an entry's expression, if it has one and types are checked. Nothing is run or kept.
    pub fn type_of(&mut self, source: impl AsRef<[u8]>) -> Result<Option<String>, Error> {
        let translation = self.translate(source.as_ref());
        self.settle(false);
        translation.map(|Translation { typing, has_value, .. }| typing.filter(|_| has_value)?.result)
    }

    /// An entry's bytecode, for people to read. Nothing is run or kept.
    pub fn disassemble(&mut self, source: impl AsRef<[u8]>) -> Result<String, Error> {
        let translation = self.translate(source.as_ref());
        self.settle(false);
        Ok(self.finish(translation?)?.0.disassemble())
    }

    /// The names in scope, sorted.
    pub fn names(&self) -> Vec<String> {
        let mut names: Vec<String> = self.front_end.with_dependent(|_, translator| {
            translator.names_in_scope().into_iter().map(Into::into).collect()
        });
        names.sort_unstable();
        names.dedup();
        names
    }

    fn run(&mut self, source: &[u8], mut io: Io) -> Result<Entry, Error> {
        let mut translation = self.translate(source)?;
        let types: FxHashMap<_, _> =
            translation.typing.iter_mut().flat_map(|typing| typing.bindings.drain(..)).collect();
        // Of two definitions of one name, only the later can be used.
        let exports = std::mem::take(&mut translation.exports);
        let latest: FxHashMap<_, _> = exports.iter().cloned().collect();
        let names: Vec<String>;
        (names, io.shown_globals) =
            exports.into_iter().filter(|(name, global)| latest[name] == *global).unzip();
        io.skips_value |= !translation.has_value;

        // The machine keeps the module even if it fails, so later ones must number their data after it.
        let program;
        (program, self.symbols) = self.finish(translation)?;
        let mut outcome = program.run_on(&mut self.vm, &self.limits, io)?;
        let values = outcome.finished.shown_globals.drain(..);
        let binding =
            |(name, value)| Binding { type_name: types.get(&name).cloned(), name, value: Some(value) };
        Ok(Entry { bindings: names.into_iter().zip(values).map(binding).collect(), outcome })
    }

    fn translate(&mut self, source: &[u8]) -> Result<Translation, Error> {
        let file = SourceFile::decode(&self.compiler.name, source)
            .and_then(|file| self.sources.add(file))
            .map_err(Error::placeless)?;
        let translation = self.front_end.with_dependent_mut(|arenas, translator| {
            let mut derivation = Derivation::default();
            translator.translate(self.compiler.job(
                arenas.files.alloc(file),
                Goal::Entry,
                self.symbols.clone(),
                &mut derivation,
            )?)
        });
        translation.map_err(Error::within(&self.sources))
    }

    fn finish(&self, translation: Translation) -> Result<(Program, Symbols), Error> {
        self.compiler.finish(translation, &self.sources).map_err(Error::within(&self.sources))
    }

    fn settle(&mut self, keep: bool) {
        self.front_end.with_dependent_mut(|_, translator| translator.settle(keep));
    }
}

impl Entry {
    /// The values that it defined, in order.
    pub fn bindings(&self) -> &[Binding] {
        &self.bindings
    }

    /// The value of its expression as it prints, if it has one.
    pub fn value(&self) -> Option<&str> {
        self.outcome.value()
    }

    /// That value's type, unless types are not checked.
    pub fn type_name(&self) -> Option<&str> {
        self.value().and(self.outcome.type_name())
    }

    /// Writes what `tvm repl` shows: a line for each definition, and one for the value.
    pub fn write_lines(&self, output: &mut dyn Write) -> io::Result<()> {
        let typed =
            |type_name: Option<&str>| type_name.map(|type_name| format!(": {type_name}")).unwrap_or_default();
        if self.outcome.finished.is_mid_line {
            writeln!(output)?;
        }
        for Binding { name, type_name, value } in &self.bindings {
            writeln!(
                output,
                "{name}{} = {}",
                typed(type_name.as_deref()),
                value.as_deref().unwrap_or_default()
            )?;
        }
        self.value().map_or(Ok(()), |value| writeln!(output, "{value}{}", typed(self.type_name())))
    }
}
