//! Inputs that no solver is needed for: values of a type, and small changes to values that are at hand.

use concolog_term::{Assoc, Dict, Kinds, Number, Term, Type, TypeView};
use fastrand::Rng;

use crate::Target;

const WORDS: &[&str] =
    &["abc", "word", "Hello", "two words", "One, two; three!", "a1b2", "42", "banana", "ABC", "x"];
const ATOMS: &[&str] = &["a", "b", "c", "d", "e"];
const FLOATS: &[f64] = &[0.5, 1.5, 2.25, -0.5, 10.0];
const CHARACTERS: &[u8] = b"abcdefghijklmnopqrstuvwxyzAEZ0159 .,-'";
/// Below this many levels of a type, lists are empty.
const MAX_LEVELS: u32 = 4;

pub struct Sampler {
    rng: Rng,
    /// The program's own constants.
    constants: Vec<Term>,
}

impl Sampler {
    pub fn new(seed: u64, constants: &[Term]) -> Sampler {
        Sampler { rng: Rng::with_seed(seed), constants: constants.to_vec() }
    }

    pub(crate) fn below(&mut self, bound: usize) -> usize {
        self.rng.u32(..bound.max(1) as u32) as usize
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> Option<T> {
        items.get(self.below(items.len())).cloned()
    }

    /// A value for each input of the target. Its lists have `length` elements.
    pub fn values(&mut self, target: &Target, length: usize) -> Vec<Term> {
        target.inputs.iter().map(|input| self.value(input.preferred.view(), length, 0)).collect()
    }

    fn value(&mut self, kind: TypeView, length: usize, level: u32) -> Term {
        if !kind.liked().is_empty() && self.below(4) > 0 {
            return self.pick(kind.liked()).unwrap_or(Term::Nil);
        }
        if let Some(assoc) = kind.assoc() {
            let keys = self.distinct(assoc.key().view(), length, level + 1);
            let pair = |key| (key, self.value(assoc.value().view(), 1, level + 1));
            return Assoc::tree(keys.into_iter().map(pair).collect());
        }
        match kind.root() {
            Type::Kinds(kinds) => self.of_kinds(*kinds, length, level),
            Type::Between(low, high) => Term::int(self.between(*low, *high)),
            Type::Range(kinds, low, high) => {
                let (from, to) = (low.to_float().max(-10.0), high.to_float());
                let share = (1 + self.below(3)) as f64 / 4.0;
                let inner = Number::Float(from + (to.min(from + 10.0) - from) * share).into();
                [inner, self.of_kinds(*kinds, length, level)]
                    .into_iter()
                    .find(|value| kind.admits(value))
                    .unwrap_or_else(|| low.clone().into())
            }
            Type::Union(_) => {
                let mut members = kind.members();
                if level >= MAX_LEVELS / 2 {
                    members.retain(|member| member.least_size() == kind.least_size());
                }
                let member = self.below(members.len());
                self.value(members[member], length, level)
            }
            Type::Char => Term::atom(self.character().to_string()),
            Type::Code => Term::int(i64::from(u32::from(self.character()))),
            Type::OneOf(values) | Type::Closure(values) => self.pick(values).unwrap_or(Term::Nil),
            Type::List(_) if level >= MAX_LEVELS => Term::Nil,
            Type::List(element) => Term::list(self.distinct(kind.part(element), length, level + 1)),
            Type::Compound(name, fields) => Term::compound(
                name,
                fields
                    .iter()
                    .map(|field| self.value(kind.part(field), length, level + 1))
                    .collect::<Vec<_>>(),
            ),
            Type::Dict(keys) => {
                let pair = |(key, value): &(Term, Type)| {
                    (key.clone(), self.value(kind.part(value), length, level + 1))
                };
                Term::dict(Term::atom(Dict::SOME_TAG), keys.iter().map(pair)).unwrap_or(Term::Nil)
            }
            // No view has these for its root.
            Type::Assoc(_) | Type::Grammar(_) | Type::Rule(_) | Type::Like(..) => Term::Nil,
        }
    }

    /// Distinct, if the type has enough values.
    fn distinct(&mut self, element: TypeView, length: usize, level: u32) -> Vec<Term> {
        let mut items = Vec::new();
        let mut retries = 4 * length;
        while items.len() < length {
            let item = self.value(element, length.clamp(1, 3), level);
            if items.contains(&item) && retries > 0 {
                retries -= 1;
            } else {
                items.push(item);
            }
        }
        items
    }

    fn of_kinds(&mut self, kinds: Kinds, length: usize, level: u32) -> Term {
        let constant = self.constant();
        if let Some(constant) =
            constant.filter(|constant| kinds.intersects(Kinds::of(constant)) && self.below(3) == 0)
        {
            return constant;
        }
        let either = self.below(3) > 0;
        match () {
            () if kinds.intersects(Kinds::INTEGER)
                && (either || !kinds.intersects(Kinds::FLOAT) || level > 0) =>
            {
                Term::int(self.between(None, None))
            }
            () if kinds.intersects(Kinds::STRING) && (kinds != Kinds::ANY || either) => {
                Term::string(self.text(length))
            }
            () if kinds == Kinds::ATOM && either => Term::atom(self.text(length.max(1))),
            () if kinds.intersects(Kinds::ATOM) => Term::atom(self.pick(ATOMS).unwrap_or_default()),
            () if kinds.intersects(Kinds::FLOAT) => {
                Term::Number(Number::Float(self.pick(FLOATS).unwrap_or_default()))
            }
            () if kinds.intersects(Kinds::COMPOUND) => Term::compound("f", [Term::atom("a")]),
            () => Term::Nil,
        }
    }

    fn constant(&mut self) -> Option<Term> {
        let position = self.below(self.constants.len());
        self.constants.get(position).cloned()
    }

    fn between(&mut self, low: Option<i64>, high: Option<i64>) -> i64 {
        let spread = if self.below(4) == 0 { 100 } else { 10 };
        // Most values should be ones that tell a wrong program from a right one.
        let least: i64 = if self.below(5) == 0 { -3 } else { 2 };
        let start = least
            .clamp(low.unwrap_or(i64::MIN), high.unwrap_or(i64::MAX).max(low.unwrap_or(i64::MIN)));
        start.saturating_add(self.below(spread) as i64).min(high.unwrap_or(i64::MAX))
    }

    fn character(&mut self) -> char {
        char::from(self.pick(CHARACTERS).unwrap_or(b'a'))
    }

    fn text(&mut self, length: usize) -> String {
        match length {
            0 => String::new(),
            1 => self.character().to_string(),
            _ => self.pick(WORDS).unwrap_or_default().to_owned(),
        }
    }

    /// The values with one small change, or sometimes two. The result may break a declared type.
    pub fn vary(&mut self, target: &Target, values: &[Term]) -> Vec<Term> {
        let mut values = values.to_vec();
        for _ in 0..=usize::from(self.below(3) == 0) {
            let (position, other) = (self.below(values.len()), self.below(values.len()));
            let Some(input) = target.inputs.get(position) else { break };
            // Programs often compare two of their arguments.
            let copies = position != other
                && input.preferred == target.inputs[other].preferred
                && self.below(4) == 0;
            values[position] = if copies {
                values[other].clone()
            } else {
                self.changed(&values[position], input.preferred.view(), 0)
            };
        }
        values
    }

    /// `base` with the start of one of `donor`'s lists or texts put into its own, if they have any.
    /// The other inputs come from either.
    pub(crate) fn splice(&mut self, base: &[Term], donor: &[Term]) -> Option<Vec<Term>> {
        let letters = |text: &str| text.chars().collect::<Vec<_>>();
        let first = self.below(base.len());
        let (position, joined) = (first..base.len()).chain(0..first).find_map(|position| {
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

    fn changed(&mut self, value: &Term, kind: TypeView, level: u32) -> Term {
        let kind = kind.member_for(value).unwrap_or(kind);
        if self.below(6) == 0
            || level > 2 * MAX_LEVELS
            || kind.assoc().is_some()
            || matches!(
                kind.root(),
                Type::OneOf(_) | Type::Closure(_) | Type::Dict(_) | Type::Char | Type::Code
            )
        {
            let length = self.below(5);
            return self.value(kind, length, level);
        }
        if let Some(items) = value.as_list() {
            let element = if let Type::List(element) = kind.root() {
                kind.part(element)
            } else {
                TypeView::ANY
            };
            return Term::list(self.changed_list(
                items.into_iter().cloned().collect(),
                element,
                level + 1,
            ));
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
                let field = if let Type::Compound(_, fields) = kind.root() {
                    fields.get(position)
                } else {
                    None
                };
                args[position] = self.changed(
                    &args[position],
                    field.map_or(TypeView::ANY, |it| kind.part(it)),
                    level + 1,
                );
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
