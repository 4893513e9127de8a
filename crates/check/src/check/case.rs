//! One goal under judgement, and how sure it is that its author would accept it.

use concolog_engine::{End, Goal, Run, RunOptions, Stop};
use concolog_explore::Target;
use concolog_explore::entered;
use concolog_explore::goals::mentions;
use concolog_inputs::{cost, hash_of};
use concolog_program::Program;
use concolog_term::{Kinds, Term, Type};
use rustc_hash::FxHashSet;

use super::{Traced, answers, endings, errors, properties, steadfast};
use crate::finding::callers;
use crate::runner::{Runner, passed_a_limit};
use crate::{Behaviour, Ending, Example, Finding, Kind, Place};
use concolog_explore::{Purpose, Role, Subject};

pub(super) const GUESSED_TYPES: &str =
    "the input may be outside the types that were meant; declare them to be sure";
pub(super) const GUESSED_MODES: &str =
    "the predicate may not be meant for this mode; declare its modes to be sure";
const UNKNOWN_TYPES: &str = "the input may be outside a declared type that is not understood";
const MADE_UP_INPUT: &str = "what it reads was made up, and may not be of the form that is meant";
const MADE_UP_STATE: &str = "the program may never make such a value, or such facts";
const OWN_CLOSURE: &str = "the closure was made up, and may not be one that is meant";

const MANY_TEXTS: usize = 12;

/// What the goals with an answer have shown to be acceptable.
#[derive(Default)]
pub(super) struct Experience {
    pub has_succeeded: bool,
    /// By input, the parts of which the declared types say nothing.
    accepted: FxHashSet<(usize, Term)>,
    /// The kinds of term that they have had in each place of the input.
    places: FxHashSet<u64>,
    /// Some answer has bound all its outputs.
    pub binds_outputs: bool,
    /// Some goal has had ever more answers, all different, so it is meant to go on.
    pub generates: bool,
    /// The simplest inputs that seemed to.
    generating: Option<Vec<Term>>,
    /// The user has typed a goal in this mode.
    pub is_asked: bool,
}

/// For each part, a hash of its input, of the functor and the position that it stands under, and of its kind.
fn places(values: &[Term]) -> impl Iterator<Item = u64> {
    let kind = |part: &Term| {
        let is_list = part.as_cons().is_some() || *part == Term::Nil;
        let functor = part.as_callable().filter(|(_, args)| !is_list && !args.is_empty());
        hash_of((
            is_list,
            functor.map(|(name, args)| (name, args.len())),
            (!is_list).then(|| Kinds::of(part)),
        ))
    };
    values.iter().enumerate().flat_map(move |(input, value)| {
        let parts = value.subterms().flat_map(move |parent| {
            parent
                .args()
                .iter()
                .enumerate()
                .map(move |(at, part)| hash_of((input, kind(parent), at, kind(part))))
        });
        parts.chain([hash_of((input, kind(value)))])
    })
}

impl Experience {
    /// Tells a goal with ever more answers from one that has only more than a search follows.
    pub fn follow_answers(&mut self, runner: &mut Runner, subject: &Subject) {
        if let Some(values) = self.generating.take() {
            let options =
                RunOptions { max_answers: endings::ANSWERS_OF_A_CYCLE, ..runner.patient_options() };
            let run = runner.machine.run(&subject.target.goal(&values), &options);
            self.generates = matches!(run.end, End::Enough | End::Stopped(Stop::Interrupted));
        }
    }

    pub fn note_success(&mut self, subject: &Subject, values: &[Term], run: &Run) {
        self.has_succeeded = true;
        self.places.extend(places(values));
        self.binds_outputs |= run.answers.iter().any(|answer| answer.term.is_ground());
        if run.end == End::Enough && !endings::repeats_answers(run, run.answers.len() / 2) {
            self.generates = true;
            self.generating.take_if(|old| cost(values) < cost(old));
            self.generating.get_or_insert_with(|| values.to_vec());
        }
        self.accepted.extend(untyped_parts(subject, values));
    }
}

