//! Reads an expression as a linear sum. Each part that is not linear gets a variable of its own.
//!
//! Coefficients and constants stay symbolic, so an expression over inputs is recorded as `is/2` would record it.

use concolog_arith::Function;
use concolog_constraint::Relation;
use concolog_fd::{Comparison, Constraint, Domain, Linear, Var};
use concolog_term::{Kinds, Number};

use super::variables::{self, auxiliary, cell_of, concrete, post, var_of};
use super::{Abort, Outcome, definitions, ensure};
use crate::builtins::require;
use crate::machine::{Machine, Signal};
use crate::shadow::Numeric;
use crate::store::Cell;

/// An expression is checked for a cycle once this much of it is open.
const DEPTH_BEFORE_CYCLE_CHECK: usize = 10_000;

const FUNCTIONS: [Function; 22] = {
    use Function::*;
    [
        Add,
        Subtract,
        Multiply,
        Negate,
        Quotient,
        FloorQuotient,
        Mod,
        Rem,
        Rdiv,
        Caret,
        Abs,
        Min,
        Max,
        ShiftLeft,
        ShiftRight,
        BitAnd,
        BitOr,
        BitXor,
        BitNot,
        Msb,
        Lsb,
        Popcount,
    ]
};

#[derive(Clone)]
pub(super) struct Sum {
    /// Variables, each with a coefficient. One may occur several times.
    pub terms: Vec<(Numeric, Cell)>,
    pub constant: Numeric,
}

impl From<Numeric> for Sum {
    fn from(constant: Numeric) -> Sum {
        Sum { terms: Vec::new(), constant }
    }
}

/// Whether a number is this one for every input.
pub(super) fn is_always(number: &Numeric, value: i64) -> bool {
    number.shadow.is_none() && matches!(number.value, Number::Int(own) if own == value)
}

/// Applies a binary function, and keeps steps that change nothing out of the path.
pub(super) fn fold(
    m: &mut Machine,
    left: &Numeric,
    function: Function,
    right: &Numeric,
) -> Outcome<Numeric> {
    let neutral = match function {
        Function::Add | Function::Subtract => Some(0),
        Function::Multiply | Function::Quotient => Some(1),
        _ => None,
    };
    let commutes = matches!(function, Function::Add | Function::Multiply);
    Ok(match neutral {
        Some(neutral) if is_always(right, neutral) => left.clone(),
        Some(neutral) if commutes && is_always(left, neutral) => right.clone(),
        _ if function == Function::Multiply && is_always(left, 0) => left.clone(),
        _ => m.calculate(function, &[left.clone(), right.clone()])?,
    })
}

impl Sum {
    fn of_variable(variable: Cell) -> Sum {
        Sum { terms: vec![(1.into(), variable)], constant: 0.into() }
    }

    pub fn of_var(m: &Machine, var: Var) -> Sum {
        Sum::of_variable(cell_of(m, var))
    }

    pub fn known(&self) -> Option<&Numeric> {
        self.terms.is_empty().then_some(&self.constant)
    }

    pub fn times(mut self, m: &mut Machine, factor: &Numeric) -> Outcome<Sum> {
        m.spend((self.terms.len() / require::CELLS_PER_STEP) as u64)?;
        for number in self.terms.iter_mut().map(|term| &mut term.0).chain([&mut self.constant]) {
            *number = fold(m, number, Function::Multiply, factor)?;
        }
        Ok(self)
    }

    pub fn plus(mut self, m: &mut Machine, mut other: Sum) -> Outcome<Sum> {
        if self.terms.len() < other.terms.len() {
            std::mem::swap(&mut self.terms, &mut other.terms);
        }
        self.terms.append(&mut other.terms);
        self.constant = fold(m, &self.constant, Function::Add, &other.constant)?;
        Ok(self)
    }

    pub fn minus(self, m: &mut Machine, other: Sum) -> Outcome<Sum> {
        let negated = Sum { terms: other.terms, constant: 0.into() }.times(m, &(-1).into())?;
        let constant = fold(m, &self.constant, Function::Subtract, &other.constant)?;
        Sum { terms: self.terms, constant }.plus(m, negated)
    }

    /// The comparison of this sum with zero.
    pub fn linear(&self, m: &mut Machine, comparison: Comparison) -> Outcome<Linear> {
        let mut term =
            |(factor, cell): &(Numeric, Cell)| Ok((concrete(m, factor), var_of(m, *cell)?));
        let terms = self.terms.iter().map(&mut term).collect::<Outcome<_>>()?;
        Ok(Linear { terms, constant: concrete(m, &self.constant), comparison })
    }

