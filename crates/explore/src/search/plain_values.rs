//! Solves for a goal on the same path whose numbers are not special.
//!
//! The solver likes 0 and 1, but a test with them cannot tell a sum from a difference, or a square from a cube.

use concolog_constraint::{Fact, Guard, Operand, Path, Relation};
use concolog_solve::Solution;
use concolog_term::{Kinds, Term, VarId};

use super::Search;
use super::flip::{MAX_DEPTH, bounds};
use crate::{Options, Worker};
use concolog_inputs::is_special;

/// The integers in the input that the path names, and then the special ones that it computes with.
fn integers(path: &Path, most: usize) -> Vec<VarId> {
    let facts = || path.steps.iter().flat_map(|step| &step.facts);
    let parts = facts().flat_map(|fact| match fact {
        Fact::Shape(_, shape) => shape.vars(),
        _ => Vec::new(),
    });
    let nodes = path.values[..path.inputs.len()].iter().flat_map(Term::subterms).count();
    let given =
        (0..path.inputs.len() as u32).map(VarId).chain(parts.filter(|part| part.index() < nodes));
    let operands = facts()
        .flat_map(|fact| if let Fact::Value(_, _, operands) = fact { &operands[..] } else { &[] });
    let computed = operands.filter_map(|operand| match operand {
        Operand::Var(var) if is_special(&path.values[var.index()]) => Some(*var),
        _ => None,
    });
    let mut vars = Vec::new();
    for var in given.filter(|var| path.values[var.index()].as_int().is_some()).chain(computed) {
        if vars.len() < most && !vars.contains(&var) {
            vars.push(var);
        }
    }
    vars
}

impl Search {
    pub(super) fn seek_plain_values(
        &mut self,
        worker: &mut Worker,
        path: &Path,
        options: &Options,
    ) {
        let vars = integers(path, options.tuning.plain_numbers);
        if vars.is_empty() {
            return;
        }
        let mut walk =
            worker.solver.walk(path, &bounds(options.depth.unwrap_or(MAX_DEPTH), options));
        walk.hurry();
        walk.advance_to(path.steps.len());
        let (mut asked, mut best) = (Vec::new(), None);
        for (position, &var) in vars.iter().enumerate() {
            let differs = |other: Operand| {
                (Guard::Compare(Operand::Var(var), Relation::NotEqual, other), true)
            };
            let mut more = vec![(Guard::HasKind(var, Kinds::INTEGER), true)];
            more.extend([-1, 0, 1].map(|special: i64| differs(Operand::Number(special.into()))));
            let apart: Vec<_> = vars[..position]
                .iter()
                .filter(|other| asked.contains(&(Guard::HasKind(**other, Kinds::INTEGER), true)))
                .map(|&other| differs(Operand::Var(other)))
                .collect();
            for attempt in [[&more[..], &apart].concat(), more]
                .into_iter()
                .take(1 + usize::from(!apart.is_empty()))
            {
                if let Solution::Sat(values) = walk.solve(&[&asked[..], &attempt].concat()) {
                    asked.extend(attempt);
                    best = Some(values);
                    break;
                }
            }
        }
        best.into_iter().for_each(|values| self.offer(values));
    }
}
