//! A loaded program: the user's files and their labelled clauses.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use concolog_syntax::{Encoding, LineIndex, Operators, ReadFlags, ReadTerm, Span, quote_atom};
use concolog_term::{Atom, Term};

use crate::{Dialect, Entry, SearchPath};

/// Where source text comes from. Nothing below the command line touches the disk itself.
pub trait Sources: Send + Sync {
    fn read(&self, path: &Path) -> std::io::Result<Vec<u8>>;

    /// The path with its symbolic links followed.
    fn follow(&self, path: &Path) -> PathBuf {
        path.to_owned()
    }
}

/// Source files held in memory.
impl Sources for Vec<(PathBuf, String)> {
    fn read(&self, path: &Path) -> std::io::Result<Vec<u8>> {
        let found = self.iter().find(|(name, _)| name == path);
        found
            .map(|(_, text)| text.clone().into_bytes())
            .ok_or_else(|| std::io::ErrorKind::NotFound.into())
    }
}

/// An index into [`Program::files`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(pub u32);

/// The number of one of the user's clauses. Labels count from 1 in the order of loading.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Label(pub u32);

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PredicateKey {
    pub module: Atom,
    pub name: Atom,
    pub arity: usize,
}

impl fmt::Display for PredicateKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", quote_atom(&self.name), self.arity)
    }
}

#[derive(Clone)]
pub struct SourceFile {
    pub path: PathBuf,
    pub text: String,
    pub lines: LineIndex,
    pub encoding: Encoding,
    /// SWI-Prolog has to be told the encoding.
    pub needs_declaration: bool,
    /// The user named it. Other files were loaded by these.
    pub root: bool,
    /// It is a suite of tests, or only a suite loads it. It has no labelled clauses.
    pub suite: bool,
    /// The name in its module header, and the predicates that this exports.
    pub module: Option<(Atom, Vec<PredicateKey>)>,
    /// The modes in its comments and `mode` directives.
    pub declarations: Vec<Entry>,
    /// The goals after `?-` in its comments.
    pub examples: Vec<Term>,
}

impl SourceFile {
    const MAX_EXCERPT: usize = 48;

    /// Source text on one line, cut short if it is long.
    pub fn excerpt(&self, span: Span) -> String {
        let words = self.text.get(span.range()).unwrap_or_default().split_whitespace();
        let text = words
            .take(Self::MAX_EXCERPT)
            .collect::<Vec<_>>()
            .join(" ")
            .replace(char::is_control, "?");
        match text.char_indices().nth(Self::MAX_EXCERPT) {
            Some((end, _)) => format!("{}...", text[..end].trim_end()),
            None => text,
        }
    }
}

/// A clause after expansion.
#[derive(Clone, Debug)]
pub struct Rule {
    pub head: Term,
    /// The guard of a `=>` rule, which is `true` if none was written.
    pub guard: Option<Term>,
    pub body: Term,
}

impl Rule {
    pub fn from_term(clause: &Term) -> Rule {
        let always = Term::atom("true");
        let (head, guard, body) = match clause.as_callable() {
            Some((":-", [head, body])) => (head, None, body),
            Some(("=>", [left, body])) => match left.as_callable() {
                Some((",", [head, guard])) => (head, Some(guard), body),
                _ => (left, Some(&always), body),
            },
            _ => (clause, None, &always),
        };
        Rule { head: head.clone(), guard: guard.cloned(), body: body.clone() }
    }
}

#[derive(Clone)]
pub struct SourceClause {
    pub label: Label,
    pub predicate: PredicateKey,
    pub file: FileId,
    pub rule: Rule,
    /// The term that it was expanded from.
    pub source: ReadTerm,
    /// The clauses of a dynamic predicate are data, and do not count as coverage.
    pub dynamic: bool,
}

impl SourceClause {
    pub fn is_grammar_rule(&self) -> bool {
        matches!(self.source.term.as_callable(), Some(("-->" | "==>", [_, _])))
    }

    /// Where the head was written.
    pub fn head_span(&self) -> Span {
        let has_neck =
            matches!(self.source.term.as_callable(), Some((":-" | "=>" | "-->" | "==>", [_, _])));
        self.source.positions.get(usize::from(has_neck)).copied().unwrap_or(self.source.span)
    }

    /// Where the head or goal was written that holds `span`. If none does, that is the head.
    pub fn goal_around(&self, span: Span) -> Span {
        let is_control = |term: &Term| {
            matches!(
                term.as_callable(),
                Some(
                    (":-" | "=>" | "-->" | "==>" | "," | ";" | "->" | "*->", [_, _]) | ("{}", [_])
                )
            )
        };
        let mut parts = self.source.term.subterms().zip(&self.source.positions);
        let outermost = parts.find(|(term, place)| {
            !is_control(term) && place.start <= span.start && span.end <= place.end
        });
        outermost.map_or_else(|| self.head_span(), |(_, place)| *place)
    }

