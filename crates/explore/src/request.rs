//! From what the user asked for to the entries to explore, each with its modes.

use std::fmt;

use concolog_program::{Analysis, Entry, EntrySpec, Mode, PredicateKey, Program, Signature};
use concolog_syntax::{Operators, WriteOptions, name_variables, write_term, writeq};
use concolog_term::{Atom, Term, Type};

#[derive(Clone, Debug, Default)]
pub struct Request {
    pub entries: Vec<EntrySpec>,
    /// Modes and types that stand in for a predicate's documented or guessed ones.
    pub corrections: Vec<Entry>,
    /// The predicates that no test is to call.
    pub excluded: Vec<EntrySpec>,
    /// A first goal, and its ground argument positions from 1, if they were given.
    pub goal: Option<(Term, Option<Vec<usize>>)>,
    /// With them, the goal is one to debug: it is run as it stands, and it gives the mode.
    pub goal_names: Option<Vec<Atom>>,
    /// The text of each existing suite. Its calls are first goals too.
    pub suites: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum EntryError {
    /// The entry as it was written, and the predicates that the user may have meant.
    Unknown(String, Vec<String>),
    NotAGoal(String),
    NoSuchPosition {
        position: usize,
        arity: usize,
    },
    NotGround {
        position: usize,
        argument: String,
    },
    IllTyped {
        position: usize,
        argument: String,
    },
    NothingToTest,
}

impl fmt::Display for EntryError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            EntryError::Unknown(entry, known) if known.is_empty() => {
                write!(f, "unknown entry {entry}: the program defines no predicate")
            }
            EntryError::Unknown(entry, known) => {
                write!(f, "unknown entry {entry}: the program defines {}", known.join(", "))
            }
            EntryError::NotAGoal(goal) => {
                write!(f, "the first goal must call one predicate, but it is `{goal}`")
            }
            EntryError::NoSuchPosition { position, arity } => {
                write!(
                    f,
                    "input position {position} is not an argument of the first goal, which has {arity} (positions count from 1)"
                )
            }
            EntryError::NotGround { position, argument } => {
                write!(
                    f,
                    "argument {position} of the first goal is an input, so it must be ground, but it is `{argument}`"
                )
            }
            EntryError::IllTyped { position, argument } => {
                write!(
                    f,
                    "argument {position} of the first goal is `{argument}`, which is not of the entry's type"
                )
            }
            EntryError::NothingToTest => f.write_str("the program defines no predicate to test"),
        }
    }
}

impl std::error::Error for EntryError {}

/// The most predicates that an error lists.
const MAX_SUGGESTIONS: usize = 8;

fn predicates(program: &Program) -> Vec<&PredicateKey> {
    let mut seen = rustc_hash::FxHashSet::default();
    program.clauses.iter().map(|clause| &clause.predicate).filter(|key| seen.insert(*key)).collect()
}

/// The predicates with this name, and this module and arity where they are given.
fn find<'p>(
    program: &'p Program,
    module: Option<&Atom>,
    name: &Atom,
    arity: Option<usize>,
) -> Result<Vec<&'p PredicateKey>, EntryError> {
    let all = predicates(program);
    let (named, others): (Vec<&PredicateKey>, Vec<&PredicateKey>) =
        all.into_iter().partition(|key| key.name == *name);
    let fits = |key: &&PredicateKey| {
        module.is_none_or(|module| key.module == *module)
            && arity.is_none_or(|arity| key.arity == arity)
    };
    let found: Vec<&PredicateKey> = named.iter().copied().filter(fits).collect();
    if !found.is_empty() {
        return Ok(found);
    }
    let known = if named.is_empty() { others } else { named };
    let mut listed: Vec<String> =
        known.iter().take(MAX_SUGGESTIONS).map(|key| key.to_string()).collect();
    listed.extend(
        (known.len() > MAX_SUGGESTIONS)
            .then(|| format!("and {} more", known.len() - MAX_SUGGESTIONS)),
    );
    let wanted =
        writeq(&Term::atom(name)) + &arity.map(|arity| format!("/{arity}")).unwrap_or_default();
    Err(EntryError::Unknown(
        module.map(|module| format!("{module}:")).unwrap_or_default() + &wanted,
        listed,
    ))
}

impl Request {
    /// Tells the analysis of the corrections and the exclusions.
    pub(crate) fn adjust(
        &self,
        program: &Program,
        analysis: &mut Analysis,
    ) -> Result<(), EntryError> {
        for entry in &self.corrections {
            let keys = find(program, entry.module.as_ref(), &entry.name, Some(entry.arity()))?;
            keys.into_iter().for_each(|key| analysis.correct(key, entry.clone()));
        }
        for spec in &self.excluded {
            let keys = find(program, spec.module(), spec.name(), spec.arity())?;
            keys.into_iter().for_each(|key| analysis.exclude(key));
        }
        Ok(())
    }

