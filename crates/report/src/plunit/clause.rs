//! One test as a clause: the goals to run, and the options that say what to expect.

use concolog_engine::{Change, Fixture};
use concolog_explore::goals::results_of;
use concolog_suite::{Answers, Leftover, Outcome, Test};
use concolog_syntax::{WriteOptions, quote_atom, write_term};
use concolog_term::{Atom, Number, Term};

use concolog_record::helpers;
use concolog_record::notation::{Notation, ended, in_module, name_all, quote_codes};

const LINE_WIDTH: usize = 80;

/// What a unit defines or imports for its tests.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Helper {
    CloseTo,
    Labelled,
    Limit,
    ResetState,
    /// One of those for input, output and files, by its name.
    Named(&'static str),
}

/// An option of `test/2`.
enum Setting {
    Plain(Term),
    /// These hold after the first answer. Each is `Actual == Expected`, or the like.
    True(Vec<Term>),
    All(Term),
    Set(Term),
}

pub(super) struct TestClause<'t> {
    test: &'t Test,
    settings: Vec<Setting>,
    body: Vec<Term>,
    /// A name for each variable so far. Those in expected values have an empty one.
    names: Vec<Atom>,
    pub helpers: Vec<Helper>,
}

fn has_float(term: &Term) -> bool {
    term.subterms().any(|term| matches!(term, Term::Number(Number::Float(_))))
}

fn tuple(items: Vec<Term>) -> Term {
    items.into_iter().reduce(|left, right| Term::compound("-", [left, right])).unwrap_or(Term::Nil)
}

/// Inside a unit, these names mean the unit's own predicates.
fn is_shadowed(goal: &Term) -> bool {
    match Fixture::call_in(goal).as_callable() {
        Some((",", calls)) => calls.iter().any(is_shadowed),
        Some(_) if helpers::is_helper(Fixture::call_in(goal)) => true,
        Some((name, args)) => matches!(
            (name, args.len()),
            ("test", 1 | 2)
                | ("reset_state", 0)
                | (
                    "labelled" | "label_constrained" | "bound_domain" | helpers::PROGRAM_DIRECTORY,
                    1
                )
                | ("close_to" | "limit" | "maplist", 2)
                | ("include", 3)
        ),
        None => false,
    }
}

