//! Joins the records of the programs of a directory, or of the shards of one command.

use concolog_explore::{Gap, Shard};
use concolog_program::paths::identity;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Clause, Entry, Place, Record};

impl Record {
    /// What several of them have counts once.
    pub fn merge(records: Vec<Record>) -> Record {
        let mut replayed = records.iter().filter(|it| it.verified || it.has_replays()).peekable();
        let verified = replayed.peek().is_some() && replayed.all(|it| it.verified);
        let (has_several_programs, mut records) = (records.len() > 1, records.into_iter());
        let mut whole =
            Record { verified, has_several_programs, ..records.next().unwrap_or_default() };
        let mut labels: FxHashMap<String, u32> =
            whole.clauses.iter().map(|it| it.key.clone()).zip(1..).collect();
        records.for_each(|part| whole.add(part, &mut labels));
        whole.entries.sort_by_key(|entry| entry.clause);
        // The shortest chain of calls shows a fault best.
        let mut causes = FxHashSet::default();
        for found in [&mut whole.findings, &mut whole.notes] {
            found.sort_by_key(|it| (it.indirect, it.calls.len()));
            found.retain(|it| causes.insert((it.place.file.clone(), it.fingerprint.clone())));
            found.sort_by_key(|it| (it.rank, it.clause, it.place.line, it.column));
        }
        whole
            .properties
            .sort_by_key(|it| whole.entries.iter().position(|entry| entry.entry == it.entry));
        whole
    }

    /// Every shard of one command must be there, once. Each comes with the name of its file.
    pub fn merge_shards(mut shards: Vec<(String, Record)>) -> Result<Record, String> {
        if let Some((name, _)) = shards.iter().find(|(_, it)| it.shard == Shard::WHOLE) {
            return Err(format!("{name} was not written with --shard"));
        }
        shards.sort_by_key(|(_, it)| it.shard.number);
        let Some((first_name, first)) = shards.first() else { return Ok(Record::default()) };
        for (name, other) in &shards {
            if (other.command, &other.settings) != (first.command, &first.settings) {
                let flags = |it: &Record| {
                    format!("`{}`", format!("{} {}", it.command.name(), it.settings).trim_end())
                };
                return Err(format!(
                    "{first_name} is from {}, but {name} is from {}",
                    flags(first),
                    flags(other)
                ));
            }
            let shape = |it: &Clause| (it.key.clone(), it.branches.len());
            if !other.clauses.iter().map(shape).eq(first.clauses.iter().map(shape)) {
                return Err(format!("{first_name} and {name} are not of the same program"));
            }
        }
        let (count, given) = (first.shard.count, shards.iter().map(|(_, it)| it.shard));
        if !given.clone().eq((1..=count).map(|number| Shard { number, count })) {
            let given = given.map(|shard| shard.to_string()).collect::<Vec<_>>().join(", ");
            return Err(format!(
                "each of the {count} shards is needed once, but these were given: {given}"
            ));
        }
        Ok(Record {
            shard: Shard::WHOLE,
            ..Record::merge(shards.into_iter().map(|(_, it)| it).collect())
        })
    }

    fn has_replays(&self) -> bool {
        self.test_count() > 0 || self.findings.iter().any(|finding| finding.witness.is_some())
    }

    fn add(&mut self, mut part: Record, labels: &mut FxHashMap<String, u32>) {
        self.add_files(&mut part);
        let add = |clause: Clause| {
            let label = *labels.entry(clause.key.clone()).or_insert(self.clauses.len() as u32 + 1);
            match self.clauses.get_mut(label as usize - 1) {
                Some(known) => known.add(clause),
                None => self.clauses.push(clause),
            }
            label
        };
        let new: Vec<u32> = std::mem::take(&mut part.clauses).into_iter().map(add).collect();
        part.for_each_label(|label| {
            *label = new.get((*label as usize).wrapping_sub(1)).copied().unwrap_or(*label)
        });
        for entry in part.entries {
            match self
                .entries
                .iter_mut()
                .find(|it| (it.clause, &it.entry) == (entry.clause, &entry.entry))
            {
                Some(known) => known.add(entry),
                None => self.entries.push(entry),
            }
        }
        self.findings.append(&mut part.findings);
        self.notes.append(&mut part.notes);
        self.silenced += part.silenced;
        self.timed_out |= part.timed_out;
        self.properties.append(&mut part.properties);
        self.unsupported.append(&mut part.unsupported);
        self.missing_files.append(&mut part.missing_files);
        self.dropped.append(&mut part.dropped);
        self.left_out.append(&mut part.left_out);
        self.old_version = self.old_version.take().or(part.old_version);
    }

