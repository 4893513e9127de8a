//! The values that the program itself has for an argument.

use concolog_term::Term;
use rustc_hash::FxHashSet;

use super::Analysis;
use super::index::calls;
use super::steps::{Call, PredicateId, Step};
use crate::PredicateKey;

const MAX_VALUES: usize = 24;
/// A larger term makes a test that nobody reads.
const MAX_SIZE: usize = 400;
/// A value is followed through this many calls.
const MAX_HOPS: usize = 3;

/// By predicate, the clauses that call it: each as its predicate and its position there.
pub type Callers = Vec<Vec<(PredicateId, usize)>>;

/// A body that calls a predicate, and the head of its clause if it has one.
pub struct Caller<'a> {
    pub head: Option<(PredicateId, &'a [Term])>,
    pub steps: &'a [Step],
}

impl Analysis<'_> {
    /// The ground terms that examples, directives and callers pass there, and those that its facts have.
    pub fn known_values(&self, of: &PredicateKey, position: usize) -> Vec<Term> {
        let Some(id) = self.index.find(of).filter(|_| position < of.arity) else {
            return Vec::new();
        };
        let mut search = Search { analysis: self, values: Vec::new(), seen: FxHashSet::default() };
        search.passed(id, position, MAX_HOPS);
        search.matched(id, position, MAX_HOPS);
        search.values
    }

    /// The examples first.
    pub(super) fn callers_of(&self, id: PredicateId) -> impl Iterator<Item = Caller<'_>> {
        let callers = self.callers.get_or_init(|| {
            let mut callers: Callers = vec![Vec::new(); self.index.predicates.len()];
            for caller in self.index.ids() {
                for (at, clause) in self.index.get(caller).clauses.iter().enumerate() {
                    let callees = calls(&clause.steps).filter_map(|call| call.callee);
                    callees.for_each(|callee| callers[callee.0].push((caller, at)));
                }
            }
            callers.iter_mut().for_each(Vec::dedup);
            callers
        });
        let shown = self.examples.bodies().map(|steps| Caller { head: None, steps });
        shown.chain(callers[id.0].iter().map(|&(caller, at)| {
            let clause = &self.index.get(caller).clauses[at];
            Caller { head: Some((caller, clause.head)), steps: &clause.steps }
        }))
    }
}

struct Search<'a> {
    analysis: &'a Analysis<'a>,
    values: Vec<Term>,
    /// The arguments that have been looked at, and whether from the side of their callers.
    seen: FxHashSet<(PredicateId, usize, bool)>,
}

impl Search<'_> {
    fn add(&mut self, value: &Term) {
        let value = match value.subterms().nth(MAX_SIZE) {
            None if self.values.len() < MAX_VALUES => value.with_named_tags(),
            _ => return,
        };
        if value.is_ground() && !self.values.contains(&value) {
            self.values.push(value);
        }
    }

    fn enters(
        &mut self,
        id: PredicateId,
        position: usize,
        from_callers: bool,
        hops: usize,
    ) -> bool {
        hops > 0 && self.values.len() < MAX_VALUES && self.seen.insert((id, position, from_callers))
    }

    /// What the callers pass.
    fn passed(&mut self, id: PredicateId, position: usize, hops: usize) {
        if !self.enters(id, position, true, hops) {
            return;
        }
        let analysis = self.analysis;
        for Caller { head, steps } in analysis.callers_of(id) {
            for call in calls(steps).filter(|call| call.callee == Some(id)) {
                let argument = &call.args[position];
                self.add(argument);
                if argument.as_var().is_none() {
                    continue;
                }
                let earlier = calls(steps).take_while(|other| !std::ptr::eq(*other, call));
                earlier.for_each(|other| self.given_by(other, argument, hops - 1));
                if let Some((caller, head)) = head {
                    positions(head, argument).for_each(|at| self.passed(caller, at, hops - 1));
                }
            }
        }
    }

    /// What the heads have, and the heads of what the argument is passed on to.
    fn matched(&mut self, id: PredicateId, position: usize, hops: usize) {
        if !self.enters(id, position, false, hops) {
            return;
        }
        let predicate = self.analysis.index.get(id);
        for clause in &predicate.clauses {
            match clause.head.get(position) {
                Some(argument @ Term::Var(_)) => {
                    calls(&clause.steps).for_each(|call| self.given_by(call, argument, hops - 1))
                }
                Some(value) => self.add(value),
                None => {}
            }
        }
    }

    fn given_by(&mut self, call: &Call, var: &Term, hops: usize) {
        match (call.callee, call.name.as_str(), &call.args[..]) {
            (Some(callee), ..) => {
                positions(&call.args, var).for_each(|at| self.matched(callee, at, hops))
            }
            (_, "=" | "==", [left, right]) if left == var => self.add(right),
            (_, "=" | "==", [left, right]) if right == var => self.add(left),
            (_, "member" | "memberchk", [item, list]) if item == var => {
                list.list_prefix().0.into_iter().for_each(|item| self.add(item))
            }
            _ => {}
        }
    }
}

pub fn positions(args: &[Term], var: &Term) -> impl Iterator<Item = usize> {
    (0..args.len()).filter(move |&at| args[at] == *var)
}
