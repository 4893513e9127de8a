//! The suite as a plunit file.

mod clause;
mod findings;
mod revision;

use std::fmt::Write;
use std::path::Path;

use concolog_engine::Fixture;
use concolog_explore::Shard;
use concolog_program::{PredicateKey, Program, SearchPath};
use concolog_suite::authorship::{Authorship, FORMAT, TITLE, Tested};
use concolog_suite::{LABELLING_BOUND, Suite, Test, Undo};
use concolog_syntax::{WriteOptions, quote_atom, write_term};
use concolog_term::{Atom, Term};

use clause::{Helper, TestClause};
use concolog_record::helpers::{self, PROGRAM_DIRECTORY};
use concolog_record::notation::{Notation, ended, name_all};
pub use findings::{of_findings, replay_script};
pub use revision::{Revision, failure_line};

const PURPOSE: &str =
    "It records what the program does today, so check that this is what it should do.";
const ON_CHECKSUMS: &str = "Edit it freely: an update leaves alone what does not match a checksum.";

/// In any supported version.
const PLUNIT_EXPORTS: [(&str, usize); 12] = [
    ("begin_tests", 1),
    ("begin_tests", 2),
    ("current_test", 5),
    ("current_test_unit", 2),
    ("end_tests", 1),
    ("load_test_files", 1),
    ("run_tests", 0),
    ("run_tests", 1),
    ("run_tests", 2),
    ("running_tests", 0),
    ("set_test_options", 1),
    ("test_report", 1),
];

const CLOSE_TO: &str = "\
% The same term, but for rounding in its floats.
close_to(X, Y) :-
    (   X =@= Y
    ->  true
    ;   float(X)
    ->  float(Y),
        abs(X - Y) =< 1.0e-9 * max(abs(X), abs(Y)) + 1.0e-12
    ;   compound(X),
        compound(Y),
        compound_name_arity(X, Name, Arity),
        compound_name_arity(Y, Name, Arity),
        forall(arg(N, X, A), (arg(N, Y, B), close_to(A, B)))
    ).
";

fn labelled() -> String {
    format!(
        "\
% The solutions of a goal and of the constraints that it leaves. They do not
% depend on how much the solver has found out before labelling.
labelled(Goal) :-
    call_residue_vars(Goal, Hidden),
    term_variables(Goal, Shown),
    label_constrained(Shown),
    once(label_constrained(Hidden)).

label_constrained(Terms) :-
    include(clpfd:fd_var, Terms, Variables),
    maplist(bound_domain, Variables),
    clpfd:label(Variables).

bound_domain(Variable) :-
    (   clpfd:fd_size(Variable, sup)
    ->  clpfd:in(Variable, '..'(-{LABELLING_BOUND}, {LABELLING_BOUND}))
    ;   true
    ).
"
    )
}

/// Where the suite is going.
pub struct Layout<'l> {
    /// The suite's own file name, if it has one.
    pub file_name: Option<&'l str>,
    /// The path by which the suite is to find one of the program's files or directories.
    pub path_of: &'l dyn Fn(&Path) -> String,
}

pub struct Plunit {
    pub text: String,
    /// The line on which each of the suite's tests starts, in their order in the suite.
    pub lines: Vec<usize>,
    /// The bytes before the first unit.
    pub header_length: usize,
}

/// The text so far, and how many lines it has.
#[derive(Default)]
struct Page {
    text: String,
    lines: usize,
}

impl Page {
    fn add(&mut self, text: &str) {
        self.lines += text.bytes().filter(|&byte| byte == b'\n').count();
        self.text.push_str(text);
    }
}

/// Text that is safe in a line comment.
fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}

