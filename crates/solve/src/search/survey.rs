//! What is left to decide, and the options for the next guess.

use concolog_term::{Atom, Kinds, Term};

use super::decision::Decision;
use super::samples::Names;
use super::wishes::wish_for;
use crate::store::{
    Agreement, Binding, CLASSES, Cell, Comparison, Constraint, ConstraintId, Fate, Form, Limit,
    Node, Root, Store, Target, Undecided,
};

/// The most constrained of this many negatives is dealt with first.
const NEGATIVES_COMPARED: usize = 8;
const NEGATIVES_TESTED_FOR_SUBSUMPTION: usize = 64;

pub(super) enum Next {
    Fail,
    Choose(Vec<Decision>),
    /// Only numbers and free variables are left.
    Finish,
}

pub(super) struct Survey {
    pub next: Next,
    /// Negatives on numbers alone: in each, some binding must be prevented.
    pub clauses: Vec<Vec<Binding>>,
    /// Comparisons of two numbers in the standard order, and whether they are strict.
    pub orders: Vec<(Undecided, bool)>,
}

pub(super) fn survey(store: &mut Store, names: &Names) -> Survey {
    let mut survey = Survey { next: Next::Finish, clauses: Vec::new(), orders: Vec::new() };
    let mut options =
        members(store, false).or_else(|| survey_negatives(store, names, &mut survey.clauses));
    for id in store.pending_relations().into_iter().rev() {
        match *store.constraint(id) {
            Constraint::OneOf { node, values } if options.is_none() => {
                options = Some(one_of(store, node, values));
            }
            Constraint::Order { left, right, strict } => match store.compare(left, right) {
                Comparison::Decided(ordering)
                    if ordering.is_lt() || ordering.is_eq() && !strict =>
                {
                    store.retire(id);
                }
                Comparison::Decided(_) => options = Some(Vec::new()),
                Comparison::Undecided(place) if store.is_numeric(place) => {
                    survey.orders.push((place, strict));
                }
                Comparison::Undecided(place) => {
                    options = options.or_else(|| Some(order_options(store, id, place)));
                }
            },
            _ => {}
        }
    }
    survey.next = match options.or_else(|| members(store, true)) {
        None => Next::Finish,
        Some(options) if options.is_empty() => Next::Fail,
        Some(options) => Next::Choose(options),
    };
    survey
}

/// The options for a term whose type is still a union. What it was in the last run goes first.
///
/// Those of which nothing else is asked are left to the last, since any member will do for them, and
/// the search would try every mix of those before it gave up on another.
fn members(store: &Store, is_last: bool) -> Option<Vec<Decision>> {
    store.pending_relations().into_iter().rev().find_map(|id| {
        let Constraint::Either { node, union } = *store.constraint(id) else { return None };
        let mut sleepers = store.sleepers(node);
        let is_free = store.variable(node).is_some()
            && std::iter::from_fn(|| sleepers.next(store)).all(|other| other == id);
        if is_free && !is_last {
            return None;
        }
        let parent = wish_for(store, node).and_then(|wish| wish.parent);
        let types = store.fitting_members(node, union);
        let mut members: Vec<usize> = (0..types.len()).collect();
        members.sort_by_cached_key(|&at| !parent.is_some_and(|parent| types[at].admits(parent)));
        Some(members.into_iter().map(|member| Decision::Member(id, member)).collect())
    })
}

/// The options for the most urgent negative, if any needs a guess.
fn survey_negatives(
    store: &mut Store,
    names: &Names,
    clauses: &mut Vec<Vec<Binding>>,
) -> Option<Vec<Decision>> {
    let mut best: Option<(usize, Vec<Decision>)> = None;
    let mut deferred = None;
    let mut compared = 0;
    for variable in store.constrained_variables() {
        let mut sleepers = store.sleepers(variable);
        while compared < NEGATIVES_COMPARED
            && let Some(id) = sleepers.next(store)
        {
            let Some(bindings) = threat(store, id) else { continue };
            match negative_options(store, id, &bindings) {
                Remedy::Numeric => clauses.push(bindings),
                Remedy::Wait(node) => deferred = Some(node),
                Remedy::Options(options) if options.len() < 2 => return Some(options),
                Remedy::Options(options) => {
                    compared += 1;
                    if best.as_ref().is_none_or(|best| bindings.len() < best.0) {
                        best = Some((bindings.len(), options));
                    }
                }
            }
        }
    }
    let fresh_functor = |node| vec![Decision::Expand(node, Root::Functor(names.nth(0), 1))];
    best.map(|best| best.1).or(deferred.map(fresh_functor))
}

