//! Follows what is bound through a call, and counts the signs that its mode is the wrong one.

use concolog_term::Term;
use rustc_hash::FxHashMap;

use super::index::{Clause, Index};
use super::library::Library;
use super::steps::{Call, PredicateId, Step};

/// Calls nested deeper are taken to work, which also bounds the recursion here.
const MAX_DEPTH: usize = 24;
/// So are all calls once this many steps have been followed.
const MAX_STEPS: usize = 200_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Level {
    Free,
    Partial,
    Ground,
}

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
        Flow { index, library, outcomes: FxHashMap::default(), depth: 0, steps: 0 }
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
        let columns = predicate.selectors.iter().zip(pattern);
        outcome.signs.guesses =
            columns.filter(|&(&selects, &level)| selects && level == Level::Free).count() as u32;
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
        let mut saved: Vec<State> = Vec::new();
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
                Step::Call(call) => self.goal(call, &mut frame),
            }
            frame.state.propagate();
        }
        let exit = (!frame.state.is_dead).then(|| frame.state.levels_of(clause.head));
        Outcome { signs: frame.signs, exit }
    }

    fn goal<'c>(&mut self, call: &'c Call, frame: &mut Frame<'c>) {
        let pattern = frame.state.levels_of(&call.args);
        let Some(callee) = call.callee else {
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
    /// Whether a recursive call builds an output while its inputs stay as they were.
    fn is_undriven(&self, call: &Call, pattern: &[Level]) -> bool {
        let mut args = call.args.iter().zip(self.clause.head).zip(pattern);
        pattern == self.pattern
            && pattern.contains(&Level::Free)
            && args.all(|((arg, before), level)| *level == Level::Free || arg == before)
            && !self.clause.has_effects()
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
            ("call" | "phrase", [closure, args @ ..]) => {
                self.signs.faults += u32::from(self.state.level(closure) == Level::Free);
                self.bind_all(args);
            }
            _ => match library.describe(call) {
                Some(known) => self.apply_modes(&known.modes, &call.args, pattern),
                None => {
                    self.signs.guesses +=
                        pattern.iter().filter(|level| **level == Level::Free).count() as u32;
                    self.bind_all(&call.args);
                }
            },
        }
    }

    fn apply_modes(&mut self, modes: &[&str], args: &[Term], pattern: &[Level]) {
        let lacks = |mode: &&&str| {
            let needs = mode.chars().zip(pattern);
            needs
                .filter(|need| matches!(need, ('+' | 'b', Level::Free) | ('+', Level::Partial)))
                .count()
        };
        let Some(mode) = modes.iter().min_by_key(lacks) else { return };
        self.signs.faults += lacks(&mode) as u32;
        self.signs.guesses += u32::from(mode.ends_with('*'));
        for ((sign, arg), level) in mode.chars().zip(args).zip(pattern) {
            self.signs.repeats +=
                u32::from(sign == '-' && *level == Level::Ground && !arg.is_ground());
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

fn weakest(left: Vec<Level>, right: Vec<Level>) -> Vec<Level> {
    left.into_iter().zip(right).map(|(left, right)| left.min(right)).collect()
}

#[derive(Clone)]
struct State<'a> {
    /// By variable.
    levels: Vec<Level>,
    /// Pairs of terms that are bound as far as each other.
    links: Vec<(&'a Term, &'a Term)>,
    /// No run gets here.
    is_dead: bool,
}

impl<'a> State<'a> {
    fn new(var_count: usize) -> State<'a> {
        State { levels: vec![Level::Free; var_count], links: Vec::new(), is_dead: false }
    }

    fn level(&self, term: &Term) -> Level {
        match term {
            Term::Var(var) => self.levels[var.index()],
            _ if term.var_occurrences().all(|var| self.levels[var.index()] == Level::Ground) => {
                Level::Ground
            }
            _ => Level::Partial,
        }
    }

    fn levels_of(&self, terms: &[Term]) -> Vec<Level> {
        terms.iter().map(|term| self.level(term)).collect()
    }

    fn raise(&mut self, term: &Term, level: Level) {
        if level == Level::Ground {
            term.var_occurrences().for_each(|var| self.levels[var.index()] = level);
        } else if let Term::Var(tail) = term.list_prefix().1 {
            self.levels[tail.index()] = self.levels[tail.index()].max(level);
        }
    }

    fn propagate(&mut self) {
        loop {
            let mut links = std::mem::take(&mut self.links);
            let count = links.len();
            links.retain(|(left, right)| {
                let level = self.level(left).max(self.level(right));
                for side in [left, right] {
                    if level == Level::Ground || side.as_var().is_some() {
                        self.raise(side, level);
                    }
                }
                level != Level::Ground
            });
            self.links = links;
            if self.links.len() == count {
                return;
            }
        }
    }

    fn join(&mut self, other: State<'a>) {
        if self.is_dead {
            *self = other;
        } else if !other.is_dead {
            self.levels = weakest(std::mem::take(&mut self.levels), other.levels);
            let own = self.links.len();
            for link in other.links {
                if !self.links[..own].contains(&link) {
                    self.links.push(link);
                }
            }
        }
    }
}
