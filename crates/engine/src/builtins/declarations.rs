//! The built-ins that declare predicates, load files and set what is local to a module.

use concolog_syntax::Quotes;
use concolog_term::Term;

use super::Table;
use crate::database::{Definition, Native, Origin, Predicate};
use crate::load::{Import, Role, is_iso, show};
use crate::machine::{Flow, Machine, Signal, Stop};
use crate::state::OccursCheck;
use crate::store::Symbol;

pub(super) const NATIVES: Table<Native> = &[
    ("dynamic", 1, |m| declare(m, |predicate| predicate.dynamic = true)),
    ("thread_local", 1, |m| declare(m, |it| (it.dynamic, it.remarks.thread_local) = (true, true))),
    ("discontiguous", 1, |m| declare(m, |predicate| predicate.discontiguous = true)),
    ("multifile", 1, |m| declare(m, |predicate| predicate.multifile = true)),
    ("det", 1, |m| declare(m, |predicate| predicate.determinate = true)),
    ("meta_predicate", 1, meta_predicate),
    ("module_transparent", 1, module_transparent),
    ("$remark", 2, remark),
    ("$withhold", 2, |m| {
        let reason = argument(m, 1)?;
        let reason = m.atom_of(&reason)?;
        withhold(m, &reason)
    }),
    ("abolish", 1, abolish),
    ("export", 1, export),
    ("import", 1, import),
    ("op", 3, op),
    ("consult", 1, |m| load(m, false)),
    ("[|]", 2, consult_list),
    ("ensure_loaded", 1, |m| load(m, false)),
    ("use_module", 1, |m| load(m, false)),
    ("use_module", 2, |m| load(m, false)),
    ("reexport", 1, |m| load(m, true)),
    ("reexport", 2, |m| load(m, true)),
    ("autoload", 1, autoload),
    ("autoload", 2, autoload),
    ("exists_source", 1, |m| argument(m, 0).and_then(|spec| m.source_exists(&spec))),
    ("initialization", 1, initialization),
    ("initialization", 2, initialization),
    ("style_check", 1, style_check),
    ("$set_machine_flag", 2, set_machine_flag),
    ("$set_module_flag", 3, set_module_flag),
    ("$lack_semantics", 1, lack_semantics),
    ("$disown_library", 0, |m| {
        m.disown_library();
        Ok(true)
    }),
];

/// The nth argument, as a term with its own variables.
pub(crate) fn argument(m: &Machine, n: usize) -> Result<Term, Signal> {
    m.store.export(m.registers[n]).ok_or(Signal::Representation("cyclic_term"))
}

/// The items in the first argument, a sequence or a list, each with its module.
fn declared_items(m: &mut Machine) -> Result<Vec<(Symbol, Term)>, Signal> {
    let whole = argument(m, 0)?;
    let (mut items, mut pending) = (Vec::new(), vec![(m.context, &whole)]);
    while let Some((module, term)) = pending.pop() {
        let (module, term) = m.unqualified(module, term)?;
        match term.as_callable() {
            // In `meta_predicate`, `(0, 0)` declares the comma itself.
            Some(("," | "[|]", [first, rest])) if first.as_int().is_none() => {
                pending.extend([(module, rest), (module, first)]);
            }
            Some(("as", [inner, _])) => pending.push((module, inner)),
            _ if *term == Term::Nil => {}
            _ => items.push((module, term.clone())),
        }
    }
    Ok(items)
}

fn declare(m: &mut Machine, mark: fn(&mut Predicate)) -> Flow {
    for (module, indicator) in declared_items(m)? {
        let (module, functor) = m.indicated(module, &indicator)?;
        let id = m.own_predicate(module, functor)?;
        m.establish(id);
        mark(m.database.modify(id));
    }
    Ok(true)
}

fn meta_predicate(m: &mut Machine) -> Flow {
    for (module, head) in declared_items(m)? {
        let (module, functor, head) = m.headed(module, &head)?;
        let id = m.own_predicate(module, functor)?;
        m.database.modify(id).meta = Some(head.args().into());
    }
    Ok(true)
}

