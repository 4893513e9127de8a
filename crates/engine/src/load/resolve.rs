//! Finds the definition of a predicate that a module calls but does not define.

use concolog_term::Term;

use super::{Import, Role, foreign, names};
use crate::database::{Definition, Origin, PredicateId};
use crate::machine::{Machine, Signal, Stop};
use crate::store::{Cell, Functor, Symbol};

impl Machine {
    /// The predicate to call in place of an undefined one, or `None` if the call is just to fail.
    #[cold]
    pub(crate) fn resolve_undefined(
        &mut self,
        id: PredicateId,
    ) -> Result<Option<PredicateId>, Signal> {
        if let Some(found) = self.find_definition(id)? {
            return Ok(Some(found));
        }
        let (module, functor) = (self.database.get(id).module, self.database.get(id).functor);
        let settings = &self.state.settings;
        let plain = self.store.symbols.name(functor.name());
        if let Some(cause) = self.loaded.gaps.cause_if_undefined(plain, functor.arity()) {
            return Err(Stop::Unsupported(cause.clone()).into());
        }
        // SWI-Prolog's private predicates are too many to list, and its libraries may use them.
        let name = self.indicator_text(functor);
        if name.starts_with('$') || self.loaded.origin_of(module) == Origin::Library {
            return Err(Stop::Unsupported(name).into());
        }
        // The program is for another version. While it is being loaded, it may be finding that out.
        if self.loaded.source().is_none()
            && self.loaded.catalogue.home_in_any_version(&name).is_some()
        {
            return Err(Stop::Unsupported(self.loaded.dialect().too_old_for(&name)).into());
        }
        if settings.unknown(module) != "error" {
            return Ok(None);
        }
        Err(Signal::Existence("procedure", self.qualified_indicator(module, functor)))
    }

    /// `name/arity`, without quotes.
    pub(crate) fn indicator_text(&self, functor: Functor) -> String {
        format!("{}/{}", self.store.symbols.name(functor.name()), functor.arity())
    }

    /// `Module:Name/Arity`, as errors name a predicate: without the module if that is `user`.
    pub(crate) fn qualified_indicator(&mut self, module: Symbol, functor: Functor) -> Cell {
        let indicator = self.store.new_indicator(functor);
        match module {
            Symbol::USER | Symbol::SYSTEM => indicator,
            _ => self.store.new_struct(Symbol::COLON, &[Cell::atom(module), indicator]),
        }
    }

    /// Looks in the predicate's own module, then in its ancestors, then in the libraries.
    pub(crate) fn find_definition(
        &mut self,
        id: PredicateId,
    ) -> Result<Option<PredicateId>, Signal> {
        let id = self.database.target(id);
        if self.database.get(id).is_defined() {
            return Ok(Some(id));
        }
        let (module, functor) = (self.database.get(id).module, self.database.get(id).functor);
        let found = match self.find_visible(module, functor) {
            Some(found) => Some(found),
            None => self.import_postponed(module, functor)?.or_else(|| self.autoload(id)),
        };
        if let Some(found) = found {
            self.database.inherit(id, found);
        }
        Ok(found)
    }

    /// The definition in `module` or in one of its ancestors.
    pub(crate) fn find_visible(&mut self, module: Symbol, functor: Functor) -> Option<PredicateId> {
        self.materialise(module);
        let entries = self
            .state
            .settings
            .lineage(module)
            .filter_map(|module| self.database.find(module, functor));
        entries.map(|id| self.database.home(id)).find(|&id| self.database.get(id).is_defined())
    }

    fn import_postponed(
        &mut self,
        module: Symbol,
        functor: Functor,
    ) -> Result<Option<PredicateId>, Signal> {
        let name = Term::atom(self.store.symbols.name(functor.name()));
        let postponed = self.loaded.modules.get(&module).map(|module| module.postponed.clone());
        for (spec, selection) in postponed.unwrap_or_default() {
            if selection.as_list().is_none() || selection.subterms().any(|part| *part == name) {
                let import = Import { into: module, selection, reexport: false };
                self.unnoticed(|machine| machine.load_spec(&spec, &import))?;
                if let Some(found) = self.find_visible(module, functor) {
                    return Ok(Some(found));
                }
            }
        }
        Ok(None)
    }

    fn autoload(&mut self, caller: PredicateId) -> Option<PredicateId> {
        let (module, functor) =
            (self.database.get(caller).module, self.database.get(caller).functor);
        let name = self.indicator_text(functor);
        let known = self.loaded.catalogue.is_known(&name);
        let library = match self.loaded.catalogue.embedded_home(&name) {
            Some(library) => Some(library.to_owned()),
            None if names::is_blocked(&name) || names::is_pure(&name) => None,
            None if self.loaded.catalogue.is_system(&name) => None,
            None => self.loaded.catalogue.installed_home(&name),
        };
        let home = library.as_ref().and_then(|library| self.library_module(library));
        let Some(found) = home.and_then(|home| self.find_visible(home, functor)) else {
            return (known || library.is_some()).then(|| self.stand_in(functor, name));
        };
        // SWI-Prolog imports what it autoloads, so the rest of the file cannot define that name.
        if self.loaded.role().is_some_and(Role::is_users)
            && self.loaded.origin_of(module) == Origin::User
            && !name.starts_with('$')
            && !self.loaded.catalogue.is_system(&name)
        {
            self.database.modify(caller).definition = Definition::Imported(found);
        }
        Some(found)
    }

    /// A predicate in place of one that only SWI-Prolog has.
    fn stand_in(&mut self, functor: Functor, name: String) -> PredicateId {
        let module = self.store.symbols.intern("$missing");
        let id = self.database.predicate_id(module, functor);
        let predicate = self.database.get_for_caching(id);
        (predicate.definition, predicate.origin) = (foreign::stand_in(name), Origin::Library);
        id
    }
}
