//! Inputs that the program makes itself: `empty_heap(H0), add_to_heap(H0, 3, a, H), min_of_heap(H, P, K)`.
//!
//! A chain begins with a call that needs no such value, and goes on with calls that take one and give
//! the next. All its other arguments are symbolic.

use concolog_inputs::cost;
use concolog_program::{PredicateKey, Signature};
use concolog_term::{Kinds, Term, Type};

use crate::goals::mentions;
use crate::{Campaign, Observer, Plan, Purpose, Role, Subject, Target};

/// These change a value in place.
const SETTERS: [&str; 5] = ["setarg", "nb_setarg", "nb_linkarg", "b_set_dict", "nb_set_dict"];
const MAX_STARTS: usize = 3;
/// The most inputs of a chain's first call that it starts from.
const MAX_SEEDS: usize = 24;

/// A call in a chain.
#[derive(Clone)]
struct Link {
    target: Target,
    /// The inputs that take the value.
    takes: Vec<usize>,
    /// The variable that has it afterwards. For a change in place, that is an input.
    gives: usize,
}

/// A first link, and the inputs with which it succeeds.
struct Start {
    link: Link,
    inputs: Vec<Vec<Term>>,
    values: Vec<Term>,
}

/// The calls for one kind of value.
struct Makers {
    firsts: Vec<(PredicateKey, usize)>,
    starts: Vec<Link>,
    steps: Vec<Link>,
}

impl Makers {
    fn of(plan: &Plan, signature: &Signature, position: usize) -> Makers {
        let mut all = plan.analysis.producers(signature, position);
        all.retain(|(it, _)| it.predicate.module == signature.predicate.module);
        let firsts = all.iter().map(|(it, output)| (it.predicate.clone(), *output)).collect();
        let mut makers = Makers { firsts, starts: Vec::new(), steps: Vec::new() };
        for (producer, output) in &all {
            let subject = plain_subject(plan, producer);
            let gives = subject.arguments(&subject.target.template)[*output].as_var();
            let takes = makers.taken_by(plan, &subject);
            let links = if takes.is_empty() { &mut makers.starts } else { &mut makers.steps };
            let target = subject.target.typed();
            // A name can mislead: `set_to_list(+Set, -OrdSet)` gives no set.
            let is_list = |kind: &Type| matches!(kind, Type::List(_));
            let is_other =
                is_list(&producer.preferred[*output]) && !is_list(&signature.preferred[position]);
            links.extend(gives.filter(|_| takes.is_empty() || !is_other).map(|var| Link {
                target,
                takes,
                gives: var.index(),
            }));
        }
        for task in plan.tasks.iter().filter(|it| it.predicate.module == signature.predicate.module)
        {
            if !makers.starts.is_empty()
                && plan.clauses_of(task).any(|clause| mentions(&clause.rule.body, &SETTERS))
            {
                let subject = plain_subject(plan, &task.signatures[0]);
                let (takes, target) = (makers.taken_by(plan, &subject), subject.target.typed());
                let link = takes.first().copied().map(|gives| Link { target, takes, gives });
                makers.steps.extend(link);
            }
        }
        makers.starts.truncate(MAX_STARTS);
        // Those that add something come first.
        makers.steps.sort_by_key(|it| (it.target.inputs.len() == it.takes.len(), it.takes.len()));
        makers
    }

    /// The subject's inputs that are of this kind.
    fn taken_by(&self, plan: &Plan, subject: &Subject) -> Vec<usize> {
        let is_ours = |(it, output): &(Signature, usize)| {
            self.firsts.iter().take(1).any(|first| *first == (it.predicate.clone(), *output))
        };
        let arguments = subject.arguments_and_list().enumerate();
        let inputs = arguments.filter_map(|(position, it)| Some((position, it.as_var()?.index())));
        inputs
            .filter(|(_, input)| *input < subject.target.inputs.len())
            .filter(|(at, _)| plan.analysis.producers(&subject.signature, *at).iter().any(is_ours))
            .map(|(_, input)| input)
            .collect()
    }

