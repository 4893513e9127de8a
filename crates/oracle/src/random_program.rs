//! Small random pure programs, for property tests.

use std::ops::RangeInclusive;

const PREDICATES: [&str; 3] = ["p", "q", "r"];
const CONSTANTS: [&str; 2] = ["a", "b"];
const VARIABLES: [&str; 3] = ["X", "Y", "Z"];
const GOALS: usize = 8;

/// Horn clauses for `p`, `q` and `r`, over `a`, `b`, `s/1` and `f/2`. Heads repeat variables and some
/// clauses recurse, so a goal may loop or build a cyclic term.
#[derive(Clone, Debug)]
pub struct RandomProgram {
    /// One clause a line. SWI-Prolog loads it without a warning.
    pub text: String,
    /// The arity of the entry, `p`.
    pub arity: usize,
    /// Calls of the entry, without a full stop. Some are ground, and some hold the new constant `c`.
    pub goals: Vec<String>,
}

impl RandomProgram {
    /// The same seed always gives the same program.
    pub fn new(seed: u64) -> RandomProgram {
        let mut random = Random(seed);
        let arities = PREDICATES.map(|_| random.within(1..=2));
        let mut text = String::new();
        for predicate in 0..PREDICATES.len() {
            for _ in 0..random.within(1..=3) {
                text += &random.clause(predicate, &arities);
            }
        }
        let goals = (0..GOALS).map(|_| random.goal(arities[0])).collect();
        RandomProgram { text, arity: arities[0], goals }
    }
}

/// SplitMix64. It is spelled out so that no upgrade of a dependency changes what a seed means.
struct Random(u64);

impl Random {
    fn within(&mut self, range: RangeInclusive<usize>) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        let choices = (range.end() - range.start() + 1) as u64;
        range.start() + ((mixed ^ (mixed >> 31)) % choices) as usize
    }

    fn one_in(&mut self, count: usize) -> bool {
        self.within(1..=count) == 1
    }

    fn term(&mut self, depth: usize, leaves: &[&str]) -> String {
        match self.within(0..=5) {
            0 | 1 if depth > 0 => self.compound("s", 1, depth - 1, leaves),
            2 if depth > 0 => self.compound("f", 2, depth - 1, leaves),
            _ => leaves[self.within(0..=leaves.len() - 1)].to_owned(),
        }
    }

    fn compound(&mut self, name: &str, arity: usize, depth: usize, leaves: &[&str]) -> String {
        let args: Vec<String> = (0..arity).map(|_| self.term(depth, leaves)).collect();
        format!("{name}({})", args.join(", "))
    }

    fn clause(&mut self, predicate: usize, arities: &[usize]) -> String {
        let leaves = [&CONSTANTS[..], &VARIABLES, &VARIABLES[..2]].concat();
        let last = PREDICATES.len() - 1;
        let head_depth = self.within(1..=2);
        let mut text =
            self.compound(PREDICATES[predicate], arities[predicate], head_depth, &leaves);
        for position in 0..self.within(0..=if predicate == last { 1 } else { 2 }) {
            // Most calls go to a later predicate, so that most goals end.
            let first = if predicate == last || self.one_in(4) { 0 } else { predicate + 1 };
            let callee = self.within(first..=last);
            let depth = usize::from(self.one_in(3));
            text += if position == 0 { " :- " } else { ", " };
            text += &self.compound(PREDICATES[callee], arities[callee], depth, &leaves);
        }
        for variable in VARIABLES {
            if text.matches(variable).count() == 1 {
                text = text.replace(variable, "_");
            }
        }
        text + ".\n"
    }

    fn goal(&mut self, arity: usize) -> String {
        let open: &[&str] = if self.one_in(3) { &[] } else { &["A", "B", "_", "_"] };
        let depth = self.within(0..=2);
        self.compound(PREDICATES[0], arity, depth, &[&CONSTANTS[..], &["c"], open].concat())
    }
}
