//! What `library/builtin/expansion.pl` needs of the engine.

use concolog_program::dcg;
use concolog_syntax::ReadTerm;
use concolog_term::Term;

use crate::builtins::{Table, argument};
use crate::database::{Definition, Native};
use crate::machine::{Flow, Machine, Signal, Stop};
use crate::store::{Cell, Functor, Symbol};

pub(crate) const NATIVES: Table<Native> = &[
    ("$expansion_hooks", 3, list_hooks),
    ("$try_hook", 2, try_hook),
    ("$meta_specifiers", 3, meta_specifiers),
    ("$clause_functions", 2, |m| transform(m, |m, clause| m.expand_functions(clause))),
    ("$goal_functions", 2, |m| {
        transform(m, |m, goal| Ok(m.expand_functions_in_goal(&goal, m.loaded.source_module())))
    }),
    ("$translate_as_written", 2, |m| {
        transform(m, |m, rule| {
            // The culprit of an error is the caller's own term, whose variables are not needed.
            dcg::translate_as_written(&rule)
                .map_err(|error| Signal::Error(m.store.import(&error.formal())))
        })
    }),
    ("$swap_source_module", 2, swap_source_module),
    ("$lack", 1, |m| {
        let name = argument(m, 0)?;
        Err(Stop::Unsupported(m.atom_of(&name)?.to_string()).into())
    }),
    ("$add_auxiliary", 1, add_auxiliary),
];

/// Unifies the second argument with `Before-After`, where `Before` is a copy of the first.
fn transform(m: &mut Machine, change: fn(&mut Machine, Term) -> Result<Term, Signal>) -> Flow {
    let before = argument(m, 0)?;
    let result = m.registers[1];
    let after = change(m, before.clone())?;
    let both = m.store.import(&Term::compound("-", [before, after]));
    Ok(m.unify(result, both))
}

impl Machine {
    /// The modules from `module` up that have clauses for a hook, each with its arity.
    pub(super) fn hooks(&mut self, module: Symbol, name: &str) -> Vec<(Symbol, usize)> {
        let name = self.store.symbols.intern(name);
        let has_clauses = |&(module, arity): &(Symbol, usize)| {
            self.database.find(module, Functor::new(name, arity)).is_some_and(|id| {
                let clauses = self.database.get(self.database.home(id)).clauses();
                !matches!(self.database.get(id).definition, Definition::Inherited(_))
                    && clauses.is_some_and(|clauses| clauses.len() > 0)
            })
        };
        let modules = self.state.settings.lineage(module);
        modules.flat_map(|module| [(module, 4), (module, 2)]).filter(has_clauses).collect()
    }
}

/// `'$expansion_hooks'(Module, Name, Hooks)`, where each hook is `Module/Arity`.
fn list_hooks(m: &mut Machine) -> Flow {
    let [module, name, result] = m.args();
    let Some((module, name)) = module.as_atom().zip(name.as_atom()) else { return Ok(false) };
    let name = m.store.symbols.name(name).clone();
    let hooks = m.hooks(module, &name).into_iter();
    let hooks = hooks.map(|(module, arity)| m.store.new_indicator(Functor::new(module, arity)));
    let hooks = Vec::from_iter(hooks);
    let list = m.store.new_list(&hooks, Cell::NIL);
    Ok(m.unify(result, list))
}

/// Calls a goal once. The outcome is `true`, or `stopped(Name)` if it needs what the engine lacks.
fn try_hook(m: &mut Machine) -> Flow {
    let [goal, outcome] = m.args();
    let found = match m.solve_apart(Symbol::USER, goal) {
        Ok(false) => return Ok(false),
        Ok(true) => Cell::atom(Symbol::TRUE),
        Err(Signal::Stop(Stop::Unsupported(name) | Stop::Blocked(name))) => {
            m.store.import(&Term::compound("stopped", [Term::atom(name)]))
        }
        Err(signal) => return Err(signal),
    };
    Ok(m.unify(outcome, found))
}

fn meta_specifiers(m: &mut Machine) -> Flow {
    let [module, goal, result] = m.args();
    let Some((module, goal)) = module.as_atom().zip(m.store.value(goal).as_struct()) else {
        return Ok(false);
    };
    let functor = m.store.functor(goal);
    let name = m.store.symbols.name(functor.name()).clone();
    let Some(found) = m.meta_specifiers(module, &name, functor.arity()) else { return Ok(false) };
    let found = m.store.import(&Term::list(found));
    Ok(m.unify(result, found))
}

/// `'$swap_source_module'(Old, New)`. It changes nothing once the files are loaded.
fn swap_source_module(m: &mut Machine) -> Flow {
    let [old, new] = m.args();
    let (found, new) =
        (m.loaded.source_module(), new.as_atom().ok_or(Signal::Type("module", new))?);
    m.loaded.update(|source| source.module = new);
    Ok(m.unify(old, Cell::atom(found)))
}

/// Adds a clause that an expansion made for its own use. It is no part of the user's coverage.
fn add_auxiliary(m: &mut Machine) -> Flow {
    let clause = argument(m, 0)?;
    let Some((span, latest)) = m.loaded.source().map(|it| (it.span, it.latest_predicate)) else {
        return Err(Stop::Unsupported("compile_aux_clauses/1 after loading".into()).into());
    };
    m.loaded.update(|source| source.adds_auxiliary = true);
    let outcome = m.load_expanded(&clause, &ReadTerm::marker("true", span));
    m.loaded.update(|source| (source.adds_auxiliary, source.latest_predicate) = (false, latest));
    outcome.map(|()| true)
}
