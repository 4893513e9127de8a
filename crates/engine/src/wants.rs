//! What a run would have needed from outside, and the goals that supply it.

use concolog_term::{Atom, Term};

use crate::machine::Machine;
use crate::store::Cell;

/// A loop may ask for a new file each time.
const MAX_WANTS: usize = 16;

/// How a stream is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Reading {
    Text,
    Terms,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Want {
    /// It read standard input, and had none or had it in the other form.
    Input(Reading),
    /// It read past the last term of [`Fixture::Answers`], or kept on reading at the end of a text.
    MoreInput,
    /// It took this constant or variable for a stream. `writes` is `None` if the use does not tell.
    Stream { given: Term, writes: Option<bool> },
    /// It named a file that is not there or that it may not use, or wrote one by a relative name.
    File { name: Term, writes: bool },
    /// It read terms from a file of [`Fixture::Files`] that was given as text.
    TermsIn(Atom),
    /// The project has the file that it named, seen from this directory. That is relative to the program's.
    Directory(Atom),
}

/// A predicate of `library/builtin/fixtures.pl`. A test calls one of its unit that does the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Fixture {
    /// `with_input(Text, Goal)`
    Input,
    /// `with_answers(Terms, Goal)`
    Answers,
    /// `with_files([Name-Content, ...], Goal)`, where a content is a string or a list of terms.
    Files,
    /// `in_directory(Directory, Goal)`
    Directory,
    /// `file_text(Name, Text)`
    FileText,
}

impl Fixture {
    pub const ALL: [Fixture; 5] =
        [Fixture::Input, Fixture::Answers, Fixture::Files, Fixture::Directory, Fixture::FileText];

    /// The name in the engine, which no program has taken.
    fn private_name(self) -> &'static str {
        match self {
            Fixture::Input => "$with_input",
            Fixture::Answers => "$with_answers",
            Fixture::Files => "$with_files",
            Fixture::Directory => "$in_directory",
            Fixture::FileText => "$file_text",
        }
    }

    /// The name in a test.
    pub fn name(self) -> &'static str {
        &self.private_name()[1..]
    }

    pub fn call(self, first: Term, second: Term) -> Term {
        Term::compound(self.private_name(), [first, second])
    }

    /// The fixture that a goal calls, with its arguments.
    pub fn of(goal: &Term) -> Option<(Fixture, &Term, &Term)> {
        let (name, [first, second]) = goal.as_callable()? else { return None };
        Some((Fixture::ALL.into_iter().find(|it| it.private_name() == name)?, first, second))
    }

    /// The goal that the fixtures around it are for.
    pub fn call_in(mut goal: &Term) -> &Term {
        while let Some(inner) = Fixture::wrapped_by(goal) {
            goal = inner;
        }
        goal
    }

    fn wrapped_by(goal: &Term) -> Option<&Term> {
        match (Fixture::of(goal), goal.as_callable()) {
            (Some((Fixture::FileText, ..)), _) => None,
            (Some((_, _, inner)), _) => Some(inner),
            (None, Some((",", [inner, last]))) => {
                matches!(Fixture::of(last), Some((Fixture::FileText, ..))).then_some(inner)
            }
            _ => None,
        }
    }

    /// Changes each of the program's own calls in a conjunction, inside any fixtures.
    pub fn map_calls(goal: &Term, change: &mut dyn FnMut(&Term) -> Term) -> Term {
        let mapped = goal.conjuncts().into_iter().map(|part| match Fixture::of(part) {
            Some((Fixture::FileText, ..)) => part.clone(),
            Some((fixture, first, inner)) => {
                fixture.call(first.clone(), Fixture::map_calls(inner, change))
            }
            None => change(part),
        });
        conjunction(mapped.collect())
    }

    /// The goal of a test, with the engine's fixtures in place of the unit's.
    pub fn private(goal: &Term) -> Term {
        let mapped = |part: &Term| match part.as_callable() {
            Some((name, [first, second])) => Fixture::named(name).map_or_else(
                || part.clone(),
                |it| it.call(first.clone(), Fixture::private(second)),
            ),
            _ => part.clone(),
        };
        conjunction(goal.conjuncts().into_iter().map(mapped).collect())
    }

    pub fn named(name: &str) -> Option<Fixture> {
        Fixture::ALL.into_iter().find(|it| it.name() == name)
    }

    /// Whether any is called in the term.
    pub fn occurs_in(term: &Term) -> bool {
        term.subterms().any(|part| Fixture::of(part).is_some())
    }
}

fn conjunction(goals: Vec<Term>) -> Term {
    let whole = goals.into_iter().rev().reduce(|rest, goal| Term::compound(",", [goal, rest]));
    whole.unwrap_or_else(|| Term::atom("true"))
}

impl Machine {
    pub(crate) fn want(&mut self, want: Want) {
        let wants = &mut self.state.streams.wants;
        if wants.len() < MAX_WANTS && !wants.contains(&want) {
            wants.push(want);
        }
    }

    /// The concrete value of a constant or a variable. Looking at it has no bearing on the run.
    pub(crate) fn culprit(&self, cell: Cell) -> Option<Term> {
        let value = self.store.peek(cell);
        value.as_var().map(|_| Term::var(0)).or_else(|| self.store.constant(value))
    }
}
