//! Whether values suit the inputs that they are for.

use concolog_constraint::Input;
use concolog_term::Term;

/// Whether the values meet the modes and the declared types.
pub fn allows(inputs: &[Input], values: &[Term]) -> bool {
    let mut pairs = inputs.iter().zip(values);
    pairs.all(|(input, value)| !input.ground || (value.is_ground() && input.declared.admits(value)))
}

/// The position of the first value that the program's author did not have in mind, as far as that can be told.
pub fn first_ill_typed(inputs: &[Input], values: &[Term]) -> Option<usize> {
    // As in `[a|b]`.
    let has_bad_tail = |term: &Term| {
        term.as_cons().is_some_and(|(_, tail)| {
            !matches!(tail, Term::Nil | Term::Var(_)) && tail.as_cons().is_none()
        })
    };
    inputs.iter().zip(values).position(|(input, value)| {
        (input.ground && !input.preferred.admits(value)) || value.subterms().any(has_bad_tail)
    })
}
