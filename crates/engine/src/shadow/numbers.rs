//! Arithmetic on numbers that may depend on the input.

use concolog_arith::{Deviation, Function};
use concolog_constraint::{CodeRanges, Fact, Guard, Operand, Operation, Relation};
use concolog_term::{Kinds, Number, Term};

use crate::machine::{Machine, Signal, Stop};
use crate::store::{Cell, ShadowId};

/// A concrete number, and the undecided shadow that it is the value of, if there is one.
#[derive(Clone, Debug)]
pub(crate) struct Numeric {
    pub value: Number,
    pub shadow: Option<ShadowId>,
}

impl From<Number> for Numeric {
    fn from(value: Number) -> Numeric {
        Numeric { value, shadow: None }
    }
}

impl From<i64> for Numeric {
    fn from(value: i64) -> Numeric {
        Number::Int(value).into()
    }
}

impl Numeric {
    fn operand(&self) -> Operand {
        self.shadow.map_or_else(|| Operand::Number(self.value.clone()), |id| Operand::Var(id.var()))
    }
}

/// The operands on which a function raises an error: the position of one, and the test that it then passes.
fn error_condition(function: Function) -> Option<(usize, Relation)> {
    match (function.name(), function.arity()) {
        ("/" | "//" | "mod" | "rem" | "div" | "rdiv", 2) => Some((1, Relation::Equal)),
        ("sqrt", 1) => Some((0, Relation::Less)),
        ("log" | "log2" | "msb", 1) => Some((0, Relation::LessOrEqual)),
        _ => None,
    }
}

fn takes_only_integers(function: Function) -> bool {
    ["//", "mod", "rem", "div", "gcd", "lcm", "msb", "<<", ">>", "/\\", "\\/", "xor", "\\"]
        .contains(&function.name())
}

impl Machine {
    /// The number that `cell` is, if it is one. Integers come first, as most paths are about them.
    pub(crate) fn numeric(&mut self, cell: Cell) -> Option<Numeric> {
        if let Some(value) = self.store.deref(cell).as_int() {
            return Some(value.into());
        }
        let is_number = self.has_kind(cell, Kinds::INTEGER) || self.has_kind(cell, Kinds::NUMBER);
        let value = is_number.then(|| self.store.number(self.store.peek(cell)))??;
        Some(Numeric { value, shadow: self.store.undecided(cell) })
    }

    pub(crate) fn numeric_cell(&mut self, number: Numeric) -> Cell {
        number.shadow.map_or_else(|| self.store.new_number(number.value), Cell::shadow)
    }

    /// An arithmetic comparison.
    pub(crate) fn holds(&mut self, left: &Numeric, relation: Relation, right: &Numeric) -> bool {
        let held = relation.holds(concolog_arith::compare(&left.value, &right.value));
        if left.shadow.or(right.shadow).is_none() {
            return held;
        }
        self.decide(Guard::Compare(left.operand(), relation, right.operand()), held)
    }

    /// Whether an integer is in one of the ranges.
    pub(crate) fn is_within(&mut self, code: &Numeric, ranges: &CodeRanges) -> bool {
        let held = matches!(code.value, Number::Int(code) if ranges.iter().any(|range| range.contains(&code)));
        code.shadow.map_or(held, |id| self.decide(Guard::Within(id.var(), ranges.clone()), held))
    }

