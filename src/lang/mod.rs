//! The front ends. Each parses, checks and lowers one language to the core, where languages end.
//!
//! A new language is a folder that implements `Phases`, and a row of `Language::row`.

mod analysis;
mod common;
mod fae;
mod flang;
mod source;

use std::path::Path;

use bumpalo::Bump;

use analysis::front_end;
pub use analysis::{Analysis, Depth, FrontEnd};
pub use common::findings::{Diagnostics, deciding};
pub use common::names::{BinderId, BinderKind, Names, Namespace};
use common::parse::comments::comments;
pub use common::parse::comments::{Comment, Comments};
pub use common::parse::draft::Scan;
use common::parse::draft::scan;
pub use common::phases::{Exports, Goal, ResultType};
pub use source::{Chapter, READER};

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
    comments: fn(&SourceFile) -> Comments,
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
                comments: comments::<fae::Token>,
            },
            Self::Atfae => Row {
                name: "atfae",
                extensions: &["atfae"],
                dialect: fae,
                runs_unchecked: true,
                front_end: |arena, _| front_end(|_| fae::Fae::new(arena, fae::Member::Atfae)),
                scan: scan::<fae::Token>,
                comments: comments::<fae::Token>,
            },
            Self::Source => Row {
                name: "source",
                extensions: &["js", "source"],
                dialect: Dialect { numbers: Numbers::Float, notation: Notation::JavaScript },
                runs_unchecked: true,
                front_end: |arena, chapter| front_end(|names| source::Source::new(arena, names, chapter)),
                scan: scan::<source::Token>,
                comments: comments::<source::Token>,
            },
            Self::Flang => Row {
                name: "flang",
                extensions: &["flang"],
                dialect: Dialect { numbers: Numbers::Wrapping, notation: Notation::Ml },
                runs_unchecked: false,
                front_end: |arena, _| front_end(|names| flang::Flang::new(arena, names)),
                scan: scan::<flang::Token>,
                comments: comments::<flang::Token>,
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

    pub(crate) fn comments(self, file: &SourceFile) -> Comments {
        (self.row().comments)(file)
    }
}
