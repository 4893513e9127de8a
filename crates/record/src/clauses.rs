//! The program's clauses, each with what covers it and with its mutants.

use concolog_explore::{Approach, Coverage, Gap};
use concolog_inputs::stable_hash;
use concolog_program::paths::identity;
use concolog_program::{self as program, Label, Program, SourceClause};
use concolog_suite::Fate;
use concolog_syntax::{Span, quote_atom};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::{Command, Place, Record};

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub struct Clause {
    /// Depends on its file's path, its predicate and its text, and not on where it stands.
    pub key: String,
    /// The runs that entered it. A clause of a dynamic predicate is data, and is not counted.
    pub runs: Option<usize>,
    pub completed: bool,
    pub branches: Vec<Branch>,
    pub mutants: Vec<Mutant>,
    /// That of its head.
    #[serde(flatten)]
    pub place: Place,
    #[serde(skip)]
    pub whole: Span,
    /// With its module, unless that is the file's.
    #[serde(skip)]
    pub predicate: String,
    #[serde(skip)]
    pub approach: Approach,
    /// Why the search has not completed it, if it has not.
    #[serde(skip)]
    pub gap: Option<Gap>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum BranchKind {
    Clause,
    Success,
    Failure,
    Alternative,
}

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub struct Branch {
    /// None stands for a call that the clause's head does not match.
    pub kind: Option<BranchKind>,
    pub runs: usize,
    #[serde(flatten)]
    pub place: Place,
    /// Why the search has not taken it, if it has not.
    #[serde(skip)]
    pub gap: Option<Gap>,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Mutant {
    #[serde(flatten)]
    pub place: Place,
    pub kind: String,
    pub description: String,
    pub fate: Fate,
}

fn predicate_text(program: &Program, clause: &SourceClause) -> String {
    let (key, home) = (&clause.predicate, program.file(clause.file).module.as_ref());
    if key.module.as_str() == home.map_or("user", |(module, _)| module) {
        key.to_string()
    } else {
        format!("{}:{key}", quote_atom(&key.module))
    }
}

impl Record {
    /// With nothing but the program, and what is covered of it.
    pub fn new(command: Command, program: &Program, coverage: &Coverage) -> Record {
        // Shards may be made in different checkouts.
        let here = identity("".as_ref());
        let paths: Vec<_> = program.files.iter().map(|file| identity(&file.path)).collect();
        let mut repeats: FxHashMap<u64, usize> = FxHashMap::default();
        let clause = |clause: &SourceClause| {
            let (path, predicate) =
                (&paths[clause.file.0 as usize], predicate_text(program, clause));
            let path = path.strip_prefix(&here).unwrap_or(path).to_string_lossy();
            let text =
                program.file(clause.file).text.get(clause.source.span.range()).unwrap_or_default();
            let hash = stable_hash(
                [&path, &*predicate, text].into_iter().flat_map(|it| it.bytes().chain([0])),
            );
            Clause {
                key: format!(
                    "{hash:016x}.{}",
                    repeats.entry(hash).and_modify(|count| *count += 1).or_default()
                ),
                completed: coverage.completed.contains(&clause.label),
                place: Place::new(program, clause.label, clause.head_span()),
                whole: clause.source.span,
                approach: coverage.approaches.get(&clause.label).copied().unwrap_or_default(),
                predicate,
                ..Clause::default()
            }
        };
        let mut clauses: Vec<Clause> = program.clauses.iter().map(clause).collect();
        for branch in &coverage.branches {
            let kind = branch.kind(program).map(|kind| match kind {
                program::BranchKind::Entered | program::BranchKind::Completed => BranchKind::Clause,
                program::BranchKind::Succeeds => BranchKind::Success,
                program::BranchKind::Fails => BranchKind::Failure,
                program::BranchKind::Taken => BranchKind::Alternative,
            });
            let (clause, runs) = (&mut clauses[branch.clause.0 as usize - 1], branch.runs);
            clause.runs = clause.runs.or((kind == Some(BranchKind::Clause)).then_some(runs));
            clause.branches.push(Branch {
                kind,
                runs,
                place: Place::new(program, branch.clause, branch.span(program)),
                gap: None,
            });
        }
        let (files, unsupported) =
            (program.files.clone(), program.unsupported.iter().cloned().collect());
        Record { command, files, clauses, unsupported, ..Record::default() }
    }

    /// Gives the reasons for what is not covered. `found` is what all the goals of the search cover.
    pub(crate) fn explain(&mut self, gaps: &FxHashMap<Label, Gap>, found: &Coverage) {
        let mut branches: FxHashMap<Label, Vec<bool>> = FxHashMap::default();
        found
            .branches
            .iter()
            .for_each(|it| branches.entry(it.clause).or_default().push(it.runs > 0));
        for (label, clause) in (1..).map(Label).zip(&mut self.clauses) {
            let is_called = clause.approach != Approach::NotCalled;
            let unnamed = if is_called { Gap::NotFound } else { Gap::NoEntry };
            let gap = gaps.get(&label).copied().unwrap_or(unnamed);
            let unless = |is_found| Some(if is_found { Gap::NotKept } else { gap });
            // A tail that was cut off by a limit says nothing of what can be reached.
            clause.gap = match unless(found.completed.contains(&label)) {
                Some(Gap::Unreachable | Gap::TooDeep) => Some(Gap::NotFound),
                other => other,
            };
            let taken = branches.get(&label).into_iter().flatten();
            clause.branches.iter_mut().zip(taken).for_each(|(it, &taken)| it.gap = unless(taken));
        }
    }

    pub fn add_mutants(&mut self, program: &Program, mutants: &[(program::Mutant, Fate)]) {
        for (mutant, fate) in mutants {
            self.clauses[mutant.clause.0 as usize - 1].mutants.push(Mutant {
                place: Place::new(program, mutant.clause, mutant.span),
                kind: mutant.kind.name().to_owned(),
                description: mutant.description.clone(),
                fate: *fate,
            });
        }
    }
}
