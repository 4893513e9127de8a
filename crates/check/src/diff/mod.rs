//! The whole of `diff`: explore both versions on one path, and compare what they do.

mod compare;

use std::ops::ControlFlow;

use concolog_engine::{Machine, Watch};
use concolog_explore::{Bench, Found, Summary, Target, Twin};
use concolog_program::{Analysis, PredicateKey, Program, Signature};
use concolog_suite::{EntryError, Plan};
use concolog_term::Term;
use rustc_hash::FxHashSet;

use crate::lab::{cost, shrink};
use crate::subject::{Role, Subject};
use crate::survey::{self, Extent, Footprint};
use crate::{Examined, Finding, Inspection, Level, Options};
use compare::{Effort, Pair};

/// The work for each guided round, and for running every path of the small inputs.
const ROUND_WORK: u64 = 700_000;
const EXHAUSTIVE_WORK: u64 = 500_000;
/// The most runs past a limit that are followed up, for one way to call an entry.
const MAX_FOLLOW_UPS: usize = 6;
/// The most goals that are run after the first difference, in search of other causes.
const MAX_ENCORES: usize = 60;
/// The most answers that are kept as first goals with a bound output.
const MAX_SEEDS: usize = 12;
/// The most sequences of calls that are explored for a program that keeps state.
const MAX_SEQUENCES: usize = 12;

/// A program, and the machine that holds it, instrumented.
pub struct Version<'p> {
    pub program: &'p Program,
    pub machine: Machine,
}

/// One way to call an entry, and all that its search has shown.
struct Record {
    subject: Subject,
    summary: Summary,
    extent: Option<Extent>,
    answers: Vec<Term>,
    changes_state: bool,
    follow_ups: usize,
    /// The goals since the first that showed a difference.
    encores: usize,
    /// Some goal has output or an error that the path does not compare, or could not be compared at all.
    has_blind_spot: bool,
    /// The simplest inputs for each cause.
    differences: Vec<(Finding, Vec<Term>)>,
}

struct Differ<'d> {
    old: &'d Program,
    options: &'d Options,
    plan: &'d Plan,
    records: Vec<Record>,
    footprint: Footprint,
    progress: &'d mut dyn FnMut(usize),
    runs: usize,
}

/// `plan` is for the old version. `progress` is told how many goals have been run.
pub fn diff(
    mut old: Version,
    new: Version,
    plan: &Plan,
    options: &Options,
    progress: &mut dyn FnMut(usize),
) -> Result<Inspection, EntryError> {
    let analysis = Analysis::new(new.program);
    let (signatures, modules): (Vec<Signature>, Vec<_>) =
        common_entries(old.program, new.program, plan, &analysis)?.into_iter().unzip();
    let modules = signatures.iter().map(|it| it.predicate.module.clone()).zip(modules).collect();
    let constants = [&plan.constants, analysis.constants()].concat();
    let bench = &mut survey::bench(new.machine, &[new.program, old.program], constants);
    old.machine.set_watch(Watch::Calls);
    bench.twin = Some(Twin { machine: old.machine, modules });
    let (records, footprint) = Default::default();
    let mut differ =
        Differ { old: old.program, options, plan, records, footprint, progress, runs: 0 };
    differ.search(bench, &signatures, &analysis);
    let mut findings = Vec::new();
    for record in &differ.records {
        findings.extend(record.differences.iter().map(|found| differ.shrunk(bench, record, found)));
    }
    let entries = signatures.iter().enumerate().map(|(n, it)| differ.examined(n, it)).collect();
    Ok(Inspection::new(new.program, entries, findings, differ.footprint.coverage(new.program)))
}

/// The plan's entries in the new version, each with its module in the old one. An entry that nobody
/// named and no module exports may be a helper, so the new version is free to rename it. One that is
/// an entry only for being documented may also go.
fn common_entries(
    old: &Program,
    new: &Program,
    plan: &Plan,
    analysis: &Analysis,
) -> Result<Vec<(Signature, concolog_term::Atom)>, EntryError> {
    let old_names: FxHashSet<_> = old.clauses.iter().map(|clause| &clause.predicate.name).collect();
    let may_be_renamed = |key: &PredicateKey| {
        let mut keys = new.clauses.iter().map(|clause| &clause.predicate);
        keys.any(|other| other.arity == key.arity && !old_names.contains(&other.name))
    };
    let mut entries = Vec::new();
    for signature in &plan.signatures {
        let key = &signature.predicate;
        let keys = new.clauses.iter().map(|clause| &clause.predicate);
        let namesakes = keys.filter(|other| (&other.name, other.arity) == (&key.name, key.arity));
        let mut modules = old.files.iter().flat_map(|file| &file.module);
        let predicate = match namesakes.min_by_key(|other| other.module != key.module) {
            Some(found) => found.clone(),
            None if plan.by_default
                && !modules.any(|(_, exports)| exports.contains(key))
                && (!signature.inferred || may_be_renamed(key)) =>
            {
                continue;
            }
            None => PredicateKey { module: "user".into(), ..key.clone() },
        };
        let mut documented = analysis.signatures(&predicate);
        documented.retain(|other| signature.inferred && !other.inferred);
        if documented.is_empty() {
            documented.push(Signature { predicate, ..signature.clone() });
        }
        entries.extend(documented.into_iter().map(|signature| (signature, key.module.clone())));
    }
    match plan.signatures.first() {
        Some(first) if entries.is_empty() || new.clauses.is_empty() => {
            let known = analysis.default_entries().iter().map(ToString::to_string).collect();
            Err(EntryError::Unknown(format!("{} in the new version", first.predicate), known))
        }
        _ => Ok(entries),
    }
}

