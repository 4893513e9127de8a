//! The ways in which an entry is called.

use concolog_engine::Goal;
use concolog_explore::{Sampler, Target};
use concolog_program::{Argument, Mode, Signature};
use concolog_suite::Plan;
use concolog_term::{Kinds, Term, Type, VarId};

use crate::lab::with_subterm;
use crate::{Options, goals};

/// The most outputs of one entry that are tried bound, each in its turn.
const MAX_BOUND_OUTPUTS: usize = 3;
/// The integers that are tried in the first few places of an input that hold one.
const EDGES: [i64; 3] = [-1, 0, 101];
const MAX_EDGES: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Plain,
    Property,
    /// The `-` argument at this position is given, as the input at that one.
    BoundOutput {
        argument: usize,
        input: usize,
    },
}

#[derive(Clone)]
pub(crate) struct Subject {
    /// The position of its entry in the report.
    pub entry: usize,
    pub signature: Signature,
    pub target: Target,
    pub role: Role,
    /// A goal on the template's variables, which tests the inputs whose types are not understood.
    pub precondition: Option<Term>,
}

impl Subject {
    /// One for each mix of modes. A `?` argument is taken as `+` and as `-`, since the calls of a
    /// run with partial inputs cannot be compared.
    pub fn all(entry: usize, signature: &Signature, role: Role) -> Vec<Subject> {
        let subject = |target| Subject {
            entry,
            signature: signature.clone(),
            target,
            role,
            precondition: None,
        };
        Target::of(signature, false).into_iter().map(subject).collect()
    }

    pub fn with_bound_outputs(entry: usize, signature: &Signature) -> Vec<Subject> {
        let arguments = signature.entry.arguments.iter().enumerate();
        let outputs = arguments.filter(|(_, it)| it.mode == Mode::Out && !it.must_be_unbound);
        let mut subjects = Vec::new();
        for (argument, _) in outputs.take(MAX_BOUND_OUTPUTS) {
            let mut bound = signature.clone();
            bound.entry.arguments[argument].mode = Mode::In;
            for subject in Subject::all(entry, &bound, Role::Plain) {
                let input = subject.arguments(&subject.target.template)[argument].as_var();
                let role = input.map(|var| Role::BoundOutput { argument, input: var.index() });
                subjects.extend(role.map(|role| Subject { role, ..subject }));
            }
        }
        subjects
    }

    /// One for each set of outputs that a caller may bind, the empty set first. They may be too many.
    pub fn with_each_set_bound(entry: usize, signature: &Signature) -> Option<Vec<Subject>> {
        let arguments = signature.entry.arguments.iter().enumerate();
        let outputs = arguments.filter(|(_, it)| it.mode == Mode::Out && !it.must_be_unbound);
        let outputs: Vec<usize> = outputs.map(|(position, _)| position).collect();
        let subjects = |set: usize| {
            let mut bound = signature.clone();
            let mut last = None;
            for (_, &output) in outputs.iter().enumerate().filter(|(n, _)| set >> n & 1 == 1) {
                (bound.entry.arguments[output].mode, last) = (Mode::In, Some(output));
            }
            let mut subjects = Subject::all(entry, &bound, Role::Plain);
            for (subject, argument) in subjects.iter_mut().filter_map(|it| Some((it, last?))) {
                let input = subject.input_at(argument).unwrap_or_default();
                subject.role = Role::BoundOutput { argument, input };
            }
            subjects
        };
        (outputs.len() <= MAX_BOUND_OUTPUTS)
            .then(|| (0..1 << outputs.len()).flat_map(subjects).collect())
    }

    /// The entry's arguments in the template, in a goal or in an answer.
    pub fn arguments<'t>(&self, call: &'t Term) -> &'t [Term] {
        match call.args() {
            [body, _] if self.signature.entry.grammar => body.args(),
            arguments => arguments,
        }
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

    /// The target, with its inputs held to the types that they should have.
    pub fn typed_target(&self) -> Target {
        let mut target = self.target.clone();
        target.inputs.iter_mut().for_each(|input| input.declared = input.preferred.clone());
        target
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

    /// What `check` explores. For a bound output the path also tells whether the unbound call gives it.
    pub fn search_target(&self) -> Target {
        self.searched(self.typed_target())
    }

    /// The same with no guessed type. Only a search of this can be complete for the declared types.
    pub fn unguessed_target(&self) -> Target {
        self.searched(self.target.clone())
    }

    fn searched(&self, mut target: Target) -> Target {
        let call = target.template.clone();
        target.runs_rare_values = self.role == Role::Property;
        target.template = match self.role {
            Role::Plain => call,
            Role::Property => match (&self.precondition, Term::compound("once", [call])) {
                (Some(test), call) => goals::if_then_else(test.clone(), call, Term::atom("true")),
                (None, call) => call,
            },
            Role::BoundOutput { input, .. } => {
                let apart = |index: usize| Term::var((index + target.names.len()) as u32);
                let is_kept = |index: usize| index < target.inputs.len() && index != input;
                let unbound = call.map_vars(|var| {
                    if is_kept(var.index()) { Term::Var(var) } else { apart(var.index()) }
                });
                let same = Term::compound("=", [apart(input), Term::var(input as u32)]);
                let always = || Term::atom("true");
                goals::all([
                    goals::if_then_else(goals::all([unbound, same]), always(), always()),
                    call,
                ])
            }
        };
        target
    }

    /// The inputs of the calls that people have written, and some at the edges of their types.
    pub fn seeds(&self, plan: &Plan, options: &Options) -> Vec<Vec<Term>> {
        let target = self.typed_target();
        let calls = plan.first_goal.iter().chain(&plan.examples);
        let mut edges = edge_inputs(&target, options.search.seed);
        let depth = options.search.depth.unwrap_or(u32::MAX);
        edges.retain(|values| target.allows(values) && values.iter().all(|it| it.depth() <= depth));
        calls.filter_map(|call| target.values_in(call)).chain(edges).collect()
    }
}

/// Sampled inputs with one integer at an edge. No flip leads below a base case that tests for
/// equality, since the path goes on in the same way above it.
fn edge_inputs(target: &Target, seed: u64) -> Vec<Vec<Term>> {
    let whole = Term::compound("values", Sampler::new(seed, &[]).values(target, 1));
    let integers = whole.subterms().enumerate().filter(|(_, part)| part.as_int().is_some());
    let edges = integers.take(MAX_EDGES).flat_map(|(position, _)| {
        EDGES.map(|edge| with_subterm(&whole, position, Term::int(edge)).args().to_vec())
    });
    edges.collect()
}
