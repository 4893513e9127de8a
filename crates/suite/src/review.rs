//! Holds a suite that was generated earlier against the program as it is now.

use concolog_engine::{Change, End, Fixture, Goal, Machine, RunOptions, Stop, TestResult, Verdict};
use concolog_explore::{Coverage, Feature, Target, Worker};
use concolog_program::{FileId, PredicateKey, Program, Signature};
use concolog_syntax::{LineIndex, ReadTerm, writeq};
use concolog_term::{Atom, Term};
use rustc_hash::FxHashSet;

use crate::authorship::{Authorship, Tested, format_of};
use crate::calling::Callings;
use crate::outline::{Outline, Unit, WrittenTest, rule_head};
use crate::{EntryTests, Measurement, Options, Outcome, Suite, Test, Undo};

/// The name of the predicate with which a generated unit puts the program's state back.
pub const RESET_STATE: &str = "reset_state";

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Standing {
    Holds,
    /// It passes, but its options may no longer keep the run clean. It is recorded again to see.
    Loose,
    /// It fails for this reason.
    Fails(String),
    /// The program no longer offers this predicate, which a generated test calls.
    Gone(String),
}

pub struct Reviewed {
    /// The position of its unit, and its position there.
    pub place: (usize, usize),
    pub line: usize,
    /// It is as concolog wrote it. No other test is ever changed.
    pub is_generated: bool,
    pub standing: Standing,
    /// What its goal does now, unless the test is of a kind that only a person can write.
    pub now: Option<Test>,
}

pub struct Review {
    pub text: String,
    pub outline: Outline,
    pub authorship: Authorship,
    pub tests: Vec<Reviewed>,
    /// The failures of tests that are not among those, such as one that a macro makes.
    pub other_failures: Vec<TestResult>,
    /// The units whose generated `reset_state` puts back another state than the program now starts with.
    pub stale_units: Vec<usize>,
    pub undo: Undo,
    pub tested: Tested,
}

/// The predicate that a call from `user` names, and its module if the call gives one.
pub(crate) fn callee(call: &Term) -> Option<(Option<&Atom>, &str, usize)> {
    let call = Fixture::call_in(call);
    let (module, call) = match call.as_callable()? {
        (":", [Term::Atom(module), inner]) => (Some(module), inner.conjuncts().pop()?),
        _ => (None, call),
    };
    match call.as_callable()? {
        ("phrase", [body, _, ..]) => {
            body.as_callable().map(|(name, args)| (module, name, args.len() + 2))
        }
        (name, args) => Some((module, name, args.len())),
    }
}

/// Whether an option is one that concolog writes, so that writing it again loses nothing.
fn is_generated_option(option: &Term) -> bool {
    match option.as_callable() {
        Some(("setup" | "cleanup", [goal])) => goal.conjuncts().iter().all(|step| {
            matches!(step.as_callable(), Some((RESET_STATE | "abolish_all_tables", [])))
        }),
        Some(("forall" | "condition" | "fixme" | "blocked" | "sto", _)) => false,
        _ => true,
    }
}

fn reset_of(unit: &Unit) -> Option<&ReadTerm> {
    unit.helpers.iter().find(|helper| rule_head(helper) == Some((RESET_STATE, &[])))
}

/// A person's test either holds or fails, and one that the engine cannot run is taken to hold.
fn standing_of_personal(result: Option<&TestResult>) -> Standing {
    match result.map(|result| &result.verdict) {
        Some(Verdict::Failed(reason) | Verdict::Rejected(reason)) => {
            Standing::Fails(reason.clone())
        }
        Some(verdict @ Verdict::Stopped(stop)) if verdict.is_failure() => {
            Standing::Fails(stop.to_string())
        }
        _ => Standing::Holds,
    }
}

struct Reviewer<'r> {
    worker: Worker<'r>,
    callings: Callings,
    text: &'r str,
    options: &'r Options,
}

