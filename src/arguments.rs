//! The commands and their flags. These are a contract with users' scripts: add to them, but change none.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ColorChoice, Parser, Subcommand, ValueEnum};
use concolog_explore::Shard;
use concolog_program::MutationKind;
use concolog_project::seconds;
use concolog_report::Format;

use crate::examples;

/// A test generator for Prolog, by concolic execution
#[derive(Parser)]
#[command(version, arg_required_else_help = true, after_help = examples::OVERVIEW)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// By default there is colour on a terminal, unless NO_COLOR is set
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    color: ColorChoice,
}

#[derive(Subcommand)]
pub enum Command {
    /// Generate tests
    #[command(after_help = examples::GEN)]
    Gen(Gen),
    /// Search for faults, and print a small goal that shows each
    #[command(after_help = examples::CHECK)]
    Check(Check),
    /// Search for goals on which two versions behave differently
    #[command(after_help = examples::DIFF)]
    Diff(Diff),
    /// Run a suite and measure its coverage
    #[command(after_help = examples::COVER)]
    Cover(Cover),
    /// Report the changes to the program that a suite does not notice
    #[command(after_help = examples::MUTATE)]
    Mutate(Mutate),
    /// Join the JSON reports of the shards of one command
    #[command(after_help = examples::MERGE)]
    Merge(Merge),
    /// Run one goal and print its first answer
    #[command(after_help = examples::RUN)]
    Run(Run),
    /// Show a concolic run step by step, by the rules of the paper
    #[command(after_help = examples::TRACE)]
    Trace(Trace),
    /// Find an instance of an atom that unifies with some atoms and not with others
    #[command(after_help = examples::UNIFY)]
    Unify(Unify),
    /// Print the completions for a shell
    #[command(after_help = examples::COMPLETIONS)]
    Completions { shell: clap_complete::Shell },
    /// Print the manual page
    #[command(after_help = examples::MAN)]
    Man,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Criterion {
    /// One test for each feasible path, as in the paper
    Choice,
    /// A small suite: each clause, each outcome of each test, each set of matching clauses at each call
    Branch,
    /// Each clause
    Clause,
}

#[derive(Clone, Copy, PartialEq, Eq, Default, ValueEnum)]
pub enum Verify {
    /// If there is a swipl
    #[default]
    Auto,
    Always,
    Never,
}

/// The SWI-Prolog that the program is for, and where its dependencies are.
#[derive(Args)]
pub struct Setup {
    /// Look for ALIAS(name) in DIR, as swipl does: -p library=vendor/prolog. Repeatable
    #[arg(short = 'p', long = "search-path", value_name = "ALIAS=DIR")]
    pub search_paths: Vec<String>,
    /// The SWI-Prolog whose dialect, libraries and packs count, and that replays [default: the one on the path]
    #[arg(long, value_name = "PATH")]
    pub swipl: Option<PathBuf>,
}

#[derive(Args)]
pub struct Paths {
    /// The program's files, or a directory or a pack, in which each source file is a program
    #[arg(required = true, value_name = "PATH")]
    pub files: Vec<PathBuf>,
    /// The settings [default: the nearest concolog.toml at or above PATH]
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
    #[command(flatten)]
    pub setup: Setup,
}

// With it, PATH is the working directory by default.
#[derive(Args)]
#[command(mut_arg("files", |it| it.required(false).required_unless_present("since")))]
pub struct Since {
    /// Only what can reach code that has changed since this git revision
    #[arg(long, value_name = "REV")]
    pub since: Option<String>,
}

#[derive(Args)]
pub struct Gen {
    #[command(flatten)]
    pub paths: Paths,
    #[command(flatten)]
    pub since: Since,
    #[command(flatten)]
    pub search: Search,
    #[arg(long, value_name = "C", default_value = "branch")]
    pub criterion: Criterion,
    /// Follow every answer, up to --max-answers
    #[arg(long)]
    pub all: bool,
    /// The most answers that --all follows
    #[arg(long, value_name = "N", default_value_t = 20, requires = "all", value_parser = clap::value_parser!(u32).range(1..))]
    pub max_answers: u32,
    #[command(flatten)]
    pub mutants: MutantKinds,
    /// At most this many tests for each predicate, the most telling first
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub max_tests: Option<u32>,
    /// Show each test's trace in the text format
    #[arg(long)]
    pub traces: bool,
    /// Write nothing, and exit with status 1 if the suite that -o names no longer matches the program
    #[arg(long, requires = "path")]
    pub check: bool,
    /// Edit the suite that -o names: keep what still holds, record what changed, add what is missing
    #[arg(long, requires = "path", conflicts_with = "check")]
    pub update: bool,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    pub paths: Paths,
    #[command(flatten)]
    pub since: Since,
    #[command(flatten)]
    pub search: Search,
    /// The most answers of one goal that are followed
    #[arg(long, value_name = "N", default_value_t = 20, value_parser = clap::value_parser!(u32).range(2..))]
    pub max_answers: u32,
    /// Accepted for the sake of scripts: every answer is always followed
    #[arg(long, hide = true)]
    pub all: bool,
    #[command(flatten)]
    pub output: Output,
    /// Show every note, and not only the best five of a program
    #[arg(long)]
    pub all_notes: bool,
    /// Report only the findings that are not in this file
    #[arg(long, value_name = "FILE")]
    pub baseline: Option<PathBuf>,
    /// Record the present findings as known, in this file or else in that of --baseline
    #[arg(long, value_name = "FILE")]
    pub write_baseline: Option<Option<PathBuf>>,
}

#[derive(Args)]
pub struct Diff {
    /// OLD and NEW: two files or two directories. The entries are taken from OLD. With --against, only the new ones [default: .]
    #[arg(value_name = "PATH", required_unless_present = "against")]
    pub paths: Vec<PathBuf>,
    /// Compare PATH with this git revision of it
    #[arg(long, value_name = "REV")]
    pub against: Option<String>,
    #[command(flatten)]
    pub setup: Setup,
    #[command(flatten)]
    pub search: Search,
    /// The most answers of one goal that are followed
    #[arg(long, value_name = "N", default_value_t = 20, value_parser = clap::value_parser!(u32).range(2..))]
    pub max_answers: u32,
    /// Accepted for the sake of scripts: every answer is always followed
    #[arg(long, hide = true)]
    pub all: bool,
    #[command(flatten)]
    pub output: Output,
}

/// The flags that `gen`, `check` and `diff` share.
#[derive(Args)]
pub struct Search {
    /// What to test: 'p(+,-,?)', 'p(+list(integer),-)', p/2 or g//1. Repeatable [default: inferred]
    #[arg(long, value_name = "SPEC")]
    pub entry: Vec<String>,
    /// A first goal
    #[arg(long, value_name = "G", allow_hyphen_values = true)]
    pub goal: Option<String>,
    /// The first goal's ground argument positions, such as 1,2. The others may be any term
    #[arg(long, value_name = "N,...", requires = "goal", value_parser = positions)]
    pub input: Option<Positions>,
    /// An existing suite, whose calls are first goals too [default: the .plt beside each file]
    #[arg(long, value_name = "SUITE")]
    pub tests: Vec<PathBuf>,
    /// The greatest depth of a generated argument. A constant has depth 0 [default: deepen while it helps]
    #[arg(long, value_name = "K")]
    pub depth: Option<u32>,
    /// The most calls in one run [default: 100000 for gen, 10000 for choice, 20000 for check and diff]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    pub max_steps: Option<u64>,
    /// The most alternatives at one step before only single clauses are tried [default: 64, and no bound for choice]
    #[arg(long, value_name = "N")]
    pub max_alternatives: Option<usize>,
    /// The most steps of one run that depend on the input and are flipped [default: 500 for gen, 200 for check and diff]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub max_branches: Option<u32>,
    /// Seconds for the whole command. At the limit, or on Ctrl-C, it writes what it has [default: 30, or 10 for each program of a directory]
    #[arg(long, value_name = "S", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Give each search this many times the work. A longer one may need a longer --timeout [default: 1, or 4 with --entry or --goal]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=100_000))]
    pub effort: Option<u64>,
    /// The same seed gives the same output, unless the time limit cut the search [default: 0]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// The threads to use. The output does not depend on it [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=256))]
    pub jobs: Option<u16>,
    /// Do only the Ith of N parts of the work. `merge` joins their JSON reports
    #[arg(long, value_name = "I/N", default_value = "1/1", hide_default_value = true)]
    pub shard: Shard,
    #[command(flatten)]
    pub ceilings: Ceilings,
    /// Replay the goals in SWI-Prolog, and drop any that it disagrees with
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    pub verify: Verify,
    /// Say on standard error how each search ended, and what it left
    #[arg(long)]
    pub log: bool,
}

#[derive(Args)]
pub struct MutantKinds {
    /// The kinds of mutant: all, none, or some of drop-clause, drop-goal, drop-cut, constant, operator, comparison, swap-arguments
    #[arg(long = "mutants", value_name = "KIND,...", default_value = "all", value_parser = mutation_kinds)]
    pub kinds: Kinds,
}

#[derive(Args)]
pub struct Output {
    /// [default: by the extension of -o, or else text]
    #[arg(long, value_name = "F", value_parser = formats())]
    pub format: Option<Format>,
    /// Write to this file instead of standard output. The suites for a directory go in a directory
    #[arg(short = 'o', long = "output", value_name = "PATH")]
    pub path: Option<PathBuf>,
    /// Overwrite a file that concolog did not generate
    #[arg(long)]
    pub force: bool,
}

/// A program and its suites.
#[derive(Args)]
pub struct Existing {
    #[command(flatten)]
    pub paths: Paths,
    /// A suite, or a directory of them. Repeatable. The tests in the program's own files run too [default: those in a directory]
    #[arg(long, value_name = "SUITE")]
    pub tests: Vec<PathBuf>,
    /// The goal that runs tests which are not in plunit. It is called in each suite that defines it
    #[arg(long, value_name = "GOAL", allow_hyphen_values = true)]
    pub run: Option<String>,
    /// The threads to use. The output does not depend on it [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=256))]
    pub jobs: Option<u16>,
    #[command(flatten)]
    pub execution: Execution,
}

#[derive(Args)]
pub struct Cover {
    #[command(flatten)]
    pub existing: Existing,
    /// Write tests for only what the suite misses, by default as plunit
    #[arg(long)]
    pub extend: bool,
    /// What the further tests are to call, as for gen. Repeatable [default: inferred]
    #[arg(long, value_name = "SPEC")]
    pub entry: Vec<String>,
    /// Replay the further tests in SWI-Prolog
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    pub verify: Verify,
    /// Exit with status 1 if a smaller percentage of the clauses is covered
    #[arg(long, value_name = "PERCENT", value_parser = percentage)]
    pub fail_under: Option<f64>,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Args)]
