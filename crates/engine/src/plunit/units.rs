//! Collects units and their tests while files are loaded.

use std::path::PathBuf;
use std::rc::Rc;

use concolog_term::{Atom, Term};

use crate::builtins::{Table, argument};
use crate::database::Native;
use crate::machine::{Flow, Machine, Signal, Stop};
use crate::store::Symbol;

pub(crate) const NATIVES: Table<Native> =
    &[("$begin_unit", 2, begin_unit), ("$end_unit", 1, end_unit)];

/// Each test's body is a clause of this predicate, in the module of its unit.
pub(crate) const TEST_BODY: &str = "unit body";

const UNIT_OPTIONS: &[&str] = &["blocked", "cleanup", "concurrent", "condition", "setup", "sto"];

#[derive(Clone)]
pub(super) struct Test {
    pub number: usize,
    pub name: Term,
    pub path: PathBuf,
    pub line: usize,
    /// `test(Goal, Expectation, Options)`.
    pub plan: Term,
}

#[derive(Clone)]
pub(super) struct Unit {
    pub name: Atom,
    pub module: Symbol,
    pub options: Term,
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

fn is_unit_option(option: &Term) -> bool {
    matches!(option.as_callable(), Some((name, [_])) if UNIT_OPTIONS.contains(&name))
}

fn begin_unit(m: &mut Machine) -> Flow {
    if m.loaded.source().is_none() {
        return Err(Stop::Unsupported("begin_tests/2".to_owned()).into());
    }
    let ((name, module), options) = (unit_module(m)?, argument(m, 1)?);
    if let Some(option) = m.items_of(&options)?.into_iter().find(|option| !is_unit_option(option)) {
        return Err(Signal::Domain("test_set_option", m.store.import(option)));
    }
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

/// What an option says that the body must do, in its plainest spelling.
fn expectation(option: &Term) -> Option<Term> {
    let holds = |check: &Term| Term::compound("true", [check.clone()]);
    let throws = |ball: Term| Term::compound("throws", [ball]);
    Some(match option.as_callable()? {
        ("true" | "all" | "set" | "throws" | "error", [_]) | ("fail", []) => option.clone(),
        ("true", []) | ("=" | "==" | "=@=" | "=:=", [_, _]) => holds(option),
        ("false", []) => Term::atom("fail"),
        ("exception", [ball]) => throws(ball.clone()),
        ("error", [_, _]) => throws(option.clone()),
        _ => return None,
    })
}

impl Machine {
    /// If a clause of a unit is a test, notes it, and gives the clause that is to hold its body.
    pub(crate) fn register_test(&mut self, clause: &Term) -> Result<Option<Term>, Signal> {
        let (head, body) = match clause.as_callable() {
            Some((":-", [head, body])) => (head, Some(body)),
            _ => (clause, None),
        };
        let (name, options) = match head.as_callable() {
            Some(("test", [name])) => (name, &Term::Nil),
            Some(("test", [name, options])) => (name, options),
            _ => return Ok(None),
        };
        let body = body.ok_or_else(|| Signal::Existence("body", self.store.import(head)))?;
        let (expectation, others) = self.sort_options(options)?;
        let number = self.loaded.units.test_count;
        let shared: Vec<Term> = options.vars().into_iter().map(Term::Var).collect();
        let goal = Term::compound(TEST_BODY, [Term::int(number as i64), Term::list(shared)]);
        let plan = Term::compound("test", [goal.clone(), expectation, others]);
        let ((path, line), module) = (self.loaded.position(), self.loaded.source_module());
        if let Some(unit) = self.loaded.units.find(module) {
            unit.tests.push(Test { number, name: name.clone(), path, line, plan });
        }
        self.loaded.units.test_count += 1;
        Ok(Some(Term::compound(":-", [goal, body.clone()])))
    }

    /// A test's one expectation, and the list of its other options.
    fn sort_options(&mut self, options: &Term) -> Result<(Term, Term), Signal> {
        let (mut expected, mut others) = (None, Vec::new());
        for option in options.as_list().unwrap_or_else(|| vec![options]) {
            let is_plain = is_unit_option(option)
                || matches!(option.as_callable(), Some(("nondet", []) | ("fixme" | "forall", [_])));
            match expectation(option) {
                Some(found) if expected.is_none() => expected = Some(found),
                None if is_plain => others.push(option.clone()),
                _ => return Err(Signal::Domain("test_option", self.store.import(option))),
            }
        }
        let succeeds = || Term::compound("true", [Term::atom("true")]);
        Ok((expected.unwrap_or_else(succeeds), Term::list(others)))
    }
}
