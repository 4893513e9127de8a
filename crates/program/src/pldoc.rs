//! What comments and `mode` directives say of how a predicate is called.
//!
//! Documentation is free text, so whatever is not understood here is ignored.

use concolog_syntax::{Operators, ReadFlags, ReadTerm, Reader, Span};
use concolog_term::Term;

use crate::Entry;
use crate::template::{self, Templates};

/// A template or a goal is looked for in at most this many lines.
const MAX_LINES: usize = 32;

/// Joins the `%` comments that are on consecutive lines, which the reader gives one by one.
pub fn blocks(source: &str, comments: &[Span]) -> Vec<Span> {
    let is_line = |span: Span| source[span.range()].starts_with('%');
    let are_adjacent = |above: &Span, below: &Span| {
        let gap = source[above.end..below.start].trim_end_matches([' ', '\t']);
        is_line(*above) && is_line(*below) && matches!(gap, "\n" | "\r\n")
    };
    comments.chunk_by(are_adjacent).map(|lines| lines[0].to(lines[lines.len() - 1])).collect()
}

/// The modes that a block of comments declares, on `%!` or `%%` lines or at the start of `/** */`.
pub fn declarations(comment: &str) -> Vec<Entry> {
    let lines = header_lines(comment);
    if lines.is_empty() {
        return Vec::new();
    }
    let operators = template::operators();
    let mut entries = Vec::new();
    let mut rest = &lines[..];
    while !rest.is_empty() {
        let (template, after) = rest.split_at(template_length(rest));
        entries.extend(declaration(&template.join("\n"), &operators));
        rest = after;
    }
    entries
}

fn header_lines(comment: &str) -> Vec<&str> {
    if let Some(block) = comment.strip_prefix("/**") {
        let lines = block.trim_end_matches(['*', '/']).lines();
        let lines = lines.map(|line| line.trim().trim_start_matches('*').trim_start());
        return lines
            .skip_while(|line| line.is_empty())
            .take_while(|line| !line.is_empty())
            .collect();
    }
    if comment.starts_with("/*") {
        return Vec::new();
    }
    let lines = comment.lines().map(str::trim_start);
    lines
        .filter_map(|line| line.strip_prefix("%!").or(line.strip_prefix("%%")))
        .map(str::trim)
        .collect()
}

/// How many lines the first template takes. Its full stop is often left out.
fn template_length(lines: &[&str]) -> usize {
    let (mut opened, mut closed) = (0, 0);
    for (index, line) in lines.iter().enumerate().take(MAX_LINES) {
        opened += line.matches('(').count();
        closed += line.matches(')').count();
        let goes_on = line.ends_with(" is")
            || lines.get(index + 1).is_some_and(|next| next.starts_with("is "));
        if opened <= closed && !goes_on {
            return index + 1;
        }
    }
    1
}

fn declaration(text: &str, operators: &Operators) -> Option<Entry> {
    let read = first_term(text, operators, &ReadFlags::default())?;
    let entry = Templates { names: &read.names }.entry(&read.term).ok()?;
    // A heading of one word, or a clause that is commented out, declares nothing.
    let has_modes = read.term.subterms().filter_map(Term::as_callable).any(template::is_mode);
    (has_modes || entry.grammar || entry.determinism.is_some()).then_some(entry)
}

fn first_term(text: &str, operators: &Operators, flags: &ReadFlags) -> Option<ReadTerm> {
    let ended = format!("{}\n.", text.strip_suffix('.').unwrap_or(text));
    Reader::new(&ended).next_term(operators, flags)?.ok()
}

/// The modes in the argument of a `mode` directive: a template, or a sequence or list of them.
pub fn mode_directive(argument: &Term) -> Vec<Entry> {
    let templates = Templates { names: &[] };
    let mut entries = Vec::new();
    let mut pending = vec![argument];
    while let Some(term) = pending.pop() {
        match term.as_callable() {
            Some(("," | "[|]", [first, rest])) => pending.extend([rest, first]),
            _ => entries.extend(templates.entry(term)),
        }
    }
    entries
}

/// The goals in a block of comments: each after `?-` or a prompt such as `1 ?-`, on one line or several.
///
/// The spans of the results do not refer to the source.
pub fn goals(comment: &str, operators: &Operators, flags: &ReadFlags) -> Vec<ReadTerm> {
    if !comment.contains("?-") {
        return Vec::new();
    }
    let lines = text_lines(comment);
    let goal_from = |first: usize| {
        let start = lines[first].trim_start_matches(|c: char| c.is_ascii_digit()).trim_start();
        let start = start.strip_prefix("?-")?;
        // The top level prompts for further lines with a bar.
        let further = lines[first + 1..].iter().take(MAX_LINES).take_while(|it| !it.contains("?-"));
        let further = further.map(|line| line.strip_prefix("|  ").unwrap_or(line));
        let text = Vec::from_iter(std::iter::once(start).chain(further)).join("\n");
        let whole = Reader::new(&text).next_term(operators, flags).and_then(Result::ok);
        // The full stop is often left out.
        let read = whole.or_else(|| first_term(start, operators, flags))?;
        read.term.as_callable().is_some().then_some(read)
    };
    (0..lines.len()).filter_map(goal_from).collect()
}

/// The lines of a comment, without the marks that make it one.
fn text_lines(comment: &str) -> Vec<&str> {
    let (text, marks) = match comment.strip_prefix("/*") {
        Some(block) => (block.strip_suffix("*/").unwrap_or(block), ['*', '%']),
        None => (comment, ['%', '!']),
    };
    text.lines().map(|line| line.trim_start().trim_start_matches(marks).trim()).collect()
}

/// Where `word` stands in the first template of the predicate that has it, in a comment or a directive.
pub fn find_type(source: &str, predicate: &str, word: &str) -> Option<usize> {
    let is_whole = |text: &str, start: usize, part: &str| {
        let is_name = |letter: char| letter.is_alphanumeric() || letter == '_';
        !text[..start].ends_with(is_name) && !text[start + part.len()..].starts_with(is_name)
    };
    source.match_indices(predicate).find_map(|(start, _)| {
        let open = start + predicate.len();
        let arguments = source[open..].trim_start_matches('\'').strip_prefix('(')?;
        let mut depth = 1;
        let end = arguments.find(|letter| {
            depth += i32::from(letter == '(') - i32::from(letter == ')');
            depth == 0
        })?;
        let (offset, arguments) = (source.len() - arguments.len(), &arguments[..end]);
        let is_type = |&(at, _): &(usize, &str)| {
            is_whole(arguments, at, word)
                && arguments[..at].contains([':', '+', '-', '?', '@', '!'])
        };
        let (at, _) = arguments.match_indices(word).find(is_type)?;
        is_whole(source, start, predicate).then_some(offset + at)
    })
}
