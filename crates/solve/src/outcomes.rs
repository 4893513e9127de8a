//! The feasible outcomes of one step: the sets of its branches that can hold together.
//!
//! It is a depth-first search over "this branch holds or not", pruned at the first infeasible prefix.
//! While many branches are undecided, it first splits on the root of one variable, as a clause index
//! does. That sends each branch to one case, so a table of N facts costs O(N).

use std::rc::Rc;

use concolog_constraint::{Branch, Guard};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::search::Aim;
use crate::store::{Binding, Constraint, Fate, Mark, Node, Root, Span, Store, Target};
use crate::walk::CHECKED_BRANCHES;
use crate::{Alternative, Gaps, Solution, Walk};

/// This many undecided branches are too few to index.
const FEW: usize = 6;
/// Cases can repeat each other's outcomes, so indexing stops after this many trials for each branch.
const INDEXING_TRIALS: usize = 256;
/// After this many prefixes that the solver could not judge, it gives up on what lies below others.
const MAX_UNKNOWN_PREFIXES: usize = 8;

enum Case {
    All,
    Holds(usize),
    Fail(Vec<usize>),
    Root(Node, Root),
    Keep(Node),
    Alias(Node, Node),
    Apart(Node, Node),
}

/// A case to look into, from the state at `mark`.
struct Task {
    mark: Mark,
    held: usize,
    case: Case,
    /// The branches from `first` on are undecided.
    branches: Rc<[usize]>,
    first: usize,
    may_index: bool,
}

/// What the state makes of a branch.
enum Standing {
    Fails,
    Holds,
    /// It holds if the goal takes these bindings. A guard that is no pattern has none to show.
    Undecided(Vec<Binding>),
}

pub(crate) struct Outcomes<'w, 'a> {
    walk: &'w mut Walk<'a>,
    branches: &'a [Branch],
    start: Mark,
    /// The equations of each branch that is a pattern.
    patterns: Vec<Option<Span>>,
    ready: Mark,
    tasks: Vec<Task>,
    held: Vec<usize>,
    indexing_trials: usize,
    unknown_prefixes: usize,
    /// The outcomes that are not to be given again.
    seen: FxHashSet<Vec<usize>>,
    /// The outcomes for which no goal was found, though another case may yet give one.
    unsolved: FxHashMap<Vec<usize>, Gaps>,
    gaps: Gaps,
}

impl Drop for Outcomes<'_, '_> {
    fn drop(&mut self) {
        self.walk.store.backtrack(self.start);
    }
}

impl<'w, 'a> Outcomes<'w, 'a> {
    pub fn new(walk: &'w mut Walk<'a>, branches: &'a [Branch]) -> Self {
        let start = walk.store.mark();
        let import = |branch: &Branch| match &branch.guard {
            Guard::Matches(pattern) => Some(walk.store.import_negative(pattern)),
            _ => None,
        };
        let patterns = branches.iter().map(import).collect();
        Outcomes {
            ready: walk.store.mark(),
            walk,
            branches,
            start,
            patterns,
            tasks: Vec::new(),
            held: Vec::new(),
            indexing_trials: 0,
            unknown_prefixes: 0,
            seen: FxHashSet::default(),
            unsolved: FxHashMap::default(),
            gaps: Gaps::default(),
        }
    }

    /// Starts again from the top, with all the outcomes or those in which one branch holds.
    pub fn restart(&mut self, holding: Option<usize>) {
        let branches = (0..self.branches.len()).filter(|&index| Some(index) != holding).collect();
        let case = holding.map_or(Case::All, Case::Holds);
        self.tasks =
            vec![Task { mark: self.ready, held: 0, case, branches, first: 0, may_index: true }];
        self.indexing_trials = INDEXING_TRIALS * self.branches.len();
    }

    /// Leaves out these outcomes from now on, and forgets which others were given.
    pub fn skip_only(&mut self, outcomes: impl IntoIterator<Item = Vec<usize>>) {
        self.seen = outcomes.into_iter().collect();
    }