    pub(crate) fn signatures(
        &self,
        program: &Program,
        analysis: &Analysis,
    ) -> Result<Vec<Signature>, EntryError> {
        let mut signatures = Vec::new();
        for spec in &self.entries {
            for key in find(program, spec.module(), spec.name(), spec.arity())? {
                match spec {
                    EntrySpec::Moded(entry) => {
                        signatures.push(analysis.with_modes(key, entry.clone()))
                    }
                    EntrySpec::Indicator(_) => signatures.extend(analysis.signatures(key)),
                }
            }
        }
        if let Some((goal, positions)) = &self.goal {
            match positions {
                None if self.goal_names.is_some() => {
                    add_mode_of(program, analysis, goal, &mut signatures)?
                }
                _ => {
                    add_first_goal(program, analysis, goal, positions.as_deref(), &mut signatures)?
                }
            }
        } else if self.entries.is_empty() {
            signatures = analysis
                .default_entries()
                .iter()
                .flat_map(|key| analysis.signatures(key))
                .collect();
        }
        let mut seen = rustc_hash::FxHashSet::default();
        signatures.retain(|signature| {
            !analysis.is_excluded(&signature.predicate)
                && seen.insert((signature.predicate.clone(), signature.entry.to_string()))
        });
        if signatures.is_empty() { Err(EntryError::NothingToTest) } else { Ok(signatures) }
    }
}

fn quoted(term: &Term) -> String {
    write_term(
        term,
        &Operators::default(),
        &WriteOptions { variable_names: name_variables(term), ..WriteOptions::writeq() },
    )
}

pub(crate) fn unqualified(goal: &Term) -> (Option<&Atom>, &Term) {
    match goal.as_callable() {
        Some((":", [Term::Atom(module), inner])) => (Some(module), inner),
        _ => (None, goal),
    }
}

/// The first goal takes its modes from its input positions, or else from an entry for its predicate.
fn add_first_goal(
    program: &Program,
    analysis: &Analysis,
    goal: &Term,
    positions: Option<&[usize]>,
    signatures: &mut Vec<Signature>,
) -> Result<(), EntryError> {
    let (module, call) = unqualified(goal);
    let (name, args) = call
        .as_callable()
        .filter(|(name, _)| ![",", ";"].contains(name))
        .ok_or_else(|| EntryError::NotAGoal(quoted(goal)))?;
    let key = find(program, module, &Atom::new(name), Some(args.len()))?[0];
    let listed =
        signatures.iter().position(|signature| signature.predicate == *key && positions.is_none());
    let position = listed.unwrap_or(signatures.len());
    if listed.is_none() {
        let positions = positions.unwrap_or_default();
        if let Some(&position) =
            positions.iter().find(|&&position| position == 0 || position > args.len())
        {
            return Err(EntryError::NoSuchPosition { position, arity: args.len() });
        }
        let arguments = (1..=args.len())
            .map(|n| if positions.contains(&n) { Mode::In } else { Mode::Any }.into())
            .collect();
        let entry = Entry {
            module: module.cloned(),
            name: key.name.clone(),
            arguments,
            grammar: false,
            determinism: None,
        };
        signatures.push(analysis.with_modes(key, entry));
    }
    let mut inputs = signatures[position].entry.arguments.iter().zip(args).enumerate();
    let is_wrong = |declared: &Option<Type>, arg: &Term| {
        !arg.is_ground() || declared.as_ref().is_some_and(|declared| !declared.admits(arg))
    };
    match inputs
        .find(|(_, (argument, arg))| argument.mode == Mode::In && is_wrong(&argument.declared, arg))
    {
        Some((n, (_, arg))) if arg.is_ground() => {
            Err(EntryError::IllTyped { position: n + 1, argument: quoted(arg) })
        }
        Some((n, (_, arg))) => {
            Err(EntryError::NotGround { position: n + 1, argument: quoted(arg) })
        }
        None => Ok(()),
    }
}

/// Adds the last of the program's predicates that the goal calls, in the mode in which it does.
fn add_mode_of(
    program: &Program,
    analysis: &Analysis,
    goal: &Term,
    signatures: &mut Vec<Signature>,
) -> Result<(), EntryError> {
    let callee = |call: &'_ Term| {
        let (module, call) = unqualified(call);
        let (call, grammar) = match call.as_callable() {
            Some(("phrase", [rule, _] | [rule, _, _])) => (rule, true),
            _ => (call, false),
        };
        let (name, args) = call.as_callable().ok_or_else(|| EntryError::NotAGoal(quoted(goal)))?;
        let arity = args.len() + if grammar { 2 } else { 0 };
        Ok((find(program, module, &Atom::new(name), Some(arity))?[0], args.to_vec(), grammar))
    };
    let calls = goal.conjuncts();
    let position = calls.iter().rposition(|call| callee(call).is_ok()).unwrap_or(0);
    let (key, args, grammar): (&PredicateKey, _, _) = callee(calls[position])?;
    // What an earlier call names, it has most likely bound.
    let earlier = Vec::from_iter(calls[..position].iter().flat_map(|call| call.vars()));
    let is_given = |arg: &Term| arg.vars().iter().all(|var| earlier.contains(var));
    let fits = |it: &Signature| {
        let mut arguments = it.entry.arguments.iter().zip(&args);
        it.predicate == *key && arguments.all(|(it, arg)| it.mode != Mode::In || is_given(arg))
    };
    if let Some(listed) = signatures.iter().position(fits) {
        signatures[..=listed].rotate_right(1);
        return Ok(());
    }
    let documented = analysis.signatures(key).into_iter().find(|it| !it.inferred && fits(it));
    let own = documented.unwrap_or_else(|| {
        let mode = |arg| if is_given(arg) { Mode::In } else { Mode::Out };
        let arguments = args.iter().map(|arg| mode(arg).into()).collect();
        let entry =
            Entry { module: None, name: key.name.clone(), arguments, grammar, determinism: None };
        Signature { inferred: true, ..analysis.with_modes(key, entry) }
    });
    signatures.insert(0, own);
    Ok(())
}
