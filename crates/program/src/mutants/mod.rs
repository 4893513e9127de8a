//! Small changes to a program's clauses, each of which a good suite notices.

mod edits;
mod sites;

use concolog_syntax::{Span, WriteOptions, write_term};
use concolog_term::Term;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Label, PredicateKey, Program, Rule, SourceClause, dcg};
use edits::{Change, Edit, edits};
use sites::{Defined, sites};

const MAX_PER_CLAUSE: usize = 40;
/// Of a larger table, only so many facts are mutated.
const MAX_FACTS: usize = 32;
/// Terms are cut off at this depth in descriptions.
const MAX_SHOWN_DEPTH: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum MutationKind {
    DropClause,
    DropGoal,
    DropCut,
    Constant,
    Operator,
    Comparison,
    SwapArguments,
}

impl MutationKind {
    pub const ALL: [MutationKind; 7] = {
        use MutationKind::*;
        [DropClause, DropGoal, DropCut, Constant, Operator, Comparison, SwapArguments]
    };

    pub fn name(self) -> &'static str {
        match self {
            MutationKind::DropClause => "drop-clause",
            MutationKind::DropGoal => "drop-goal",
            MutationKind::DropCut => "drop-cut",
            MutationKind::Constant => "constant",
            MutationKind::Operator => "operator",
            MutationKind::Comparison => "comparison",
            MutationKind::SwapArguments => "swap-arguments",
        }
    }

    pub fn from_name(name: &str) -> Option<MutationKind> {
        MutationKind::ALL.into_iter().find(|kind| kind.name() == name)
    }
}

#[derive(Clone, Debug)]
pub struct Mutant {
    pub kind: MutationKind,
    pub clause: Label,
    /// What changes, in the clause's file.
    pub span: Span,
    pub description: String,
    /// Without one, the clause is dropped.
    pub replacement: Option<Rule>,
}

/// The mutants of the static clauses, in source order. Those of one kind do not depend on `kinds`.
pub fn mutants(program: &Program, kinds: &[MutationKind]) -> Vec<Mutant> {
    let mut predicates: FxHashMap<&PredicateKey, Vec<&SourceClause>> = FxHashMap::default();
    for clause in &program.clauses {
        predicates.entry(&clause.predicate).or_default().push(clause);
    }
    let defined: Defined = predicates.keys().map(|key| (key.name.as_str(), key.arity)).collect();
    let mut found = Vec::new();
    for clauses in predicates.values() {
        let statics = clauses.iter().copied().filter(|clause| !clause.dynamic);
        let (facts, rules) =
            statics.partition::<Vec<_>, _>(|clause| clause.rule.body == Term::atom("true"));
        for clause in sample(facts, MAX_FACTS).into_iter().chain(rules) {
            let is_last = clauses.last().is_some_and(|last| last.label == clause.label);
            found.extend(Subject::new(program, clause).mutants(&defined, is_last));
        }
    }
    found.retain(|mutant| kinds.contains(&mutant.kind));
    found.sort_by_key(|mutant| mutant.clause);
    found
}

/// At most `limit` of the items, evenly spaced.
fn sample<T>(items: Vec<T>, limit: usize) -> Vec<T> {
    let count = items.len();
    let kept = items.into_iter().enumerate().filter(|(at, _)| at * limit % count < limit);
    kept.map(|(_, item)| item).collect()
}

/// Samples the commonest kinds, so that a long list of constants does not crowd out the rest.
fn sample_edits(edits: Vec<Edit>, mut limit: usize) -> Vec<Edit> {
    let mut by_kind = MutationKind::ALL.map(|_| Vec::new());
    edits.into_iter().for_each(|edit| by_kind[edit.kind as usize].push(edit));
    by_kind.sort_by_key(Vec::len);
    let mut kept = Vec::new();
    for (done, group) in by_kind.into_iter().enumerate() {
        let share = sample(group, limit / (MutationKind::ALL.len() - done));
        limit -= share.len();
        kept.extend(share);
    }
    kept.sort_by_key(|edit| (edit.position, edit.kind));
    kept
}

/// A clause in the form that is edited.
struct Subject<'p> {
    program: &'p Program,
    clause: &'p SourceClause,
    term: Term,
    /// The term is what the author wrote, and not the result of an expansion.
    is_source: bool,
}

