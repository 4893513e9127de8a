//! What makes a goal worth keeping as a test.

use concolog_constraint::{Fact, Guard, Operand, Path, Relation, Site, Step};
use concolog_engine::{CallOutcome, End, Run};
use concolog_inputs::{hash_of, is_plain, is_special, stable_hash};
use concolog_program::{BranchKind, Label, Program};
use concolog_syntax::writeq;
use concolog_term::{Term, VarId};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Feature {
    /// One of the program's branch points, which include the entry to each clause.
    Branch(u32),
    /// A set of matching clauses at a call site, by its hash.
    Matches { site: Option<u32>, predicate: Label, set: u64 },
    /// A branch point in a run that shows what it is good for. A goal that fails shows little of the
    /// clauses that it has used, and one with special values shows little of what they compute.
    Shown { branch: u32, succeeds: bool, plain: bool },
    /// An outcome of a test on the input that a built-in makes, such as `0 is N mod 4`.
    /// One that is made with several constants in place of that 4 counts for each.
    Decides { site: Site, constant: u8, held: bool, succeeds: bool, plain: bool },
    /// A part of the input is a constant that a built-in or a library has compared it with.
    Meets { site: u32, constant: u8, succeeds: bool },
    /// The goal fails, and differs from one that succeeds only in what this call site looks at.
    Rejects { site: u32, constant: u8 },
    /// An operation, by its hash, on operands that are not special, in a goal that succeeds.
    Computes(u64),
    /// A comparison whose sides differ by this much: it is the last value on one side of the boundary.
    Boundary { site: u32, difference: i8 },
    /// The goal has no answer, one, or (as 2) several.
    Answers(u8),
    /// An output of the first answer is this atom or string, by its hash, which a clause spells out.
    Gives(u64),
    /// The goal raises an error of this kind from this call site.
    Raises { site: Option<u32>, kind: u64 },
    /// An input is a list or a text of no element, one, or (as 3) at least three that all differ.
    Length { input: u8, class: u8 },
    /// The same for several elements, in a goal that succeeds.
    Handles { input: u8 },
    /// An input has parts.
    Kind { input: u8, is_list: bool },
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
        matches!(
            self,
            Feature::Answers(_)
                | Feature::Length { .. }
                | Feature::Handles { .. }
                | Feature::Kind { .. }
        )
    }

    /// For a feature of a failing goal, its like in one that succeeds.
    pub(crate) fn in_success(self) -> Option<Feature> {
        match self {
            Feature::Branch(branch) => {
                Some(Feature::Shown { branch, succeeds: true, plain: false })
            }
            Feature::Meets { site, constant, .. } => {
                Some(Feature::Meets { site, constant, succeeds: true })
            }
            Feature::Decides { site, constant, held, plain: false, .. } => {
                Some(Feature::Decides { site, constant, held, succeeds: true, plain: false })
            }
            _ => None,
        }
    }

    /// Whether only a run with shadows can tell that a goal has it.
    pub fn needs_path(self) -> bool {
        matches!(
            self,
            Feature::Boundary { .. }
                | Feature::Decides { .. }
                | Feature::Meets { .. }
                | Feature::Rejects { .. }
                | Feature::Computes(_)
        )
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

/// The features of a run as far as a test can assert it. One that was stopped, or lacked input, has none.
pub fn features_of(run: &Run, values: &[Term], program: &Program) -> Vec<Feature> {
    let observation = &run.observation;
    let (branches, calls) = match (&run.end, run.answers.is_empty()) {
        (End::Stopped(_), true) => return Vec::new(),
        _ if crate::lacks_input(run, values) => return Vec::new(),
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
    features.extend(named_results(run, values, program));
    let lengths = values
        .iter()
        .enumerate()
        .filter_map(|(input, value)| Some((input as u8, length_class(value)?)));
    let (succeeds, path) = (!run.answers.is_empty(), &run.recording.path);
    for (input, class) in lengths {
        features.push(Feature::Length { input, class });
        features.extend((succeeds && class == 3).then_some(Feature::Handles { input }));
    }
    features.extend(
        (0..)
            .zip(values)
            .filter(|(_, it)| !it.args().is_empty())
            .map(|(input, it)| Feature::Kind { input, is_list: it.as_cons().is_some() }),
    );
    features.extend(path.steps.iter().filter_map(|step| boundary(step, path, program)));
    if succeeds || run.end == End::Exhausted {
        let plain = is_plain(values);
        features.extend(shown(&observation.branches[..branches], succeeds, plain, program));
        features.extend(decisions(path, succeeds, plain));
        features.extend(path.steps.iter().flat_map(|step| constants_met(step, succeeds)));
        features.extend(computations(path).filter(|_| succeeds));
    }
    features.sort_unstable();
    features.dedup();
    features
}

/// Entering a clause does not show that it gave the answer. The constant in the answer does.
fn named_results(run: &Run, values: &[Term], program: &Program) -> Vec<Feature> {
    let points = run.observation.branches.iter().map(|&id| &program.branches[id as usize]);
    let entered = points.filter(|point| point.kind == BranchKind::Entered);
    let is_spelled_out = |result: &&Term| {
        let mut rules = entered.clone().map(|point| &program.clause(point.clause).rule);
        rules.any(|rule| rule.head.subterms().chain(rule.body.subterms()).any(|it| it == *result))
    };
    let results = run.answers.iter().take(1).flat_map(|answer| answer.term.args());
    results
        .filter(|result| {
            matches!(result, Term::Atom(_) | Term::String(_)) && !values.contains(result)
        })
        .filter(is_spelled_out)
        .map(|result| Feature::Gives(hash_of(result)))
        .collect()
}

fn shown(
    branches: &[u32],
    succeeds: bool,
    plain: bool,
    program: &Program,
) -> impl Iterator<Item = Feature> {
    let is_outcome = |branch: u32| {
        !matches!(
            program.branches[branch as usize].kind,
            BranchKind::Entered | BranchKind::Completed
        )
    };
    branches.iter().flat_map(move |&branch| {
        let wanted = [(false, succeeds), (true, plain && (succeeds || is_outcome(branch)))];
        wanted.into_iter().filter(|(_, is_so)| *is_so).map(move |(plain, _)| Feature::Shown {
            branch,
            succeeds,
            plain,
        })
    })
}

/// A counter can make one site use any number of constants, so only so many are told apart.
fn class_of(constant: &Term) -> u8 {
    constant.as_int().map_or_else(
        || 16 + stable_hash(writeq(constant).bytes()) % 200,
        |number| number.rem_euclid(11) as u64,
    ) as u8
}

/// Type tests are left out, since only ill-typed goals fail them.
fn decisions(path: &Path, succeeds: bool, plain: bool) -> Vec<Feature> {
    let mut features = Vec::new();
    let mut computed_with: FxHashMap<VarId, u8> = FxHashMap::default();
    for step in &path.steps {
        for test in step.branches.iter().filter(|branch| branch.target == 0) {
            let subject = match &test.guard {
                Guard::HasKind(..) => continue,
                Guard::Compare(Operand::Var(var), ..) | Guard::Compare(.., Operand::Var(var)) => {
                    Some(var)
                }
                Guard::Matches(pattern) => pattern.equations.first().map(|(var, _)| var),
                _ => None,
            };
            let constant =
                subject.and_then(|var| computed_with.get(var)).copied().unwrap_or_default();
            features.extend([false, plain].map(|plain| Feature::Decides {
                site: step.site,
                constant,
                held: test.held,
                succeeds,
                plain,
            }));
        }
        for fact in &step.facts {
            if let Fact::Value(var, _, operands) = fact
                && let Some(Operand::Number(number)) = operands.last()
            {
                computed_with.insert(*var, class_of(&number.clone().into()));
            }
        }
    }
    features
}

/// The user's own clause heads are left out, since each of those is a feature already.
fn constants_met(step: &Step, succeeds: bool) -> impl Iterator<Item = Feature> {
    let held = step.branches.iter().filter(|branch| branch.held && !branch.is_of_labelled_clause());
    let constants = held.filter_map(|branch| match &branch.guard {
        Guard::Matches(pattern) => {
            let mut parts = pattern.equations.iter().flat_map(|(_, term)| term.subterms());
            parts
                .find(|part| matches!(part, Term::Atom(_) | Term::String(_) | Term::Number(_)))
                .cloned()
        }
        _ => None,
    });
    constants.filter_map(move |constant| {
        Some(Feature::Meets { site: step.site.goal?, constant: class_of(&constant), succeeds })
    })
}

/// The feature of a goal that fails because it was made to leave a successful path at this step.
pub(crate) fn rejection(step: &Step) -> Option<Feature> {
    let constant = match constants_met(step, false).next() {
        Some(Feature::Meets { constant, .. }) => constant,
        _ => u8::MAX,
    };
    Some(Feature::Rejects { site: step.site.goal?, constant })
}

fn computations(path: &Path) -> impl Iterator<Item = Feature> {
    path.steps.iter().flat_map(|step| &step.facts).filter_map(|fact| {
        let Fact::Value(_, operation, operands) = fact else { return None };
        let is_ordinary = |operand: &Operand| !matches!(operand, Operand::Var(var) if is_special(&path.values[var.index()]));
        let shape: Vec<bool> = operands.iter().map(|operand| matches!(operand, Operand::Var(_))).collect();
        operands.iter().all(is_ordinary).then(|| Feature::Computes(hash_of((operation, shape))))
    })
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
        Operand::Var(var) => match path.values.get(var.index())? {
            Term::Number(number) => Some(number.to_float()),
            _ => None,
        },
        Operand::Number(number) => Some(number.to_float()),
    };
    // Between floats, anything up to 1 counts as the nearest value.
    let gap = Some(value(left)? - value(right)?).filter(|gap| gap.abs() <= 1.0)?;
    let difference = i8::from(gap > 0.0) - i8::from(gap < 0.0);
    differences
        .contains(&difference)
        .then_some(Feature::Boundary { site: step.site.goal?, difference })
}
