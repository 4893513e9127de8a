//! `concolog diff`.

use concolog_check::Version;
use concolog_report::{Findings, Inquiry};
use concolog_suite::Plan;

use super::check::{options, with_progress, write};
use super::search;
use crate::arguments::Diff;
use crate::output::Destination;
use crate::progress::Clock;
use crate::project::DEFAULT_TIME;
use crate::sources::Loader;
use crate::{Verdict, verify};

pub fn diff(arguments: &Diff) -> Verdict {
    let clock = Clock::start(Some(arguments.search.timeout.unwrap_or(DEFAULT_TIME)));
    let loader = Loader::near(&arguments.setup, Some(&arguments.new))?;
    let swipl = loader.replayer(arguments.search.verify)?;
    let files = [arguments.old.clone(), arguments.new.clone()];
    let load_options = arguments.search.load_options(&clock);
    let (old_machine, old) = loader.load(&files[..1], &load_options)?;
    let (new_machine, new) = loader.load(&files[1..], &load_options)?;
    let plan = Plan::new(&old, &arguments.search.request(&files, &arguments.output, &old)?)?
        .share(arguments.search.shard);
    // Neither version may be overwritten.
    Destination::new(&arguments.output, &search::FORMATS, &old)?;
    let destination = Destination::new(&arguments.output, &search::FORMATS, &new)?;
    let options = options(&arguments.search, arguments.max_answers, &clock);
    let before = Version { program: &old, machine: old_machine };
    let after = Version { program: &new, machine: new_machine };
    let mut inspection =
        with_progress(|progress| concolog_check::diff(before, after, &plan, &options, progress))?;
    verify::confirm(swipl, &new, Some(&old), &mut inspection, &clock.for_replay());
    write(
        &Findings {
            program: &new,
            inspection: &inspection,
            inquiry: Inquiry::Diff,
            shard: plan.shard,
        },
        &destination,
    )
}
