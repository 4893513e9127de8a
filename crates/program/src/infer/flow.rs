//! Follows what is bound through a call, and counts the signs that its mode is the wrong one.

use concolog_term::Term;
use rustc_hash::{FxHashMap, FxHashSet};

use super::index::{Clause, Index, Predicate};
use super::library::Library;
use super::state::{Level, State, weakest};
use super::steps::{Call, PredicateId, Step};

/// Calls nested deeper are taken to work, which also bounds the recursion here.
const MAX_DEPTH: usize = 24;
/// So are all calls once this many steps have been followed.
const MAX_STEPS: usize = 200_000;

#[derive(Clone, Copy, Debug, Default)]
pub struct Signs {
    /// Goals that lack an input, and recursions that nothing drives.
    pub faults: u32,
    /// Values that have to be enumerated.
    pub guesses: u32,
    /// Values that are computed although they were given.
    pub repeats: u32,
}

impl Signs {
    fn add(&mut self, other: Signs) {
        // Sums double with each layer of calls.
        let sum = |left: u32, right: u32| (left + right).min(1 << 20);
        self.faults = sum(self.faults, other.faults);
        self.guesses = sum(self.guesses, other.guesses);
        self.repeats = sum(self.repeats, other.repeats);
    }
}

#[derive(Clone, Debug)]
pub struct Outcome {
    pub signs: Signs,
    /// How far each argument is bound on success, if the call can succeed.
    pub exit: Option<Vec<Level>>,
}

pub struct Flow<'a> {
    index: &'a Index<'a>,
    library: &'a Library,
    outcomes: FxHashMap<(PredicateId, Vec<Level>), Outcome>,
    /// How far the arguments were bound at each `call/N` of a closure that is not known.
    pub closure_calls: Vec<Vec<Level>>,
    depth: usize,
    steps: usize,
}

/// The clause being followed, and how it was called.
struct Frame<'a> {
    predicate: PredicateId,
    clause: &'a Clause<'a>,
    pattern: &'a [Level],
    state: State<'a>,
    signs: Signs,
}

