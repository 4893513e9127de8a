//! `concolog trace`.

use concolog_paper::{Clause, Names, Outcome, derive, render};
use concolog_project::{Clock, Project};
use concolog_term::Term;

use crate::Verdict;
use crate::arguments::Trace;
use crate::terminal::print;

pub fn trace(arguments: &Trace) -> Verdict {
    let project = Project::open(
        std::slice::from_ref(&arguments.file),
        arguments.setup.add_to(crate::settings::base(false)),
    )?;
    let options =
        project.settings.load_options(Clock::start(None, &project.settings.cancelled).after(1.0));
    let (machine, program) = project.load(project.files(), &options)?;
    let goal =
        project.read_argument("GOAL", &arguments.goal, &program.operators, &program.flags)?;
    // The paper has no rule for `=>`, so a call of such a predicate ends the trace.
    let clauses = program.clauses.iter().filter(|clause| clause.rule.guard.is_none());
    let mut rules = concolog_paper::Program::new(clauses.map(|clause| Clause {
        label: clause.label.0,
        head: clause.rule.head.clone(),
        body: clause.rule.body.clone(),
    }));
    for predicate in machine.empty_predicates() {
        rules.declare(&predicate.name, predicate.arity);
    }
    let clause_names =
        program.clauses.iter().map(|clause| (clause.label.0, clause.source.names.clone()));
    let names = Names { goal: goal.names, clauses: clause_names.collect() };
    let derivation =
        derive(&rules, &without_phrase(&goal.term).unwrap_or(goal.term), arguments.max_steps);
    print(&render(&rules, &derivation, &names, &program.operators))?;
    Ok(derivation.outcome == Outcome::Success)
}

/// The call of a grammar rule's predicate that `phrase/2,3` stands for.
fn without_phrase(goal: &Term) -> Option<Term> {
    let (body, list, rest) = match goal.as_callable()? {
        ("phrase", [body, list]) => (body, list, &Term::Nil),
        ("phrase", [body, list, rest]) => (body, list, rest),
        _ => return None,
    };
    concolog_program::dcg::translate_body(body, list.clone(), rest.clone(), &mut goal.var_limit())
        .ok()
}