/// What a negative would bind, unless it cannot match or a fresh value will defeat it.
fn threat(store: &mut Store, id: ConstraintId) -> Option<Vec<Binding>> {
    let Constraint::Differ(equations) = *store.constraint(id) else { return None };
    let Some(bindings) = store.trial(equations) else {
        store.retire(id);
        return None;
    };
    if bindings.iter().any(|binding| store.is_avoidable(binding)) {
        store.retire(id);
        store.park(id, &bindings);
        return None;
    }
    Some(bindings)
}

pub(super) fn has_subsuming_negative(store: &mut Store) -> bool {
    let mut negatives = Vec::new();
    for variable in store.constrained_variables().into_iter().filter(|&node| store.is_open(node)) {
        let mut sleepers = store.sleepers(variable);
        let ids = std::iter::from_fn(|| sleepers.next(store));
        negatives.extend(ids.take(NEGATIVES_TESTED_FOR_SUBSUMPTION));
    }
    negatives.into_iter().any(|id| match *store.constraint(id) {
        Constraint::Differ(equations) => store.subsumes_a_positive(equations),
        _ => false,
    })
}

enum Remedy {
    Numeric,
    /// It hangs on a deferred variable, which other guesses may yet give a functor.
    Wait(Node),
    Options(Vec<Decision>),
}

fn negative_options(store: &Store, id: ConstraintId, bindings: &[Binding]) -> Remedy {
    let ground = || bindings.iter().filter(|binding| !store.is_open(binding.node));
    let mut involved = ground().flat_map(|binding| match binding.target {
        Target::Variable(other) => [binding.node, other],
        _ => [binding.node; 2],
    });
    if let Some(node) = involved.find(|&node| !store.kinds(node).is_within(Kinds::NUMBER)) {
        return Remedy::Options(label(store, node));
    }
    match ground().next() {
        None => open_options(store, bindings),
        Some(_) if ground().count() == bindings.len() => Remedy::Numeric,
        Some(Binding { node, target }) => {
            let accept = match target {
                Target::Variable(other) => Decision::Equal(*node, *other),
                Target::Root(root) => Decision::Expand(*node, root.clone()),
                Target::Unnamed => Decision::GiveUp,
            };
            Remedy::Options(vec![Decision::Avoid(id, *node, target.clone()), accept])
        }
    }
}

/// The options for a ground variable that cannot be fresh.
fn label(store: &Store, node: Node) -> Vec<Decision> {
    if let Some(Limit::OneOf(values)) = store.variable(node).map(|variable| variable.limit) {
        return one_of(store, node, values);
    }
    classes(store, node, Kinds::NONE)
}

fn one_of(store: &Store, node: Node, values: &[Term]) -> Vec<Decision> {
    let parent = store.variable(node).and_then(|variable| variable.parent);
    let (kept, others): (Vec<&Term>, Vec<&Term>) =
        values.iter().partition(|&value| Some(value) == parent);
    kept.into_iter().chain(others).map(|value| Decision::Is(node, value.clone())).collect()
}

/// One option for each class that the node may be in, the most natural first.
fn classes(store: &Store, node: Node, neighbour: Kinds) -> Vec<Decision> {
    let (kinds, variable) = (store.kinds(node), store.variable(node));
    let liked = match variable {
        Some(variable) if variable.is_word => [Kinds::COMPOUND; 3],
        _ if !kinds.intersects(Kinds::NUMBER | Kinds::TEXT) => [Kinds::NIL; 3],
        _ => {
            let wish = wish_for(store, node);
            let preferred = wish.map_or(Kinds::ANY, |wish| wish.preferred.kinds());
            [preferred, neighbour, wish.and_then(|wish| wish.parent).map_or(Kinds::ANY, Kinds::of)]
        }
    };
    let mut classes: Vec<Kinds> =
        CLASSES.into_iter().filter(|class| class.intersects(kinds)).collect();
    classes.sort_by_key(|class| {
        (liked.map(|liked| !class.intersects(liked)), *class == Kinds::STRING)
    });
    let is_tag = variable.is_some_and(|variable| matches!(variable.limit, Limit::Tag));
    let option = |class| match class {
        Kinds::STRING if is_tag => Decision::Is(node, Term::string("")),
        Kinds::ATOM if is_tag => Decision::Is(node, Term::atom("")),
        _ => Decision::Restrict(node, class),
    };
    classes.into_iter().map(option).collect()
}

