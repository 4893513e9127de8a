//! Calls a predicate: finds its definition, selects its clauses and enters one.

use std::rc::Rc;

use super::context::is_module_sensitive;
use super::{Alternative, Continuation, Machine, Next, Signal};
use crate::code::{Code, Entry};
use crate::database::{Clause, ClauseList, Definition, Filter, Native, Predicate, PredicateId};
use crate::store::{Cell, Functor, Store, Symbol};

/// A clause, in a form that does not borrow its list.
pub(super) enum Chosen {
    Compiled(Entry),
    Fact(Rc<Clause>),
}

impl Chosen {
    #[inline(always)]
    pub fn of(clause: &Rc<Clause>) -> Chosen {
        clause.entry.map_or_else(|| Chosen::Fact(Rc::clone(clause)), Chosen::Compiled)
    }
}

/// The first clause that a call may match, and the alternative that tries the rest, if there are any.
#[inline(always)]
fn first_and_rest(
    clauses: &ClauseList,
    filter: Filter,
    cut_level: usize,
) -> Option<(Chosen, Option<Alternative>)> {
    let (first, next) = clauses.find_two(0, &filter)?;
    let rest = next.map(|next| Alternative::Clauses {
        clauses: clauses.clone(),
        next: next as u32,
        cut_level: cut_level as u32,
        filter,
    });
    Some((Chosen::of(first), rest))
}

impl Machine {
    #[inline(always)]
    pub(super) fn call(&mut self, id: PredicateId) -> Result<Next, Signal> {
        self.call_from(id, None)
    }

    #[inline(never)]
    pub(super) fn call_in_context(
        &mut self,
        id: PredicateId,
        context: Symbol,
    ) -> Result<Next, Signal> {
        self.call_from(id, Some(context))
    }

    #[inline(always)]
    fn call_from(&mut self, mut id: PredicateId, context: Option<Symbol>) -> Result<Next, Signal> {
        let &Predicate { module, functor, .. } = self.database.get(id);
        let caller = context.unwrap_or(module);
        if !self.step(id)? {
            return Ok(Next::Fail);
        }
        self.callee = functor;
        loop {
            let (generation, level) = (self.database.generation, self.level());
            let predicate = self.database.get_for_caching(id);
            match &mut predicate.definition {
                Definition::Clauses(clauses) => {
                    if predicate.meta.is_some()
                        | predicate.table_modes.is_some()
                        | predicate.single_sided
                        | predicate.determinate
                        | predicate.transparent
                        | self.observer.is_some()
                        | (self.state.runs_tests & !self.cleanups.is_empty())
                    {
                        return self.call_with_care(id, caller);
                    }
                    let key_of =
                        |n: usize| self.store.index_key(self.store.deref(self.registers[n]));
                    if let Some(start) = clauses.start(generation, key_of) {
                        let Some((entry, rest)) = start else { return Ok(Next::Fail) };
                        if let Some((next, filter)) = rest {
                            let (clauses, next) = (clauses.all().clone(), next as u32);
                            let cut_level = level as u32;
                            let rest = Alternative::Clauses { clauses, next, cut_level, filter };
                            self.push_choice(rest, functor.arity());
                        }
                        return Ok(self.enter(Chosen::Compiled(entry), level));
                    }
                    let (clauses, filter) = clauses.select(generation, key_of);
                    let selected = first_and_rest(clauses, filter, level);
                    return Ok(self.enter_first(selected, level));
                }
                Definition::Imported(target) | Definition::Inherited(target) => id = *target,
                &mut Definition::Native(native) => {
                    self.context = caller;
                    return self.call_native(native);
                }
                &mut Definition::Control(control) => {
                    self.context = caller;
                    return control(self);
                }
                Definition::Refused(stop) => {
                    let stop = stop.clone();
                    self.note_refusal(&stop);
                    return Err(stop.into());
                }
                Definition::Undefined => match self.resolve_undefined(id)? {
                    Some(found) => id = found,
                    None => return Ok(Next::Fail),
                },
            }
        }
    }

    #[inline(always)]
    fn call_native(&mut self, native: Native) -> Result<Next, Signal> {
        self.store.take_work();
        let succeeded = self.watching_precision(native)?;
        self.spend_on_walks()?;
        self.notice_growth();
        Ok(if succeeded { Next::Run(self.continuation) } else { Next::Fail })
    }

