//! Dicts. One is a compound with a reserved name, laid out as in SWI-Prolog: the tag, and then each
//! value before its key. The keys are in the standard order, so equal dicts are equal terms.

use rustc_hash::FxHashMap;

use crate::{Atom, Term};

/// An integer key has 57 bits with its sign.
const KEY_LIMIT: i64 = 1 << 56;

#[derive(Clone, Copy)]
pub struct Dict<'t> {
    pub tag: &'t Term,
    entries: &'t [Term],
}

impl<'t> Dict<'t> {
    /// The tag of an input whose tag does not matter.
    pub const SOME_TAG: &'static str = "dict";

    /// Each key with its value.
    pub fn pairs(self) -> impl DoubleEndedIterator<Item = (&'t Term, &'t Term)> {
        self.entries.chunks_exact(2).map(|entry| (&entry[1], &entry[0]))
    }

    pub fn is_sorted(self) -> bool {
        self.pairs().map(|(key, _)| key).is_sorted_by(|first, second| first < second)
    }

    /// The same dict with its keys in order, unless one comes twice.
    pub fn sorted(self) -> Option<Term> {
        let pairs = self.pairs().map(|(key, value)| (key.clone(), value.clone()));
        Term::dict(self.tag.clone(), pairs).ok()
    }

    fn is_writable(self) -> bool {
        let has_readable_tag = match self.tag {
            Term::Atom(name) => !matches!(name.as_str(), "{}" | "!" | ";"),
            tag => tag.as_var().is_some(),
        };
        has_readable_tag && (self.is_sorted() || self.sorted().is_some())
    }
}

impl Term {
    /// The error is a key that comes twice.
    pub fn dict(tag: Term, pairs: impl IntoIterator<Item = (Term, Term)>) -> Result<Term, Term> {
        let mut pairs = Vec::from_iter(pairs);
        pairs.sort_by(|first, second| first.0.cmp(&second.0));
        if let Some(twice) = pairs.windows(2).find(|two| two[0].0 == two[1].0) {
            return Err(twice[0].0.clone());
        }
        let entries = pairs.into_iter().flat_map(|(key, value)| [value, key]);
        Ok(Term::compound(Atom::DICT, Vec::from_iter([tag].into_iter().chain(entries))))
    }

    /// The search adds a key to an input at its end, so the keys may be out of order.
    pub fn as_dict(&self) -> Option<Dict<'_>> {
        let Term::Compound(compound) = self else { return None };
        let (tag, entries) =
            compound.args().split_first().filter(|_| *compound.name() == Atom::DICT)?;
        let dict = Dict { tag, entries };
        (entries.len() % 2 == 0 && dict.pairs().all(|(key, _)| key.is_dict_key())).then_some(dict)
    }

    pub fn is_dict_key(&self) -> bool {
        matches!(self, Term::Atom(_) | Term::Nil)
            || self.as_int().is_some_and(|key| (-KEY_LIMIT..KEY_LIMIT).contains(&key))
    }

    /// Whether it is `Dict.key` or `Dict.function(...)`.
    pub fn is_dict_call(&self) -> bool {
        matches!(self.as_callable(), Some((".", [_, _])))
    }

    /// The term with a name for each anonymous tag, so that `_{a:1}` can be a ground input.
    pub fn with_named_tags(&self) -> Term {
        let tags = self.subterms().filter_map(|part| part.as_dict()?.tag.as_var());
        let mut counts = FxHashMap::from_iter(tags.map(|var| (var, 0)));
        self.var_occurrences()
            .for_each(|var| _ = counts.entry(var).and_modify(|count| *count += 1));
        self.map_vars(|var| match counts.get(&var) {
            Some(1) => Term::atom(Dict::SOME_TAG),
            _ => Term::Var(var),
        })
    }

    /// Whether a clause can hold the term. None can hold the reserved name by itself, or a dict
    /// whose tag is not a name, and `Dict.key` would be evaluated.
    pub fn can_be_source(&self) -> bool {
        self.subterms().all(|part| match part.as_callable() {
            Some((name, _)) if name == Atom::DICT.as_str() => {
                part.as_dict().is_some_and(Dict::is_writable)
            }
            _ => !part.is_dict_call(),
        })
    }
}
