//! Takes a task through the phases. `gen`, `check` and `diff` differ only in how they observe that.

use std::ops::ControlFlow;

use concolog_inputs::stable_hash;
use concolog_program::{BranchKind, Label, Signature};
use concolog_term::Term;
use rustc_hash::FxHashSet;

use crate::phases::PHASES;
use crate::supplies::Lacks;
use crate::survey::{Start, Survey};
use crate::{
    Extent, Found, Options, Plan, Progress, Role, Subject, Summary, Target, Task, Until, Worker,
    entered,
};

/// What a search of a subject is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pass {
    First,
    /// To run every path of its small inputs.
    AllPaths,
    /// The same two with no guessed type.
    Unguessed,
    UnguessedPaths,
}

/// Subjects are known by their position in [`Campaign::searched`].
pub trait Observer {
    /// What to search in this pass, if anything.
    fn target(&self, position: usize, subject: &Subject, pass: Pass) -> Option<Target>;

    /// Is shown each goal that has been run, and may end the search of its subject.
    fn observe(
        &mut self,
        worker: &mut Worker,
        position: usize,
        subject: &Subject,
        found: &Found,
    ) -> ControlFlow<()>;
}

/// One way to call an entry, and what its searches have shown.
pub struct Searched {
    pub subject: Subject,
    pub summary: Summary,
    /// The inputs whose every path was run.
    pub extent: Option<Extent>,
    /// The search held its inputs to types that were only guessed.
    pub(crate) is_guessed: bool,
    /// The first answers of some well-typed goals that each took a path of their own.
    pub answers: Vec<Term>,
    /// The inputs of some such goals, with an answer or not.
    pub inputs: Vec<Vec<Term>>,
    /// The inputs of those that got to new code, and whether they had an answer.
    pub finds: Vec<(Vec<Term>, bool)>,
    points: FxHashSet<(u32, bool)>,
    /// An answer has a part that is still to be computed.
    pub(crate) lazy_answer: Option<Term>,
    /// The clauses that its goals have entered.
    pub clauses: FxHashSet<Label>,
    pub(crate) lacks: Lacks,
}

pub struct Campaign<'c, 'p> {
    pub plan: &'c Plan<'p>,
    pub task: &'c Task,
    pub survey: Survey<'c, 'p>,
    /// The task's signatures, and any that have been tried in their place. A subject's `entry` is a position here.
    pub signatures: Vec<Signature>,
    /// The entries whose guessed modes have turned out wrong.
    pub abandoned: Vec<usize>,
    pub searched: Vec<Searched>,
    /// Calls that the rest of the program has been seen to make.
    pub(crate) seen_calls: Vec<Term>,
    /// The entries that take a value which only the program should build.
    pub(crate) opaque: Vec<usize>,
}

impl<'c, 'p> Campaign<'c, 'p> {
    pub fn new(
        plan: &'c Plan<'p>,
        task: &'c Task,
        worker: &'c mut Worker<'p>,
        mut options: Options,
        progress: &'c (dyn Fn(Progress) + Sync),
    ) -> Campaign<'c, 'p> {
        let seed =
            stable_hash(task.predicate.to_string().bytes().chain(options.seed.to_le_bytes()));
        if options.until == Until::Stalled && task.predicate.name.starts_with("prop_") {
            options.tuning = options.tuning.times(options.tuning.effort_for_properties).into();
        }
        let is_brief = task.is_brief && options.until == Until::Stalled;
        let max_work =
            options.max_work.min(if is_brief { options.tuning.brief_work } else { u64::MAX });
        let mut survey = Survey::new(worker, Options { seed, max_work, ..options }, progress);
        // Tests for what lies behind another entry are that one's task. A fault there is this one's too.
        survey.wanted = match survey.options.until {
            Until::Covered => {
                let is_aim = |&it: &u32| plan.aims_at(plan.program.branches[it as usize].clause);
                plan.points_in(&task.own).filter(is_aim).collect()
            }
            Until::Stalled => plan.points_in(&task.reach).collect(),
        };
        let (abandoned, searched, seen_calls, opaque) = Default::default();
        let signatures = task.signatures.clone();
        Campaign { plan, task, survey, signatures, abandoned, searched, seen_calls, opaque }
    }

