//! Finds the definition of a predicate that a module calls but does not define.

use concolog_syntax::Reader;

use super::{Unit, embedded};
use crate::database::{Definition, Origin, PredicateId};
use crate::machine::{Machine, Signal};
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
        let mut indicator = self.store.new_indicator(functor);
        if module != Symbol::USER {
            indicator = self.store.new_struct(Symbol::COLON, &[Cell::atom(module), indicator]);
        }
        Err(Signal::Existence("procedure", indicator))
    }

    /// Looks in the predicate's own module, then in `user`, `system` and the libraries.
    pub(crate) fn find_definition(
        &mut self,
        id: PredicateId,
    ) -> Result<Option<PredicateId>, Signal> {
        let id = self.database.target(id);
        if self.database.get(id).is_defined() {
            return Ok(Some(id));
        }
        let (module, functor) = (self.database.get(id).module, self.database.get(id).functor);
        let is_library = module == Symbol::SYSTEM
            || self.loaded.libraries.contains(self.store.symbols.name(module).as_str());
        let defaults = [Symbol::USER, Symbol::SYSTEM].into_iter().skip(usize::from(is_library));
        let mut inherited = defaults
            .filter_map(|default| self.database.find(default, functor))
            .map(|id| self.database.target(id));
        let found = inherited
            .find(|&id| self.database.get(id).is_defined())
            .or_else(|| self.autoload(functor));
        if let Some(found) = found {
            self.database.get_for_caching(id).definition = Definition::Inherited(found);
        }
        Ok(found)
    }

    fn autoload(&mut self, functor: Functor) -> Option<PredicateId> {
        let indicator = self.store.new_indicator(functor);
        let indicator = self.store.export(indicator)?;
        let (module, text) = embedded::LIBRARIES.iter().find_map(|(_, text)| {
            let header =
                Reader::new(text).next_term(&Default::default(), &Default::default())?.ok()?.term;
            let [module, exports] = header.args().first()?.args() else { return None };
            exports.as_list()?.contains(&&indicator).then(|| (module.as_atom().cloned(), *text))
        })?;
        let module = module?;
        let (name, _) = embedded::LIBRARIES.iter().find(|(_, other)| *other == text)?;
        if self.loaded.libraries.insert(name) {
            let journaling = std::mem::replace(&mut self.database.journaling, false);
            self.load_text(
                text,
                Unit { module: Symbol::USER, origin: Origin::Library, file: None },
            );
            self.database.journaling = journaling;
        }
        let module = self.store.symbols.intern(&module);
        self.database.find(module, functor)
    }
}
