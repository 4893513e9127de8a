//! What the commands that search have in common.

use std::path::PathBuf;

use concolog_engine::{Limits, LoadOptions, Machine};
use concolog_program::{EntrySpec, PredicateKey, Program};
use concolog_suite::{EntryError, Plan, Request};

use super::DIRECTIVE_STEPS;
use crate::Failure;
use crate::arguments::{Format, Output, Paths, Search};
use crate::diagnostics::read_argument;
use crate::output::is_generated;
use crate::progress::Clock;
use crate::project::{Member, Project, suites_in};

/// The share of the time by which loading must end.
const LOADING_ENDS: f64 = 0.3;

pub const FORMATS: [Format; 8] = [
    Format::Text,
    Format::Plunit,
    Format::Goals,
    Format::Json,
    Format::Html,
    Format::Lcov,
    Format::Junit,
    Format::Sarif,
];

fn entries(specs: &[String]) -> Result<Vec<EntrySpec>, Failure> {
    let entry = |text: &String| {
        EntrySpec::parse(text).map_err(|error| Failure::Message(format!("--entry {text}: {error}")))
    };
    specs.iter().map(entry).collect()
}

fn names(entry: &EntrySpec, key: &PredicateKey) -> bool {
    *entry.name() == key.name
        && entry.arity().is_none_or(|arity| arity == key.arity)
        && entry.module().is_none_or(|module| *module == key.module)
}

/// Finds the programs, and makes sure that the flags suit a directory if there is one.
pub fn open(paths: &Paths, flags: &Search) -> Result<Project, Failure> {
    let project = Project::open(paths)?;
    flags.entry.iter().for_each(|text| crate::unknown_types::warn_of_entry("--entry", text));
    if project.is_directory() && flags.goal.is_some() {
        return Err(Failure::Message("--goal is for one program, so name its file".to_owned()));
    }
    if project.is_directory() && !flags.entry.is_empty() {
        Plan::new(
            &project.outline,
            &Request { entries: entries(&flags.entry)?, ..Request::default() },
        )?;
    }
    Ok(project)
}

/// A program, and what to search in it.
pub struct Subject {
    pub machine: Machine,
    pub program: Program,
    pub plan: Plan,
    /// The flags, completed from the configuration.
    pub search: Search,
}

impl Subject {
    /// Gives `None` for a member of a directory that has nothing to test.
    pub fn of(
        project: &Project,
        member: &Member,
        flags: &Search,
        output: &Output,
        clock: &Clock,
    ) -> Result<Option<Subject>, Failure> {
        Subject::loaded(
            project,
            member,
            flags,
            output,
            project.load(&member.files, &flags.load_options(clock))?,
        )
    }

    pub fn loaded(
        project: &Project,
        member: &Member,
        flags: &Search,
        output: &Output,
        (machine, program): (Machine, Program),
    ) -> Result<Option<Subject>, Failure> {
        let mut search = project.config.complete(flags, &member.files);
        if project.is_directory() && flags.tests.is_empty() {
            let is_written =
                |suite: &&PathBuf| std::fs::read(suite).is_ok_and(|it| !is_generated(&it));
            search.tests = project.suites.iter().filter(is_written).cloned().collect();
        }
        let mut request = search.request(&member.files, output, &program)?;
        if project.is_directory() && !flags.entry.is_empty() {
            let own =
                || program.clauses.iter().filter(|it| member.owns(&program.file(it.file).path));
            request.entries.retain(|entry| own().any(|clause| names(entry, &clause.predicate)));
            if request.entries.is_empty() {
                return Ok(None);
            }
        }
        match Plan::new(&program, &request) {
            Err(EntryError::NothingToTest) if project.is_directory() => Ok(None),
            plan => {
                let plan = plan?;
                crate::unknown_types::warn_of_declarations(&program, &plan);
                Ok(Some(Subject { plan, machine, program, search }))
            }
        }
    }
}

impl Search {
    /// For loading a program so that its runs can be observed.
    pub fn load_options(&self, clock: &Clock) -> LoadOptions {
        let limits = Limits {
            steps: DIRECTIVE_STEPS,
            interrupt: clock.after(LOADING_ENDS),
            ..Limits::default()
        };
        LoadOptions {
            instrument: true,
            limits: self.ceilings.apply(limits),
            ..LoadOptions::default()
        }
    }

    pub fn threads(&self) -> usize {
        self.jobs.map_or_else(
            || std::thread::available_parallelism().map_or(1, usize::from),
            usize::from,
        )
    }

    /// Puts what was given in place of a command's defaults.
    pub fn apply(&self, options: &mut concolog_explore::Options) {
        options.depth = self.depth;
        options.seed = self.seed.unwrap_or(options.seed);
        options.max_branches = self.max_branches.map_or(options.max_branches, |most| most as usize);
        options.max_alternatives = self.max_alternatives.or(options.max_alternatives);
        options.limits = self.ceilings.apply(options.limits.clone());
        options.limits.steps = self.max_steps.unwrap_or(options.limits.steps);
    }

    pub fn request(
        &self,
        files: &[PathBuf],
        output: &Output,
        program: &Program,
    ) -> Result<Request, Failure> {
        let goal = self
            .goal
            .as_ref()
            .map(|text| read_argument("--goal", text, &program.operators, &program.flags))
            .transpose()?;
        if goal.as_ref().is_some_and(|goal| goal.term.subterms().any(|part| part.is_dict_call())) {
            let complaint =
                "--goal must call one predicate, so write the value in place of `Dict.key`";
            return Err(Failure::Message(complaint.to_owned()));
        }
        let mut suites = Vec::new();
        for path in &suites_in(&self.tests) {
            let content = std::fs::read(path).map_err(|error| Failure::reading(path, error))?;
            suites.push(content);
        }
        if self.tests.is_empty() {
            let beside = files.iter().map(|file| file.with_extension("plt"));
            // A generated suite is left out, or generating again would not give the same one.
            let is_output = |path: &PathBuf| {
                output
                    .path
                    .as_ref()
                    .is_some_and(|output| output.canonicalize().ok() == path.canonicalize().ok())
            };
            suites.extend(
                beside
                    .filter(|path| !is_output(path))
                    .filter_map(|path| std::fs::read(path).ok())
                    .filter(|content| !is_generated(content)),
            );
        }
        Ok(Request {
            entries: entries(&self.entry)?,
            goal: goal.map(|read| {
                (read.term.with_named_tags(), self.input.clone().map(|positions| positions.0))
            }),
            suites: suites
                .iter()
                .filter_map(|content| concolog_syntax::decode(content).ok())
                .map(|decoded| decoded.text)
                .collect(),
        })
    }
}
