//! Runs one goal from the loaded state, and puts that state back.

use std::ops::ControlFlow;
use std::path::Path;

use concolog_program::paths::identity;
use concolog_term::{Atom, Term, VarId};

use crate::changes::Change;
use crate::database::Generation;
use crate::machine::{Limits, Machine, Query, Signal, Stop};
use crate::observe::{Observation, Observer};
use crate::shadow::{Recording, Symbolic};
use crate::state::{State, Tables};
use crate::store::{Cell, Exporter, Stored, Symbol};
use crate::wants::Want;

/// An impatient run stops at this multiple of the steps to its latest answer, plus this many.
const PATIENCE: (u64, u64) = (20, 3000);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Goal {
    pub module: Atom,
    pub term: Term,
}

impl Goal {
    pub fn user(term: Term) -> Goal {
        Goal { module: Atom::new("user"), term }
    }
}

#[derive(Clone, Debug)]
pub struct RunOptions {
    pub limits: Limits,
    pub max_answers: usize,
    /// Gives an [`Observation`]. The program must have been loaded with `instrument`.
    pub observe: bool,
    /// Gives a [`Recording`], and an observation too. Without `observe`, that has only the start of the trace.
    pub symbolic: Option<Symbolic>,
    /// Of the clauses that a call does not match, a recording has only so many. Beyond that, precision is lost.
    pub widest_step: usize,
    /// Looks for a further answer only about as long as the earlier ones took.
    pub impatient: bool,
    /// Keeps each choice point that SWI-Prolog may keep, so an answer that leaves none is sure to
    /// leave none there. It implies `observe`.
    pub cautious: bool,
    /// Varies the random numbers that the program gets, and the order of a table's answers.
    pub seed: u64,
    /// Gives each answer its residual goals.
    pub residuals: bool,
}

