//! Which predicates are tested when the user names none.

use concolog_term::Term;

use super::index::{Index, Predicate};
use super::steps::PredicateId;
use crate::{FileId, Program};

pub fn default_entries(program: &Program, index: &Index) -> Vec<PredicateId> {
    let modules = program.files.iter().filter(|file| file.root).flat_map(|file| &file.module);
    let exports = modules.flat_map(|(_, exports)| exports).filter_map(|key| index.find(key));
    let mut entries: Vec<PredicateId> = exports.filter(|&id| is_testable(index.get(id))).collect();
    entries.extend(public_predicates(program, index));
    entries.sort_unstable();
    entries.dedup();
    entries
}

/// The entries of the root files that export nothing.
fn public_predicates(program: &Program, index: &Index) -> Vec<PredicateId> {
    let is_open = |id: FileId| {
        let file = program.file(id);
        file.root && file.module.as_ref().is_none_or(|(_, exports)| exports.is_empty())
    };
    let file_of = |id: PredicateId| index.get(id).clauses[0].source.file;
    let candidates: Vec<PredicateId> =
        index.ids().filter(|&id| is_open(file_of(id)) && is_testable(index.get(id))).collect();
    let mut public = uncalled(&candidates, &call_graph(index, &candidates));
    public.extend(candidates.iter().filter(|&&id| !index.get(id).declarations.is_empty()));
    let files = candidates.chunk_by(|&left, &right| file_of(left) == file_of(right));
    public.extend(files.map(|file| file[0]).filter(|&first| !index.get(first).is_table()));
    public
}

fn is_testable(predicate: &Predicate) -> bool {
    let key = predicate.key;
    let is_data = predicate.is_table() && predicate.clauses[0].source.dynamic;
    let is_hook = matches!(
        (key.name.as_str(), key.arity),
        ("term_expansion" | "goal_expansion", 2 | 4)
            | ("portray", 1)
            | ("attr_unify_hook" | "attr_portray_hook" | "file_search_path", 2)
            | ("attribute_goals" | "message_hook" | "exception", 3)
    );
    let is_foreign = key.module.starts_with("plunit_")
        || matches!(key.module.as_str(), "prolog" | "system" | "error" | "sandbox");
    !(is_data || is_hook || is_foreign || key.name.starts_with('$'))
}

/// What each predicate calls. Calls from a hook or a test do not make a predicate private.
fn call_graph(index: &Index, callers: &[PredicateId]) -> Vec<Vec<PredicateId>> {
    let is_higher_order: Vec<bool> = (index.predicates.iter())
        .map(|predicate| predicate.calls().any(|call| matches!(&*call.name, "call" | "phrase")))
        .collect();
    let mut graph = vec![Vec::new(); index.predicates.len()];
    for &caller in callers {
        for call in index.get(caller).calls() {
            graph[caller.0].extend(call.callee);
            if call.callee.is_some_and(|callee| is_higher_order[callee.0]) {
                let closures = call.args.iter().filter_map(Term::as_callable);
                let named = closures.flat_map(|(name, given)| index.extensions(name, given.len()));
                graph[caller.0].extend(named);
            }
        }
    }
    graph
}

/// The first predicate of each strongly connected component that no other calls.
fn uncalled(candidates: &[PredicateId], graph: &[Vec<PredicateId>]) -> Vec<PredicateId> {
    // A start of the first sweep is wanted unless a later start reaches it.
    let mut starts = sweep(candidates.iter().copied(), graph);
    starts.reverse();
    sweep(starts.into_iter(), graph)
}

/// The predicates that no earlier one in `order` reaches.
fn sweep(order: impl Iterator<Item = PredicateId>, graph: &[Vec<PredicateId>]) -> Vec<PredicateId> {
    let mut reached = vec![false; graph.len()];
    let is_start = |start: &PredicateId| {
        let is_new = !reached[start.0];
        let mut pending = vec![*start];
        while let Some(next) = pending.pop() {
            if !std::mem::replace(&mut reached[next.0], true) {
                pending.extend(&graph[next.0]);
            }
        }
        is_new
    };
    order.filter(is_start).collect()
}
