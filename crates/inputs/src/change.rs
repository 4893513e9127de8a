//! Small changes to values that are at hand.

use concolog_constraint::Input;
use concolog_term::{Assoc, Kinds, Number, Term, Type, TypeView};

use crate::Sampler;
use crate::parts::{replaced, subtrees};
use crate::sample::MAX_LEVELS;

impl Sampler {
    /// The values with one small change, or sometimes two. The result may break a declared type.
    pub fn vary(&mut self, inputs: &[Input], values: &[Term]) -> Vec<Term> {
        let mut values = values.to_vec();
        for _ in 0..=usize::from(self.below(3) == 0) {
            let (position, other) = (self.below(values.len()), self.below(values.len()));
            let Some(input) = inputs.get(position) else { break };
            // Programs often compare two of their arguments.
            let copies = position != other
                && input.preferred == inputs[other].preferred
                && self.below(4) == 0;
            values[position] = if copies {
                values[other].clone()
            } else {
                let (value, kind) = (&values[position], input.preferred.view());
                let regrown = (self.below(2) == 0).then(|| self.regrown(value, kind)).flatten();
                regrown.unwrap_or_else(|| self.changed(value, kind, 0))
            };
        }
        values
    }

    /// `base` with a subtree of `donor`, or the start of one of its lists or texts, put into its own.
    /// The other inputs come from either.
    pub fn splice(&mut self, inputs: &[Input], base: &[Term], donor: &[Term]) -> Option<Vec<Term>> {
        let letters = |text: &str| text.chars().collect::<Vec<_>>();
        let first = self.below(base.len());
        let (position, joined) = (first..base.len()).chain(0..first).find_map(|position| {
            let kind = inputs[position].preferred.view();
            if let Some(grafted) = self.grafted(&base[position], &donor[position], kind)
                && (base[position].as_list().is_none() || self.below(2) == 0)
            {
                return Some((position, grafted));
            }
            let joined = match (&base[position], &donor[position]) {
                (Term::String(own), Term::String(other)) => {
                    Term::string(String::from_iter(self.spliced(letters(own), letters(other))))
                }
                (own, other) => {
                    Term::list(self.spliced(own.as_list()?, other.as_list()?).into_iter().cloned())
                }
            };
            Some((position, joined))
        })?;
        let mut values = [base, donor][self.below(2)].to_vec();
        values[position] = joined;
        Some(values)
    }

    fn spliced<T>(&mut self, mut own: Vec<T>, mut other: Vec<T>) -> Vec<T> {
        if self.below(2) == 0 {
            other.truncate(1 + self.below(other.len()));
        }
        let gap = self.below(own.len() + 1);
        let replaced = [0..0, gap..gap, 0..gap, 0..gap][self.below(4)].clone();
        own.splice(replaced, other);
        own
    }

    /// The tree with one subtree derived anew, put under a new node, or replaced by another of its own.
    fn regrown(&mut self, tree: &Term, kind: TypeView) -> Option<Term> {
        let (place, old) = self.pick(&subtrees(kind, tree))?;
        let branches = self.below(3);
        let new = self.value(place, branches, 1);
        let new = match self.below(3) {
            0 => return self.grafted(tree, tree, kind),
            1 => {
                let mut holes = subtrees(place, &new);
                holes.retain(|(inner, part)| inner.is_same(place) && !std::ptr::eq(*part, &new));
                self.pick(&holes).map_or(new.clone(), |(_, hole)| replaced(&new, hole, old))
            }
            _ => new,
        };
        Some(replaced(tree, old, &new))
    }

    /// `base` with one subtree replaced by one of `donor` that is of the same type.
    fn grafted(&mut self, base: &Term, donor: &Term, kind: TypeView) -> Option<Term> {
        let (place, old) = self.pick(&subtrees(kind, base))?;
        let mut offered = subtrees(kind, donor);
        offered.retain(|(other, new)| other.is_same(place) && *new != old);
        self.pick(&offered).map(|(_, new)| replaced(base, old, new))
    }

