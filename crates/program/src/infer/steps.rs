//! Flattens a body to the calls that it makes, with closures applied to their arguments.

use concolog_term::{Atom, Term};

use crate::dcg::translate_body;
use crate::meta::{Role, role};

/// Stands for a goal that has steps of its own, so that it is not taken for data.
const HIDDEN_GOAL: Term = Term::Nil;

/// An index into the program's predicates, in source order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PredicateId(pub usize);

#[derive(Clone, Debug)]
pub enum Step {
    Call(Call),
    /// Lists that are walked together, each with the variable for its elements.
    Traverse(Vec<(Term, Term)>),
    /// Begins the first of some alternatives, which [`Step::Or`] separates and [`Step::Join`] ends.
    Fork,
    Or,
    Join,
    /// Begins goals whose bindings [`Step::Undo`] takes back.
    Try,
    Undo,
}

#[derive(Clone, Debug)]
pub struct Call {
    pub name: Atom,
    pub args: Vec<Term>,
    /// The program's own predicate, if it is one.
    pub callee: Option<PredicateId>,
    /// It is in a condition or under a negation.
    pub is_test: bool,
    /// It names its module.
    pub is_qualified: bool,
}

impl Call {
    pub fn is_type_test(&self) -> bool {
        match (self.name.as_str(), self.args.len()) {
            ("must_be" | "is_of_type", 2) => self.callee.is_none(),
            other => other == ("has_type", 2) && self.is_qualified,
        }
    }

    pub fn never_succeeds(&self) -> bool {
        matches!(
            (self.name.as_str(), self.args.len()),
            ("fail" | "false", 0)
                | ("throw" | "instantiation_error" | "syntax_error", 1)
                | ("type_error" | "domain_error" | "existence_error", 2)
                | ("permission_error", 3)
        )
    }
}

/// Finds the program's predicate for a module qualifier, a name and an arity.
pub type Resolver<'a> = &'a dyn Fn(Option<&Atom>, &str, usize) -> Option<PredicateId>;

/// The steps of a body. New variables take their ids from `next_var`.
pub fn flatten(body: &Term, next_var: &mut u32, resolve: Resolver) -> Vec<Step> {
    let mut flattener = Flattener { next_var, resolve };
    let mut steps = Vec::new();
    let mut pending = vec![Task::Goal(body.clone(), Context::default())];
    while let Some(task) = pending.pop() {
        match task {
            Task::Emit(step) => steps.push(step),
            Task::Goal(goal, context) => {
                pending.extend(flattener.expand(&goal, context).into_iter().rev());
            }
        }
    }
    steps
}

#[derive(Clone, Default)]
struct Context {
    module: Option<Atom>,
    is_test: bool,
}

enum Task {
    Goal(Term, Context),
    Emit(Step),
}

struct Flattener<'a> {
    next_var: &'a mut u32,
    resolve: Resolver<'a>,
}

