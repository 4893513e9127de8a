//! Reads a text term by term, and adds each as a clause or runs it as a directive.

use std::path::PathBuf;

use concolog_program::{FileId, Severity, SourceFile, pldoc};
use concolog_syntax::{Op, OpType, ReadFlags, ReadTerm, Reader, Span, SyntaxError};
use concolog_term::Term;

use super::directives::{Conditional, Initialization};
use super::{Loaded, Role};
use crate::database::PredicateId;
use crate::machine::{Machine, Signal};
use crate::store::Symbol;

/// A file that is being loaded.
pub(crate) struct Source {
    pub role: Role,
    pub path: PathBuf,
    /// The files that it is including, the innermost last.
    pub includes: Vec<PathBuf>,
    /// The module that its next term goes to.
    pub module: Symbol,
    /// The file that its predicates belong to. Only the user's files have ids.
    pub(super) owner: Option<FileId>,
    /// The file that is being read, which is another during an `include/1`.
    pub(super) file: Option<FileId>,
    pub(super) span: Span,
    /// The term that is being loaded, as it was read.
    pub(super) term: Term,
    /// The module in its header.
    pub(super) declared: Option<Symbol>,
    /// It is too late for a module header.
    pub(super) begun: bool,
    /// Something in this library could not be loaded.
    pub(super) flawed: bool,
    /// The modules around the test units that it has begun and not ended.
    pub(super) around_units: Vec<Symbol>,
    pub(super) latest_predicate: Option<PredicateId>,
    /// The clause that is being added comes from `compile_aux_clauses/1`.
    pub(super) adds_auxiliary: bool,
    pub(super) conditionals: Vec<Conditional>,
    pub(super) initializations: Vec<Initialization>,
}

impl Source {
    pub(super) fn new(path: PathBuf, role: Role, module: Symbol) -> Source {
        Source {
            role,
            path,
            includes: Vec::new(),
            module,
            owner: None,
            file: None,
            span: Span::default(),
            term: Term::Nil,
            declared: None,
            begun: false,
            flawed: false,
            around_units: Vec::new(),
            latest_predicate: None,
            adds_auxiliary: false,
            conditionals: Vec::new(),
            initializations: Vec::new(),
        }
    }

    /// The path of the text that is being read.
    pub fn current_path(&self) -> &PathBuf {
        self.includes.last().unwrap_or(&self.path)
    }

    /// Whether its next term is part of the program under test.
    pub(super) fn is_in_program(&self) -> bool {
        self.role == Role::Program && self.around_units.is_empty() && !self.adds_auxiliary
    }

    fn is_skipping(&self) -> bool {
        self.conditionals.iter().any(|&conditional| conditional != Conditional::Taking)
    }
}

impl Loaded {
    /// Changes the innermost file's state.
    pub(super) fn update(&mut self, change: impl FnOnce(&mut Source)) {
        if let Some(source) = self.stack.last_mut() {
            change(source);
        }
    }

    pub(super) fn is_skipping(&self) -> bool {
        self.source().is_some_and(Source::is_skipping)
    }

    /// The file and the line of the term that is being loaded.
    pub fn position(&self) -> (PathBuf, usize) {
        let place =
            self.source().and_then(|source| Some((self.program.file(source.file?), source.span)));
        place
            .map(|(file, span)| (file.path.clone(), file.lines.line(span.start)))
            .unwrap_or_default()
    }

    /// The record of the user's file that is being read.
    pub(super) fn current_file(&mut self) -> Option<&mut SourceFile> {
        let file = self.source()?.file?;
        self.program.files.get_mut(file.0 as usize)
    }
}

fn without_leading_comments(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        let end = if text.starts_with('%') { "\n" } else { "*/" };
        match text.split_once(end).filter(|_| text.starts_with('%') || text.starts_with("/*")) {
            Some((_, rest)) => text = rest,
            None => return text,
        }
    }
}

impl Machine {
    /// Loads a whole text, and runs its initialization goals. Gives the module that it declares.
    pub(super) fn load_source(&mut self, source: Source, text: &str) -> Option<Symbol> {
        let outer = source.module;
        if source.role == Role::System {
            self.define_dialect_operators();
        }
        self.loaded.stack.push(source);
        let beginning = ReadTerm::marker("begin_of_file", Span::default());
        self.reporting_errors(|machine| machine.load_term(&beginning));
        self.read_terms(text);
        self.reporting_errors(Machine::load_end_of_file);
        self.loaded.update(|source| source.module = outer);
        self.finish_module();
        self.run_initializations();
        self.loaded.stack.pop()?.declared
    }

