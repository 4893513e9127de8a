//! Random numbers and time. Both are made up, so that a run repeats, and both make it unstable.
//!
//! A run with another seed gets other numbers, another date, a slower clock and other error contexts.

use concolog_constraint::Relation;
use concolog_term::{Kinds, Number};
use dashu_base::BitTest;
use dashu_int::{IBig, UBig};

use super::{Table, require};
use crate::database::Native;
use crate::machine::{Flow, Machine, Signal, Stop};
use crate::shadow::Numeric;
use crate::store::{Cell, Functor, Symbol};

pub(super) const NATIVES: Table<Native> = &[
    ("get_time", 1, get_time),
    ("statistics", 2, statistics),
    ("set_random", 1, set_random),
    ("garbage_collect", 0, |_| Ok(true)),
    ("garbage_collect_atoms", 0, |_| Ok(true)),
    ("garbage_collect_clauses", 0, |_| Ok(true)),
    ("trim_stacks", 0, |_| Ok(true)),
    ("$unstable", 0, unstable),
    ("$threaded", 0, threaded),
    ("$runs_tests", 0, |m| Ok(m.state.runs_tests)),
    ("$only_in_tests", 1, only_in_tests),
];

/// The evaluable functions whose value does not follow from their operands.
pub(super) const FUNCTIONS: &[(&str, usize)] =
    &[("random", 1), ("random_float", 0), ("cputime", 0)];

/// When each run starts, in seconds since 1970.
const EPOCH: f64 = 1_700_000_000.0;
const SECONDS_PER_STEP: f64 = 1e-7;
/// With a seed, it starts at some time in as many seconds after that, which is about 70 years.
const LATEST_START: u64 = 2_200_000_000;
/// With a seed, a step may take up to this many times as long.
const SLOWEST: u64 = 1000;

fn unstable(m: &mut Machine) -> Flow {
    m.state.unstable = true;
    Ok(true)
}

/// Elsewhere the predicate in the argument is blocked.
fn only_in_tests(m: &mut Machine) -> Flow {
    if m.state.runs_tests {
        return unstable(m);
    }
    let indicator = m.store.export(m.registers[0]);
    Err(Stop::Blocked(indicator.as_ref().map(crate::load::show).unwrap_or_default()).into())
}

/// Another thread would not see the global variables.
fn threaded(m: &mut Machine) -> Flow {
    m.state.threaded = true;
    m.state.unstable |= !m.state.globals.is_empty();
    Ok(true)
}

fn elapsed(m: &mut Machine) -> f64 {
    m.state.unstable = true;
    (m.budget.steps() * (1 + variation(m) % SLOWEST)) as f64 * SECONDS_PER_STEP
}

/// A word that depends only on the run's seed, and is 0 if that is.
fn variation(m: &Machine) -> u64 {
    mixed(m.state.tables.order)
}

fn epoch(m: &Machine) -> f64 {
    EPOCH + (variation(m) % LATEST_START) as f64
}

impl Machine {
    /// With a seed, changes what SWI-Prolog does otherwise with a ball, so that a result which depends
    /// on that changes too. It fills in another context, and lets no `catch/3` end an abort.
    pub(crate) fn varied_ball(&mut self, ball: Cell) -> Result<Cell, Stop> {
        if self.state.tables.order == 0 {
            return Ok(ball);
        }
        let store = &self.store;
        let parts = |cell: Cell| {
            let (functor, args) = store.callable(store.peek(cell))?;
            Some((store.symbols.name(functor.name()).as_str(), args))
        };
        let formal = match parts(ball) {
            Some(("$aborted", []) | ("unwind", [_])) => {
                return Err(Stop::Blocked("abort/0".to_owned()));
            }
            Some(("error", &[formal, context])) => match parts(context) {
                None if store.peek(context).as_var().is_some() => formal,
                Some(("context", [_, _])) if self.is_built_in_context(context) => formal,
                _ => return Ok(ball),
            },
            _ => return Ok(ball),
        };
        let unknown = self.store.new_atom("$unknown");
        let context = self.store.new_compound("context", &[unknown; 2]);
        Ok(self.store.new_compound("error", &[formal, context]))
    }