    /// All that an ordinary call can skip: context modules, tables, `det/1`, `=>` rules and being observed.
    #[inline(never)]
    fn call_with_care(&mut self, id: PredicateId, mut caller: Symbol) -> Result<Next, Signal> {
        let level = self.level();
        if let Some(specifiers) = self.database.get(id).meta.clone() {
            self.qualify_meta_arguments(&specifiers, caller)?;
            if specifiers.iter().any(is_module_sensitive) {
                caller = self.database.get(id).module;
            }
        }
        if let Some(evaluator) = self.divert_to_table(id) {
            return Ok(Next::Call(evaluator));
        }
        let predicate = self.database.get(id);
        if predicate.determinate
            && predicate.table_modes.is_none()
            && !std::mem::take(&mut self.state.checked_call)
        {
            return Ok(self.call_determinate(id));
        }
        self.watch_call(id);
        if self.database.get(id).transparent {
            self.push_note(Code::CONTEXT, Cell::atom(caller));
        }
        if self.database.get(id).single_sided {
            self.push_choice(Alternative::NoMatchingRule(id), self.callee.arity());
        }
        let (clauses, filter) = match self.observe_call(id).or_else(|| self.fewest_candidates(id)) {
            Some(matching) => (matching, Filter::all(self.database.generation)),
            None => self.candidates(id, Store::peek),
        };
        Ok(self.enter_first(first_and_rest(&clauses, filter, level), level))
    }

    /// A test can tell whether a choice point is left, and SWI-Prolog often leaves none where we would.
    fn fewest_candidates(&mut self, id: PredicateId) -> Option<ClauseList> {
        if self.cleanups.is_empty() || !self.state.runs_tests {
            return None;
        }
        let generation = self.database.generation;
        let Definition::Clauses(clauses) = &mut self.database.get_for_caching(id).definition else {
            return None;
        };
        let arity = self.callee.arity();
        clauses.select_sparingly(generation, |n| {
            self.store.index_key(self.store.deref(*self.registers[..arity].get(n)?))
        })
    }

    /// Hands the call to a wrapper, which makes it again.
    fn call_determinate(&mut self, id: PredicateId) -> Next {
        let (module, functor) = (self.database.get(id).module, self.callee);
        self.registers[1] = self.goal_in_registers(functor);
        self.registers[0] = Cell::atom(module);
        self.registers[2] = self.qualified_indicator(module, functor);
        let wrapper = Functor::new(self.store.symbols.intern("$call_determinate"), 3);
        Next::Call(self.database.predicate_id(Symbol::SYSTEM, wrapper))
    }

    pub(super) fn goal_in_registers(&mut self, functor: Functor) -> Cell {
        match &self.registers[..functor.arity()] {
            [] => Cell::atom(functor.name()),
            args => self.store.new_struct(functor.name(), args),
        }
    }

    /// The clauses that the registers may match, where indexing sees each argument as `view` shows it.
    pub(crate) fn candidates(
        &mut self,
        id: PredicateId,
        view: impl Fn(&Store, Cell) -> Cell,
    ) -> (ClauseList, Filter) {
        let generation = self.database.generation;
        let Definition::Clauses(clauses) = &mut self.database.get_for_caching(id).definition else {
            return (ClauseList::default(), Filter::all(generation));
        };
        let (clauses, filter) = clauses
            .select(generation, |n| self.store.index_key(view(&self.store, self.registers[n])));
        (clauses.clone(), filter)
    }

    #[inline(always)]
    fn enter_first(
        &mut self,
        selected: Option<(Chosen, Option<Alternative>)>,
        cut_level: usize,
    ) -> Next {
        let Some((first, rest)) = selected else { return Next::Fail };
        if let Some(rest) = rest {
            self.push_choice(rest, self.callee.arity());
        }
        self.enter(first, cut_level)
    }

    #[inline(always)]
    pub(super) fn enter(&mut self, clause: Chosen, cut_level: usize) -> Next {
        match clause {
            Chosen::Compiled(entry) => {
                let frame = self.open_frame(entry, cut_level);
                self.unify_head(entry.start, frame)
                    .map_or(Next::Fail, |pc| Next::Run(Continuation { frame, pc }))
            }
            Chosen::Fact(clause) if self.unify_with_term(&clause) => Next::Run(self.continuation),
            Chosen::Fact(_) => Next::Fail,
        }
    }
}
