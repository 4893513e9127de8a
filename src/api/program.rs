use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use concolog_program::{Analysis, EntrySpec};
use concolog_project::{ConfigFile, Project, Settings, Verify};

use super::{Error, Event, Message, Options, Suite, on_large_stack};

/// A Prolog program that loads without a syntax error.
///
/// Each exploration starts from the program as it is loaded, so one program can serve several threads.
#[derive(Clone)]
pub struct Program {
    project: Arc<Project>,
    entries: Vec<String>,
    warnings: Vec<Message>,
}

impl Program {
    fn of(mut project: Project) -> Result<Program, Error> {
        on_large_stack(|| {
            let messages = Arc::new(Mutex::new(Vec::new()));
            let kept = Arc::clone(&messages);
            let Options(settings) = Options::default().on_event(move |event| {
                if let (Event::Message(message), Ok(mut kept)) = (event, kept.lock()) {
                    kept.push(message);
                }
            });
            let options = settings.load_options(Default::default());
            let (_, program) = project.with(settings).load(project.files(), &options)?;
            project.keep_in_memory(&program);
            let analysis = Analysis::new(&program);
            let signatures =
                analysis.default_entries().into_iter().flat_map(|key| analysis.signatures(&key));
            let entries = signatures.map(|signature| signature.entry.to_string()).collect();
            let warnings = messages.lock().map(|it| it.clone()).unwrap_or_default();
            Ok(Program { project: Arc::new(project), entries, warnings })
        })
    }

    /// Loads files in order, with what they load. In a pack, `library(name)` finds the pack's own files.
    /// The `swipl` on the path, if there is one, gives the dialect, the libraries and the installed packs.
    ///
    /// ```
    /// let error = concolog::Program::from_files(["no/such/file.pl"]).unwrap_err();
    /// assert!(error.to_string().starts_with("cannot read no/such/file.pl"));
    /// ```
    pub fn from_files(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Program, Error> {
        let paths: Vec<PathBuf> = paths.into_iter().map(|path| path.as_ref().to_owned()).collect();
        Program::of(Project::open(
            &paths,
            Settings { config: ConfigFile::None, ..Settings::default() },
        )?)
    }

    /// Loads a text as if it were the file `name`. Nothing is read from the disk, so it can use only
    /// the libraries that are built in, and its dialect is that of the newest SWI-Prolog.
    ///
    /// ```
    /// let error = concolog::Program::from_text("p.pl", "p(a).\np(b c).").unwrap_err();
    /// assert!(error.to_string().starts_with("p.pl:2: syntax error"));
    /// ```
    pub fn from_text(name: impl AsRef<Path>, text: &str) -> Result<Program, Error> {
        Program::of(Project::of_text(name.as_ref().to_owned(), text))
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
        EntrySpec::parse(entry).map_err(|error| Error::Entry(format!("{entry}: {error}")))?;
        self.generate(vec![entry.to_owned()], options)
    }

    /// Generates tests for all of [`Program::entries`], as `concolog gen` does.
    pub fn explore_all(&self, options: &Options) -> Result<Suite, Error> {
        self.generate(Vec::new(), options)
    }

    fn generate(&self, entries: Vec<String>, options: &Options) -> Result<Suite, Error> {
        let project =
            self.project.with(Settings { entries, verify: Verify::Never, ..options.0.clone() });
        Ok(Suite::of(on_large_stack(|| project.generate())?))
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Program").field("paths", &self.project.files()).finish_non_exhaustive()
    }
}
