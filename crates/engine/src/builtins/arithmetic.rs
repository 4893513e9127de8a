//! `is/2` and the arithmetic comparisons.

use concolog_arith::Function;
use concolog_constraint::{Fact, Relation};
use concolog_term::{Kinds, Number, Term};

use super::{Table, chance, require};
use crate::database::Native;
use crate::machine::{Attempted, Flow, Machine, Signal, Stop};
use crate::shadow::Numeric;
use crate::store::{Blob, Cell, Functor, ShadowId};

/// An expression is checked for a cycle once this much of it is open.
const DEPTH_BEFORE_CYCLE_CHECK: usize = 10_000;
const TASKS_PER_STEP: usize = 8;

/// The evaluable functions that have no [`Function`] of their own name.
const ALIASES: [(&str, usize); 4] = [("integer", 1), ("ceil", 1), ("atan", 2), ("roundtoward", 2)];

pub(super) const NATIVES: Table<Native> = &[
    ("is", 2, is),
    ("<", 2, |m| compare(m, Relation::Less)),
    ("=<", 2, |m| compare(m, Relation::LessOrEqual)),
    ("=:=", 2, |m| compare(m, Relation::Equal)),
    ("=\\=", 2, |m| compare(m, Relation::NotEqual)),
    (">=", 2, |m| compare(m, Relation::GreaterOrEqual)),
    (">", 2, |m| compare(m, Relation::Greater)),
    ("current_arithmetic_function", 1, current_function),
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

fn current_function(m: &mut Machine) -> Flow {
    let (_, head) = m.strip_module(m.context, m.registers[0]);
    if head.as_var().is_none() {
        require::kind(m, head, Kinds::CALLABLE | Kinds::NIL, "callable")?;
        let head = m.concrete_root(head);
        return Ok(m.store.callable(head).is_some_and(|(functor, _)| m.is_evaluable(functor)));
    }
    // SWI-Prolog lists them in another order.
    m.state.unstable = true;
    let version = m.loaded.dialect().version.0;
    let pure = Function::ALL.iter().filter(move |function| function.first_version() <= version);
    let pure = pure.map(|function| (function.name(), function.arity()));
    let mut functions = pure.chain(ALIASES).chain(chance::FUNCTIONS.iter().copied());
    m.generate(move |m| {
        let Some((name, arity)) = functions.next() else {
            return Ok(Attempted { succeeded: false, last: true });
        };
        let found =
            m.store.import(&Term::callable(name, Vec::from_iter((0..arity as u32).map(Term::var))));
        let (_, head) = m.strip_module(m.context, m.registers[0]);
        Ok(Attempted { succeeded: m.unify(head, found), last: false })
    })
}

enum Task {
    Evaluate(Cell),
    Apply(Functor),
}

impl Machine {
    pub(crate) fn evaluate(&mut self, expression: Cell) -> Result<Numeric, Signal> {
        if let Some(number) = self.numeric(expression) {
            return Ok(number);
        }
        let (mut tasks, mut values) = (Vec::with_capacity(16), Vec::with_capacity(8));
        values.extend(self.open_expression(expression, &mut tasks)?);
        let (mut acyclic, mut work) = (false, 0);
        while let Some(task) = tasks.pop() {
            match task {
                Task::Evaluate(cell) => match self.numeric(cell) {
                    Some(number) => values.push(number),
                    None => values.extend(self.open_expression(cell, &mut tasks)?),
                },
                Task::Apply(functor) => {
                    // Operands are evaluated from the right, as in SWI-Prolog.
                    let first = values.len() - functor.arity();
                    values[first..].reverse();
                    let result = self.apply_functor(functor, &values[first..])?;
                    values.truncate(first);
                    values.push(result);
                }
            }
            // An expression that shares its operands can take far more work than memory.
            work += 1;
            self.spend(u64::from(work % TASKS_PER_STEP == 0))?;
            if tasks.len() > DEPTH_BEFORE_CYCLE_CHECK
                && !std::mem::replace(&mut acyclic, true)
                && self.store.is_cyclic(expression)
            {
                return Err(Signal::Type("expression", expression));
            }
        }
        values.pop().ok_or(Signal::Instantiation)
    }

    /// Applies a function, and counts the work.
    pub(super) fn calculate(
        &mut self,
        function: Function,
        operands: &[Numeric],
    ) -> Result<Numeric, Signal> {
        let result = self.compute(function, operands)?;
        self.spend(cost(&result.value))?;
        Ok(result)
    }

    fn function(&self, functor: Functor) -> Option<Function> {
        Function::lookup(self.store.symbols.name(functor.name()), functor.arity())
            .filter(|function| function.first_version() <= self.loaded.dialect().version.0)
    }

    fn is_evaluable(&self, functor: Functor) -> bool {
        let (name, arity) = (self.store.symbols.name(functor.name()).as_str(), functor.arity());
        self.function(functor).is_some()
            || ALIASES.iter().chain(chance::FUNCTIONS).any(|&known| known == (name, arity))
    }

    fn apply_functor(&mut self, functor: Functor, operands: &[Numeric]) -> Result<Numeric, Signal> {
        match self.function(functor) {
            Some(function) => self.calculate(function, operands),
            None if self.is_evaluable(functor) => {
                chance::evaluate(self, functor, operands).map(Numeric::from)
            }
            None => Err(self.not_evaluable(functor)),
        }
    }

    /// A function of some other version is no fault of the program.
    fn not_evaluable(&mut self, functor: Functor) -> Signal {
        let (name, dialect) = (self.indicator_text(functor), self.loaded.dialect());
        if Function::lookup(self.store.symbols.name(functor.name()), functor.arity()).is_some() {
            Stop::Unsupported(dialect.too_old_for(&name)).into()
        } else if dialect.functions.contains(&name) {
            Stop::Unsupported(name).into()
        } else {
            Signal::Type("evaluable", self.store.new_indicator(functor))
        }
    }

    /// Gives the value of a term that is not a number, or else schedules its evaluation.
    fn open_expression(
        &mut self,
        cell: Cell,
        tasks: &mut Vec<Task>,
    ) -> Result<Option<Numeric>, Signal> {
        if let Some(id) = self.store.undecided(cell) {
            self.note(Fact::Evaluated(id.var()));
            match self.store.callable(self.store.peek(cell)) {
                // The operands stay symbolic, but other functors are not searched for.
                Some((functor, [_, ..])) if self.is_evaluable(functor) => {
                    self.as_compound(cell, functor);
                    self.lose_precision();
                }
                _ => return self.evaluate_input(id).map(Some),
            }
        }
        match self.store.callable(self.store.peek(cell)) {
            Some((Functor::CONS, &[head, tail])) => {
                self.listed_character(cell, head, tail).map(Some)
            }
            Some((functor, []))
                if self.store.peek(cell).as_struct().is_some() && !self.is_evaluable(functor) =>
            {
                Err(Signal::Type("evaluable", cell))
            }
            Some((functor, &[_, mode]))
                if self.store.peek(mode).as_atom().is_some()
                    && self.store.symbols.name(functor.name()).as_str() == "roundtoward" =>
            {
                Err(Stop::Unsupported("roundtoward/2".to_owned()).into())
            }
            Some((functor, args)) => {
                tasks.push(Task::Apply(functor));
                tasks.extend(args.iter().copied().map(Task::Evaluate));
                Ok(None)
            }
            None => match self.store.constant(self.store.peek(cell)) {
                Some(Term::String(text)) => {
                    only_code(&text).map(Some).ok_or_else(|| self.not_one_character(cell))
                }
                Some(_) => Err(Signal::Type("evaluable", cell)),
                None => Err(Signal::Instantiation),
            },
        }
    }

    /// An input that is not a number nearly always raises an error. The few that do not are not
    /// searched for, and one that turns up is a loss of precision.
    fn evaluate_input(&mut self, id: ShadowId) -> Result<Numeric, Signal> {
        let plain = self.store.import(&self.shadow_term(id));
        self.evaluate(plain).inspect(|_| self.lose_precision())
    }

    /// `[a]` and `[97]` evaluate to 97.
    fn listed_character(&mut self, list: Cell, head: Cell, tail: Cell) -> Result<Numeric, Signal> {
        let head = self.store.deref(head);
        let code = match self.store.constant(self.store.value(head)) {
            Some(Term::Atom(text)) => only_code(&text),
            other => other
                .and_then(|term| term.as_int())
                .filter(|code| u32::try_from(*code).ok().and_then(char::from_u32).is_some())
                .map(Numeric::from),
        };
        let code = code.ok_or_else(|| require::mismatch("character", head))?;
        if self.identical(tail, Cell::NIL) { Ok(code) } else { Err(self.not_one_character(list)) }
    }

    fn not_one_character(&mut self, text: Cell) -> Signal {
        if self.loaded.dialect().since(9, 3, 35) {
            return Signal::Type("character", text);
        }
        Signal::Error(self.store.new_compound("type_error", &[Cell::NIL, text]))
    }
}

fn only_code(text: &str) -> Option<Numeric> {
    let mut letters = text.chars();
    letters
        .next()
        .filter(|_| letters.next().is_none())
        .map(|only| i64::from(u32::from(only)).into())
}

/// Work on large numbers counts as steps, so that the step limit bounds time.
fn cost(result: &Number) -> u64 {
    match result {
        Number::Int(_) | Number::Float(_) => 0,
        large => Blob::Number(large.clone()).bytes() as u64 / 64,
    }
}