    /// Applies an evaluable function. Whether it raises an error is a branch of its own.
    pub(crate) fn compute(
        &mut self,
        function: Function,
        operands: &[Numeric],
    ) -> Result<Numeric, Signal> {
        let symbolic = operands.iter().any(|operand| operand.shadow.is_some());
        let mut is_foretold = !symbolic;
        if symbolic {
            let integers = !takes_only_integers(function)
                || operands
                    .iter()
                    .filter_map(|operand| operand.shadow)
                    .all(|id| self.has_kind(Cell::shadow(id), Kinds::INTEGER));
            is_foretold = !integers;
            if let Some((position, relation)) = error_condition(function).filter(|_| integers) {
                is_foretold = self.holds(&operands[position], relation, &0.into());
            }
        }
        let (version, rules) =
            (self.loaded.dialect().version.0, self.state.settings.flags.arithmetic);
        let apply = |values: &[Number]| {
            let usual = function.apply(values);
            (rules.deviation(version, function, values, &usual), usual)
        };
        let (deviation, usual) = match operands {
            [only] => apply(std::slice::from_ref(&only.value)),
            [left, right] => apply(&[left.value.clone(), right.value.clone()]),
            _ => apply(&operands.iter().map(|operand| operand.value.clone()).collect::<Vec<_>>()),
        };
        let value = match deviation {
            None => usual.map_err(|error| {
                if !is_foretold {
                    self.lose_precision();
                }
                self.arithmetic_error(error)
            })?,
            // The solver knows only the usual result.
            Some(Deviation::Gives(outcome)) => {
                if symbolic {
                    self.lose_precision();
                }
                return outcome.map(Numeric::from).map_err(|error| self.arithmetic_error(error));
            }
            Some(Deviation::Unknown) => {
                let name =
                    format!("{}/{} beyond the finite floats", function.name(), function.arity());
                return Err(Stop::Unsupported(name).into());
            }
        };
        Ok(if symbolic {
            self.derive(Operation::Evaluate(function), operands, value)
        } else {
            value.into()
        })
    }

    /// Names `value`, the result of an operation on operands of which some depend on the input.
    pub(crate) fn derive(
        &mut self,
        operation: Operation,
        operands: &[Numeric],
        value: Number,
    ) -> Numeric {
        if operands
            .iter()
            .filter_map(|operand| operand.shadow)
            .all(|id| self.store.shadows[id.index()].known)
        {
            return value.into();
        }
        let key = (operation, operands.iter().map(Numeric::operand).collect());
        if let Some(&id) = self.recorder.as_ref().and_then(|recorder| recorder.results.get(&key)) {
            return Numeric { value, shadow: self.store.undecided(Cell::shadow(id)) };
        }
        let kinds = self.result_kinds(operation, operands) | Kinds::of_number(&value);
        let cell = self.store.new_number(value.clone());
        let id = self.new_shadow(cell, Term::Number(value.clone()), kinds);
        self.note(Fact::Value(id.var(), operation, key.1.clone()));
        if let Some(recorder) = &mut self.recorder {
            recorder.results.insert(key, id);
        }
        Numeric { value, shadow: Some(id) }
    }

    /// The kinds that the result can have for any input on this path.
    fn result_kinds(&self, operation: Operation, operands: &[Numeric]) -> Kinds {
        let Operation::Evaluate(function) = operation else { return Kinds::INTEGER };
        let kinds = |operand: &Numeric| {
            operand.shadow.map_or_else(
                || Kinds::of_number(&operand.value),
                |id| self.store.shadows[id.index()].kinds,
            )
        };
        let integers = operands.iter().all(|operand| kinds(operand) == Kinds::INTEGER);
        let natural_exponent =
            matches!(operands.last(), Some(Numeric { value: Number::Int(0..), shadow: None }));
        match function.name() {
            _ if takes_only_integers(function) => Kinds::INTEGER,
            "truncate" | "integer" | "round" | "floor" | "ceiling" | "cmpr" => Kinds::INTEGER,
            "+" | "-" | "*" | "min" | "max" | "minr" | "maxr" | "abs" | "sign" | "succ"
            | "plus"
                if integers =>
            {
                Kinds::INTEGER
            }
            "**" | "^" if integers && natural_exponent => Kinds::INTEGER,
            "float" | "sqrt" | "sin" | "cos" | "tan" | "atan" | "exp" | "log" => Kinds::FLOAT,
            _ => Kinds::NUMBER,
        }
    }
}