    fn changed(&mut self, value: &Term, whole: TypeView, level: u32) -> Term {
        let kind = whole.member_for(value).unwrap_or(whole);
        if self.below(6) == 0
            || level > 2 * MAX_LEVELS
            || matches!(
                kind.root(),
                Type::OneOf(_)
                    | Type::Closure(_)
                    | Type::Char
                    | Type::Code
                    | Type::Kinds(Kinds::NIL)
            )
        {
            let length = self.below(5);
            return self.value(whole, length, level);
        }
        if let Some((assoc, pairs)) = kind.assoc().zip(Assoc::pairs(value)) {
            let entry =
                Type::Compound("-".into(), [assoc.key().clone(), assoc.value().clone()].into());
            let entries = pairs.into_iter().map(|(key, value)| Term::compound("-", [key, value]));
            let entries = self.changed_list(entries.collect(), entry.view(), level + 1);
            let pair =
                |entry: &Term| Some((entry.args().first()?.clone(), entry.args().get(1)?.clone()));
            return Assoc::tree(entries.iter().filter_map(pair).collect());
        }
        if matches!(kind.root(), Type::Compound(..) | Type::Dict(_)) || value.as_dict().is_some() {
            return match self.pick(&fields(kind, value)) {
                Some((field, old)) => replaced(value, old, &self.changed(old, field, level + 1)),
                None => self.value(whole, 3, level),
            };
        }
        if let Some(items) = value.as_list() {
            let element = match kind.root() {
                Type::List(element) => kind.part(element),
                _ => TypeView::ANY,
            };
            let items = items.into_iter().cloned().collect();
            return Term::list(self.changed_list(items, element, level + 1));
        }
        match value {
            &Term::Number(Number::Int(old)) => {
                let digit = self.below(10) as i64;
                let choices = [
                    old.checked_add(1),
                    old.checked_sub(1),
                    old.checked_neg(),
                    old.checked_mul(2),
                    Some(old / 2),
                    old.checked_mul(10).and_then(|tens| tens.checked_add(digit)),
                ];
                Term::int(self.pick(&choices).flatten().unwrap_or(0))
            }
            Term::String(text) => Term::string(self.changed_text(text)),
            Term::Atom(text) if self.below(2) == 0 => Term::atom(self.changed_text(text)),
            Term::Compound(compound) if !compound.args().is_empty() => {
                let mut args = compound.args().to_vec();
                let position = self.below(args.len());
                args[position] = self.changed(&args[position], TypeView::ANY, level + 1);
                Term::compound(compound.name(), args)
            }
            _ => self.value(kind, 3, level),
        }
    }

    fn changed_list(&mut self, mut items: Vec<Term>, element: TypeView, level: u32) -> Vec<Term> {
        let (position, other) = (self.below(items.len()), self.below(items.len() + 1));
        match self.below(6) {
            _ if items.is_empty() => items.push(self.value(element, 2, level)),
            0 => items.insert(other, self.value(element, 2, level)),
            1 => items.insert(other, items[position].clone()),
            2 => _ = items.remove(position),
            3 => items.rotate_left(position),
            _ => items[position] = self.changed(&items[position], element, level),
        }
        items
    }

    fn changed_text(&mut self, text: &str) -> String {
        let mut characters: Vec<char> = text.chars().collect();
        let (position, gap) = (self.below(characters.len()), self.below(characters.len() + 1));
        match self.below(7) {
            0 => {
                let own = self.constant().and_then(|constant| match constant {
                    Term::String(text) | Term::Atom(text) => Some(text.to_string()),
                    _ => None,
                });
                characters.splice(gap..gap, own.unwrap_or_else(|| self.text(3)).chars());
            }
            1 => characters.extend(format!(" {}", self.text(3)).chars()),
            choice if choice == 2 || characters.is_empty() => {
                characters.insert(gap, self.character())
            }
            3 => characters.insert(gap, characters[position]),
            4 => _ = characters.remove(position),
            5 => characters[position].make_ascii_uppercase(),
            _ => characters[position] = self.character(),
        }
        characters.into_iter().collect()
    }
}

/// The fields of a compound, the items of a tuple or the values of a dict.
fn fields<'t, 'v>(kind: TypeView<'t>, value: &'v Term) -> Vec<(TypeView<'t>, &'v Term)> {
    if let Some(dict) = value.as_dict() {
        let typed = |(key, value)| (kind.value_of(key).unwrap_or(TypeView::ANY), value);
        return dict.pairs().map(typed).collect();
    }
    let mut fields = kind.parts_of(value);
    fields.retain(|(field, _)| *field.root() != Type::Kinds(Kinds::NIL));
    fields
}
