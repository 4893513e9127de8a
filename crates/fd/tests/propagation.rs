//! Propagation against brute force, on seeded random problems.

use concolog_arith::Function;
use concolog_fd::{Bound, Comparison, Constraint, Domain, Failure, Linear, Network, Var};
use dashu_int::IBig;
use fastrand::Rng;

const VARS: u32 = 4;
const VALUES: std::ops::RangeInclusive<i64> = -5..=5;
/// The last variable is a truth value.
const TRUTH: Var = Var(VARS - 1);

fn settle(network: &mut Network) -> Result<(), Failure> {
    while network.step()?.is_some() {}
    Ok(())
}

fn apply(function: Function, x: i64, y: i64) -> Option<i64> {
    match function {
        Function::Abs => Some(x.abs()),
        Function::Caret if x == 0 => Some(i64::from(y == 0)),
        Function::Caret => (y >= 0 || x.abs() == 1).then(|| x.pow(y.unsigned_abs() as u32)),
        _ => {
            let value = function.apply(&[IBig::from(x).into(), IBig::from(y).into()]).ok()?;
            i64::try_from(value.to_integer()?).ok()
        }
    }
}

fn holds(constraint: &Constraint, values: &[i64]) -> bool {
    let at = |var: &Var| values[var.index()];
    let linear = |test: &Linear| {
        let sum = test.terms.iter().map(|(factor, var)| factor * at(var)).sum::<IBig>();
        let sign = (sum + &test.constant).cmp(&IBig::ZERO);
        match test.comparison {
            Comparison::Equal => sign.is_eq(),
            Comparison::NotEqual => sign.is_ne(),
            Comparison::AtMost => sign.is_le(),
        }
    };
    match constraint {
        Constraint::Linear(test) => linear(test),
        Constraint::Reified { truth, test } => linear(test) == (at(truth) == 1),
        Constraint::Member { truth, var, set } => set.contains(&at(var).into()) == (at(truth) == 1),
        Constraint::Function { function, operands, result } => {
            apply(*function, at(&operands[0]), operands.last().map_or(0, at)) == Some(at(result))
        }
        Constraint::AllDifferent(vars) | Constraint::AllDistinct(vars) => {
            (0..vars.len()).all(|n| vars[..n].iter().all(|other| at(other) != at(&vars[n])))
        }
        Constraint::Element { index, items, value } => {
            (1..).zip(items).any(|(position, item)| position == at(index) && at(item) == at(value))
        }
        Constraint::Table { tuple, rows } => {
            rows.iter().any(|row| row.iter().cloned().eq(tuple.iter().map(|var| at(var).into())))
        }
        Constraint::NoSubtour(_) => unreachable!("circuits are tested by counting them"),
    }
}

fn some_values(rng: &mut Rng) -> Domain {
    let (one, other, gaps) = (rng.i64(VALUES), rng.i64(VALUES), rng.bool());
    let values = (one.min(other)..=one.max(other)).filter(|&n| n == one || !gaps || rng.bool());
    Domain::of_values(values.map(IBig::from))
}

fn some_vars(rng: &mut Rng, count: usize) -> Vec<Var> {
    (0..count).map(|_| Var(rng.u32(..VARS))).collect()
}

fn some_test(rng: &mut Rng) -> Linear {
    let terms = (0..rng.u32(..4)).map(|_| (rng.i64(-3..=3).into(), Var(rng.u32(..VARS)))).collect();
    let comparison = [Comparison::Equal, Comparison::NotEqual, Comparison::AtMost][rng.usize(..3)];
    Linear { terms, constant: rng.i64(VALUES).into(), comparison }
}

fn some_constraint(rng: &mut Rng) -> Constraint {
    use Function::*;
    let vars = some_vars(rng, 3);
    match rng.u32(..16) {
        0 | 1 => Constraint::Linear(some_test(rng)),
        2 | 3 => Constraint::Reified { truth: TRUTH, test: some_test(rng) },
        4 => Constraint::Member { truth: TRUTH, var: vars[0], set: some_values(rng) },
        5 => Constraint::AllDifferent(vars),
        6 => Constraint::AllDistinct(vars),
        7 => Constraint::Element { index: vars[0], items: some_vars(rng, 3), value: vars[1] },
        8 => {
            let mut row = |_| (0..3).map(|_| rng.i64(-1..=2).into()).collect();
            Constraint::Table { tuple: vars, rows: (0..20).map(&mut row).collect() }
        }
        _ => {
            let all = [
                Abs,
                BitAnd,
                Caret,
                FloorQuotient,
                Max,
                Min,
                Mod,
                Multiply,
                Quotient,
                Rem,
                ShiftLeft,
            ];
            let function = all[rng.usize(..all.len())];
            let operands = vars[..function.arity()].to_vec();
            Constraint::Function { function, operands, result: vars[2] }
        }
    }
}

