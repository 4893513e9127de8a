//! Adding, finding and erasing clauses.

use std::rc::Rc;

use concolog_program::Rule;

use super::Table;
use crate::code::MAX_ARITY;
use crate::database::{
    Clause, ClauseList, Definition, Filter, Native, Origin, Placement, PredicateId,
};
use crate::load::{is_foreign, is_iso};
use crate::machine::{Attempted, Flow, Machine, Signal, Stop};
use crate::store::{Cell, Functor, Symbol};

pub(super) const NATIVES: Table<Native> = &[
    ("assert", 1, |m| assert(m, Placement::Last).map(|_| true)),
    ("asserta", 1, |m| assert(m, Placement::First).map(|_| true)),
    ("assertz", 1, |m| assert(m, Placement::Last).map(|_| true)),
    ("assert", 2, |m| assert_with_reference(m, Placement::Last)),
    ("asserta", 2, |m| assert_with_reference(m, Placement::First)),
    ("assertz", 2, |m| assert_with_reference(m, Placement::Last)),
    ("retract", 1, retract),
    ("retractall", 1, retract_all),
    ("clause", 2, clause),
    ("clause", 3, clause_with_reference),
    ("erase", 1, erase),
];

const TRUE: Cell = Cell::atom(Symbol::TRUE);

/// A head, without its module.
struct Head {
    module: Symbol,
    functor: Functor,
    term: Cell,
}

fn head_of(m: &mut Machine, module: Symbol, head: Cell) -> Result<Head, Signal> {
    let (module, term) = m.strip_module(module, head);
    let term = m.store.value(term);
    let (expected, culprit) = match (m.store.unpack(term, Symbol::COLON), m.store.callable(term)) {
        (Some([qualifier, _]), _) => ("module", m.store.deref(qualifier)),
        (_, Some((functor, _))) if functor.arity() > MAX_ARITY => {
            return Err(Signal::Representation("max_procedure_arity"));
        }
        (_, Some((functor, _))) => return Ok(Head { module, functor, term }),
        _ if term == Cell::NIL => {
            return Ok(Head { module, functor: Functor::new(Symbol::NIL, 0), term });
        }
        _ => ("callable", term),
    };
    Err(if culprit.as_var().is_some() {
        Signal::Instantiation
    } else {
        Signal::Type(expected, culprit)
    })
}

/// The first argument as a clause: its head and its body.
fn clause_argument(m: &mut Machine) -> Result<(Head, Cell), Signal> {
    let (module, clause) = m.strip_module(m.context, m.registers[0]);
    let [head, body] =
        m.store.unpack(m.store.value(clause), Symbol::NECK).unwrap_or([clause, TRUE]);
    Ok((head_of(m, module, head)?, body))
}

/// The dynamic predicate that a module defines or imports under this name, if there is one.
fn dynamic_predicate(
    m: &mut Machine,
    module: Symbol,
    functor: Functor,
) -> Result<Option<PredicateId>, Signal> {
    m.materialise(module);
    let found = m.database.find(module, functor).map(|id| m.database.home(id));
    match found.map(|id| m.database.get(id)).filter(|predicate| predicate.is_defined()) {
        Some(predicate) => match &predicate.definition {
            Definition::Refused(stop) => Err(stop.clone().into()),
            _ if predicate.dynamic => Ok(found),
            _ => Err(m.static_procedure(predicate.module, predicate.functor)),
        },
        None if is_iso(&m.indicator_text(functor)) => {
            Err(m.static_procedure(Symbol::SYSTEM, functor))
        }
        None => Ok(None),
    }
}

fn dynamic_or_new(
    m: &mut Machine,
    module: Symbol,
    functor: Functor,
) -> Result<PredicateId, Signal> {
    if let Some(id) = dynamic_predicate(m, module, functor)? {
        return Ok(id);
    }
    // SWI-Prolog refuses to hide one of its own predicates once anything has called it.
    m.state.unstable |= m.loaded.catalogue.is_known(&m.indicator_text(functor));
    let id = m.own_predicate(module, functor)?;
    let predicate = m.database.modify(id);
    (predicate.definition, predicate.dynamic) = (Definition::Clauses(Default::default()), true);
    Ok(id)
}

fn assert(m: &mut Machine, placement: Placement) -> Result<(PredicateId, Rc<Clause>), Signal> {
    let (head, body) = clause_argument(m)?;
    let is_single_sided =
        head.functor.arity() == 2 && m.store.symbols.name(head.functor.name()).as_str() == "=>";
    let (id, clause) = if m.store.value(body) == TRUE && !is_single_sided {
        new_fact(m, &head)?
    } else {
        new_rule(m)?
    };
    m.spend(clause.bytes() as u64 / 1024)?;
    m.reserve(clause.bytes())?;
    Ok((id, m.database.add_clause(id, clause, placement)))
}

