//! The ways in which an entry is called.

use concolog_engine::{Fixture, Goal};
use concolog_program::{Argument, Mode, Signature};
use concolog_term::{Kinds, Term, Type, VarId};

use crate::{Plan, Target, goals};

/// The most outputs of one entry that are tried bound.
const MAX_BOUND_OUTPUTS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Plain,
    /// It is named `prop_...` and has only inputs, so it must succeed.
    Property,
    /// It is the one goal that the user has typed.
    Typed,
    /// The `-` argument at this position is given, as the input at that one.
    BoundOutput {
        argument: usize,
        input: usize,
    },
}

/// Why an entry is called in this way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Purpose {
    /// It is one of the entry's modes, and so deserves a test.
    Mode,
    /// It may reach code that the others do not.
    Further,
    /// The same, with what no caller would write: the inside of a value that the program makes, or its facts.
    MadeUp,
}

#[derive(Clone)]
pub struct Subject {
    /// The position of its entry in the campaign.
    pub entry: usize,
    pub signature: Signature,
    pub target: Target,
    pub role: Role,
    pub purpose: Purpose,
    /// A goal on the template's variables, if it tests every type that is not otherwise understood.
    pub precondition: Option<Term>,
}

impl Subject {
    pub(crate) fn all(
        plan: &Plan,
        entry: usize,
        signature: &Signature,
        targets: Vec<Target>,
    ) -> Vec<Subject> {
        let is_property = signature.predicate.name.starts_with("prop_")
            && !signature.entry.grammar
            && signature.entry.arguments.iter().all(|argument| argument.mode == Mode::In);
        let role = if is_property { Role::Property } else { Role::Plain };
        let subject = |target| {
            let (signature, purpose) = (signature.clone(), Purpose::Mode);
            let mut subject =
                Subject { entry, signature, target, role, purpose, precondition: None };
            subject.target.precondition = subject.tests_of_types(plan);
            let is_tested =
                subject.input_arguments().all(|(_, it)| it.not_understood().next().is_none());
            Subject {
                precondition: subject.target.precondition.clone().filter(|_| is_tested),
                ..subject
            }
        };
        targets.into_iter().map(subject).collect()
    }

    /// One for each set of outputs that a caller may bind, the empty set first, and whether that is all of
    /// them. Of many outputs, the first few are each bound alone.
    pub fn with_bound_outputs(
        plan: &Plan,
        entry: usize,
        signature: &Signature,
    ) -> (Vec<Subject>, bool) {
        let arguments = signature.entry.arguments.iter().enumerate();
        let outputs = arguments.filter(|(_, it)| it.mode == Mode::Out && !it.must_be_unbound);
        let outputs: Vec<usize> = outputs.map(|(position, _)| position).collect();
        let subjects = |set: usize| {
            let (mut bound, mut last) = (signature.clone(), None);
            for (_, &output) in outputs
                .iter()
                .take(MAX_BOUND_OUTPUTS)
                .enumerate()
                .filter(|(n, _)| set >> n & 1 == 1)
            {
                (bound.entry.arguments[output].mode, last) = (Mode::In, Some(output));
            }
            let mut subjects = Subject::all(plan, entry, &bound, Target::of(&bound, false));
            for (subject, argument) in subjects.iter_mut().filter_map(|it| Some((it, last?))) {
                let input = subject.input_at(argument).unwrap_or_default();
                subject.role = Role::BoundOutput { argument, input };
                subject.purpose = Purpose::Further;
            }
            subjects
        };
        let has_all = outputs.len() <= MAX_BOUND_OUTPUTS;
        let sets = (0..1_usize << outputs.len().min(MAX_BOUND_OUTPUTS))
            .filter(|set| has_all || set.count_ones() < 2);
        (sets.flat_map(subjects).collect(), has_all)
    }

