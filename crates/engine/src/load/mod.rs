//! Loads source files: reads each term, and adds it as a clause or runs it as a directive.

mod embedded;
mod resolve;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use concolog_program::{
    Diagnostic, FileId, Label, PredicateKey, Program, Rule, Severity, SourceClause, SourceFile,
    Sources, dcg, pldoc,
};
use concolog_syntax::{LineIndex, ReadTerm, Reader, Span, decode, writeq};
use concolog_term::Term;
use rustc_hash::FxHashSet;

use crate::code::{CompileError, Compiler};
use crate::database::{Clause, ClauseSet, Definition, Origin, Placement, PredicateId};
use crate::machine::{Limits, Machine, Signal, Stop};
use crate::store::{Functor, Symbol};

#[derive(Clone, Debug, Default)]
pub struct LoadOptions {
    /// Compiles the user's clauses so that a run can be observed.
    pub instrument: bool,
    /// The limits on each directive.
    pub limits: Limits,
    /// The value of the `argv` flag.
    pub argv: Vec<String>,
}

/// What the machine keeps from loading.
pub(crate) struct Loaded {
    program: Program,
    sources: Arc<dyn Sources>,
    options: LoadOptions,
    libraries: FxHashSet<&'static str>,
}

impl Loaded {
    pub fn library_count(&self) -> usize {
        self.libraries.len()
    }
}

/// The text that is being loaded.
#[derive(Clone, Copy)]
struct Unit {
    module: Symbol,
    origin: Origin,
    file: Option<FileId>,
}

impl Machine {
    /// Loads the files in order. What goes wrong is among the program's diagnostics.
    pub fn load(
        paths: &[PathBuf],
        sources: Arc<dyn Sources>,
        options: &LoadOptions,
    ) -> (Machine, Program) {
        let loaded = Loaded {
            program: Program::default(),
            sources,
            options: options.clone(),
            libraries: FxHashSet::default(),
        };
        let mut machine = Machine::bare(loaded);
        machine.define_builtins();
        for text in embedded::SYSTEM {
            machine.load_text(
                text,
                Unit { module: Symbol::SYSTEM, origin: Origin::System, file: None },
            );
        }
        for path in paths {
            machine.load_file(path);
        }
        let mut program = std::mem::take(&mut machine.loaded.program);
        program.branches = std::mem::take(&mut machine.code.branches);
        program.sites = std::mem::take(&mut machine.code.sites);
        program.operators = machine.state.settings.operators(Symbol::USER).clone();
        program.flags = machine.state.settings.read_flags(Symbol::USER);
        program.output = machine.state.streams.take_output();
        machine.database.forget_inherited();
        machine.take_checkpoint();
        (machine, program)
    }

    fn diagnose(&mut self, severity: Severity, message: String, place: Option<(FileId, Span)>) {
        self.loaded.program.diagnostics.push(Diagnostic { severity, message, place });
    }

    fn load_file(&mut self, path: &Path) {
        let bytes = self.loaded.sources.read(path).map_err(|error| error.to_string());
        let decoded =
            match bytes.and_then(|bytes| decode(&bytes).map_err(|error| error.to_string())) {
                Ok(decoded) => decoded,
                Err(cause) => {
                    return self.diagnose(
                        Severity::Fatal,
                        format!("cannot read {}: {cause}", path.display()),
                        None,
                    );
                }
            };
        let file = FileId(self.loaded.program.files.len() as u32);
        self.loaded.program.files.push(SourceFile {
            path: path.to_owned(),
            lines: LineIndex::new(&decoded.text),
            text: decoded.text.clone(),
            encoding: decoded.encoding,
            needs_declaration: decoded.needs_declaration,
            root: true,
            module: None,
            declarations: Vec::new(),
            examples: Vec::new(),
        });
        self.load_text(
            &decoded.text,
            Unit { module: Symbol::USER, origin: Origin::User, file: Some(file) },
        );
    }

    fn load_text(&mut self, text: &str, mut unit: Unit) {
        let mut reader = Reader::new(text);
        while let Some(read) = reader.next_term(
            self.state.settings.operators(unit.module),
            &self.state.settings.read_flags(unit.module),
        ) {
            let read = match read {
                Ok(read) => read,
                Err(error) => {
                    self.diagnose(
                        Severity::Fatal,
                        format!("syntax error: {}", error.message),
                        unit.file.map(|file| (file, error.span)),
                    );
                    continue;
                }
            };
            if let Some(file) = unit.file {
                let declarations = pldoc::blocks(text, &read.comments)
                    .into_iter()
                    .flat_map(|block| pldoc::declarations(&text[block.range()]));
                self.loaded.program.files[file.0 as usize].declarations.extend(declarations);
            }
            let place = unit.file.map(|file| (file, read.span));
            if let Err(signal) = self.load_term(read, &mut unit) {
                let message = match self.end_of(signal) {
                    crate::End::Error(ball) => writeq(&ball),
                    other => format!("{other:?}"),
                };
                self.diagnose(Severity::Error, message, place);
            }
        }
    }

