//! Collects units and their tests while files are loaded.

use std::path::PathBuf;
use std::rc::Rc;

use concolog_syntax::{SyntaxError, parse};
use concolog_term::{Atom, Term};

use super::Verdict;
use super::options::{Options, Owner};
use crate::builtins::{Table, argument};
use crate::database::Native;
use crate::machine::{Flow, Machine, Signal, Stop};
use crate::store::Symbol;

pub(crate) const NATIVES: Table<Native> =
    &[("$begin_unit", 2, begin_unit), ("$end_unit", 1, end_unit)];

/// Each test's body is a clause of this predicate, in the module of its unit.
pub(crate) const TEST_BODY: &str = "unit body";

#[derive(Clone)]
pub(super) struct Test {
    pub number: usize,
    pub name: Term,
    pub path: PathBuf,
    pub line: usize,
    /// How to run it, or why it cannot be run.
    pub plan: Result<Plan, Verdict>,
}

#[derive(Clone)]
pub(super) struct Plan {
    /// The options that are decided before any test runs.
    pub early: Vec<Term>,
    /// `test(Goal, Expectation, Options)`.
    pub run: Term,
}

#[derive(Clone)]
pub(super) struct Unit {
    pub name: Atom,
    pub module: Symbol,
    /// Or why plunit refuses them.
    pub options: Result<Options, String>,
    pub tests: Vec<Test>,
}

#[derive(Default)]
pub(crate) struct Units {
    units: Rc<Vec<Unit>>,
    test_count: usize,
}

impl Units {
    pub(super) fn all(&self) -> Rc<Vec<Unit>> {
        Rc::clone(&self.units)
    }

    fn find(&mut self, module: Symbol) -> Option<&mut Unit> {
        Rc::make_mut(&mut self.units).iter_mut().find(|unit| unit.module == module)
    }
}

fn unit_module(m: &mut Machine) -> Result<(Atom, Symbol), Signal> {
    let name = argument(m, 0)?;
    let name = m.atom_of(&name)?;
    let module = m.store.symbols.intern(&format!("plunit_{name}"));
    Ok((name, module))
}

fn begin_unit(m: &mut Machine) -> Flow {
    if m.loaded.source().is_none() {
        return Err(Stop::Unsupported("begin_tests/2".to_owned()).into());
    }
    let ((name, module), options) = (unit_module(m)?, argument(m, 1)?);
    let options = Options::of(&m.items_of(&options)?, Owner::Unit, m.loaded.dialect());
    match m.loaded.units.find(module) {
        Some(unit) => unit.options = options,
        None => Rc::make_mut(&mut m.loaded.units.units).push(Unit {
            name,
            module,
            options,
            tests: Vec::new(),
        }),
    }
    m.enter_unit(module);
    Ok(true)
}

fn end_unit(m: &mut Machine) -> Flow {
    let (_, module) = unit_module(m)?;
    if m.leave_unit(module) {
        Ok(true)
    } else {
        Err(Signal::Existence("open_test_unit", m.registers[0]))
    }
}

/// The name, the options and the body, if the clause is a test.
fn parts(clause: &Term) -> Option<(&Term, &Term, Option<&Term>)> {
    let (head, body) = match clause.as_callable() {
        Some((":-", [head, body])) => (head, Some(body)),
        _ => (clause, None),
    };
    match head.as_callable()? {
        ("test", [name]) => Some((name, &Term::Nil, body)),
        ("test", [name, options]) => Some((name, options, body)),
        _ => None,
    }
}

/// The name of a test, from the text that follows `test(`.
fn name_in(text: &str) -> Term {
    let line = text.trim_start().lines().next().unwrap_or_default();
    let mut ends = line.match_indices([',', ')']).map(|(end, _)| &line[..end]);
    ends.find_map(|name| parse(name).ok()).unwrap_or_else(|| Term::atom(line))
}

impl Machine {
    /// If a clause of a unit is a test, notes it, and gives the clause that is to hold its body.
    pub(crate) fn register_test(&mut self, clause: &Term) -> Result<Option<Term>, Signal> {
        let Some((name, options, body)) = parts(clause) else { return Ok(None) };
        let shared: Vec<Term> = options.vars().into_iter().map(Term::Var).collect();
        let number = Term::int(self.loaded.units.test_count as i64);
        let goal = Term::compound(TEST_BODY, [number, Term::list(shared)]);
        let plan = match (name, body) {
            (_, None) => Err("it has no body".to_owned()),
            (Term::Var(_) | Term::Compound(_), _) => Err("its name is not atomic".to_owned()),
            _ => self.plan(&goal, options),
        };
        let body = body.filter(|_| plan.is_ok()).cloned().unwrap_or(Term::atom("fail"));
        let line = self.loaded.position().1;
        self.note_test(name.clone(), line, plan.map_err(Verdict::Rejected));
        Ok(Some(Term::compound(":-", [goal, body])))
    }

    fn plan(&mut self, goal: &Term, options: &Term) -> Result<Plan, String> {
        let options = options.as_list().unwrap_or_else(|| vec![options]);
        let Options { expectation, early, mut others } =
            Options::of(&options, Owner::Test, self.loaded.dialect())?;
        let module = self.loaded.source_module();
        if let Some(Unit { options: Ok(options), .. }) = self.loaded.units.find(module) {
            others.extend(options.inherited());
        }
        let expectation = expectation.unwrap_or(Term::compound("true", [Term::atom("true")]));
        let run = Term::compound("test", [goal.clone(), expectation, Term::list(others)]);
        Ok(Plan { early, run })
    }

    /// Gives `false` if no unit is being loaded.
    fn note_test(&mut self, name: Term, line: usize, plan: Result<Plan, Verdict>) -> bool {
        let (path, module) = (self.loaded.position().0, self.loaded.source_module());
        let number = self.loaded.units.test_count;
        let Some(unit) = self.loaded.units.find(module) else { return false };
        unit.tests.push(Test { number, name, path, line, plan });
        self.loaded.units.test_count += 1;
        true
    }

    /// Gives whether the clause with this error is a test, and notes that test.
    pub(crate) fn note_unreadable_test(
        &mut self,
        before: &str,
        clause: &str,
        error: &SyntaxError,
    ) -> bool {
        let Some(arguments) = clause.strip_prefix("test(") else { return false };
        let (name, line) = (name_in(arguments), before.matches('\n').count() + 1);
        let reason = format!("syntax error: {}", error.message);
        self.note_test(name, line, Err(Verdict::Rejected(reason)))
    }

    /// Notes a test whose expansion has ended with this signal.
    pub(crate) fn note_unexpanded_test(&mut self, clause: &Term, signal: &Signal) {
        let Some((name, ..)) = parts(clause) else { return };
        let verdict = match signal {
            Signal::Stop(stop) => Verdict::Stopped(stop.clone()),
            _ => Verdict::Rejected("its expansion raises an error".to_owned()),
        };
        let line = self.loaded.position().1;
        self.note_test(name.clone(), line, Err(verdict));
    }
}
