//! The entry point: slices a problem, and remembers the verdicts on the parts.

use concolog_term::Kinds;
use rustc_hash::FxHashMap;

use crate::slice::slice;
use crate::strategy::decide;
use crate::{Problem, Variable, Verdict};

/// The cache is emptied when its problems hold this many variables and conditions.
const CACHE_LIMIT: usize = 200_000;
/// What reading a variable or a condition counts for.
const WORK_PER_PART: u64 = 10;

/// Decides problems. A verdict depends on the problem alone, never on earlier ones.
#[derive(Default)]
pub struct Solver {
    /// Each verdict, and the work that it took.
    cache: FxHashMap<Problem, (Verdict, u64)>,
    cache_size: usize,
    /// Counts operations on small numbers. A verdict that is remembered counts again, so that this too
    /// depends on the problems alone.
    pub work: u64,
}

impl Solver {
    pub fn new() -> Solver {
        Solver::default()
    }

    pub fn solve(&mut self, problem: &Problem) -> Verdict {
        if problem.variables.iter().any(|variable| !variable.kinds.intersects(Kinds::NUMBER)) {
            return Verdict::Unsat;
        }
        let size = problem.variables.len() + problem.clauses.len() + problem.definitions.len();
        self.work += WORK_PER_PART * size as u64;
        let mut model: Vec<_> = problem.variables.iter().map(Variable::first_choice).collect();
        if problem.is_model(&model) {
            return Verdict::Sat(model);
        }
        let mut is_known = true;
        for part in slice(problem) {
            let hints: Vec<_> = part.origins.iter().map(|&var| model[var].clone()).collect();
            if part.problem.is_model(&hints) {
                continue;
            }
            match self.verdict(part.problem) {
                Verdict::Sat(values) => {
                    part.origins.iter().zip(values).for_each(|(&var, value)| model[var] = value)
                }
                Verdict::Unsat => return Verdict::Unsat,
                Verdict::Unknown => is_known = false,
            }
        }
        if is_known && problem.is_model(&model) { Verdict::Sat(model) } else { Verdict::Unknown }
    }

    fn verdict(&mut self, part: Problem) -> Verdict {
        if self.cache_size > CACHE_LIMIT {
            (self.cache, self.cache_size) = Default::default();
        }
        let (verdict, work) = self.cache.entry(part).or_insert_with_key(|part| {
            self.cache_size += part.variables.len() + part.definitions.len() + part.clauses.len();
            let mut work = 0;
            (decide(part, &mut work), work)
        });
        self.work += *work;
        verdict.clone()
    }
}
