//! The `?-` examples in comments, held against the answers that are written below them.

use concolog_engine::{End, Goal, Run};
use concolog_explore::{Plan, entered, goals};
use concolog_program::{Program, SourceClause, SourceFile};
use concolog_syntax::{ReadTerm, Reader, Span, writeq};
use concolog_term::{Bindings, Kinds, Term, unifiable};

use super::steadfast::as_text;
use crate::finding::cause_in;
use crate::runner::Runner;
use crate::{Behaviour, Example, Finding, Kind, Place, Replay};

/// A query with the lines below it, and where its first line stands.
fn sessions(file: &SourceFile, comments: impl Iterator<Item = Span>) -> Vec<(String, Span)> {
    let (mut found, mut is_open) = (Vec::<(String, Span)>::new(), false);
    for comment in comments {
        let mut start = comment.start;
        for whole in file.text[comment.range()].split_inclusive('\n') {
            let line = whole.trim().trim_start_matches(['%', '/', '*', '!']).trim();
            let end = start + whole.trim_end().len();
            if let Some(query) = line.strip_prefix("?-") {
                found.push((format!("{query}\n"), Span::new(end - line.len(), end)));
                is_open = true;
            } else if let Some((text, _)) = found
                .last_mut()
                .filter(|_| is_open && !line.is_empty() && !line.starts_with(['=', '`']))
            {
                *text += &format!("{line}\n");
            } else {
                is_open = false;
            }
            start += whole.len();
        }
    }
    found
}

/// The goal, and a test of its first answer: `X = 1, Y = a`, `true` or `false`.
fn read(program: &Program, session: &str) -> Option<(ReadTerm, Term)> {
    let parse = |text: &str| Reader::new(text).next_term(&program.operators, &program.flags)?.ok();
    let query = parse(session)?;
    let rest = session.get(query.span.end..)?.trim_start_matches(['.', ' ', '\n']);
    let is_reply = |line: &&str| {
        ["yes", "true", "no", "false"].contains(&line.trim_end_matches(['.', ';', ' ']))
    };
    let first = rest.lines().next().filter(|_| !rest.contains("..."))?;
    if is_reply(&first) {
        return Some((
            query,
            Term::atom(if first.starts_with(['y', 't']) { "true" } else { "false" }),
        ));
    }
    let lines = Vec::from_iter(rest.lines().take_while(|line| !is_reply(line)));
    // Old top levels put one binding on each line, with no comma.
    let joined = lines.join("\n");
    let both = parse(&format!(
        "({}\n) - ({}\n).",
        &session[query.span.range()].trim_end().trim_end_matches('.'),
        joined.trim_end().trim_end_matches(['.', ';']).split(" ;\n").next()?
    ))?;
    let [goal, answer] = both.term.args() else { return None };
    let answer = if let Some((";", [first, _])) = answer.as_callable() { first } else { answer };
    let is_binding = |it: &&Term| matches!(it.as_callable(), Some(("=", [var, _])) if var.as_var().is_some_and(|var| goal.vars().contains(&var)));
    let answer = answer.conjuncts().iter().all(is_binding).then(|| answer.clone())?;
    Some((ReadTerm { term: goal.clone(), ..both }, answer))
}

/// A top level may write a text in any of its forms, and a float with fewer digits.
fn agrees(goal: &Term, written: &Term, run: &Run) -> bool {
    let Some(answer) = run.answers.first() else { return *written == Term::atom("false") };
    let mut bindings = Bindings::default();
    bindings.unify(
        goal,
        &answer.term.shift_vars(Term::list([goal.clone(), written.clone()]).var_limit()),
    );
    let holds = |binding: &Term| match (bindings.resolve(binding), binding.args()) {
        (Some(pair), [_, _]) => {
            let (actual, expected) = (&pair.args()[0], &pair.args()[1]);
            unifiable(actual, expected)
                || unifiable(&as_text(actual), &as_text(expected))
                || actual.subterms().any(|it| Kinds::of(it) == Kinds::FLOAT)
        }
        _ => *binding != Term::atom("false"),
    };
    written.conjuncts().into_iter().all(holds)
}

fn judge(
    runner: &mut Runner,
    plan: &Plan,
    clause: &SourceClause,
    (session, span): (String, Span),
) -> Option<Finding> {
    let program = plan.program;
    let (query, written) = read(program, &session)?;
    let goal = Goal { module: clause.predicate.module.clone(), term: query.term.clone() };
    let run = runner.run(&goal);
    // An example may count on facts or on predicates that only its text describes.
    let is_alone = !run.unstable
        && !program.unstable
        && run.changes.is_empty()
        && run.wants.is_empty()
        && entered(program, &run).all(|it| !plan.state_readers().contains(&it.label));
    let is_over = !run.answers.is_empty() || run.end == End::Exhausted;
    let first =
        run.observation.calls.first().map(|call| &program.clause(call.predicate).predicate)?;
    let is_plain = run.answers.first().is_none_or(|it| !it.constrained && it.cycles.is_empty());
    if !is_alone || !is_over || !is_plain || agrees(&goal.term, &written, &run) {
        return None;
    }
    let name =
        |var| query.names.iter().find(|it| it.1 == var).map_or("X".into(), |it| it.0.clone());
    let variable_names = (0..goal.term.var_limit()).map(concolog_term::VarId).map(name).collect();
    let (place, behaviour) = (Place { clause: clause.label, span }, Behaviour::of(&run));
    let cause = cause_in(first, &format!("example {}", writeq(&goal.term.normalize_vars())));
    let shown =
        session.get(session.find(".\n")? + 2..)?.split_whitespace().collect::<Vec<_>>().join(" ");
    let finding = Finding::new(
        Kind::Example,
        place,
        cause,
        format!("{first} does not give the answer of its example"),
    )
    .expecting(format!("what the comment says: {shown}"));
    let call = goals::limited(&goal, 1);
    let test =
        if written == Term::atom("false") { goals::not(call) } else { goals::all([call, written]) };
    let replay = Some(Replay { test, ..Replay::of(behaviour.witness(&goal, 1)) });
    Some(Finding { replay, example: Some(Example { goal, variable_names, behaviour }), ..finding })
}

/// Those in the comments before the clauses of the entries.
pub(super) fn findings(runner: &mut Runner, plan: &Plan) -> Vec<Finding> {
    let (program, mut found) = (plan.program, Vec::new());
    let is_checked = |clause: &&SourceClause| {
        program.file(clause.file).root
            && !clause.source.comments.is_empty()
            && plan.owns(&clause.predicate)
            && (plan.by_default || plan.tasks.iter().any(|task| task.predicate == clause.predicate))
    };
    for clause in program.clauses.iter().filter(is_checked) {
        for session in sessions(program.file(clause.file), clause.source.comments.iter().copied()) {
            found.extend(judge(runner, plan, clause, session));
        }
    }
    found
}
