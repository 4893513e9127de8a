//! Plain runs, beside SWI-Prolog.

use std::path::Path;

use crate::process::{best_of_both, concolog, once, swipl};
use crate::{Result, row};

const CLASSIC: [&str; 14] = [
    "boyer",
    "browse",
    "chat_parser",
    "crypt",
    "nand",
    "nrev",
    "poly_10",
    "qsort",
    "queens",
    "query",
    "reducer",
    "sendmore",
    "tak",
    "zebra",
];
/// Takes the place of the file by which the benchmarks start themselves.
const HOOK: &str =
    "repeated(N) :- forall(between(1, N, _), once(benchmark(false))).\nget_cpu_time(0).\n";
/// What SWI-Prolog needs changed: it has another list constructor, and `string/1` is built in.
/// One program has another word for a silent run.
const CHANGES: [(&str, &str, &str); 3] = [
    ("reducer.pl", "'.'", "'[|]'"),
    ("chat_parser.pl", "string(", "asked("),
    ("query.pl", "query(fail)", "query(false)"),
];
/// A program that is this quick has skipped its work.
const MAX_ROUNDS: u64 = 100_000;
/// Each program is repeated until SWI-Prolog needs this long.
const SECONDS: f64 = 0.3;

/// The processor time of each, without that of loading.
fn compare(directory: &Path, file: &str, goal_for: impl Fn(u64) -> String) -> Result<f64> {
    let ours = |count| concolog(directory, &["run", file, "--quiet", "--goal", &goal_for(count)]);
    let theirs = |count| swipl(directory, &["-O", "-g", &goal_for(count), "-t", "halt", file]);
    let seconds = |count| -> Result<(f64, f64)> {
        let (ours, theirs) = best_of_both(ours(count), theirs(count))?;
        Ok((ours.processor_seconds, theirs.processor_seconds))
    };
    let loading = seconds(0)?;
    let mut count = 1;
    while once(&mut theirs(count))?.processor_seconds - loading.1 < SECONDS {
        count *= 3;
        if count > MAX_ROUNDS {
            return Err(format!("{file} does no work").into());
        }
    }
    let whole = seconds(count)?;
    let times = (whole.0 - loading.0, whole.1 - loading.1);
    row(
        file,
        times.0 / times.1,
        &format!("{:.3} s and {:.3} s for {count} rounds", times.0, times.1),
    );
    Ok(times.0 / times.1)
}

pub fn classic(source: &Path, scratch: &Path) -> Result {
    std::fs::write(scratch.join("hook.pl"), HOOK)?;
    std::fs::copy(source.join("common.pl"), scratch.join("common.pl"))?;
    let mut logarithms = 0.0;
    for file in CLASSIC.map(|name| format!("{name}.pl")) {
        let mut text = std::fs::read_to_string(source.join(&file))?;
        for (_, old, new) in CHANGES.iter().filter(|(name, ..)| *name == file) {
            text = text.replace(old, new);
        }
        std::fs::write(scratch.join(&file), text)?;
        logarithms += compare(scratch, &file, |count| format!("repeated({count})"))?.ln();
    }
    row("geometric mean", (logarithms / CLASSIC.len() as f64).exp(), "");
    Ok(())
}

pub fn constraints() -> Result {
    let directory = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/programs");
    for file in ["sendmore_fd.pl", "queens_fd.pl", "sudoku_fd.pl"] {
        compare(&directory, file, |count| format!("forall(between(1, {count}, _), main)"))?;
    }
    Ok(())
}
