//! From the flags of each command to the settings of a project.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use concolog_project::{Ceilings, ConfigFile, Failure, Output, Regeneration, Settings};
use concolog_report::Detail;

use crate::arguments::{
    self, Check, Cover, Diff, Execution, Existing, Gen, Mutate, Paths, Search, Setup,
};
use crate::terminal::Terminal;

/// Holds fields of the search's `Tuning` as TOML, for those who measure them.
const TUNING: &str = "CONCOLOG_TUNING";

/// What every command has. The first Ctrl-C cancels the work, and the second ends the process.
pub fn base(logs: bool) -> Settings {
    let (cancelled, mut terminal) = (Arc::new(AtomicBool::new(false)), Terminal::new());
    let flag = Arc::clone(&cancelled);
    // Without a handler Ctrl-C just ends the process, which loses nothing but the partial result.
    let _ = ctrlc::set_handler(move || {
        if flag.swap(true, Ordering::Relaxed) {
            std::process::exit(130);
        }
    });
    terminal.logs = logs;
    Settings {
        listener: Some(Arc::new(terminal)),
        cancelled,
        config: ConfigFile::SearchPathsOnly,
        ..Settings::default()
    }
}

impl Setup {
    pub fn add_to(&self, settings: Settings) -> Settings {
        Settings { search_paths: self.search_paths.clone(), swipl: self.swipl.clone(), ..settings }
    }
}

impl Paths {
    fn add_to(&self, settings: Settings) -> Settings {
        Settings {
            config: self.config.clone().map_or(ConfigFile::Nearest, ConfigFile::Named),
            ..self.setup.add_to(settings)
        }
    }
}

impl arguments::Output {
    pub fn add_to(&self, settings: Settings) -> Settings {
        Settings {
            output: Some(Output {
                format: self.format,
                path: self.path.clone(),
                force: self.force,
            }),
            ..settings
        }
    }
}

impl arguments::Ceilings {
    fn bytes(&self) -> Ceilings {
        Ceilings { memory: self.max_memory, output: self.max_output, file: self.max_file_size }
    }
}

impl Search {
    fn settings(
        &self,
        output: &arguments::Output,
        max_answers: Option<u32>,
    ) -> Result<Settings, Failure> {
        let tuning = toml::from_str(&std::env::var(TUNING).unwrap_or_default());
        Ok(Settings {
            entries: self.entry.clone(),
            goal: self.goal.clone(),
            input: self.input.clone().map(|positions| positions.0),
            tests: self.tests.clone(),
            depth: self.depth,
            max_answers: max_answers.map(|most| most as usize),
            max_steps: self.max_steps,
            max_alternatives: self.max_alternatives,
            max_branches: self.max_branches.map(|most| most as usize),
            ceilings: self.ceilings.bytes(),
            timeout: self.timeout,
            effort: self.effort,
            seed: self.seed,
            jobs: self.jobs.map(usize::from),
            shard: self.shard,
            tuning: Arc::new(
                tuning
                    .map_err(|error| Failure::Message(format!("{TUNING}: {}", error.message())))?,
            ),
            verify: self.verify.into(),
            ..output.add_to(base(self.log))
        })
    }
}

impl Execution {
    pub fn settings(&self) -> Settings {
        let (max_steps, ceilings) = (Some(self.max_steps), self.ceilings.bytes());
        Settings {
            max_steps,
            ceilings,
            timeout: self.timeout,
            argv: self.argv.clone(),
            ..base(false)
        }
    }
}

impl Existing {
    pub fn settings(&self, output: &arguments::Output) -> Settings {
        Settings {
            tests: self.tests.clone(),
            run: self.run.clone(),
            jobs: self.jobs.map(usize::from),
            ..self.paths.add_to(output.add_to(self.execution.settings()))
        }
    }
}

impl Gen {
    pub fn settings(&self) -> Result<Settings, Failure> {
        Ok(Settings {
            since: self.since.since.clone(),
            criterion: self.criterion.into(),
            mutants: Some(self.mutants.kinds.0.clone()),
            max_tests: self.max_tests.map(|count| count as usize),
            detail: if self.traces { Detail::Traces } else { Detail::Tests },
            regeneration: self
                .check
                .then_some(Regeneration::Check)
                .or(self.update.then_some(Regeneration::Update)),
            ..self
                .paths
                .add_to(self.search.settings(&self.output, self.all.then_some(self.max_answers))?)
        })
    }
}

impl Check {
    pub fn settings(&self) -> Result<Settings, Failure> {
        let settings =
            self.paths.add_to(self.search.settings(&self.output, Some(self.max_answers))?);
        Ok(Settings {
            since: self.since.since.clone(),
            all_notes: self.all_notes,
            baseline: self.baseline.clone(),
            write_baseline: self.write_baseline.clone(),
            ..settings
        })
    }
}

impl Diff {
    pub fn settings(&self) -> Result<Settings, Failure> {
        let settings = self.search.settings(&self.output, Some(self.max_answers))?;
        let is_project = self.against.is_some() || self.paths.iter().any(|path| path.is_dir());
        let config = if is_project { ConfigFile::Nearest } else { ConfigFile::SearchPathsOnly };
        Ok(Settings { config, ..self.setup.add_to(settings) })
    }
}

impl Mutate {
    pub fn settings(&self) -> Settings {
        Settings {
            mutants: Some(self.mutants.kinds.0.clone()),
            entries: self.entry.clone(),
            since: self.since.since.clone(),
            ..self.existing.settings(&self.output)
        }
    }
}

impl Cover {
    pub fn settings(&self) -> Settings {
        let (entries, verify) = (self.entry.clone(), self.verify.into());
        Settings {
            entries,
            verify,
            extend: self.extend,
            fail_under: self.fail_under,
            ..self.existing.settings(&self.output)
        }
    }
}

impl From<arguments::Verify> for concolog_project::Verify {
    fn from(choice: arguments::Verify) -> Self {
        [Self::Auto, Self::Always, Self::Never][choice as usize]
    }
}

impl From<arguments::Criterion> for concolog_suite::Criterion {
    fn from(choice: arguments::Criterion) -> Self {
        [Self::Choice, Self::Branch, Self::Clause][choice as usize]
    }
}
