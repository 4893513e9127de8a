//! Builds the shadows of a run's inputs, and of the lists that are other views of them.

use std::ops::Range;

use concolog_constraint::{Input, Moment, Path};
use concolog_term::{Kinds, Term, VarId};
use rustc_hash::FxHashMap;

use super::{FACTS_PER_STEP, OpenInput, Recorder, Recording};
use crate::machine::Machine;
use crate::store::{Address, Cell, Functor, ShadowId};

/// Cells set aside for each character and each argument of the input, to view it as a list.
const RESERVE_PER_PART: usize = 16;

/// The inputs of a run that is to give a path. Variable n of the goal stands for the nth.
#[derive(Clone, Debug)]
pub struct Symbolic {
    pub inputs: Vec<Input>,
    /// The variables in the values of open inputs are shared among those values only.
    pub values: Vec<Term>,
    /// No step up to this moment will be flipped.
    pub settled: Moment,
    /// The bound on the steps of the path.
    pub max_steps: usize,
}

impl Machine {
    /// Starts a recording. Gives the cell to use for each input.
    pub(crate) fn start_recording(&mut self, symbolic: &Symbolic) -> Vec<Cell> {
        let parts = symbolic.values.iter().flat_map(Term::subterms).map(|term| match term {
            Term::Atom(text) | Term::String(text) => text.len(),
            _ => term.args().len(),
        });
        let start = self.store.top();
        for _ in 0..parts.sum::<usize>() * RESERVE_PER_PART {
            self.store.push(Cell::NIL);
        }
        self.recorder = Some(Box::new(Recorder {
            recording: Recording {
                path: Path { inputs: symbolic.inputs.clone(), ..Path::default() },
                ..Recording::default()
            },
            widest_step: usize::MAX,
            moment: Moment(1),
            settled: symbolic.settled,
            steps_left: symbolic.max_steps,
            facts_left: symbolic.max_steps.saturating_mul(FACTS_PER_STEP),
            decided: FxHashMap::default(),
            results: FxHashMap::default(),
            parts: FxHashMap::default(),
            spellings: Default::default(),
            open: Vec::new(),
            reserve: start..self.store.top(),
            cells: 0..0,
            decisions_in_call: 0,
        }));
        let roots: Vec<ShadowId> = symbolic
            .values
            .iter()
            .map(|value| self.new_shadow(Cell::NIL, value.clone(), Kinds::ANY))
            .collect();
        let mut open_vars = Vec::new();
        let cells = roots.into_iter().zip(symbolic.inputs.iter().zip(&symbolic.values));
        let inputs = cells
            .map(|(id, (input, value))| {
                if input.ground {
                    self.ground_input(id, value)
                } else {
                    self.open_input(id.var(), value, &mut open_vars)
                }
            })
            .collect();
        if let Some(recorder) = &mut self.recorder {
            recorder.cells = start..self.store.top();
        }
        inputs
    }

    /// The heap cells that any heap must have, for the shadows to mean the same in it.
    pub(crate) fn input_cells(&self) -> Range<Address> {
        self.recorder.as_ref().map_or(0..0, |recorder| recorder.cells.clone())
    }

    fn ground_input(&mut self, root: ShadowId, value: &Term) -> Cell {
        let mut pending = vec![(root, value)];
        while let Some((id, term)) = pending.pop() {
            self.store.shadows[id.index()].value = match term {
                Term::Compound(compound) => {
                    let mut args = Vec::with_capacity(compound.args().len());
                    for arg in compound.args() {
                        let child = self.new_shadow(Cell::NIL, arg.clone(), Kinds::ANY);
                        pending.push((child, arg));
                        args.push(Cell::shadow(child));
                    }
                    self.store.new_compound(compound.name(), &args)
                }
                _ => self.store.import(term),
            };
        }
        Cell::shadow(root)
    }

    fn open_input(&mut self, var: VarId, value: &Term, vars: &mut Vec<Option<Cell>>) -> Cell {
        let (concrete, symbolic) = (self.store.import_with(value, vars), self.store.new_var());
        if let Some(recorder) = &mut self.recorder {
            recorder.open.push(OpenInput { var, symbolic, concrete });
        }
        symbolic
    }

    /// A shadow for a list of these shadows, whose length is as undecided as they are. A fact has to
    /// tie it to the input. Gives `None` when the cells set aside for such lists have run out.
    pub(crate) fn new_shadow_list(&mut self, items: &[ShadowId]) -> Option<ShadowId> {
        const LIST: Kinds = Kinds::NIL.union(Kinds::COMPOUND);
        let reserve = &mut self.recorder.as_mut()?.reserve;
        let start = reserve.start;
        reserve.start = Some(start + 3 * items.len()).filter(|&end| end <= reserve.end)?;
        let mut list = self.new_shadow(Cell::NIL, Term::Nil, LIST);
        for (n, &item) in items.iter().enumerate().rev() {
            let structure = start + 3 * n;
            for (offset, cell) in [Functor::CONS.cell(), Cell::shadow(item), Cell::shadow(list)]
                .into_iter()
                .enumerate()
            {
                self.store.fill_reserved(structure + offset, cell);
            }
            let term = Term::cons(self.shadow_term(item), self.shadow_term(list));
            list = self.new_shadow(Cell::structure(structure), term, LIST);
        }
        Some(list)
    }
}
