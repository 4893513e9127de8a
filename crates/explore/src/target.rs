//! What one search varies: a goal with holes for its inputs.

use concolog_constraint::Input;
use concolog_engine::{Fixture, Goal};
use concolog_program::{Mode, PredicateKey, Signature};
use concolog_term::{Atom, Term, Type};

use crate::goals::values_in;

/// With more `?` arguments than this, not every mix of `+` and `-` is explored.
const MAX_MIXED_ARGUMENTS: usize = 3;

#[derive(Clone, Debug)]
pub struct Target {
    /// The predicate that is called, or the last of a sequence of calls.
    pub predicate: PredicateKey,
    /// Variable n stands for the nth input. The outputs come after the inputs.
    pub template: Term,
    pub inputs: Vec<Input>,
    /// A name for each variable of the template.
    pub names: Vec<Atom>,
    /// A goal on the inputs, which have the template's variables. Only values that pass it are run.
    pub precondition: Option<Term>,
    /// Its `?` arguments have been taken as `+` or `-`, which leaves out partial terms.
    pub narrowed: bool,
    /// A declared type has terms that are not ground, and that no input stands for.
    pub has_partial_types: bool,
    /// Goals are run even if they take an infinity, NaN, a huge float or an expression for a number.
    /// Otherwise the search only notes that it has left them out.
    pub runs_rare_values: bool,
    /// It does not matter if other inputs on a path raise an arithmetic error.
    pub ignores_errors: bool,
}

/// One argument of a call, before the variables are numbered.
struct Hole {
    input: Option<Input>,
    name: Atom,
}

impl Target {
    /// The targets of an entry. Only a `pure` predicate can have its `?` arguments explored in full.
    pub fn of(signature: &Signature, pure: bool) -> Vec<Target> {
        let modes: Vec<Mode> =
            signature.entry.arguments.iter().map(|argument| argument.mode).collect();
        let typed = |position: usize| signature.entry.arguments[position].declared.is_some();
        let open: Vec<usize> =
            (0..modes.len()).filter(|&position| modes[position] == Mode::Any).collect();
        if open.is_empty() || (pure && !signature.entry.grammar && !open.iter().copied().any(typed))
        {
            return vec![Target::with_modes(signature, &modes)];
        }
        let mixes: Vec<Vec<bool>> = if open.len() <= MAX_MIXED_ARGUMENTS {
            (0..1_usize << open.len())
                .map(|bits| (0..open.len()).map(|n| bits >> n & 1 == 0).collect())
                .collect()
        } else {
            (0..=open.len()).map(|output| (0..open.len()).map(|n| n != output).collect()).collect()
        };
        let narrow = |mix: Vec<bool>| {
            let mut modes = modes.clone();
            for (&position, is_input) in open.iter().zip(mix) {
                modes[position] = if is_input { Mode::In } else { Mode::Out };
            }
            Target { narrowed: true, ..Target::with_modes(signature, &modes) }
        };
        mixes.into_iter().map(narrow).collect()
    }

    fn with_modes(signature: &Signature, modes: &[Mode]) -> Target {
        let entry = &signature.entry;
        let preferred =
            |position: usize| signature.preferred.get(position).cloned().unwrap_or(Type::ANY);
        let hole = |(position, mode): (usize, &Mode)| {
            let argument = &entry.arguments[position];
            let declared = argument.declared.clone().unwrap_or(Type::ANY);
            let input = match mode {
                Mode::In => Some(Input { ground: true, declared, preferred: preferred(position) }),
                Mode::Any => {
                    Some(Input { ground: false, declared: Type::ANY, preferred: Type::ANY })
                }
                Mode::Out => None,
            };
            Hole { input, name: argument.name.clone().unwrap_or_else(|| Atom::new("X")) }
        };
        let mut holes: Vec<Hole> = modes.iter().enumerate().map(hole).collect();
        let mut call =
            Term::callable(&entry.name, (0..holes.len() as u32).map(Term::var).collect::<Vec<_>>());
        if entry.grammar {
            let input = Input {
                ground: true,
                declared: Type::List(Type::ANY.into()),
                preferred: preferred(holes.len()),
            };
            call = Term::compound("phrase", [call, Term::var(holes.len() as u32)]);
            holes.push(Hole { input: Some(input), name: Atom::new("Input") });
        }
        let mut inputs = entry.arguments.iter().zip(modes).filter(|(_, mode)| **mode == Mode::In);
        Target {
            has_partial_types: inputs.any(|(argument, _)| argument.takes_partial_lists()),
            ..Target::numbered(signature.predicate.clone(), &call, holes)
        }
    }

    /// Puts the inputs first. Variable n of `call` is the nth hole.
    fn numbered(predicate: PredicateKey, call: &Term, holes: Vec<Hole>) -> Target {
        let mut order: Vec<usize> = (0..holes.len()).collect();
        order.sort_by_key(|&position| holes[position].input.is_none());
        let template = call.map_vars(|var| {
            Term::var(order.iter().position(|&old| old == var.index()).unwrap_or(0) as u32)
        });
        let names = order.iter().map(|&position| holes[position].name.clone()).collect();
        let inputs = holes.into_iter().filter_map(|hole| hole.input).collect();
        Target { template, inputs, names, ..Target::fixed(predicate, &Term::Nil) }
    }

    /// The one goal, with nothing to vary.
    pub fn fixed(predicate: PredicateKey, goal: &Term) -> Target {
        let template = goal.normalize_vars();
        let names = vec![Atom::new("X"); template.var_limit() as usize];
        Target {
            predicate,
            template,
            inputs: Vec::new(),
            names,
            precondition: None,
            narrowed: false,
            has_partial_types: false,
            runs_rare_values: false,
            ignores_errors: false,
        }
    }

