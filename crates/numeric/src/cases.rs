//! The ways to give each input a single kind.

use concolog_term::{Kinds, Number};

use crate::kinds::each_of;

/// With more combinations than this, only a few are tried.
const MAX_CASES: usize = 27;

/// The kinds of all variables in each case, the most natural case first, and whether these are all.
pub(crate) fn cases(
    inputs: &[usize],
    kinds: &[Kinds],
    start: &[Number],
) -> (Vec<Vec<Kinds>>, bool) {
    let preferring = |preference: &dyn Fn(usize) -> Kinds| {
        let mut case = kinds.to_vec();
        for &var in inputs {
            let mut choices = each_of(preference(var) & kinds[var]).chain(each_of(kinds[var]));
            case[var] = choices.next().unwrap_or(kinds[var]);
        }
        case
    };
    // The kind of a hint is worth keeping only beside another input, which can change instead.
    let hinted = (inputs.len() > 1).then(|| preferring(&|var| Kinds::of_number(&start[var])));
    let all = combinations(inputs, kinds);
    let is_exhaustive = all.is_some();
    let others =
        all.unwrap_or_else(|| each_of(Kinds::NUMBER).map(|kind| preferring(&|_| kind)).collect());
    let mut cases = Vec::new();
    for case in hinted.into_iter().chain(others) {
        if !cases.contains(&case) {
            cases.push(case);
        }
    }
    (cases, is_exhaustive)
}

fn combinations(inputs: &[usize], kinds: &[Kinds]) -> Option<Vec<Vec<Kinds>>> {
    let mut cases = vec![kinds.to_vec()];
    for &var in inputs.iter().filter(|&&var| each_of(kinds[var]).count() > 1) {
        let variant = |case: &[Kinds], kind| [&case[..var], &[kind], &case[var + 1..]].concat();
        cases = cases
            .iter()
            .flat_map(|case| each_of(kinds[var]).map(move |kind| variant(case, kind)))
            .collect();
        if cases.len() > MAX_CASES {
            return None;
        }
    }
    let count = |case: &[Kinds], kind| inputs.iter().filter(|&&var| case[var] == kind).count();
    cases.sort_by_key(|case| (count(case, Kinds::FRACTION), count(case, Kinds::FLOAT)));
    Some(cases)
}
