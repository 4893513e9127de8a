//! Turns a problem into a linear system.

mod definition;
mod division;
mod literal;

use concolog_constraint::{Operand, Operation, Relation};
use concolog_term::{Kinds, Number};
use dashu_ratio::RBig;
use rustc_hash::FxHashMap;

use crate::Literal;
use crate::budget::{Budget, Stop};
use crate::circuit::{Circuit, Gate};
use crate::kinds::kinds_of;
use crate::linear::{Formula, Sum, System};
use crate::problem::{index, variable_in};

/// How to read what is not linear. Only the first reading keeps every model, so only it refutes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reading {
    /// A result that is rounded or not linear is a new unknown, of which little is known.
    Sound,
    /// As if floats were never rounded.
    Ideal,
    /// Ideal, and a product keeps the present value of its first factor, a division its quotient.
    FixFirst,
    /// Ideal, and a product keeps the present value of its second factor, a division its divisor.
    FixSecond,
}

/// Where the readings of a problem differ.
#[derive(Clone, Copy, Default)]
pub(crate) struct Gaps {
    pub rounding: bool,
    pub non_linear: bool,
}

pub(crate) struct Encoding {
    pub system: System,
    /// The value of each variable of the problem. That of an unused result is arbitrary.
    pub values: Vec<Sum>,
    pub gaps: Gaps,
}

/// `present` holds the values to start from, and `kinds` what each variable may be.
pub(crate) fn encode(
    circuit: &Circuit,
    kinds: &[Kinds],
    present: &[Number],
    reading: Reading,
    budget: &mut Budget,
) -> Result<Encoding, Stop> {
    let mut encoder = Encoder {
        kinds,
        present,
        reading,
        system: System::default(),
        values: vec![Sum::default(); kinds.len()],
        gaps: Gaps::default(),
        results: FxHashMap::default(),
        floors: FxHashMap::default(),
        orders: FxHashMap::default(),
    };
    for &var in &circuit.inputs {
        encoder.input(var);
    }
    for gate in needed_gates(circuit) {
        budget.spend(encoder.weight(gate.definition.mentions().filter_map(variable_in)))?;
        encoder.gate(gate);
    }
    for clause in &circuit.problem.clauses {
        budget.spend(encoder.weight(clause.iter().flat_map(Literal::variables)))?;
        let alternatives = clause.iter().map(|literal| encoder.literal(literal)).collect();
        encoder.system.require(Formula::Any(alternatives));
    }
    Ok(Encoding { system: encoder.system, values: encoder.values, gaps: encoder.gaps })
}

/// Leaves out the gates that nothing depends on and that have no domain to enforce.
fn needed_gates<'a>(circuit: &'a Circuit) -> impl Iterator<Item = &'a Gate<'a>> {
    let mut is_used = vec![false; circuit.problem.variables.len()];
    for var in circuit.problem.clauses.iter().flatten().flat_map(Literal::variables) {
        is_used[var] = true;
    }
    let mut needed = Vec::new();
    for gate in circuit.gates.iter().rev() {
        if gate.output.is_none_or(|var| is_used[var]) || !definition::is_total(gate.definition) {
            gate.definition.mentions().filter_map(variable_in).for_each(|var| is_used[var] = true);
            needed.push(gate);
        }
    }
    needed.into_iter().rev()
}

struct Encoder<'a> {
    kinds: &'a [Kinds],
    present: &'a [Number],
    reading: Reading,
    system: System,
    values: Vec<Sum>,
    gaps: Gaps,
    /// The same operation on the same values has the same result.
    results: FxHashMap<(Operation, Vec<(Sum, Tag)>), Sum>,
    floors: FxHashMap<Sum, Sum>,
    /// For two operands whose comparison may round one, an unknown with the sign of the outcome.
    orders: FxHashMap<(Operand, Operand), Sum>,
}

/// Tells apart operands of equal value that a function may treat differently: `1` and `1.0`, or
/// `0.0` and `-0.0`. An exact number needs none.
type Tag = Option<Operand>;

