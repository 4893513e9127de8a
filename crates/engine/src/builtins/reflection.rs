//! The primitives with which Prolog code asks about predicates, operators and loading.

use std::path::PathBuf;

use concolog_term::Term;

use super::declarations::argument;
use super::{Table, require};
use crate::database::{Definition, Native, Origin, Predicate};
use crate::load::{is_foreign, is_iso, show};
use crate::machine::{Flow, Machine, Signal, Stop, is_module_sensitive};
use crate::store::{Cell, Functor, Symbol};

pub(super) const NATIVES: Table<Native> = &[
    ("context_module", 1, |m| Ok(m.unify(m.registers[0], Cell::atom(m.context)))),
    ("$source_module", 1, |m| Ok(m.unify(m.registers[0], Cell::atom(m.loaded.source_module())))),
    ("$load_context", 1, load_context),
    ("$operators", 2, operators),
    ("$module_flags", 2, module_flags),
    ("$local_predicates", 3, local_predicates),
    ("$is_visible", 2, is_visible),
    ("$is_defined", 2, |m| {
        let (module, functor) = indicator_argument(m)?;
        Ok(m.find_visible(module, functor).is_some())
    }),
    ("$is_callable", 2, |m| {
        let (module, functor) = indicator_argument(m)?;
        let id = m.database.predicate_id(module, functor);
        Ok(m.find_definition(id)?.is_some())
    }),
    ("$properties", 3, properties),
    ("$translate_rule", 2, translate_rule),
    ("$argv", 1, |m| {
        // How a suite is started decides it, so no test may depend on it.
        if m.state.tables.order != 0 && m.loaded.source().is_none() {
            return Err(Stop::Unsupported("the argv flag".to_owned()).into());
        }
        let words: Vec<Term> =
            m.loaded.options.argv.iter().map(|word| Term::atom(word.as_str())).collect();
        answer(m, Term::list(words))
    }),
    ("$lacking", 1, lacking),
];

/// An atom is a description, and is shown with no quotes.
fn lacking(m: &mut Machine) -> Flow {
    let what = argument(m, 0)?;
    Err(Stop::Unsupported(what.as_atom().map_or_else(|| show(&what), |text| text.to_string()))
        .into())
}

/// Unifies the last argument with a result.
pub(super) fn answer(m: &mut Machine, result: Term) -> Flow {
    let result = m.store.import(&result);
    Ok(m.unify(m.registers[m.callee.arity() - 1], result))
}

pub(super) fn module_argument(m: &mut Machine) -> Result<Symbol, Signal> {
    let [module] = m.args();
    m.store.value(module).as_atom().ok_or(require::mismatch("module", module))
}

fn indicator_argument(m: &mut Machine) -> Result<(Symbol, Functor), Signal> {
    let (module, indicator) = (module_argument(m)?, argument(m, 1)?);
    m.indicated(module, &indicator)
}

pub(super) fn name_of(m: &Machine, symbol: Symbol) -> Term {
    Term::atom(m.store.symbols.name(symbol))
}

pub(super) fn indicator(m: &Machine, functor: Functor) -> Term {
    Term::compound("/", [name_of(m, functor.name()), Term::int(functor.arity() as i64)])
}

pub(super) fn place_properties((path, line): &(PathBuf, usize)) -> [Term; 2] {
    let path = std::path::absolute(path).unwrap_or_default();
    [("file", Term::atom(&*path.to_string_lossy())), ("line_count", Term::int(*line as i64))]
        .map(|(key, value)| Term::compound(key, [value]))
}

fn pairs<const N: usize>(pairs: [(&str, Term); N]) -> Term {
    Term::list(pairs.map(|(key, value)| Term::compound("-", [Term::atom(key), value])))
}

fn load_context(m: &mut Machine) -> Flow {
    let Some(source) = m.loaded.source() else { return Ok(false) };
    let absolute = |path| std::path::absolute(path).unwrap_or_default();
    let (whole, part) = (absolute(&source.path), absolute(source.current_path()));
    let text = |path: &std::path::Path| Term::atom(&*path.to_string_lossy());
    let context = pairs([
        ("module", name_of(m, source.module)),
        ("source", text(&whole)),
        ("file", text(&part)),
        ("directory", text(part.parent().unwrap_or(&part))),
        ("dialect", Term::atom("swi")),
        ("script", Term::atom(if m.loaded.is_loading_script() { "true" } else { "false" })),
    ]);
    answer(m, context)
}

fn operators(m: &mut Machine) -> Flow {
    let module = module_argument(m)?;
    let terms = m.state.settings.operators(module).iter().map(|(name, op)| {
        Term::compound(
            "op",
            [Term::int(op.priority.into()), Term::atom(op.kind.name()), Term::atom(name)],
        )
    });
    let list = Term::list(terms.collect::<Vec<_>>());
    answer(m, list)
}

fn module_flags(m: &mut Machine) -> Flow {
    let module = module_argument(m)?;
    let read = m.state.settings.read_flags(module);
    let flags = pairs([
        ("double_quotes", Term::atom(read.double_quotes.name())),
        ("back_quotes", Term::atom(read.back_quotes.name())),
        ("character_escapes", Term::atom(if read.character_escapes { "true" } else { "false" })),
        ("unknown", Term::atom(m.state.settings.unknown(module))),
    ]);
    answer(m, flags)
}

