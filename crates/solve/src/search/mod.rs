//! The guesses that turn a store into a goal.
//!
//! A negative pattern that a fresh constant defeats needs no guess. For each of the others the search
//! decides one variable that the pattern binds, and backtracks. When only numbers are left they go to
//! the numeric solver, and whatever is free after that gets a natural value.

mod decision;
mod fill;
mod numbers;
mod samples;
mod survey;
mod wishes;

use concolog_numeric::Verdict;

pub(crate) use samples::Names;

use crate::store::{Mark, Store};
use crate::{Gaps, Solution};
use decision::Decision;
use numbers::Numbers;
use survey::{Next, Survey, survey};

/// The work that one query may take, in the store's elementary operations.
const WORK_LIMIT: u64 = 20_000_000;
/// What a question to the numeric solver counts for, if it is answered and if it is not.
const NUMERIC_WORK: u64 = WORK_LIMIT / 2_000;
const NUMERIC_UNKNOWN_WORK: u64 = WORK_LIMIT / 3;
const SURVEY_WORK: u64 = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Aim {
    /// `Sat` holds nothing.
    Feasibility,
    /// `Sat` holds the value of each shared variable.
    Values,
}

struct Choice {
    mark: Mark,
    options: std::vec::IntoIter<Decision>,
    /// The gaps from before this choice. Those found below it do not count if it proves hopeless.
    gaps: Gaps,
    tried: bool,
    numbers_vetted: bool,
}

pub(crate) struct Search<'s, 'a> {
    store: &'s mut Store<'a>,
    numeric: &'s mut concolog_numeric::Solver,
    names: &'s Names,
    choices: Vec<Choice>,
    gaps: Gaps,
    numbers_have_failed: bool,
    /// What the questions to the numeric solver count for against the limit.
    numeric_work: u64,
}

impl<'s, 'a> Search<'s, 'a> {
    pub fn new(
        store: &'s mut Store<'a>,
        numeric: &'s mut concolog_numeric::Solver,
        names: &'s Names,
    ) -> Self {
        let gaps = Gaps::default();
        Search {
            store,
            numeric,
            names,
            choices: Vec::new(),
            gaps,
            numbers_have_failed: false,
            numeric_work: 0,
        }
    }

    /// Searches from a store that has propagated, and leaves it as it was.
    /// It also gives up once the store's surveys have looked at `most_surveyed` cells.
    pub fn run(mut self, aim: Aim, most_surveyed: u64) -> Solution {
        let (start, limit) = (self.store.mark(), self.store.work + WORK_LIMIT);
        let solution = loop {
            if let Some(solution) = self.visit(aim) {
                break solution;
            }
            if self.store.work + self.numeric_work > limit || self.store.surveyed > most_surveyed {
                break Solution::Unknown;
            }
            if !self.take_next_option() {
                break match self.gaps {
                    Gaps { unknown: true, .. } => Solution::Unknown,
                    Gaps { out_of_bounds: true, .. } => Solution::OutOfBounds,
                    _ => Solution::Unsat,
                };
            }
        };
        self.store.backtrack(start);
        solution
    }

    /// Finishes the goal, opens a choice, or finds a dead end.
    fn visit(&mut self, aim: Aim) -> Option<Solution> {
        if self.store.too_deep {
            let is_hopeless = self.choices.is_empty() && self.is_hopeless(true);
            self.gaps.out_of_bounds |= !is_hopeless;
            return None;
        }
        // A survey takes longer as guesses pile up.
        self.store.work += SURVEY_WORK * self.choices.len() as u64;
        self.store.surveyed += self.store.size() as u64;
        let survey = survey(self.store, self.names);
        match survey.next {
            Next::Fail => None,
            Next::Finish => self.finish(&survey, aim),
            Next::Choose(options) => {
                self.choices.push(Choice {
                    mark: self.store.mark(),
                    options: options.into_iter(),
                    gaps: self.gaps,
                    tried: false,
                    numbers_vetted: false,
                });
                None
            }
        }
    }

    fn take_next_option(&mut self) -> bool {
        while let Some(mut choice) = self.choices.pop() {
            let Some(option) = choice.options.next() else { continue };
            self.store.backtrack(choice.mark);
            if choice.tried && !choice.numbers_vetted {
                if self.is_hopeless(self.numbers_have_failed) {
                    self.gaps = choice.gaps;
                    continue;
                }
                choice.numbers_vetted = self.numbers_have_failed;
            }
            choice.tried = true;
            self.choices.push(choice);
            self.gaps.unknown |= matches!(option, Decision::GiveUp);
            if option.apply(self.store) && self.store.propagate() {
                return true;
            }
        }
        false
    }

    /// Looks for a contradiction that no guess can mend. It is slow, so it waits for a first failure,
    /// and then saves the search from trying every mix of the guesses that had no part in it.
    fn is_hopeless(&mut self, ask_numbers: bool) -> bool {
        if survey::has_subsuming_negative(self.store) {
            return true;
        }
        ask_numbers && {
            let survey = survey(self.store, self.names);
            let numbers = Numbers::gather(self.store, &survey);
            matches!(survey.next, Next::Fail) || self.ask(&numbers) == Verdict::Unsat
        }
    }

    fn ask(&mut self, numbers: &Numbers) -> Verdict {
        if numbers.is_empty() {
            return Verdict::Sat(Vec::new());
        }
        let verdict = match numbers.solve(self.numeric) {
            Verdict::Unsat if self.store.has_non_finite => numbers.solve_non_finite(self.numeric),
            verdict => verdict,
        };
        self.numeric_work +=
            if verdict == Verdict::Unknown { NUMERIC_UNKNOWN_WORK } else { NUMERIC_WORK };
        verdict
    }

    fn finish(&mut self, survey: &Survey, aim: Aim) -> Option<Solution> {
        let numbers = Numbers::gather(self.store, survey);
        let model = match self.ask(&numbers) {
            Verdict::Sat(model) => model,
            verdict => {
                self.numbers_have_failed = true;
                self.gaps.unknown |= verdict == Verdict::Unknown;
                return None;
            }
        };
        if aim == Aim::Feasibility {
            return Some(Solution::Sat(Vec::new()));
        }
        let filled =
            numbers.assign(model, self.store, self.numeric) && fill::fill(self.store, self.names);
        let values = filled.then(|| self.store.export()).flatten();
        self.gaps.unknown |= values.is_none();
        values.map(Solution::Sat)
    }
}
