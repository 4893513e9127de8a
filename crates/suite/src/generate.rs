//! The whole of `gen`: explore, choose, record.

mod exhaustive;

use std::time::{Duration, Instant};

use concolog_engine::{Change, Goal, Interrupt, Limits, Machine, RunOptions};
use concolog_explore::{Bench, Explorer, Feature, Found, Shard, Strategy, Summary, Target};
use concolog_program::{
    Analysis, BranchKind, FileId, Mutant, MutationKind, Program, Signature, mutants,
};
use concolog_solve::Solver;
use concolog_term::{Atom, Term};
use rustc_hash::FxHashSet;

pub use exhaustive::Facilities;

use crate::calling::Callings;
use crate::kills::Hunt;
use crate::naming::name_tests;
use crate::pool::Pool;
use crate::select::{Chosen, Workshop};
use crate::{EntryTests, MutationScore, Plan, Suite, Tally};

/// The most other modes that are tried for an entry whose modes were guessed.
const MAX_FALLBACKS: usize = 2;
/// The most sequences of calls that are explored for a program that keeps state.
const MAX_SEQUENCES: usize = 12;
/// The most predicates that are called directly because no entry covers them.
const MAX_HELPERS: usize = 8;
/// A goal that alone reaches some code, but passes the step limit, is tried again with this many times the steps.
pub const SECOND_CHANCE: u64 = 100;
/// Recording may go on past the last deadline for at least this long, as the search is lost without it.
const LEAST_OVERTIME: Duration = Duration::from_secs(2);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Criterion {
    /// One test for each feasible path.
    Choice,
    Branch,
    Clause,
}

#[derive(Clone, Debug)]
pub struct Options {
    pub criterion: Criterion,
    /// Its interrupt ends the search.
    pub search: concolog_explore::Options,
    /// The kinds of mutant that a `branch` suite is to kill.
    pub mutation_kinds: Vec<MutationKind>,
    /// Files whose mutants are left to another suite.
    pub unmutated_files: Vec<FileId>,
    /// Ends the searches that follow the first, and the work on mutants.
    pub final_interrupt: Interrupt,
    /// The step limit was not the user's, so it may be raised for a goal that is worth it.
    pub flexible_steps: bool,
    /// What an existing suite covers. The new one then has tests only for the code that it misses.
    pub known: Option<FxHashSet<Feature>>,
    /// Ends the search after this much work.
    pub max_work: u64,
    /// The part of the work to do. `choice` to a given depth shares out paths, and the others share out entries.
    pub shard: Shard,
}

impl Options {
    /// The defaults. `choice` follows the first answer, as the paper does. The others follow the few that a test can assert.
    pub fn new(criterion: Criterion) -> Options {
        let exhaustive = criterion == Criterion::Choice;
        let search = concolog_explore::Options {
            strategy: if exhaustive { Strategy::Exhaustive } else { Strategy::Guided },
            depth: None,
            max_alternatives: (!exhaustive).then_some(64),
            max_branches: 500,
            max_answers: if exhaustive { 1 } else { 6 },
            impatient: true,
            content_with_coverage: true,
            limits: Limits {
                steps: if exhaustive { 10_000 } else { 100_000 },
                memory_bytes: 256 << 20,
                output_bytes: 1 << 20,
                ..Limits::default()
            },
            seed: 0,
        };
        Options {
            criterion,
            search,
            mutation_kinds: MutationKind::ALL.to_vec(),
            unmutated_files: Vec::new(),
            final_interrupt: Interrupt::default(),
            flexible_steps: true,
            known: None,
            max_work: u64::MAX,
            shard: Shard::WHOLE,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Progress {
    Searching { runs: usize, branches: Tally },
    Mutating { done: usize, total: usize },
}

/// A search for one of the suite's entries.
struct Searched {
    entry: usize,
    /// Some well-typed goal has had an answer.
    succeeded: bool,
    changes_state: bool,
}

struct Generator<'g> {
    bench: Bench<'g>,
    options: &'g Options,
    /// For recording tests, which must go on after the search has been interrupted.
    recording: concolog_explore::Options,
    plan: &'g Plan,
    explorer: Explorer,
    signatures: Vec<Signature>,
    /// The entries whose guessed modes have turned out wrong.
    abandoned: Vec<usize>,
    /// By the position of the target.
    searched: Vec<Searched>,
    /// The targets from this position on are there only for the clauses that the others do not reach.
    first_helper: usize,
    pool: Pool,
    chosen: Vec<Chosen>,
    runs: usize,
    progress: &'g mut dyn FnMut(Progress),
}

/// `machine` must hold `program`, instrumented.
pub fn generate(
    program: &Program,
    machine: Machine,
    plan: &Plan,
    options: &Options,
    progress: &mut dyn FnMut(Progress),
) -> Suite {
    generate_with(program, machine, plan, options, progress, Facilities::default())
}

fn bench<'p>(program: &'p Program, machine: Machine, plan: &Plan) -> Bench<'p> {
    let rules = program.clauses.iter().flat_map(|clause| [&clause.rule.head, &clause.rule.body]);
    let names =
        rules.chain(&plan.first_goal).flat_map(Term::subterms).filter_map(Term::as_callable);
    let solver = Solver::new(names.map(|(name, _)| Atom::new(name)));
    Bench { program, machine, twin: None, solver, constants: plan.constants.clone() }
}

