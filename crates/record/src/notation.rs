//! How goals and answers are written.

use concolog_engine::{Fixture, Goal};
use concolog_explore::goals::values_in;
use concolog_program::{PredicateKey, Program};
use concolog_suite::Test;
use concolog_syntax::{Operators, Quotes, WriteOptions, name_variables, variable_name, write_term};
use concolog_term::{Atom, Bindings, Term, VarId};

use crate::helpers;

pub struct Notation<'p> {
    program: &'p Program,
    pub operators: Operators,
    /// Its goals run with no helper of a test.
    stands_alone: bool,
}

/// Quoted and compact, with letters for variables.
pub fn term_text(term: &Term, operators: &Operators) -> String {
    let options = WriteOptions {
        variable_names: name_variables(term),
        number_vars: false,
        ..WriteOptions::writeq()
    };
    write_term(&helpers::named(term), operators, &options)
}

/// An answer as the top level shows it, such as `X = a, Y = f(X)`, or `true` if it binds nothing.
/// `cycles` are the equations that tie a cyclic answer, and `residuals` the constraints that it leaves.
pub fn answer_text(
    goal: &Term,
    names: &[(Atom, VarId)],
    answer: &Term,
    (cycles, residuals): (&[(VarId, Term)], &[Term]),
    operators: &Operators,
) -> String {
    let offset = goal.var_limit();
    let name_of =
        |var: VarId| names.iter().find(|(name, named)| *named == var && !name.starts_with('_'));
    let mut equations: Vec<(Term, Term)> = Vec::new();
    // A variable of the answer goes by the name of the first variable of the goal that it is the value of.
    let mut aliases = Bindings::default();
    for (var, value) in goal
        .vars()
        .into_iter()
        .zip(values_in(goal, answer, offset))
        .filter(|(var, _)| name_of(*var).is_some())
    {
        match value.as_var().filter(|&own| aliases.get(own).is_none()) {
            Some(own) => aliases.bind(own, Term::Var(var)),
            None => equations.push((Term::Var(var), value)),
        }
    }
    equations.extend(
        cycles.iter().map(|(var, value)| (Term::var(var.0 + offset), value.shift_vars(offset))),
    );
    let count = equations.len();
    let equations = equations.into_iter().map(|(left, right)| Term::compound("=", [left, right]));
    let residuals = residuals.iter().map(|goal| unqualified(goal).shift_vars(offset));
    let sides = Term::list(equations.chain(residuals).collect::<Vec<_>>());
    let sides = aliases.resolve(&sides).unwrap_or(sides);
    let mut variable_names: Vec<(Atom, VarId)> = names.to_vec();
    let unnamed = name_variables(&sides).into_iter().filter(|(_, var)| var.0 >= offset);
    variable_names
        .extend(unnamed.map(|(name, var)| {
            (if &*name == "_" { name } else { format!("_{name}").into() }, var)
        }));
    let options =
        WriteOptions { variable_names, priority: 699, operand: true, ..WriteOptions::listing() };
    let side = |term: &Term| write_term(term, operators, &options);
    let goal_options = WriteOptions { priority: 999, operand: false, ..options.clone() };
    let text = |(position, part): (usize, &Term)| match part.args() {
        [left, right] if position < count => format!("{} = {}", side(left), side(right)),
        _ => write_term(part, operators, &goal_options),
    };
    let parts: Vec<String> = sides.list_prefix().0.into_iter().enumerate().map(text).collect();
    if parts.is_empty() { "true".to_owned() } else { parts.join(", ") }
}

/// A residual goal without the modules that a reader takes for granted.
fn unqualified(goal: &Term) -> Term {
    goal.rewrite(|part| match part.as_callable()? {
        (":", [Term::Atom(module), inner]) if ["user", "clpfd"].contains(&module.as_str()) => {
            Some(inner.clone())
        }
        _ => None,
    })
}

/// Distinct names for the variables of `whole`: the suggested ones for the first ids, and letters for
/// the rest. A variable that occurs once is `_`, unless `keep_singletons` says that it is to be named.
pub fn name_all(whole: &Term, suggested: &[Atom], keep_singletons: bool) -> Vec<(Atom, VarId)> {
    let mut names = name_variables(whole);
    names.sort_by_key(|(_, var)| var.index() >= suggested.len());
    let mut taken: std::collections::HashSet<String> = std::collections::HashSet::new();
    let mut letters = (0..).map(variable_name);
    for (name, var) in names.iter_mut().filter(|(name, _)| keep_singletons || &**name != "_") {
        let stem = suggested
            .get(var.index())
            .map(|stem| stem.trim_start_matches('_'))
            .filter(|stem| stem.starts_with(char::is_uppercase));
        let free = match stem {
            Some(stem) => std::iter::once(stem.to_owned())
                .chain((2..).map(|n| format!("{stem}{n}")))
                .find(|name| !taken.contains(name)),
            None => letters.find(|name| !taken.contains(name)),
        };
        *name = Atom::new(free.as_deref().unwrap_or("_"));
        taken.extend(free);
    }
    names
}

