//! Values of a type.

use concolog_constraint::Input;
use concolog_term::{Assoc, Dict, Kinds, Number, Term, Type, TypeView};
use fastrand::Rng;

use crate::shrink::with_one_replaced;

const WORDS: &[&str] =
    &["abc", "word", "Hello", "two words", "One, two; three!", "a1b2", "42", "banana", "ABC", "x"];
const ATOMS: &[&str] = &["a", "b", "c", "d", "e"];
const FLOATS: &[f64] = &[0.5, 1.5, 2.25, -0.5, 10.0];
const EDGES: [i64; 3] = [-1, 0, 101];
const CHARACTERS: &[u8] = b"abcdefghijklmnopqrstuvwxyzAEZ0159 .,-'";
/// Below this many levels of a type, lists are empty.
pub(crate) const MAX_LEVELS: u32 = 4;

pub struct Sampler {
    rng: Rng,
    /// The program's own constants.
    constants: Vec<Term>,
    words: &'static [&'static str],
}

impl Sampler {
    pub fn new(seed: u64, constants: &[Term]) -> Sampler {
        Sampler { rng: Rng::with_seed(seed), constants: constants.to_vec(), words: WORDS }
    }

    /// Its texts are then made of single characters.
    pub fn without_words(self) -> Sampler {
        Sampler { words: &[], ..self }
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.rng.u32(..bound.max(1) as u32) as usize
    }

    pub(crate) fn pick<T: Clone>(&mut self, items: &[T]) -> Option<T> {
        items.get(self.below(items.len())).cloned()
    }

    /// A value for each input. Its lists have `length` elements.
    pub fn values(&mut self, inputs: &[Input], length: usize) -> Vec<Term> {
        inputs.iter().map(|input| self.value(input.preferred.view(), length, 0)).collect()
    }

    pub(crate) fn value(&mut self, kind: TypeView, length: usize, level: u32) -> Term {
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

    pub(crate) fn constant(&mut self) -> Option<Term> {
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

    pub(crate) fn character(&mut self) -> char {
        char::from(self.pick(CHARACTERS).unwrap_or(b'a'))
    }

    pub(crate) fn text(&mut self, length: usize) -> String {
        match length {
            0 => String::new(),
            1 => self.character().to_string(),
            _ => match self.pick(self.words) {
                Some(word) => word.to_owned(),
                None => (0..length).map(|_| self.character()).collect(),
            },
        }
    }

    /// Sampled values with one integer at an edge. No flip leads below a base case such as `count(0)`, since
    /// the path goes on in the same way above it.
    pub fn edges(&mut self, inputs: &[Input], most: usize) -> Vec<Vec<Term>> {
        let whole = Term::compound("values", self.values(inputs, 1));
        let edges = |part: &Term| part.as_int().iter().flat_map(|_| EDGES).map(Term::int).collect();
        with_one_replaced(&whole, edges).take(most).map(|it| it.args().to_vec()).collect()
    }
}
