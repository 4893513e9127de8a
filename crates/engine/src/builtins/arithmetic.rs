//! `is/2` and the arithmetic comparisons.

use concolog_arith::Function;
use concolog_constraint::Relation;
use concolog_term::Number;

use super::Table;
use crate::database::Native;
use crate::machine::{Flow, Machine, Signal};
use crate::shadow::Numeric;
use crate::store::{Blob, Cell, Functor};

/// An expression is checked for a cycle once this much of it is open.
const DEPTH_BEFORE_CYCLE_CHECK: usize = 10_000;

pub(super) const NATIVES: Table<Native> = &[
    ("is", 2, is),
    ("<", 2, |m| compare(m, Relation::Less)),
    ("=<", 2, |m| compare(m, Relation::LessOrEqual)),
    ("=:=", 2, |m| compare(m, Relation::Equal)),
    ("=\\=", 2, |m| compare(m, Relation::NotEqual)),
    (">=", 2, |m| compare(m, Relation::GreaterOrEqual)),
    (">", 2, |m| compare(m, Relation::Greater)),
];

fn is(m: &mut Machine) -> Flow {
    let [result, expression] = m.args();
    let value = m.evaluate(expression)?;
    let value = m.numeric_cell(value);
    Ok(m.unify(result, value))
}

fn compare(m: &mut Machine, relation: Relation) -> Flow {
    let [left, right] = m.args();
    let (left, right) = (m.evaluate(left)?, m.evaluate(right)?);
    Ok(m.holds(&left, relation, &right))
}

enum Task {
    Evaluate(Cell),
    Apply(Function),
}

impl Machine {
    pub(crate) fn evaluate(&mut self, expression: Cell) -> Result<Numeric, Signal> {
        if let Some(number) = self.numeric(expression) {
            return Ok(number);
        }
        let (mut tasks, mut values) = (vec![Task::Evaluate(expression)], Vec::<Numeric>::new());
        let mut acyclic = false;
        while let Some(task) = tasks.pop() {
            match task {
                Task::Evaluate(cell) => match self.numeric(cell) {
                    Some(number) => values.push(number),
                    None => self.open_expression(cell, &mut tasks, &mut values)?,
                },
                Task::Apply(function) => {
                    // Operands are evaluated from the right, as in SWI-Prolog.
                    let first = values.len() - function.arity();
                    values[first..].reverse();
                    let result = self
                        .compute(function, &values[first..])
                        .map_err(|error| self.arithmetic_error(error))?;
                    self.spend(cost(&result.value))?;
                    values.truncate(first);
                    values.push(result);
                }
            }
            if tasks.len() > DEPTH_BEFORE_CYCLE_CHECK
                && !std::mem::replace(&mut acyclic, true)
                && self.store.export(expression).is_none()
            {
                return Err(Signal::Type("expression", expression));
            }
        }
        values.pop().ok_or(Signal::Instantiation)
    }

    /// Schedules the evaluation of a term that is not a number.
    fn open_expression(
        &mut self,
        cell: Cell,
        tasks: &mut Vec<Task>,
        values: &mut Vec<Numeric>,
    ) -> Result<(), Signal> {
        let value = self.store.peek(cell);
        let Some((functor, args)) = self.store.callable(value) else {
            values.push(self.single_character(cell)?);
            return Ok(());
        };
        let args = args.to_vec();
        match Function::lookup(self.store.symbols.name(functor.name()), functor.arity()) {
            Some(function) => {
                // An input that is not a number nearly always raises an error. The few that do not are not searched for.
                self.store.value(cell);
                tasks.push(Task::Apply(function));
                tasks.extend(args.into_iter().map(Task::Evaluate));
            }
            None if functor == Functor::CONS => values.push(self.single_character(cell)?),
            None => values.push(self.evaluate_impure(functor, &args)?),
        }
        Ok(())
    }

    /// `"a"`, `[a]` and `[97]` all evaluate to 97.
    fn single_character(&mut self, cell: Cell) -> Result<Numeric, Signal> {
        let value = self.store.peek(cell);
        let (character, expected) = match self.store.unpack(value, Functor::CONS.name()) {
            Some([head, tail]) if self.store.peek(tail) == Cell::NIL => {
                (self.store.value(head), "character")
            }
            Some(_) => return Err(Signal::Type("[]", cell)),
            None if value == Cell::NIL => return Err(Signal::Type("evaluable", cell)),
            None => (value, "character"),
        };
        let code = match self.store.constant(character) {
            None if character.as_var().is_some() => return Err(Signal::Instantiation),
            Some(concolog_term::Term::Atom(text) | concolog_term::Term::String(text))
                if text.chars().count() == 1 =>
            {
                text.chars().next().map(|only| i64::from(u32::from(only)))
            }
            other => other.and_then(|term| term.as_int()),
        };
        let code = code.ok_or(Signal::Type(expected, character))?;
        self.store.value(cell);
        Ok(code.into())
    }

    /// The functions whose value does not follow from their operands.
    fn evaluate_impure(&mut self, functor: Functor, _args: &[Cell]) -> Result<Numeric, Signal> {
        Err(Signal::Type("evaluable", self.store.new_indicator(functor)))
    }
}

/// Work on large numbers counts as steps, so that the step limit bounds time.
fn cost(result: &Number) -> u64 {
    match result {
        Number::Int(_) | Number::Float(_) => 0,
        large => Blob::Number(large.clone()).bytes() as u64 / 64,
    }
}
