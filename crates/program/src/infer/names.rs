//! A variable name for each argument of an entry.

use concolog_term::{Atom, Kinds, Term, Type};
use rustc_hash::FxHashSet;

use super::index::{Clause, Predicate};
use crate::{Argument, Mode};

/// Names are looked for in this many clauses.
const MAX_CLAUSES: usize = 32;

/// Keeps the documented names, takes the others from the clauses, and makes all distinct.
pub fn name_arguments(arguments: &mut [Argument], types: &[Type], predicate: Option<&Predicate>) {
    let mut taken: FxHashSet<Atom> = FxHashSet::default();
    for (position, argument) in arguments.iter_mut().enumerate() {
        let clauses = predicate.iter().flat_map(|predicate| &predicate.clauses).take(MAX_CLAUSES);
        let written = clauses.filter_map(|clause| written_name(clause, position));
        let documented = argument.name.take();
        let known = documented.as_deref().and_then(presentable).into_iter().chain(written);
        argument.name = known.map(Atom::new).find(|name| taken.insert(name.clone()));
    }
    for (argument, preferred) in
        arguments.iter_mut().zip(types).filter(|(each, _)| each.name.is_none())
    {
        let generic = generic_name(argument.mode, preferred);
        let numbered = (2..).map(|number| Atom::from(format!("{generic}{number}")));
        let mut names = std::iter::once(generic.as_str().into()).chain(numbered);
        argument.name = names.find(|name| taken.insert(name.clone()));
    }
}

/// The variable at this position of the head, unless it stands for another argument too.
pub(super) fn written_name<'p>(clause: &Clause<'p>, position: usize) -> Option<&'p str> {
    let argument = clause.head.get(position)?;
    let var = argument.as_var()?;
    let occurrences = clause.head.iter().flat_map(Term::var_occurrences);
    let (name, _) = clause.source.source.names.iter().find(|(_, named)| *named == var)?;
    presentable(name).filter(|_| occurrences.filter(|other| *other == var).count() == 1)
}

fn presentable(name: &str) -> Option<&str> {
    let name = name.trim_start_matches('_');
    (name.is_ascii() && name.starts_with(char::is_uppercase)).then_some(name)
}

fn generic_name(mode: Mode, preferred: &Type) -> String {
    let name = match preferred {
        _ if mode == Mode::Out => "Result",
        Type::List(_) => "List",
        Type::Char => "Char",
        Type::Code => "Code",
        Type::Between(..) | Type::Range(..) => "N",
        Type::Kinds(kinds) if kinds.is_within(Kinds::NUMBER) => "N",
        Type::Kinds(kinds) if kinds.is_within(Kinds::TEXT) => "Text",
        Type::Like(inner, _) => return generic_name(mode, inner),
        Type::Compound(name, _)
            if name.len() > 2 && name.bytes().all(|it| it.is_ascii_lowercase()) =>
        {
            return name[..1].to_uppercase() + &name[1..];
        }
        Type::Closure(_) => "Goal",
        Type::Dict(_) => "Dict",
        Type::Assoc(_) => "Assoc",
        Type::Union(members) => return generic_name(mode, &members[0]),
        _ => "X",
    };
    name.to_owned()
}
