//! `mutate`.

use concolog_engine::Interrupt;
use concolog_explore::{Options, Twin, Worker};
use concolog_program::{Label, Mutant, MutationKind, Program, Renumbering, mutants};
use concolog_record::{Command, Record};
use concolog_report::Format::{Html, Json, Sarif, Text};
use concolog_suite::{Entered, Fate, Judge};
use rustc_hash::FxHashSet;

use crate::destinations::Destinations;
use crate::members::Member;
use crate::trials::Trials;
use crate::{Clock, Failure, Outcome, Project, Settings};

/// In an `allow` comment, each of these stands for all kinds.
const ANY_KIND: [&str; 3] = ["mutant", "mutants", "surviving_mutant"];

impl Project {
    pub fn mutate(&self) -> Result<Outcome, Failure> {
        let destinations = Destinations::new(self, &[Text, Json, Html, Sarif])?;
        let Trials { clock, each, machines, program, mut measurement, destination } =
            self.trials(&destinations)?;
        let mut mutants =
            mutants(&program, self.settings.mutants.as_deref().unwrap_or(&MutationKind::ALL));
        let scope = self.clauses_to_mutate(&program, &clock)?;
        mutants.retain(|it| scope.as_ref().is_none_or(|all| all.contains(&it.clause)));

        let entered = Entered::new(&program, &measurement);
        let mut fates = Vec::from_iter(mutants.into_iter().map(|it| (it, Fate::Unentered)));
        let (tried, open): (Vec<&Mutant>, Vec<&mut Fate>) = fates
            .iter_mut()
            .filter(|(mutant, _)| !entered.misses(mutant))
            .map(|(mutant, fate)| (&*mutant, fate))
            .unzip();
        let judges = Vec::from_iter(each.iter().map(|trial| {
            Judge::new((&program, &trial.program), &trial.measurement, &trial.options, || {
                trial.load_again(&self.loader)
            })
        }));
        let progress = |it: concolog_explore::Progress| self.events.progress(it);
        let results = Judge::try_all((&judges, machines), &tried, self.threads(), &progress);
        open.into_iter().zip(results).for_each(|(fate, result)| *fate = result);

        for (mutant, fate) in fates.iter_mut().filter(|(_, fate)| *fate == Fate::Survived) {
            if program.allows(mutant.clause, &[&ANY_KIND[..], &[mutant.kind.name()]].concat()) {
                *fate = Fate::Allowed;
            }
        }
        for member in &self.members {
            self.prove_equivalent(member, &program, &mut fates, &clock);
        }
        measurement.coverage = measurement.coverage.within(scope.as_ref());
        let mut record = Record::of_measurement(Command::Mutate, &program, &measurement, None);
        record.add_mutants(&program, &fates);
        record.timed_out = self.has_timed_out();
        if let Some(destination) = &destination {
            self.write(&record, destination, None)?;
        }
        let is_idle = !self.has_run_tests(&measurement);
        Ok(self.outcome(record, !measurement.is_clean() || is_idle))
    }

    /// Those that `--entry` reaches and that `--since` can affect, if either is given.
    fn clauses_to_mutate(
        &self,
        whole: &Program,
        clock: &Clock,
    ) -> Result<Option<FxHashSet<Label>>, Failure> {
        if self.settings.entries.is_empty() && self.since.is_none() {
            return Ok(None);
        }
        let each = self.each_at_once(self.since.as_ref(), clock, |member, clock| {
            let (_, program) = self.load_for_search(&member.files, clock)?;
            let plan = self.plan(member, &program, &self.settings_for_search(member))?;
            let numbers = Renumbering::between(&program, whole);
            Ok(plan.map(|plan| {
                let own = plan.reached().into_iter();
                let own = own.filter(|&it| plan.owns(&program.clause(it).predicate));
                Vec::from_iter(own.filter_map(|label| numbers.label(label)))
            }))
        })?;
        Ok(Some(self.note_if_unaffected(each).into_iter().flatten().collect()))
    }

    /// Settles the survivors in the member's own files.
    fn prove_equivalent(
        &self,
        member: &Member,
        whole: &Program,
        fates: &mut [(Mutant, Fate)],
        clock: &Clock,
    ) {
        let is_own: Vec<bool> = whole.files.iter().map(|file| member.owns(&file.path)).collect();
        let mut survivors = Vec::from_iter(fates.iter_mut().filter(|(mutant, fate)| {
            *fate == Fate::Survived && is_own[whole.clause(mutant.clause).file.0 as usize]
        }));
        if survivors.is_empty() || clock.after(1.0).is_due() {
            return;
        }
        let load = self.settings.load_options(Interrupt::default());
        let (machine, program) = self.loader.load(&member.files, &load);
        let (settings, numbers) =
            (self.settings_for_search(member), Renumbering::between(whole, &program));
        // An entry that was not named may still tell the two apart.
        let of_all = Settings { entries: Vec::new(), ..settings.clone() };
        let has_modes = self.settings.entries.iter().any(|entry| entry.contains('('));
        let plan = self.plan(member, &program, if has_modes { &settings } else { &of_all });
        let Ok(Some(plan)) = plan else { return };
        let Ok((plan, modules)) = concolog_check::plan_for_both(&plan, &program) else { return };
        survivors.retain(|(mutant, _)| numbers.label(mutant.clause).is_some());
        let mutants = survivors.iter().filter_map(|(mutant, _)| {
            Some(Mutant { clause: numbers.label(mutant.clause)?, ..mutant.clone() })
        });
        let twin =
            || Some(Twin { machine: self.load_again(&member.files), modules: modules.clone() });
        let (mut worker, workers) = (Worker::new(&program, machine), self.workers(member, twin));
        worker.twin = twin();
        let options = settings.search_options(Options::default(), clock.after(1.0));
        let proved = concolog_check::equivalent_mutants(
            &plan,
            mutants.collect(),
            workers.with(worker),
            &options,
        );
        for ((_, fate), _) in survivors.into_iter().zip(proved).filter(|(_, is_same)| *is_same) {
            *fate = Fate::Equivalent;
        }
    }
}
