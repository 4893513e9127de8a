//! The order in which the methods are tried on one independent part, and the work that each may do.

use concolog_constraint::{Operand, Relation};
use concolog_term::{Kinds, Number};
use dashu_base::BitTest;
use dashu_ratio::RBig;

use crate::budget::{Budget, Stop};
use crate::cases::cases;
use crate::circuit::Circuit;
use crate::encode::{Gaps, Reading, encode};
use crate::kinds::narrow;
use crate::linear::{self, Formula};
use crate::natural::{self, neighbours};
use crate::{Definition, Problem, Verdict, bounds, boxes, search};

/// The work allowed for a problem, and in addition for each of its conditions.
const WORK: usize = 500_000;
const WORK_PER_CONDITION: usize = 500;
/// What the methods that need no budget count for, for each condition.
const WORK_OF_BOUNDS: usize = 40;
const POLISHING_WORK: usize = 200_000;
/// One evaluation may do more, since the program itself has computed with such numbers.
const EVALUATION_WORK: usize = 50_000_000;
/// With more inputs than this, bisection seldom pays.
const FEW_INPUTS: usize = 3;

type Outcome = Result<Vec<Number>, Stop>;

/// Adds the work that it takes to `spent`.
pub(crate) fn decide(problem: &Problem, spent: &mut u64) -> Verdict {
    let circuit = Circuit::new(problem);
    let mut values = circuit.first_choices();
    *spent += (WORK_OF_BOUNDS * circuit.size) as u64;
    let outcome =
        match Budget::allow(EVALUATION_WORK, spent, |it| circuit.completes(&mut values, it)) {
            Ok(true) => return Verdict::Sat(values),
            Ok(false) if circuit.inputs.is_empty() => return Verdict::Unsat,
            _ => bounds::solve(problem).unwrap_or_else(|| solve(&circuit, spent)),
        };
    match outcome {
        Ok(model) if !rests_on_rounding(&circuit, &model) => Verdict::Sat(model),
        Err(Stop::Refuted) if problem.definitions.iter().all(stays_finite) => Verdict::Unsat,
        _ => Verdict::Unknown,
    }
}

/// Refutations take all floats to be finite. A function gives no other unless it is handed one.
fn stays_finite(definition: &Definition) -> bool {
    let is_finite = |number: &Number| !matches!(number, Number::Float(value) if !value.is_finite());
    definition
        .mentions()
        .all(|operand| !matches!(operand, Operand::Number(number) if !is_finite(number)))
        && (!definition.operands.is_empty()
            || definition.evaluate(&[]).as_ref().is_none_or(is_finite))
}

/// `X > 5, X =< 5.0` has models, but only fractions that no one wants to read in a test.
fn rests_on_rounding(circuit: &Circuit, model: &[Number]) -> bool {
    let is_unreadable = |&var: &usize| {
        matches!(&model[var], Number::Rational(value) if value.denominator().bit_len() > 48)
            && circuit.problem.variables[var].usable_hint() != Some(&model[var])
    };
    circuit.inputs.iter().any(is_unreadable)
        && circuit.problem.constants().iter().any(|constant| matches!(constant, Number::Float(_)))
}

fn solve(circuit: &Circuit, spent: &mut u64) -> Outcome {
    let model =
        Budget::allow(WORK + WORK_PER_CONDITION * circuit.size.min(2000), spent, |budget| {
            let declared = circuit.problem.variables.iter().map(|it| it.kinds & Kinds::NUMBER);
            let kinds = narrow(circuit, declared.collect(), budget)?;
            let strategy =
                Strategy { circuit, start: circuit.first_choices(), non_negative: Vec::new() };
            strategy.by_cases(&kinds, budget)
        })?;
    Budget::allow(POLISHING_WORK, spent, |budget| {
        let model = budget.share(2, |budget| natural::polish(circuit, model, budget));
        Ok(smaller_model(circuit, &model, budget).unwrap_or(model))
    })
}

/// Solving starts at the hints and ends near them, on either side of zero. So the inputs that had to
/// change get a second try, from zero upwards.
fn smaller_model(circuit: &Circuit, model: &[Number], budget: &mut Budget) -> Option<Vec<Number>> {
    let hint = |var: usize| circuit.problem.variables[var].usable_hint();
    let mut changed = circuit.inputs.clone();
    changed.retain(|&var| model[var].is_integer() && hint(var) != Some(&model[var]));
    if changed.iter().all(|&var| natural::is_small(&model[var])) {
        return None;
    }
    let mut start = model.to_vec();
    changed.iter().for_each(|&var| start[var] = Number::Int(0));
    let kinds: Vec<_> = model.iter().map(Kinds::of_number).collect();
    let strategy = Strategy { circuit, start, non_negative: changed };
    let other = strategy.linear(&kinds, Reading::Ideal, &mut Gaps::default(), budget).ok()?;
    let other = natural::polish(circuit, other, budget);
    natural::is_better(circuit, &other, model).then_some(other)
}

struct Strategy<'a> {
    circuit: &'a Circuit<'a>,
    start: Vec<Number>,
    /// Inputs that linear solving has to keep at zero or above.
    non_negative: Vec<usize>,
}