impl Reviewer<'_> {
    fn review(
        &mut self,
        test: &WrittenTest,
        result: Option<&TestResult>,
    ) -> (Standing, Option<Test>) {
        let verdict = result.map(|result| &result.verdict);
        if verdict != Some(&Verdict::Passed)
            && let Some(gone) =
                self.calls(test).iter().find_map(|call| self.missing_predicate(call))
        {
            return (Standing::Gone(gone), None);
        }
        // A goal that has passed the limit once need not be given as long again.
        let steps =
            result.filter(|it| !matches!(it.verdict, Verdict::Stopped(_))).map(|it| it.steps);
        let now = self.record(test, steps.unwrap_or(0));
        let standing = match verdict {
            Some(Verdict::Failed(reason) | Verdict::Rejected(reason)) => {
                Standing::Fails(reason.clone())
            }
            Some(Verdict::Stopped(Stop::Unsupported(_))) => Standing::Holds,
            Some(Verdict::Stopped(Stop::Blocked(_))) if now.is_none() => Standing::Holds,
            Some(Verdict::Stopped(stop)) => Standing::Fails(stop.to_string()),
            _ => now.as_ref().map_or(Standing::Holds, |now| self.cleanliness(test, now)),
        };
        (standing, now)
    }

    /// With the engine's fixtures in place of the unit's, unless the program has taken their names.
    fn calls(&self, test: &WrittenTest) -> Vec<Term> {
        let mut keys = self.worker.program.clauses.iter().map(|clause| &clause.predicate);
        let is_taken = keys.any(|key| key.arity == 2 && Fixture::named(&key.name).is_some());
        test.calls()
            .into_iter()
            .map(|it| if is_taken { it.clone() } else { Fixture::private(it) })
            .collect()
    }

    fn missing_predicate(&mut self, call: &Term) -> Option<String> {
        let (_, name, arity) = callee(call)?;
        let options =
            RunOptions { limits: self.options.search.limits.clone(), ..RunOptions::default() };
        let End::Error(ball) = self.worker.machine.run(&Goal::user(call.clone()), &options).end
        else {
            return None;
        };
        let indicator = Term::compound("/", [Term::atom(name), Term::int(arity as i64)]);
        let ("existence_error", [_, culprit]) = ball.args().first()?.as_callable()? else {
            return None;
        };
        culprit.subterms().any(|part| *part == indicator).then(|| writeq(&indicator))
    }

    /// plunit warns of a choice point that a test does not expect, and a change of state harms later tests.
    fn cleanliness(&mut self, test: &WrittenTest, now: &Test) -> Standing {
        if now.changes.iter().any(Change::is_reversible) && !test.has_option(&["cleanup"]) {
            return Standing::Loose;
        }
        if now.complains
            && !test.body().subterms().any(|it| matches!(it.as_callable(), Some(("quietly", [_]))))
        {
            return Standing::Loose;
        }
        let is_cut =
            test.has_option(&["nondet", "all", "set"]) || test.calls() != test.body().conjuncts();
        match &now.outcome {
            Outcome::Success(answers) if !is_cut && answers.instances.len() > 1 => {
                Standing::Fails("the goal has further answers".to_owned())
            }
            Outcome::Success(answers) if !is_cut && !answers.deterministic => Standing::Loose,
            _ => Standing::Holds,
        }
    }

    fn record(&mut self, test: &WrittenTest, steps: u64) -> Option<Test> {
        let target = self.target(test)?;
        let mut options = self.options.search.run_options(&target);
        options.limits.steps = options.limits.steps.max(steps.saturating_mul(2));
        let (now, _) = Test::record_even_if_open(
            &mut self.worker,
            &target,
            &[],
            (&options, concolog_explore::SEEDS),
        )?;
        let parts = test.0.term.subterms().zip(&test.0.positions);
        let quoted = parts.filter(|(_, span)| self.text[span.range()].starts_with('`'));
        let code_lists = quoted.map(|(codes, _)| codes.clone()).collect();
        let calling = self.callings.of(&mut self.worker.machine, &now.goal);
        Some(Test { code_lists, calling, ..now })
    }

    /// The test's goal, if it does nothing but call the program.
    fn target(&self, test: &WrittenTest) -> Option<Target> {
        let key_of = |call: &Term| {
            let (_, name, arity) = callee(call)?;
            let mut keys = self.worker.program.clauses.iter().map(|clause| &clause.predicate);
            keys.find(|key| &*key.name == name && key.arity == arity)
        };
        let calls = self.calls(test);
        let is_around = |call: &&Term| {
            matches!(callee(call), Some((_, "assertz", 1) | (Some(_), "prefix", 2)))
                && key_of(call).is_none()
        };
        let own = calls.iter().filter(|call| !is_around(call));
        let key = own.map(key_of).collect::<Option<Vec<_>>>()?.pop()?;
        test.options().into_iter().all(is_generated_option).then_some(())?;
        let (module, goal) = match (&calls[..], callee(&calls[0])?.0) {
            ([only], Some(module)) if Fixture::of(only).is_none() => {
                (module.clone(), only.args()[1].clone())
            }
            _ => {
                let calls = calls.iter().cloned();
                (Atom::new("user"), calls.reduce(|first, call| Term::compound(",", [first, call]))?)
            }
        };
        let name_of = |var| {
            let named = test.0.names.iter().find(|(_, named)| *named == var);
            named.map_or_else(|| Atom::new("X"), |(name, _)| name.clone())
        };
        let names = goal.vars().into_iter().map(name_of).collect();
        Some(Target { names, ..Target::fixed(PredicateKey { module, ..key.clone() }, &goal) })
    }
}

