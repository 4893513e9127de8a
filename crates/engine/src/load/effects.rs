//! What a goal could change if it ran to its end, judged by the text that it can reach.

use concolog_program::Rule;
use concolog_term::{Atom, Term};
use rustc_hash::FxHashMap;

use crate::database::{Origin, PredicateId};
use crate::machine::Machine;

/// They change the predicate of the clause in their first argument.
const WRITERS: &[&str] = &["assert", "asserta", "assertz", "retract", "retractall"];
/// They may define any predicate, and add to any dynamic one.
const LOADERS: &[&str] = &[
    "abolish",
    "compile_aux_clauses",
    "consult",
    "db_attach",
    "ensure_loaded",
    "erase",
    "load_files",
    "qcompile",
    "reconsult",
];
/// They may make any name known.
const IMPORTERS: &[&str] = &[
    "autoload",
    "dynamic",
    "import",
    "load_foreign_library",
    "reexport",
    "use_foreign_library",
    "use_module",
];
/// The built-ins that set a value under a key, and those that read it.
const STORES: &[(&[&str], &[&str])] = &[
    (
        &["nb_setval", "nb_linkval", "b_setval", "nb_delete"],
        &["nb_getval", "b_getval", "nb_current"],
    ),
    (&["recorda", "recordz"], &["recorded"]),
    (&["flag", "set_flag"], &["flag", "get_flag"]),
    (&["set_prolog_flag", "create_prolog_flag"], &["current_prolog_flag"]),
    (&["set_setting", "load_settings"], &["setting"]),
];
/// The loader and the built-ins call these, so they must stay callable.
const HOOKS: &[&str] =
    &["file_search_path", "goal_expansion", "library_directory", "message_hook", "term_expansion"];

pub(super) fn is_hook(name: &str) -> bool {
    HOOKS.contains(&name)
}

/// A global variable, a record or a flag.
pub(super) struct Setting {
    readers: &'static [&'static str],
    /// `None` if the text does not tell.
    key: Option<Atom>,
}

fn key_of(args: &[Term]) -> Option<&Atom> {
    args.first().filter(|_| args.len() > 1).and_then(Term::as_atom)
}

impl Setting {
    pub fn is_read_by(&self, text: &Term) -> bool {
        text.subterms().filter_map(Term::as_callable).any(|(name, args)| {
            self.readers.contains(&name)
                && !args.is_empty()
                && self.key.as_ref().zip(key_of(args)).is_none_or(|(set, read)| set == read)
        })
    }
}

#[derive(Default)]
pub(super) struct Effects {
    pub defines_anything: bool,
    /// It may change any dynamic predicate.
    pub writes_anything: bool,
    pub written: Vec<(Atom, usize)>,
    pub settings: Vec<Setting>,
}

fn predicate_of(mut clause: &Term) -> Option<(Atom, usize)> {
    loop {
        match clause.as_callable()? {
            (":-" | "=>", [inner, _]) | (":", [_, inner]) => clause = inner,
            (name, args) => return Some((Atom::new(name), args.len())),
        }
    }
}

impl Effects {
    /// A closure has fewer arguments than its call, so only the name counts.
    fn add_call(&mut self, name: &str, args: &[Term]) {
        let written = WRITERS.contains(&name).then(|| args.first().and_then(predicate_of));
        let is_open = written == Some(None) || LOADERS.contains(&name);
        self.written.extend(written.flatten());
        self.writes_anything |= is_open;
        self.defines_anything |= is_open || IMPORTERS.contains(&name);
        for &(_, readers) in STORES.iter().filter(|(setters, _)| setters.contains(&name)) {
            self.settings.push(Setting { readers, key: key_of(args).cloned() });
        }
    }
}

impl Machine {
    /// Any name in a clause that the goal can reach counts as a call, of any arity in any module.
    pub(super) fn effects_of(&mut self, goal: &Term) -> Effects {
        let mut unseen: FxHashMap<Atom, Vec<PredicateId>> = FxHashMap::default();
        for id in self.database.ids().filter(|&id| self.database.get(id).origin == Origin::User) {
            let name = self.store.symbols.name(self.database.get(id).functor.name());
            unseen.entry(name.clone()).or_default().push(id);
        }
        let (mut effects, mut pending) = (Effects::default(), vec![goal.clone()]);
        while let Some(text) = pending.pop() {
            // A list as a goal consults its files.
            for _ in text.conjuncts().into_iter().filter(|goal| goal.as_cons().is_some()) {
                effects.add_call("consult", &[]);
            }
            for (name, args) in text.subterms().filter_map(Term::as_callable) {
                effects.add_call(name, args);
                for id in unseen.remove(&Atom::new(name)).unwrap_or_default() {
                    let rules = self.rules_of(id).into_iter();
                    pending.extend(rules.flat_map(|rule| [rule.head, rule.body]));
                }
            }
        }
        effects
    }

    /// The clauses of a predicate, also if it has been withheld since they were loaded.
    pub(super) fn rules_of(&mut self, id: PredicateId) -> Vec<Rule> {
        let Some(clauses) = self.database.get(id).clauses() else {
            let own = self.loaded.program.clauses.iter().zip(&self.loaded.owners);
            return own.filter(|(_, owner)| **owner == id).map(|(it, _)| it.rule.clone()).collect();
        };
        let attempt = self.store.begin();
        let rules = clauses.visible(self.database.generation).filter_map(|clause| {
            let whole = self.store.restore(&clause.term);
            let whole = self.store.export(whole)?;
            Some(Rule { head: whole.args()[0].clone(), guard: None, body: whole.args()[1].clone() })
        });
        let rules = rules.collect();
        self.store.abandon(attempt);
        rules
    }
}
