//! Runs directives under limits, and reports how they end.

use concolog_program::{FileId, Severity, pldoc};
use concolog_syntax::Span;
use concolog_term::Term;

use super::{Role, describe_error, show};
use crate::machine::{Flow, Limits, Machine, Signal, Stop};
use crate::run::End;
use crate::store::{Cell, Symbol};

/// The limit on a library's directive. The user's limits must not decide whether a library loads.
const LIBRARY_STEPS: u64 = 50_000_000;

/// Directives that only declare something. If the engine lacks one, it still knows that SWI-Prolog
/// would not touch the machine there.
const DECLARATIONS: &[&str] = &[
    "arithmetic_function",
    "chr_declaration",
    "chr_option",
    "chr_type",
    "coinductive",
    "expects_dialect",
    "record",
    "setting",
];

/// The state of one `:- if` ... `:- endif`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Conditional {
    Taking,
    /// No branch has been taken yet.
    Waiting,
    Done,
    /// A condition was stopped, so SWI-Prolog may take this branch or not.
    Unknown,
}

/// A goal to run once its file is loaded.
pub(super) struct Initialization {
    module: Symbol,
    goal: Term,
    /// The directive that it came with.
    directive: Term,
    place: (Option<FileId>, Span),
}

/// The file that an error says does not exist.
fn missing_source(ball: &Term) -> Option<&Term> {
    match ball.args().first()?.as_callable()? {
        ("existence_error", [Term::Atom(kind), spec]) if kind.as_str() == "source_sink" => {
            Some(spec)
        }
        _ => None,
    }
}

impl Machine {
    /// Does a part of the loading, whose terms go afterwards. If it fails, loading goes on.
    pub(super) fn reporting_errors(
        &mut self,
        work: impl FnOnce(&mut Machine) -> Result<(), Signal>,
    ) {
        let attempt = self.store.begin();
        if let Err(signal) = work(self) {
            self.report(signal);
        }
        self.store.abandon(attempt);
    }

    fn report(&mut self, signal: Signal) {
        match self.end_of(signal) {
            End::Error(ball) => match missing_source(&ball) {
                Some(spec) if self.loaded.role().is_some_and(Role::is_users) => {
                    self.note_missing(spec)
                }
                _ => self.loaded.diagnose(Severity::Error, describe_error(&ball)),
            },
            End::Stopped(stop) => {
                self.report_stop("loading this term", &stop);
                if let Some(term) = self.users_term() {
                    self.leave_out_term(&term);
                }
            }
            End::Exhausted | End::Enough => {}
        }
    }

    /// The term that is being loaded, unless it is in one of SWI-Prolog's own libraries.
    fn users_term(&self) -> Option<Term> {
        let source = self.loaded.source().filter(|source| source.role.is_users());
        source.map(|source| source.term.clone())
    }

    /// SWI-Prolog would go on from where the engine stopped, and might do anything.
    fn report_stop(&mut self, subject: &str, stop: &Stop) {
        let (name, reason) = match stop {
            Stop::Blocked(name) => {
                (name.as_str(), format!("calls {name}, which is not allowed here"))
            }
            Stop::Unsupported(name) => (name.as_str(), format!("needs {name}")),
            Stop::Steps => ("the step limit", "passed the step limit".into()),
            Stop::Memory => ("the memory limit", "passed the memory limit".into()),
            Stop::Output => ("the output limit", "passed the output limit".into()),
            Stop::Interrupted => ("an interruption", "was interrupted".into()),
        };
        let message = format!("{subject} was stopped: it {reason}");
        if !self.loaded.role().is_some_and(Role::is_users) {
            return self.loaded.diagnose(Severity::Error, message);
        }
        let program = &mut self.loaded.program;
        program.blocked_directives.push(name.to_owned());
        if matches!(stop, Stop::Unsupported(_)) && !program.unsupported.iter().any(|it| it == name)
        {
            program.unsupported.push(name.to_owned());
        }
        // One cause may stop the expansion of every clause.
        if self.loaded.gaps.announce(name) {
            self.loaded
                .tell_user(Severity::Warning, format!("{message}. What depends on it is left out"));
        }
    }

