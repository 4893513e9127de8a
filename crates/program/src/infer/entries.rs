//! Which predicates are tested when the user names none.

use concolog_term::Term;

use super::components::components;
use super::index::{Index, Predicate};
use super::steps::PredicateId;
use crate::{FileId, PredicateKey, Program, SourceFile};

pub fn default_entries(program: &Program, index: &Index) -> Vec<PredicateId> {
    let modules = program.files.iter().filter(|file| file.root).flat_map(|file| &file.module);
    let exports = modules.flat_map(|(_, exports)| exports).filter_map(|key| index.find(key));
    let mut entries: Vec<PredicateId> = exports.filter(|&id| is_testable(index.get(id))).collect();
    entries.extend(public_predicates(program, index, |file| file.root));
    if entries.is_empty() {
        // A file that only loads others stands for those.
        entries = public_predicates(program, index, |file| file.module.is_none());
    }
    entries.sort_unstable();
    entries.dedup();
    entries
}

/// Whether a test can call the predicate without naming its module.
pub fn is_visible(program: &Program, predicate: &Predicate) -> bool {
    let key = predicate.key;
    let mut modules = program.files.iter().filter(|file| file.root).flat_map(|file| &file.module);
    let is_same = |it: &PredicateKey| (&it.name, it.arity) == (&key.name, key.arity);
    key.module.as_str() == "user" || modules.any(|(_, exports)| exports.iter().any(is_same))
}

/// The entries of the wanted files that export nothing.
fn public_predicates(
    program: &Program,
    index: &Index,
    is_wanted: fn(&SourceFile) -> bool,
) -> Vec<PredicateId> {
    let is_open = |id: FileId| {
        let file = program.file(id);
        is_wanted(file) && file.module.as_ref().is_none_or(|(_, exports)| exports.is_empty())
    };
    let file_of = |id: PredicateId| index.get(id).clauses[0].source.file;
    let candidates: Vec<PredicateId> =
        index.ids().filter(|&id| is_open(file_of(id)) && is_testable(index.get(id))).collect();
    let mut public = uncalled(&call_graph(index, &candidates));
    public.retain(|id| candidates.binary_search(id).is_ok());
    public.extend(candidates.iter().filter(|&&id| !index.get(id).declarations.is_empty()));
    public
}

pub fn is_testable(predicate: &Predicate) -> bool {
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
        || matches!(key.module.as_str(), "prolog" | "system" | "error" | "sandbox" | "arithmetic");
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
fn uncalled(graph: &[Vec<PredicateId>]) -> Vec<PredicateId> {
    let mut is_called = vec![false; graph.len()];
    let mut firsts = Vec::new();
    for component in components(graph).iter().rev() {
        if component.iter().all(|member| !is_called[member.0]) {
            firsts.extend(component.iter().min());
        }
        let callees = component.iter().flat_map(|member| &graph[member.0]);
        callees.for_each(|callee| is_called[callee.0] = true);
    }
    firsts
}
