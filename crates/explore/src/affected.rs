//! Narrows a plan to what a change can reach.

use concolog_program::{Label, PredicateKey, SourceClause};
use concolog_term::Term;
use rustc_hash::FxHashSet;

use crate::goals::mentions;
use crate::phases::WRITERS;
use crate::{Plan, Task};

const GOAL_BUILDERS: [&str; 5] =
    ["=..", "functor", "atom_concat", "atomic_list_concat", "term_to_atom"];

/// Whether it may call a predicate that it does not name.
fn builds_a_goal(clause: &SourceClause) -> bool {
    let calls_a_variable = |part: &Term| match part.as_callable() {
        Some(("call" | "once" | "ignore" | "\\+" | "phrase" | "catch", [goal, ..])) => {
            goal.as_var().is_some()
        }
        Some(("," | ";" | "->", goals)) => goals.iter().any(|goal| goal.as_var().is_some()),
        _ => false,
    };
    mentions(&clause.rule.body, &GOAL_BUILDERS) && clause.rule.body.subterms().any(calls_a_variable)
}

impl Plan<'_> {
    /// Keeps the predicates that may call a changed one, or read what such a one writes. With
    /// `has_others`, a file that is not aimed at has a plan of its own.
    pub fn keep_affected(&mut self, changed: &FxHashSet<&PredicateKey>, has_others: bool) {
        let (graph, clauses) = (&self.graph, &self.program.clauses);
        let node = |clause: &SourceClause| graph.find(&clause.predicate);
        let mut starts = Vec::from_iter(changed.iter().filter_map(|key| graph.find(key)));
        let writers = clauses.iter().filter(|it| mentions(&it.rule.body, &WRITERS));
        let may_write = graph.leading_to(writers.clone().filter_map(node).collect());
        let calls_changed = graph.leading_to(starts.clone());
        if starts.iter().any(|&id| may_write[id])
            || writers.filter_map(node).any(|id| calls_changed[id])
        {
            let readers = self.state_readers().iter().map(|&it| self.program.clause(it));
            starts.extend(readers.filter_map(node));
        }
        if !starts.is_empty() {
            starts.extend(clauses.iter().filter(|it| builds_a_goal(it)).filter_map(node));
        }
        let is_affected = graph.leading_to(starts);
        // A predicate that is gone has changed too.
        self.keep(&is_affected, true);
        self.is_narrowed = true;
        let is_here = |clause: &SourceClause| {
            changed.contains(&clause.predicate) && self.aims_at(clause.label)
        };
        let has_own_change = |task: &Task| self.clauses_of(task).any(is_here);
        let is_far = Vec::from_iter(self.tasks.iter().map(|task| !has_own_change(task)));
        self.tasks
            .iter_mut()
            .zip(is_far)
            .for_each(|(task, is_far)| task.is_brief = is_far && has_others);
    }

    /// The clauses that the tasks may run.
    pub fn reached(&self) -> FxHashSet<Label> {
        self.tasks.iter().flat_map(|task| self.labels_in(&task.reach)).collect()
    }

    /// The clauses that a report is to be about, if a change has narrowed them.
    pub fn scope(&self) -> Option<FxHashSet<Label>> {
        self.is_narrowed.then(|| self.reached())
    }
}