pub fn generate_with(
    program: &Program,
    machine: Machine,
    plan: &Plan,
    options: &Options,
    progress: &mut dyn FnMut(Progress),
    facilities: Facilities,
) -> Suite {
    let shares_paths = options.criterion == Criterion::Choice && options.search.depth.is_some();
    let (of_paths, of_entries) =
        if shares_paths { (options.shard, Shard::WHOLE) } else { (Shard::WHOLE, options.shard) };
    let plan = &plan.share(of_entries);
    let overtime =
        |end: Instant| (end.saturating_duration_since(Instant::now()) * 3 / 4).max(LEAST_OVERTIME);
    let deadline = options.final_interrupt.deadline.map(|end| end + overtime(end));
    let interrupt = Interrupt { deadline, ..Interrupt::default() };
    let limits = Limits { interrupt, ..options.search.limits.clone() };
    let mut generator = Generator {
        bench: bench(program, machine, plan),
        options,
        recording: concolog_explore::Options { limits, ..options.search.clone() },
        plan,
        explorer: Explorer::of_shard(options.search.clone(), of_paths),
        signatures: Vec::new(),
        abandoned: Vec::new(),
        searched: Vec::new(),
        first_helper: usize::MAX,
        pool: Pool::default(),
        chosen: Vec::new(),
        runs: 0,
        progress,
    };
    plan.signatures.iter().for_each(|signature| generator.add_entry(signature.clone()));
    if options.criterion == Criterion::Choice {
        return generator.exhaust(facilities);
    }
    generator.explore();
    generator.explorer.set_interrupt(options.final_interrupt.clone());
    generator.try_fallbacks();
    generator.try_sequences();
    generator.try_helpers();
    let kinds =
        if options.criterion == Criterion::Branch { &options.mutation_kinds[..] } else { &[] };
    let mut mutants = mutants(program, kinds);
    mutants.retain(|mutant| !options.unmutated_files.contains(&program.clause(mutant.clause).file));
    let score = generator.select(&mutants);
    generator.take_suite(&mutants, score)
}

/// Whether it is text with a character that is hard to read, and whose class depends on the locale.
fn is_exotic(term: &Term, program: &Program) -> bool {
    let (Term::Atom(text) | Term::String(text)) = term else { return false };
    text.chars().any(|letter| {
        !letter.is_ascii() && !program.files.iter().any(|file| file.text.contains(letter))
    })
}

impl<'g> Generator<'g> {
    fn add_entry(&mut self, signature: Signature) {
        let pure = self.bench.machine.is_pure(&signature.predicate);
        let mut targets = Target::of(&signature, pure);
        let first_goal = self.plan.first_goal.iter();
        let is_of_entry = |goal: &&Term| {
            goal.as_callable().is_some_and(|(name, args)| {
                name == &*signature.predicate.name && args.len() == signature.predicate.arity
            })
        };
        let is_reached = |goal: &Term| {
            targets.iter().any(|target| {
                target
                    .values_in(goal)
                    .is_some_and(|values| target.goal(&values).term.is_variant(goal))
            })
        };
        // A partial term is no value of a `+` or a `-` argument.
        let literal = first_goal.clone().filter(is_of_entry).find(|goal| !is_reached(goal));
        targets.extend(literal.map(|goal| Target::fixed(signature.predicate.clone(), goal)));
        let examples =
            if self.options.criterion == Criterion::Choice { &[][..] } else { &self.plan.examples };
        for target in targets {
            let seeds = first_goal
                .clone()
                .chain(examples)
                .filter_map(|goal| target.values_in(goal))
                .collect();
            self.add_target(self.signatures.len(), target, seeds);
        }
        self.signatures.push(signature);
    }

    fn add_target(&mut self, entry: usize, target: Target, seeds: Vec<Vec<Term>>) {
        self.explorer.add(&mut self.bench, target, seeds);
        self.searched.push(Searched { entry, succeeded: false, changes_state: false });
    }