/// A type that allows any compound, as `list(colour)` does for its elements, may mean far less.
fn untyped_parts(subject: &Subject, values: &[Term]) -> Vec<(usize, Term)> {
    let inputs = subject.target.inputs.iter().zip(values).enumerate();
    let parts = inputs.flat_map(|(n, (input, value))| {
        input.declared.open_parts(value).into_iter().map(move |it| (n, it.clone()))
    });
    parts.collect()
}

pub(super) struct Case<'c> {
    pub subject: &'c Subject,
    pub experience: &'c Experience,
    pub values: &'c [Term],
    pub goal: Goal,
}

impl<'c> Case<'c> {
    pub fn new(subject: &'c Subject, experience: &'c Experience, values: &'c [Term]) -> Case<'c> {
        Case { subject, experience, values, goal: subject.target.goal(values) }
    }

    /// Whether each part of the input is of a declared type, or has been accepted in another goal.
    pub fn is_vouched_for(&self) -> bool {
        let parts = untyped_parts(self.subject, self.values);
        parts.iter().all(|part| self.experience.accepted.contains(part))
    }

    /// Whether each part of the input is of a kind that has succeeded in its place.
    pub fn is_of_accepted_kinds(&self) -> bool {
        places(self.values).all(|place| self.experience.places.contains(&place))
    }

    /// Whether it is made of the words and the kinds of the inputs that succeed, and is not itself the culprit.
    pub fn is_like_a_success(&self, culprit: Option<&Term>) -> bool {
        let parts = || {
            self.values.iter().enumerate().flat_map(|(n, it)| it.subterms().map(move |it| (n, it)))
        };
        let is_known = |(input, part): (usize, &Term)| match part {
            Term::Atom(text) | Term::String(text) => {
                let accepted = self.experience.accepted.iter().filter(|it| it.0 == input);
                // Where many texts do, it is no matter of a few keywords.
                let texts =
                    accepted.clone().filter(|(_, whole)| Kinds::of(whole) == Kinds::of(part));
                let is_word = self.values[input] == *part && text.chars().all(char::is_alphabetic);
                is_word && texts.count() > MANY_TEXTS
                    || accepted.into_iter().any(|(_, whole)| whole.subterms().any(|it| it == part))
            }
            // Many programs on numbers are not meant for negative ones.
            _ => part.as_int().is_none_or(|number| number > 0) && Kinds::of(part) != Kinds::FLOAT,
        };
        !self.subject.target.is_supplied()
            && self.is_of_accepted_kinds()
            && parts().all(|(input, part)| is_known((input, part)) && Some(part) != culprit)
    }

    /// Whether no input has succeeded in a documented mode, and this one is a plain text or number that is
    /// not the culprit.
    pub fn never_works(&self, culprit: Option<&Term>) -> bool {
        let is_plain = |value: &Term| value.args().is_empty() && Some(value) != culprit;
        let is_typed = self.subject.target.inputs.iter().all(|input| input.preferred != Type::ANY);
        !self.experience.has_succeeded
            && !self.subject.signature.inferred
            && !self.subject.target.narrowed
            && self.subject.purpose == Purpose::Mode
            && is_typed
            && !self.values.is_empty()
            && self.values.iter().all(is_plain)
    }

    /// Whether the term is in a part of the input of which no declared type says anything.
    pub fn has_untyped(&self, term: &Term) -> bool {
        let parts = untyped_parts(self.subject, self.values);
        self.subject.role != Role::Typed
            && parts.iter().any(|(_, whole)| whole.subterms().any(|it| it == term))
    }

    /// Whether other calls come before the one that is judged.
    fn is_after_others(&self) -> bool {
        self.subject.target.is_sequence() && self.subject.role != Role::Typed
    }

    /// Whether the input is of the types that were guessed, too.
    pub fn is_as_guessed(&self) -> bool {
        self.subject.target.is_well_typed(self.values)
    }

    /// Whether each input has a declared type, which is understood or which a precondition tests.
    pub fn is_fully_declared(&self) -> bool {
        let is_tested = self.subject.precondition.is_some();
        self.subject.input_arguments().all(|(_, argument)| {
            argument.written.is_some() && (argument.unknown.is_empty() || is_tested)
        })
    }

    /// Why the input may be ill-typed.
    pub fn doubt_about_types(&self) -> Option<&'static str> {
        if self.subject.target.is_supplied() {
            return Some(MADE_UP_INPUT);
        }
        let is_declared =
            self.subject.target.inputs.iter().all(|input| input.declared != Type::ANY);
        (!(is_declared && self.is_vouched_for())).then_some(GUESSED_TYPES)
    }

