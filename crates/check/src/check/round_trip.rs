//! What one direction makes and the other does not take back: of a grammar, a relation or a pair of predicates.

use std::ops::ControlFlow;

use concolog_engine::{End, Goal, Run, RunOptions};
use concolog_explore::{
    Options, Plan, Purpose, Role, Searched, Subject, Survey, Target, Worker, goals,
};
use concolog_inputs::cost;
use concolog_program::{Mode, PredicateKey, Program, Signature};
use concolog_term::{Term, Type};

use super::Traced;
use super::case::GUESSED_TYPES;
use super::steadfast::as_text;
use crate::finding::cause_in;
use crate::runner::{Runner, has_plain_answers, has_unthrown_error};
use crate::{Behaviour, Example, Finding, Kind, Place};

/// The first word makes what the second takes back.
const INVERSES: [(&str, &str); 6] = [
    ("encode", "decode"),
    ("encrypt", "decrypt"),
    ("compress", "decompress"),
    ("pack", "unpack"),
    ("serialize", "deserialize"),
    ("escape", "unescape"),
];

/// The names that the inverse of a predicate may have.
fn inverse_names(name: &str) -> Vec<String> {
    let words = Vec::from_iter(name.split('_'));
    let swapped =
        INVERSES.iter().filter(|(there, _)| words.contains(there)).map(|(there, back)| {
            Vec::from_iter(words.iter().map(|word| if word == there { back } else { *word }))
                .join("_")
        });
    let turned = name.split_once("_to_").map(|(from, to)| format!("{to}_to_{from}"));
    swapped.chain(turned).collect()
}

/// The goal that is to take back what an answer has made, and the value that it should give.
type Return = (Goal, Option<Term>);

struct Trip<'t> {
    there: Target,
    subject: &'t Subject,
    /// The other documented modes of the predicate, and those of its inverse.
    backs: Vec<Target>,
    inverse: Option<Signature>,
}

impl Trip<'_> {
    fn returns(&self, answer: &Term) -> Vec<Return> {
        let backs =
            self.backs.iter().filter_map(|it| Some((it.goal(&it.values_in(answer)?), None)));
        let inverse = self.inverse.iter().filter_map(|it| {
            let [given, made] = answer.args() else { return None };
            let term = Term::compound(&it.predicate.name, [made.clone(), Term::var(0)]);
            Some((Goal { module: it.predicate.module.clone(), term }, Some(given.clone())))
        });
        backs.chain(inverse).collect()
    }

    fn judge(&self, runner: &mut Runner, values: &[Term]) -> Option<Traced> {
        let (program, goal) = (runner.program, self.there.goal(values));
        let is_plain =
            |run: &Run| !run.unstable && run.changes.is_empty() && has_plain_answers(run);
        let made = Some(runner.run(&goal)).filter(is_plain)?;
        let answer = made.answers.first().map(|it| &it.term).filter(|it| it.is_ground())?;
        let (back, run) = self.returns(answer).into_iter().find_map(|(back, expected)| {
            let run = Some(runner.run(&back)).filter(is_plain)?;
            let gives = |it: &Term| {
                run.answers.iter().any(|answer| as_text(&answer.term.args()[1]) == as_text(it))
            };
            let is_lost = run.end == End::Exhausted
                && expected.as_ref().map_or(run.answers.is_empty(), |it| !gives(it));
            is_lost.then_some((back, run))
        })?;
        let (predicate, subject) = (&self.subject.signature.predicate, self.subject);
        let taker = self.inverse.as_ref().filter(|it| {
            back.term.as_callable().is_some_and(|(name, _)| name == &*it.predicate.name)
        });
        let message = match taker {
            Some(inverse) => {
                format!("{} does not take back what {predicate} makes", inverse.predicate)
            }
            None => format!("{predicate} does not take back what it makes in another mode"),
        };
        let is_declared = self.there.inputs.iter().zip(values).all(|(input, value)| {
            input.declared != Type::ANY && input.declared.open_parts(value).is_empty()
                || taker.is_none() && value.as_int().is_some() && input.preferred != Type::ANY
        });
        let may_lose =
            taker.is_some() && !run.answers.is_empty() && predicate.name.contains("_to_");
        let (key, back) = (taker.map_or(predicate, |it| &it.predicate), (back, run));
        let finding = lost_on(program, key, (goal, made), &back, message)?
            .unless((!is_declared || subject.takes_closure()).then_some(GUESSED_TYPES))
            .unless(may_lose.then_some("the conversion may be meant to lose something"));
        Some(Traced::new(finding, program, &back.1))
    }
}

