//! Keeps track of the input through equations that come before their values, as in
//! `Sum #= X + Rest, total(Xs, Rest)`.
//!
//! When the network fixes a variable that such an equation defines, the variable is bound to a shadow,
//! so that the search can flip later tests on it. What the network did on the way is still not recorded.

use concolog_arith::Function;
use concolog_fd::{Mark, Var};
use concolog_term::Number;

use super::Outcome;
use super::expression::{Sum, fold, is_always};
use super::variables::{cell_of, var_of};
use crate::machine::Machine;
use crate::shadow::Numeric;
use crate::store::Cell;

/// They are searched one by one, and a path is too short to use more.
const MAX_DEFINITIONS: usize = 128;

#[derive(Clone)]
enum Equation {
    /// The terms and the constant add up to zero.
    Linear(Vec<(Numeric, Var)>, Numeric),
    Function(Function, Vec<Var>, Var),
}

/// Equations, each with the network's mark from the round that posted it.
#[derive(Clone, Default)]
pub(super) struct Definitions(Vec<(Mark, Equation)>);

impl Definitions {
    pub fn rewind(&mut self, mark: Mark) {
        self.0.truncate(self.0.partition_point(|(posted, _)| posted.0 <= mark.0));
    }
}

/// Variables with finite domains are left out: labeling would record their values over and over.
fn note(m: &mut Machine, vars: impl IntoIterator<Item = Var>, equation: &Equation) {
    let fd = &mut m.state.fd;
    let mut domains = vars.into_iter().map(|var| fd.network.domain(var));
    if domains.all(|domain| !domain.is_finite() || domain.value().is_some()) {
        fd.definitions.0.push((fd.network.mark(), equation.clone()));
    }
}

fn is_wanted(m: &Machine) -> bool {
    m.recorder.is_some() && m.state.fd.definitions.0.len() < MAX_DEFINITIONS
}

/// Notes that the sum has just been constrained to be zero.
pub(super) fn note_sum(m: &mut Machine, sum: &Sum) -> Outcome {
    if is_wanted(m) {
        let term = |(factor, cell): &(Numeric, Cell)| Ok((factor.clone(), var_of(m, *cell)?));
        let terms = sum.terms.iter().map(term).collect::<Outcome<Vec<_>>>()?;
        let vars: Vec<Var> = terms.iter().map(|&(_, var)| var).collect();
        note(m, vars, &Equation::Linear(terms, sum.constant.clone()));
    }
    Ok(())
}

/// Notes that the new variable `result` is the value of the function.
pub(super) fn note_function(m: &mut Machine, function: Function, operands: &[Var], result: Var) {
    // `^` has values here that `is/2` does not give it.
    if is_wanted(m) && function != Function::Caret {
        note(m, operands.iter().copied(), &Equation::Function(function, operands.to_vec(), result));
    }
}

/// The cell for a variable that has been left with this value: a shadow, if an equation gives one.
pub(super) fn value_for(m: &mut Machine, variable: Cell, value: Number) -> Outcome<Cell> {
    for position in 0..m.state.fd.definitions.0.len() {
        let equation = &m.state.fd.definitions.0[position].1;
        if defines(m, equation, variable)
            && let Some(found) = solve(m, &equation.clone())?
            && found.value == value
        {
            return Ok(m.numeric_cell(found));
        }
    }
    Ok(m.store.new_number(value))
}

/// Whether the variable is the only unknown, and is easily solved for.
fn defines(m: &Machine, equation: &Equation, variable: Cell) -> bool {
    let is_unknown = |var: Var| cell_of(m, var).as_var().is_some();
    match equation {
        Equation::Linear(terms, _) => {
            let mut unknowns = terms.iter().filter(|&&(_, var)| is_unknown(var));
            let is_unit = |factor| is_always(factor, 1) || is_always(factor, -1);
            unknowns
                .next()
                .is_some_and(|(factor, var)| cell_of(m, *var) == variable && is_unit(factor))
                && unknowns.next().is_none()
        }
        Equation::Function(_, operands, result) => {
            cell_of(m, *result) == variable && !operands.iter().copied().any(is_unknown)
        }
    }
}

fn solve(m: &mut Machine, equation: &Equation) -> Outcome<Option<Numeric>> {
    match equation {
        Equation::Linear(terms, constant) => {
            let (mut total, mut is_added) = (constant.clone(), false);
            for (factor, var) in terms {
                match m.numeric(cell_of(m, *var)) {
                    Some(known) => {
                        let product = fold(m, factor, Function::Multiply, &known)?;
                        total = fold(m, &total, Function::Add, &product)?;
                    }
                    None => is_added = is_always(factor, 1),
                }
            }
            fold(m, &total, Function::Multiply, &if is_added { -1 } else { 1 }.into()).map(Some)
        }
        Equation::Function(function, operands, _) => {
            let known: Option<Vec<Numeric>> =
                operands.iter().map(|&var| m.numeric(cell_of(m, var))).collect();
            Ok(known.and_then(|numbers| m.compute(*function, &numbers).ok()))
        }
    }
}
