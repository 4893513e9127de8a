//! Finds libraries, embedded or installed, and loads them without a trace in the present run.

use std::path::Path;

use concolog_syntax::{Operators, Quotes, ReadFlags, Reader, writeq};
use concolog_term::Term;

use super::files::Found;
use super::{Import, Role, embedded, names};
use crate::machine::{Machine, Signal, Stop};
use crate::store::Symbol;

/// Libraries in plain Prolog. The installed text is exact for its version, so ours serves only without one.
const INSTALLED_FIRST: &str = include_str!("installed_first.txt");

/// Libraries that serve only the tools of SWI-Prolog's own environment. Only their headers are loaded.
const TOOLS: &[&str] = &[
    "check",
    "doc_http",
    "edit",
    "editline",
    "explain",
    "help",
    "make",
    "pldoc",
    "portray_text",
    "predicate_options",
    "prolog_stack",
    "prolog_xref",
    "readline",
    "sandbox",
    "test_cover",
    "theme",
];

fn embedded_text(name: &str) -> Option<&'static str> {
    embedded::LIBRARIES
        .iter()
        .chain(embedded::SCRYER)
        .find(|(library, _)| *library == name)
        .map(|(_, text)| *text)
}

fn is_tool(name: &str) -> bool {
    name.split('/').next().is_some_and(|first| TOOLS.contains(&first))
}

/// A module with the exports of this one and no clauses, so that a call to any is unsupported.
fn header_of(text: &[u8]) -> Option<Vec<u8>> {
    let (text, operators) = (String::from_utf8_lossy(text), Operators::default());
    let mut reader = Reader::new(&text);
    let mut terms =
        std::iter::from_fn(|| reader.next_term(&operators, &ReadFlags::default())?.ok());
    let is_header = |term: &Term| {
        matches!(term.args().first().and_then(Term::as_callable), Some(("module", _)))
    };
    let header = terms.find(|read| is_header(&read.term))?;
    Some(format!("{}\n:- '$disown_library'.", &text[header.span.range()]).into_bytes())
}

impl Machine {
    fn find_installed(&self, name: &str) -> Option<Found> {
        let directories: Vec<_> = self.loaded.dialect().directories("library").cloned().collect();
        self.find_file(&directories, name)
    }

    pub(super) fn library_exists(&self, name: &str) -> Result<bool, Stop> {
        let known = embedded_text(name).is_some() || is_tool(name) || names::is_library(name);
        if !known && !self.loaded.dialect().is_installed() {
            return Err(Stop::Unsupported(format!("library({name})")));
        }
        Ok(self.find_installed(name).is_some() || (known && !self.loaded.dialect().is_installed()))
    }

    /// The module of a library, which is loaded first if need be.
    pub(super) fn library_module(&mut self, name: &str) -> Option<Symbol> {
        let name = name.strip_prefix("clp/").unwrap_or(name);
        let gives_way = INSTALLED_FIRST.split_ascii_whitespace().any(|other| other == name);
        let own = embedded_text(name);
        let installed = (gives_way || own.is_none()).then(|| self.find_installed(name));
        let (path, bytes, role) = match installed.flatten() {
            Some(Found { path, bytes, .. }) if is_tool(name) => {
                (path, header_of(&bytes)?, Role::Installed)
            }
            Some(Found { path, bytes, .. }) => (path, bytes, Role::Installed),
            None => (Path::new("/<library>").join(name), own?.as_bytes().to_vec(), Role::Embedded),
        };
        let is_new = !self.loaded.files.contains_key(&path);
        let module = self.unnoticed(|machine| {
            let fallback = machine.store.symbols.intern("$library");
            machine.load_once(&path, &bytes, role, fallback)
        })?;
        if is_new && role == Role::Embedded && names::is_library(name) {
            self.drop_exports_of_other_versions(module);
        }
        Some(module)
    }

