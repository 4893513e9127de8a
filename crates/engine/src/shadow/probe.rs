//! Works out how a unification depends on the input, without doing it.

use concolog_constraint::{Fact, Pattern, is_local, local};
use concolog_term::{Term, VarId};
use rustc_hash::FxHashMap;

use super::OpenInput;
use crate::machine::Machine;
use crate::store::{Cell, Exporter, ShadowId, Store};

/// A larger pattern ends the path. It comes from a run whose output grows without bound.
const MAX_PATTERN_NODES: usize = 5000;

pub(super) enum Dependence {
    /// The outcome is the same for every input on this path.
    None,
    Guard(Pattern),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Test {
    Unify,
    /// `==/2`, which binds no variable of the program.
    Identical,
}

/// The values that undecided shadows would need.
#[derive(Default)]
struct Needs(FxHashMap<ShadowId, Cell>);

impl Needs {
    fn resolve(&self, store: &Store, mut cell: Cell) -> Cell {
        while let Some(id) = cell.as_shadow() {
            let shadow = &store.shadows[id.index()];
            match self.0.get(&id) {
                _ if shadow.known => return shadow.value,
                Some(&needed) => cell = needed,
                None => break,
            }
        }
        cell
    }

    fn add(&mut self, store: &Store, id: ShadowId, needed: Cell) -> bool {
        let kinds = needed
            .as_shadow()
            .map_or_else(|| store.kind(needed), |other| store.shadows[other.index()].kinds);
        self.0.insert(id, needed);
        store.shadows[id.index()].kinds.intersects(kinds)
    }

    /// Unifies with undecided shadows as variables, so it goes on past a mismatch on their values.
    fn unify(&mut self, store: &mut Store, left: Cell, right: Cell, test: Test) -> bool {
        let mismatch = store.walk_pairs(left, right, |store, walk, left, right| {
            let (left, right) = (self.resolve(store, left), self.resolve(store, right));
            let fits = match (left.as_shadow(), right.as_shadow()) {
                _ if left == right => true,
                _ if left.as_var().or(right.as_var()).is_some() => {
                    test == Test::Unify && store.bind_either(left, right)
                }
                (Some(older), Some(newer)) if older < newer => self.add(store, newer, left),
                (Some(id), _) => self.add(store, id, right),
                (_, Some(id)) => self.add(store, id, left),
                (None, None) => store.match_roots(walk, left, right),
            };
            (!fits).then_some(())
        });
        mismatch.is_none()
    }
}

impl Machine {
    /// Binds nothing. `pair` may build the two terms on the heap.
    pub(super) fn probe(
        &mut self,
        test: Test,
        pair: impl FnOnce(&mut Machine) -> (Cell, Cell),
    ) -> Dependence {
        let attempt = self.store.begin();
        let (left, right) = pair(self);
        let mut needs = Needs::default();
        let possible = needs.unify(&mut self.store, left, right, test);
        let constrains =
            !needs.0.is_empty() || (self.has_open_inputs() && self.store.bound_during(&attempt));
        let pattern = (possible && constrains).then(|| self.pattern(&needs, test));
        self.store.abandon(attempt);
        match pattern {
            None | Some(Ok(None)) => Dependence::None,
            // The bindings may all have been to variables that no open input reaches.
            Some(Ok(Some(pattern))) if needs.0.is_empty() && self.is_current(&pattern) => {
                Dependence::None
            }
            Some(Ok(Some(pattern))) => Dependence::Guard(pattern),
            Some(Err(TooBig)) => {
                self.truncate_path();
                Dependence::None
            }
        }
    }

    fn is_current(&self, pattern: &Pattern) -> bool {
        matches!(self.pattern(&Needs::default(), Test::Unify), Ok(Some(current)) if current == *pattern)
    }

    /// Gives `None` where there is nothing that an input could do about it.
    fn pattern(&self, needs: &Needs, test: Test) -> Result<Option<Pattern>, TooBig> {
        let mut sides: Vec<(VarId, Cell)> =
            needs.0.iter().map(|(id, &cell)| (id.var(), cell)).collect();
        sides.sort_unstable_by_key(|(var, _)| *var);
        let open = self.recorder.as_ref().map_or(&[][..], |recorder| &recorder.open);
        sides.extend(open.iter().map(|input| (input.var, input.symbolic)));
        let mut exporter = Exporter::symbolic(local(0), MAX_PATTERN_NODES);
        let equations =
            sides.into_iter().map(|(var, cell)| Some((var, exporter.export(&self.store, cell)?)));
        let mut equations = equations.collect::<Option<Vec<_>>>().ok_or(TooBig)?;
        // A ground input is never identical to a term that has a variable.
        if test == Test::Identical && exporter.variables().next().is_some() {
            return Ok(None);
        }
        equations.append(&mut exporter.cycles);
        if !open.is_empty() {
            drop_unconstrained(&mut equations);
        }
        Ok((!equations.is_empty()).then_some(Pattern { equations }))
    }