    /// The steps of each chain, the shortest first.
    fn shapes(&self) -> Vec<Vec<&Link>> {
        let mut shapes = vec![Vec::new()];
        let Some((adding, others)) = self.steps.split_first() else { return shapes };
        shapes.extend([1, 3, 2].map(|count| vec![adding; count]));
        shapes.extend(others.iter().map(|other| vec![adding, adding, other]));
        shapes.push(vec![adding; 6]);
        shapes
    }
}

fn plain_subject(plan: &Plan, signature: &Signature) -> Subject {
    Subject::all(plan, 0, signature, Target::of(signature, false)).remove(0)
}

/// Calls, and for some of their inputs the variable of an earlier call that stands in their place.
#[derive(Default)]
struct Chain<'c> {
    calls: Vec<&'c Target>,
    joints: Vec<(Place, Place)>,
}

/// A call's position, and a variable of its template.
type Place = (usize, usize);

impl<'c> Chain<'c> {
    /// Adds the calls that make one value, and gives its place. A link's further values are made briefly.
    fn make(&mut self, start: &'c Link, steps: &[&'c Link]) -> Place {
        let (link, earlier) = steps.split_last().map_or((start, steps), |(it, rest)| (*it, rest));
        let lengths = [earlier.len()].into_iter().chain(std::iter::repeat(earlier.len().min(1)));
        let taken = link.takes.iter().zip(lengths);
        let taken = Vec::from_iter(taken.map(|(&it, n)| (it, self.make(start, &earlier[..n]))));
        let call = self.calls.len();
        self.calls.push(&link.target);
        self.joints.extend(taken.iter().map(|&(input, source)| ((call, input), source)));
        let in_place = taken.iter().find(|(input, _)| *input == link.gives);
        in_place.map_or((call, link.gives), |(_, source)| *source)
    }

    fn target(&self) -> Option<Target> {
        let whole = self.calls.iter().copied().cloned().reduce(|first, next| first.then(&next))?;
        // The inputs of all calls come first, and then their outputs.
        let var = |(call, var): Place| {
            let (earlier, own) = (self.calls[..call].iter(), self.calls[call].inputs.len());
            let inputs: usize = earlier.clone().map(|it| it.inputs.len()).sum();
            let outputs = earlier.map(|it| it.names.len()).sum::<usize>() - inputs;
            if var < own { inputs + var } else { whole.inputs.len() + outputs + var - own }
        };
        let template = whole.template.map_vars(|old| {
            let joint = self.joints.iter().find(|(input, _)| var(*input) == old.index());
            joint.map_or(Term::Var(old), |(_, source)| Term::var(var(*source) as u32))
        });
        Some(whole.rebuilt(&template, Vec::new()))
    }
}

fn start(campaign: &mut Campaign, link: &Link, budget: u64) -> Option<Start> {
    let target = &link.target;
    let seeds = campaign.plan.examples.iter().filter_map(|call| target.values_in(call)).collect();
    let mut made = Vec::new();
    campaign.search_aside((target.clone(), seeds), budget, |found| {
        let answer = found.run.answers.first().filter(|_| found.new_path && !found.run.unstable);
        let pairs = answer.into_iter().flat_map(|it| target.values_of_variables(&it.term));
        made.extend(pairs.skip(link.gives).take(1).map(|value| (found.values.clone(), value)));
    });
    made.sort_by_cached_key(|(inputs, _)| cost(inputs));
    let stride = made.len().div_ceil(MAX_SEEDS).max(1);
    let (inputs, values): (Vec<_>, _) = made.into_iter().step_by(stride).unzip();
    (!inputs.is_empty()).then(|| Start { link: link.clone(), inputs, values })
}

/// Whether its inside is the module's own affair, as that of a heap is and that of a date is not.
fn is_opaque(plan: &Plan, makers: &Makers, starts: &[Start]) -> bool {
    let values = || starts.iter().flat_map(|start| &start.values);
    let root = |value: &Term| value.as_callable().map(|(name, args)| (name.to_owned(), args.len()));
    let is_list = |value: &Term| value.as_cons().is_some() || *value == Term::Nil;
    let is_nested =
        |value: &Term| value.args().iter().any(|it| !it.args().is_empty() || is_list(it));
    let has_empty_one = starts.iter().any(|start| start.link.target.inputs.is_empty());
    let has_one_root = values().all(|value| values().next().map(root) == Some(root(value)));
    let mut written = plan.examples.iter().flat_map(Term::args);
    !values().any(is_list)
        && (has_empty_one && !makers.steps.is_empty() || has_one_root && values().any(is_nested))
        && !written.any(|it| !it.args().is_empty() && values().any(|own| root(own) == root(it)))
}

