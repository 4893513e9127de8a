//! Goals and clauses that are wrong in every mode, as their text shows.

use concolog_explore::Plan;
use concolog_program::{PredicateKey, Program, SourceClause};
use concolog_term::{Term, subsumes, unifiable};
use rustc_hash::FxHashMap;

use crate::{Finding, Kind, Place, hints};

type Clauses<'p> = FxHashMap<&'p PredicateKey, Vec<&'p SourceClause>>;

/// The goals that the clause cannot do without, and those of the branches of its conditionals.
fn needed_goals(body: &Term) -> Vec<&Term> {
    let (mut goals, mut pending) = (Vec::new(), vec![body]);
    while let Some(goal) = pending.pop() {
        match goal.as_callable() {
            Some(("," | ";", parts @ [_, _])) => pending.extend(parts.iter().rev()),
            Some(("->" | "*->", [_, then])) => pending.push(then),
            _ => goals.push(goal),
        }
    }
    goals
}

fn never_succeeds(
    program: &Program,
    clause: &SourceClause,
    goal: &Term,
    clauses: &Clauses,
) -> Option<Finding> {
    let (name, args) = goal.as_callable()?;
    let key = PredicateKey { name: name.into(), arity: args.len(), ..clause.predicate.clone() };
    let (why, hint) = match (clauses.get(&key), name, args) {
        (None, ..) if hints::reassigned(goal).is_some() => (
            "one variable stands for both its input and its result",
            hints::of_reassignment(clause, hints::reassigned(goal)?),
        ),
        (None, "member" | "select", [_, Term::String(text), ..])
        | (None, "append", [Term::String(text), _, _]) => {
            ("a string is no list", hints::of_string(text))
        }
        (Some(own), ..) => {
            let matches = |goal: &Term| {
                own.iter().any(|it| unifiable(&it.rule.head.shift_vars(goal.var_limit()), goal))
            };
            let as_atoms = goal.rewrite(|part| {
                if let Term::String(text) = part { Some(Term::atom(text)) } else { None }
            });
            let Some(Term::String(text)) = goal.subterms().find(|it| matches!(it, Term::String(_)))
            else {
                return None;
            };
            if own[0].dynamic || matches(goal) || !matches(&as_atoms) {
                return None;
            }
            ("its clauses have atoms where it has a string", hints::of_string(text))
        }
        _ => return None,
    };
    let place = Place { clause: clause.label, span: clause.span_of(goal) };
    let finding = Finding::new(
        Kind::NeverSucceeds,
        place,
        place.identity(program),
        "this goal never succeeds".to_owned(),
    );
    Some(
        Finding { hint: Some(hint), ..finding }
            .expecting(format!("a goal that can succeed, but {why}")),
    )
}

/// `discount(Who) :- !, student(Who).` leaves no call to the clauses after it.
fn behind_a_cut(
    program: &Program,
    clause: &SourceClause,
    own: &[&SourceClause],
) -> Option<Finding> {
    let cuts = |it: &&&SourceClause| {
        let mut vars = Vec::from_iter(it.rule.head.args().iter().map(Term::as_var));
        vars.sort_unstable();
        vars.dedup();
        let takes_all = vars.len() == it.predicate.arity && !vars.contains(&None);
        takes_all
            && it.rule.guard.is_none()
            && it.rule.body.conjuncts()[0] == &Term::atom("!")
            && it.rule.body != Term::atom("!")
            && subsumes(&it.rule.head, &clause.rule.head.shift_vars(it.rule.head.var_limit()))
    };
    let earlier = own.iter().take_while(|it| it.label < clause.label).find(cuts)?;
    let (place, line) = (Place::of_head(clause), Place::of_head(earlier).line(program));
    let message = format!("this clause of {} is never reached", clause.predicate);
    let finding = Finding::new(Kind::DeadClause, place, place.identity(program), message)
        .expecting(format!(
            "some call to reach it, but the clause at line {line} takes every call and cuts at once"
        ));
    Some(Finding {
        hint: Some("put that cut after the goals which decide on its clause".to_owned()),
        ..finding
    })
}

/// Of the code that the entries may run.
pub(super) fn findings(plan: &Plan) -> Vec<Finding> {
    let (program, mut clauses) = (plan.program, Clauses::default());
    program
        .clauses
        .iter()
        .for_each(|clause| clauses.entry(&clause.predicate).or_default().push(clause));
    let mut reached = Vec::from_iter(
        plan.tasks.iter().flat_map(|task| plan.clauses_of(task)).filter(|it| !it.dynamic),
    );
    reached.sort_by_key(|clause| clause.label);
    reached.dedup_by_key(|clause| clause.label);
    let mut found = Vec::new();
    for own in reached.chunk_by(|first, second| first.predicate == second.predicate) {
        // A large table has no cut, and would take long.
        let rules =
            Vec::from_iter(own.iter().copied().filter(|it| it.rule.body != Term::atom("true")));
        found.extend(own.iter().find_map(|clause| behind_a_cut(program, clause, &rules)));
        for clause in rules {
            let goals = needed_goals(&clause.rule.body).into_iter();
            found.extend(goals.filter_map(|goal| never_succeeds(program, clause, goal, &clauses)));
        }
    }
    found
}
