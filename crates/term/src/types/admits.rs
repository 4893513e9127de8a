//! Whether a term is of a type.

use rustc_hash::FxHashMap;

use super::{Type, TypeView};
use crate::{Kinds, Number, Term};

/// `=</2`, which rounds a number that meets a float.
fn is_at_most(left: &Number, right: &Number) -> bool {
    match (left, right) {
        (Number::Float(_), _) | (_, Number::Float(_)) => left.to_float() <= right.to_float(),
        _ => left <= right,
    }
}

/// Questions of which all must hold, or one.
struct Group<'t, 'v> {
    questions: Vec<(TypeView<'t>, &'v Term)>,
    /// For a choice among the members of a union: the union and the term.
    choice: Option<(*const Type, *const Term)>,
}

impl<'t> TypeView<'t> {
    /// Whether a ground term is of this type.
    pub fn admits(self, term: &Term) -> bool {
        if term.args().is_empty() && !matches!(self.root(), Type::Union(_)) {
            return self.admits_root(term);
        }
        // Without these, an ambiguous grammar would take exponential time.
        let mut chosen: FxHashMap<(*const Type, *const Term), bool> = FxHashMap::default();
        let mut groups = vec![Group { questions: vec![(self, term)], choice: None }];
        let mut answer = true;
        while let Some(group) = groups.last_mut() {
            let is_settled = answer == group.choice.is_some();
            let Some((view, term)) = group.questions.pop().filter(|_| !is_settled) else {
                chosen.extend(groups.pop().and_then(|group| group.choice).zip(Some(answer)));
                continue;
            };
            if let Type::Union(_) = view.root() {
                let choice = (std::ptr::from_ref(view.root()), std::ptr::from_ref(term));
                let mut members = view.members();
                members.retain(|member| member.admits_root(term));
                let known = match members[..] {
                    [only] => {
                        group.questions.push((only, term));
                        continue;
                    }
                    _ if term.args().is_empty() => Some(!members.is_empty()),
                    _ => chosen.get(&choice).copied(),
                };
                answer = known.unwrap_or(false);
                if known.is_none() {
                    let questions = members.into_iter().map(|member| (member, term)).collect();
                    groups.push(Group { questions, choice: Some(choice) });
                }
                continue;
            }
            answer = view.admits_root(term);
            if answer && !term.args().is_empty() {
                match group.choice {
                    None => group.questions.extend(view.parts_of(term)),
                    Some(_) => groups.push(Group { questions: view.parts_of(term), choice: None }),
                }
            }
        }
        answer
    }

    /// Whether the term is of this type, which is no union, if its [`TypeView::parts_of`] are of theirs.
    pub(super) fn admits_root(self, term: &Term) -> bool {
        let fits = match (self.root(), term) {
            (Type::Kinds(kinds), _) => kinds.intersects(Kinds::of(term)),
            (Type::Between(low, high), Term::Number(number)) => {
                number.is_integer()
                    && low.is_none_or(|low| Number::Int(low) <= *number)
                    && high.is_none_or(|high| *number <= Number::Int(high))
            }
            (Type::Range(kinds, low, high), Term::Number(number)) => {
                kinds.intersects(Kinds::of_number(number))
                    && is_at_most(low, number)
                    && is_at_most(number, high)
            }
            (Type::Char, Term::Atom(name)) => name.chars().count() == 1,
            (Type::Code, Term::Number(Number::Int(code))) => {
                u32::try_from(*code).ok().and_then(char::from_u32).is_some()
            }
            (Type::OneOf(values) | Type::Closure(values), _) => values.contains(term),
            (Type::List(_), _) => matches!(term.list_prefix().1, Term::Nil),
            (Type::Compound(name, fields), Term::Compound(compound)) => {
                compound.name() == name && compound.args().len() == fields.len()
            }
            (Type::Dict(_), _) => term.as_dict().is_some(),
            _ => false,
        };
        fits && (self.assoc().is_none() || super::Assoc::pairs(term).is_some())
    }
}
