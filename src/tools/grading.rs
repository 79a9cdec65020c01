//! For `tvm test`: a file that is run a part at a time, and the submission in whose scope that happens.

use std::collections::BTreeSet;

use bumpalo::Bump;

use crate::lang::{Binder, BinderId, Depth, FrontEnd, Goal, Names, Namespace};
pub use crate::lang::{Comment, Skimmed};
use crate::syntax::{Diagnostic, SourceFile, SourceMap, Span, listed};
use crate::{Compiler, Entry, Error, ErrorKind, Io, Language, Limits, Session};

/// Little enough that a definition which runs away does not take its time a second time.
const RESCUE_FUEL: u64 = 1_000_000;

/// A decoded file of tests.
pub struct Script {
    /// With the chapter settled, so that no submission can choose another.
    compiler: Compiler,
    sources: SourceMap,
}

/// What can be said of a part of a script without any submission.
pub struct Survey {
    /// Its syntax errors.
    pub refusal: Option<Error>,
    pub has_value: bool,
    /// The predeclared names that it uses.
    pub predeclared: BTreeSet<String>,
}

/// A submission that has run.
pub struct Loaded {
    pub entry: Entry,
    /// The predeclared names that it defines, and that the script will not take from it.
    pub shadowed: Vec<String>,
}

impl Script {
    pub fn read(compiler: Compiler, source: &[u8]) -> Result<Self, Error> {
        compiler.depth()?;
        let sources = compiler.read(source)?;
        let chapter = compiler.chapter_for(&sources.last().text).unwrap_or_default();
        Ok(Self { compiler: compiler.chapter(chapter), sources })
    }

    pub fn language(&self) -> Language {
        self.compiler.language
    }

    pub fn checks_types(&self) -> bool {
        self.compiler.checks_types
    }

    pub fn text(&self, span: Span) -> &str {
        self.file().slice(span)
    }

    pub fn line(&self, span: Span) -> usize {
        self.file().line(span)
    }

    /// The line on which a span ends, up to that end.
    pub fn last_line(&self, span: Span) -> Span {
        self.file().line_around(span.last_byte()).to(span)
    }

    pub fn skim(&self) -> Skimmed {
        self.language().skim(self.file())
    }

    /// A usage error that points into the script.
    pub fn mistake(&self, place: Span, title: &str, help: &str) -> Error {
        Error::within(&self.sources)(Diagnostic::usage(title).at(place, "").help(help))
    }

    /// The same error as one of usage, since it is the script's and no submission's.
    pub fn blame(&self, error: Error) -> Error {
        let cause = &error.diagnostics()[0];
        let mut parts = cause.parts.clone().with_kind(ErrorKind::Usage);
        parts = parts.help("this is in the tests, so no submission could pass");
        Error::within(cause.sources.as_ref().unwrap_or(&self.sources))(parts)
    }

    /// Reads these parts in order, as entries in which any name may be unknown.
    pub fn survey(&self, parts: &[Span]) -> Result<Vec<Survey>, Error> {
        let (arena, mut sources) = (Bump::new(), self.sources.clone());
        let files: Result<Vec<_>, _> =
            parts.iter().map(|&part| sources.add(self.file().excerpt(part))).collect();
        let files = files.map_err(Error::placeless)?;
        let mut front_end = self.front_end(&arena);
        let mut surveys = Vec::new();
        for file in &files {
            let analysis = front_end.analyse(file, Goal::Entry, Depth::Names);
            let used = analysis.resolution.uses.iter().map(|&(_, binder)| analysis.binder(binder));
            let survey = Survey {
                refusal: Error::verdict(&analysis.diagnostics, &sources).err(),
                has_value: analysis.has_value,
                predeclared: used.filter(|used| used.span.is_none()).map(|used| used.name.into()).collect(),
            };
            drop(analysis);
            if survey.refusal.is_none() {
                front_end.commit()
            } else {
                front_end.roll_back()
            }
            surveys.push(survey);
        }
        Ok(surveys)
    }

