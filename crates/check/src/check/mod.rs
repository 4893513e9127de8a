//! The whole of `check`: explore, keep the suspect goals, and confirm and shrink the best of them.

mod answers;
mod case;
mod dead;
mod endings;
mod entries;
mod errors;
mod floundering;
mod preconditions;
mod properties;
mod steadfast;

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::ops::ControlFlow;

use concolog_engine::Machine;
use concolog_explore::{Bench, Found, Summary};
use concolog_program::{Analysis, Label, PredicateKey, Program, Signature};
use concolog_suite::Plan;
use concolog_term::Term;
use rustc_hash::FxHashSet;

use crate::lab::{Lab, cost, entered, shrink};
use crate::subject::{Role, Subject};
use crate::survey::{self, Extent, Footprint};
use crate::{Examined, Finding, Inspection, Kind, Level, Options};
use case::{Case, Experience};
use entries::{is_helper, role_of, signatures};

/// The work for the guided search of the entries, for that of their bound outputs, and for running
/// every path of the small inputs. A property has as much of the last as all other entries together.
const GUIDED_WORK: u64 = 3_000_000;
const BOUND_OUTPUT_WORK: u64 = 800_000;
const EXHAUSTIVE_WORK: u64 = 400_000;
/// The most goals that are kept for one cause, since the smallest may turn out not to be sure.
const GOALS_PER_CAUSE: usize = 10;
/// The most inputs of one subject that are kept to try changed clauses on.
const MAX_SAMPLES: usize = 100;

const GUARDED: &str =
    "it looks like a helper, whose callers may never pass this; declare it to be sure";

/// One way to call an entry, and all that its search has shown.
struct Record {
    subject: Subject,
    experience: Experience,
    summary: Summary,
    extent: Option<Extent>,
    /// Inputs that each took a path of their own.
    samples: Vec<Vec<Term>>,
    /// The clauses that its goals have entered.
    clauses: FxHashSet<Label>,
    /// Some goal of the declared types had no answer.
    has_failed: bool,
    /// By their cause, the inputs that may show a fault, the most promising first.
    suspects: BTreeMap<String, Vec<(Level, Vec<Term>)>>,
}

/// A finding, and the predicates that its goal calls.
struct Traced {
    finding: Finding,
    callees: FxHashSet<PredicateKey>,
}

struct Checker<'c> {
    options: &'c Options,
    records: Vec<Record>,
    footprint: Footprint,
    progress: &'c mut dyn FnMut(usize),
    runs: usize,
}

/// `machine` must hold `program`, instrumented. `progress` is told how many goals have been run.
pub fn check(
    program: &Program,
    machine: Machine,
    plan: &Plan,
    options: &Options,
    progress: &mut dyn FnMut(usize),
) -> Inspection {
    let bench = &mut survey::bench(machine, &[program], plan.constants.clone());
    let signatures: Vec<Signature> = plan.shard.share(signatures(program, plan));
    let mut checker = Checker {
        options,
        records: Vec::new(),
        footprint: Footprint::default(),
        progress,
        runs: 0,
    };
    let entries = || signatures.iter().enumerate();
    let plain = entries().flat_map(|(n, signature)| Subject::all(n, signature, role_of(signature)));
    let analysis = OnceCell::new();
    let tested = |subject: Subject| {
        let analysis = || analysis.get_or_init(|| Analysis::new(program));
        let precondition =
            subject.has_unknown_types().then(|| preconditions::of(&subject, analysis())).flatten();
        Subject { precondition, ..subject }
    };
    checker.explore(bench, plain.map(tested).collect(), plan, GUIDED_WORK);
    let declared = entries().filter(|(_, it)| !it.inferred && role_of(it) == Role::Plain);
    let bound = declared.flat_map(|(n, signature)| Subject::with_bound_outputs(n, signature));
    checker.explore(bench, bound.map(tested).collect(), plan, BOUND_OUTPUT_WORK);
    checker.exhaust(bench);
    checker.drop_guesses(bench, plan);

    let mut traced = floundering::findings(bench, &checker.records, options);
    let lab = &mut Lab { program, machine: &mut bench.machine, options };
    for record in &checker.records {
        let doubt = is_helper(program, plan, &record.subject.signature).then_some(GUARDED);
        let confirmed = record.suspects.values().filter_map(|goals| record.confirm(lab, goals));
        traced.extend(confirmed.map(|it| Traced { finding: it.finding.unless(doubt), ..it }));
    }
    let mut findings = without_echoes(program, &traced);
    // A clause that one shard does not reach may be another's.
    if plan.shard == concolog_explore::Shard::WHOLE {
        findings.extend(dead::findings(bench, &checker.records, &findings, options));
    }
    let entries = entries().map(|(n, signature)| checker.examined(program, n, signature)).collect();
    Inspection::new(program, entries, findings, checker.footprint.coverage(program))
}