fn module_transparent(m: &mut Machine) -> Flow {
    for (module, indicator) in declared_items(m)? {
        let (module, functor) = m.indicated(module, &indicator)?;
        let id = m.own_predicate(module, functor)?;
        let clauses = m.database.get(id).clauses().into_iter();
        let clauses = clauses.flat_map(|clauses| clauses.visible(m.database.generation));
        // The change to the code outlasts a run. It has no effect while the predicate is not transparent.
        for entry in clauses.filter_map(|clause| clause.entry).collect::<Vec<_>>() {
            m.make_transparent(entry, module);
            // The body of `Module:Head :- Body` belongs to the module of its file.
            m.make_transparent(entry, m.loaded.source_module());
        }
        m.database.modify(id).transparent = true;
    }
    Ok(true)
}

/// `'$remark'(Indicators, Property)`, for the declarations that only `predicate_property/2` shows.
fn remark(m: &mut Machine) -> Flow {
    let property = argument(m, 1)?;
    let property = m.atom_of(&property)?;
    for (module, indicator) in declared_items(m)? {
        let (module, functor) = m.indicated(module, &indicator)?;
        let id = m.database.predicate_id(module, functor);
        let remarks = &mut m.database.modify(id).remarks;
        *match property.as_str() {
            "public" => &mut remarks.public,
            "volatile" => &mut remarks.volatile,
            _ => &mut remarks.non_terminal,
        } = true;
    }
    Ok(true)
}

/// Makes a call to any of the declared predicates stop, because it needs `feature`.
fn withhold(m: &mut Machine, feature: &str) -> Flow {
    for (module, item) in declared_items(m)? {
        let (module, functor) = match item.as_callable() {
            Some(("/" | "//", [_, _])) => m.indicated(module, &item)?,
            _ => m.headed(module, &item).map(|(module, functor, _)| (module, functor))?,
        };
        let id = m.own_predicate(module, functor)?;
        m.database.modify(id).definition =
            Definition::Refused(Stop::Unsupported(feature.to_owned()));
    }
    m.loaded.note_unsupported(feature);
    Ok(true)
}

fn abolish(m: &mut Machine) -> Flow {
    let indicator = argument(m, 0)?;
    let (module, functor) = m.indicated(m.context, &indicator)?;
    if is_iso(&m.indicator_text(functor)) {
        return Err(m.static_procedure(Symbol::SYSTEM, functor));
    }
    let Some(id) = m.database.find(module, functor) else { return Ok(true) };
    match m.database.get(id) {
        predicate if predicate.origin == Origin::System => {
            return Err(m.static_procedure(module, functor));
        }
        Predicate { definition: Definition::Undefined | Definition::Inherited(_), .. } => {}
        _ => m.database.abolish(id),
    }
    Ok(true)
}

fn export(m: &mut Machine) -> Flow {
    if m.loaded.source().is_none() {
        return Err(Stop::Unsupported("export/1".to_owned()).into());
    }
    for (module, item) in declared_items(m)? {
        m.export(module, &item)?;
    }
    Ok(true)
}

fn import(m: &mut Machine) -> Flow {
    for (module, indicator) in declared_items(m)? {
        let (module, functor) = m.indicated(module, &indicator)?;
        m.import_predicate((module, functor), (m.context, functor), false)?;
    }
    Ok(true)
}

fn op(m: &mut Machine) -> Flow {
    let args = [argument(m, 0)?, argument(m, 1)?, argument(m, 2)?];
    m.define_operators(m.loaded.source_module(), &args)?;
    Ok(true)
}

/// The second argument of `use_module/2` and its like.
fn selection(m: &Machine) -> Result<Term, Signal> {
    if m.callee.arity() == 2 { argument(m, 1) } else { Ok(Term::atom("all")) }
}

fn load(m: &mut Machine, reexport: bool) -> Flow {
    let selection = selection(m)?;
    load_each(m, &selection, reexport)
}

fn consult_list(m: &mut Machine) -> Flow {
    m.registers[0] = m.store.new_struct(Symbol::CONS, &m.args::<2>());
    load_each(m, &Term::atom("all"), false)
}

fn load_each(m: &mut Machine, selection: &Term, reexport: bool) -> Flow {
    for (into, spec) in declared_items(m)? {
        m.load_spec(&spec, &Import { into, selection: selection.clone(), reexport })?;
    }
    Ok(true)
}