    fn load_term(&mut self, read: ReadTerm, unit: &mut Unit) -> Result<(), Signal> {
        let clause = match read.term.as_callable() {
            Some((":-" | "?-", [directive])) => return self.run_directive(directive, unit),
            Some(("-->", [_, _])) => dcg::translate_rule(&read.term)
                .map_err(|error| Signal::Error(self.store.import(&error.formal())))?,
            _ => read.term.clone(),
        };
        let rule = Rule::from_term(&clause);
        let id = self.local_predicate(&rule.head, *unit)?;
        let label = unit.file.map(|_| Label(self.loaded.program.clauses.len() as u32 + 1));
        let clause = self.compile_clause(&rule, unit.module, label)?;
        self.database.add_clause(id, clause, Placement::Last);
        self.database.modify(id).single_sided = rule.guard.is_some();
        if let Some((label, file)) = label.zip(unit.file) {
            let defined = self.database.get(id);
            let name = |symbol: Symbol| self.store.symbols.name(symbol).clone();
            let predicate = PredicateKey {
                module: name(defined.module),
                name: name(defined.functor.name()),
                arity: defined.functor.arity(),
            };
            self.loaded.program.clauses.push(SourceClause {
                label,
                predicate,
                file,
                rule,
                source: read,
                dynamic: defined.dynamic,
            });
        }
        Ok(())
    }

    fn local_predicate(&mut self, head: &Term, unit: Unit) -> Result<PredicateId, Signal> {
        let (name, args) =
            head.as_callable().ok_or_else(|| Signal::Type("callable", self.store.import(head)))?;
        let functor = Functor::new(self.store.symbols.intern(name), args.len());
        let id = self.database.predicate_id(unit.module, functor);
        let predicate = self.database.modify(id);
        (predicate.origin, predicate.file) = (unit.origin, unit.file);
        if !predicate.is_defined() {
            predicate.definition = Definition::Clauses(ClauseSet::default());
        }
        Ok(id)
    }

    /// Compiles a clause whose body runs in `module`.
    pub(crate) fn compile_clause(
        &mut self,
        rule: &Rule,
        module: Symbol,
        label: Option<Label>,
    ) -> Result<Clause, Signal> {
        let instrumented = label.filter(|_| self.loaded.options.instrument);
        let compiled =
            Compiler::new(&mut self.store, &mut self.code, &mut self.database, instrumented)
                .clause(rule, module);
        let entry = compiled.map_err(|error| match error {
            CompileError::NotCallable(goal) => Signal::Type("callable", self.store.import(&goal)),
            CompileError::TooManyArguments => Signal::Representation("max_procedure_arity"),
            CompileError::TooDeep => Stop::Memory.into(),
        })?;
        let attempt = self.store.begin();
        let mut vars = Vec::new();
        let (head, body) = (
            self.store.import_with(&rule.head, &mut vars),
            self.store.import_with(&rule.body, &mut vars),
        );
        let clause = Clause::new(&mut self.store, head, body, Some(entry), label);
        self.store.abandon(attempt);
        Ok(clause)
    }

    fn run_directive(&mut self, directive: &Term, unit: &mut Unit) -> Result<(), Signal> {
        match directive.as_callable() {
            Some(("module", [Term::Atom(name), _])) if unit.origin == Origin::Library => {
                unit.module = self.store.symbols.intern(name)
            }
            Some(("use_module" | "module" | "discontiguous" | "dynamic" | "multifile", _)) => {}
            Some(("meta_predicate", [heads])) => {
                let mut pending = vec![heads];
                while let Some(head) = pending.pop() {
                    match head.as_callable() {
                        Some((",", [first, rest])) if first.as_int().is_none() => {
                            pending.extend([rest, first])
                        }
                        _ => {
                            let id = self.local_predicate(head, *unit)?;
                            self.database.modify(id).meta = Some(head.args().into());
                        }
                    }
                }
            }
            _ => {
                let outer = self.set_limits(self.loaded.options.limits.clone());
                let goal = self.store.import(directive);
                let outcome = self.solve_once(unit.module, goal);
                self.budget = outer;
                outcome?;
            }
        }
        Ok(())
    }
}
