//! What makes a goal worth keeping as a test.

use concolog_constraint::{Guard, Operand, Path, Relation, Step};
use concolog_engine::{CallOutcome, End, Run};
use concolog_program::{Label, Program};
use concolog_term::{Number, Term};

use crate::route::hash_of;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Feature {
    /// One of the program's branch points, which include the entry to each clause.
    Branch(u32),
    /// A set of matching clauses at a call site, by its hash.
    Matches { site: Option<u32>, predicate: Label, set: u64 },
    /// A comparison whose sides differ by this much: it is the last value on one side of the boundary.
    Boundary { site: u32, difference: i8 },
    /// The goal has no answer, one, or (as 2) several.
    Answers(u8),
    /// The goal raises an error of this kind from this call site.
    Raises { site: Option<u32>, kind: u64 },
    /// An input is a list or a text of no element, one, or (as 3) at least three that all differ.
    Length { input: u8, class: u8 },
}

impl Feature {
    /// The `set` of a call that no clause matches.
    pub const NO_MATCH: u64 = 0;
    /// A call that is not written at its site, such as one that `maplist/2` makes, counts as from outside.
    pub fn of_call(call: &CallOutcome, program: &Program) -> Feature {
        let callee = &program.clause(call.predicate).predicate;
        let is_written = |site: &u32| {
            program.sites[*site as usize]
                .goal
                .as_callable()
                .is_some_and(|(name, args)| name == &*callee.name && args.len() == callee.arity)
        };
        let set = if call.matched.is_empty() { Feature::NO_MATCH } else { hash_of(&call.matched) };
        Feature::Matches { site: call.site.filter(is_written), predicate: call.predicate, set }
    }

    /// Whether it is about the goal, and so counts again for each target.
    pub fn is_of_goal(self) -> bool {
        matches!(self, Feature::Answers(_) | Feature::Length { .. })
    }
}

/// The features that say which code was run.
pub fn code_features(branches: &[u32], calls: &[CallOutcome], program: &Program) -> Vec<Feature> {
    branches
        .iter()
        .copied()
        .map(Feature::Branch)
        .chain(calls.iter().map(|call| Feature::of_call(call, program)))
        .collect()
}

/// The features of a run as far as a test can assert it. A stopped run has none.
pub fn features_of(run: &Run, values: &[Term], program: &Program) -> Vec<Feature> {
    let observation = &run.observation;
    let (branches, calls) = match (&run.end, run.answers.is_empty()) {
        (End::Stopped(_), true) => return Vec::new(),
        (End::Exhausted, _) | (_, true) => (observation.branches.len(), observation.calls.len()),
        _ => observation.lengths_at_last_answer,
    };
    let mut features =
        code_features(&observation.branches[..branches], &observation.calls[..calls], program);
    features.push(match &run.end {
        End::Error(ball) if run.answers.is_empty() => {
            Feature::Raises { site: observation.thrown_at, kind: error_kind(ball) }
        }
        _ => Feature::Answers(run.answers.len().min(2) as u8),
    });
    let lengths = values
        .iter()
        .enumerate()
        .filter_map(|(input, value)| Some((input as u8, length_class(value)?)));
    features.extend(lengths.map(|(input, class)| Feature::Length { input, class }));
    let path = &run.recording.path;
    features.extend(path.steps.iter().filter_map(|step| boundary(step, path, program)));
    features.sort_unstable();
    features.dedup();
    features
}

fn error_kind(ball: &Term) -> u64 {
    let name = |term: &Term| term.as_callable().map(|(name, args)| hash_of((name, args.len())));
    match ball.as_callable() {
        Some(("error", [formal, _])) => hash_of((
            name(formal),
            formal.args().first().filter(|_| formal.args().len() > 1).and_then(name),
        )),
        _ => hash_of(name(ball)),
    }
}

fn length_class(value: &Term) -> Option<u8> {
    fn class<T: Ord>(mut items: Vec<T>) -> Option<u8> {
        let length = items.len();
        items.sort_unstable();
        items.dedup();
        match length {
            0 | 1 => Some(length as u8),
            _ => (length >= 3 && items.len() == length).then_some(3),
        }
    }
    match value {
        Term::String(text) => class(text.chars().collect()),
        _ => class(value.as_list()?),
    }
}

/// The two sides of a step that is an inequality written by the user, and the differences between
/// them that lie next to its boundary.
pub(crate) fn inequality<'s>(
    step: &'s Step,
    program: &Program,
) -> Option<(&'s Operand, &'s Operand, [i8; 2])> {
    let Guard::Compare(left, relation, right) = &step.branches.first()?.guard else { return None };
    let goal = &program.sites.get(step.site.goal? as usize)?.goal;
    let differences = match (relation, goal.as_callable()?.0) {
        (Relation::Less, "<") | (Relation::GreaterOrEqual, ">=") => [-1, 0],
        (Relation::Greater, ">") | (Relation::LessOrEqual, "=<") => [0, 1],
        _ => return None,
    };
    Some((left, right, differences))
}

fn boundary(step: &Step, path: &Path, program: &Program) -> Option<Feature> {
    let (left, right, differences) = inequality(step, program)?;
    let value = |operand: &Operand| match operand {
        Operand::Var(var) => path.values.get(var.index())?.as_int(),
        Operand::Number(Number::Int(value)) => Some(*value),
        Operand::Number(_) => None,
    };
    let difference = i8::try_from(value(left)?.checked_sub(value(right)?)?).ok()?;
    differences
        .contains(&difference)
        .then_some(Feature::Boundary { site: step.site.goal?, difference })
}