/// Installed libraries name much that they seldom need, so they do not load it at once.
fn autoload(m: &mut Machine) -> Flow {
    let spec = argument(m, 0)?;
    let in_library = m.loaded.source().is_some_and(|source| source.role == Role::Installed);
    if !in_library || !matches!(spec.as_callable(), Some(("library", [_]))) {
        return load(m, false);
    }
    let selection = selection(m)?;
    m.loaded.postpone(m.context, spec, selection);
    Ok(true)
}

fn initialization(m: &mut Machine) -> Flow {
    let goal = argument(m, 0)?;
    let when = if m.callee.arity() == 2 { argument(m, 1)? } else { Term::atom("after_load") };
    match m.atom_of(&when)?.as_str() {
        "after_load" if m.loaded.source().is_some() => m.defer_goal(m.context, goal),
        "after_load" | "now" => return m.solve_once(m.context, m.registers[0]),
        "main" | "program" => m.note_main_goal(goal),
        "restore" | "restore_state" | "prepare_state" => {}
        _ => return Err(Signal::Domain("initialization_type", m.registers[1])),
    }
    Ok(true)
}

/// Of SWI-Prolog's checks on style, the loader makes only one.
fn style_check(m: &mut Machine) -> Flow {
    for (_, item) in declared_items(m)? {
        if let Some((sign @ ("+" | "-"), [check])) = item.as_callable()
            && m.atom_of(check)?.as_str() == "discontiguous"
        {
            m.loaded.checks_contiguity = sign == "+";
        }
    }
    Ok(true)
}

/// `'$set_module_flag'(Module, Flag, Value)` fails if the value does not suit the flag.
fn set_module_flag(m: &mut Machine) -> Flow {
    let args = [argument(m, 0)?, argument(m, 1)?, argument(m, 2)?];
    let [module, flag, value] = [m.atom_of(&args[0])?, m.atom_of(&args[1])?, m.atom_of(&args[2])?];
    let (module, settings) = (m.store.symbols.intern(&module), &mut m.state.settings);
    match (flag.as_str(), value.as_str(), Quotes::from_name(&value)) {
        ("unknown", "error" | "warning" | "fail", _) => settings.set_unknown(module, value),
        ("character_escapes", "true" | "false", _) => {
            settings.read_flags_mut(module).character_escapes = value.as_str() == "true";
        }
        ("double_quotes", _, Some(quotes)) => {
            settings.read_flags_mut(module).double_quotes = quotes
        }
        ("back_quotes", _, Some(quotes)) => settings.read_flags_mut(module).back_quotes = quotes,
        _ => return Ok(false),
    }
    Ok(true)
}

/// `'$set_machine_flag'(Flag, Value)` does nothing for a flag that the machine does not obey.
fn set_machine_flag(m: &mut Machine) -> Flow {
    let ([_, cell], flag, value) = (m.args(), argument(m, 0)?, argument(m, 1).unwrap_or(Term::Nil));
    let [flag, value] = [&flag, &value].map(|term| term.as_atom().map_or("", |name| name.as_str()));
    let flags = &mut m.state.settings.flags;
    let rules = &mut flags.arithmetic;
    match (flag, value) {
        ("occurs_check", "false") => flags.occurs_check = OccursCheck::Off,
        ("occurs_check", "true") => flags.occurs_check = OccursCheck::Fail,
        ("occurs_check", "error") => flags.occurs_check = OccursCheck::Error,
        ("occurs_check", _) => return Err(Signal::Domain("occurs_check", cell)),
        ("prefer_rationals", _) => rules.prefers_rationals = value == "true",
        ("float_overflow", "error" | "infinity") => rules.allows_overflow = value != "error",
        ("float_zero_div", "error" | "infinity") => rules.allows_zero_divisor = value != "error",
        ("float_undefined", "error" | "nan") => rules.allows_undefined = value != "error",
        ("float_overflow" | "float_zero_div" | "float_undefined", _) => {
            return Err(Signal::Domain("flag_value", cell));
        }
        _ => {}
    }
    m.store.set_checks_occurs(flags.occurs_check != OccursCheck::Off);
    Ok(true)
}

fn lack_semantics(m: &mut Machine) -> Flow {
    let name = show(&argument(m, 0)?);
    if m.loaded.source().is_none() {
        return Err(Stop::Unsupported(name).into());
    }
    m.loaded.lack_semantics(&name);
    Ok(true)
}
