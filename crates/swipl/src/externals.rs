//! Has SWI-Prolog run the pure built-ins that the engine lacks, and remembers what it said.

use std::time::Duration;

use concolog_program::{Externals, Reply};
use concolog_syntax::parse;
use concolog_term::Term;
use rustc_hash::FxHashMap;

use crate::Swipl;
use crate::process::{Heard, Process};

const DRIVER: &str = include_str!("externals.pl");
const TIME_FOR_ONE_CALL: Duration = Duration::from_secs(3);
/// After this many calls that hung or crashed it, it is not started again.
const MAX_STARTS: usize = 3;
const MAX_REMEMBERED: usize = 100_000;

/// The process is started by the first call.
#[derive(Default)]
pub(crate) struct Server {
    process: Option<Process>,
    starts: usize,
    replies: FxHashMap<Term, Option<Reply>>,
}

impl Server {
    fn ask(&mut self, swipl: &Swipl, goal: &Term) -> Option<Reply> {
        if self.process.is_none() && self.starts < MAX_STARTS {
            self.starts += 1;
            self.process = swipl.start(DRIVER, None).ok();
        }
        let process = self.process.take()?;
        process.send(goal);
        let Heard::Line(line) = process.listen(TIME_FOR_ONE_CALL) else { return None };
        self.process = Some(process);
        match parse(&line).ok()?.as_callable()? {
            ("answer", [goal]) => Some(Reply::Answer(goal.clone())),
            ("failure", []) => Some(Reply::Failure),
            ("error", [formal]) => Some(Reply::Error(formal.clone())),
            _ => None,
        }
    }
}

impl Externals for Swipl {
    fn call(&self, goal: &Term) -> Option<Reply> {
        let (mut server, goal) = (self.server.lock().ok()?, goal.normalize_vars());
        if let Some(known) = server.replies.get(&goal) {
            return known.clone();
        }
        let reply = server.ask(self, &goal);
        if server.replies.len() == MAX_REMEMBERED {
            server.replies.clear();
        }
        server.replies.insert(goal, reply.clone());
        reply
    }
}
