//! Decides which task a free thread takes next.

use std::cmp::Reverse;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use crate::{Campaign, Options, Plan, Pool, Task};

struct Agenda<T> {
    /// The positions of the tasks that have not begun, the most urgent first.
    waiting: Vec<usize>,
    /// The sum of their weights.
    weight: u64,
    /// For each task that has ended, its result, unless it has panicked.
    results: Vec<Option<Option<Arc<T>>>>,
}

struct Shared<T> {
    agenda: Mutex<Agenda<T>>,
    changed: Condvar,
}

impl<T> Shared<T> {
    fn lock(&self) -> MutexGuard<'_, Agenda<T>> {
        self.agenda.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Ends a task when it is dropped, so that a panic leaves no thread waiting.
struct Running<'r, T> {
    shared: &'r Shared<T>,
    position: usize,
    result: Option<Arc<T>>,
}

impl<T> Drop for Running<'_, T> {
    fn drop(&mut self) {
        self.shared.lock().results[self.position] = Some(self.result.take());
        self.shared.changed.notify_all();
    }
}

/// Those first that the longest chain of others has to wait for.
fn by_urgency(tasks: &[Task], weights: &[u64]) -> Vec<usize> {
    let (mut order, mut chains) = (Vec::from_iter(0..tasks.len()), weights.to_vec());
    // A task builds on all that those before it do.
    order.sort_by_key(|&position| Reverse(tasks[position].after.len()));
    for &position in &order {
        for &earlier in &tasks[position].after {
            chains[earlier] = chains[earlier].max(weights[earlier] + chains[position]);
        }
    }
    order.sort_by_key(|&position| Reverse(chains[position]));
    order
}

/// Gives each task a campaign, and the results of the tasks that it builds on. If time gets short, each has
/// a share of what is left, by the size of its code.
pub fn run_tasks<'r, T: Send + Sync + 'r>(
    pool: &mut Pool<'_, 'r>,
    (plan, tasks): (&'r Plan<'r>, Vec<Task>),
    options: Options,
    work: impl Fn(Campaign<'_, 'r>, &[&T]) -> T + Send + Sync + 'r,
) -> Vec<Arc<T>> {
    let weight = |task: &Task| options.tuning.patience(plan.points_in(&task.own).count());
    let (weights, count) = (Vec::from_iter(tasks.iter().map(weight)), tasks.len());
    let agenda = Agenda {
        waiting: by_urgency(&tasks, &weights),
        weight: weights.iter().sum(),
        results: vec![None; count],
    };
    let (shared, resources) =
        (Shared { agenda: Mutex::new(agenda), changed: Condvar::new() }, pool.resources);
    let mut results = pool.map(vec![(); count], move |worker, ()| {
        let mut agenda = shared.lock();
        let position = loop {
            let is_ready =
                |&it: &usize| tasks[it].after.iter().all(|&it| agenda.results[it].is_some());
            match agenda.waiting.iter().position(is_ready) {
                Some(next) => break agenda.waiting.remove(next),
                None => {
                    agenda = shared.changed.wait(agenda).unwrap_or_else(PoisonError::into_inner)
                }
            }
        };
        let (task, weight) = (&tasks[position], weights[position]);
        let earlier =
            Vec::from_iter(task.after.iter().filter_map(|&it| agenda.results[it].clone()?));
        let share = (weight * resources.threads as u64) as f64 / agenda.weight as f64;
        agenda.weight -= weight;
        drop(agenda);
        let mut running = Running { shared: &shared, position, result: None };
        let campaign = Campaign::new(plan, task, worker, options.share(share), resources.progress);
        let result = Arc::new(work(campaign, &Vec::from_iter(earlier.iter().map(Arc::as_ref))));
        running.result = Some(Arc::clone(&result));
        (position, result)
    });
    results.sort_by_key(|(position, _)| *position);
    results.into_iter().map(|(_, result)| result).collect()
}
