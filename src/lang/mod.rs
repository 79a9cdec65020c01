//! The front ends. Each parses, checks and lowers one language to the core, where languages end.
//!
//! A new language is a folder that implements [`FrontEnd`], and a row of `Language::row`.

mod common;
mod fae;
mod flang;
mod source;

use std::path::Path;
use std::time::{Duration, Instant};

use bumpalo::Bump;

pub use common::derivation::Derivation;
use common::lower::Exports;

use crate::ir::{Builder, End, Program, Symbols};
use crate::model::{Dialect, GlobalId, Notation, Numbers, ResultLine};
use crate::syntax::{Fallible, SourceFile};

/// A language that tvm runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Language {
    /// Korea University's language with type inference.
    Tifae,
    /// Korea University's language with algebraic data types.
    Atfae,
    /// Source §1, the JavaScript subset of SICP JS.
    Source,
    /// The University of Chicago's enrichment of System F.
    Flang,
}

struct Row {
    name: &'static str,
    extensions: &'static [&'static str],
    dialect: Dialect,
    /// Whether its lowering can do without types.
    runs_unchecked: bool,
    translator: for<'a> fn(&'a Bump) -> Box<dyn Translator<'a> + 'a>,
}

impl Language {
    /// Every language.
    pub const ALL: &[Language] = &[Self::Tifae, Self::Atfae, Self::Source, Self::Flang];

    fn row(self) -> Row {
        let fae = Dialect { numbers: Numbers::Exact, notation: Notation::Scala };
        match self {
            Self::Tifae => Row {
                name: "tifae",
                extensions: &["tifae"],
                dialect: fae,
                runs_unchecked: true,
                translator: |arena| Box::new(fae::Fae::new(arena, fae::Kin::Tifae)),
            },
            Self::Atfae => Row {
                name: "atfae",
                extensions: &["atfae"],
                dialect: fae,
                runs_unchecked: true,
                translator: |arena| Box::new(fae::Fae::new(arena, fae::Kin::Atfae)),
            },
            Self::Source => Row {
                name: "source",
                extensions: &["js", "source"],
                dialect: Dialect { numbers: Numbers::Float, notation: Notation::JavaScript },
                runs_unchecked: true,
                translator: |arena| Box::new(source::Source::new(arena)),
            },
            Self::Flang => Row {
                name: "flang",
                extensions: &["flang"],
                dialect: Dialect { numbers: Numbers::Wrapping, notation: Notation::Ml },
                runs_unchecked: false,
                translator: |arena| Box::new(flang::Flang::new(arena)),
            },
        }
    }

    /// Its name on the command line: `tifae`, `atfae`, `source` or `flang`.
    pub fn name(self) -> &'static str {
        self.row().name
    }

    /// The language with this [`name`](Self::name), in any letter case.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|language| language.name().eq_ignore_ascii_case(name))
    }

    /// The language that a file's extension stands for, in any letter case.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        let extension = path.as_ref().extension()?;
        let is_its = |language: &Self| {
            language.row().extensions.iter().any(|known| extension.eq_ignore_ascii_case(known))
        };
        Self::ALL.iter().copied().find(is_its)
    }

    pub(crate) fn dialect(self) -> Dialect {
        self.row().dialect
    }

    pub(crate) fn runs_unchecked(self) -> bool {
        self.row().runs_unchecked
    }

    pub(crate) fn translator<'a>(self, arena: &'a Bump) -> Box<dyn Translator<'a> + 'a> {
        (self.row().translator)(arena)
    }
}

/// What a text is read as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    Program,
    /// An entry of a session: it may lack a final expression, and its definitions stay.
    Entry,
}

/// One text to translate, and how far to take it.
pub struct Job<'a, 'j> {
    pub file: &'a SourceFile,
    pub goal: Goal,
    /// `None` skips the checker.
    pub checking: Option<Checking<'j>>,
    /// `None` stops after the checker.
    pub lowering: Option<(Dialect, Symbols)>,
}

pub struct Checking<'j> {
    pub lists_bindings: bool,
    pub derivation: &'j mut Derivation,
}

/// What a checker found, as text.
pub struct Typing {
    /// `None` for an entry that only defines things.
    pub result: Option<String>,
    pub result_line: ResultLine,
    pub bindings: Vec<(String, String)>,
}

#[derive(Default)]
pub struct Translation {
    pub typing: Option<Typing>,
    pub program: Option<Program>,
    /// Whether the text ends in an expression.
    pub has_value: bool,
    pub exports: Vec<(String, GlobalId)>,
    pub parse_time: Duration,
    pub check_time: Duration,
    pub lower_time: Duration,
}

/// The phases of one language. It keeps its scopes from one text to the next, which makes a session.
trait FrontEnd<'a> {
    type Tree: Copy;

    fn parse(&mut self, file: &'a SourceFile, goal: Goal) -> Fallible<Self::Tree>;
    fn has_value(tree: Self::Tree) -> bool;
    /// Also fills in the types of the tree's nodes.
    fn check(&mut self, tree: Self::Tree, file: &'a SourceFile, checking: Checking) -> Fallible<Typing>;
    fn lower(&mut self, tree: Self::Tree, builder: &mut Builder) -> Fallible<(End, Exports<'a>)>;

    /// Keeps the definitions made so far.
    fn commit(&mut self);
    /// Forgets everything since the last commit.
    fn roll_back(&mut self);
    /// The names in scope, for completion.
    fn names(&self) -> Vec<&'a str>;
}

/// A [`FrontEnd`] whose kind of tree is its own business.
pub trait Translator<'a> {
    fn translate(&mut self, job: Job<'a, '_>) -> Fallible<Translation>;
    /// Keeps or forgets the definitions of the texts translated since this was last called.
    fn settle(&mut self, keep: bool);
    fn names_in_scope(&self) -> Vec<&'a str>;
}

impl<'a, F: FrontEnd<'a>> Translator<'a> for F {
    fn translate(&mut self, job: Job<'a, '_>) -> Fallible<Translation> {
        let mut clock = Instant::now();
        let mut lap = || std::mem::replace(&mut clock, Instant::now()).elapsed();
        let tree = self.parse(job.file, job.goal)?;
        let mut done =
            Translation { has_value: F::has_value(tree), parse_time: lap(), ..Translation::default() };
        done.typing = job.checking.map(|checking| self.check(tree, job.file, checking)).transpose()?;
        done.check_time = lap();
        if let Some((dialect, symbols)) = job.lowering {
            let mut builder = Builder::new(dialect, symbols);
            let (end, exports) = self.lower(tree, &mut builder)?;
            done.exports = exports.into_iter().map(|(name, global)| (name.into(), global)).collect();
            done.program = Some(builder.finish(end));
            done.lower_time = lap();
        }
        Ok(done)
    }

    fn settle(&mut self, keep: bool) {
        if keep { self.commit() } else { self.roll_back() }
    }

    fn names_in_scope(&self) -> Vec<&'a str> {
        self.names()
    }
}
