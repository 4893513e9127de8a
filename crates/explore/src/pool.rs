//! Threads that work through batches. Which thread does an item changes nothing in the result.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, mpsc};
use std::thread::{Builder, Scope};
use std::time::{Duration, Instant};

use concolog_engine::Machine;

use crate::{Ending, Twin, Worker};

/// The compiler and the inference recurse over nested control constructs, within a fixed bound.
pub const STACK_BYTES: usize = 64 << 20;
/// Each thread has to load the program for itself, which is not worth it for work that ends this soon.
const WORK_ALONE: Duration = Duration::from_millis(15);

pub enum Progress<'p> {
    /// One more goal has been run.
    Goal,
    /// One more mutant has been tried.
    Mutant,
    Ended(&'p Ending<'p>),
    Warning(&'p str),
}

/// What a command may use.
#[derive(Clone, Copy)]
pub struct Resources<'r> {
    pub threads: usize,
    /// Gives a further thread a machine like the first worker's, and a twin if that has one.
    pub load: &'r (dyn Fn() -> (Machine, Option<Twin>) + Sync),
    pub progress: &'r (dyn Fn(Progress) + Sync),
}

/// Runs `own` on this thread and `other` on further ones, `threads` in all, and joins what they give. If the
/// system has no thread to give, the others do its share.
pub fn on_threads<T: Send>(
    threads: usize,
    own: impl FnOnce() -> Vec<T>,
    other: impl Fn() -> Vec<T> + Sync,
) -> Vec<T> {
    std::thread::scope(|scope| {
        let start = |_| Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, &other).ok();
        let others = Vec::from_iter((1..threads).filter_map(start));
        let mut done = own();
        for thread in others {
            done.extend(thread.join().unwrap_or_else(|panic| resume_unwind(panic)));
        }
        done
    })
}

/// Does the item at a position.
type Work<'r> = dyn Fn(&mut Worker<'r>, usize) + Send + Sync + 'r;

struct Batch<'r> {
    work: Box<Work<'r>>,
    count: usize,
    next: AtomicUsize,
}

impl<'r> Batch<'r> {
    fn has_work(&self) -> bool {
        self.next.load(Ordering::Relaxed) < self.count
    }

    fn work_on(&self, worker: &mut Worker<'r>) {
        let positions = std::iter::repeat_with(|| self.next.fetch_add(1, Ordering::Relaxed));
        positions.take_while(|&it| it < self.count).for_each(|it| (self.work)(worker, it));
    }
}

/// A batch that is under way.
pub(crate) struct Pending<'r, T> {
    batch: Arc<Batch<'r>>,
    results: mpsc::Receiver<(usize, std::thread::Result<T>)>,
}

pub struct Pool<'s, 'r> {
    /// That of the calling thread.
    pub worker: Worker<'r>,
    pub resources: Resources<'r>,
    scope: &'s Scope<'s, 'r>,
    threads: Vec<mpsc::Sender<Arc<Batch<'r>>>>,
    start: Instant,
}

impl<'r> Pool<'_, 'r> {
    /// The threads end when `work` does.
    pub fn with<T>(
        worker: Worker<'r>,
        resources: Resources<'r>,
        work: impl FnOnce(&mut Pool<'_, 'r>) -> T,
    ) -> T {
        std::thread::scope(|scope| {
            work(&mut Pool { worker, resources, scope, threads: Vec::new(), start: Instant::now() })
        })
    }

    /// Gives the results in the order of the items.
    pub fn map<I: Send + Sync + 'r, T: Send + 'r>(
        &mut self,
        items: Vec<I>,
        work: impl Fn(&mut Worker<'r>, &I) -> T + Send + Sync + 'r,
    ) -> Vec<T> {
        let pending = self.start(items, work);
        self.finish(pending)
    }

    /// Sets the other threads to work. The items are begun in their order.
    pub(crate) fn start<I: Send + Sync + 'r, T: Send + 'r>(
        &mut self,
        items: Vec<I>,
        work: impl Fn(&mut Worker<'r>, &I) -> T + Send + Sync + 'r,
    ) -> Pending<'r, T> {
        let (count, (sender, results)) = (items.len(), mpsc::channel());
        // A panic is passed on, or the caller would wait for ever.
        let work = Box::new(move |worker: &mut Worker<'r>, position: usize| {
            let result = catch_unwind(AssertUnwindSafe(|| work(worker, &items[position])));
            let _ = sender.send((position, result));
        });
        let batch = Arc::new(Batch { work, count, next: AtomicUsize::new(0) });
        while self.threads.len() + 1 < self.resources.threads.min(count) {
            self.add_thread();
        }
        self.threads.iter().for_each(|thread| _ = thread.send(Arc::clone(&batch)));
        Pending { batch, results }
    }

    /// Joins in, and gives the results in the order of the items.
    pub(crate) fn finish<T>(&mut self, Pending { batch, results }: Pending<'r, T>) -> Vec<T> {
        batch.work_on(&mut self.worker);
        let mut results: Vec<_> = results.iter().take(batch.count).collect();
        results.sort_by_cached_key(|(position, _)| *position);
        results.into_iter().map(|(_, it)| it.unwrap_or_else(|panic| resume_unwind(panic))).collect()
    }

    fn add_thread(&mut self) {
        let (sender, batches) = mpsc::channel::<Arc<Batch<'r>>>();
        let (program, load, begin) =
            (self.worker.program, self.resources.load, self.start + WORK_ALONE);
        let new_worker = move || {
            let (machine, twin) = load();
            let mut worker = Worker::new(program, machine);
            worker.twin = twin;
            worker
        };
        let serve = move || {
            let wait =
                || batches.recv_timeout(begin.saturating_duration_since(Instant::now())).ok();
            let (latest, mut worker) = (std::iter::from_fn(wait).last(), None);
            for batch in latest.into_iter().chain(&batches).filter(|batch| batch.has_work()) {
                batch.work_on(worker.get_or_insert_with(new_worker));
            }
        };
        // If the system has no thread to give, the others do its share.
        let _ = Builder::new().stack_size(STACK_BYTES).spawn_scoped(self.scope, serve);
        self.threads.push(sender);
    }
}
