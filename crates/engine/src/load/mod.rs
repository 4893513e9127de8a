//! Loads programs as SWI-Prolog does, and libraries when they are first needed.

mod catalogue;
mod define;
mod directives;
mod effects;
mod embedded;
mod expand;
mod files;
pub(crate) mod foreign;
mod gaps;
mod lambdas;
mod libraries;
mod messages;
mod modules;
mod names;
pub(crate) mod places;
mod resolve;
mod role;
mod search_path;
mod source;

use std::path::PathBuf;
use std::sync::Arc;

use concolog_program::paths::identity;
use concolog_program::{Diagnostic, Dialect, Externals, Program, SearchPath, Severity, Sources};
use concolog_term::Term;
use rustc_hash::FxHashMap;

pub(crate) use files::Import;
pub use messages::describe_error;
pub(crate) use messages::show;
pub(crate) use names::{is_foreign, is_iso};
pub(crate) use role::Role;
pub(crate) use source::Source;

use crate::code::Pc;
use crate::database::{Definition, Origin, PredicateId};
use crate::machine::{Limits, Machine, Stop};
use crate::plunit::Units;
use crate::store::Symbol;
use catalogue::Catalogue;
use gaps::Gaps;
use modules::Module;

#[derive(Clone, Debug, Default)]
pub struct LoadOptions {
    /// The SWI-Prolog to behave as.
    pub dialect: Arc<Dialect>,
    /// Runs the pure built-ins that the engine lacks.
    pub externals: Option<Arc<dyn Externals>>,
    /// Those of `-p`, in the order in which they are searched.
    pub search_paths: Vec<SearchPath>,
    /// Varies the random numbers that the directives get.
    pub seed: u64,
    /// Compiles the user's clauses so that a run can be observed.
    pub instrument: bool,
    /// The limits on each directive.
    pub limits: Limits,
    /// The value of the `argv` flag.
    pub argv: Vec<String>,
    /// Files of plunit tests, loaded after the program. Their clauses have no labels.
    pub suites: Vec<PathBuf>,
    /// The files that are part of the program even if a suite loads them, each as its `identity`.
    pub program_files: Vec<PathBuf>,
    /// The `prolog` directories of the user's packs. `library(name)` is looked for there first.
    pub pack_libraries: Vec<PathBuf>,
    /// A run may read the files below it. By default it is the directory of the first file.
    pub root: Option<PathBuf>,
}

/// Where the program is. Both paths are absolute.
#[derive(Default)]
pub(crate) struct Project {
    pub root: PathBuf,
    /// The directory of the program's first file.
    pub home: PathBuf,
}

/// What the machine keeps from loading.
pub(crate) struct Loaded {
    pub options: LoadOptions,
    pub catalogue: Catalogue,
    pub units: Units,
    /// Whether clauses that are not together get a warning.
    pub checks_contiguity: bool,
    /// The program has loaded a library that makes SWI-Prolog compile lambdas.
    compiles_lambdas: bool,
    gaps: Gaps,
    /// The directives that have called `halt`, and those that did in an earlier load and are skipped in this one.
    halted: Vec<Term>,
    skipped: Vec<Term>,
    program: Program,
    /// The predicate of each labelled clause.
    owners: Vec<PredicateId>,
    pub sources: Arc<dyn Sources>,
    pub project: Project,
    /// The files that have been loaded or begun, each with the module that it declares.
    files: FxHashMap<PathBuf, Option<Symbol>>,
    modules: FxHashMap<Symbol, Module>,
    /// The files that are being loaded, the innermost last.
    stack: Vec<Source>,
    /// A setting that changes what the whole program means, and that the engine lacks.
    lacking_semantics: Option<String>,
}

impl Loaded {
    fn new(sources: Arc<dyn Sources>, options: &LoadOptions) -> Loaded {
        let modules = [(Symbol::SYSTEM, Origin::System), (Symbol::USER, Origin::User)];
        Loaded {
            options: options.clone(),
            catalogue: Catalogue::new(options.dialect.clone(), sources.clone()),
            gaps: Gaps::default(),
            halted: Vec::new(),
            skipped: Vec::new(),
            units: Units::default(),
            checks_contiguity: true,
            compiles_lambdas: false,
            program: Program { dialect: options.dialect.clone(), ..Program::default() },
            owners: Vec::new(),
            sources,
            project: Project::default(),
            files: FxHashMap::default(),
            modules: modules
                .into_iter()
                .map(|(name, origin)| (name, Module::new(origin)))
                .collect(),
            stack: Vec::new(),
            lacking_semantics: None,
        }
    }

    pub fn dialect(&self) -> &Dialect {
        &self.options.dialect
    }

    pub fn file_count(&self) -> usize {
        self.files.len()
    }

    /// The innermost file that is being loaded.
    pub fn source(&self) -> Option<&Source> {
        self.stack.last()
    }

    /// Whether the file is one that would be named on SWI-Prolog's command line.
    pub fn is_loading_script(&self) -> bool {
        matches!(&self.stack[..], [only] if only.role == Role::Suite)
    }

    /// The module whose operators and flags `op/3` and its like refer to.
    pub fn source_module(&self) -> Symbol {
        self.source().map_or(Symbol::USER, |source| source.module)
    }