impl Flattener<'_> {
    fn expand(&mut self, goal: &Term, context: Context) -> Vec<Task> {
        let (name, args) = goal.as_callable().unwrap_or(("call", std::slice::from_ref(goal)));
        let callee = (self.resolve)(context.module.as_ref(), name, args.len());
        let call = Call {
            name: name.into(),
            args: args.into(),
            callee,
            is_test: context.is_test,
            is_qualified: context.module.is_some(),
        };
        if callee.is_some() {
            return own_call(call, &context);
        }
        (self.control(name, args, &context))
            .or_else(|| application(name, args, &context))
            .or_else(|| self.traversal(&call, &context))
            .or_else(|| self.comparison(&call, &context))
            .or_else(|| self.grammar_combinator(name, args, &context))
            .unwrap_or_else(|| self.library_call(call, &context))
    }

    fn control(&mut self, name: &str, args: &[Term], context: &Context) -> Option<Vec<Task>> {
        use {Step::*, Task::Emit};
        let run = |goal: &Term| Task::Goal(goal.clone(), context.clone());
        let test =
            |goal: &Term| Task::Goal(goal.clone(), Context { is_test: true, ..context.clone() });
        Some(match (name, args) {
            (",", [first, second]) => vec![run(first), run(second)],
            ("->" | "*->", [condition, then]) => vec![test(condition), run(then)],
            (";" | "|", [left, right]) | ("catch" | "catch_with_backtrace", [left, _, right]) => {
                vec![Emit(Fork), run(left), Emit(Or), run(right), Emit(Join)]
            }
            (r"\+" | "not" | "assertion", [goal]) => vec![Emit(Try), test(goal), Emit(Undo)],
            ("forall" | "foreach", [cases, goal]) => {
                vec![Emit(Try), run(cases), run(goal), Emit(Undo)]
            }
            ("^", [_, goal]) => vec![run(goal)],
            (":", [module, goal]) => {
                let module = module.as_atom().cloned();
                vec![Task::Goal(goal.clone(), Context { module, ..context.clone() })]
            }
            ("phrase", [body, input, rest @ ..]) if body.as_var().is_none() && rest.len() < 2 => {
                let rest = rest.first().cloned().unwrap_or(Term::Nil);
                vec![run(&translate_body(body, input.clone(), rest, self.next_var).ok()?)]
            }
            _ => return None,
        })
    }

    /// Applies the closure of `maplist/3` and its kin to one element of each list.
    fn traversal(&mut self, call: &Call, context: &Context) -> Option<Vec<Task>> {
        let (_, rest) = call.args.split_first()?;
        let (lists, state) = match (call.name.as_str(), rest) {
            ("maplist" | "concurrent_maplist" | "convlist", [_, ..]) => (rest, &[][..]),
            ("foldl", [_, _, _, ..]) => rest.split_at(rest.len() - 2),
            ("include" | "exclude", [_, _]) | ("partition", [_, _, _]) => (&rest[..1], &[][..]),
            _ => return None,
        };
        let elements = self.fresh(lists.len());
        let applied = Term::compound("call", [&call.args[..1], &elements, state].concat());
        let mut tasks = vec![
            Task::Emit(Step::Traverse(lists.iter().cloned().zip(elements).collect())),
            Task::Goal(applied, context.clone()),
        ];
        if lists.len() + state.len() < rest.len() {
            let args = [&[HIDDEN_GOAL], rest].concat();
            tasks.push(Task::Emit(Step::Call(Call { args, ..call.clone() })));
        }
        Some(tasks)
    }

    /// Applies the closure of `predsort/3` and its kin to the elements that it gets.
    fn comparison(&mut self, call: &Call, context: &Context) -> Option<Vec<Task>> {
        if !matches!(&*call.name, "predsort" | "max_member" | "min_member" | "map_list_to_pairs") {
            return None;
        }
        let [result, first, second] = self.fresh(3).try_into().ok()?;
        let walk = |list: &Term, element: &Term| {
            Task::Emit(Step::Traverse(vec![(list.clone(), element.clone())]))
        };
        let run = |name: &str, args: &[&Term]| {
            let args = Vec::from_iter(args.iter().copied().cloned());
            Task::Goal(Term::compound(name, args), context.clone())
        };
        let mut tasks = match (call.name.as_str(), &call.args[..]) {
            ("predsort", [closure, list, _]) => {
                let applied = run("call", &[closure, &result, &first, &second]);
                let orders = Term::list(["<", "=", ">"].map(Term::atom));
                vec![
                    walk(list, &first),
                    walk(list, &second),
                    applied,
                    run("memberchk", &[&result, &orders]),
                ]
            }
            ("max_member" | "min_member", [closure, extreme, list]) => {
                let applied = run("call", &[closure, &first, &second]);
                return Some(vec![
                    walk(list, &first),
                    walk(list, &second),
                    applied,
                    run("=", &[extreme, &first]),
                ]);
            }
            ("map_list_to_pairs", [closure, list, _]) => {
                vec![walk(list, &first), run("call", &[closure, &first, &result])]
            }
            _ => return None,
        };
        let args = [&[HIDDEN_GOAL], &call.args[1..]].concat();
        tasks.push(Task::Emit(Step::Call(Call { args, ..call.clone() })));
        Some(tasks)
    }

    /// The rules of library(dcg/high_order), as one pass through the grammar bodies that they are given.
    fn grammar_combinator(
        &mut self,
        name: &str,
        args: &[Term],
        context: &Context,
    ) -> Option<Vec<Task>> {
        let [given @ .., input, rest] = args else { return None };
        let both = |first, second| Term::compound(",", [first, second]);
        let mut tasks = Vec::new();
        let body = match (name, given) {
            ("optional", [_, _]) => Term::compound(";", given.to_vec()),
            ("foreach", [cases, parts @ ..]) if !parts.is_empty() => {
                parts.iter().cloned().fold(Term::compound("{}", [cases.clone()]), both)
            }
            ("sequence", [parts @ .., list]) if matches!(parts.len(), 1 | 2 | 4) => {
                let (mut parts, element) = (parts.to_vec(), self.fresh(1).remove(0));
                let closure = usize::from(parts.len() == 4);
                parts[closure] = Term::compound("call", [parts[closure].clone(), element.clone()]);
                tasks.push(Task::Emit(Step::Traverse(vec![(list.clone(), element)])));
                parts.into_iter().reduce(both)?
            }
            _ => return None,
        };
        let goal = translate_body(&body, input.clone(), rest.clone(), self.next_var).ok()?;
        tasks.push(Task::Goal(goal, context.clone()));
        Some(tasks)
    }

    /// The goals among the arguments, and then the call itself for what it does to its data.
    fn library_call(&mut self, mut call: Call, context: &Context) -> Vec<Task> {
        let arity = call.args.len();
        let mut tasks = Vec::new();
        for (position, arg) in call.args.iter_mut().enumerate() {
            if let Role::Closure(missing) = role(&call.name, arity, position)
                && call.name.as_str() != "call"
            {
                let applied =
                    Term::compound("call", [vec![arg.clone()], self.fresh(missing)].concat());
                tasks.push(Task::Goal(applied, context.clone()));
                *arg = HIDDEN_GOAL;
            }
        }
        if matches!(call.name.as_str(), "findall" | "aggregate_all") {
            tasks.insert(0, Task::Emit(Step::Try));
            tasks.push(Task::Emit(Step::Undo));
        }
        tasks.push(Task::Emit(Step::Call(call)));
        tasks
    }

    fn fresh(&mut self, count: usize) -> Vec<Term> {
        let first = *self.next_var;
        *self.next_var += count as u32;
        (first..*self.next_var).map(Term::var).collect()
    }
}

