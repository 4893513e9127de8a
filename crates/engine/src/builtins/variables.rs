//! The built-ins that look at the variables of whole terms: copying, variants, subsumption and hashing.

use std::hash::BuildHasher;

use concolog_arith::Function;
use concolog_term::Kinds;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{Table, require};
use crate::database::Native;
use crate::machine::{Flow, Machine, Signal, Stop};
use crate::store::{Cell, Exporter, Functor, Symbol};

pub(super) const NATIVES: Table<Native> = &[
    ("copy_term", 2, copy_term),
    ("copy_term_nat", 2, copy_plain),
    ("$copy_chosen", 3, copy_chosen),
    ("$factorize_term", 3, factorize),
    ("duplicate_term", 2, duplicate_term),
    ("term_variables", 2, |m| term_variables(m, Cell::NIL)),
    ("term_variables", 3, |m| term_variables(m, m.registers[2])),
    ("term_singletons", 2, term_singletons),
    ("ground", 1, |m| Ok(m.store.first_variable(m.registers[0]).is_none())),
    ("nonground", 2, nonground),
    ("cyclic_term", 1, |m| Ok(m.store.is_cyclic(m.registers[0]))),
    ("acyclic_term", 1, |m| Ok(!m.store.is_cyclic(m.registers[0]))),
    ("=@=", 2, |m| Ok(are_variants(m))),
    ("\\=@=", 2, |m| Ok(!are_variants(m))),
    ("?=", 2, is_decidable),
    ("same_term", 2, same_term),
    ("subsumes_term", 2, subsumes_term),
    ("unify_with_occurs_check", 2, unify_with_occurs_check),
    ("unifiable", 3, unifiable),
    ("$unifier", 4, split_unifier),
    ("numbervars", 3, |m| number_variables(m, Cell::NIL)),
    ("numbervars", 4, |m| number_variables(m, m.args::<4>()[3])),
    ("var_number", 2, var_number),
    ("term_hash", 2, term_hash),
    ("variant_sha1", 2, variant_sha1),
    ("variant_hash", 2, variant_hash),
];

fn copy_term(m: &mut Machine) -> Flow {
    if m.store.attributed_variables(m.registers[0]).is_empty() {
        copy_plain(m)
    } else {
        duplicate_term(m)
    }
}

fn copy_plain(m: &mut Machine) -> Flow {
    let copy = m.store.copy(m.registers[0]);
    Ok(m.unify(m.registers[1], copy))
}

/// `'$copy_chosen'(Chosen, Term, Copy)` renames only the variables of `Chosen`.
fn copy_chosen(m: &mut Machine) -> Flow {
    let [chosen, term, result] = m.args();
    let chosen: FxHashSet<Cell> = m.store.variables(chosen).into_iter().collect();
    let copy = m.store.copy_renaming(term, |variable| chosen.contains(&variable));
    Ok(m.unify(result, copy))
}

/// `'$factorize_term'(Term, Skeleton, Equations)` takes out each compound that is reached in two ways.
fn factorize(m: &mut Machine) -> Flow {
    // What a term shares with itself depends on how it was built, and is not always the same in SWI-Prolog.
    m.state.unstable = true;
    let [term, skeleton, equations] = m.args();
    let (outline, parts) = m.store.factorize(term);
    let parts: Vec<Cell> = parts.iter().map(|sides| m.store.new_compound("=", sides)).collect();
    let parts = m.store.new_list(&parts, Cell::NIL);
    Ok(m.unify(skeleton, outline) && m.unify(equations, parts))
}

fn duplicate_term(m: &mut Machine) -> Flow {
    let copy = m.duplicate(m.registers[0]);
    Ok(m.unify(m.registers[1], copy))
}

fn term_variables(m: &mut Machine, tail: Cell) -> Flow {
    m.notice_variable_order(m.registers[0]);
    let variables = m.store.variables(m.registers[0]);
    let list = m.store.new_list(&variables, tail);
    Ok(m.unify(m.registers[1], list))
}

fn term_singletons(m: &mut Machine) -> Flow {
    let [term, singletons] = m.args();
    if m.store.is_cyclic(term) {
        return Err(Signal::Representation("acyclic_term"));
    }
    let found = m.store.singletons(term);
    let list = m.store.new_list(&found, Cell::NIL);
    Ok(m.unify(singletons, list))
}

fn nonground(m: &mut Machine) -> Flow {
    let [term, variable] = m.args();
    Ok(m.store.first_variable(term).is_some_and(|found| m.unify(variable, found)))
}

/// Runs a test, and undoes its bindings.
fn without_binding(m: &mut Machine, test: impl FnOnce(&mut Machine) -> bool) -> bool {
    let attempt = m.store.begin();
    let held = test(m);
    m.store.abandon(attempt);
    held
}

