//! Takes compounds apart, builds them and changes their arguments.

use concolog_constraint::Relation;
use concolog_term::{Kinds, Number};

use super::{Table, require};
use crate::database::Native;
use crate::machine::{Attempted, Flow, Machine, Signal, Stop};
use crate::shadow::ListView;
use crate::store::{Address, Cell, Functor, Symbol};

pub(super) const NATIVES: Table<Native> = &[
    ("functor", 3, functor),
    ("functor", 4, typed_functor),
    ("compound_name_arity", 3, compound_name_arity),
    ("compound_name_arguments", 3, compound_name_arguments),
    ("=..", 2, univ),
    ("arg", 3, arg),
    ("setarg", 3, |m| set_argument(m, Assignment::Backtrackable)),
    ("nb_setarg", 3, |m| set_argument(m, Assignment::Copy)),
    ("nb_linkarg", 3, |m| set_argument(m, Assignment::Link)),
];

const NAME: Kinds = Kinds::ATOM.union(Kinds::NIL);

/// The functor of the concrete value, which must be a compound.
fn concrete_functor(m: &Machine, compound: Cell) -> Option<Functor> {
    m.store.peek(compound).as_struct().map(|structure| m.store.functor(structure))
}

/// The search never makes up a compound such as `f()`, so this test needs no guard.
fn refuse_empty_compound(m: &Machine, term: Cell) -> Result<(), Signal> {
    match concrete_functor(m, term) {
        Some(functor) if functor.arity() == 0 => {
            Err(Signal::Domain("compound_non_zero_arity", term))
        }
        _ => Ok(()),
    }
}

fn unify_functor(m: &mut Machine, compound: Cell, name: Cell, arity: Cell) -> bool {
    if let Some([found, arguments]) = m.undecided_parts(compound) {
        return m.unify(name, found) && {
            let count = m.list_prefix(arguments).0.len();
            m.unify(arity, Cell::int(count as i64))
        };
    }
    concrete_functor(m, compound).is_some_and(|functor| {
        m.unify(name, Cell::atom(functor.name()))
            && m.unify(arity, Cell::int(functor.arity() as i64))
    })
}

fn compound_name(m: &mut Machine, name: Cell) -> Result<Symbol, Signal> {
    let name = require::name(m, name)?;
    // Outside the machine, no term tells `[](a)` from `'[]'(a)`.
    m.state.unstable |= name != Symbol::NIL && m.store.symbols.name(name).as_str() == "[]";
    // Nor need the arguments that a program gives to the name of dicts make one.
    m.state.unstable |= Some(name) == m.store.symbols.dict();
    Ok(name)
}

/// A compound whose arguments are fresh variables.
fn skeleton(m: &mut Machine, name: Symbol, arity: usize) -> Result<Cell, Signal> {
    if arity > Functor::MAX_ARITY {
        return Err(Stop::Memory.into());
    }
    require::room(m, arity)?;
    let compound = Cell::structure(m.store.top());
    m.store.push(Functor::new(name, arity).cell());
    for _ in 0..arity {
        m.store.new_var();
    }
    Ok(compound)
}

fn functor(m: &mut Machine) -> Flow {
    /// A larger arity would make a pattern that is too large to record.
    const MAX_PATTERN_ARITY: i64 = 256;
    let [term, name, arity] = m.args();
    if term.as_var().is_some() {
        require::kind(m, name, Kinds::ATOMIC, "atomic")?;
        let built = match require::size(m, arity)? {
            0 => name,
            arity => compound_name(m, name).and_then(|name| skeleton(m, name, arity))?,
        };
        return Ok(m.unify(term, built));
    }
    refuse_empty_compound(m, term)?;
    match (name.as_atom(), arity.as_int()) {
        (Some(name), Some(arity @ 1..=MAX_PATTERN_ARITY)) if name != Symbol::NIL => {
            Ok(m.as_compound(term, Functor::new(name, arity as usize)).is_some())
        }
        _ if m.has_kind(term, Kinds::COMPOUND) => Ok(unify_functor(m, term, name, arity)),
        _ => Ok(m.unify(name, term) && m.unify(arity, Cell::int(0))),
    }
}