impl Review {
    /// `results` come from running the suite whose text this is. `machine` holds `program` alone, and
    /// is given back.
    pub fn new(
        program: &Program,
        machine: Machine,
        text: String,
        results: &[TestResult],
        options: &Options,
    ) -> (Review, Machine) {
        let callings = Callings::new(&machine);
        let worker = Worker::new(program, machine);
        let mut reviewer = Reviewer { worker, callings, text: &text, options };
        let (outline, lines) = (Outline::of(&text, program), LineIndex::new(&text));
        let authorship = Authorship::of(&text, &outline);
        let mut tests = Vec::new();
        for (number, unit) in outline.units.iter().enumerate() {
            for (position, test) in unit.tests.iter().enumerate() {
                let line = lines.line(test.0.span.start);
                let is_its = |it: &&TestResult| it.line == line && it.name.is_variant(test.name());
                let (result, place) = (results.iter().find(is_its), (number, position));
                let (mut standing, now) = reviewer.review(test, result);
                let is_generated = authorship.is_generated(test.0.span);
                if !is_generated {
                    standing = standing_of_personal(result);
                }
                tests.push(Reviewed { place, line, is_generated, standing, now });
            }
        }
        let mut machine = reviewer.worker.machine;
        let is_reported = |result: &TestResult| {
            tests.iter().any(|test| test.line == result.line && test.standing != Standing::Holds)
        };
        let others = results.iter().filter(|it| it.verdict.is_fault() && !is_reported(it));
        let (other_failures, (stale_units, undo, tested)) =
            (others.cloned().collect(), Default::default());
        let mut review =
            Review { text, outline, authorship, tests, other_failures, stale_units, undo, tested };
        review.undo.add(review.tests.iter().flat_map(|test| &test.now), &mut machine);
        (0..review.outline.units.len()).for_each(|unit| review.protect_reset(unit));
        review.find_stale_units();
        (review, machine)
    }

    fn tests_of(&self, unit: usize) -> impl Iterator<Item = &Reviewed> {
        self.tests.iter().filter(move |test| test.place.0 == unit)
    }

