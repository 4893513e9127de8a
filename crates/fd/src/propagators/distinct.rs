//! Variables that must all differ.

use std::collections::VecDeque;

use dashu_int::IBig;
use rustc_hash::FxHashMap;

use super::{Outcome, Status, require};
use crate::{Bound, Domain, Failure, Network, Var};

/// Removes the values that some variables have from the others.
pub(super) fn remove_taken(network: &mut Network, vars: &[Var]) -> Outcome {
    Ok(Status::entailed_if(open_vars(network, vars)?.len() <= 1))
}

/// Does the work of [`remove_taken`], and gives the variables that had no value.
fn open_vars(network: &mut Network, vars: &[Var]) -> Result<Vec<Var>, Failure> {
    let taken = Domain::of_values(vars.iter().filter_map(|&var| network.value(var).cloned()));
    let open: Vec<Var> = vars.iter().copied().filter(|&var| network.value(var).is_none()).collect();
    require(taken.size() == Bound::At((vars.len() - open.len()).into()))?;
    let free = taken.complement();
    open.iter().try_for_each(|&var| network.restrict(var, &free))?;
    Ok(open)
}

/// Régin's algorithm: a variable keeps a value only if some matching of all variables pairs the two.
pub(super) fn remove_unmatchable(network: &mut Network, vars: &[Var]) -> Outcome {
    let open = open_vars(network, vars)?;
    if open.len() <= 1 {
        return Ok(Status::Entailed);
    }
    // A variable with a value to spare whatever the others take cannot be what constrains them.
    let (mut graph, mut narrow, mut wide) = (Graph::default(), Vec::new(), Vec::new());
    for &var in &open {
        match network.domain(var).values(open.len() - 1) {
            Some(values) => {
                graph.add_var(values);
                narrow.push(var);
            }
            None => wide.push(var),
        }
    }
    network.charge(graph.options.iter().map(Vec::len).sum::<usize>() * size_of::<IBig>());
    let owners = graph.matching().ok_or(Failure::Inconsistent)?;
    let groups = graph.groups(&owners);
    let group_of = |value: usize| owners[value].and_then(|owner| groups[owner]);
    for (position, &var) in narrow.iter().enumerate() {
        for &value in &graph.options[position] {
            if group_of(value).is_some_and(|group| Some(group) != groups[position]) {
                network.remove(var, &graph.values[value])?;
            }
        }
    }
    let used_up = (0..owners.len()).filter(|&value| group_of(value).is_some());
    let free = Domain::of_values(used_up.map(|value| graph.values[value].clone())).complement();
    wide.into_iter().try_for_each(|var| network.restrict(var, &free))?;
    Ok(Status::Pending)
}

/// Variables and values, both by number.
#[derive(Default)]
struct Graph {
    /// The values of each variable.
    options: Vec<Vec<usize>>,
    values: Vec<IBig>,
    numbers: FxHashMap<IBig, usize>,
}

impl Graph {
    fn add_var(&mut self, values: impl Iterator<Item = IBig>) {
        let number = |value| {
            *self.numbers.entry(value).or_insert_with_key(|value| {
                self.values.push(value.clone());
                self.values.len() - 1
            })
        };
        self.options.push(values.map(number).collect());
    }

    /// The variable that has each value, in a matching that covers all variables.
    fn matching(&self) -> Option<Vec<Option<usize>>> {
        let mut owners = vec![None; self.values.len()];
        (0..self.options.len()).try_for_each(|var| self.augment(var, &mut owners))?;
        Some(owners)
    }

    /// Finds a value for `start`, moving other variables along a shortest path to a free one.
    fn augment(&self, start: usize, owners: &mut [Option<usize>]) -> Option<()> {
        // For each value that has been reached: who wants it, and which value that one would give up.
        let mut wanted: Vec<Option<(usize, Option<usize>)>> = vec![None; owners.len()];
        let mut queue = VecDeque::from([(start, None)]);
        while let Some((var, held)) = queue.pop_front() {
            for &value in &self.options[var] {
                if wanted[value].is_some() {
                    continue;
                }
                wanted[value] = Some((var, held));
                let Some(owner) = owners[value] else {
                    for value in std::iter::successors(Some(value), |&value| wanted[value]?.1) {
                        owners[value] = wanted[value].map(|(taker, _)| taker);
                    }
                    return Some(());
                };
                queue.push_back((owner, Some(value)));
            }
        }
        None
    }

    /// Groups the variables that can only trade values among themselves: the strongly connected
    /// components, by Kosaraju's algorithm. One that can make way by a move to a free value has no group.
    fn groups(&self, owners: &[Option<usize>]) -> Vec<Option<usize>> {
        let count = self.options.len();
        // Node `count` stands for the free values. It leads to every variable.
        let wants = |values: &Vec<usize>| {
            values.iter().map(|&value| owners[value].unwrap_or(count)).collect()
        };
        let forward: Vec<Vec<usize>> =
            self.options.iter().map(wants).chain([(0..count).collect()]).collect();
        let mut backward = vec![Vec::new(); count + 1];
        for (from, targets) in forward.iter().enumerate() {
            targets.iter().for_each(|&to| backward[to].push(from));
        }
        let order = postorder(&forward, count, &mut vec![false; count + 1]);
        let (mut groups, mut seen) = (vec![None; count + 1], vec![false; count + 1]);
        for &leader in order.iter().rev() {
            for node in postorder(&backward, leader, &mut seen) {
                groups[node] = (leader != count).then_some(leader);
            }
        }
        groups
    }
}

/// The unseen nodes that `start` leads to, each after those that it leads to.
fn postorder(edges: &[Vec<usize>], start: usize, seen: &mut [bool]) -> Vec<usize> {
    let (mut order, mut stack) = (Vec::new(), Vec::new());
    if !std::mem::replace(&mut seen[start], true) {
        stack.push((start, edges[start].iter()));
    }
    while let Some((node, targets)) = stack.last_mut() {
        match targets.find(|&&target| !seen[target]) {
            Some(&target) => {
                seen[target] = true;
                stack.push((target, edges[target].iter()));
            }
            None => {
                order.push(*node);
                stack.pop();
            }
        }
    }
    order
}