impl Default for RunOptions {
    fn default() -> RunOptions {
        RunOptions {
            limits: Limits::default(),
            max_answers: 1,
            observe: false,
            symbolic: None,
            widest_step: usize::MAX,
            impatient: false,
            cautious: false,
            seed: 0,
            residuals: false,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Answer {
    /// The goal, as the answer has bound it. Its variables count from 0.
    pub term: Term,
    /// If the answer is cyclic, the equations that tie the cycles in `term`.
    pub cycles: Vec<(VarId, Term)>,
    /// Some variable in `term` has attributes.
    pub constrained: bool,
    /// If they were asked for, the goals that stand for those attributes. They share variables with `term`.
    pub residuals: Vec<Term>,
    /// What was printed since the answer before.
    pub output: String,
    /// The engine had a choice point left. Unless the run was cautious, SWI-Prolog may differ either way.
    pub choice_left: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum End {
    /// There is no further answer.
    Exhausted,
    /// No further answer was asked for.
    Enough,
    /// The goal threw this term.
    Error(Term),
    Stopped(Stop),
}

#[derive(Clone, Debug)]
pub struct Run {
    pub answers: Vec<Answer>,
    pub end: End,
    /// What was printed after the last answer.
    pub output: String,
    pub steps: u64,
    /// The run used a random number, the time, or something else that SWI-Prolog would not repeat.
    pub unstable: bool,
    /// A CLP(FD) constraint had unknowns in it. SWI-Prolog has the same labelled solutions, but may
    /// bind or fail sooner or later.
    pub propagated: bool,
    /// SWI-Prolog would have printed a warning, an error or other text on standard error.
    pub complained: bool,
    /// It named `user_output`, which `with_output_to/2` does not capture, or asked for its column.
    pub output_escapes: bool,
    /// No test can hold it: an assertion failed, or it left the streams or the directory changed.
    pub disturbs: bool,
    pub wants: Vec<Want>,
    /// The run called a tabled predicate. SWI-Prolog gives its answers in any order, and keeps its tables.
    pub tabled: bool,
    /// The run gave attributes to a variable. SWI-Prolog may leave them on other variables than the engine.
    pub attributed: bool,
    /// What the run left changed, until the machine put it back.
    pub changes: Vec<Change>,
    pub observation: Observation,
    pub recording: Recording,
}

impl Run {
    /// Whether it came to its end with no answer.
    pub fn has_failed(&self) -> bool {
        self.answers.is_empty() && self.end == End::Exhausted
    }
}

/// The state that each run starts from.
#[derive(Default)]
pub(crate) struct Checkpoint {
    pub state: State,
    pub globals: Vec<(Symbol, Stored)>,
    generation: Generation,
    sizes: Sizes,
}

/// How much there is of what only grows.
#[derive(Clone, Copy, Default)]
struct Sizes {
    predicates: usize,
    libraries: usize,
    symbols: usize,
    instructions: usize,
    literals: usize,
}

impl Machine {
    pub fn run(&mut self, goal: &Goal, options: &RunOptions) -> Run {
        let mut answers = Vec::new();
        let run = self.run_each(goal, options, &mut |answer| {
            answers.push(answer);
            ControlFlow::Continue(())
        });
        Run { answers, ..run }
    }

    /// The goal with its functional notation expanded. The new variables come after its own.
    pub fn expand_goal(&mut self, goal: &Goal) -> Goal {
        let module = self.store.symbols.intern(&goal.module);
        let term = self.expand_functions_in_goal(&goal.term, module);
        self.return_to_checkpoint();
        Goal { term, ..goal.clone() }
    }

    /// Like [`Machine::run`], but hands over each answer as it is found.
    pub fn run_each(
        &mut self,
        goal: &Goal,
        options: &RunOptions,
        visit: &mut dyn FnMut(Answer) -> ControlFlow<()>,
    ) -> Run {
        self.set_limits(options.limits.clone());
        self.store.exported.set(0);
        self.tried_heads = 0;
        self.vary_chance(options.seed);
        let observes = options.observe || options.cautious || options.symbolic.is_some();
        self.observer = observes.then(|| Box::new(Observer::new(options, self.watch)));
        let inputs = options
            .symbolic
            .as_ref()
            .map(|symbolic| self.start_recording(symbolic))
            .unwrap_or_default();
        if let Some(recorder) = &mut self.recorder {
            recorder.widest_step = options.widest_step;
        }
        let values = options.symbolic.iter().flat_map(|symbolic| &symbolic.values);
        self.state.unstable |= !values.chain([&goal.term]).all(Term::can_be_source);
        let cell = self.store.import_with(&goal.term, &mut inputs.into_iter().map(Some).collect());
        let module = self.store.symbols.intern(&goal.module);
        let mut query = self.open_query(module, cell);
        let end = match self.visit_answers(&mut query, cell, options, visit) {
            Ok(end) => end,
            Err(signal) => self.end_of(signal),
        };
        self.close_query(query);
        let changes = self.changes();
        let has_effects = !changes.is_empty() || self.state.streams.printed > 0;
        let run = Run {
            answers: Vec::new(),
            end,
            output: self.state.streams.take_output(),
            steps: self.budget.steps(),
            unstable: self.state.unstable || (self.state.threaded && has_effects),
            propagated: self.state.fd.propagated,
            complained: self.state.streams.complained,
            output_escapes: self.state.streams.output_named,
            disturbs: self.state.streams.violated
                || !self.state.streams.is_arranged_as(&self.checkpoint.state.streams),
            wants: std::mem::take(&mut self.state.streams.wants),
            tabled: self.state.tables.used,
            attributed: self.store.has_attributed(),
            changes,
            observation: self.observer.take().map(|observer| observer.finish()).unwrap_or_default(),
            recording: self.recorder.take().map(|recorder| recorder.recording).unwrap_or_default(),
        };
        self.count_work(goal, options, &run);
        self.return_to_checkpoint();
        run
    }

    /// The next run starts in our own working directory, as SWI-Prolog would if it were started here.
    pub fn start_here(&mut self) {
        self.state.streams.disk.directory.get_or_insert_with(|| identity(Path::new("")));
    }

    pub(crate) fn vary_chance(&mut self, seed: u64) {
        self.state.seed ^= seed.wrapping_mul(0x2545_f491_4f6c_dd1d);
        self.state.tables.order = seed;
    }

    fn visit_answers(
        &mut self,
        query: &mut Query,
        goal: Cell,
        options: &RunOptions,
        visit: &mut dyn FnMut(Answer) -> ControlFlow<()>,
    ) -> Result<End, Signal> {
        let max_answers = options.max_answers;
        for count in 1.. {
            if !self.next_answer(query)? {
                break;
            }
            let choice_left = self.may_have_more(query);
            if let Some(observer) = &mut self.observer {
                observer.note_answer();
            }
            self.watch_answer(goal);
            if options.impatient {
                let allowed =
                    self.budget.steps().saturating_mul(PATIENCE.0).saturating_add(PATIENCE.1);
                self.budget.set_step_limit(allowed.min(options.limits.steps));
            }
            let answer = self.export_answer(goal, options.residuals)?;
            if count >= max_answers {
                self.commit_query(query)?;
            }
            let answer = Answer { output: self.state.streams.take_output(), choice_left, ..answer };
            if visit(answer).is_break() || count >= max_answers {
                return Ok(if choice_left { End::Enough } else { End::Exhausted });
            }
        }
        Ok(End::Exhausted)
    }

    /// The answer, without what is known only later: its output, and whether it left a choice.
    fn export_answer(&mut self, mut goal: Cell, with_residuals: bool) -> Result<Answer, Signal> {
        let constrained = !self.store.attributed_variables(goal).is_empty();
        let attempt = self.store.begin();
        self.bind_open_inputs();
        let mut residuals = Cell::NIL;
        if constrained && with_residuals {
            [goal, residuals] = self.copy_with_residuals(goal)?;
        }
        let mut exporter = Exporter::concrete();
        let terms = exporter.export(&self.store, goal).zip(exporter.export(&self.store, residuals));
        self.store.abandon(attempt);
        let (term, residuals) = terms.ok_or(Stop::Memory)?;
        self.notice_handles(&term);
        self.state.unstable |= !term.can_be_source();
        let residuals = residuals.list_prefix().0.into_iter().cloned().collect();
        let (cycles, output) = (exporter.cycles, String::new());
        Ok(Answer { term, cycles, constrained, residuals, output, choice_left: false })
    }

    /// `copy_term/3`.
    fn copy_with_residuals(&mut self, term: Cell) -> Result<[Cell; 2], Signal> {
        let [copy, goals] = [self.store.new_var(), self.store.new_var()];
        let goal = self.store.new_compound("copy_term", &[term, copy, goals]);
        Ok(if self.solve_once(Symbol::SYSTEM, goal)? { [copy, goals] } else { [term, Cell::NIL] })
    }

    pub(crate) fn end_of(&mut self, signal: Signal) -> End {
        let ball = self
            .ball(signal)
            .and_then(|ball| Exporter::concrete().export(&self.store, ball).ok_or(Stop::Memory));
        self.state.unstable |= ball.as_ref().is_ok_and(|ball| !ball.can_be_source());
        ball.inspect(|ball| self.notice_handles(ball)).map_or_else(End::Stopped, End::Error)
    }

    fn sizes(&self) -> Sizes {
        Sizes {
            predicates: self.database.count(),
            libraries: self.loaded.file_count(),
            symbols: self.store.symbols.count(),
            instructions: self.code.instructions.len(),
            literals: self.code.literals.len(),
        }
    }

    /// Makes the present state the one that each run starts from.
    pub(crate) fn take_checkpoint(&mut self) {
        let globals = std::mem::take(&mut self.state.globals);
        let globals = globals.into_iter().map(|(name, holder)| (name, self.save(holder))).collect();
        self.state.fd.forget_variables();
        (self.state.unstable, self.state.threaded) = (false, false);
        self.state.tables = Tables::default();
        self.state.streams.rewind();
        self.checkpoint = Checkpoint {
            state: self.state.clone(),
            globals,
            generation: self.database.generation,
            sizes: self.sizes(),
        };
        self.database.journaling = true;
        self.return_to_checkpoint();
    }

    /// Keeps the code and the symbols that have been added since the checkpoint.
    pub(crate) fn extend_checkpoint(&mut self) {
        self.checkpoint.sizes = self.sizes();
    }

    pub(crate) fn return_to_checkpoint(&mut self) {
        self.database.roll_back(self.checkpoint.generation);
        let (now, then) = (self.sizes(), self.checkpoint.sizes);
        // A new entry in the database, or a library loaded on demand, stays and needs its symbols and code.
        if now.predicates == then.predicates && now.libraries == then.libraries {
            self.store.symbols.truncate(then.symbols);
            self.code.instructions.truncate(then.instructions);
            self.code.literals.truncate(then.literals);
        } else {
            self.checkpoint.sizes = now;
        }
        self.site = None;
        self.store.clear();
        self.state.clone_from(&self.checkpoint.state);
        for (name, holder) in &self.checkpoint.globals {
            self.state.globals.insert(*name, self.store.restore(holder));
        }
        self.store.freeze();
    }
}
