//! Finds the file that a directive names, and loads each file once.

use std::path::{Path, PathBuf};

use concolog_program::paths::{identity, tidy};
use concolog_program::{FileId, Severity, SourceFile};
use concolog_syntax::{LineIndex, decode, writeq};
use concolog_term::Term;

use super::{Role, Source};
use crate::machine::{Machine, Signal, Stop};
use crate::store::Symbol;

/// Files that load files use the Rust stack.
const MAX_DEPTH: usize = 64;

/// What to import from a file that turns out to be a module.
#[derive(Clone)]
pub(crate) struct Import {
    pub into: Symbol,
    /// `all`, a list, or `except(List)`.
    pub selection: Term,
    pub reexport: bool,
}

impl Import {
    pub(super) fn all(into: Symbol) -> Import {
        Import { into, selection: Term::atom("all"), reexport: false }
    }
}

/// A source file.
pub(super) struct Found {
    pub path: PathBuf,
    pub bytes: Vec<u8>,
    /// `None` if it has the role of the file that loads it.
    pub role: Option<Role>,
}

/// The text of `name`, `"name"` or `directory/name`.
pub(super) fn path_text(mut spec: &Term) -> Option<String> {
    let mut segments = Vec::new();
    while let Some(("/", [directory, name])) = spec.as_callable() {
        segments.push(name);
        spec = directory;
    }
    segments.push(spec);
    let texts = segments.into_iter().rev().map(|segment| match segment {
        Term::Atom(text) | Term::String(text) => Some(text.as_str()),
        _ => None,
    });
    Some(texts.collect::<Option<Vec<&str>>>()?.join("/"))
}

impl Machine {
    /// Reads `name` from the first directory that has it, with or without an extension.
    pub(super) fn find_file(&self, directories: &[PathBuf], name: &str) -> Option<Found> {
        let candidates = directories.iter().flat_map(|directory| {
            [".pl", ".prolog", ""]
                .map(|extension| tidy(&directory.join(format!("{name}{extension}"))))
        });
        candidates.into_iter().find_map(|path| {
            let bytes = self.loaded.sources.read(&path).ok()?;
            Some(Found { path, bytes, role: None })
        })
    }

    fn locate(&mut self, spec: &Term) -> Result<Found, Signal> {
        let Some(name) = path_text(spec) else {
            if let Some(found) = self.find_by_alias(spec)? {
                return Ok(found);
            }
            return Err(match spec.args() {
                _ if !spec.is_ground() => Signal::Instantiation,
                [_] if self.loaded.dialect().is_installed() => {
                    Signal::Existence("source_sink", self.store.import(spec))
                }
                [_] => Stop::Unsupported(writeq(spec)).into(),
                _ => Signal::Domain("source_sink", self.store.import(spec)),
            });
        };
        if name == "user" {
            return Err(Stop::Blocked("consult(user)".to_owned()).into());
        }
        let beside = self.loaded.source().and_then(|source| source.current_path().parent());
        let mut directories = vec![beside.map(Path::to_owned).unwrap_or_default(), PathBuf::new()];
        // A pack's own suites are run from its top directory, and may count on that.
        if self.loaded.role() == Some(Role::Suite) {
            directories.extend(self.loaded.options.pack_libraries.iter().map(|it| it.join("..")));
        }
        self.find_file(&directories, &name)
            .ok_or_else(|| Signal::Existence("source_sink", self.store.import(spec)))
    }

    pub(crate) fn source_exists(&mut self, spec: &Term) -> Result<bool, Signal> {
        match spec.as_callable() {
            Some(("library", [name])) => Ok(self.find_by_alias(spec)?.is_some()
                || path_text(name).map_or(Ok(false), |name| self.library_exists(&name))?),
            _ if self.loaded.source().is_none() => {
                Err(Stop::Blocked("exists_source/1".to_owned()).into())
            }
            _ => match self.locate(spec) {
                Err(Signal::Existence(..)) => Ok(false),
                found => found.map(|_| true),
            },
        }
    }

    /// Loads a file that the user named.
    pub(super) fn load_root(&mut self, path: &Path, role: Role) {
        let bytes = match self.loaded.sources.read(path) {
            Ok(bytes) => bytes,
            Err(error) => return self.report_unreadable(path, &error),
        };
        if let Some(module) = self.load_once(path, &bytes, role, Symbol::USER) {
            self.reporting_errors(|machine| {
                machine.import_module(module, &Import::all(Symbol::USER))
            });
        }
        let wanted = identity(path);
        for file in &mut self.loaded.program.files {
            file.root |= role == Role::Program && identity(&file.path) == wanted;
        }
    }