/// Has the test's lists of printable codes in `term` written between back quotes. Each becomes a
/// variable, and its text is added to `names` as that variable's name.
pub fn quote_codes(term: &Term, test: &Test, names: &mut Vec<(Atom, VarId)>) -> Term {
    let printable = |code: &Term| {
        u8::try_from(code.as_int()?)
            .ok()
            .map(char::from)
            .filter(|letter| (' '..='~').contains(letter) && !"`\\".contains(*letter))
    };
    term.rewrite(|part| {
        part.as_cons()?;
        let text: Option<String> = part.list_prefix().0.into_iter().map(printable).collect();
        let Some(text) = text.filter(|_| test.code_lists.contains(part)) else {
            return Some(part.clone());
        };
        let var = VarId(u32::MAX - 1 - names.len() as u32);
        names.push((format!("`{text}`").into(), var));
        Some(Term::Var(var))
    })
}

/// The goal with its module named where that is needed. A fixture belongs to no module of the program.
pub fn in_module(module: &Atom, goal: &Term, is_needed: impl Fn(&Term) -> bool) -> Term {
    let qualified = |call: &Term| Term::compound(":", [Term::atom(module), call.clone()]);
    // A fact that a test adds names its own module.
    let names_its_own = |call: &Term| match call.as_callable() {
        Some(("assertz", [clause])) => matches!(clause.as_callable(), Some((":", [_, _]))),
        other => matches!(other, Some((":", [_, _]))),
    };
    Fixture::map_calls(goal, &mut |call| {
        if !names_its_own(call) && is_needed(call) { qualified(call) } else { call.clone() }
    })
}

impl<'p> Notation<'p> {
    /// For text that is read with the program loaded.
    pub fn of(program: &'p Program) -> Notation<'p> {
        Notation { program, operators: program.operators.clone(), stands_alone: false }
    }

    /// For text that any SWI-Prolog reads back.
    pub fn portable(program: &'p Program) -> Notation<'p> {
        Notation { program, operators: Operators::default(), stands_alone: true }
    }

    /// `term`, which is the goal or an instance of it, as it has to be called from `user`.
    pub fn callable(&self, goal: &Goal, term: &Term) -> Term {
        in_module(&goal.module, term, |call| !self.is_visible(&goal.module, call))
    }

    /// The same for a test, whose meta-arguments must get the module that they had when it was recorded.
    pub fn call_of(&self, test: &Test, term: &Term) -> Term {
        if test.calling.qualified && &*test.goal.module != "user" {
            in_module(&test.goal.module, term, |_| true)
        } else {
            self.callable(&test.goal, term)
        }
    }

    /// The top level keeps the `double_quotes` flag of a program. If that makes something else of a
    /// string, the goal has to make its strings first.
    pub fn at_top_level(&self, goal: Term) -> Term {
        if self.program.flags.double_quotes == Quotes::String {
            return goal;
        }
        let (first_free, mut conversions) = (goal.var_limit(), Vec::new());
        let call = goal.rewrite(|part| {
            let Term::String(text) = part else { return None };
            let string = Term::var(first_free + conversions.len() as u32);
            conversions.push(Term::compound("atom_string", [Term::atom(text), string.clone()]));
            Some(string)
        });
        conversions.into_iter().rfold(call, |rest, first| Term::compound(",", [first, rest]))
    }

    fn is_visible(&self, module: &Atom, call: &Term) -> bool {
        let (call, extra) = match call.as_callable() {
            _ if &**module == "user" => return true,
            Some(("phrase", [body, _, ..])) => (body, 2),
            _ => (call, 0),
        };
        let Some((name, args)) = call.as_callable() else { return false };
        let key =
            PredicateKey { module: module.clone(), name: name.into(), arity: args.len() + extra };
        let mut modules = self
            .program
            .files
            .iter()
            .filter(|file| file.root)
            .filter_map(|file| file.module.as_ref());
        // Of two modules that export one name, `user` gets the first.
        let same_name = |other: &&PredicateKey| other.name == key.name && other.arity == key.arity;
        modules.find_map(|(_, exports)| exports.iter().find(same_name)) == Some(&key)
    }

    pub fn term(&self, term: &Term) -> String {
        if self.stands_alone {
            return term_text(&helpers::spelled_out(term, self.program), &self.operators);
        }
        term_text(term, &self.operators)
    }

    /// The term with a full stop, on a line of its own.
    pub fn sentence(&self, term: &Term) -> String {
        ended(self.term(term))
    }

    pub fn goal(&self, test: &Test) -> String {
        self.term(&self.call_of(test, &test.goal.term))
    }
}

/// Adds a full stop, which must not run into an atom made of symbols, and a line end.
pub fn ended(text: String) -> String {
    let runs_in = text.ends_with(|last: char| {
        "#$&*+-./:<=>?@^~\\".contains(last) || !(last.is_ascii() || last.is_alphanumeric())
    });
    text + if runs_in { " .\n" } else { ".\n" }
}
