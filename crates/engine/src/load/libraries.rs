//! Finds libraries, embedded or installed, and loads them without a trace in the present run.

use std::cell::OnceCell;
use std::path::{Path, PathBuf};

use concolog_syntax::{Operators, Quotes, ReadFlags, Reader, writeq};
use concolog_term::{Atom, Term};
use rustc_hash::FxHashMap;

use super::names::{self, Home};
use super::{Import, Role, embedded};
use crate::machine::{Machine, Signal, Stop};
use crate::store::Symbol;

/// Libraries that serve only the tools of SWI-Prolog's own environment. They load as empty.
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

/// What the headers of the embedded libraries say.
#[derive(Default)]
struct Headers {
    by_module: FxHashMap<Atom, &'static str>,
    by_export: FxHashMap<String, &'static str>,
}

/// Where to find a predicate, by `name/arity`. Each table is built when it is first needed.
#[derive(Default)]
pub(crate) struct Catalogue {
    homes: OnceCell<FxHashMap<&'static str, Home>>,
    headers: OnceCell<Headers>,
    installed: OnceCell<FxHashMap<String, String>>,
}

fn terms_of(text: &str) -> impl Iterator<Item = Term> {
    let (mut reader, operators) = (Reader::new(text), Operators::default());
    let reads = std::iter::from_fn(move || reader.next_term(&operators, &ReadFlags::default()));
    reads.filter_map(|read| Some(read.ok()?.term))
}

fn export_text(export: &Term) -> Option<String> {
    let (slash, [Term::Atom(name), arity]) = export.as_callable()? else { return None };
    Some(format!("{name}/{}", arity.as_int()? + if slash == "//" { 2 } else { 0 }))
}

fn read_headers() -> Headers {
    let mut headers = Headers::default();
    for &(library, text) in embedded::LIBRARIES {
        let Some(header) = terms_of(text).next() else { continue };
        let Some([Term::Atom(module), exports]) = header.args().first().map(Term::args) else {
            continue;
        };
        headers.by_module.insert(module.clone(), library);
        // SWI-Prolog autoloads nothing from a subdirectory.
        let exports = exports.list_prefix().0.into_iter().filter(|_| !library.contains('/'));
        for export in exports.filter_map(export_text) {
            headers.by_export.entry(export).or_insert(library);
        }
    }
    headers
}

impl Catalogue {
    pub(super) fn home(&self, indicator: &str) -> Option<Home> {
        self.homes.get_or_init(names::homes).get(indicator).copied()
    }

    /// Whether SWI-Prolog has the predicate built in.
    pub fn is_system(&self, indicator: &str) -> bool {
        self.home(indicator) == Some(Home::System)
    }

    /// Whether SWI-Prolog has the predicate, built in or to autoload.
    pub fn is_known(&self, indicator: &str) -> bool {
        self.home(indicator).is_some()
    }

    /// Whether the engine has its own version of an installed library's predicate.
    pub(super) fn has_substitute(&self, indicator: &str) -> bool {
        self.embedded_home(indicator).is_some_and(|library| library.starts_with('$'))
    }

    /// The embedded library to autoload a predicate from.
    pub(super) fn embedded_home(&self, indicator: &str) -> Option<&'static str> {
        (indicator.starts_with('$') || self.is_known(indicator)).then_some(())?;
        self.headers.get_or_init(read_headers).by_export.get(indicator).copied()
    }
}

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

impl Machine {
    fn find_installed(&self, name: &str) -> Option<(PathBuf, Vec<u8>)> {
        let roots = self.loaded.sources.library_directories();
        let below =
            roots.iter().flat_map(|root| [root.clone(), root.join("clp"), root.join("unicode")]);
        self.find_file(&below.collect::<Vec<_>>(), name)
    }

    /// The installed library that SWI-Prolog would autoload a predicate from.
    pub(super) fn installed_home(&self, indicator: &str) -> Option<String> {
        let entry = |fact: Term| match fact.as_callable()? {
            ("index", [Term::Atom(name), arity, _, Term::Atom(file)]) => {
                Some((format!("{name}/{}", arity.as_int()?), file.to_string()))
            }
            _ => None,
        };
        let index = self.loaded.catalogue.installed.get_or_init(|| {
            let directories = self.loaded.sources.library_directories().into_iter();
            let indexes = directories
                .filter_map(|root| self.loaded.sources.read(&root.join("INDEX.pl")).ok());
            indexes
                .flat_map(|bytes| {
                    terms_of(&String::from_utf8_lossy(&bytes)).filter_map(entry).collect::<Vec<_>>()
                })
                .collect()
        });
        index.get(indicator).cloned()
    }

    pub(super) fn library_exists(&self, name: &str) -> Result<bool, Stop> {
        let known = embedded_text(name).is_some() || is_tool(name) || names::is_library(name);
        if !known && self.loaded.sources.library_directories().is_empty() {
            return Err(Stop::Unsupported(format!("library({name})")));
        }
        Ok(known || self.find_installed(name).is_some())
    }

    /// The module of a library, which is loaded first if need be.
    pub(super) fn library_module(&mut self, name: &str) -> Option<Symbol> {
        let name = name.strip_prefix("clp/").unwrap_or(name);
        let (path, bytes, role) = match embedded_text(name) {
            Some(text) => {
                (Path::new("/<library>").join(name), text.as_bytes().to_vec(), Role::Embedded)
            }
            None if is_tool(name) => return None,
            None => {
                self.find_installed(name).map(|(path, bytes)| (path, bytes, Role::Installed))?
            }
        };
        self.unnoticed(|machine| {
            let fallback = machine.store.symbols.intern("$library");
            machine.load_once(&path, &bytes, role, fallback)
        })
    }

    /// Loads the embedded library that declares `module`, so that `lists:last(L, X)` means the same
    /// whether or not something has needed the library before.
    pub(crate) fn materialise(&mut self, module: Symbol) {
        if !self.loaded.is_declared(module) {
            let headers = self.loaded.catalogue.headers.get_or_init(read_headers);
            if let Some(&library) = headers.by_module.get(self.store.symbols.name(module)) {
                self.library_module(library);
            }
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
                self.loaded.module_mut(import.into).missing_library = Some(writeq(spec));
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
        let work = self.store.take_work();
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
        result
    }
}
