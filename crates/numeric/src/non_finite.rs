//! Models in which some input is an infinity or NaN, for a problem that has no other.

use concolog_arith::Function;
use concolog_constraint::{Operand, Operation};
use concolog_term::{Kinds, Number};

use crate::circuit::Circuit;
use crate::problem::{holds, index};
use crate::{Definition, Literal, Problem, Solver, Verdict};

const MAX_FLOATS: usize = 16;
/// The most inputs that a refutation may rest on, since each has four cases.
const MAX_INVOLVED: usize = 4;
const SPECIAL: [f64; 3] = [f64::INFINITY, f64::NEG_INFINITY, f64::NAN];

#[derive(Clone, PartialEq)]
enum Value {
    Finite,
    Known(Number),
    /// Nothing that mentions it is asked to hold.
    Ignored,
}

struct Cases<'a> {
    circuit: Circuit<'a>,
    met_by_nan: &'a [usize],
}

impl Solver {
    /// Decides a problem that is `Unsat`, now with infinities and NaN among the floats. The clauses
    /// at `met_by_nan` stand for tests that failed, so they also hold if they mention NaN.
    pub fn solve_non_finite(&mut self, problem: &Problem, met_by_nan: &[usize]) -> Verdict {
        let may_be_float = |var: &usize| problem.variables[*var].kinds.intersects(Kinds::FLOAT);
        if !(0..problem.variables.len()).any(|var| may_be_float(&var)) {
            return Verdict::Unsat;
        }
        let cases = Cases { circuit: Circuit::new(problem), met_by_nan };
        let floats: Vec<usize> =
            cases.circuit.inputs.iter().copied().filter(may_be_float).collect();
        if floats.len() > MAX_FLOATS {
            return Verdict::Unknown;
        }
        let mut values = vec![Value::Finite; problem.variables.len()];
        let mut involved = Vec::new();
        for &var in &floats {
            values[var] = Value::Ignored;
            if cases.solve(self, &values) != Verdict::Unsat {
                values[var] = Value::Finite;
                involved.push(var);
            }
        }
        let mut verdict =
            if involved.len() > MAX_INVOLVED { Verdict::Unknown } else { Verdict::Unsat };
        involved.truncate(MAX_INVOLVED);
        for case in 1..4_usize.pow(involved.len() as u32) {
            for (place, &var) in involved.iter().enumerate() {
                let special = (case >> (2 * place) & 3).checked_sub(1).map(|n| SPECIAL[n]);
                values[var] = special.map_or(Value::Finite, |it| Value::Known(Number::Float(it)));
            }
            if cases.solve(self, &values) != Verdict::Unsat {
                match cases.model(self, &values) {
                    Some(model) => return Verdict::Sat(model),
                    None => verdict = Verdict::Unknown,
                }
            }
        }
        verdict
    }
}

fn is_special(operand: &Operand) -> bool {
    matches!(operand, Operand::Number(Number::Float(value)) if !value.is_finite())
}

fn substituted(operand: &Operand, values: &[Value]) -> Option<Operand> {
    let Operand::Var(var) = operand else { return Some(operand.clone()) };
    match &values[index(*var)] {
        Value::Finite => Some(operand.clone()),
        Value::Known(number) => Some(Operand::Number(number.clone())),
        Value::Ignored => None,
    }
}

/// The result of an operation of which some operand is not finite, or `None` if it raises an error.
fn special_result(operation: Operation, operands: &[Operand]) -> Option<Value> {
    let apply = |stand_in: i64| {
        let number = |operand: &Operand| match operand {
            Operand::Number(number) => number.clone(),
            Operand::Var(_) => Number::Int(stand_in),
        };
        operation.apply(&operands.iter().map(number).collect::<Vec<_>>())
    };
    // What these make of an infinity depends only on the sign of the other operand.
    let goes_by_sign = [Function::Add, Function::Subtract, Function::Multiply];
    if operands.iter().all(|operand| matches!(operand, Operand::Number(_))) {
        apply(0).map(Value::Known)
    } else if goes_by_sign.map(Operation::Evaluate).contains(&operation) {
        [-1, 0, 1].into_iter().find_map(apply).map(|_| Value::Ignored)
    } else {
        Some(Value::Ignored)
    }
}

