//! The primitives with which Prolog code asks about modules, and changes them.

use concolog_term::Term;

use super::Table;
use super::declarations::argument;
use super::reflection::{answer, indicator, module_argument, name_of, place_properties};
use crate::database::{Native, Origin};
use crate::machine::{Flow, Machine, Signal, Stop};
use crate::store::{Cell, Symbol};

pub(super) const NATIVES: Table<Native> = &[
    ("$lineage", 2, |m| {
        let module = module_argument(m)?;
        answer_names(m, m.state.settings.lineage(module).collect())
    }),
    ("$parents", 2, |m| {
        let module = module_argument(m)?;
        m.materialise(module);
        answer_names(m, m.state.settings.parents(module).to_vec())
    }),
    ("$set_parents", 2, set_parents),
    ("$set_class", 2, set_class),
    ("$modules", 1, |m| answer_names(m, users_modules(m))),
    ("$module_properties", 2, properties),
    ("$temporary_name", 1, |m| {
        let name = m.state.handles.make(&mut m.store.symbols, "module");
        Ok(m.unify(m.registers[0], Cell::atom(name)))
    }),
    ("$destroy_module", 1, destroy),
];

fn answer_names(m: &mut Machine, modules: Vec<Symbol>) -> Flow {
    let names: Vec<Term> = modules.into_iter().map(|module| name_of(m, module)).collect();
    answer(m, Term::list(names))
}

/// Which libraries are loaded depends on what ran before, so they are left out.
fn users_modules(m: &Machine) -> Vec<Symbol> {
    let mut modules = vec![Symbol::USER];
    for predicate in m.database.ids().map(|id| m.database.get(id)) {
        if predicate.origin == Origin::User
            && predicate.is_defined()
            && !modules.contains(&predicate.module)
        {
            modules.push(predicate.module);
        }
    }
    modules
}

/// `'$set_parents'(Module, Parents)`.
fn set_parents(m: &mut Machine) -> Flow {
    let (module, list) = (module_argument(m)?, argument(m, 1)?);
    let mut parents = Vec::new();
    for name in m.items_of(&list)? {
        let name = m.atom_of(name)?;
        let parent = m.store.symbols.intern(&name);
        if m.state.settings.lineage(parent).any(|ancestor| ancestor == module) {
            return Err(Signal::Permission("add_import", "module", Cell::atom(module)));
        }
        m.materialise(parent);
        parents.push(parent);
    }
    // SWI-Prolog goes on using what earlier calls from the module have found.
    m.state.unstable |= m.database.journaling && !is_temporary(m, module);
    m.database.forget_all_inherited();
    let set = m.state.settings.set_parents(module, parents);
    set.map_err(|_| Stop::Unsupported("a module whose operators clash with its parent's".into()))?;
    Ok(true)
}

/// `'$set_class'(Module, Class)`.
fn set_class(m: &mut Machine) -> Flow {
    let (module, class) = (module_argument(m)?, argument(m, 1)?);
    let class = m.atom_of(&class)?;
    let is_in_use = m.loaded.is_declared(module) || users_modules(m).contains(&module);
    if class.as_str() == "temporary" && is_in_use {
        return Err(Signal::Permission("module_property", "class", m.registers[1]));
    }
    m.state.settings.set_class(module, class);
    Ok(true)
}

fn is_temporary(m: &Machine, module: Symbol) -> bool {
    m.state.settings.class(module).is_some_and(|class| class.as_str() == "temporary")
}

fn destroy(m: &mut Machine) -> Flow {
    let module = module_argument(m)?;
    if !is_temporary(m, module) {
        return Err(Signal::Permission("destroy", "module", Cell::atom(module)));
    }
    m.spend(m.database.count() as u64 / 1024)?;
    m.database.destroy_module(module);
    m.state.settings.remove(module);
    Ok(true)
}

/// `'$module_properties'(Module, Properties)` fails for a module that does not exist.
fn properties(m: &mut Machine) -> Flow {
    let module = module_argument(m)?;
    m.materialise(module);
    if !m.state.settings.knows(module) && !users_modules(m).contains(&module) {
        return Ok(false);
    }
    let origin = m.loaded.origin_of(module);
    // SWI-Prolog has a library's module only once something has needed it.
    m.state.unstable |= origin == Origin::Library;
    let class = m.state.settings.class(module).map_or(
        match origin {
            Origin::System => "system",
            Origin::Library => "library",
            Origin::User => "user",
        },
        |class| class.as_str(),
    );
    let exports = m.loaded.exports(module).iter().map(|&functor| indicator(m, functor));
    let mut found = vec![Term::compound("class", [Term::atom(class)])];
    found.extend(m.loaded.header_of(module).into_iter().flat_map(place_properties));
    found.push(Term::compound("exports", [Term::list(exports.collect::<Vec<_>>())]));
    let operators = Term::list(m.loaded.exported_operators(module).to_vec());
    found.push(Term::compound("exported_operators", [operators]));
    answer(m, Term::list(found))
}
