//! Closures that fit how a predicate calls them.

use std::cell::OnceCell;

use concolog_term::{Kinds, Term, Type, TypeView};

use super::Analysis;
use super::entries::is_visible;
use super::flow::Flow;
use super::library::Description;
use super::state::{Level, weakest};
use super::steps::PredicateId;
use crate::{Mode, PredicateKey, parse_type};

/// So many are taken from the library, and so many from the program.
const MAX_CLOSURES: usize = 4;

/// The closures for one predicate in one mode.
pub struct Closures<'a> {
    analysis: &'a Analysis<'a>,
    predicate: PredicateId,
    modes: Vec<Mode>,
    calls: OnceCell<Vec<Vec<Level>>>,
}

impl<'a> Closures<'a> {
    pub fn new(analysis: &'a Analysis<'a>, predicate: PredicateId, modes: Vec<Mode>) -> Self {
        Closures { analysis, predicate, modes, calls: OnceCell::new() }
    }

    /// For a closure that gets arguments of these types. The program itself passes those in `passed`.
    pub fn fitting(&self, arguments: &[Type], passed: &[&Term]) -> Type {
        let levels = self.levels(arguments.len());
        // A lambda with constants for its parameters takes the arguments that no closure has room for.
        let mut attempts =
            (0..arguments.len().max(1)).flat_map(|taken| [(taken, true), (taken, false)]);
        let found: Option<Vec<Term>> = attempts.find_map(|(taken, strict)| {
            let constants = arguments[..taken].iter().map(|argument| example(argument.view(), 0));
            let parameters = Term::list(constants.collect::<Option<Vec<_>>>()?);
            let lambda = |rest| match taken {
                0 => rest,
                _ => Term::compound(">>", [parameters.clone(), rest]),
            };
            let closures = self.library_closures(&arguments[taken..], &levels[taken..], strict);
            (!closures.is_empty()).then(|| closures.into_iter().map(lambda).collect())
        });
        let found = rows(arguments, &levels).into_iter().chain(found.unwrap_or_default());
        self.with_own(found.collect(), passed, arguments.len())
    }

    /// For a grammar body that is run on lists of this type.
    pub fn bodies(&self, list: &Type, passed: &[&Term]) -> Type {
        let terminals = (0..2).filter_map(|n| example(element(list.view()), n));
        let bodies = terminals.map(|terminal| Term::list([terminal])).chain([Term::Nil]);
        self.with_own(bodies.collect(), passed, 2)
    }

    fn with_own(&self, mut found: Vec<Term>, passed: &[&Term], missing: usize) -> Type {
        found.extend(passed.iter().filter_map(|it| self.resolved(it, missing)).take(MAX_CLOSURES));
        let is_first = |at: &usize| !found[..*at].contains(&found[*at]);
        let distinct =
            Vec::from_iter((0..found.len()).filter(is_first).map(|at| found[at].clone()));
        if distinct.is_empty() {
            Type::Kinds(Kinds::CALLABLE)
        } else {
            Type::Closure(distinct.into())
        }
    }

    /// The closure as a test must write it, if it is known to exist.
    fn resolved(&self, closure: &Term, missing: usize) -> Option<Term> {
        let Analysis { index, program, library, .. } = self.analysis;
        let (name, given) = closure.as_callable()?;
        let Some(own) = self.own(name, given.len() + missing).map(|id| index.get(id)) else {
            return library.find(name, given.len() + missing).map(|_| closure.clone());
        };
        Some(match is_visible(program, own) {
            true => closure.clone(),
            false => Term::compound(":", [Term::atom(&own.key.module), closure.clone()]),
        })
    }

    fn own(&self, name: &str, arity: usize) -> Option<PredicateId> {
        let index = &self.analysis.index;
        let module = index.get(self.predicate).key.module.clone();
        index.find(&PredicateKey { module, name: name.into(), arity })
    }

    /// How far the arguments are bound when the predicate calls a closure with this many.
    fn levels(&self, missing: usize) -> Vec<Level> {
        let calls = self.calls.get_or_init(|| {
            let Analysis { index, library, .. } = self.analysis;
            let level = |(position, mode): (usize, &Mode)| match mode {
                Mode::Any if position + 1 == self.modes.len() => Level::Free,
                Mode::Out => Level::Free,
                _ => Level::Ground,
            };
            let mut pattern = Vec::from_iter(self.modes.iter().enumerate().map(level));
            pattern.resize(index.get(self.predicate).key.arity, Level::Ground);
            let mut flow = Flow::new(index, library);
            flow.call(self.predicate, &pattern);
            flow.closure_calls
        });
        let by_convention =
            |at| if at > 0 && at + 1 == missing { Level::Free } else { Level::Ground };
        let calls = calls.iter().filter(|levels| levels.len() == missing).cloned();
        calls.reduce(weakest).unwrap_or_else(|| (0..missing).map(by_convention).collect())
    }