    /// Notes that the goal of a directive did not get to its end.
    fn leave_out_directive(&mut self, goal: &Term, stop: &Stop) {
        let Some(term) = self.users_term() else { return self.report_stop("this directive", stop) };
        let halts = matches!(stop, Stop::Blocked(name) if name.starts_with("halt/"));
        let is_start =
            matches!(term.args().first().and_then(Term::as_callable), Some(("initialization", _)));
        // A menu that waits for a command never ends at the end of its input.
        if halts || (is_start && matches!(stop, Stop::Steps | Stop::Output)) {
            self.loaded.program.halting_directives.push(term.clone());
        }
        if halts && self.loaded.options.instrument {
            self.loaded.halted.push(term);
        } else {
            self.report_stop("this directive", stop);
            self.leave_out_goal(goal, Some(stop));
        }
    }

    /// Whether the term is not to be loaded, because of a condition or because it would halt.
    pub(super) fn passes_over(&mut self, term: &Term) -> bool {
        let Some(source) = self.loaded.source() else { return false };
        let is_possible =
            |it: &Conditional| matches!(it, Conditional::Taking | Conditional::Unknown);
        if self.loaded.is_skipping() {
            if source.role.is_users() && source.conditionals.iter().all(is_possible) {
                self.leave_out_term(term);
            }
            return true;
        }
        let halts =
            source.role.is_users() && self.loaded.skipped.iter().any(|it| it.is_variant(term));
        if halts {
            self.loaded.program.halting_directives.push(term.clone());
            let message = "this directive would end SWI-Prolog before any test, so it is skipped";
            self.loaded.diagnose(Severity::Warning, message.to_owned());
        }
        halts
    }

    /// Runs a goal for the loader, with a budget of its own.
    pub(super) fn solve_within_limits(&mut self, module: Symbol, goal: Cell) -> Flow {
        let limits = match self.loaded.role() {
            Some(role) if role.is_users() => self.loaded.options.limits.clone(),
            _ => Limits { steps: LIBRARY_STEPS, ..Limits::default() },
        };
        self.loaded.program.output += &self.state.streams.take_output();
        let outer = self.set_limits(limits);
        let outcome = self.solve_apart(module, goal);
        self.budget = outer;
        outcome
    }

    /// Runs a goal whose being stopped must not harm the next. A stop runs no clean-up goal, so it
    /// could leave the output redirected, or the answers of a `findall/3` in memory.
    pub(crate) fn solve_apart(&mut self, module: Symbol, goal: Cell) -> Flow {
        let (streams, bags, bag_bytes) =
            (self.state.streams.clone(), self.state.bags.len(), self.state.bag_bytes);
        let outcome = self.solve_once(module, goal);
        if matches!(outcome, Err(Signal::Stop(_))) {
            self.state.bags.truncate(bags);
            (self.state.streams, self.state.bag_bytes) = (streams, bag_bytes);
        }
        outcome
    }

    fn run_goal(&mut self, module: Symbol, goal: &Term) -> Result<(), Signal> {
        self.withhold_unknown();
        let outcome = match self.loaded.gaps.cause_if_read_by(goal) {
            Some(cause) if self.users_term().is_some() => {
                Err(Stop::Unsupported(cause.clone()).into())
            }
            _ => {
                let cell = self.store.import(goal);
                self.solve_within_limits(module, cell)
            }
        };
        let name = goal.as_callable().map_or("", |(name, _)| name);
        match outcome {
            Ok(true) => {}
            Ok(false) => {
                self.loaded
                    .diagnose(Severity::Warning, format!("the directive {} failed", show(goal)));
            }
            Err(Signal::Stop(Stop::Unsupported(_))) if DECLARATIONS.contains(&name) => {
                self.loaded.lack_semantics(&format!("{name}/{}", goal.args().len()));
            }
            Err(Signal::Stop(stop)) => self.leave_out_directive(goal, &stop),
            Err(signal) => return Err(signal),
        }
        Ok(())
    }