/// What a grammar has parsed is a value of its own making, so it must generate a text for it that it parses alike.
fn of_parser(
    worker: &mut Worker,
    options: &Options,
    plan: &Plan,
    searched: &Searched,
) -> Option<Traced> {
    let (subject, key) = (&searched.subject, &searched.subject.signature.predicate);
    let generates =
        |it: &Signature| !it.inferred && it.entry.arguments.iter().all(|it| it.mode != Mode::Out);
    plan.analysis.signatures(key).iter().any(generates).then_some(())?;
    let is_plain = |run: &Run| !run.unstable && run.changes.is_empty() && has_plain_answers(run);
    // The generator has paths of its own, so the two are searched together.
    let (mut inputs, mut both) = (searched.inputs.clone(), subject.target.typed());
    let back = [both.template.args()[0].clone(), Term::var(both.names.len() as u32)];
    both.template = goals::all([both.template, Term::compound("phrase", back)]);
    both.names.push("Output".into());
    let seeds =
        searched.finds.iter().filter(|(_, succeeds)| *succeeds).map(|it| it.0.clone()).collect();
    let mut search = Options { max_answers: 1, ..options.clone() };
    search.limits.interrupt = options.share(0.5).finish;
    Survey::new(worker, search, &|_| {}).search(
        vec![(both, seeds)],
        options.tuning.round_trip_work,
        &mut |_, found| {
            inputs.extend((found.well_typed && found.new_path).then(|| found.values.clone()));
            ControlFlow::Continue(())
        },
    );
    inputs.sort_by_cached_key(|values| cost(values));
    let runner = &mut Runner::new(worker, options);
    let (mut works, mut lost, finish) = (false, None, &runner.options.finish);
    for values in inputs.iter().take_while(|_| !finish.is_due()) {
        let goal = subject.target.goal(values);
        let parsed = runner.run(&goal);
        let Some(answer) =
            parsed.answers.first().filter(|it| is_plain(&parsed) && it.term.is_ground())
        else {
            continue;
        };
        let rule = &answer.term.args()[0];
        let with_list = |rule: &Term, list: Term| Goal {
            term: Term::compound("phrase", [rule.clone(), list]),
            ..goal.clone()
        };
        let back = with_list(rule, Term::var(0));
        let made =
            runner.machine.run(&back, &RunOptions { max_answers: 1, ..runner.run_options() });
        let text = made.answers.first().map(|it| &it.term.args()[1]).filter(|it| it.is_ground());
        let miss = match text {
            Some(text) if is_plain(&made) => {
                works = true;
                let again = with_list(&goal.term.args()[0], text.clone());
                let run = runner.run(&again);
                let is_alike =
                    run.answers.iter().any(|it| as_text(&it.term.args()[0]) == as_text(rule));
                (run.end == End::Exhausted && is_plain(&run) && !is_alike)
                    .then(|| ((back, made.clone()), (again, run)))
            }
            _ => (made.has_failed() || has_unthrown_error(&made))
                .then_some(((goal, parsed), (back, made))),
        };
        // Another value may be the same one in other words, so no answer at all tells more.
        lost.take_if(|(_, (_, run)): &mut (_, (_, Run))| {
            !run.answers.is_empty() && miss.as_ref().is_some_and(|it| it.1.1.answers.is_empty())
        });
        lost = lost.or(miss);
    }
    let (there, back) = lost.filter(|_| works)?;
    let may_lose = subject.input_arguments().next().is_some() || !back.1.answers.is_empty();
    let finding = lost_on(
        runner.program,
        key,
        there,
        &back,
        format!("{key} does not take back what it makes in another mode"),
    )?;
    Some(Traced::new(
        finding.unless(may_lose.then_some("the text may be meant to lose something")),
        runner.program,
        &back.1,
    ))
}