    /// Makes the part's places refer to the files here. Two programs may spell one path differently.
    fn add_files(&mut self, part: &mut Record) {
        let mut known: FxHashMap<_, usize> =
            self.files.iter().map(|file| identity(&file.path)).zip(0..).collect();
        let mut positions = Vec::new();
        for file in std::mem::take(&mut part.files) {
            let position = *known.entry(identity(&file.path)).or_insert(self.files.len());
            match self.files.get_mut(position) {
                Some(own) => {
                    (own.root, own.suite) = (own.root || file.root, own.suite && file.suite)
                }
                None => self.files.push(file),
            }
            positions.push(position);
        }
        let in_clauses = part.clauses.iter_mut().flat_map(|it| {
            let branches = it.branches.iter_mut().map(|branch| &mut branch.place);
            branches
                .chain(it.mutants.iter_mut().map(|mutant| &mut mutant.place))
                .chain([&mut it.place])
        });
        let of_findings =
            part.findings.iter_mut().chain(&mut part.notes).flat_map(|it| {
                it.chain.iter_mut().flat_map(|(_, place)| place).chain([&mut it.place])
            });
        for Place { file, source, .. } in in_clauses.chain(of_findings) {
            if let Some(&position) = positions.get(source.0) {
                (source.0, *file) =
                    (position, self.files[position].path.to_string_lossy().into_owned());
            }
        }
    }

    fn for_each_label(&mut self, change: impl Fn(&mut u32)) {
        for entry in &mut self.entries {
            change(&mut entry.clause);
            for trace in entry.tests.iter_mut().map(|test| &mut test.trace) {
                trace.calls.iter_mut().flatten().chain(&mut trace.entered).for_each(&change);
            }
        }
        self.findings.iter_mut().chain(&mut self.notes).for_each(|it| change(&mut it.clause));
    }
}

/// The reason that holds for two searches together.
fn joint(one: Option<Gap>, other: Option<Gap>) -> Option<Gap> {
    match (one.min(other), one.max(other)) {
        // The module's own search has aimed at it, but its proof is not about the other's calls.
        (Some(Gap::Unreachable | Gap::TooDeep), Some(Gap::Imported)) => Some(Gap::NotFound),
        (_, last) => last,
    }
}

impl Clause {
    fn add(&mut self, mut other: Clause) {
        // Only the second search may be about it.
        if self.runs.is_none() {
            std::mem::swap(self, &mut other);
        }
        self.runs = self.runs.map(|runs| runs.saturating_add(other.runs.unwrap_or(0)));
        self.completed |= other.completed;
        self.approach = self.approach.max(other.approach);
        self.gap = joint(self.gap, other.gap);
        for (own, branch) in self.branches.iter_mut().zip(other.branches) {
            let (runs, gap) = (own.runs.saturating_add(branch.runs), joint(own.gap, branch.gap));
            if own.kind.is_none() {
                *own = branch;
            }
            (own.runs, own.gap) = (runs, gap);
        }
        if self.mutants.is_empty() {
            self.mutants = other.mutants;
        } else {
            self.mutants
                .iter_mut()
                .zip(other.mutants)
                .for_each(|(own, it)| own.fate = own.fate.max(it.fate));
        }
    }
}

impl Entry {
    fn add(&mut self, mut other: Entry) {
        self.runs = self.runs.saturating_add(other.runs);
        self.divergences = self.divergences.saturating_add(other.divergences);
        self.complete &= other.complete;
        self.clean &= other.clean;
        self.stopped_by = self.stopped_by.max(other.stopped_by);
        other.precision_lost.retain(|loss| !self.precision_lost.contains(loss));
        self.precision_lost.append(&mut other.precision_lost);
        self.tests.append(&mut other.tests);
    }
}