impl Strategy<'_> {
    /// Gives each input one kind at a time, the most natural first.
    fn by_cases(&self, kinds: &[Kinds], budget: &mut Budget) -> Outcome {
        let (cases, is_exhaustive) = cases(&self.circuit.inputs, kinds, &self.start);
        let [first, others @ ..] = &cases[..] else { return Err(Stop::GaveUp) };
        let parts = if others.is_empty() { 1 } else { 2 };
        let mut failure = match budget.share(parts, |budget| self.case(first, true, budget)) {
            Err(stop) if !others.is_empty() => stop,
            outcome => return outcome,
        };

        let mut gaps = Gaps::default();
        let mut refutes = |reading| {
            budget.share(4, |budget| self.linear(kinds, reading, &mut gaps, budget))
                == Err(Stop::Refuted)
        };
        // If only rounding can make a model, local search will not hit upon it.
        let needs_rounding = refutes(Reading::Ideal);
        if needs_rounding && refutes(Reading::Sound) {
            return Err(Stop::Refuted);
        }
        if !is_exhaustive {
            failure = Stop::GaveUp;
        }
        if needs_rounding && failure == Stop::GaveUp {
            return Err(failure);
        }
        for (position, case) in others.iter().enumerate() {
            let parts = (others.len() - position).min(3);
            match budget.share(parts, |budget| self.case(case, !needs_rounding, budget)) {
                Err(Stop::Refuted) => {}
                Err(Stop::GaveUp) if needs_rounding => return Err(Stop::GaveUp),
                Err(Stop::GaveUp) => failure = Stop::GaveUp,
                model => return model,
            }
        }
        Err(failure)
    }

    /// Tries the methods in turn, until one has a model or a refutation.
    fn case(&self, kinds: &[Kinds], searches: bool, budget: &mut Budget) -> Outcome {
        let kinds = &narrow(self.circuit, kinds.to_vec(), budget)?;
        let mut gaps = Gaps::default();
        match budget.share(2, |budget| self.linear(kinds, Reading::Sound, &mut gaps, budget)) {
            Err(Stop::GaveUp) => {}
            outcome => return outcome,
        }
        let guesses = [
            (Reading::Ideal, gaps.rounding),
            (Reading::FixFirst, gaps.non_linear),
            (Reading::FixSecond, gaps.non_linear),
        ];
        for (reading, _) in guesses.into_iter().filter(|(_, differs)| *differs) {
            if let Ok(model) =
                budget.share(4, |budget| self.linear(kinds, reading, &mut gaps, budget))
            {
                return Ok(model);
            }
        }
        let is_wide = self.circuit.inputs.len() > FEW_INPUTS;
        if is_wide
            && let Ok(model) = budget
                .share(4, |budget| self.spread().linear(kinds, Reading::Ideal, &mut gaps, budget))
        {
            return Ok(model);
        }
        let parts = if is_wide { 16 } else { 2 };
        match budget.share(parts, |budget| boxes::solve(self.circuit, kinds, budget)) {
            Err(Stop::GaveUp) if searches => {
                search::search(self.circuit, kinds, self.start_within(kinds), budget)
            }
            outcome => outcome,
        }
    }

    /// Starts with all inputs apart, which spares a split for each pair that has to differ.
    fn spread(&self) -> Self {
        let mut start = self.start.clone();
        for (&var, value) in self.circuit.inputs.iter().zip(1..) {
            start[var] = Number::Int(value);
        }
        Strategy { circuit: self.circuit, start, non_negative: Vec::new() }
    }

    /// Solves one linear reading, and checks the solution. A refutation is that of the reading.
    fn linear(
        &self,
        kinds: &[Kinds],
        reading: Reading,
        gaps: &mut Gaps,
        budget: &mut Budget,
    ) -> Outcome {
        let mut values = self.start_within(kinds);
        self.circuit.compute(&mut values, budget)?;
        let mut encoding = encode(self.circuit, kinds, &values, reading, budget)?;
        *gaps = encoding.gaps;
        for &var in &self.non_negative {
            encoding
                .system
                .require(Formula::sign(encoding.values[var].clone(), Relation::GreaterOrEqual));
        }
        let point = linear::solve(encoding.system, budget)?;
        for &var in &self.circuit.inputs {
            values[var] = nearest(&encoding.values[var].value_at(&point), kinds[var]);
        }
        if self.circuit.completes(&mut values, budget)? { Ok(values) } else { Err(Stop::GaveUp) }
    }

    /// The starting values, with each input moved to a number of its kinds.
    fn start_within(&self, kinds: &[Kinds]) -> Vec<Number> {
        let mut values = self.start.clone();
        for &var in &self.circuit.inputs {
            if !kinds[var].intersects(Kinds::of_number(&values[var])) {
                values[var] = nearest(&values[var].to_rational().unwrap_or_default(), kinds[var]);
            }
        }
        values
    }
}

/// A number of these kinds that has this value, or nearly.
fn nearest(value: &RBig, kinds: Kinds) -> Number {
    let exact = Number::from(value.clone());
    if kinds.intersects(Kinds::of_number(&exact)) {
        return exact;
    }
    neighbours(value, kinds).into_iter().next().unwrap_or(exact)
}
