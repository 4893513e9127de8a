//! Clauses that no call of the declared types reaches.

use std::ops::ControlFlow;

use concolog_explore::Extent;
use concolog_explore::Options;
use concolog_explore::{Plan, Role, Searched, StopReason, Subject, Survey, Target, Worker};
use concolog_program::{Analysis, Label, Program, SourceClause};
use concolog_term::Term;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::examined::{VARIABLE_TESTS, looks_for_variables};
use crate::{Finding, Kind, Level, Place};
use concolog_explore::entered;
use concolog_explore::goals::mentions;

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
/// With one of these, an arithmetic error can lead to further clauses.
const HANDLERS: [&str; 5] = [
    "catch",
    "catch_with_backtrace",
    "call_cleanup",
    "setup_call_cleanup",
    "setup_call_catcher_cleanup",
];
/// These directives name predicates without calling them.
const DECLARATIONS: [&str; 8] =
    ["module", "use_module", "mode", "meta_predicate", "discontiguous", "table", "det", "op"];

type ByName<'p> = FxHashMap<&'p str, Vec<&'p SourceClause>>;
type Names<'p> = FxHashSet<&'p str>;

fn names_in(term: &Term) -> impl Iterator<Item = &str> {
    term.subterms().filter_map(Term::as_callable).map(|(name, _)| name)
}

/// The names that a clause may call. Any atom may be a closure.
fn callees(clause: &SourceClause) -> impl Iterator<Item = &str> {
    let rule = &clause.rule;
    rule.head.args().iter().chain(&rule.guard).chain([&rule.body]).flat_map(names_in)
}

/// The names that calls of the `pending` ones may lead to, without passing through one of `ends`.
fn reachable<'p>(clauses: &ByName<'p>, mut pending: Vec<&'p str>, ends: &Names) -> Names<'p> {
    let mut seen = Names::default();
    while let Some(name) = pending.pop() {
        if !ends.contains(name) && seen.insert(name) {
            pending.extend(clauses.get(name).into_iter().flatten().flat_map(|it| callees(it)));
        }
    }
    seen
}

/// The names that something else than the searched `entries` may lead to: another export, a hook, a
/// directive, or a predicate that nothing calls.
fn reachable_otherwise<'p>(
    program: &'p Program,
    directives: &'p [Term],
    clauses: &ByName<'p>,
    entries: &Names,
) -> Names<'p> {
    let all = || program.clauses.iter();
    let called: Names =
        all().flat_map(|it| callees(it).filter(move |name| *name != &*it.predicate.name)).collect();
    let is_open = |clause: &&SourceClause| {
        let file = program.file(clause.file);
        !called.contains(&*clause.predicate.name) || (!file.root && file.module.is_none())
    };
    let exports = program.files.iter().flat_map(|file| &file.module).flat_map(|(_, it)| it);
    let keys = all().filter(is_open).map(|clause| &clause.predicate).chain(exports);
    let is_run =
        |goal: &&Term| goal.as_callable().is_some_and(|(it, _)| !DECLARATIONS.contains(&it));
    let starts = keys.map(|key| &*key.name).filter(|name| !name.starts_with("prop_"));
    let starts = starts.chain(directives.iter().filter(is_run).flat_map(names_in));
    reachable(clauses, starts.collect(), entries)
}

/// What all the calls of one entry get to.
#[derive(Default)]
struct Reach {
    entered: FxHashSet<Label>,
    matched: FxHashSet<Label>,
    /// The first clause of each predicate that is called.
    called: FxHashSet<Label>,
}

/// Runs every path of an entry, with no guessed type and with any of its outputs bound. It may fail to.
fn reach(
    worker: &mut Worker,
    plan: &Plan,
    of: &Subject,
    catches: bool,
    options: &Options,
) -> Option<Reach> {
    worker.focus_on(
        plan,
        plan.tasks.iter().find(|task| task.predicate == of.signature.predicate)?,
        false,
    );
    worker.machine.set_watch(concolog_engine::Watch::Calls);
    let mut survey = Survey::new(worker, Options { depth: None, ..options.clone() }, &|_| {});
    let (subjects, true) = Subject::with_bound_outputs(plan, of.entry, &of.signature) else {
        return None;
    };
    let mut reach = Reach::default();
    for subject in subjects {
        let target = Target { runs_rare_values: true, ignores_errors: !catches, ..subject.target };
        let extent =
            survey.all_paths(&target, options.tuning.dead_clause_work, &mut |worker, found| {
                reach
                    .entered
                    .extend(entered(worker.program, &found.run).map(|clause| clause.label));
                for call in &found.run.observation.calls {
                    reach.matched.extend(&call.matched);
                    reach.called.insert(call.predicate);
                }
                ControlFlow::Continue(())
            });
        extent.filter(|extent| *extent == Extent::All)?;
    }
    Some(reach)
}