pub fn of_suite(program: &Program, suite: &Suite, layout: &Layout) -> Plunit {
    let mut page = Page::default();
    let header = header(program, layout, &format!("{PURPOSE}\n% {ON_CHECKSUMS}"));
    page.add(&Authorship::default().with_checksums(&header, program));
    let header_length = page.text.len();
    // No two units may have one name, even in files that are only loaded together.
    let shard = Some(suite.shard)
        .filter(|shard| *shard != Shard::WHOLE)
        .map(|shard| format!(", shard {shard}"));
    let suffix = shard.unwrap_or_default()
        + &suite.part.map(|part| format!(", part {part}")).unwrap_or_default();
    let entries = &suite.entries;
    let tests: Vec<(&PredicateKey, &Test)> = entries
        .iter()
        .flat_map(|entry| entry.tests.iter().map(|test| (&entry.signature.predicate, test)))
        .collect();
    let mut lines = vec![0; tests.len()];
    let mut done: Vec<&PredicateKey> = Vec::new();
    for key in entries.iter().map(|entry| &entry.signature.predicate) {
        if done.contains(&key) {
            continue;
        }
        let is_ambiguous =
            done.iter().any(|other| (&other.name, other.arity) == (&key.name, key.arity));
        done.push(key);
        let name = format!(
            "{}{}/{}{suffix}",
            if is_ambiguous { format!("{}:", key.module) } else { String::new() },
            key.name,
            key.arity
        );
        let modes = entries
            .iter()
            .filter(|entry| entry.signature.predicate == *key)
            .map(|entry| entry.signature.to_string());
        let modes = one_line(&modes.collect::<Vec<_>>().join(" and "));
        for (well_typed, name, comment) in [
            (true, name.clone(), format!("Called as {modes}.")),
            (
                false,
                format!("{name} on unexpected input"),
                "Inputs that are not of the expected types.".to_owned(),
            ),
        ] {
            let members = (0..tests.len())
                .filter(|&n| tests[n].0 == key && tests[n].1.well_typed == well_typed);
            let members: Vec<(usize, &Test)> = members.map(|n| (n, tests[n].1)).collect();
            let name = free_name(&name, &suite.taken_units);
            let mut unit = Page { text: String::new(), lines: page.lines };
            write_unit(
                &mut unit,
                (program, &suite.undo, layout),
                (&name, &comment),
                &members,
                &mut lines,
            );
            page.add(&Authorship::default().with_checksums(&unit.text, program));
        }
    }
    if suite.part.is_none() {
        page.add(&Tested::default().now(tests.len(), program, &suite.coverage(program)).comment());
    }
    Plunit { text: page.text, lines, header_length }
}

fn free_name(name: &str, taken: &[Atom]) -> String {
    let mut names = std::iter::once(name.to_owned()).chain((2..).map(|n| format!("{name} ({n})")));
    names.find(|name| taken.iter().all(|other| other.as_str() != name)).unwrap_or_default()
}

/// Whether the program has taken a name that plunit exports, in the module `user`.
fn has_taken(program: &Program, name: &str) -> bool {
    let exports = program.files.iter().flat_map(|file| &file.module).flat_map(|(_, keys)| keys);
    let defined = program.clauses.iter().map(|clause| &clause.predicate);
    let mut keys = exports.chain(defined.filter(|key| &*key.module == "user"));
    keys.any(|key| &*key.name == name && PLUNIT_EXPORTS.contains(&(name, key.arity)))
}

/// The name by which a suite calls one of plunit's predicates.
fn plunit_name(program: &Program, name: &str) -> String {
    if has_taken(program, name) { format!("plunit:{name}") } else { name.to_owned() }
}

fn plunit_import(program: &Program) -> String {
    if PLUNIT_EXPORTS.iter().all(|(name, _)| !has_taken(program, name)) {
        return "library(plunit)".to_owned();
    }
    let free = ["begin_tests", "end_tests"].into_iter().filter(|name| !has_taken(program, name));
    let free: Vec<String> = free.map(|name| format!("{name}/1")).collect();
    format!("library(plunit), [{}]", free.join(", "))
}

/// All that comes before the tests. `purpose` is a sentence for its comment.
fn header(program: &Program, layout: &Layout, purpose: &str) -> String {
    let roots = || program.files.iter().filter(|file| file.root && !file.suite);
    let names: Vec<_> = roots()
        .filter_map(|file| file.path.file_name())
        .map(|name| name.to_string_lossy())
        .collect();
    let mut text = format!("{TITLE}{FORMAT}, for {}.\n", one_line(&names.join(", ")));
    let _ = writeln!(text, "% {purpose}");
    if let Some(name) = layout
        .file_name
        .filter(|name| name.chars().all(|c| c.is_alphanumeric() || "._-".contains(c)))
    {
        // SWI-Prolog would start a script's main goal after the tests, unless it has halted by then.
        let halt = if program.main_goals.is_empty() { "-t halt" } else { "-g halt" };
        let run = plunit_name(program, "run_tests");
        let _ = writeln!(text, "% Run it with: swipl -g {run} {halt} {name}");
    }
    for library in &program.foreign_libraries {
        let _ = writeln!(text, "% It needs {library}, which SWI-Prolog does not come with.");
    }
    text.push_str("\n:- encoding(utf8).\n:- set_prolog_flag(double_quotes, string).\n");
    let _ = writeln!(text, ":- use_module({}).", plunit_import(program));
    text.push_str(&library_directives(program, layout));
    if !program.halting_directives.is_empty() {
        text.push_str("% The program is loaded without what would keep the tests from running.\n");
    }
    for directive in &program.halting_directives {
        let hook = Term::compound("term_expansion", [directive.clone(), Term::Nil]);
        let clause = Term::compound(":", [Term::atom("user"), hook]);
        text.push_str(&Notation::portable(program).sentence(&clause));
    }
    for file in roots() {
        let path = (layout.path_of)(&file.path);
        let _ = if file.needs_declaration {
            writeln!(
                text,
                ":- load_files({}, [if(not_loaded), encoding({})]).",
                quote_atom(&path),
                file.encoding.prolog_name()
            )
        } else {
            writeln!(text, ":- ensure_loaded({}).", quote_atom(&path))
        };
    }
    text
}

