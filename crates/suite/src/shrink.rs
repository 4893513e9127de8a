//! Simpler inputs that do the same job.

use concolog_explore::{Target, features_of};
use concolog_term::{Number, Term, Type};
use rustc_hash::FxHashMap;

use crate::pool::{Candidate, Requirement, reading_cost};
use crate::select::{Chosen, Workshop};

/// The most simpler inputs that are tried for one test.
const MAX_ATTEMPTS: usize = 120;
/// A goal this easy to read gains nothing from being smaller, and would tell less.
const SMALL_ENOUGH: u64 = 10;

impl Workshop<'_, '_> {
    /// Simplifies each test as far as it keeps the features that no other has.
    pub fn shrink_all(&mut self, chosen: &mut [Chosen]) {
        let mut counts: FxHashMap<Requirement, usize> = FxHashMap::default();
        for need in chosen.iter().flat_map(|made| self.requirements(&made.candidate)) {
            *counts.entry(need).or_default() += 1;
        }
        for made in chosen {
            let mut own = self.requirements(&made.candidate);
            own.retain(|need| {
                counts.get_mut(need).is_some_and(|count| std::mem::replace(count, *count - 1) == 1)
            });
            *made = self.shrink(made.clone(), |shop, simpler| {
                let met = shop.requirements(&simpler.candidate);
                own.iter().all(|need| met.contains(need))
            });
            for need in self.requirements(&made.candidate) {
                *counts.entry(need).or_default() += 1;
            }
        }
    }

    /// Gives a candidate the features that only a run with shadows shows.
    fn with_path(&mut self, candidate: Candidate) -> Candidate {
        let target = self.explorer.target(candidate.target);
        let options =
            self.options.symbolic_run_options(target, &candidate.values, Default::default());
        let run = self.bench.machine.run(&target.symbolic_goal(), &options);
        Candidate {
            features: features_of(&run, &candidate.values, self.bench.program),
            ..candidate
        }
    }

    /// Simplifies a test's inputs for as long as `keeps` accepts the result.
    pub fn shrink(
        &mut self,
        mut best: Chosen,
        mut keeps: impl FnMut(&mut Self, &Chosen) -> bool,
    ) -> Chosen {
        let mut attempts = 0;
        let follows_path = best.candidate.features.iter().any(|feature| feature.needs_path());
        'improved: loop {
            let whole = Term::compound("values", best.candidate.values.clone());
            let cost = reading_cost(&whole);
            if cost <= SMALL_ENOUGH || !whole.is_ground() {
                return best;
            }
            let position = best.candidate.target;
            let controls = control_codes(self.explorer.target(position), whole.args());
            for simpler in simpler_terms(&whole).filter(|simpler| reading_cost(simpler) < cost) {
                if control_codes(self.explorer.target(position), simpler.args()) > controls {
                    continue;
                }
                attempts += 1 + best.test.steps as usize / 2000;
                if attempts > MAX_ATTEMPTS || self.polishing.is_due() {
                    return best;
                }
                let candidate = self.variant_of(&best.candidate, simpler.args().to_vec());
                let Some(candidate) =
                    candidate.filter(|candidate| candidate.well_typed == best.candidate.well_typed)
                else {
                    continue;
                };
                let candidate = if follows_path { self.with_path(candidate) } else { candidate };
                if let Some(made) =
                    self.choose(&candidate).filter(|made| made.test.runs() && keeps(self, made))
                {
                    best = made;
                    continue 'improved;
                }
            }
            return best;
        }
    }
}

/// Counts them in the inputs that are text. As a character, 7 is no simpler than 97.
fn control_codes(target: &Target, values: &[Term]) -> usize {
    let is_text = |kind: &Type| *kind == Type::Code || *kind == Type::List(Type::Code.into());
    let texts = target.inputs.iter().zip(values).filter(|(input, _)| is_text(&input.preferred));
    let codes = texts.flat_map(|(_, value)| value.subterms()).filter_map(Term::as_int);
    codes.filter(|&code| code < i64::from(b' ')).count()
}

/// The term with one subterm made simpler, outer subterms first.
pub fn simpler_terms(term: &Term) -> impl Iterator<Item = Term> {
    term.subterms().enumerate().skip(1).flat_map(move |(position, subterm)| {
        simplifications(subterm).into_iter().map(move |replacement| {
            let mut next = 0..;
            term.rewrite(|_| (next.next() == Some(position)).then(|| replacement.clone()))
        })
    })
}

fn simplifications(term: &Term) -> Vec<Term> {
    match term {
        &Term::Number(Number::Int(value)) => {
            [value % 10, value % 100, value / 10, value.saturating_abs()].map(Term::int).to_vec()
        }
        Term::String(text) => shorter_texts(text).map(Term::string).collect(),
        _ => term.as_cons().map(|(_, tail)| vec![Term::Nil, tail.clone()]).unwrap_or_default(),
    }
}

fn shorter_texts(text: &str) -> impl Iterator<Item = String> {
    let characters: Vec<char> = text.chars().collect();
    let length = characters.len();
    let cuts = [0..length / 2, length / 2..length]
        .into_iter()
        .chain((0..length).map(|position| position..position + 1));
    cuts.map(move |cut| characters[..cut.start].iter().chain(&characters[cut.end..]).collect())
}
