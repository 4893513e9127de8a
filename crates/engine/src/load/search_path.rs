//! Finds `alias(name)` among the user's own files: in a pack, or by `file_search_path/2`.

use std::path::PathBuf;

use concolog_term::Term;

use super::Role;
use super::files::path_text;
use crate::machine::{Machine, Signal};
use crate::store::Symbol;

impl Machine {
    pub(super) fn find_by_alias(
        &mut self,
        spec: &Term,
    ) -> Result<Option<(PathBuf, Vec<u8>)>, Signal> {
        let Some((alias, [name])) = spec.as_callable() else { return Ok(None) };
        let is_users = self.loaded.role().is_none_or(Role::is_users);
        let Some(name) = path_text(name).filter(|_| is_users) else { return Ok(None) };
        let packs = if alias == "library" { &self.loaded.options.pack_libraries[..] } else { &[] };
        for directory in packs {
            if let Some(found) = self.find_file(std::slice::from_ref(directory), &name) {
                let used = &mut self.loaded.program.pack_libraries;
                used.extend(Some(directory.clone()).filter(|directory| !used.contains(directory)));
                return Ok(Some(found));
            }
        }
        let directories = self.declared_directories(alias)?;
        Ok(self.find_file(&directories, &name))
    }

    /// Those that the program has given the alias by now, if it is being loaded.
    fn declared_directories(&mut self, alias: &str) -> Result<Vec<PathBuf>, Signal> {
        if self.loaded.source().is_none() {
            return Ok(Vec::new());
        }
        let args = [self.store.import(&Term::atom(alias)), self.store.new_var()];
        let goal = self.store.new_compound("$alias_directories", &args);
        self.solve_within_limits(Symbol::USER, goal)?;
        let found = self.store.export(args[1]).unwrap_or(Term::Nil);
        Ok(found.list_prefix().0.into_iter().filter_map(path_text).map(PathBuf::from).collect())
    }
}
