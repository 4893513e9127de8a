//! The work to do: a task for each predicate, and the code that each can reach.

use std::sync::OnceLock;

use concolog_program::{Analysis, FileId, Label, PredicateKey, Program, Signature, SourceClause};
use concolog_term::{Atom, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::call_graph::{CallGraph, NodeId};
use crate::examples::calls_in_tests;
use crate::goals::mentions;
use crate::phases::WRITERS;
use crate::request::unqualified;
use crate::{EntryError, Request, Shard};

/// No constant has more nodes than this.
const MAX_CONSTANT_SIZE: usize = 64;

/// One predicate, in each of its modes. What comes of it depends only on the code that it can reach.
#[derive(Clone)]
pub struct Task {
    pub predicate: PredicateKey,
    pub signatures: Vec<Signature>,
    /// All that it may call.
    pub(crate) reach: Vec<NodeId>,
    /// The part of that which is not behind another task's predicate.
    pub(crate) own: Vec<NodeId>,
    /// The positions of the tasks whose results it builds on.
    pub(crate) after: Vec<usize>,
    /// It is searched for a change in another file, whose own entries get the full search.
    pub(crate) is_brief: bool,
}

impl Task {
    /// It then builds on no other.
    pub fn alone(&self) -> Task {
        Task { after: Vec::new(), ..self.clone() }
    }
}

pub struct Plan<'p> {
    pub program: &'p Program,
    pub analysis: Analysis<'p>,
    pub tasks: Vec<Task>,
    /// The user's first goal, which is a test whatever it does.
    pub first_goal: Option<Term>,
    /// The names of its variables, if it is a goal to debug.
    pub goal_names: Option<Vec<Atom>>,
    /// The calls that people have written in tests and comments.
    pub examples: Vec<Term>,
    /// The user named no entry, so more may be added.
    pub by_default: bool,
    /// Some clause writes to the database or the like.
    pub(crate) keeps_state: bool,
    pub(crate) graph: CallGraph<'p>,
    pub(crate) other_version: Option<&'p Program>,
    constants: FxHashSet<Term>,
    /// For each predicate, whether [`Plan::owns`] holds.
    is_own: Vec<bool>,
    pub(crate) is_narrowed: bool,
    /// For each file, whether tests are to cover it. A module that is only imported has tests of its own.
    is_aim: Vec<bool>,
    state_readers: OnceLock<FxHashSet<Label>>,
}

