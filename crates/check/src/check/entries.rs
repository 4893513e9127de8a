//! Which predicates are checked, and as what.

use concolog_explore::Plan;
use concolog_explore::goals::mentions;
use concolog_program::{Mode, PredicateKey, Signature};
use concolog_term::Term;

/// Makes entries of the properties. All the arguments of an undocumented property are inputs.
pub fn add_properties(plan: &mut Plan) {
    let is_named = |key: &PredicateKey| key.name.starts_with("prop_");
    let (program, mut signatures) = (plan.program, Vec::from_iter(plan.signatures().cloned()));
    for clause in program.clauses.iter().filter(|clause| is_named(&clause.predicate)) {
        let is_new = signatures.iter().all(|known| known.predicate != clause.predicate);
        if plan.by_default && is_new && program.file(clause.file).root {
            signatures.extend(plan.analysis.signatures(&clause.predicate));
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
    plan.set_entries(signatures);
}

/// Whether it is an entry only by its place in the file, so that its callers may guard it. A caller
/// with no argument is a demonstration, and shows nothing about that.
pub(super) fn is_helper(plan: &Plan, signature: &Signature) -> bool {
    let (program, key) = (plan.program, &signature.predicate);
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
                && !clause.predicate.name.starts_with("prop_")
                && clause.rule.body.subterms().any(is_call)
                && !calls_back(&clause.predicate)
        })
    };
    plan.by_default && signature.inferred && !is_exported && is_guarded()
}