/// A term that also shows which variables of `term` have attributes, and what those are.
fn with_attributes(m: &mut Machine, term: Cell) -> Cell {
    let variables = m.store.attributed_variables(term);
    variables.into_iter().fold(term, |rest, variable| {
        let attributes = m.store.attributes(variable).unwrap_or(Cell::NIL);
        m.store.new_struct(Symbol::ATT, &[variable, attributes, rest])
    })
}

fn are_variants(m: &mut Machine) -> bool {
    let [left, right] = m.args();
    without_binding(m, |m| {
        let (left, right) = (with_attributes(m, left), with_attributes(m, right));
        let renamed = m.store.copy(left);
        let (from, to) = (m.store.variables(renamed), m.store.variables(right));
        from.len() == to.len()
            && from.into_iter().zip(to).all(|(from, to)| m.store.unify(from, to))
            && m.identical(renamed, right)
    })
}

fn is_decidable(m: &mut Machine) -> Flow {
    let [left, right] = m.args();
    Ok(checked_unifier(m)?.is_none() || m.identical(left, right))
}

fn same_term(m: &mut Machine) -> Flow {
    let [left, right] = m.args();
    if !m.has_kind(left, Kinds::COMPOUND) {
        return Ok(m.identical(left, right));
    }
    let same = m.store.peek(left) == m.store.peek(right);
    m.state.unstable |= same && left.as_shadow().is_some() && m.store.has_shared_input();
    Ok(same)
}

fn subsumes_term(m: &mut Machine) -> Flow {
    let [general, specific] = m.args();
    let variables = m.store.variables(specific);
    m.holds_with_hooks(|m| {
        let mut seen = FxHashSet::default();
        Ok(m.unify(general, specific)
            && variables.iter().all(|&variable| {
                m.store.deref(variable).as_var().is_some_and(|address| seen.insert(address))
            }))
    })
}

/// The bindings that unifying the first two arguments would make.
fn unifier(m: &mut Machine) -> Option<Vec<[Cell; 2]>> {
    let [left, right] = m.args();
    let attempt = m.store.begin();
    let bindings = m.unify(left, right).then(|| m.store.bindings_during(&attempt));
    m.store.abandon(attempt);
    bindings
}

/// Like [`unifier`], under the `occurs_check` flag.
fn checked_unifier(m: &mut Machine) -> Result<Option<Vec<[Cell; 2]>>, Signal> {
    if m.store.checks_occurs() {
        let ([left, right], attempt) = (m.args(), m.store.begin());
        // The ball of an error is on the heap, and unwinding undoes the rest.
        let is_finite = m.unify(left, right) && m.passes_occurs_check()?;
        m.store.abandon(attempt);
        if !is_finite {
            return Ok(None);
        }
    }
    Ok(unifier(m))
}

fn unify_with_occurs_check(m: &mut Machine) -> Flow {
    let Some(bindings) = unifier(m) else { return Ok(false) };
    for [variable, value] in bindings {
        m.spend_on_walks()?;
        if m.store.variables(value).contains(&variable) {
            return Ok(false);
        }
        m.store.unify(variable, value);
    }
    Ok(true)
}

fn unifiable(m: &mut Machine) -> Flow {
    let [left, right, result] = m.args();
    let Some(mut bindings) = checked_unifier(m)? else { return Ok(false) };
    match bindings.as_mut_slice() {
        [only] if left.as_var().is_some() => *only = [left, right],
        // Of two variables, the younger is bound to the older.
        all => m.state.unstable |= all.iter().any(|[_, value]| value.as_var().is_some()),
    }
    let equations: Vec<Cell> =
        bindings.iter().rev().map(|sides| m.store.new_compound("=", sides)).collect();
    let list = m.store.new_list(&equations, Cell::NIL);
    Ok(m.unify(result, list))
}

/// `'$unifier'(Left, Right, Variables, Values)` gives the unifier as two lists, and wakes nothing.
fn split_unifier(m: &mut Machine) -> Flow {
    let Some(bindings) = checked_unifier(m)? else { return Ok(false) };
    Ok([0, 1].into_iter().all(|side| {
        let cells: Vec<Cell> = bindings.iter().map(|binding| binding[side]).collect();
        let list = m.store.new_list(&cells, Cell::NIL);
        m.store.unify(m.registers[2 + side], list)
    }))
}

struct Numbering {
    /// The name of the labels.
    name: Symbol,
    /// A singleton gets `_` in place of a number.
    singletons: bool,
    /// What to do with an attributed variable.
    attvar: Option<Symbol>,
}