    pub(super) fn has_open_inputs(&self) -> bool {
        self.recorder.as_ref().is_some_and(|recorder| !recorder.open.is_empty())
    }

    /// The variable that stands for each open input.
    pub(crate) fn open_inputs(&self) -> impl Iterator<Item = Cell> {
        self.recorder.iter().flat_map(|recorder| &recorder.open).map(|input| input.symbolic)
    }

    /// Binds each open input to its concrete value, if the run so far allows that.
    pub(crate) fn bind_open_inputs(&mut self) -> bool {
        let Some(recorder) = &self.recorder else { return true };
        recorder.open.iter().all(|input| self.store.unify(input.symbolic, input.concrete))
    }

    /// Runs `unify` and undoes it. Gives whether it succeeds for the concrete goal, and whether another
    /// input might make it come out differently.
    pub(super) fn rehearse(&mut self, unify: impl FnOnce(&mut Machine) -> bool) -> (bool, bool) {
        let touched_before = self.store.set_touched(false);
        let attempt = self.store.begin();
        let unified = unify(self);
        let binds_open = unified && self.has_open_inputs() && self.store.bound_during(&attempt);
        let held = unified && (!binds_open || self.bind_open_inputs());
        self.store.abandon(attempt);
        let recording =
            self.recorder.as_ref().is_some_and(|recorder| !recorder.recording.truncated);
        (held, (self.store.set_touched(touched_before) || binds_open) && recording)
    }
}

struct TooBig;

/// Leaves out each open input that is only a variable of its own, and numbers the other locals afresh.
fn drop_unconstrained(equations: &mut Vec<(VarId, Term)>) {
    if !equations.iter().any(|(_, term)| term.as_var().is_some_and(is_local)) {
        return;
    }
    if equations.len() == 1 {
        return equations.clear();
    }
    let mut counts: FxHashMap<VarId, u32> = FxHashMap::default();
    for var in equations.iter().flat_map(|(var, term)| term.var_occurrences().chain([*var])) {
        *counts.entry(var).or_default() += 1;
    }
    equations
        .retain(|(_, term)| !term.as_var().is_some_and(|var| is_local(var) && counts[&var] == 1));
    let mut numbers: FxHashMap<VarId, VarId> = FxHashMap::default();
    let mut renumber = |var: VarId| {
        let next = local(numbers.len() as u32);
        if is_local(var) { *numbers.entry(var).or_insert(next) } else { var }
    };
    for (var, term) in equations {
        *var = renumber(*var);
        *term = term.map_vars(|var| Term::Var(renumber(var)));
    }
}

/// Marks as known each root that a pattern which held has fixed, with a fact that names its parts.
pub(super) fn learn(
    store: &mut Store,
    pattern: &Pattern,
    open: &[OpenInput],
    facts: &mut Vec<Fact>,
) {
    let is_ground = |var: VarId| !is_local(var) && open.iter().all(|input| input.var != var);
    let equations = pattern.equations.iter().rev().filter(|(var, _)| is_ground(*var));
    let mut pending: Vec<(ShadowId, &Term)> =
        equations.map(|(var, term)| (ShadowId(var.0), term)).collect();
    while let Some((id, term)) = pending.pop() {
        if term.as_var().is_some() {
            continue;
        }
        let value = store.shadows[id.index()].value;
        let args = value.as_struct().map_or(&[][..], |structure| store.args(structure));
        let parts: Vec<ShadowId> = args.iter().filter_map(|arg| arg.as_shadow()).collect();
        pending.extend(parts.iter().copied().zip(term.args()).rev());
        let kinds = store.kind(value);
        let shadow = &mut store.shadows[id.index()];
        shadow.kinds = kinds;
        if !std::mem::replace(&mut shadow.known, true) {
            let parts: Vec<Term> = parts.iter().map(|part| Term::Var(part.var())).collect();
            let shape = match term {
                Term::Compound(compound) => Term::compound(compound.name(), parts),
                constant => constant.clone(),
            };
            facts.push(Fact::Shape(id.var(), shape));
        }
    }
}
