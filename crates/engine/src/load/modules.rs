//! Module headers, exports and imports.

use std::path::PathBuf;

use concolog_program::{PredicateKey, Severity};
use concolog_syntax::{Op, OpError, OpType};
use concolog_term::{Atom, Term, unifiable};

use super::{Import, Loaded, Role, names};
use crate::code::Pc;
use crate::database::{Definition, Origin};
use crate::machine::{Machine, Signal, Stop};
use crate::plunit::TEST_BODY;
use crate::store::{Cell, Functor, Symbol};
use concolog_program::paths::identity;

pub(super) struct Module {
    pub origin: Origin,
    pub exports: Vec<Functor>,
    /// The `op/3` terms among its exports.
    operators: Vec<Term>,
    header: Option<(PathBuf, usize)>,
    /// What a library has declared with `autoload/1,2`: each file, and what to import from it.
    pub postponed: Vec<(Term, Term)>,
    /// It is an embedded library that has only an interface.
    pub unsupported: bool,
}

impl Module {
    pub fn new(origin: Origin) -> Module {
        let (exports, operators, postponed) = Default::default();
        Module { origin, exports, operators, header: None, postponed, unsupported: false }
    }
}

impl Loaded {
    pub(super) fn module_mut(&mut self, module: Symbol) -> &mut Module {
        self.modules.entry(module).or_insert_with(|| Module::new(Origin::User))
    }

    pub fn origin_of(&self, module: Symbol) -> Origin {
        self.modules.get(&module).map_or(Origin::User, |module| module.origin)
    }

    pub fn exports(&self, module: Symbol) -> &[Functor] {
        self.modules.get(&module).map_or(&[], |module| &module.exports)
    }

    pub fn exported_operators(&self, module: Symbol) -> &[Term] {
        self.modules.get(&module).map_or(&[], |module| &module.operators)
    }

    /// The file and the line of a module's header, if that is the user's.
    pub fn header_of(&self, module: Symbol) -> Option<&(PathBuf, usize)> {
        self.modules.get(&module)?.header.as_ref()
    }

    pub fn is_declared(&self, module: Symbol) -> bool {
        self.modules.contains_key(&module)
    }

    /// Has a library import from a file only when it first calls something that it lacks.
    pub fn postpone(&mut self, module: Symbol, spec: Term, selection: Term) {
        self.module_mut(module).postponed.push((spec, selection));
    }
}

fn is_operator(export: &Term) -> bool {
    matches!(export.as_callable(), Some(("op", [_, _, _])))
}

impl Machine {
    pub(super) fn declare_module(&mut self, name: &Term, exports: &Term) -> Result<(), Signal> {
        let Some(source) = self.loaded.source() else { return Ok(()) };
        let (role, path) = (source.role, source.path.clone());
        if source.begun {
            self.loaded.diagnose(
                Severity::Error,
                "a module header must be the first term of its file".to_owned(),
            );
            return Ok(());
        }
        let name = match name {
            Term::Var(_) => Atom::new(&path.file_stem().unwrap_or_default().to_string_lossy()),
            _ => self.atom_of(name)?,
        };
        let module = self.claim_module(&name, role)?;
        self.loaded.files.insert(identity(&path), Some(module));
        self.loaded.module_mut(module).header = role.is_users().then(|| self.loaded.position());
        self.loaded.update(|source| {
            (source.module, source.declared, source.begun) = (module, Some(module), true)
        });
        for export in self.items_of(exports)? {
            self.reporting_errors(|machine| machine.export(module, export));
        }
        Ok(())
    }

    fn claim_module(&mut self, name: &Atom, role: Role) -> Result<Symbol, Signal> {
        let mut module = self.store.symbols.intern(name);
        match self.loaded.modules.get(&module).map(|taken| taken.origin) {
            None => {}
            Some(_) if module == Symbol::USER => return Ok(module),
            // The engine may need a library that SWI-Prolog would not load for this program.
            Some(_) if !role.is_users() => module = self.store.symbols.intern(&format!("${name}")),
            Some(Origin::User) => {
                return Err(Signal::Permission("redefine", "module", Cell::atom(module)));
            }
            Some(_) => self.move_library_aside(module)?,
        }
        self.loaded.modules.insert(module, Module::new(role.origin()));
        self.state
            .settings
            .declare(module, if role.is_users() { Symbol::USER } else { Symbol::SYSTEM });
        Ok(module)
    }