/// The solutions among `VALUES`, in order, by propagation and backtracking.
fn search(network: &mut Network, chosen: &[i64], found: &mut Vec<Vec<i64>>) {
    if chosen.len() == network.var_count() {
        return found.push(chosen.to_vec());
    }
    let mark = network.mark();
    for value in VALUES {
        network.rewind(mark);
        let restricted = network.restrict(Var(chosen.len() as u32), &Domain::single(value.into()));
        if restricted.and_then(|()| settle(network)).is_ok() {
            search(network, &[chosen, &[value]].concat(), found);
        }
    }
}

fn network_of(domains: &[Domain], constraints: &[Constraint]) -> Option<Network> {
    let mut network = Network::default();
    domains.iter().for_each(|domain| _ = network.new_var(domain.clone()));
    constraints.iter().for_each(|constraint| network.post(constraint.clone()));
    settle(&mut network).ok().map(|()| network)
}

fn solutions(network: Option<Network>) -> Vec<Vec<i64>> {
    let mut found = Vec::new();
    network.into_iter().for_each(|mut network| search(&mut network, &[], &mut found));
    found
}

fn brute_force(domains: &[Domain], constraints: &[Constraint]) -> Vec<Vec<i64>> {
    let mut rows = vec![Vec::new()];
    for domain in domains {
        let values = || VALUES.filter(|&value| domain.contains(&value.into()));
        rows =
            rows.iter().flat_map(|row| values().map(|last| [row, &[last][..]].concat())).collect();
    }
    rows.retain(|row| constraints.iter().all(|constraint| holds(constraint, row)));
    rows
}

#[test]
fn search_finds_exactly_the_solutions() {
    for seed in 0..4000 {
        let rng = &mut Rng::with_seed(seed);
        let some_domain = |_| match rng.u32(..8) {
            0 => Domain::all(),
            1 => Domain::range(rng.i64(VALUES).into(), Bound::Sup),
            2 => Domain::range(Bound::Inf, rng.i64(VALUES).into()),
            _ => some_values(rng),
        };
        let domains: Vec<Domain> = (1..VARS).map(some_domain).chain([Domain::boolean()]).collect();
        let constraints: Vec<_> = (0..rng.u32(1..3)).map(|_| some_constraint(rng)).collect();
        let mut expected = brute_force(&domains, &constraints);
        let mut network = network_of(&domains, &constraints);
        if rng.u32(..4) == 0 {
            expected.retain(|row| row[0] == row[1]);
            network = network.and_then(|mut network| {
                network.rewind(network.mark());
                network.merge(Var(0), Var(1)).and_then(|()| settle(&mut network)).ok()?;
                Some(network)
            });
        }
        assert_eq!(solutions(network), expected, "seed {seed}: {domains:?} {constraints:?}");
    }
}

#[test]
fn all_distinct_leaves_only_values_of_solutions() {
    for seed in 0..500 {
        let rng = &mut Rng::with_seed(seed);
        let mut some_domain =
            |_| Domain::of_values((0..rng.u32(1..6)).map(|_| rng.i64(0..=5).into()));
        let domains: Vec<Domain> = (0..5).map(&mut some_domain).collect();
        let constraints = [Constraint::AllDistinct((0..5).map(Var).collect())];
        let rows = brute_force(&domains, &constraints);
        let network = network_of(&domains, &constraints);
        for var in (0..5).map(Var) {
            let left = network.as_ref().map(|network| network.domain(var).clone());
            let used = Domain::of_values(rows.iter().map(|row| row[var.index()].into()));
            assert_eq!(left.unwrap_or_default(), used, "seed {seed}");
        }
    }
}

#[test]
fn five_nodes_have_24_circuits() {
    let nodes: Vec<Var> = (0..5).map(Var).collect();
    let constraints = [Constraint::AllDifferent(nodes.clone()), Constraint::NoSubtour(nodes)];
    let domains = vec![Domain::range(Bound::ONE, 5.into()); 5];
    assert_eq!(solutions(network_of(&domains, &constraints)).len(), 24);
}

#[test]
fn a_copy_has_the_solutions_of_its_original() {
    let constraints = [Constraint::Function {
        function: Function::Multiply,
        operands: vec![Var(0), Var(1)],
        result: Var(2),
    }];
    let domains = [Domain::all(), Domain::all(), Domain::range(3.into(), 4.into())];
    let original = network_of(&domains, &constraints).expect("it has solutions");
    let mut copy = Network::default();
    copy.implant(&original.extract(&[Var(0)]).0);
    assert_eq!(solutions(Some(copy)), brute_force(&domains, &constraints));
}
