//! Every function against SWI-Prolog, on edge cases and on seeded random operands.

use std::cmp::Ordering;

use concolog_arith::{ArithError, Deviation, Function, Rules, compare};
use concolog_oracle::Oracle;
use concolog_term::Number;
use dashu_base::BitTest;
use dashu_int::IBig;
use dashu_ratio::RBig;

const EDGES: &str = "0 1 -1 2 -2 3 -3 7 8 -8 10 63 64 -64 65 9007199254740993 72057594037927936 \
    9223372036854775807 -9223372036854775808 9223372036854775808 -9223372036854775809 \
    18446744073709551616 100000000000000000001 -100000000000000000001 \
    1r2 -1r2 1r3 -2r3 7r2 -5r2 4r9 -8r27 1r10 100000000000000000001r3 \
    0.0 -0.0 1.0 -1.0 2.0 -8.0 0.5 -0.5 0.1 2.5 -2.5 3.0 0.49999999999999994 9007199254740992.0 \
    9.223372036854775808e18 -9.223372036854775808e18 1.0e20 1.0e308 -1.0e308 1.0e-300 5.0e-324 inf -inf NaN";

/// These come from a port of a C library, whose last digit may differ from that of the system's.
const PORTED: [Function; 6] = [
    Function::Asinh,
    Function::Acosh,
    Function::Atanh,
    Function::Erf,
    Function::Erfc,
    Function::Lgamma,
];

const DRIVER: &str = "
main :- forall(case(Goal), (catch(result(Goal, R), error(R, _), true), print(R), nl)).
result(order(A, B), R) :- !, ( A < B -> R = less ; A > B -> R = greater ; A =:= B -> R = equal ; R = none ).
result(Expression, R) :- R is Expression.
";

fn parse(text: &str) -> Option<Number> {
    match text {
        "1.0Inf" => Some(f64::INFINITY.into()),
        "-1.0Inf" => Some(f64::NEG_INFINITY.into()),
        _ if text.ends_with("NaN") => Some(f64::NAN.into()),
        _ => match text.replace('r', "/").parse::<RBig>() {
            Ok(exact) if !text.contains('.') => Some(exact.into()),
            _ => text.parse().ok().map(Number::Float),
        },
    }
}

fn show(number: &Number) -> String {
    match number {
        Number::Int(value) => value.to_string(),
        Number::Big(value) => value.to_string(),
        Number::Rational(value) => value.to_string().replace('/', "r"),
        Number::Float(value) if value.is_nan() => "1.5NaN".into(),
        Number::Float(value) if value.is_infinite() => format!("{:.1}Inf", value.signum()),
        Number::Float(value) => format!("{value:.16e}"),
    }
}

fn edges() -> Vec<Number> {
    let huge = IBig::from(10).pow(400);
    let extremes = [huge.clone().into(), (-huge).into()];
    EDGES.split_whitespace().map(|text| parse(text).unwrap()).chain(extremes).collect()
}

struct Random(u64);

impl Random {
    fn next(&mut self) -> i64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.0 ^ self.0 >> 29) as i64
    }

    fn number(&mut self) -> Number {
        let value = self.next() >> [0, 20, 32, 54, 60][self.next().rem_euclid(5) as usize];
        match self.next() & 7 {
            0 => (IBig::from(value) * self.next()).into(),
            1 => (RBig::from(value) / RBig::from((self.next() % 100) | 1)).into(),
            2 => (value as f64 / 1000.0).into(),
            3 => (self.next() as f64 / 4e18).into(),
            4 => (value % 20).into(),
            _ => value.into(),
        }
    }
}

fn operand_lists(arity: usize) -> Vec<Vec<Number>> {
    let mut edges = edges();
    if arity > 2 {
        // SWI-Prolog aborts on some operands of `powm` that are outside its domain.
        edges.retain(|edge| edge.is_integer() && edge.to_float() > -4.0);
    }
    let mut lists = vec![Vec::new()];
    for _ in 0..arity {
        let extend = |list: &Vec<Number>| {
            edges.iter().map(|edge| [list.clone(), vec![edge.clone()]].concat()).collect::<Vec<_>>()
        };
        lists = lists.iter().flat_map(extend).collect();
    }
    let mut random = Random(1);
    lists.extend(
        (0..[0, 300, 600, 0][arity]).map(|_| (0..arity).map(|_| random.number()).collect()),
    );
    lists
}

fn call(name: &str, operands: &[Number]) -> String {
    let operands: Vec<_> = operands.iter().map(show).collect();
    if operands.is_empty() { name.into() } else { format!("{name}({})", operands.join(", ")) }
}

fn ask<'a>(oracle: &Oracle, goals: impl ExactSizeIterator<Item = &'a String>) -> Vec<String> {
    let count = goals.len();
    let cases: String = goals.map(|goal| format!("case({goal}).\n")).collect();
    let answers: Vec<_> = oracle.main_output(&(cases + DRIVER)).lines().map(String::from).collect();
    assert_eq!(answers.len(), count);
    answers
}

