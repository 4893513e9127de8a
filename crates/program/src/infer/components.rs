//! The strongly connected components of a call graph, by Kosaraju's algorithm.

use super::steps::PredicateId;

/// Each component comes after those that it calls.
pub fn components(callees: &[Vec<PredicateId>]) -> Vec<Vec<PredicateId>> {
    let ids = || (0..callees.len()).map(PredicateId);
    let mut callers = vec![Vec::new(); callees.len()];
    for caller in ids() {
        callees[caller.0].iter().for_each(|callee| callers[callee.0].push(caller));
    }
    let finished = post_order(ids(), &callers).concat();
    post_order(finished.into_iter().rev(), callees)
}

/// For each start that has not been seen, what it newly reaches.
fn post_order(
    starts: impl Iterator<Item = PredicateId>,
    edges: &[Vec<PredicateId>],
) -> Vec<Vec<PredicateId>> {
    let mut seen = vec![false; edges.len()];
    let mut trees = Vec::new();
    for start in starts {
        if std::mem::replace(&mut seen[start.0], true) {
            continue;
        }
        let mut tree = Vec::new();
        let mut path = vec![(start, edges[start.0].iter())];
        while let Some((node, rest)) = path.last_mut() {
            match rest.find(|next| !std::mem::replace(&mut seen[next.0], true)) {
                Some(&next) => path.push((next, edges[next.0].iter())),
                None => {
                    tree.push(*node);
                    path.pop();
                }
            }
        }
        trees.push(tree);
    }
    trees
}
