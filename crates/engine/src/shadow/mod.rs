//! The symbolic side of a run.
//!
//! Ordinary unification looks straight through a shadow at its concrete value. Before it does, a
//! *probe* works out how the outcome depends on the input, and the [`Recorder`] adds that to the path.
//!
//! An open (`?`) input has no shadow. The run goes on with a plain variable in its place, and a
//! unification counts as successful only if that variable still unifies with the concrete argument.

mod calls;
mod decide;
mod digits;
mod inputs;
mod numbers;
mod parts;
mod probe;
mod spelling;
mod text;

use std::hash::BuildHasher;
use std::ops::Range;

use concolog_constraint::{Branch, Fact, Guard, Moment, Operand, Operation, Path, Site, Step};
use concolog_term::{Kinds, Term, VarId};
use rustc_hash::{FxBuildHasher, FxHashMap};

pub(crate) use decide::ListView;
pub use inputs::Symbolic;
pub(crate) use numbers::Numeric;
pub(crate) use spelling::{Form, Source};
pub(crate) use text::{Letter, Text, TextBuffer};

use crate::machine::{Flow, Machine};
use crate::store::{Address, Cell, Shadow, ShadowId};

/// Facts are cheap next to branches, but a loop can compute values without ever testing one.
const FACTS_PER_STEP: usize = 16;

/// A place where the run used a value that depends on the input without recording how.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Loss {
    /// The built-in, as `name/arity`.
    pub predicate: String,
    /// The latest goal of the user's program, as an index into its call sites.
    pub site: Option<u32>,
}

/// What a run with symbolic inputs found out about them.
#[derive(Clone, Debug, Default)]
pub struct Recording {
    pub path: Path,
    /// The run went on after the path had reached its bound.
    pub truncated: bool,
    pub losses: Vec<Loss>,
}

struct OpenInput {
    var: VarId,
    symbolic: Cell,
    concrete: Cell,
}

pub(crate) struct Recorder {
    pub recording: Recording,
    pub widest_step: usize,
    moment: Moment,
    /// Steps up to here will not be flipped, so they are recorded only as far as they constrain later ones.
    settled: Moment,
    steps_left: usize,
    facts_left: usize,
    /// The guards on the path so far, none of which needs recording again.
    decided: FxHashMap<Guard, bool>,
    /// A value that is computed again gets the same variable, so that its guards are the same too.
    results: FxHashMap<(Operation, Vec<Operand>), ShadowId>,
    /// The name and the list of arguments of each undecided compound that has been taken apart.
    parts: FxHashMap<ShadowId, [ShadowId; 2]>,
    spellings: spelling::Spellings,
    open: Vec<OpenInput>,
    /// Heap cells that no backtracking frees, for shadows that are built during the run.
    reserve: Range<Address>,
    /// The heap cells that the values of all shadows lie in.
    cells: Range<Address>,
    /// The guards of one built-in are told apart by their number.
    decisions_in_call: u32,
}

impl Recorder {
    fn tick(&mut self) {
        self.moment.0 += 1;
    }
}

impl Machine {
    /// Runs a built-in. If it looks at an undecided shadow in the plain way, precision is lost.
    #[inline(always)]
    pub(crate) fn watching_precision(&mut self, native: impl FnOnce(&mut Machine) -> Flow) -> Flow {
        if let Some(recorder) = &mut self.recorder {
            recorder.decisions_in_call = 0;
            self.store.set_touched(false);
        }
        let outcome = native(self);
        if self.recorder.is_some() && self.store.set_touched(false) {
            self.lose_precision();
        }
        outcome
    }

    /// Notes that the running built-in depends on the input in a way that the path does not show.
    #[cold]
    pub(crate) fn lose_precision(&mut self) {
        let Some(recorder) = &mut self.recorder else { return };
        let predicate =
            format!("{}/{}", self.store.symbols.name(self.callee.name()), self.callee.arity());
        let loss = Loss { predicate, site: self.site };
        if !recorder.recording.losses.contains(&loss) {
            recorder.recording.losses.push(loss);
        }
    }

    /// Records a test on the input with its concrete outcome, which it gives back.
    pub(crate) fn decide(&mut self, guard: Guard, held: bool) -> bool {
        if let Some(recorder) = &mut self.recorder {
            recorder.tick();
            recorder.decisions_in_call += 1;
            self.record_step(vec![Branch { guard, held, target: 0 }]);
        }
        held
    }

    /// Records the branches that are news, and what those that held show of the input.
    fn record_step(&mut self, mut branches: Vec<Branch>) {
        let Some(recorder) =
            self.recorder.as_mut().filter(|recorder| !recorder.recording.truncated)
        else {
            return;
        };
        branches.retain(|branch| !recorder.decided.contains_key(&branch.guard));
        if branches.is_empty() {
            return;
        }
        let mut facts = Vec::new();
        for branch in &branches {
            recorder.decided.insert(branch.guard.clone(), branch.held);
            if let (Guard::Matches(pattern), true) = (&branch.guard, branch.held) {
                probe::learn(&mut self.store, pattern, &recorder.open, &mut facts);
            }
        }
        // The callee's name is hashed, not its symbol, whose number depends on what ran earlier.
        let callee = (self.store.symbols.name(self.callee.name()), self.callee.arity());
        let detail = FxBuildHasher.hash_one((callee, recorder.decisions_in_call.min(4))) as u32;
        let site = Site { goal: self.site, detail };
        let steps = &mut recorder.recording.path.steps;
        // A settled call comes in two parts, and must count against the bound as it did in one.
        let counts = steps.last().is_none_or(|last| last.moment != recorder.moment);
        steps.push(Step { moment: recorder.moment, site, branches, facts });
        recorder.steps_left = recorder.steps_left.saturating_sub(usize::from(counts));
        if recorder.steps_left == 0 && recorder.moment > recorder.settled {
            self.truncate_path();
        }
    }

    /// Adds a fact to the path.
    pub(crate) fn note(&mut self, fact: Fact) {
        let Some(recorder) =
            self.recorder.as_mut().filter(|recorder| !recorder.recording.truncated)
        else {
            return;
        };
        match recorder.recording.path.steps.last_mut() {
            Some(step) => step.facts.push(fact),
            None => recorder.recording.path.steps.push(Step {
                moment: recorder.moment,
                site: Site::default(),
                branches: Vec::new(),
                facts: vec![fact],
            }),
        }
        recorder.facts_left = recorder.facts_left.saturating_sub(1);
        if recorder.facts_left == 0 {
            self.truncate_path();
        }
    }

    /// Ends the path here. The run goes on as if every input were a constant.
    fn truncate_path(&mut self) {
        if let Some(recorder) = &mut self.recorder {
            recorder.recording.truncated = true;
        }
        for shadow in &mut self.store.shadows {
            shadow.known = true;
        }
    }

    /// A new shared variable with this concrete value, which must not point into the part of the heap
    /// that backtracking frees. A fact has to say how it depends on the input.
    pub(crate) fn new_shadow(&mut self, value: Cell, term: Term, kinds: Kinds) -> ShadowId {
        let mut known = false;
        if let Some(recorder) = &mut self.recorder {
            recorder.recording.path.values.push(term);
            known = recorder.recording.truncated;
        }
        self.store.shadows.push(Shadow { value, known, kinds });
        ShadowId(self.store.shadows.len() as u32 - 1)
    }

    /// The concrete value of a shared variable.
    pub(crate) fn shadow_term(&self, id: ShadowId) -> Term {
        self.recorder
            .as_ref()
            .map_or(Term::Nil, |recorder| recorder.recording.path.values[id.index()].clone())
    }
}
