//! Which predicates are checked, and as what.

use concolog_program::{Analysis, Mode, PredicateKey, Program, Signature};
use concolog_suite::Plan;
use concolog_term::Term;

use crate::goals::mentions;
use crate::subject::Role;

pub(super) fn role_of(signature: &Signature) -> Role {
    let is_property = signature.predicate.name.starts_with("prop_")
        && !signature.entry.grammar
        && signature.entry.arguments.iter().all(|argument| argument.mode == Mode::In);
    if is_property { Role::Property } else { Role::Plain }
}

/// The plan's entries and the properties. All the arguments of an undocumented property are inputs.
pub(super) fn signatures(program: &Program, plan: &Plan) -> Vec<Signature> {
    let is_named = |key: &PredicateKey| key.name.starts_with("prop_");
    let mut signatures = plan.signatures.clone();
    let mut analysis = None;
    for clause in program.clauses.iter().filter(|clause| is_named(&clause.predicate)) {
        let is_new = signatures.iter().all(|known| known.predicate != clause.predicate);
        if plan.by_default && is_new && program.file(clause.file).root {
            let analysis = analysis.get_or_insert_with(|| Analysis::new(program));
            signatures.extend(analysis.signatures(&clause.predicate));
        }
    }
    for signature in signatures.iter_mut().filter(|it| it.inferred && is_named(&it.predicate)) {
        // A table of facts, or a predicate that other code relies on, has the name by chance.
        let key = &signature.predicate;
        let has_rule = program
            .clauses
            .iter()
            .any(|clause| clause.predicate == *key && clause.rule.body != Term::atom("true"));
        let is_used = program.clauses.iter().any(|clause| {
            !is_named(&clause.predicate) && mentions(&clause.rule.body, &[&key.name])
        });
        let mode = if has_rule && !is_used { Mode::In } else { Mode::Any };
        signature.entry.arguments.iter_mut().for_each(|argument| argument.mode = mode);
    }
    signatures
}

/// Whether it is an entry only by its place in the file, so that its callers may guard it. A caller
/// with no argument is a demonstration, and shows nothing about that.
pub(super) fn is_helper(program: &Program, plan: &Plan, signature: &Signature) -> bool {
    let key = &signature.predicate;
    let is_exported = program
        .files
        .iter()
        .flat_map(|file| &file.module)
        .any(|(_, exports)| exports.contains(key));
    let is_call = |goal: &Term| {
        goal.as_callable().is_some_and(|(name, args)| name == &*key.name && args.len() == key.arity)
    };
    let calls_back = |caller: &PredicateKey| {
        program
            .clauses
            .iter()
            .any(|own| own.predicate == *key && mentions(&own.rule.body, &[&caller.name]))
    };
    let is_guarded = || {
        program.clauses.iter().any(|clause| {
            clause.predicate != *key
                && clause.predicate.arity > 0
                && !calls_back(&clause.predicate)
                && !clause.predicate.name.starts_with("prop_")
                && clause.rule.body.subterms().any(is_call)
        })
    };
    plan.by_default && signature.inferred && !is_exported && is_guarded()
}
