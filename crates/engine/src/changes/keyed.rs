//! State that SWI-Prolog keeps by key, and the engine as facts `name(Key, Value)` of a library.

use concolog_program::PredicateKey;
use concolog_term::Term;

use super::Change;
use crate::database::PredicateId;
use crate::machine::Machine;
use crate::run::{Goal, RunOptions};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keyed {
    Records,
    /// Those of `flag/3`.
    Counters,
    Gensym,
    PrologFlags,
}

const HOMES: [(Keyed, &str, &str); 4] = [
    (Keyed::Records, "$records", "record"),
    (Keyed::Counters, "$records", "counter"),
    (Keyed::Gensym, "gensym", "issued"),
    (Keyed::PrologFlags, "$flags", "changed"),
];

impl Keyed {
    pub(super) fn held_by(key: &PredicateKey) -> Option<Keyed> {
        let place = (&*key.module, &*key.name, key.arity);
        HOMES.iter().find(|(_, module, name)| place == (module, name, 2)).map(|(kind, ..)| *kind)
    }

    fn clearing(self, key: &Term) -> Option<Term> {
        let [first, second] = [0, 1].map(|n| Term::var(key.var_limit() + n));
        Some(match self {
            Keyed::Records => {
                let record = Term::compound("recorded", [key.clone(), first, second.clone()]);
                Term::compound("forall", [record, Term::compound("erase", [second])])
            }
            Keyed::Counters => Term::compound("flag", [key.clone(), first, Term::int(0)]),
            Keyed::Gensym => Term::compound("reset_gensym", [key.clone()]),
            Keyed::PrologFlags => return None,
        })
    }

    /// The goal that makes the fact true, once its key is cleared.
    fn making(self, fact: &Term) -> Option<Term> {
        let [key, value] = [0, 1].map(|n| fact.args()[n].clone());
        let [first, second] = [0, 1].map(|n| Term::var(fact.var_limit() + n));
        Some(match self {
            Keyed::Records => Term::compound("recordz", [key, value]),
            Keyed::Counters => Term::compound("flag", [key, first, value]),
            Keyed::Gensym => {
                let turns = Term::compound("between", [Term::int(1), value, first]);
                Term::compound("forall", [turns, Term::compound("gensym", [key, second])])
            }
            Keyed::PrologFlags => return None,
        })
    }
}

fn keys_of(facts: &[Term]) -> Vec<Term> {
    let mut keys: Vec<Term> = facts.iter().map(|fact| fact.args()[0].normalize_vars()).collect();
    keys.sort();
    keys.dedup();
    keys
}

impl Machine {
    pub(super) fn keyed_changes(&mut self, kind: Keyed, id: PredicateId) -> Vec<Change> {
        let keys = keys_of(&self.clause_terms(id)).into_iter().map(Some).chain([None]);
        // A flag that a run has made cannot be taken away again.
        let lasting = (kind == Keyed::PrologFlags).then_some(Change::Other);
        keys.map(|key| Change::Keyed(kind, key)).chain(lasting).collect()
    }

    pub(super) fn undo_keyed(&mut self, kind: Keyed, key: Option<&Term>) -> Vec<Term> {
        let homes = HOMES.iter().filter(|(own, ..)| *own == kind);
        let homes = homes.map(|&(_, module, name)| PredicateKey {
            module: module.into(),
            name: name.into(),
            arity: 2,
        });
        let facts: Vec<Term> = homes
            .flat_map(|home| {
                let id = self.id_of(&home);
                self.clause_terms(id)
            })
            .collect();
        let loaded = keys_of(&facts);
        match key {
            Some(flag) if kind == Keyed::PrologFlags => Vec::from_iter(self.flag_setting(flag)),
            Some(key) => Vec::from_iter(kind.clearing(key).filter(|_| !loaded.contains(key))),
            None => {
                let clearing = loaded.iter().filter_map(|key| kind.clearing(key));
                clearing.chain(facts.iter().filter_map(|fact| kind.making(fact))).collect()
            }
        }
    }

    fn flag_setting(&mut self, flag: &Term) -> Option<Term> {
        let query = Term::compound("current_prolog_flag", [flag.clone(), Term::var(0)]);
        let answer = self.run(&Goal::user(query), &RunOptions::default()).answers.pop()?;
        Some(Term::compound("set_prolog_flag", answer.term.args()))
    }
}
