//! The likely cause of an error, where the text of the program shows one.

use concolog_arith::Function;
use concolog_program::{CallSite, Program, SourceClause};
use concolog_term::{Term, VarId};

/// The operands of an arithmetic goal.
pub(crate) fn operands(goal: &Term) -> &[Term] {
    match goal.as_callable() {
        Some(
            ("is", [_, operands @ ..])
            | ("<" | ">" | "=<" | ">=" | "=:=" | "=\\=", operands @ [_, _]),
        ) => operands,
        _ => &[],
    }
}

/// The program's own predicate that the goal tries to evaluate.
pub(crate) fn predicate_in_arithmetic(program: &Program, goal: &Term) -> Option<String> {
    let mut parts = operands(goal).iter().flat_map(Term::subterms).filter_map(Term::as_callable);
    let (name, args) = parts.find(|(name, args)| {
        let mut keys = program.clauses.iter().map(|clause| &clause.predicate);
        Function::lookup(name, args.len()).is_none()
            && keys.any(|key| {
                &*key.name == *name && (args.len()..=args.len() + 1).contains(&key.arity)
            })
    })?;
    Some(format!("{name}/{}", args.len()))
}

/// The variable of `N is N + 1` or `append(L, [a], L)`, which would have to hold both the old value and the new.
pub(crate) fn reassigned(goal: &Term) -> Option<VarId> {
    let is_step = |it: &Term| it.as_int().is_some_and(|step| step != 0);
    let adds = |it: &Term| {
        it.as_cons().is_some()
            || matches!(it, Term::Atom(text) | Term::String(text) if !text.is_empty())
    };
    match goal.as_callable()? {
        ("is", [left, sum]) => match sum.as_callable()? {
            ("+" | "-", [own, step]) if own == left && is_step(step) => left.as_var(),
            ("+", [step, own]) if own == left && is_step(step) => left.as_var(),
            _ => None,
        },
        ("succ", [old, new]) if old == new => new.as_var(),
        ("append" | "atom_concat" | "string_concat", [first, second, whole])
            if first == whole && adds(second) || second == whole && adds(first) =>
        {
            whole.as_var()
        }
        ("format", [sink, Term::Atom(text) | Term::String(text), arguments]) => {
            let result = sink.args().first().filter(|it| arguments.list_prefix().0.contains(it))?;
            // With a directive that skips or cuts its argument, the text might come out the same.
            let mut pieces = text.split('~');
            let is_longer =
                !pieces.next()?.is_empty() && pieces.all(|it| it.starts_with(['w', 'a', 'q', 'd']));
            result.as_var().filter(|_| is_longer)
        }
        _ => None,
    }
}

pub(crate) fn name_of(clause: &SourceClause, var: VarId) -> Option<&str> {
    clause.source.names.iter().find(|(_, named)| *named == var).map(|(name, _)| name.as_str())
}

/// The variables that occur once although their names do not say so.
pub(crate) fn singletons(clause: &SourceClause) -> impl Iterator<Item = (&str, VarId)> {
    let is_single =
        |var: VarId| clause.source.term.var_occurrences().filter(|it| *it == var).count() == 1;
    let names = clause.source.names.iter().map(|(name, var)| (name.as_str(), *var));
    names.filter(move |(name, var)| !name.starts_with('_') && is_single(*var))
}

fn nearest<'n>(wrong: &str, names: impl Iterator<Item = &'n str>) -> Option<&'n str> {
    let (wrong_lower, most) = (wrong.to_lowercase(), (wrong.len() / 3).clamp(1, 2));
    let distance = |name: &&str| strsim::damerau_levenshtein(&wrong_lower, &name.to_lowercase());
    names
        .filter(|name| *name != wrong && distance(name) <= most && name.len() > 1)
        .min_by_key(distance)
}

pub(crate) fn of_singleton(clause: &SourceClause, name: &str) -> String {
    let others = clause.source.names.iter().map(|(name, _)| name.as_str());
    let guess = nearest(name, others).map(|other| format!("; did you mean `{other}`?"));
    format!("`{name}` occurs only once in its clause{}", guess.unwrap_or_default())
}