    pub(super) fn run_directive(&mut self, directive: &Term) -> Result<(), Signal> {
        match directive.as_callable() {
            // The text was decoded as a whole, with these directives taken into account.
            Some(("encoding", [_])) => return Ok(()),
            Some(("expects_dialect", [Term::Atom(name)])) if name.as_str() == "swi" => {
                return Ok(());
            }
            Some(("module", [name, exports] | [name, exports, _])) => {
                return self.declare_module(name, exports);
            }
            _ => self.loaded.update(|source| source.begun = true),
        }
        match directive.as_callable() {
            Some(("include", [file])) => return self.include(file),
            Some(("mode", [modes])) => {
                if let Some(file) = self.loaded.current_file() {
                    file.declarations.extend(pldoc::mode_directive(modes));
                }
                return Ok(());
            }
            _ => {}
        }
        self.run_goal(self.loaded.source_module(), directive)
    }

    /// Takes an `if`, `elif`, `else` or `endif` directive. Gives `false` for any other term.
    pub(super) fn follow_conditional(&mut self, term: &Term) -> bool {
        let Some((":-", [directive])) = term.as_callable() else { return false };
        let Some(parts @ (("if" | "elif", [_]) | ("else" | "endif", []))) = directive.as_callable()
        else {
            return false;
        };
        let previous = match parts.0 {
            "if" if self.loaded.is_skipping() => Some(Conditional::Unknown),
            "if" => Some(Conditional::Waiting),
            _ => self.loaded.stack.last_mut().and_then(|source| source.conditionals.pop()),
        };
        let next = match (previous, parts) {
            (None, (name, _)) => {
                self.loaded.diagnose(Severity::Error, format!("this `:- {name}` has no `:- if`"));
                return true;
            }
            (_, ("endif", _)) => return true,
            (Some(Conditional::Waiting), (_, [test])) => self.branch_of(test),
            (Some(Conditional::Unknown), _) => Conditional::Unknown,
            (Some(Conditional::Waiting), _) => Conditional::Taking,
            _ => Conditional::Done,
        };
        self.loaded.update(|source| source.conditionals.push(next));
        true
    }

    fn branch_of(&mut self, test: &Term) -> Conditional {
        let goal = self.store.import(test);
        match self.solve_within_limits(self.loaded.source_module(), goal) {
            Ok(true) => Conditional::Taking,
            Ok(false) => Conditional::Waiting,
            Err(Signal::Stop(stop)) => {
                self.report_stop("this condition", &stop);
                Conditional::Unknown
            }
            Err(signal) => {
                self.report(signal);
                Conditional::Waiting
            }
        }
    }

    /// Has `goal` run when the present file is loaded.
    pub(crate) fn defer_goal(&mut self, module: Symbol, goal: Term) {
        self.loaded.update(|source| {
            let (directive, place) = (source.term.clone(), (source.file, source.span));
            source.initializations.push(Initialization { module, goal, directive, place });
        });
    }

    /// Notes a goal that SWI-Prolog runs in place of its top level. The engine never runs it.
    pub(crate) fn note_main_goal(&mut self, goal: Term) {
        if self.loaded.role().is_some_and(Role::is_users) {
            self.loaded.program.main_goals.push(goal);
        }
    }

    pub(super) fn run_initializations(&mut self) {
        let mut pending = Vec::new();
        self.loaded.update(|source| pending = std::mem::take(&mut source.initializations));
        for Initialization { module, goal, directive, place } in pending {
            self.loaded.update(|source| source.term = directive);
            self.loaded.update(|source| (source.file, source.span) = place);
            self.reporting_errors(|machine| machine.run_goal(module, &goal));
        }
    }
}
