//! The front ends. Each parses, checks and lowers one language to the core, where languages end.
//!
//! A new language is a folder that implements `Phases`, and a row of `Language::row`.

mod analysis;
mod chapter;
mod common;
mod fae;
mod flang;
mod source;

use std::path::Path;

use bumpalo::Bump;

use analysis::front_end;
pub use analysis::{Analysis, Depth, FrontEnd};
pub use chapter::Chapter;
pub use common::derivation::Judgement;
pub use common::findings::{Diagnostics, deciding};
pub use common::names::{Binder, BinderId, BinderKind, Names, Namespace};
pub use common::parse::draft::Scan;
use common::parse::draft::scan;
use common::parse::skim::skim;
pub use common::parse::skim::{Comment, Skimmed};
pub use common::phases::{Exports, Goal, ResultType};
pub use common::resolve::Subject;
pub use source::READER;

use crate::model::{Dialect, Notation, Numbers};
use crate::syntax::SourceFile;

/// A language that tvm runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Language {
    /// Korea University's language with type inference.
    Tifae,
    /// Korea University's language with algebraic data types.
    Atfae,
    /// The JavaScript subsets of SICP JS, one for each [`Chapter`].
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
    front_end: for<'a> fn(&'a Bump, Chapter) -> Box<dyn FrontEnd<'a> + 'a>,
    scan: fn(&SourceFile) -> Scan,
    skim: fn(&SourceFile) -> Skimmed,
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
                front_end: |arena, _| front_end(|_| fae::Fae::new(arena, fae::Member::Tifae)),
                scan: scan::<fae::Token>,
                skim: skim::<fae::Token>,
            },
            Self::Atfae => Row {
                name: "atfae",
                extensions: &["atfae"],
                dialect: fae,
                runs_unchecked: true,
                front_end: |arena, _| front_end(|_| fae::Fae::new(arena, fae::Member::Atfae)),
                scan: scan::<fae::Token>,
                skim: skim::<fae::Token>,
            },
            Self::Source => Row {
                name: "source",
                extensions: &["js", "source"],
                dialect: Dialect { numbers: Numbers::Float, notation: Notation::JavaScript },
                runs_unchecked: true,
                front_end: |arena, chapter| front_end(|names| source::Source::new(arena, names, chapter)),
                scan: scan::<source::Token>,
                skim: skim::<source::Token>,
            },
            Self::Flang => Row {
                name: "flang",
                extensions: &["flang"],
                dialect: Dialect { numbers: Numbers::Wrapping, notation: Notation::Ml },
                runs_unchecked: false,
                front_end: |arena, _| front_end(|names| flang::Flang::new(arena, names)),
                scan: scan::<flang::Token>,
                skim: skim::<flang::Token>,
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

    /// Only Source heeds the chapter.
    pub(crate) fn front_end<'a>(self, arena: &'a Bump, chapter: Chapter) -> Box<dyn FrontEnd<'a> + 'a> {
        (self.row().front_end)(arena, chapter)
    }

    pub(crate) fn scan(self, lines: &SourceFile) -> Scan {
        (self.row().scan)(lines)
    }

    pub(crate) fn skim(self, file: &SourceFile) -> Skimmed {
        (self.row().skim)(file)
    }
}
