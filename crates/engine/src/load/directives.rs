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
}

/// A goal to run once its file is loaded.
pub(super) struct Initialization {
    module: Symbol,
    goal: Term,
    place: (Option<FileId>, Span),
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
            End::Error(ball) => self.loaded.diagnose(Severity::Error, describe_error(&ball)),
            End::Stopped(stop) => self.report_stop(stop),
            End::Exhausted | End::Enough => {}
        }
    }

    /// SWI-Prolog would go on from where the engine stopped, and might do anything.
    fn report_stop(&mut self, stop: Stop) {
        let (name, reason) = match stop {
            Stop::Blocked(name) => {
                let reason = format!("calls {name}, which is not allowed here");
                (name, reason)
            }
            Stop::Unsupported(name) => {
                self.loaded.note_unsupported(&name);
                let reason = format!("needs {name}");
                (name, reason)
            }
            Stop::Steps => ("the step limit".into(), "passed the step limit".into()),
            Stop::Memory => ("the memory limit".into(), "passed the memory limit".into()),
            Stop::Output => ("the output limit".into(), "passed the output limit".into()),
            Stop::Interrupted => ("an interruption".into(), "was interrupted".into()),
        };
        let mut severity = Severity::Error;
        if self.loaded.role().is_some_and(Role::is_users) {
            self.loaded.program.blocked_directives.push(name);
            severity = Severity::Warning;
        }
        self.loaded.diagnose(severity, format!("this directive was stopped: it {reason}"));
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
        let cell = self.store.import(goal);
        if !self.solve_within_limits(module, cell)? {
            self.loaded.diagnose(Severity::Warning, format!("the directive {} failed", show(goal)));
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
        let name = directive.as_callable().map_or("", |(name, _)| name);
        match self.run_goal(self.loaded.source_module(), directive) {
            Err(Signal::Stop(Stop::Unsupported(_))) if DECLARATIONS.contains(&name) => {
                self.loaded.lack_semantics(&format!("{name}/{}", directive.args().len()));
                Ok(())
            }
            outcome => outcome,
        }
    }

    /// Takes an `if`, `elif`, `else` or `endif` directive. Gives `false` for any other term.
    pub(super) fn follow_conditional(&mut self, term: &Term) -> bool {
        let Some((":-", [directive])) = term.as_callable() else { return false };
        let Some(parts @ (("if" | "elif", [_]) | ("else" | "endif", []))) = directive.as_callable()
        else {
            return false;
        };
        let previous = match parts.0 {
            "if" if self.loaded.is_skipping() => Some(Conditional::Done),
            "if" => Some(Conditional::Waiting),
            _ => self.loaded.stack.last_mut().and_then(|source| source.conditionals.pop()),
        };
        let next = match (previous, parts) {
            (None, (name, _)) => {
                self.loaded.diagnose(Severity::Error, format!("this `:- {name}` has no `:- if`"));
                return true;
            }
            (_, ("endif", _)) => return true,
            (Some(Conditional::Waiting), (_, [test])) if !self.condition_holds(test) => {
                Conditional::Waiting
            }
            (Some(Conditional::Waiting), _) => Conditional::Taking,
            _ => Conditional::Done,
        };
        self.loaded.update(|source| source.conditionals.push(next));
        true
    }

    fn condition_holds(&mut self, test: &Term) -> bool {
        let goal = self.store.import(test);
        self.solve_within_limits(self.loaded.source_module(), goal).unwrap_or_else(|signal| {
            self.report(signal);
            false
        })
    }

    /// Has `goal` run when the present file is loaded.
    pub(crate) fn defer_goal(&mut self, module: Symbol, goal: Term) {
        self.loaded.update(|source| {
            let place = (source.file, source.span);
            source.initializations.push(Initialization { module, goal, place });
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
        for Initialization { module, goal, place } in pending {
            self.loaded.update(|source| (source.file, source.span) = place);
            self.reporting_errors(|machine| machine.run_goal(module, &goal));
        }
    }
}