    /// Where a goal of the rule was written. For one that expansion made, that is the whole clause.
    pub fn span_of(&self, goal: &Term) -> Span {
        let is_goal = |term: &Term| match (term, goal) {
            (Term::Compound(term), Term::Compound(goal)) => term.address() == goal.address(),
            _ => term == goal,
        };
        // The translation of a grammar rule has added two arguments to each non-terminal.
        let written =
            goal.as_callable().filter(|(_, args)| self.is_grammar_rule() && args.len() >= 2);
        let written = written.map(|(name, args)| (name, &args[..args.len() - 2]));
        let in_body =
            |(n, term): (usize, &Term)| n > 1 && written.is_some() && term.as_callable() == written;
        let subterms = || self.source.term.subterms();
        let has_calls = || subterms().any(Term::is_dict_call);
        let position = subterms()
            .position(is_goal)
            .or_else(|| subterms().enumerate().position(in_body))
            .or_else(|| has_calls().then(|| subterms().position(|term| became(term, goal)))?);
        position
            .and_then(|position| self.source.positions.get(position).copied())
            .unwrap_or(self.source.span)
    }
}

/// Whether expanding the functional notation in `written` can give `goal`.
fn became(written: &Term, goal: &Term) -> bool {
    let mut pending = match (written.as_callable(), goal.as_callable()) {
        (Some((".", parts @ [_, _])), Some((".", args @ [_, _, _]))) => {
            Vec::from_iter(parts.iter().zip(args))
        }
        _ => vec![(written, goal)],
    };
    while let Some((written, goal)) = pending.pop() {
        if written.is_dict_call() && goal.as_var().is_some() {
            continue;
        }
        if written.compare_root(goal).is_ne() {
            return false;
        }
        pending.extend(written.args().iter().zip(goal.args()));
    }
    true
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BranchKind {
    /// The clause's head has unified, and its body is about to run.
    Entered,
    /// Its body has succeeded. One that can only fail or throw needs only to be entered.
    Completed,
    /// A test or a condition has succeeded.
    Succeeds,
    Fails,
    /// One side of a disjunction is about to run.
    Taken,
}

/// A point in a clause that a run may or may not pass.
#[derive(Clone, Debug)]
pub struct BranchPoint {
    pub clause: Label,
    pub goal: Term,
    pub kind: BranchKind,
}

/// A goal in a clause's body.
#[derive(Clone, Debug)]
pub struct CallSite {
    pub clause: Label,
    pub goal: Term,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// The text cannot be read, so nothing should be concluded about the program.
    Fatal,
    /// SWI-Prolog prints an error here and goes on, and so does the engine.
    Error,
    Warning,
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    pub place: Option<(FileId, Span)>,
}

impl Diagnostic {
    pub fn is_fatal(&self) -> bool {
        self.severity == Severity::Fatal
    }
}

#[derive(Default)]
pub struct Program {
    /// The SWI-Prolog that it was loaded as.
    pub dialect: Arc<Dialect>,
    pub files: Vec<SourceFile>,
    /// In order of label.
    pub clauses: Vec<SourceClause>,
    pub branches: Vec<BranchPoint>,
    pub sites: Vec<CallSite>,
    /// The operators and flags of module `user` once all is loaded.
    pub operators: Operators,
    pub flags: ReadFlags,
    pub diagnostics: Vec<Diagnostic>,
    /// What a directive tried to do to the real machine. SWI-Prolog would do it, so nothing may be replayed.
    pub blocked_directives: Vec<String>,
    /// What loading needed that SWI-Prolog has and the engine lacks.
    pub unsupported: Vec<String>,
    /// The libraries that it imports, which the engine has and SWI-Prolog does not come with.
    pub foreign_libraries: Vec<String>,
    /// The goals of `initialization(Goal, main)` and `initialization(Goal, program)`, which the engine
    /// never runs. SWI-Prolog runs them after its `-g` goals, even when it is a suite that loads the
    /// file. So a replay must call `halt/1` in a `-g` goal, and not leave that to `-t`.
    pub main_goals: Vec<Term>,
    /// The directives used a random number, the time, or something else that SWI-Prolog would not repeat.
    pub unstable: bool,
    /// The directories that it loads from and that SWI-Prolog has to be told of: its own pack's, and those of `-p`.
    pub search_paths: Vec<SearchPath>,
    /// The files and libraries that it loads and that are nowhere to be found.
    pub missing: Vec<String>,
    /// The directives, as they were read, after which SWI-Prolog would run no test. A suite skips them.
    pub halting_directives: Vec<Term>,
    /// What the directives printed.
    pub output: String,
}

impl Program {
    pub fn file(&self, id: FileId) -> &SourceFile {
        &self.files[id.0 as usize]
    }

    pub fn clause(&self, label: Label) -> &SourceClause {
        &self.clauses[label.0 as usize - 1]
    }

    /// The file and line of one of [`Program::sites`].
    pub fn place_of_site(&self, site: u32) -> (&Path, usize) {
        let site = &self.sites[site as usize];
        let clause = self.clause(site.clause);
        let file = self.file(clause.file);
        (&file.path, file.lines.line(clause.span_of(&site.goal).start))
    }

    pub fn is_readable(&self) -> bool {
        !self.diagnostics.iter().any(Diagnostic::is_fatal)
    }
}
