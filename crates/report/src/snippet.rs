//! The line of source that a message is about.

use std::ops::Range;

use annotate_snippets::{Annotation, AnnotationKind, Snippet};
use concolog_syntax::LineIndex;

/// The line in which `span` starts, with the span marked. The renderer goes through all the text that it
/// is given, and only the first line of a long clause is worth showing.
pub fn marked_line<'t>(
    text: &'t str,
    lines: &LineIndex,
    span: Range<usize>,
) -> Snippet<'t, Annotation<'t>> {
    // What is missing at the end of a file is missing from its last line.
    let start = span.start.min(text.strip_suffix('\n').unwrap_or(text).len());
    let from = text[..start].rfind('\n').map_or(0, |newline| newline + 1);
    let to = text[start..].find('\n').map_or(text.len(), |length| start + length);
    let marked = AnnotationKind::Primary.span(start - from..span.end.clamp(start, to) - from);
    Snippet::source(&text[from..to]).line_start(lines.line(start)).annotation(marked)
}
