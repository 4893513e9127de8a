//! `gen`.

use concolog_engine::Machine;
use concolog_explore::{Plan, Worker};
use concolog_record::{Audience, Command, Record};
use concolog_report::{Format, plunit};
use concolog_suite::{Criterion, Options, Spill, Suite};

use super::Part;
use crate::destinations::{ALL_FORMATS, Destinations};
use crate::members::Member;
use crate::output::Destination;
use crate::spool::Spool;
use crate::{Clock, Failure, Outcome, Project, Regeneration, Settings};

/// The share of the time by which searching and selecting must end, and the same if many paths are to be replayed.
const WORK_ENDS: f64 = 0.8;
const PATHS_END: f64 = 0.45;

impl Project {
    pub fn generate(&self) -> Result<Outcome, Failure> {
        if let Some(regeneration) = self.settings.regeneration {
            return self.regenerate(regeneration);
        }
        let (clock, _) = (self.clock(), self.replayer()?);
        let destinations = Destinations::new(self, &ALL_FORMATS)?;
        // The tests of a few entries must not take the place of a whole suite.
        if self.since.is_some() && destinations.has_suites() {
            return self.regenerate(Regeneration::Update);
        }
        let parts = self.each_at_once(self.since.as_ref(), &clock, |member, clock| {
            let ((machine, program), settings) =
                (self.load_for_search(&member.files, clock)?, self.settings_for(member));
            let plan = self.plan(member, &program, &settings)?;
            plan.map(|plan| self.generate_one(member, (plan, machine), &destinations, clock))
                .transpose()
        })?;
        let outcome = self.conclude(Command::Gen, self.note_if_unaffected(parts), &destinations)?;
        if self.is_directory() && destinations.whole.is_none() {
            self.events.status(&concolog_report::text::summary(&outcome.record));
        }
        Ok(outcome)
    }

    pub(super) fn suite_options(&self, settings: &Settings, clock: &Clock) -> Options {
        let usual = Options::new(settings.criterion);
        let has_long_replay = settings.criterion == Criterion::Choice
            && self.replayer().is_ok_and(|it| it.swipl.is_some());
        Options {
            search: settings.search_options(
                usual.search,
                clock.after(if has_long_replay { PATHS_END } else { WORK_ENDS }),
            ),
            second_chance: if settings.max_steps.is_none() { usual.second_chance } else { 1 },
            mutation_kinds: settings.mutants.clone().unwrap_or(usual.mutation_kinds),
            max_tests: settings.max_tests,
            ..usual
        }
    }

    pub(super) fn search(
        &self,
        member: &Member,
        (plan, machine): (&Plan, Machine),
        options: &Options,
        spill: Option<Spill>,
    ) -> Suite {
        let workers = self.workers(member, || None);
        concolog_suite::generate(
            plan,
            workers.with(Worker::new(plan.program, machine)),
            options,
            spill,
        )
    }

    /// Generates one member's suite, and writes it if it has a place of its own.
    pub(super) fn generate_one(
        &self,
        member: &Member,
        (mut plan, machine): (Plan, Machine),
        destinations: &Destinations,
        clock: &Clock,
    ) -> Result<Part, Failure> {
        let (program, settings) = (plan.program, self.settings_for(member));
        let destination = destinations.of(member, program)?;
        let mut options = self.suite_options(&settings, clock);
        if settings.criterion == Criterion::Choice && settings.depth.is_some() {
            options.paths = settings.shard;
        } else {
            plan.share(settings.shard, member.number);
        }
        let (mut replayer, mut spooled) = (self.replayer()?, Ok(()));
        let mut spool =
            destination.as_ref().and_then(|destination| Spool::new(destination, settings.detail));
        let mut spill = spool.as_mut().map(|spool| {
            |part: &mut Suite| {
                part.shard = settings.shard;
                replayer.verify(program, part, &clock.for_replay());
                // The reason has been given, and the suite cannot be called verified any more.
                replayer.swipl.take_if(|_| !part.verified);
                spooled =
                    std::mem::replace(&mut spooled, Ok(())).and_then(|()| spool.add(program, part));
            }
        });
        let mut suite =
            self.search(member, (&plan, machine), &options, spill.as_mut().map(|spill| spill as _));
        suite.shard = settings.shard;
        spooled
            .map_err(|error| Failure::Message(format!("cannot write a temporary file: {error}")))?;
        if let Some((mut spool, destination)) =
            spool.filter(|spool| !spool.is_empty()).zip(destination.as_ref())
        {
            let record = self.stamped(Record::of_suite(program, &suite, Audience::Scripts));
            destination.write_with(&mut |output| spool.finish(&record, output), &self.events)?;
            return Ok(Part { record, suite: None, written: Some(destination.clone()) });
        }
        // A list of all paths is to have them all, unless it is to run as a suite.
        if options.criterion != Criterion::Choice
            || destination.as_ref().is_some_and(|it| it.format == Format::Plunit)
        {
            self.rehearse(member, program, &mut suite, &options.search.limits, clock);
        }
        replayer.verify(program, &mut suite, &clock.for_replay());
        self.write_suite((member, program), &suite, destination.as_ref(), destinations)
    }

    pub(super) fn write_suite(
        &self,
        (member, program): (&Member, &concolog_program::Program),
        suite: &Suite,
        destination: Option<&Destination>,
        all: &Destinations,
    ) -> Result<Part, Failure> {
        let audience =
            destination.or(all.whole.as_ref()).map_or(Audience::People, |it| it.format.audience());
        let record = self.stamped(Record::of_suite(program, suite, audience));
        let tests = |layout: &plunit::Layout| plunit::of_suite(program, suite, layout).text;
        self.deliver(member, record, destination, tests)
    }
}
