//! The record of one fault.

use concolog_engine::{Call, Goal};
use concolog_explore::{Footprint, Gap, Plan, goals};
use concolog_inputs::stable_hash;
use concolog_program::{Label, PredicateKey, Program, SourceClause, SourceFile};
use concolog_syntax::{Span, writeq};
use concolog_term::{Atom, Term};
use rustc_hash::FxHashSet;

use crate::{Behaviour, Examined, Inspection};

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, serde::Deserialize, serde::Serialize,
)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    Error,
    Loop,
    Runaway,
    Determinism,
    Steadfastness,
    UnboundOutput,
    Property,
    Floundering,
    DeadClause,
    Difference,
    NeverSucceeds,
    Type,
    RoundTrip,
    Example,
    DuplicateAnswer,
    ChoicePoint,
}

impl Kind {
    pub fn description(self) -> &'static str {
        match self {
            Kind::Error => "A call raises an error that the program did not throw on purpose",
            Kind::Loop => "A call never ends",
            Kind::Runaway => "A call recurses away from its base case",
            Kind::Determinism => "A call breaks its declared determinism",
            Kind::Steadfastness => "A call behaves differently when its output is bound",
            Kind::UnboundOutput => "A call succeeds and leaves an output unbound",
            Kind::Property => "A property or an assertion fails",
            Kind::Floundering => "A negation runs before its variable is bound",
            Kind::DeadClause => "No call reaches a clause",
            Kind::Difference => "The new version behaves differently from the old",
            Kind::NeverSucceeds => "A clause or a goal fails on every input",
            Kind::Type => "An output or a call breaks a declared type or mode",
            Kind::RoundTrip => "One direction does not take back what the other made",
            Kind::Example => "An example in a comment has another answer than is written",
            Kind::DuplicateAnswer => "A call gives the same answer twice",
            Kind::ChoicePoint => "A call that is declared deterministic leaves a choice point",
        }
    }

    /// Of two notes, the one with the lower rank is more often a fault.
    fn rank(self) -> u8 {
        match self {
            Kind::Loop | Kind::Floundering | Kind::NeverSucceeds | Kind::Example => 0,
            Kind::Runaway | Kind::Property | Kind::UnboundOutput | Kind::Difference => 1,
            Kind::RoundTrip | Kind::Type | Kind::DeadClause | Kind::Error => 2,
            Kind::Determinism | Kind::DuplicateAnswer | Kind::Steadfastness => 3,
            Kind::ChoicePoint => 4,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Kind::Error => "error",
            Kind::Loop => "loop",
            Kind::Runaway => "runaway",
            Kind::Determinism => "determinism",
            Kind::Steadfastness => "steadfastness",
            Kind::UnboundOutput => "unbound_output",
            Kind::Property => "property",
            Kind::Floundering => "floundering",
            Kind::DeadClause => "dead_clause",
            Kind::Difference => "difference",
            Kind::NeverSucceeds => "never_succeeds",
            Kind::Type => "type",
            Kind::RoundTrip => "round_trip",
            Kind::Example => "example",
            Kind::DuplicateAnswer => "duplicate_answer",
            Kind::ChoicePoint => "choice_point",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    /// It is sure, and makes the exit status 1.
    Finding,
    Note,
}

/// A head or a goal in the source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub clause: Label,
    pub span: Span,
}

impl Place {
    pub(crate) fn of_head(clause: &SourceClause) -> Place {
        Place { clause: clause.label, span: clause.head_span() }
    }

    pub(crate) fn of_site(program: &Program, site: u32) -> Place {
        let site = &program.sites[site as usize];
        Place { clause: site.clause, span: program.clause(site.clause).span_of(&site.goal) }
    }

    /// The head of the predicate's first clause.
    pub(crate) fn of_predicate(program: &Program, predicate: &PredicateKey) -> Option<Place> {
        program.clauses.iter().find(|clause| clause.predicate == *predicate).map(Place::of_head)
    }

    pub fn file(self, program: &Program) -> &SourceFile {
        program.file(program.clause(self.clause).file)
    }

    pub fn line(self, program: &Program) -> usize {
        self.file(program).lines.line(self.span.start)
    }

