//! Proves that a mutant changes nothing, as a `diff` in which every path has been run.

use std::sync::OnceLock;

use concolog_explore::{Campaign, Extent, Options, Plan, Pool, Resources, Task, Worker};
use concolog_program::Mutant;

use super::diff_task;

fn finds_no_difference<'p>(
    (plan, task): (&Plan<'p>, &Task),
    worker: &mut Worker<'p>,
    options: &Options,
) -> bool {
    let campaign = Campaign::new(plan, task, worker, options.clone(), &|_| {});
    let (entries, findings, _) = diff_task(campaign, plan.program);
    findings.is_empty()
        && !entries.is_empty()
        && entries.iter().all(|it| it.clean && it.extent == Some(Extent::All))
}

/// For each mutant, whether every entry that reaches it is proved to do the same with it. The plan is for
/// the program and itself, and each worker has a second copy of that as its twin.
pub fn equivalent_mutants<'r>(
    plan: &'r Plan<'r>,
    mutants: Vec<Mutant>,
    (worker, resources): (Worker<'r>, Resources<'r>),
    options: &Options,
) -> Vec<bool> {
    let options = Options { max_work: options.tuning.equivalence_work, ..options.clone() };
    // Most entries have too many paths, which is found out once.
    let is_provable: Vec<OnceLock<bool>> = plan.tasks.iter().map(|_| OnceLock::new()).collect();
    let prove = move |worker: &mut Worker<'r>, mutant: &Mutant| {
        let reaches = |task: &Task| plan.clauses_of(task).any(|it| it.label == mutant.clause);
        let tasks = Vec::from_iter(plan.tasks.iter().zip(&is_provable).filter(|it| reaches(it.0)));
        let can_try = |&(task, known): &(&Task, &OnceLock<bool>)| {
            !plan.may_read_state(task)
                && *known.get_or_init(|| finds_no_difference((plan, task), worker, &options))
        };
        if tasks.is_empty() || !tasks.iter().all(can_try) {
            return false;
        }
        let (clause, rule) = (plan.program.clause(mutant.clause), mutant.replacement.as_ref());
        let Some(original) = worker.twin.as_mut().and_then(|it| it.machine.mutate(clause, rule))
        else {
            return false;
        };
        let is_same = tasks.iter().all(|it| finds_no_difference((plan, it.0), worker, &options));
        if let Some(twin) = &mut worker.twin {
            twin.machine.restore(original);
        }
        is_same
    };
    Pool::with(worker, resources, |pool| pool.map(mutants, prove))
}
