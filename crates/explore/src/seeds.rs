//! The first goals of a search: what people have written, and what the program has or has done.

use concolog_program::{Mode, Signature};
use concolog_term::Term;

use crate::{Campaign, Subject, Target, Until};

impl Campaign<'_, '_> {
    /// Takes calls that the program makes of the task's predicate for first goals. They show its mode better
    /// than a guess does.
    pub fn learn_from(&mut self, calls: Vec<Term>) {
        let guess = &self.signatures[0];
        let mut entry = guess.entry.clone();
        for (position, argument) in entry.arguments.iter_mut().enumerate() {
            let given = calls.iter().filter(|call| call.args()[position].is_ground()).count();
            if !calls.is_empty() {
                argument.mode = if 2 * given >= calls.len() { Mode::In } else { Mode::Out };
            }
        }
        if guess.inferred && entry != guess.entry {
            let seen = self.plan.analysis.with_modes(&guess.predicate, entry);
            self.signatures[0] = Signature { inferred: true, ..seen };
        }
        let is_grammar = self.signatures[0].entry.grammar;
        let as_called = |call: Term| match call.as_callable() {
            Some((name, [arguments @ .., list, _])) if is_grammar => {
                Term::compound("phrase", [Term::callable(name, arguments), list.clone()])
            }
            _ => call,
        };
        self.seen_calls = calls.into_iter().map(as_called).collect();
    }

    pub(crate) fn seeds(&self, subject: &Subject, target: &Target) -> Vec<Vec<Term>> {
        let (options, plain) =
            (self.options(), Target { inputs: target.inputs.clone(), ..subject.target.clone() });
        let answers = self.of_entry(subject.entry).flat_map(|(_, it)| &it.answers);
        let calls = self.plan.first_goal.iter().chain(&self.plan.examples).chain(&self.seen_calls);
        let calls = calls.chain(answers.take(options.tuning.answers_as_seeds));
        let mut seeds: Vec<Vec<Term>> = calls.filter_map(|call| plain.values_in(call)).collect();
        let mut others = self.with_known_values(subject);
        if options.until == Until::Stalled {
            others.extend(options.sampler(0, &[]).edges(&target.inputs, options.tuning.edge_goals));
        }
        others.retain(|it| target.allows(it) && options.is_within_depth(it));
        seeds.extend(others);
        seeds
    }

    /// Sampled inputs, with the program's own values for each argument that it has some for.
    fn with_known_values(&self, subject: &Subject) -> Vec<Vec<Term>> {
        let (inputs, options) = (&subject.target.inputs, self.options());
        let mut known = vec![Vec::new(); inputs.len()];
        for (position, argument) in subject.arguments_and_list().enumerate() {
            if let Some(own) = argument.as_var().and_then(|var| known.get_mut(var.index())) {
                *own = self.plan.analysis.known_values(&subject.signature.predicate, position);
            }
        }
        let count = known.iter().map(Vec::len).max().unwrap_or(0);
        let mut sampler = options.sampler(0, &self.survey.worker.constants);
        let seed = |n: usize| {
            let sampled = sampler.values(inputs, 2).into_iter().zip(&known);
            let values =
                sampled.map(|(value, own)| own.iter().cycle().nth(n).cloned().unwrap_or(value));
            Vec::from_iter(values)
        };
        let mut seeds = Vec::from_iter((0..count.min(options.tuning.known_values)).map(seed));
        seeds.retain(|values| subject.target.is_well_typed(values));
        seeds
    }
}