    pub fn gaps(&self) -> Gaps {
        let unsolved = self.unsolved.iter().filter(|(held, _)| !self.seen.contains(*held));
        unsolved.fold(self.gaps, |all, (_, gaps)| Gaps {
            out_of_bounds: all.out_of_bounds || gaps.out_of_bounds,
            unknown: all.unknown || gaps.unknown,
            ..all
        })
    }

    /// The next outcome. One that holds a set of branches that is not `wanted` may be passed over.
    pub fn next(&mut self, wanted: &dyn Fn(&[usize]) -> bool) -> Option<Alternative> {
        while let Some(task) = self.tasks.pop() {
            self.walk.store.backtrack(task.mark);
            self.held.truncate(task.held);
            if self.enter(&task.case)
                && self.walk.store.propagate()
                && wanted(&self.held)
                && self.divide(task)
                && let Some(alternative) = self.conclude()
            {
                return Some(alternative);
            }
        }
        None
    }

    fn enter(&mut self, case: &Case) -> bool {
        let store = &mut self.walk.store;
        match case {
            Case::All => {}
            Case::Holds(index) => {
                self.held.push(*index);
                return store.assume(&self.branches[*index].guard, true);
            }
            Case::Fail(indexes) => {
                return indexes.iter().all(|&index| match self.patterns[index] {
                    Some(equations) => {
                        store.post(Constraint::Differ(equations));
                        true
                    }
                    None => store.assume(&self.branches[index].guard, false),
                });
            }
            Case::Root(node, root) => return store.expand(*node, root),
            Case::Keep(node) => store.set_fate(*node, Fate::Kept),
            Case::Alias(left, right) => return store.alias(*left, *right),
            Case::Apart(left, right) => store.keep_apart(*left, *right),
        }
        true
    }

    fn standing(&mut self, index: usize) -> Standing {
        let store = &mut self.walk.store;
        let Some(equations) = self.patterns[index] else { return Standing::Undecided(Vec::new()) };
        let Some(bindings) = store.trial(equations) else { return Standing::Fails };
        let all_kept = bindings.iter().all(|binding| store.fate(binding.node) == Fate::Kept);
        if all_kept && store.aliasable_pair(&bindings).is_none() {
            Standing::Holds
        } else {
            Standing::Undecided(bindings)
        }
    }

    /// Whether every branch is decided. If not, it queues the cases that will decide them.
    fn divide(&mut self, mut task: Task) -> bool {
        let count = task.branches.len() - task.first;
        if task.may_index && count > FEW && count <= self.indexing_trials {
            self.indexing_trials -= count;
            let undecided = self.sort_out(&task.branches[task.first..]);
            if undecided.len() > FEW
                && let Some(cases) = index(&self.walk.store, &undecided)
            {
                if self.is_feasible(&task.case) {
                    for (case, branches) in cases.into_iter().rev() {
                        self.queue(case, branches.into(), 0, true);
                    }
                }
                return false;
            }
            (task.branches, task.first) = (undecided.iter().map(|branch| branch.0).collect(), 0);
        }
        for (position, &index) in task.branches.iter().enumerate().skip(task.first) {
            match self.standing(index) {
                Standing::Fails => {}
                Standing::Holds => self.held.push(index),
                Standing::Undecided(_) => {
                    let rest = position + 1;
                    if rest == task.branches.len() || self.is_feasible(&task.case) {
                        self.queue(Case::Fail(vec![index]), task.branches.clone(), rest, false);
                        self.queue(Case::Holds(index), task.branches.clone(), rest, true);
                    }
                    return false;
                }
            }
        }
        true
    }

    /// Notes the branches that hold, and returns the undecided.
    fn sort_out(&mut self, branches: &[usize]) -> Vec<(usize, Vec<Binding>)> {
        let mut undecided = Vec::new();
        for &index in branches {
            match self.standing(index) {
                Standing::Fails => {}
                Standing::Holds => self.held.push(index),
                Standing::Undecided(bindings) => undecided.push((index, bindings)),
            }
        }
        undecided
    }

