//! The texts that the client has open. A URI is only a key: no file is ever read.

use std::collections::BTreeMap;

use serde::Deserialize;
use tvm::Language;
use tvm::internals::editor::Document;

use super::positions::{Encoding, Lines, Range};
use crate::flags::{ChapterFlag, CompileFlags};

pub struct Workspace {
    texts: BTreeMap<String, Text>,
    chapter: ChapterFlag,
    pub encoding: Encoding,
}

pub struct Text {
    pub content: String,
    pub version: Option<i64>,
    /// As the client or the URI names it. Without one, the text is Source only while it names a chapter.
    language: Option<Language>,
    /// `None` while it is stale, or in none of tvm's languages.
    pub analysed: Option<Analysed>,
    is_stale: bool,
}

pub struct Analysed {
    pub document: Document,
    pub lines: Lines,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Opened {
    uri: String,
    #[serde(default)]
    language_id: String,
    version: Option<i64>,
    text: String,
}

#[derive(Deserialize)]
pub struct Change {
    /// Without one, it replaces the whole text.
    range: Option<Range>,
    text: String,
}

impl Workspace {
    pub fn new(chapter: ChapterFlag) -> Self {
        Self { texts: BTreeMap::new(), chapter, encoding: Encoding::default() }
    }

    pub fn get(&self, uri: &str) -> Option<&Text> {
        self.texts.get(uri)
    }

    pub fn open(&mut self, Opened { uri, language_id, version, text }: Opened) {
        let path = uri.split(['?', '#']).next().unwrap_or_default();
        let by_extension = Language::from_path(path).filter(|_| !path.to_ascii_lowercase().ends_with(".js"));
        let language = Language::from_name(&language_id).or(by_extension);
        self.texts.insert(uri, Text { content: text, version, language, analysed: None, is_stale: true });
    }

    pub fn change(&mut self, uri: &str, version: Option<i64>, changes: Vec<Change>) {
        let Some(text) = self.texts.get_mut(uri) else { return };
        for change in changes {
            match change.range {
                Some(range) => {
                    text.content.replace_range(range.offsets(&text.content, self.encoding), &change.text)
                }
                None => text.content = change.text,
            }
        }
        text.version = version;
        text.analysed = None;
        text.is_stale = true;
    }

    /// Says whether it was open.
    pub fn close(&mut self, uri: &str) -> bool {
        self.texts.remove(uri).is_some()
    }

    pub fn has_stale_texts(&self) -> bool {
        self.texts.values().any(|text| text.is_stale)
    }

    /// Analyses a text that has changed, if there is one, and yields its URI.
    pub fn refresh_one(&mut self) -> Option<String> {
        let (uri, text) = self.texts.iter_mut().find(|(_, text)| text.is_stale)?;
        text.is_stale = false;
        let language = text.language.or(Document::names_a_chapter(&text.content).then_some(Language::Source));
        text.analysed = language.map(|language| Analysed {
            document: Document::new(CompileFlags::from(self.chapter).compiler(language), &text.content),
            lines: Lines::of(&text.content, self.encoding),
        });
        Some(uri.clone())
    }
}