impl Checker<'_> {
    fn explore(&mut self, bench: &mut Bench, subjects: Vec<Subject>, plan: &Plan, mut work: u64) {
        let (first, options) = (self.records.len(), &self.options.search);
        let starts =
            subjects.iter().map(|it| (it.search_target(), it.seeds(plan, self.options))).collect();
        self.records.extend(subjects.into_iter().map(Record::new));
        let summaries = survey::explore(bench, starts, options, &mut work, &mut |bench, found| {
            self.visit(bench, first + found.target, found);
            ControlFlow::Continue(())
        });
        for (record, summary) in self.records[first..].iter_mut().zip(summaries) {
            (record.extent, record.summary) = (Extent::of(&summary, options.depth), summary);
        }
    }

    /// Runs all the small inputs of each entry whose search was neither complete nor fruitful.
    fn exhaust(&mut self, bench: &mut Bench) {
        let is_open = |record: &Record| record.extent.is_none() && !record.has_sure_suspect();
        let open: Vec<usize> =
            (0..self.records.len()).filter(|&n| is_open(&self.records[n])).collect();
        let options = &self.options.search;
        for &position in &open {
            let subject = &self.records[position].subject;
            let sharers = if subject.role == Role::Property { 1 } else { open.len() };
            let (target, work) = (subject.search_target(), EXHAUSTIVE_WORK / sharers as u64);
            self.records[position].extent =
                survey::exhaust(bench, &target, options, work, &mut |bench, found| {
                    self.records[position].summary.runs += 1;
                    self.visit(bench, position, found);
                    ControlFlow::Continue(())
                });
        }
    }

    /// Searches again without the guessed types, where that may show a property to be false, or is
    /// needed to call a search complete.
    fn drop_guesses(&mut self, bench: &mut Bench, plan: &Plan) {
        let options = &self.options.search;
        let guessed: Vec<usize> = (0..self.records.len())
            .filter(|&position| !self.records[position].subject.has_declared_types())
            .collect();
        for &position in &guessed {
            let record = &mut self.records[position];
            let (was_complete, is_open) =
                (record.extent.take().is_some(), !record.has_sure_suspect());
            let (target, role) = (record.subject.unguessed_target(), record.subject.role);
            let start = (target.clone(), record.subject.seeds(plan, self.options));
            record.summary.partial = true;
            let visit = &mut |bench: &mut Bench, found: &Found| {
                self.records[position].summary.runs += 1;
                self.visit(bench, position, found);
                ControlFlow::Continue(())
            };
            let extent = match role {
                Role::Property if is_open => {
                    let work = &mut { BOUND_OUTPUT_WORK };
                    let summaries = survey::explore(bench, vec![start], options, work, visit);
                    Extent::of(&summaries[0], options.depth).or_else(|| {
                        survey::exhaust(bench, &target, options, EXHAUSTIVE_WORK, visit)
                    })
                }
                Role::Plain if was_complete => {
                    let work = EXHAUSTIVE_WORK / guessed.len() as u64;
                    survey::exhaust(bench, &target, options, work, visit)
                }
                _ => None,
            };
            self.records[position].extent = extent;
        }
    }

    fn visit(&mut self, bench: &mut Bench, position: usize, found: &Found) {
        self.runs += 1;
        (self.progress)(self.runs);
        let record = &mut self.records[position];
        record.has_failed |= found.run.answers.is_empty();
        record.clauses.extend(entered(bench.program, &found.run).map(|clause| clause.label));
        if !found.well_typed && record.subject.role != Role::Property {
            return;
        }
        if !matches!(record.subject.role, Role::BoundOutput { .. }) {
            self.footprint.add(&found.run.observation);
        }
        if !found.run.answers.is_empty() {
            record.experience.note_success(&record.subject, &found.values);
        }
        if found.new_path && found.well_typed && record.samples.len() < MAX_SAMPLES {
            record.samples.push(found.values.clone());
        }
        let lab =
            &mut Lab { program: bench.program, machine: &mut bench.machine, options: self.options };
        if let Some(finding) = record.case(&found.values).suspect(lab, &found.run) {
            let goals = record.suspects.entry(finding.cause).or_default();
            if goals.iter().all(|(_, values)| *values != found.values) {
                goals.push((finding.level, found.values.clone()));
                goals.sort_by_cached_key(|(level, values)| (*level, cost(values)));
                goals.truncate(GOALS_PER_CAUSE);
            }
        }
    }

    fn examined(&self, program: &Program, entry: usize, signature: &Signature) -> Examined {
        let is_own = |record: &&Record| {
            record.subject.entry == entry
                && !matches!(record.subject.role, Role::BoundOutput { .. })
        };
        let records = || self.records.iter().filter(is_own);
        let mut summary = Summary::default();
        records().for_each(|record| summary.merge(&record.summary));
        let extent = |record: &Record| {
            let (subject, clauses) = (&record.subject, record.clauses.iter());
            // That a predicate tests a type is a guess too.
            let is_narrowed = subject.role == Role::Property && subject.precondition.is_some();
            let clauses = clauses.map(|&label| program.clause(label));
            record
                .extent
                .filter(|_| !is_narrowed && !survey::looks_for_variables(&subject.target, clauses))
        };
        let extent = records().map(extent).min().flatten();
        summary.partial |= extent.is_none();
        let is_property = role_of(signature) == Role::Property;
        Examined {
            signature: signature.clone(),
            summary,
            is_property,
            extent,
            clean: records().all(|it| it.suspects.is_empty() && !(is_property && it.has_failed)),
        }
    }
}