/// Comes before the entry is called with bare terms, which it then may not have to be.
pub(super) fn opaque(campaign: &mut Campaign, observer: &mut dyn Observer) {
    search(campaign, true, observer);
}

/// A parser's results for an evaluator, say, or a printer's for a parser.
pub(super) fn others(campaign: &mut Campaign, observer: &mut dyn Observer) {
    search(campaign, false, observer);
}

fn search(campaign: &mut Campaign, wants_opaque: bool, observer: &mut dyn Observer) {
    let (plan, tuning) = (campaign.plan, campaign.options().tuning.clone());
    let mut entries = Vec::from_iter(campaign.entries().map(|(entry, _)| entry));
    entries.retain(|entry| !campaign.opaque.contains(entry));
    for entry in entries {
        let signature = campaign.signatures[entry].clone();
        let mut subjects = Subject::all(plan, entry, &signature, Target::of(&signature, false));
        // Where `?` allows it, a result is left to the call.
        subjects.sort_by_key(|it| (!it.is_input(0), it.target.inputs.len()));
        for position in 0..signature.preferred.len() {
            let is_given = |it: &&Subject| {
                let var = it.arguments_and_list().nth(position).and_then(Term::as_var);
                it.role == Role::Plain
                    && var.is_some_and(|var| var.index() < it.target.inputs.len())
            };
            let may_be_opaque = signature.preferred[position].kinds().intersects(Kinds::COMPOUND)
                && !matches!(signature.preferred[position], Type::List(_));
            let is_wanted = if wants_opaque { may_be_opaque } else { campaign.lacks_clauses() };
            let Some(subject) = subjects.iter().find(is_given).filter(|_| is_wanted) else {
                continue;
            };
            let makers = Makers::of(plan, &signature, position);
            let budget = tuning.maker_work * if wants_opaque { 1 } else { 4 };
            let starts = makers.starts.iter().filter_map(|link| start(campaign, link, budget));
            let starts = Vec::from_iter(starts);
            if !starts.is_empty() && (!wants_opaque || is_opaque(plan, &makers, &starts)) {
                search_chains(campaign, subject, (&makers, &starts), wants_opaque, observer);
                campaign.opaque.extend(wants_opaque.then_some(entry));
                break;
            }
        }
    }
}

fn search_chains(
    campaign: &mut Campaign,
    subject: &Subject,
    (makers, starts): (&Makers, &[Start]),
    is_opaque: bool,
    observer: &mut dyn Observer,
) {
    let (plan, options) = (campaign.plan, campaign.options().clone());
    let takes = makers.taken_by(plan, subject);
    let last = Link { target: subject.target.clone(), gives: 0, takes };
    let mut sampler = options.sampler(0, &campaign.survey.worker.constants);
    let (shapes, none) = (makers.shapes(), Vec::new());
    let mut chains = Vec::from_iter(starts.iter().map(|start| (start, &none)));
    chains.extend(shapes[1..].iter().map(|steps| (&starts[0], steps)));
    // A container is worth a test with several items, even if one covers all.
    let least = if is_opaque { starts.len() + 2 } else { 0 };
    for (number, (start, steps)) in chains.into_iter().take(options.tuning.chains).enumerate() {
        if number >= least && !campaign.lacks_clauses() && campaign.is_for_tests() {
            return;
        }
        let mut chain = Chain::default();
        chain.make(&start.link, &[&steps[..], &[&last]].concat());
        let Some(target) = chain.target() else { return };
        let seed = |first: &Vec<Term>| {
            let rest = sampler.values(&target.inputs[first.len()..], 2);
            [&first[..], &rest].concat()
        };
        let seeds = start.inputs.iter().map(seed).collect();
        // That one call's result suits the next is only a guess, unless the value is opaque.
        let purpose = if is_opaque { Purpose::Further } else { Purpose::MadeUp };
        let subject = subject.called_as(plan, target, purpose);
        campaign.add_within(vec![(subject, seeds)], options.tuning.chain_work, observer);
    }
}
