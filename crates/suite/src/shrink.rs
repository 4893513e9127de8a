//! Simpler inputs for the tests.

use concolog_explore::features_of;
use concolog_inputs::{Aim, Verdict, shrink};
use rustc_hash::FxHashMap;

use crate::candidates::{Candidate, Requirement};
use crate::select::{Chosen, Selector};

impl Selector<'_, '_, '_> {
    /// Simplifies each test as far as it keeps the features that no other has.
    pub fn shrink_all(&mut self, chosen: &mut [Chosen]) {
        let mut counts: FxHashMap<Requirement, usize> = FxHashMap::default();
        for need in chosen.iter().flat_map(|made| self.requirements(&made.candidate)) {
            *counts.entry(need).or_default() += 1;
        }
        let (start, count) = (self.survey.worker.work(), chosen.len());
        for (done, made) in chosen.iter_mut().enumerate() {
            let left = self.options.tuning.shrinking_work[0]
                .saturating_sub(self.survey.worker.work_since(start));
            let mut own = self.requirements(&made.candidate);
            own.retain(|need| {
                counts.get_mut(need).is_some_and(|count| std::mem::replace(count, *count - 1) == 1)
            });
            *made = self.shrink(
                made.clone(),
                2 * left / (count - done + 1) as u64,
                |selector, simpler| {
                    let met = selector.requirements(&simpler.candidate);
                    own.iter().all(|need| met.contains(need))
                },
            );
            for need in self.requirements(&made.candidate) {
                *counts.entry(need).or_default() += 1;
            }
        }
    }

    /// Gives a candidate the features that only a run with shadows shows.
    fn with_path(&mut self, candidate: Candidate) -> Candidate {
        let target = &self.targets[candidate.target];
        let options =
            self.options.symbolic_run_options(target, &candidate.values, Default::default());
        let run = self.survey.worker.machine.run(&target.symbolic_goal(), &options);
        Candidate {
            features: features_of(&run, &candidate.values, self.survey.worker.program),
            ..candidate
        }
    }

    /// Simplifies a test's inputs for as long as `keeps` accepts the result.
    pub fn shrink(
        &mut self,
        mut best: Chosen,
        work: u64,
        mut keeps: impl FnMut(&mut Self, &Chosen) -> bool,
    ) -> Chosen {
        let (mut attempts, start) = (0, self.survey.worker.work());
        let follows_path = best.candidate.features.iter().any(|feature| feature.needs_path());
        let (inputs, values) =
            (&self.targets[best.candidate.target].inputs, best.candidate.values.clone());
        shrink(inputs, &values, Aim::Readable, |simpler| {
            attempts += 1;
            if attempts > self.options.tuning.shrink_attempts
                || self.survey.worker.work_since(start) > work
                || self.options.finish.is_due()
            {
                return Verdict::Stop;
            }
            let Some(candidate) = self.variant_of(&best.candidate, simpler.to_vec()) else {
                return Verdict::Reject;
            };
            let candidate = if follows_path { self.with_path(candidate) } else { candidate };
            let Some(made) = self.choose(&candidate).filter(|made| {
                made.test.runs()
                    && made.candidate.merit <= best.candidate.merit
                    && keeps(self, made)
            }) else {
                return Verdict::Reject;
            };
            best = made;
            Verdict::Accept
        });
        best
    }
}