/// A fact is kept as a term, shadows and all.
fn new_fact(m: &mut Machine, head: &Head) -> Result<(PredicateId, Clause), Signal> {
    if m.store.is_cyclic(head.term) {
        return Err(Signal::Representation("cyclic_term"));
    }
    let id = dynamic_or_new(m, head.module, head.functor)?;
    set_neck(m, id, false)?;
    Ok((id, Clause::new(&mut m.store, head.term, TRUE, None, None)))
}

fn new_rule(m: &mut Machine) -> Result<(PredicateId, Clause), Signal> {
    let term = m.store.export(m.registers[0]).ok_or(Signal::Representation("cyclic_term"))?;
    let (body_module, term) = m.unqualified(m.context, &term)?;
    let mut rule = Rule::from_term(term);
    let (module, functor, head) = m.headed(body_module, &rule.head)?;
    rule.head = head.clone();
    let home =
        dynamic_predicate(m, module, functor)?.map_or(module, |id| m.database.get(id).module);
    let clause = m.compile_clause(&rule, home, body_module, None)?;
    let id = dynamic_or_new(m, module, functor)?;
    set_neck(m, id, rule.guard.is_some())?;
    Ok((id, clause))
}

fn set_neck(m: &mut Machine, id: PredicateId, single_sided: bool) -> Result<(), Signal> {
    if m.database.get(id).single_sided != single_sided {
        m.check_neck(id, single_sided)?;
        m.database.modify(id).single_sided = single_sided;
    }
    Ok(())
}

fn assert_with_reference(m: &mut Machine, placement: Placement) -> Flow {
    let [_, reference] = m.args();
    if reference.as_var().is_none() {
        return Err(Signal::Error(m.store.new_compound("uninstantiation_error", &[reference])));
    }
    let (id, clause) = assert(m, placement)?;
    let made = reference_to(m, id, &clause);
    Ok(m.unify(reference, made))
}

/// SWI-Prolog's references are addresses, so a run that has one may not be repeatable.
fn reference_to(m: &mut Machine, id: PredicateId, clause: &Rc<Clause>) -> Cell {
    m.state.unstable = true;
    Cell::atom(m.state.references.name(&mut m.store.symbols, id, clause))
}

fn referenced(m: &Machine, reference: Cell) -> Result<(PredicateId, Rc<Clause>), Signal> {
    let found = m.store.value(reference).as_atom().and_then(|name| m.state.references.find(name));
    found.ok_or(if reference.as_var().is_some() {
        Signal::Instantiation
    } else {
        Signal::Type("db_reference", reference)
    })
}

/// The clauses that `head` may match, by the index.
fn candidates(m: &mut Machine, id: PredicateId, head: Cell) -> (ClauseList, Filter) {
    let (generation, store) = (m.database.generation, &m.store);
    let Definition::Clauses(clauses) = &mut m.database.get_for_caching(id).definition else {
        return (ClauseList::default(), Filter::all(generation));
    };
    let args = store.callable(head).map_or(&[][..], |(_, args)| args);
    let (clauses, filter) =
        clauses.select(generation, |n| store.index_key(store.decided(*args.get(n)?)));
    (clauses.clone(), filter)
}

/// Tries `accept` on each candidate in turn, on backtracking.
fn each_clause(
    m: &mut Machine,
    id: PredicateId,
    head: Cell,
    accept: fn(&mut Machine, PredicateId, &Rc<Clause>) -> Flow,
) -> Flow {
    let (clauses, filter) = candidates(m, id, head);
    let mut next = clauses.find(0, &filter).map(|(position, clause)| (position, Rc::clone(clause)));
    let context = m.context;
    m.generate(move |m| {
        let Some((position, clause)) = next.take() else {
            return Ok(Attempted { succeeded: false, last: true });
        };
        next = clauses
            .find(position + 1, &filter)
            .map(|(position, clause)| (position, Rc::clone(clause)));
        m.context = context;
        Ok(Attempted { succeeded: accept(m, id, &clause)?, last: next.is_none() })
    })
}

fn unify_clause(m: &mut Machine, head: Cell, body: Cell, clause: &Clause) -> Flow {
    let wanted = m.store.new_struct(Symbol::NECK, &[head, body]);
    let found = m.store.restore(&clause.term);
    Ok(m.unify(wanted, found) && m.passes_occurs_check()?)
}