/// The guessed types come first. Rare values are worth a run only where a declaration allows them.
fn first_target(subject: &Subject) -> Target {
    Target { runs_rare_values: subject.has_declared_types(), ..subject.typed_target() }
}

impl Differ<'_> {
    /// Each round is only for the entries in which the earlier ones found no difference.
    fn search(&mut self, bench: &mut Bench, signatures: &[Signature], analysis: &Analysis) {
        let entries = || signatures.iter().enumerate();
        let plain = entries().flat_map(|(n, signature)| Subject::all(n, signature, Role::Plain));
        self.add_round(bench, plain.collect());
        let sequences = self.sequences();
        let bound = entries().flat_map(|(n, signature)| {
            let mut subjects = Subject::with_each_set_bound(n, signature)
                .unwrap_or_else(|| Subject::with_bound_outputs(n, signature));
            subjects.retain(|subject| subject.role != Role::Plain);
            subjects
        });
        self.add_round(bench, bound.collect());
        self.exhaust(bench);
        let mut others = sequences;
        for (n, signature) in entries().filter(|(_, signature)| signature.inferred) {
            if self.records.iter().all(|it| it.subject.entry != n || it.answers.is_empty()) {
                let fallbacks = analysis.fallback_signatures(&signature.predicate);
                others.extend(
                    fallbacks.iter().take(2).flat_map(|it| Subject::all(n, it, Role::Plain)),
                );
            }
        }
        self.add_round(bench, others);
        let is_open =
            |it: &Record| it.extent != Some(Extent::All) || !it.subject.has_declared_types();
        let open = self.undecided(|record| record.subject.role == Role::Plain && is_open(record));
        self.round(bench, &open, 1, |subject| subject.target.clone());
        self.drop_guesses(bench);
    }

    /// A search that was complete for guessed types counts only if it is so without them.
    fn drop_guesses(&mut self, bench: &mut Bench) {
        let guessed = self.undecided(|it| it.extent.is_some() && !it.subject.has_declared_types());
        for &position in &guessed {
            let entry = self.records[position].subject.entry;
            let mut own = self.records.iter().filter(|record| record.subject.entry == entry);
            let is_hopeless = own.any(|record| record.extent.is_none() || record.has_blind_spot);
            let target = self.records[position].subject.target.clone();
            let work = EXHAUSTIVE_WORK / guessed.len() as u64;
            self.records[position].extent =
                if is_hopeless { None } else { self.exhaust_one(bench, position, &target, work) };
        }
    }

    fn differs(&self, entry: usize) -> bool {
        self.records.iter().any(|record| record.subject.entry == entry && record.differs())
    }

    fn undecided(&self, is_wanted: impl Fn(&Record) -> bool) -> Vec<usize> {
        let is_open = |record: &Record| is_wanted(record) && !self.differs(record.subject.entry);
        (0..self.records.len()).filter(|&position| is_open(&self.records[position])).collect()
    }

    fn add_round(&mut self, bench: &mut Bench, mut subjects: Vec<Subject>) {
        subjects.retain(|subject| !self.differs(subject.entry));
        let positions: Vec<usize> = (self.records.len()..).take(subjects.len()).collect();
        self.records.extend(subjects.into_iter().map(Record::new));
        let summaries = self.round(bench, &positions, 0, first_target);
        for (position, summary) in positions.into_iter().zip(summaries) {
            let record = &mut self.records[position];
            (record.extent, record.summary) =
                (Extent::of(&summary, self.options.search.depth), summary);
        }
    }

    fn round(
        &mut self,
        bench: &mut Bench,
        positions: &[usize],
        number: u64,
        target_of: fn(&Subject) -> Target,
    ) -> Vec<Summary> {
        let start = |&position: &usize| {
            let subject = &self.records[position].subject;
            let own = self.records.iter().filter(|record| record.subject.entry == subject.entry);
            let answers = own.flat_map(|record| &record.answers).take(MAX_SEEDS);
            let target = target_of(subject);
            let mut seeds = subject.seeds(self.plan, self.options);
            seeds.extend(answers.filter_map(|answer| target.values_in(answer)));
            (target, seeds)
        };
        let starts = positions.iter().map(start).collect();
        let mut options = self.options.search.clone();
        options.seed = options.seed.wrapping_add(number);
        survey::explore(bench, starts, &options, &mut { ROUND_WORK }, &mut |bench, found| {
            self.visit(bench, positions[found.target], found)
        })
    }

    fn exhaust(&mut self, bench: &mut Bench) {
        let open = self.undecided(|record| record.extent.is_none());
        for &position in &open {
            let target = first_target(&self.records[position].subject);
            let work = EXHAUSTIVE_WORK / open.len() as u64;
            self.records[position].extent = self.exhaust_one(bench, position, &target, work);
        }
    }

    fn exhaust_one(
        &mut self,
        bench: &mut Bench,
        position: usize,
        target: &Target,
        work: u64,
    ) -> Option<Extent> {
        survey::exhaust(bench, target, &self.options.search, work, &mut |bench, found| {
            self.records[position].summary.runs += 1;
            self.visit(bench, position, found)
        })
    }

    /// Each entry after one call that changes the state, and after two.
    fn sequences(&self) -> Vec<Subject> {
        let writers =
            self.records.iter().filter(|it| it.changes_state).map(|it| &it.subject.target);
        let starts = writers.clone().cloned().chain(writers.map(|writer| writer.then(writer)));
        let sequences = starts.flat_map(|start| {
            let lasts = self.records.iter().map(|record| &record.subject);
            let module = start.predicate.module.clone();
            lasts
                .filter(move |last| last.target.predicate.module == module)
                .map(move |last| Subject { target: start.then(&last.target), ..last.clone() })
        });
        sequences.take(MAX_SEQUENCES).collect()
    }

    fn visit(&mut self, bench: &mut Bench, position: usize, found: &Found) -> ControlFlow<()> {
        self.runs += 1;
        (self.progress)(self.runs);
        self.footprint.add(&found.run.observation);
        let record = &mut self.records[position];
        record.changes_state |= found.well_typed && !found.run.changes.is_empty();
        if found.new_path && found.well_typed && record.answers.len() < MAX_SEEDS {
            record.answers.extend(found.run.answers.first().map(|answer| answer.term.clone()));
        }
        let Some(mut pair) = Pair::new(bench, self.old, self.options) else {
            return ControlFlow::Break(());
        };
        let effort =
            if record.follow_ups < MAX_FOLLOW_UPS { Effort::FollowUp } else { Effort::Quick };
        let comparison = pair.compare(&record.subject, &found.values, effort);
        record.follow_ups += usize::from(comparison.followed_up);
        record.has_blind_spot |= comparison.has_blind_spot;
        if let Some(finding) = comparison.difference {
            record.keep(finding, &found.values);
        }
        record.encores += usize::from(record.differs());
        if record.encores < MAX_ENCORES {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    }

    fn shrunk(&self, bench: &mut Bench, record: &Record, found: &(Finding, Vec<Term>)) -> Finding {
        let ((finding, values), target) = (found, &record.subject.target);
        let pair = Pair::new(bench, self.old, self.options);
        let Some(mut pair) = pair.filter(|_| finding.level == Level::Finding) else {
            return finding.clone();
        };
        let is_well_typed = target.is_well_typed(values);
        shrink(values, finding.clone(), &self.options.final_interrupt, |values, best| {
            let is_allowed = target.allows(values) && target.is_well_typed(values) >= is_well_typed;
            let simpler =
                is_allowed.then(|| pair.compare(&record.subject, values, Effort::FollowUp))?;
            simpler.difference.filter(|simpler| simpler.is_like(best))
        })
    }

    fn examined(&self, entry: usize, signature: &Signature) -> Examined {
        let records = || self.records.iter().filter(|record| record.subject.entry == entry);
        let mut summary = Summary::default();
        records().for_each(|record| summary.merge(&record.summary));
        // Even a difference that is only a note is one.
        let extent =
            |it: &Record| it.extent.filter(|_| !it.has_blind_spot && it.differences.is_empty());
        let has_all_modes = Subject::with_each_set_bound(entry, signature).is_some();
        Examined {
            signature: signature.clone(),
            summary,
            is_property: false,
            extent: records().map(extent).min().flatten().filter(|_| has_all_modes),
            clean: !self.differs(entry),
        }
    }
}

impl Record {
    fn new(subject: Subject) -> Record {
        Record {
            subject,
            summary: Summary::default(),
            extent: None,
            answers: Vec::new(),
            changes_state: false,
            follow_ups: 0,
            encores: 0,
            has_blind_spot: false,
            differences: Vec::new(),
        }
    }

    fn differs(&self) -> bool {
        self.differences.iter().any(|(finding, _)| finding.level == Level::Finding)
    }

    fn keep(&mut self, finding: Finding, values: &[Term]) {
        let rank = |finding: &Finding, values: &[Term]| {
            (finding.level, !self.subject.target.is_well_typed(values), cost(values))
        };
        match self.differences.iter_mut().find(|(known, _)| known.cause == finding.cause) {
            Some(known) if rank(&finding, values) < rank(&known.0, &known.1) => {
                *known = (finding, values.to_vec())
            }
            Some(_) => {}
            None => self.differences.push((finding, values.to_vec())),
        }
    }
}