    /// Frees the name of a library that only the engine has needed, for a module of the user's.
    fn move_library_aside(&mut self, module: Symbol) -> Result<(), Signal> {
        let is_users = |id| self.loaded.origin_of(self.database.get(id).module) == Origin::User;
        let imports_it = |id| match self.database.get(id).definition {
            Definition::Imported(source) => self.database.get(source).module == module,
            _ => false,
        };
        // SWI-Prolog has loaded the library too, if the program imports from it.
        if module == Symbol::SYSTEM || self.database.ids().any(|id| imports_it(id) && is_users(id))
        {
            return Err(Signal::Permission("redefine", "module", Cell::atom(module)));
        }
        let clauses = self.database.ids().filter(|&id| is_users(id));
        let users_code: Vec<Pc> = clauses
            .filter_map(|id| self.database.get(id).clauses())
            .flat_map(|clauses| clauses.visible(self.database.generation))
            .filter_map(|clause| clause.entry)
            .flat_map(|entry| self.code.reachable_from(entry.start))
            .collect();
        let private = format!("${}", self.store.symbols.name(module));
        let private = self.store.symbols.intern(&private);
        self.database.rename_module(module, private);
        self.state.settings.rename(module, private);
        let record = self.loaded.modules.remove(&module);
        self.loaded.modules.extend(record.map(|record| (private, record)));
        for declared in self.loaded.files.values_mut().filter(|it| **it == Some(module)) {
            *declared = Some(private);
        }
        // Where the user's clauses have named the module, they meant the user's.
        for pc in users_code {
            if let Some(callee) = self.code.instructions[pc as usize].callee_mut()
                && self.database.get(*callee).module == private
            {
                *callee = self.database.predicate_id(module, self.database.get(*callee).functor);
            }
        }
        Ok(())
    }

    /// Sends the next terms of the file to the module of a test unit, which sees the present module.
    pub(crate) fn enter_unit(&mut self, module: Symbol) {
        let outer = self.loaded.source_module();
        self.loaded.module_mut(module);
        self.state.settings.declare(module, outer);
        self.loaded.update(|source| {
            source.around_units.push(outer);
            source.module = module;
        });
        // Helpers may stand between the tests.
        let bodies = Functor::new(self.store.symbols.intern(TEST_BODY), 2);
        let id = self.database.predicate_id(module, bodies);
        let predicate = self.database.modify(id);
        (predicate.discontiguous, predicate.multifile) = (true, true);
    }

    /// Gives `false` if that unit is not the innermost one that is open.
    pub(crate) fn leave_unit(&mut self, module: Symbol) -> bool {
        let Some(source) = self.loaded.stack.last_mut().filter(|source| source.module == module)
        else {
            return false;
        };
        source.around_units.pop().map(|outer| source.module = outer).is_some()
    }

    /// Adds a predicate indicator or an `op/3` term to a module's exports.
    pub(crate) fn export(&mut self, module: Symbol, export: &Term) -> Result<(), Signal> {
        if is_operator(export) {
            self.define_operators(module, export.args())?;
            self.loaded.module_mut(module).operators.push(export.clone());
        } else {
            let (_, functor) = self.indicated(module, export)?;
            self.export_functor(module, functor);
        }
        Ok(())
    }

    fn export_functor(&mut self, module: Symbol, functor: Functor) {
        let exports = &mut self.loaded.module_mut(module).exports;
        if !exports.contains(&functor) {
            exports.push(functor);
        }
    }

    /// Does what `op/3` does with these three arguments.
    pub(crate) fn define_operators(&mut self, module: Symbol, args: &[Term]) -> Result<(), Signal> {
        let [priority, kind, names] = args else { return Ok(()) };
        let (module, names) = self.unqualified(module, names)?;
        let kind = OpType::from_name(&self.atom_of(kind)?)
            .ok_or_else(|| Signal::Domain("operator_specifier", self.store.import(kind)))?;
        let out_of_range = Signal::Domain("operator_priority", self.store.import(priority));
        let priority =
            u16::try_from(self.integer_of(priority)?).ok().filter(|&priority| priority <= 1200);
        let op = Op { priority: priority.ok_or(out_of_range)?, kind };
        let names = if names.as_atom().is_some() { vec![names] } else { self.items_of(names)? };
        for name in names.into_iter().filter(|name| **name != Term::Nil) {
            let (module, name) = self.unqualified(module, name)?;
            let name = self.atom_of(name)?;
            self.state.settings.define_operator(module, op, &name).map_err(|error| {
                let action = if error == OpError::Comma { "modify" } else { "create" };
                Signal::Permission(action, "operator", self.store.new_atom(&name))
            })?;
        }
        Ok(())
    }