impl<'p> Subject<'p> {
    fn new(program: &'p Program, clause: &'p SourceClause) -> Subject<'p> {
        let (loaded, written) = (rule_term(&clause.rule), &clause.source.term);
        let is_source =
            clause.is_grammar_rule() || rule_term(&Rule::from_term(written)).is_variant(&loaded);
        Subject {
            program,
            clause,
            term: if is_source { written.clone() } else { loaded },
            is_source,
        }
    }

    fn mutants(&self, defined: &Defined, is_last: bool) -> Vec<Mutant> {
        let dropped = Mutant {
            kind: MutationKind::DropClause,
            clause: self.clause.label,
            span: self.clause.source.span,
            description: format!("drop this clause of {}", self.clause.predicate),
            replacement: None,
        };
        let mut all: Vec<Edit> = sites(&self.term, defined).iter().flat_map(edits).collect();
        if is_last && !self.has_choices_before_cut() {
            all.retain(|edit| edit.kind != MutationKind::DropCut);
        }
        let mut seen = FxHashSet::from_iter([self.term.normalize_vars()]);
        let edited = sample_edits(all, MAX_PER_CLAUSE - 1).into_iter().filter_map(|edit| {
            let term = edit.apply(&self.term);
            seen.insert(term.normalize_vars()).then(|| self.mutant(&edit, &term))?
        });
        std::iter::once(dropped).chain(edited).collect()
    }

    /// Whether a cut could prune anything but later clauses.
    fn has_choices_before_cut(&self) -> bool {
        let mut has_choices = false;
        let mut pending = vec![&self.clause.rule.body];
        while let Some(goal) = pending.pop() {
            match goal.as_callable() {
                Some((",", [first, second])) => pending.extend([second, first]),
                Some(("!", [])) if has_choices => return true,
                Some(("!", []) | ("is" | "=", [_, _]) | (r"\+", [_])) => {}
                Some((name, [_, _])) if edits::is_comparison(name) => {}
                _ if goal.subterms().any(|part| *part == Term::atom("!")) => return true,
                _ => has_choices = true,
            }
        }
        false
    }

    fn mutant(&self, edit: &Edit, edited: &Term) -> Option<Mutant> {
        let replacement = match self.clause.is_grammar_rule() {
            true => Rule::from_term(&dcg::translate_rule(edited).ok()?),
            false => Rule::from_term(edited),
        };
        let written = self.clause.source.positions.get(edit.position).filter(|_| self.is_source);
        Some(Mutant {
            kind: edit.kind,
            clause: self.clause.label,
            span: written.copied().unwrap_or_else(|| self.clause.span_of(edit.old)),
            description: self.describe(edit),
            replacement: Some(replacement),
        })
    }

    fn describe(&self, edit: &Edit) -> String {
        let old = self.show(edit.old);
        match &edit.change {
            _ if edit.kind == MutationKind::DropCut => "drop the cut".into(),
            _ if edit.kind == MutationKind::DropGoal => format!("drop the goal `{old}`"),
            Change::Replace(new) => format!("`{old}` becomes `{}`", self.show(new)),
            Change::Rename(from, to) => format!("`{from}` becomes `{to}` in `{old}`"),
            Change::Swap(first) => {
                format!("swap arguments {} and {} of `{old}`", first + 1, first + 2)
            }
        }
    }

    fn show(&self, term: &Term) -> String {
        let written = if self.is_source { &self.clause.source.names[..] } else { &[] };
        let names: FxHashMap<_, _> =
            written.iter().map(|(name, var)| (*var, name.as_str())).collect();
        let name = |var| (names.get(&var).copied().unwrap_or("_").into(), var);
        let variable_names = term.vars().into_iter().map(name).collect();
        let options =
            WriteOptions { variable_names, max_depth: MAX_SHOWN_DEPTH, ..WriteOptions::listing() };
        let write = |term| write_term(term, &self.program.operators, &options);
        // People put spaces around the operator of a goal, which the writer does not.
        match term.as_callable() {
            Some((name, [left, right])) if name == "=" || edits::is_comparison(name) => {
                format!("{} {name} {}", write(left), write(right))
            }
            _ => write(term),
        }
    }
}

fn rule_term(Rule { head, guard, body }: &Rule) -> Term {
    match guard {
        Some(guard) => {
            Term::compound("=>", [Term::compound(",", [head.clone(), guard.clone()]), body.clone()])
        }
        None => Term::compound(":-", [head.clone(), body.clone()]),
    }
}
