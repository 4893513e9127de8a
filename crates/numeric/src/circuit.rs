//! A problem as a computation: choose the inputs, and the definitions give the other variables.

use concolog_arith::Function;
use concolog_constraint::Operation;
use concolog_term::Number;
use dashu_base::BitTest;

use crate::budget::{Budget, Stop};
use crate::problem::{holds, value_of, variable_in};
use crate::{Definition, Problem, Variable};

pub(crate) struct Circuit<'a> {
    pub problem: &'a Problem,
    /// The variables that no gate computes.
    pub inputs: Vec<usize>,
    /// Each definition once, after those that compute its operands.
    pub gates: Vec<Gate<'a>>,
    /// The work of one evaluation on small numbers.
    pub size: usize,
}

pub(crate) struct Gate<'a> {
    pub definition: &'a Definition,
    /// The variable computed. Without one the result is already known, and the gate only checks it.
    pub output: Option<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum Status {
    /// Is to be computed by the definition at this position.
    Unseen(usize),
    /// Waits for the operands of that definition.
    Open(usize),
    Input,
    Computed,
}

/// Puts the definitions in order, depth first, and settles the status of each variable.
fn gates<'a>(definitions: &'a [Definition], status: &mut [Status]) -> Vec<Gate<'a>> {
    let mut gates = Vec::with_capacity(definitions.len());
    let mut is_placed = vec![false; definitions.len()];
    let mut pending: Vec<_> = (0..definitions.len()).rev().collect();
    while let Some(&position) = pending.last() {
        let definition = &definitions[position];
        let result = variable_in(&definition.result);
        if let Some(var) = result.filter(|&var| status[var] == Status::Unseen(position)) {
            status[var] = Status::Open(position);
        }
        let source =
            |var: usize| if let Status::Unseen(source) = status[var] { Some(source) } else { None };
        if let Some(source) = definition.mentions().filter_map(variable_in).find_map(source) {
            pending.push(source);
            continue;
        }
        pending.pop();
        if std::mem::replace(&mut is_placed[position], true) {
            continue;
        }
        // An operand that still waits lies on a cycle, which is cut by making it an input.
        for var in definition.operands.iter().filter_map(variable_in) {
            if matches!(status[var], Status::Open(_)) {
                status[var] = Status::Input;
            }
        }
        let output = result.filter(|&var| status[var] == Status::Open(position));
        if let Some(var) = output {
            status[var] = Status::Computed;
        }
        gates.push(Gate { definition, output });
    }
    gates
}

impl<'a> Circuit<'a> {
    pub fn new(problem: &'a Problem) -> Circuit<'a> {
        let mut status = vec![Status::Input; problem.variables.len()];
        for (position, definition) in problem.definitions.iter().enumerate().rev() {
            if let Some(var) = variable_in(&definition.result) {
                status[var] = Status::Unseen(position);
            }
        }
        let gates = gates(&problem.definitions, &mut status);
        let inputs = (0..status.len()).filter(|&var| status[var] == Status::Input).collect();
        let size = 1 + gates.len() + problem.clauses.iter().map(Vec::len).sum::<usize>();
        Circuit { problem, inputs, gates, size }
    }

    /// The most natural value of each variable, taken alone.
    pub fn first_choices(&self) -> Vec<Number> {
        self.problem.variables.iter().map(Variable::first_choice).collect()
    }

    /// Computes the other variables from the inputs. Where there is an error, the old value stays.
    pub fn compute(&self, values: &mut [Number], budget: &mut Budget) -> Result<(), Stop> {
        budget.spend(self.gates.len())?;
        for gate in &self.gates {
            if let (Some(var), Some(result)) = (gate.output, gate.evaluate(values, budget)?) {
                values[var] = result;
            }
        }
        Ok(())
    }

    /// Computes the other variables from the inputs, and tells whether they all make a model.
    pub fn completes(&self, values: &mut [Number], budget: &mut Budget) -> Result<bool, Stop> {
        budget.spend(self.size)?;
        if !self.inputs.iter().all(|&var| self.problem.variables[var].admits(&values[var])) {
            return Ok(false);
        }
        for gate in &self.gates {
            let Some(result) = gate.evaluate(values, budget)? else { return Ok(false) };
            match gate.output {
                Some(var) if self.problem.variables[var].admits(&result) => values[var] = result,
                None if *value_of(&gate.definition.result, values) == result => {}
                _ => return Ok(false),
            }
        }
        Ok(self.problem.clauses.iter().rev().all(|clause| holds(clause, values)))
    }
}

impl Gate<'_> {
    /// The gate's result, or `None` for an error.
    pub fn evaluate(&self, values: &[Number], budget: &mut Budget) -> Result<Option<Number>, Stop> {
        budget.spend(self.extra_work(values))?;
        Ok(self.definition.evaluate(values))
    }

    /// What big numbers add to the work of evaluation, judged by the operands.
    pub fn extra_work(&self, values: &[Number]) -> usize {
        let operand = |position: usize| value_of(&self.definition.operands[position], values);
        let count =
            || if operand(1).is_integer() { operand(1).to_float().abs() as usize } else { 1 };
        let bits = match self.definition.operation {
            Operation::Evaluate(Function::Power | Function::Caret) => {
                bits(operand(0)).saturating_sub(1).saturating_mul(count())
            }
            Operation::Evaluate(Function::ShiftLeft | Function::ShiftRight) => {
                bits(operand(0)).saturating_add(count())
            }
            _ => {
                self.definition.operands.iter().map(|operand| bits(value_of(operand, values))).sum()
            }
        };
        let words = bits / 32;
        words.saturating_mul(words.isqrt())
    }
}

/// The size of a number. A fraction counts for more, since it has to be reduced.
fn bits(number: &Number) -> usize {
    match number {
        Number::Int(value) => value.unsigned_abs().bit_len(),
        Number::Big(value) => value.bit_len(),
        Number::Rational(value) => {
            64 + 2 * (value.numerator().bit_len() + value.denominator().bit_len())
        }
        Number::Float(_) => 0,
    }
}