pub struct Mutate {
    #[command(flatten)]
    pub existing: Existing,
    #[command(flatten)]
    pub since: Since,
    /// Only the code that this predicate can reach. Repeatable
    #[arg(long, value_name = "SPEC")]
    pub entry: Vec<String>,
    #[command(flatten)]
    pub mutants: MutantKinds,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Args)]
pub struct Run {
    /// The program
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    #[arg(long, value_name = "G", allow_hyphen_values = true)]
    pub goal: String,
    /// Print every answer
    #[arg(long)]
    pub all: bool,
    /// Print no answer, only what the program itself prints
    #[arg(long)]
    pub quiet: bool,
    #[command(flatten)]
    pub setup: Setup,
    #[command(flatten)]
    pub execution: Execution,
}

#[derive(Args)]
pub struct Execution {
    /// The most calls in one run
    #[arg(long, value_name = "N", default_value_t = 500_000_000, value_parser = clap::value_parser!(u64).range(1..))]
    pub max_steps: u64,
    /// Seconds for the whole command
    #[arg(long, value_name = "S", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// An element of the `argv` flag. Repeatable
    #[arg(long, value_name = "ARG", allow_hyphen_values = true)]
    pub argv: Vec<String>,
    #[command(flatten)]
    pub ceilings: Ceilings,
}

