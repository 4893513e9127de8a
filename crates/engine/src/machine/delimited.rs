//! Delimited continuations. `shift/1` turns the frames up to a `reset/3` into a list of terms.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Alternative, Continuation, Flow, Machine, Signal, Stop};
use crate::code::{Code, Entry, Needs, Pc};
use crate::store::{Cell, Symbol};

/// What a run knows of the places that its continuations go on from.
#[derive(Clone, Default)]
pub(crate) struct Delimited {
    /// Where `reset/3` goes on once its goal has succeeded.
    reset: Option<Pc>,
    /// Each place has a handle, so that no term can lead to another instruction.
    places: FxHashMap<Symbol, (Pc, Rc<Needs>)>,
    handles: FxHashMap<Pc, Symbol>,
}

/// What a frame is in the middle of.
#[derive(PartialEq)]
enum Business {
    Clause,
    /// A conjunction in `call/1`. Its only integer is the level that a cut goes back to.
    Interpreting,
    Catching,
    Collecting,
    /// It holds on to a choice point in some other way.
    Anchored,
}

impl Machine {
    /// Notes that the running built-in returns to `reset/3`.
    pub(crate) fn mark_reset(&mut self) {
        self.state.delimited.reset = Some(self.continuation.pc);
    }

    fn place(&mut self, pc: Pc) -> (Symbol, Rc<Needs>) {
        let Delimited { places, handles, .. } = &mut self.state.delimited;
        let handle = *handles
            .entry(pc)
            .or_insert_with(|| self.state.handles.make(&mut self.store.symbols, "clause_place"));
        let (_, needs) =
            places.entry(handle).or_insert_with(|| (pc, self.code.needs_from(pc).into()));
        (handle, Rc::clone(needs))
    }

    fn business(&self, needs: &Needs) -> Business {
        let name = |&id| self.store.symbols.name(self.database.get(id).functor.name()).as_str();
        let special = needs.callees.iter().map(name).find_map(|name| match name {
            "$interpret" => Some(Business::Interpreting),
            "$exit_catch" => Some(Business::Catching),
            "$add_to_bag" => Some(Business::Collecting),
            "$exit_cleanup" | "$has_alternatives_from" | "$guard_succeeded" => {
                Some(Business::Anchored)
            }
            _ => None,
        });
        special.unwrap_or(if needs.commits { Business::Anchored } else { Business::Clause })
    }

    /// Goes on after the nearest `reset/3` whose ball unifies with this one.
    pub(crate) fn shift(&mut self, ball: Cell) -> Flow {
        let (mut place, mut goals) = (self.continuation, Vec::new());
        while place.pc != Code::EXIT {
            self.store.note_work(1);
            let Continuation { frame, pc } = place;
            place = self.caller_of(frame);
            if matches!(pc, Code::LEAVE | Code::CONTEXT | Code::DEPTH) {
                continue;
            }
            let (handle, needs) = self.place(pc);
            let values: Vec<Cell> =
                needs.slots.iter().map(|&slot| *self.slot(frame, slot)).collect();
            if let (true, &[wanted, rest]) = (Some(pc) == self.state.delimited.reset, &values[..])
                && self.unifiable(wanted, ball)
            {
                let found = self.continuation_term(&goals);
                self.continuation = place;
                return Ok(self.unify(wanted, ball) && self.unify(rest, found));
            }
            match self.business(&needs) {
                Business::Collecting => break,
                Business::Anchored => return Err(refusal()),
                Business::Catching => {
                    goals = vec![self.catch_again(frame, &goals).ok_or_else(refusal)?]
                }
                Business::Clause | Business::Interpreting => {
                    let context = self.context_of(frame).map_or(Cell::NIL, Cell::atom);
                    let args = [&[Cell::atom(handle), context], &values[..]].concat();
                    goals.push(self.store.new_compound("$cont", &args));
                }
            }
        }
        Err(Signal::Existence("reset", ball))
    }

    fn continuation_term(&mut self, goals: &[Cell]) -> Cell {
        let list = self.store.new_list(goals, Cell::NIL);
        self.store.new_compound("call_continuation", &[list])
    }

    /// A goal that runs `goals` under the `catch/3` whose frame this is.
    fn catch_again(&mut self, frame: super::Frame, goals: &[Cell]) -> Option<Cell> {
        let level = self.choices.iter().rposition(|choice| {
            matches!(choice.alternative, Alternative::Catch) && choice.continuation.frame == frame
        })?;
        let ([catcher, _, recovery], inner) =
            (self.catch_arguments(level), self.continuation_term(goals));
        let goal = self.store.new_compound("catch", &[inner, catcher, recovery]);
        Some(self.store.new_struct(Symbol::CALL, &[goal]))
    }

    /// Puts the frame that `shift/1` made into `term` on top of the continuation. Its cuts go no
    /// further back than here.
    pub(crate) fn resume_frame(&mut self, term: Cell) -> Flow {
        let args =
            self.store.callable(self.store.value(term)).map_or(&[][..], |(_, args)| args).to_vec();
        let handle = args.first().and_then(|&handle| self.store.value(handle).as_atom());
        let place = handle.and_then(|handle| self.state.delimited.places.get(&handle)).cloned();
        let Some((pc, needs)) = place.filter(|(_, needs)| needs.slots.len() + 2 == args.len())
        else {
            return Err(Signal::Type("continuation", term));
        };
        if let Some(context) = Some(self.store.value(args[1])).filter(|&cell| cell != Cell::NIL) {
            self.push_note(Code::CONTEXT, context);
        }
        let (level, is_interpreting) =
            (self.level(), self.business(&needs) == Business::Interpreting);
        let frame = self.open_frame(Entry { start: pc, frame_size: needs.frame_size }, level);
        for (&slot, &value) in needs.slots.iter().zip(&args[2..]) {
            let is_level = is_interpreting && self.store.deref(value).as_int().is_some();
            *self.slot(frame, slot) = if is_level { Cell::int(level as i64) } else { value };
        }
        self.continuation = Continuation { frame, pc };
        Ok(true)
    }
}

fn refusal() -> Signal {
    Stop::Unsupported("shift/1 through a condition, a clean-up or a determinism check".into())
        .into()
}