    /// A session in its language and chapter.
    pub fn session(&self, limits: Limits) -> Session {
        Session::new(self.compiler.clone(), limits)
    }

    pub fn run(&self, part: Span, session: &mut Session, io: Io) -> Result<Entry, Error> {
        session.eval_file(self.file().excerpt(part), Goal::Entry, io)
    }

    /// After a part has failed, makes its definitions again without the code that follows them, since later
    /// parts need their helpers. If that fails too, their names mean nothing, and so are never the submission's.
    pub fn rescue_definitions(&self, part: Span, session: &mut Session) {
        let (arena, file) = (Bump::new(), self.file().excerpt(part));
        let mut front_end = self.front_end(&arena);
        let analysis = front_end.analyse(&file, Goal::Entry, Depth::Names);
        let extents = analysis.resolution.extents.iter().filter(|&&(binder, _)| analysis.is_in_scope(binder));
        let Some(end) = extents.map(|(_, extent)| extent.end).max() else { return };
        let rest = file.slice(Span::new(end, file.whole().end)).trim_start();
        let rest = rest.strip_prefix(';').unwrap_or(rest);
        let definitions = Span::new(part.start, part.end - rest.len() as u32);

        let limits = session.limits.clone();
        session.limits.fuel = Some(limits.fuel.map_or(RESCUE_FUEL, |fuel| fuel.min(RESCUE_FUEL)));
        let rescued = self.run(definitions, session, Io::default().print_value(false));
        session.limits = limits;
        if rescued.is_err() {
            let declared = analysis.binders().filter(|&binder| analysis.is_in_scope(binder));
            for Binder { name, kind, .. } in declared.map(|binder| analysis.binder(binder)) {
                session.rebind(|names| names.hide(kind.namespace(), name));
            }
        }
    }

    fn front_end<'a>(&self, arena: &'a Bump) -> Box<dyn FrontEnd<'a> + 'a> {
        self.language().front_end(arena, self.compiler.chapter_for("").unwrap_or_default())
    }

    fn file(&self) -> &SourceFile {
        self.sources.last()
    }
}

/// Runs a submission, which must define the `required` names. All other predeclared names then mean what
/// they did before, though not to the submission's own functions.
pub fn load_submission(
    session: &mut Session,
    name: &str,
    source: &[u8],
    required: &[String],
    io: Io,
) -> Result<Loaded, Error> {
    let file = SourceFile::decode(name, source).map_err(Error::placeless)?;
    let entry = session.eval_file(file, Goal::Submission, io)?;
    session.rebind(|names| {
        let missing: Vec<_> = required.iter().filter(|name| !is_defined(names, name)).collect();
        if !missing.is_empty() {
            let missing = listed(missing.iter().map(|name| format!("`{name}`")), "or");
            return Err(Error::new(ErrorKind::Type, format!("{name} does not define {missing}"))
                .with_help("the tests need each name of --defines, at the top level"));
        }
        Ok(Loaded { entry, shadowed: restore_predeclared(names, required) })
    })
}

fn is_defined(names: &Names, name: &str) -> bool {
    let mut binders =
        [Namespace::Values, Namespace::Types].into_iter().filter_map(|kind| names.get(kind, name));
    binders.any(|binder| names.binders[binder].span.is_some())
}

/// Yields the names that were shadowed.
fn restore_predeclared(names: &mut Names, except: &[String]) -> Vec<String> {
    let predeclared: Vec<_> = (0..).map(BinderId).zip(names.predeclared().copied()).collect();
    let mut shadowed = Vec::new();
    for (id, binder) in predeclared {
        let is_shadowed = names.get(binder.kind.namespace(), binder.name) != Some(id);
        if is_shadowed && !except.iter().any(|name| name == binder.name) {
            names.reveal(id);
            shadowed.push(binder.name.into());
        }
    }
    shadowed
}