impl<'t> TestClause<'t> {
    pub fn of(test: &'t Test, notation: &Notation) -> TestClause<'t> {
        let mut names = test.variable_names.clone();
        names.resize(names.len().max(test.goal.term.var_limit() as usize), Atom::default());
        let mut clause =
            TestClause { test, settings: Vec::new(), body: Vec::new(), names, helpers: Vec::new() };
        let mut call = notation.callable(&test.goal, &test.goal.term);
        if is_shadowed(&call) || test.calling.qualified {
            call = in_module(&test.goal.module, &test.goal.term, |_| true);
        }
        clause.helpers.extend(
            call.subterms().filter_map(Fixture::of).map(|(it, ..)| Helper::Named(it.name())),
        );
        call = helpers::named(&call);
        if test.calling.held {
            let goal = clause.new_var("Goal");
            clause.body.push(Term::compound("=", [goal.clone(), call]));
            call = Term::compound("call", [goal]);
        }
        if test.extensions.labelled {
            clause.helpers.push(Helper::Labelled);
            call = Term::compound("labelled", [call]);
        }
        if test.complains {
            call = clause.helped("quietly", [call]);
        }
        clause.isolate();
        match &test.outcome {
            _ if test.is_open => _ = clause.run(Term::compound("ignore", [call])),
            Outcome::Success(answers)
                if test.asserts_all(answers)
                    || (answers.asserted && answers.instances.len() > 1 && test.has_results()) =>
            {
                clause.expect_answers(call, answers);
            }
            Outcome::Success(answers) => clause.expect_first(call, answers),
            Outcome::Failure => clause.expect_failure(call),
            Outcome::Error(ball) => clause.expect_error(call, ball),
            Outcome::Limit(stop) => clause.block(call, stop.to_string()),
            Outcome::Blocked(predicate) => clause.block(call, format!("it calls {predicate}")),
        }
        clause
    }

    /// Keeps the test apart from those before and after it.
    fn isolate(&mut self) {
        let resets = self.test.changes.iter().any(Change::is_reversible);
        let steps = [("reset_state", resets), ("abolish_all_tables", self.test.extensions.tabled)];
        let goals =
            steps.into_iter().filter(|(_, needed)| *needed).map(|(name, _)| Term::atom(name));
        if let Some(setup) = goals.reduce(|first, second| Term::compound(",", [first, second])) {
            self.option("setup", setup);
        }
        if resets {
            self.helpers.push(Helper::ResetState);
            self.option("cleanup", Term::atom("reset_state"));
        }
    }

    fn helped<const N: usize>(&mut self, helper: &'static str, arguments: [Term; N]) -> Term {
        self.helpers.push(Helper::Named(helper));
        Term::compound(helper, arguments)
    }

    fn option(&mut self, name: &str, value: Term) {
        self.settings.push(Setting::Plain(Term::compound(name, [value])));
    }

    fn new_var(&mut self, name: &str) -> Term {
        self.names.push(Atom::new(name));
        Term::var(self.names.len() as u32 - 1)
    }

    /// The term with variables that the clause has not used yet.
    fn apart(&mut self, term: &Term) -> Term {
        let term = term.normalize_vars();
        let offset = self.names.len();
        self.names.resize(offset + term.var_limit() as usize, Atom::default());
        term.shift_vars(offset as u32)
    }

    fn comparison(&mut self, actual: Term, expected: Term) -> Term {
        let name = match () {
            () if has_float(&expected) => "close_to",
            () if expected.is_ground() => "==",
            () => "=@=",
        };
        self.helpers.extend(has_float(&expected).then_some(Helper::CloseTo));
        Term::compound(name, [actual, expected])
    }

    /// Adds the call to the body. If it prints, gives the check on what it prints.
    fn run(&mut self, call: Term) -> Option<Term> {
        if !self.test.captures_output() {
            self.body.extend(call.conjuncts().into_iter().cloned());
            return None;
        }
        let output = self.new_var("Output");
        let arguments = [Term::compound("string", [output.clone()]), call];
        let captured = if self.test.names_output {
            self.helped("with_all_output_to", arguments)
        } else {
            Term::compound("with_output_to", arguments)
        };
        self.body.push(captured);
        self.test
            .output_asserted
            .then(|| Term::compound("==", [output, Term::string(self.test.output.as_str())]))
    }

    fn block(&mut self, call: Term, reason: String) {
        self.option("blocked", Term::atom(reason));
        self.body.extend(call.conjuncts().into_iter().cloned());
    }

    fn expect_failure(&mut self, call: Term) {
        if !self.test.captures_output() {
            self.settings.push(Setting::Plain(Term::atom("fail")));
            self.run(call);
        } else if let Some(check) = self.run(Term::compound("\\+", [call])) {
            self.settings.push(Setting::True(vec![check]));
        }
    }

    fn expect_error(&mut self, call: Term, ball: &Term) {
        let ball = self.apart(ball);
        match ball.as_callable() {
            Some(("error", [formal, _])) => self.option("error", formal.clone()),
            _ => self.option("throws", ball),
        }
        self.run(call);
    }

    fn outputs(&self) -> Vec<Term> {
        let asserted = results_of(&self.test.goal.term);
        self.test
            .goal
            .term
            .vars()
            .into_iter()
            .filter(|var| asserted.contains(var))
            .map(Term::Var)
            .collect()
    }

    /// The term to compare with `expected`. `=@=` sees attributes, so the call may have to strip them.
    fn comparable_outputs(&mut self, call: &mut Term, expected: &Term) -> Term {
        let outputs = tuple(self.outputs());
        if expected.is_ground() || !self.test.extensions.attributed {
            return outputs;
        }
        let args = [outputs, self.new_var("Plain"), self.new_var("")];
        *call = Term::compound(",", [call.clone(), Term::compound("copy_term", args.clone())]);
        args[1].clone()
    }

    fn expect_first(&mut self, mut call: Term, answers: &Answers) {
        let mut checks = Vec::new();
        if answers.asserted {
            let values = self.test.results_in(&answers.instances[0]);
            if values.iter().all(Term::is_ground) {
                checks.extend(
                    self.outputs()
                        .into_iter()
                        .zip(values)
                        .map(|(actual, expected)| self.comparison(actual, expected)),
                );
            } else {
                // The outputs may share variables, so they are compared as one term.
                let expected = self.apart(&tuple(values));
                let outputs = self.comparable_outputs(&mut call, &expected);
                checks.push(self.comparison(outputs, expected));
            }
        }
        checks.extend(self.run(call));
        for leftover in &self.test.leftovers {
            checks.push(self.look_at(leftover));
        }
        // `with_output_to/2` and the helpers leave no choice point.
        let is_cut = self.test.captures_output()
            || self.test.complains
            || Fixture::of(&self.test.goal.term).is_some();
        if !answers.deterministic && !is_cut {
            self.settings.push(Setting::Plain(Term::atom("nondet")));
        }
        if !checks.is_empty() {
            self.settings.push(Setting::True(checks));
        }
    }

    /// Adds a goal that collects the predicate's facts. Gives the check on them.
    fn look_at(&mut self, Leftover { predicate, facts }: &Leftover) -> Term {
        let args: Vec<Term> = (0..predicate.arity).map(|_| self.new_var("")).collect();
        let (head, found) = (Term::callable(&predicate.name, args), self.new_var("Facts"));
        let is_plain = &*predicate.module == "user" && !is_shadowed(&head);
        let query = if is_plain {
            head.clone()
        } else {
            Term::compound(":", [Term::atom(&predicate.module), head.clone()])
        };
        self.body.push(Term::compound("findall", [head, query, found.clone()]));
        let expected: Vec<Term> = facts.iter().map(|fact| self.apart(fact)).collect();
        self.comparison(found, Term::list(expected))
    }

    fn expect_answers(&mut self, mut call: Term, answers: &Answers) {
        let expected: Vec<Term> = answers
            .instances
            .iter()
            .map(|answer| self.apart(&tuple(self.test.results_in(answer))))
            .collect();
        if !answers.exhaustive {
            self.helpers.push(Helper::Limit);
            call = Term::compound("limit", [Term::int(expected.len() as i64), call]);
        }
        let expected = Term::list(expected);
        let outputs = self.comparable_outputs(&mut call, &expected);
        if has_float(&expected) {
            let mut found = self.new_var("Answers");
            self.body.push(Term::compound("findall", [outputs, call, found.clone()]));
            if !answers.ordered {
                let unsorted = std::mem::replace(&mut found, self.new_var("Set"));
                self.body.push(Term::compound("sort", [unsorted, found.clone()]));
            }
            let check = self.comparison(found, expected);
            self.settings.push(Setting::True(vec![check]));
        } else {
            let check = self.comparison(outputs, expected);
            self.settings.push(if answers.ordered {
                Setting::All(check)
            } else {
                Setting::Set(check)
            });
            self.run(call);
        }
    }

    pub fn text(&self, notation: &Notation) -> String {
        let checks = self.settings.iter().flat_map(|setting| match setting {
            Setting::Plain(term) | Setting::All(term) | Setting::Set(term) => {
                std::slice::from_ref(term)
            }
            Setting::True(checks) => checks,
        });
        let whole = Term::list(self.body.iter().chain(checks).cloned().collect::<Vec<_>>());
        let mut variable_names = name_all(&whole, &self.names, false);
        let body: Vec<Term> = self
            .body
            .iter()
            .map(|goal| quote_codes(goal, self.test, &mut variable_names))
            .collect();
        let goal_options =
            WriteOptions { variable_names, priority: 999, ..WriteOptions::listing() };
        let side_options = WriteOptions { priority: 699, operand: true, ..goal_options.clone() };
        let goal = |term: &Term| write_term(term, &notation.operators, &goal_options);
        let side = |term: &Term| write_term(term, &notation.operators, &side_options);
        let is_usual = |name: &str| {
            let priority = notation.operators.infix(name).map(|operator| operator.priority);
            priority == Some(700)
        };
        let check = |check: &Term| match check.as_callable() {
            Some((name @ ("==" | "=@=" | "="), [actual, expected])) if is_usual(name) => {
                format!("{} {name} {}", side(actual), side(expected))
            }
            _ => goal(check),
        };
        let settings: Vec<String> = self
            .settings
            .iter()
            .map(|setting| match setting {
                Setting::Plain(term) => goal(term),
                Setting::All(all) => format!("all({})", check(all)),
                Setting::Set(set) => format!("set({})", check(set)),
                Setting::True(checks) if checks.len() == 1 => {
                    format!("true({})", check(&checks[0]))
                }
                Setting::True(checks) => {
                    format!("true(({}))", checks.iter().map(check).collect::<Vec<_>>().join(", "))
                }
            })
            .collect();
        let body: Vec<String> = body.iter().map(check).collect();
        ended(format!(
            "{} :-\n    {}",
            head(&quote_atom(&self.test.name), &settings),
            body.join(",\n    ")
        ))
    }
}

/// On one line if that is short, and otherwise with the options below the name.
fn head(name: &str, settings: &[String]) -> String {
    let options = match settings {
        [] => return format!("test({name})"),
        [only] => only.clone(),
        several => format!("[{}]", several.join(", ")),
    };
    match options.chars().count() {
        width if name.chars().count() + width + 11 <= LINE_WIDTH => {
            format!("test({name}, {options})")
        }
        width if settings.len() == 1 || width + 9 <= LINE_WIDTH => {
            format!("test({name},\n     {options})")
        }
        _ => format!("test({name},\n     [ {}\n     ])", settings.join(",\n       ")),
    }
}
