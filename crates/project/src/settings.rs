//! All that a user can ask for. Each field is the flag of the same name, and `None` leaves it to `concolog.toml`.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use concolog_engine::{Interrupt, Limits, LoadOptions};
use concolog_explore::{Options, Shard, Tuning};
use concolog_program::MutationKind;
use concolog_report::{Detail, Format};
use concolog_suite::Criterion;

use crate::Listener;

/// The most calls in one directive, where the command has no limit of its own that would suit.
const DIRECTIVE_STEPS: u64 = 20_000_000;
/// The same for a goal or a test that a person wrote.
const RUN_STEPS: u64 = 500_000_000;

#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub config: ConfigFile,
    pub search_paths: Vec<String>,
    pub swipl: Option<PathBuf>,
    pub argv: Vec<String>,

    pub entries: Vec<String>,
    /// These two have no flag: they are `modes` and `exclude` in `concolog.toml`.
    pub modes: Vec<String>,
    pub excluded: Vec<String>,
    /// Each entry or mode that is from that file, with its file and line.
    pub entry_places: Vec<(String, String)>,
    pub goal: Option<String>,
    /// The goal is then one to debug, and not only the first of a search, and properties are entries.
    pub is_for_check: bool,
    pub input: Option<Vec<usize>>,
    pub tests: Vec<PathBuf>,
    pub run: Option<String>,
    pub since: Option<String>,

    pub criterion: Criterion,
    pub mutants: Option<Vec<MutationKind>>,
    pub max_tests: Option<usize>,
    pub depth: Option<u32>,
    /// With it, every answer is followed for as long as the first.
    pub max_answers: Option<usize>,
    pub max_steps: Option<u64>,
    pub max_alternatives: Option<usize>,
    pub max_branches: Option<usize>,
    pub ceilings: Ceilings,
    pub timeout: Option<Duration>,
    pub effort: Option<u64>,
    pub seed: Option<u64>,
    pub jobs: Option<usize>,
    pub shard: Shard,
    pub tuning: Arc<Tuning>,
    pub verify: Verify,

    /// Without it, nothing is written.
    pub output: Option<Output>,
    pub detail: Detail,
    pub all_notes: bool,
    pub regeneration: Option<Regeneration>,
    pub baseline: Option<PathBuf>,
    pub write_baseline: Option<Option<PathBuf>>,
    pub extend: bool,
    pub fail_under: Option<f64>,

    pub listener: Option<Arc<dyn Listener>>,
    /// Once it is set, the work ends soon, with what it has.
    pub cancelled: Arc<AtomicBool>,
}

#[derive(Clone, Debug, Default)]
pub enum ConfigFile {
    #[default]
    Nearest,
    Named(PathBuf),
    /// Only the search paths of the nearest count, and a fault in it stops nothing.
    SearchPathsOnly,
    None,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Verify {
    /// If there is a `swipl`.
    #[default]
    Auto,
    Always,
    Never,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Regeneration {
    Check,
    Update,
}

#[derive(Clone, Debug, Default)]
pub struct Output {
    pub format: Option<Format>,
    /// Without it, the listener gets the text.
    pub path: Option<PathBuf>,
    pub force: bool,
}

/// In bytes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Ceilings {
    pub memory: Option<usize>,
    pub output: Option<usize>,
    pub file: Option<usize>,
}

impl Ceilings {
    fn apply(&self, limits: Limits) -> Limits {
        Limits {
            memory_bytes: self.memory.unwrap_or(limits.memory_bytes),
            output_bytes: self.output.unwrap_or(limits.output_bytes),
            file_bytes: self.file.unwrap_or(limits.file_bytes),
            ..limits
        }
    }
}

impl Settings {
    /// For a program that is to be searched.
    pub fn load_options(&self, interrupt: Interrupt) -> LoadOptions {
        let limits =
            self.ceilings.apply(Limits { steps: DIRECTIVE_STEPS, interrupt, ..Limits::default() });
        LoadOptions { instrument: true, limits, argv: self.argv.clone(), ..LoadOptions::default() }
    }

    /// For one on which a person's goals or tests are to run.
    pub fn run_options(&self, interrupt: Interrupt) -> LoadOptions {
        let mut options = self.load_options(interrupt);
        options.limits.steps = self.max_steps.unwrap_or(RUN_STEPS);
        options
    }

    /// Puts what was given in place of a command's defaults.
    pub(crate) fn search_options(&self, usual: Options, finish: Interrupt) -> Options {
        let limits = Limits {
            steps: self.max_steps.unwrap_or(usual.limits.steps),
            interrupt: finish.clone(),
            ..usual.limits
        };
        let is_named = !self.entries.is_empty() || self.goal.is_some();
        let usual_effort = if is_named { self.tuning.effort_when_named } else { 1 };
        Options {
            depth: self.depth,
            seed: self.seed.unwrap_or(usual.seed),
            max_answers: self.max_answers.unwrap_or(usual.max_answers),
            impatient: usual.impatient && self.max_answers.is_none(),
            max_branches: self.max_branches.unwrap_or(usual.max_branches),
            max_alternatives: self.max_alternatives.or(usual.max_alternatives),
            limits: self.ceilings.apply(limits),
            tuning: Arc::new(self.tuning.times(self.effort.unwrap_or(usual_effort))),
            finish,
            ..usual
        }
    }

    /// The flags on which the shards of one command must agree.
    pub(crate) fn shared_flags(&self) -> String {
        let criterion = (self.criterion != Criterion::Branch)
            .then(|| format!("{:?}", self.criterion).to_lowercase());
        let mutants = self.mutants.as_ref().filter(|kinds| kinds[..] != MutationKind::ALL);
        let flags = [
            ("criterion", criterion),
            (
                "mutants",
                mutants.map(|kinds| Vec::from_iter(kinds.iter().map(|it| it.name())).join(",")),
            ),
            ("depth", self.depth.map(|it| it.to_string())),
            ("seed", self.seed.filter(|seed| *seed != 0).map(|it| it.to_string())),
            ("effort", self.effort.map(|it| it.to_string())),
            ("goal", self.goal.clone()),
            ("since", self.since.clone()),
        ];
        let flags = flags
            .into_iter()
            .chain(self.entries.iter().map(|entry| ("entry", Some(entry.clone()))));
        Vec::from_iter(flags.filter_map(|(name, value)| Some(format!("--{name} {}", value?))))
            .join(" ")
    }
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    // A year is as good as no limit, and cannot overflow the clock.
    const MAX_SECONDS: f64 = 365.0 * 86_400.0;
    let seconds = text.parse::<f64>().ok().filter(|seconds| *seconds > 0.0);
    let time = seconds.map(|seconds| Duration::from_secs_f64(seconds.min(MAX_SECONDS)));
    time.ok_or_else(|| "it must be a positive number of seconds".to_owned())
}