    fn show_progress(&mut self) {
        let branches =
            Tally { hit: self.explorer.covered(), total: self.bench.program.branches.len() };
        (self.progress)(Progress::Searching { runs: self.runs, branches });
    }

    fn explore(&mut self) {
        while self.explorer.work() < self.options.max_work
            && let Some(found) = self.explorer.next_goal(&mut self.bench)
        {
            self.runs += 1;
            self.show_progress();
            let searched = &mut self.searched[found.target];
            searched.succeeded |= found.well_typed && !found.run.answers.is_empty();
            searched.changes_state |=
                found.well_typed && found.run.changes.iter().any(Change::is_reversible);
            self.admit(&found);
        }
    }

    fn admit(&mut self, found: &Found) {
        let target = self.explorer.target(found.target);
        if target.is_sequence() {
            // A sequence is about its last call, which it must get to.
            let Goal { module, term } = target.goal(&found.values);
            let before = Goal { module, term: term.args()[0].clone() };
            let options = RunOptions { max_answers: 1, ..self.recording.run_options(target) };
            if !found.well_typed
                || (found.run.answers.is_empty()
                    && self.bench.machine.run(&before, &options).answers.is_empty())
            {
                return;
            }
        }
        if !found
            .values
            .iter()
            .flat_map(Term::subterms)
            .any(|term| is_exotic(term, self.bench.program))
        {
            self.pool.admit(found);
        }
    }

    fn has_succeeded(&self, entry: usize) -> bool {
        self.searched.iter().any(|searched| searched.entry == entry && searched.succeeded)
    }

    /// A guessed mode in which a predicate never succeeds is a wrong guess. Another takes its place.
    fn try_fallbacks(&mut self) {
        for (entry, fallbacks) in self.plan.fallbacks.iter().enumerate() {
            let mut tried = vec![entry];
            for fallback in fallbacks.iter().take(MAX_FALLBACKS) {
                if tried.iter().all(|&entry| !self.has_succeeded(entry)) {
                    tried.push(self.signatures.len());
                    self.add_entry(fallback.clone());
                    self.explore();
                }
            }
            let kept =
                tried.iter().copied().find(|&entry| self.has_succeeded(entry)).unwrap_or(entry);
            let is_abandoned = |target: usize| {
                self.searched[target].entry != kept && tried.contains(&self.searched[target].entry)
            };
            self.pool.candidates.retain(|candidate| !is_abandoned(candidate.target));
            self.pool.stopped.retain(|(candidate, ..)| !is_abandoned(candidate.target));
            self.abandoned.extend(tried.into_iter().filter(|&entry| entry != kept));
        }
    }

    /// Explores each entry after one call that changes the state, and after two.
    fn try_sequences(&mut self) {
        let live = |position: &usize| !self.abandoned.contains(&self.searched[*position].entry);
        let singles: Vec<usize> = (0..self.searched.len())
            .filter(live)
            .filter(|&n| !self.explorer.target(n).has_open_inputs())
            .collect();
        let writers = singles
            .iter()
            .copied()
            .filter(|&n| self.searched[n].changes_state)
            .map(|n| self.explorer.target(n));
        let starts = writers.clone().cloned().chain(writers.map(|writer| writer.then(writer)));
        let pairs = starts.flat_map(|start| singles.iter().map(move |&last| (start.clone(), last)));
        let same_module = pairs.filter(|(start, last)| {
            start.predicate.module == self.explorer.target(*last).predicate.module
        });
        let sequences = same_module.map(|(start, last)| {
            (self.searched[last].entry, start.then(self.explorer.target(last)))
        });
        for (entry, target) in sequences.take(MAX_SEQUENCES).collect::<Vec<_>>() {
            self.add_target(entry, target, Vec::new());
        }
        self.explore();
    }

    /// Calls a predicate directly if it is open to any caller, and the entries leave a clause of it unused.
    fn try_helpers(&mut self) {
        let program = self.bench.program;
        self.first_helper = self.searched.len();
        let mut analysis = None;
        let clauses = (0..)
            .zip(&program.branches)
            .filter(|(_, point)| point.kind == BranchKind::Entered && self.plan.has_every_entry());
        for (branch, clause) in
            clauses.map(|(branch, point)| (branch, program.clause(point.clause)))
        {
            let file = program.file(clause.file);
            let is_new =
                || self.signatures.iter().all(|signature| signature.predicate != clause.predicate);
            let has_room = self.searched.len() < self.first_helper + MAX_HELPERS
                && !self.options.final_interrupt.is_due();
            if !self.explorer.has_covered(branch)
                && has_room
                && !clause.dynamic
                && file.root
                && file.module.is_none()
                && is_new()
            {
                let signatures = analysis
                    .get_or_insert_with(|| Analysis::new(program))
                    .signatures(&clause.predicate);
                signatures.into_iter().for_each(|signature| self.add_entry(signature));
                self.explore();
            }
        }
    }

