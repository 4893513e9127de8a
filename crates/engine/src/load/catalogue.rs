//! Which predicates the user's SWI-Prolog has, and which library to take each from.

use std::cell::{OnceCell, RefCell};
use std::path::PathBuf;
use std::sync::Arc;

use concolog_program::{Dialect, Sources};
use concolog_syntax::{Operators, ReadFlags, Reader, parse};
use concolog_term::{Atom, Term};
use rustc_hash::FxHashMap;

use super::embedded;
use super::names::{self, Home};

/// What the headers of the embedded libraries say.
#[derive(Default)]
struct Headers {
    by_module: FxHashMap<Atom, &'static str>,
    by_export: FxHashMap<String, &'static str>,
}

/// Predicates are known by `name/arity`. Each table is built when it is first needed.
pub(crate) struct Catalogue {
    dialect: Arc<Dialect>,
    sources: Arc<dyn Sources>,
    homes: OnceCell<FxHashMap<&'static str, Home>>,
    headers: OnceCell<Headers>,
    /// The text of each `INDEX.pl` that SWI-Prolog autoloads by.
    indexes: OnceCell<Vec<String>>,
    installed: RefCell<FxHashMap<String, Option<String>>>,
}

fn export_text(export: &Term) -> Option<String> {
    let (slash, [Term::Atom(name), arity]) = export.as_callable()? else { return None };
    Some(format!("{name}/{}", arity.as_int()? + if slash == "//" { 2 } else { 0 }))
}

fn read_headers() -> Headers {
    let (mut headers, operators) = (Headers::default(), Operators::default());
    for &(library, text) in embedded::LIBRARIES {
        let Some(Ok(header)) = Reader::new(text).next_term(&operators, &ReadFlags::default())
        else {
            continue;
        };
        let Some([Term::Atom(module), exports]) = header.term.args().first().map(Term::args) else {
            continue;
        };
        headers.by_module.insert(module.clone(), library);
        // SWI-Prolog autoloads nothing from a subdirectory, and no helper of a foreign library.
        if !library.contains('/') && !library.starts_with(embedded::FOREIGN) {
            for export in exports.list_prefix().0.into_iter().filter_map(export_text) {
                headers.by_export.entry(export).or_insert(library);
            }
        }
    }
    headers
}

/// A line of an index: `index((last), 2, lists, lists)`, or from 9.3 on `index(last(?,?), lists, lists)`.
fn index_entry(line: &str) -> Option<(String, String)> {
    let fact = parse(line).ok()?;
    let (indicator, file) = match fact.as_callable()? {
        ("index", [Term::Atom(name), arity, _, file]) => {
            (format!("{name}/{}", arity.as_int()?), file)
        }
        ("index", [head, _, file]) => {
            (head.as_callable().map(|(name, args)| format!("{name}/{}", args.len()))?, file)
        }
        _ => return None,
    };
    Some((indicator, file.as_atom()?.to_string()))
}

impl Catalogue {
    pub(super) fn new(dialect: Arc<Dialect>, sources: Arc<dyn Sources>) -> Catalogue {
        let (homes, headers, indexes, installed) = Default::default();
        Catalogue { dialect, sources, homes, headers, indexes, installed }
    }

    /// Where some supported version of SWI-Prolog has the predicate.
    pub(super) fn home_in_any_version(&self, indicator: &str) -> Option<Home> {
        self.homes.get_or_init(names::homes).get(indicator).copied()
    }

    /// Whether SWI-Prolog has the predicate built in.
    pub fn is_system(&self, indicator: &str) -> bool {
        if self.dialect.is_installed() {
            self.dialect.builtins.contains(indicator)
        } else {
            self.home_in_any_version(indicator) == Some(Home::System)
        }
    }

    /// Whether SWI-Prolog has the predicate, built in or to autoload.
    pub fn is_known(&self, indicator: &str) -> bool {
        if self.dialect.is_installed() {
            self.is_system(indicator) || self.installed_home(indicator).is_some()
        } else {
            self.home_in_any_version(indicator).is_some()
        }
    }

    /// Whether an installed library's predicate is not to be run as it is written there.
    pub(super) fn has_substitute(&self, indicator: &str) -> bool {
        self.embedded_home(indicator).is_some_and(|library| library.starts_with('$'))
            || (names::is_pure(indicator) && self.is_known(indicator))
    }

    fn headers(&self) -> &Headers {
        self.headers.get_or_init(read_headers)
    }

    /// The embedded library to autoload a predicate from.
    pub(super) fn embedded_home(&self, indicator: &str) -> Option<&'static str> {
        let library = self.headers().by_export.get(indicator).copied();
        library.filter(|_| indicator.starts_with('$') || self.is_known(indicator))
    }

    /// The embedded library that declares this module.
    pub(super) fn embedded_declaring(&self, module: &Atom) -> Option<&'static str> {
        self.headers().by_module.get(module).copied()
    }

    /// The installed library that SWI-Prolog would autoload a predicate from.
    pub(super) fn installed_home(&self, indicator: &str) -> Option<String> {
        if let Some(known) = self.installed.borrow().get(indicator) {
            return known.clone();
        }
        let read = |directory: &PathBuf| self.sources.read(&directory.join("INDEX.pl")).ok();
        let indexes = self.indexes.get_or_init(|| {
            let files = self.dialect.directories("autoload").filter_map(read);
            files.map(|bytes| String::from_utf8_lossy(&bytes).into_owned()).collect()
        });
        // Reading only the lines that hold the name keeps this out of the start-up time.
        let name = indicator.rsplit_once('/').map_or(indicator, |(name, _)| name);
        let name = name.split(['\\', '\'']).next().unwrap_or_default();
        let lines = indexes.iter().filter(|text| text.contains(name)).flat_map(|text| text.lines());
        let has_word = |line: &&str| {
            line.match_indices(name).any(|(at, _)| {
                !line[..at].ends_with(char::is_alphanumeric)
                    && !line[at + name.len()..]
                        .starts_with(|it: char| it.is_alphanumeric() || it == '_')
            })
        };
        let mut entries = lines.filter(has_word).filter_map(index_entry);
        let found = entries.find(|(other, _)| other == indicator).map(|(_, library)| library);
        self.installed.borrow_mut().insert(indicator.to_owned(), found.clone());
        found
    }
}