/// A negative stops matching only if a variable that it binds gets a value, or two of them become one.
fn open_options(store: &Store, bindings: &[Binding]) -> Remedy {
    let (mut silent, mut agreeing, mut waiting) = (None, None, None);
    for Binding { node, target } in bindings {
        let (node, fate) = (*node, store.fate(*node));
        if fate == Fate::Kept {
            continue;
        }
        match store.agreement(node) {
            Agreement::Clash => {}
            Agreement::Silent if fate == Fate::Deferred => waiting = Some(node),
            Agreement::Silent => silent = silent.or(Some(node)),
            Agreement::On(root) => {
                let defeats = matches!(target, Target::Root(other) if *other != root);
                let mut options = vec![Decision::Expand(node, root)];
                options.extend((fate == Fate::Undecided).then_some(Decision::Keep(node)));
                if defeats {
                    return Remedy::Options(options);
                }
                agreeing = agreeing.or(Some(options));
            }
        }
    }
    let ground_or_not = |node| {
        let fates = [Fate::Kept, Fate::Deferred].map(|fate| Decision::IfTied(node, fate));
        [Decision::Ground(node)].into_iter().chain(fates).collect()
    };
    match (silent.map(ground_or_not).or(agreeing), waiting) {
        (Some(options), _) => Remedy::Options(options),
        (None, Some(node)) => Remedy::Wait(node),
        (None, None) => Remedy::Options(match store.aliasable_pair(bindings) {
            Some((left, right)) => vec![Decision::Alias(left, right), Decision::Apart(left, right)],
            None => Vec::new(),
        }),
    }
}

fn order_options(store: &Store, id: ConstraintId, place: Undecided) -> Vec<Decision> {
    let Undecided { left, right, .. } = place;
    for (node, other) in [(left, right), (right, left)] {
        let (first, last) = store.classes(node);
        match store.variable(node).map(|variable| variable.limit) {
            Some(Limit::OneOf(values)) => return one_of(store, node, values),
            _ if first != last => return classes(store, node, store.kinds(other)),
            _ => {}
        }
    }
    let (node, other) = if store.variable(left).is_some() { (left, right) } else { (right, left) };
    match CLASSES[store.classes(node).0] {
        Kinds::NUMBER => vec![Decision::Precede(id, left, right), Decision::Equal(left, right)],
        Kinds::COMPOUND if store.variable(node).is_some() => functors(store, node, other),
        Kinds::COMPOUND => {
            let lists = [left, right].into_iter().filter_map(|node| arguments_of(store, node));
            let unknown =
                lists.map(|list| store.list_end(list).1).find(|&end| store.variable(end).is_some());
            unknown.map_or(vec![Decision::GiveUp], |end| label(store, end))
        }
        _ => vec![Decision::Spell(node)],
    }
}

/// The list of arguments of a compound that came from `=../2`.
fn arguments_of(store: &Store, node: Node) -> Option<Node> {
    matches!(store.cell(node), Cell::Structure { form: Form::Parts, .. })
        .then(|| store.args(node)[1])
}

/// Functors for a compound that is compared with others: theirs, the next after each, and two extremes.
fn functors(store: &Store, node: Node, other: Node) -> Vec<Decision> {
    let bounds = [other].into_iter().chain(store.compared_with(node));
    let mut roots: Vec<Root> = Vec::new();
    for root in bounds.filter_map(|bound| store.root(bound)) {
        if let Root::Functor(name, arity) = &root
            && !roots.contains(&root)
        {
            let next = Root::Functor(format!("{name}a").into(), *arity);
            roots.extend([root, next]);
        }
    }
    let least = arguments_of(store, other).map_or(0, |list| store.list_end(list).0);
    let widest = roots.iter().map(Root::arity).fold(least, usize::max);
    roots.extend([Root::Functor(Atom::new("f"), widest + 1), Root::Functor(Atom::new("a"), 1)]);
    roots.into_iter().map(|root| Decision::Expand(node, root)).chain([Decision::GiveUp]).collect()
}
