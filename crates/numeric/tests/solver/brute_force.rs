//! Seeded random problems, against trying every value in a small set.

use concolog_constraint::Operand;
use concolog_numeric::{Problem, Solver, Verdict};
use concolog_syntax::parse_number;
use concolog_term::{Kinds, Number};

use crate::notation::problem;

const LINEAR: &str = "E+E E-E E*C E//C (E)div(C) (E)mod(C) (E)rem(C) abs(E) -(E) sign(E) min(E,E) max(E,E) \
    (E)>>2 (E)<<1 (E)/\\(C) (E)\\/(C) (E)xor(C) \\(E)";
const NON_LINEAR: &str = "E*E E//E (E)mod(E) (E)rem(E) (E)div(E) E/E E/C (E)**2 (E)**3 2**(E) gcd(E,E) (E)/\\(E) \
    sqrt(E) lower(E+64) E+E E-E";
const MIXED: &str = "E+E E-E E*E E/E E*C E/C E+C abs(E) -(E) sign(E) min(E,E) max(E,E) truncate(E) round(E) floor(E) \
    ceiling(E) float(E) sqrt(E) (E)**2 (E)**(E) (E)mod(2) (E)rdiv(E) float_fractional_part(E) float_integer_part(E) \
    log(E) exp(E) copysign(E,E) rational(E)";

const INTEGERS: &str = "0 1 2 3 4 5 6 -1 -2 -3 -4 -5 -6";
const NUMBERS: &str = "0 1 -1 2 3 0.0 -0.0 0.5 -0.5 1.0 2.5 0.1 1r2 -1r2 1r3 1r10 9007199254740993 9007199254740992 \
    9007199254740992.0 -9223372036854775809 9.223372036854775808e18 1.0e300 -1.0e300 1.0e-300";

struct Generator {
    seed: u64,
    /// In these, `E` stands for an expression and `C` for a constant.
    templates: &'static str,
    constants: &'static str,
}

impl Generator {
    fn below(&mut self, bound: usize) -> usize {
        self.seed = self.seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.seed >> 33) as usize % bound
    }

    fn pick(&mut self, words: &'static str) -> &'static str {
        let words: Vec<_> = words.split_whitespace().collect();
        words[self.below(words.len())]
    }

    fn expression(&mut self, depth: usize) -> String {
        let template = if depth == 0 { self.pick("X X Y Y C") } else { self.pick(self.templates) };
        let fill = |letter| match letter {
            'E' => {
                let depth = self.below(depth);
                format!("({})", self.expression(depth))
            }
            'C' => format!("({})", self.pick(self.constants)),
            _ => letter.to_string(),
        };
        template.chars().map(fill).collect()
    }

    fn literal(&mut self) -> String {
        let depths = (self.below(4), self.below(2));
        let (left, right) = (self.expression(depths.0), self.expression(depths.1));
        match self.below(12) {
            0 => format!("{}(({left}) + X)", self.pick("integer rational float fraction")),
            1 => format!("{}(({left}) - Y, 1, 3)", self.pick("within outside")),
            _ => format!("({left}) {} ({right})", self.pick("< =< =:= =\\= >= > == \\==")),
        }
    }

    fn conditions(&mut self) -> String {
        let count = 1 + self.below(4);
        let clause = |_| match self.below(5) {
            0 => format!("({} ; {})", self.literal(), self.literal()),
            _ => self.literal(),
        };
        let clauses: Vec<_> = (0..count).map(clause).collect();
        let hints = (self.pick(self.constants), self.pick(self.constants));
        format!("hint(X, {}), hint(Y, {}), {}", hints.0, hints.1, clauses.join(", "))
    }
}

/// Whether the two inputs make a model. The notation defines every other variable once, in order.
fn is_solution(problem: &Problem, inputs: [&Number; 2]) -> bool {
    let mut values = vec![Number::Int(0); problem.variables.len()];
    values[..2].clone_from_slice(&inputs.map(Number::clone));
    for definition in &problem.definitions {
        let value = |operand: &Operand| match operand {
            Operand::Var(var) => values[var.index()].clone(),
            Operand::Number(number) => number.clone(),
        };
        let operands: Vec<_> = definition.operands.iter().map(value).collect();
        match (&definition.result, definition.operation.apply(&operands)) {
            (Operand::Var(var), Some(result)) => values[var.index()] = result,
            _ => return false,
        }
    }
    problem.is_model(&values)
}

/// Checks each verdict. Gives the problems left unknown, with whether brute force found a model.
fn unknowns(
    mut generator: Generator,
    kinds: Kinds,
    bounds: &str,
    count: usize,
) -> Vec<(String, bool)> {
    let values: Vec<_> =
        generator.constants.split_whitespace().map(|text| parse_number(text).unwrap()).collect();
    let mut solver = Solver::new();
    let mut unknown = Vec::new();
    for _ in 0..count {
        let text = generator.conditions() + bounds;
        let (problem, _) = problem(&text, kinds);
        let has_model = values.iter().any(|x| values.iter().any(|y| is_solution(&problem, [x, y])));
        match solver.solve(&problem) {
            Verdict::Sat(model) => assert!(problem.is_model(&model), "{text}"),
            Verdict::Unsat => assert!(!has_model, "wrongly refuted: {text}"),
            Verdict::Unknown => unknown.push((text, has_model)),
        }
    }
    unknown
}

const BOX: &str = ", within(X, -6, 6), within(Y, -6, 6)";

fn integers(seed: u64, templates: &'static str) -> Generator {
    Generator { seed, templates, constants: INTEGERS }
}

#[test]
fn problems_in_a_small_box_are_decided() {
    assert_eq!(unknowns(integers(1, LINEAR), Kinds::INTEGER, BOX, 1000), []);
    assert_eq!(unknowns(integers(2, NON_LINEAR), Kinds::INTEGER, BOX, 500), []);
}

#[test]
fn small_models_are_found_without_bounds() {
    for (templates, count) in [(LINEAR, 1000), (NON_LINEAR, 150)] {
        let mut missed = unknowns(integers(3, templates), Kinds::INTEGER, "", count);
        missed.retain(|(_, has_model)| *has_model);
        assert_eq!(missed, []);
    }
}

#[test]
fn refutations_hold_for_floats_and_fractions() {
    for (seed, kinds) in (4..).zip([Kinds::NUMBER, Kinds::INTEGER, Kinds::FLOAT, Kinds::FRACTION]) {
        let unknown =
            unknowns(Generator { seed, templates: MIXED, constants: NUMBERS }, kinds, "", 150);
        assert!(unknown.len() <= 30, "too few are decided: {unknown:?}");
    }
}
