//! The line of source that a message is about.

use std::ops::Range;

use annotate_snippets::{Annotation, AnnotationKind, Snippet};

/// The line in which `span` starts, and the span within that. Only the first line of a long clause is worth showing.
pub fn line_around(text: &str, span: Range<usize>) -> (Range<usize>, Range<usize>) {
    // What is missing at the end of a file is missing from its last line.
    let start = span.start.min(text.strip_suffix('\n').unwrap_or(text).len());
    let from = text[..start].rfind('\n').map_or(0, |newline| newline + 1);
    let to = text[start..].find('\n').map_or(text.len(), |length| start + length);
    (from..to, start - from..span.end.clamp(start, to) - from)
}

pub fn marked_line(line: &str, number: usize, marked: Range<usize>) -> Snippet<'_, Annotation<'_>> {
    Snippet::source(line).line_start(number).annotation(AnnotationKind::Primary.span(marked))
}