    /// `catch((tree(T), forall(member(C, Cs), colour(C))), _, fail)`, for the types that have a test.
    fn tests_of_types(&self, plan: &Plan) -> Option<Term> {
        let (mut next, mut tests) = (self.target.names.len() as u32, Vec::new());
        for (position, argument) in self.input_arguments() {
            let input = self.input_at(position).filter(|&input| self.target.inputs[input].ground);
            if !argument.tested.is_empty() {
                let value = Term::var(input? as u32);
                tests.push(plan.analysis.precondition(
                    &self.signature,
                    position,
                    value,
                    &mut next,
                )?);
            }
        }
        (!tests.is_empty()).then(|| {
            Term::compound("catch", [goals::all(tests), Term::var(next), Term::atom("fail")])
        })
    }

    /// The same entry in another call. That is one of many, so no search of it is complete.
    pub(crate) fn called_as(&self, plan: &Plan, target: Target, purpose: Purpose) -> Subject {
        let target = Target { has_partial_types: true, ..target };
        Subject {
            purpose,
            ..Subject::all(plan, self.entry, &self.signature, vec![target]).remove(0)
        }
    }

    pub fn is_property(&self) -> bool {
        self.role == Role::Property
    }

    pub fn binds_an_output(&self) -> bool {
        matches!(self.role, Role::BoundOutput { .. })
    }

    /// The entry's arguments in the template, in a goal or in an answer.
    pub fn arguments<'t>(&self, call: &'t Term) -> &'t [Term] {
        let call = if self.target.is_sequence() { &call.args()[1] } else { call };
        match Fixture::call_in(call).args() {
            [body, _, ..] if self.signature.entry.grammar => body.args(),
            arguments => arguments,
        }
    }

    /// The arguments in the template, and after those of a grammar its list.
    pub(crate) fn arguments_and_list(&self) -> impl Iterator<Item = &Term> {
        let call = Fixture::call_in(self.target.last_call());
        let list = call.args().get(1).filter(|_| self.signature.entry.grammar);
        self.arguments(&self.target.template).iter().chain(list)
    }

    /// The position among the inputs of an argument that is one.
    pub fn input_at(&self, argument: usize) -> Option<usize> {
        let var = self.arguments(&self.target.template).get(argument)?.as_var()?;
        Some(var.index()).filter(|&input| input < self.target.inputs.len())
    }

    pub fn is_input(&self, argument: usize) -> bool {
        self.input_at(argument).is_some()
    }

    /// The arguments that are inputs, each with its position among the arguments.
    pub fn input_arguments(&self) -> impl Iterator<Item = (usize, &Argument)> {
        let arguments = self.signature.entry.arguments.iter().enumerate();
        arguments.filter(|(position, _)| self.is_input(*position))
    }

    pub fn has_unknown_types(&self) -> bool {
        self.input_arguments().any(|(_, argument)| !argument.unknown.is_empty())
    }

    pub fn takes_closure(&self) -> bool {
        self.input_arguments().any(|(position, _)| self.signature.takes_closure(position))
    }

    pub fn has_outputs(&self) -> bool {
        self.target.names.len() > self.target.inputs.len()
    }

    pub fn name_of(&self, argument: usize) -> String {
        let name = self.signature.entry.arguments[argument].name.as_ref();
        name.map_or_else(|| format!("argument {}", argument + 1), ToString::to_string)
    }

    /// The goal with one of its inputs left unbound.
    pub fn goal_without(&self, values: &[Term], input: usize) -> Goal {
        let value = |var: VarId| values.get(var.index()).filter(|_| var.index() != input);
        let term =
            self.target.template.map_vars(|var| value(var).cloned().unwrap_or(Term::Var(var)));
        Goal { module: self.target.predicate.module.clone(), term }
    }

    /// Whether no type of an input had to be guessed.
    pub fn has_declared_types(&self) -> bool {
        self.target.inputs.iter().all(|input| input.declared == input.preferred)
    }

    /// Whether there is a float where only a guess allows one. Most programs on numbers mean integers.
    pub fn has_guessed_float(&self, values: &[Term]) -> bool {
        let is_float = |part: &Term| Kinds::of(part) == Kinds::FLOAT;
        self.target
            .inputs
            .iter()
            .zip(values)
            .any(|(input, value)| input.declared == Type::ANY && value.subterms().any(is_float))
    }
}