    /// With its inputs held to the types that they should have.
    pub fn typed(&self) -> Target {
        let mut target = self.clone();
        target.inputs.iter_mut().for_each(|input| input.declared = input.preferred.clone());
        target
    }

    /// The one goal that has these inputs.
    pub(crate) fn with_inputs(&self, values: &[Term]) -> Target {
        let goal = self.goal(values).term;
        let name = |var: concolog_term::VarId| {
            self.names.get(var.index()).cloned().unwrap_or_else(|| Atom::new("X"))
        };
        Target {
            names: goal.vars().into_iter().map(name).collect(),
            ..Target::fixed(self.predicate.clone(), &goal)
        }
    }

    /// This call and then `next`, for a program that keeps state. Both must be in one module.
    pub fn then(&self, next: &Target) -> Target {
        let holes = |target: &Target| {
            let names = target.names.iter().enumerate();
            names
                .map(|(n, name)| Hole { input: target.inputs.get(n).cloned(), name: name.clone() })
                .collect::<Vec<_>>()
        };
        let calls = Term::compound(
            ",",
            [self.template.clone(), next.template.shift_vars(self.names.len() as u32)],
        );
        let holes = holes(self).into_iter().chain(holes(next)).collect();
        let first = self.precondition_from(0, calls.var_limit());
        let free = first.as_ref().map_or(0, Term::var_limit).max(calls.var_limit());
        let tests = first.into_iter().chain(next.precondition_from(self.inputs.len(), free));
        let precondition = tests.reduce(|first, second| Term::compound(",", [first, second]));
        Target { precondition, ..Target::numbered(next.predicate.clone(), &calls, holes) }
    }

    /// The call of a grammar with its list, which is its last input, as an output.
    pub fn generating(&self) -> Target {
        let mut target = self.clone();
        target.inputs.pop();
        target.names[target.inputs.len()] = Atom::new("Output");
        target
    }

    /// With another template. The variables after its own stand for these inputs and outputs, and
    /// those that no longer occur are dropped.
    pub(crate) fn rebuilt(&self, template: &Term, more: Vec<(Option<Input>, Atom)>) -> Target {
        let own = self
            .names
            .iter()
            .enumerate()
            .map(|(n, name)| (self.inputs.get(n).cloned(), name.clone()));
        let mut kept = template.vars();
        kept.sort_unstable();
        let holes =
            own.chain(more).enumerate().filter(|(n, _)| kept.iter().any(|var| var.index() == *n));
        let holes = holes.map(|(_, (input, name))| Hole { input, name }).collect();
        let call = template.map_vars(|var| Term::var(kept.partition_point(|it| *it < var) as u32));
        Target { narrowed: self.narrowed, ..Target::numbered(self.predicate.clone(), &call, holes) }
    }

    /// Whether its call is given standard input, files or a working directory.
    pub fn is_supplied(&self) -> bool {
        Fixture::occurs_in(&self.template)
    }

    pub fn is_sequence(&self) -> bool {
        matches!(self.template.as_callable(), Some((",", [_, _])))
    }

    pub(crate) fn last_call(&self) -> &Term {
        if self.is_sequence() { &self.template.args()[1] } else { &self.template }
    }

    /// The calls before the last, with these inputs.
    pub fn earlier_calls(&self, values: &[Term]) -> Option<Goal> {
        let Goal { module, term } = self.is_sequence().then(|| self.goal(values))?;
        Some(Goal { module, term: term.args()[0].clone() })
    }

    pub fn has_open_inputs(&self) -> bool {
        self.inputs.iter().any(|input| !input.ground)
    }

    pub fn symbolic_goal(&self) -> Goal {
        Goal { module: self.predicate.module.clone(), term: self.template.clone() }
    }

    /// The outputs keep their variables, and the values' own variables come after those.
    pub fn goal(&self, values: &[Term]) -> Goal {
        let offset = self.names.len() as u32;
        let term = self.template.map_vars(|var| {
            values.get(var.index()).map_or(Term::Var(var), |value| value.shift_vars(offset))
        });
        Goal { module: self.predicate.module.clone(), term }
    }

    /// The inputs of a call that someone wrote, if they suit the modes. Its outputs are ignored.
    pub fn values_in(&self, call: &Term) -> Option<Vec<Term>> {
        let mut values = vec![Term::Nil; self.inputs.len()];
        let mut pending = vec![(&self.template, call)];
        while let Some((template, term)) = pending.pop() {
            match template.as_var() {
                Some(var) if var.index() < values.len() => values[var.index()] = term.clone(),
                Some(_) => {}
                None if template.compare_root(term).is_eq() => {
                    pending.extend(template.args().iter().zip(term.args()))
                }
                None => return None,
            }
        }
        let values = Term::compound("values", values).normalize_vars().args().to_vec();
        self.allows(&values).then_some(values)
    }

    /// What an answer has for each variable of the template.
    pub(crate) fn values_of_variables(&self, answer: &Term) -> Vec<Term> {
        let mut values = vec![Term::Nil; self.names.len()];
        for (var, value) in
            self.template.vars().into_iter().zip(values_in(&self.template, answer, 0))
        {
            values[var.index()] = value;
        }
        values
    }

    /// Whether the values meet the modes and the declared types.
    pub fn allows(&self, values: &[Term]) -> bool {
        concolog_inputs::allows(&self.inputs, values)
    }

    /// Whether the values are what the program's author had in mind, as far as that can be told.
    pub fn is_well_typed(&self, values: &[Term]) -> bool {
        concolog_inputs::first_ill_typed(&self.inputs, values).is_none()
    }
}
