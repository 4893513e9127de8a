//! Clauses that no well-typed call reaches.

use concolog_program::{Label, PredicateKey, Program, SourceClause};
use concolog_term::Term;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Record;
use crate::goals::mentions;
use crate::subject::Role;
use crate::survey::Footprint;
use crate::{Extent, Finding, Kind, Level, Place};

/// A clause with one of these is there for the calls that are not well-typed.
const REJECTIONS: [&str; 8] = [
    "throw",
    "must_be",
    "type_error",
    "domain_error",
    "existence_error",
    "instantiation_error",
    "assertion",
    "print_message",
];
/// A predicate with one of these has more modes than it may have declared.
const MODE_TESTS: [&str; 3] = ["var", "nonvar", "ground"];

type ByName<'p> = FxHashMap<&'p str, Vec<&'p SourceClause>>;

/// The names that a call of `start` may lead to. Any atom may be a closure.
fn reachable<'p>(clauses: &ByName<'p>, start: &'p str) -> FxHashSet<&'p str> {
    let (mut seen, mut pending) = (FxHashSet::from_iter([start]), vec![start]);
    while let Some(name) = pending.pop() {
        let rules = clauses.get(name).into_iter().flatten().map(|clause| &clause.rule);
        let terms = rules.flat_map(|rule| [&rule.head, &rule.body].into_iter().chain(&rule.guard));
        let names = terms.flat_map(Term::subterms).filter_map(Term::as_callable);
        pending.extend(names.map(|(name, _)| name).filter(|name| seen.insert(name)));
    }
    seen
}

/// A clause behind a fault that is among the `others` may come alive once that is mended.
pub(super) fn findings(
    program: &Program,
    records: &[Record],
    footprint: &Footprint,
    others: &[Finding],
) -> Vec<Finding> {
    let mut by_name = ByName::default();
    for clause in &program.clauses {
        by_name.entry(&clause.predicate.name).or_default().push(clause);
    }
    let records = records.iter().filter(|it| !matches!(it.subject.role, Role::BoundOutput { .. }));
    let reaches: Vec<_> = records
        .map(|record| (record, reachable(&by_name, &record.subject.target.predicate.name)))
        .collect();
    let faulty = others.iter().filter(|finding| finding.level == Level::Finding);
    let faulty: Vec<&str> =
        faulty.map(|it| &*program.clause(it.place.clause).predicate.name).collect();
    let entered: FxHashSet<Label> =
        reaches.iter().flat_map(|(it, _)| &it.clauses).copied().collect();
    let matched: FxHashSet<Label> =
        footprint.calls.iter().flat_map(|it| &it.matched).copied().collect();
    let called: FxHashSet<&PredicateKey> =
        footprint.calls.iter().map(|call| &program.clause(call.predicate).predicate).collect();
    let unused = program.clauses.iter().filter(|clause| {
        !clause.dynamic && !entered.contains(&clause.label) && called.contains(&clause.predicate)
    });
    let judge = |clause: &SourceClause| {
        let callers = reaches.iter().filter(|(_, names)| names.contains(&*clause.predicate.name));
        let is_settled = callers.clone().all(|(record, names)| {
            record.extent == Some(Extent::All) && !faulty.iter().any(|name| names.contains(name))
        });
        let callers: Vec<&Record> = callers.map(|(record, _)| *record).collect();
        let siblings = &by_name[&*clause.predicate.name];
        is_settled.then(|| {
            finding(program, clause, siblings, &callers, matched.contains(&clause.label))
        })?
    };
    unused.filter_map(judge).collect()
}

/// `is_cut_off` says that its head matches some call, which an earlier clause then commits.
fn finding(
    program: &Program,
    clause: &SourceClause,
    siblings: &[&SourceClause],
    callers: &[&Record],
    is_cut_off: bool,
) -> Option<Finding> {
    let is_entry = callers.iter().any(|record| record.subject.target.predicate == clause.predicate);
    let is_table = siblings.iter().all(|sibling| sibling.rule.body == Term::atom("true"));
    let is_meant = mentions(&clause.rule.body, &REJECTIONS)
        || siblings.iter().any(|sibling| mentions(&sibling.rule.body, &MODE_TESTS));
    let is_declared = |record: &&Record| {
        !record.subject.signature.inferred && record.subject.has_declared_types()
    };
    let is_sure = callers.iter().all(is_declared);
    if callers.is_empty() || is_meant || (is_table && !is_entry) || !(is_sure || is_cut_off) {
        return None;
    }
    let place = Place::of_head(clause);
    let message = format!("this clause of {} is never reached", clause.predicate);
    let reason = if is_cut_off {
        "an earlier clause commits each call that it matches"
    } else {
        "its head matches none"
    };
    let finding = Finding::new(Kind::DeadClause, place, place.identity(program), message)
        .expecting(format!("some well-typed call to reach it, but {reason}"))
        .unless((!is_sure).then_some("calls in other modes or of other types may reach it"))
        .unless((!is_entry && !is_cut_off).then_some("it may be there for other callers"));
    Some(finding)
}
