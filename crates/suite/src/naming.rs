//! Names each test after what it exercises and the others do not.

use concolog_explore::Feature;
use concolog_program::{BranchKind, Mutant, Program};
use concolog_term::Term;
use rustc_hash::FxHashMap;

use crate::select::Chosen;
use crate::{Outcome, Test};

/// What a feature is called, and how well that says what a test is for: the lower, the better.
fn describe(feature: Feature, test: &Test, program: &Program) -> Option<(u8, String)> {
    let goal = |clause, goal: &Term| {
        let clause = program.clause(clause);
        program.file(clause.file).excerpt(clause.span_of(goal))
    };
    match feature {
        Feature::Branch(id) => {
            let point = &program.branches[id as usize];
            let clause = program.clause(point.clause);
            Some(match point.kind {
                BranchKind::Entered => {
                    (2, format!("uses {}", program.file(clause.file).excerpt(clause.head_span())))
                }
                BranchKind::Succeeds => (1, format!("when {}", goal(point.clause, &point.goal))),
                BranchKind::Fails => (3, format!("when not {}", goal(point.clause, &point.goal))),
                BranchKind::Taken => (2, format!("by way of {}", goal(point.clause, &point.goal))),
            })
        }
        Feature::Boundary { site, difference } => {
            let site = &program.sites[site as usize];
            let side = ["just below", "at", "just above"][(difference + 1) as usize];
            Some((4, format!("{side} the limit of {}", goal(site.clause, &site.goal))))
        }
        Feature::Length { input, class } => {
            let name = test.variable_names.get(usize::from(input))?;
            Some(match class {
                0 => (0, format!("with empty {name}")),
                1 => (5, format!("with one element in {name}")),
                _ => (5, format!("with several elements in {name}")),
            })
        }
        Feature::Matches { site: Some(site), set, .. } if set == Feature::NO_MATCH => {
            let site = &program.sites[site as usize];
            Some((4, format!("when no clause matches {}", goal(site.clause, &site.goal))))
        }
        Feature::Matches { set, .. } if set == Feature::NO_MATCH => {
            Some((0, "when no clause matches".to_owned()))
        }
        Feature::Answers(2) => Some((6, "with several answers".to_owned())),
        _ => None,
    }
}

fn verb(test: &Test) -> String {
    match &test.outcome {
        Outcome::Success(_) => String::new(),
        Outcome::Failure => "fails".to_owned(),
        Outcome::Error(ball) => {
            let thrown =
                if let Some(("error", [formal, _])) = ball.as_callable() { formal } else { ball };
            format!("raises {}", thrown.as_callable().map_or("an exception", |(name, _)| name))
        }
        Outcome::Limit(_) => "does not end in time".to_owned(),
        Outcome::Blocked(predicate) => format!("calls {predicate}"),
    }
}

/// Names the tests of one predicate. No two get the same name.
pub(crate) fn name_tests(chosen: &mut [&mut Chosen], program: &Program, mutants: &[Mutant]) {
    let mut sharers: FxHashMap<Result<Feature, usize>, usize> = FxHashMap::default();
    for made in chosen.iter() {
        for duty in made
            .candidate
            .features
            .iter()
            .copied()
            .map(Ok)
            .chain(made.kills.iter().copied().map(Err))
        {
            *sharers.entry(duty).or_default() += 1;
        }
    }
    let mut uses: FxHashMap<String, usize> = FxHashMap::default();
    for made in chosen {
        let verb = verb(&made.test);
        let features = made.candidate.features.iter().filter_map(|&feature| {
            Some((sharers[&Ok(feature)], describe(feature, &made.test, program)?))
        });
        let kills =
            made.kills.iter().filter(|&&mutant| sharers[&Err(mutant)] == 1).map(|&mutant| {
                let Mutant { clause, span, .. } = &mutants[mutant];
                let clause = program.clause(*clause);
                (
                    2,
                    (
                        7,
                        format!(
                            "depends on {}",
                            program.file(clause.file).excerpt(clause.goal_around(*span))
                        ),
                    ),
                )
            });
        let names = features
            .chain(kills)
            .map(|(sharers, (rank, text))| (sharers, rank, joined(&verb, &text)));
        let best =
            names.min_by_key(|(sharers, rank, name)| (uses.contains_key(name), *sharers, *rank));
        let name = best.map_or_else(
            || if verb.is_empty() { "succeeds".to_owned() } else { verb },
            |(_, _, name)| name,
        );
        let count = uses.entry(name.clone()).and_modify(|count| *count += 1).or_insert(1);
        made.test.name = if *count == 1 { name } else { format!("{name}, case {count}") };
    }
}

fn joined(verb: &str, description: &str) -> String {
    match description.strip_prefix("uses ").or(description.strip_prefix("depends on ")) {
        _ if verb.is_empty() => description.to_owned(),
        Some(place) => format!("{verb} in {place}"),
        None => format!("{verb} {description}"),
    }
}
