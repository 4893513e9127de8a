//! What an incomplete load leaves unknown. A run that depends on any of it is stopped.

use concolog_program::{Rule, Severity, SourceClause};
use concolog_syntax::writeq;
use concolog_term::{Atom, Term, unifiable};
use rustc_hash::{FxHashMap, FxHashSet};

use super::effects::{Effects, Setting, is_hook};
use crate::database::{Definition, Origin, PredicateId};
use crate::machine::{Machine, Stop};

/// Each part has the cause to name in the stop.
#[derive(Default)]
pub(super) struct Gaps {
    /// Any predicate that is not defined may be so in SWI-Prolog.
    pub undefined: Option<String>,
    /// Any dynamic predicate may have other clauses there.
    dynamic: Option<String>,
    multifile: Option<String>,
    /// So may any predicate that has a clause from `term_expansion/2`.
    expanded: Option<String>,
    /// So may these predicates, in any module and with any arity.
    names: FxHashMap<Atom, String>,
    /// So may these, unless they are static.
    written: FxHashMap<(Atom, usize), String>,
    settings: Vec<(Setting, String)>,
    /// The causes that have had their warning.
    announced: FxHashSet<String>,
}

fn set(part: &mut Option<String>, cause: &str) {
    part.get_or_insert_with(|| cause.to_owned());
}

impl Gaps {
    /// Why a predicate that has no definition here may have one in SWI-Prolog.
    pub fn cause_if_undefined(&self, name: &Atom, arity: usize) -> Option<&String> {
        let written = || self.written.get(&(name.clone(), arity));
        self.names.get(name).or_else(written).or(self.undefined.as_ref())
    }

    /// Why the value of a global variable, a record or a flag that this text reads is unknown.
    pub fn cause_if_read_by(&self, text: &Term) -> Option<&String> {
        self.settings.iter().find(|(setting, _)| setting.is_read_by(text)).map(|(_, cause)| cause)
    }

    /// Whether the cause is news to the user.
    pub fn announce(&mut self, cause: &str) -> bool {
        self.announced.insert(cause.to_owned())
    }

    fn add(&mut self, effects: Effects, cause: &str) {
        if effects.defines_anything {
            set(&mut self.undefined, cause);
        }
        if effects.writes_anything {
            set(&mut self.dynamic, cause);
        }
        for key in effects.written {
            self.written.entry(key).or_insert_with(|| cause.to_owned());
        }
        self.settings.extend(effects.settings.into_iter().map(|it| (it, cause.to_owned())));
    }

    fn add_name(&mut self, name: Option<&str>, cause: &str) {
        if let Some(name) = name {
            self.names.entry(Atom::new(name)).or_insert_with(|| cause.to_owned());
        }
    }

    fn is_empty(&self) -> bool {
        self.undefined.is_none()
            && self.names.is_empty()
            && self.written.is_empty()
            && self.settings.is_empty()
    }
}

/// The name of the predicate that a clause or a grammar rule is for.
fn defined_name(mut term: &Term) -> Option<&str> {
    loop {
        match term.as_callable()? {
            (":-" | "=>" | "-->" | "==>" | ",", [inner, _]) | (":", [_, inner]) => term = inner,
            (name, _) => return Some(name),
        }
    }
}

impl Machine {
    /// The cause to give for the term that is being loaded.
    fn present_cause(&self) -> String {
        let path = self.loaded.source().map(|source| source.current_path());
        let name = path.and_then(|path| path.file_name()).unwrap_or_default().to_string_lossy();
        match self.loaded.position() {
            (_, 0) => format!("a part of {name} that was not loaded"),
            (_, line) => format!("what {name}:{line} does when it is loaded"),
        }
    }

    /// Notes that SWI-Prolog would go on with this goal of a directive.
    pub(super) fn leave_out_goal(&mut self, goal: &Term, stop: Option<&Stop>) {
        let (mut effects, cause) = (self.effects_of(goal), self.present_cause());
        if matches!(stop, Some(Stop::Unsupported(_))) {
            // It may be a declaration, as in `:- memoize(fib/2)`.
            effects.defines_anything = true;
            for part in goal.subterms() {
                if let Some(("/" | "//", [Term::Atom(name), arity])) = part.as_callable() {
                    self.loaded.gaps.add_name(arity.as_int().map(|_| name.as_str()), &cause);
                }
            }
        }
        self.loaded.gaps.add(effects, &cause);
        self.withhold_unknown();
    }

    /// Notes that SWI-Prolog would load this term, or what its hooks make of it.
    pub(super) fn leave_out_term(&mut self, term: &Term) {
        let cause = self.present_cause();
        match term.as_callable() {
            Some((":-" | "?-", [goal])) => {
                self.leave_out_goal(goal, Some(&Stop::Unsupported(cause.clone())))
            }
            _ => self.loaded.gaps.add_name(defined_name(term), &cause),
        }
        for hook in self.hooks_for(term) {
            let effects = self.effects_of(&hook.body);
            let gaps = &mut self.loaded.gaps;
            gaps.add(effects, &cause);
            set(&mut gaps.undefined, &cause);
            set(&mut gaps.expanded, &cause);
            let made = &hook.head.args()[hook.head.args().len() / 2];
            for made in made.list_prefix().0.into_iter().chain([made]) {
                gaps.add_name(defined_name(made), &cause);
            }
        }
        self.withhold_unknown();
    }

