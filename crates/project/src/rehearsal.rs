//! Runs a new suite in the engine as plunit will: from its text, each test after the one before.
//!
//! A test is recorded alone, from the loaded state. This finds the one that another disturbs, that a
//! macro of the program rewrites, or that depends on what chance gave a directive.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;

use concolog_engine::{Limits, LoadOptions, TestOptions, Verdict};
use concolog_program::Program;
use concolog_record::wording::counted;
use concolog_report::plunit;
use concolog_suite::{SECOND_CHANCE, Suite};

use crate::members::Member;
use crate::output::layout_anywhere;
use crate::{Clock, Project};

/// A program whose directives use chance or the clock is loaded with this many seeds.
const SEEDS: u64 = 24;
/// Without the tests that failed, others may end differently.
const MAX_ROUNDS: usize = 3;
/// The share of the time by which it must end. On a machine that is too busy to keep to the limit, a sound suite
/// is worth some more.
const REHEARSAL_ENDS: f64 = 2.0;

impl Project {
    /// Takes out the tests that fail. `limits` are those under which they were recorded.
    pub(crate) fn rehearse(
        &self,
        member: &Member,
        program: &Program,
        suite: &mut Suite,
        limits: &Limits,
        clock: &Clock,
    ) {
        // A source that came through a pipe cannot be read again.
        if !self.loader.is_closed && !program.files.iter().all(|file| file.path.is_file()) {
            return;
        }
        let steps = limits.steps.saturating_mul(SECOND_CHANCE + 1);
        let limits = Limits { steps, interrupt: clock.after(REHEARSAL_ENDS), ..limits.clone() };
        let earlier = suite.dropped.len();
        for seed in 0..if program.unstable { SEEDS } else { 1 } {
            for _ in 0..MAX_ROUNDS {
                let failing =
                    self.failing(member, program, suite, &limits, seed).unwrap_or_default();
                if failing.is_empty() {
                    break;
                }
                suite.drop_tests(&failing);
            }
        }
        let count = suite.dropped.drain(earlier..).count();
        if count > 0 {
            let tests = counted(count, "test");
            self.events
                .warn(format!("{tests} left out, which would not hold on every run in plunit"));
        }
    }

    /// Their positions in the suite.
    fn failing(
        &self,
        member: &Member,
        program: &Program,
        suite: &Suite,
        limits: &Limits,
        seed: u64,
    ) -> Option<Vec<usize>> {
        if limits.interrupt.is_due() || !suite.tests().any(|test| test.runs()) {
            return None;
        }
        let (written, path) = (
            plunit::of_suite(program, suite, &layout_anywhere()),
            PathBuf::from("<rehearsal>.plt"),
        );
        let mut loader = self.loader.clone();
        Arc::make_mut(&mut loader.texts).push((path.clone(), written.text.into_bytes()));
        let load = LoadOptions {
            suites: vec![path],
            instrument: false,
            seed,
            ..self.settings.load_options(limits.interrupt.clone())
        };
        let (mut machine, _) = loader.load(&member.files, &load);
        if limits.interrupt.is_due() {
            return None;
        }
        let only = Some(machine.tests_outside(&suite.taken_units));
        let results = machine.run_tests(&TestOptions {
            limits: limits.clone(),
            only,
            ..TestOptions::default()
        });
        let failed = results
            .iter()
            .filter(|result| matches!(result.verdict, Verdict::Failed(_) | Verdict::Rejected(_)));
        let lines: BTreeSet<usize> = failed.map(|result| result.line).collect();
        Some((0..written.lines.len()).filter(|&n| lines.contains(&written.lines[n])).collect())
    }
}
