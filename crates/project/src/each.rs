//! Works on each program of a project, in turn or at once.

use std::sync::atomic::{AtomicUsize, Ordering};

use concolog_explore::on_threads;

use crate::earlier::Earlier;
use crate::members::Member;
use crate::{Clock, Failure, Project};

/// What has come of a member: nothing if it has nothing to test.
type Done<T> = Result<Option<T>, Failure>;

impl Project {
    /// The members that may differ from an earlier version, if one is given. The small ones are first, so
    /// that any time which they leave goes to the large ones.
    fn agenda(&self, earlier: Option<&Earlier>) -> Vec<&Member> {
        let members = self.members.iter();
        let mut members =
            Vec::from_iter(members.filter(|it| earlier.is_none_or(|old| old.may_have_changed(it))));
        members.sort_by_key(|member| member.size);
        members
    }

    fn unless_interrupted<T>(&self, clock: &Clock, work: impl FnOnce() -> Done<T>) -> Done<T> {
        if clock.is_interrupted() && self.is_directory() {
            return Err(Failure::Message("interrupted".to_owned()));
        }
        work()
    }

    /// In the order of the members.
    fn results<T>(&self, mut done: Vec<(&Member, Done<T>)>) -> Result<Vec<T>, Failure> {
        done.sort_by_key(|(member, _)| member.number);
        let tolerated = done.into_iter().map(|(member, it)| self.tolerate(&member.files[0], it));
        tolerated.filter_map(|it| it.map(Option::flatten).transpose()).collect()
    }

    /// Says so if `--since` has left nothing to do.
    pub(crate) fn note_if_unaffected<T>(&self, results: Vec<T>) -> Vec<T> {
        if let Some(revision) = self.settings.since.as_ref().filter(|_| results.is_empty()) {
            self.events
                .status(&format!("No entry can reach code that has changed since {revision}"));
        }
        results
    }

    /// One member after another, each in its share of the time.
    pub(crate) fn each_in_turn<T>(
        &self,
        earlier: Option<&Earlier>,
        clock: &Clock,
        mut work: impl FnMut(&Member, &Clock) -> Done<T>,
    ) -> Result<Vec<T>, Failure> {
        let members = self.agenda(earlier);
        let done = members.iter().enumerate().map(|(begun, &member)| {
            let clock = clock.share(members.len() - begun);
            (member, self.unless_interrupted(&clock, || work(member, &clock)))
        });
        self.results(done.collect())
    }

    /// The same with a member on each thread. Only the last ones, which no other waits for, get threads of their own.
    pub(crate) fn each_at_once<T: Send>(
        &self,
        earlier: Option<&Earlier>,
        clock: &Clock,
        work: impl Fn(&Member, &Clock) -> Done<T> + Sync,
    ) -> Result<Vec<T>, Failure> {
        let (members, next, threads) = (self.agenda(earlier), AtomicUsize::new(0), self.threads());
        let serve = || {
            let take = || {
                let position = next.fetch_add(1, Ordering::Relaxed);
                let (member, left) = (*members.get(position)?, members.len() - position);
                let clock = clock.share(left.div_ceil(threads));
                let own = Member { has_one_thread: left > threads, ..member.clone() };
                Some((member, self.unless_interrupted(&clock, || work(&own, &clock))))
            };
            Vec::from_iter(std::iter::from_fn(take))
        };
        self.results(on_threads(threads.min(members.len()), serve, serve))
    }
}
