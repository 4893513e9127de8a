//! Finds `alias(name)`: in the user's pack, by `-p`, by `file_search_path/2`, or where SWI-Prolog looks.

use std::path::{Path, PathBuf};

use concolog_program::SearchPath;
use concolog_term::Term;

use super::Role;
use super::files::{Found, path_text};
use crate::machine::{Machine, Signal};
use crate::store::Symbol;

/// An alias may be defined by another, and so by itself.
const MAX_NESTING: usize = 8;

/// Who has put a directory on the search path.
#[derive(Clone)]
enum Giver {
    /// The pack that the program is in. Its suite has to name the directory too.
    OwnPack(SearchPath),
    /// `-p`, which the suite has to repeat.
    Flag(SearchPath),
    Program,
    Swipl,
}

impl Machine {
    pub(super) fn find_by_alias(&mut self, spec: &Term) -> Result<Option<Found>, Signal> {
        let Some((alias, [name])) = spec.as_callable() else { return Ok(None) };
        let Some(name) = path_text(name) else { return Ok(None) };
        for (directory, giver) in self.directories(alias, MAX_NESTING)? {
            let Some(found) = self.find_file(std::slice::from_ref(&directory), &name) else {
                continue;
            };
            let role = match &giver {
                Giver::OwnPack(_) | Giver::Program => None,
                _ if self.is_swipls_own(&found.path) => Some(Role::Installed),
                Giver::Flag(_) | Giver::Swipl => Some(Role::Dependency),
            };
            if let Giver::OwnPack(path) | Giver::Flag(path) = giver
                && !self.loaded.program.search_paths.contains(&path)
            {
                self.loaded.program.search_paths.push(path);
            }
            return Ok(Some(Found { role, ..found }));
        }
        Ok(None)
    }

    fn is_swipls_own(&self, path: &Path) -> bool {
        let mut roots = self.loaded.dialect().directories("swi");
        roots.any(|root| path.starts_with(root) && !path.starts_with(root.join("pack")))
    }

    pub(super) fn directories_of(&mut self, alias: &str) -> Result<Vec<PathBuf>, Signal> {
        let found = self.directories(alias, MAX_NESTING)?;
        Ok(found.into_iter().map(|(directory, _)| directory).collect())
    }

    fn directories(&mut self, alias: &str, depth: usize) -> Result<Vec<(PathBuf, Giver)>, Signal> {
        let mut found = Vec::new();
        if self.loaded.role().is_none_or(Role::is_users) {
            let options = &self.loaded.options;
            for directory in options.pack_libraries.iter().filter(|_| alias == "library") {
                let path = SearchPath { alias: alias.to_owned(), directory: directory.clone() };
                found.push((directory.clone(), Giver::OwnPack(path)));
            }
            for path in options.search_paths.iter().filter(|path| path.alias == alias) {
                found.push((path.directory.clone(), Giver::Flag(path.clone())));
            }
            for path in self.declared_paths(alias)? {
                match (path_text(&path), path.as_callable()) {
                    (Some(directory), _) => found.push((directory.into(), Giver::Program)),
                    (None, Some((other, [below]))) if depth > 0 && other != alias => {
                        let below = path_text(below).unwrap_or_default();
                        let above = self.directories(other, depth - 1)?.into_iter();
                        found.extend(above.map(|(above, giver)| (above.join(&below), giver)));
                    }
                    _ => {}
                }
            }
        }
        let installed = self.loaded.dialect().directories(alias);
        found.extend(installed.map(|directory| (directory.clone(), Giver::Swipl)));
        Ok(found)
    }

    /// What the program has said of the alias by now, if it is being loaded.
    fn declared_paths(&mut self, alias: &str) -> Result<Vec<Term>, Signal> {
        if self.loaded.source().is_none() {
            return Ok(Vec::new());
        }
        let args = [self.store.import(&Term::atom(alias)), self.store.new_var()];
        let goal = self.store.new_compound("$declared_paths", &args);
        self.solve_within_limits(Symbol::USER, goal)?;
        let found = self.store.export(args[1]).unwrap_or(Term::Nil);
        Ok(found.list_prefix().0.into_iter().cloned().collect())
    }
}