fn lost_on(
    program: &Program,
    predicate: &PredicateKey,
    (goal, made): (Goal, Run),
    (back, run): &(Goal, Run),
    message: String,
) -> Option<Finding> {
    let (first, second) = (Behaviour::of(&made), Behaviour::of(run));
    let there = first.witness(&goal, 1);
    let witness = goals::all([
        there.clone(),
        second.witness(back, run.answers.len() + 1).shift_vars(there.var_limit()),
    ]);
    let place = Place::of_predicate(program, predicate)?;
    let finding = Finding::new(Kind::RoundTrip, place, cause_in(predicate, "round trip"), message);
    let example = |goal, behaviour| Example { goal, variable_names: Vec::new(), behaviour };
    let (contrast, example) =
        (Some(("made by", example(goal, first))), Some(example(back.clone(), second)));
    Some(Finding {
        example,
        contrast,
        ..finding.expecting("the value that it was made from").witnessed_by(witness)
    })
}

pub(super) fn finding(
    worker: &mut Worker,
    options: &Options,
    plan: &Plan,
    searched: &Searched,
) -> Option<Traced> {
    let (subject, signature) = (&searched.subject, &searched.subject.signature);
    let (target, key) = (&subject.target, &signature.predicate);
    let is_grammar = signature.entry.grammar;
    let has_input = subject.input_arguments().next().is_some();
    if subject.role != Role::Plain || subject.purpose != Purpose::Mode {
        return None;
    }
    if is_grammar && subject.has_outputs() {
        return of_parser(worker, options, plan, searched);
    }
    if !has_input || !is_grammar && !subject.has_outputs() {
        return None;
    }
    let there = if is_grammar { target.generating() } else { target.clone() };
    let documented = plan.analysis.signatures(key).into_iter().filter(|it| !it.inferred);
    let mut backs = Vec::from_iter(documented.flat_map(|it| Target::of(&it, false)));
    // Only a mode that is given all that was made, and nothing else, is the way back.
    backs.retain(|back| {
        let back = Subject { target: back.clone(), ..subject.clone() };
        let mut arguments = 0..signature.entry.arguments.len();
        let is_turned = |at: &usize| back.is_input(*at) != subject.is_input(*at);
        (arguments.clone().any(|at| is_turned(&at) && subject.is_input(at)))
            && arguments.all(|at| is_turned(&at) || subject.is_input(at))
    });
    let modes = |it: &Signature| Vec::from_iter(it.entry.arguments.iter().map(|it| it.mode));
    let names = inverse_names(&key.name);
    let is_function = |it: &Signature| modes(it) == [Mode::In, Mode::Out] && !it.entry.grammar;
    let mut others = plan
        .analysis
        .default_entries()
        .into_iter()
        .filter(|it| names.iter().any(|name| **name == *it.name));
    let inverse = others
        .find_map(|it| plan.analysis.signatures(&it).into_iter().find(is_function))
        .filter(|_| is_function(signature));
    if backs.is_empty() && inverse.is_none() {
        return None;
    }
    let runner = &mut Runner::new(worker, options);
    let trip = Trip { there, subject, backs, inverse };
    let mut inputs =
        Vec::from_iter(searched.inputs.iter().map(|it| it[..trip.there.inputs.len()].to_vec()));
    let mut sampler = runner.options.sampler(0, &[]);
    inputs.extend(sampler.edges(&trip.there.inputs, runner.options.tuning.edge_goals));
    inputs.retain(|values| trip.there.allows(values) && trip.there.is_well_typed(values));
    inputs.sort_by_cached_key(|values| cost(values));
    inputs.dedup();
    let finish = &runner.options.finish;
    inputs.iter().take_while(|_| !finish.is_due()).find_map(|values| trip.judge(runner, values))
}
