//! Which predicates of a program differ from those of an earlier version. Layout, the names of variables
//! and the order of predicates do not count.

use concolog_term::Term;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::infer::directives::directives_by_file;
use crate::{Analysis, FileId, PredicateKey, Program, SourceClause, SourceFile};

/// These say nothing of what a predicate does.
const INERT: [&str; 4] = ["module", "discontiguous", "style_check", "mode"];
/// These bear only on the file that they are in.
const IMPORTS: [&str; 3] = ["use_module", "autoload", "reexport"];

fn by_predicate(program: &Program) -> FxHashMap<&PredicateKey, Vec<&SourceClause>> {
    let mut found: FxHashMap<_, Vec<_>> = FxHashMap::default();
    program.clauses.iter().for_each(|it| found.entry(&it.predicate).or_default().push(it));
    found
}

fn as_term(clause: &SourceClause) -> Term {
    let rule = &clause.rule;
    Term::list(Vec::from_iter([&rule.head, &rule.body].into_iter().chain(&rule.guard).cloned()))
}

fn is_among(goal: &Term, names: &[&str]) -> bool {
    goal.as_callable().is_some_and(|(name, _)| names.contains(&name))
}

/// The goals of one list that the other has no variant of.
fn unmatched<'t>(one: &'t [Term], other: &'t [Term]) -> impl Iterator<Item = &'t Term> {
    let lacking = |own: &'t [Term], rest: &'t [Term]| {
        own.iter().filter(move |goal| !rest.iter().any(|it| it.is_variant(goal)))
    };
    lacking(one, other).chain(lacking(other, one))
}

impl Program {
    /// `earlier_file` gives the old version's file for one of this. The callers of a predicate that is gone count as changed.
    pub fn changed_since<'p>(
        &'p self,
        old: &Program,
        earlier_file: impl Fn(&SourceFile) -> Option<FileId>,
    ) -> FxHashSet<&'p PredicateKey> {
        let (before, now) = (by_predicate(old), by_predicate(self));
        let is_same = |(new, earlier): (&&SourceClause, &&SourceClause)| {
            // Examples and `allow` comments bear on what is found.
            let counts = |it: &&str| it.contains("?-") || it.contains("concolog:");
            new.dynamic == earlier.dynamic
                && as_term(new).is_variant(&as_term(earlier))
                && self.comments(new).filter(counts).eq(old.comments(earlier).filter(counts))
        };
        let differs = |key: &PredicateKey, clauses: &[&SourceClause]| {
            before.get(key).is_none_or(|earlier| {
                earlier.len() != clauses.len() || !clauses.iter().zip(earlier).all(is_same)
            })
        };
        let mut changed: FxHashSet<&PredicateKey> =
            now.iter().filter(|(key, clauses)| differs(key, clauses)).map(|it| *it.0).collect();

        let gone = before.keys().filter(|key| !now.contains_key(*key));
        let mut names: FxHashSet<&str> = gone.map(|key| key.name.as_str()).collect();
        let (directives, old_directives) = (directives_by_file(self), directives_by_file(old));
        let (mut files, mut sets_state) = (FxHashSet::default(), false);
        for (number, file) in self.files.iter().enumerate() {
            let earlier = earlier_file(file);
            let goals = earlier.map_or(&[][..], |id| &old_directives[id.0 as usize]);
            for goal in unmatched(&directives[number], goals).filter(|it| !is_among(it, &INERT)) {
                files.insert(FileId(number as u32));
                sets_state |= !is_among(goal, &IMPORTS);
            }
            let Some(earlier) = earlier.map(|id| old.file(id)) else { continue };
            let exports = |file: &'_ SourceFile| file.module.clone().unwrap_or_default().1;
            let (exported, was_exported) = (exports(file), exports(earlier));
            let is_exported_anew = |it: &&PredicateKey| !was_exported.contains(it);
            changed.extend(
                exported
                    .iter()
                    .filter(is_exported_anew)
                    .filter_map(|key| now.get_key_value(key).map(|it| *it.0)),
            );
            let hidden = earlier.module.iter().flat_map(|it| &it.1);
            names.extend(hidden.filter(|it| !exported.contains(it)).map(|it| it.name.as_str()));
            for (own, others) in [(file, earlier), (earlier, file)] {
                let new = own.declarations.iter().filter(|it| !others.declarations.contains(it));
                for entry in new {
                    changed.extend(now.keys().copied().filter(|key| key.name == entry.name));
                }
            }
        }
        let readers = if sets_state { Analysis::state_readers(self) } else { Default::default() };
        let is_touched = |clause: &&SourceClause| {
            let term = as_term(clause);
            let mut used = term.subterms().filter_map(Term::as_callable);
            files.contains(&clause.file)
                || readers.contains(&clause.label)
                || (!names.is_empty() && used.any(|(name, _)| names.contains(name)))
        };
        changed.extend(self.clauses.iter().filter(is_touched).map(|clause| &clause.predicate));
        changed
    }
}