    fn role(&self) -> Option<Role> {
        self.source().map(|source| source.role)
    }

    /// Reports something about the term that is being loaded.
    fn diagnose(&mut self, severity: Severity, message: String) {
        match self.stack.last_mut() {
            // The user can do nothing about an installed library. A flawed one is just not used.
            Some(source) if source.role == Role::Installed => {
                source.flawed |= severity != Severity::Warning;
            }
            // SWI-Prolog goes on after a pack's errors, but it may read what the engine cannot.
            Some(source) if source.role == Role::Dependency => {
                if severity == Severity::Fatal && !std::mem::replace(&mut source.flawed, true) {
                    self.tell_user(
                        Severity::Warning,
                        format!("{message}, so the file is not used"),
                    );
                }
            }
            _ => self.tell_user(severity, message),
        }
    }

    /// Reports it whoever's text the term is.
    fn tell_user(&mut self, severity: Severity, mut message: String) {
        let mut place = None;
        match self.stack.last() {
            Some(Source { file: Some(file), span, .. }) => place = Some((*file, *span)),
            Some(source) => message = format!("{}: {message}", source.path.display()),
            None => {}
        }
        self.program.diagnostics.push(Diagnostic { severity, message, place });
    }

    /// Reports that the user's text needs something that SWI-Prolog has and the engine lacks.
    pub fn note_unsupported(&mut self, name: &str) {
        let is_new = !self.program.unsupported.iter().any(|known| known == name);
        if is_new && self.role().is_some_and(Role::is_users) {
            self.program.unsupported.push(name.to_owned());
            self.diagnose(Severity::Warning, format!("{name} is not supported"));
        }
    }

    /// Notes a setting under which none of the user's predicates can be run faithfully.
    pub fn lack_semantics(&mut self, name: &str) {
        self.note_unsupported(name);
        match self.stack.last_mut() {
            Some(source) if !source.role.is_reported() => source.flawed = true,
            _ => self.lacking_semantics = Some(name.to_owned()),
        }
    }
}

impl Machine {
    /// Loads the files in order. What goes wrong is among the program's diagnostics.
    pub fn load(
        paths: &[PathBuf],
        sources: Arc<dyn Sources>,
        options: &LoadOptions,
    ) -> (Machine, Program) {
        let mut options = options.clone();
        options.program_files.extend(paths.iter().map(|path| identity(path)));
        let mut skipped = Vec::new();
        loop {
            let loaded = Loaded { skipped, ..Loaded::new(sources.clone(), &options) };
            let (mut machine, program) = Machine::load_with(paths, loaded, &options);
            if machine.loaded.halted.is_empty() {
                return (machine, program);
            }
            // A suite skips a directive that halts, so what that has changed must be gone.
            skipped = std::mem::take(&mut machine.loaded.skipped);
            let count = skipped.len();
            for term in std::mem::take(&mut machine.loaded.halted) {
                skipped.extend(Some(term).filter(|term| !skipped.contains(term)));
            }
            if skipped.len() == count {
                return (machine, program);
            }
        }
    }

    fn load_with(paths: &[PathBuf], loaded: Loaded, options: &LoadOptions) -> (Machine, Program) {
        let mut machine = Machine::bare(loaded);
        let first = paths.iter().chain(&options.suites).next();
        let home = identity(&first.map(|file| file.join("..")).unwrap_or_default());
        let root = options.root.as_deref().map_or_else(|| home.clone(), identity);
        machine.loaded.project = Project { root, home };
        machine.vary_chance(options.seed);
        machine.define_builtins();
        for text in embedded::SYSTEM {
            machine.load_source(Source::new("system".into(), Role::System, Symbol::SYSTEM), text);
        }
        machine.code.system_end = machine.code.instructions.len() as Pc;
        for path in paths {
            machine.load_root(path, Role::Program);
        }
        // A suite may define operators and set flags of its own, which are no part of the program.
        machine.loaded.program.operators = machine.state.settings.operators(Symbol::USER).clone();
        machine.loaded.program.flags = machine.state.settings.read_flags(Symbol::USER);
        for path in &options.suites {
            machine.load_root(path, Role::Suite);
        }
        let program = machine.finish_program();
        machine.take_checkpoint();
        (machine, program)
    }

    fn finish_program(&mut self) -> Program {
        self.withhold_unknown();
        let mut program = std::mem::take(&mut self.loaded.program);
        // They were noted as they were used, but one may hide a file of another.
        let given = &self.loaded.options.search_paths;
        program.search_paths.sort_by_key(|path| given.iter().position(|other| other == path));
        program.branches = std::mem::take(&mut self.code.branches);
        program.sites = std::mem::take(&mut self.code.sites);
        program.output += &self.state.streams.take_output();
        program.unstable = self.state.unstable;
        for (clause, id) in program.clauses.iter_mut().zip(std::mem::take(&mut self.loaded.owners))
        {
            clause.dynamic = self.database.get(id).dynamic;
            if let Some(name) = &self.loaded.lacking_semantics {
                self.database.modify(id).definition =
                    Definition::Refused(Stop::Unsupported(name.clone()));
            }
        }
        program
    }
}