    fn queue(&mut self, case: Case, branches: Rc<[usize]>, first: usize, may_index: bool) {
        let (mark, held) = (self.walk.store.mark(), self.held.len());
        self.tasks.push(Task { mark, held, case, branches, first, may_index });
    }

    fn is_feasible(&mut self, case: &Case) -> bool {
        if matches!(case, Case::All) {
            return true;
        }
        match self.walk.search(Aim::Feasibility) {
            Solution::Sat(_) => true,
            Solution::Unknown if self.unknown_prefixes < MAX_UNKNOWN_PREFIXES => {
                self.unknown_prefixes += 1;
                true
            }
            failure => {
                self.gaps.note(&failure);
                false
            }
        }
    }

    fn conclude(&mut self) -> Option<Alternative> {
        let mut held = self.held.clone();
        held.sort_unstable();
        if self.seen.contains(&held) {
            return None;
        }
        let branches = self.branches;
        let failing = (0..branches.len().min(CHECKED_BRANCHES))
            .filter(|index| held.binary_search(index).is_err())
            .map(|index| (&branches[index].guard, false));
        let holding =
            held.iter().take(CHECKED_BRANCHES).map(|&index| (&branches[index].guard, true));
        match self.walk.goal(holding.chain(failing)) {
            Solution::Sat(inputs) => {
                self.seen.insert(held.clone());
                Some(Alternative { inputs, held })
            }
            Solution::Unsat => None,
            failure => {
                self.unsolved.entry(held).or_default().note(&failure);
                None
            }
        }
    }
}

/// Cases that cover every goal, each with the branches that it leaves undecided.
fn index(store: &Store, undecided: &[(usize, Vec<Binding>)]) -> Option<Vec<(Case, Vec<usize>)>> {
    let all = || undecided.iter().map(|branch| branch.0).collect::<Vec<_>>();
    let Some(node) = most_selective(store, undecided) else {
        let are_kept = |bindings: &&Vec<Binding>| {
            bindings.iter().all(|binding| store.fate(binding.node) == Fate::Kept)
        };
        let mut kept = undecided.iter().map(|branch| &branch.1).filter(are_kept);
        let (left, right) = kept.find_map(|bindings| store.aliasable_pair(bindings))?;
        return Some(vec![(Case::Alias(left, right), all()), (Case::Apart(left, right), all())]);
    };
    let mut places: FxHashMap<&Root, usize> = FxHashMap::default();
    let mut cases: Vec<(Case, Vec<usize>)> = Vec::new();
    let (mut rooted, mut rootless) = (Vec::new(), Vec::new());
    for (index, bindings) in undecided {
        let target =
            bindings.iter().find(|binding| binding.node == node).map(|binding| &binding.target);
        let Some(Target::Root(root)) = target else {
            rootless.push(*index);
            continue;
        };
        let place = *places.entry(root).or_insert_with(|| {
            cases.push((Case::Root(node, root.clone()), Vec::new()));
            cases.len() - 1
        });
        cases[place].1.push(*index);
        rooted.push(*index);
    }
    cases.iter_mut().for_each(|case| case.1.extend(&rootless));
    cases.push((Case::Fail(rooted), rootless));
    cases.extend(store.is_open(node).then(|| (Case::Keep(node), all())));
    Some(cases)
}

/// The variable to which the branches give the most distinct roots. A ground one goes first, since
/// its cases never overlap.
fn most_selective(store: &Store, undecided: &[(usize, Vec<Binding>)]) -> Option<Node> {
    let mut roots: FxHashMap<Node, FxHashSet<&Root>> = FxHashMap::default();
    for Binding { node, target } in undecided.iter().flat_map(|branch| &branch.1) {
        if let Target::Root(root) = target
            && store.fate(*node) != Fate::Kept
        {
            roots.entry(*node).or_default().insert(root);
        }
    }
    let merit = |(&node, roots): (&Node, &FxHashSet<&Root>)| {
        (!store.is_open(node), roots.len(), std::cmp::Reverse(node))
    };
    roots.iter().map(merit).max().map(|merit| merit.2.0)
}