/// The body of a lambda that is passed to one of the program's predicates is taken to be called.
fn own_call(call: Call, context: &Context) -> Vec<Task> {
    let mut tasks = Vec::new();
    for arg in &call.args {
        if let Some((">>", [parameters, body])) = arg.as_callable()
            && parameters.as_cons().is_some()
        {
            let body = Task::Goal(body.clone(), context.clone());
            tasks.extend([Task::Emit(Step::Try), body, Task::Emit(Step::Undo)]);
        }
    }
    tasks.push(Task::Emit(Step::Call(call)));
    tasks
}

/// Adds the arguments of `call/N` to its closure, or passes them to its lambda.
fn application(name: &str, args: &[Term], context: &Context) -> Option<Vec<Task>> {
    let ("call", [closure, extra @ ..]) = (name, args) else { return None };
    let run = |goal: Term| Task::Goal(goal, context.clone());
    let apply = |closure: &Term, extra: &[Term]| {
        Term::compound("call", [std::slice::from_ref(closure), extra].concat())
    };
    Some(match closure.as_callable()? {
        (":", [module, inner]) => {
            vec![run(Term::compound(":", [module.clone(), apply(inner, extra)]))]
        }
        (">>", [parameters, body]) => {
            let parameters = match parameters.as_callable() {
                Some(("/", [_, parameters])) => parameters.as_list()?,
                _ => parameters.as_list()?,
            };
            let passed = parameters.iter().zip(extra);
            let passed =
                passed.map(|(&name, value)| Term::compound("=", [name.clone(), value.clone()]));
            let left_over = extra.get(parameters.len()..).unwrap_or_default();
            passed.chain([apply(body, left_over)]).map(run).collect()
        }
        (name, given) => vec![run(Term::callable(name, [given, extra].concat()))],
    })
}