    /// A variable that equals this sum.
    fn var(&self, m: &mut Machine) -> Outcome<Var> {
        match &self.terms[..] {
            [] => Ok(variables::constant(m, &self.constant)),
            [(factor, cell)] if is_always(factor, 1) && is_always(&self.constant, 0) => {
                var_of(m, *cell)
            }
            _ => {
                let var = auxiliary(m, Domain::all());
                let difference = self.clone().minus(m, Sum::of_var(m, var))?;
                impose(m, &difference, Comparison::Equal)?;
                Ok(var)
            }
        }
    }
}

enum Task {
    Read(Cell),
    Apply(Function),
}

/// Reads the expressions of one constraint.
#[derive(Default)]
pub(super) struct Reader {
    /// A division by zero then makes the constraint false, instead of failing.
    pub reified: bool,
    /// If reified: truth values that must all be 1 for the expressions to have a value.
    pub conditions: Vec<Sum>,
}

impl Reader {
    pub fn read(&mut self, m: &mut Machine, expression: Cell) -> Outcome<Sum> {
        let mut tasks = Vec::new();
        if let Some(sum) = open(m, expression, &mut tasks)? {
            return Ok(sum);
        }
        let (mut sums, mut acyclic, mut work) = (Vec::new(), false, 0);
        while let Some(task) = tasks.pop() {
            let sum = match task {
                Task::Read(cell) => open(m, cell, &mut tasks)?,
                Task::Apply(function) => {
                    let right = sums.pop().ok_or(Abort::Fail)?;
                    Some(match sums.pop_if(|_| function.arity() == 2) {
                        Some(left) => self.binary(m, left, function, right)?,
                        None => unary(m, function, right)?,
                    })
                }
            };
            sums.extend(sum);
            work += 1;
            m.spend(u64::from(work % 4 == 0))?;
            if tasks.len() > DEPTH_BEFORE_CYCLE_CHECK
                && !std::mem::replace(&mut acyclic, true)
                && m.store.is_cyclic(expression)
            {
                return Err(Signal::Domain("clpfd_expression", expression).into());
            }
        }
        sums.pop().ok_or(Abort::Fail)
    }

    fn binary(
        &mut self,
        m: &mut Machine,
        left: Sum,
        function: Function,
        right: Sum,
    ) -> Outcome<Sum> {
        match (left.known(), function, right.known()) {
            (_, Function::Add, _) => left.plus(m, right),
            (_, Function::Subtract, _) => left.minus(m, right),
            (_, Function::Multiply, Some(factor)) => left.times(m, factor),
            (Some(factor), Function::Multiply, _) => right.times(m, factor),
            (
                _,
                Function::Quotient | Function::FloorQuotient | Function::Mod | Function::Rem,
                _,
            ) => {
                let divisor = self.divisor(m, right)?;
                apply(m, function, &[left, divisor])
            }
            (_, Function::Rdiv, _) => {
                let operands = [left, self.divisor(m, right)?];
                let rest = apply(m, Function::Mod, &operands)?;
                self.require(m, &rest, Comparison::Equal)?;
                apply(m, Function::Quotient, &operands)
            }
            (Some(base), Function::Caret, Some(exponent)) => Ok(power(m, base, exponent)?.into()),
            (None, Function::ShiftLeft | Function::ShiftRight, Some(count))
                if m.holds(count, Relation::GreaterOrEqual, &0.into()) =>
            {
                let factor = fold(m, &1.into(), Function::ShiftLeft, count)?;
                match function {
                    Function::ShiftLeft => left.times(m, &factor),
                    _ => apply(m, Function::FloorQuotient, &[left, factor.into()]),
                }
            }
            _ => apply(m, function, &[left, right]),
        }
    }

    /// The sum, or 1 where it is 0: the constraint is false there, whatever the quotient.
    fn divisor(&mut self, m: &mut Machine, sum: Sum) -> Outcome<Sum> {
        let is_nonzero = self.require(m, &sum, Comparison::NotEqual)?;
        let correction = Sum::from(Numeric::from(1)).minus(m, is_nonzero)?;
        sum.plus(m, correction)
    }

    /// Makes the constraint depend on a comparison with zero, and gives the truth of that.
    fn require(&mut self, m: &mut Machine, sum: &Sum, comparison: Comparison) -> Outcome<Sum> {
        if self.reified {
            let truth = truth(m, sum, comparison)?;
            self.conditions.push(truth.clone());
            return Ok(truth);
        }
        impose(m, sum, comparison)?;
        Ok(Numeric::from(1).into())
    }
}