impl<'p> Plan<'p> {
    pub fn new(program: &'p Program, request: &Request) -> Result<Plan<'p>, EntryError> {
        let mut plan = Plan::empty(program);
        request.adjust(program, &mut plan.analysis)?;
        let signatures = request.signatures(program, &plan.analysis)?;
        let texts = request.suites.iter().chain(program.files.iter().map(|file| &file.text));
        let examples = texts.flat_map(|text| calls_in_tests(text, program));
        plan.examples =
            examples.chain(plan.analysis.example_goals()).map(|it| it.with_named_tags()).collect();
        plan.first_goal = request.goal.as_ref().map(|(goal, _)| unqualified(goal).1.clone());
        plan.goal_names = request.goal_names.clone();
        plan.by_default = request.entries.is_empty() && request.goal.is_none();
        plan.set_entries(signatures);
        for id in plan.tasks.iter().filter_map(|task| plan.graph.find(&task.predicate)) {
            let file = program.clause(plan.graph.nodes[id].clauses[0]).file;
            plan.is_aim[file.0 as usize] = true;
        }
        Ok(plan)
    }

    /// These files get suites of their own.
    pub fn leave_to_others(&mut self, files: &[FileId]) {
        files.iter().for_each(|file| self.is_aim[file.0 as usize] = false);
    }

    pub fn aims_at(&self, clause: Label) -> bool {
        self.is_aim[self.program.clause(clause).file.0 as usize]
    }

    fn empty(program: &'p Program) -> Plan<'p> {
        let (analysis, graph) = (Analysis::new(program), CallGraph::new(program));
        let (constants, is_own) =
            (analysis.constants().iter().cloned().collect(), vec![true; graph.nodes.len()]);
        let keeps_state =
            program.clauses.iter().any(|clause| mentions(&clause.rule.body, &WRITERS));
        let (tasks, first_goal, examples, by_default, other_version, state_readers) =
            Default::default();
        Plan {
            program,
            analysis,
            tasks,
            first_goal,
            goal_names: None,
            examples,
            by_default,
            keeps_state,
            graph,
            other_version,
            constants,
            is_own,
            is_narrowed: false,
            is_aim: program.files.iter().map(|file| file.root || file.module.is_none()).collect(),
            state_readers,
        }
    }

    /// A plan with the same first goals for a later version of the program. It has no entries yet.
    pub fn for_version(&self, program: &'p Program) -> Plan<'p> {
        let mut plan = Plan::empty(program);
        plan.constants.extend(self.constants.iter().cloned());
        let (first_goal, examples) = (self.first_goal.clone(), self.examples.clone());
        Plan {
            first_goal,
            examples,
            by_default: self.by_default,
            other_version: Some(self.program),
            ..plan
        }
    }

    pub fn signatures(&self) -> impl Iterator<Item = &Signature> {
        self.tasks.iter().flat_map(|task| &task.signatures)
    }

    /// A task builds on those of the predicates that it calls.
    pub fn set_entries(&mut self, signatures: Vec<Signature>) {
        self.tasks = self.tasks_for(signatures);
        self.link();
    }

    fn link(&mut self) {
        let mut after = vec![Vec::new(); self.tasks.len()];
        self.calls_among(&self.tasks)
            .into_iter()
            .for_each(|(caller, callee)| after[caller].push(callee));
        self.tasks.iter_mut().zip(after).for_each(|(task, after)| task.after = after);
    }

    fn tasks_for(&self, signatures: Vec<Signature>) -> Vec<Task> {
        let ends: FxHashSet<_> =
            signatures.iter().filter_map(|it| self.graph.find(&it.predicate)).collect();
        let (mut tasks, mut positions) = (Vec::new(), FxHashMap::default());
        for signature in signatures {
            let key = &signature.predicate;
            let position = *positions.entry(key.clone()).or_insert_with(|| {
                let (reach, own) = (
                    self.graph.reach(key, |_| false),
                    self.graph.reach(key, |id| ends.contains(&id)),
                );
                tasks.push(Task {
                    predicate: key.clone(),
                    signatures: Vec::new(),
                    reach,
                    own,
                    after: Vec::new(),
                    is_brief: false,
                });
                tasks.len() - 1
            });
            tasks[position].signatures.push(signature);
        }
        tasks
    }

    /// The positions of each task and each other that it reaches. Of two that call each other, the earlier
    /// counts as the caller.
    fn calls_among(&self, tasks: &[Task]) -> Vec<(usize, usize)> {
        let ids = tasks.iter().map(|task| self.graph.find(&task.predicate));
        let positions: FxHashMap<Option<NodeId>, usize> = ids.zip(0..).collect();
        let mut calls = Vec::new();
        for (caller, task) in tasks.iter().enumerate() {
            let callees = task.reach.iter().filter_map(|&id| positions.get(&Some(id)).copied());
            let is_below =
                |&callee: &usize| (tasks[callee].reach.len(), caller) < (task.reach.len(), callee);
            calls.extend(callees.filter(is_below).map(|callee| (caller, callee)));
        }
        calls
    }

    /// Tasks for the predicates that are no entries, and that have a branch point which `is_missed`. Each
    /// builds on those that call it.
    pub fn helpers(&self, is_missed: impl Fn(u32) -> bool) -> Vec<Task> {
        let entries: FxHashSet<_> = self.tasks.iter().map(|task| &task.predicate).collect();
        let nodes = self.graph.nodes.iter().zip(&self.is_own).filter(|(node, is_own)| {
            let file = self.program.clause(node.clauses[0]).file;
            self.by_default
                && **is_own
                && self.program.file(file).root
                && self.is_aim[file.0 as usize]
                && !entries.contains(node.key)
                && self.analysis.is_testable(node.key)
                && node.points.iter().any(|&point| is_missed(point))
        });
        let mut tasks = self
            .tasks_for(nodes.flat_map(|(node, _)| self.analysis.signatures(node.key)).collect());
        self.calls_among(&tasks)
            .into_iter()
            .for_each(|(caller, callee)| tasks[callee].after.push(caller));
        tasks
    }

    /// Keeps the shard's tasks. Predicates that share code stay together, so that the shards find just what
    /// the whole does. `turn` is the number of the program among several.
    pub fn share(&mut self, shard: Shard, turn: usize) {
        let (groups, mut numbers) = (self.graph.groups(), FxHashMap::default());
        let firsts = self.tasks.iter().filter_map(|task| self.graph.find(&task.predicate));
        let mut is_kept = vec![false; groups.len()];
        for id in firsts.chain(0..groups.len()) {
            let next = turn + numbers.len();
            is_kept[id] = shard.owns(*numbers.entry(groups[id]).or_insert(next));
        }
        self.keep(&is_kept, shard.owns(turn));
    }

    /// `is_kept` is by predicate. A task's predicate may also have no clause.
    pub(crate) fn keep(&mut self, is_kept: &[bool], keeps_undefined: bool) {
        self.is_own.iter_mut().zip(is_kept).for_each(|(is_own, is_kept)| *is_own &= is_kept);
        let (graph, is_own) = (&self.graph, &self.is_own);
        self.tasks.retain(|it| graph.find(&it.predicate).map_or(keeps_undefined, |id| is_own[id]));
        self.link();
    }

    /// Whether the predicate is this shard's, and within reach of the change if there is one.
    pub fn owns(&self, predicate: &PredicateKey) -> bool {
        self.graph.find(predicate).is_some_and(|id| self.is_own[id])
    }

    /// The clauses that may do something else after other calls, or with other text on standard input.
    pub fn state_readers(&self) -> &FxHashSet<Label> {
        self.state_readers.get_or_init(|| Analysis::state_readers(self.program))
    }

    pub fn may_read_state(&self, task: &Task) -> bool {
        self.labels_in(&task.reach).any(|label| self.state_readers().contains(&label))
    }

    pub(crate) fn is_constant(&self, term: &Term) -> bool {
        term.subterms().nth(MAX_CONSTANT_SIZE).is_none() && self.constants.contains(term)
    }

    /// All that the task may run.
    pub fn clauses_of<'a>(
        &'a self,
        task: &'a Task,
    ) -> impl Iterator<Item = &'p SourceClause> + Clone + 'a {
        self.labels_in(&task.reach).map(|label| self.program.clause(label))
    }

    /// Those of them that no other task is nearer to.
    pub fn own_clauses<'a>(&'a self, task: &'a Task) -> impl Iterator<Item = Label> + 'a {
        self.labels_in(&task.own)
    }

    /// The branch points of the task's own predicate.
    pub fn points_of(&self, task: &Task) -> &[u32] {
        self.graph.find(&task.predicate).map_or(&[], |id| &self.graph.nodes[id].points)
    }

    pub(crate) fn labels_in<'a>(
        &'a self,
        ids: &'a [NodeId],
    ) -> impl Iterator<Item = Label> + Clone + 'a {
        ids.iter().flat_map(|&id| &self.graph.nodes[id].clauses).copied()
    }

    pub(crate) fn points_in<'a>(&'a self, ids: &'a [NodeId]) -> impl Iterator<Item = u32> + 'a {
        ids.iter().flat_map(|&id| &self.graph.nodes[id].points).copied()
    }
}
