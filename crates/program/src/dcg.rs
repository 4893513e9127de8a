//! Translates grammar rules to clauses, in the shape that SWI-Prolog lists them.

use std::fmt;

use concolog_syntax::writeq;
use concolog_term::Term;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum DcgError {
    NotARule(Term),
    UnboundHead,
    NotCallable(Term),
    NotAList(Term),
    /// The head is a control construct or a list.
    ReservedHead(Term),
}

impl DcgError {
    /// The first argument of the `error/2` term that SWI-Prolog raises.
    pub fn formal(&self) -> Term {
        let type_error = |expected: &str, culprit: &Term| {
            Term::compound("type_error", [Term::atom(expected), culprit.clone()])
        };
        match self {
            DcgError::NotARule(term) => type_error("grammar_rule", term),
            DcgError::UnboundHead => Term::atom("instantiation_error"),
            DcgError::NotCallable(term) => type_error("callable", term),
            DcgError::NotAList(term) => type_error("list_or_partial_list", term),
            DcgError::ReservedHead(head) => Term::compound(
                "permission_error",
                [Term::atom("define"), Term::atom("dcg_nonterminal"), head.clone()],
            ),
        }
    }
}

impl fmt::Display for DcgError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (culprit, complaint) = match self {
            DcgError::UnboundHead => return f.write_str("a grammar rule's head is a variable"),
            DcgError::NotARule(term) => (term, "is not a grammar rule"),
            DcgError::NotCallable(term) => (term, "cannot be a non-terminal"),
            DcgError::NotAList(term) => (term, "is not a list of terminals"),
            DcgError::ReservedHead(term) => (term, "cannot be the head of a grammar rule"),
        };
        write!(f, "`{}` {complaint}", writeq(culprit))
    }
}

impl std::error::Error for DcgError {}

/// Translates `Head --> Body` or `Head ==> Body`. The rule's variables keep their ids, and new ones
/// come after them.
///
/// Terminals that begin the body of `-->` move into the head, where SWI-Prolog indexes on them. A rule
/// with nothing else in its body becomes a fact.
pub fn translate_rule(rule: &Term) -> Result<Term, DcgError> {
    let translated = translate_as_written(rule)?;
    let has_function = |term: &Term| term.subterms().any(Term::is_dict_call);
    let lists = [0, 1].map(|n| Term::var(rule.var_limit() + n));
    Ok(match translated.as_callable() {
        // A function on a dict is evaluated before the terminals are matched.
        Some((":-", [head, body])) if has_function(head) || has_function(body.conjuncts()[0]) => {
            Term::compound(":-", [head.clone(), body.clone()])
        }
        Some((":-", [head, body])) => clause(head.clone(), body, [&lists[0], &lists[1]]),
        _ => translated,
    })
}

/// As `dcg_translate_rule/2`, which leaves the terminals in the body.
pub fn translate_as_written(rule: &Term) -> Result<Term, DcgError> {
    let Some((arrow @ ("-->" | "==>"), [left, body])) = rule.as_callable() else {
        return Err(DcgError::NotARule(rule.clone()));
    };
    let mut next_var = rule.var_limit();
    let (input, rest) = (fresh(&mut next_var), fresh(&mut next_var));
    let (head, pushback, guard) = match left.as_callable() {
        Some((",", [head, guard])) if arrow == "==>" && guard.as_list().is_none() => {
            (head, None, Some(guard))
        }
        Some((",", [head, pushback])) => (head, Some(pushback), None),
        _ => (left, None, None),
    };
    let head = extend_head(head, input.clone(), rest.clone())?;
    let body = match pushback {
        None => translate_body(body, input, rest, &mut next_var)?,
        Some(pushback) => {
            let middle = fresh(&mut next_var);
            conjunction(
                translate_body(body, input, middle.clone(), &mut next_var)?,
                translate_body(pushback, rest, middle, &mut next_var)?,
            )
        }
    };
    let left = guard.into_iter().cloned().fold(head, conjunction);
    Ok(Term::compound(if arrow == "-->" { ":-" } else { "=>" }, [left, body]))
}

/// The goal that holds when `body` spans from the list `input` to the list `rest`.
///
/// New variables take their ids from `next_var`.
pub fn translate_body(
    body: &Term,
    input: Term,
    rest: Term,
    next_var: &mut u32,
) -> Result<Term, DcgError> {
    let tasks = vec![Task::Translate(Part { body, module: None, input, rest })];
    Translator { tasks, goals: Vec::new(), next_var }.run()
}

/// A piece of a body, and the lists that it spans.
#[derive(Clone)]
struct Part<'a> {
    body: &'a Term,
    module: Option<&'a Term>,
    input: Term,
    rest: Term,
}

enum Task<'a> {
    Translate(Part<'a>),
    /// Joins the last two goals with this control construct.
    Join(&'a str),
    /// Negates the last goal, and follows it with this one.
    Negate(Term),
}

struct Translator<'a> {
    tasks: Vec<Task<'a>>,
    goals: Vec<Term>,
    next_var: &'a mut u32,
}

