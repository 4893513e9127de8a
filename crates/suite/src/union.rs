//! What was learnt about one program, in the numbering of another that shares its files.

use concolog_engine::{CallOutcome, Observation, TestResult};
use concolog_explore::Summary;
use concolog_program::paths::identity;
use concolog_program::{Label, Mutant, Program, Renumbering};
use rustc_hash::FxHashSet;

use crate::{Measurement, MutationScore, Suite};

/// Leaves out what the other program does not have.
fn renumbered(observation: &Observation, numbers: &Renumbering) -> Observation {
    let labels = |old: &Vec<Label>| {
        let mut labels: Vec<Label> = old.iter().filter_map(|&label| numbers.label(label)).collect();
        labels.sort_unstable();
        labels
    };
    let call = |call: &CallOutcome| {
        Some(CallOutcome {
            site: call.site.and_then(|site| numbers.site(site)),
            predicate: numbers.label(call.predicate)?,
            matched: labels(&call.matched),
        })
    };
    Observation {
        trace: observation.trace.iter().map(labels).collect(),
        trace_truncated: observation.trace_truncated,
        branches: observation.branches.iter().filter_map(|&id| numbers.branch(id)).collect(),
        calls: observation.calls.iter().filter_map(call).collect(),
        ..Observation::default()
    }
}

pub fn renumber_summary(summary: &mut Summary, numbers: &Renumbering) {
    for mut loss in std::mem::take(&mut summary.losses) {
        loss.site = loss.site.and_then(|site| numbers.site(site));
        summary.losses.insert(loss);
    }
}

impl Suite {
    /// The suites of several programs, as one for `whole`, which has absorbed those programs.
    pub fn union<'p>(whole: &Program, parts: impl Iterator<Item = (&'p Program, Suite)>) -> Suite {
        let mut union = Suite { verified: true, ..Suite::default() };
        for (program, mut suite) in parts {
            let numbers = Renumbering::between(program, whole);
            for entry in &mut suite.entries {
                renumber_summary(&mut entry.summary, &numbers);
                for test in &mut entry.tests {
                    test.observation = renumbered(&test.observation, &numbers);
                }
            }
            if let Some(score) = suite.mutants {
                union.mutants.get_or_insert_default().add(score, &numbers);
            }
            union.entries.append(&mut suite.entries);
            union.dropped.append(&mut suite.dropped);
            union.witnesses.extend(suite.witnesses.iter().map(|seen| renumbered(seen, &numbers)));
            union.verified &= suite.verified;
            union.shard = suite.shard;
        }
        union.verified &= !union.entries.is_empty();
        union
    }
}

impl MutationScore {
    fn add(&mut self, other: MutationScore, numbers: &Renumbering) {
        self.killed.hit += other.killed.hit;
        self.killed.total += other.killed.total;
        self.untried += other.untried;
        let survivors = other.survivors.into_iter();
        self.survivors.extend(
            survivors.filter_map(|it| Some(Mutant { clause: numbers.label(it.clause)?, ..it })),
        );
    }
}

impl Measurement {
    /// Several runs of suites, as they concern `program`. A test that is in more than one counts once.
    pub fn union<'p>(
        program: &Program,
        parts: impl Iterator<Item = (&'p Program, &'p Measurement)>,
    ) -> Measurement {
        let place = |result: &TestResult| (identity(&result.path), result.line);
        let (mut results, mut seen) = (Vec::new(), FxHashSet::default());
        for (part, measurement) in parts {
            let numbers = Renumbering::between(part, program);
            let new = measurement.results.iter().filter(|result| !seen.contains(&place(result)));
            results.extend(new.map(|result| TestResult {
                observation: renumbered(&result.observation, &numbers),
                ..result.clone()
            }));
            seen.extend(measurement.results.iter().map(place));
        }
        Measurement::of(program, results)
    }
}
