//! What the commands that search have in common.

use std::path::PathBuf;

use concolog_engine::{Limits, LoadOptions, Machine};
use concolog_program::{EntrySpec, Program};
use concolog_suite::Request;

use super::DIRECTIVE_STEPS;
use crate::arguments::{Format, Output, Search};
use crate::diagnostics::read_argument;
use crate::output::is_generated;
use crate::progress::Clock;
use crate::{Failure, sources};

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

pub fn entries(specs: &[String]) -> Result<Vec<EntrySpec>, Failure> {
    let entry = |text: &String| {
        EntrySpec::parse(text).map_err(|error| Failure::Message(format!("--entry {text}: {error}")))
    };
    specs.iter().map(entry).collect()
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

    pub fn load(&self, files: &[PathBuf], clock: &Clock) -> Result<(Machine, Program), Failure> {
        sources::load(files, &self.load_options(clock))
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
        options.seed = self.seed;
        options.max_branches = self.max_branches as usize;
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
        let mut suites = Vec::new();
        for path in &self.tests {
            let content = std::fs::read(path).map_err(|error| {
                Failure::Message(format!("cannot read {}: {error}", path.display()))
            })?;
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
            goal: goal.map(|read| (read.term, self.input.clone().map(|positions| positions.0))),
            suites: suites
                .iter()
                .filter_map(|content| concolog_syntax::decode(content).ok())
                .map(|decoded| decoded.text)
                .collect(),
        })
    }
}