    /// Why a compound in the input may be one that no caller would build, such as `fraction(1, 0)`.
    pub fn doubt_about_structures(&self) -> Option<&'static str> {
        let parts = untyped_parts(self.subject, self.values);
        let is_structure = |part: &Term| !part.args().is_empty() && part.as_cons().is_none();
        parts
            .iter()
            .flat_map(|(_, part)| part.subterms())
            .any(is_structure)
            .then_some(GUESSED_TYPES)
    }

    /// Why an unbound argument may be one that has to be bound.
    pub fn doubt_about_modes(&self) -> Option<&'static str> {
        let is_guess = self.subject.signature.inferred || self.subject.target.narrowed;
        (is_guess && self.subject.has_outputs() && !self.experience.is_asked)
            .then_some(GUESSED_MODES)
    }

    /// The latest clause of the entry that the run entered, or else its first.
    pub fn latest_clause(&self, program: &Program, run: &Run) -> Option<Place> {
        let predicate = &self.subject.signature.predicate;
        let latest = entered(program, run).rfind(|clause| clause.predicate == *predicate);
        latest.map(Place::of_head).or_else(|| Place::of_predicate(program, predicate))
    }

    /// What a run of the search suggests. It takes little work, and is not to be reported.
    pub fn suspect(&self, runner: &mut Runner, run: &Run) -> Option<Finding> {
        if concolog_explore::lacks_input(run, self.values) {
            return None;
        }
        let finding = match self.subject.role {
            Role::BoundOutput { argument, input } => {
                steadfast::judge(self, runner, argument, input)
            }
            _ if self.is_after_others() => self.judge_last_call(runner, run),
            _ if !self.is_as_guessed() => properties::judge(self, runner, run),
            _ => self.judge(runner, run).or_else(|| endings::suspect(self, runner.program, run)),
        };
        self.held_against_the_program(runner, finding?)
    }

    fn judge(&self, runner: &mut Runner, run: &Run) -> Option<Finding> {
        let finding = match &run.end {
            End::Error(ball) => errors::judge(self, runner.program, run, ball),
            _ => None,
        };
        let broken = match self.subject.role {
            Role::Property if finding.is_some() => None,
            Role::Property => properties::judge(self, runner, run),
            _ => answers::judge(self, runner, run),
        };
        finding.into_iter().chain(broken).min_by_key(|finding| finding.level)
    }

    /// After other calls only an error counts, and only if they have succeeded. Their answers would blur the rest.
    fn judge_last_call(&self, runner: &mut Runner, run: &Run) -> Option<Finding> {
        let End::Error(ball) = &run.end else { return None };
        let earlier = runner.run(&self.subject.target.earlier_calls(self.values)?);
        let is_its_own = !earlier.answers.is_empty() && !matches!(earlier.end, End::Error(_));
        (is_its_own && self.is_as_guessed())
            .then(|| errors::judge(self, runner.program, run, ball))?
    }

    /// What is left of a finding where a closure was made up, or where a declared type is not understood.
    fn held_against_the_program(&self, runner: &mut Runner, finding: Finding) -> Option<Finding> {
        let subject = self.subject;
        if finding.is_in_the_text {
            return Some(finding);
        }
        let finding = finding.unless((subject.purpose == Purpose::MadeUp).then_some(MADE_UP_STATE));
        let has_stream = subject.purpose != Purpose::Mode
            && mentions(&subject.target.template, &["user_input", "current_output"]);
        let is_made_up = (subject.target.is_supplied() || has_stream)
            && !finding.is_endless()
            && finding.variety != "evaluation_error";
        let finding = finding.unless(is_made_up.then_some(MADE_UP_INPUT));
        if subject.role == Role::Typed {
            return Some(finding);
        }
        if subject.takes_closure() && subject.role != Role::Property {
            let clause = runner.program.clause(finding.place.clause);
            let goal = clause.source.positions.iter().position(|&span| span == finding.place.span);
            let goal = goal.and_then(|position| clause.source.term.subterms().nth(position));
            let is_own = finding.kind == Kind::Error && goal.is_some_and(errors::is_arithmetic);
            return is_own.then(|| finding.unless(Some(OWN_CLOSURE)));
        }
        if let Some(test) = &subject.precondition {
            let goal =
                Target { template: test.clone(), ..subject.target.clone() }.goal(self.values);
            let options = RunOptions { max_answers: 1, ..runner.run_options() };
            return (!runner.machine.run(&goal, &options).answers.is_empty()).then_some(finding);
        }
        // An answer shows that the program takes the input.
        let is_accepted =
            matches!(finding.kind, Kind::Steadfastness | Kind::UnboundOutput | Kind::Determinism)
                || subject.is_property() && finding.kind == Kind::Property && self.is_as_guessed();
        Some(finding.unless((subject.has_unknown_types() && !is_accepted).then_some(UNKNOWN_TYPES)))
    }

    /// Runs the goal anew, and gives all that there is to report.
    pub fn confirm(&self, runner: &mut Runner) -> Option<Traced> {
        let program = runner.program;
        // A dict with a number for its tag, say, is no input that anybody can give.
        if !self.values.iter().all(Term::can_be_source) {
            return None;
        }
        let run = runner.run_closely(&self.goal);
        let holds = self.subject.role == Role::Property && !run.answers.is_empty();
        if holds || concolog_explore::lacks_input(&run, self.values) {
            return None;
        }
        let finding = match self.subject.role {
            Role::BoundOutput { argument, input } => {
                steadfast::judge(self, runner, argument, input)
            }
            _ if self.is_after_others() => self.judge_last_call(runner, &run),
            _ if !self.is_as_guessed() => properties::judge(self, runner, &run),
            _ => self.judge(runner, &run).or_else(|| endings::confirm(self, runner, &run)),
        }?;
        let finding = self.held_against_the_program(runner, finding)?;
        let mut behaviour = Behaviour::of(&run);
        if matches!(finding.kind, Kind::Runaway | Kind::Loop)
            && finding.replay.is_some()
            && passed_a_limit(&run)
        {
            behaviour.ending = Ending::Never;
        }
        let has_chain = !matches!(run.end, End::Exhausted | End::Enough)
            && matches!(finding.kind, Kind::Error | Kind::Property | Kind::Loop | Kind::Runaway);
        let calls = if has_chain { &run.observation.watched.calls[..] } else { &[] };
        let finding = Finding {
            example: Some(self.example(behaviour)),
            calls: callers(program, calls),
            precedence: u8::from(self.subject.role != Role::Typed),
            ..finding
        };
        let is_unstable = run.unstable
            && !(finding.kind == Kind::Error && runner.always_raises(&self.goal, &run))
            || program.unstable && !finding.is_in_the_text;
        let doubt = is_unstable.then_some("it depends on random numbers or the time");
        Some(Traced::new(finding.unless(doubt), program, &run))
    }

    pub fn example(&self, behaviour: Behaviour) -> Example {
        let variable_names = self.subject.target.names.clone();
        Example { goal: self.goal.clone(), variable_names, behaviour }
    }
}

impl Traced {
    pub fn new(finding: Finding, program: &Program, run: &Run) -> Traced {
        let calls = run.observation.calls.iter();
        let callees = calls.map(|call| program.clause(call.predicate).predicate.clone()).collect();
        Traced { finding, callees }
    }
}
