//! What a call is given besides its arguments: standard input, streams and files.

use concolog_constraint::Input;
use concolog_engine::{End, Fixture, Reading, Run, Stop, Want};
use concolog_program::Program;
use concolog_term::{Atom, Kinds, Term, Type};

use crate::{Found, Subject, Target, goals};

/// A program that makes up its file names could ask for any number of them.
const MAX_FILES: usize = 3;
const MAX_NEEDS: usize = 12;

/// What a run has lacked, in terms of its subject. Arguments are known by their position in the call.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Need {
    Input(Reading),
    Stream { argument: usize, writes: bool },
    FileArgument { argument: usize, writes: bool },
    File { name: Atom, writes: bool },
    TermsIn(Atom),
    Directory(Atom),
}

fn text_of(term: &Term) -> Option<&Atom> {
    if let Term::Atom(text) | Term::String(text) = term { Some(text) } else { None }
}

/// Whether a file of this name can be made in a temporary directory.
fn is_local(name: &str) -> bool {
    let is_plain = |part: &str| {
        !["", ".."].contains(&part) && part.bytes().all(|it| (b' '..b'~').contains(&it))
    };
    name.split('/').all(is_plain) && !name.ends_with('.') && !name.contains('\\')
}

/// Whether the run shows only that it was not given its input. It is then neither a test nor a finding.
pub fn lacks_input(run: &Run, values: &[Term]) -> bool {
    let culprits = match &run.end {
        End::Error(ball) => ball.args().first().map_or(&[][..], Term::args),
        _ => &[],
    };
    let is_blocked = matches!(run.end, End::Stopped(Stop::Blocked(_)));
    run.wants.iter().any(|want| match want {
        Want::MoreInput => true,
        Want::Stream { given, .. } => values.contains(given) && culprits.contains(given),
        Want::File { name: Term::Var(_), .. } | Want::TermsIn(_) => false,
        Want::File { name, .. } => {
            let can_be_given =
                values.contains(name) || text_of(name).is_some_and(|name| is_local(name));
            (is_missing_file(run) || (is_blocked && can_be_given && !is_halt(run)))
                && run.wants.last() == Some(want)
        }
        Want::Input(_) => is_blocked && !is_halt(run),
        Want::Directory(_) => is_blocked,
    })
}

fn is_halt(run: &Run) -> bool {
    matches!(&run.end, End::Stopped(Stop::Blocked(name)) if name.starts_with("halt/"))
}

/// Whether the run ended in the error for a file that is not there.
fn is_missing_file(run: &Run) -> bool {
    let End::Error(ball) = &run.end else { return false };
    let Some(("existence_error", [kind, _])) = ball.args().first().and_then(Term::as_callable)
    else {
        return false;
    };
    kind.as_atom().is_some_and(|kind| ["source_sink", "file", "directory"].contains(&kind.as_str()))
}

/// What the runs of one subject have lacked.
#[derive(Default)]
pub(crate) struct Lacks {
    pub needs: Vec<Need>,
    /// The files that the program's text names, and for want of which a run has ended.
    pub files: Vec<String>,
}

impl Lacks {
    pub fn note(
        &mut self,
        program: &Program,
        subject: &Subject,
        Found { run, values, .. }: &Found,
    ) {
        for want in &run.wants {
            for need in Need::of(want, subject, values) {
                if !self.needs.contains(&need) && self.needs.len() < MAX_NEEDS {
                    self.needs.push(need);
                }
            }
        }
        let Some(Want::File { name, writes: false }) = run.wants.last() else { return };
        let Some(name) =
            text_of(name).filter(|it| !self.files.iter().any(|known| known == it.as_str()))
        else {
            return;
        };
        let is_outside = matches!(run.end, End::Stopped(Stop::Blocked(_))) && !is_local(name);
        let is_given =
            || values.iter().flat_map(Term::subterms).any(|it| text_of(it) == Some(name));
        let is_named = || {
            let mut parts = program
                .clauses
                .iter()
                .flat_map(|clause| [&clause.rule.head, &clause.rule.body])
                .flat_map(Term::subterms);
            parts.any(|it| text_of(it) == Some(name))
        };
        let is_in_project = run.wants.iter().any(|it| matches!(it, Want::Directory(_)));
        if (is_outside || is_missing_file(run)) && !is_in_project && !is_given() && is_named() {
            self.files.push(name.to_string());
        }
    }
}