fn numbering_options(m: &mut Machine, options: Cell) -> Result<Numbering, Signal> {
    let (mut name, mut singletons, mut attvar) = (m.store.symbols.intern("$VAR"), false, None);
    let [yes, equals] = ["true", "="].map(|word| m.store.symbols.intern(word));
    let options = m.option_list(options)?;
    for option in require::list(m, options)? {
        let option = m.concrete_root(option);
        let (key, value) = match m.store.callable(option) {
            Some((functor, &[value])) => (Cell::atom(functor.name()), value),
            Some((functor, &[key, value])) if functor.name() == equals => (key, value),
            Some((_, []))
                if option.as_atom().map(|key| m.store.symbols.name(key).as_str())
                    == Some("singletons") =>
            {
                (option, Cell::atom(yes))
            }
            _ => return Err(require::mismatch("option", option)),
        };
        let (key, value) = (require::name(m, m.store.deref(key))?, m.store.deref(value));
        match m.store.symbols.name(key).as_str() {
            "functor_name" => name = require::name(m, value)?,
            "attvar" => attvar = Some(require::name(m, value)?),
            "singletons" => singletons = boolean(m, value)?,
            _ => {}
        }
    }
    Ok(Numbering { name, singletons, attvar })
}

fn boolean(m: &Machine, value: Cell) -> Result<bool, Signal> {
    match m.store.value(value).as_atom().map(|word| m.store.symbols.name(word).as_str()) {
        Some("true" | "on") => Ok(true),
        Some("false" | "off") => Ok(false),
        _ => Err(require::mismatch("bool", value)),
    }
}

/// The attributed variables that `numbervars/4` is to leave alone.
fn unnumbered(
    m: &mut Machine,
    term: Cell,
    action: Option<Symbol>,
) -> Result<FxHashSet<Cell>, Signal> {
    let attributed = m.store.attributed_variables(term);
    if attributed.is_empty() {
        return Ok(FxHashSet::default());
    }
    match action.map(|action| m.store.symbols.name(action).as_str()) {
        Some("skip") => Ok(attributed.into_iter().collect()),
        Some("bind") => {
            for variable in attributed.into_iter().filter_map(Cell::as_var) {
                m.store.put_attributes(variable, Cell::NIL);
            }
            Ok(FxHashSet::default())
        }
        _ if term.as_var().is_some() => Err(Signal::Instantiation),
        _ => Err(Signal::Type("free_of_attvar", term)),
    }
}

fn number_variables(m: &mut Machine, options: Cell) -> Flow {
    m.notice_variable_order(m.registers[0]);
    let [term, start, end] = m.args();
    let mut number = require::word(m, start)?;
    let Numbering { name, singletons, attvar } = numbering_options(m, options)?;
    let skipped = unnumbered(m, term, attvar)?;
    if singletons && !m.store.is_cyclic(term) {
        let anonymous = m.store.new_atom("_");
        let label = m.store.new_struct(name, &[anonymous]);
        for variable in m.store.singletons(term).into_iter().filter(|var| !skipped.contains(var)) {
            m.store.unify(variable, label);
        }
    }
    for variable in m.store.variables(term).into_iter().filter(|var| !skipped.contains(var)) {
        let index = m.numeric_cell(number.clone());
        let label = m.store.new_struct(name, &[index]);
        m.store.unify(variable, label);
        number = m.calculate(Function::Add, &[number, 1.into()])?;
    }
    let next = m.numeric_cell(number);
    Ok(m.unify(end, next))
}

fn var_number(m: &mut Machine) -> Flow {
    let [term, number] = m.args();
    let functor = Functor::new(m.store.symbols.intern("$VAR"), 1);
    let found = m.as_compound(term, functor).map(|args| args[0]);
    Ok(found.is_some_and(|found| m.unify(number, found)))
}

/// Three words that are the same for variants. They are not SWI-Prolog's, and vary with the run's seed.
fn digest(m: &mut Machine, term: Cell) -> Result<[u64; 3], Stop> {
    m.state.unstable = true;
    let term = Exporter::concrete().export(&m.store, term).ok_or(Stop::Memory)?;
    m.spend(term.subterms().count() as u64)?;
    Ok([1_u8, 2, 3].map(|seed| FxBuildHasher.hash_one((seed, m.state.tables.order, &term))))
}

fn term_hash(m: &mut Machine) -> Flow {
    let [term, hash] = m.args();
    if m.store.first_variable(term).is_some() {
        return Ok(true);
    }
    let [word, ..] = digest(m, term)?;
    Ok(m.unify(hash, Cell::int((word % (1 << 24)) as i64)))
}

fn variant_digest(m: &mut Machine) -> Result<[u64; 3], Signal> {
    let [term] = m.args();
    if m.store.is_cyclic(term) {
        return Err(Signal::Type("acyclic_term", term));
    }
    Ok(digest(m, term)?)
}

fn variant_sha1(m: &mut Machine) -> Flow {
    let text = variant_digest(m)?.map(|word| format!("{word:016x}")).concat();
    let found = m.store.new_atom(&text[..40]);
    Ok(m.unify(m.registers[1], found))
}

fn variant_hash(m: &mut Machine) -> Flow {
    let [word, ..] = variant_digest(m)?;
    Ok(m.unify(m.registers[1], Cell::int((word % (1 << 24)) as i64)))
}
