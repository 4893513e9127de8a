//! The constants that steer a search. A unit of work is about a microsecond, but the same in every run.

macro_rules! tuning {
    ($($(#[$doc:meta])* $name:ident: $kind:ty = $value:expr,)*) => {
        /// It can be read from TOML, so that each constant can be changed or switched off, and measured.
        #[derive(Clone, Debug, serde::Deserialize)]
        #[serde(default, deny_unknown_fields)]
        pub struct Tuning {
            $($(#[$doc])* pub $name: $kind,)*
        }

        impl Default for Tuning {
            fn default() -> Tuning {
                Tuning { $($name: $value,)* }
            }
        }
    };
}

tuning! {
    // When a search stops.

    /// Entries that the user has named get this many times the work.
    effort_when_named: u64 = 4,
    /// So does a property, which is written to be refuted.
    effort_for_properties: u64 = 4,
    /// The work that a search may do with no find once all is covered, and at least before.
    least_patience: u64 = 40_000,
    /// Until all is covered it may do this much more for each branch point that it is to cover...
    patience_per_point: u64 = 4_000,
    /// ...and at most this much. The searches of one phase share it.
    most_patience: u64 = 200_000,
    /// Where only coverage is wanted, code that showed all it had at once gets this much for each point...
    covered_patience_per_point: u64 = 200,
    /// ...and this many times the work up to the last find.
    covered_patience_per_work: u64 = 3,
    /// The work for a guided phase, as a multiple of its patience.
    budget_per_patience: u64 = 2,
    /// Where tests are wanted, only the last phase has that much. The others have this much, this much more
    /// for each branch point, and at most this much.
    brisk_work: [u64; 3] = [40_000, 1_500, 160_000],
    /// The most work for all the guided searches of one predicate.
    task_work: u64 = 1_200_000,
    /// A guided search looks at only so many of the facts that a call does not match.
    widest_step: usize = 10_000,
    /// One question to the solver counts for at most this much, or a hard one would end its search.
    dearest_turn: u64 = 4_000,
    /// The most times that the last phase is gone through.
    rounds_of_going_on: usize = 3,
    /// The most for a phase of an entry that reaches a change only in another file.
    brief_work: u64 = 15_000,
    /// The work for running every path of one entry's small inputs. A property gets three times as much.
    all_paths_work: u64 = 60_000,
    /// Such a search goes no deeper than this unless it is told to.
    all_paths_depth: u32 = 8,
    /// An exhaustive search with no given depth gives up after this many levels that cover nothing new.
    barren_levels: u32 = 3,
    /// The part of a task's time that its searches may take. Making tests or findings takes the rest.
    search_share: f64 = 0.65,
    /// The part of the time that the entries may take, if helpers may have to be called directly afterwards.
    entries_share: f64 = 0.65,

    // What it tries next.

    /// The lengths of the lists in the sampled goals that a guided search starts with.
    sample_lengths: Vec<usize> = vec![3, 1, 0, 4, 2, 3, 5, 3],
    /// Sampled texts are words and phrases, which get further in code on text than random characters do.
    sample_words: bool = true,
    /// The first goals of a search for faults that have -1, 0 or 101 for an integer.
    edge_goals: usize = 18,
    /// The answers of an entry that become first goals of its later searches.
    answers_as_seeds: usize = 12,
    /// The first goals that have the values which the program's facts and callers have for an argument.
    known_values: usize = 12,
    /// The calls that the rest of the program was seen to make of a helper, and that are its first goals.
    seen_calls: usize = 24,
    /// One turn in this many varies a goal instead of flipping a step, where the solver cannot do all.
    turns_per_variation: u64 = 3,
    /// A class of flips keeps only this many, which bounds memory.
    flips_per_class: usize = 48,
    /// Visits to one site are told apart up to this count, and beyond it only by their power of two.
    exact_visits: u32 = 24,
    /// How far a class moves back after a turn that aimed at an unseen outcome, found a path, or found none.
    charges: [u64; 3] = [1, 3, 8],
    /// How far back the flips of ill-typed goals start.
    rank_of_ill_typed: u64 = 30,
    /// How many goals in a row may follow from one that found new code but fails.
    follow_up_rounds: u32 = 24,
    /// How many of a path's last steps are flipped in one such round.
    follow_up_steps: usize = 4,
    /// Following up gets one part in this many of the work.
    follow_up_share: u64 = 3,
    /// The most numbers of one path that are asked to be other than -1, 0 and 1.
    plain_numbers: usize = 8,

    // Further ways to call an entry.

    /// The other modes that are tried where a guessed one never succeeds.
    other_modes: usize = 2,
    /// The most ways to give one call its standard input, its streams and its files.
    supplied_subjects: usize = 8,
    /// The work for one clause that is aimed at through its head, and the instances of the head to start from.
    head_work: u64 = 8_000,
    head_instances: usize = 10,
    /// The work for finding inputs with which a call makes a value, and for one chain of such calls.
    maker_work: u64 = 4_000,
    chain_work: u64 = 7_000,
    /// The most chains for one argument.
    chains: usize = 14,
    /// The most calls before an entry that reads state.
    sequence_length: usize = 16,
    /// The work for all the sequences of one entry, and for the search of one.
    sequences_work: u64 = 200_000,
    sequence_work: u64 = 2_500,
    /// The most states that are kept of those which one call can lead to.
    states_per_call: usize = 3,

    // From goals to tests.

    /// Beyond this many goals of a target, one is kept only if it is the best for some feature.
    spare_goals: usize = 600,
    /// A test is worth as much as this many more characters in another.
    cost_of_a_test: u64 = 40,
    /// A part that nobody would choose costs this many, and so does an earlier call.
    cost_of_oddness: u64 = 6,
    /// For branches and mutants a predicate gets this many tests, or this many for each clause that it completes.
    tests_for_faults: (usize, f64) = (12, 1.5),
    /// The same for tests that only show other values.
    tests_for_values: (usize, f64) = (3, 0.8),
    /// For what only a built-in decides, it gets one for this many terms of its code, up to this many.
    code_per_test: (usize, usize) = (4, 14),
    /// Of those, one in this many may be a near miss.
    tests_per_near_miss: usize = 3,
    /// The seeds with which a goal that uses chance is tried before it is chosen.
    first_seeds: u64 = 6,
    /// The most simpler inputs that are tried for one test or finding.
    shrink_attempts: usize = 100,
    /// For a mutant that the tests miss: how many of the search's goals are tried on it...
    mutant_goals: usize = 150,
    /// ...how many variations of those...
    mutant_variations: usize = 60,
    /// ...and how many goals from a search of the mutant itself.
    mutant_search_goals: usize = 40,
    /// The least and the most work for one such mutant. In between, it gets as much as the search took.
    mutant_work: [u64; 2] = [4_000, 25_000],
    /// For all of a task's mutants: the work for trying its tests on them, and that for finding further tests.
    all_mutants_work: [u64; 2] = [120_000, 120_000],
    /// The work for making all of a task's tests simpler, and for one that has been found for a mutant.
    shrinking_work: [u64; 2] = [40_000, 3_000],

    // From goals to findings.

    /// The work for each further mode in which a predicate with no declaration is tried.
    plausible_mode_work: u64 = 30_000,
    /// The goals that are kept for one cause, since the smallest may turn out not to be sure.
    goals_per_cause: usize = 10,
    /// The inputs of one search that are kept to try changed clauses on.
    kept_inputs: usize = 100,
    /// The work for searching a grammar that parses a text and then generates one for the result.
    round_trip_work: u64 = 120_000,
    /// The work for searching the program with one negation put off.
    negation_work: u64 = 40_000,
    /// The work for running every path of an entry that may lead to an unused clause.
    dead_clause_work: u64 = 200_000,
    /// A goal that is to be called endless must first outlast this many times the step limit.
    endless_steps: u64 = 15,
    /// So many goals of one cause are given that long.
    endless_goals: usize = 4,
    /// The runs past a limit that `diff` looks into, for one way to call an entry.
    long_runs: usize = 6,
    /// The goals that it runs after the first difference, in search of other causes.
    goals_after_a_difference: usize = 60,
    /// The work for each phase in proving that a mutant changes nothing for one entry.
    equivalence_work: u64 = 20_000,
}

impl Tuning {
    /// With this many times the work for each search.
    pub fn times(&self, factor: u64) -> Tuning {
        let mut tuning = self.clone();
        let budgets = [
            &mut tuning.task_work,
            &mut tuning.least_patience,
            &mut tuning.patience_per_point,
            &mut tuning.most_patience,
            &mut tuning.all_paths_work,
            &mut tuning.head_work,
            &mut tuning.sequences_work,
            &mut tuning.plausible_mode_work,
            &mut tuning.round_trip_work,
        ];
        let budgets = budgets.into_iter().chain(&mut tuning.brisk_work);
        for budget in budgets.chain(&mut tuning.mutant_work).chain(&mut tuning.all_mutants_work) {
            *budget = budget.saturating_mul(factor);
        }
        tuning
    }

    /// The patience of a phase that is to cover this many branch points.
    pub(crate) fn patience(&self, points: usize) -> u64 {
        (self.least_patience + self.patience_per_point * points as u64).min(self.most_patience)
    }
}
