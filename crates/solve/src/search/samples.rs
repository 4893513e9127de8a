//! Plain values of each kind and type, as a person would write them in a test.

use concolog_term::{Atom, Dict, Kinds, Number, Term, Type, TypeView};
use rustc_hash::FxHashSet;

const WORDS: [&str; 4] = ["foo", "bar", "baz", "qux"];
const LETTERS: usize = 26;

/// The atoms that the program does not use.
pub(crate) struct Names {
    words: Vec<Atom>,
    /// Numbered names from here on are all free.
    first_number: usize,
}

impl Names {
    pub fn avoiding(taken: impl IntoIterator<Item = Atom>) -> Names {
        let taken: FxHashSet<Atom> = taken.into_iter().collect();
        let number = |name: &Atom| name.strip_prefix(WORDS[0])?.parse::<u32>().ok();
        Names {
            words: WORDS.into_iter().filter(|&word| !taken.contains(word)).map(Atom::new).collect(),
            first_number: taken.iter().filter_map(number).max().unwrap_or(0) as usize + 1,
        }
    }

    pub(super) fn nth(&self, n: usize) -> Atom {
        match n.checked_sub(self.words.len()) {
            None => self.words[n].clone(),
            Some(beyond) => format!("{}{}", WORDS[0], self.first_number + beyond).into(),
        }
    }

    /// The nth of an endless run of distinct values with one of these kinds.
    pub(super) fn of_kinds(&self, kinds: Kinds, n: usize) -> Term {
        let half = Number::Float(n as f64 + 1.5);
        if kinds.intersects(Kinds::ATOM) {
            Term::Atom(self.nth(n))
        } else if kinds.intersects(Kinds::INTEGER) {
            Term::int(n as i64 + 1)
        } else if kinds.intersects(Kinds::STRING) {
            Term::String(self.nth(n))
        } else if kinds.intersects(Kinds::FLOAT) {
            half.into()
        } else if kinds.intersects(Kinds::FRACTION) {
            half.to_rational().map_or(half, Number::from).into()
        } else if kinds.intersects(Kinds::NIL) && n == 0 {
            Term::Nil
        } else {
            Term::compound(self.nth(n), [Term::Atom(self.nth(0))])
        }
    }

    /// The nth value of a type: the program's own first, and then the smallest. A small type repeats itself.
    pub(super) fn of_type(&self, expected: TypeView, n: usize) -> Term {
        let Some(n) = n.checked_sub(expected.liked().len()) else {
            return expected.liked()[n].clone();
        };
        let part = |inner, n| self.of_type(expected.part(inner), n);
        match expected.root() {
            Type::Kinds(kinds) => self.of_kinds(*kinds, n),
            Type::Between(low, high) => Term::int(between(*low, *high, n)),
            Type::Range(_, low, high) => [low, high][n % 2].clone().into(),
            Type::Union(_) => self.of_type(expected.smallest_members()[0], n),
            Type::Char => Term::atom(letter(n).to_string()),
            Type::Code => code(letter(n)),
            Type::OneOf(values) | Type::Closure(values) => {
                values.get(n % values.len().max(1)).cloned().unwrap_or(Term::Nil)
            }
            Type::List(element) if n > 0 => {
                // A tree with several lists of subtrees would double with each step of `n`.
                let may_branch = matches!(
                    expected.part(element).root(),
                    Type::Compound(..) | Type::Union(_) | Type::Dict(_)
                );
                Term::list([part(element, if may_branch { (n - 1) / 4 } else { n - 1 })])
            }
            Type::Compound(name, fields) => {
                Term::compound(name, Vec::from_iter(fields.iter().map(|field| part(field, n))))
            }
            Type::Dict(keys) => {
                let pairs = keys.iter().map(|(key, value)| (key.clone(), part(value, n)));
                Term::dict(Term::atom(Dict::SOME_TAG), pairs).unwrap_or(Term::Nil)
            }
            _ => Term::Nil,
        }
    }
}

/// The codes of some short words, the longest first.
pub(super) fn spelled_words() -> impl Iterator<Item = Term> {
    WORDS.into_iter().chain(["ab", "a"]).map(|word| Term::list(word.chars().map(code)))
}

pub(super) fn letter(n: usize) -> char {
    char::from(b'a' + (n % LETTERS) as u8)
}

pub(super) fn code(letter: char) -> Term {
    Term::int(u32::from(letter).into())
}

/// Counts up from as near to 1 as the bounds allow, or down if they lie below it.
pub(super) fn between(low: Option<i64>, high: Option<i64>, n: usize) -> i64 {
    let (low, high) = (low.unwrap_or(i64::MIN), high.unwrap_or(i64::MAX));
    let n = n as i64;
    match low.max(1).saturating_add(n) {
        value if value <= high => value,
        _ => high.min(0).saturating_sub(n).max(low),
    }
}
