//! Comments such as `% concolog: allow(determinism)`.

use crate::{Label, Program, SourceClause};

impl Program {
    /// Whether a comment allows one of these names at the clause, or at the first clause of its predicate.
    pub fn allows(&self, clause: Label, names: &[&str]) -> bool {
        let clause = self.clause(clause);
        let first = self.clauses.iter().find(|other| other.predicate == clause.predicate);
        let mut comments = std::iter::once(clause).chain(first).flat_map(|it| self.comments(it));
        comments.any(|comment| allows(comment, names))
    }

    /// The comments before the clause, inside it, and after it on its last line.
    pub(crate) fn comments<'p>(
        &'p self,
        clause: &'p SourceClause,
    ) -> impl Iterator<Item = &'p str> {
        let text = &self.file(clause.file).text;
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
}

fn allows(comment: &str, wanted: &[&str]) -> bool {
    comment.split("concolog:").skip(1).any(|directive| {
        let list = directive.trim_start().strip_prefix("allow(").and_then(|it| it.split_once(')'));
        list.is_some_and(|(names, _)| names.split(',').any(|name| wanted.contains(&name.trim())))
    })
}