fn holds_at_zero(m: &mut Machine, number: &Numeric, comparison: Comparison) -> bool {
    let relation = match comparison {
        Comparison::Equal => Relation::Equal,
        Comparison::NotEqual => Relation::NotEqual,
        Comparison::AtMost => Relation::LessOrEqual,
    };
    m.holds(number, relation, &0.into())
}

/// Posts the comparison of a sum with zero.
pub(super) fn impose(m: &mut Machine, sum: &Sum, comparison: Comparison) -> Outcome {
    if let Some(number) = sum.known() {
        return ensure(holds_at_zero(m, number, comparison));
    }
    let test = sum.linear(m, comparison)?;
    post(m, Constraint::Linear(test));
    if comparison == Comparison::Equal { definitions::note_sum(m, sum) } else { Ok(()) }
}

/// 1 if the comparison of a sum with zero holds, and otherwise 0.
pub(super) fn truth(m: &mut Machine, sum: &Sum, comparison: Comparison) -> Outcome<Sum> {
    if let Some(number) = sum.known() {
        return Ok(Numeric::from(i64::from(holds_at_zero(m, number, comparison))).into());
    }
    let (test, truth) = (sum.linear(m, comparison)?, auxiliary(m, Domain::boolean()));
    post(m, Constraint::Reified { truth, test });
    Ok(Sum::of_var(m, truth))
}

/// Gives a variable or an integer as a sum, or else schedules the reading of a compound.
fn open(m: &mut Machine, cell: Cell, tasks: &mut Vec<Task>) -> Outcome<Option<Sum>> {
    let cell = m.store.deref(cell);
    if cell.as_var().is_some() || m.has_kind(cell, Kinds::INTEGER) {
        return leaf(m, cell).map(Some);
    }
    let refusal = || Abort::from(Signal::Domain("clpfd_expression", cell));
    let (functor, _) = m.store.callable(m.store.peek(cell)).ok_or_else(refusal)?;
    let key = (m.store.symbols.name(functor.name()).as_str(), functor.arity());
    let function = Function::lookup(key.0, key.1).filter(|function| FUNCTIONS.contains(function));
    if function.is_none() && !matches!(key, ("?" | "#", 1)) {
        return Err(refusal());
    }
    // Inputs that are expressions are not searched for, and one that turns up is a loss of precision.
    let compound = m.concrete_root(cell).as_struct().ok_or_else(refusal)?;
    let Some(function) = function else { return leaf(m, m.store.args(compound)[0]).map(Some) };
    tasks.push(Task::Apply(function));
    tasks.extend(m.store.args(compound).iter().rev().copied().map(Task::Read));
    Ok(None)
}

fn leaf(m: &mut Machine, cell: Cell) -> Outcome<Sum> {
    let cell = m.store.deref(cell);
    match cell.as_var() {
        Some(_) => Ok(Sum::of_variable(cell)),
        None => Ok(require::integer(m, cell)?.into()),
    }
}

fn unary(m: &mut Machine, function: Function, operand: Sum) -> Outcome<Sum> {
    match function {
        Function::Negate => operand.times(m, &(-1).into()),
        _ => apply(m, function, &[operand]),
    }
}

fn apply(m: &mut Machine, function: Function, operands: &[Sum]) -> Outcome<Sum> {
    let known: Option<Vec<Numeric>> = operands.iter().map(|sum| sum.known().cloned()).collect();
    if let Some(numbers) = known {
        return Ok(m.calculate(function, &numbers)?.into());
    }
    let operands = operands.iter().map(|operand| operand.var(m)).collect::<Outcome<Vec<_>>>()?;
    let result = auxiliary(m, Domain::all());
    definitions::note_function(m, function, &operands, result);
    post(m, Constraint::Function { function, operands, result });
    Ok(Sum::of_var(m, result))
}

/// Only -1, 0 and 1 have negative powers.
fn power(m: &mut Machine, base: &Numeric, exponent: &Numeric) -> Outcome<Numeric> {
    if m.holds(exponent, Relation::Less, &0.into()) {
        let mut is = |value: i64| m.holds(base, Relation::Equal, &value.into());
        if is(0) || is(1) {
            return Ok(base.clone());
        }
        ensure(is(-1))?;
    }
    fold(m, base, Function::Caret, exponent)
}
