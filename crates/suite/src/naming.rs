//! Names each test after what it exercises and the others do not.

use concolog_explore::{Feature, Target};
use concolog_inputs::first_ill_typed;
use concolog_program::{BranchKind, Label, Mutant, Program, SourceClause};
use concolog_syntax::{WriteOptions, name_variables, write_term};
use concolog_term::Term;
use rustc_hash::FxHashMap;

use crate::select::Chosen;
use crate::{Outcome, Test};

/// Inputs that take more characters than this do not go into a name.
const MAX_INPUT_WIDTH: usize = 44;

/// A feature, or a mutant by its position.
type Duty = Result<Feature, usize>;

/// What a test is for. Of two that it alone does, the one with the lower rank says more.
struct Purpose {
    rank: u8,
    /// For a test that succeeds.
    plain: String,
    /// To follow a verb such as "fails".
    after_verb: String,
}

impl Purpose {
    fn when(rank: u8, text: String) -> Purpose {
        Purpose { rank, plain: text.clone(), after_verb: text }
    }

    fn place(rank: u8, verb: &str, source: &str) -> Purpose {
        Purpose { rank, plain: format!("{verb} {source}"), after_verb: format!("in {source}") }
    }
}

struct Namer<'n> {
    program: &'n Program,
    mutants: &'n [Mutant],
    /// How many of the predicate's tests have each duty.
    sharers: FxHashMap<Duty, usize>,
}

fn duties(made: &Chosen) -> impl Iterator<Item = Duty> {
    made.candidate.features.iter().copied().map(Ok).chain(made.kills.iter().copied().map(Err))
}

impl Namer<'_> {
    fn source(&self, clause: Label, goal: &Term) -> String {
        let clause = self.program.clause(clause);
        self.program.file(clause.file).excerpt(clause.span_of(goal))
    }

    fn has_siblings(&self, clause: &SourceClause) -> bool {
        let neighbours = [clause.label.0.wrapping_sub(2), clause.label.0]
            .map(|index| self.program.clauses.get(index as usize));
        neighbours.into_iter().flatten().any(|other| other.predicate == clause.predicate)
    }

    fn of_branch(&self, branch: u32) -> Option<Purpose> {
        let point = &self.program.branches[branch as usize];
        let (clause, goal) =
            (self.program.clause(point.clause), || self.source(point.clause, &point.goal));
        Some(match point.kind {
            BranchKind::Entered | BranchKind::Completed if !self.has_siblings(clause) => {
                return None;
            }
            BranchKind::Entered | BranchKind::Completed => Purpose::place(
                2,
                "uses",
                &self.program.file(clause.file).excerpt(clause.head_span()),
            ),
            BranchKind::Succeeds => Purpose::when(1, format!("when {}", goal())),
            BranchKind::Fails => Purpose::when(3, format!("when not {}", goal())),
            BranchKind::Taken => Purpose::when(9, format!("by way of {}", goal())),
        })
    }

    fn of_duty(&self, duty: Duty, target: &Target, values: &[Term]) -> Option<Purpose> {
        let at_site = |site: u32| {
            let site = &self.program.sites[site as usize];
            self.source(site.clause, &site.goal)
        };
        Some(match duty {
            Ok(Feature::Branch(branch)) => {
                return self.of_branch(branch);
            }
            Ok(Feature::Boundary { site, difference }) => {
                let side = ["just below", "at", "just above"][(difference + 1) as usize];
                Purpose::when(4, format!("{side} the limit of {}", at_site(site)))
            }
            Ok(Feature::Length { input, class }) => {
                let (name, value) =
                    (target.names.get(usize::from(input))?, values.get(usize::from(input))?);
                let part = if matches!(value, Term::String(_)) { "character" } else { "element" };
                match class {
                    0 => Purpose::when(0, format!("when {name} is empty")),
                    1 => Purpose::when(5, format!("when {name} has one {part}")),
                    _ => Purpose::when(5, format!("when {name} has several {part}s")),
                }
            }
            Ok(Feature::Matches { site, set: Feature::NO_MATCH, .. }) => match site {
                Some(site) => Purpose::when(4, format!("when no clause matches {}", at_site(site))),
                None => Purpose::when(0, "when no clause matches".to_owned()),
            },
            Ok(Feature::Raises { site: Some(site), .. }) => {
                Purpose::place(1, "reaches", &at_site(site))
            }
            Ok(Feature::Answers(2)) => Purpose::when(6, "with several answers".to_owned()),
            Ok(_) => return None,
            Err(mutant) => {
                let clause = self.program.clause(self.mutants[mutant].clause);
                let span = Some(clause.goal_around(self.mutants[mutant].span))
                    .filter(|span| *span != clause.head_span())?;
                Purpose::place(
                    7,
                    "depends on",
                    &Some(self.program.file(clause.file).excerpt(span))
                        .filter(|goal| goal != "!" && !goal.ends_with("..."))?,
                )
            }
        })
    }

    /// Says what the inputs are. Of an ill-typed goal, only the one that is to blame matters.
    fn of_inputs(&self, target: &Target, values: &[Term]) -> Option<Purpose> {
        let culprit = first_ill_typed(&target.inputs, values);
        let inputs = target
            .names
            .iter()
            .zip(values)
            .enumerate()
            .filter(|(position, _)| culprit.is_none_or(|culprit| culprit == *position));
        let phrases = inputs.map(|(_, (name, value))| match value {
            Term::Var(_) => format!("{name} is unbound"),
            _ => format!(
                "{name} is {}",
                write_term(
                    value,
                    &self.program.operators,
                    &WriteOptions {
                        variable_names: name_variables(value),
                        priority: 699,
                        ..WriteOptions::listing()
                    }
                )
            ),
        });
        let text = phrases.collect::<Vec<_>>().join(" and ");
        (1..=MAX_INPUT_WIDTH)
            .contains(&text.chars().count())
            .then(|| Purpose::when(8, format!("when {text}")))
    }

    /// Names for a test, the best first.
    fn names(&self, made: &Chosen, target: &Target) -> Vec<String> {
        let values = &made.candidate.values;
        let is_telling = |duty: &Duty| {
            made.test.runs() && (made.test.well_typed || matches!(duty, Ok(Feature::Branch(_))))
        };
        let purposes = duties(made)
            .filter(is_telling)
            .filter_map(|duty| Some((self.sharers[&duty], self.of_duty(duty, target, values)?)));
        let mut purposes: Vec<(usize, Purpose)> =
            purposes.chain(self.of_inputs(target, values).map(|purpose| (1, purpose))).collect();
        purposes.sort_by_key(|(sharers, purpose)| (*sharers, purpose.rank));
        let (verb, context) = (verb(&made.test), earlier_calls(target));
        let names = purposes.into_iter().map(|(_, purpose)| {
            verb.as_ref().map_or(purpose.plain, |verb| format!("{verb} {}", purpose.after_verb))
        });
        let bare = verb.clone().unwrap_or_else(|| "succeeds".to_owned());
        let names: Vec<String> = if context.is_empty() {
            names.chain([bare]).collect()
        } else {
            [bare].into_iter().chain(names).collect()
        };
        names.into_iter().map(|name| name + &context).collect()
    }
}

