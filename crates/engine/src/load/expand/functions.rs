//! Functional notation on dicts: each `Dict.key` becomes a variable, and a goal that gives its value.

use concolog_term::Term;

use crate::machine::{Machine, Signal};
use crate::store::{Functor, Symbol};

enum Task<'t> {
    Goal(&'t Term, Symbol),
    /// The goal of `bagof/3`. The new variables in it must not count as free.
    Quantified(&'t Term, Symbol),
    Keep(Term),
    /// Gives the term the last results as its arguments, and puts these goals before it.
    Build(&'t Term, Vec<Term>),
    /// Binds the variables from this one on by `^`, in the last result.
    Quantify(u32),
}

fn has_calls(term: &Term) -> bool {
    term.subterms().any(Term::is_dict_call)
}

fn conjunction(goals: Vec<Term>, last: Term) -> Term {
    goals.into_iter().rfold(last, |rest, goal| Term::compound(",", [goal, rest]))
}

fn is_same(left: &Term, right: &Term) -> bool {
    match (left, right) {
        (Term::Compound(left), Term::Compound(right)) => left.address() == right.address(),
        _ => left == right,
    }
}

/// A term that stays the same keeps its address, by which its place in the text is found.
fn with_arguments(term: &Term, args: Vec<Term>) -> Term {
    match term {
        Term::Compound(old) if !old.args().iter().zip(&args).all(|(a, b)| is_same(a, b)) => {
            Term::compound(old.name(), args)
        }
        _ => term.clone(),
    }
}

/// plunit evaluates the calls in a test's options first of all. If an option runs before the body,
/// gives the head with `goals` moved to the start of that one.
fn before_options(head: &Term, goals: &mut Vec<Term>) -> Option<Term> {
    let [name, options] = head.args() else { return None };
    let options = options.as_list().unwrap_or_else(|| vec![options]);
    let (first, kind) = ["forall", "condition", "setup"].into_iter().find_map(|kind| {
        let is_it = |option: &&Term| matches!(option.as_callable(), Some((it, [_])) if it == kind);
        Some((options.iter().position(is_it)?, kind))
    })?;
    goals.first()?;
    let mut options = Vec::from_iter(options.into_iter().cloned());
    let goal = conjunction(std::mem::take(goals), options[first].args()[0].clone());
    options[first] = Term::compound(kind, [goal]);
    Some(Term::compound("test", [name.clone(), Term::list(options)]))
}

struct Expander<'m> {
    machine: &'m mut Machine,
    next_var: u32,
}

impl Expander<'_> {
    /// The term with variables for its calls. Their goals join `goals`, the innermost first.
    fn value(&mut self, term: &Term, goals: &mut Vec<Term>) -> Term {
        let (mut pending, mut done) = (vec![(term, false)], Vec::new());
        while let Some((term, has_arguments)) = pending.pop() {
            if !has_arguments {
                pending.push((term, true));
                pending.extend(term.args().iter().rev().map(|arg| (arg, false)));
                continue;
            }
            let mut args = done.split_off(done.len() - term.args().len());
            if term.is_dict_call() {
                done.push(Term::var(self.next_var));
                args.push(Term::var(self.next_var));
                goals.push(Term::compound(".", args));
                self.next_var += 1;
            } else {
                done.push(with_arguments(term, args));
            }
        }
        done.swap_remove(0)
    }

    fn goal(&mut self, goal: &Term, module: Symbol) -> Term {
        let (mut tasks, mut done) = (vec![Task::Goal(goal, module)], Vec::new());
        while let Some(task) = tasks.pop() {
            match task {
                Task::Goal(goal, module) => self.plan(goal, module, &mut tasks),
                Task::Quantified(goal, module) => match goal.as_callable() {
                    Some(("^" | ":", [left, inner])) => tasks.extend([
                        Task::Build(goal, Vec::new()),
                        Task::Quantified(inner, module),
                        Task::Keep(left.clone()),
                    ]),
                    _ => tasks.extend([Task::Quantify(self.next_var), Task::Goal(goal, module)]),
                },
                Task::Keep(term) => done.push(term),
                Task::Build(term, before) => {
                    let args = done.split_off(done.len() - term.args().len());
                    done.push(conjunction(before, with_arguments(term, args)));
                }
                Task::Quantify(first) if first == self.next_var => {}
                Task::Quantify(first) => {
                    let new =
                        Term::compound("v", Vec::from_iter((first..self.next_var).map(Term::var)));
                    let quantified = done.pop().map(|goal| Term::compound("^", [new, goal]));
                    done.extend(quantified);
                }
            }
        }
        done.swap_remove(0)
    }

    fn plan<'t>(&mut self, goal: &'t Term, mut module: Symbol, tasks: &mut Vec<Task<'t>>) {
        let mut before = Vec::new();
        let specifiers = match goal.as_callable() {
            Some(("," | ";" | "->" | "*->", [_, _]) | ("\\+" | "call" | "$", [_])) => {
                vec![Term::int(0); goal.args().len()]
            }
            _ if !has_calls(goal) => return tasks.push(Task::Keep(goal.clone())),
            Some((":", [Term::Atom(name), _])) => {
                module = self.machine.store.symbols.intern(name);
                vec![Term::Nil, Term::int(0)]
            }
            Some((".", [_, _])) | None => {
                let called = Term::compound("call", [self.value(goal, &mut before)]);
                return tasks.push(Task::Keep(conjunction(before, called)));
            }
            Some((name, args)) => {
                self.machine.meta_specifiers(module, name, args.len()).unwrap_or_default()
            }
        };
        let task = |(n, arg): (usize, &'t Term)| match specifiers.get(n) {
            Some(specifier) if specifier.as_int() == Some(0) => Task::Goal(arg, module),
            Some(Term::Atom(name)) if name.as_str() == "^" => Task::Quantified(arg, module),
            _ => Task::Keep(self.value(arg, &mut before)),
        };
        let parts = Vec::from_iter(goal.args().iter().enumerate().map(task));
        tasks.push(Task::Build(goal, before));
        tasks.extend(parts.into_iter().rev());
    }

    /// The clause for `Dict.name(Arguments) := Value`, which may have a body.
    fn definition(&mut self, clause: &Term) -> Result<Option<Term>, Signal> {
        let (left, body) = match clause.as_callable() {
            Some((":-", [left, body])) => (left, Some(body)),
            _ => (clause, None),
        };
        let Some((":=", [head, value])) = left.as_callable() else { return Ok(None) };
        let (module, call) = match head.as_callable() {
            Some((":", [module, call])) => (Some(module), call),
            _ => (None, head),
        };
        let Some((".", [dict, function])) = call.as_callable() else { return Ok(None) };
        let function = match function {
            Term::Compound(function) => function,
            Term::Atom(_) => return Err(self.machine.ill_typed("compound", function)),
            _ => return Ok(None),
        };
        let mut goals = Vec::from_iter(body.cloned());
        let result = [dict.clone(), self.value(value, &mut goals)];
        let mut head = Term::compound(function.name(), [function.args(), &result].concat());
        if let Some(module) = module {
            head = Term::compound(":", [module.clone(), head]);
        }
        Ok(Some(match goals.pop() {
            Some(last) => Term::compound(":-", [head, conjunction(goals, last)]),
            None => head,
        }))
    }

    fn clause(&mut self, clause: &Term, module: Symbol) -> Result<Term, Signal> {
        if let Some((":", [qualifier, inner])) = clause.as_callable()
            && let Some(defined) = self.definition(inner)?
        {
            let defined = self.rule(&defined, module);
            return Ok(Term::compound(":", [qualifier.clone(), defined]));
        }
        let defined = self.definition(clause)?;
        Ok(self.rule(defined.as_ref().unwrap_or(clause), module))
    }

    fn is_in_unit(&self) -> bool {
        self.machine.loaded.source().is_some_and(|source| !source.around_units.is_empty())
    }

    /// The calls in a head are evaluated before the body.
    fn rule(&mut self, clause: &Term, module: Symbol) -> Term {
        let mut before = Vec::new();
        let args = match clause.as_callable() {
            Some((":-", [directive])) => vec![self.goal(directive, module)],
            Some((neck @ (":-" | "=>" | "?=>"), [left, body])) => {
                let head = match left.as_callable() {
                    Some((",", [head, guard])) if neck != ":-" => {
                        let parts = vec![self.value(head, &mut before), self.goal(guard, module)];
                        with_arguments(left, parts)
                    }
                    Some(("test", [_, _])) if self.is_in_unit() => {
                        let head = self.value(left, &mut before);
                        before_options(&head, &mut before).unwrap_or(head)
                    }
                    _ => self.value(left, &mut before),
                };
                vec![head, conjunction(before, self.goal(body, module))]
            }
            _ => {
                let head = self.value(clause, &mut before);
                let Some(last) = before.pop() else { return head };
                return Term::compound(":-", [head, conjunction(before, last)]);
            }
        };
        with_arguments(clause, args)
    }
}