/// They let SWI-Prolog find the pack's files and those of `-p`, ahead of any installed copy.
fn library_directives(program: &Program, layout: &Layout) -> String {
    let directive = |path: &SearchPath| {
        let directory = (layout.path_of)(&path.directory);
        let (alias, quoted) = (quote_atom(&path.alias), quote_atom(&directory));
        if Path::new(&directory).is_absolute() {
            return format!(":- asserta(user:file_search_path({alias}, {quoted})).\n");
        }
        format!(
            ":- prolog_load_context(directory, Here),
   atomic_list_concat([Here, {quoted}], /, Library),
   asserta(user:file_search_path({alias}, Library)).\n"
        )
    };
    program.search_paths.iter().rev().map(directive).collect()
}

/// It lets a test find the project's files from any working directory.
fn program_directory(program: &Program, layout: &Layout) -> String {
    let directory = (layout.path_of)(helpers::directory_of(program));
    let quoted = quote_atom(if directory.is_empty() { "." } else { &directory });
    if Path::new(&directory).is_absolute() {
        return format!(":- assertz({PROGRAM_DIRECTORY}({quoted})).\n");
    }
    format!(
        ":- prolog_load_context(directory, Here),
   atomic_list_concat([Here, {quoted}], /, Directory),
   assertz({PROGRAM_DIRECTORY}(Directory)).\n"
    )
}

fn write_unit(
    page: &mut Page,
    (program, undo, layout): (&Program, &Undo, &Layout),
    (name, comment): (&str, &str),
    members: &[(usize, &Test)],
    lines: &mut [usize],
) {
    if members.is_empty() {
        return;
    }
    let notation = Notation::of(program);
    let clauses: Vec<TestClause> =
        members.iter().map(|(_, test)| TestClause::of(test, &notation)).collect();
    let needs = |helper: Helper| clauses.iter().any(|clause| clause.helpers.contains(&helper));
    let [begin, end] = ["begin_tests", "end_tests"].map(|it| plunit_name(program, it));
    page.add(&format!("\n% {comment}\n:- {begin}({}).\n", quote_atom(name)));
    if needs(Helper::Limit) {
        page.add(":- use_module(library(solution_sequences), [limit/2]).\n");
    }
    if needs(Helper::Labelled) {
        page.add(":- use_module(library(apply), [include/3, maplist/2]).\n");
    }
    if needs(Helper::Named(Fixture::Directory.name())) {
        page.add(&program_directory(program, layout));
    }
    for ((position, _), clause) in members.iter().zip(&clauses) {
        page.add("\n");
        lines[*position] = page.lines + 1;
        page.add(&clause.text(&notation));
    }
    if needs(Helper::ResetState) {
        page.add(&reset_state(undo, members, &notation));
    }
    if needs(Helper::Labelled) {
        page.add(&format!("\n{}", labelled()));
    }
    if needs(Helper::CloseTo) {
        page.add(&format!("\n{CLOSE_TO}"));
    }
    let named =
        clauses.iter().flat_map(|clause| &clause.helpers).filter_map(|helper| match helper {
            Helper::Named(name) => Some(*name),
            _ => None,
        });
    for text in helpers::definitions(&named.collect::<Vec<_>>()) {
        page.add(&format!("\n{text}\n"));
    }
    page.add(&format!("\n:- {end}({}).\n", quote_atom(name)));
}

fn reset_state(undo: &Undo, members: &[(usize, &Test)], notation: &Notation) -> String {
    let needed = undo.after(members.iter().map(|(_, test)| *test));
    let mut offset = 0;
    let apart = needed.into_iter().flatten().map(|goal| {
        offset += goal.var_limit();
        goal.shift_vars(offset - goal.var_limit())
    });
    let mut goals: Vec<Term> = apart.collect();
    if goals.is_empty() {
        goals.push(Term::atom("true"));
    }
    let options = WriteOptions {
        variable_names: name_all(&Term::list(goals.clone()), &[], false),
        priority: 999,
        ..WriteOptions::listing()
    };
    let goals: Vec<String> =
        goals.iter().map(|goal| write_term(goal, &notation.operators, &options)).collect();
    ended(format!(
        "\n% Puts back the state that the program has when it is loaded.\nreset_state :-\n    {}",
        goals.join(",\n    ")
    ))
}