impl Cases<'_> {
    fn is_met_by_nan(&self, position: usize, numbers: &[Number]) -> bool {
        let mut vars = self.circuit.problem.clauses[position].iter().flat_map(Literal::variables);
        vars.any(|var| matches!(numbers[var], Number::Float(value) if value.is_nan()))
            && self.met_by_nan.contains(&position)
    }

    /// Solves what the problem asks of the finite variables. Only a refutation is sure.
    fn solve(&self, solver: &mut Solver, inputs: &[Value]) -> Verdict {
        self.remainder(inputs).map_or(Verdict::Unsat, |problem| solver.solve(&problem))
    }

    fn remainder(&self, inputs: &[Value]) -> Option<Problem> {
        let (whole, mut values) = (self.circuit.problem, inputs.to_vec());
        let mut rest = Problem { variables: whole.variables.clone(), ..Problem::default() };
        for gate in &self.circuit.gates {
            let Definition { result, operation, operands } = gate.definition;
            let operands: Option<Vec<Operand>> =
                operands.iter().map(|operand| substituted(operand, &values)).collect();
            let value = match operands {
                Some(operands) if operands.iter().any(is_special) => {
                    special_result(*operation, &operands)?
                }
                Some(operands) => {
                    let result = substituted(result, &values).filter(|it| !is_special(it));
                    let definition =
                        |result| Definition { result, operation: *operation, operands };
                    rest.definitions.extend(result.map(definition));
                    Value::Finite
                }
                None => Value::Ignored,
            };
            if let Some(output) = gate.output {
                values[output] = value;
            }
        }
        let number = |value: &Value| match value {
            Value::Known(number) => number.clone(),
            _ => Number::Int(0),
        };
        let numbers: Vec<Number> = values.iter().map(number).collect();
        for (position, clause) in whole.clauses.iter().enumerate() {
            let is_known = |it: &Literal| it.variables().all(|var| values[var] != Value::Finite);
            let is_met = |it: &Literal| {
                it.variables().any(|var| values[var] == Value::Ignored)
                    || (is_known(it) && it.holds(&numbers))
            };
            if self.is_met_by_nan(position, &numbers) || clause.iter().any(is_met) {
                continue;
            }
            let operand = |operand| substituted(operand, &values);
            let open = clause.iter().filter(|it| !is_known(it)).map(|literal| {
                Some(match literal {
                    Literal::Compare(left, relation, right) => {
                        Literal::Compare(operand(left)?, *relation, operand(right)?)
                    }
                    Literal::Identical(left, right, wanted) => {
                        Literal::Identical(operand(left)?, operand(right)?, *wanted)
                    }
                    other => other.clone(),
                })
            });
            rest.clauses.push(open.collect::<Option<Vec<_>>>().filter(|open| !open.is_empty())?);
        }
        Some(rest)
    }

    /// A checked model of the whole problem, in which the ignored inputs are finite.
    fn model(&self, solver: &mut Solver, inputs: &[Value]) -> Option<Vec<Number>> {
        let finite =
            |value: &Value| if *value == Value::Ignored { &Value::Finite } else { value }.clone();
        let inputs: Vec<Value> = inputs.iter().map(finite).collect();
        let Verdict::Sat(mut model) = self.solve(solver, &inputs) else { return None };
        for (number, input) in model.iter_mut().zip(inputs) {
            if let Value::Known(known) = input {
                *number = known;
            }
        }
        for gate in &self.circuit.gates {
            if let Some(output) = gate.output {
                model[output] = gate.definition.evaluate(&model)?;
            }
        }
        let problem = self.circuit.problem;
        let unmet = problem.clauses.iter().enumerate().filter(|(position, clause)| {
            !holds(clause, &model) && !self.is_met_by_nan(*position, &model)
        });
        let unmet = unmet.map(|(_, clause)| clause.clone()).collect();
        Problem { clauses: unmet, ..problem.clone() }.is_model(&model).then_some(model)
    }
}