fn retract(m: &mut Machine) -> Flow {
    let (head, _) = clause_argument(m)?;
    let Some(id) = dynamic_predicate(m, head.module, head.functor)? else {
        // SWI-Prolog makes an unknown procedure dynamic here, if some clause calls it.
        let entry = m.database.find(head.module, head.functor);
        if entry.is_some_and(|id| m.database.get(id).remarks.mentioned)
            && m.find_visible(head.module, head.functor).is_none()
            && !m.loaded.catalogue.is_known(&m.indicator_text(head.functor))
        {
            dynamic_or_new(m, head.module, head.functor)?;
        }
        return Ok(false);
    };
    each_clause(m, id, head.term, |m, id, clause| {
        let (head, body) = clause_argument(m)?;
        let matches = unify_clause(m, head.term, body, clause)?;
        if matches {
            m.database.erase(id, clause);
        }
        Ok(matches)
    })
}

fn retract_all(m: &mut Machine) -> Flow {
    let head = head_of(m, m.context, m.registers[0])?;
    let id = dynamic_or_new(m, head.module, head.functor)?;
    let (clauses, filter) = candidates(m, id, head.term);
    for clause in clauses.admitted(filter) {
        m.spend(1)?;
        let attempt = m.store.begin();
        let [found, _] = clause.instantiate(&mut m.store);
        if m.unifiable(head.term, found) {
            m.database.erase(id, clause);
        }
        m.store.abandon(attempt);
    }
    Ok(true)
}

/// The predicate whose clauses `clause/2` is to show. Those of the engine's libraries are not SWI-Prolog's.
fn inspected_predicate(m: &mut Machine, head: &Head) -> Result<Option<PredicateId>, Signal> {
    let found = m.find_visible(head.module, head.functor);
    match found.map(|id| m.database.get(id)) {
        Some(predicate)
            if predicate.clauses().is_some()
                && (predicate.origin == Origin::User || predicate.dynamic) =>
        {
            return Ok(found);
        }
        _ => {}
    }
    let name = m.indicator_text(head.functor);
    if is_foreign(&name) {
        Err(Signal::Permission("access", "private_procedure", m.store.new_indicator(head.functor)))
    } else if found.is_some() || m.loaded.catalogue.is_known(&name) {
        Err(Stop::Unsupported(format!("clause/2 on {name}")).into())
    } else {
        Ok(None)
    }
}

fn clause(m: &mut Machine) -> Flow {
    let (_, plain) = m.strip_module(m.context, m.registers[0]);
    if m.store
        .unpack::<2>(plain, Symbol::COLON)
        .is_some_and(|[module, _]| m.store.deref(module).as_var().is_some())
    {
        return Ok(false);
    }
    let head = head_of(m, m.context, m.registers[0])?;
    let Some(id) = inspected_predicate(m, &head)? else { return Ok(false) };
    each_clause(m, id, head.term, |m, id, clause| {
        let (_, head) = m.strip_module(m.context, m.registers[0]);
        if !unify_clause(m, head, m.registers[1], clause)? {
            return Ok(false);
        }
        if m.callee.arity() == 2 {
            return Ok(true);
        }
        let reference = reference_to(m, id, clause);
        Ok(m.unify(m.registers[2], reference))
    })
}

fn clause_with_reference(m: &mut Machine) -> Flow {
    let [_, _, reference] = m.args();
    if reference.as_var().is_some() {
        return clause(m);
    }
    let (id, clause) = referenced(m, reference)?;
    let ((module, wanted), home) =
        (m.strip_module(m.context, m.registers[0]), m.database.get(id).module);
    let [mut head, body] = clause.instantiate(&mut m.store);
    if wanted.as_var().is_some() && module != home && home != Symbol::USER {
        head = m.store.new_struct(Symbol::COLON, &[Cell::atom(home), head]);
    }
    Ok(clause.is_visible(m.database.generation)
        && m.unify(wanted, head)
        && m.unify(m.registers[1], body))
}

fn erase(m: &mut Machine) -> Flow {
    let [reference] = m.args();
    let (id, clause) = referenced(m, reference)?;
    let predicate = m.database.get(id);
    if !predicate.dynamic {
        let indicator = m.qualified_indicator(predicate.module, predicate.functor);
        return Err(Signal::Permission("clause", "static_procedure", indicator));
    }
    let existed = clause.is_visible(m.database.generation);
    m.database.erase(id, &clause);
    Ok(existed)
}