    /// Settles the exports of the module whose file has just been read.
    pub(super) fn finish_module(&mut self) {
        let Some(source) = self.loaded.source() else { return };
        let (Some(module), role, flawed) = (source.declared, source.role, source.flawed) else {
            return;
        };
        self.loaded.module_mut(module).unsupported = flawed && role == Role::Embedded;
        let exports = self.loaded.exports(module).to_vec();
        for &functor in &exports {
            let (id, name) =
                (self.database.predicate_id(module, functor), self.indicator_text(functor));
            let undefined = matches!(self.database.get(id).definition, Definition::Undefined);
            if role == Role::Installed && self.loaded.catalogue.has_substitute(&name) {
                self.database.abolish(id);
            } else if flawed {
                self.database.modify(id).definition = Definition::Refused(names::refusal(name));
            } else if undefined && role.is_users() && !self.loaded.catalogue.is_system(&name) {
                self.loaded
                    .diagnose(Severity::Error, format!("{name} is exported but not defined"));
            }
        }
        let keys = exports.iter().map(|&functor| self.predicate_key(module, functor)).collect();
        let name = self.store.symbols.name(module).clone();
        if let Some(file) = self.loaded.current_file() {
            file.module = Some((name, keys));
        }
    }

    pub(super) fn predicate_key(&self, module: Symbol, functor: Functor) -> PredicateKey {
        let name = |symbol| self.store.symbols.name(symbol).clone();
        PredicateKey { module: name(module), name: name(functor.name()), arity: functor.arity() }
    }

    pub(super) fn import_module(&mut self, from: Symbol, import: &Import) -> Result<(), Signal> {
        let (listed, items) = match import.selection.as_callable() {
            Some(("all", [])) => (false, Vec::new()),
            Some(("except", [list])) => (false, self.items_of(list)?),
            _ => (true, self.items_of(&import.selection)?),
        };
        let (patterns, items): (Vec<&Term>, Vec<&Term>) =
            items.into_iter().partition(|item| is_operator(item));
        for operator in self.loaded.module_mut(from).operators.clone() {
            if patterns.iter().any(|pattern| unifiable(pattern, &operator)) == listed {
                self.define_operators(import.into, operator.args())?;
                if import.reexport {
                    self.export(import.into, &operator)?;
                }
            }
        }
        for (functor, name) in self.selected_predicates(from, &items, listed)? {
            let local = Functor::new(name, functor.arity());
            self.import_predicate((from, functor), (import.into, local), !listed)?;
            if import.reexport {
                self.export_functor(import.into, local);
            }
        }
        Ok(())
    }

    /// The predicates that are `listed` in `items`, or else all but those, each with its new name.
    fn selected_predicates(
        &mut self,
        from: Symbol,
        items: &[&Term],
        listed: bool,
    ) -> Result<Vec<(Functor, Symbol)>, Signal> {
        let unlisted = self.loaded.exports(from).iter().filter(|_| !listed);
        let mut selected: Vec<(Functor, Symbol)> =
            unlisted.map(|&functor| (functor, functor.name())).collect();
        for &item in items {
            let (indicator, alias) = match item.as_callable() {
                Some(("as", [indicator, Term::Atom(alias)])) => {
                    (indicator, Some(self.store.symbols.intern(alias)))
                }
                _ => (item, None),
            };
            let (_, functor) = self.indicated(from, indicator)?;
            selected.retain(|&(other, _)| listed || other != functor);
            selected.extend(alias.or(listed.then_some(functor.name())).map(|name| (functor, name)));
        }
        Ok(selected)
    }

    /// A `weak` import gives way to a local definition.
    pub(crate) fn import_predicate(
        &mut self,
        (from, functor): (Symbol, Functor),
        (into, local): (Symbol, Functor),
        weak: bool,
    ) -> Result<(), Signal> {
        let (source, id) =
            (self.database.predicate_id(from, functor), self.database.predicate_id(into, local));
        if self.database.home(source) == self.database.home(id) {
            if !weak && self.database.get(id).weak_import {
                self.database.modify(id).weak_import = false;
            }
            return Ok(());
        }
        let existing = self.database.get(id);
        let clashes = match existing.definition {
            Definition::Undefined | Definition::Inherited(_) => false,
            Definition::Imported(_) => weak || !existing.weak_import,
            _ if weak => return Ok(()),
            _ => true,
        };
        if !clashes {
            self.database.forget_inherited(local);
            let predicate = self.database.modify(id);
            (predicate.definition, predicate.weak_import) = (Definition::Imported(source), weak);
        } else if self.loaded.source().is_none() {
            return Err(Stop::Unsupported("an import that clashes".to_owned()).into());
        } else if self.loaded.role().is_some_and(Role::is_users) {
            let (name, from) = (self.indicator_text(local), self.store.symbols.name(from));
            let message = format!("{name} is not imported from {from}, because the name is taken");
            self.loaded.diagnose(Severity::Error, message);
        }
        Ok(())
    }
}