    pub(super) fn read_terms(&mut self, text: &str) {
        let mut reader = Reader::new(text);
        loop {
            let module = self.loaded.source_module();
            let start = reader.offset();
            match reader.next_term(self.state.settings.operators(module), &self.read_flags(module))
            {
                None => return self.read_comments(text, reader.trailing_comments()),
                Some(Err(error)) => {
                    let clause = without_leading_comments(&text[start..reader.offset()]);
                    let before = &text[..reader.offset() - clause.len()];
                    if self.loaded.is_skipping()
                        || !self.note_unreadable_test(before, clause, &error)
                    {
                        self.report_syntax_error(&error, clause);
                    }
                }
                Some(Ok(read)) => {
                    self.read_comments(text, &read.comments);
                    if matches!(read.term.as_callable(), Some(("end_of_file", []))) {
                        return;
                    }
                    self.loaded.update(|source| {
                        (source.span, source.term) = (read.span, read.term.clone())
                    });
                    self.reporting_errors(|machine| {
                        if read.quotations.is_empty() || machine.loaded.is_skipping() {
                            return machine.load_term(&read);
                        }
                        let parsed = machine.parse_quotations(text, &read)?;
                        machine.load_term(&parsed)
                    });
                }
            }
        }
    }

    /// The module's flags, with what the dialect decides.
    pub(crate) fn read_flags(&self, module: Symbol) -> ReadFlags {
        let wide_digits = !self.loaded.dialect().since(10, 1, 7);
        ReadFlags { wide_digits, ..self.state.settings.read_flags(module) }
    }

    /// Adds the operators that later versions have.
    fn define_dialect_operators(&mut self) {
        if self.loaded.dialect().since(9, 3, 15) {
            let neck = Op { priority: 1200, kind: OpType::Xfx };
            _ = self.state.settings.define_operator(Symbol::SYSTEM, neck, &"==>".into());
        }
    }

    fn report_syntax_error(&mut self, error: &SyntaxError, clause: &str) {
        if self.loaded.is_skipping() || self.leave_out_text(clause) {
            return;
        }
        self.loaded.update(|source| source.span = error.span);
        self.loaded.diagnose(Severity::Fatal, format!("syntax error: {}", error.message));
    }

    /// Takes the modes and the example goals from the program's comments.
    fn read_comments(&mut self, text: &str, comments: &[Span]) {
        if !self.loaded.source().is_some_and(Source::is_in_program) || self.loaded.is_skipping() {
            return;
        }
        let (settings, module) = (&self.state.settings, self.loaded.source_module());
        let Some(file) = self.loaded.current_file() else { return };
        for block in pldoc::blocks(text, comments) {
            let comment = &text[block.range()];
            file.declarations.extend(pldoc::declarations(comment));
            let goals =
                pldoc::goals(comment, settings.operators(module), &settings.read_flags(module));
            file.examples.extend(goals.into_iter().map(|goal| goal.term));
        }
    }

    fn load_term(&mut self, read: &ReadTerm) -> Result<(), Signal> {
        if self.follow_conditional(&read.term) || self.passes_over(&read.term) {
            return Ok(());
        }
        let terms = self.expand(read);
        for term in terms.inspect_err(|signal| self.note_unexpanded_test(&read.term, signal))? {
            self.reporting_errors(|machine| machine.load_expanded(&term, read));
        }
        Ok(())
    }

    pub(super) fn load_expanded(&mut self, term: &Term, read: &ReadTerm) -> Result<(), Signal> {
        match term.as_callable() {
            Some((":-" | "?-", [directive])) => self.run_directive(directive),
            _ if self.loaded.source().is_some_and(|source| !source.around_units.is_empty()) => {
                let body = self.register_test(term)?;
                self.add_source_clause(body.as_ref().unwrap_or(term), read)
            }
            _ => self.add_source_clause(term, read),
        }
    }

    /// Lets `term_expansion/2` add terms at the end.
    fn load_end_of_file(&mut self) -> Result<(), Signal> {
        if self.loaded.source().is_some_and(|source| !source.conditionals.is_empty()) {
            self.loaded.diagnose(Severity::Error, "an `:- if` has no `:- endif`".to_owned());
            self.loaded.update(|source| source.conditionals.clear());
        }
        let span = self.loaded.source().map(|source| source.span).unwrap_or_default();
        self.load_term(&ReadTerm::marker("end_of_file", span))
    }
}
