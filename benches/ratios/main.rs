//! Prints concolog's speed as ratios to its peers, all from this one run. `docs/figures.md` has the method.
//!
//!     cargo bench --bench ratios -- --help

mod concolic;
mod process;
mod programs;
mod real;
mod search;

use std::path::PathBuf;

use clap::Parser;

/// As in the binary, for the section that runs in this process.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

/// A name, a title, and what prints its rows.
type Section<'s> = (&'s str, &'s str, &'s dyn Fn() -> Result);

#[derive(Parser)]
struct Arguments {
    /// A copy of GNU Prolog's ExamplesPl
    #[arg(long, value_name = "DIR")]
    classic: Option<PathBuf>,
    /// A built copy of the authors' later tool, with its examples
    #[arg(long, value_name = "DIR")]
    peer: Option<PathBuf>,
    /// A real module, for the speed of --jobs. Repeatable
    #[arg(long, value_name = "FILE")]
    module: Vec<PathBuf>,
    /// A file that has the path of a real program on each line
    #[arg(long, value_name = "LIST")]
    programs: Option<PathBuf>,
    /// An earlier build of concolog, to run on those
    #[arg(long, value_name = "BINARY")]
    earlier: Option<PathBuf>,
    /// classic, constraints, concolic, peer, start, jobs, real, scaling, table or million
    #[arg(long, value_name = "SECTION")]
    only: Vec<String>,
    /// Cargo passes this.
    #[arg(long, hide = true)]
    bench: bool,
}

fn row(name: &str, ratio: f64, detail: &str) {
    println!("  {name:<26} {ratio:>9.2}   {detail}");
}

fn main() -> Result {
    let arguments = Arguments::parse();
    let scratch = tempfile::tempdir()?;
    let scratch = scratch.path();
    let from = |directory: &Option<PathBuf>, flag: &str| {
        directory.clone().ok_or(format!("skipped: it needs {flag}"))
    };
    let sections: [Section; 10] = [
        ("classic", "`run`, over the time of swipl -O", &|| {
            programs::classic(&from(&arguments.classic, "--classic")?, scratch)
        }),
        ("constraints", "`run` with CLP(FD), over the time of swipl -O", &programs::constraints),
        ("concolic", "a concolic run, over a plain run of the same goal", &concolic::overhead),
        ("peer", "distinct traces per second, over the authors' later tool", &|| {
            search::peer(&from(&arguments.peer, "--peer")?)
        }),
        ("start", "`gen --verify never` on a small file, over swipl -g halt", &search::start),
        ("jobs", "the time of --jobs 1, over that of --jobs 2", &|| {
            real::jobs(&arguments.module, scratch).and_then(|()| search::jobs(scratch))
        }),
        ("real", "`gen` on real programs, over the time of an earlier build", &|| {
            let list = from(&arguments.programs, "--programs")?;
            real::beside_earlier(&list, &from(&arguments.earlier, "--earlier")?)
        }),
        ("scaling", "ten times the size, over the usual size", &|| search::scaling(scratch)),
        ("table", "`gen` on 200,000 facts, in megabytes", &|| search::table(scratch)),
        ("million", "a million paths, in megabytes", &|| search::million(scratch)),
    ];
    for (name, title, measure) in sections {
        if arguments.bench
            && (arguments.only.is_empty() || arguments.only.iter().any(|only| only == name))
        {
            println!("{name}: {title}");
            measure().unwrap_or_else(|error| println!("  {error}"));
        }
    }
    Ok(())
}