    /// For each part of the state that the unit's tests change, the goals that put it back.
    fn needed_undo(&self, unit: usize) -> impl Iterator<Item = &[Term]> {
        let resetting =
            self.tests_of(unit).filter(|test| self.written(test).has_option(&["cleanup"]));
        self.undo.after(resetting.flat_map(|test| &test.now)).into_iter()
    }

    /// Leaves `reset_state` to a person who may count on more than can be written again: with a test
    /// that cannot be recorded, or in format 1 with further goals.
    fn protect_reset(&mut self, number: usize) {
        let unit = &self.outline.units[number];
        let Some(reset) = reset_of(unit) else { return };
        let names_it = |read: &ReadTerm| {
            read.span != reset.span && read.term.subterms().any(|it| *it == Term::atom(RESET_STATE))
        };
        let mut unknown = self.tests_of(number).filter(|it| !it.is_generated && it.now.is_none());
        let is_relied_on = unknown.any(|test| names_it(&self.written(test).0))
            || unit.helpers.iter().chain([&unit.begin]).any(names_it);
        drop(unknown);
        let needed: usize = self.needed_undo(number).map(<[Term]>::len).sum();
        let may_be_extended = format_of(&self.text).is_some_and(|(format, _)| format == 1)
            && reset.term.args()[1].conjuncts().len() > needed
            && self.tests_of(number).any(|test| test.now.is_some());
        if is_relied_on || may_be_extended {
            self.authorship.disown(&self.text, unit, reset.span);
        }
    }

    /// Whether new tests can join the unit, and run there as they would in one of their own.
    pub fn is_open(&self, unit: &Unit) -> bool {
        let is_generated = |read: &ReadTerm| self.authorship.is_generated(read.span);
        !unit.has_options() && unit.helpers.iter().all(is_generated)
    }

    /// A test that ran after a stale `reset_state` has shown nothing about the program.
    fn find_stale_units(&mut self) {
        let units = 0..self.outline.units.len();
        self.stale_units = units.filter(|&unit| self.is_stale(unit)).collect();
        let Some(&first) = self.stale_units.first() else { return };
        for test in self.tests.iter_mut().filter(|test| test.place.0 >= first && test.now.is_some())
        {
            if test.standing == Standing::Holds && test.is_generated {
                test.standing = Standing::Loose;
            }
        }
    }

    fn is_stale(&self, unit: usize) -> bool {
        let reset = reset_of(&self.outline.units[unit]);
        let Some(reset) = reset.filter(|reset| self.authorship.is_generated(reset.span)) else {
            return false;
        };
        let written = reset.term.args()[1].conjuncts();
        self.needed_undo(unit).any(|goals| {
            let is_here = |start: usize| {
                let (here, rest) = written[start..].split_at(goals.len());
                let goes_on = rest
                    .first()
                    .is_some_and(|next| matches!(next.as_callable(), Some(("assertz", [_]))));
                here.iter().zip(goals).all(|(old, new)| old.is_variant(new)) && !goes_on
            };
            !(0..(written.len() + 1).saturating_sub(goals.len())).any(is_here) && !goals.is_empty()
        })
    }

    pub fn written(&self, test: &Reviewed) -> &WrittenTest {
        &self.outline.units[test.place.0].tests[test.place.1]
    }

    /// Whether the suite still says what the program does.
    pub fn holds(&self) -> bool {
        let holds = |test: &Reviewed| matches!(test.standing, Standing::Holds | Standing::Loose);
        self.tests.iter().all(holds)
            && self.stale_units.is_empty()
            && self.other_failures.is_empty()
    }

