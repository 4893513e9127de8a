//! The inspections of several programs, as one.

use concolog_program::{Program, Renumbering};
use concolog_suite::{Coverage, renumber_summary};
use rustc_hash::FxHashSet;

use crate::{Finding, Inspection, Place};

fn renumbered(mut finding: Finding, numbers: &Renumbering) -> Option<Finding> {
    let place = |old: Place| Some(Place { clause: numbers.label(old.clause)?, ..old });
    finding.place = place(finding.place)?;
    finding.calls.iter_mut().for_each(|call| call.place = call.place.and_then(place));
    Some(finding)
}

impl Inspection {
    /// `whole` has absorbed the programs. A fault that several of them reach is reported once.
    pub fn union(whole: &Program, parts: Vec<(&Program, Inspection)>) -> Inspection {
        let coverage =
            Coverage::union(whole, parts.iter().map(|(program, it)| (*program, &it.coverage)));
        let mut union = Inspection::new(whole, Vec::new(), Vec::new(), coverage);
        let mut replayed =
            parts.iter().filter(|(_, it)| it.verified || !it.findings.is_empty()).peekable();
        union.verified = replayed.peek().is_some() && replayed.all(|(_, it)| it.verified);
        let mut all = Vec::new();
        for (program, mut inspection) in parts {
            let numbers = Renumbering::between(program, whole);
            inspection
                .entries
                .iter_mut()
                .for_each(|it| renumber_summary(&mut it.summary, &numbers));
            union.entries.append(&mut inspection.entries);
            union.silenced += inspection.silenced;
            let found = inspection.findings.into_iter().chain(inspection.notes);
            all.extend(found.filter_map(|it| renumbered(it, &numbers)));
            union
                .dropped
                .extend(inspection.dropped.into_iter().filter_map(|it| renumbered(it, &numbers)));
        }
        // The shortest chain of calls shows a fault best.
        all.sort_by_key(|found| (found.level, found.calls.len()));
        let mut causes = FxHashSet::default();
        all.retain(|found| {
            causes.insert((whole.clause(found.place.clause).file, found.cause.clone()))
        });
        all.sort_by_key(|found| (found.place.clause, found.place.span.start));
        (union.findings, union.notes) =
            all.into_iter().partition(|it| it.level == crate::Level::Finding);
        union
    }
}