/// Limits that few programs come near.
#[derive(Args)]
pub struct Ceilings {
    /// The most megabytes for the terms and stacks of one run [default: 256 in a search, and otherwise 1024]
    #[arg(long, value_name = "MB", value_parser = megabytes, hide_short_help = true)]
    pub max_memory: Option<usize>,
    /// The most megabytes that one run may print [default: 1 in a search, and otherwise 64]
    #[arg(long, value_name = "MB", value_parser = megabytes, hide_short_help = true)]
    pub max_output: Option<usize>,
    /// The most megabytes in a source file [default: 64]
    #[arg(long, value_name = "MB", value_parser = megabytes, hide_short_help = true)]
    pub max_file_size: Option<usize>,
}

#[derive(Args)]
pub struct Merge {
    /// One report for each shard
    #[arg(required = true, value_name = "REPORT")]
    pub reports: Vec<PathBuf>,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Args)]
pub struct Trace {
    pub file: PathBuf,
    #[arg(allow_hyphen_values = true)]
    pub goal: String,
    /// The most rules to apply
    #[arg(long, value_name = "N", default_value_t = 500)]
    pub max_steps: usize,
    #[command(flatten)]
    pub setup: Setup,
}

#[derive(Args)]
pub struct Unify {
    pub atom: String,
    /// An atom that the instance must unify with. Repeatable
    #[arg(long = "pos", value_name = "A")]
    pub positive: Vec<String>,
    /// An atom that it must not unify with. Repeatable
    #[arg(long = "neg", value_name = "B")]
    pub negative: Vec<String>,
    /// A variable of ATOM that must become ground. Repeatable
    #[arg(long, value_name = "X", value_delimiter = ',')]
    pub ground: Vec<String>,
    /// The greatest depth of an argument of the instance
    #[arg(long, value_name = "K", default_value_t = 16)]
    pub depth: u32,
    /// Use the paper's algorithm PosNeg, whose failure only means that it found none
    #[arg(long)]
    pub posneg: bool,
    /// Print the maximal unifying substitutions for the positive atoms
    #[arg(long, conflicts_with = "posneg")]
    pub maximal: bool,
}