    /// The clauses of `term_expansion/2,4` that may apply to the term.
    fn hooks_for(&mut self, term: &Term) -> Vec<Rule> {
        let is_expansion = |id: &PredicateId| {
            let functor = self.database.get(*id).functor;
            self.store.symbols.name(functor.name()).as_str() == "term_expansion"
                && matches!(functor.arity(), 2 | 4)
        };
        let hooks: Vec<PredicateId> = self.database.ids().filter(is_expansion).collect();
        let mut rules: Vec<Rule> = hooks.into_iter().flat_map(|id| self.rules_of(id)).collect();
        rules.retain(|rule| unifiable(&rule.head.args()[0].shift_vars(term.var_limit()), term));
        rules
    }

    /// Notes a file or a library that is nowhere to be found.
    pub(super) fn note_missing(&mut self, spec: &Term) {
        let name = writeq(spec);
        let advice = match spec.as_callable() {
            Some(("library", [_])) => {
                ": install its pack, or name its directory with -p library=DIR".to_owned()
            }
            Some((alias, [_])) => format!(": name its directory with -p {alias}=DIR"),
            _ => {
                // A plain file may hold facts for what the program has declared.
                set(&mut self.loaded.gaps.dynamic, &name);
                String::new()
            }
        };
        if self.loaded.gaps.announce(&name) {
            let message = format!("{name} is not found, so what needs it is left out{advice}");
            self.loaded.tell_user(Severity::Warning, message);
            self.loaded.program.missing.push(name.clone());
        }
        set(&mut self.loaded.gaps.multifile, &name);
        self.note_unknown_library(&name);
    }

    /// Notes an import that may define any name.
    pub(super) fn note_unknown_library(&mut self, name: &str) {
        set(&mut self.loaded.gaps.undefined, name);
    }

    /// Takes a clause that cannot be read as one that needs the operators of a library that is missing.
    /// Gives `false` if none is.
    pub(super) fn leave_out_text(&mut self, text: &str) -> bool {
        let Some(cause) = self.loaded.program.missing.first() else { return false };
        let is_in_name = |c: char| c.is_alphanumeric() || c == '_';
        let after = text.trim_start_matches(is_in_name).trim_start();
        let starts_with_head = text.starts_with(char::is_lowercase)
            && (after.starts_with(":-") || !after.starts_with(':'));
        // In a directive, or after a module or an operand, any name may be meant.
        let count = if starts_with_head { 1 } else { usize::MAX };
        for name in text.split(|c| !is_in_name(c)).take(count) {
            self.loaded.gaps.add_name(Some(name), cause);
        }
        true
    }

    /// Makes each predicate that is not fully known stop the run that calls it.
    pub(super) fn withhold_unknown(&mut self) {
        if self.loaded.gaps.is_empty() {
            return;
        }
        let clauses = self.loaded.program.clauses.iter().zip(&self.loaded.owners);
        let is_made = |(clause, _): &(&SourceClause, _)| {
            defined_name(&clause.source.term) != Some(clause.predicate.name.as_str())
        };
        let made: FxHashSet<PredicateId> = clauses.filter(is_made).map(|(_, &id)| id).collect();
        for id in self.database.ids() {
            let predicate = self.database.get(id);
            if predicate.origin != Origin::User || predicate.clauses().is_none() {
                continue;
            }
            let (gaps, functor) = (&self.loaded.gaps, predicate.functor);
            let key = (self.store.symbols.name(functor.name()).clone(), functor.arity());
            // Hooks such as `user:portray/1` belong to no file until the program adds to them.
            let is_shared = predicate.multifile && (predicate.file.is_none() || is_hook(&key.0));
            let cause = (gaps.names.get(&key.0).filter(|_| !is_hook(&key.0)))
                .or(gaps.written.get(&key).filter(|_| predicate.dynamic && !is_shared))
                .or(gaps.dynamic.as_ref().filter(|_| predicate.dynamic && !is_shared))
                .or(gaps.multifile.as_ref().filter(|_| predicate.multifile && !is_shared))
                .or(gaps.expanded.as_ref().filter(|_| made.contains(&id)))
                .cloned();
            if let Some(cause) = cause.or_else(|| self.cause_if_it_reads(id)) {
                self.database.modify(id).definition = Definition::Refused(Stop::Unsupported(cause));
            }
        }
    }

    fn cause_if_it_reads(&mut self, id: PredicateId) -> Option<String> {
        let rules =
            if self.loaded.gaps.settings.is_empty() { Vec::new() } else { self.rules_of(id) };
        rules.iter().find_map(|rule| self.loaded.gaps.cause_if_read_by(&rule.body).cloned())
    }
}
