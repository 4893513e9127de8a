//! Describes the constraints that are still open. The library turns each description into a goal.

use concolog_fd::{Comparison, Constraint, Domain, Linear, Var};
use dashu_int::IBig;

use super::variables::{self, cell_of};
use super::{Outcome, domains, ensure};
use crate::machine::Machine;
use crate::store::{Cell, Symbol};

/// `'$fd_residuals'(Variable, Descriptions)` describes all that is connected to the variable. It takes
/// the attributes off, so that nothing is described twice.
pub(super) fn take(m: &mut Machine) -> Outcome {
    let [variable, result] = m.args();
    let start = variables::existing(m, variable)?;
    let (fragment, roots) = m.state.fd.network.extract(start.as_slice());
    m.spend((roots.len() + fragment.constraints.len()) as u64)?;
    let cells: Vec<Cell> = roots.into_iter().map(|root| cell_of(m, root)).collect();
    let (mut found, mut writer) = (Vec::new(), Writer { m, cells: &cells });
    for (&cell, domain) in cells.iter().zip(&fragment.domains) {
        let Some(address) = cell.as_var() else { continue };
        writer.m.store.delete_attribute(address, Symbol::CLPFD);
        if *domain != Domain::all() || fragment.constraints.is_empty() {
            found.push(writer.membership(cell, domain));
        }
    }
    found.extend(fragment.constraints.iter().map(|constraint| writer.constraint(constraint)));
    let list = m.store.new_list(&found, Cell::NIL);
    ensure(m.unify(result, list))
}

struct Writer<'a> {
    m: &'a mut Machine,
    cells: &'a [Cell],
}

impl Writer<'_> {
    fn compound(&mut self, name: &str, args: &[Cell]) -> Cell {
        self.m.store.new_compound(name, args)
    }

    fn integer(&mut self, value: &IBig) -> Cell {
        self.m.store.new_number(value.clone().into())
    }

    fn list<T>(&mut self, items: &[T], mut write: impl FnMut(&mut Self, &T) -> Cell) -> Cell {
        let cells: Vec<Cell> = items.iter().map(|item| write(self, item)).collect();
        self.m.store.new_list(&cells, Cell::NIL)
    }

    fn vars(&mut self, vars: &[Var]) -> Cell {
        self.list(vars, |writer, var| writer.cells[var.index()])
    }

    fn membership(&mut self, cell: Cell, domain: &Domain) -> Cell {
        let ranges = domains::write(self.m, domain);
        self.compound("within", &[cell, ranges])
    }

    /// `linear(Terms, Constant, Relation)`, where a term is `Coefficient*Variable`.
    fn linear(&mut self, test: &Linear) -> Cell {
        let terms = self.list(&test.terms, |writer, (coefficient, var)| {
            let factors = [writer.integer(coefficient), writer.cells[var.index()]];
            writer.compound("*", &factors)
        });
        let relation = self.m.store.new_atom(match test.comparison {
            Comparison::Equal => "#=",
            Comparison::NotEqual => "#\\=",
            Comparison::AtMost => "#=<",
        });
        let constant = self.integer(&test.constant);
        self.compound("linear", &[terms, constant, relation])
    }

    fn constraint(&mut self, constraint: &Constraint) -> Cell {
        let cells = self.cells;
        let cell = |var: &Var| cells[var.index()];
        let (name, args) = match constraint {
            Constraint::Linear(test) => return self.linear(test),
            Constraint::Reified { truth, test } => ("#<==>", vec![self.linear(test), cell(truth)]),
            Constraint::Member { truth, var, set } => {
                ("#<==>", vec![self.membership(cell(var), set), cell(truth)])
            }
            Constraint::Function { function, operands, result } => {
                let operands: Vec<Cell> = operands.iter().map(cell).collect();
                ("#=", vec![self.compound(function.name(), &operands), cell(result)])
            }
            Constraint::AllDifferent(vars) => ("all_different", vec![self.vars(vars)]),
            Constraint::AllDistinct(vars) => ("all_distinct", vec![self.vars(vars)]),
            Constraint::NoSubtour(vars) => ("circuit", vec![self.vars(vars)]),
            Constraint::Element { index, items, value } => {
                ("element", vec![cell(index), self.vars(items), cell(value)])
            }
            Constraint::Table { tuple, rows } => {
                let tuples = self.list(&[tuple], |writer, tuple| writer.vars(tuple));
                let rows = self.list(rows, |writer, row| writer.list(row, Self::integer));
                ("tuples_in", vec![tuples, rows])
            }
        };
        self.compound(name, &args)
    }
}
