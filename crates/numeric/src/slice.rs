//! Cuts a problem into parts that share no variable.

use concolog_constraint::Operand;
use concolog_term::VarId;

use crate::problem::{index, variable_in};
use crate::{Definition, Literal, Problem};

/// An independent part, with its variables numbered afresh so that equal parts compare equal.
#[derive(Default)]
pub(crate) struct Part {
    pub problem: Problem,
    /// The index in the whole problem of each variable.
    pub origins: Vec<usize>,
}

/// The parts of a problem. Conditions that name no variable make up the first.
pub(crate) fn slice(problem: &Problem) -> Vec<Part> {
    let mut groups = Groups((0..problem.variables.len()).collect());
    for definition in &problem.definitions {
        groups.join(definition.mentions().filter_map(variable_in));
    }
    for clause in &problem.clauses {
        groups.join(clause.iter().flat_map(Literal::variables));
    }

    let mut parts = vec![Part::default()];
    let mut homes = Vec::with_capacity(problem.variables.len());
    let mut names = Vec::with_capacity(problem.variables.len());
    for (var, variable) in problem.variables.iter().enumerate() {
        let home = homes.get(groups.first(var)).copied().unwrap_or_else(|| {
            parts.push(Part::default());
            parts.len() - 1
        });
        homes.push(home);
        names.push(VarId(parts[home].origins.len() as u32));
        parts[home].origins.push(var);
        parts[home].problem.variables.push(variable.clone());
    }

    let home = |var: Option<usize>| var.map_or(0, |var| homes[var]);
    let renaming = Renaming(names);
    for definition in &problem.definitions {
        let part = &mut parts[home(definition.mentions().find_map(variable_in))];
        part.problem.definitions.push(renaming.definition(definition));
    }
    for clause in &problem.clauses {
        let part = &mut parts[home(clause.iter().flat_map(Literal::variables).next())];
        part.problem.clauses.push(clause.iter().map(|literal| renaming.literal(literal)).collect());
    }
    parts
}

/// Disjoint sets of variables, each named by its first member.
struct Groups(Vec<usize>);

impl Groups {
    fn first(&mut self, mut var: usize) -> usize {
        while self.0[var] != var {
            self.0[var] = self.0[self.0[var]];
            var = self.0[var];
        }
        var
    }

    fn join(&mut self, variables: impl Iterator<Item = usize>) {
        variables.reduce(|left, right| {
            let (left, right) = (self.first(left), self.first(right));
            self.0[left.max(right)] = left.min(right);
            left
        });
    }
}

struct Renaming(Vec<VarId>);

impl Renaming {
    fn operand(&self, operand: &Operand) -> Operand {
        variable_in(operand).map_or_else(|| operand.clone(), |var| Operand::Var(self.0[var]))
    }

    fn definition(&self, definition: &Definition) -> Definition {
        Definition {
            result: self.operand(&definition.result),
            operation: definition.operation,
            operands: definition.operands.iter().map(|operand| self.operand(operand)).collect(),
        }
    }

    fn literal(&self, literal: &Literal) -> Literal {
        match literal {
            Literal::Compare(left, relation, right) => {
                Literal::Compare(self.operand(left), *relation, self.operand(right))
            }
            Literal::Identical(left, right, wanted) => {
                Literal::Identical(self.operand(left), self.operand(right), *wanted)
            }
            Literal::Within(var, ranges, wanted) => {
                Literal::Within(self.0[index(*var)], ranges.clone(), *wanted)
            }
            Literal::HasKind(var, kinds) => Literal::HasKind(self.0[index(*var)], *kinds),
        }
    }
}