impl Machine {
    /// The variables that it adds come after those of the clause.
    pub(super) fn expand_functions(&mut self, clause: Term) -> Result<Term, Signal> {
        if !has_calls(&clause) {
            return Ok(clause);
        }
        let (module, next_var) = (self.loaded.source_module(), clause.var_limit());
        Expander { machine: self, next_var }.clause(&clause, module)
    }

    pub(crate) fn expand_functions_in_goal(&mut self, goal: &Term, module: Symbol) -> Term {
        Expander { next_var: goal.var_limit(), machine: self }.goal(goal, module)
    }

    /// Those of a meta-predicate that is visible without autoloading.
    pub(super) fn meta_specifiers(
        &mut self,
        module: Symbol,
        name: &str,
        arity: usize,
    ) -> Option<Vec<Term>> {
        let functor = Functor::new(self.store.symbols.intern(name), arity);
        // It may be declared and have no clauses yet.
        let declared = self.database.find(module, functor);
        let declared = declared.filter(|&id| self.database.get(id).meta.is_some());
        let found = declared.or_else(|| self.find_visible(module, functor)).or_else(|| {
            // The engine loads some of SWI-Prolog's built-ins only when they are needed.
            self.loaded.catalogue.is_system(&self.indicator_text(functor)).then_some(())?;
            let id = self.database.predicate_id(Symbol::SYSTEM, functor);
            self.find_definition(id).ok()?
        });
        self.database.get(found?).meta.as_ref().map(|specifiers| specifiers.to_vec())
    }
}
