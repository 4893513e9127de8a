//! Values of a type.

use std::collections::BTreeMap;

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
/// A sampled tree has at most this many inner nodes.
const MAX_BRANCHES: usize = 8;
/// Below this many levels of a type, a list is a branch with one item, or empty.
pub(crate) const MAX_LEVELS: u32 = 4;

pub struct Sampler {
    rng: Rng,
    /// The program's own constants.
    constants: Vec<Term>,
    words: &'static [&'static str],
    /// How often each constructor and each listed value has been chosen.
    uses: BTreeMap<Term, u32>,
    /// How many more inner nodes the present value may get.
    branches: usize,
}

impl Sampler {
    pub fn new(seed: u64, constants: &[Term]) -> Sampler {
        Sampler {
            rng: Rng::with_seed(seed),
            constants: constants.to_vec(),
            words: WORDS,
            uses: BTreeMap::new(),
            branches: 0,
        }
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

    /// A value for each input. Its lists have `length` elements, and its trees grow with that.
    pub fn values(&mut self, inputs: &[Input], length: usize) -> Vec<Term> {
        inputs.iter().map(|input| self.value(input.preferred.view(), length, 0)).collect()
    }

    /// `level` is how deep within an input it stands.
    pub fn value(&mut self, kind: TypeView, length: usize, level: u32) -> Term {
        self.branches = length.min(MAX_BRANCHES);
        self.derive(kind, length, level)
    }

    fn derive(&mut self, kind: TypeView, length: usize, level: u32) -> Term {
        if !kind.liked().is_empty() && self.below(4) > 0 {
            return self.pick(kind.liked()).unwrap_or(Term::Nil);
        }
        if let Some(assoc) = kind.assoc() {
            let keys = self.distinct(assoc.key().view(), length, level + 1);
            let pair = |key| (key, self.derive(assoc.value().view(), 1, level + 1));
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
                let member = self.member(kind);
                self.derive(member, length, level)
            }
            Type::Char => Term::atom(self.character().to_string()),
            Type::Code => Term::int(i64::from(u32::from(self.character()))),
            Type::OneOf(values) | Type::Closure(values) => self.least_used(values).clone(),
            Type::List(element) => {
                let length = if level < MAX_LEVELS { length } else { usize::from(self.branch()) };
                Term::list(self.distinct(kind.part(element), length, level + 1))
            }
            Type::Compound(name, fields) => {
                let field = |field| self.field(kind.part(field), length, level + 1);
                Term::compound(name, Vec::from_iter(fields.iter().map(field)))
            }
            Type::Dict(keys) => {
                // A key that is missing is more often an error than a case.
                let left_out = self.below(4 * keys.len());
                let kept = keys.iter().enumerate().filter(|(at, _)| *at != left_out);
                let pairs = kept.map(|(_, (key, value))| {
                    (key.clone(), self.field(kind.part(value), length, level + 1))
                });
                Term::dict(Term::atom(Dict::SOME_TAG), pairs).unwrap_or(Term::Nil)
            }
            // No view has these for its root.
            Type::Assoc(_) | Type::Grammar(_) | Type::Rule(_) | Type::Like(..) => Term::Nil,
        }
    }

    /// An atom in a structure is most often a name, and a few names let its uses meet.
    fn field(&mut self, kind: TypeView, length: usize, level: u32) -> Term {
        match kind.root() {
            Type::Kinds(Kinds::ATOM) if kind.liked().is_empty() => {
                Term::atom(self.pick(&ATOMS[..3]).unwrap_or_default())
            }
            _ => self.derive(kind, length, level),
        }
    }

    /// Uses up one of the present value's branches, if it has any left.
    fn branch(&mut self) -> bool {
        let left = self.branches.checked_sub(1);
        self.branches = left.unwrap_or(0);
        left.is_some()
    }

    /// The constructors of a union take turns, until the tree is large enough and only leaves are left.
    fn member<'t>(&mut self, union: TypeView<'t>) -> TypeView<'t> {
        let (mut members, least) = (union.members(), union.least_size());
        let is_inner = |member: &TypeView| member.least_size() > least && has_choices(*member);
        // A member that takes whatever the others do not is one case, and no constructor.
        let is_rest = |it: &TypeView| matches!(it.root(), Type::Kinds(kinds) if kinds.intersects(Kinds::COMPOUND));
        if self.branches == 0 {
            members.retain(|member| !is_inner(member));
        }
        if self.below(8) > 0 && !members.iter().all(is_rest) {
            members.retain(|member| !is_rest(member));
        }
        let names = Vec::from_iter(members.iter().map(|member| constructor(*member)));
        let chosen = self.least_used(&names);
        let equals = Vec::from_iter((0..names.len()).filter(|&at| names[at] == *chosen));
        let member = members[self.pick(&equals).unwrap_or(0)];
        _ = is_inner(&member) && self.branch();
        member
    }

    /// Half of the time one that has been chosen least, so that each comes soon. There must be one.
    fn least_used<'o>(&mut self, options: &'o [Term]) -> &'o Term {
        let (first, count) = (self.below(options.len()), [1, options.len()][self.below(2)]);
        let tried = options.iter().cycle().skip(first).take(count);
        let chosen = tried.min_by_key(|option| self.uses.get(option)).unwrap_or(&Term::Nil);
        *self.uses.entry(chosen.clone()).or_default() += 1;
        chosen
    }

    /// Distinct, if the type has enough values.
    fn distinct(&mut self, element: TypeView, length: usize, level: u32) -> Vec<Term> {
        let mut items = Vec::new();
        let mut retries = 4 * length;
        while items.len() < length {
            let item = self.derive(element, length.clamp(1, 3), level);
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
            // Code that takes any term goes wrong on a list sooner than on another number.
            () if kinds == Kinds::ANY && level == 0 && length > 1 && self.below(3) == 0 => {
                Term::list(Vec::from_iter(ATOMS.iter().take(length).map(|&it| Term::atom(it))))
            }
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

/// Whether a value can hold another of some union, and so go on for ever.
fn has_choices(member: TypeView) -> bool {
    member.root().has_part(&|part| matches!(part, Type::Rule(_) | Type::Union(_)))
}

/// What tells one member of a union from another.
fn constructor(member: TypeView) -> Term {
    match member.root() {
        Type::Compound(name, fields) => Term::compound(name, [Term::int(fields.len() as i64)]),
        Type::OneOf(values) => Term::list(values.first().cloned()),
        _ => Term::string(format!("{:?}", member.kinds())),
    }
}
