//! Runs a new suite in the engine as plunit will: from its text, each test after the one before.
//!
//! A test is recorded alone, from the loaded state. This finds the one that another disturbs, that a
//! macro of the program rewrites, or that depends on what chance gave a directive.

use std::collections::BTreeSet;
use std::io::Write;
use std::path::{Path, PathBuf};

use concolog_engine::{Interrupt, Limits, LoadOptions, TestOptions, Verdict};
use concolog_program::Program;
use concolog_report::{Layout, Report, counted, plunit};
use concolog_suite::{SECOND_CHANCE, Suite};

use crate::diagnostics::warn;
use crate::sources::Loader;

/// A program whose directives use chance or the clock is loaded with this many seeds.
const SEEDS: u64 = 24;
/// Without the tests that failed, others may end differently.
const MAX_ROUNDS: usize = 3;

pub struct Rehearsal<'r> {
    pub loader: &'r Loader,
    pub files: &'r [PathBuf],
    pub program: &'r Program,
    pub load: LoadOptions,
    /// Those under which the tests were recorded.
    pub limits: Limits,
    /// The tests that have not run by then stay.
    pub interrupt: Interrupt,
}

impl Rehearsal<'_> {
    /// Takes out the tests that fail.
    pub fn prune(&self, suite: &mut Suite) {
        // A source that came through a pipe cannot be read again.
        if !self.program.files.iter().all(|file| file.path.is_file()) {
            return;
        }
        let earlier = suite.dropped.len();
        for seed in 0..if self.program.unstable { SEEDS } else { 1 } {
            for _ in 0..MAX_ROUNDS {
                let failing = self.failing(suite, seed).unwrap_or_default();
                if failing.is_empty() {
                    break;
                }
                suite.drop_tests(&failing);
            }
        }
        let count = suite.dropped.drain(earlier..).count();
        if count > 0 {
            let tests = counted(count, "test");
            warn(&format!("{tests} left out, which would not hold on every run in plunit"));
        }
    }

    /// Their positions in the suite.
    fn failing(&self, suite: &Suite, seed: u64) -> Option<Vec<usize>> {
        if self.interrupt.is_due() || !suite.tests().any(|test| test.runs()) {
            return None;
        }
        let path_of =
            |path: &Path| std::path::absolute(path).unwrap_or_default().to_string_lossy().into();
        let layout = Layout { file_name: None, path_of: &path_of };
        let written = plunit(&Report::new(self.program, suite), &layout);
        let mut file = tempfile::Builder::new().suffix(".plt").tempfile().ok()?;
        file.write_all(written.text.as_bytes()).ok()?;
        let mut load = LoadOptions { suites: vec![file.path().to_owned()], ..self.load.clone() };
        (load.instrument, load.seed, load.limits.interrupt) = (false, seed, self.interrupt.clone());
        let (mut machine, _) = self.loader.load_quietly(self.files, &load);
        if self.interrupt.is_due() {
            return None;
        }
        let steps = self.limits.steps.saturating_mul(SECOND_CHANCE + 1);
        let limits = Limits { steps, interrupt: self.interrupt.clone(), ..self.limits.clone() };
        let only = Some(machine.tests_outside(&suite.taken_units));
        let results = machine.run_tests(&TestOptions { limits, only, ..TestOptions::default() });
        let failed = results
            .iter()
            .filter(|result| matches!(result.verdict, Verdict::Failed(_) | Verdict::Rejected(_)));
        let lines: BTreeSet<usize> = failed.map(|result| result.line).collect();
        Some((0..written.lines.len()).filter(|&n| lines.contains(&written.lines[n])).collect())
    }
}