fn agrees(function: Function, ours: &Result<Number, ArithError>, theirs: &str) -> bool {
    let blames = |prefix: String, culprit: &Number| {
        theirs.strip_prefix(&prefix).and_then(|rest| parse(rest.trim_end_matches(')'))).as_ref()
            == Some(culprit)
    };
    match (ours, parse(theirs)) {
        (Ok(Number::Float(ours)), Some(Number::Float(theirs))) if PORTED.contains(&function) => {
            ours.to_bits().abs_diff(theirs.to_bits()) <= 4
        }
        (Ok(ours), theirs) => Some(ours) == theirs.as_ref(),
        (Err(ArithError::Type(name, culprit)), _) => blames(format!("type_error({name},"), culprit),
        (Err(ArithError::Domain(name, culprit)), _) => {
            blames(format!("domain_error({name},"), culprit)
        }
        (Err(ArithError::Evaluation(name)), _) => theirs == format!("evaluation_error({name})"),
        (Err(ArithError::TooBig), _) => false,
    }
}

/// SWI-Prolog's own code overflows a word on these: it takes a signal, or does not shift.
fn overflows_in_swi_prolog(function: Function, operands: &[Number]) -> bool {
    matches!(
        (function, operands),
        (Function::Divide, [Number::Int(i64::MIN), Number::Int(-1)])
            | (Function::ShiftLeft, [_, Number::Int(i64::MIN)])
    )
}

#[test]
fn functions_agree_with_swi_prolog() {
    let Some(oracle) = Oracle::find() else { return };
    let mut cases = Vec::new();
    let version = concolog_oracle::dialect().version.0;
    for &function in Function::ALL.iter().filter(|function| function.first_version() <= version) {
        for operands in operand_lists(function.arity()) {
            let usual = function.apply(&operands);
            let ours = match Rules::default().deviation(version, function, &operands, &usual) {
                Some(Deviation::Gives(other)) => other,
                Some(Deviation::Unknown) => continue,
                None => usual,
            };
            match ours {
                _ if overflows_in_swi_prolog(function, &operands) => {}
                Err(ArithError::TooBig) => {}
                Ok(Number::Big(value)) if value.bit_len() > 5000 => {}
                Ok(Number::Rational(value)) if value.denominator().bit_len() > 5000 => {}
                ours => cases.push((function, call(function.name(), &operands), ours)),
            }
        }
    }
    let answers = ask(&oracle, cases.iter().map(|(_, goal, _)| goal));
    let faults: Vec<_> = (cases.iter().zip(answers))
        .filter(|((function, _, ours), theirs)| !agrees(*function, ours, theirs))
        .map(|((_, goal, ours), theirs)| {
            format!("{goal} is {theirs}, not {:?}", ours.as_ref().map(show))
        })
        .collect();
    assert!(
        faults.is_empty(),
        "{} of {} differ:\n{}",
        faults.len(),
        cases.len(),
        faults.join("\n")
    );
}

#[test]
fn comparison_agrees_with_swi_prolog() {
    let Some(oracle) = Oracle::find() else { return };
    let pairs = operand_lists(2);
    let goals: Vec<_> = pairs.iter().map(|pair| call("order", pair)).collect();
    for ((pair, goal), theirs) in pairs.iter().zip(&goals).zip(ask(&oracle, goals.iter())) {
        let ours = match compare(&pair[0], &pair[1]) {
            Some(Ordering::Less) => "less",
            Some(Ordering::Equal) => "equal",
            Some(Ordering::Greater) => "greater",
            None => "none",
        };
        assert_eq!(ours, theirs, "{goal}");
    }
}

#[test]
fn the_functions_are_those_of_swi_prolog() {
    let Some(oracle) = Oracle::find() else { return };
    let listing = oracle.main_output(
        "main :- forall((current_arithmetic_function(F), functor(F, N, A)), format('~w ~w~n', [N, A])).",
    );
    let known = |line: &&str| {
        let (name, arity) = line.split_once(' ').unwrap();
        Function::lookup(name, arity.parse().unwrap()).is_some()
    };
    let mut missing: Vec<_> = listing.lines().filter(|line| !known(line)).collect();
    missing.sort_unstable();
    // These depend on more than the values of their operands.
    assert_eq!(missing, ["cputime 0", "random 1", "random_float 0", "roundtoward 2"]);
}

#[test]
fn huge_results_are_refused() {
    let wide = Function::ShiftLeft.apply(&[1.into(), 10_000_000.into()]).unwrap();
    for (function, left, right) in [
        (Function::Power, 10.into(), 10_000_000_000.into()),
        (Function::Caret, parse("2r3").unwrap(), i64::MIN.into()),
        (Function::ShiftLeft, 1.into(), i64::MAX.into()),
        (Function::ShiftRight, 1.into(), i64::MIN.into()),
        (Function::Multiply, wide.clone(), wide),
    ] {
        assert_eq!(function.apply(&[left, right]), Err(ArithError::TooBig), "{function:?}");
    }
}
