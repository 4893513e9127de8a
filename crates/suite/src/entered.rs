//! Whether a mutant changes only code that no passing test enters.

use concolog_engine::Verdict;
use concolog_program::{BranchKind, BranchPoint, Label, Mutant, Program};
use concolog_term::Term;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Measurement;

pub struct Entered<'e> {
    program: &'e Program,
    /// The branch points of each clause, and whether a test has passed them.
    points: FxHashMap<Label, Vec<(&'e BranchPoint, bool)>>,
}

impl<'e> Entered<'e> {
    pub fn new(program: &'e Program, measurement: &Measurement) -> Entered<'e> {
        let passing = measurement.results.iter().filter(|it| it.verdict == Verdict::Passed);
        let passed: FxHashSet<u32> =
            passing.flat_map(|it| &it.observation.branches).copied().collect();
        let mut points: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (number, point) in (0..).zip(&program.branches) {
            points.entry(point.clause).or_default().push((point, passed.contains(&number)));
        }
        Entered { program, points }
    }

    pub fn misses(&self, mutant: &Mutant) -> bool {
        let rule = &self.program.clause(mutant.clause).rule;
        let points = self.points.get(&mutant.clause).map_or(&[][..], Vec::as_slice);
        let is_missed = |goal: &Term, kind: BranchKind| {
            let mut own = points.iter().filter(|(it, _)| it.kind == kind && it.goal == *goal);
            own.next().is_some_and(|it| !it.1) && own.all(|it| !it.1)
        };
        if points.iter().all(|(_, is_passed)| !is_passed) {
            return true;
        }
        let Some(new) = &mutant.replacement else { return false };
        let mut pending = vec![(&rule.body, &new.body)];
        while let Some((old, new)) = pending.pop() {
            if old == new || is_missed(old, BranchKind::Taken) {
                continue;
            }
            match (old.as_callable(), new.as_callable()) {
                (Some((name @ ("," | ";" | "->"), [a, b])), Some((same, [c, d])))
                    if name == same =>
                {
                    // A condition that is only tests has points for each of them.
                    let never_fails = |condition: &Term| {
                        is_missed(condition, BranchKind::Fails)
                            || condition
                                .conjuncts()
                                .iter()
                                .all(|it| is_missed(it, BranchKind::Fails))
                    };
                    let is_second_missed = match (name, a.as_callable()) {
                        (";", Some(("->", [condition, _]))) => never_fails(condition),
                        (";", _) => false,
                        _ => {
                            let mut goals = a.conjuncts().into_iter().chain([a]);
                            goals.any(|it| is_missed(it, BranchKind::Succeeds))
                        }
                    };
                    pending.push((a, c));
                    pending.extend((!is_second_missed).then_some((b, d)));
                }
                _ => return false,
            }
        }
        (&new.head, &new.guard) == (&rule.head, &rule.guard)
    }
}
