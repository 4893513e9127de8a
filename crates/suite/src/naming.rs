//! Names each test for what the predicate does, and for the case that sets it apart from the other tests.

use concolog_engine::Fixture;
use concolog_explore::goals::results_of;
use concolog_explore::{Feature, Subject};
use concolog_inputs::first_ill_typed;
use concolog_program::{BranchKind, Label, Program, SourceClause};
use concolog_syntax::{WriteOptions, name_variables, write_term};
use concolog_term::Term;
use rustc_hash::FxHashMap;

use crate::select::Chosen;
use crate::{Outcome, Test};

/// Values that take more characters than this do not go into a name.
const MAX_WIDTH: usize = 44;

/// Such as `when Age >= 18`. Of two that as few tests share, the one with the lower rank says more.
type Case = (u8, String);

struct Namer<'n> {
    program: &'n Program,
    /// How many of the predicate's tests have each feature.
    sharers: FxHashMap<Feature, usize>,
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

    /// `when Shape is circle(R)`, from what the head has for the inputs, if this call itself matches it.
    fn of_head(&self, clause: &SourceClause, subject: &Subject, values: &[Term]) -> Option<String> {
        let head = &clause.rule.head;
        let mut phrases = Vec::new();
        for (position, _) in subject.input_arguments() {
            let (pattern, value) =
                (head.args().get(position)?, &values[subject.input_at(position)?]);
            concolog_term::unifiable(&pattern.shift_vars(value.var_limit()), value).then_some(())?;
            let name = subject.name_of(position);
            phrases.extend(match pattern {
                Term::Var(_) => None,
                Term::Nil => Some(format!("{name} is empty")),
                _ if pattern
                    .as_cons()
                    .is_some_and(|(a, b)| a.as_var().and(b.as_var()).is_some()) =>
                {
                    Some(format!("{name} is not empty"))
                }
                _ => Some(format!("{name} is {}", self.text(pattern, Some(clause)))),
            });
        }
        short(phrases)
    }

    fn text(&self, term: &Term, clause: Option<&SourceClause>) -> String {
        let mut variable_names = name_variables(term);
        for (name, var) in &mut variable_names {
            let written = clause.and_then(|it| it.source.names.iter().find(|it| it.1 == *var));
            *name = written.map_or_else(|| "_".into(), |(name, _)| name.clone());
        }
        let options = WriteOptions { variable_names, priority: 699, ..WriteOptions::listing() };
        write_term(term, &self.program.operators, &options)
    }

    fn of_branch(&self, branch: u32, subject: &Subject, values: &[Term]) -> Option<Case> {
        let point = &self.program.branches[branch as usize];
        let (clause, goal) =
            (self.program.clause(point.clause), || self.source(point.clause, &point.goal));
        let is_own = clause.predicate == subject.signature.predicate;
        let apart = if is_own { 0 } else { 4 };
        Some(match point.kind {
            BranchKind::Entered | BranchKind::Completed if !self.has_siblings(clause) => {
                return None;
            }
            BranchKind::Entered | BranchKind::Completed if is_own => {
                (2, self.of_head(clause, subject, values)?)
            }
            BranchKind::Entered => return None,
            BranchKind::Completed => (
                7,
                format!("by way of {}", self.program.file(clause.file).excerpt(clause.head_span())),
            ),
            BranchKind::Succeeds => (1 + apart, format!("when {}", goal())),
            BranchKind::Fails => (4 + apart, format!("unless {}", goal())),
            BranchKind::Taken => (9, format!("by way of {}", goal())),
        })
    }

    fn of_feature(&self, feature: Feature, subject: &Subject, values: &[Term]) -> Option<Case> {
        let at_site = |site: u32| {
            let site = &self.program.sites[site as usize];
            self.source(site.clause, &site.goal)
        };
        Some(match feature {
            Feature::Branch(branch) => return self.of_branch(branch, subject, values),
            Feature::Boundary { site, difference } => {
                let side = ["just below", "at", "just above"][(difference + 1) as usize];
                (3, format!("{side} the limit of {}", at_site(site)))
            }
            Feature::Length { input, class } => {
                let input = usize::from(input);
                let (name, value) = (subject.target.names.get(input)?, values.get(input)?);
                let part = if matches!(value, Term::String(_)) { "character" } else { "element" };
                match class {
                    0 => (0, format!("when {name} is empty")),
                    1 => (6, format!("when {name} has one {part}")),
                    _ => (6, format!("when {name} has several {part}s")),
                }
            }
            Feature::Matches { site: Some(site), set: Feature::NO_MATCH, .. } => {
                (5, format!("when nothing matches {}", at_site(site)))
            }
            _ => return None,
        })
    }

    /// Says what the inputs are. Of an ill-typed goal, only the one that is to blame matters.
    fn of_inputs(&self, test: &Test, subject: &Subject, values: &[Term]) -> Option<Case> {
        let culprit = first_ill_typed(&subject.target.inputs, values);
        let inputs = subject.target.names.iter().zip(values).enumerate();
        let inputs = inputs.filter(|(position, _)| culprit.is_none_or(|it| it == *position));
        let phrases = inputs.map(|(_, (name, value))| match value {
            Term::Var(_) => format!("{name} is unbound"),
            _ if test.code_lists.contains(value) => {
                let codes = value.list_prefix().0.into_iter().filter_map(Term::as_int);
                let letters = codes.filter_map(|code| char::from_u32(code.try_into().ok()?));
                format!("{name} is {}", self.text(&Term::string(String::from_iter(letters)), None))
            }
            _ => format!("{name} is {}", self.text(value, None)),
        });
        Some((if culprit.is_some() { 0 } else { 6 }, short(phrases.collect())?))
    }

    /// Names for a test, the best first.
    fn names(&self, made: &Chosen, subject: &Subject) -> Vec<String> {
        let values = &made.candidate.values;
        let features = made.candidate.features.iter().filter(|_| made.test.runs());
        let cases = features
            .filter_map(|it| Some((self.sharers[it], self.of_feature(*it, subject, values)?)));
        let is_alone = !subject.target.is_sequence();
        let given =
            self.of_inputs(&made.test, subject, values).filter(|_| is_alone).map(|case| (1, case));
        let mut cases = Vec::from_iter(cases.chain(given));
        cases.sort();
        let (behaviour, context) = (behaviour(&made.test, subject), earlier_calls(&made.test));
        let mut names =
            Vec::from_iter(cases.iter().map(|(_, (_, it))| format!("{behaviour} {it}{context}")));
        names.insert(if context.is_empty() { names.len() } else { 0 }, behaviour + &context);
        names
    }
}

