//! The parts of a value, each with its type.

use concolog_term::{Term, Type, TypeView};

/// No more of a value's parts are looked at.
const MAX_PARTS: usize = 500;

/// The value and its parts, as far as it follows the type.
pub(crate) fn typed_parts<'t, 'v>(
    kind: TypeView<'t>,
    value: &'v Term,
) -> Vec<(TypeView<'t>, &'v Term)> {
    let (mut parts, mut next) = (vec![(kind, value)], 0);
    while let Some(&(kind, value)) = parts.get(next).filter(|_| parts.len() < MAX_PARTS) {
        let member = kind.member_for(value).filter(|member| member.assoc().is_none());
        parts.extend(member.into_iter().flat_map(|member| member.parts_of(value)));
        next += 1;
    }
    parts
}

/// The parts where the type has a choice of structures.
pub(crate) fn subtrees<'t, 'v>(
    kind: TypeView<'t>,
    value: &'v Term,
) -> Vec<(TypeView<'t>, &'v Term)> {
    let mut parts = typed_parts(kind, value);
    parts.retain(|(kind, _)| {
        matches!(kind.root(), Type::Union(_))
            && kind.members().iter().any(|member| matches!(member.root(), Type::Compound(..)))
    });
    parts
}

/// `old` is that very part of `whole`, and not one that equals it.
pub(crate) fn replaced(whole: &Term, old: &Term, new: &Term) -> Term {
    let mut new = Some(new.clone());
    whole.rewrite(|part| new.take_if(|_| std::ptr::eq(part, old)))
}