    /// Names the place by what its clause says, and not by where that stands or how it is laid out.
    pub(crate) fn identity(self, program: &Program) -> String {
        let clause = program.clause(self.clause);
        let position = clause.source.positions.iter().position(|&span| span == self.span);
        let text = writeq(&clause.source.term.normalize_vars());
        format!("{}:{text} at {}", clause.predicate.module, position.unwrap_or(0))
    }
}

/// A goal, and what it does.
#[derive(Clone, Debug)]
pub struct Example {
    pub goal: Goal,
    /// Names for the goal's first variables, by their ids.
    pub variable_names: Vec<Atom>,
    pub behaviour: Behaviour,
}

/// One link in the chain of calls that leads to a fault.
#[derive(Clone, Debug)]
pub struct Caller {
    pub predicate: PredicateKey,
    /// As it was called, unless it is huge.
    pub goal: Option<Term>,
    /// Where it was called from, if the user's own code did that.
    pub place: Option<Place>,
}

/// Goals for SWI-Prolog, to be called from `user` with the program loaded.
#[derive(Clone, Debug)]
pub struct Replay {
    /// Succeeds as long as the program does what the finding says.
    pub witness: Term,
    /// The same for the old version, in `diff`.
    pub old_witness: Option<Term>,
    /// Fails now, and succeeds once the fault is mended.
    pub test: Term,
}

impl Replay {
    pub(crate) fn of(witness: Term) -> Replay {
        Replay { test: goals::not(witness.clone()), witness, old_witness: None }
    }
}

#[derive(Clone, Debug)]
pub struct Finding {
    pub kind: Kind,
    pub level: Level,
    /// What is wrong, without a capital or a full stop.
    pub message: String,
    /// What should have happened and why. For a note, why it may be no fault.
    pub explanation: String,
    /// The likely cause, or how to mend it.
    pub hint: Option<String>,
    /// The name of the procedure, if the fault is that it is unknown.
    pub unknown: Option<Atom>,
    pub place: Place,
    /// The shrunk goal. A dead clause has none.
    pub example: Option<Example>,
    /// What the example is at odds with, under a label such as "old version".
    pub contrast: Option<(&'static str, Example)>,
    /// From the goal down to the fault, as far as the first few dozen.
    pub calls: Vec<Caller>,
    pub replay: Option<Replay>,
    /// Two findings with the same cause are one.
    pub(crate) cause: String,
    /// Unless they differ in this, as two errors of one goal do.
    pub(crate) variety: String,
    /// It comes before those of a greater one, wherever it stands.
    pub(crate) precedence: u8,
    /// The goal at its place is wrong whatever input gets there, as the call of an unknown procedure is.
    pub(crate) is_in_the_text: bool,
}

impl Finding {
    pub(crate) fn new(kind: Kind, place: Place, cause: String, message: String) -> Finding {
        Finding {
            kind,
            level: Level::Finding,
            message,
            explanation: String::new(),
            place,
            example: None,
            contrast: None,
            calls: Vec::new(),
            replay: None,
            cause,
            hint: None,
            unknown: None,
            variety: String::new(),
            precedence: 1,
            is_in_the_text: false,
        }
    }

    /// A note keeps the reason for its doubt instead.
    pub(crate) fn expecting(self, explanation: impl Into<String>) -> Finding {
        match self.level {
            Level::Finding => Finding { explanation: explanation.into(), ..self },
            Level::Note => self,
        }
    }

    pub(crate) fn witnessed_by(self, witness: Term) -> Finding {
        Finding { replay: Some(Replay::of(witness)), ..self }
    }

    /// Makes it a note if there is a reason to doubt it. The first reason stays.
    pub(crate) fn unless(self, doubt: Option<&str>) -> Finding {
        match doubt.filter(|_| self.level == Level::Finding) {
            Some(doubt) => Finding { level: Level::Note, ..self.expecting(doubt) },
            None => self,
        }
    }

    pub(crate) fn is_like(&self, other: &Finding) -> bool {
        (self.kind, self.level, self.key()) == (other.kind, other.level, other.key())
    }

    /// Those with a lower one are shown first, and those with the same in the order of the source.
    pub fn rank(&self) -> u8 {
        10 * self.precedence + if self.level == Level::Note { self.kind.rank() } else { 0 }
    }

    pub(crate) fn is_endless(&self) -> bool {
        matches!(self.kind, Kind::Loop | Kind::Runaway)
    }