#[derive(Clone)]
pub struct Positions(pub Vec<usize>);

#[derive(Clone)]
pub struct Kinds(pub Vec<MutationKind>);

fn items(text: &str) -> impl Iterator<Item = &str> {
    text.trim()
        .trim_start_matches('[')
        .trim_end_matches(']')
        .split(',')
        .map(str::trim)
        .filter(|item| !item.is_empty())
}

fn positions(text: &str) -> Result<Positions, String> {
    let numbers = items(text)
        .map(|item| item.parse().map_err(|_| format!("`{item}` is not an argument position")));
    numbers.collect::<Result<_, _>>().map(Positions)
}

fn mutation_kinds(text: &str) -> Result<Kinds, String> {
    let kind = |name: &str| {
        MutationKind::from_name(name)
            .ok_or_else(|| format!("`{name}` is not a kind of mutant; see --help"))
    };
    match text {
        "all" => Ok(Kinds(MutationKind::ALL.to_vec())),
        "none" => Ok(Kinds(Vec::new())),
        _ => items(text).map(kind).collect::<Result<_, _>>().map(Kinds),
    }
}

fn percentage(text: &str) -> Result<f64, String> {
    let percent =
        text.trim_end_matches('%').parse().ok().filter(|percent| (0.0..=100.0).contains(percent));
    percent.ok_or_else(|| "it must be a percentage, from 0 to 100".to_owned())
}

fn megabytes(text: &str) -> Result<usize, String> {
    // Beyond this, a stack's addresses would not fit in their cells.
    const MOST: usize = 4095;
    let count = text.parse::<usize>().ok().filter(|count| (1..=MOST).contains(count));
    count
        .map(|count| count << 20)
        .ok_or_else(|| format!("it must be a number of megabytes, from 1 to {MOST}"))
}

fn formats() -> impl TypedValueParser<Value = Format> {
    let named = |name: String| {
        Format::ALL.into_iter().find(|it| it.1 == name).map_or(Format::Text, |it| it.0)
    };
    PossibleValuesParser::new(Format::ALL.map(|(_, name, _)| name)).map(named)
}