impl<'a> Flow<'a> {
    pub fn new(index: &'a Index<'a>, library: &'a Library) -> Flow<'a> {
        Flow {
            index,
            library,
            outcomes: FxHashMap::default(),
            closure_calls: Vec::new(),
            depth: 0,
            steps: 0,
        }
    }

    pub fn call(&mut self, id: PredicateId, pattern: &[Level]) -> Outcome {
        let key = (id, pattern.to_vec());
        if let Some(known) = self.outcomes.get(&key) {
            return known.clone();
        }
        let all_ground = Some(vec![Level::Ground; pattern.len()]);
        let mut outcome = Outcome { signs: Signs::default(), exit: all_ground };
        if self.depth == MAX_DEPTH || self.steps > MAX_STEPS {
            return outcome;
        }
        // A recursive call is taken to work. The other clauses show whether it does.
        self.outcomes.insert(key.clone(), outcome.clone());
        let predicate = self.index.get(id);
        outcome.signs.guesses = blind_choices(predicate, pattern);
        outcome.exit = None;
        self.depth += 1;
        for clause in predicate.sample() {
            let Outcome { signs, exit } = self.clause(id, clause, pattern);
            outcome.signs.add(signs);
            outcome.exit = [outcome.exit, exit].into_iter().flatten().reduce(weakest);
        }
        self.depth -= 1;
        if predicate.is_open_ended() {
            outcome.exit.get_or_insert_with(|| vec![Level::Ground; pattern.len()]);
        }
        self.outcomes.insert(key, outcome.clone());
        outcome
    }

    fn clause(&mut self, predicate: PredicateId, clause: &Clause, pattern: &[Level]) -> Outcome {
        self.steps += 1 + clause.steps.len();
        let mut state = State::new(clause.var_count);
        clause.head.iter().zip(pattern).for_each(|(arg, &level)| state.raise(arg, level));
        let mut frame = Frame { predicate, clause, pattern, state, signs: Signs::default() };
        if clause.source.rule.guard.is_some() {
            // The head of a `=>` rule matches without binding.
            let matched = clause.head.iter().zip(pattern).filter(|(arg, _)| arg.as_var().is_none());
            frame.signs.faults +=
                matched.filter(|(_, level)| **level == Level::Free).count() as u32;
        }
        let (mut saved, mut delayed) = (Vec::<State>::new(), Vec::new());
        for step in &clause.steps {
            match step {
                Step::Fork | Step::Try => saved.push(frame.state.clone()),
                Step::Or => saved
                    .last_mut()
                    .into_iter()
                    .for_each(|at_fork| std::mem::swap(at_fork, &mut frame.state)),
                Step::Join => saved.pop().into_iter().for_each(|other| frame.state.join(other)),
                Step::Undo => saved.pop().into_iter().for_each(|before| frame.state = before),
                _ if frame.state.is_dead => {}
                Step::Traverse(lists) => frame.traverse(lists),
                Step::Call(call) if saved.is_empty() && frame.must_wait(call) => delayed.push(call),
                Step::Call(call) => self.goal(call, &mut frame),
            }
            frame.state.propagate();
        }
        for call in delayed.into_iter().rev() {
            self.goal(call, &mut frame);
            frame.state.propagate();
        }
        let exit = (!frame.state.is_dead).then(|| frame.state.levels_of(clause.head));
        Outcome { signs: frame.signs, exit }
    }

    fn goal<'c>(&mut self, call: &'c Call, frame: &mut Frame<'c>) {
        let pattern = frame.state.levels_of(&call.args);
        let Some(callee) = call.callee else {
            if self.index.is_stored(call) {
                frame.signs.guesses += count_free(&pattern);
                return frame.bind_all(&call.args);
            }
            if let ("call", [_, extra @ ..]) = (call.name.as_str(), &pattern[..]) {
                self.closure_calls.push(extra.to_vec());
            }
            return frame.library_goal(call, &pattern, self.library);
        };
        let outcome = self.call(callee, &pattern);
        frame.signs.add(outcome.signs);
        if callee == frame.predicate && frame.is_undriven(call, &pattern) {
            frame.signs.faults += 1;
        }
        let Some(exit) = outcome.exit else { return frame.state.is_dead = true };
        call.args.iter().zip(&exit).for_each(|(arg, &level)| frame.state.raise(arg, level));
        // What is left open is most often a difference list, or two names for one value.
        let open = call.args.iter().zip(&exit).filter(|(_, level)| **level != Level::Ground);
        let open: Vec<&Term> = open.map(|(arg, _)| arg).collect();
        frame.state.links.extend(open.windows(2).map(|pair| (pair[0], pair[1])));
    }
}

impl<'a> Frame<'a> {
    /// Whether a recursive call builds an output while none of its inputs gets smaller.
    fn is_undriven(&self, call: &Call, pattern: &[Level]) -> bool {
        let is_no_smaller = |arg: &Term| arg.subterms().any(|part| self.clause.head.contains(part));
        let mut args = call.args.iter().zip(pattern);
        pattern == self.pattern
            && pattern.contains(&Level::Free)
            && args.all(|(arg, level)| *level == Level::Free || is_no_smaller(arg))
            && !self.clause.has_effects()
    }

    /// Whether it is a constraint that lacks values, which later goals may give it.
    fn must_wait(&self, call: &Call) -> bool {
        let open = call.args.iter().filter(|arg| self.state.level(arg) != Level::Ground).count();
        let solvable = usize::from(matches!(call.name.as_str(), "#=" | "#<==>"));
        call.callee.is_none() && call.name.starts_with('#') && open > solvable
    }

    fn traverse(&mut self, lists: &'a [(Term, Term)]) {
        if lists.iter().all(|(list, _)| self.state.level(list) == Level::Free) {
            self.signs.faults += 1;
        }
        self.state.links.extend(lists.iter().map(|(list, element)| (list, element)));
    }