impl Encoder<'_> {
    fn input(&mut self, var: usize) {
        let start = self.present[var].to_rational().unwrap_or_default();
        let value = self.system.unknown(self.kinds[var] == Kinds::INTEGER, start);
        if self.kinds[var] == Kinds::FRACTION {
            let floor = self.floor(&value);
            self.system.require(Formula::compare(&value, Relation::Greater, &floor));
        }
        self.values[var] = value;
    }

    fn gate(&mut self, gate: &Gate) {
        let definition = gate.definition;
        let tag = |operand: &Operand| {
            self.kinds(operand).intersects(Kinds::FLOAT).then(|| operand.clone())
        };
        let operands =
            definition.operands.iter().map(|operand| (self.value(operand), tag(operand)));
        let key = (definition.operation, operands.collect());
        let mut result = match self.results.get(&key) {
            Some(result) => result.clone(),
            None => self.result(definition),
        };
        self.results.insert(key, result.clone());
        if self.kinds(&definition.result) == Kinds::INTEGER && !self.system.is_whole(&result) {
            let whole = self.system.unknown(true, self.start(&result));
            self.require_equal(&whole, &result);
            result = whole;
        }
        match gate.output {
            Some(var) => self.values[var] = result,
            None => self.require_equal(&self.value(&definition.result), &result),
        }
    }

    fn value(&self, operand: &Operand) -> Sum {
        match operand {
            Operand::Var(var) => self.values[index(*var)].clone(),
            Operand::Number(number) => Sum::constant(number.to_rational().unwrap_or_default()),
        }
    }

    fn kinds(&self, operand: &Operand) -> Kinds {
        kinds_of(operand, self.kinds)
    }

    fn start(&self, sum: &Sum) -> RBig {
        sum.value_at(&self.system.start)
    }

    fn weight(&self, variables: impl Iterator<Item = usize>) -> usize {
        8 + variables.map(|var| self.values[var].weight()).sum::<usize>()
    }

    fn require_equal(&mut self, left: &Sum, right: &Sum) {
        self.system.require(Formula::compare(left, Relation::Equal, right));
    }

    /// Notes that floats are rounded here, and tells whether this reading ignores that.
    fn ignores_rounding(&mut self) -> bool {
        self.gaps.rounding = true;
        self.reading != Reading::Sound
    }

    /// The greatest integer that is not above the value.
    fn floor(&mut self, value: &Sum) -> Sum {
        if self.system.is_whole(value) {
            return value.clone();
        }
        if let Some(constant) = value.as_constant() {
            return Sum::constant(constant.floor());
        }
        if let Some(floor) = self.floors.get(value) {
            return floor.clone();
        }
        let floor = self.system.unknown(true, self.start(value));
        self.system.require(Formula::compare(value, Relation::GreaterOrEqual, &floor));
        self.system.require(Formula::compare(&(value - &floor), Relation::Less, &Sum::constant(1)));
        self.floors.insert(value.clone(), floor.clone());
        floor
    }

    /// A new unknown that equals the value of one of the cases, whose condition then holds.
    fn cases(&mut self, cases: Vec<(Formula, Sum)>) -> Sum {
        let present = cases.iter().find(|(condition, _)| condition.holds_at(&self.system.start));
        let start = present.map(|(_, value)| self.start(value)).unwrap_or_default();
        let result =
            self.system.unknown(cases.iter().all(|(_, value)| self.system.is_whole(value)), start);
        let alternatives = cases.into_iter().map(|(condition, value)| {
            Formula::All(vec![condition, Formula::compare(&result, Relation::Equal, &value)])
        });
        self.system.require(Formula::Any(alternatives.collect()));
        result
    }

    /// One of two values, by whether `subject` is negative.
    fn by_sign(&mut self, subject: &Sum, otherwise: Sum, if_negative: Sum) -> Sum {
        let test = |relation| Formula::sign(subject.clone(), relation);
        self.cases(vec![
            (test(Relation::GreaterOrEqual), otherwise),
            (test(Relation::Less), if_negative),
        ])
    }
}