    /// An embedded library has what any supported version has.
    fn drop_exports_of_other_versions(&mut self, module: Symbol) {
        let mut exports = std::mem::take(&mut self.loaded.module_mut(module).exports);
        exports.retain(|&functor| {
            let (catalogue, name) = (&self.loaded.catalogue, self.indicator_text(functor));
            catalogue.is_known(&name) || catalogue.home_in_any_version(&name).is_none()
        });
        self.loaded.module_mut(module).exports = exports;
    }

    /// Loads the embedded library that declares `module`, so that `lists:last(L, X)` means the same
    /// whether or not something has needed the library before.
    pub(crate) fn materialise(&mut self, module: Symbol) {
        if !self.loaded.is_declared(module)
            && let Some(library) =
                self.loaded.catalogue.embedded_declaring(self.store.symbols.name(module))
        {
            self.library_module(library);
        }
    }

    pub(super) fn use_library(
        &mut self,
        name: &str,
        spec: &Term,
        import: &Import,
    ) -> Result<(), Signal> {
        self.loaded.compiles_lambdas |= matches!(name, "yall" | "apply_macros")
            && self.loaded.role().is_some_and(Role::is_users);
        if let Some(module) = self.library_module(name) {
            if self.loaded.module_mut(module).unsupported {
                self.loaded.note_unsupported(&writeq(spec));
            }
            if embedded::SCRYER.iter().any(|(library, _)| *library == name) {
                self.note_scryer_library(name, spec, import.into);
            }
            return self.import_module(module, import);
        }
        match self.library_exists(name) {
            Ok(false) => return Err(Signal::Existence("source_sink", self.store.import(spec))),
            // Its predicates are known by name, and a call to one says that it is unsupported.
            Ok(true) if is_tool(name) || names::is_library(name) => {}
            _ if self.loaded.source().is_none() => {
                return Err(Stop::Unsupported(writeq(spec)).into());
            }
            _ => {
                self.loaded.note_unsupported(&writeq(spec));
                self.note_unknown_library(&writeq(spec));
            }
        }
        Ok(())
    }

    fn note_scryer_library(&mut self, name: &str, spec: &Term, importer: Symbol) {
        if self.loaded.role().is_some_and(Role::is_users) {
            let libraries = &mut self.loaded.program.foreign_libraries;
            libraries.extend(Some(writeq(spec)).filter(|spec| !libraries.contains(spec)));
            // SWI-Prolog has reif as a pack. Any other shows that the text is meant for Scryer Prolog.
            if name != "reif" {
                self.note_unknown_library("a built-in of Scryer Prolog");
                self.state.settings.read_flags_mut(importer).double_quotes = Quotes::Chars;
            }
        }
    }

    /// Makes the exports of the library that is being loaded stop any run that calls them.
    pub(crate) fn disown_library(&mut self) {
        self.loaded.update(|source| source.flawed = true);
    }

    /// Loads as if before the present run began: the run does not pay or see it, and it stays afterwards.
    pub(super) fn unnoticed<T>(&mut self, load: impl FnOnce(&mut Machine) -> T) -> T {
        if !self.database.journaling {
            return load(self);
        }
        let watchers = (self.observer.take(), self.recorder.take());
        let (site, bytes, touched) =
            (self.site, self.database.bytes, self.store.set_touched(false));
        let (work, exported) = (self.store.take_work(), self.store.exported.get());
        let state = std::mem::replace(&mut self.state, self.checkpoint.state.clone());
        self.database.journaling = false;
        let result = load(self);
        self.database.journaling = true;
        let settings = std::mem::replace(&mut self.state, state).settings;
        if self.state.settings.is_copy_of(&self.checkpoint.state.settings) {
            self.state.settings = settings.clone();
        } else {
            self.state.settings.adopt(&settings);
        }
        self.checkpoint.state.settings = settings;
        (self.observer, self.recorder) = watchers;
        (self.site, self.database.bytes) = (site, bytes);
        self.store.set_touched(touched);
        self.store.take_work();
        self.store.note_work(work);
        self.store.exported.set(exported);
        result
    }
}
