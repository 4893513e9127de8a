//! `concolog run`.

use std::ops::ControlFlow;

use concolog_engine::{End, Goal, LoadOptions, RunOptions, Stop};
use concolog_project::{Clock, Project};
use concolog_record::notation::{answer_text, term_text};

use crate::Verdict;
use crate::arguments::Run;
use crate::terminal::{print, say};

/// Standard output, which the program and the answers share.
struct Screen {
    at_line_start: bool,
    /// False once the reader has gone.
    open: Verdict,
}

impl Screen {
    fn add(&mut self, text: &str) {
        if !text.is_empty() && matches!(self.open, Ok(true)) {
            self.at_line_start = text.ends_with('\n');
            self.open = print(text);
        }
    }

    fn add_line(&mut self, line: &str) {
        self.add(&format!("{}{line}\n", if self.at_line_start { "" } else { "\n" }));
    }
}

fn remedy(stop: &Stop) -> &'static str {
    match stop {
        Stop::Steps => " (--max-steps)",
        Stop::Memory => {
            " (--max-memory), or the fixed limit on the size of an integer or on nesting"
        }
        Stop::Output => " (--max-output)",
        Stop::Interrupted => " (--timeout)",
        Stop::Blocked(_) | Stop::Unsupported(_) => "",
    }
}

pub fn run(arguments: &Run) -> Verdict {
    let project =
        Project::open(&arguments.files, arguments.setup.add_to(arguments.execution.settings()))?;
    let clock = Clock::start(arguments.execution.timeout, &project.settings.cancelled);
    let load_options =
        LoadOptions { instrument: false, ..project.settings.run_options(clock.after(1.0)) };
    let (mut machine, program) = project.load(&arguments.files, &load_options)?;
    let mut goal =
        project.read_argument("--goal", &arguments.goal, &program.operators, &program.flags)?;
    goal.term = machine.expand_goal(&Goal::user(goal.term)).term;
    let mut screen = Screen { at_line_start: true, open: Ok(true) };
    screen.add(&program.output);
    let options = RunOptions {
        limits: load_options.limits,
        max_answers: if arguments.all { usize::MAX } else { 1 },
        residuals: !arguments.quiet,
        ..RunOptions::default()
    };
    let mut succeeded = false;
    machine.start_here();
    let run = machine.run_each(&Goal::user(goal.term.clone()), &options, &mut |answer| {
        succeeded = true;
        screen.add(&answer.output);
        if !arguments.quiet {
            screen.add_line(
                &(answer_text(
                    &goal.term,
                    &goal.names,
                    &answer.term,
                    (&answer.cycles, &answer.residuals),
                    &program.operators,
                ) + "."),
            );
        }
        if matches!(screen.open, Ok(true)) {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    });
    screen.add(&run.output);
    match &run.end {
        End::Exhausted if !succeeded && !arguments.quiet => screen.add_line("false."),
        End::Exhausted | End::Enough => {}
        End::Error(ball) => {
            say(&format!("error: the goal raised {}", term_text(ball, &program.operators)));
            let place = project.trace_error(&arguments.files, &goal.term, &options, run.steps);
            place.iter().for_each(|text| say(text));
        }
        End::Stopped(stop) => say(&format!("error: the goal was stopped: {stop}{}", remedy(stop))),
    }
    screen.open?;
    Ok(succeeded && matches!(run.end, End::Exhausted | End::Enough))
}