impl<'a> Translator<'a> {
    fn run(mut self) -> Result<Term, DcgError> {
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Translate(part) => self.translate(part)?,
                Task::Join(name) => {
                    let operands = self.goals.split_off(self.goals.len() - 2);
                    self.goals.push(Term::compound(name, operands));
                }
                Task::Negate(then) => {
                    let operand = self.goals.split_off(self.goals.len() - 1);
                    self.goals.push(conjunction(Term::compound(r"\+", operand), then));
                }
            }
        }
        Ok(self.goals.swap_remove(0))
    }

    fn translate(&mut self, part: Part<'a>) -> Result<(), DcgError> {
        match part.body.as_callable() {
            Some((":", [module, body])) => {
                self.tasks.push(Task::Translate(Part { body, module: Some(module), ..part }));
            }
            Some((name @ ("," | "->" | "*->"), [first, second])) => {
                let middle = fresh(self.next_var);
                let first = Part { body: first, rest: middle.clone(), ..part.clone() };
                self.join(name, first, Part { body: second, input: middle, ..part });
            }
            Some((";" | "|", [left, right])) => {
                self.join(";", Part { body: left, ..part.clone() }, Part { body: right, ..part });
            }
            Some((r"\+", [body])) => {
                self.tasks.push(Task::Negate(unification(part.rest.clone(), part.input.clone())));
                self.tasks.push(Task::Translate(Part { body, rest: fresh(self.next_var), ..part }));
            }
            _ => self.goals.push(simple_goal(part)?),
        }
        Ok(())
    }

    fn join(&mut self, name: &'a str, left: Part<'a>, right: Part<'a>) {
        self.tasks.extend([Task::Join(name), Task::Translate(right), Task::Translate(left)]);
    }
}

fn simple_goal(Part { body, module, input, rest }: Part) -> Result<Term, DcgError> {
    let qualify = |goal: Term| match module {
        Some(module) => Term::compound(":", [module.clone(), goal]),
        None => goal,
    };
    Ok(match (body, body.as_callable()) {
        (Term::Var(_), _) => Term::compound("phrase", [qualify(body.clone()), input, rest]),
        (Term::String(text), _) => {
            let codes = text.chars().map(|c| Term::int(u32::from(c).into()));
            unification(input, Term::partial_list(codes, rest))
        }
        (Term::Nil, _) | (_, Some(("[|]", [_, _]))) => terminals(body, input, rest)?,
        // The rest is unified last, so that a caller's expectation cannot bypass a cut.
        (Term::Atom(_), Some(("!", []))) => conjunction(body.clone(), unification(rest, input)),
        (Term::Atom(_), Some(("{}", []))) => unification(input, rest),
        (_, Some(("{}", [goal]))) => conjunction(qualify(goal.clone()), unification(rest, input)),
        _ => qualify(extend(body, input, rest)?),
    })
}

fn terminals(list: &Term, input: Term, rest: Term) -> Result<Term, DcgError> {
    match list.list_prefix() {
        (items, Term::Nil) => {
            Ok(unification(input, Term::partial_list(items.into_iter().cloned(), rest)))
        }
        (_, Term::Var(_)) => Ok(Term::compound("$append", [list.clone(), rest, input])),
        _ => Err(DcgError::NotAList(list.clone())),
    }
}

fn extend_head(mut head: &Term, input: Term, rest: Term) -> Result<Term, DcgError> {
    let mut module = None;
    while let Some((":", [qualifier, inner])) = head.as_callable() {
        (module, head) = (Some(qualifier), inner);
    }
    let extended = match head.as_callable() {
        _ if head.as_var().is_some() => return Err(DcgError::UnboundHead),
        Some(
            ("," | ";" | "|" | "->" | "*->" | "-->" | "[|]", [_, _])
            | (r"\+" | "{}", [_])
            | ("!" | "{}", []),
        ) => return Err(DcgError::ReservedHead(head.clone())),
        _ => extend(head, input, rest)?,
    };
    Ok(module
        .into_iter()
        .fold(extended, |head, module| Term::compound(":", [module.clone(), head])))
}

fn extend(non_terminal: &Term, input: Term, rest: Term) -> Result<Term, DcgError> {
    let (name, args) =
        non_terminal.as_callable().ok_or_else(|| DcgError::NotCallable(non_terminal.clone()))?;
    Ok(Term::compound(name, [args, &[input, rest]].concat()))
}

/// Builds the clause, moving into its head the leading goals that give `lists` their first cells.
fn clause(mut head: Term, body: &Term, lists: [&Term; 2]) -> Term {
    let mut goals = Vec::new();
    let mut is_leading = true;
    for goal in body.conjuncts() {
        match goal.as_callable() {
            Some(("=", [list, cells])) if is_leading && lists.contains(&list) => {
                if cells.as_cons().is_some() {
                    head = head.rewrite(|term| (term == list).then(|| cells.clone()));
                    continue;
                }
            }
            _ => is_leading = false,
        }
        goals.push(goal.clone());
    }
    match goals.into_iter().rev().reduce(|rest, goal| conjunction(goal, rest)) {
        Some(body) => Term::compound(":-", [head, body]),
        None => head,
    }
}

fn fresh(next_var: &mut u32) -> Term {
    *next_var += 1;
    Term::var(*next_var - 1)
}

fn conjunction(first: Term, second: Term) -> Term {
    Term::compound(",", [first, second])
}

fn unification(left: Term, right: Term) -> Term {
    Term::compound("=", [left, right])
}