    /// The tests that are to be written again, as a suite that can be replayed.
    pub fn rerecorded(&self, signature: &Signature) -> Suite {
        let changed =
            self.tests.iter().filter(|it| it.is_generated && it.standing != Standing::Holds);
        let tests = changed.filter_map(|test| {
            Some(Test { name: format!("line {}", test.line), ..test.now.clone()? })
        });
        let entries =
            vec![EntryTests { tests: tests.collect(), ..EntryTests::new(signature.clone()) }];
        Suite { entries, undo: self.undo.clone(), ..Suite::default() }
    }

    /// Gives up on the new records that SWI-Prolog has disagreed with.
    pub fn forget(&mut self, dropped: &[Test]) {
        for test in &mut self.tests {
            test.now.take_if(|now| dropped.iter().any(|wrong| wrong.goal == now.goal));
        }
    }

    /// What the suite will cover once its tests are written again.
    pub fn anticipate(&self, program: &Program, results: &[TestResult]) -> Measurement {
        let mut results = results.to_vec();
        for result in &mut results {
            let test = self.tests.iter().find(|test| test.line == result.line && test.is_generated);
            match test.map(|test| (&test.standing, &test.now)) {
                Some((Standing::Holds, _)) | None => {}
                Some((_, now)) => {
                    let now = now.as_ref().filter(|now| now.runs());
                    result.observation = now.map(|now| now.observation.clone()).unwrap_or_default();
                }
            }
        }
        Measurement::of(program, results)
    }

    /// What further tests need not cover: what the suite does, and what a person has taken out of it.
    pub fn settled(&mut self, program: &Program, measurement: &Measurement) -> FxHashSet<Feature> {
        let (suite, generated) = ((&*self.text, &self.outline), self.generated().count());
        self.tested = Tested::read(suite, generated, program, &measurement.coverage);
        let left_out = self.tested.points_left_out(program).map(Feature::Branch);
        measurement.features().iter().copied().chain(left_out).collect()
    }

    pub fn generated(&self) -> impl Iterator<Item = &Reviewed> {
        self.tests.iter().filter(|test| test.is_generated)
    }

    /// Keeps of `further` the tests that reach code which `measurement` does not, and gives them free
    /// names. The `foreign` files are left to other suites.
    pub fn admit(
        &mut self,
        program: &Program,
        measurement: &Measurement,
        foreign: &[FileId],
        further: &mut Suite,
    ) -> Coverage {
        let old = || measurement.results.iter().map(|result| &result.observation);
        let mut reached: FxHashSet<u32> = old().flat_map(|seen| &seen.branches).copied().collect();
        let points = (0..).zip(&program.branches);
        let elsewhere = points.filter(|(_, it)| foreign.contains(&program.clause(it.clause).file));
        reached.extend(elsewhere.map(|(id, _)| id).chain(self.tested.points_left_out(program)));
        let written = self.outline.units.iter().flat_map(|unit| &unit.tests);
        let mut names: FxHashSet<String> =
            written.filter_map(|test| Some(test.name().as_atom()?.to_string())).collect();
        for entry in &mut further.entries {
            entry.tests.retain(|test| {
                let before = reached.len();
                reached.extend(test.observation.branches.iter().filter(|_| test.runs()));
                reached.len() > before
            });
            for test in &mut entry.tests {
                let cases = (2..).map(|case| format!("{}, case {case}", test.name));
                let mut candidates = std::iter::once(test.name.clone()).chain(cases);
                let free = candidates.find(|name| names.insert(name.clone()));
                test.name = free.unwrap_or_default();
            }
        }
        let closed = self.outline.units.iter().filter(|unit| !self.is_open(unit));
        further.taken_units.extend(closed.filter_map(|unit| unit.name.as_atom().cloned()));
        self.undo.0.extend(further.undo.0.iter().cloned());
        let coverage =
            Coverage::of(program, old().chain(further.tests().map(|it| &it.observation)));
        let kept = self.generated().filter(|test| !matches!(test.standing, Standing::Gone(_)));
        self.tested = self.tested.now(kept.count() + further.tests().count(), program, &coverage);
        coverage.without(program, foreign)
    }
}