    pub fn run(&mut self, observer: &mut dyn Observer) {
        let whole = self.survey.options.limits.interrupt.clone();
        self.survey.worker.focus_on(self.plan, self.task, self.survey.options.finish.is_due());
        for (name, share, phase) in PHASES {
            (self.survey.phase, self.survey.options.limits.interrupt) = (name, whole.part(*share));
            phase(self, observer);
        }
        self.survey.options.limits.interrupt = whole;
        // Every run starts from the loaded state, so a complete search says nothing of any other.
        let readers = || self.plan.state_readers();
        for searched in self.searched.iter_mut().filter(|it| it.summary.is_complete()) {
            searched.summary.may_reach_more |= !searched.clauses.is_disjoint(readers());
        }
    }

    pub fn options(&self) -> &Options {
        &self.survey.options
    }

    /// The entries that stand, each with its position.
    pub fn entries(&self) -> impl Iterator<Item = (usize, &Signature)> {
        self.signatures.iter().enumerate().filter(|(entry, _)| !self.abandoned.contains(entry))
    }

    /// The subjects of one entry, each with its position.
    pub fn of_entry(&self, entry: usize) -> impl Iterator<Item = (usize, &Searched)> + Clone {
        self.searched.iter().enumerate().filter(move |(_, it)| it.subject.entry == entry)
    }

    /// The first search of each entry that stands, and of each way to supply it.
    pub(crate) fn plain(&self) -> Vec<usize> {
        let standing = self.entries().flat_map(|(entry, _)| self.of_entry(entry));
        let is_plain = |it: &Subject| it.role == Role::Plain && !it.target.is_sequence();
        standing.filter(|(_, it)| is_plain(&it.subject)).map(|(position, _)| position).collect()
    }

    /// The clauses that are wanted, and that no run has completed.
    pub(crate) fn missed_clauses(&self) -> impl Iterator<Item = Label> {
        let points = self.survey.wanted.iter().map(|&it| &self.plan.program.branches[it as usize]);
        points.filter(|point| point.kind == BranchKind::Completed).map(|point| point.clause)
    }

    /// Whether there is time and work left, and a clause to spend it on.
    pub(crate) fn lacks_clauses(&self) -> bool {
        self.missed_clauses().next().is_some()
            && self.survey.work_left() > 0
            && !self.options().limits.interrupt.is_due()
    }

    /// Whether tests may bind outputs, as they may unless the user has given the modes.
    pub(crate) fn may_bind_outputs(&self) -> bool {
        self.plan.by_default || self.task.signatures.iter().all(|it| it.inferred)
    }

    pub(crate) fn is_for_tests(&self) -> bool {
        self.options().until == Until::Covered
    }

    /// Searches for goals that are only a means to others, so what they cover does not count.
    pub(crate) fn search_aside(
        &mut self,
        start: Start,
        budget: u64,
        mut visit: impl FnMut(&Found),
    ) {
        let wanted = self.survey.wanted.clone();
        self.survey.search(vec![start], budget, &mut |_, found| {
            visit(found);
            ControlFlow::Continue(())
        });
        self.survey.wanted = wanted;
    }

    /// Searches the subjects that the observer wants, with the usual budget.
    pub(crate) fn add(&mut self, subjects: Vec<Subject>, observer: &mut dyn Observer) {
        self.add_unseeded(subjects, self.survey.budget(), observer);
    }

    pub(crate) fn add_unseeded(
        &mut self,
        subjects: Vec<Subject>,
        budget: u64,
        observer: &mut dyn Observer,
    ) {
        let subjects = subjects.into_iter().map(|subject| (subject, Vec::new())).collect();
        self.add_within(subjects, budget, observer);
    }

    /// A further search of one subject, which adds to what it has found and claims nothing.
    pub(crate) fn search_again(
        &mut self,
        position: usize,
        start: Start,
        budget: u64,
        observer: &mut dyn Observer,
    ) -> Summary {
        let summary = self.search(position, vec![start], budget, observer).remove(0);
        self.searched[position].summary.paths += summary.paths;
        summary
    }

