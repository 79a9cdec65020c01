//! For `tvm repl`: the commands that the public [`Session`] has no method for.

use super::editor::Document;
use crate::{Chapter, Error, ErrorKind, Session};

/// Goes on in a later chapter, with all that has been defined.
pub fn raise_chapter(session: &mut Session, chapter: Chapter) -> Result<(), Error> {
    match session.chapter() {
        None => Err(Error::new(ErrorKind::Usage, "this language has no chapters")),
        Some(present) if chapter < present => Err(Error::new(
            ErrorKind::Usage,
            format!("this session is in {present}, and cannot go back to {chapter}"),
        )),
        Some(_) => {
            session.raise_chapter(chapter);
            Ok(())
        }
    }
}

/// What a name means now: its definition, or what an editor shows for a predeclared one.
pub fn help_on(session: &mut Session, name: &str) -> Option<String> {
    if let Some(binding) = session.bindings().into_iter().find(|binding| binding.name == name) {
        return Some(binding.to_string());
    }
    let hover =
        Document::new(session.compiler(), name).hover(0).filter(|hover| hover.range.len() == name.len())?;
    Some(format!("{}\n{}", hover.signature, hover.help?))
}