    fn select(&mut self, mutants: &[Mutant]) -> Option<MutationScore> {
        let (mut pool, options) = (std::mem::take(&mut self.pool), self.options);
        let helpers = pool.take_targets_from(self.first_helper);
        let mut shop = Workshop {
            bench: &mut self.bench,
            explorer: &self.explorer,
            options: &self.recording,
            criterion: options.criterion,
            known: options.known.as_ref(),
            polishing: options.final_interrupt.clone(),
        };
        let mut chosen = shop.cover(&pool.candidates);
        shop.minimise(&mut chosen);
        shop.shrink_all(&mut chosen);
        let stopped = shop.stopped_tests(&pool, options);
        let (slow, blocked): (Vec<Chosen>, Vec<Chosen>) =
            stopped.into_iter().partition(|made| made.test.runs());
        chosen.extend(slow);
        let mut hunt = (!mutants.is_empty())
            .then(|| Hunt::new(&shop, mutants, &pool.candidates, options.final_interrupt.clone()));
        if let Some(hunt) = &mut hunt {
            hunt.run(&mut shop, &mut chosen, self.progress);
        }
        shop.minimise(&mut chosen);
        let further = shop.cover_remaining_clauses(&helpers, &chosen);
        chosen.extend(further);
        if options.known.is_none() {
            let open = shop.open_tests(&pool.candidates, &chosen);
            chosen.extend(open);
        }
        if options.criterion == Criterion::Branch && options.known.is_none() {
            let examples = shop.ill_typed_examples(&pool.candidates, &chosen);
            chosen.extend(examples);
        }
        chosen.sort_by(|left, right| {
            (left.candidate.cost, &left.candidate.values)
                .cmp(&(right.candidate.cost, &right.candidate.values))
        });
        chosen.extend(blocked.into_iter().filter(|_| options.known.is_none()));
        let score = hunt.map(|hunt| hunt.score(&mut shop, &chosen));
        self.chosen = chosen;
        score
    }

    /// The tests that have been chosen since the last call.
    fn take_suite(&mut self, mutants: &[Mutant], score: Option<MutationScore>) -> Suite {
        let program = self.bench.program;
        let mut undo: Vec<(Change, Vec<Term>)> = Vec::new();
        for change in self.chosen.iter().flat_map(|made| &made.test.changes) {
            if !undo.iter().any(|(known, _)| known.has_same_place(change)) {
                undo.push((change.clone(), self.bench.machine.undo_goals(change)));
            }
        }
        if self.options.criterion != Criterion::Choice {
            self.chosen.sort_by_key(|made| !made.test.well_typed);
        }
        let mut named = FxHashSet::default();
        for signature in
            self.signatures.iter().filter(|signature| named.insert(&signature.predicate))
        {
            let of_predicate = |made: &&mut Chosen| {
                self.explorer.target(made.candidate.target).predicate == signature.predicate
            };
            name_tests(
                &mut self.chosen.iter_mut().filter(of_predicate).collect::<Vec<_>>(),
                &self.explorer,
                program,
                mutants,
            );
        }
        let entry = |signature: Signature| EntryTests {
            signature,
            summary: Summary::default(),
            tests: Vec::new(),
            spilled: 0,
        };
        let mut entries: Vec<EntryTests> = self.signatures.iter().cloned().map(entry).collect();
        for (position, searched) in self.searched.iter().enumerate() {
            entries[searched.entry].summary.merge(self.explorer.summary(position));
        }
        let mut callings = Callings::new(&self.bench.machine);
        for mut made in self.chosen.drain(..) {
            made.test.calling = callings.of(&mut self.bench.machine, &made.test.goal);
            entries[self.searched[made.candidate.target].entry].tests.push(made.test);
        }
        let first_helper =
            self.searched.get(self.first_helper).map_or(usize::MAX, |searched| searched.entry);
        let is_kept = |(position, entry): &(usize, EntryTests)| {
            !self.abandoned.contains(position)
                && (*position < first_helper || !entry.tests.is_empty())
        };
        let kept = entries.into_iter().enumerate().filter(is_kept);
        Suite {
            entries: kept.map(|(_, entry)| entry).collect(),
            undo,
            mutants: score,
            verified: false,
            dropped: Vec::new(),
            witnesses: Vec::new(),
            part: None,
            shard: self.options.shard,
            taken_units: self.bench.machine.unit_names(),
        }
    }
}