    pub(crate) fn key(&self) -> (String, String) {
        (self.cause.clone(), self.variety.clone())
    }

    /// Sixteen hex digits that depend on the kind and the cause alone: on no path, line, layout, variable
    /// name or goal, and on no clause but the faulty one. They are the same in every release.
    pub fn fingerprint(&self) -> String {
        let hash = stable_hash(self.kind.name().bytes().chain([0]).chain(self.cause.bytes()));
        format!("{hash:016x}")
    }
}

/// A cause that lies in a predicate as a whole.
pub(crate) fn cause_in(predicate: &PredicateKey, what: &str) -> String {
    format!("{}:{predicate} {what}", predicate.module)
}

pub(crate) fn callers(program: &Program, calls: &[Call]) -> Vec<Caller> {
    let parents = std::iter::once(None).chain(calls.iter().map(Some));
    let caller = |(call, parent): (&Call, Option<&Call>)| {
        // A library that calls back passes no site, so the latest may be in an earlier callback.
        let is_in_parent = |place: &Place| {
            parent.is_some_and(|parent| {
                program.clause(parent.predicate).predicate == program.clause(place.clause).predicate
            })
        };
        Caller {
            predicate: program.clause(call.predicate).predicate.clone(),
            goal: call.goal.clone(),
            place: call.site.map(|site| Place::of_site(program, site)).filter(is_in_parent),
        }
    };
    calls.iter().zip(parents).map(caller).collect()
}

impl Inspection {
    /// Makes notes of the findings for which there is a reason to doubt.
    pub fn doubt(&mut self, reason: impl Fn(&Finding) -> Option<String>) {
        for finding in std::mem::take(&mut self.findings) {
            match reason(&finding) {
                Some(doubt) => self.notes.push(finding.unless(Some(&doubt))),
                None => self.findings.push(finding),
            }
        }
        self.notes.sort_by_key(|note| (note.rank(), note.place.clause, note.place.span.start));
    }

    /// Keeps the best of the findings for each cause.
    pub(crate) fn new<'f>(
        plan: &Plan,
        entries: Vec<Examined>,
        mut all: Vec<Finding>,
        footprints: impl Iterator<Item = &'f Footprint>,
    ) -> Inspection {
        let (program, mut whole) = (plan.program, Footprint::default());
        footprints.for_each(|footprint| whole.merge(footprint));
        let coverage = whole.coverage(program);
        // Not every goal is counted, so what the counts miss may yet be reachable.
        let mut gaps = plan.gaps(entries.iter().map(|it| (&it.signature.predicate, &it.summary)));
        gaps.values_mut().for_each(|gap| *gap = Gap::NotFound.max(*gap));
        let answers = |found: &Finding| found.example.as_ref().map(|it| it.behaviour.answers.len());
        let calls = |found: &Finding| {
            found.example.as_ref().map(|it| it.goal.term.conjuncts().len().min(2))
        };
        all.sort_by_key(|found| {
            (found.level, found.precedence, found.kind, calls(found), answers(found))
        });
        let mut causes = FxHashSet::default();
        all.retain(|found| causes.insert(found.key()));
        // Each needs a fingerprint of its own.
        let mut causes = FxHashSet::default();
        for found in all.iter_mut().filter(|found| !causes.insert(found.cause.clone())) {
            found.cause = format!("{} {}", found.cause, found.variety);
        }
        // A note adds nothing to a finding at its place.
        let sure =
            Vec::from_iter(all.iter().filter(|it| it.level == Level::Finding).map(|it| it.place));
        all.retain(|found| found.level == Level::Finding || !sure.contains(&found.place));
        let allowed =
            all.extract_if(.., |found| program.allows(found.place.clause, &[found.kind.name()]));
        let silenced = allowed.filter(|found| found.level == Level::Finding).count();
        all.sort_by_key(|found| (found.rank(), found.place.clause, found.place.span.start));
        let (findings, notes) = all.into_iter().partition(|found| found.level == Level::Finding);
        let (dropped, typed_goal) = Default::default();
        Inspection {
            entries,
            findings,
            notes,
            silenced,
            coverage,
            gaps,
            verified: false,
            dropped,
            typed_goal,
        }
    }
}
