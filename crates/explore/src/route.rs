//! Short names for the places in the tree of paths.

use concolog_constraint::{Moment, Path, Step};
use concolog_inputs::hash_of;

/// A hash of the branches that held on the way to some point of a run.
///
/// A step at which none held leaves it unchanged, because the engine drops a settled step whose
/// branches can no longer hold, and the route must not depend on that.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Route(u64);

/// The targets of the branches that held.
pub(crate) fn held_targets(step: &Step) -> Vec<u32> {
    step.branches.iter().filter(|branch| branch.held).map(|branch| branch.target).collect()
}

impl Route {
    /// The route of a path up to and including a moment.
    pub fn until(path: &Path, moment: Moment) -> Route {
        let steps = path.steps.iter().take_while(|step| step.moment <= moment);
        steps.fold(Route::default(), |route, step| route.through(step, &held_targets(step)))
    }

    pub fn through(self, step: &Step, held: &[u32]) -> Route {
        if held.is_empty() { self } else { Route(hash_of((self, step.moment, held))) }
    }

    /// Names the step that is reached by this route.
    pub fn fork(self, step: &Step) -> u64 {
        hash_of((self, step.moment, step.site))
    }

    /// Names one way out of that step.
    pub fn exit(self, step: &Step, held: &[u32]) -> u64 {
        hash_of((self.fork(step), held))
    }
}