/// The fourth argument tells `f` from `f()`.
fn typed_functor(m: &mut Machine) -> Flow {
    let [term, name, arity, expected] = m.args();
    let [compound, callable, atom, atomic] =
        ["compound", "callable", "atom", "atomic"].map(|word| m.store.new_atom(word));
    if expected.as_var().is_none() {
        require::kind(m, expected, NAME, "atom")?;
    }
    if term.as_var().is_some() {
        let built = match require::size(m, arity)? {
            0 if expected.as_var().is_some() && m.has_kind(name, NAME) => {
                return Err(Signal::Instantiation);
            }
            0 if !m.identical(expected, compound) => {
                require::kind(m, name, Kinds::ATOMIC, "atomic").map(|()| name)?
            }
            arity => compound_name(m, name).and_then(|name| skeleton(m, name, arity))?,
        };
        m.unify(term, built);
    }
    let (fits, found) = if m.has_kind(term, Kinds::COMPOUND) {
        (unify_functor(m, term, name, arity), compound)
    } else {
        let found = if m.has_kind(term, NAME) { atom } else { atomic };
        (m.unify(name, term) && m.unify(arity, Cell::int(0)), found)
    };
    Ok(fits && (found != atomic && m.identical(expected, callable) || m.unify(expected, found)))
}

fn compound_name_arity(m: &mut Machine) -> Flow {
    let [term, name, arity] = m.args();
    if term.as_var().is_none() {
        require::kind(m, term, Kinds::COMPOUND, "compound")?;
        return Ok(unify_functor(m, term, name, arity));
    }
    let name = compound_name(m, name)?;
    let arity = require::size(m, arity)?;
    let built = skeleton(m, name, arity)?;
    Ok(m.unify(term, built))
}

/// The name of a compound, and the list of its arguments.
pub(super) fn parts(m: &mut Machine, compound: Cell) -> Result<[Cell; 2], Signal> {
    m.notice_layout(compound);
    if let Some(parts) = m.undecided_parts(compound) {
        return Ok(parts);
    }
    let (functor, args) = m.store.callable(m.store.peek(compound)).ok_or(Signal::Instantiation)?;
    let args = args.to_vec();
    require::room(m, 3 * args.len())?;
    Ok([Cell::atom(functor.name()), m.store.new_list(&args, Cell::NIL)])
}

/// Unifies one element after the other, and raises an error on reaching a tail that is not a list.
pub(super) fn unify_elements(m: &mut Machine, mut given: Cell, mut found: Cell) -> Flow {
    loop {
        match m.list_view(given) {
            ListView::Other => return Err(Signal::Type("list", given)),
            ListView::Var | ListView::Nil => return Ok(m.unify(given, found)),
            ListView::Cons(head, tail) => match m.list_view(found) {
                ListView::Cons(item, rest) if m.unify(head, item) => {
                    (given, found) = (m.store.deref(tail), rest);
                }
                _ => return Ok(false),
            },
        }
    }
}

fn compound_name_arguments(m: &mut Machine) -> Flow {
    let [term, name, arguments] = m.args();
    if term.as_var().is_none() {
        require::kind(m, term, Kinds::COMPOUND, "compound")?;
        let [found, list] = parts(m, term)?;
        return Ok(m.unify(name, found) && unify_elements(m, arguments, list)?);
    }
    let name = compound_name(m, name)?;
    let arguments = require::list(m, arguments)?;
    let built = m.store.new_struct(name, &arguments);
    Ok(m.unify(term, built))
}

fn univ(m: &mut Machine) -> Flow {
    let [term, list] = m.args();
    if term.as_var().is_some() {
        let built = assemble(m, list)?;
        return Ok(m.unify(term, built));
    }
    refuse_empty_compound(m, term)?;
    let found = if m.has_kind(term, Kinds::COMPOUND) { parts(m, term)? } else { [term, Cell::NIL] };
    let found = m.store.new_struct(Symbol::CONS, &found);
    unify_elements(m, list, found)
}

/// The term that `=../2` makes of a list.
fn assemble(m: &mut Machine, list: Cell) -> Result<Cell, Signal> {
    let (name, tail) = match m.list_view(list) {
        ListView::Cons(name, tail) => (name, tail),
        ListView::Nil => return Err(Signal::Domain("non_empty_list", list)),
        _ => return Err(require::mismatch("list", list)),
    };
    if matches!(m.list_view(tail), ListView::Nil) {
        return require::kind(m, name, Kinds::ATOMIC, "atomic").map(|()| name);
    }
    let name = compound_name(m, name)?;
    let items = require::list(m, list)?;
    Ok(m.store.new_struct(name, &items[1..]))
}

