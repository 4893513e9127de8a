//! Whether values suit the inputs that they are for.

use concolog_constraint::Input;
use concolog_term::{Kinds, Term, Type};

use crate::parts::typed_parts;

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

/// Whether something else stands where a number or a list is meant. Other guesses at a type are less sure.
pub fn is_nonsense(inputs: &[Input], values: &[Term]) -> bool {
    let parts = inputs.iter().zip(values).filter(|(input, _)| input.ground);
    parts.flat_map(|(input, value)| typed_parts(input.preferred.view(), value)).any(
        |(kind, part)| match kind.root() {
            Type::List(_) => part.as_list().is_none() && part.as_dict().is_none(),
            _ => kind.kinds().is_within(Kinds::NUMBER) && !Kinds::of(part).is_within(Kinds::NUMBER),
        },
    )
}

/// Counts the parts that are of their type, but that nobody would choose: a control character, or
/// a value other than the program's own where it has some.
pub fn oddness(inputs: &[Input], values: &[Term]) -> usize {
    let parts =
        inputs.iter().zip(values).flat_map(|(it, value)| typed_parts(it.preferred.view(), value));
    let parts = parts.filter_map(|(kind, part)| Some((kind.member_for(part)?, part)));
    let is_control = |part: &Term| part.as_int().is_some_and(|code| code < i64::from(b' '));
    let odd = parts.filter(|(kind, part)| match kind.root() {
        Type::Code => is_control(part),
        _ => !kind.liked().is_empty() && !kind.liked().contains(part),
    });
    odd.count()
}
