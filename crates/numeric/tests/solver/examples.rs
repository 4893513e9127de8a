//! Conditions, and the verdict on each: `unsat`, `unknown`, `sat`, or the first values of the model.

use concolog_numeric::{Solver, Verdict};
use concolog_syntax::format_number;
use concolog_term::Kinds;

use crate::notation::problem;

fn check(kinds: Kinds, table: &[(&str, &str)]) {
    let mut solver = Solver::new();
    let mut faults = Vec::new();
    for &(text, expected) in table {
        let (problem, _) = problem(text, kinds);
        let verdict = solver.solve(&problem);
        assert_eq!(verdict, solver.solve(&problem), "the cache changes the verdict on {text}");
        let found = match verdict {
            Verdict::Unsat => "unsat".into(),
            Verdict::Unknown => "unknown".into(),
            Verdict::Sat(model) if !problem.is_model(&model) => "a false model".into(),
            Verdict::Sat(_) if expected == "sat" => "sat".into(),
            Verdict::Sat(model) => model
                .iter()
                .take(expected.split(' ').count())
                .map(format_number)
                .collect::<Vec<_>>()
                .join(" "),
        };
        if found != expected {
            faults.push(format!("{text:.150} gives {found}, not {expected}"));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// The conditions for each number in the range, joined.
fn each(range: std::ops::Range<i64>, conditions: impl FnMut(i64) -> String) -> String {
    range.map(conditions).collect::<Vec<_>>().join(", ")
}

#[test]
fn models_are_natural() {
    check(
        Kinds::NUMBER,
        &[
            ("X > 70", "71"),
            ("X < -3", "-4"),
            ("X =\\= 0", "1"),
            ("hint(X, 90), X > 70", "90"),
            ("hint(X, 90), X =< 70", "0"),
            ("X > 0, X < 1", "0.5"),
            ("X > 2.5", "3"),
            ("X > 0.1, X < 0.2", "0.11"),
            ("float(X), X > 2", "2.5"),
            ("fraction(X), X > 2", "5r2"),
            ("fraction(X), X > 0.1, X < 0.2", "1r6"),
            ("X =:= 3, X \\== 3", "3.0"),
            ("X + 1 > 70", "70"),
            ("abs(X) > 100", "101"),
            ("X mod 400 =:= 399", "399"),
            ("hint(X, 1999), X > 0, X mod 400 =:= 0", "400"),
            ("hint(X, 40), hint(Y, 50), hint(Z, 60), X < Y, X < Z, Z < 55", "40 50 41"),
            ("hint(X, 2.5), hint(Y, 1), X > 2, Y > X", "2.5 3"),
            ("hint(X, 7), hint(Y, 9), X > 5, Y > 20", "7 21"),
            ("X * 2 =:= 5", "2.5"),
        ],
    );
}

#[test]
fn linear_integer_conditions_are_decided() {
    check(
        Kinds::INTEGER,
        &[
            ("1 > 2", "unsat"),
            ("X * 3 + 7 =:= 1000003", "333332"),
            ("X * 3 + 7 =:= 1000004", "unsat"),
            ("X > Y, Y > Z, X + Z =:= 2 * Y + 5", "sat"),
            ("X > Y, X < Y + 1", "unsat"),
            ("6 * X + 10 * Y =:= 7", "unsat"),
            ("6 * X + 10 * Y + 15 * Z =:= 7, X > 100, Y > 100", "sat"),
            ("X + Y =:= 10, X - Y =:= 3", "unsat"),
            ("300 + G // 10 > 1200 + (G + 1) // 20, G =< 19999", "18010"),
            ("G > 0, G < 20000, G // 10 > 999 + (G + 1) // 20", "19990"),
            ("G > 0, G < 20000, (G + 1) // 10000 > G // 10000, G > 10000", "19999"),
            ("Y mod 4 =:= 0, Y mod 100 =:= 0, Y mod 400 =\\= 0", "100"),
            ("Y mod 400 =:= 0, Y mod 4 =\\= 0", "unsat"),
            ("Y mod 4 =\\= 0, Y mod 100 =:= 0", "unsat"),
            ("X mod 3 =:= 2, X mod 5 =:= 3, X mod 7 =:= 2", "23"),
            ("X mod 3 =\\= 0, (X + 1) mod 3 =\\= 0, (X + 2) mod 3 =\\= 0", "unsat"),
            ("X mod 15 =\\= 0, X mod 3 =:= 0, X mod 5 =:= 0", "unsat"),
            ("X rem 2 =\\= 0, X rem 2 =\\= 1", "-1"),
            ("X // 2 =\\= X div 2", "-1"),
            ("X // 10 * 10 + X mod 10 =\\= X, X >= 0", "unsat"),
            ("X >= 0, (X * 1103515245 + 12345) mod 2147483648 =:= 42", "sat"),
            ("X > 100000000000000000000, X mod 7 =:= 0", "100000000000000000005"),
            ("max(X, Y) < min(X, Y)", "unsat"),
            ("abs(X + Y) > abs(X) + abs(Y)", "unsat"),
            ("sign(X) =:= -1, X > 0", "unsat"),
            ("X /\\ 1 =:= 1, X mod 2 =:= 0", "unsat"),
            ("X /\\ 240 =:= 160, X >> 8 =:= 3", "928"),
            ("X xor 90 =:= 1234", "1160"),
            ("X << 3 =:= 20", "unsat"),
            ("lower(C) =\\= C, lower(C) =:= 113", "81"),
            ("within(C, 48, 57), upper(C) =\\= C", "unsat"),
            ("within(C, 97, 122), outside(C - 32, 65, 90)", "unsat"),
            ("X is Y + 1, Y is X + 1", "unsat"),
            ("Z is X * 2, X is Y + 1, Z > 10", "12 6 5"),
            ("_ is 1 // X, X >= 0", "1 1"),
        ],
    );
}

#[test]
fn non_linear_conditions() {
    check(
        Kinds::INTEGER,
        &[
            ("X > 0, Y > X, Z > 0, X * X + Y * Y =:= Z * Z", "3 4 5"),
            ("X * X =:= 1522756", "1234"),
            ("X * X < 0", "unsat"),
            ("X * X =:= 2", "unsat"),
            ("X > 1, Y >= X, X * Y =:= 391", "17 23"),
            ("X > 0, Y > 0, X * Y < X", "unsat"),
            ("Y > 0, X mod Y >= Y", "unsat"),
            ("2 ** N > 1000000", "20"),
            ("gcd(X, Y) =:= 6, X > Y, Y > 6", "sat"),
            ("X /\\ Y =:= 5, X =\\= Y", "sat"),
            (
                "hint(X, 9), hint(Y, 9), sqrt(X * X + Y * Y) =< 5.0, sqrt(X * X + Y * Y) > 1.0",
                "sat",
            ),
            ("sqrt(X * X + Y * Y) > 10.0, sqrt(X * X + Y * Y) =< 11", "sat"),
            ("N > 100, 7 ** N =:= 5", "unsat"),
            ("7 ** N mod 10 =:= 5, N > 0", "unknown"),
            ("X / 2 > 10", "21"),
            ("X / 2 =:= 3.5", "7"),
            ("X / 2 =\\= X // 2", "1"),
            ("X / 2 > 10, X < 5", "unsat"),
            ("X > 0, Y > 0, Z > 0, X ** 3 + Y ** 3 =:= Z ** 3", "unknown"),
        ],
    );
}

#[test]
fn numbers_of_every_kind() {
    check(
        Kinds::NUMBER,
        &[
            ("X > Y, Y > X", "unsat"),
            ("X > Y, X =< Y", "unsat"),
            ("X > Y, Y > Z, Z > X", "unsat"),
            ("X mod 2 =:= 0, X mod 4 =:= 1", "unsat"),
            ("X > 5.0, X < 3.0", "unsat"),
            ("X =:= Y, X > 5, Y < 3", "unsat"),
            ("abs(X) < 0", "unsat"),
            ("X * X < 0", "unsat"),
            ("sqrt(X) < 0", "unsat"),
            ("N > 1, N - 1 =< 0", "unsat"),
            ("N - 1 > 5, N - 2 < 1", "unsat"),
            ("N > 0, N - 1 < 0", "0.5"),
            ("C * 9 / 5 + 32 =:= 212.0", "100"),
            ("float(X), X * 1.8 + 32 > 100, X * 1.8 + 32 < 101", "38.0"),
            ("float(X), float(Y), X > Y, Y > 0, X + Y < 1", "sat"),
            ("float(X), X * X > 2, X * X < 2.1", "sat"),
            ("W > 0, H > 1, H < 2, W / (H * H) >= 25, W / (H * H) < 30", "sat"),
            ("fraction(X), X * 3 =:= 2", "2r3"),
            ("fraction(X), X + 1 =:= 2", "unsat"),
            ("truncate(X) =\\= X", "0.5"),
            ("integer(X), X < 1.0Inf", "0"),
            ("float(X), X >= 1.0Inf", "unsat"),
        ],
    );
}

/// Over the real numbers all of these would be contradictions.
#[test]
fn rounding_is_not_ignored() {
    check(
        Kinds::NUMBER,
        &[
            ("X + 1 =:= X", "sat"),
            ("integer(X), X + 1 =:= X", "unsat"),
            ("integer(X), integer(Y), integer(Z), X >= Y, Y >= Z, X < Z", "unsat"),
            ("float(X), X > 0, X * X =:= 0", "sat"),
            ("integer(X), X > 9007199254740992, X =< 9007199254740992.0", "9007199254740993"),
            ("X > 5, X =< 5.0", "unknown"),
            ("X >= Y, Y >= Z, X < Z", "unknown"),
        ],
    );
}

#[test]
fn long_paths() {
    let countdown = each(0..200, |n| format!("N{n} > 0, N{} is N{n} - 1", n + 1));
    let factorial =
        each(0..100, |n| format!("N{n} > 0, N{0} is N{n} - 1, F{0} is F{n} * N{n}", n + 1));
    let digits =
        each(0..6, |n| format!("N{n} > 0, N{0} is N{n} // 10, S{0} is S{n} + N{n} mod 10", n + 1));
    let euclid = each(0..7, |n| format!("A{} > 0, A{} is A{n} mod A{0}", n + 1, n + 2));
    let mut value = 27;
    let collatz = each(0..60, |n| {
        let step = if value % 2 == 0 { "=:= 0, M is N // 2" } else { "=\\= 0, M is 3 * N + 1" };
        value = if value % 2 == 0 { value / 2 } else { 3 * value + 1 };
        format!("N > 1, N mod 2 {step}")
            .replace('N', &format!("N{n}"))
            .replace('M', &format!("N{}", n + 1))
    });
    let table = each(0..3000, |n| format!("X \\== {n}"));
    check(
        Kinds::INTEGER,
        &[
            (&format!("hint(N0, 200), {countdown}, N200 > 0"), "201"),
            (&format!("{countdown}, N200 < 0"), "unsat"),
            (&format!("hint(N0, 100), F0 == 1, {factorial}, N100 > 0"), "101"),
            (&format!("{digits}, S0 == 0, N6 =:= 0, S6 =:= 50"), "sat"),
            (&format!("{digits}, S0 == 0, N6 =:= 0, S6 =:= 55"), "unsat"),
            (&format!("hint(A0, 34), hint(A1, 21), {euclid}, A8 > 0"), "sat"),
            (&format!("hint(N0, 27), {collatz}, N60 mod 2 =\\= {}", value % 2), "sat"),
            (&table, "3000"),
        ],
    );
    check(
        Kinds::NUMBER,
        &[
            (&format!("hint(N0, 200), {countdown}, N200 > 0"), "201"),
            (&format!("{countdown}, N0 < 100"), "unsat"),
        ],
    );
}

#[test]
fn checksums_and_sorting() {
    let codes = each(0..16, |n| format!("hint(C{n}, 49), within(C{n}, 48, 57)"));
    let isbn = each(0..10, |n| format!("S{} is S{n} + (C{n} - 48) * {}", n + 1, 10 - n));
    let luhn = each(0..16, |n| match n % 2 {
        0 => format!("D{n} is (C{n} - 48) * 2, D{n} > 9, S{} is S{n} + D{n} - 9", n + 1),
        _ => format!("S{} is S{n} + C{n} - 48", n + 1),
    });
    let distinct = each(1..8, |n| each(0..n, |m| format!("X{n} =\\= X{m}")));
    let ordered = each(0..7, |n| format!("X{n} =< X{}", n + 1));
    check(
        Kinds::INTEGER,
        &[
            (&format!("{codes}, S0 == 0, {isbn}, S10 mod 11 =:= 7"), "sat"),
            (&format!("{codes}, S0 == 0, {luhn}, S16 mod 10 =:= 3"), "sat"),
            (&format!("{codes}, S0 == 0, {luhn}, S16 =:= 0"), "unsat"),
            (&format!("{ordered}, {distinct}"), "0 1 2 3 4 5 6 7"),
            (&format!("{ordered}, {distinct}, X7 - X0 < 7"), "unsat"),
            (&format!("{ordered}, {distinct}, X5 < X2"), "unsat"),
            (&format!("{}, {distinct}", each(0..8, |n| format!("within(X{n}, 1, 8)"))), "sat"),
        ],
    );
}

#[test]
fn many_inputs() {
    let rising = each(0..100, |n| format!("hint(X{n}, {n}), X{n} < X{}", n + 1));
    let positive = each(0..100, |n| format!("X{n} > 0, S{} is S{n} + X{n}", n + 1));
    let greatest = each(0..30, |n| format!("hint(X{n}, {n}), M{} is max(M{n}, X{n})", n + 1));
    let distinct = each(1..20, |n| each(0..n, |m| format!("X{n} =\\= X{m}")));
    let number =
        each(0..12, |n| format!("within(C{n}, 48, 57), V{} is V{n} * 10 + (C{n} - 48)", n + 1));
    let turns = each(0..12, |n| {
        format!("hint(X{n}, 3), X{n} mod 2 =:= 1, S{} is S{n} + X{n} * X{n}", n + 1)
    });
    for kinds in [Kinds::INTEGER, Kinds::NUMBER] {
        check(
            kinds,
            &[
                (&format!("{rising}, hint(X100, 100), X100 - X0 > 500"), "sat"),
                (&format!("{rising}, X100 < X0"), "unsat"),
                (&format!("{positive}, S0 == 0, S100 =:= 1000"), "sat"),
                (&format!("{greatest}, M0 == 0, M30 > 100"), "sat"),
                (&format!("{greatest}, M0 == 0, M30 < 5"), "sat"),
                (&distinct, "sat"),
                (&format!("{number}, V0 == 0, V12 =:= 314159265358"), "51"),
                (&format!("{number}, V0 == 0, V12 mod 97 =:= 1, V12 > 1000"), "sat"),
                (&format!("{turns}, S0 == 0, S12 > 1000"), "sat"),
            ],
        );
    }
    check(
        Kinds::INTEGER,
        &[
            (&format!("{positive}, S0 == 0, S100 < 100"), "unsat"),
            (&format!("{greatest}, M0 == 0, M30 < X7"), "unsat"),
        ],
    );
}
