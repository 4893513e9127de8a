//! A problem as a computation: choose the inputs, and the definitions give the other variables.

use concolog_term::Number;
use dashu_base::BitTest;

use crate::budget::{Budget, Exhausted};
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
    Unseen,
    /// Waits for the operands of its definition.
    Open,
    Input,
    Computed,
}

impl<'a> Circuit<'a> {
    pub fn new(problem: &'a Problem) -> Circuit<'a> {
        let count = problem.variables.len();
        let mut sources = vec![None; count];
        for (position, definition) in problem.definitions.iter().enumerate().rev() {
            if let Some(var) = variable_in(&definition.result) {
                sources[var] = Some(position);
            }
        }
        let mut status: Vec<_> =
            sources.iter().map(|source| source.map_or(Status::Input, |_| Status::Unseen)).collect();
        let mut placed = vec![false; problem.definitions.len()];
        let mut gates = Vec::with_capacity(placed.len());
        let mut pending: Vec<_> = (0..placed.len()).rev().collect();
        while let Some(&position) = pending.last() {
            let definition = &problem.definitions[position];
            let result =
                variable_in(&definition.result).filter(|&var| sources[var] == Some(position));
            if let Some(var) = result.filter(|&var| status[var] == Status::Unseen) {
                status[var] = Status::Open;
            }
            let mut needed = definition.mentions().filter_map(variable_in);
            if let Some(source) =
                needed.find(|&var| status[var] == Status::Unseen).and_then(|var| sources[var])
            {
                pending.push(source);
                continue;
            }
            pending.pop();
            if std::mem::replace(&mut placed[position], true) {
                continue;
            }
            // An operand that still waits lies on a cycle, which is cut by making it an input.
            for var in definition.operands.iter().filter_map(variable_in) {
                if status[var] == Status::Open {
                    status[var] = Status::Input;
                }
            }
            let output = result.filter(|&var| status[var] == Status::Open);
            if let Some(var) = output {
                status[var] = Status::Computed;
            }
            gates.push(Gate { definition, output });
        }
        let inputs = (0..count).filter(|&var| status[var] == Status::Input).collect();
        let size = 1 + gates.len() + problem.clauses.iter().map(Vec::len).sum::<usize>();
        Circuit { problem, inputs, gates, size }
    }

    /// The most natural value of each variable, taken alone.
    pub fn first_choices(&self) -> Vec<Number> {
        self.problem.variables.iter().map(Variable::first_choice).collect()
    }

    /// Computes the other variables from the inputs, and tells whether they all make a model.
    pub fn completes(&self, values: &mut [Number], budget: &mut Budget) -> Result<bool, Exhausted> {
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
    /// The gate's result, or `None` for an error. Big results cost extra.
    pub fn evaluate(
        &self,
        values: &[Number],
        budget: &mut Budget,
    ) -> Result<Option<Number>, Exhausted> {
        let result = self.definition.evaluate(values);
        let words = match &result {
            Some(Number::Big(value)) => value.bit_len() / 32,
            Some(Number::Rational(value)) => {
                4 + (value.numerator().bit_len() + value.denominator().bit_len()) / 16
            }
            _ => return Ok(result),
        };
        budget.spend(words * words.isqrt())?;
        Ok(result)
    }
}
