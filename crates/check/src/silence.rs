//! Comments such as `% concolog: allow(determinism)`.

use concolog_program::{Program, SourceClause};

use crate::{Finding, Kind};

/// Whether a comment allows it at its clause, or at the first clause of its predicate.
pub(crate) fn is_allowed(program: &Program, finding: &Finding) -> bool {
    let clause = program.clause(finding.place.clause);
    let first = program.clauses.iter().find(|other| other.predicate == clause.predicate);
    let mut clauses = std::iter::once(clause).chain(first);
    clauses.any(|clause| comments(program, clause).any(|comment| allows(comment, finding.kind)))
}

/// The comments before the clause, inside it, and after it on its last line.
fn comments<'p>(program: &'p Program, clause: &'p SourceClause) -> impl Iterator<Item = &'p str> {
    let text = &program.file(clause.file).text;
    let span = clause.source.span;
    let starts_its_line = |start: usize| {
        text[..start].rsplit('\n').next().is_some_and(|before| before.trim().is_empty())
    };
    // One that trails the clause before belongs to that.
    let own = clause.source.comments.iter();
    let own =
        own.filter(move |comment| comment.start > span.start || starts_its_line(comment.start));
    let rest_of_line =
        text.get(span.end..).and_then(|rest| rest.lines().next()).map(str::trim_start);
    let trailing = rest_of_line.filter(|rest| rest.starts_with(['%', '/']));
    own.filter_map(|comment| text.get(comment.range())).chain(trailing)
}

fn allows(comment: &str, kind: Kind) -> bool {
    comment.split("concolog:").skip(1).any(|directive| {
        let list = directive.trim_start().strip_prefix("allow(").and_then(|it| it.split_once(')'));
        list.is_some_and(|(names, _)| names.split(',').any(|name| name.trim() == kind.name()))
    })
}