fn verb(test: &Test) -> Option<String> {
    Some(match &test.outcome {
        _ if test.is_open => "raises no error".to_owned(),
        Outcome::Success(_) => return None,
        Outcome::Failure => "fails".to_owned(),
        Outcome::Error(ball) => {
            let thrown =
                if let Some(("error", [formal, _])) = ball.as_callable() { formal } else { ball };
            format!("raises {}", thrown.as_callable().map_or("an exception", |(name, _)| name))
        }
        Outcome::Limit(_) => "does not end in time".to_owned(),
        Outcome::Blocked(predicate) => format!("calls {predicate}"),
    })
}

/// Such as ` after push and push`, for a sequence.
fn earlier_calls(target: &Target) -> String {
    let Some((",", [earlier, _])) = target.template.as_callable() else { return String::new() };
    let calls = earlier
        .subterms()
        .filter_map(Term::as_callable)
        .map(|(name, _)| name)
        .filter(|name| ![",", "phrase"].contains(name));
    format!(" after {}", calls.collect::<Vec<_>>().join(" and "))
}

/// Names the tests of one predicate. No two get the same name.
pub(crate) fn name_tests(
    chosen: &mut [Chosen],
    targets: &[Target],
    program: &Program,
    mutants: &[Mutant],
) {
    let mut namer = Namer { program, mutants, sharers: FxHashMap::default() };
    for duty in chosen.iter().flat_map(duties) {
        *namer.sharers.entry(duty).or_default() += 1;
    }
    let mut uses: FxHashMap<String, usize> = FxHashMap::default();
    for made in chosen {
        let mut names = namer.names(made, &targets[made.candidate.target]);
        let name =
            names.swap_remove(names.iter().position(|name| !uses.contains_key(name)).unwrap_or(0));
        let count = uses.entry(name.clone()).and_modify(|count| *count += 1).or_insert(1);
        made.test.name = if *count == 1 { name } else { format!("{name}, case {count}") };
    }
}
