//! The outcomes of one step, from a few clauses to a large table.

use concolog_constraint::{Branch, Guard, Path, Pattern, Step};
use concolog_solve::{Bounds, Gaps, Solver};
use concolog_term::{Term, VarId};

use crate::notation::{alternatives, bounds, branch, inputs, items, step};

const ROWS: usize = 5_000;

fn last_outcomes(modes: &str, steps: Vec<Step>, bounds: &Bounds) -> (Vec<Vec<usize>>, Gaps) {
    let path = Path { inputs: inputs(modes), values: Vec::new(), steps };
    let mut solver = Solver::new([]);
    let mut walk = solver.walk(&path, bounds);
    walk.advance_to(path.steps.len() - 1);
    let (found, gaps) = alternatives(&mut walk);
    let mut outcomes: Vec<_> = found.into_iter().map(|alternative| alternative.held).collect();
    outcomes.sort();
    (outcomes, gaps)
}

fn outcomes(modes: &str, branches: &str, limit: Option<usize>) -> (String, Gaps) {
    let only = step(items(branches).iter().map(branch).collect(), Vec::new());
    let bounds = Bounds { max_alternatives: limit, ..bounds(1) };
    let (outcomes, gaps) = last_outcomes(modes, vec![only], &bounds);
    (format!("{outcomes:?}"), gaps)
}

#[test]
fn lists_each_other_outcome() {
    let cases = [
        ("+any", r"v0 = 0, \+ v0 = s(l0)", "[[], [1]]"),
        ("?", r"v0 = a, \+ v0 = b", "[[], [0, 1], [1]]"),
        ("+integer", r"v0 > 5, v0 > 0", "[[], [1]]"),
    ];
    for (modes, branches, expected) in cases {
        assert_eq!(outcomes(modes, branches, None), (expected.into(), Gaps::default()));
    }
}

#[test]
fn reports_what_the_depth_bound_hides() {
    let gaps = Gaps { out_of_bounds: true, ..Gaps::default() };
    assert_eq!(outcomes("+any", r"v0 = 0, \+ v0 = s(s(0))", None), ("[[]]".into(), gaps));
}

#[test]
fn falls_back_to_single_branches() {
    let lossy = Gaps { singletons_only: true, ..Gaps::default() };
    let free = r"v0 = a, \+ v1 = a, \+ v2 = a";
    assert_eq!(outcomes("+any, +any, +any", free, Some(6)), ("[[], [1], [2]]".into(), lossy));
    assert_eq!(outcomes("+any, +any, +any", free, Some(7)).1, Gaps::default());
    let nested = r"\+ v0 = a, \+ v1 = a, \+ [v0 = a, v1 = a, v2 = a]";
    let expected = ("[[0], [0, 1, 2], [1]]".into(), lossy);
    assert_eq!(outcomes("+any, +any, +any", nested, Some(1)), expected);
    let exclusive = r"v0 = a, \+ v0 = b, \+ v0 = c";
    assert_eq!(outcomes("+any", exclusive, Some(1)), ("[[], [1], [2]]".into(), Gaps::default()));
}

/// A call to a table that matched no row. Each column counts up from its offset.
fn table(offsets: &[usize]) -> Step {
    let row = |row: usize| {
        let cell =
            |(column, offset): (u32, &usize)| (VarId(column), Term::int((offset + row) as i64));
        let equations = (0..).zip(offsets).map(cell).collect();
        Branch { guard: Guard::Matches(Pattern { equations }), held: false, target: row as u32 }
    };
    step((0..ROWS).map(row).collect(), Vec::new())
}

#[test]
fn a_large_table_gives_each_row() {
    let cases = [
        ("+any", ROWS),
        ("+any, +any", ROWS),
        ("+any, ?", ROWS),
        ("?, +any", ROWS),
        ("?", ROWS + 1),
        ("?, ?", ROWS + 1),
    ];
    for (modes, expected) in cases {
        let offsets = &[0, ROWS][..inputs(modes).len()];
        let (outcomes, gaps) = last_outcomes(modes, vec![table(offsets)], &bounds(1));
        assert_eq!((outcomes.len(), gaps), (expected, Gaps::default()), "{modes}");
    }
}

#[test]
fn a_large_table_can_follow_another() {
    for modes in ["+any", "?"] {
        let (outcomes, gaps) = last_outcomes(modes, vec![table(&[0]), table(&[100])], &bounds(1));
        assert_eq!((outcomes.len(), gaps), (100, Gaps::default()), "{modes}");
    }
}