fn short(phrases: Vec<String>) -> Option<String> {
    let text = phrases.join(" and ");
    (1..=MAX_WIDTH).contains(&text.chars().count()).then(|| format!("when {text}"))
}

/// It names no result, so it stays true when an update writes another.
fn behaviour(test: &Test, subject: &Subject) -> String {
    let answers = match &test.outcome {
        _ if test.is_open => return "raises no error".to_owned(),
        Outcome::Success(answers) => answers,
        Outcome::Failure => return "fails".to_owned(),
        Outcome::Error(ball) => {
            let thrown =
                if let Some(("error", [formal, _])) = ball.as_callable() { formal } else { ball };
            let name = thrown.as_callable().map_or("an exception", |(name, _)| name);
            return format!("raises {name}");
        }
        Outcome::Limit(_) => return "does not end in time".to_owned(),
        Outcome::Blocked(predicate) => return format!("calls {predicate}"),
    };
    let names = results_of(&test.goal.term).into_iter();
    let names = Vec::from_iter(
        names.filter_map(|var| Some(test.variable_names.get(var.index())?.as_str())),
    );
    let each = if answers.instances.len() > 1 { "each " } else { "" };
    match &names[..] {
        [] if test.captures_output() => "prints".to_owned(),
        [] if subject.signature.entry.grammar => "accepts the input".to_owned(),
        [] if test.leftovers.is_empty() => "succeeds".to_owned(),
        [] => format!("changes {}", test.leftovers[0].predicate.name),
        [only] => format!("gives {each}{only}"),
        [earlier @ .., last] => format!("gives {each}{} and {last}", earlier.join(", ")),
    }
}

/// Such as ` after start, go 2 times and take`, for a sequence.
fn earlier_calls(test: &Test) -> String {
    let mut calls = test.goal.term.conjuncts();
    let is_look = calls.pop().is_some_and(|it| matches!(it.as_callable(), Some((":", _))));
    let name = |call: &Term| {
        let mut parts = Fixture::call_in(call).subterms().filter_map(Term::as_callable);
        parts.find(|(name, _)| *name != "phrase").map(|(name, _)| name.to_owned())
    };
    let names = Vec::from_iter(calls.into_iter().filter(|_| !is_look).filter_map(name));
    let runs = names.chunk_by(|first, second| first == second).map(|run| match run {
        [first, ..] if first == "assertz" => "facts are added".to_owned(),
        [only] => only.clone(),
        _ => format!("{} {} times", run[0], run.len()),
    });
    match &Vec::from_iter(runs)[..] {
        [] => String::new(),
        [only] => format!(" after {only}"),
        [first, _, _, .., last] => format!(" after {} calls from {first} to {last}", names.len()),
        [earlier @ .., last] => format!(" after {} and {last}", earlier.join(", ")),
    }
}

/// Names the tests of one predicate. No two get the same name.
pub(crate) fn name_tests(chosen: &mut [Chosen], subjects: &[Subject], program: &Program) {
    let mut namer = Namer { program, sharers: FxHashMap::default() };
    for &feature in chosen.iter().flat_map(|made| &made.candidate.features) {
        *namer.sharers.entry(feature).or_default() += 1;
    }
    let mut uses: FxHashMap<String, usize> = FxHashMap::default();
    for made in chosen {
        let mut names = namer.names(made, &subjects[made.candidate.target]);
        let name =
            names.swap_remove(names.iter().position(|name| !uses.contains_key(name)).unwrap_or(0));
        let count = uses.entry(name.clone()).and_modify(|count| *count += 1).or_insert(1);
        made.test.name = if *count == 1 { name } else { format!("{name}, case {count}") };
    }
}
