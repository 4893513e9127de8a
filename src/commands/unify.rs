//! `concolog unify`.

use concolog_paper::{Problem, Search, maximal_unifiers, pos_neg, render_unifier};
use concolog_project::Project;
use concolog_record::notation::{answer_text, term_text};
use concolog_solve::{Solution, selective_unify};
use concolog_syntax::{Operators, ReadFlags, ReadTerm};
use concolog_term::Term;

use crate::arguments::Unify;
use crate::terminal::{print, say};
use crate::{Failure, Verdict};

/// The symbols that one of the paper's algorithms may look at.
const WORK: usize = 20_000_000;

pub fn unify(arguments: &Unify) -> Verdict {
    let (operators, project) =
        (Operators::default(), Project::of_text("".into(), "").with(crate::settings::base(false)));
    let read = |origin: &str, text: &str| {
        project.read_argument(origin, text, &operators, &ReadFlags::default())
    };
    let read_all = |origin: &str, texts: &[String]| {
        texts
            .iter()
            .map(|text| Ok(read(origin, text)?.term))
            .collect::<Result<Vec<Term>, Failure>>()
    };
    let atom = read("ATOM", &arguments.atom)?;
    let variable = |name: &String| {
        let found = atom.names.iter().find(|(known, _)| known.as_str() == name.trim());
        found.map(|(_, var)| *var).ok_or_else(|| {
            Failure::Message(format!(
                "--ground {name}: that is not a variable of {}",
                arguments.atom
            ))
        })
    };
    let problem = Problem {
        atom: atom.term.clone(),
        positive: read_all("--pos", &arguments.positive)?,
        negative: read_all("--neg", &arguments.negative)?,
        ground: arguments.ground.iter().map(variable).collect::<Result<_, _>>()?,
    };
    let result = match () {
        () if arguments.maximal => maximal(&problem, &atom, &operators),
        () if arguments.posneg => match pos_neg(&problem, arguments.depth, WORK) {
            Search::Found(unifier) => Ok(render_unifier(&unifier, &atom.names, &operators)),
            Search::NoneFound => {
                Err("none found: PosNeg is incomplete, so try without --posneg".to_owned())
            }
            Search::OutOfWork => Err("none found within the limit on work".to_owned()),
        },
        () => selective(&problem, &atom, arguments.depth, &operators),
    };
    let (Ok(text) | Err(text)) = &result;
    print(&format!("{text}\n"))?;
    Ok(result.is_ok())
}

fn maximal(problem: &Problem, atom: &ReadTerm, operators: &Operators) -> Result<String, String> {
    let found = maximal_unifiers(&problem.atom, &problem.positive, WORK);
    if !found.complete {
        say("warning: the limit on work was reached, so there may be more");
    }
    let lines: Vec<String> = found
        .unifiers
        .iter()
        .map(|unifier| render_unifier(unifier, &atom.names, operators))
        .collect();
    match (lines.is_empty(), found.complete) {
        (false, _) => Ok(lines.join("\n")),
        (true, true) => {
            Err("unsatisfiable: a positive atom does not unify with the atom".to_owned())
        }
        (true, false) => Err("none found within the limit on work".to_owned()),
    }
}

/// The instance as a term that reads back, and its bindings in a comment.
fn selective(
    problem: &Problem,
    atom: &ReadTerm,
    depth: u32,
    operators: &Operators,
) -> Result<String, String> {
    match selective_unify(
        &problem.atom,
        &problem.positive,
        &problem.negative,
        &problem.ground,
        depth,
    ) {
        Solution::Sat(instances) => {
            let instance = instances.first().unwrap_or(&problem.atom);
            let bindings = answer_text(
                &problem.atom,
                &atom.names,
                &instance.normalize_vars(),
                (&[], &[]),
                operators,
            );
            Ok(format!("{}.  % {bindings}", term_text(instance, operators)))
        }
        Solution::Unsat => Err("unsatisfiable".to_owned()),
        Solution::OutOfBounds => Err(format!("unsatisfiable within depth {depth} (--depth)")),
        Solution::Unknown => Err("none found within the limit on work".to_owned()),
    }
}