    fn library_goal(&mut self, call: &'a Call, pattern: &[Level], library: &Library) {
        match (call.name.as_str(), &call.args[..]) {
            _ if call.never_succeeds() => self.state.is_dead = true,
            ("var", [_]) => self.state.is_dead = pattern[0] != Level::Free,
            ("nonvar", [_]) => self.state.is_dead = pattern[0] == Level::Free,
            ("=", [left, right]) => self.unify(left, right, call.is_test),
            ("must_be", [Term::Atom(kind), _]) if kind.as_str() == "var" => {}
            ("call", [_, args @ ..]) => {
                self.signs.faults += count_free(&pattern[..1]);
                self.unknown_goal(args, &pattern[1..]);
            }
            _ => match library.describe(call) {
                Some(known) => self.apply_modes(&known.modes, call, pattern),
                None => self.unknown_goal(&call.args, pattern),
            },
        }
    }

    /// By convention, only the last of several arguments is a result.
    fn unknown_goal(&mut self, args: &[Term], pattern: &[Level]) {
        let (inputs, result) = pattern.split_at(pattern.len() - usize::from(pattern.len() > 1));
        self.signs.faults += count_free(inputs);
        self.signs.guesses += count_free(result);
        self.bind_all(args);
    }

    fn apply_modes(&mut self, modes: &[&str], call: &Call, pattern: &[Level]) {
        let lacks = |mode: &&&str| {
            let is_unmet = |need: &(char, &Level)| {
                matches!(need, ('+' | 'b' | 'o', Level::Free) | ('+', Level::Partial))
            };
            mode.chars().zip(pattern).filter(is_unmet).count()
        };
        let Some(mode) = modes.iter().min_by_key(lacks) else { return };
        self.signs.faults += lacks(&mode) as u32;
        self.signs.guesses += u32::from(mode.ends_with('*'));
        for ((sign, arg), level) in mode.chars().zip(&call.args).zip(pattern) {
            let is_computed = sign == '-' || sign == 'o' && arg.as_var().is_none();
            self.signs.repeats +=
                u32::from(is_computed && *level == Level::Ground && !arg.is_ground());
            // The holes in a list are not really filled, and an equation is not always solved.
            if *level == Level::Partial && (sign == 'b' || call.name.starts_with('#')) {
                self.signs.guesses += self.state.holes(arg);
            }
            if sign != '_' {
                self.state.raise(arg, Level::Ground);
            }
        }
    }

    fn unify(&mut self, left: &'a Term, right: &'a Term, is_test: bool) {
        let is_missing = |side: &Term| {
            self.state.level(side) == Level::Free
                && self
                    .clause
                    .head
                    .iter()
                    .flat_map(Term::var_occurrences)
                    .any(|var| side.as_var() == Some(var))
        };
        // A condition that would bind an argument instead of testing it.
        self.signs.faults += u32::from(is_test && (is_missing(left) || is_missing(right)));
        self.state.links.push((left, right));
    }

    fn bind_all(&mut self, args: &[Term]) {
        args.iter().for_each(|arg| self.state.raise(arg, Level::Ground));
    }
}

/// Counts the columns that would select a clause if they were given, and the facts that match any input.
fn blind_choices(predicate: &Predicate, pattern: &[Level]) -> u32 {
    let columns = predicate.selectors.iter().zip(pattern);
    let missing = columns.filter(|&(&selects, &level)| selects && level == Level::Free);
    let matches_all = |fact: &&Clause| {
        let mut given = fact.head.iter().zip(pattern).filter(|(_, level)| **level != Level::Free);
        let mut seen = FxHashSet::default();
        fact.steps.is_empty()
            && given.all(|(arg, _)| arg.as_var().is_some_and(|var| seen.insert(var)))
    };
    let has_others = predicate.clauses.len() > 1;
    (missing.count() + predicate.sample().filter(|_| has_others).filter(matches_all).count()) as u32
}

fn count_free(levels: &[Level]) -> u32 {
    levels.iter().filter(|level| **level == Level::Free).count() as u32
}