    /// Whether it is `context(system:Indicator, _)`, or leaves the predicate open.
    fn is_built_in_context(&self, context: Cell) -> bool {
        let first = |cell: Cell| Some(*self.store.callable(self.store.peek(cell))?.1.first()?);
        first(context).is_some_and(|culprit| {
            self.store.peek(culprit).as_var().is_some()
                || first(culprit).map(|it| self.store.peek(it)) == Some(Cell::atom(Symbol::SYSTEM))
        })
    }
}

/// The next word of the SplitMix64 sequence.
fn random_word(m: &mut Machine) -> u64 {
    m.state.unstable = true;
    m.state.seed = m.state.seed.wrapping_add(0x9e37_79b9_7f4a_7c15);
    mixed(m.state.seed)
}

fn mixed(mut word: u64) -> u64 {
    word = (word ^ word >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    word = (word ^ word >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ word >> 31
}

fn random_below(m: &mut Machine, bound: &Numeric) -> Result<Number, Signal> {
    let cell = m.numeric_cell(bound.clone());
    let bound = require::integer(m, cell)?;
    if m.holds(&bound, Relation::Less, &1.into()) {
        return Err(Signal::Domain("not_less_than_one", cell));
    }
    if bound.shadow.is_some() {
        m.lose_precision();
    }
    let bound = bound.value.to_integer().unwrap_or(IBig::ONE);
    // A word to spare makes the bias of the remainder negligible.
    let bytes: Vec<u8> =
        (0..bound.bit_len() / 64 + 2).flat_map(|_| random_word(m).to_le_bytes()).collect();
    Ok(Number::from(IBig::from(UBig::from_le_bytes(&bytes)) % bound))
}

/// Applies one of [`FUNCTIONS`]. Any other functor is not evaluable.
pub(super) fn evaluate(
    m: &mut Machine,
    functor: Functor,
    operands: &[Numeric],
) -> Result<Number, Signal> {
    Ok(match (m.store.symbols.name(functor.name()).as_str(), operands) {
        ("random", [bound]) => random_below(m, bound)?,
        ("random_float", []) => Number::Float((random_word(m) >> 11 | 1) as f64 / 2_f64.powi(53)),
        ("cputime", []) => Number::Float(elapsed(m)),
        _ => return Err(Signal::Type("evaluable", m.store.new_indicator(functor))),
    })
}

fn get_time(m: &mut Machine) -> Flow {
    let now = Number::Float(epoch(m) + elapsed(m));
    let now = m.store.new_number(now);
    Ok(m.unify(m.registers[0], now))
}

fn statistics(m: &mut Machine) -> Flow {
    let [key, value] = m.args();
    let key = require::name(m, key)?;
    let (seconds, start) = (elapsed(m), epoch(m));
    let found = match m.store.symbols.name(key).as_str() {
        "runtime" | "walltime" | "system_time" | "real_time" => {
            m.store.new_list(&[Cell::int((seconds * 1000.0) as i64); 2], Cell::NIL)
        }
        "cputime" | "process_cputime" | "thread_cputime" => m.store.new_number(seconds.into()),
        "epoch" | "process_epoch" => m.store.new_number(start.into()),
        "inferences" => Cell::int(m.budget.steps() as i64),
        "global_shifts" | "local_shifts" | "trail_shifts" | "stack_shifts" | "globalused"
        | "localused" | "trailused" => Cell::int((variation(m) % SLOWEST) as i64),
        _ => return Err(Stop::Unsupported("statistics/2".to_owned()).into()),
    };
    Ok(m.unify(value, found))
}

fn set_random(m: &mut Machine) -> Flow {
    let [option] = m.args();
    let seed = Functor::new(m.store.symbols.intern("seed"), 1);
    let Some(&[seed]) = m.as_compound(option, seed) else {
        return Err(match m.store.callable(m.store.value(option)) {
            Some((_, [_])) => Stop::Unsupported("set_random/1".to_owned()).into(),
            _ => require::mismatch("random_option", option),
        });
    };
    let random = m.store.new_atom("random");
    if !m.identical(seed, random) {
        require::kind(m, m.store.deref(seed), Kinds::INTEGER, "seed")?;
    }
    // The seed matters only to the numbers that follow, which are unstable anyway.
    m.state.seed = m.store.peek(seed).as_int().map_or(m.state.seed, |seed| seed as u64);
    Ok(true)
}
