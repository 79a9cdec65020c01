//! The one renderer of diagnostics, and the rule that users' text never controls the terminal.

use std::borrow::Cow;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::{Diagnostic, ErrorKind, Severity, SourceFile, SourceMap, Span};

pub fn render(diagnostic: &Diagnostic, sources: Option<&SourceMap>, colour: bool) -> String {
    let heading = match diagnostic.kind {
        ErrorKind::Syntax if diagnostic.span().is_some() => "syntax error",
        ErrorKind::Type => "type error",
        ErrorKind::Runtime => "run-time error",
        ErrorKind::Limit => "limit reached",
        _ => "error",
    };
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR.with_name(heading),
        Severity::Warning => Level::WARNING,
    };
    let mut group = Group::with_title(level.primary_title(printable(&diagnostic.title)));
    if let Some(sources) = sources {
        let mut shown: Vec<u32> = Vec::new();
        for (span, _) in &diagnostic.labels {
            let file = sources.file(*span);
            if !shown.contains(&file.base) {
                shown.push(file.base);
                group = with_labels(group, diagnostic, sources, file, *span);
            }
        }
    }
    for help in &diagnostic.helps {
        group = group.element(Level::HELP.message(printable(help)));
    }
    let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
    let mut text = without_long_gaps(&renderer.render(&[group]));
    if !diagnostic.trace.is_empty() {
        text.push_str("\ncall trace, innermost first:");
        for line in &diagnostic.trace {
            text.push_str("\n  ");
            text.push_str(&printable(line));
        }
    }
    text
}

/// The renderer cuts the middle out of a very long line, but still indents its labels as if it had not.
fn without_long_gaps(text: &str) -> String {
    const LONGEST_GAP: usize = 400;
    let mut gap = 0;
    let is_kept = |&c: &char| {
        gap = if c == ' ' { gap + 1 } else { 0 };
        gap <= LONGEST_GAP
    };
    text.chars().filter(is_kept).collect()
}

/// Adds the labels that lie in `file`, of which `first` is the first.
fn with_labels<'a>(
    group: Group<'a>,
    diagnostic: &'a Diagnostic,
    sources: &'a SourceMap,
    file: &'a SourceFile,
    first: Span,
) -> Group<'a> {
    if file.text.is_empty() {
        let origin = Origin::path(printable(&file.name));
        return group.element(origin.line(file.line(first)).char_column(file.column(first)));
    }
    let labels: Vec<_> = (diagnostic.labels.iter().enumerate())
        .filter(|(_, (span, _))| sources.file(*span).base == file.base)
        .map(|(index, (span, label))| (index, first_line(file, *span), label))
        .collect();

    // The renderer reads all the text that it is given, so it gets only the lines that it may show.
    let lowest = labels.iter().map(|(_, bytes, _)| bytes.start).min().unwrap_or(0);
    let highest = labels.iter().map(|(_, bytes, _)| bytes.end).max().unwrap_or(0);
    let start = file.text[..lowest].rfind('\n').map_or(0, |at| at + 1);
    let end = file.text[highest..].find('\n').map_or(file.text.len(), |length| highest + length + 1);
    let start_line = file.line(Span::new(file.base, file.base).part(start..start));

    let annotations = labels.into_iter().map(|(index, bytes, label)| {
        let kind = if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
        kind.span(bytes.start - start..bytes.end - start).label((!label.is_empty()).then(|| printable(label)))
    });
    let snippet = Snippet::source(masked(&file.text[start..end])).line_start(start_line);
    group.element(snippet.path(printable(&file.name)).annotations(annotations))
}

/// The part of a span on its first line, clamped to whole characters: the renderer panics otherwise.
fn first_line(file: &SourceFile, span: Span) -> Range<usize> {
    let start = file.text.floor_char_boundary((span.start - file.base) as usize);
    let end = file.text.floor_char_boundary((span.end - file.base) as usize).max(start);
    start..file.text[start..end].find('\n').map_or(end, |length| start + length)
}

/// The renderer draws the 7-bit controls as pictures but passes the 8-bit ones through. They become
/// a character of the same length here, so that offsets hold.
fn masked(text: &str) -> Cow<'_, str> {
    let is_wide_control = |c: char| ('\u{80}'..='\u{9F}').contains(&c);
    if text.contains(is_wide_control) { text.replace(is_wide_control, "¿").into() } else { text.into() }
}

/// `text` with everything that a terminal would obey spelt out, line breaks and tabs excepted.
pub fn printable(text: &str) -> Cow<'_, str> {
    let is_obeyed = |c: char| {
        (c.is_control() && c != '\n' && c != '\t')
            || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
    };
    if !text.contains(is_obeyed) {
        return text.into();
    }
    let mut shown = String::new();
    for c in text.chars() {
        if is_obeyed(c) { shown.extend(c.escape_unicode()) } else { shown.push(c) }
    }
    shown.into()
}

/// At most `most` characters of `text`, with an ellipsis if that is not all.
pub fn shortened(text: &str, most: usize) -> Cow<'_, str> {
    match text.char_indices().nth(most) {
        Some((cut, _)) => format!("{}…", &text[..cut]).into(),
        None => text.into(),
    }
}