pub(crate) fn of_reassignment(clause: &SourceClause, var: VarId) -> String {
    let name = name_of(clause, var).unwrap_or("X");
    format!(
        "a variable never changes its value, so give the new one another name, such as `{name}1`"
    )
}

pub(crate) fn of_string(text: &str) -> String {
    let text = text.escape_debug();
    format!("\"{text}\" is a string; write `{text}` for a list of codes, or '{text}' for an atom")
}

/// A line that starts as a clause of the predicate would, but has something else for its `:-`.
fn mistyped_neck(program: &Program, name: &str) -> Option<String> {
    let lines = program
        .files
        .iter()
        .flat_map(|file| (1..).zip(file.text.lines()).map(move |it| (file, it)));
    lines.into_iter().find_map(|(file, (number, line))| {
        let rest = line.strip_prefix(name).filter(|rest| rest.starts_with(['(', ' ', ':']))?;
        let after = if rest.starts_with('(') { rest.split_once(')')?.1 } else { rest };
        let after = after.trim_start_matches([')', ' ']);
        let neck: String = after.chars().take_while(|it| ":-=<>;,".contains(*it)).collect();
        (!["", ":-", "-->", "=>", ","].contains(&neck.as_str())).then(|| {
            format!(
                "{}:{number} has `{neck}` where a clause of it would have `:-`",
                file.path.display()
            )
        })
    })
}

fn of_unknown(program: &Program, name: &str, arity: usize) -> Option<String> {
    let keys = || program.clauses.iter().map(|clause| &clause.predicate);
    if let Some(clause) =
        program.clauses.iter().find(|it| &*it.predicate.name == name && it.predicate.arity != arity)
    {
        let key = &clause.predicate;
        return Some(match clause.is_grammar_rule() && key.arity == arity + 2 {
            true => format!("{name}//{arity} is a grammar rule, so call it through phrase/2"),
            false => format!("there is {key}, with another number of arguments"),
        });
    }
    mistyped_neck(program, name).or_else(|| {
        let names = keys().filter(|key| key.arity == arity).map(|key| key.name.as_str());
        nearest(name, names).map(|other| format!("did you mean {other}/{arity}?"))
    })
}

fn of_unbound(program: &Program, site: &CallSite) -> Option<String> {
    let clause = program.clause(site.clause);
    if let Some(var) = reassigned(&site.goal) {
        return Some(of_reassignment(clause, var));
    }
    if let Some((name, _)) = singletons(clause).find(|(_, var)| site.goal.vars().contains(var)) {
        return Some(of_singleton(clause, name));
    }
    let goals = clause.rule.body.conjuncts();
    let (earlier, later) = goals.split_at(goals.iter().position(|goal| **goal == site.goal)?);
    let is_new =
        |var: &VarId| earlier.iter().chain([&&clause.rule.head]).all(|it| !it.vars().contains(var));
    let var = operands(&site.goal).iter().flat_map(Term::vars).find(is_new)?;
    let binder = later[1..].iter().find(|goal| goal.vars().contains(&var))?;
    let binder = program.file(clause.file).excerpt(clause.span_of(binder));
    Some(format!(
        "`{}` is bound only by the later goal `{binder}`, so put that first",
        name_of(clause, var)?
    ))
}

/// `formal` is the first argument of the error that the goal at the site has raised.
pub(crate) fn of_error(program: &Program, site: &CallSite, formal: &Term) -> Option<String> {
    if let Some(name) = predicate_in_arithmetic(program, &site.goal) {
        return Some(format!(
            "{name} is a predicate, and no function: call it first, with an argument for its result"
        ));
    }
    match formal.as_callable()? {
        ("existence_error", [kind, culprit]) if *kind == Term::atom("procedure") => {
            let mut parts = culprit.subterms().filter_map(Term::as_callable);
            let (_, [name, arity]) = parts.find(|(name, _)| *name == "/")? else { return None };
            of_unknown(program, name.as_atom()?, arity.as_int()? as usize)
        }
        ("instantiation_error", _) => of_unbound(program, site),
        ("type_error", [_, culprit @ Term::String(text)]) => {
            site.goal.subterms().any(|it| it == culprit).then(|| of_string(text))
        }
        _ => None,
    }
}