/// A clause behind a fault that is among the `others` may come alive once that is mended.
pub(super) fn findings(
    worker: &mut Worker,
    plan: &Plan,
    searches: &[&Searched],
    others: &[Finding],
    options: &Options,
) -> Vec<Finding> {
    let program = worker.program;
    let used: FxHashSet<Label> = searches.iter().flat_map(|it| &it.clauses).copied().collect();
    let mut unused: Vec<&SourceClause> = program
        .clauses
        .iter()
        .filter(|it| !it.dynamic && !used.contains(&it.label) && plan.owns(&it.predicate))
        .collect();
    // What was not loaded may call anything.
    let is_loaded = [&program.blocked_directives, &program.unsupported, &program.missing]
        .iter()
        .all(|it| it.is_empty());
    if unused.is_empty() || !is_loaded || options.finish.is_due() {
        return Vec::new();
    }
    let mut by_name = ByName::default();
    for clause in &program.clauses {
        by_name.entry(&clause.predicate.name).or_default().push(clause);
    }
    let searches = searches
        .iter()
        .copied()
        .filter(|it| !it.subject.binds_an_output() && it.subject.role != Role::Typed);
    let name = |search: &'_ Searched| search.subject.target.predicate.name.clone();
    let names: Vec<_> = searches.clone().map(name).collect();
    let callers: Vec<(&Searched, Names)> = searches
        .zip(&names)
        .map(|(search, name)| (search, reachable(&by_name, vec![name], &Names::default())))
        .collect();
    let (directives, readers) = (Analysis::directives(program), plan.state_readers());
    let entries = names.iter().map(|name| &**name).collect();
    let otherwise = reachable_otherwise(program, &directives, &by_name, &entries);
    unused.retain(|clause| !otherwise.contains(&*clause.predicate.name));

    let faulty = others.iter().filter(|finding| finding.level == Level::Finding);
    let faulty: Vec<&str> =
        faulty.map(|it| &*program.clause(it.place.clause).predicate.name).collect();
    let mut reach_of = |(search, names): &(&Searched, Names)| {
        let is_hopeless = search.summary.stopped_by != StopReason::Exhausted
            || faulty.iter().any(|name| names.contains(name))
            || search.clauses.iter().any(|clause| readers.contains(clause));
        let catches = HANDLERS.iter().any(|name| names.contains(name));
        let found =
            (!is_hopeless).then(|| reach(worker, plan, &search.subject, catches, options))??;
        let clauses = found.entered.iter().map(|&label| program.clause(label));
        let is_open = looks_for_variables(&search.subject.target, clauses);
        (!is_open && found.entered.is_disjoint(readers)).then_some(found)
    };
    let mut reaches: FxHashMap<usize, Option<Reach>> = FxHashMap::default();
    let judge = |clause: &SourceClause| {
        let siblings = &by_name[&*clause.predicate.name];
        let first = siblings.iter().find(|sibling| sibling.predicate == clause.predicate)?.label;
        let (mut own, mut is_called, mut is_cut_off) = (Vec::new(), false, false);
        for (position, caller) in callers.iter().enumerate() {
            if caller.1.contains(&*clause.predicate.name) {
                let reach = reaches.entry(position).or_insert_with(|| reach_of(caller)).as_ref();
                let reach = reach.filter(|reach| !reach.entered.contains(&clause.label))?;
                is_called |= reach.called.contains(&first);
                is_cut_off |= reach.matched.contains(&clause.label);
                own.push(caller.0);
            }
        }
        is_called.then(|| finding(program, clause, siblings, &own, is_cut_off))?
    };
    unused.into_iter().filter_map(judge).collect()
}

/// `is_cut_off` says that its head matches some call, which an earlier clause then commits.
fn finding(
    program: &Program,
    clause: &SourceClause,
    siblings: &[&SourceClause],
    callers: &[&Searched],
    is_cut_off: bool,
) -> Option<Finding> {
    let is_entry = callers.iter().any(|search| search.subject.target.predicate == clause.predicate);
    let is_table = siblings.iter().all(|sibling| sibling.rule.body == Term::atom("true"));
    let is_meant = mentions(&clause.rule.body, &REJECTIONS)
        || siblings.iter().any(|sibling| mentions(&sibling.rule.body, &VARIABLE_TESTS));
    let is_sure = callers.iter().all(|search| !search.subject.signature.inferred);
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
        .unless((!is_sure).then_some("calls in other modes may reach it"))
        .unless((!is_entry && !is_cut_off).then_some("it may be there for other callers"));
    Some(finding)
}
