//! Where a goal of `run` has raised its error.

use std::fmt::Write;
use std::path::PathBuf;

use concolog_engine::{End, Goal, LoadOptions, RunOptions, Watch};
use concolog_record::notation::term_text;
use concolog_record::wording::{MAX_WIDTH, printable, shortened};
use concolog_term::Term;

use crate::Project;

/// A watched run keeps every call, so a longer one is not repeated.
const MAX_STEPS: u64 = 300_000;
const MAX_CALLS: usize = 8;

impl Project {
    /// The source line and the calls that were under way. A plain run keeps neither, so the goal is run again.
    pub fn trace_error(
        &self,
        files: &[PathBuf],
        goal: &Term,
        options: &RunOptions,
        steps: u64,
    ) -> Option<String> {
        (steps <= MAX_STEPS).then_some(())?;
        let load = LoadOptions {
            instrument: true,
            ..self.settings.run_options(options.limits.interrupt.clone())
        };
        let (mut machine, program) = self.loader.load(files, &load);
        machine.start_here();
        machine.set_watch(Watch::Arguments);
        let run = machine
            .run(&Goal::user(goal.clone()), &RunOptions { observe: true, ..options.clone() });
        let calls = &run.observation.watched.calls;
        let site = run
            .observation
            .thrown_at
            .filter(|_| matches!(run.end, End::Error(_)) && !calls.is_empty())?;
        let (path, line) = program.place_of_site(site);
        let file = program.file(program.clause(program.sites[site as usize].clause).file);
        let source = shortened(file.text.lines().nth(line - 1)?.trim(), MAX_WIDTH);
        let mut text = printable(&format!("  at {}:{line}: {source}", path.display()));
        for call in calls.iter().rev().take(MAX_CALLS) {
            let name = || program.clause(call.predicate).predicate.to_string();
            let goal = call.goal.as_ref().map_or_else(name, |it| term_text(it, &program.operators));
            let _ = write!(text, "\n  in {}", shortened(&goal, MAX_WIDTH));
        }
        Some(text + if run.observation.watched.depth > MAX_CALLS { "\n  ..." } else { "" })
    }
}