/// `'$local_predicates'(Module, Name, Indicators)`: what a module defines or imports, under any name
/// if `Name` is unbound.
fn local_predicates(m: &mut Machine) -> Flow {
    let (module, name) = (module_argument(m)?, m.store.value(m.registers[1]).as_atom());
    m.spend(m.database.count() as u64 / 1024)?;
    let is_wanted = |entry: &Predicate| {
        entry.module == module && name.is_none_or(|name| name == entry.functor.name())
    };
    let is_defined = |id| m.database.get(m.database.home(id)).is_defined();
    let ids = m.database.ids().filter(|&id| is_wanted(m.database.get(id)) && is_defined(id));
    let mut functors: Vec<Functor> = ids.map(|id| m.database.get(id).functor).collect();
    functors.sort_by_key(|functor| (m.store.symbols.name(functor.name()), functor.arity()));
    // SWI-Prolog gives them in the order of a hash table, with some of its own among them.
    m.state.unstable |= name.is_none() || functors.len() > 1;
    let indicators: Vec<Term> = functors.into_iter().map(|functor| indicator(m, functor)).collect();
    answer(m, Term::list(indicators))
}

/// `'$is_visible'(Module, Name/Arity)`: the module can call it without autoloading.
fn is_visible(m: &mut Machine) -> Flow {
    let (module, functor) = indicator_argument(m)?;
    if m.find_visible(module, functor).is_some_and(|id| m.database.get(id).origin != Origin::System)
    {
        return Ok(true);
    }
    let (name, catalogue) = (m.indicator_text(functor), &m.loaded.catalogue);
    // A library's predicate becomes visible in SWI-Prolog once anything has called it.
    m.state.unstable |= catalogue.is_known(&name) && !catalogue.is_system(&name);
    Ok(catalogue.is_system(&name))
}

/// `'$properties'(Module, Head, Properties)` fails for an unknown procedure.
fn properties(m: &mut Machine) -> Flow {
    let module = module_argument(m)?;
    let Some((functor, _)) = m.store.callable(m.store.value(m.registers[1])) else {
        return Ok(false);
    };
    let entry = m.database.predicate_id(module, functor);
    let Some(id) = m.find_definition(entry)? else { return Ok(false) };
    let (predicate, name) = (m.database.get(id), m.indicator_text(functor));
    let built_in = predicate.origin != Origin::User && m.loaded.catalogue.is_system(&name);
    if let (Definition::Refused(stop), false) = (&predicate.definition, built_in) {
        return Err(stop.clone().into());
    }
    let foreign = built_in && is_foreign(&name);
    let is_meta = predicate.meta.as_ref().is_some_and(|meta| meta.iter().any(is_module_sensitive));
    let flags = [
        ("interpreted", !foreign),
        ("visible", true),
        ("built_in", built_in),
        ("foreign", foreign),
        (
            "exported",
            !built_in && predicate.module == module && m.loaded.exports(module).contains(&functor),
        ),
        ("dynamic", predicate.dynamic),
        ("static", !predicate.dynamic),
        ("multifile", predicate.multifile),
        ("discontiguous", predicate.discontiguous),
        ("tabled", predicate.table_modes.is_some()),
        ("thread_local", predicate.remarks.thread_local),
        ("public", predicate.remarks.public),
        ("volatile", predicate.remarks.volatile),
        ("non_terminal", predicate.remarks.non_terminal),
        ("det", predicate.determinate),
        ("system", built_in),
        ("transparent", predicate.transparent || is_meta),
        ("$users", predicate.origin == Origin::User),
        ("ssu", predicate.single_sided),
        ("iso", built_in && is_iso(&name)),
        ("defined", true),
        ("$labelled", predicate.first_label.is_some()),
    ];
    let mut found: Vec<Term> =
        flags.into_iter().filter(|flag| flag.1).map(|flag| Term::atom(flag.0)).collect();
    let home = if built_in { Symbol::SYSTEM } else { predicate.module };
    let valued = [
        ("implementation_module", Some(name_of(m, home))),
        ("imported_from", (home != module).then(|| name_of(m, home))),
        (
            "meta_predicate",
            predicate
                .meta
                .as_ref()
                .map(|meta| Term::callable(m.store.symbols.name(functor.name()), meta.to_vec())),
        ),
        (
            "number_of_clauses",
            (!foreign)
                .then(|| Term::int(predicate.clauses().map_or(1, |clauses| clauses.len() as i64))),
        ),
    ];
    found.extend(valued.into_iter().filter_map(|(key, value)| Some(Term::compound(key, [value?]))));
    found.extend(predicate.remarks.place.as_deref().into_iter().flat_map(place_properties));
    answer(m, Term::list(found))
}

/// `'$translate_rule'(Rule, Rule-Clause)`: the copy of the rule lets the two share their variables.
fn translate_rule(m: &mut Machine) -> Flow {
    let rule = argument(m, 0)?;
    let clause = m.translate_grammar_rule(&rule)?;
    answer(m, Term::compound("-", [rule, clause]))
}