    /// Unless it is `strict`, what a closure gives may be of any type.
    fn library_closures(&self, arguments: &[Type], levels: &[Level], strict: bool) -> Vec<Term> {
        let some = arguments.first().and_then(|first| match first.view() {
            whole if arguments.len() == 1 => example(whole, 0),
            list => example(element(list), 0),
        });
        let fits = |(closure, known): &&(Term, Description)| {
            let works = |mode: &&str| {
                mode.chars().zip(levels).all(|(sign, level)| sign != '+' || *level == Level::Ground)
            };
            let is_typed =
                |at: usize| !strict && levels[at] != Level::Ground || takes(known, at, arguments);
            // The unit of a test would not see the program's own predicate of that name.
            let is_hidden = closure.as_callable().is_some_and(|(name, given)| {
                self.own(name, given.len() + arguments.len()).is_some()
            });
            known.types.len() == arguments.len()
                && (arguments.is_empty() || known.modes.iter().any(works))
                && (0..arguments.len()).all(is_typed)
                && !is_hidden
        };
        let placeholder = Term::atom("some");
        let filled = |(closure, _): &(Term, Description)| match &some {
            Some(some) => {
                Some(closure.rewrite(|part| (*part == placeholder).then(|| some.clone())))
            }
            None => closure.subterms().all(|part| *part != placeholder).then(|| closure.clone()),
        };
        let closures = self.analysis.library.closures.iter();
        closures.filter(fits).filter_map(filled).take(MAX_CLOSURES).collect()
    }
}

/// Where the caller tells a few results apart, a table of one row for each: `[a]>> =(<)`.
fn rows(arguments: &[Type], levels: &[Level]) -> Vec<Term> {
    let Some((result, given @ [_, ..])) = arguments.split_last() else { return Vec::new() };
    let parameters = given.iter().map(|argument| example(argument.view(), 0));
    let parameters = parameters.collect::<Option<Vec<_>>>().map(Term::list);
    let Some(parameters) = parameters.filter(|_| levels[given.len()] != Level::Ground) else {
        return Vec::new();
    };
    let row = |value: &Term| {
        Term::compound(">>", [parameters.clone(), Term::compound("=", [value.clone()])])
    };
    listed(result.view()).filter(|it| it.as_atom().is_some()).take(MAX_CLOSURES).map(row).collect()
}

/// The values that a type spells out.
fn listed<'t>(of: TypeView<'t>) -> impl Iterator<Item = &'t Term> {
    of.members().into_iter().flat_map(|member| match member.root() {
        Type::OneOf(values) => values,
        _ => member.liked(),
    })
}

fn takes(known: &Description, at: usize, arguments: &[Type]) -> bool {
    let (wanted, argument) = (&known.types[at], &arguments[at]);
    if wanted.as_var().is_some() {
        let mut same = known.types.iter().zip(arguments).filter(|(other, _)| *other == wanted);
        return same.all(|(_, other)| other.kinds().intersects(argument.kinds()));
    }
    match parse_type(wanted) {
        _ if *argument == Type::ANY => true,
        Some(Type::List(_)) => matches!(argument.view().root(), Type::List(_)),
        wanted => wanted.is_some_and(|wanted| argument.kinds().is_within(wanted.kinds())),
    }
}

fn element(list: TypeView) -> TypeView {
    match list.root() {
        Type::List(element) => list.part(element),
        _ => TypeView::ANY,
    }
}

/// The nth of a few constants of a type.
fn example(of: TypeView, n: u8) -> Option<Term> {
    let letter = char::from(b'a' + n);
    let plain = [
        Term::atom(letter.to_string()),
        Term::int(if *of.root() == Type::Code { letter as i64 } else { i64::from(n) + 1 }),
        Term::string(letter.to_string()),
        Term::Nil,
    ];
    listed(of).nth(n.into()).cloned().or_else(|| plain.into_iter().find(|value| of.admits(value)))
}
