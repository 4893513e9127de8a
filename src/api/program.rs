use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use concolog_engine::{Limits, LoadOptions, Machine};
use concolog_program::{Analysis, EntrySpec, Severity, Sources};
use concolog_suite::{Plan, Request};
use concolog_swipl::Swipl;

use super::{Error, Message, Options, Suite};
use crate::disk::{self, Disk};

/// The compiler and the inference recurse over nested control constructs, within a fixed bound.
const STACK_BYTES: usize = 64 << 20;
const DIRECTIVE_STEPS: u64 = 20_000_000;

/// A Prolog program that loads without a syntax error.
///
/// Each exploration starts from the program as it is loaded, so one program can serve several threads.
#[derive(Clone)]
pub struct Program {
    origin: Origin,
    entries: Vec<String>,
    warnings: Vec<Message>,
}

#[derive(Clone)]
struct Origin {
    paths: Vec<PathBuf>,
    pack_libraries: Vec<PathBuf>,
    sources: Arc<dyn Sources>,
    swipl: Option<Arc<Swipl>>,
}

fn disk() -> Disk {
    Disk { max_file_bytes: Limits::default().file_bytes }
}

/// The user's files as they were when the program was loaded. SWI-Prolog's libraries stay on the disk.
struct Snapshot(Vec<(PathBuf, Vec<u8>)>);

impl Sources for Snapshot {
    fn read(&self, path: &Path) -> std::io::Result<Vec<u8>> {
        let kept = self.0.iter().find(|(known, _)| known == path);
        kept.map_or_else(|| disk().read(path), |(_, bytes)| Ok(bytes.clone()))
    }
}

/// The caller's stack may be too small.
fn on_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    std::thread::scope(|scope| {
        let worker = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work);
        let outcome = worker.expect("the system should allow one more thread").join();
        outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

impl Origin {
    fn load(&self) -> Result<(Machine, concolog_program::Program), Error> {
        let options = LoadOptions {
            instrument: true,
            limits: Limits { steps: DIRECTIVE_STEPS, ..Limits::default() },
            pack_libraries: self.pack_libraries.clone(),
            ..disk::as_swipl(self.swipl.as_ref(), LoadOptions::default())
        };
        let (machine, program) = Machine::load(&self.paths, Arc::clone(&self.sources), &options);
        let fatal = program.diagnostics.iter().filter(|it| it.severity == Severity::Fatal);
        let errors: Vec<Message> = fatal.map(|it| Message::of(&program, it)).collect();
        if errors.is_empty() { Ok((machine, program)) } else { Err(Error::Load(errors)) }
    }

    /// Also gives the files that it has loaded.
    fn into_program(self) -> Result<(Program, Vec<PathBuf>), Error> {
        on_large_stack(|| {
            let (_, program) = self.load()?;
            let analysis = Analysis::new(&program);
            let keys = analysis.default_entries();
            let signatures = keys.iter().flat_map(|key| analysis.signatures(key));
            let entries = signatures.map(|signature| signature.entry.to_string()).collect();
            let warnings = program.diagnostics.iter().map(|it| Message::of(&program, it)).collect();
            let files = program.files.iter().map(|file| file.path.clone()).collect();
            Ok((Program { origin: self, entries, warnings }, files))
        })
    }
}

impl Program {
    /// Loads files in order, with what they load. In a pack, `library(name)` finds the pack's own files.
    /// The `swipl` on the path, if there is one, gives the dialect, the libraries and the installed packs.
    ///
    /// ```
    /// let error = concolog::Program::from_files(["no/such/file.pl"]).unwrap_err();
    /// assert!(error.to_string().starts_with("cannot read no/such/file.pl"));
    /// ```
    pub fn from_files(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Program, Error> {
        let paths: Vec<PathBuf> = paths.into_iter().map(|path| path.as_ref().to_owned()).collect();
        let pack_libraries = disk::pack_libraries(&paths);
        let swipl = Swipl::on_path().and_then(Result::ok).map(Arc::new);
        let origin = Origin { paths, pack_libraries, sources: Arc::new(disk()), swipl };
        let (mut program, files) = origin.into_program()?;
        let kept =
            files.into_iter().filter_map(|file| Some((file.clone(), disk().read(&file).ok()?)));
        program.origin.sources = Arc::new(Snapshot(kept.collect()));
        Ok(program)
    }

    /// Loads a text as if it were the file `name`. Nothing is read from the disk, so it can use only
    /// the libraries that are built in, and its dialect is that of the newest SWI-Prolog.
    ///
    /// ```
    /// let error = concolog::Program::from_text("p.pl", "p(a).\np(b c).").unwrap_err();
    /// assert!(error.to_string().starts_with("p.pl:2: syntax error"));
    /// ```
    pub fn from_text(name: impl AsRef<Path>, text: &str) -> Result<Program, Error> {
        let path = name.as_ref().to_owned();
        let sources = Arc::new(vec![(path.clone(), text.to_owned())]);
        let origin = Origin { paths: vec![path], pack_libraries: Vec::new(), sources, swipl: None };
        Ok(origin.into_program()?.0)
    }

    /// What [`Program::explore_all`] starts from: a module's exports, or else the predicates that are
    /// documented or that no other calls. Their modes are declared or inferred.
    ///
    /// ```
    /// let program = concolog::Program::from_text("p.pl", "double(X, Y) :- Y is 2 * X.")?;
    /// assert_eq!(program.entries(), ["double(+,-)"]);
    /// # Ok::<(), concolog::Error>(())
    /// ```
    pub fn entries(&self) -> &[String] {
        &self.entries
    }

    /// What went wrong in loading without stopping it, such as a directive that failed.
    pub fn warnings(&self) -> &[Message] {
        &self.warnings
    }

    /// Generates tests for one entry: `p(+,-,?)`, `p(+list(integer),-)`, `p/2` or `g//1`.
    pub fn explore(&self, entry: &str, options: &Options) -> Result<Suite, Error> {
        let entry =
            EntrySpec::parse(entry).map_err(|error| Error::Entry(format!("{entry}: {error}")))?;
        self.generate(&Request { entries: vec![entry], ..Request::default() }, options)
    }

    /// Generates tests for all of [`Program::entries`], as `concolog gen` does.
    pub fn explore_all(&self, options: &Options) -> Result<Suite, Error> {
        self.generate(&Request::default(), options)
    }

    fn generate(&self, request: &Request, options: &Options) -> Result<Suite, Error> {
        on_large_stack(|| {
            let options = options.start();
            let (machine, program) = self.origin.load()?;
            let plan =
                Plan::new(&program, request).map_err(|error| Error::Entry(error.to_string()))?;
            let suite = concolog_suite::generate(&program, machine, &plan, &options, &mut |_| {});
            Ok(Suite::of(&program, &suite))
        })
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Program").field("paths", &self.origin.paths).finish_non_exhaustive()
    }
}