impl Record {
    fn new(subject: Subject) -> Record {
        let (experience, summary, samples, clauses, suspects) = Default::default();
        Record {
            subject,
            experience,
            summary,
            extent: None,
            samples,
            clauses,
            has_failed: false,
            suspects,
        }
    }

    fn has_sure_suspect(&self) -> bool {
        self.suspects.values().flatten().any(|(level, _)| *level == Level::Finding)
    }

    fn case<'c>(&'c self, values: &'c [Term]) -> Case<'c> {
        let goal = self.subject.target.goal(values);
        Case { subject: &self.subject, experience: &self.experience, values, goal }
    }

    /// The first of the goals that is sure to show a fault, shrunk. Failing that, a note.
    fn confirm(&self, lab: &mut Lab, goals: &[(Level, Vec<Term>)]) -> Option<Traced> {
        let mut note = None;
        for (_, values) in goals {
            let Some(traced) = self.case(values).confirm(lab) else { continue };
            if traced.finding.level == Level::Note {
                note.get_or_insert(traced);
                continue;
            }
            let (target, interrupt) = (&self.subject.target, &lab.options.final_interrupt.clone());
            let is_well_typed = target.is_well_typed(values);
            return Some(shrink(values, traced, interrupt, |values, best| {
                let is_allowed =
                    target.allows(values) && target.is_well_typed(values) >= is_well_typed;
                let simpler = is_allowed.then(|| self.case(values).confirm(lab))?;
                simpler.filter(|simpler| simpler.finding.is_like(&best.finding))
            }));
        }
        note
    }
}

/// Leaves out the broken promises of a predicate that only passes on what is wrong with another.
fn without_echoes(program: &Program, traced: &[Traced]) -> Vec<Finding> {
    let home = |traced: &Traced| &program.clause(traced.finding.place.clause).predicate;
    let explains = |source: &Traced, echo: &Traced| {
        let (cause, effect) = (source.finding.kind, echo.finding.kind);
        let is_passed_on = cause == effect && !source.callees.contains(home(echo));
        matches!(effect, Kind::Determinism | Kind::Steadfastness | Kind::UnboundOutput)
            && source.finding.level <= echo.finding.level
            && echo.callees.contains(home(source))
            && (cause == Kind::Floundering || is_passed_on)
    };
    let originals =
        traced.iter().filter(|echo| !traced.iter().any(|source| explains(source, echo)));
    originals.map(|traced| traced.finding.clone()).collect()
}