    fn report_unreadable(&mut self, path: &Path, cause: &dyn std::error::Error) {
        self.loaded.diagnose(Severity::Fatal, format!("cannot read {}: {cause}", path.display()));
    }

    /// Does what `use_module/2` and its like do. Only a library can be loaded in the course of a run.
    pub(crate) fn load_spec(&mut self, spec: &Term, import: &Import) -> Result<(), Signal> {
        if let Some(("library", [name])) = spec.as_callable()
            && let Some(name) = path_text(name)
            && self.find_by_alias(spec)?.is_none_or(|found| {
                // In the course of a run, a pack can be loaded as SWI-Prolog's own libraries are.
                found.role == Some(Role::Installed)
                    || (found.role.is_some() && self.loaded.source().is_none())
            })
        {
            return self.use_library(name.trim_end_matches(".pl"), spec, import);
        }
        let role =
            self.loaded.role().ok_or_else(|| Stop::Blocked(self.indicator_text(self.callee)))?;
        if self.loaded.stack.len() > MAX_DEPTH {
            return Err(Stop::Memory.into());
        }
        let found = self.locate(spec)?;
        let role = found.role.unwrap_or(role);
        let declared = self.load_once(&found.path, &found.bytes, role, import.into);
        declared.map_or(Ok(()), |module| self.import_module(module, import))
    }

    /// Loads a file into `module`, unless it has been begun before. Gives the module that it declares.
    pub(super) fn load_once(
        &mut self,
        path: &Path,
        bytes: &[u8],
        role: Role,
        module: Symbol,
    ) -> Option<Symbol> {
        if let Some(&declared) = self.loaded.files.get(&identity(path)) {
            return declared;
        }
        self.loaded.files.insert(identity(path), None);
        let is_listed =
            !role.is_ours() && self.loaded.options.program_files.contains(&identity(path));
        let role = if is_listed { Role::Program } else { role };
        let (text, file) = self.open_text(path, bytes, role)?;
        self.load_source(
            Source { owner: file, file, ..Source::new(path.to_owned(), role, module) },
            &text,
        )
    }

    /// Decodes a file, and adds it to the program if it is the user's.
    fn open_text(
        &mut self,
        path: &Path,
        bytes: &[u8],
        role: Role,
    ) -> Option<(String, Option<FileId>)> {
        let decoded =
            decode(bytes).inspect_err(|error| self.report_unreadable(path, error)).ok()?;
        if !role.is_reported() {
            return Some((decoded.text, None));
        }
        if decoded.text.contains('\r') && !decoded.text.contains('\n') && decoded.text.contains('%')
        {
            let cause = "its lines end in CR alone, so a `%` comment runs to the end of the file, as in SWI-Prolog";
            self.loaded.diagnose(Severity::Warning, format!("{}: {cause}", path.display()));
        }
        let files = &mut self.loaded.program.files;
        files.push(SourceFile {
            path: path.to_owned(),
            lines: LineIndex::new(&decoded.text),
            text: decoded.text.clone(),
            encoding: decoded.encoding,
            needs_declaration: decoded.needs_declaration,
            root: false,
            suite: role == Role::Suite,
            module: None,
            declarations: Vec::new(),
            examples: Vec::new(),
        });
        Some((decoded.text, Some(FileId(files.len() as u32 - 1))))
    }

    /// Reads a file as if its text stood in place of the directive.
    pub(super) fn include(&mut self, spec: &Term) -> Result<(), Signal> {
        let Found { path, bytes, .. } = self.locate(spec)?;
        let Some(source) = self.loaded.source() else { return Ok(()) };
        let (role, place) = (source.role, (source.file, source.span));
        let is_open = source
            .includes
            .iter()
            .chain([&source.path])
            .any(|other| identity(other) == identity(&path));
        if is_open || source.includes.len() > MAX_DEPTH {
            return Err(Signal::Permission("include", "source_sink", self.store.import(spec)));
        }
        let Some((text, file)) = self.open_text(&path, &bytes, role) else { return Ok(()) };
        self.loaded.update(|source| {
            source.file = file;
            source.includes.push(path);
        });
        self.read_terms(&text);
        self.loaded.update(|source| {
            (source.file, source.span) = place;
            source.includes.pop();
        });
        Ok(())
    }
}