/// The index from 0 of the argument that `position` names, if the compound has it.
fn index_in(m: &mut Machine, compound: Cell, position: Cell) -> Result<Option<usize>, Signal> {
    let number = require::natural(m, position)?;
    let is_decided = m.store.undecided(compound).is_none();
    if let Some(functor) = concrete_functor(m, compound).filter(|_| is_decided)
        && m.holds(&number, Relation::Greater, &(functor.arity() as i64).into())
    {
        return Ok(None);
    }
    Ok(m.fix_count(position).and_then(|position| position.checked_sub(1)))
}

fn arg(m: &mut Machine) -> Flow {
    let [position, term, argument] = m.args();
    if position.as_int() != Some(1) {
        m.notice_layout(term);
    }
    if let (Some(position @ 1..), Some(structure)) = (position.as_int(), term.as_struct()) {
        let found = m.store.args(structure).get(position as usize - 1).copied();
        return Ok(found.is_some_and(|found| m.unify(argument, found)));
    }
    require::kind(m, term, Kinds::COMPOUND, "compound")?;
    if position.as_var().is_none() {
        let found = index_in(m, term, position)?.and_then(|index| m.argument_at(term, index));
        return Ok(found.is_some_and(|found| m.unify(argument, found)));
    }
    let mut count = 0;
    m.generate(move |m| {
        let [position, term, argument] = m.args();
        let Some(found) = m.argument_at(term, count) else {
            return Ok(Attempted { succeeded: false, last: true });
        };
        count += 1;
        let last = m.store.undecided(term).is_none() && m.argument_at(term, count).is_none();
        let succeeded = m.unify(argument, found) && m.unify(position, Cell::int(count as i64));
        Ok(Attempted { succeeded, last })
    })
}

#[derive(Clone, Copy)]
pub(super) enum Assignment {
    Backtrackable,
    /// For good, to a copy of the value.
    Copy,
    /// For good, to the value itself.
    Link,
}

impl Assignment {
    pub fn apply(self, m: &mut Machine, address: Address, value: Cell) {
        match self {
            Assignment::Backtrackable => m.store.assign(address, value),
            Assignment::Link => m.store.assign_permanently(address, value),
            Assignment::Copy => {
                let is_constant = value.as_int().is_some() || value.as_atom().is_some();
                let copy = if is_constant { value } else { m.duplicate(value) };
                m.store.assign_permanently(address, copy);
            }
        }
    }
}

fn set_argument(m: &mut Machine, assignment: Assignment) -> Flow {
    let [position, term, value] = m.args();
    let number = require::natural(m, position)?;
    if !matches!(number.value, Number::Int(_)) {
        return Err(Signal::Representation("size_t"));
    }
    if m.identical(position, Cell::int(0)) || m.has_kind(term, Kinds::ATOM) {
        return Ok(false);
    }
    require::kind(m, term, Kinds::COMPOUND, "compound")?;
    m.prepare_to_change(term);
    m.notice_layout(term);
    let index = index_in(m, term, position)?;
    Ok(index.is_some_and(|index| assign_argument(m, term, index, value, assignment)))
}

impl Machine {
    pub(super) fn prepare_to_change(&mut self, compound: Cell) {
        if compound.as_shadow().is_some() {
            // The shadows no longer describe the input, and a copy that shares one would change with it.
            self.give_up_on_input();
            self.state.unstable |= self.store.has_shared_input();
        }
    }
}

/// The index counts from 0.
pub(super) fn assign_argument(
    m: &mut Machine,
    compound: Cell,
    index: usize,
    value: Cell,
    assignment: Assignment,
) -> bool {
    let Some(structure) = m.store.peek(compound).as_struct() else { return false };
    let address = structure + 1 + index;
    match (m.store.deref(m.store.at(address)).as_var(), assignment) {
        (Some(var), Assignment::Backtrackable) => _ = m.unify(Cell::var(var), value),
        // SWI-Prolog does not copy a value that is only a variable.
        (var, Assignment::Copy) if value.as_var().is_some() => {
            Assignment::Link.apply(m, var.unwrap_or(address), value);
        }
        (var, _) => assignment.apply(m, var.unwrap_or(address), value),
    }
    true
}
