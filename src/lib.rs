//! Generates tests for Prolog programs, and finds their faults, by concolic execution.
//!
//! A [`Project`] does all that the commands do, and gives a [`Report`]. For a single program, which may be
//! a text, load a [`Program`], explore one of its predicates, and read the [`Suite`] that comes of it. The
//! program runs in concolog's own engine, which cannot write a file, start a process or open a
//! socket. SWI-Prolog need not be installed. If it is, it gives the dialect and the libraries.
//!
//! ```
//! use concolog::{Options, Outcome, Program};
//!
//! let program = Program::from_text("sign.pl", "
//!     sign(N, minus) :- N < 0.
//!     sign(0, zero).
//!     sign(N, plus) :- N > 0.
//! ")?;
//! let suite = program.explore("sign(+integer, -)", &Options::default())?;
//!
//! assert_eq!((suite.coverage.clauses.covered, suite.coverage.clauses.total), (3, 3));
//! let zero = suite.tests.iter().find(|test| test.goal == "sign(0,_)").unwrap();
//! assert_eq!(zero.outcome, Outcome::Success { answers: vec!["sign(0,zero)".to_owned()] });
//! # Ok::<(), concolog::Error>(())
//! ```
//!
//! This is all of concolog's stable API. The `concolog-*` crates behind it may change in any release.

#![warn(missing_docs)]

mod api;

pub use api::{
    Coverage, Criterion, Error, Event, Finding, Format, Location, Message, Options, Outcome,
    Program, Project, Report, Suite, Tally, Test,
};