    /// Each subject comes with further inputs to start from.
    pub(crate) fn add_within(
        &mut self,
        subjects: Vec<(Subject, Vec<Vec<Term>>)>,
        budget: u64,
        observer: &mut dyn Observer,
    ) {
        let (first, mut starts) = (self.searched.len(), Vec::new());
        for (subject, mut seeds) in subjects {
            let Some(target) = observer.target(self.searched.len(), &subject, Pass::First) else {
                continue;
            };
            seeds.retain(|values| target.allows(values));
            seeds.extend(self.seeds(&subject, &target));
            let is_guessed = target
                .inputs
                .iter()
                .zip(&subject.target.inputs)
                .any(|(it, own)| it.declared != own.declared);
            let (summary, extent, answers, inputs, clauses, lacks) = Default::default();
            let (finds, points, lazy_answer) = Default::default();
            self.searched.push(Searched {
                subject,
                summary,
                extent,
                is_guessed,
                answers,
                inputs,
                finds,
                points,
                lazy_answer,
                clauses,
                lacks,
            });
            starts.push((target, seeds));
        }
        let summaries = self.search(first, starts, budget, observer);
        for (searched, summary) in self.searched[first..].iter_mut().zip(summaries) {
            (searched.extent, searched.summary) =
                (Extent::of(&summary, self.survey.options.depth), summary);
        }
    }

    /// A guided search of the subjects from this position on.
    pub(crate) fn search(
        &mut self,
        first: usize,
        starts: Vec<Start>,
        budget: u64,
        observer: &mut dyn Observer,
    ) -> Vec<Summary> {
        let (searched, options) = (&mut self.searched, self.survey.options.clone());
        self.survey.search(starts, budget, &mut |worker, found| {
            let position = first + found.target;
            if !searched[position].subject.target.allows(&found.values) {
                return ControlFlow::Continue(());
            }
            searched[position].note(worker, found, &options);
            observer.observe(worker, position, &searched[position].subject, found)
        })
    }

    pub(crate) fn run_all_paths(
        &mut self,
        position: usize,
        target: &Target,
        observer: &mut dyn Observer,
    ) {
        let (searched, options) = (&mut self.searched[position], self.survey.options.clone());
        let budget =
            options.tuning.all_paths_work * if searched.subject.is_property() { 3 } else { 1 };
        searched.extent = self.survey.all_paths(target, budget, &mut |worker, found| {
            searched.note(worker, found, &options);
            observer.observe(worker, position, &searched.subject, found)
        });
    }
}

impl Searched {
    fn note(&mut self, worker: &Worker, found: &Found, options: &Options) {
        self.summary.runs += 1;
        self.lacks.note(worker.program, &self.subject, found);
        self.clauses.extend(entered(worker.program, &found.run).map(|clause| clause.label));
        if found.well_typed && (found.new_path || self.answers.is_empty()) {
            let answer = found
                .run
                .answers
                .first()
                .filter(|_| self.answers.len() < options.tuning.answers_as_seeds);
            self.answers.extend(answer.map(|answer| answer.term.clone()));
        }
        let (run, first) = (&found.run, found.run.answers.first());
        let points = run.observation.branches.iter().filter(|_| found.well_typed);
        if points.filter(|&&point| self.points.insert((point, first.is_some()))).count() > 0 {
            self.finds.push((found.values.clone(), first.is_some()));
        }
        if let Some(answer) = first.filter(|it| it.constrained && !run.propagated) {
            self.lazy_answer.get_or_insert_with(|| answer.term.clone());
        }
        if found.well_typed && found.new_path && self.inputs.len() < options.tuning.kept_inputs {
            self.inputs.push(found.values.clone());
        }
    }
}

impl Options {
    /// With this share of the time that is left.
    pub fn share(&self, share: f64) -> Options {
        let mut options = Options { finish: self.finish.part(share), ..self.clone() };
        options.limits.interrupt = options.finish.part(self.tuning.search_share);
        options
    }
}
