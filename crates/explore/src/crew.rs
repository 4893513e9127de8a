//! Threads that work through batches of goals. Which thread runs a goal changes nothing in the result.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, mpsc};
use std::thread::{Builder, Scope};

use crate::Target;
use crate::explorer::{Bench, Found, Options};
use crate::search::{Attempt, Job};

/// Each thread has to load the program for itself, so none starts before this many goals have been run.
const GOALS_BEFORE_HIRING: usize = 200;
/// Loading recurses over nested control constructs, within a fixed bound.
const STACK_BYTES: usize = 64 << 20;

/// What to make of each goal, on the thread that has run it.
pub type Study<'c, T> = &'c (dyn Fn(&mut Bench, &Target, &mut Found) -> T + Sync);

struct Batch {
    jobs: Vec<Job>,
    next: AtomicUsize,
}

/// The results of some of a batch's jobs, each with its position there.
type Share<T> = Vec<(usize, Attempt, T)>;

impl Batch {
    fn work_on<T>(&self, bench: &mut Bench, options: &Options, study: Study<T>) -> Share<T> {
        let positions = std::iter::repeat_with(|| self.next.fetch_add(1, Ordering::Relaxed));
        let results = positions.map_while(|position| {
            let job = self.jobs.get(position)?;
            let mut attempt = job.perform(bench, options);
            let studied = study(bench, &job.target, &mut attempt.found);
            Some((position, attempt, studied))
        });
        results.collect()
    }
}

struct Hand<T> {
    batches: mpsc::Sender<Arc<Batch>>,
    shares: mpsc::Receiver<Share<T>>,
}

pub struct Crew<'scope, 'env, T> {
    scope: &'scope Scope<'scope, 'env>,
    /// The threads that are still to be started, besides the caller's.
    vacancies: usize,
    hire: &'env (dyn Fn() -> Option<Bench<'env>> + Sync),
    options: &'env Options,
    pub(crate) study: Study<'env, T>,
    hands: Vec<Hand<T>>,
    under_way: Option<Arc<Batch>>,
    goals: usize,
}

impl<'scope, 'env, T: Send + 'env> Crew<'scope, 'env, T> {
    /// `hire` gives a further thread a bench like the caller's.
    pub fn new(
        scope: &'scope Scope<'scope, 'env>,
        threads: usize,
        hire: &'env (dyn Fn() -> Option<Bench<'env>> + Sync),
        options: &'env Options,
        study: Study<'env, T>,
    ) -> Self {
        Crew {
            scope,
            vacancies: threads.saturating_sub(1),
            hire,
            options,
            study,
            hands: Vec::new(),
            under_way: None,
            goals: 0,
        }
    }

    /// Sets the other threads to work. The caller joins them in [`Crew::finish`].
    pub(crate) fn start(&mut self, jobs: Vec<Job>) {
        self.goals += jobs.len();
        if self.goals > GOALS_BEFORE_HIRING {
            for _ in 0..std::mem::take(&mut self.vacancies) {
                self.hire_one();
            }
        }
        self.under_way =
            (!jobs.is_empty()).then(|| Arc::new(Batch { jobs, next: AtomicUsize::new(0) }));
        if let Some(batch) = &self.under_way {
            self.hands.retain(|hand| hand.batches.send(Arc::clone(batch)).is_ok());
        }
    }

    fn hire_one(&mut self) {
        let ((batches, inbox), (outbox, shares)) = (mpsc::channel::<Arc<Batch>>(), mpsc::channel());
        let (hire, options, study) = (self.hire, self.options, self.study);
        let work = move || {
            let mut bench = hire()?;
            inbox
                .iter()
                .try_for_each(|batch| outbox.send(batch.work_on(&mut bench, options, study)).ok())
        };
        // If the system has no thread to give, the others do its share.
        if Builder::new().stack_size(STACK_BYTES).spawn_scoped(self.scope, work).is_ok() {
            self.hands.push(Hand { batches, shares });
        }
    }

    pub(crate) fn is_idle(&self) -> bool {
        self.under_way.is_none()
    }

    /// The results of the batch that is under way, in the order of its jobs.
    pub(crate) fn finish(&mut self, bench: &mut Bench) -> Vec<(Attempt, T)> {
        let Some(batch) = self.under_way.take() else { return Vec::new() };
        let mut results = batch.work_on(bench, self.options, self.study);
        results.extend(self.hands.iter().flat_map(|hand| hand.shares.recv()).flatten());
        results.sort_by_cached_key(|(position, ..)| *position);
        results.into_iter().map(|(_, attempt, studied)| (attempt, studied)).collect()
    }
}