impl Need {
    fn of(want: &Want, subject: &Subject, values: &[Term]) -> Vec<Need> {
        let argument_that_is = |culprit: &Term| {
            let is_it = |value: &Term| {
                value == culprit || text_of(value).is_some_and(|it| Some(it) == text_of(culprit))
            };
            let arguments = 0..subject.signature.entry.arguments.len();
            let found = arguments
                .filter(|&it| subject.input_at(it).is_some_and(|input| is_it(&values[input])));
            found.collect::<Vec<usize>>()
        };
        match want {
            Want::Input(reading) => vec![Need::Input(*reading)],
            Want::TermsIn(name) => vec![Need::TermsIn(name.clone())],
            Want::Directory(directory) => vec![Need::Directory(directory.clone())],
            Want::MoreInput => Vec::new(),
            // Where two arguments have the same value, another run will tell them apart.
            Want::Stream { given, writes } => match argument_that_is(given)[..] {
                [argument] => {
                    let ways =
                        [false, true].into_iter().filter(|way| writes.is_none_or(|it| it == *way));
                    ways.map(|writes| Need::Stream { argument, writes }).collect()
                }
                _ => Vec::new(),
            },
            &Want::File { ref name, writes } => {
                match (&argument_that_is(name)[..], text_of(name)) {
                    (&[argument], _) => vec![Need::FileArgument { argument, writes }],
                    ([], Some(name)) if is_local(name) => {
                        vec![Need::File { name: name.clone(), writes }]
                    }
                    _ => Vec::new(),
                }
            }
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
enum Place {
    #[default]
    Unknown,
    /// A directory of the project, relative to the program's.
    Project(Atom),
    Temporary(Files),
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Files {
    given: Vec<(Atom, Reading)>,
    /// What they hold afterwards is an output.
    written: Vec<Atom>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Supplies {
    input: Option<Reading>,
    /// The arguments that are the names of streams and files.
    arguments: Vec<(usize, Atom)>,
    place: Place,
}

fn content(reading: Reading) -> Input {
    let kind = match reading {
        Reading::Text => Type::Kinds(Kinds::STRING),
        Reading::Terms => Type::List(Type::ANY.into()),
    };
    Input { ground: true, declared: kind.clone(), preferred: kind }
}

impl Supplies {
    /// With the need met too. Gives `None` if that would take back what is supplied already.
    pub fn with(&self, need: &Need) -> Option<Supplies> {
        let mut more = self.clone();
        let is_free = |argument: &usize| self.arguments.iter().all(|(other, _)| other != argument);
        match need {
            Need::Input(reading) if self.input.is_none_or(|it| it == *reading) => {
                more.input = Some(*reading)
            }
            Need::Stream { argument, writes } if is_free(argument) => {
                more.arguments.push((
                    *argument,
                    if *writes { "current_output" } else { "user_input" }.into(),
                ));
            }
            Need::FileArgument { argument, writes } if is_free(argument) => {
                let stem = if *writes { "output" } else { "input" };
                let earlier =
                    self.arguments.iter().filter(|(_, name)| name.starts_with(stem)).count();
                let number = if earlier == 0 { String::new() } else { (earlier + 1).to_string() };
                more.arguments.push((*argument, format!("{stem}{number}.txt").into()));
                more.temporary()?;
            }
            Need::File { .. } if self.place == Place::Unknown => _ = more.temporary(),
            Need::File { name, writes } => {
                let Files { given, written } = more.temporary()?;
                let is_new = given.iter().all(|(other, _)| other != name);
                match writes {
                    true if written.len() < MAX_FILES && !written.contains(name) => {
                        written.push(name.clone())
                    }
                    false if given.len() < MAX_FILES && is_new => {
                        given.push((name.clone(), Reading::Text))
                    }
                    _ => {}
                }
            }
            Need::TermsIn(name) => {
                more.temporary()?.given.iter_mut().find(|it| it.0 == *name)?.1 = Reading::Terms
            }
            Need::Directory(path) if self.place == Place::Unknown => {
                more.place = Place::Project(path.clone())
            }
            _ => return None,
        }
        Some(more)
    }

    /// Where standard input turns out to be read in the other way too.
    pub fn with_other_input(&self, need: &Need) -> Option<Supplies> {
        let Need::Input(reading) = need else { return None };
        Some(Supplies { input: Some(*reading), ..self.clone() })
    }

    pub fn is_in_project(&self) -> bool {
        matches!(self.place, Place::Project(_))
    }

    fn temporary(&mut self) -> Option<&mut Files> {
        if self.place == Place::Unknown {
            self.place = Place::Temporary(Files::default());
        }
        if let Place::Temporary(files) = &mut self.place { Some(files) } else { None }
    }

    /// The target of a subject that has had nothing supplied, with all this around its call.
    pub fn around(&self, subject: &Subject) -> Target {
        let plain = &subject.target;
        let mut holes = Vec::new();
        let mut hole = |input: Option<Input>, name: &str| {
            holes.push((input, Atom::new(name)));
            Term::var((plain.names.len() + holes.len()) as u32 - 1)
        };
        let mut call = plain.template.map_vars(|var| {
            let named =
                self.arguments.iter().find(|(it, _)| subject.input_at(*it) == Some(var.index()));
            named.map_or(Term::Var(var), |(_, name)| {
                let (atom, string) = (Term::atom(name), Term::string(name.as_str()));
                let declared = &plain.inputs[var.index()].declared;
                if !declared.admits(&atom) && declared.admits(&string) { string } else { atom }
            })
        });
        if let Some(reading) = self.input {
            let (fixture, name) = match reading {
                Reading::Text => (Fixture::Input, "Input"),
                Reading::Terms => (Fixture::Answers, "Answers"),
            };
            call = fixture.call(hole(Some(content(reading)), name), call);
        }
        match &self.place {
            Place::Unknown => {}
            Place::Project(directory) => {
                call = Fixture::Directory.call(Term::atom(directory), call)
            }
            Place::Temporary(Files { given, written }) => {
                for name in written {
                    call = goals::all([
                        call,
                        Fixture::FileText.call(Term::atom(name), hole(None, "Written")),
                    ]);
                }
                let file = |(name, reading): &(Atom, Reading)| {
                    Term::compound("-", [Term::atom(name), hole(Some(content(*reading)), "File")])
                };
                call = Fixture::Files
                    .call(Term::list(given.iter().map(file).collect::<Vec<_>>()), call);
            }
        }
        plain.rebuilt(&call, holes)
    }

    /// For each input of [`Supplies::around`], the subject's own that it is, or how it is read.
    pub fn origins(&self, subject: &Subject) -> Vec<Result<usize, Reading>> {
        let is_own = |input: &usize| {
            self.arguments.iter().all(|(it, _)| subject.input_at(*it) != Some(*input))
        };
        let files =
            if let Place::Temporary(Files { given, .. }) = &self.place { &given[..] } else { &[] };
        let contents = self.input.into_iter().chain(files.iter().map(|(_, reading)| *reading));
        (0..subject.target.inputs.len()).filter(is_own).map(Ok).chain(contents.map(Err)).collect()
    }
}
