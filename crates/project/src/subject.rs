//! From a member of a project to what a search of it needs: the loaded program, a plan and workers.

use std::path::PathBuf;

use concolog_engine::{Interrupt, LoadOptions, Machine};
use concolog_explore::{EntryError, Plan, Progress, Request, Resources, Twin, Worker};
use concolog_program::paths::identity;
use concolog_program::{EntrySpec, PredicateKey, Program};
use concolog_syntax::{Operators, ReadFlags, ReadTerm, parse_term};

use crate::members::{Member, suites_in};
use crate::output::is_generated;
use crate::{Clock, Failure, Project, Settings, unknown_types};

/// The share of the time by which loading must end.
const LOADING_ENDS: f64 = 0.3;

/// What the threads of a search are made from.
pub(crate) struct Workers<'w> {
    threads: usize,
    load: Box<dyn Fn() -> (Machine, Option<Twin>) + Sync + 'w>,
    progress: Box<dyn Fn(Progress) + Sync + 'w>,
}

impl Workers<'_> {
    pub fn with<'r>(&'r self, first: Worker<'r>) -> (Worker<'r>, Resources<'r>) {
        (first, Resources { threads: self.threads, load: &*self.load, progress: &*self.progress })
    }
}

pub(crate) fn entries(specs: &[String]) -> Result<Vec<EntrySpec>, Failure> {
    let entry = |text: &String| {
        EntrySpec::parse(text).map_err(|error| Failure::Entry(format!("--entry {text}: {error}")))
    };
    specs.iter().map(entry).collect()
}

fn names(entry: &EntrySpec, key: &PredicateKey) -> bool {
    *entry.name() == key.name
        && entry.arity().is_none_or(|arity| arity == key.arity)
        && entry.module().is_none_or(|module| *module == key.module)
}

impl Project {
    pub(crate) fn load_for_search(
        &self,
        files: &[PathBuf],
        clock: &Clock,
    ) -> Result<(Machine, Program), Failure> {
        self.load(files, &self.options_for_loading(clock))
    }

    pub(crate) fn options_for_loading(&self, clock: &Clock) -> LoadOptions {
        self.settings.load_options(clock.after(LOADING_ENDS))
    }

    /// The program has loaded in time once, and each thread must end up with the same one.
    pub(crate) fn load_again(&self, files: &[PathBuf]) -> Machine {
        self.loader.load(files, &self.settings.load_options(Interrupt::default())).0
    }

    pub(crate) fn threads(&self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        self.settings.jobs.unwrap_or_else(cores)
    }

    pub(crate) fn workers<'w>(
        &'w self,
        member: &'w Member,
        twin: impl Fn() -> Option<Twin> + Sync + 'w,
    ) -> Workers<'w> {
        Workers {
            threads: if member.has_one_thread { 1 } else { self.threads() },
            load: Box::new(move || (self.load_again(&member.files), twin())),
            progress: Box::new(|progress| self.events.progress(progress)),
        }
    }

    /// Reads a term that was given with a flag.
    pub fn read_argument(
        &self,
        flag: &str,
        text: &str,
        operators: &Operators,
        flags: &ReadFlags,
    ) -> Result<ReadTerm, Failure> {
        // A goal may be pasted with its prompt.
        let text = text.trim_start().strip_prefix("?-").unwrap_or(text);
        parse_term(text, operators, flags).map_err(|error| {
            self.events.fail_at(
                format!("syntax error: {}", error.message),
                flag.as_ref(),
                text,
                error.span.range(),
            )
        })
    }

    /// Gives `None` for a member of a directory that has nothing to test. `settings` are the member's.
    pub(crate) fn plan<'p>(
        &self,
        member: &Member,
        program: &'p Program,
        settings: &Settings,
    ) -> Result<Option<Plan<'p>>, Failure> {
        let moded = |spec| match spec {
            EntrySpec::Moded(entry) => Some(entry),
            EntrySpec::Indicator(_) => None,
        };
        let mut request = Request {
            corrections: entries(&settings.modes)?.into_iter().filter_map(moded).collect(),
            excluded: entries(&settings.excluded)?,
            entries: entries(&settings.entries)?,
            goal: None,
            goal_names: None,
            suites: self.example_suites(member)?,
        };
        if let Some(text) = &settings.goal {
            let read = self.read_argument("--goal", text, &program.operators, &program.flags)?;
            let name = |var| {
                read.names.iter().find(|it| it.1 == var).map_or("X".into(), |it| it.0.clone())
            };
            let names = read.term.vars().into_iter().map(name).collect();
            request.goal_names =
                Some(names).filter(|_| settings.is_for_check && settings.input.is_none());
            let goal = read.term;
            if goal.subterms().any(|part| part.is_dict_call()) {
                return Err(Failure::Entry(
                    "--goal must call one predicate, so write the value in place of `Dict.key`"
                        .to_owned(),
                ));
            }
            request.goal = Some((goal.with_named_tags(), settings.input.clone()));
        }
        if self.is_directory() && !self.settings.entries.is_empty() {
            let own =
                || program.clauses.iter().filter(|it| member.owns(&program.file(it.file).path));
            request.entries.retain(|entry| own().any(|clause| names(entry, &clause.predicate)));
            if request.entries.is_empty() {
                return Ok(None);
            }
        }
        match Plan::new(program, &request) {
            Err(EntryError::NothingToTest) if self.is_directory() => Ok(None),
            Err(error) => Err(error.into()),
            Ok(mut plan) => {
                unknown_types::warn(&plan, &settings.entry_places, &self.events);
                plan.leave_to_others(&member.foreign_files(program));
                if settings.is_for_check {
                    concolog_check::add_properties(&mut plan);
                }
                let load = self.options_for_loading(&self.clock());
                if let Some(since) = &self.since
                    && let Some((_, old)) = since.load(member, &load)
                {
                    since.narrow(&mut plan, &old);
                }
                Ok(Some(plan).filter(|it| !it.tasks.is_empty() || self.since.is_none()))
            }
        }
    }

    /// The text of each suite whose calls are first goals. A generated one is left out unless it was named,
    /// or generating again would not give the same.
    fn example_suites(&self, member: &Member) -> Result<Vec<String>, Failure> {
        let read = |path: &PathBuf| {
            self.loader
                .sources(usize::MAX - 1)
                .read(path)
                .map_err(|error| Failure::reading(path, error))
        };
        let mut contents = suites_in(&self.settings.tests, &self.events)
            .0
            .iter()
            .map(read)
            .collect::<Result<Vec<_>, _>>()?;
        if self.settings.tests.is_empty() {
            let output =
                self.settings.output.as_ref().and_then(|it| it.path.as_deref()).map(identity);
            let beside: Vec<PathBuf> =
                member.files.iter().map(|file| file.with_extension("plt")).collect();
            let found = if self.suites.is_empty() { &beside } else { &self.suites };
            let found = found.iter().filter(|path| Some(identity(path)) != output).flat_map(read);
            contents.extend(found.filter(|content| !is_generated(content)));
        }
        Ok(contents
            .iter()
            .filter_map(|content| concolog_syntax::decode(content).ok())
            .map(|it| it.text)
            .collect())
    }
}
