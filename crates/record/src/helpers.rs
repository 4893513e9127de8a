//! The Prolog that gives a test its input and its files, and that takes what it prints.

use std::path::Path;

use concolog_engine::Fixture;
use concolog_program::Program;
use concolog_syntax::parse;
use concolog_term::Term;

/// A paragraph for each predicate: a comment, and one clause.
const TEXT: &str = include_str!("helpers.pl");
/// The fact that `in_directory/2` starts from.
pub const PROGRAM_DIRECTORY: &str = "program_directory";

fn helpers() -> impl Iterator<Item = (&'static str, Term)> {
    TEXT.split("\n\n").filter_map(|text| Some((text.trim_end(), parse(text).ok()?)))
}

fn is_called(clause: &Term, goal: &Term) -> bool {
    clause.args()[0].compare_root(goal).is_eq()
}

/// Whether the goal names a helper.
pub fn is_helper(goal: &Term) -> bool {
    let mut heads = TEXT.lines().filter_map(|line| line.strip_suffix(") :-")?.split_once('('));
    goal.as_callable().is_some_and(|(name, args)| {
        heads.any(|(head, rest)| head == name && rest.split(',').count() == args.len())
    })
}

/// The text of the helpers with these names, and of those that they call.
pub fn definitions(names: &[&str]) -> Vec<&'static str> {
    if names.is_empty() {
        return Vec::new();
    }
    let is_named =
        |clause: &Term| clause.args()[0].as_callable().is_some_and(|it| names.contains(&it.0));
    let named: Vec<Term> = helpers().map(|(_, clause)| clause).filter(is_named).collect();
    let is_needed =
        |clause: &Term| named.iter().flat_map(Term::subterms).any(|goal| is_called(clause, goal));
    helpers().filter(|(_, clause)| is_needed(clause)).map(|(text, _)| text).collect()
}

/// The directory of the program's first file.
pub fn directory_of(program: &Program) -> &Path {
    let parent = program.files.first().and_then(|file| file.path.parent());
    parent.filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The term with the names that its fixtures have in a test.
pub fn named(term: &Term) -> Term {
    term.rewrite(|part| {
        let (fixture, first, second) = Fixture::of(part)?;
        Some(Term::compound(fixture.name(), [first.clone(), named(second)]))
    })
}

/// The term with each fixture spelled out in built-ins, so that it runs with no helper.
pub fn spelled_out(term: &Term, program: &Program) -> Term {
    if !Fixture::occurs_in(term) {
        return term.clone();
    }
    let home = Term::atom(&*directory_of(program).to_string_lossy());
    expand(term, &home, &mut term.var_limit())
}

fn expand(term: &Term, home: &Term, free: &mut u32) -> Term {
    term.rewrite(|part| {
        let (fixture, first, second) = Fixture::of(part)?;
        let call = Term::compound(fixture.name(), [first.clone(), second.clone()]);
        let (_, clause) = helpers().find(|(_, clause)| is_called(clause, &call))?;
        let (offset, [head, body]) = (*free, clause.args()) else { return None };
        *free += clause.var_limit();
        let body = Fixture::private(body).rewrite(|goal| match goal.as_callable()? {
            (PROGRAM_DIRECTORY, [found]) => {
                Some(Term::compound("=", [found.clone(), home.clone()]))
            }
            _ => None,
        });
        let body = body.map_vars(|var| {
            let position = head.args().iter().position(|it| it.as_var() == Some(var));
            position.map_or(Term::var(var.0 + offset), |position| call.args()[position].clone())
        });
        Some(expand(&body, home, free))
    })
}
